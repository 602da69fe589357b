//! Finding a form that separates the solutions, and lifting their representation from its images alone.
//!
//! If `w` is the square-free part of the minimal polynomial of such a form `t`, each variable is
//! `v(t) / w'(t)` at the solutions. `docs/verification.md` says what the checks establish.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock};

use dashu_int::IBig;
use escalier_base::{AtPrime, Context, Digest, Error, ErrorKind, Fingerprint, Phase, Result, fitting, lock};
use escalier_engine::lift::{self, Image, Learnt, Problem};
use escalier_matrix::{Arithmetic, PrimeField};
use escalier_rings::{Hashing, Polynomial, Ring, Support, dense, finite};

use super::frame::{Frame, Purpose, Run};
use super::image::Layout;
use super::multiplicity::{Census, by_multiplicity};
use super::replay::Plan;
use super::rur::Rur;
use super::tables::Tables;
use super::{forms, products};
use crate::images::{FRESH_BITS, images};
use crate::quotient::{Projection, Table};
use crate::univariate::integer;

/// A form is given up after so many unfit primes and rejected candidates.
const MOST_FAILURES: usize = 20;
/// So many forms are judged at the prime that lifting starts with. Later ones each get a prime of their own.
const HASTY_FORMS: usize = 10;
/// In a field of fewer elements a functional often misses a factor, so it takes several to reject a form.
const SMALL_FIELD: u64 = 1 << 30;

/// The numbers of solutions, where a checked basis has told them.
#[derive(Clone, Copy)]
pub(super) struct Counts {
    /// With multiplicity.
    pub degree: usize,
    pub distinct: usize,
}

/// Distinct solutions, each of which has been substituted into the system.
pub(super) struct Solved {
    pub rur: Rur,
    /// The factors of its minimal polynomial by multiplicity. They are unchecked if counts were given.
    pub factors: integer::Factors,
    /// The sum of the multiplicities.
    pub degree: usize,
    /// Whether that is known to bound the degree of the ideal.
    pub bounded: bool,
}

/// A system to be solved. Over GF(p) it is radical.
pub(super) struct System<'a> {
    ring: &'a Ring,
    input: &'a [Polynomial],
    counts: Option<Counts>,
    generic: OnceLock<Option<Census>>,
}

/// What one prime says about a form.
enum Verdict {
    Serves(Box<Learnt<Plan>>),
    /// The form or the prime is too special.
    Fails,
    /// There is no solution, or there are infinitely many.
    NotFinite,
}

/// The lifting of the representation for one form.
struct Attempt<'a> {
    system: &'a System<'a>,
    frame: Frame,
    /// What was learnt when the form was judged, and at which prime.
    judged: Mutex<Option<(u64, Learnt<Plan>)>>,
    failures: AtomicUsize,
}

impl<'a> System<'a> {
    pub fn new(ring: &'a Ring, input: &'a [Polynomial], counts: Option<Counts>) -> Self {
        Self { ring, input, counts, generic: OnceLock::new() }
    }

    fn has_counts_of(&self, census: Census) -> bool {
        self.counts.is_none_or(|known| known.degree == census.degree && known.distinct == census.distinct)
    }

    /// Whether a form with this census separates the solutions and is as good as a generic one.
    fn is_served_by(&self, cx: Context, census: Census) -> Result<bool> {
        if !self.has_counts_of(census) {
            return Ok(false);
        } else if census.is_full() {
            return Ok(true);
        } else if census.distinct == census.minimal_degree || self.ring.field.is_finite() {
            // Were a generic form square-free too, the ideal would be radical and that form full.
            return Ok(false);
        }
        if self.generic.get().is_none() {
            let generic = Census::generic(cx, self.ring, self.input, |census| self.has_counts_of(census))?;
            self.generic.get_or_init(|| generic);
        }
        Ok(self.generic.get() == Some(&Some(census)))
    }

    /// The solutions. `None` if no form is found or, without counts, if a prime shows that the
    /// solutions are none or infinitely many.
    pub fn solve(&self, cx: Context) -> Result<Option<Solved>> {
        for (index, form) in forms::candidates(self.ring.variables).into_iter().enumerate() {
            let frame = Frame::new(cx, self.ring, self.input, form)?;
            let attempt =
                Attempt { system: self, frame, judged: Mutex::default(), failures: AtomicUsize::new(0) };
            let prime = attempt.first_prime(cx, index);
            let learnt = match attempt.judge(cx, cx.arithmetic(prime))? {
                Verdict::Serves(learnt) => *learnt,
                Verdict::NotFinite if self.counts.is_none() => break,
                Verdict::NotFinite | Verdict::Fails => continue,
            };
            if let Some(field) = self.ring.field.as_word() {
                return Ok(Some(attempt.in_field(field, learnt)));
            }
            *lock(&attempt.judged) = Some((prime, learnt));
            match lift::lift(cx, &attempt) {
                Err(error) if error.kind() == ErrorKind::Mismatch => {}
                result => return result.map(Some),
            }
        }
        Ok(None)
    }
}

