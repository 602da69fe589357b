//! What a polynomial does on a set far from the origin, and near the open boundaries.

use dashu_base::Abs;
use dashu_ratio::RBig;
use escalier_base::Result;
use escalier_rings::{Scalars, Sparse, monomial};

use super::critical::{Lagrange, constant, squares, with_random_centre};
use super::pieces::{Piece, Pieces, Smooth};
use super::values::rational;
use super::{Search, Set};
use crate::ideals::eliminate;
use crate::solve::Relation;

/// The terms of the highest degree.
fn top_form(f: &Sparse) -> Sparse {
    let degree = f.degree();
    Sparse::distinct(
        f.terms().iter().filter(|(powers, _)| monomial::degree(powers) == degree).cloned().collect(),
    )
}

/// The unit vectors at which the top forms of the equations vanish, and those of the conditions stand in the relation
/// that `relation` makes of theirs.
fn directions(k: Scalars, set: &Set, relation: impl Fn(Relation) -> Relation) -> Result<Set> {
    let length = squares(k, (0..set.variables).map(|v| Sparse::variable(k, v)))?;
    let directions = Set {
        variables: set.variables,
        equations: set.equations.iter().map(top_form).collect(),
        conditions: set.conditions.iter().map(|(g, own)| (top_form(g), relation(*own))).collect(),
    };
    Ok(directions.with(length.minus(k, &constant(k, 1)), Relation::Equal))
}

/// Whether the top forms show that the set is bounded once some variables are left out. A variable that occurs in one
/// equation alone, with a constant leading coefficient, is bounded where the others are. So it is set to zero, in place
/// of all that mentions it.
fn has_bounded_projection(search: &Search, set: &Set) -> Result<bool> {
    let k = search.scalars();
    let mut set = set.clone();
    for variable in (0..set.variables).rev() {
        let degree = |f: &Sparse| f.degrees().get(variable).copied().unwrap_or(0) as u64;
        let mut holding = set.equations.iter_mut().filter(|f| degree(f) > 0);
        let (Some(only), None) = (holding.next(), holding.next()) else { continue };
        let top = degree(only);
        let is_monic = only.terms().iter().all(|(powers, _)| {
            u64::from(monomial::exponent(powers, variable)) < top || monomial::degree(powers) == top
        });
        if is_monic {
            *only = Sparse::variable(k, variable);
            set.conditions.retain(|(g, _)| degree(g) == 0);
            if search.is_empty(&directions(k, &set, |own| own)?)? {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// Whether the top forms show that the set is closed and that `f` is bounded from above on no unbounded part of it.
/// Then `f` has a minimum, unless the set is empty.
pub(super) fn is_coercive(search: &Search, set: &Set, f: &Sparse) -> Result<bool> {
    if !set.open_boundaries().is_empty() {
        return Ok(false);
    }
    let falling = directions(search.scalars(), set, |own| own)?.with(top_form(f), Relation::LessOrEqual);
    Ok(has_bounded_projection(search, set)? || search.is_empty(&falling)?)
}

/// Whether the top forms show a ray whose far part lies in the set, and along which `f` falls without bound.
pub(super) fn falls_along_a_ray(search: &Search, set: &Set, f: &Sparse) -> Result<bool> {
    if f.is_constant() || set.equations.iter().any(|equation| !equation.is_zero()) {
        return Ok(false);
    } else if set.conditions.is_empty() && f.degree() % 2 == 1 {
        return Ok(true);
    }
    let strict = |own| match own {
        Relation::GreaterOrEqual => Relation::Greater,
        Relation::LessOrEqual => Relation::Less,
        other => other,
    };
    Ok(!search.is_empty(&directions(search.scalars(), set, strict)?.with(top_form(f), Relation::Less))?)
}

/// Cauchy's bound on the roots in variable 0 of the leading coefficient in variable 1.
fn root_bound(curve: &Sparse) -> RBig {
    let degree_in = |powers, variable| monomial::exponent(powers, variable);
    let top = curve.terms().iter().map(|(powers, _)| degree_in(powers, 1)).max();
    let mut leading: Vec<_> =
        curve.terms().iter().filter(|(powers, _)| Some(degree_in(powers, 1)) == top).collect();
    leading.sort_by_key(|(powers, _)| degree_in(powers, 0));
    let mut sizes = leading.iter().map(|(_, coefficient)| coefficient.number().abs());
    let highest = sizes.next_back().unwrap_or(RBig::ONE);
    sizes.max().unwrap_or_default() / highest + RBig::ONE
}

/// A bound on the values that `f` approaches while the critical points of a routing function on its level sets in a
/// piece run to infinity or to an open boundary.
fn limit_bound(search: &Search, set: &Set, f: &Sparse, piece: &Smooth) -> Result<RBig> {
    let k = search.scalars();
    let normals = [&piece.transversal[..], std::slice::from_ref(f)].concat();
    let multipliers =
        (0..set.open_boundaries().len()).map(|index| Sparse::variable(k, set.variables + index));
    let near_boundary = squares(k, multipliers)?;
    with_random_centre(search, set.variables, |q| {
        let polar = Lagrange::routing(k, set, q, &piece.equations, &normals)?;
        let dropped = [vec![true; polar.variables], vec![false; 2]].concat();
        let graph = polar.with_value(k, f).with_value(k, &q.plus(k, &near_boundary));
        let system = search.ring(graph.variables)?.store_all(&graph.equations)?;
        let image = eliminate(search.cx, &dropped, &search.ring(2)?, &system)?;
        let curve = search.rely_on((image.polynomials.first(), image.certainty));
        Ok(curve.map(|curve| root_bound(&curve.sparse())))
    })
}

/// Whether `f` is unbounded from below on a set that is not empty and on which it has no minimum.
pub(super) fn is_unbounded(search: &Search, set: &Set, f: &Sparse) -> Result<bool> {
    let mut bound = RBig::ONE;
    for piece in Pieces::new(search, set) {
        if let Piece::Smooth(piece) = piece? {
            bound = bound.max(limit_bound(search, set, f, &piece)?);
        }
    }
    let beyond = f.plus(search.scalars(), &rational(&bound.ceil().into()));
    Ok(!search.is_empty(&set.clone().with(beyond, Relation::Less))?)
}
