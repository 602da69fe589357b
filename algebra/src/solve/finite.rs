//! The solutions with coordinates in GF(p), in fields of any size.
//!
//! If the last variable generates the algebra, the others are polynomials in it. Otherwise, each
//! root `a` of an eliminant, of multiplicity `e` there, splits off the ideal with `(x - a)^e`.
//! That keeps the multiplicities of its points, so after the last variable the degree is one of them.

use dashu_ratio::RBig;
use escalier_base::{AtPrime, Context, Result};
use escalier_matrix::{Arithmetic, PrimeField};
use escalier_rings::polynomial::residues;
use escalier_rings::{Expansion, Polynomial, Space, dense, finite, monomial};

use crate::quotient::{Krylov, Pattern, Staircase};
use crate::routes;
use crate::univariate::integer;

/// A point, and its multiplicity.
type Point = (Vec<u64>, usize);

/// The roots in the field of a polynomial that is not zero, each with its multiplicity.
fn roots(cx: Context, k: Arithmetic, mut polynomial: Vec<u64>) -> Result<Vec<(u64, usize)>> {
    let found = finite::roots(cx, k, &polynomial)?.into_iter();
    Ok(found.map(|root| (root, dense::strip(k, &mut polynomial, &[k.field.neg(root), 1]))).collect())
}

/// The points from one Krylov sequence, if the last variable turns out to generate the algebra.
fn by_shape(cx: Context, staircase: &Staircase, k: Arithmetic) -> Result<Option<Vec<Point>>> {
    let field = k.field;
    let last = staircase.space.variables - 1;
    let pattern = Pattern::new(cx, staircase, last..last + 1)?;
    let AtPrime::Fits(table) = pattern.table(cx, k, &residues(staircase.basis, field))? else {
        return Ok(None);
    };
    let shape = Krylov::new(&table, 0).shape(cx, &mut table.random(cx))?;
    if !shape.is_full() {
        return Ok(None);
    }
    let roots = roots(cx, k, shape.minimal.clone())?;
    let coordinates = if roots.is_empty() { Vec::new() } else { shape.variables(cx, last, &[1])? };
    let point = |(root, multiplicity): (u64, usize)| {
        let value = |polynomial: &Vec<u64>| dense::evaluate(k, polynomial, &root);
        (coordinates.iter().map(value).chain([root]).collect(), multiplicity)
    };
    let mut points: Vec<Point> = roots.into_iter().map(point).collect();
    points.sort_unstable();
    Ok(Some(points))
}

/// The points in increasing order, each with its multiplicity, for a graded basis of dimension zero.
pub(crate) fn points(
    cx: Context,
    space: &Space,
    field: PrimeField,
    basis: Vec<Polynomial>,
) -> Result<Vec<Point>> {
    let k = cx.arithmetic(field.p());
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
            && let Some(points) = by_shape(cx, &staircase, k)?
        {
            return Ok(points);
        }
        let eliminant = integer::reduce(field, &integer::dense(&staircase.eliminant(cx, variable)?));
        for (root, exponent) in roots(cx, k, eliminant.clone())? {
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
