//! The end of a run: the way from panels back to polynomials.

use std::sync::Arc;

use escalier_base::Result;
use escalier_matrix::Residues;
use escalier_rings::monomial::{Monomials, Power};
use escalier_rings::{Polynomial, Support};

use super::F4;
use super::interreduce::{Numbering, Purpose};
use super::reducers::shortest_first;
use super::store::push_monic;
use super::trace::Output;

impl F4<'_> {
    /// The reduced basis, and for a trace where its coefficients lie.
    pub(super) fn finish(&mut self) -> Result<(Vec<Polynomial<Residues>>, Vec<Output>)> {
        self.precedent = None;
        let mut basis: Vec<u32> = self.pairs.alive().collect();
        let wanted =
            |lead: &[Power]| lead.first().is_none_or(|power| power.variable as usize >= self.mode.dropped);
        basis.retain(|&element| wanted(self.store.leads.get(element)));
        self.store.sort(&mut basis);
        let Numbering { mut table, panels } =
            self.interreduce(&shortest_first(&self.store, basis.iter().copied()), Purpose::Result)?;
        self.eliminator.release();
        let leads: Vec<u32> =
            basis.iter().map(|&element| table.add(self.store.packed_lead(element))).collect();
        let layout = &self.store.layout;
        let monomials: Arc<Monomials> = Arc::new(
            table.into_words().chunks_exact(layout.words).map(|packed| layout.unpack(packed)).collect(),
        );
        let total =
            basis.iter().map(|&element| self.store.elements[element as usize].len as usize).sum::<usize>();
        let spacing = self.field.spacing();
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
                push_monic(self.field.one(), panel, element, &places, &mut coefficients);
                let polynomial =
                    Polynomial { support: Support { monomials: monomials.clone(), terms }, coefficients };
                (polynomial, Output { element, places: if self.mode.learn { places } else { Vec::new() } })
            })?;
        Ok(results.into_iter().unzip())
    }
}
