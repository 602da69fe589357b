//! The vector instructions on x86-64.
#![allow(unsafe_op_in_unsafe_fn, reason = "each body is a few intrinsics under the trait's contract")]

use std::arch::x86_64::*;

use super::generic::{Short, Word};
use super::scheme::{Kernel, compile};
use super::vector::{ShortVector, Vector};
use crate::Field;

/// The byte shuffle that spreads the two low bytes of a word over its halves.
const SPREAD: i32 = 0x8001_8000_u32 as i32;

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct Avx2(__m256i);

// SAFETY: only AVX2 intrinsics on registers are used, and a register is four 64-bit lanes.
unsafe impl Vector for Avx2 {
    const LANES: usize = 4;
    const COLUMNS: usize = 2;

    #[inline(always)]
    unsafe fn splat(word: u32) -> Self {
        Self(_mm256_set1_epi32(word as i32))
    }

    #[inline(always)]
    unsafe fn add_product(self, a: Self, b: Self) -> Self {
        Self(_mm256_add_epi64(self.0, _mm256_mul_epu32(a.0, b.0)))
    }

    #[inline(always)]
    unsafe fn fold(self, modulus: Self) -> Self {
        Self(_mm256_min_epu32(self.0, _mm256_sub_epi32(self.0, modulus.0)))
    }

    #[inline(always)]
    unsafe fn splat_high(word: u32) -> Self {
        Self(_mm256_set1_epi64x(i64::from(word) << 32))
    }
}

// SAFETY: as above.
unsafe impl ShortVector for Avx2 {
    #[inline(always)]
    unsafe fn splat_bytes(word: u32) -> Self {
        Self(_mm256_shuffle_epi8(Self::splat(word).0, _mm256_set1_epi32(SPREAD)))
    }

    #[inline(always)]
    unsafe fn add_dot(self, a: Self, b: Self) -> Self {
        self.add_halves(Self(_mm256_madd_epi16(a.0, b.0)))
    }

    #[inline(always)]
    unsafe fn add_halves(self, other: Self) -> Self {
        Self(_mm256_add_epi32(self.0, other.0))
    }
}

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct Avx512<const VNNI: bool>(__m512i);

// SAFETY: only AVX-512 intrinsics on registers are used, and a register is eight 64-bit lanes.
unsafe impl<const VNNI: bool> Vector for Avx512<VNNI> {
    const LANES: usize = 8;
    const COLUMNS: usize = 4;

    #[inline(always)]
    unsafe fn splat(word: u32) -> Self {
        Self(_mm512_set1_epi32(word as i32))
    }

    #[inline(always)]
    unsafe fn add_product(self, a: Self, b: Self) -> Self {
        Self(_mm512_add_epi64(self.0, _mm512_mul_epu32(a.0, b.0)))
    }

    #[inline(always)]
    unsafe fn fold(self, modulus: Self) -> Self {
        Self(_mm512_min_epu32(self.0, _mm512_sub_epi32(self.0, modulus.0)))
    }

    #[inline(always)]
    unsafe fn splat_high(word: u32) -> Self {
        Self(_mm512_set1_epi64(i64::from(word) << 32))
    }
}

// SAFETY: as above; the VNNI instruction is used only by the type that names it.
unsafe impl<const VNNI: bool> ShortVector for Avx512<VNNI> {
    #[inline(always)]
    unsafe fn splat_bytes(word: u32) -> Self {
        Self(_mm512_shuffle_epi8(Self::splat(word).0, _mm512_set1_epi32(SPREAD)))
    }

    #[inline(always)]
    unsafe fn add_dot(self, a: Self, b: Self) -> Self {
        if VNNI {
            Self(_mm512_dpwssd_epi32(self.0, a.0, b.0))
        } else {
            self.add_halves(Self(_mm512_madd_epi16(a.0, b.0)))
        }
    }

    #[inline(always)]
    unsafe fn add_halves(self, other: Self) -> Self {
        Self(_mm512_add_epi32(self.0, other.0))
    }
}

compile!(Short<Avx2>, "avx2");
compile!(Word<Avx2>, "avx2");
compile!(Short<Avx512<false>>, "avx512f,avx512bw,avx512dq,avx512vl");
compile!(Word<Avx512<false>>, "avx512f,avx512bw,avx512dq,avx512vl");

/// The AVX2 kernel for a prime below 2^31.
pub(super) fn avx2_kernel(field: Field) -> Box<dyn Kernel> {
    if field.p() < 1 << 16 { Box::new(Short::<Avx2>::new(field)) } else { Box::new(Word::<Avx2>::new(field)) }
}

/// The kernel for a prime below 2^31 on AVX-512 without IFMA.
pub(super) fn avx512_kernel(field: Field) -> Box<dyn Kernel> {
    if field.p() < 1 << 16 {
        Box::new(Short::<Avx512<false>>::new(field))
    } else {
        Box::new(Word::<Avx512<false>>::new(field))
    }
}
