//! Dot products and scaled sums of plain vectors of residues.

use super::Arithmetic;
#[cfg(target_arch = "x86_64")]
use super::Level;
use super::generic::{Shoup, Triple};
use crate::Field;

impl Arithmetic {
    /// The dot product, as far as the shorter vector goes.
    pub fn dot(self, a: &[u64], b: &[u64]) -> u64 {
        let len = a.len().min(b.len());
        let (field, a, b) = (self.field, &a[..len], &b[..len]);
        match self.isa.0 {
            // SAFETY: an `Isa` exists only for instructions that the CPU has.
            #[cfg(target_arch = "x86_64")]
            Level::Ifma if field.p() < 1 << 50 => unsafe { x86::dot_ifma(field, a, b) },
            _ if field.is_wide() => Triple::new(field)
                .residue(a.iter().zip(b).fold([0; 3], |sum, (&a, &b)| Triple::accumulate(sum, a, b))),
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 | Level::Avx512 => unsafe { x86::dot_avx2(field, a, b) },
            _ => narrow_dot(field, a, b),
        }
    }

    /// Adds `factor * source` to `target`, as far as the shorter vector goes.
    pub fn add_scaled(self, target: &mut [u64], factor: u64, source: &[u64]) {
        let len = target.len().min(source.len());
        let (field, target, source) = (self.field, &mut target[..len], &source[..len]);
        match self.isa.0 {
            _ if factor == 0 => {}
            // SAFETY: an `Isa` exists only for instructions that the CPU has.
            #[cfg(target_arch = "x86_64")]
            Level::Ifma if field.p() < 1 << 50 => unsafe {
                x86::add_scaled_ifma(field, target, factor, source)
            },
            _ if field.is_wide() => {
                target.iter_mut().zip(source).for_each(|(y, &x)| *y = field.mul_add(x, factor, *y))
            }
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 | Level::Avx512 => unsafe { x86::add_scaled_avx2(field, target, factor, source) },
            _ => narrow_add_scaled(field, target, factor, source),
        }
    }

    /// `factor * source`.
    pub fn scaled(self, factor: u64, source: &[u64]) -> Vec<u64> {
        let mut result = vec![0; source.len()];
        self.add_scaled(&mut result, factor, source);
        result
    }
}

/// Sums the halves of the products apart, which cannot overflow below 2^32 terms.
#[inline(always)]
fn narrow_dot(field: Field, a: &[u64], b: &[u64]) -> u64 {
    let products = a.iter().zip(b).map(|(&a, &b)| u64::from(a as u32) * u64::from(b as u32));
    let (low, high) = products.fold((0, 0), |(low, high), x| (low + (x & 0xFFFF_FFFF), high + (x >> 32)));
    field.reduce_wide((u128::from(high) << 32) + u128::from(low))
}

#[inline(always)]
fn narrow_add_scaled(field: Field, target: &mut [u64], factor: u64, source: &[u64]) {
    let factor = Shoup::new(field, factor);
    for (y, &x) in target.iter_mut().zip(source) {
        *y = factor.fold(*y as u32 + factor.times(x as u32)).into();
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use crate::Field;
    use crate::kernel::ifma::{LOW_52, fold, splat};

    #[target_feature(enable = "avx2")]
    pub fn dot_avx2(field: Field, a: &[u64], b: &[u64]) -> u64 {
        super::narrow_dot(field, a, b)
    }

    #[target_feature(enable = "avx2")]
    pub fn add_scaled_avx2(field: Field, target: &mut [u64], factor: u64, source: &[u64]) {
        super::narrow_add_scaled(field, target, factor, source);
    }

    /// The mask of the first `len` lanes.
    fn first_lanes(len: usize) -> u8 {
        ((1u32 << len.min(8)) - 1) as u8
    }

    /// Up to eight values, padded with zeros.
    #[target_feature(enable = "avx512f")]
    fn load(values: &[u64]) -> __m512i {
        // SAFETY: the mask confines the load to the slice.
        unsafe { _mm512_maskz_loadu_epi64(first_lanes(values.len()), values.as_ptr().cast()) }
    }

    #[target_feature(enable = "avx512f,avx512ifma")]
    pub fn dot_ifma(field: Field, a: &[u64], b: &[u64]) -> u64 {
        /// So many halves of products, each below 2^52, fit in a word.
        const RUN: usize = 4096;
        let mut total = 0;
        for (a, b) in a.chunks(RUN).zip(b.chunks(RUN)) {
            let mut sums = [[_mm512_setzero_si512(); 2]; 4];
            let mut step = |a: &[u64], b: &[u64]| {
                for ([low, high], (a, b)) in sums.iter_mut().zip(a.chunks(8).zip(b.chunks(8))) {
                    let (a, b) = (load(a), load(b));
                    (*low, *high) = (_mm512_madd52lo_epu64(*low, a, b), _mm512_madd52hi_epu64(*high, a, b));
                }
            };
            let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<32>(), b.as_chunks::<32>());
            a.iter().zip(b).for_each(|(a, b)| step(a, b));
            step(a_rest, b_rest);
            let [low, high] = [0, 1].map(|half| {
                let pairs = [0, 2].map(|i| _mm512_add_epi64(sums[i][half], sums[i + 1][half]));
                u128::from(_mm512_reduce_add_epi64(_mm512_add_epi64(pairs[0], pairs[1])) as u64)
            });
            total = field.reduce_wide((high << 52) + low + u128::from(total));
        }
        total
    }

    /// Shoup's multiplication leaves less than `2p`, so two folds reduce the sum.
    #[target_feature(enable = "avx512f,avx512ifma")]
    pub fn add_scaled_ifma(field: Field, target: &mut [u64], factor: u64, source: &[u64]) {
        let p = field.p();
        let quotient = ((u128::from(factor) << 52) / u128::from(p)) as u64;
        let step = |y: &mut [u64], x: &[u64]| {
            // SAFETY: this function has the instructions, and the mask confines the store to `y`.
            unsafe {
                let estimate = _mm512_madd52hi_epu64(_mm512_setzero_si512(), load(x), splat(quotient));
                let sum = _mm512_madd52lo_epu64(load(y), load(x), splat(factor));
                let sum = _mm512_and_si512(
                    _mm512_madd52lo_epu64(sum, estimate, splat((1 << 52) - p)),
                    splat(LOW_52),
                );
                _mm512_mask_storeu_epi64(
                    y.as_mut_ptr().cast(),
                    first_lanes(y.len()),
                    fold(fold(sum, 2 * p), p),
                );
            }
        };
        let ((y, y_rest), (x, x_rest)) = (target.as_chunks_mut::<8>(), source.as_chunks::<8>());
        y.iter_mut().zip(x).for_each(|(y, x)| step(y, x));
        step(y_rest, x_rest);
    }
}
