//! Global minima. If the minimum is attained, it is the least critical value on the pieces of the set.

use dashu_int::UBig;
use escalier_base::{Context, Result};
use escalier_rings::{Polynomial, Ring, Sparse};

use super::critical::Lagrange;
use super::pieces::{Piece, Pieces};
use super::values::{Algebraic, Candidates, Least, rational};
use super::{Search, Set, tidy, unbounded};
use crate::routes::Answer;
use crate::solve::{self, Point, Relation, Rounded};
use crate::univariate::integer;

/// The minimal polynomial of the minimum counts as cheap if no system of critical points has more solutions than this.
const CHEAP_DEGREE: u32 = 64;

/// The value that is sought.
#[derive(Clone, Copy)]
pub enum Goal {
    /// The minimum.
    Least,
    /// The maximum.
    Greatest,
}

/// The infimum of a polynomial on a set. For [`Goal::Greatest`] it is the supremum, and every comparison is reversed.
pub enum Extremum {
    /// Some points have the least value.
    Attained {
        /// The least value.
        value: Box<Rounded>,
        /// Its minimal polynomial in variable 0, where that was cheap.
        minimal: Option<Polynomial>,
        /// At least one point that attains it.
        points: Vec<Point>,
    },
    /// The values are bounded from below, and none is the least.
    NotAttained,
    /// The values are not bounded from below.
    Unbounded,
    /// The set is empty.
    Infeasible,
}

/// Finite systems at whose points in the set `f` takes each of its critical values there.
fn candidates(search: &Search, set: &Set, f: &Sparse) -> Result<Vec<Candidates>> {
    let k = search.scalars();
    let mut found = Vec::new();
    for piece in Pieces::new(search, set) {
        let system = match piece? {
            Piece::Finite(finite) if finite.variety.dimension.is_none() => continue,
            Piece::Finite(finite) => {
                let equations = finite.system.iter().map(Polynomial::sparse).collect();
                Lagrange { variables: set.variables, equations }
            }
            Piece::Smooth(piece) => Lagrange::new(k, set.variables, &piece.equations, f, &piece.transversal)?,
        };
        let Lagrange { variables, equations } = system.with_value(k, f);
        // The value is constant on each connected component of the critical points, so one point of each will do.
        let critical = Set { variables, equations, conditions: set.conditions.clone() };
        for finite in search.witnesses(&critical) {
            found.push(Candidates { set: critical.clone(), finite: finite? });
        }
    }
    Ok(found)
}

/// Whether `f` is below `value` somewhere on the set. A further variable stands for the value.
fn goes_below(search: &Search, set: &Set, f: &Sparse, value: &Algebraic) -> Result<bool> {
    let k = search.scalars();
    let [low, high] = value.interval.each_ref().map(rational);
    if !search.is_empty(&set.clone().with(f.minus(k, &low), Relation::Less))? {
        return Ok(true);
    } else if low == high {
        return Ok(false);
    }
    let t = Sparse::variable(k, set.variables);
    let below = Set { variables: set.variables + 1, ..set.clone() }
        .with(value.minimal.renamed(|_| set.variables), Relation::Equal)
        .with(t.minus(k, &low), Relation::GreaterOrEqual)
        .with(t.minus(k, &high), Relation::LessOrEqual)
        .with(f.minus(k, &t), Relation::Less);
    Ok(!search.is_empty(&below)?)
}

/// The minimum, if it is attained.
fn attained(search: &Search, set: &Set, f: &Sparse, digits: u32) -> Result<Option<Extremum>> {
    let all = candidates(search, set, f)?;
    let is_cheap = all.iter().all(|candidates| candidates.finite.variety.degree <= UBig::from(CHEAP_DEGREE));
    let has_minimum = unbounded::is_coercive(search, set, f)?;
    let Some(least) = Least::find(search, &all, is_cheap || !has_minimum)? else { return Ok(None) };
    if let (false, Some(value)) = (has_minimum, &least.exact)
        && goes_below(search, set, f, value)?
    {
        return Ok(None);
    }
    let mut points = least.points(search, digits)?;
    let Some(value) = points.first().and_then(|point| point.coordinates.last()).cloned() else {
        return Ok(None);
    };
    for point in &mut points {
        point.coordinates.truncate(set.variables);
    }
    tidy(&mut points);
    let primitive = |value: &Algebraic| search.ring(1)?.store(&value.minimal.primitive(search.scalars()));
    let minimal = least.exact.as_ref().map(primitive).transpose()?;
    Ok(Some(Extremum::Attained { value: Box::new(value), minimal, points }))
}

/// The infimum of `f` on `set`, to `digits` digits.
fn minimize(cx: Context, ring: &Ring, set: &Set, f: &Sparse, digits: u32) -> Result<Answer<Extremum>> {
    solve::check_digits(digits)?;
    let search = &Search::new(cx, ring);
    let minimum = if unbounded::falls_along_a_ray(search, set, f)? {
        Extremum::Unbounded
    } else if let Some(minimum) = attained(search, set, f, digits)? {
        minimum
    } else if search.is_empty(set)? {
        Extremum::Infeasible
    } else if unbounded::is_unbounded(search, set, f)? {
        Extremum::Unbounded
    } else {
        Extremum::NotAttained
    };
    Ok((minimum, search.certainty.get()))
}

/// The infimum or the supremum of `f` on `set`, to `digits` digits.
pub fn optimize(
    cx: Context,
    ring: &Ring,
    set: &Set,
    f: &Sparse,
    goal: Goal,
    digits: u32,
) -> Result<Answer<Extremum>> {
    let k = ring.scalars(cx);
    let Goal::Greatest = goal else { return minimize(cx, ring, set, f, digits) };
    let (mut found, certainty) = minimize(cx, ring, set, &f.negated(k), digits)?;
    if let Extremum::Attained { value, minimal, .. } = &mut found {
        value.parts[0] = -&value.parts[0];
        value.exact = value.exact.take().map(|exact| -exact);
        if let Some(minimal) = minimal {
            // Changing every other sign, from the second highest coefficient on, negates the roots.
            let mut coefficients = integer::dense(minimal);
            coefficients.iter_mut().rev().skip(1).step_by(2).for_each(|c| *c = -&*c);
            *minimal = integer::sparse(0, &coefficients, UBig::ONE);
        }
    }
    Ok((found, certainty))
}
