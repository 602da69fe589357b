//! Reducing targets in their sequence, where a row may serve only for those after it.
//!
//! This is the elimination that signatures ask for. The pivots come first, for all targets side by side.
//! Then each target takes the results of the earlier ones, and the pivots that those bring into play.

use crate::accumulator::{Accumulator, sparse_row};
use crate::{Matrix, NO_LEAD, Residues, Row, RowScalars, SparseRow, Stopped, Workers};

const NONE: u32 = u32::MAX;

/// The rows of a matrix that is to be reduced in sequence.
#[derive(Clone, Copy)]
pub struct Sequence<'a, S> {
    /// The pattern.
    pub matrix: &'a Matrix,
    /// For each pivot, the first target that it may serve for.
    pub first_targets: &'a [u32],
    /// The targets that are taken to give zero, increasing.
    pub skipped: &'a [u32],
    /// The coefficients.
    pub panels: &'a [Residues],
    /// Their ring.
    pub scalars: S,
}

/// What is left of the targets of a [`Sequence`].
#[derive(Default)]
pub struct Reduced {
    /// For each target a monic row, or `None` for zero.
    pub rows: Vec<Option<SparseRow>>,
    /// The entries that were added up.
    pub work: usize,
}

impl<S: RowScalars> Sequence<'_, S> {
    /// Cancels an entry of `target` by the pivot at `place`, if there is one that may serve.
    #[inline(always)]
    fn cancel(&self, sums: &mut Accumulator<S>, target: usize, place: u32, factor: S::Value) -> bool {
        let may_serve = self.first_targets.get(place as usize).is_some_and(|&first| first as usize <= target);
        if may_serve {
            sums.add_tail(factor, self.matrix, self.panels, &self.matrix.pivots[place as usize]);
        }
        may_serve
    }

    /// Reduces each target as far as the rows that may serve for it allow. `None` if a lead divides zero.
    pub fn reduce(&self, workers: Workers) -> Result<Option<Reduced>, Stopped> {
        let Self { matrix, scalars, panels, .. } = *self;
        let mut pivots = vec![NONE; matrix.columns];
        matrix.pivots.iter().zip(0..).for_each(|(row, place)| pivots[row.lead as usize] = place);
        let accumulator = || Accumulator::new(scalars, matrix.columns);
        let by_pivots = |sums: &mut Accumulator<S>, (target, row): (usize, &Row)| {
            if self.skipped.binary_search(&(target as u32)).is_ok() {
                return (sparse_row(scalars, NO_LEAD, &[], S::ONE), 0);
            }
            let before = sums.work;
            sums.add_row(S::ONE, matrix, panels, row);
            let left = sums.drain(
                #[inline(always)]
                |sums, column, factor| self.cancel(sums, target, pivots[column], factor),
            );
            (sparse_row(scalars, NO_LEAD, left, S::ONE), sums.work - before)
        };
        let shared = workers.for_work(2 * matrix.indices.len());
        let left = shared.map_with(matrix.targets.iter().enumerate(), accumulator, by_pivots)?;

        let (mut sums, mut found) = (accumulator(), vec![NONE; matrix.columns]);
        let mut reduced = Reduced { rows: Vec::with_capacity(left.len()), work: 0 };
        for (target, (vector, work)) in left.into_iter().enumerate() {
            workers.check()?;
            sums.add_computed(S::ONE, &vector);
            let entries = sums.drain(
                #[inline(always)]
                |sums, column, factor| {
                    if self.cancel(sums, target, pivots[column], factor) {
                        return true;
                    }
                    let Some(Some(earlier)) = reduced.rows.get(found[column] as usize) else { return false };
                    sums.add_computed(factor, earlier);
                    true
                },
            );
            let mut row = None;
            if let &[(lead, value), ref tail @ ..] = entries {
                let Some(inverse) = scalars.inverse(value) else { return Ok(None) };
                found[lead as usize] = target as u32;
                row = Some(sparse_row(scalars, lead, tail, inverse));
            }
            reduced.rows.push(row);
            reduced.work += work;
        }
        reduced.work += sums.work;
        Ok(Some(reduced))
    }
}
