//! From the source by linear algebra in its quotient, in dimension zero.

use escalier_base::job::{self, Job};
use escalier_base::{AtPrime, Context, Phase, Result, Route, Verify};
use escalier_engine::wire::{SentPolynomials, SentRing, SentSupports};
use escalier_rings::polynomial::supports;
use escalier_rings::{Field, Packing, Polynomial, Ring, Scalars, Support, monomial};
use serde::{Deserialize, Serialize};

use crate::images::{Builder, conform, unsuited};
use crate::quotient::{Fglm, PRODUCTS_PER_WORK, Staircase};

/// The largest degree that is converted by linear algebra at all.
const MOST_DEGREE: usize = 1 << 16;
/// The largest degree for the walk, whose cost is cubic. Over a packed field the walk has no kernels, while the route
/// hilbert does, so there it is taken only if this route is forced.
const MOST_WALK: usize = 8192;

/// Whether every other kept variable is greater than all powers of the last up to `degree`.
fn isolates_last_variable(kept: &Ring, degree: usize) -> Result<bool> {
    let (keys, last) = (kept.keys()?, kept.variables - 1);
    let top = keys.of(&monomial::power(last, degree as u32))?;
    Ok((0..last).all(|variable| keys.of(&monomial::power(variable, 1)).is_ok_and(|key| key > top)))
}

/// The route at one place, where the builder has a basis of `source`. It tells whether it took the walk.
pub(super) fn write(cx: Context, builder: &mut Builder, source: &Ring, kept: &Ring) -> Result<AtPrime<bool>> {
    let (packing, digits) = (builder.packing, &builder.digits);
    // The check of an elimination rests on this run being certain, so it takes no short cut by chance.
    let must_be_certain = !kept.field.is_finite() && kept.variables < source.variables;
    let cx = if must_be_certain { cx.verifying(Verify::Proof) } else { cx };
    let staircase = Staircase::within(cx, source, &builder.supports, MOST_DEGREE)?;
    let staircase = staircase.filter(|staircase| staircase.degree() > 0).ok_or_else(unsuited)?;
    let degree = staircase.degree();
    let learnt = cx.timed(Phase::OrderChange, |cx| {
        if isolates_last_variable(kept, degree)? {
            cx.spend(kept.variables * degree * degree / PRODUCTS_PER_WORK)?;
            let change = Fglm::new(cx, &staircase, kept, false)?;
            if let AtPrime::Fits(basis) = change.apply(cx, packing, digits)? {
                return Ok(AtPrime::Fits((change, basis)));
            }
        }
        if degree > MOST_WALK || (packing.word().is_none() && cx.route != Some(Route::Fglm)) {
            return Err(unsuited());
        }
        let change = Fglm::new(cx, &staircase, kept, true)?;
        Ok(change.apply(cx, packing, digits)?.map(|basis| (change, basis)))
    })?;
    Ok(learnt.map(|(change, basis)| {
        let walks = change.walks;
        builder.follow(basis, move |cx, packing, digits| change.apply(cx, packing, digits));
        walks
    }))
}

/// A change of order over Q on its way to a worker.
#[derive(Serialize, Deserialize)]
struct SentChange<'a> {
    ring: SentRing,
    kept: SentRing,
    basis: SentPolynomials<'a>,
    /// Those of the new basis.
    supports: SentSupports,
    walks: bool,
}

/// The job whose answers are images on `supports`.
pub(super) fn export(
    source: &Ring,
    basis: &[Polynomial],
    kept: &Ring,
    walks: bool,
    supports: &[Support],
) -> Option<Vec<u8>> {
    let sent = SentChange {
        ring: SentRing::new(source)?,
        kept: SentRing::new(kept)?,
        basis: SentPolynomials::new(basis),
        supports: SentSupports::new(supports.iter()),
        walks,
    };
    job::pack(ChangeJob::KIND, &sent)
}

/// A worker's end of a change of order. Its tasks are primes.
pub(crate) struct ChangeJob {
    basis: Vec<Polynomial>,
    change: Fglm,
    supports: Vec<Support>,
}

impl ChangeJob {
    pub const KIND: &str = "change of order";

    pub fn new(cx: Context, payload: &[u8]) -> Result<Self> {
        let sent: SentChange = job::read(payload)?;
        let (ring, basis) = (sent.ring.open()?, sent.basis.open());
        let change = Fglm::new(cx, &Staircase::new(cx, &ring, &basis)?, &sent.kept.open()?, sent.walks)?;
        Ok(Self { basis, change, supports: sent.supports.open() })
    }
}

impl Job for ChangeJob {
    fn run(&self, cx: Context, task: u64) -> Result<Option<Vec<u64>>> {
        let field = Field::plain(Some(job::arithmetic_of(cx, task)?.field));
        let packing = Packing::new(Scalars::new(cx, &field));
        let basis = self.change.apply(cx, &packing, &packing.digits(&self.basis))?.fitting();
        Ok(basis
            .and_then(|new| conform(packing.field(), &supports(&new), &packing.digits(&new), &self.supports)))
    }
}
