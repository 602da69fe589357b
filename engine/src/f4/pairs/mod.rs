//! Critical pairs, pruned by the criteria of Gebauer and Möller.
//!
//! The pairs of new elements are found for all of them in parallel. The chain criterion on old pairs waits
//! until a pair is selected. With many variables, a few new elements are taken at a time, with the old ones that
//! share a variable with them, so that the cost does not grow with the whole basis.

mod partners;

use std::ops::Range;

use escalier_matrix::{Stopped, Workers};
use escalier_rings::monomial::{self, Divisors, Index, Lists, MANY_VARIABLES, Monomial, Power, Query};
use escalier_rings::{Ring, Weights};

use super::store::{Leads, Store};
use partners::{Codes, Scratch};

/// The new elements that are taken at once where there are many variables.
const LOCAL_BATCH: usize = 128;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pair {
    pub older: u32,
    pub newer: u32,
}

/// The basis so far, and the pairs that are left to do.
pub(crate) struct Pairs {
    /// Elements from the oldest on, among them all whose lead no later one divides. Those are *alive*.
    known: Leads,
    is_alive: Vec<bool>,
    /// Whether [`Neighbours`] are wanted.
    finds_neighbours: bool,
    /// Whether the elements are vectors. The first variable of a lead is then its position.
    is_module: bool,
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

impl Pair {
    /// The degree of the least common multiple over the newer lead.
    #[inline]
    fn cofactor_degree(self, store: &Store, weights: &Weights) -> u64 {
        let newer = store.packed_lead(self.newer);
        let excess = |power: &Power| {
            let variable = power.variable as usize;
            u64::from(weights.of(variable))
                * u64::from(power.exponent.saturating_sub(store.layout.exponent(newer, variable)))
        };
        store.leads.get(self.older).iter().map(excess).sum()
    }

    pub fn lcm(self, store: &Store) -> Monomial {
        monomial::lcm(store.leads.get(self.older), store.leads.get(self.newer))
    }
}

impl Pairs {
    /// No elements yet.
    pub fn new(ring: &Ring, weights: &Weights, finds_neighbours: bool) -> Self {
        let index = match ring.variables > MANY_VARIABLES && !finds_neighbours {
            true => Divisors(Index::Lists(Lists::default())),
            false => Divisors::new(std::iter::empty()),
        };
        Self {
            known: Leads { elements: Vec::new(), index },
            is_alive: Vec::new(),
            finds_neighbours,
            is_module: ring.positions > 0,
            weights: weights.clone(),
            excess: Vec::new(),
            pending: Default::default(),
        }
    }

    /// Whether two elements have a pair at all. Two vectors need their leads in one position.
    fn can_pair(&self, store: &Store, a: u32, b: u32) -> bool {
        !self.is_module || store.leads.get(a).first() == store.leads.get(b).first()
    }

    /// The elements whose lead no later one divides, oldest first.
    pub fn alive(&self) -> impl Iterator<Item = u32> + '_ {
        self.known
            .elements
            .iter()
            .zip(&self.is_alive)
            .filter(|(_, is_alive)| **is_alive)
            .map(|(&element, _)| element)
    }

    /// Elements from the oldest on. Their index finds the alive ones, and if [`Pairs::is_local`] no others.
    pub fn known(&self) -> &Leads {
        &self.known
    }

    /// Whether an update looks only at the elements that share a variable with the new ones.
    pub fn is_local(&self) -> bool {
        matches!(self.known.index.0, Index::Lists(_))
    }

    /// Gives an element its sugar, before it is added.
    pub fn set_sugar(&mut self, store: &Store, element: u32, sugar: u64) {
        self.excess.resize(self.excess.len().max(element as usize + 1), 0);
        self.excess[element as usize] = sugar.saturating_sub(self.weights.degree(store.leads.get(element)));
    }

