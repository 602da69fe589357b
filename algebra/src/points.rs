//! The points with coordinates in a finite field, in any dimension.
//!
//! The last variables are guessed as far as that is cheaper than one basis. A basis with finitely many solutions gives
//! its points, and any other has a variable whose values are tried in turn. In a large field that may find nothing.

use std::sync::OnceLock;

use ahash::AHashSet;
use dashu_int::UBig;
use escalier_base::{
    Certainty, Context, Error, ErrorKind, Phase, Progress, Result, Rival, Tally, Work, counted, race,
    within_budget,
};
use escalier_engine::Basis;
use escalier_engine::groebner::certainty_of;
use escalier_engine::hilbert::Numerator;
use escalier_rings::polynomial::leads;
use escalier_rings::{Arith, Element, Order, Polynomial, Ring, Sparse};

use crate::components::minimal_primes;
use crate::quotient::is_finite;
use crate::routes::{self, Answer};
use crate::solve::{FieldPoint, field_points, sort_points};

/// Up to this size of the field, its equations lower the degrees of a basis.
const MOST_WITH_EQUATIONS: u64 = 3;
/// With them, the points of a basis are read off up to so many. More may be far more than are wanted.
const MOST_READ: usize = 16;
/// Up to this size, variables are guessed; and up to this one, all values of a free variable are tried.
const MOST_GUESSED: u64 = 256;
const MOST_ENUMERATED: u64 = 1 << 24;
/// In a larger field, the search of a component ends after so many values in a row that bring nothing.
const PATIENCE: usize = 500;
/// A basis of at most this work is not worth guessing for.
const CHEAP: Work = 20_000_000;
/// The share of planning guesses, in its race with the basis that needs none.
const PLANNING_SHARE: f64 = 0.5;
/// In that race, a plan is charged the expected work of its guesses, divided by this.
const GUESSES_DIVISOR: Work = 8;
/// The guesses that each thread takes between two looks at the limit.
const GUESSES_PER_THREAD: usize = 4;

/// Points, and whether they are all.
pub struct Found {
    /// Each has multiplicity 1.
    pub points: Vec<FieldPoint>,
    /// Whether the search has covered every case.
    pub is_complete: bool,
}

/// The points of one guess or component.
struct Search<'a> {
    cx: Context<'a>,
    ring: &'a Ring,
    /// The size of the field, if its elements can be run through.
    size: Option<u64>,
    limit: usize,
    found: Found,
    certainty: Certainty,
    /// The values that were tried since the last point.
    barren: usize,
}

/// The equation that gives a variable the element of the field with this number.
fn fixing(cx: Context, ring: &Ring, variable: usize, number: u64) -> Result<Polynomial> {
    let (k, p) = (ring.scalars(cx), u64::try_from(ring.field.characteristic()).unwrap_or(u64::MAX));
    let digits = std::iter::successors(Some(number), |rest| Some(rest / p)).take(ring.field.degree());
    let value: Element = ring.field.with_coordinates(digits.map(|rest| k.base().integer(rest % p)).collect());
    ring.store(&Sparse::variable(k, variable).minus(k, &Sparse::constant(value)))
}

impl Search<'_> {
    fn explore(&mut self, generators: &[Polynomial]) -> Result<()> {
        let (own, basis) = routes::finite_or_grevlex_basis(self.cx, self.ring, generators)?;
        self.read(&own, &basis)
    }

    /// Finds the points of a basis in the order of `own`.
    fn read(&mut self, own: &Ring, basis: &Basis) -> Result<()> {
        let Self { cx, ring, .. } = *self;
        self.certainty = self.certainty.min(basis.certainty);
        let (basis, mut pure_powers) = (&basis.polynomials, vec![0; ring.variables]);
        let Some((dimension, degree)) =
            Numerator::new(cx, &leads(basis))?.dimension_and_degree(ring.variables)
        else {
            return Ok(());
        };
        if dimension == 0
            && (self.size.is_none_or(|size| size > MOST_WITH_EQUATIONS) || degree <= UBig::from(MOST_READ))
        {
            self.found.points.extend(field_points(cx, own, basis)?.into_iter().map(|(point, _)| (point, 1)));
            return Ok(());
        }
        for g in basis {
            if let [power] = g.lead() {
                pure_powers[power.variable as usize] = power.exponent;
            }
        }
        let is_open = |&variable: &usize| {
            if dimension > 0 { pure_powers[variable] == 0 } else { pure_powers[variable] > 1 }
        };
        let (variable, basis) = ((0..ring.variables).rfind(is_open).unwrap_or(0), ring.sorted(basis)?);
        for number in 0..self.size.unwrap_or(u64::MAX) {
            if self.found.points.len() >= self.limit || (self.size.is_none() && self.barren >= PATIENCE) {
                self.found.is_complete = false;
                break;
            }
            cx.report(Progress::advanced(Phase::Roots, self.found.points.len(), self.limit));
            let before = self.found.points.len();
            // Small values are often special, so in a large field they are scattered.
            let number =
                if self.size.is_some() { number } else { cx.random(number).fork(variable as u64).word() };
            self.explore(&[&basis[..], &[fixing(cx, ring, variable, number)?]].concat())?;
            self.barren = if self.found.points.len() > before { 0 } else { self.barren + 1 };
        }
        Ok(())
    }
}

