//! All minors of one size.

use std::collections::BTreeMap;

use escalier_base::Result;
use escalier_rings::{Arith, Scalars, Sparse, Sum};

use super::{MOST_MINORS, too_many_minors};

/// The rows and the columns of a minor, both increasing.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Choice {
    rows: Vec<usize>,
    columns: Vec<usize>,
}

impl Choice {
    /// The choice with a later row and another column, and the sign of the new entry. `None` if it has that column.
    fn with(&self, row: usize, column: usize) -> Option<(Self, i8)> {
        let place = self.columns.binary_search(&column).err()?;
        let sign = if (self.columns.len() - place).is_multiple_of(2) { 1 } else { -1 };
        let rows = [&self.rows[..], &[row]].concat();
        let columns = [&self.columns[..place], &[column], &self.columns[place..]].concat();
        Some((Self { rows, columns }, sign))
    }
}

/// The minors of one size that are not zero, each size from the one before.
pub(crate) fn minors(k: Scalars, matrix: &[Vec<Sparse>], size: usize) -> Result<Vec<Sparse>> {
    let mut level = vec![(Choice::default(), Sparse::constant(k.one()))];
    for rows_to_come in (0..size).rev() {
        let usable = &matrix[..matrix.len().saturating_sub(rows_to_come)];
        let mut next: BTreeMap<Choice, Sum> = BTreeMap::new();
        for (choice, minor) in &level {
            let first = choice.rows.last().map_or(0, |last| last + 1);
            for (row, entries) in usable.iter().enumerate().skip(first) {
                for (column, entry) in entries.iter().enumerate().filter(|(_, entry)| !entry.is_zero()) {
                    let Some((larger, sign)) = choice.with(row, column) else { continue };
                    k.cx.check()?;
                    next.entry(larger)
                        .or_default()
                        .add(k, minor.times(k, &entry.scaled(k, &k.whole(&sign.into())))?);
                }
            }
            if next.len() > MOST_MINORS {
                return Err(too_many_minors());
            }
        }
        level = next.into_iter().map(|(choice, sum)| (choice, sum.into_sparse())).collect();
        level.retain(|(_, minor)| !minor.is_zero());
    }
    Ok(level.into_iter().map(|(_, minor)| minor).collect())
}
