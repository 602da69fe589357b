//! The solutions with coordinates in a finite field that is not a word-size prime's.
//!
//! Where the lex basis gives the other variables as polynomials in the last, they are evaluated at its roots.
//! Otherwise each root `a` of an eliminant, of multiplicity `e` there, splits off the ideal with `(x - a)^e`.
//! That keeps the multiplicities of its points, so after the last variable the degree is one of them.

use escalier_base::{Context, Phase, Result};
use escalier_rings::{Arith, Element, General, Order, Ring, Sparse, Weights, dense, finite, monomial};

use super::question::{Method, Question};
use super::{basis, by_images};
use crate::quotient::Staircase;
use crate::routes::skeleton;

/// A point, and its multiplicity.
pub type Point = (Vec<Element>, usize);

/// The coefficients of the terms from the `first` on, which have one variable.
fn coefficients(f: &General, first: usize) -> Vec<Element> {
    let mut all = Vec::new();
    for (m, value) in f.support.iter().zip(&f.coefficients).skip(first).rev() {
        all.resize(monomial::degree(m) as usize, Element::Zero);
        all.push(value.clone());
    }
    all
}

/// The roots of an eliminant in the field, each with its multiplicity.
fn roots(cx: Context, ring: &Ring, eliminant: &General) -> Result<Vec<(Element, usize)>> {
    let k = ring.scalars(cx);
    let mut rest = coefficients(eliminant, 0);
    let roots = cx.timed(Phase::Roots, |cx| finite::roots(cx, k, &rest))?;
    let with_multiplicity = |root: Element| {
        let multiplicity = dense::strip(k, &mut rest, &[k.neg(&root), k.one()]);
        (root, multiplicity)
    };
    Ok(roots.into_iter().map(with_multiplicity).collect())
}

/// The points of a grevlex basis of dimension zero, in no particular sequence.
pub(crate) fn points(cx: Context, ring: &Ring, graded: &[General]) -> Result<Vec<Point>> {
    let k = ring.scalars(cx);
    let variables = ring.variables();
    let lex = ring.space.ordered(Order::Lex);
    let method = Method::Change { weights: Weights::STANDARD, kept: &lex };
    let triangular = by_images(cx, &Question { ring, input: graded, method, targets: None })?;
    let eliminant = &triangular[0];
    let others = &triangular[1..];
    let mut points = Vec::new();
    if others.iter().all(|g| monomial::degree(g.lead()) == 1) {
        let tails: Vec<Vec<Element>> = others.iter().rev().map(|g| coefficients(g, 1)).collect();
        for (root, multiplicity) in roots(cx, ring, eliminant)? {
            cx.check()?;
            let values = tails.iter().map(|tail| k.neg(&dense::evaluate(k, tail, &root)));
            points.push((values.chain([root.clone()]).collect(), multiplicity));
        }
        return Ok(points);
    }
    let line = ring.with_variables(1, Order::Grevlex)?;
    // An ideal, and the values of its last variables.
    let mut pending = vec![(graded.to_vec(), Vec::new())];
    while let Some((part, values)) = pending.pop() {
        let Some(variable) = variables.checked_sub(values.len() + 1) else {
            let leads = skeleton(part.iter().map(|g| &g.support));
            points.push((values, Staircase::new(cx, &ring.space, &leads)?.degree()));
            continue;
        };
        let eliminant = if values.is_empty() {
            eliminant.clone()
        } else {
            let larger = ring.ordered(Order::Elimination(variables - 1));
            let swap = |v: usize| if v == variable { variables - 1 } else { v - usize::from(v > variable) };
            let moved: Vec<General> =
                part.iter().map(|g| g.rename(&larger.space, swap)).collect::<Result<_>>()?;
            basis(cx, &larger, &moved, &line)?.polynomials.swap_remove(0)
        };
        for (root, exponent) in roots(cx, ring, &eliminant)? {
            let mut part = part.clone();
            if (exponent as u64) < eliminant.degree() {
                let linear = Sparse::variable(k, variable).minus(k, &Sparse::constant(root.clone()));
                part.push(ring.general(&linear.power(k, exponent as u64)?)?);
                part = basis(cx, ring, &part, ring)?.polynomials;
            }
            pending.push((part, [&[root], &values[..]].concat()));
        }
    }
    Ok(points)
}
