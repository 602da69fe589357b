//! The solutions with coordinates in a finite field.
//!
//! If the last variable generates the algebra, the others are polynomials in it. Otherwise, each
//! root `a` of an eliminant, of multiplicity `e` there, splits off the ideal with `(x - a)^e`.
//! That keeps the multiplicities of its points, so after the last variable the degree is one of them.

use escalier_base::{AtPrime, Context, Phase, Result};
use escalier_rings::{
    Arith, Element, Order, Packing, Polynomial, Ring, Scalars, Sparse, dense, finite, monomial,
};

use crate::quotient::{Fglm, Staircase};
use crate::{ideals, routes};

/// A point, and its multiplicity.
pub type FieldPoint = (Vec<Element>, usize);

/// The roots of `polynomial` in the field of `k`, each with its multiplicity and the values of `others` there.
fn roots_with<K: Arith>(
    cx: Context,
    k: K,
    polynomial: &Sparse,
    others: &[Sparse],
) -> Result<Vec<FieldPoint>> {
    let values = |f: &Sparse| f.dense().iter().map(|value| k.value(value)).collect::<Vec<_>>();
    let (mut rest, others) = (values(polynomial), others.iter().map(values).collect::<Vec<_>>());
    let mut points = Vec::new();
    for root in cx.timed(Phase::Roots, |cx| finite::roots(cx, k, &rest))? {
        cx.check()?;
        let multiplicity = dense::strip(k, &mut rest, &[k.neg(&root), k.one()]);
        let point = others.iter().map(|f| dense::evaluate(k, f, &root)).chain([root.clone()]);
        points.push((point.map(|value| k.element(&value)).collect(), multiplicity));
    }
    Ok(points)
}

/// For each root, those values and then the root itself.
fn roots(k: Scalars, polynomial: &Polynomial, others: &[Sparse]) -> Result<Vec<FieldPoint>> {
    match k.field.as_word() {
        Some(field) => roots_with(k.cx, k.cx.arithmetic(field.p()), &polynomial.sparse(), others),
        None => roots_with(k.cx, k, &polynomial.sparse(), others),
    }
}

/// The points of a lex basis, if it gives the other variables as polynomials in the last.
fn of_shape(k: Scalars, basis: &[Polynomial]) -> Result<Option<Vec<FieldPoint>>> {
    if basis[1..].iter().any(|g| monomial::degree(g.lead()) != 1) {
        return Ok(None);
    }
    let coordinate = |g: &Polynomial| Sparse::distinct(g.terms().skip(1).collect()).negated(k);
    roots(k, &basis[0], &basis[1..].iter().rev().map(coordinate).collect::<Vec<_>>()).map(Some)
}

/// The points from one Krylov sequence, if the last variable turns out to generate the algebra.
fn by_shape(cx: Context, ring: &Ring, basis: &[Polynomial]) -> Result<Option<Vec<FieldPoint>>> {
    let k = ring.scalars(cx);
    if ring.order == Order::Lex {
        return of_shape(k, basis);
    }
    let staircase = &Staircase::new(cx, ring, basis)?;
    let (packing, change) = (Packing::new(k), Fglm::new(cx, staircase, &ring.ordered(Order::Lex), false)?);
    match change.apply(cx, &packing, &packing.digits(basis))? {
        AtPrime::Fits(basis) => of_shape(k, &basis),
        AtPrime::Unlucky => Ok(None),
    }
}

fn by_eliminants(cx: Context, ring: &Ring, basis: &[Polynomial]) -> Result<Vec<FieldPoint>> {
    let (k, mut points) = (ring.scalars(cx), Vec::new());
    // An ideal, and the values of its last variables.
    let mut pending = vec![(basis.to_vec(), Vec::new())];
    while let Some((basis, values)) = pending.pop() {
        let staircase = Staircase::new(cx, ring, &basis)?;
        let Some(variable) = ring.variables.checked_sub(values.len() + 1) else {
            points.push((values, staircase.degree()));
            continue;
        };
        let eliminant = match ring.field.is_plain() {
            true => staircase.eliminant(cx, variable)?,
            false => ideals::eliminant(cx, ring, &basis, variable)?.0,
        };
        for (root, exponent) in roots(k, &eliminant, &[])? {
            let mut part = basis.clone();
            if (exponent as u64) < eliminant.degree() {
                let linear = Sparse::of_dense(variable, [k.neg(&root[0]), k.one()]);
                part.push(ring.store(&linear.power(k, exponent as u64)?)?);
                part = routes::basis(cx, ring, &part)?.polynomials;
            }
            pending.push((part, [root, values.clone()].concat()));
        }
    }
    Ok(points)
}

/// The points in increasing order, each with its multiplicity, for a graded or lex basis of dimension zero.
pub(crate) fn field_points(cx: Context, ring: &Ring, basis: &[Polynomial]) -> Result<Vec<FieldPoint>> {
    let mut points = match by_shape(cx, ring, basis)? {
        Some(points) => points,
        None => by_eliminants(cx, ring, basis)?,
    };
    sort_points(ring, &mut points);
    Ok(points)
}

pub(crate) fn sort_points(ring: &Ring, points: &mut [FieldPoint]) {
    let key = |value: &Element| {
        let coordinates = ring.field.coordinates(value);
        (coordinates.len(), coordinates.iter().rev().map(Element::number).collect::<Vec<_>>())
    };
    points.sort_by_cached_key(|(point, _)| point.iter().map(key).collect::<Vec<_>>());
}
