//! The pattern of a Macaulay matrix.
//!
//! A row is 1 in its lead column, and its tail covers a prefix of the columns of its group:
//! exactly those below the lead. The tail's coefficients are a slice of the group's panel.

use serde::{Deserialize, Serialize};

use crate::Residues;

/// The lead of a target that is only a tail.
pub const NO_LEAD: u32 = u32::MAX;

/// The increasing column indices that several rows share.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Group {
    /// Where the columns start in [`Matrix::indices`].
    pub start: usize,
    /// The length of the longest row.
    pub len: u32,
    /// The panel that holds the coefficients.
    pub panel: u32,
}

/// A row of a [`Matrix`].
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Row {
    /// The column of the leading 1, or [`NO_LEAD`].
    pub lead: u32,
    /// The group that lists the tail's columns.
    pub group: u32,
    /// Where the tail's coefficients start in the panel.
    pub offset: u32,
    /// The length of the tail.
    pub len: u32,
}

/// Pivot rows, and target rows to be reduced by them.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Matrix {
    /// The number of columns. Elimination runs from the highest down.
    pub columns: usize,
    /// The storage of all groups.
    pub indices: Vec<u32>,
    /// The groups.
    pub groups: Vec<Group>,
    /// The pivots, by strictly increasing lead.
    pub pivots: Vec<Row>,
    /// The targets.
    pub targets: Vec<Row>,
}

/// A computed row: its nonzero tail by increasing column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SparseRow {
    /// The column of the leading 1, or [`NO_LEAD`].
    pub lead: u32,
    /// The columns of the tail.
    pub columns: Vec<u32>,
    /// The coefficients of the tail.
    pub values: Residues,
}

impl Matrix {
    /// The columns of the tail of `row`.
    #[inline]
    pub fn tail(&self, row: &Row) -> &[u32] {
        &self.indices[self.groups[row.group as usize].start..][..row.len as usize]
    }

    /// The panel that holds the coefficients of `row`.
    #[inline]
    pub fn panel(&self, row: &Row) -> usize {
        self.groups[row.group as usize].panel as usize
    }

    /// The number of pivots and targets.
    pub fn rows(&self) -> usize {
        self.pivots.len() + self.targets.len()
    }

    /// The number of columns without a pivot.
    pub fn free(&self) -> usize {
        self.columns - self.pivots.len()
    }

    /// The number of stored entries, leads included.
    pub fn entries(&self) -> usize {
        self.pivots.iter().chain(&self.targets).map(|row| row.len as usize + 1).sum()
    }

    /// The columns without a pivot, increasing.
    pub fn free_columns(&self) -> Vec<u32> {
        let mut leads = self.pivots.iter().map(|row| row.lead).peekable();
        (0..self.columns as u32).filter(|column| leads.next_if_eq(column).is_none()).collect()
    }

    /// What some targets reach: for each column whether it is among them, and for each group how far its rows do.
    fn reach(&self, targets: &[u32]) -> (Vec<bool>, Vec<Option<u32>>) {
        let mut reached = vec![false; self.columns];
        let mut lens = vec![None; self.groups.len()];
        let mut visit = |row: &Row, reached: &mut [bool]| {
            let len = lens[row.group as usize].get_or_insert(0);
            self.tail(row).iter().skip(*len as usize).for_each(|&column| reached[column as usize] = true);
            *len = row.len.max(*len);
        };
        for row in targets.iter().map(|&target| &self.targets[target as usize]) {
            if row.lead != NO_LEAD {
                reached[row.lead as usize] = true;
            }
            visit(row, &mut reached);
        }
        for row in self.pivots.iter().rev() {
            if reached[row.lead as usize] {
                visit(row, &mut reached);
            }
        }
        (reached, lens)
    }

    /// The pivots that some targets reach.
    pub fn reached_pivots(&self, targets: &[u32]) -> impl Iterator<Item = &Row> {
        let (reached, _) = self.reach(targets);
        self.pivots.iter().filter(move |row| reached[row.lead as usize])
    }

    /// The matrix of the chosen targets and the pivots that they reach, with the old index of
    /// each of its columns.
    pub fn restrict(&self, targets: &[u32]) -> (Matrix, Vec<u32>) {
        let (reached, lens) = self.reach(targets);
        let mut result = Matrix {
            pivots: self.pivots.iter().filter(|row| reached[row.lead as usize]).copied().collect(),
            targets: targets.iter().map(|&target| self.targets[target as usize]).collect(),
            ..Matrix::default()
        };
        let kept: Vec<u32> = (0..self.columns as u32).filter(|&column| reached[column as usize]).collect();
        let mut new_column = vec![0; self.columns];
        kept.iter().zip(0..).for_each(|(&old, new)| new_column[old as usize] = new);
        let mut new_group = vec![0; self.groups.len()];
        for ((group, len), new) in self.groups.iter().zip(lens).zip(&mut new_group) {
            let Some(len) = len else { continue };
            *new = result.groups.len() as u32;
            result.groups.push(Group { start: result.indices.len(), len, panel: group.panel });
            let columns = &self.indices[group.start..][..len as usize];
            result.indices.extend(columns.iter().map(|&column| new_column[column as usize]));
        }
        for row in result.pivots.iter_mut().chain(&mut result.targets) {
            row.group = new_group[row.group as usize];
            row.lead = new_column.get(row.lead as usize).copied().unwrap_or(NO_LEAD);
        }
        result.columns = kept.len();
        (result, kept)
    }
}

/// How the rows of a matrix are reduced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Path {
    /// A block of vectors at a time, on the SIMD kernels.
    Block,
    /// One row at a time.
    Sparse,
}

/// A reduced echelon form.
pub struct Elimination {
    /// By increasing lead.
    pub rows: Vec<SparseRow>,
    /// Targets that span the rows. Complete only if they were asked for.
    pub sources: Vec<u32>,
    /// The path that was taken.
    pub path: Path,
}
