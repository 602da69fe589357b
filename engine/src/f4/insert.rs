//! Storing the rows of echelon forms as elements.

use escalier_base::{Phase, Result};
use escalier_matrix::{Elimination, PanelShape, SparseRow};

use super::F4;
use super::step::Step;
use super::store::BasisElement;
use super::symbolic::{Macaulay, Precedent};
use super::trace::{Origin, Recorded};

impl F4<'_> {
    /// Stores the rows of each echelon form, the greatest lead first.
    pub(super) fn insert(
        &mut self,
        step: &Step,
        mut matrices: Vec<Macaulay>,
        echelons: Vec<Elimination>,
    ) -> Result<()> {
        self.cx.timed(Phase::Storing, |_| {
            for (macaulay, Elimination { rows, sources, .. }) in matrices.iter().zip(&echelons) {
                let lead = |row: &SparseRow| macaulay.columns.get(row.lead);
                let dropped = rows.partition_point(|row| self.lacks_marker(lead(row)));
                // The trace of a run with signatures keeps the targets that gave nothing.
                let keeps_all = self.mode.learn && self.signatures.is_some();
                if dropped == rows.len() && !keeps_all {
                    self.lead_escort(macaulay, Origin::Echelon(&[]), (&[], &[]), 0)?;
                    continue;
                }
                let all: Vec<u32> = (0..macaulay.matrix.targets.len() as u32).filter(|_| keeps_all).collect();
                let origin = match step.is_sequence {
                    true => Origin::Sequence { first_targets: &step.first_targets, sources },
                    false => Origin::Echelon(if keeps_all { &all } else { sources }),
                };
                let elements = self.add_panels(macaulay, origin, rows, dropped)?;
                for (row, element) in rows[dropped..].iter().zip(elements).rev() {
                    self.store.push(lead(row), element);
                }
            }
            // The parts of a step that is cut share no column.
            if matrices.len() == 1 && !matches!(self.multidegree.get(), Some(Some(_))) {
                self.precedent =
                    matrices.pop().and_then(|only| Precedent::of(only, &self.store, self.is_graded));
            }
            Ok(())
        })
    }

    /// Lets the escort repeat a step, whose replay takes `cost` at each prime.
    fn lead_escort(
        &mut self,
        macaulay: &Macaulay,
        origin: Origin,
        found: (&[SparseRow], &[PanelShape]),
        cost: usize,
    ) -> Result<()> {
        if let Some(escort) = self.escort.take_if(|_| self.signatures.is_none()) {
            self.escort = escort.follow(self.cx, (&macaulay.matrix, origin), found, cost)?;
        }
        Ok(())
    }

    fn lacks_marker(&self, lead: &[u64]) -> bool {
        self.mode.marker.is_some_and(|marker| self.store.layout.exponent(lead, marker) == 0)
    }

    /// Packs the rows after the first `dropped` into panels, and records the step.
    pub(super) fn add_panels(
        &mut self,
        macaulay: &Macaulay,
        origin: Origin,
        rows: &[SparseRow],
        dropped: usize,
    ) -> Result<Vec<BasisElement>> {
        let kept = &rows[dropped..];
        let spacing = self.field.spacing();
        // Under signatures a row can keep a term that has a pivot.
        let columns = match self.signatures {
            Some(_) => (0..macaulay.matrix.columns as u32).collect(),
            None => macaulay.matrix.free_columns(),
        };
        let shapes = PanelShape::cluster(kept, &columns, self.field.density(), self.cx.workers())?;
        let workers = self.cx.workers().for_work(shapes.iter().map(PanelShape::size).sum());
        self.values
            .extend(workers.map(shapes.iter(), |shape| shape.fill(spacing, kept).unwrap_or_default())?);
        if self.mode.learn {
            let step = Recorded::new(&macaulay.matrix, origin, rows, &shapes);
            self.lead_escort(macaulay, origin, (rows, &shapes), step.cost().bundled)?;
            self.steps.push(step);
        }
        self.store.add_panels(&macaulay.columns, &shapes, workers)
    }
}
