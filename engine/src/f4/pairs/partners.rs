//! The partners of new elements: the earlier ones that they need a pair with.
//!
//! They give the minimal generators of the ideal of `lcm(lead, other) / lead`. These are found on the bits
//! of [`Thresholds`], where a quotient is an and-not.

use std::sync::atomic::{AtomicUsize, Ordering};

use escalier_matrix::{Stopped, Workers};
use escalier_rings::monomial::{BLOCK, Thresholds};

use crate::f4::store::Store;

/// The leads of the old and the new elements as sets of thresholds.
pub(super) struct Codes {
    pub index: Thresholds,
    words: usize,
    bits: Vec<u64>,
    /// For each lead, the first later one that divides it.
    deaths: Vec<usize>,
    /// The leads that have one.
    dying: Vec<usize>,
}

/// The positions of the bits that are set.
fn ones(mut words: impl Iterator<Item = u64>) -> impl Iterator<Item = usize> {
    let (mut bits, mut end) = (0u64, 0);
    std::iter::from_fn(move || {
        while bits == 0 {
            (bits, end) = (words.next()?, end + 64);
        }
        let position = end - 64 + bits.trailing_zeros() as usize;
        bits &= bits - 1;
        Some(position)
    })
}

/// Buffers for one thread.
#[derive(Default)]
pub(super) struct Scratch {
    open: Vec<u64>,
    thresholds: Vec<usize>,
    /// Bit planes of the number of thresholds by which each candidate passes the new lead.
    counts: Vec<[u64; PLANES]>,
    rest: Vec<(u32, usize)>,
}

/// Counts up to this many are sorted by bit operations.
const PLANES: usize = 4;
/// The leads that a thread encodes at once, and the nanoseconds for each.
const LEADS: usize = 256;
const LEAD_COST: usize = 200;

impl Codes {
    pub fn new(store: &Store, elements: &[u32], first_new: usize, workers: Workers) -> Result<Self, Stopped> {
        let index = Thresholds::new(elements.iter().map(|&element| store.leads.get(element)));
        let words = index.thresholds().div_ceil(64).max(1);
        let mut bits = vec![0; words * elements.len()];
        let deaths: Vec<AtomicUsize> = elements.iter().map(|_| AtomicUsize::new(usize::MAX)).collect();
        let parts = bits.chunks_mut(LEADS * words).zip((0..elements.len()).step_by(LEADS));
        workers.for_work(LEAD_COST * elements.len()).each(parts, |(codes, first)| {
            let mut thresholds = Vec::new();
            for (code, place) in codes.chunks_exact_mut(words).zip(first..) {
                thresholds.clear();
                thresholds.extend(index.reached(store.leads.get(elements[place])));
                thresholds.iter().for_each(|&threshold| code[threshold / 64] |= 1 << (threshold % 64));
                if place < first_new {
                    continue;
                }
                let multiples =
                    (0..=place / (64 * BLOCK)).flat_map(|block| index.reaching(block, &thresholds));
                for other in ones(multiples).take_while(|&other| other < place) {
                    deaths[other].fetch_min(place, Ordering::Relaxed);
                }
            }
        })?;
        let deaths: Vec<usize> = deaths.into_iter().map(AtomicUsize::into_inner).collect();
        let dying = (0..elements.len()).filter(|&place| deaths[place] != usize::MAX).collect();
        Ok(Self { index, words, bits, deaths, dying })
    }

    /// The places of the leads that a later one divides.
    pub fn dying(&self) -> &[usize] {
        &self.dying
    }

    #[inline]
    fn code(&self, place: usize) -> &[u64] {
        &self.bits[place * self.words..][..self.words]
    }

    /// The thresholds that `other` reaches and `new` does not.
    #[inline]
    fn excess(&self, other: usize, new: usize) -> impl Iterator<Item = u64> + '_ {
        self.code(other).iter().zip(self.code(new)).map(|(other, new)| other & !new)
    }

    /// Whether two leads share no variable.
    pub fn coprime(&self, other: usize, new: usize) -> bool {
        self.excess(other, new).eq(self.code(other).iter().copied())
    }

    /// The earlier leads whose least common multiples with `new` are minimal, one for each. Those that
    /// are coprime to it hide no other, and are looked at only on request.
    pub fn partners(&self, new: usize, with_coprime: bool, scratch: &mut Scratch) -> Vec<usize> {
        let Scratch { open, thresholds, counts, rest } = scratch;
        let blocks = new.div_ceil(64 * BLOCK);
        open.clear();
        open.extend(
            (0..blocks * BLOCK)
                .map(|word| !u64::MAX.unbounded_shl(new.saturating_sub(64 * word).min(64) as u32)),
        );
        self.dying
            .iter()
            .filter(|&&other| self.deaths[other] < new)
            .for_each(|&other| open[other / 64] &= !(1 << (other % 64)));
        if !with_coprime {
            for (block, words) in open.chunks_exact_mut(BLOCK).enumerate() {
                let sharing = self.index.reaching_any(block, ones(self.code(new).iter().copied()));
                words.iter_mut().zip(sharing).for_each(|(word, sharing)| *word &= sharing);
            }
        }

        // Plane `k` holds the candidates with more than `k` thresholds in excess.
        thresholds.clear();
        thresholds.extend(
            ones(self.code(new).iter().map(|word| !word)).take_while(|&t| t < self.index.thresholds()),
        );
        counts.clear();
        for block in 0..blocks {
            let mut planes = [[0; BLOCK]; PLANES];
            let is_open = open[block * BLOCK..][..BLOCK] != [0; BLOCK];
            for threshold in if is_open { &thresholds[..] } else { &[] } {
                let set = self.index.reaching(block, std::slice::from_ref(threshold));
                for plane in (0..PLANES).rev() {
                    let below = if plane == 0 { [u64::MAX; BLOCK] } else { planes[plane - 1] };
                    (0..BLOCK).for_each(|i| planes[plane][i] |= below[i] & set[i]);
                }
            }
            counts.extend((0..BLOCK).map(|i| planes.map(|plane| plane[i])));
        }

        let mut partners = Vec::new();
        let mut consider = |other: usize, open: &mut [u64]| {
            if open[other / 64] >> (other % 64) & 1 == 0 {
                return;
            }
            thresholds.clear();
            thresholds.extend(ones(self.excess(other, new)));
            for (block, words) in open.chunks_exact_mut(BLOCK).enumerate() {
                let multiples = self.index.reaching(block, thresholds);
                words.iter_mut().zip(multiples).for_each(|(word, multiples)| *word &= !multiples);
            }
            partners.push(other);
        };
        for plane in 0..PLANES {
            for (word, planes) in counts.iter().enumerate() {
                ones([open[word] & !planes[plane]].into_iter())
                    .for_each(|bit| consider(64 * word + bit, open));
            }
        }
        rest.clear();
        rest.extend(
            ones(open.iter().copied())
                .map(|other| (self.excess(other, new).map(u64::count_ones).sum(), other)),
        );
        rest.sort_unstable();
        rest.iter().for_each(|&(_, other)| consider(other, open));
        partners
    }
}
