//! The highest columns of a matrix, on which it is cheap to see which targets matter.
//!
//! Elimination runs from the highest column down, so what it leaves there does not depend on the lower
//! ones. Targets that stay independent on the top are independent in the whole. The monomials of the
//! highest degree often hold all new leads, and a few hundredths of the entries.

use crate::{Group, Matrix, NO_LEAD, Row};

/// The rows from which the size of a top is estimated.
const SAMPLED_ROWS: usize = 64;

impl Matrix {
    /// The pivots whose leads are at least `first`.
    fn pivots_from(&self, first: u32) -> &[Row] {
        &self.pivots[self.pivots.partition_point(|row| row.lead < first)..]
    }

    /// About the number of entries in [`Matrix::top`].
    pub(crate) fn top_entries(&self, first: u32) -> usize {
        let estimate = |rows: &[Row]| {
            let step = rows.len().div_ceil(SAMPLED_ROWS).max(1);
            let above =
                |row: &Row| row.len as usize - self.tail(row).partition_point(|&column| column < first);
            step * rows.iter().step_by(step).map(above).sum::<usize>() + rows.len()
        };
        estimate(self.pivots_from(first)) + estimate(&self.targets)
    }

    /// The columns from `first` on, with their pivots and all targets. It has the same panels.
    pub(crate) fn top(&self, first: u32) -> Matrix {
        /// What became of a group.
        #[derive(Clone, Copy)]
        struct Cut {
            group: u32,
            dropped: u32,
        }

        let mut top = Matrix { columns: self.columns - first as usize, ..Matrix::default() };
        let mut cuts: Vec<Option<Cut>> = vec![None; self.groups.len()];
        let mut shorten = |row: &Row| {
            let cut = cuts[row.group as usize].get_or_insert_with(|| {
                let Group { start, len, panel } = self.groups[row.group as usize];
                let columns = &self.indices[start..][..len as usize];
                let kept = columns.iter().rev().take_while(|&&column| column >= first).count();
                top.groups.push(Group { start: top.indices.len(), len: kept as u32, panel });
                top.indices.extend(columns[columns.len() - kept..].iter().map(|column| column - first));
                Cut { group: top.groups.len() as u32 - 1, dropped: len - kept as u32 }
            });
            let lead = if row.lead == NO_LEAD || row.lead < first { NO_LEAD } else { row.lead - first };
            let dropped = cut.dropped.min(row.len);
            Row { lead, group: cut.group, offset: row.offset + dropped, len: row.len - dropped }
        };
        let pivots = self.pivots_from(first).iter().map(&mut shorten).collect();
        let targets = self.targets.iter().map(&mut shorten).collect();
        Matrix { pivots, targets, ..top }
    }
}
