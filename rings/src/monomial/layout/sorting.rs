//! Sorting monomials: by keys that stand alone, or packed ones in bulk.

use std::ops::{BitOr, BitXor, Shl};

use escalier_base::{Error, Result};
use escalier_matrix::{Stopped, Workers};
use smallvec::SmallVec;

use super::Layout;
use crate::Order;
use crate::monomial::Power;

/// The monomials that a thread takes at once.
const PART: usize = 4096;
/// Fewer monomials are sorted without a look at the bits that they use.
const LEAST_SQUEEZED: usize = 200;

/// The low bits of one field.
struct Span {
    word: usize,
    shift: u32,
    bits: u32,
    mask: u64,
}

/// An integer that can hold the spans of a monomial.
trait Squeezed:
    Copy
    + Ord
    + Send
    + Sync
    + From<u64>
    + Into<u128>
    + Shl<u32, Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
{
}

impl Squeezed for u64 {}
impl Squeezed for u128 {}

/// Compares as its monomial does. It lists the fields that are not zero, each as its distance from
/// the last field and its value, negated where less is more, and ends with a zero.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key(SmallVec<[i128; 6]>);

/// Makes the keys of a ring.
pub struct Keys(Layout);

impl Keys {
    /// The keys of a ring.
    pub fn new(variables: usize, order: &Order) -> Result<Self> {
        Layout::fitting(variables, order, std::iter::empty()).map(Self)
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
        let count = packed.len() / self.words;
        let index_bits = usize::BITS - count.leading_zeros();
        let spans = if self.is_listed || count < LEAST_SQUEEZED { Vec::new() } else { self.spans(packed) };
        let bits = spans.iter().map(|span| span.bits).sum::<u32>() + index_bits;
        if spans.is_empty() || bits > 128 {
            return self.sort_by_heads(packed, workers);
        } else if bits <= 64 {
            return self.sort_squeezed::<u64>(packed, &spans, index_bits, workers);
        }
        self.sort_squeezed::<u128>(packed, &spans, index_bits, workers)
    }

    /// The bits of each field that some of the monomials use, for the fields that have any.
    fn spans(&self, packed: &[u64]) -> Vec<Span> {
        let mut used = vec![0; self.words];
        for monomial in packed.chunks_exact(self.words) {
            used.iter_mut().zip(monomial).for_each(|(used, word)| *used |= word);
        }
        let mut spans = Vec::new();
        self.each_field(&used, |field, value| {
            let ((word, shift), bits) = (self.position(field), value.ilog2() + 1);
            spans.push(Span { word, shift, bits, mask: u64::MAX >> (64 - bits) });
            true
        });
        spans
    }

    /// Sorts numbers that hold the spans of a monomial side by side, and then its index.
    fn sort_squeezed<K: Squeezed>(
        &self,
        packed: &[u64],
        spans: &[Span],
        index_bits: u32,
        workers: Workers,
    ) -> Result<Vec<u32>, Stopped> {
        let squeeze = |monomial: &[u64]| {
            spans.iter().fold(K::from(0), |key, span| {
                key << span.bits | K::from(monomial[span.word] >> span.shift & span.mask)
            })
        };
        let flip = squeeze(&self.flip);
        let mut keys = workers.filled(packed.len() / self.words, K::from(0))?;
        let parts = keys.chunks_mut(PART).zip(packed.chunks(PART * self.words)).enumerate();
        workers.for_work(5 * packed.len()).each(parts, |(number, (keys, packed))| {
            for ((key, monomial), index) in
                keys.iter_mut().zip(packed.chunks_exact(self.words)).zip((number * PART) as u64..)
            {
                *key = (squeeze(monomial) ^ flip) << index_bits | K::from(index);
            }
        })?;
        workers.sort(&mut keys, &|&key| key)?;
        Ok(keys.into_iter().map(|key| (key.into() & ((1 << index_bits) - 1)) as u32).collect())
    }

    /// Sorts by heads, and then the monomials whose heads are equal.
    fn sort_by_heads(&self, packed: &[u64], workers: Workers) -> Result<Vec<u32>, Stopped> {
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

#[cfg(test)]
mod tests {
    use escalier_matrix::Random;

    use crate::monomial::{Monomial, power};
    use crate::{Field, Order, Ring};

    #[test]
    fn sorting_in_bulk_agrees_with_keys() {
        let mut random = Random::new(3);
        for (variables, top) in [(3, 9), (4, 1000), (20, 4), (40, 2), (40, 100), (3, 1 << 31), (200, 2)] {
            for order in [Order::Grevlex, Order::Lex, Order::Elimination(2)] {
                let ring = Ring::new(variables, Field::plain(None), order).unwrap();
                let mut draw = || (0..variables).flat_map(|v| power(v, random.below(top) as u32)).collect();
                let list: Vec<Monomial> = (0..500).map(|_| draw()).collect();
                let order = ring.decreasing(list.iter().map(|m| &m[..])).unwrap();
                let keys = ring.keys().unwrap();
                assert!(order.iter().rev().map(|&index| keys.of(&list[index as usize]).unwrap()).is_sorted());
                assert_eq!(order.iter().collect::<std::collections::BTreeSet<_>>().len(), list.len());
            }
        }
    }
}
