//! Integers of any size.

use escalier::{BigInt, BigUint, Result};

use crate::boundary::array;

/// An integer of any size, laid out like the limbs of GMP.
#[repr(C)]
pub struct EscalierInteger {
    /// The number of words, negated for a negative integer.
    size: isize,
    /// The words, lowest first.
    words: *const u64,
}

impl EscalierInteger {
    pub(crate) unsafe fn value(&self) -> Result<BigInt> {
        // SAFETY: the caller vouches for the words.
        let words = unsafe { array(self.words, self.size.unsigned_abs(), "words") }?;
        let halves = words.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]);
        Ok(BigInt::from(BigUint::new(halves.collect())) * self.size.signum())
    }

    /// Points to words that go into `storage`.
    pub(crate) fn new(value: &BigInt, storage: &mut Vec<Vec<u64>>) -> Self {
        let words = value.magnitude().to_u64_digits();
        let integer = Self {
            size: words.len() as isize * if *value < BigInt::ZERO { -1 } else { 1 },
            words: words.as_ptr(),
        };
        storage.push(words);
        integer
    }
}
