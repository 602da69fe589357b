//! Critical pairs, pruned by the criteria of Gebauer and Möller.
//!
//! The new pairs of an element are the minimal generators of the ideal of `lcm(lead, other) / lead`.
//! They are found on the threshold bits of [`Divisors`], where a quotient is an and-not, and for all
//! new elements in parallel. The chain criterion on old pairs waits until a pair is selected.

use escalier_matrix::{Stopped, Workers};

use super::store::Store;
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
    pending: std::collections::BTreeMap<u64, Vec<Pair>>,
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

impl Codes {
    fn new(store: &Store, elements: &[u32], first_new: usize) -> Self {
        let index = store.index(elements);
        let words = index.thresholds().div_ceil(64).max(1);
        let (mut bits, mut deaths) = (vec![0; words * elements.len()], vec![usize::MAX; elements.len()]);
        for (place, &element) in elements.iter().enumerate() {
            let thresholds: Vec<usize> = index.reached(store.leads.get(element)).collect();
            thresholds
                .iter()
                .for_each(|&threshold| bits[place * words + threshold / 64] |= 1 << (threshold % 64));
            if place >= first_new {
                let multiples =
                    ones((0..=place / (64 * BLOCK)).flat_map(|block| index.reaching(block, &thresholds)));
                multiples
                    .take_while(|&other| other < place)
                    .for_each(|other| deaths[other] = place.min(deaths[other]));
            }
        }
        Self { index, words, bits, deaths }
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

    /// The earlier leads with which `new` forms a pair that is needed.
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
            // A pair with coprime leads rules others out, and itself reduces to zero.
            if !self.excess(other, new).eq(self.code(other).iter().copied()) {
                partners.push(other);
            }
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
    /// Adds elements, which are later than all so far, in the given sequence.
    pub fn update(
        &mut self,
        store: &Store,
        new: impl Iterator<Item = u32>,
        workers: Workers,
    ) -> Result<(), Stopped> {
        let first_new = self.alive.len();
        self.alive.extend(new);
        let elements = &self.alive;
        if elements.len() == first_new {
            return Ok(());
        }
        let codes = Codes::new(store, elements, first_new);
        let dying: Vec<usize> =
            (0..elements.len()).filter(|&place| codes.deaths[place] != usize::MAX).collect();
        let workers = workers.for_work((elements.len() - first_new) * (elements.len() + 1000));
        let found = workers.map_with(first_new..elements.len(), Scratch::default, |scratch, new| {
            let pairs = codes
                .partners(new, &dying, scratch)
                .into_iter()
                .map(|other| Pair { older: elements[other], newer: elements[new] });
            pairs.map(|pair| (monomial::degree(&pair.lcm(store)), pair)).collect::<Vec<_>>()
        })?;
        found
            .into_iter()
            .flatten()
            .for_each(|(degree, pair)| self.pending.entry(degree).or_default().push(pair));
        let mut deaths = codes.deaths.iter();
        self.alive.retain(|_| deaths.next() == Some(&usize::MAX));
        Ok(())
    }

    /// The least degree of a pair.
    pub fn degree(&self) -> Option<u64> {
        self.pending.keys().next().copied()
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
        let pairs = self.pending.remove(&degree).unwrap_or_default();
        let needed = |query: &mut Query, pair: &Pair| {
            let later = self.alive.partition_point(|&element| element <= pair.newer);
            let (older, newer) = (store.packed_lead(pair.older), store.packed_lead(pair.newer));
            index.prepare(query, |v| store.layout.exponent(older, v).max(store.layout.exponent(newer, v)));
            let chain = index.search(query, later, |place| {
                let shorter = |end: u32| {
                    monomial::degree(&Pair { older: end, newer: self.alive[place] }.lcm(store)) < degree
                };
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
