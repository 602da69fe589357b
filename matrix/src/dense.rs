//! A dense matrix that is applied to one vector after another.

use crate::{Arithmetic, Stopped, Workers};

enum Rows {
    /// Half the memory traffic, for primes below 2^31.
    Narrow(Vec<Vec<u32>>),
    Wide(Vec<Vec<u64>>),
}

/// Rows of residues. A row ends at its last entry that is not zero.
pub struct Dense {
    arithmetic: Arithmetic,
    rows: Rows,
    count: usize,
    entries: usize,
}

fn narrow(row: &[u64]) -> Vec<u32> {
    row.iter().map(|&value| value as u32).collect()
}

impl Dense {
    /// The matrix with the given rows.
    pub fn new<'a>(arithmetic: Arithmetic, rows: impl IntoIterator<Item = &'a [u64]>) -> Self {
        let trim =
            |row: &'a [u64]| &row[..row.iter().rposition(|&value| value != 0).map_or(0, |last| last + 1)];
        let rows: Vec<&[u64]> = rows.into_iter().map(trim).collect();
        let (count, entries, rows) = (rows.len(), rows.iter().map(|row| row.len()).sum(), rows.into_iter());
        let rows = if arithmetic.field.is_wide() {
            Rows::Wide(rows.map(<[u64]>::to_vec).collect())
        } else {
            Rows::Narrow(rows.map(narrow).collect())
        };
        Self { arithmetic, rows, count, entries }
    }

    /// The dot product of each row with `vector`.
    pub fn apply(&self, vector: &[u64], workers: Workers) -> Result<Vec<u64>, Stopped> {
        let (workers, mut result) = (workers.for_work(self.entries / 8), vec![0; self.count]);
        let words = if matches!(self.rows, Rows::Narrow(_)) { narrow(vector) } else { Vec::new() };
        let part = self.count.div_ceil(if workers.threads > 1 { 4 * workers.threads } else { 1 }).max(1);
        workers.each(result.chunks_mut(part).zip((0..self.count).step_by(part)), |(results, first)| {
            for (result, row) in results.iter_mut().zip(first..) {
                *result = match &self.rows {
                    Rows::Narrow(rows) => self.arithmetic.dot_words(&rows[row], &words),
                    Rows::Wide(rows) => self.arithmetic.dot(&rows[row], vector),
                };
            }
        })?;
        Ok(result)
    }
}
