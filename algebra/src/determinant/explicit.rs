//! The determinant of a matrix with no known structure.

use dashu_int::UBig;
use escalier_base::{Context, Result};
use escalier_matrix::Pointwise;
use escalier_rings::linear;

use super::{Degree, Determinant, Entries, Summand, hadamard_bits};

/// A square matrix of positions in a list of entries, with `None` for zero.
pub(crate) struct Explicit {
    pub rows: Vec<Vec<Option<usize>>>,
}

impl Determinant for Explicit {
    fn degree(&self, degrees: &[Degree]) -> Degree {
        self.rows.iter().map(|row| row.iter().flatten().filter_map(|&entry| degrees[entry]).max()).sum()
    }

    fn bits(&self, norms: &[UBig]) -> usize {
        self.rows.iter().map(|row| hadamard_bits(row.iter().flatten().map(|&entry| &norms[entry]), 1)).sum()
    }

    fn scalings(&self) -> Vec<Vec<i128>> {
        Vec::new()
    }

    fn values(&self, cx: Context, field: Pointwise, entries: &[Vec<u64>]) -> Result<Vec<u64>> {
        let value = |lane: usize| {
            let place = |entry: &Option<usize>| entry.map_or(0, |entry| entries[entry][lane]);
            linear::determinant(
                cx,
                field.arithmetic,
                self.rows.iter().map(|row| row.iter().map(place).collect()).collect(),
            )
        };
        (0..entries[0].len()).map(value).collect()
    }

    fn products(&self) -> usize {
        /// What starting on a row costs, since one point at a time fills no vectors.
        const ROW: usize = 40;
        self.size().pow(2) * (self.size() / 3 + ROW)
    }

    fn size(&self) -> usize {
        self.rows.len()
    }

    fn summands(&self, entries: &Entries, visit: &mut dyn FnMut(Summand) -> bool) {
        for (row, places) in self.rows.iter().enumerate() {
            for (column, &entry) in places.iter().enumerate() {
                let present = entry.is_some_and(|entry| !entries.list[entry].is_empty());
                if present && !visit(Summand { row, column, factor: 1, entries: [entry, None] }) {
                    return;
                }
            }
        }
    }
}
