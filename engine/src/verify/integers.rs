//! Reduction to zero over Q in integer arithmetic, a row at a time, for claims with short rows.
//!
//! A row is scaled so that each pivot cancels without a fraction. That needs no primes, and no
//! denominator that serves all rows, but its cost grows with the square of a row's length. So it takes
//! the rows in their sequence only while they cost less than the primes would.

use std::collections::BinaryHeap;

use dashu_base::{BitTest, Gcd};
use dashu_int::IBig;
use escalier_base::{Context, Result};

use super::Claim;
use crate::f4::{Reduction, Row};

/// Costs in rough nanoseconds: what the check by primes takes to start, and for a row at least.
const START_COST: usize = 300_000;
const ROW_COST: usize = 2000;
/// The cost of a product of integers, apart from that of their words.
const PRODUCT_COST: usize = 30;

/// How far the integers got.
pub(super) enum Reach {
    /// So many rows reduce to zero.
    Passed(usize),
    /// This row does not.
    Refuted(usize),
}

struct Reducer<'a> {
    claim: &'a Claim<'a>,
    reduction: &'a Reduction,
    /// The pivot of each column.
    pivots: Vec<Option<u32>>,
    /// The row so far. The columns that have a sum are in the heap.
    sums: Vec<Option<IBig>>,
    heap: BinaryHeap<u32>,
    cost: usize,
}

fn product_cost(a: &IBig, b: &IBig) -> usize {
    PRODUCT_COST + (a.bit_len() / 64 + 1) * (b.bit_len() / 64 + 1)
}

impl Reducer<'_> {
    fn add(&mut self, factor: &IBig, numerators: &[IBig], columns: impl Iterator<Item = u32>) {
        for (numerator, column) in numerators.iter().zip(columns) {
            self.cost += product_cost(factor, numerator);
            match &mut self.sums[column as usize] {
                Some(sum) => *sum += factor * numerator,
                vacant => {
                    *vacant = Some(factor * numerator);
                    self.heap.push(column);
                }
            }
        }
    }

    fn load(&mut self, row: usize) {
        let (Claim { basis, targets, .. }, reduction) = (self.claim, self.reduction);
        let stored = &reduction.matrix.targets[row];
        match reduction.rows[row] {
            Row::Pair(element, _) => {
                let columns = std::iter::once(stored.lead).chain(reduction.tail_columns(stored, element));
                self.add(&IBig::ONE, basis[element].numerators(), columns);
            }
            Row::Target(target) => {
                self.add(
                    &IBig::ONE,
                    targets[target].numerators(),
                    reduction.tail_columns(stored, basis.len() + target),
                );
            }
        }
    }

    /// Cancels `value`, which was the greatest entry, by a pivot.
    fn cancel(&mut self, value: IBig, pivot: usize) {
        let (claim, reduction) = (self.claim, self.reduction);
        let element = reduction.pivot_elements[pivot] as usize;
        let Some((lead, tail)) = claim.basis[element].numerators().split_first() else { return };
        self.cost += 10 * product_cost(lead, &value);
        let common = IBig::from(lead.gcd(&value));
        let scale = lead / &common;
        if !scale.is_one() {
            for &column in &self.heap {
                if let Some(sum) = &mut self.sums[column as usize] {
                    self.cost += product_cost(sum, &scale);
                    *sum *= &scale;
                }
            }
        }
        self.add(&-(value / common), tail, reduction.tail_columns(&reduction.matrix.pivots[pivot], element));
    }
}

/// Reduces the first rows of a claim over Q, with no chance of error.
pub(super) fn reduce_first_rows(cx: Context, claim: &Claim, reduction: &Reduction) -> Result<Reach> {
    let matrix = &reduction.matrix;
    let mut pivots = vec![None; matrix.columns];
    matrix.pivots.iter().zip(0..).for_each(|(row, pivot)| pivots[row.lead as usize] = Some(pivot));
    let mut reducer = Reducer {
        claim,
        reduction,
        pivots,
        sums: vec![None; matrix.columns],
        heap: BinaryHeap::new(),
        cost: 0,
    };
    for row in 0..reduction.rows.len() {
        reducer.load(row);
        while let Some(column) = reducer.heap.pop() {
            let value = reducer.sums[column as usize].take().unwrap_or_default();
            if value.is_zero() {
                continue;
            } else if reducer.cost > START_COST + row * ROW_COST {
                return Ok(Reach::Passed(row));
            }
            cx.check()?;
            let Some(pivot) = reducer.pivots[column as usize] else { return Ok(Reach::Refuted(row)) };
            reducer.cancel(value, pivot as usize);
        }
    }
    Ok(Reach::Passed(reduction.rows.len()))
}
