//! The end of a run: inter-reduction, and the way from panels back to polynomials.

use std::sync::Arc;

use escalier_matrix::Residues;

use super::F4;
use super::forecast::elimination_work;
use super::store::{Element, push_monic};
use super::symbolic::{Request, preprocess};
use super::trace::Output;
use crate::monomial::{Monomials, Power, Query, Table};
use crate::{Polynomial, Result, Support};

/// The monomials that are numbered in one round for each thread, and the nanoseconds for each.
const NUMBERED_AT_ONCE: usize = 1 << 15;
const NUMBERING_COST: usize = 8;

/// The monomials of some panels, numbered as threads met them.
struct Numbering {
    table: Table,
    /// For each panel, the numbers of its monomials; empty if it is not among them.
    panels: Vec<Vec<u32>>,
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
    fn interreduce(&mut self, basis: &[u32]) -> Result<Numbering> {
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
        let dirty = |element: Element| element.len as usize > clean[element.panel as usize];
        let mut tails: Vec<u32> =
            basis.iter().copied().filter(|&element| dirty(self.store.elements[element as usize])).collect();
        if tails.is_empty() {
            return Ok(numbering);
        }
        self.store.sort(&mut tails);
        let request = Request { tails: &tails, ..Request::default() };
        let macaulay = preprocess(self.cx, &mut self.store, &reducers, request, None)?;
        self.cx.spend(elimination_work(&macaulay.matrix, tails.len()))?;
        let rows = self.eliminator.normal_forms(&macaulay.matrix, &self.plan(), &self.values)?;
        for (&element, place) in tails.iter().zip(self.add_panels(&macaulay, None, &rows, 0)?) {
            self.store.elements[element as usize] = place;
        }
        if self.store.layout.words != words {
            return self.numbering(basis);
        }
        self.number(&mut numbering, &tails).map(|()| numbering)
    }

    /// The reduced basis, and for a trace where its coefficients lie.
    pub(super) fn finish(&mut self) -> Result<(Vec<Polynomial<Residues>>, Vec<Output>)> {
        self.precedent = None;
        let mut basis: Vec<u32> = self.pairs.alive().collect();
        let wanted =
            |lead: &[Power]| lead.first().is_none_or(|power| power.variable as usize >= self.mode.dropped);
        basis.retain(|&element| wanted(self.store.leads.get(element)));
        self.store.sort(&mut basis);
        let Numbering { mut table, panels } = self.interreduce(&self.store.by_preference(&basis))?;
        self.eliminator.release();
        let leads: Vec<u32> =
            basis.iter().map(|&element| table.add(self.store.packed_lead(element))).collect();
        let layout = &self.store.layout;
        let monomials: Arc<Monomials> = Arc::new(
            table.into_words().chunks_exact(layout.words).map(|packed| layout.unpack(packed)).collect(),
        );
        let total =
            basis.iter().map(|&element| self.store.elements[element as usize].len as usize).sum::<usize>();
        let spacing = self.ground.spacing();
        self.cx.reserve(8 * total * spacing.digits)?;
        let results =
            self.cx.workers().for_work(3 * total).map(basis.iter().zip(leads), |(&element, lead)| {
                let element = self.store.elements[element as usize];
                let panel = &self.values[element.panel as usize];
                let index = |place: u32| (element.offset + place) as usize;
                let mut places = Vec::with_capacity(element.len as usize);
                places.extend(
                    (0..element.len).rev().filter(|&at| !panel.is_zero_at(index(at), spacing.digits)),
                );
                let numbers = &panels[element.panel as usize];
                let terms = std::iter::once(lead)
                    .chain(places.iter().map(|&place| numbers[place as usize]))
                    .collect();
                // A buffer in between would leave a hole in the heap that the next, longer element cannot use.
                let mut coefficients = Residues::with_capacity(spacing, (places.len() + 1) * spacing.digits);
                push_monic(self.ground, panel, element, &places, &mut coefficients);
                let polynomial =
                    Polynomial { support: Support { monomials: monomials.clone(), terms }, coefficients };
                (polynomial, Output { element, places: if self.mode.learn { places } else { Vec::new() } })
            })?;
        Ok(results.into_iter().unzip())
    }
}
