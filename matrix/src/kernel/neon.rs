//! The vector instructions on 64-bit ARM.
#![allow(unsafe_op_in_unsafe_fn, reason = "each body is one intrinsic under the trait's contract")]

use std::arch::aarch64::*;

use super::generic::Word;
use super::scheme::compile;
use super::vector::Vector;

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct Neon(uint64x2_t);

// SAFETY: only NEON intrinsics on registers are used, and a register is two 64-bit lanes.
unsafe impl Vector for Neon {
    const LANES: usize = 2;
    const COLUMNS: usize = 4;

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

compile!(Word<Neon>, "neon");
