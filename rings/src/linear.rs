//! Small dense matrices over any field: one echelon form, and the relations, kernels and determinants that it gives.

use escalier_base::{Context, Result};

use crate::Arith;
use crate::dense::trim;

/// A row of an echelon form. Its last entry is its pivot, and is 1.
struct Row<T> {
    entries: Vec<T>,
    /// The combination of the independent vectors that it is, if that is followed.
    combination: Vec<T>,
}

/// What is left of a vector by the rows before it.
enum Reduced<T> {
    /// A new row, with the column and the former value of its pivot.
    Pivot(usize, T),
    /// Nothing, by this combination.
    Zero(Vec<T>),
}

/// The echelon form of vectors that come one after the other.
pub struct Echelon<K: Arith> {
    k: K,
    rows: Vec<Row<K::Value>>,
}

impl<K: Arith> Echelon<K> {
    /// That of no vector.
    pub fn new(k: K) -> Self {
        Self { k, rows: Vec::new() }
    }

    fn insert(&mut self, mut entries: Vec<K::Value>, mut combination: Vec<K::Value>) -> Reduced<K::Value> {
        let k = self.k;
        for row in &self.rows {
            if let Some(factor) = entries.get(row.entries.len() - 1).map(|value| k.neg(value)) {
                k.add_scaled(&mut entries, &factor, &row.entries);
                k.add_scaled(&mut combination, &factor, &row.combination);
            }
        }
        let entries = trim(entries);
        let Some(pivot) = entries.last().cloned() else { return Reduced::Zero(combination) };
        let inverse = k.inv(&pivot);
        self.rows.push(Row {
            entries: k.scaled(&inverse, &entries),
            combination: k.scaled(&inverse, &combination),
        });
        Reduced::Pivot(entries.len() - 1, pivot)
    }

    /// Takes in a vector that is independent of those before. For any other it gives the factors of a sum that
    /// vanishes: one for each vector that was taken in, and then 1 for this.
    pub fn relation(&mut self, vector: Vec<K::Value>) -> Option<Vec<K::Value>> {
        let mut combination = vec![K::Value::default(); self.rows.len()];
        combination.push(self.k.one());
        match self.insert(vector, combination) {
            Reduced::Pivot(..) => None,
            Reduced::Zero(relation) => Some(relation),
        }
    }
}

/// A basis of the solutions of some equations in `count` unknowns. Each has a 1 as its last entry that is not zero,
/// where the others have zeros.
pub fn kernel<K: Arith>(
    cx: Context,
    k: K,
    equations: Vec<Vec<K::Value>>,
    count: usize,
) -> Result<Vec<Vec<K::Value>>> {
    let (mut echelon, mut independent, mut solutions) = (Echelon::new(k), Vec::new(), Vec::new());
    for unknown in 0..count {
        cx.check()?;
        independent.push(unknown);
        let column = equations.iter().map(|row| row.get(unknown).cloned().unwrap_or_default());
        if let Some(relation) = echelon.relation(column.collect()) {
            let mut solution = vec![K::Value::default(); count];
            independent.iter().zip(relation).for_each(|(&place, factor)| solution[place] = factor);
            solutions.push(solution);
            independent.pop();
        }
    }
    Ok(solutions)
}

/// The determinant of a square matrix.
pub fn determinant<K: Arith>(cx: Context, k: K, rows: Vec<Vec<K::Value>>) -> Result<K::Value> {
    let (mut echelon, mut product) = (Echelon::new(k), k.one());
    for row in rows {
        cx.check()?;
        let Reduced::Pivot(column, pivot) = echelon.insert(row, Vec::new()) else {
            return Ok(K::Value::default());
        };
        let inversions = echelon.rows.iter().filter(|earlier| earlier.entries.len() > column + 1).count();
        product = k.mul(&product, &if inversions.is_multiple_of(2) { pivot } else { k.neg(&pivot) });
    }
    Ok(product)
}
