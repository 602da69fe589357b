//! The few vector instructions that the generic schemes need, and their portable form.

/// A register of 64-bit lanes.
///
/// # Safety
/// Every method needs the instruction set of the implementing type, and nothing else. The type is
/// plain data, laid out as `[u64; LANES]`.
pub(super) unsafe trait Vector: Copy + 'static {
    const LANES: usize;
    /// The size of the register file.
    const REGISTERS: usize;

    /// `word` in both halves of every lane.
    unsafe fn splat(word: u32) -> Self;
    /// Adds to each lane the product of the low halves of `a` and `b`.
    unsafe fn add_product(self, a: Self, b: Self) -> Self;
    /// Subtracts each half of `modulus` from the halves that are at least as large.
    unsafe fn fold(self, modulus: Self) -> Self;
    /// `word` in the high half of every lane.
    unsafe fn splat_high(word: u32) -> Self;
}

/// A register of 32-bit lanes with 16-bit dot products.
///
/// # Safety
/// As for [`Vector`].
#[cfg(target_arch = "x86_64")]
pub(super) unsafe trait ShortVector: Vector {
    /// The two low bytes of `word`, one in each 16-bit half of every 32-bit lane.
    unsafe fn splat_bytes(word: u32) -> Self;
    /// Adds to each 32-bit lane the dot product of the signed halves of `a` and `b`.
    unsafe fn add_dot(self, a: Self, b: Self) -> Self;
    /// The wrapping sum of 32-bit lanes.
    unsafe fn add_halves(self, other: Self) -> Self;
}

/// A register whose lanes are 64-bit integers or doubles, as the operation has it.
///
/// # Safety
/// As for [`Vector`], with fused multiply-add in the instruction set.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(super) unsafe trait WideVector: Vector {
    unsafe fn splat_wide(bits: u64) -> Self;
    /// The wrapping sum and difference of integers.
    unsafe fn plus(self, other: Self) -> Self;
    unsafe fn minus(self, other: Self) -> Self;
    unsafe fn and(self, other: Self) -> Self;
    unsafe fn or(self, other: Self) -> Self;
    unsafe fn shift_right<const BITS: i32>(self) -> Self;
    /// `set` in the lanes whose top bit is set, and `clear` in the others.
    unsafe fn choose(self, set: Self, clear: Self) -> Self;
    /// The sum and difference of doubles.
    unsafe fn float_plus(self, other: Self) -> Self;
    unsafe fn float_minus(self, other: Self) -> Self;
    /// Adds `a * b` to doubles, with one rounding.
    unsafe fn fused(self, a: Self, b: Self) -> Self;
}

/// Plain integers, which the compiler vectorises where it can.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct Portable([u64; 2]);

// SAFETY: no special instruction is used, and the type is an array of lanes.
unsafe impl Vector for Portable {
    const LANES: usize = 2;
    const REGISTERS: usize = 8;

    #[inline(always)]
    unsafe fn splat(word: u32) -> Self {
        Self([u64::from(word) << 32 | u64::from(word); 2])
    }

    #[inline(always)]
    unsafe fn add_product(self, a: Self, b: Self) -> Self {
        Self([0, 1].map(|i| self.0[i] + u64::from(a.0[i] as u32) * u64::from(b.0[i] as u32)))
    }

    /// The portable form folds whole lanes, which is the same for a `splat_high` modulus.
    #[inline(always)]
    unsafe fn fold(self, modulus: Self) -> Self {
        Self([0, 1].map(|i| self.0[i].min(self.0[i].wrapping_sub(modulus.0[i]))))
    }

    #[inline(always)]
    unsafe fn splat_high(word: u32) -> Self {
        Self([u64::from(word) << 32; 2])
    }
}
