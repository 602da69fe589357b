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

/// Limb `index` of a number given by its words.
#[inline]
pub(crate) fn limb(words: &[u64], index: usize) -> u64 {
    let word = |at: usize| u128::from(words.get(at).copied().unwrap_or(0));
    let at = index * BITS / 64;
    ((word(at + 1) << 64 | word(at)) >> (index * BITS % 64)) as u64 & MASK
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

/// A `b` such that the size of the two's complement number in `lane` is at most `2^b`.
pub(crate) fn size(limbs: &[[u64; LIMB_LANES]], lane: usize) -> usize {
    let mask = sign_mask(limbs, lane);
    let top = limbs.iter().rposition(|limb| limb[lane] != mask);
    top.map_or(0, |top| top * BITS + (limbs[top][lane] ^ mask).bit_len())
}
