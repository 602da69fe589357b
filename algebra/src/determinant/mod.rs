//! Determinants of matrices of polynomials. There is no chance of error.
//!
//! Three methods compete. [`expand`] and [`subresultants`] multiply sparse polynomials, at a cost that
//! shows only as they go. That of [`modular`] is known beforehand: [`region`] bounds the exponents of the
//! result, [`grid`] has a point for each of them, [`evaluate`] finds the values there and [`interpolate`]
//! the coefficients. The sparse methods start, and give way once they promise to cost more. Costs are
//! counted and never timed.

mod entries;
mod evaluate;
mod expand;
mod explicit;
mod grading;
mod grid;
mod interpolate;
mod minors;
mod modular;
mod region;
mod scalars;
mod sparse;
mod subresultants;

use dashu_base::BitTest;
use dashu_int::UBig;
use escalier_base::{Context, Error, Result};
use escalier_matrix::{Pointwise, PrimeField};

pub(crate) use entries::{Entries, Term, Terms};
pub(crate) use evaluate::multiply_by_power;
use expand::{Expanded, expand};
pub(crate) use explicit::Explicit;
pub(crate) use minors::minors;
use modular::Interpolation;
use region::Region;
use subresultants::subresultants;
pub(crate) use subresultants::{Coefficient, Pair};

/// The most minors that are held at once.
const MOST_MINORS: usize = 1 << 20;
/// The most points of a grid.
const MOST_POINTS: usize = 1 << 27;
/// The most variables for which a grid is considered.
const MOST_GRID_VARIABLES: usize = 40;
/// Below this degree a resultant has few minors, and subresultants are not tried.
const LEAST_SUBRESULTANT_DEGREE: usize = 13;
/// The nanoseconds that each sparse method gets at first, where both are tried.
const FIRST_BUDGET: f64 = 2e5;
const BUDGET_GROWTH: f64 = 4.0;
/// Interpolation takes over when it costs less than so many budgets.
const INTERPOLATION_BUDGETS: f64 = 8.0;

fn too_many_minors() -> Error {
    Error::limit(format!("the determinants need more than the limit of {MOST_MINORS} minors"))
}

/// A weighted degree. That of zero is `None`.
pub(crate) type Degree = Option<i128>;

/// A summand of one place in a matrix: a number times up to two entries.
#[derive(Clone, Copy)]
pub(crate) struct Summand {
    pub row: usize,
    pub column: usize,
    pub factor: i64,
    pub entries: [Option<usize>; 2],
}

/// A determinant, as a polynomial function with integer coefficients of a list of [`Entries`].
pub(crate) trait Determinant: Sync {
    /// A bound on the degree under any weights, from the degrees of the entries.
    fn degree(&self, degrees: &[Degree]) -> Degree;

    /// A bound on the bits of the coefficients, from the sum of the sizes of those of each entry.
    fn bits(&self, norms: &[UBig]) -> usize;

    /// Weights on the entries under which the function is homogeneous; any number of them.
    fn scalings(&self) -> Vec<Vec<i128>>;

    /// The values at many points, given those of each entry.
    fn values(&self, cx: Context, field: Pointwise, entries: &[Vec<u64>]) -> Result<Vec<u64>>;

    /// About the products of residues that one value takes.
    fn products(&self) -> usize;

    /// The rows of the matrix.
    fn size(&self) -> usize;

    /// The matrix, without the entries that are zero. `visit` returns whether to go on.
    fn summands(&self, entries: &Entries, visit: &mut dyn FnMut(Summand) -> bool);

    /// The polynomials that it is the resultant of, if any.
    fn pair(&self, _: &Entries) -> Option<Pair> {
        None
    }
}

