//! Small systems of linear equations over any field.

use escalier_base::{Context, Result};

use crate::Arith;

/// A basis of the solutions of some equations in `count` unknowns. Each has a 1 as its last entry that is not zero,
/// where the others have zeros.
pub fn kernel<K: Arith>(
    cx: Context,
    k: K,
    equations: Vec<Vec<K::Value>>,
    count: usize,
) -> Result<Vec<Vec<K::Value>>> {
    let mut pivots: Vec<Option<Vec<K::Value>>> = vec![None; count];
    let eliminate = |row: &mut [K::Value], column: usize, pivot: &[K::Value]| {
        let factor = k.neg(&row[column]);
        k.add_scaled(row, &factor, pivot);
    };
    for mut row in equations {
        cx.check()?;
        row.resize(count, K::Value::default());
        for (column, pivot) in pivots.iter().enumerate() {
            pivot.iter().for_each(|pivot| eliminate(&mut row, column, pivot));
        }
        if let Some(column) = row.iter().position(|value| !k.is_zero(value)) {
            let pivot = crate::dense::scaled(k, &k.inv(&row[column]), &row);
            pivots.iter_mut().flatten().for_each(|other| eliminate(other, column, &pivot));
            pivots[column] = Some(pivot);
        }
    }
    let solution = |free: usize| {
        let entry =
            |pivot: &Option<Vec<K::Value>>| pivot.as_ref().map(|row| k.neg(&row[free])).unwrap_or_default();
        let mut solution: Vec<K::Value> = pivots.iter().map(entry).collect();
        solution[free] = k.one();
        solution
    };
    Ok((0..count).filter(|&column| pivots[column].is_none()).map(solution).collect())
}
