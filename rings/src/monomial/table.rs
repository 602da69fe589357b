//! A hash table that numbers packed monomials, and that threads can fill together.
//!
//! Slots hold indices into one array of words. An insertion marks its slot as busy, writes the
//! words and then publishes the index, so no lock is needed. Growth needs exclusive access: users
//! ask for room first.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU32, AtomicU64};

use escalier_matrix::{Stopped, Workers};

use super::Layout;

/// What a slot holds: nothing, a claim, or `FIRST` plus an index.
const EMPTY: u32 = 0;
const BUSY: u32 = 1;
const FIRST: u32 = 2;
/// The monomials or slots that a thread takes at once when the table grows, and the nanoseconds for a monomial.
const PART: usize = 8192;
const MOVING: usize = 30;
/// Slots for each monomial that the table has room for.
const SPARSENESS: usize = 4;

/// Keeps the counter that insertions write away from what lookups read.
#[repr(align(128))]
struct Counter(AtomicU32);

/// Packed monomials, numbered as they come.
pub struct Table {
    width: usize,
    slots: Vec<AtomicU32>,
    shift: u32,
    words: Vec<AtomicU64>,
    len: Counter,
}

#[inline(always)]
fn hash(key: impl Iterator<Item = u64>) -> u64 {
    const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;
    let fold = |x: u64| {
        let product = u128::from(x) * u128::from(MULTIPLIER);
        product as u64 ^ (product >> 64) as u64
    };
    key.fold(0, |hash, word| fold(hash ^ word)).wrapping_mul(MULTIPLIER)
}

#[inline(always)]
fn differ(words: &[AtomicU64], key: &[u64]) -> bool {
    words.iter().zip(key).fold(0, |difference, (word, key)| difference | (word.load(Relaxed) ^ key)) != 0
}

impl Table {
    /// The most products in one call.
    pub const BATCH: usize = 256;

    /// An empty table for monomials of so many words.
    pub fn new(width: usize) -> Self {
        Self { width, slots: Vec::new(), shift: 0, words: Vec::new(), len: Counter(AtomicU32::new(0)) }
    }

