//! One random combination of all targets, reduced with no schedule and no marks.
//!
//! It meets nearly every pivot, so they are simply taken in turn. Where few rows share their columns,
//! a handful of such passes costs less than preparing a sweep.

use crate::{Field, Matrix, NO_LEAD, Random, Residues, Row, SparseRow, Stopped, Workers};

/// The rows between two looks at the brake.
const PATIENCE: usize = 4096;

/// Adds `factor` times a tail. Sums are below `p 2^32` for narrow primes, and reduced for wide ones.
#[inline]
fn add_tail(field: Field, sums: &mut [u64], factor: u64, columns: &[u32], words: &[u32]) {
    if field.is_wide() {
        for (&column, &[low, high]) in columns.iter().zip(words.as_chunks().0) {
            let sum = &mut sums[column as usize];
            *sum = field.mul_add(factor, u64::from(low) | u64::from(high) << 32, *sum);
        }
        return;
    }
    let ceiling = field.p() << 32;
    for (&column, &word) in columns.iter().zip(words) {
        let sum = sums[column as usize] + factor * u64::from(word);
        sums[column as usize] = sum.min(sum.wrapping_sub(ceiling));
    }
}

/// What the pivots leave of a combination of the targets with weights from `random`.
pub(crate) fn remainder(
    matrix: &Matrix,
    panels: &[Residues],
    field: Field,
    mut random: Random,
    workers: Workers,
) -> Result<SparseRow, Stopped> {
    let mut sums = vec![0; matrix.columns];
    let add = |sums: &mut [u64], factor: u64, row: &Row| {
        let words = panels[matrix.panel(row)].words(row.offset as usize, row.len as usize);
        add_tail(field, sums, factor, matrix.tail(row), words);
    };
    for rows in matrix.targets.chunks(PATIENCE) {
        workers.check()?;
        for row in rows {
            let weight = random.below(field.p());
            if row.lead != NO_LEAD {
                sums[row.lead as usize] = field.add(field.reduce(sums[row.lead as usize]), weight);
            }
            add(&mut sums, weight, row);
        }
    }
    for rows in matrix.pivots.rchunks(PATIENCE) {
        workers.check()?;
        for row in rows.iter().rev() {
            let value = field.reduce(std::mem::take(&mut sums[row.lead as usize]));
            if value != 0 {
                add(&mut sums, field.p() - value, row);
            }
        }
    }
    let mut left = SparseRow { lead: NO_LEAD, columns: Vec::new(), values: Residues::zeros(field, 0) };
    for (column, sum) in (0..).zip(sums) {
        if sum != 0 && field.reduce(sum) != 0 {
            left.columns.push(column);
            left.values.push(field.reduce(sum));
        }
    }
    Ok(left)
}

/// Whether `vector` is a combination of the rows of a reduced echelon form on `columns` columns.
pub(crate) fn is_spanned(vector: &SparseRow, rows: &[SparseRow], field: Field, columns: usize) -> bool {
    let mut sums = vec![0; columns];
    vector
        .columns
        .iter()
        .zip(vector.values.iter())
        .for_each(|(&column, value)| sums[column as usize] = value);
    for row in rows {
        // No tail has an entry in the column of a lead.
        let value = std::mem::take(&mut sums[row.lead as usize]);
        add_tail(field, &mut sums, field.neg(value), &row.columns, row.values.words(0, row.columns.len()));
    }
    sums.into_iter().all(|sum| sum == 0 || field.reduce(sum) == 0)
}
