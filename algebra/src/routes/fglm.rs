//! From the source by linear algebra in its quotient, in dimension zero.

use escalier_base::job::{self, Job};
use escalier_base::{
    AtPrime, Context, Digest, Error, ErrorKind, Fingerprint, Phase, Result, Rival, Route, Verify, fitting,
    race,
};
use escalier_engine::Basis;
use escalier_engine::f4::Mode;
use escalier_engine::groebner::Generators;
use escalier_engine::verify::Claim;
use escalier_engine::wire::{SentPolynomials, SentSpace, SentSupports};
use escalier_matrix::Arithmetic;
use escalier_rings::polynomial::residues;
use escalier_rings::{Hashing, Polynomial, Space, Support, monomial};
use serde::{Deserialize, Serialize};

use super::task::{Source, Task, Way};
use crate::quotient::fglm::{PRODUCTS_PER_WORK, by_krylov, by_walk};
use crate::quotient::{Pattern, Staircase};
use crate::running::modular::{Images, Modular, Planned, compute, conform};

/// The largest degree that is converted by linear algebra at all.
const MOST_DEGREE: usize = 1 << 16;
/// The largest degree for the walk, whose cost is cubic.
const MOST_WALK: usize = 8192;
/// Dividing input of this degree by the result is the favourite check, since each degree adds the height of the result
/// once more. The other check has this share of the work.
const LOW_DEGREE: u64 = 4;
const CHECK_SHARE: f64 = 0.125;

/// Applies in dimension zero, up to a size.
pub(super) struct Fglm;

struct Change<'a> {
    source: &'a Source,
    staircase: Staircase<'a>,
    kept: &'a Space,
    /// The generators of the ideal, unless variables are eliminated.
    input: Option<&'a [Polynomial]>,
}

/// How each prime changes the order.
enum Plan {
    /// By the sequences of the last variable.
    Krylov(Pattern),
    /// By multiplying with every variable that is kept.
    Walk(Pattern),
}

impl Plan {
    fn krylov(cx: Context, staircase: &Staircase) -> Result<Self> {
        let variables = staircase.space.variables;
        Ok(Self::Krylov(Pattern::new(cx, staircase, variables - 1..variables)?))
    }

    fn walk(cx: Context, staircase: &Staircase, kept: &Space) -> Result<Self> {
        let variables = staircase.space.variables;
        Ok(Self::Walk(Pattern::new(cx, staircase, variables - kept.variables..variables)?))
    }

    /// The new basis at a prime.
    fn follow(&self, cx: Context, basis: &[Polynomial], kept: &Space, arithmetic: Arithmetic) -> Images {
        let (Self::Krylov(pattern) | Self::Walk(pattern)) = self;
        let table = fitting!(pattern.table(cx, arithmetic, &residues(basis, arithmetic.field))?);
        match self {
            Self::Krylov(_) => by_krylov(cx, &table, kept),
            Self::Walk(_) => by_walk(cx, &table, kept).map(AtPrime::Fits),
        }
    }
}

/// A change of order on its way to a worker.
#[derive(Serialize, Deserialize)]
struct SentChange<'a> {
    space: SentSpace,
    kept: SentSpace,
    basis: SentPolynomials<'a>,
    /// Those of the new basis.
    supports: SentSupports,
    walks: bool,
}

/// A worker's end of a change of order. Its tasks are primes.
pub(crate) struct ChangeJob {
    basis: Vec<Polynomial>,
    kept: Space,
    plan: Plan,
    supports: Vec<Support>,
}

impl ChangeJob {
    pub const KIND: &str = "change of order";

    pub fn new(cx: Context, payload: &[u8]) -> Result<Self> {
        let sent: SentChange = job::read(payload)?;
        let space = sent.space.open()?;
        let kept = sent.kept.open()?;
        let basis = sent.basis.open();
        let staircase = Staircase::new(cx, &space, &basis)?;
        let plan =
            if sent.walks { Plan::walk(cx, &staircase, &kept)? } else { Plan::krylov(cx, &staircase)? };
        Ok(Self { basis, kept, plan, supports: sent.supports.open() })
    }
}

impl Job for ChangeJob {
    fn run(&self, cx: Context, task: u64) -> Result<Option<Vec<u64>>> {
        let arithmetic = job::arithmetic_of(cx, task)?;
        let basis = self.plan.follow(cx, &self.basis, &self.kept, arithmetic)?;
        Ok(basis.fitting().and_then(|basis| conform(&basis, &self.supports, arithmetic.field)))
    }
}