/// The input with the last `count` variables fixed to the digits of `number`.
fn guess(
    cx: Context,
    ring: &Ring,
    input: &[Polynomial],
    (size, count): (u64, usize),
    number: u64,
) -> Result<Vec<Polynomial>> {
    let digits = std::iter::successors(Some(number), |rest| Some(rest / size));
    let fixed = (0..ring.variables)
        .rev()
        .take(count)
        .zip(digits)
        .map(|(variable, rest)| fixing(cx, ring, variable, rest % size));
    input.iter().cloned().map(Ok).chain(fixed).collect()
}

/// The number of variables that are best guessed. Starting from all, one is left open for as long as a basis then costs
/// no more than those for all its values. Also the work that one guess is expected to take.
fn depth(cx: Context, ring: &Ring, input: &[Polynomial], size: u64) -> Result<(usize, Work)> {
    let mut random = cx.random(size);
    let mut work_at = |count: usize, budget: Work| {
        let generators = guess(cx, ring, input, (size, count), random.word())?;
        within_budget(cx, budget, |cx| {
            counted(cx, |cx| routes::grevlex_basis(cx, ring, &generators)).map(|done| done.1)
        })
    };
    let (mut best, mut budget) = (ring.variables.min(u64::MAX.ilog(size) as usize), CHEAP);
    let mut each = CHEAP;
    for count in (0..best).rev() {
        // The work grows by jumps, so a second variable may make up for the first.
        budget = budget.saturating_mul(size);
        match work_at(count, budget)? {
            Some(work) => {
                (best, each) = (count, work);
                budget = work.max(CHEAP / size);
            }
            None if count + 2 <= best => break,
            None => {}
        }
    }
    Ok((best, each))
}

fn is_univariate(g: &Polynomial) -> bool {
    let mut variables = g.support.iter().flatten().map(|power| power.variable);
    variables.next().is_none_or(|first| variables.all(|other| other == first))
}

/// The guesses of `count` variables that `limit` points are expected to take. Each equation that ties variables
/// together leaves about one point in `size`.
fn expected_guesses(ring: &Ring, input: &[Polynomial], (size, count): (u64, usize), limit: usize) -> u64 {
    let free = ring.variables.saturating_sub(input.iter().filter(|f| !is_univariate(f)).count());
    let for_each_point = size.saturating_pow(count.saturating_sub(free) as u32);
    for_each_point.saturating_mul(limit as u64).min(size.saturating_pow(count as u32))
}

/// The cases whose points make up the answer.
enum Cases {
    /// The one case, of which this is a basis.
    Whole(Ring, Basis),
    /// One for each value of so many last variables, in a field of this size.
    Guesses { size: u64, count: usize },
    /// One for each of some components.
    Components(Vec<Vec<Polynomial>>),
}

impl Cases {
    fn count(&self) -> usize {
        match self {
            Self::Whole(..) => 1,
            Self::Guesses { size, count } => size.pow(*count as u32) as usize,
            Self::Components(parts) => parts.len(),
        }
    }

    fn whole(cx: Context, ring: &Ring, input: &[Polynomial]) -> Result<Self> {
        routes::finite_or_grevlex_basis(cx, ring, input).map(|(own, basis)| Self::Whole(own, basis))
    }

    /// A system with a hidden structure has a cheap basis, which no guess of a few of its variables shows. So that basis
    /// is the favourite, and gets a part of the work that guessing would take.
    fn in_small_field(
        cx: Context,
        ring: &Ring,
        input: &[Polynomial],
        size: u64,
        limit: usize,
    ) -> Result<Self> {
        let planned = OnceLock::new();
        let plan = |cx: Context| match planned.get() {
            Some(&known) => Ok(known),
            None => depth(cx, ring, input, size).map(|found| *planned.get_or_init(|| found)),
        };
        let guessing = Rival::new(PLANNING_SHARE, |cx| {
            let (count, each) = plan(cx)?;
            let work = each.saturating_mul(expected_guesses(ring, input, (size, count), limit));
            cx.spend((work / GUESSES_DIVISOR) as usize)?;
            Ok((count > 0).then_some(Self::Guesses { size, count }))
        });
        match race(cx, |cx| Self::whole(cx, ring, input), &[guessing]) {
            Err(error) if error.kind() == ErrorKind::Memory => Ok(Self::Guesses { size, count: plan(cx)?.0 }),
            other => other,
        }
    }

