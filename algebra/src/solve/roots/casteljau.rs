//! De Casteljau's triangle on long integers: each row holds the means of neighbours in the row above.
//!
//! The numbers are cut into limbs, and a *plane* holds one limb of each. Several rows are plain
//! sums within each plane, which vectorise. Only then are the carries passed on and the sums halved.

use dashu_int::IBig;
use escalier_base::{Context, Result};

use crate::solve::ball::bits;
use crate::solve::limbs::{limb, number};

const BITS: i64 = 48;
/// The rows between two passes of carries. Each adds a bit to a limb.
const ROWS: usize = 14;

/// The two sides of the triangle, as Bernstein coefficients on the halves of an interval.
pub(super) struct Sides {
    /// The first entry of each row, from the top row on.
    pub left: Vec<IBig>,
    /// The last entry of each row, from the bottom row on.
    pub right: Vec<IBig>,
}

/// The most by which an entry of [`sides`] is off, for a top row of `len` entries.
pub(super) fn rounding_error(len: usize) -> u64 {
    (len / ROWS + 2) as u64
}

/// Divides the first `len` numbers by `2^ROWS`, rounding down, and brings their limbs back in range.
fn rescale(planes: &mut [Vec<i64>], len: usize) {
    for upper in 1..planes.len() {
        let (below, above) = planes.split_at_mut(upper);
        for (low, high) in below[upper - 1][..len].iter_mut().zip(&mut above[0][..len]) {
            *high += *low >> BITS;
            *low = (*low & ((1 << BITS) - 1)) >> ROWS | (*high & ((1 << ROWS) - 1)) << (BITS - ROWS as i64);
        }
    }
    if let Some(top) = planes.last_mut() {
        top[..len].iter_mut().for_each(|limb| *limb >>= ROWS);
    }
}

/// The sides of the triangle below `top`.
pub(super) fn sides(cx: Context, top: &[IBig]) -> Result<Sides> {
    let count = (top.iter().map(bits).max().unwrap_or(0) / BITS + 1) as usize;
    cx.reserve((24 * count).saturating_mul(top.len()))?;
    let plane =
        |index: usize| top.iter().map(|x| limb::<BITS>(x.as_sign_words(), BITS * index as i64)).collect();
    let mut planes: Vec<Vec<i64>> = (0..count).map(plane).collect();
    let mut sides = Sides { left: Vec::with_capacity(top.len()), right: Vec::with_capacity(top.len()) };
    // The limbs of the first and of the last entries, a row after the other.
    let mut firsts = vec![0; ROWS * count];
    let mut lasts = vec![0; ROWS * count];
    let mut len = top.len();
    while len > 0 {
        cx.check()?;
        let rows = ROWS.min(len);
        for (index, plane) in planes.iter_mut().enumerate() {
            for row in 0..rows {
                let entries = &mut plane[..len - row];
                firsts[row * count + index] = entries[0];
                lasts[row * count + index] = entries[entries.len() - 1];
                for at in 1..entries.len() {
                    entries[at - 1] += entries[at];
                }
            }
        }
        for row in 0..rows {
            sides.left.push(number::<BITS>(&firsts[row * count..][..count]) >> row);
            sides.right.push(number::<BITS>(&lasts[row * count..][..count]) >> row);
        }
        len -= rows;
        rescale(&mut planes, len);
    }
    sides.right.reverse();
    Ok(sides)
}

#[cfg(test)]
mod tests {
    use dashu_base::Abs;
    use escalier_base::{Run, Settings};
    use escalier_matrix::Random;

    use super::*;
    use crate::solve::roots::tests::random_integer;

    #[test]
    fn the_sides_are_those_of_the_exact_triangle() {
        let run = Run::new(Settings::default());
        let mut random = Random::new(3);
        for len in 1..80 {
            let size = [1, 47, 48, 95, 96, 300][len % 6];
            // Every other top row has all its bits set, which is the worst case for overflow.
            let entry = |_| {
                if len % 4 < 2 { random_integer(&mut random, size) } else { IBig::ONE - (IBig::ONE << size) }
            };
            let mut row: Vec<IBig> = (0..len).map(entry).collect();
            let Sides { left, right } = sides(run.context(), &row).unwrap();
            for depth in 0..len {
                let allowed = IBig::from(rounding_error(len)) << depth;
                assert!(((&left[depth] << depth) - &row[0]).abs() <= allowed);
                assert!(((&right[len - 1 - depth] << depth) - &row[row.len() - 1]).abs() <= allowed);
                row = row.windows(2).map(|pair| &pair[0] + &pair[1]).collect();
            }
        }
    }
}
