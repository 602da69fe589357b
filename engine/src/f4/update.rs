//! The end of a step: its elements join the basis, and their pairs those that wait.

use std::ops::Range;
use std::time::Instant;

use escalier_base::{Context, MatrixStatistics, Phase, Progress, Result};

use super::F4;
use super::mode::Selection;
use super::step::Step;
use super::store::Size;

/// The entries of matrices that pay for looking at one pair or element.
const ENTRIES_PER_REFERENCE: usize = 4;

impl F4<'_> {
    pub(super) fn update(&mut self, mut step: Step) -> Result<()> {
        if let Some(signatures) = &mut self.signatures {
            self.cx.timed(Phase::Pairs, |cx| signatures.admit(cx, &self.store, &mut step))?;
        }
        let statistics = step.tally.finish();
        self.save(&statistics, step.before)?;
        self.conclude(statistics, step.before)
    }

    /// Admits the elements that the store has got since it had the size `before`, and reports the step.
    pub(super) fn conclude(&mut self, mut step: MatrixStatistics, before: Size) -> Result<()> {
        let start = Instant::now();
        let new = before.elements as u32..self.store.elements.len() as u32;
        self.cx.timed(Phase::Pairs, |cx| self.admit(cx, new, step.degree))?;
        self.cx.timed(Phase::Storing, |_| self.release_panels(step.entries));
        step.time += start.elapsed();
        self.cx.report(Progress::Matrix(step));
        Ok(())
    }

    /// Adds the elements from a step of `degree`.
    fn admit(&mut self, cx: Context, new: Range<u32>, degree: u64) -> Result<()> {
        let lead_degree = |element| self.mode.weights.degree(self.store.leads.get(element));
        let least = new.clone().map(lead_degree).min();
        self.forecast.fall = least.map_or(0, |least| degree.saturating_sub(least));
        self.degree_fell |= self.forecast.fall > 0;
        if self.mode.selection == Selection::Sugar {
            new.clone().for_each(|element| self.pairs.set_sugar(&self.store, element, degree));
        }
        if least == Some(0) {
            self.pairs.settle(&self.store, vec![new.end - 1]);
            self.escort.take_if(|_| self.signatures.is_some());
            self.signatures = None;
            self.input.clear();
            self.guide = None;
            return Ok(());
        } else if self.signatures.is_some() {
            return Ok(());
        }
        self.has_stale_tails |= self.forecast.fall > 0 && self.is_graded && self.mode.marker.is_none();
        let neighbours = self.pairs.update(&self.store, new, cx.workers())?;
        if let Some(guide) = &mut self.guide {
            guide.update(cx, &self.store, &neighbours)?;
        }
        Ok(())
    }

    /// Frees the panels that nothing refers to any more, after a step with so many entries. Finding them
    /// takes a look at every pair, so it waits until the matrices have had far more entries than that.
    fn release_panels(&mut self, entries: usize) {
        self.entries_since_release = self.entries_since_release.saturating_add(entries);
        let references = self.pairs.total() + self.store.elements.len();
        if self.signatures.is_some() || self.entries_since_release < ENTRIES_PER_REFERENCE * references {
            return;
        }
        self.entries_since_release = 0;
        let mut used = vec![false; self.values.len()];
        for element in self.pairs.in_use().chain(self.input.iter().map(|waiting| waiting.element)) {
            used[self.store.elements[element as usize].panel as usize] = true;
        }
        for panel in (0..used.len()).filter(|&panel| !used[panel]) {
            self.store.panels[panel].support = Vec::new();
            self.values[panel] = Default::default();
        }
    }
}
