//! A few random combinations of all targets, reduced with no schedule and no marks.
//!
//! They meet nearly every pivot, so those are simply taken in turn. Where few rows share their columns,
//! this costs less than preparing a sweep.

use crate::kernel::{Quad, prefetch};
use crate::{Arithmetic, Matrix, NO_LEAD, Random, Residues, Row, SparseRow, Stopped, Workers};

/// The most combinations in one pass.
pub(crate) const LANES: usize = 4;
/// The rows between two looks at the brake.
const PATIENCE: usize = 4096;
/// A row is asked for so many rows before its turn, and its group twice as many.
const AHEAD: usize = 4;

/// The sums of some combinations, column by column.
pub(crate) struct Combinations {
    arithmetic: Arithmetic,
    lanes: usize,
    sums: Vec<Quad>,
}

impl Combinations {
    fn zeros(
        arithmetic: Arithmetic,
        lanes: usize,
        columns: usize,
        workers: Workers,
    ) -> Result<Self, Stopped> {
        Ok(Self { arithmetic, lanes, sums: workers.filled(columns, Quad::default())? })
    }

    #[inline]
    fn add(&mut self, factors: &[u64; LANES], columns: &[u32], values: &Residues, start: usize) {
        let words = values.words(start, columns.len());
        self.arithmetic.add_to_quads(&mut self.sums, &factors[..self.lanes], columns, words);
    }

    /// Clears a column, and returns what would have cancelled it, unless that is nothing.
    #[inline]
    fn take(&mut self, column: u32) -> Option<[u64; LANES]> {
        let field = self.arithmetic.field;
        let sums = std::mem::take(&mut self.sums[column as usize]);
        if sums == Quad::default() {
            return None;
        }
        Some(sums.0.map(|sum| field.neg(field.reduce(sum)))).filter(|factors| *factors != [0; LANES])
    }

    /// What the pivots leave of `lanes` combinations of the targets, with weights from `random`.
    pub fn remainders(
        matrix: &Matrix,
        panels: &[Residues],
        arithmetic: Arithmetic,
        lanes: usize,
        mut random: Random,
        workers: Workers,
    ) -> Result<Vec<SparseRow>, Stopped> {
        let field = arithmetic.field;
        let mut this = Self::zeros(arithmetic, lanes, matrix.columns, workers)?;
        let one = Residues::collect(field, [1]);
        let add_tail = |this: &mut Self, factors: &[u64; LANES], row: &Row| {
            this.add(factors, matrix.tail(row), &panels[matrix.panel(row)], row.offset as usize);
        };
        for row in &matrix.targets {
            workers.check()?;
            let weights = [(); LANES].map(|()| random.below(field.p()));
            if row.lead != NO_LEAD {
                this.add(&weights, &[row.lead], &one, 0);
            }
            add_tail(&mut this, &weights, row);
        }
        for (index, row) in matrix.pivots.iter().enumerate().rev() {
            if index % PATIENCE == 0 {
                workers.check()?;
            }
            if let Some([later, .., coming]) =
                matrix.pivots.get(index.wrapping_sub(2 * AHEAD)..=index.wrapping_sub(AHEAD))
            {
                prefetch(&matrix.groups[later.group as usize..], 1);
                prefetch(matrix.tail(coming), 128);
                prefetch(
                    panels[matrix.panel(coming)].words(coming.offset as usize, coming.len as usize),
                    128,
                );
            }
            if let Some(factors) = this.take(row.lead) {
                add_tail(&mut this, &factors, row);
            }
        }
        let mut left =
            vec![SparseRow { lead: NO_LEAD, columns: Vec::new(), values: Residues::zeros(field, 0) }; lanes];
        for column in matrix.free_columns() {
            for (row, factor) in left.iter_mut().zip(this.take(column).unwrap_or_default()) {
                if factor != 0 {
                    row.columns.push(column);
                    row.values.push(field.neg(factor));
                }
            }
        }
        Ok(left)
    }

    /// Whether up to [`LANES`] vectors are combinations of the rows of a reduced echelon form.
    pub fn are_spanned(
        vectors: &[SparseRow],
        rows: &[SparseRow],
        arithmetic: Arithmetic,
    ) -> Result<bool, Stopped> {
        let highest =
            vectors.iter().filter_map(|vector| vector.columns.last()).chain(rows.last().map(|row| &row.lead));
        let columns = highest.max().map_or(0, |&column| column as usize + 1);
        let mut this = Self::zeros(arithmetic, vectors.len(), columns, Workers::unlimited(1))?;
        for (lane, vector) in vectors.iter().enumerate() {
            this.add(&std::array::from_fn(|own| u64::from(own == lane)), &vector.columns, &vector.values, 0);
        }
        for row in rows {
            // No tail has an entry in the column of a lead.
            if let Some(factors) = this.take(row.lead) {
                this.add(&factors, &row.columns, &row.values, 0);
            }
        }
        Ok((0..columns as u32).all(|column| this.take(column).is_none()))
    }
}
