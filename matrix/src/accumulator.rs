//! One row, spread over a dense array of sums.
//!
//! Two levels of marks find its next column, so the cost follows the entries that are touched and not
//! the width of the matrix. After a row that touched about as many entries as there are columns, the
//! next sets no marks, and the sums themselves are searched.

use crate::{Field, NO_LEAD, Residues};

/// The words of marks under one coarse mark.
const SPAN: usize = 8;
/// Starting on a row costs about as much as so many entries.
const ROW_COST: usize = 16;
/// Marking an entry costs about as much as searching so many columns.
const COLUMNS_PER_MARK: usize = 2;
/// The sums that are tested for zero together.
const RUN: usize = 8;

pub(crate) struct Accumulator {
    field: Field,
    /// Reduced for wide primes, and below `p 2^32` for narrow ones from 2^16 on.
    sums: Vec<u64>,
    marks: Vec<u64>,
    /// A byte each, so that setting one does not wait for the last.
    coarse: Vec<u8>,
    /// The entries added so far, and the number past which a sample is given up.
    pub work: usize,
    pub limit: usize,
    /// The work before the current row, and whether that row sets marks.
    earlier_work: usize,
    is_marked: bool,
    found: Vec<(u32, u64)>,
}

impl Accumulator {
    pub fn new(field: Field, columns: usize) -> Self {
        let spans = columns.div_ceil(64 * SPAN);
        let (marks, coarse) = (vec![0; spans * SPAN], vec![0; spans.next_multiple_of(16)]);
        Self {
            field,
            sums: vec![0; columns.next_multiple_of(RUN)],
            marks,
            coarse,
            work: 0,
            limit: usize::MAX,
            earlier_work: 0,
            is_marked: true,
            found: Vec::new(),
        }
    }

    /// Combines entries with the sums, and marks them.
    #[inline(always)]
    fn spread(&mut self, entries: impl Iterator<Item = (u32, u64)>, combine: impl Fn(u64, u64) -> u64) {
        let (sums, marks, coarse) = (&mut self.sums[..], &mut self.marks[..], &mut self.coarse[..]);
        if !self.is_marked {
            return entries
                .for_each(|(column, value)| sums[column as usize] = combine(sums[column as usize], value));
        }
        for (column, value) in entries {
            let column = column as usize;
            sums[column] = combine(sums[column], value);
            marks[column / 64] |= 1 << (column % 64);
            coarse[column / (64 * SPAN)] = 1;
        }
    }

    #[inline]
    pub fn add(&mut self, factor: u64, columns: &[u32], values: &Residues, start: usize) {
        self.work += columns.len() + ROW_COST;
        let (field, columns, words) =
            (self.field, columns.iter().copied(), values.words(start, columns.len()));
        if field.is_wide() {
            let values = words.chunks_exact(2).map(|pair| u64::from(pair[0]) | u64::from(pair[1]) << 32);
            self.spread(columns.zip(values), |sum, value| field.mul_add(factor, value, sum));
        } else if field.p() < 1 << 16 {
            // A row meets fewer than 2^32 others, so its sums cannot overflow.
            self.spread(columns.zip(words.iter().map(|&word| word.into())), |sum, value| {
                sum + factor * value
            });
        } else {
            let fold = |sum: u64| sum.min(sum.wrapping_sub(field.p() << 32));
            self.spread(columns.zip(words.iter().map(|&word| word.into())), |sum, value| {
                fold(sum + factor * value)
            });
        }
    }

    pub fn add_lead(&mut self, lead: u32) {
        if lead != NO_LEAD {
            self.spread([(lead, 1)].into_iter(), |_, one| one);
        }
    }

    /// Empties the sums from the top. `cancel` gets each entry negated, and may add lower ones;
    /// the entries that it declines are returned.
    pub fn drain(&mut self, mut cancel: impl FnMut(&mut Self, usize, u64) -> bool) -> &[(u32, u64)] {
        self.found.clear();
        let mut settle = |this: &mut Self, column: usize| {
            let value = this.field.reduce(std::mem::take(&mut this.sums[column]));
            if value != 0 && !cancel(this, column, this.field.p() - value) {
                this.found.push((column as u32, value));
            }
        };
        if self.is_marked {
            self.each_marked(&mut settle);
        } else {
            self.each_nonzero(&mut settle);
        }
        self.is_marked = (self.work - self.earlier_work) * COLUMNS_PER_MARK < self.sums.len();
        self.earlier_work = self.work;
        &self.found
    }

    /// Visits the marked columns from the top, and clears their marks.
    #[inline(always)]
    fn each_marked(&mut self, visit: &mut impl FnMut(&mut Self, usize)) {
        for top in (0..self.coarse.len() / 16).rev() {
            while let Some(bit) = u128::from_le_bytes(self.coarse.as_chunks().0[top]).checked_ilog2() {
                if self.work > self.limit {
                    return;
                }
                let span = top * 16 + bit as usize / 8;
                for word in (span * SPAN..(span + 1) * SPAN).rev() {
                    while let Some(bit) = self.marks[word].checked_ilog2() {
                        self.marks[word] ^= 1 << bit;
                        visit(self, word * 64 + bit as usize);
                    }
                }
                self.coarse[span] = 0;
            }
        }
    }

    /// Visits the columns whose sums are not zero, from the top.
    #[inline(always)]
    fn each_nonzero(&mut self, visit: &mut impl FnMut(&mut Self, usize)) {
        for run in (0..self.sums.len() / RUN).rev() {
            if self.sums.as_chunks::<RUN>().0[run].iter().fold(0, |any, sum| any | sum) == 0 {
                continue;
            } else if self.work > self.limit {
                return;
            }
            for column in (run * RUN..(run + 1) * RUN).rev() {
                if self.sums[column] != 0 {
                    visit(self, column);
                }
            }
        }
    }
}
