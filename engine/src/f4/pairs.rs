//! Critical pairs, pruned by the criteria of Gebauer and Möller.
//!
//! The new pairs of an element are the minimal generators of the ideal of `lcm(lead, other) / lead`.
//! They are found on the threshold bits of [`Divisors`], where a quotient is an and-not, and for all
//! new elements in parallel. The chain criterion on old pairs waits until a pair is selected.

use std::sync::atomic::{AtomicUsize, Ordering};

use escalier_matrix::{Stopped, Workers};

use super::store::Store;
use crate::Weights;
use crate::monomial::{self, BLOCK, Divisors, Monomial, Query};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pair {
    pub older: u32,
    pub newer: u32,
}

/// The basis so far, and the pairs that are left to do.
#[derive(Default)]
pub(crate) struct Pairs {
    /// The elements whose lead no later one divides, oldest first.
    pub alive: Vec<u32>,
    /// The weights of the degrees by which pairs wait.
    weights: Weights,
    /// For each element, by how much its sugar passes the degree of its lead; 0 if it is not listed.
    excess: Vec<u64>,
    pending: std::collections::BTreeMap<u64, Vec<Pair>>,
}

/// A new element, and the earlier ones whose leads give the minimal generators of their ideal
/// divided by its lead.
pub(crate) struct Neighbours {
    pub element: u32,
    pub earlier: Vec<u32>,
}

