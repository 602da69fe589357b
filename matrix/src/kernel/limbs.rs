//! Exact integer matrix products on 52-bit limbs, for Chinese remaindering and changes of base.

use super::Isa;
#[cfg(target_arch = "x86_64")]
use super::Level;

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
        limbs.resize(sums.len(), [0; LIMB_LANES]);
        for (limb, sum) in limbs.iter_mut().zip(sums) {
            for lane in 0..LIMB_LANES {
                let total = sum.low[lane] + carry[lane];
                carry[lane] = sum.high[lane] + (total >> LIMB_BITS);
                limb[lane] = total & ((1 << LIMB_BITS) - 1);
            }
        }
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
        if sums.is_empty() {
            return;
        }
        assert!(inputs.is_empty() || (inputs.len() - 1) * stride + sums.len() <= table.len());
        match self.0 {
            // SAFETY: an `Isa` exists only for instructions that the CPU has; the table's size is checked.
            #[cfg(target_arch = "x86_64")]
            Level::Ifma => unsafe { x86::product(inputs, table, stride, sums) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { halves::on_avx512(inputs, table, stride, sums) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => unsafe { halves::on_avx2(inputs, table, stride, sums) },
            _ => scalar_product(inputs, table, stride, sums),
        }
    }
}

fn scalar_product(inputs: &[[u64; LIMB_LANES]], table: &[u64], stride: usize, sums: &mut [LimbSum]) {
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

/// The product by 32-bit multiplications, on halves of limbs.
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_op_in_unsafe_fn, reason = "each function needs the instruction set of `V`, and nothing else")]
mod halves {
    use super::{LIMB_BITS, LIMB_LANES, LimbSum};
    use crate::kernel::vector::WideVector;
    use crate::kernel::x86::{Avx2, Avx512};

    const HALF: i32 = LIMB_BITS as i32 / 2;
    /// So many products of 32 bits by half a limb fit in a word.
    const RUN: usize = 64;
    /// The registers that hold the lanes, at most.
    const VECTORS: usize = 4;

    /// Adds the products of up to [`RUN`] inputs below 2^32, times 2^26 if they are `UPPER` halves.
    #[inline(always)]
    #[allow(clippy::needless_range_loop, reason = "closures would not inherit the target features")]
    unsafe fn add_run<V: WideVector, const UPPER: bool>(
        inputs: &[[u64; LIMB_LANES]],
        table: &[u64],
        stride: usize,
        sums: &mut [LimbSum],
    ) {
        let (half_mask, limb_mask) = (V::splat_wide((1 << HALF) - 1), V::splat_wide((1 << LIMB_BITS) - 1));
        let (shift, vectors) = (V::splat(1 << HALF), LIMB_LANES / V::LANES);
        for (j, sum) in sums.iter_mut().enumerate() {
            let mut totals = [[V::splat(0); 2]; VECTORS];
            for (k, input) in inputs.iter().enumerate() {
                let entry = V::splat_wide(*table.get_unchecked(k * stride + j));
                let (lower, upper) = (entry.and(half_mask), entry.shift_right::<HALF>());
                for v in 0..vectors {
                    let x = input.as_ptr().cast::<V>().add(v).read_unaligned();
                    totals[v] = [totals[v][0].add_product(x, lower), totals[v][1].add_product(x, upper)];
                }
            }
            for v in 0..vectors {
                let low = &mut *sum.low.as_mut_ptr().cast::<V>().add(v);
                let high = &mut *sum.high.as_mut_ptr().cast::<V>().add(v);
                let (middle, other) = (totals[v][usize::from(!UPPER)], totals[v][usize::from(UPPER)]);
                *low = low.add_product(middle.and(half_mask), shift);
                *high = high.plus(middle.shift_right::<HALF>());
                if UPPER {
                    *high = high.plus(other);
                } else {
                    *low = low.plus(other.and(limb_mask));
                    *high = high.plus(other.shift_right::<{ 2 * HALF }>());
                }
            }
        }
    }

    /// `table` must have an entry for every input and sum.
    #[inline(always)]
    unsafe fn product<V: WideVector>(
        inputs: &[[u64; LIMB_LANES]],
        table: &[u64],
        stride: usize,
        sums: &mut [LimbSum],
    ) {
        sums.fill(LimbSum::default());
        let mut halves = Vec::new();
        for (run, inputs) in inputs.chunks(RUN).enumerate() {
            let table = &table[run * RUN * stride..];
            if inputs.as_flattened().iter().fold(0, |any, x| any | x) >> 32 == 0 {
                add_run::<V, false>(inputs, table, stride, sums);
                continue;
            }
            halves.resize(inputs.len(), [0; LIMB_LANES]);
            for (half, x) in halves.as_flattened_mut().iter_mut().zip(inputs.as_flattened()) {
                *half = x & ((1 << HALF) - 1);
            }
            add_run::<V, false>(&halves, table, stride, sums);
            for (half, x) in halves.as_flattened_mut().iter_mut().zip(inputs.as_flattened()) {
                *half = x >> HALF;
            }
            add_run::<V, true>(&halves, table, stride, sums);
        }
    }

    #[target_feature(enable = "avx2")]
    pub unsafe fn on_avx2(inputs: &[[u64; LIMB_LANES]], table: &[u64], stride: usize, sums: &mut [LimbSum]) {
        product::<Avx2>(inputs, table, stride, sums);
    }

    #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl")]
    pub unsafe fn on_avx512(
        inputs: &[[u64; LIMB_LANES]],
        table: &[u64],
        stride: usize,
        sums: &mut [LimbSum],
    ) {
        product::<Avx512<false>>(inputs, table, stride, sums);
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
