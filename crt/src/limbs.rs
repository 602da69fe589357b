//! Conversion between 64-bit words and the 52-bit limbs of the exact product kernel.

use dashu_base::BitTest;
use dashu_int::UBig;
use escalier_matrix::{LIMB_BITS, LIMB_LANES};

const BITS: usize = LIMB_BITS as usize;
pub(crate) const MASK: u64 = (1 << LIMB_BITS) - 1;

/// The limbs that hold `bits` bits.
pub(crate) fn count(bits: usize) -> usize {
    bits.div_ceil(BITS)
}

/// Digit `index` of a number given by its words, where a digit has from 1 to 64 bits.
#[inline]
pub fn digit(words: &[u64], index: usize, bits: usize) -> u64 {
    let word = |at: usize| u128::from(words.get(at).copied().unwrap_or(0));
    let at = index * bits / 64;
    ((word(at + 1) << 64 | word(at)) >> (index * bits % 64)) as u64 & (u64::MAX >> (64 - bits))
}

/// Limb `index` of a number given by its words.
#[inline]
pub(crate) fn limb(words: &[u64], index: usize) -> u64 {
    digit(words, index, BITS)
}

/// The number with the given limbs, lowest first. `words` is scratch space.
#[inline]
pub(crate) fn number(limbs: impl Iterator<Item = u64>, words: &mut Vec<u64>) -> UBig {
    words.clear();
    let (mut pending, mut bits) = (0u128, 0);
    for limb in limbs {
        pending |= u128::from(limb) << bits;
        bits += BITS;
        if bits >= 64 {
            words.push(pending as u64);
            (pending, bits) = (pending >> 64, bits - 64);
        }
    }
    words.push(pending as u64);
    while words.pop_if(|word| *word == 0).is_some() {}
    UBig::from_words(words)
}

/// All ones if the two's complement number in `lane` is negative.
pub(crate) fn sign_mask(limbs: &[[u64; LIMB_LANES]], lane: usize) -> u64 {
    (limbs[limbs.len() - 1][lane] >> (LIMB_BITS - 1)) * MASK
}

/// For each lane, a `b` such that the size of its two's complement number is at most `2^b`.
pub(crate) fn sizes(limbs: &[[u64; LIMB_LANES]]) -> [usize; LIMB_LANES] {
    let masks: [u64; LIMB_LANES] = std::array::from_fn(|lane| sign_mask(limbs, lane));
    let is_used =
        |limb: &[u64; LIMB_LANES]| limb.iter().zip(masks).fold(0, |any, (x, mask)| any | (x ^ mask)) != 0;
    let used = &limbs[..limbs.iter().rposition(is_used).map_or(0, |top| top + 1)];
    let mut sizes = [0; LIMB_LANES];
    for (lane, size) in sizes.iter_mut().enumerate() {
        if let Some(top) = used.iter().rposition(|limb| limb[lane] != masks[lane]) {
            *size = top * BITS + (used[top][lane] ^ masks[lane]).bit_len();
        }
    }
    sizes
}

/// The inverse of an odd number modulo 2^64. Each of Newton's steps doubles the three bits that are right at first.
pub(crate) fn inverse(odd: u64) -> u64 {
    (0..5).fold(odd, |x, _| x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x))))
}