/// The leads of the old and the new elements as sets of thresholds.
struct Codes {
    index: Divisors,
    words: usize,
    bits: Vec<u64>,
    /// For each lead, the first later one that divides it.
    deaths: Vec<usize>,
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
struct Scratch {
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
    fn new(store: &Store, elements: &[u32], first_new: usize, workers: Workers) -> Result<Self, Stopped> {
        let index = store.index(elements);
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
        Ok(Self { index, words, bits, deaths: deaths.into_iter().map(AtomicUsize::into_inner).collect() })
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
    fn coprime(&self, other: usize, new: usize) -> bool {
        self.excess(other, new).eq(self.code(other).iter().copied())
    }

    /// The earlier leads whose least common multiples with `new` are minimal, one for each.
    fn partners(&self, new: usize, dying: &[usize], scratch: &mut Scratch) -> Vec<usize> {
        let Scratch { open, thresholds, counts, rest } = scratch;
        let blocks = new.div_ceil(64 * BLOCK);
        open.clear();
        open.extend(
            (0..blocks * BLOCK)
                .map(|word| !u64::MAX.unbounded_shl(new.saturating_sub(64 * word).min(64) as u32)),
        );
        dying
            .iter()
            .filter(|&&other| self.deaths[other] < new)
            .for_each(|&other| open[other / 64] &= !(1 << (other % 64)));

        // Plane `k` holds the candidates with more than `k` thresholds in excess.
        thresholds.clear();
        thresholds.extend(
            ones(self.code(new).iter().map(|word| !word)).take_while(|&t| t < self.index.thresholds()),
        );
        counts.clear();
        for block in 0..blocks {
            let mut planes = [[0; BLOCK]; PLANES];
            for threshold in thresholds.iter() {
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

impl Pair {
    pub fn lcm(self, store: &Store) -> Monomial {
        monomial::lcm(store.leads.get(self.older), store.leads.get(self.newer))
    }
}

impl Pairs {
    pub fn new(weights: &Weights) -> Self {
        Self { weights: weights.clone(), ..Self::default() }
    }

    /// Gives an element its sugar, before it is added.
    pub fn set_sugar(&mut self, store: &Store, element: u32, sugar: u64) {
        self.excess.resize(self.excess.len().max(element as usize + 1), 0);
        self.excess[element as usize] = sugar.saturating_sub(self.weights.degree(store.leads.get(element)));
    }

    fn degree_of(&self, store: &Store, pair: Pair) -> u64 {
        let excess = |element: u32| self.excess.get(element as usize).copied().unwrap_or(0);
        let degree = self.weights.degree_of_lcm(store.leads.get(pair.older), store.leads.get(pair.newer));
        degree.saturating_add(excess(pair.older).max(excess(pair.newer)))
    }

    /// Adds elements, which are later than all so far, in the given sequence.
    pub fn update(
        &mut self,
        store: &Store,
        new: impl Iterator<Item = u32>,
        workers: Workers,
    ) -> Result<Vec<Neighbours>, Stopped> {
        let first_new = self.alive.len();
        self.alive.extend(new);
        let elements = &self.alive;
        if elements.len() == first_new {
            return Ok(Vec::new());
        }
        let codes = Codes::new(store, elements, first_new, workers)?;
        let dying: Vec<usize> =
            (0..elements.len()).filter(|&place| codes.deaths[place] != usize::MAX).collect();
        let workers = workers.for_work((elements.len() - first_new) * (elements.len() + 1000));
        let found = workers.map_with(first_new..elements.len(), Scratch::default, |scratch, new| {
            let partners = codes.partners(new, &dying, scratch);
            // A pair with coprime leads rules others out, and itself reduces to zero.
            let needed = partners.iter().filter(|&&other| !codes.coprime(other, new));
            let pairs = needed.map(|&other| Pair { older: elements[other], newer: elements[new] });
            let pairs: Vec<_> = pairs.map(|pair| (self.degree_of(store, pair), pair)).collect();
            let earlier = partners.into_iter().map(|other| elements[other]).collect();
            (pairs, Neighbours { element: elements[new], earlier })
        })?;
        let (pairs, neighbours): (Vec<_>, Vec<_>) = found.into_iter().unzip();
        for (degree, pair) in pairs.into_iter().flatten() {
            self.pending.entry(degree).or_default().push(pair);
        }
        let mut deaths = codes.deaths.iter();
        self.alive.retain(|_| deaths.next() == Some(&usize::MAX));
        Ok(neighbours)
    }

    /// Forgets the pairs below `degree`.
    pub fn skip_to(&mut self, degree: u64) {
        self.pending = self.pending.split_off(&degree);
    }

    /// Makes one element, which is a constant, the whole basis.
    pub fn collapse(&mut self, element: u32) {
        self.alive = vec![element];
        self.pending.clear();
    }

    /// The least degree of a pair.
    pub fn degree(&self) -> Option<u64> {
        self.pending.keys().next().copied()
    }

    /// The degrees that have pairs, up to `most`.
    pub fn degrees_up_to(&self, most: u64) -> Vec<u64> {
        self.pending.range(..=most).map(|(&degree, _)| degree).collect()
    }

    /// The number of pairs of `degree`.
    pub fn count(&self, degree: u64) -> usize {
        self.pending.get(&degree).map_or(0, Vec::len)
    }

    /// The number of all pairs.
    pub fn total(&self) -> usize {
        self.pending.values().map(Vec::len).sum()
    }

    /// The elements that the basis or a pair still needs.
    pub fn in_use(&self) -> impl Iterator<Item = u32> + '_ {
        self.pending
            .values()
            .flatten()
            .flat_map(|pair| [pair.older, pair.newer])
            .chain(self.alive.iter().copied())
    }

    /// Removes the pairs of `degree`, and returns those that no later element has made needless.
    /// `index` is that of the alive elements.
    pub fn select(
        &mut self,
        store: &Store,
        index: &Divisors,
        degree: u64,
        workers: Workers,
    ) -> Result<Vec<Pair>, Stopped> {
        let pairs = self.needed(store, index, degree, workers);
        self.pending.remove(&degree);
        pairs
    }

    /// Like [`Pairs::select`], but the pairs stay.
    pub fn needed(
        &self,
        store: &Store,
        index: &Divisors,
        degree: u64,
        workers: Workers,
    ) -> Result<Vec<Pair>, Stopped> {
        let pairs = self.pending.get(&degree).map_or(&[][..], Vec::as_slice);
        let needed = |query: &mut Query, pair: &Pair| {
            let later = self.alive.partition_point(|&element| element <= pair.newer);
            let (older, newer) = (store.packed_lead(pair.older), store.packed_lead(pair.newer));
            index.prepare(query, |v| store.layout.exponent(older, v).max(store.layout.exponent(newer, v)));
            let chain = index.search(query, later, |place| {
                let lcm = pair.lcm(store);
                let shorter = |end: u32| Pair { older: end, newer: self.alive[place] }.lcm(store) != lcm;
                shorter(pair.older) && shorter(pair.newer)
            });
            chain.is_none()
        };
        let filter = |query: &mut Query, pairs: &[Pair]| {
            pairs.iter().filter(|pair| needed(query, pair)).copied().collect::<Vec<_>>()
        };
        Ok(workers.for_work(200 * pairs.len()).map_with(pairs.chunks(256), Query::default, filter)?.concat())
    }
}
