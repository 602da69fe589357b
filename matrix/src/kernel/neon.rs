//! The vector instructions on 64-bit ARM.
#![allow(unsafe_op_in_unsafe_fn, reason = "each body is one intrinsic under the trait's contract")]

use std::arch::aarch64::*;

use super::generic::Word;
use super::scheme::{Kernel, compile};
use super::vector::{Vector, WideVector};
use super::wide::{Fused, Thirds};
use crate::PrimeField;

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct Neon(uint64x2_t);

// SAFETY: only NEON intrinsics on registers are used, and a register is two 64-bit lanes.
unsafe impl Vector for Neon {
    const LANES: usize = 2;
    const REGISTERS: usize = 32;

    #[inline(always)]
    unsafe fn splat(word: u32) -> Self {
        Self(vreinterpretq_u64_u32(vdupq_n_u32(word)))
    }

    #[inline(always)]
    unsafe fn add_product(self, a: Self, b: Self) -> Self {
        Self(vmlal_u32(self.0, vmovn_u64(a.0), vmovn_u64(b.0)))
    }

    #[inline(always)]
    unsafe fn fold(self, modulus: Self) -> Self {
        let (x, modulus) = (vreinterpretq_u32_u64(self.0), vreinterpretq_u32_u64(modulus.0));
        Self(vreinterpretq_u64_u32(vminq_u32(x, vsubq_u32(x, modulus))))
    }

    #[inline(always)]
    unsafe fn splat_high(word: u32) -> Self {
        Self(vdupq_n_u64(u64::from(word) << 32))
    }
}

impl Neon {
    #[inline(always)]
    unsafe fn floats(self) -> float64x2_t {
        vreinterpretq_f64_u64(self.0)
    }

    #[inline(always)]
    unsafe fn of(floats: float64x2_t) -> Self {
        Self(vreinterpretq_u64_f64(floats))
    }
}

// SAFETY: as above; every NEON has the fused multiply-add.
unsafe impl WideVector for Neon {
    #[inline(always)]
    unsafe fn splat_wide(bits: u64) -> Self {
        Self(vdupq_n_u64(bits))
    }

    #[inline(always)]
    unsafe fn plus(self, other: Self) -> Self {
        Self(vaddq_u64(self.0, other.0))
    }

    #[inline(always)]
    unsafe fn minus(self, other: Self) -> Self {
        Self(vsubq_u64(self.0, other.0))
    }

    #[inline(always)]
    unsafe fn and(self, other: Self) -> Self {
        Self(vandq_u64(self.0, other.0))
    }

    #[inline(always)]
    unsafe fn or(self, other: Self) -> Self {
        Self(vorrq_u64(self.0, other.0))
    }

    #[inline(always)]
    unsafe fn shift_right<const BITS: i32>(self) -> Self {
        Self(vshrq_n_u64::<BITS>(self.0))
    }

    #[inline(always)]
    unsafe fn choose(self, set: Self, clear: Self) -> Self {
        Self(vbslq_u64(vcltzq_s64(vreinterpretq_s64_u64(self.0)), set.0, clear.0))
    }

    #[inline(always)]
    unsafe fn float_plus(self, other: Self) -> Self {
        Self::of(vaddq_f64(self.floats(), other.floats()))
    }

    #[inline(always)]
    unsafe fn float_minus(self, other: Self) -> Self {
        Self::of(vsubq_f64(self.floats(), other.floats()))
    }

    #[inline(always)]
    unsafe fn fused(self, a: Self, b: Self) -> Self {
        Self::of(vfmaq_f64(self.floats(), a.floats(), b.floats()))
    }
}

compile!(Word<Neon>, "neon");
compile!(Fused<Neon>, "neon");
compile!(Thirds<Neon>, "neon");

/// The kernel for any prime.
pub(super) fn kernel(field: PrimeField) -> Box<dyn Kernel> {
    match field.p().ilog2() {
        ..31 => Box::new(Word::<Neon>::new(field)),
        31..50 => Box::new(Fused::<Neon>::new(field)),
        _ => Box::new(Thirds::<Neon>::new(field)),
    }
}