    /// In a field that cannot be run through, infinitely many solutions are searched component by component.
    fn in_large_field(
        cx: Context,
        ring: &Ring,
        input: &[Polynomial],
        has_limit: bool,
    ) -> Result<Answer<Self>> {
        if input.len() >= ring.variables {
            let (own, basis) = routes::finite_or_grevlex_basis(cx, ring, input)?;
            if is_finite(&own, &basis.polynomials) {
                return Ok((Self::Whole(own, basis), Certainty::Proof));
            }
        }
        let (mut primes, certainty) = minimal_primes(cx, ring, input)?;
        primes.retain(|prime| !is_plainly_empty(&prime.basis.polynomials));
        if !has_limit && primes.iter().any(|prime| prime.dimension > 0) {
            return Err(Error::input(
                "the solutions are infinitely many and the field is too large to list its points, so give a limit",
            ));
        }
        Ok((
            Self::Components(primes.into_iter().rev().map(|prime| prime.basis.polynomials).collect()),
            certainty,
        ))
    }
}

/// The points in a finite field, at most `limit` of them.
pub fn in_field(
    cx: Context,
    ring: &Ring,
    input: &[Polynomial],
    limit: Option<usize>,
) -> Result<Answer<Found>> {
    let size =
        ring.field.size().ok_or_else(|| Error::input("the points in the field need a finite field"))?;
    let size = u64::try_from(size).ok().filter(|&size| size <= MOST_ENUMERATED);
    let (cx, ring) = (cx.unsaved(), &ring.ordered(Order::Grevlex));
    let mut input = ring.sorted(input)?;
    if size.is_some_and(|size| size <= MOST_WITH_EQUATIONS) {
        input.extend(routes::field_equations(cx, ring)?);
    }
    let most = limit.unwrap_or(usize::MAX);
    let (cases, certainty) = match size {
        Some(size) if size <= MOST_GUESSED => {
            (Cases::in_small_field(cx, ring, &input, size, most)?, Certainty::Proof)
        }
        Some(_) => (Cases::whole(cx, ring, &input)?, Certainty::Proof),
        None => Cases::in_large_field(cx, ring, &input, limit.is_some())?,
    };
    let certainty = certainty.min(certainty_of(cx, &ring.field));
    let (limit, total) = (most, cases.count());
    let search = |cx: Context, case: usize| -> Result<Answer<Found>> {
        let found = Found { points: Vec::new(), is_complete: true };
        let mut search = Search { cx, ring, size, limit, found, certainty, barren: 0 };
        match &cases {
            Cases::Whole(own, basis) => search.read(own, basis)?,
            &Cases::Guesses { size, count } => {
                search.explore(&guess(cx, ring, &input, (size, count), case as u64)?)?
            }
            Cases::Components(parts) => search.explore(&parts[case])?,
        }
        Ok((search.found, search.certainty))
    };
    let (mut all, mut seen, mut done) = (Found { points: Vec::new(), is_complete: true }, AHashSet::new(), 0);
    let mut least = certainty;
    while done < total && all.points.len() < limit {
        cx.report(Progress::advanced(Phase::Roots, done, total));
        let width = if matches!(cases, Cases::Guesses { .. }) && cx.threads > 1 {
            GUESSES_PER_THREAD * cx.threads
        } else {
            1
        };
        let tally = Tally::held(cx);
        let own = if width > 1 { tally.context().serial() } else { cx };
        let wave = done..total.min(done + width);
        let results = if width > 1 {
            cx.workers().map(wave, |case| search(own, case))?
        } else {
            vec![search(own, done)]
        };
        cx.spend(tally.total())?;
        for result in results {
            let (found, level) = result?;
            if all.points.len() < limit {
                all.points.extend(found.points.into_iter().filter(|point| seen.insert(point.0.clone())));
                (all.is_complete, least, done) =
                    (all.is_complete && found.is_complete, least.min(level), done + 1);
            }
        }
    }
    all.is_complete &= done == total && all.points.len() <= limit;
    all.points.truncate(limit);
    sort_points(ring, &mut all.points);
    Ok((all, least))
}

/// Whether the basis of a prime has a polynomial in one variable that is not linear. It is irreducible, so it has no root.
fn is_plainly_empty(prime: &[Polynomial]) -> bool {
    prime.iter().any(|g| g.degree() > 1 && is_univariate(g))
}