    /// The number of monomials.
    #[expect(
        clippy::len_without_is_empty,
        reason = "the length is the next number, and no caller asks for less"
    )]
    #[inline]
    pub fn len(&self) -> usize {
        self.len.0.load(Relaxed) as usize
    }

    /// How many more monomials fit.
    #[inline]
    pub fn room(&self) -> usize {
        self.slots.len() / SPARSENESS - self.len()
    }

    /// A table of distinct monomials, numbered as they come, with room for `more`.
    pub fn of_distinct(
        width: usize,
        words: Vec<u64>,
        more: usize,
        workers: Workers,
    ) -> Result<Self, Stopped> {
        let len = Counter(AtomicU32::new((words.len() / width) as u32));
        let mut table =
            Self { len, words: words.into_iter().map(AtomicU64::new).collect(), ..Self::new(width) };
        table.grow(more, workers).map(|()| table)
    }

    /// Makes room for `more` monomials.
    #[inline]
    pub fn reserve(&mut self, more: usize, workers: Workers) -> Result<(), Stopped> {
        if self.room() >= more { Ok(()) } else { self.grow(more, workers) }
    }

    fn grow(&mut self, more: usize, workers: Workers) -> Result<(), Stopped> {
        let (len, capacity) = (self.len(), (self.len() + more).next_power_of_two());
        let workers = workers.for_work(MOVING * capacity / 2);
        // Zeroed memory is fetched only when it is written.
        self.slots = Vec::new();
        self.slots = vec![EMPTY; capacity * SPARSENESS].into_iter().map(AtomicU32::new).collect();
        let words = vec![0; capacity * self.width].into_iter().map(AtomicU64::new).collect();
        let old = std::mem::replace(&mut self.words, words);
        self.shift = 64 - self.slots.len().ilog2();
        // A page that is read before it is written would be fetched twice.
        workers.each(self.slots.chunks(PART), |slots| {
            slots.iter().step_by(1024).for_each(|slot| slot.store(EMPTY, Relaxed))
        })?;
        let place = |slot: &AtomicU32, index: u32| match workers.threads {
            1 if slot.load(Relaxed) != EMPTY => false,
            1 => {
                slot.store(FIRST + index, Relaxed);
                true
            }
            _ => slot.compare_exchange(EMPTY, FIRST + index, Relaxed, Relaxed).is_ok(),
        };
        workers.each((0..len).step_by(PART), |first| {
            let part = first * self.width..len.min(first + PART) * self.width;
            for (word, old) in self.words[part.clone()].iter().zip(&old[part]) {
                word.store(old.load(Relaxed), Relaxed);
            }
            for index in first as u32..len.min(first + PART) as u32 {
                let mut slot = (hash(self.get(index)) >> self.shift) as usize;
                while !place(&self.slots[slot], index) {
                    slot = (slot + 1) & (self.slots.len() - 1);
                }
            }
        })
    }

    /// The words of a monomial.
    #[inline]
    pub fn get(&self, index: u32) -> impl Iterator<Item = u64> + '_ {
        self.words[index as usize * self.width..][..self.width].iter().map(|word| word.load(Relaxed))
    }

    /// The words of all monomials.
    pub fn into_words(self) -> Vec<u64> {
        let len = self.len() * self.width;
        self.words.into_iter().take(len).map(AtomicU64::into_inner).collect()
    }

    /// The index of `key`, which is added if it is new. There must be room.
    #[inline(always)]
    pub fn insert(&self, key: &[u64]) -> u32 {
        let mut slot = (hash(key.iter().copied()) >> self.shift) as usize;
        loop {
            if let Some(index) = self.slots[slot].load(Acquire).checked_sub(FIRST) {
                let words = &self.words[index as usize * key.len()..][..key.len()];
                if !differ(words, key) {
                    return index;
                }
                slot = (slot + 1) & (self.slots.len() - 1);
            } else if self.slots[slot].compare_exchange(EMPTY, BUSY, Relaxed, Relaxed).is_ok() {
                let index = self.len.0.fetch_add(1, Relaxed);
                let words = &self.words[index as usize * key.len()..][..key.len()];
                words.iter().zip(key).for_each(|(word, &key)| word.store(key, Relaxed));
                self.slots[slot].store(FIRST + index, Release);
                return index;
            }
        }
    }

    /// Like [`Table::insert`], making room as needed.
    pub fn add(&mut self, key: &[u64]) -> u32 {
        // Nothing stops these workers.
        let _ = self.reserve(1, Workers::unlimited(1));
        self.insert(key)
    }

    /// Inserts `multiplier` times each of `monomials`, and writes their indices.
    pub fn insert_products(
        &self,
        layout: &Layout,
        multiplier: &[u64],
        monomials: &[u64],
        indices: &mut [u32],
    ) {
        match self.width {
            width if !layout.is_additive() => {
                let mut key = smallvec::SmallVec::<[u64; 16]>::from_elem(0, width);
                for (monomial, index) in monomials.chunks_exact(width).zip(indices) {
                    layout.multiply(multiplier, monomial, &mut key);
                    *index = self.insert(&key);
                }
            }
            1 => self.products([0; 1], multiplier, monomials, indices),
            2 => self.products([0; 2], multiplier, monomials, indices),
            3 => self.products([0; 3], multiplier, monomials, indices),
            4 => self.products([0; 4], multiplier, monomials, indices),
            5 => self.products([0; 5], multiplier, monomials, indices),
            6 => self.products([0; 6], multiplier, monomials, indices),
            7 => self.products([0; 7], multiplier, monomials, indices),
            8 => self.products([0; 8], multiplier, monomials, indices),
            width => self.products(
                smallvec::SmallVec::<[u64; 16]>::from_elem(0, width),
                multiplier,
                monomials,
                indices,
            ),
        }
    }

    /// With an array for `buffer`, the loops over words unroll.
    #[inline(never)]
    fn products(
        &self,
        mut buffer: impl AsMut<[u64]>,
        multiplier: &[u64],
        monomials: &[u64],
        indices: &mut [u32],
    ) {
        let key = buffer.as_mut();
        let multiplier = &multiplier[..key.len()];
        let (width, slots, words) = (key.len(), &self.slots[..], &self.words[..]);
        let multiply = |key: &mut [u64], place: usize| {
            let monomial = &monomials[place * width..][..width];
            key.iter_mut().zip(multiplier.iter().zip(monomial)).for_each(|(word, (a, b))| *word = a + b);
        };
        // The first probes take no branch, so that their cache misses overlap.
        for (place, index) in indices.iter_mut().enumerate() {
            multiply(key, place);
            *index = slots[(hash(key.iter().copied()) >> self.shift) as usize].load(Acquire);
        }
        let (mut misses, mut count) = ([0u8; Self::BATCH], 0);
        for (place, index) in indices.iter_mut().enumerate() {
            multiply(key, place);
            let is_vacant = *index < FIRST;
            *index = index.saturating_sub(FIRST);
            let stored = &words[*index as usize * width..][..width];
            misses[count % Self::BATCH] = place as u8;
            count += usize::from(is_vacant | differ(stored, key));
        }
        for &place in &misses[..count] {
            multiply(key, place.into());
            indices[usize::from(place)] = self.insert(key);
        }
    }
}