impl Change<'_> {
    /// Whether every other kept variable is greater than all powers of the last that can be standard.
    fn isolates_last_variable(&self) -> Result<bool> {
        let keys = self.kept.keys()?;
        let last = self.kept.variables - 1;
        let top = keys.of(&monomial::power(last, self.staircase.degree() as u32))?;
        Ok((0..last).all(|variable| keys.of(&monomial::power(variable, 1)).is_ok_and(|key| key > top)))
    }

    fn learn_plan(&self, cx: Context, arithmetic: Arithmetic) -> Result<AtPrime<Planned<Plan>>> {
        let degree = self.staircase.degree();
        if self.isolates_last_variable()? {
            cx.spend(self.kept.variables * degree * degree / PRODUCTS_PER_WORK)?;
            let plan = Plan::krylov(cx, &self.staircase)?;
            if let AtPrime::Fits(polynomials) = self.replay(cx, &plan, arithmetic)? {
                return Ok(AtPrime::Fits(Planned { plan, polynomials }));
            }
        }
        if degree > MOST_WALK {
            return Err(Error::new(ErrorKind::Mismatch, "too large for the walk"));
        }
        let plan = Plan::walk(cx, &self.staircase, self.kept)?;
        Ok(self.replay(cx, &plan, arithmetic)?.map(|polynomials| Planned { plan, polynomials }))
    }
}

impl Modular for Change<'_> {
    type Plan = Plan;

    fn fingerprint(&self) -> Digest {
        Fingerprint::new("order").space(self.kept).polynomials(self.staircase.basis).finish()
    }

    fn learn(&self, cx: Context, arithmetic: Arithmetic) -> Result<AtPrime<Planned<Plan>>> {
        // An elimination over Q rests on this run being certain, so it takes no short cut by chance.
        let must_be_certain = self.kept.field.is_none() && self.kept.variables < self.source.space.variables;
        let cx = if must_be_certain { cx.verifying(Verify::Proof) } else { cx };
        cx.timed(Phase::OrderChange, |cx| self.learn_plan(cx, arithmetic))
    }

    fn replay(&self, cx: Context, plan: &Plan, arithmetic: Arithmetic) -> Images {
        plan.follow(cx, self.staircase.basis, self.kept, arithmetic)
    }

    fn export(&self, plan: &Plan, supports: &[Support]) -> Option<Vec<u8>> {
        let sent = SentChange {
            space: SentSpace::new(&self.source.space)?,
            kept: SentSpace::new(self.kept)?,
            basis: SentPolynomials::new(self.staircase.basis),
            supports: SentSupports::new(supports.iter()),
            walks: matches!(plan, Plan::Walk(_)),
        };
        job::pack(ChangeJob::KIND, &sent)
    }

    fn check(&self, cx: Context, _: &Plan, candidate: &[Polynomial]) -> Result<bool> {
        let in_source = |cx: Context| self.source.contains(cx, self.kept.variables, candidate);
        let is_triangular = Generators::new(self.kept, candidate, Mode::default()).coprime();
        let Some(targets) = self.input.filter(|_| is_triangular) else { return in_source(cx) };
        // The candidate is a basis with as many standard monomials as the source, so either inclusion will do.
        let claim = Claim { space: self.kept, basis: candidate, targets, pairs: false };
        let holds_input = |cx: Context| Ok(claim.refute(cx)?.is_none());
        if targets.iter().all(|f| f.degree() <= LOW_DEGREE) {
            race(cx, holds_input, &[Rival::new(CHECK_SHARE, |cx| in_source(cx).map(Some))])
        } else {
            race(cx, in_source, &[Rival::new(CHECK_SHARE, |cx| holds_input(cx).map(Some))])
        }
    }
}

impl Way for Fglm {
    fn route(&self) -> Route {
        Route::Fglm
    }

    fn run(&self, cx: Context, task: &Task) -> Result<Option<Basis>> {
        let source = task.source(cx)?;
        let staircase = Staircase::within(cx, &source.space, &source.basis.polynomials, MOST_DEGREE)?;
        let Some(staircase) = staircase.filter(|staircase| staircase.degree() > 0) else { return Ok(None) };
        let input = Some(task.input).filter(|_| task.dropped() == 0);
        match compute(cx, task.space.field, &Change { source, staircase, kept: task.kept, input }) {
            Ok(polynomials) => Ok(Some(Basis { polynomials, certainty: source.basis.certainty })),
            Err(error) if error.kind() == ErrorKind::Mismatch => Ok(None),
            Err(error) => Err(error),
        }
    }
}
