//! A matrix while it is built: its rows, and the groups that they share.

use std::sync::atomic::{AtomicBool, Ordering};

use escalier_matrix::{Group, NO_LEAD, Stopped, Workers};
use escalier_rings::monomial::{Query, Table};

use super::{Failure, Macaulay, Precedent, Request};
use crate::f4::store::{Leads, Store};

/// The monomials for which a thread finds reducers at once, and the nanoseconds for each.
const SEARCHES: usize = 512;
const SEARCH_COST: usize = 100;
/// The nanoseconds for the least common multiple of a pair.
const LCM_COST: usize = 60;
pub(super) const NONE: u32 = u32::MAX;

/// A multiple of an element, and the group that lists its columns.
#[derive(Clone, Copy)]
pub(super) struct Multiple {
    pub element: u32,
    pub group: u32,
}

impl Multiple {
    pub const NONE: Self = Self { element: NONE, group: NONE };
}

/// A row that is about to join a group.
#[derive(Clone, Copy)]
struct Candidate {
    /// A monomial, or [`NO_LEAD`].
    lead: u32,
    element: u32,
    /// The number of its multiplier and panel, if other rows can have them too.
    key: u32,
    /// Its group in the precedent, if it was a pivot there.
    former: u32,
}

/// How far the list of a group has got.
#[derive(Clone, Copy)]
pub(super) struct Filling {
    /// The first row, from which the multiplier follows.
    pub lead: u32,
    pub element: u32,
    /// The columns that stand in the list, and those of them whose monomials count as reached.
    pub known: u32,
    pub reached: u32,
    pub is_waiting: bool,
}

pub(super) struct Builder<'a> {
    pub store: &'a Store,
    pub workers: Workers<'a>,
    /// The columns of the precedent, and then the other monomials as they were met.
    pub monomials: Table,
    /// For each column of the precedent, whether this matrix has it.
    pub reached: Vec<AtomicBool>,
    /// The monomials that have not been given a pivot or none: these old ones, and all from `settled` on.
    pub unsettled: Vec<u32>,
    settled: usize,
    /// The monomials whose work has been counted.
    pub counted: usize,
    /// For each monomial its pivot. Until an old one is settled, it is that of the precedent.
    pub pivots: Vec<Multiple>,
    former_groups: Vec<Group>,
    /// The multiplier and panel of each group that several rows can share, and those groups.
    keys: Table,
    group_of_key: Vec<u32>,
    pub groups: Vec<Group>,
    pub fillings: Vec<Filling>,
    /// The groups that have grown since their lists were filled.
    pub waiting: Vec<u32>,
    pub indices: Vec<u32>,
    /// The targets with their leads.
    pub targets: Vec<(u32, Multiple)>,
}

impl<'a> Builder<'a> {
    pub fn new(
        store: &'a Store,
        workers: Workers<'a>,
        precedent: Option<Precedent>,
    ) -> Result<Self, Stopped> {
        let words = store.layout.words;
        let mut builder = Self {
            store,
            workers,
            monomials: Table::new(words),
            reached: Vec::new(),
            unsettled: Vec::new(),
            settled: 0,
            counted: 0,
            pivots: Vec::new(),
            former_groups: Vec::new(),
            keys: Table::new(words + 1),
            group_of_key: Vec::new(),
            groups: Vec::new(),
            fillings: Vec::new(),
            waiting: Vec::new(),
            indices: Vec::new(),
            targets: Vec::new(),
        };
        let Some(Precedent(Macaulay { matrix, columns, pivot_elements, .. })) = precedent else {
            return Ok(builder);
        };
        builder.monomials = Table::of_distinct(words, columns.packed, matrix.columns / 4, workers)?;
        builder.reached.resize_with(matrix.columns, AtomicBool::default);
        builder.settled = matrix.columns;
        builder.counted = matrix.columns;
        builder.pivots = workers.filled(matrix.columns, Multiple::NONE)?;
        for (row, element) in matrix.pivots.iter().zip(pivot_elements) {
            builder.pivots[row.lead as usize] = Multiple { element, group: row.group };
        }
        builder.former_groups = matrix.groups;
        builder.indices = matrix.indices;
        Ok(builder)
    }