/// The bits of Hadamard's bound for `count` rows whose places have the given sizes.
///
/// On the unit torus an entry is no larger than its norm, and a coefficient of the determinant is a
/// mean of values there.
pub(crate) fn hadamard_bits<'a>(norms: impl IntoIterator<Item = &'a UBig>, count: usize) -> usize {
    /// The bits of the sum of squares that are raised to the power exactly.
    const KEPT: usize = 12;
    let squares: UBig = norms.into_iter().map(UBig::sqr).sum();
    let dropped = squares.bit_len().saturating_sub(KEPT);
    let top = (squares >> dropped) + u8::from(dropped > 0);
    (top.pow(count).bit_len() + dropped * count).div_ceil(2)
}

/// How a determinant is computed. Only tests ask for a particular method.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Cheapest,
    #[cfg(test)]
    Expansion,
    #[cfg(test)]
    Interpolation,
    #[cfg(test)]
    Subresultants,
}

/// A determinant with its entries.
struct Problem<'a> {
    determinant: &'a dyn Determinant,
    entries: &'a Entries,
    field: Option<PrimeField>,
    /// The coefficients over the integers are below `2^bits` in size.
    bits: usize,
}

impl Problem<'_> {
    fn interpolation(&self, cx: Context) -> Option<Interpolation<'_>> {
        if self.entries.variables() > MOST_GRID_VARIABLES {
            return None;
        }
        Some(Interpolation::new(cx, self, Region::new(self.determinant, self.entries)?))
    }

    fn cheapest(&self, cx: Context) -> Result<Terms> {
        let mut interpolation = self.interpolation(cx);
        let pair =
            self.determinant.pair(self.entries).filter(|pair| pair.degrees()[1] >= LEAST_SUBRESULTANT_DEGREE);
        let mut budget = if pair.is_some() { FIRST_BUDGET } else { f64::INFINITY };
        let mut expandable = true;
        loop {
            if let Some(pair) = &pair
                && let Some(terms) = subresultants(cx, self, pair, budget)?
            {
                return Ok(terms);
            }
            if expandable {
                let mut worth =
                    |cost| cost <= budget && !interpolation.as_mut().is_some_and(|rival| rival.beats(cost));
                match expand(cx, self, &mut worth)? {
                    Expanded::Done(terms) => return Ok(terms),
                    Expanded::NotWorthIt => {}
                    Expanded::TooManyMinors => expandable = false,
                }
            }
            if let Some(interpolation) = &mut interpolation
                && interpolation.beats(budget * INTERPOLATION_BUDGETS)
            {
                return interpolation.run(cx);
            }
            if pair.is_none() {
                return Err(too_many_minors());
            }
            budget *= BUDGET_GROWTH;
        }
    }

    /// The result of one method, or `None` if it does not apply.
    #[cfg(test)]
    fn forced(&self, cx: Context, method: Method) -> Result<Option<Terms>> {
        match (method, self.interpolation(cx), self.determinant.pair(self.entries)) {
            (Method::Interpolation, Some(interpolation), _) => interpolation.run(cx).map(Some),
            (Method::Subresultants, _, Some(pair)) if pair.degrees()[1] > 0 => {
                subresultants(cx, self, &pair, f64::INFINITY)
            }
            (Method::Expansion, ..) => match expand(cx, self, &mut |_| true)? {
                Expanded::Done(terms) => Ok(Some(terms)),
                _ => Err(too_many_minors()),
            },
            _ => Ok(None),
        }
    }
}

/// The determinant: over the integers, or right modulo the characteristic of `field`.
pub(crate) fn compute(
    cx: Context,
    field: Option<PrimeField>,
    determinant: &dyn Determinant,
    entries: &Entries,
    method: Method,
) -> Result<Terms> {
    if determinant.degree(&entries.degrees(&vec![0; entries.variables()])).is_none() {
        return Ok(Terms::default());
    }
    let problem = Problem { determinant, entries, field, bits: determinant.bits(&entries.norms()) };
    match method {
        Method::Cheapest => problem.cheapest(cx),
        #[cfg(test)]
        _ => problem.forced(cx, method)?.map_or_else(|| problem.cheapest(cx), Ok),
    }
}
