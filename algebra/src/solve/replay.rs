//! The image of a representation at a further prime, in this process or on a worker.

use escalier_base::job::{self, Job};
use escalier_base::{AtPrime, Context, Error, ErrorKind, Result, fitting};
use escalier_engine::lift::Image;
use escalier_engine::wire::{SentPolynomials, SentRing};
use escalier_matrix::Arithmetic;
use serde::{Deserialize, Serialize};

use super::frame::{Frame, Purpose, Run};
use super::image::Layout;
use super::tables::Tables;
use crate::quotient::Projection;

/// What the first prime has taught.
pub(super) struct Plan {
    pub tables: Tables,
    pub layout: Layout,
}

/// A plan on its way to a worker, which learns the algebra again at the same prime.
#[derive(Serialize, Deserialize)]
struct SentPlan<'a> {
    form: Vec<i64>,
    ring: SentRing,
    input: SentPolynomials<'a>,
    prime: u64,
    layout: Layout,
}

impl Plan {
    pub fn image(&self, cx: Context, frame: &Frame, arithmetic: Arithmetic) -> Result<AtPrime<Image>> {
        let table = fitting!(self.tables.at(cx, frame, arithmetic)?);
        let mut random = cx.random(arithmetic.field.p());
        let projection = Projection::new(cx, &table, self.layout.census.minimal_degree, &mut random)?;
        self.layout.image(cx, &table, projection)
    }

    /// The job for a plan that was learnt at `prime`.
    pub fn export(&self, frame: &Frame, prime: u64) -> Option<Vec<u8>> {
        let sent = SentPlan {
            form: frame.form.clone(),
            ring: SentRing::new(&frame.ring)?,
            input: SentPolynomials::new(&frame.input),
            prime,
            layout: self.layout.clone(),
        };
        job::pack(RepresentationJob::KIND, &sent)
    }
}

/// A worker's end of the solver. Its tasks are primes.
pub(crate) struct RepresentationJob {
    frame: Frame,
    plan: Plan,
}

impl RepresentationJob {
    pub const KIND: &str = "representation";

    pub fn new(cx: Context, payload: &[u8]) -> Result<Self> {
        let sent: SentPlan = job::read(payload)?;
        let frame = Frame { form: sent.form, ring: sent.ring.open()?, input: sent.input.open() };
        let arithmetic = job::arithmetic_of(cx, sent.prime)?;
        let differs =
            || Error::new(ErrorKind::Internal, "a worker does not find the algebra that its job is about");
        let Run::Finite(algebra, basis) = frame.run(cx, arithmetic, Purpose::Learn)? else {
            return Err(differs());
        };
        let rows = algebra.pattern.table(cx, arithmetic, &basis)?.fitting().ok_or_else(differs)?.rows;
        let plan = Plan { tables: Tables::new(cx, algebra, sent.prime, &rows)?, layout: sent.layout };
        Ok(Self { frame, plan })
    }
}

impl Job for RepresentationJob {
    fn run(&self, cx: Context, task: u64) -> Result<Option<Vec<u64>>> {
        Ok(self.plan.image(cx, &self.frame, job::arithmetic_of(cx, task)?)?.fitting())
    }
}
