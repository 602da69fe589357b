//! Lower bounds on the orthogonal parts of a basis that hold in spite of rounding.
//!
//! Let `G` be the Gram matrix of `n` rows of `w` entries, and `u` the relative error of one operation. Its diagonal is
//! lowered by the share `s = 2 n (n + w + 4) u`, and the result is factored into `M = L D L^T`. If all of `D` comes out
//! positive, rounding has moved entry `(i, j)` by less than `s / n` times the root of `G_ii G_jj`, by Cauchy's
//! inequality. The lowering outweighs that, so `G - M` is positive semidefinite. Entry `i` of `D` is the least value of
//! the form `M` where coordinate `i` is 1 and the later ones are 0. For `G`, that value is the squared length of the
//! orthogonal part of row `i`, which is therefore no less.

use escalier_base::{Context, Result};

use super::reals::{Bounded, Doubles, Wide};

/// For each row, a number that the squared length of its orthogonal part reaches, rounded to a double next to it.
/// There are none if the precision is too low.
pub(super) fn lower_bounds<R: Bounded>(cx: Context, r: R, rows: &[Vec<f64>]) -> Result<Option<Vec<f64>>> {
    let count = rows.len();
    cx.reserve(count * count / 2 * r.bytes())?;
    let share = r.roundoff(&r.of((2 * count * (count + rows[0].len() + 4)) as f64));
    let mut lower = Vec::<Vec<R::Value>>::new();
    let mut diagonal = Vec::new();
    for row in rows {
        cx.check()?;
        // This is the row of `L D`.
        let mut scaled = Vec::new();
        for (earlier, coordinates) in rows.iter().zip(&lower) {
            scaled.push(r.sub(&r.dot_of_rows(row, earlier), &r.dot(&scaled, coordinates)));
        }
        let coordinates: Vec<R::Value> = scaled.iter().zip(&diagonal).map(|(x, d)| r.div(x, d)).collect();
        let square = r.dot_of_rows(row, row);
        let pivot = r.sub(&r.sub(&square, &r.mul(&share, &square)), &r.dot(&scaled, &coordinates));
        // A pivot below 1 is of no use, and without those no underflow counts beside the lowering.
        if !(1.0..f64::INFINITY).contains(&r.double(&pivot)) {
            return Ok(None);
        }
        lower.push(coordinates);
        diagonal.push(pivot);
    }
    Ok(Some(diagonal.iter().map(|pivot| r.double(pivot)).collect()))
}

/// A number of first rows that span every vector of the lattice whose squared length is at most `bound`.
///
/// A vector whose last row is a later one is at least as long as the orthogonal part of that. The precision is raised
/// if doubles do not confirm the `expected` number. The orthogonal parts must be longer than 1.
pub(super) fn needed_rows(cx: Context, rows: &[Vec<f64>], bound: f64, expected: usize) -> Result<usize> {
    let needed = |squares: Vec<f64>| super::rows_up_to(&squares, bound);
    if let Some(count) = lower_bounds(cx, Doubles, rows)?.map(needed).filter(|&count| count <= expected) {
        return Ok(count);
    }
    let found = Wide::rising().find_map(|r| lower_bounds(cx, r, rows).transpose());
    Ok(found.transpose()?.map_or(rows.len(), needed))
}
