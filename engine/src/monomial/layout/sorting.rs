//! Sorting monomials: by keys that stand alone, or packed ones in bulk.

use escalier_matrix::{Stopped, Workers};
use smallvec::SmallVec;

use super::Layout;
use crate::monomial::Power;
use crate::{Error, Result, Space};

/// Compares as its monomial does. It lists the fields that are not zero, each as its distance from
/// the last field and its value, negated where less is more, and ends with a zero.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key(SmallVec<[i128; 6]>);

/// Makes the keys of a ring.
pub struct Keys(Layout);

impl Keys {
    /// The keys of a ring.
    pub fn new(space: &Space) -> Result<Self> {
        Layout::fitting(space, std::iter::empty()).map(Self)
    }

    /// The key of a monomial.
    pub fn of(&self, monomial: &[Power]) -> Result<Key> {
        let reversed = &self.0.reversed;
        let mut key = SmallVec::<[i128; 6]>::new();
        for (field, value) in self.0.fields_of(monomial) {
            let value = i64::try_from(value).map_err(|_| Error::exponent_overflow())?;
            let entry = ((reversed.len() - field) as i128) << 64 | i128::from(value);
            key.push(if reversed[field] { -entry } else { entry });
        }
        key.sort_unstable_by_key(|entry| -entry.abs());
        key.push(0);
        Ok(Key(key))
    }
}

impl Layout {
    /// The start of a key that compares as the monomial does. With many narrow fields, most of which
    /// are zero, it is the first eight others as in a [`Key`], and otherwise the first two words.
    #[inline]
    fn head(&self, packed: &[u64]) -> u128 {
        if self.words <= 2 || self.bits > 8 || self.reversed.len() > 255 {
            let word = |index: usize| packed.get(index).map_or(0, |word| u128::from(word ^ self.flip[index]));
            return word(0) << 64 | word(1);
        }
        // Each entry is added to the middle of its 16 bits, which stands for the end of the key.
        let mut head = u128::MAX / 0xFFFF * 0x8000;
        let mut shift = 128;
        self.each_field(packed, |field, value| {
            shift -= 16;
            let entry = u128::from(((self.reversed.len() - field) << 7) as u64 | value) << shift;
            head = if self.reversed[field] { head - entry } else { head + entry };
            shift > 0
        });
        head
    }

    /// The indices of the packed monomials, from the least monomial to the greatest.
    pub fn sort(&self, packed: &[u64], workers: Workers) -> Result<Vec<u32>, Stopped> {
        /// The monomials that a thread takes at once.
        const PART: usize = 4096;
        /// A monomial by its head, in two words so that it takes 24 bytes.
        #[derive(Clone, Copy)]
        struct Keyed {
            high: u64,
            low: u64,
            index: u32,
        }

        let at = |index: u32| &packed[index as usize * self.words..][..self.words];
        let count = packed.len() / self.words;
        let mut keyed = workers.filled(count, Keyed { high: 0, low: 0, index: 0 })?;
        workers.for_work(5 * packed.len()).each(keyed.chunks_mut(PART).enumerate(), |(number, part)| {
            for (entry, index) in part.iter_mut().zip((number * PART) as u32..) {
                let head = self.head(at(index));
                *entry = Keyed { high: (head >> 64) as u64, low: head as u64, index };
            }
        })?;
        let head = |entry: &Keyed| u128::from(entry.high) << 64 | u128::from(entry.low);
        workers.sort(&mut keyed, &head)?;
        if self.words > 2 {
            for tied in keyed.chunk_by_mut(|a, b| head(a) == head(b)).filter(|tied| tied.len() > 1) {
                tied.sort_unstable_by(|a, b| self.compare(at(a.index), at(b.index)));
            }
        }
        Ok(keyed.iter().map(|entry| entry.index).collect())
    }
}
