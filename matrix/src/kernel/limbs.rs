//! Exact integer matrix products on 52-bit limbs, for Chinese remaindering and changes of base.

use super::Isa;

/// Every operand is below 2 to this power.
pub const LIMB_BITS: u32 = 52;
/// How many independent sums one product computes.
pub const LIMB_LANES: usize = 16;

/// One sum for each lane, as `low + high * 2^52`.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub struct LimbSum {
    low: [u64; LIMB_LANES],
    high: [u64; LIMB_LANES],
}

impl LimbSum {
    /// The sum in `lane`.
    #[inline]
    pub fn get(&self, lane: usize) -> u128 {
        (u128::from(self.high[lane]) << LIMB_BITS) + u128::from(self.low[lane])
    }

    /// Propagates carries through consecutive sums, lowest first, and leaves their limbs.
    /// What is carried out of the last one is dropped.
    pub fn carry(sums: &[LimbSum], limbs: &mut Vec<[u64; LIMB_LANES]>) {
        let mut carry = [0; LIMB_LANES];
        limbs.clear();
        limbs.extend(sums.iter().map(|sum| {
            std::array::from_fn(|lane| {
                let total = sum.low[lane] + carry[lane];
                carry[lane] = sum.high[lane] + (total >> LIMB_BITS);
                total & ((1 << LIMB_BITS) - 1)
            })
        }));
    }
}

impl Isa {
    /// The most inputs of [`Isa::limb_product`]; twice as many would overflow a carry.
    pub const LIMB_TERMS: usize = 2047;

    /// Sets `sums[j]` to the sum over `k` of `inputs[k] * table[k * stride + j]`, lane by lane.
    pub fn limb_product(
        self,
        inputs: &[[u64; LIMB_LANES]],
        table: &[u64],
        stride: usize,
        sums: &mut [LimbSum],
    ) {
        assert!(inputs.len() <= Self::LIMB_TERMS);
        assert!(inputs.is_empty() || (inputs.len() - 1) * stride + sums.len() <= table.len());
        #[cfg(target_arch = "x86_64")]
        if self.0 == super::Level::Ifma {
            // SAFETY: an `Isa` exists only for instructions that the CPU has; the table's size is checked.
            return unsafe { x86::product(inputs, table, stride, sums) };
        }
        for (j, sum) in sums.iter_mut().enumerate() {
            for first in (0..LIMB_LANES).step_by(4) {
                let mut totals = [0u128; 4];
                for (k, input) in inputs.iter().enumerate() {
                    let entry = u128::from(table[k * stride + j]);
                    totals
                        .iter_mut()
                        .zip(&input[first..])
                        .for_each(|(total, &x)| *total += entry * u128::from(x));
                }
                for (lane, total) in (first..).zip(totals) {
                    (sum.low[lane], sum.high[lane]) =
                        (total as u64 & ((1 << LIMB_BITS) - 1), (total >> LIMB_BITS) as u64);
                }
            }
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::{LIMB_LANES, LimbSum};

    /// # Safety
    /// `table` has an entry for every input and each of the `C` sums.
    #[target_feature(enable = "avx512f,avx512ifma")]
    unsafe fn tile<const C: usize>(
        inputs: &[[u64; LIMB_LANES]],
        table: *const u64,
        stride: usize,
        sums: &mut [LimbSum],
    ) {
        let mut totals = [[_mm512_setzero_si512(); 4]; C];
        for (k, input) in inputs.iter().enumerate() {
            for (j, total) in totals.iter_mut().enumerate() {
                for half in 0..2 {
                    // SAFETY: an input is two registers, and the caller vouches for the table.
                    let (x, entry) = unsafe {
                        (_mm512_loadu_si512(input.as_ptr().add(8 * half).cast()), *table.add(k * stride + j))
                    };
                    total[half] = _mm512_madd52lo_epu64(total[half], x, _mm512_set1_epi64(entry as i64));
                    total[2 + half] =
                        _mm512_madd52hi_epu64(total[2 + half], x, _mm512_set1_epi64(entry as i64));
                }
            }
        }
        for (sum, total) in sums.iter_mut().zip(totals) {
            // SAFETY: a `LimbSum` is four registers of plain data, low halves first.
            *sum = unsafe { std::mem::transmute::<[__m512i; 4], LimbSum>(total) };
        }
    }

    /// # Safety
    /// `table` has an entry for every input and sum.
    #[target_feature(enable = "avx512f,avx512ifma")]
    pub unsafe fn product(inputs: &[[u64; LIMB_LANES]], table: &[u64], stride: usize, sums: &mut [LimbSum]) {
        let mut at = 0;
        while at < sums.len() {
            let (entries, rest) = (table.as_ptr().wrapping_add(at), &mut sums[at..]);
            let width = if rest.len() >= 4 { 4 } else { 1 };
            // SAFETY: the tile covers `width` of the remaining sums.
            unsafe {
                if width == 4 {
                    tile::<4>(inputs, entries, stride, rest)
                } else {
                    tile::<1>(inputs, entries, stride, rest)
                }
            }
            at += width;
        }
    }
}