    /// Makes room for so many columns in all, which spares the table its growth in small steps.
    pub fn expect(&mut self, columns: usize) -> Result<(), Stopped> {
        self.monomials.reserve(columns.saturating_sub(self.monomials.len()), self.workers)
    }

    /// Writes the multiplier that takes `element` to monomial `lead`.
    #[inline]
    pub fn multiplier(&self, lead: u32, element: u32, multiplier: &mut Vec<u64>) {
        multiplier.clear();
        if lead == NO_LEAD {
            multiplier.resize(self.store.layout.words, 0);
        } else {
            multiplier.extend(self.monomials.get(lead));
            self.store.layout.divide(multiplier, self.store.packed_lead(element));
        }
    }

    /// The multiple of `element` with the lead `lead`. There must be room for its key.
    #[inline]
    fn candidate(&self, lead: u32, element: u32, buffer: &mut Vec<u64>) -> Candidate {
        let panel = self.store.elements[element as usize].panel;
        let mut key = NONE;
        if self.store.panels[panel as usize].shared {
            self.multiplier(lead, element, buffer);
            buffer.push(panel.into());
            key = self.keys.insert(buffer);
        }
        let former = match self.pivots[..self.reached.len()].get(lead as usize) {
            Some(pivot) if pivot.element == element => pivot.group,
            _ => NONE,
        };
        Candidate { lead, element, key, former }
    }

    /// Puts a row into its group, which is made or lengthened as needed.
    #[inline]
    fn join(&mut self, Candidate { lead, element, key, former }: Candidate) -> Multiple {
        let stored = self.store.elements[element as usize];
        let fresh = self.groups.len() as u32;
        let number = match self.group_of_key.get_mut(key as usize) {
            Some(&mut number) if number != NONE => number,
            slot => {
                slot.into_iter().for_each(|slot| *slot = fresh);
                self.groups.push(Group { start: 0, len: 0, panel: stored.panel });
                self.fillings.push(Filling { lead, element, known: 0, reached: 0, is_waiting: false });
                fresh
            }
        };
        let (group, filling) = (&mut self.groups[number as usize], &mut self.fillings[number as usize]);
        if let Some(former) = self.former_groups.get_mut(former as usize).filter(|_| filling.known == 0) {
            group.start = former.start;
            filling.known = std::mem::take(&mut former.len);
        }
        if stored.len > group.len {
            group.len = stored.len;
            if !std::mem::replace(&mut filling.is_waiting, true) {
                self.waiting.push(number);
            }
        }
        Multiple { element, group: number }
    }

    /// The number of a monomial that a request brings, and whether it is the first time.
    fn meet(&mut self, monomial: &[u64]) -> (u32, bool) {
        let before = self.monomials.len();
        let number = self.monomials.add(monomial);
        let is_new = match self.reached.get(number as usize) {
            Some(reached) => !reached.swap(true, Ordering::Relaxed),
            None => number as usize == before,
        };
        (number, is_new)
    }

