//! The dot products of some dense rows with one vector after another.
//!
//! Modulo a prime below 2^31 the rows are copied side by side, two columns to a word. That halves the memory that each
//! vector reads, and no sum runs across the lanes of a register.
#![allow(clippy::needless_range_loop, reason = "closures would not inherit the target features")]

use std::ops::Range;

use super::vector::{Portable, Vector};
use super::{Arithmetic, Level};

/// The rows in a band.
const HEIGHT: usize = 16;

/// Two columns of a band: for each row, the first in the low half of a word and the second in the high half.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
struct Columns([u64; HEIGHT]);

enum Storage<R> {
    Plain(Vec<R>),
    /// The columns of all bands, and where those of each lie. Each band ends with columns that are only padding.
    Bands(Vec<Columns>, Vec<Range<usize>>),
}

/// Rows of residues, each of which goes on with zeros.
pub struct RowDots<R> {
    arithmetic: Arithmetic,
    storage: Storage<R>,
}

/// For each row of a band, a word that is congruent to its dot product.
///
/// # Safety
/// It needs the instructions of `V`.
#[inline(always)]
unsafe fn sums<V: Vector>(p: u32, band: &[Columns], vector: &[[u32; 2]]) -> Columns {
    let mut sums = Columns::default();
    // SAFETY: columns are aligned, and a whole number of registers. The high halves are read as the low ones of a
    // register that starts half a word later, which ends within `band` since its last columns are left out.
    unsafe {
        let (registers, modulus) = (sums.0.as_mut_ptr().cast::<V>(), V::splat_high(p));
        for index in 0..band.len().saturating_sub(1).min(vector.len()) {
            let (first, second) = (V::splat(vector[index][0]), V::splat(vector[index][1]));
            for register in 0..HEIGHT / V::LANES {
                let low = band.as_ptr().add(index).cast::<V>().add(register);
                let (sum, high) = (*registers.add(register), low.byte_add(size_of::<u32>()).read_unaligned());
                // Two products add less than `p` to the high half of a sum, and the fold takes that back below `p`.
                *registers.add(register) =
                    sum.add_product(*low, first).add_product(high, second).fold(modulus);
            }
        }
    }
    sums
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn sums_avx2(p: u32, band: &[Columns], vector: &[[u32; 2]]) -> Columns {
    // SAFETY: this function has the instructions.
    unsafe { sums::<super::x86::Avx2>(p, band, vector) }
}

impl<R: AsRef<[u64]>> RowDots<R> {
    /// Prepares the rows.
    pub fn new(arithmetic: Arithmetic, rows: Vec<R>) -> Self {
        if arithmetic.field.p() >> 31 > 0 || cfg!(target_endian = "big") {
            return Self { arithmetic, storage: Storage::Plain(rows) };
        }
        let width = |band: &[R]| band.iter().map(|row| row.as_ref().len().div_ceil(2)).max().unwrap_or(0) + 1;
        let mut columns = vec![Columns::default(); rows.chunks(HEIGHT).map(width).sum()];
        let (mut bands, mut start) = (Vec::new(), 0);
        for band in rows.chunks(HEIGHT) {
            for (place, row) in band.iter().enumerate() {
                for (column, &value) in row.as_ref().iter().enumerate() {
                    columns[start + column / 2].0[place] |= value << (32 * (column % 2));
                }
            }
            bands.push(start..start + width(band));
            start += width(band);
        }
        Self { arithmetic, storage: Storage::Bands(columns, bands) }
    }

    fn band_sums(&self, band: &[Columns], vector: &[[u32; 2]]) -> Columns {
        let p = self.arithmetic.field.p() as u32;
        match self.arithmetic.isa.0 {
            // SAFETY: an `Isa` exists only for instructions that the CPU has, and these levels have AVX2.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 | Level::Avx512 | Level::Ifma => unsafe { sums_avx2(p, band, vector) },
            // SAFETY: as above.
            #[cfg(target_arch = "aarch64")]
            Level::Neon => unsafe { sums::<super::neon::Neon>(p, band, vector) },
            // SAFETY: it needs no instructions.
            Level::Portable => unsafe { sums::<Portable>(p, band, vector) },
        }
    }

    /// Writes the dot product of each row. The rows are read forwards in an even `round` and backwards in an odd one,
    /// which finds the latest of them still in the cache.
    pub fn apply(&self, vector: &[u64], products: &mut [u64], round: usize) {
        let turns = |count: usize| {
            (0..count).map(move |turn| if round.is_multiple_of(2) { turn } else { count - 1 - turn })
        };
        let (columns, bands) = match &self.storage {
            Storage::Bands(columns, bands) => (columns, bands),
            Storage::Plain(rows) => {
                return turns(rows.len())
                    .for_each(|row| products[row] = self.arithmetic.dot(rows[row].as_ref(), vector));
            }
        };
        let mut narrow = vec![[0; 2]; vector.len().div_ceil(2)];
        narrow.as_flattened_mut().iter_mut().zip(vector).for_each(|(own, &value)| *own = value as u32);
        for band in turns(bands.len()) {
            let Columns(sums) = self.band_sums(&columns[bands[band].clone()], &narrow);
            products[HEIGHT * band..]
                .iter_mut()
                .zip(sums)
                .for_each(|(product, sum)| *product = self.arithmetic.field.reduce(sum));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Isa, Random};

    #[test]
    fn the_products_are_those_of_the_field() {
        let mut random = Random::new(6);
        for isa in Isa::available() {
            for (p, count) in
                [(2, 3), (32003, 0), ((1 << 31) - 1, 16), ((1 << 31) - 1, 37), (4_294_967_291, 9)]
            {
                let arithmetic = Arithmetic::new(p, isa);
                // The largest residue comes often, since it gives the largest sums.
                let mut draw = |most: u64| -> Vec<u64> {
                    (0..random.below(most)).map(|_| random.below(4 * p).min(p - 1)).collect()
                };
                let rows: Vec<_> = (0..count).map(|_| draw(300)).collect();
                let prepared = RowDots::new(arithmetic, rows.clone());
                for round in 0..4 {
                    let (vector, mut found) = (draw(400), vec![0; count]);
                    prepared.apply(&vector, &mut found, round);
                    let dot = |row: &Vec<u64>| {
                        row.iter().zip(&vector).fold(0, |sum, (&a, &b)| arithmetic.field.mul_add(a, b, sum))
                    };
                    assert_eq!(found, rows.iter().map(dot).collect::<Vec<_>>(), "{p}");
                }
            }
        }
    }
}
