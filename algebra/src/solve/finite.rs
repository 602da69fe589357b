//! The solutions with coordinates in GF(p), in fields of any size.
//!
//! If the last variable generates the algebra, the others are polynomials in it. Otherwise, each
//! root `a` of an eliminant, of multiplicity `e` there, splits off the ideal with `(x - a)^e`.
//! That keeps the multiplicities of its points, so after the last variable the degree is one of them.

use dashu_ratio::RBig;
use escalier_engine::polynomial::residues;
use escalier_engine::{AtPrime, Context, Expansion, Polynomial, Result, Space, monomial};
use escalier_matrix::Field;

use crate::quotient::{Krylov, Pattern, Staircase};
use crate::routes;
use crate::univariate::{Ring, integer};

/// A point, and its multiplicity.
type Point = (Vec<u64>, usize);

/// How often `x - root` divides a polynomial that is not zero.
fn multiplicity(ring: Ring, polynomial: &[u64], root: u64) -> usize {
    let divide = |rest: &Vec<u64>| {
        let (quotient, remainder) = ring.div_rem(rest, &[ring.0.field.neg(root), 1]);
        remainder.is_empty().then_some(quotient)
    };
    std::iter::successors(Some(polynomial.to_vec()), divide).count() - 1
}

/// The points from one Krylov sequence, if the last variable turns out to generate the algebra.
fn by_shape(cx: Context, staircase: &Staircase, ring: Ring) -> Result<Option<Vec<Point>>> {
    let field = ring.0.field;
    let last = staircase.space.variables - 1;
    let pattern = Pattern::new(cx, staircase, last..last + 1)?;
    let AtPrime::Fits(table) = pattern.table(cx, ring.0, &residues(staircase.basis, field))? else {
        return Ok(None);
    };
    let shape = Krylov::new(&table, 0).shape(cx, &mut table.random(cx))?;
    if !shape.is_full() {
        return Ok(None);
    }
    let roots = ring.roots(cx, &shape.minimal)?;
    let coordinates = if roots.is_empty() { Vec::new() } else { shape.variables(cx, last, &[1])? };
    let point = |root: u64| {
        let value =
            |polynomial: &Vec<u64>| polynomial.iter().rev().fold(0, |sum, &c| field.mul_add(sum, root, c));
        (coordinates.iter().map(value).chain([root]).collect(), multiplicity(ring, &shape.minimal, root))
    };
    let mut points: Vec<Point> = roots.into_iter().map(point).collect();
    points.sort_unstable();
    Ok(Some(points))
}

/// The points in increasing order, each with its multiplicity, for a graded basis of dimension zero.
pub(crate) fn points(cx: Context, space: &Space, field: Field, basis: Vec<Polynomial>) -> Result<Vec<Point>> {
    let ring = Ring(cx.arithmetic(field.p()));
    let mut points = Vec::new();
    // An ideal, and the values of its last variables from the end.
    let mut pending = vec![(basis, Vec::new())];
    while let Some((basis, mut values)) = pending.pop() {
        let staircase = Staircase::new(cx, space, &basis)?;
        let Some(variable) = space.variables.checked_sub(values.len() + 1) else {
            values.reverse();
            points.push((values, staircase.degree()));
            continue;
        };
        if values.is_empty()
            && let Some(points) = by_shape(cx, &staircase, ring)?
        {
            return Ok(points);
        }
        let eliminant = integer::reduce(field, &integer::dense(&staircase.eliminant(cx, variable)?));
        for root in ring.roots(cx, &eliminant)? {
            let exponent = multiplicity(ring, &eliminant, root);
            let mut part = basis.clone();
            if exponent + 1 < eliminant.len() {
                let mut linear = Expansion::variable(space.field, variable);
                linear.add_term(-RBig::from(root), monomial::Monomial::new());
                part.push(linear.power(cx, exponent as u64)?.finish(space)?);
                part = routes::basis(cx, space, &part)?.polynomials;
            }
            pending.push((part, [&values[..], &[root]].concat()));
        }
    }
    points.sort_unstable();
    Ok(points)
}
