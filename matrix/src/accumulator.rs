//! One row, spread over a dense array of sums.
//!
//! Two levels of marks find its next column, so the cost follows the entries that are touched and not
//! the width of the matrix. After a row that touched about as many entries as there are columns, the
//! next sets no marks, and the sums themselves are searched.

use crate::{Matrix, NO_LEAD, Residues, Row, RowScalars, SparseRow};

/// The words of marks under one coarse mark.
const SPAN: usize = 8;
/// Starting on a row costs about as much as so many entries.
const ROW_COST: usize = 16;
/// The sums that are tested for zero together.
const RUN: usize = 8;

pub(crate) struct Accumulator<S: RowScalars> {
    pub scalars: S,
    sums: Vec<S::Sum>,
    /// The list that holds only 1.
    one: Residues,
    marks: Vec<u64>,
    /// A byte each, so that setting one does not wait for the last.
    coarse: Vec<u8>,
    /// The entries added so far, and the number past which a sample is given up.
    pub work: usize,
    pub limit: usize,
    /// The work before the current row, and whether that row sets marks.
    earlier_work: usize,
    is_marked: bool,
    found: Vec<(u32, S::Value)>,
}

impl<S: RowScalars> Accumulator<S> {
    pub fn new(scalars: S, columns: usize) -> Self {
        let spans = columns.div_ceil(64 * SPAN);
        let (marks, coarse) = (vec![0; spans * SPAN], vec![0; spans.next_multiple_of(16)]);
        Self {
            scalars,
            one: scalars.scaled([S::ONE].into_iter(), S::ONE),
            sums: vec![S::Sum::default(); columns.next_multiple_of(RUN)],
            marks,
            coarse,
            work: 0,
            limit: usize::MAX,
            earlier_work: 0,
            is_marked: true,
            found: Vec::new(),
        }
    }

    /// Adds `factor` times the elements of `values` from `start` on.
    #[inline(always)]
    fn add(&mut self, factor: S::Value, columns: &[u32], values: &Residues, start: usize) {
        self.work += columns.len() + ROW_COST;
        let digits = self.scalars.spacing().digits;
        let words = values.words(start * digits, columns.len() * digits);
        if !self.is_marked {
            return self.scalars.spread(&mut self.sums, factor, columns, words, |_| ());
        }
        let (marks, coarse) = (&mut self.marks[..], &mut self.coarse[..]);
        self.scalars.spread(&mut self.sums, factor, columns, words, |column| mark(marks, coarse, column));
    }

    /// Adds a multiple of the tail of a row of `matrix`.
    #[inline(always)]
    pub fn add_tail(&mut self, factor: S::Value, matrix: &Matrix, panels: &[Residues], row: &Row) {
        self.add(factor, matrix.tail(row), &panels[matrix.panel(row)], row.offset as usize);
    }

    /// Adds a multiple of the tail of a computed row.
    #[inline(always)]
    pub fn add_computed(&mut self, factor: S::Value, row: &SparseRow) {
        self.add(factor, &row.columns, &row.values, 0);
    }

    /// Adds `factor` in the column of a lead, if there is one.
    pub fn add_lead(&mut self, factor: S::Value, lead: u32) {
        if lead != NO_LEAD {
            let (marks, coarse, is_marked) = (&mut self.marks[..], &mut self.coarse[..], self.is_marked);
            self.scalars.spread(&mut self.sums, factor, &[lead], self.one.as_words(), |column| {
                if is_marked {
                    mark(marks, coarse, column);
                }
            });
        }
    }

    /// Adds a multiple of a whole row of `matrix`.
    pub fn add_row(&mut self, factor: S::Value, matrix: &Matrix, panels: &[Residues], row: &Row) {
        self.add_lead(factor, row.lead);
        self.add_tail(factor, matrix, panels, row);
    }

    /// Empties the sums from the top. `cancel` gets each entry negated, and may add lower ones;
    /// the entries that it declines are returned.
    pub fn drain(
        &mut self,
        mut cancel: impl FnMut(&mut Self, usize, S::Value) -> bool,
    ) -> &[(u32, S::Value)] {
        self.found.clear();
        let scalars = self.scalars;
        scalars.vectorized(
            #[inline(always)]
            || {
                let mut top = if self.is_marked { self.marks.len() * 64 } else { self.sums.len() };
                while let Some(column) =
                    if self.is_marked { self.next_marked(top) } else { self.next_nonzero(top) }
                {
                    let value = scalars.reduce(std::mem::take(&mut self.sums[column]));
                    if value != S::Value::default() && !cancel(self, column, scalars.neg(value)) {
                        self.found.push((column as u32, value));
                    }
                    if self.work > self.limit {
                        return;
                    }
                    top = column;
                }
            },
        );
        self.is_marked = (self.work - self.earlier_work) * S::COLUMNS_PER_MARK < self.sums.len();
        self.earlier_work = self.work;
        &self.found
    }

    /// The highest marked column, whose mark is cleared. None from `top` on is marked.
    #[inline(always)]
    fn next_marked(&mut self, top: usize) -> Option<usize> {
        let mut word = top.checked_sub(1)? / 64;
        loop {
            if let Some(bit) = self.marks[word].checked_ilog2() {
                self.marks[word] ^= 1 << bit;
                return Some(word * 64 + bit as usize);
            } else if !word.is_multiple_of(SPAN) {
                word -= 1;
                continue;
            }
            self.coarse[word / SPAN] = 0;
            let (mut run, runs) = (word / SPAN / 16, self.coarse.as_chunks().0);
            while runs[run] == [0; 16] {
                run = run.checked_sub(1)?;
            }
            let span = run * 16 + u128::from_le_bytes(runs[run]).ilog2() as usize / 8;
            word = (span + 1) * SPAN - 1;
        }
    }

    /// The highest column below `top` whose sum is not zero.
    #[inline(always)]
    fn next_nonzero(&self, mut top: usize) -> Option<usize> {
        loop {
            top = top.checked_sub(1)?;
            if !S::are_blank(&self.sums[top..=top]) {
                return Some(top);
            }
            while top.is_multiple_of(RUN)
                && top > 0
                && S::are_blank(&self.sums.as_chunks::<RUN>().0[top / RUN - 1])
            {
                top -= RUN;
            }
        }
    }
}

#[inline(always)]
fn mark(marks: &mut [u64], coarse: &mut [u8], column: usize) {
    marks[column / 64] |= 1 << (column % 64);
    coarse[column / (64 * SPAN)] = 1;
}

/// A row from entries by decreasing column, each multiplied by `scale`.
pub(crate) fn sparse_row<S: RowScalars>(
    scalars: S,
    lead: u32,
    entries: &[(u32, S::Value)],
    scale: S::Value,
) -> SparseRow {
    let values = scalars.scaled(entries.iter().rev().map(|entry| entry.1), scale);
    SparseRow { lead, columns: entries.iter().rev().map(|entry| entry.0).collect(), values }
}