    /// Adds the rows of the request. Of the rows with one lcm, the shortest is the pivot.
    pub fn seed(&mut self, request: Request) -> Result<(), Failure> {
        let store = self.store;
        let workers = self.workers.for_work(LCM_COST * request.pairs.len());
        let lcms = workers.map(request.pairs.chunks(SEARCHES), |pairs| {
            let mut packed = Vec::new();
            pairs.iter().all(|pair| store.layout.push(&pair.lcm(store), &mut packed)).then_some(packed)
        })?;
        let lcms = lcms.into_iter().collect::<Option<Vec<_>>>().ok_or(Failure::Overflow)?;
        let mut rows = Vec::with_capacity(2 * request.pairs.len());
        for (pair, lcm) in
            request.pairs.iter().zip(lcms.iter().flat_map(|part| part.chunks_exact(store.layout.words)))
        {
            let (lead, _) = self.meet(lcm);
            rows.extend(
                [pair.older, pair.newer].map(|element| (lead, store.elements[element as usize].len, element)),
            );
        }
        self.workers.sort(&mut rows, &|&row| row)?;
        rows.dedup();
        self.settled = self.monomials.len();
        self.pivots.resize(self.settled, Multiple::NONE);
        self.keys.reserve(rows.len() + request.single_rows(), self.workers)?;
        let mut buffer = Vec::new();
        let mut add = |this: &mut Self, lead: u32, element: u32| {
            let candidate = this.candidate(lead, element, &mut buffer);
            this.group_of_key.resize(this.keys.len(), NONE);
            this.join(candidate)
        };
        for rows in rows.chunk_by(|a, b| a.0 == b.0) {
            let (lead, _, shortest) = rows[0];
            let pivot = add(self, lead, shortest);
            for &(_, _, element) in &rows[1..] {
                let target = add(self, lead, element);
                self.targets.push((lead, target));
            }
            self.pivots[lead as usize] = pivot;
        }
        let mut leads = Vec::new();
        if !request.multiples.iter().all(|(lead, _)| store.layout.push(lead, &mut leads)) {
            return Err(Failure::Overflow);
        }
        let multiples = leads.chunks_exact(store.layout.words).zip(request.multiples.iter().map(|row| row.1));
        for (lead, element) in
            multiples.chain(request.whole.iter().map(|&element| (store.packed_lead(element), element)))
        {
            let (lead, is_new) = self.meet(lead);
            if is_new && (lead as usize) < self.reached.len() {
                self.unsettled.push(lead);
            }
            let target = add(self, lead, element);
            self.targets.push((lead, target));
        }
        for &element in request.tails {
            let target = add(self, NO_LEAD, element);
            self.targets.push((NO_LEAD, target));
        }
        Ok(())
    }

    /// The monomials that have been reached since the last call.
    pub fn take_new_monomials(&mut self) -> Vec<u32> {
        let mut new = std::mem::take(&mut self.unsettled);
        new.extend(self.settled as u32..self.monomials.len() as u32);
        self.settled = self.monomials.len();
        new
    }

    /// Gives a pivot to each of the `new` monomials that is reducible, as far as the request allows.
    pub fn find_pivots(&mut self, new: &[u32], reducers: &Leads, request: Request) -> Result<(), Failure> {
        let layout = &self.store.layout;
        self.keys.reserve(new.len(), self.workers)?;
        let search = |(query, packed): &mut (Query, Vec<u64>), leads: &[u32]| {
            let mut found = Vec::with_capacity(leads.len());
            for &lead in leads {
                packed.clear();
                packed.extend(self.monomials.get(lead));
                if !layout.fits(packed)? {
                    return Err(Failure::Overflow);
                } else if layout.first_field(packed) < request.floor {
                    continue;
                }
                reducers.index.prepare_packed(query, layout, packed);
                if let Some(place) = reducers.index.search(query, 0, |_| true)
                    && request.admits.is_none_or(|admits| admits(packed, reducers.elements[place]))
                {
                    found.push(self.candidate(lead, reducers.elements[place], packed));
                }
            }
            Ok(found)
        };
        let workers = self.workers.for_work(SEARCH_COST * new.len());
        let found = workers.map_with(new.chunks(SEARCHES), Default::default, search)?;
        self.pivots.resize(self.settled, Multiple::NONE);
        self.group_of_key.resize(self.keys.len(), NONE);
        new.iter().for_each(|&lead| self.pivots[lead as usize] = Multiple::NONE);
        for candidates in found {
            for candidate in candidates? {
                self.pivots[candidate.lead as usize] = self.join(candidate);
            }
        }
        Ok(())
    }
}
