//! Finding the multiples of pivots that cancel single rows, modulo all primes of a bundle.

use crate::accumulator::Accumulator;
use crate::{Bundle, Matrix, Residues, Row, RowScalars};

type Value = <Bundle as RowScalars>::Value;

/// The buffers for the rows of one matrix.
pub struct Canceller(Accumulator<Bundle>);

impl Canceller {
    /// A canceller for the rows of `matrix`.
    pub fn new(bundle: Bundle, matrix: &Matrix) -> Self {
        Self(Accumulator::new(bundle, matrix.columns))
    }

    /// Changes the primes and keeps the buffers.
    pub fn switch(&mut self, bundle: Bundle) {
        self.0.scalars = bundle;
    }

    /// The entries that it has added up so far.
    pub fn work(&self) -> usize {
        self.0.work
    }

    /// Whether a combination of rows is cancelled to zero. `pivot` gives the pivot for a column, and `record` is told
    /// what multiple of each is added, by decreasing lead.
    pub fn cancels<'r>(
        &mut self,
        (matrix, panels): (&Matrix, &[Residues]),
        combination: impl Iterator<Item = (Value, &'r Row)>,
        pivot: impl Fn(usize) -> Option<usize>,
        mut record: impl FnMut(usize, Value),
    ) -> bool {
        combination.for_each(|(weight, row)| self.0.add_row(weight, matrix, panels, row));
        let left = self.0.drain(
            #[inline(always)]
            |sums, column, factor| {
                let Some(pivot) = pivot(column) else { return false };
                sums.add_tail(factor, matrix, panels, &matrix.pivots[pivot]);
                record(pivot, factor);
                true
            },
        );
        left.is_empty()
    }
}
