//! The few vector instructions that the generic schemes need, and their portable form.

/// A register of 64-bit lanes.
///
/// # Safety
/// Every method needs the instruction set of the implementing type, and nothing else. The type is
/// plain data, laid out as `[u64; LANES]`.
pub(super) unsafe trait Vector: Copy + 'static {
    const LANES: usize;
    /// How many columns of four registers each fit in the register file.
    const COLUMNS: usize;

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

/// Plain integers, which the compiler vectorises where it can.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct Portable([u64; 2]);

// SAFETY: no special instruction is used, and the type is an array of lanes.
unsafe impl Vector for Portable {
    const LANES: usize = 2;
    const COLUMNS: usize = 1;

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
