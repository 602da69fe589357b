//! Reducing targets in their sequence, where a row may serve only for those after it.
//!
//! This is the elimination that signatures ask for. The pivots come first, for all targets side by side.
//! Then each target takes the results of the earlier ones, and the pivots that those bring into play.

use crate::accumulator::Accumulator;
use crate::sparse::sparse_row;
use crate::{Field, Matrix, NO_LEAD, Residues, Row, SparseRow, Stopped, Workers};

const NONE: u32 = u32::MAX;

/// The rows of a matrix that is to be reduced in sequence.
#[derive(Clone, Copy)]
pub struct Sequence<'a> {
    /// The pattern.
    pub matrix: &'a Matrix,
    /// For each pivot, the first target that it may serve for.
    pub first_targets: &'a [u32],
    /// The coefficients.
    pub panels: &'a [Residues],
    /// Their field.
    pub field: Field,
}

/// What is left of the targets of a [`Sequence`].
pub struct Reduced {
    /// For each target a monic row, or `None` for zero.
    pub rows: Vec<Option<SparseRow>>,
    /// The entries that were added up.
    pub work: usize,
}

impl Sequence<'_> {
    fn add_tail(&self, sums: &mut Accumulator, factor: u64, row: &Row) {
        sums.add(factor, self.matrix.tail(row), &self.panels[self.matrix.panel(row)], row.offset as usize);
    }

    /// Cancels an entry of `target` by the pivot at `place`, if there is one that may serve.
    #[inline]
    fn cancel(&self, sums: &mut Accumulator, target: usize, place: u32, factor: u64) -> bool {
        let may_serve = self.first_targets.get(place as usize).is_some_and(|&first| first as usize <= target);
        if may_serve {
            self.add_tail(sums, factor, &self.matrix.pivots[place as usize]);
        }
        may_serve
    }

    /// Reduces each target as far as the rows that may serve for it allow.
    pub fn reduce(&self, workers: Workers) -> Result<Reduced, Stopped> {
        let Self { matrix, field, .. } = *self;
        let mut pivots = vec![NONE; matrix.columns];
        matrix.pivots.iter().zip(0..).for_each(|(row, place)| pivots[row.lead as usize] = place);
        let accumulator = || Accumulator::new(field, matrix.columns);
        let by_pivots = |sums: &mut Accumulator, (target, row): (usize, &Row)| {
            let before = sums.work;
            sums.add_lead(row.lead);
            self.add_tail(sums, 1, row);
            let left = sums.drain(|sums, column, factor| self.cancel(sums, target, pivots[column], factor));
            (sparse_row(field, NO_LEAD, left, 1), sums.work - before)
        };
        let shared = workers.for_work(2 * matrix.indices.len());
        let left = shared.map_with(matrix.targets.iter().enumerate(), accumulator, by_pivots)?;

        let (mut sums, mut found) = (accumulator(), vec![NONE; matrix.columns]);
        let mut reduced = Reduced { rows: Vec::with_capacity(left.len()), work: 0 };
        for (target, (vector, work)) in left.into_iter().enumerate() {
            workers.check()?;
            sums.add(1, &vector.columns, &vector.values, 0);
            let entries = sums.drain(|sums, column, factor| {
                let earlier = || reduced.rows.get(found[column] as usize)?.as_ref();
                self.cancel(sums, target, pivots[column], factor)
                    || earlier().inspect(|row| sums.add(factor, &row.columns, &row.values, 0)).is_some()
            });
            let row = entries.split_first().map(|(&(lead, value), tail)| {
                found[lead as usize] = target as u32;
                sparse_row(field, lead, tail, field.inv(value))
            });
            reduced.rows.push(row);
            reduced.work += work;
        }
        reduced.work += sums.work;
        Ok(reduced)
    }
}