    fn degree_of(&self, store: &Store, pair: Pair) -> u64 {
        let excess = |element: u32| self.excess.get(element as usize).copied().unwrap_or(0);
        let degree =
            self.weights.degree(store.leads.get(pair.newer)) + pair.cofactor_degree(store, &self.weights);
        degree.saturating_add(excess(pair.older).max(excess(pair.newer)))
    }

    /// Adds elements, which are later than all so far.
    pub fn update(
        &mut self,
        store: &Store,
        new: Range<u32>,
        workers: Workers,
    ) -> Result<Vec<Neighbours>, Stopped> {
        if new.is_empty() {
            return Ok(Vec::new());
        } else if let Index::Lists(lists) = &mut self.known.index.0 {
            let mut lists = std::mem::take(lists);
            for first in new.clone().step_by(LOCAL_BATCH) {
                self.update_locally(
                    store,
                    &mut lists,
                    first..new.end.min(first + LOCAL_BATCH as u32),
                    workers,
                )?;
            }
            self.known.index.0 = Index::Lists(lists);
            return Ok(Vec::new());
        }
        let new = if self.finds_neighbours { new.collect() } else { self.lasting(store, new) };
        let elements: Vec<u32> = self.alive().chain(new.iter().copied()).collect();
        let (codes, neighbours) = self.add_pairs(store, &elements, new.len(), workers)?;
        self.is_alive = vec![true; elements.len()];
        codes.dying().iter().for_each(|&place| self.is_alive[place] = false);
        self.known = Leads { elements, index: Divisors(Index::Thresholds(codes.index)) };
        Ok(neighbours)
    }

    /// The new elements whose lead no later one divides. Each other only has to be reduced, so it gets the pair with such
    /// a divisor and stays out of the basis. After a fall of the degree, that can be nearly all.
    fn lasting(&mut self, store: &Store, new: Range<u32>) -> Vec<u32> {
        let degree = |element: u32| monomial::degree(store.leads.get(element));
        let highest = new.clone().map(degree).max();
        let lower =
            store.leads_of(new.clone().rev().filter(|&element| Some(degree(element)) < highest).collect());
        let (mut query, mut lasting) = (Query::default(), Vec::new());
        for older in new {
            lower.index.prepare_packed(&mut query, &store.layout, store.packed_lead(older));
            match lower
                .index
                .search(&query, 0, |_| true)
                .map(|place| lower.elements[place])
                .filter(|&newer| newer > older)
            {
                Some(newer) => {
                    let pair = Pair { older, newer };
                    self.pending.entry(self.degree_of(store, pair)).or_default().push(pair);
                }
                None => lasting.push(older),
            }
        }
        lasting
    }

    /// Adds a few elements, with a look at only those earlier ones that share a variable or the position with them.
    fn update_locally(
        &mut self,
        store: &Store,
        lists: &mut Lists,
        new: Range<u32>,
        workers: Workers,
    ) -> Result<(), Stopped> {
        let shared = if self.is_module { 1 } else { usize::MAX };
        let powers = new.clone().flat_map(|element| store.leads.get(element).iter().take(shared));
        let mut places = lists.having_any(powers.map(|power| power.variable).collect());
        for element in new.clone() {
            places.push(self.known.elements.len());
            lists.push(store.leads.get(element));
            self.known.elements.push(element);
            self.is_alive.push(true);
        }
        let elements: Vec<u32> = places.iter().map(|&place| self.known.elements[place]).collect();
        let (codes, _) = self.add_pairs(store, &elements, new.len(), workers)?;
        for &dying in codes.dying() {
            lists.remove(places[dying]);
            self.is_alive[places[dying]] = false;
        }
        Ok(())
    }

