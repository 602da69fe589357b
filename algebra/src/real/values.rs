//! The least of finitely many real algebraic numbers, each a coordinate of a solution of a finite system.
//!
//! Enclosures tell different numbers apart. Numbers are equal if they are roots of one polynomial and lie in an
//! interval in which it has only one root.

use dashu_ratio::RBig;
use escalier_base::Result;
use escalier_rings::{Polynomial, Sparse, factor};

use super::{Finite, Search, Set};
use crate::ideals::eliminate;
use crate::solve::{Point, Rounded, Wanted};

/// Enclosures are compared with at least so many digits before a polynomial is computed.
const LEAST_DIGITS: u32 = 30;

/// The solutions of a finite system that lie in a set, whose last variable is the value.
pub(super) struct Candidates {
    pub set: Set,
    pub finite: Finite,
}

/// A real algebraic number, as the only root of an irreducible polynomial in variable 0 within an interval.
pub(super) struct Algebraic {
    pub minimal: Sparse,
    pub interval: [RBig; 2],
}

/// The candidates that have the least value.
pub(super) struct Least<'c> {
    /// Each system with the position of a point in it.
    points: Vec<(&'c Candidates, usize)>,
    /// It holds the values of these points, and of no other.
    pub interval: [RBig; 2],
    /// The value, if it was needed to tell that the points have the same one, or is known to be rational.
    pub exact: Option<Algebraic>,
}

fn value(point: &Point) -> Option<&Rounded> {
    point.coordinates.last()
}

impl Candidates {
    /// The irreducible polynomials in variable 0 whose roots are the values.
    fn polynomials(&self, search: &Search) -> Result<Vec<Sparse>> {
        let Finite { ring, system, .. } = &self.finite;
        let dropped: Vec<bool> = (0..ring.variables).map(|v| v + 1 != self.set.variables).collect();
        let found = eliminate(search.cx, &dropped, &search.ring(1)?, system)?;
        let eliminant = search.rely_on((found.polynomials.first().map(Polynomial::sparse), found.certainty));
        let factors = factor::factor(search.scalars(), &eliminant.unwrap_or_default())?;
        Ok(factors.into_iter().map(|(factor, _)| factor).collect())
    }
}

impl<'c> Least<'c> {
    /// The points whose enclosures to `digits` digits do not rule out that they are the least.
    fn possible(search: &Search, all: &'c [Candidates], digits: u32) -> Result<Option<Self>> {
        let mut found = Vec::new();
        for candidates in all {
            let points = candidates.finite.points(search.cx, &candidates.set, digits)?;
            let bounds = points.iter().filter_map(value).map(Rounded::real_bounds);
            found.extend(bounds.enumerate().map(|(position, bounds)| ((candidates, position), bounds)));
        }
        let Some(ceiling) = found.iter().map(|(_, [_, high])| high).min().cloned() else { return Ok(None) };
        found.retain(|(_, [low, _])| *low <= ceiling);
        let low = found.iter().map(|(_, [low, _])| low).fold(&ceiling, Ord::min).clone();
        let high = found.iter().map(|(_, [_, high])| high).fold(&ceiling, Ord::max).clone();
        let k = search.scalars();
        let exact = (low == high).then(|| Algebraic {
            minimal: Sparse::variable(k, 0).minus(k, &rational(&low)),
            interval: [low.clone(), high.clone()],
        });
        Ok(Some(Self {
            points: found.into_iter().map(|(point, _)| point).collect(),
            interval: [low, high],
            exact,
        }))
    }

    /// The polynomials of the systems to which the points belong, each once.
    fn polynomials(&self, search: &Search) -> Result<Vec<Sparse>> {
        let mut found = Vec::new();
        for group in self.points.chunk_by(|(a, _), (b, _)| std::ptr::eq(*a, *b)) {
            for f in group[0].0.polynomials(search)? {
                if !found.contains(&f) {
                    found.push(f);
                }
            }
        }
        Ok(found)
    }

    /// The root of `polynomials` in the interval, if enclosures to `digits` digits show that there is only one.
    fn only_root(&self, search: &Search, polynomials: &[Sparse], digits: u32) -> Result<Option<Algebraic>> {
        let [low, high] = &self.interval;
        let mut found = Vec::new();
        for f in polynomials {
            let Ok(roots) = search.solve(1, std::slice::from_ref(f))? else { continue };
            for root in roots.variety.points(search.cx, digits, Wanted::Real)?.iter().filter_map(value) {
                let [below, above] = root.real_bounds();
                if below <= *high && above >= *low {
                    found.push(Algebraic { minimal: f.clone(), interval: self.interval.clone() });
                }
            }
        }
        Ok(found.pop().filter(|_| found.is_empty()))
    }

    /// `None` if there is no candidate. With `needs_exact`, the value is found exactly even if only one point has it.
    pub fn find(search: &Search, all: &'c [Candidates], needs_exact: bool) -> Result<Option<Self>> {
        let mut digits = LEAST_DIGITS;
        let mut polynomials = Vec::new();
        while let Some(mut least) = Self::possible(search, all, digits)? {
            if least.exact.is_some() || (least.points.len() == 1 && !needs_exact) {
                return Ok(Some(least));
            } else if polynomials.is_empty() {
                polynomials = least.polynomials(search)?;
            }
            least.exact = least.only_root(search, &polynomials, digits)?;
            if least.exact.is_some() {
                return Ok(Some(least));
            }
            digits *= 2;
        }
        Ok(None)
    }

    /// The points to `digits` digits, each with its value as the last coordinate.
    pub fn points(&self, search: &Search, digits: u32) -> Result<Vec<Point>> {
        let mut found = Vec::new();
        for group in self.points.chunk_by(|(a, _), (b, _)| std::ptr::eq(*a, *b)) {
            let Candidates { set, finite } = group[0].0;
            let points = finite.points(search.cx, set, digits)?.into_iter().enumerate();
            let is_least = |position| group.iter().any(|&(_, least)| least == position);
            found.extend(points.filter(|&(position, _)| is_least(position)).map(|(_, point)| point));
        }
        Ok(found)
    }
}

pub(super) fn rational(number: &RBig) -> Sparse {
    Sparse::constant(escalier_rings::Element::of_rational(number.clone()))
}