/// Whether the points are distinct: a prime that keeps the degree of `w` cannot remove a multiple root.
fn is_square_free(cx: Context, minimal: &[IBig], hash: Digest) -> Result<bool> {
    let mut primes = cx.primes(hash);
    for _ in 0..MOST_FAILURES {
        let k = cx.arithmetic(primes.draw());
        let image = integer::reduce(k.field, minimal);
        if image.len() == minimal.len() && finite::is_square_free(cx, k, &image)? {
            return Ok(true);
        }
    }
    Ok(false)
}

impl Attempt<'_> {
    fn first_prime(&self, cx: Context, index: usize) -> u64 {
        if let Some(field) = self.frame.ring.field.as_word() {
            return field.p();
        }
        let mut primes = cx.lifting_primes(self.fingerprint());
        for _ in 0..index.saturating_sub(HASTY_FORMS).pow(2) {
            primes.draw();
        }
        primes.draw()
    }

    fn judge(&self, cx: Context, arithmetic: Arithmetic) -> Result<Verdict> {
        let rational = self.frame.ring.field.is_rationals();
        let purpose = if rational { Purpose::Learn } else { Purpose::Look };
        let (algebra, basis) = match self.frame.run(cx, arithmetic, purpose)? {
            Run::Finite(algebra, basis) => (algebra, basis),
            Run::Otherwise => return Ok(Verdict::NotFinite),
            Run::Unfit => return Ok(Verdict::Fails),
        };
        let AtPrime::Fits(table) = algebra.pattern.table(cx, arithmetic, &basis)? else {
            return Ok(Verdict::Fails);
        };
        // Where the form is known to be full, functionals are drawn until one shows it.
        let persist = arithmetic.field.p() < SMALL_FIELD && !rational && table.is_cyclic(cx)?;
        let mut random = table.random(cx);
        loop {
            let projection = Projection::new(cx, &table, table.pattern.degree, &mut random)?;
            let census = Census::of(cx, &table, &projection.minimal)?;
            if self.system.is_served_by(cx, census)? {
                let layout = Layout::new(cx, &self.frame, &table, &projection.minimal, census)?;
                if let AtPrime::Fits(image) = layout.image(cx, &table, projection)? {
                    let supports = layout.supports();
                    let rows = table.rows;
                    let tables = Tables::new(cx, algebra, arithmetic.field.p(), &rows)?;
                    return Ok(Verdict::Serves(Box::new(Learnt {
                        plan: Plan { tables, layout },
                        supports,
                        image,
                    })));
                }
            } else if census.is_full() {
                return Ok(Verdict::Fails);
            }
            if !persist {
                return Ok(Verdict::Fails);
            }
        }
    }

    /// The solutions with only the variables of the system.
    fn finish(&self, plan: &Plan, mut rur: Rur, factors: integer::Factors) -> Solved {
        rur.numerators.truncate(rur.form.len());
        rur.direct = rur.direct.filter(|&variable| variable < rur.form.len());
        Solved {
            rur,
            factors,
            degree: plan.layout.census.degree,
            bounded: self.frame.is_bounded_by(&plan.tables.algebra),
        }
    }

    fn in_field(&self, field: PrimeField, Learnt { plan, supports, image }: Learnt<Plan>) -> Solved {
        let mut rest = &image[..];
        let list = |support: &Support| {
            Polynomial::modular(support, field, rest.split_off(..support.len()).unwrap_or_default())
        };
        let lists: Vec<Polynomial> = supports.iter().map(list).collect();
        let rur = plan.layout.representation(&self.frame, &lists);
        self.finish(&plan, rur, Vec::new())
    }

    /// Counts a failure, and gives the form up if they are too many.
    fn fail<T>(&self) -> Result<Option<T>> {
        if self.failures.fetch_add(1, Ordering::Relaxed) >= MOST_FAILURES {
            return Err(Error::new(ErrorKind::Mismatch, "the form does not separate"));
        }
        Ok(None)
    }

    /// Whether `factors` are those of the characteristic polynomial of the form in `table`, and the
    /// form serves there. A prime that divides a leading coefficient is unlucky.
    fn agrees_with(
        &self,
        cx: Context,
        table: &Table,
        census: Census,
        factors: &integer::Factors,
    ) -> Result<AtPrime<bool>> {
        let k = table.arithmetic;
        let minimal = Projection::new(cx, table, table.pattern.degree, &mut table.random(cx))?.minimal;
        if Census::of(cx, table, &minimal)? != census {
            return Ok(AtPrime::Fits(false));
        }
        for found in by_multiplicity(cx, table, &minimal)? {
            let mut claimed = vec![1];
            for (factor, _) in factors.iter().filter(|(_, multiplicity)| *multiplicity == found.exponent) {
                let image = integer::reduce(k.field, factor);
                if image.len() < factor.len() {
                    return Ok(AtPrime::Unlucky);
                }
                claimed = dense::mul(k, &claimed, &image);
            }
            if dense::monic(k, &claimed) != found.polynomial {
                return Ok(AtPrime::Fits(false));
            }
        }
        Ok(AtPrime::Fits(true))
    }

    /// Whether new runs of F4, at primes drawn from `hash`, give the same multiplicities.
    fn has_multiplicities(
        &self,
        cx: Context,
        census: Census,
        factors: &integer::Factors,
        hash: Digest,
    ) -> Result<bool> {
        let cx_of_prime = cx.serial();
        let agrees = |arithmetic: Arithmetic| match self.frame.run(cx_of_prime, arithmetic, Purpose::Look)? {
            Run::Finite(algebra, basis) => {
                let table = fitting!(algebra.pattern.table(cx_of_prime, arithmetic, &basis)?);
                self.agrees_with(cx_of_prime, &table, census, factors)
            }
            Run::Otherwise => Ok(AtPrime::Fits(false)),
            Run::Unfit => Ok(AtPrime::Unlucky),
        };
        let (_, verdicts) = images(cx, hash, FRESH_BITS, agrees)?;
        Ok(!verdicts.contains(&false))
    }
}

