//! Which factors in `x` at the anchor belong together, over a finite field.
//!
//! There an irreducible polynomial usually splits at a point, but by Bertini's theorem not on a random line through
//! it. On that line, `f g' / g` is a polynomial of bounded degree for a true factor `g`, and a sum over its parts. So
//! the terms past that degree give linear equations, whose solutions include every true set of parts.

use escalier_base::{AtPrime, Context, Result, fitting};

use super::layered::{Layered, Points};
use super::series::{Rows, transposed};
use super::stages::Pattern;
use crate::dense::{self, Dense};
use crate::interpolate::Nodes;
use crate::univariate::limited::reserve;
use crate::{Arith, linear, monomial};

/// `f` on a random line through the anchor, as a polynomial in `x` and the position on the line.
fn on_line<K: Arith>(
    cx: Context,
    f: &Layered<K>,
    anchor: &[K::Value],
    points: &mut Points,
) -> Result<Option<Rows<K>>> {
    let k = f.k;
    let count = f.terms.iter().map(|term| monomial::degree(&term.monomial) as usize + 1).max().unwrap_or(1);
    reserve::<K::Value>(cx, 4 * count, f.degree + 1)?;
    let positions = points.distinct(k, count);
    let Some(nodes) = Nodes::new(cx, k, positions.clone())?.filter(|_| positions.len() == count) else {
        return Ok(None);
    };
    let line = nodes.on_line(cx, anchor, &points.draw(k, anchor.len()))?;
    let images = line.iter().map(|point| f.at(cx, point)).collect::<Result<Vec<_>>>()?;
    let layers =
        transposed(&images).iter().map(|values| nodes.polynomial(cx, values)).collect::<Result<Vec<_>>>()?;
    Ok(Some(transposed(&layers)))
}

/// The pattern with those factors joined that lie in one factor of `f`. No factor of `f` can have less than one of
/// the results. `depth` is the number of terms that give equations.
pub(super) fn joined<K: Arith>(
    cx: Context,
    f: &Layered<K>,
    pattern: Pattern<K>,
    depth: usize,
    points: &mut Points,
) -> Result<AtPrime<Pattern<K>>> {
    let k = f.k;
    let count = pattern.factors.len();
    if count == 1 {
        return Ok(AtPrime::Fits(pattern));
    }
    let rows = fitting!(on_line(cx, f, &pattern.anchor, points)?);
    let grid = fitting!(pattern.grid(cx, f, points)?);
    let len = rows.len() + depth;
    let factors = fitting!(pattern.completed(k, &rows[0], pattern.factors.clone()));
    let lifted = fitting!(grid.lift(cx, k, &rows, &factors, len)?);
    reserve::<K::Value>(cx, 1, len * f.degree + depth * count * count)?;
    let slopes: Vec<Rows<K>> =
        lifted.iter().map(|g| g.iter().map(|row| dense::derivative(k, row)).collect()).collect();
    let mut equations = Vec::new();
    for powers in &grid.powers[..count.min(grid.powers.len())] {
        let series = |rows: &Rows<K>| rows.iter().map(|row| k.dot(row, powers)).collect::<Dense<K>>();
        let whole = series(&rows);
        let mut tails = Vec::new();
        for (g, slope) in lifted.iter().zip(&slopes).take(count) {
            cx.check()?;
            let g = fitting!(Some(series(g)).filter(|g| !k.is_zero(&g[0])));
            let quotient = dense::series_product(k, &series(slope), &dense::series_inverse(k, &g, len), len);
            tails.push(dense::series_product(k, &whole, &quotient, len).split_off(rows.len()));
        }
        equations.extend(transposed(&tails));
    }
    let solutions = linear::kernel(cx, k, equations, count)?;
    let classes = super::classes(transposed(&solutions));
    if classes.len() != solutions.len() || classes.is_empty() {
        return Ok(AtPrime::Unlucky);
    }
    let mut factors = Vec::new();
    for class in classes {
        let multiplicity = pattern.factors[class[0]].1;
        if class.iter().any(|&index| pattern.factors[index].1 != multiplicity) {
            return Ok(AtPrime::Unlucky);
        }
        let parts: Rows<K> = class.iter().map(|&index| pattern.factors[index].0.clone()).collect();
        factors.push((dense::product_of(k, &parts), multiplicity));
    }
    Ok(AtPrime::Fits(Pattern { factors, ..pattern }))
}
