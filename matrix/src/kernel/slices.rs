//! Dot products and scaled sums of plain vectors of residues.

use super::Arithmetic;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use super::Level;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use super::float::{Modulus, to_float};
use super::generic::{Shoup, Triple};
use crate::PrimeField;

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

    /// Adds `factor * source` to `target`, as far as the shorter vector goes. Elements of `source` that
    /// have at most [`Isa::lifting_bits`](super::Isa::lifting_bits) bits need not be reduced.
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
            // SAFETY: as above, and these levels have the fused multiply-add.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 | Level::Avx512 if is_fused(field) => unsafe {
                x86::add_scaled_fma(field, target, factor, source)
            },
            #[cfg(target_arch = "aarch64")]
            Level::Neon if is_fused(field) => fused_add_scaled(field, target, factor, source),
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

/// Sums the high halves of the products apart, which cannot overflow below 2^32 terms. The sum of the low ones is what
/// those leave of the whole sum modulo 2^64.
#[inline(always)]
fn narrow_dot(field: PrimeField, a: &[u64], b: &[u64]) -> u64 {
    let (mut whole, mut high) = (0u64, 0u64);
    for index in 0..a.len().min(b.len()) {
        let product = u64::from(a[index] as u32) * u64::from(b[index] as u32);
        (whole, high) = (whole.wrapping_add(product), high + (product >> 32));
    }
    let low = whole.wrapping_sub(high << 32);
    field.reduce_wide((u128::from(high) << 32) + u128::from(low))
}

#[inline(always)]
fn narrow_add_scaled(field: PrimeField, target: &mut [u64], factor: u64, source: &[u64]) {
    let factor = Shoup::new(field, factor);
    for (y, &x) in target.iter_mut().zip(source) {
        *y = factor.fold(*y as u32 + factor.times(x as u32)).into();
    }
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
fn is_fused(field: PrimeField) -> bool {
    field.is_wide() && field.p() < 1 << 50
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#[inline(always)]
fn fused_add_scaled(field: PrimeField, target: &mut [u64], factor: u64, source: &[u64]) {
    let (modulus, factor) = (Modulus::new(field.p()), to_float(factor));
    for (y, &x) in target.iter_mut().zip(source) {
        *y = modulus.residue(to_float(*y) + modulus.times(to_float(x), factor));
    }
}

#[cfg(target_arch = "x86_64")]
pub(super) mod x86 {
    use std::arch::x86_64::*;

    use crate::PrimeField;
    use crate::kernel::ifma::{LOW_52, fold, splat};

    #[target_feature(enable = "avx2")]
    pub fn dot_avx2(field: PrimeField, a: &[u64], b: &[u64]) -> u64 {
        super::narrow_dot(field, a, b)
    }

    #[target_feature(enable = "avx2")]
    pub fn add_scaled_avx2(field: PrimeField, target: &mut [u64], factor: u64, source: &[u64]) {
        super::narrow_add_scaled(field, target, factor, source);
    }

    #[target_feature(enable = "avx2,fma")]
    pub fn add_scaled_fma(field: PrimeField, target: &mut [u64], factor: u64, source: &[u64]) {
        super::fused_add_scaled(field, target, factor, source);
    }

    /// The mask of the first `len` lanes.
    #[inline]
    pub fn first_lanes(len: usize) -> u8 {
        ((1u32 << len.min(8)) - 1) as u8
    }

    /// Up to eight values, padded with zeros.
    #[inline]
    #[target_feature(enable = "avx512f")]
    fn load(values: &[u64]) -> __m512i {
        // SAFETY: the mask confines the load to the slice.
        unsafe { _mm512_maskz_loadu_epi64(first_lanes(values.len()), values.as_ptr().cast()) }
    }

    /// Sums of the low and of the high 52 bits of products.
    #[derive(Clone, Copy)]
    struct Halves {
        low: __m512i,
        high: __m512i,
    }

    impl Halves {
        #[inline]
        #[target_feature(enable = "avx512f")]
        fn zero() -> Self {
            Self { low: _mm512_setzero_si512(), high: _mm512_setzero_si512() }
        }

        #[inline]
        #[target_feature(enable = "avx512f,avx512ifma")]
        fn add_product(&mut self, a: &[u64], b: &[u64]) {
            self.low = _mm512_madd52lo_epu64(self.low, load(a), load(b));
            self.high = _mm512_madd52hi_epu64(self.high, load(a), load(b));
        }

        #[inline]
        #[target_feature(enable = "avx512f")]
        fn plus(self, other: Self) -> Self {
            Self { low: _mm512_add_epi64(self.low, other.low), high: _mm512_add_epi64(self.high, other.high) }
        }

        #[inline]
        #[target_feature(enable = "avx512f")]
        fn total(self) -> u128 {
            let low = _mm512_reduce_add_epi64(self.low) as u64;
            let high = _mm512_reduce_add_epi64(self.high) as u64;
            (u128::from(high) << 52) + u128::from(low)
        }
    }

    #[target_feature(enable = "avx512f,avx512ifma")]
    pub fn dot_ifma(field: PrimeField, a: &[u64], b: &[u64]) -> u64 {
        /// So many halves of products, each below 2^52, fit in a word.
        const RUN: usize = 4096;
        let mut total = 0;
        // The loops count, because iterator adapters are not always inlined where target features differ.
        for start in (0..a.len()).step_by(RUN) {
            let end = a.len().min(start + RUN);
            let (a, a_rest) = a[start..end].as_chunks::<32>();
            let (b, b_rest) = b[start..end].as_chunks::<32>();
            let mut sums = [Halves::zero(); 4];
            for i in 0..a.len() {
                for k in 0..4 {
                    sums[k].add_product(&a[i][8 * k..][..8], &b[i][8 * k..][..8]);
                }
            }
            let mut sum = sums[0].plus(sums[1]).plus(sums[2].plus(sums[3]));
            for k in 0..a_rest.len().div_ceil(8) {
                sum.add_product(&a_rest[8 * k..], &b_rest[8 * k..]);
            }
            total = field.reduce_wide(sum.total() + u128::from(total));
        }
        total
    }

    /// Shoup's multiplication leaves less than `2p`, so two folds reduce the sum.
    #[target_feature(enable = "avx512f,avx512ifma")]
    pub fn add_scaled_ifma(field: PrimeField, target: &mut [u64], factor: u64, source: &[u64]) {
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
        let x = &x[..y.len()];
        for i in 0..y.len() {
            step(&mut y[i], &x[i]);
        }
        if !y_rest.is_empty() {
            step(y_rest, x_rest);
        }
    }
}