impl Problem for Attempt<'_> {
    type Plan = Plan;
    type Checked = Solved;

    fn fingerprint(&self) -> Digest {
        Fingerprint::new("representation").polynomials(&self.frame.input).finish()
    }

    fn learn(&self, cx: Context, arithmetic: Arithmetic) -> Result<AtPrime<Learnt<Plan>>> {
        if let Some((_, learnt)) = lock(&self.judged).take_if(|(prime, _)| *prime == arithmetic.field.p()) {
            return Ok(AtPrime::Fits(learnt));
        }
        match self.judge(cx, arithmetic)? {
            Verdict::Serves(learnt) => Ok(AtPrime::Fits(*learnt)),
            Verdict::Fails | Verdict::NotFinite => self.fail().map(AtPrime::from),
        }
    }

    fn replay(
        &self,
        cx: Context,
        plan: &Plan,
        _: &[Support],
        arithmetic: Arithmetic,
    ) -> Result<AtPrime<Image>> {
        plan.image(cx, &self.frame, arithmetic)
    }

    fn export(&self, plan: &Plan, _: &[Support], prime: u64) -> Option<Vec<u8>> {
        plan.export(&self.frame, prime)
    }

    fn check(&self, cx: Context, plan: Plan, candidate: Vec<Polynomial>) -> Result<Option<Solved>> {
        let census = plan.layout.census;
        let hash = Fingerprint::new("points").hash(self.fingerprint()).polynomials(&candidate).finish();
        let rur = plan.layout.representation(&self.frame, &candidate);
        if rur.minimal.len() != census.distinct + 1 || !is_square_free(cx, &rur.minimal, hash)? {
            return self.fail();
        }
        let Some(factors) = plan.layout.factors(cx, &rur.minimal, &candidate)? else { return self.fail() };
        drop(candidate);
        let right = cx.timed(Phase::Verification, |cx| {
            let claims_multiplicities = census.distinct < census.degree && self.system.counts.is_none();
            if claims_multiplicities && !self.has_multiplicities(cx, census, &factors, hash)? {
                return Ok(false);
            }
            products::satisfies(cx, &rur, &self.frame.input, hash)
        })?;
        if right { Ok(Some(self.finish(&plan, rur, factors))) } else { self.fail() }
    }
}