    /// Finds the pairs that the last `count` of `elements` need with those before them.
    fn add_pairs(
        &mut self,
        store: &Store,
        elements: &[u32],
        count: usize,
        workers: Workers,
    ) -> Result<(Codes, Vec<Neighbours>), Stopped> {
        let first_new = elements.len() - count;
        let codes = Codes::new(store, elements, first_new, workers)?;
        let workers = workers.for_work(count * (elements.len() + 1000));
        let found = workers.map_with(first_new..elements.len(), Scratch::default, |scratch, new| {
            let mut partners = codes.partners(new, self.finds_neighbours, scratch);
            partners.retain(|&other| self.can_pair(store, elements[other], elements[new]));
            // A pair with coprime leads reduces to zero.
            let needed =
                partners.iter().filter(|&&other| !(self.finds_neighbours && codes.coprime(other, new)));
            let pairs = needed.map(|&other| Pair { older: elements[other], newer: elements[new] });
            let pairs: Vec<_> = pairs.map(|pair| (self.degree_of(store, pair), pair)).collect();
            let earlier = partners.into_iter().map(|other| elements[other]);
            (
                pairs,
                self.finds_neighbours
                    .then(|| Neighbours { element: elements[new], earlier: earlier.collect() }),
            )
        })?;
        let (pairs, neighbours): (Vec<_>, Vec<_>) = found.into_iter().unzip();
        for run in pairs.iter().flat_map(|pairs| pairs.chunk_by(|a, b| a.0 == b.0)) {
            self.pending.entry(run[0].0).or_default().extend(run.iter().map(|&(_, pair)| pair));
        }
        Ok((codes, neighbours.into_iter().flatten().collect()))
    }

    /// Forgets the pairs below `degree`.
    pub fn skip_to(&mut self, degree: u64) {
        self.pending = self.pending.split_off(&degree);
    }

    /// Makes some elements the whole basis, with no pair left.
    pub fn settle(&mut self, store: &Store, elements: Vec<u32>) {
        self.is_alive = vec![true; elements.len()];
        self.known = store.leads_of(elements);
        self.pending.clear();
    }

    /// Starts from some elements whose pairs are known to reduce to zero.
    pub fn adopt(&mut self, store: &Store, elements: Range<u32>) {
        let Index::Lists(lists) = &mut self.known.index.0 else {
            return self.settle(store, elements.collect());
        };
        elements.clone().for_each(|element| lists.push(store.leads.get(element)));
        (self.is_alive, self.known.elements) = (vec![true; elements.len()], elements.collect());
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
        self.pending.values().flatten().flat_map(|pair| [pair.older, pair.newer]).chain(self.alive())
    }

    /// Removes the pairs of `degree`, and returns those that no later element has made needless.
    pub fn select(&mut self, store: &Store, degree: u64, workers: Workers) -> Result<Vec<Pair>, Stopped> {
        let pairs = self.needed(store, degree, workers);
        self.pending.remove(&degree);
        pairs
    }

    /// Like [`Pairs::select`], but the pairs stay.
    pub fn needed(&self, store: &Store, degree: u64, workers: Workers) -> Result<Vec<Pair>, Stopped> {
        let pairs = self.pending.get(&degree).map_or(&[][..], Vec::as_slice);
        let Leads { elements, index } = &self.known;
        let needed = |query: &mut Query, pair: &Pair| {
            let later = elements.partition_point(|&element| element <= pair.newer);
            index.prepare_lcm(
                query,
                &store.layout,
                store.packed_lead(pair.older),
                store.packed_lead(pair.newer),
            );
            let chain = index.search(query, later, |place| {
                // Each of these least common multiples divides that of the pair.
                let degree = |older, newer| Pair { older, newer }.cofactor_degree(store, Weights::STANDARD);
                let is_shorter = |end, other| degree(elements[place], end) < degree(other, end);
                self.is_alive[place]
                    && is_shorter(pair.older, pair.newer)
                    && is_shorter(pair.newer, pair.older)
            });
            chain.is_none()
        };
        let filter = |query: &mut Query, pairs: &[Pair]| {
            pairs.iter().filter(|pair| needed(query, pair)).copied().collect::<Vec<_>>()
        };
        Ok(workers.for_work(200 * pairs.len()).map_with(pairs.chunks(256), Query::default, filter)?.concat())
    }
}
