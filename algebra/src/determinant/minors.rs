//! All minors of one size.

use std::collections::BTreeMap;

use dashu_ratio::RBig;
use escalier_base::{Context, Result};
use escalier_matrix::PrimeField;
use escalier_rings::Expansion;

use super::{MOST_MINORS, too_many_minors};

/// The rows and the columns of a minor, both increasing.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Choice {
    rows: Vec<usize>,
    columns: Vec<usize>,
}

impl Choice {
    /// The choice with a later row and another column, and the sign of the new entry. `None` if it has that column.
    fn with(&self, row: usize, column: usize) -> Option<(Self, RBig)> {
        let place = self.columns.binary_search(&column).err()?;
        let sign = if (self.columns.len() - place).is_multiple_of(2) { RBig::ONE } else { RBig::NEG_ONE };
        let rows = [&self.rows[..], &[row]].concat();
        let columns = [&self.columns[..place], &[column], &self.columns[place..]].concat();
        Some((Self { rows, columns }, sign))
    }
}

/// The minors of one size that are not zero, each size from the one before.
pub(crate) fn minors(
    cx: Context,
    field: Option<PrimeField>,
    matrix: &[Vec<Expansion>],
    size: usize,
) -> Result<Vec<Expansion>> {
    let mut level = BTreeMap::from([(Choice::default(), Expansion::integer(field, 1))]);
    for rows_to_come in (0..size).rev() {
        let usable = &matrix[..matrix.len().saturating_sub(rows_to_come)];
        let mut next: BTreeMap<Choice, Expansion> = BTreeMap::new();
        for (choice, minor) in &level {
            let first = choice.rows.last().map_or(0, |last| last + 1);
            for (row, entries) in usable.iter().enumerate().skip(first) {
                for (column, entry) in entries.iter().enumerate().filter(|(_, entry)| !entry.is_zero()) {
                    let Some((larger, sign)) = choice.with(row, column) else { continue };
                    let product = minor.times(cx, &entry.scaled(&sign))?;
                    next.entry(larger).or_insert_with(|| Expansion::zero(field)).add(product);
                }
            }
            if next.len() > MOST_MINORS {
                return Err(too_many_minors());
            }
        }
        next.retain(|_, minor| !minor.is_zero());
        level = next;
    }
    Ok(level.into_values().collect())
}
