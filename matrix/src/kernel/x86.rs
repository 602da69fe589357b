//! The vector instructions on x86-64.
#![allow(unsafe_op_in_unsafe_fn, reason = "each body is a few intrinsics under the trait's contract")]

use std::arch::x86_64::*;

use super::generic::{Short, Word};
use super::scheme::{Kernel, compile};
use super::vector::{ShortVector, Vector, WideVector};
use super::wide::{Fused, Thirds};
use crate::PrimeField;

/// The byte shuffle that spreads the two low bytes of a word over its halves.
const SPREAD: i32 = 0x8001_8000_u32 as i32;

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct Avx2(__m256i);

// SAFETY: only AVX2 intrinsics on registers are used, and a register is four 64-bit lanes.
unsafe impl Vector for Avx2 {
    const LANES: usize = 4;
    const REGISTERS: usize = 16;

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

impl Avx2 {
    #[inline(always)]
    unsafe fn floats(self) -> __m256d {
        _mm256_castsi256_pd(self.0)
    }

    #[inline(always)]
    unsafe fn of(floats: __m256d) -> Self {
        Self(_mm256_castpd_si256(floats))
    }
}

// SAFETY: as above, and the level that has AVX2 has FMA.
unsafe impl WideVector for Avx2 {
    #[inline(always)]
    unsafe fn splat_wide(bits: u64) -> Self {
        Self(_mm256_set1_epi64x(bits as i64))
    }

    #[inline(always)]
    unsafe fn plus(self, other: Self) -> Self {
        Self(_mm256_add_epi64(self.0, other.0))
    }

    #[inline(always)]
    unsafe fn minus(self, other: Self) -> Self {
        Self(_mm256_sub_epi64(self.0, other.0))
    }

    #[inline(always)]
    unsafe fn and(self, other: Self) -> Self {
        Self(_mm256_and_si256(self.0, other.0))
    }

    #[inline(always)]
    unsafe fn or(self, other: Self) -> Self {
        Self(_mm256_or_si256(self.0, other.0))
    }

    #[inline(always)]
    unsafe fn shift_right<const BITS: i32>(self) -> Self {
        Self(_mm256_srl_epi64(self.0, _mm_cvtsi32_si128(BITS)))
    }

    #[inline(always)]
    unsafe fn choose(self, set: Self, clear: Self) -> Self {
        Self::of(_mm256_blendv_pd(clear.floats(), set.floats(), self.floats()))
    }

    #[inline(always)]
    unsafe fn float_plus(self, other: Self) -> Self {
        Self::of(_mm256_add_pd(self.floats(), other.floats()))
    }

    #[inline(always)]
    unsafe fn float_minus(self, other: Self) -> Self {
        Self::of(_mm256_sub_pd(self.floats(), other.floats()))
    }

    #[inline(always)]
    unsafe fn fused(self, a: Self, b: Self) -> Self {
        Self::of(_mm256_fmadd_pd(a.floats(), b.floats(), self.floats()))
    }
}

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct Avx512<const VNNI: bool>(__m512i);

// SAFETY: only AVX-512 intrinsics on registers are used, and a register is eight 64-bit lanes.
unsafe impl<const VNNI: bool> Vector for Avx512<VNNI> {
    const LANES: usize = 8;
    const REGISTERS: usize = 32;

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

impl<const VNNI: bool> Avx512<VNNI> {
    #[inline(always)]
    unsafe fn floats(self) -> __m512d {
        _mm512_castsi512_pd(self.0)
    }

    #[inline(always)]
    unsafe fn of(floats: __m512d) -> Self {
        Self(_mm512_castpd_si512(floats))
    }
}

// SAFETY: as for `Vector`.
unsafe impl<const VNNI: bool> WideVector for Avx512<VNNI> {
    #[inline(always)]
    unsafe fn splat_wide(bits: u64) -> Self {
        Self(_mm512_set1_epi64(bits as i64))
    }

    #[inline(always)]
    unsafe fn plus(self, other: Self) -> Self {
        Self(_mm512_add_epi64(self.0, other.0))
    }

    #[inline(always)]
    unsafe fn minus(self, other: Self) -> Self {
        Self(_mm512_sub_epi64(self.0, other.0))
    }

    #[inline(always)]
    unsafe fn and(self, other: Self) -> Self {
        Self(_mm512_and_si512(self.0, other.0))
    }

    #[inline(always)]
    unsafe fn or(self, other: Self) -> Self {
        Self(_mm512_or_si512(self.0, other.0))
    }

    #[inline(always)]
    unsafe fn shift_right<const BITS: i32>(self) -> Self {
        Self(_mm512_srl_epi64(self.0, _mm_cvtsi32_si128(BITS)))
    }

    #[inline(always)]
    unsafe fn choose(self, set: Self, clear: Self) -> Self {
        Self(_mm512_mask_blend_epi64(_mm512_movepi64_mask(self.0), clear.0, set.0))
    }

    #[inline(always)]
    unsafe fn float_plus(self, other: Self) -> Self {
        Self::of(_mm512_add_pd(self.floats(), other.floats()))
    }

    #[inline(always)]
    unsafe fn float_minus(self, other: Self) -> Self {
        Self::of(_mm512_sub_pd(self.floats(), other.floats()))
    }

    #[inline(always)]
    unsafe fn fused(self, a: Self, b: Self) -> Self {
        Self::of(_mm512_fmadd_pd(a.floats(), b.floats(), self.floats()))
    }
}

compile!(Short<Avx2>, "avx2");
compile!(Word<Avx2>, "avx2");
compile!(Word<Avx2, true>, "avx2");
compile!(Short<Avx512<false>>, "avx512f,avx512bw,avx512dq,avx512vl");
compile!(Word<Avx512<false>>, "avx512f,avx512bw,avx512dq,avx512vl");
compile!(Word<Avx512<false>, true>, "avx512f,avx512bw,avx512dq,avx512vl");
compile!(Fused<Avx2>, "avx2,fma");
compile!(Thirds<Avx2>, "avx2,fma");
compile!(Fused<Avx512<false>>, "avx512f,avx512bw,avx512dq,avx512vl");
compile!(Thirds<Avx512<false>>, "avx512f,avx512bw,avx512dq,avx512vl");

/// The kernel for any prime on registers `V`, without IFMA.
pub(super) fn kernel<V: 'static>(field: PrimeField) -> Box<dyn Kernel>
where
    Short<V>: Kernel,
    Word<V>: Kernel,
    Word<V, true>: Kernel,
    Fused<V>: Kernel,
    Thirds<V>: Kernel,
{
    match field.p().ilog2() {
        ..16 => Box::new(Short::<V>::new(field)),
        16..28 => Box::new(Word::<V, true>::new(field)),
        28..31 => Box::new(Word::<V>::new(field)),
        31..50 => Box::new(Fused::<V>::new(field)),
        _ => Box::new(Thirds::<V>::new(field)),
    }
}
