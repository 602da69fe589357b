//! Reducing the tails of the basis by its leads: at the end of a run, and on the way where degrees have fallen.
//!
//! After a fall, old tails have terms that new leads divide. Every multiple of such a tail then needs further
//! pivots, which need more in turn, and a few pairs can have a matrix of a million rows.

use escalier_base::{Phase, Result};
use escalier_rings::monomial::{Query, Table};

use super::F4;
use super::forecast::elimination_work;
use super::reducers::shortest_first;
use super::store::BasisElement;
use super::symbolic::{Request, preprocess};
use super::trace::Origin;

/// What tails are reduced for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// For the matrices to come, where it pays that they share panels.
    Pivots,
    Result,
}

/// The monomials that are numbered in one round for each thread, and the nanoseconds for each.
const NUMBERED_AT_ONCE: usize = 1 << 15;
const NUMBERING_COST: usize = 8;

/// The monomials of some panels, numbered as threads met them.
pub(super) struct Numbering {
    pub table: Table,
    /// For each panel, the numbers of its monomials; empty if it is not among them.
    pub panels: Vec<Vec<u32>>,
}

impl F4<'_> {
    fn number(&self, numbering: &mut Numbering, elements: &[u32]) -> Result<()> {
        numbering.panels.resize(self.store.panels.len(), Vec::new());
        let words = self.store.layout.words;
        let mut panels: Vec<usize> =
            elements.iter().map(|&element| self.store.elements[element as usize].panel as usize).collect();
        panels.sort_unstable();
        panels.dedup();
        panels.retain(|&panel| numbering.panels[panel].is_empty());
        let (one, support) = (vec![0; words], |panel: usize| &self.store.panels[panel].support);
        let mut rest = &panels[..];
        while !rest.is_empty() {
            // The table must have room for all that a round might bring.
            let (mut count, mut monomials) = (0, 0);
            while count < rest.len() && monomials < NUMBERED_AT_ONCE * self.cx.threads {
                monomials += support(rest[count]).len() / words;
                count += 1;
            }
            let (round, later) = rest.split_at(count);
            let workers = self.cx.workers().for_work(NUMBERING_COST * monomials);
            numbering.table.reserve(monomials, workers)?;
            let lists = workers.map(round.iter(), |&panel| {
                let mut numbers = vec![0; support(panel).len() / words];
                for (packed, numbers) in
                    support(panel).chunks(Table::BATCH * words).zip(numbers.chunks_mut(Table::BATCH))
                {
                    numbering.table.insert_products(&self.store.layout, &one, packed, numbers);
                }
                numbers
            })?;
            round.iter().zip(lists).for_each(|(&panel, numbers)| numbering.panels[panel] = numbers);
            rest = later;
        }
        Ok(())
    }

    fn numbering(&self, elements: &[u32]) -> Result<Numbering> {
        let mut numbering = Numbering { table: Table::new(self.store.layout.words), panels: Vec::new() };
        self.number(&mut numbering, elements).map(|()| numbering)
    }

    /// Reduces the tails that need it, and returns the numbering of the monomials that are left.
    pub(super) fn interreduce(&mut self, basis: &[u32], purpose: Purpose) -> Result<Numbering> {
        let (mut numbering, reducers) = (self.numbering(basis)?, self.store.leads_of(basis.to_vec()));
        let index = &reducers.index;
        let (mut query, mut packed, words) = (Query::default(), Vec::new(), self.store.layout.words);
        let reducible = |number: usize| {
            packed.clear();
            packed.extend(numbering.table.get(number as u32));
            index.prepare_packed(&mut query, &self.store.layout, &packed);
            index.search(&query, 0, |_| true).is_some()
        };
        let reducible: Vec<bool> = (0..numbering.table.len()).map(reducible).collect();
        let first_reducible = |numbers: &Vec<u32>| {
            numbers.iter().position(|&number| reducible[number as usize]).unwrap_or(usize::MAX)
        };
        let workers = self.cx.workers().for_work(numbering.panels.iter().map(Vec::len).sum());
        let clean = workers.map(numbering.panels.iter(), first_reducible)?;
        let dirty = |element: BasisElement| element.len as usize > clean[element.panel as usize];
        let mut tails: Vec<u32> =
            basis.iter().copied().filter(|&element| dirty(self.store.elements[element as usize])).collect();
        if tails.is_empty() {
            return Ok(numbering);
        }
        self.precedent = None;
        self.store.sort(&mut tails);
        let request = Request { tails: &tails, ..Request::default() };
        let macaulay = preprocess(self.cx, &mut self.store, &reducers, request, None)?;
        self.cx.spend(elimination_work(&macaulay.matrix, tails.len()))?;
        let mut rows = self.eliminator.normal_forms(&macaulay.matrix, &self.plan(), &self.values)?;
        if purpose == Purpose::Pivots {
            // A row shares a panel only if it has a lead. The first column above its tail stands for that.
            for (row, &element) in rows.iter_mut().zip(&tails) {
                let is_below = |column: &[u64]| {
                    self.store.layout.compare(column, self.store.packed_lead(element)).is_lt()
                };
                row.lead = macaulay.columns.count_while(is_below);
            }
        }
        for (&element, place) in
            tails.iter().zip(self.add_panels(&macaulay, Origin::NormalForms, &rows, 0)?)
        {
            self.store.elements[element as usize] = place;
        }
        if self.store.layout.words != words {
            return self.numbering(basis);
        }
        self.number(&mut numbering, &tails).map(|()| numbering)
    }

    /// Reduces the tails between two steps, if they may be stale and the matrices have outgrown the basis.
    pub(super) fn refresh_tails(&mut self) -> Result<()> {
        if !self.has_stale_tails
            || self.pairs.degree().is_none()
            || self.forecast.indices < self.store.elements.len()
        {
            return Ok(());
        }
        let size: usize =
            self.pairs.alive().map(|element| self.store.elements[element as usize].len as usize + 1).sum();
        if self.forecast.indices >= self.mode.least_blowup * size {
            self.has_stale_tails = false;
            let basis = shortest_first(&self.store, self.pairs.alive());
            self.cx.timed(Phase::Interreduction, |_| self.interreduce(&basis, Purpose::Pivots))?;
        }
        Ok(())
    }
}
