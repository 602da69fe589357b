//! The solutions with coordinates in GF(p), in fields of any size.
//!
//! Each root `a` of an eliminant, of multiplicity `e` there, splits off the ideal with `(x - a)^e`.
//! That keeps the multiplicities of its points, so after the last variable the degree is one of them.

use dashu_ratio::RBig;
use escalier_engine::f4::Mode;
use escalier_engine::groebner::groebner;
use escalier_engine::{Context, Expansion, Polynomial, Result, Space, monomial};
use escalier_matrix::Field;

use crate::quotient::Staircase;
use crate::univariate::{Ring, integer};

/// The points in increasing order, each with its multiplicity, for a graded basis of dimension zero.
pub(crate) fn points(
    cx: Context,
    space: &Space,
    field: Field,
    basis: Vec<Polynomial>,
) -> Result<Vec<(Vec<u64>, usize)>> {
    let (ring, mut points) = (Ring(cx.arithmetic(field.p())), Vec::new());
    // An ideal, and the values of its last variables from the end.
    let mut pending = vec![(basis, Vec::new())];
    while let Some((basis, mut values)) = pending.pop() {
        let staircase = Staircase::new(cx, space, &basis)?;
        let Some(variable) = space.variables.checked_sub(values.len() + 1) else {
            values.reverse();
            points.push((values, staircase.degree()));
            continue;
        };
        let eliminant = integer::reduce(field, &integer::dense(&staircase.eliminant(cx, variable)?));
        for root in ring.roots(cx, &eliminant)? {
            let divide = |rest: &Vec<u64>| {
                Some(ring.div_rem(rest, &[field.neg(root), 1]))
                    .filter(|result| result.1.is_empty())
                    .map(|result| result.0)
            };
            let exponent = std::iter::successors(Some(eliminant.clone()), divide).count() - 1;
            let mut part = basis.clone();
            if exponent + 1 < eliminant.len() {
                let mut linear = Expansion::variable(space.field, variable);
                linear.add_term(-RBig::from(root), monomial::Monomial::new());
                part.push(linear.power(cx, exponent as u64)?.finish(space)?);
                part = groebner(cx, space, &part, Mode::default())?.polynomials;
            }
            pending.push((part, [&values[..], &[root]].concat()));
        }
    }
    points.sort_unstable();
    Ok(points)
}
