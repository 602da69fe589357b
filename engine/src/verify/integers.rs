//! Reduction to zero over Q in integer arithmetic, a row at a time, for claims with short rows.
//!
//! A row is scaled so that each pivot cancels without a fraction. That needs no primes, and no
//! denominator that serves all rows, but its cost grows with the square of a row's length. So it takes
//! the rows in their sequence only while they cost less than the primes would.

use std::collections::BinaryHeap;

use dashu_base::{BitTest, Gcd};
use dashu_int::IBig;

use super::Claim;
use crate::f4::{Reduction, Row};
use crate::{Context, Result};

/// Costs in rough nanoseconds: what the check by primes takes to start, and at each prime for a row
/// and for each pivot that the row's block reaches, of which there are seldom more than `USUAL_PIVOTS`.
const START_COST: usize = 300_000;
const ROW_COST: usize = 300;
const PIVOT_COST: usize = 6;
const USUAL_PIVOTS: usize = 5000;
/// Integers have been measured to lose where the mean row is longer, or the numbers ask for more primes.
const LONGEST_ROW: usize = 48;
const MOST_PRIMES: usize = 6;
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

/// A guess at the primes that a check by primes needs: multipliers have about three times the height
/// of the polynomials.
pub(super) fn likely_primes(height: usize) -> usize {
    3 + 3 * height / 50
}

/// Whether the claim has so few terms and digits that integers are likely to do all its rows.
pub(super) fn suits(claim: &Claim) -> bool {
    let terms: usize = claim.basis.iter().map(|g| g.support.len()).sum();
    terms <= LONGEST_ROW * claim.basis.len() && likely_primes(claim.height()) <= MOST_PRIMES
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
    let is_sparse = matrix.entries() <= LONGEST_ROW * (matrix.pivots.len() + matrix.targets.len());
    let at_each_prime = ROW_COST + PIVOT_COST * matrix.pivots.len().min(USUAL_PIVOTS);
    let row_allowance =
        if is_sparse { likely_primes(claim.height()).min(MOST_PRIMES) * at_each_prime } else { 0 };
    // The rows may run ahead of their allowance by a sixteenth of that of all.
    let credit = START_COST + (reduction.rows.len() / 16).min(32) * row_allowance;
    for row in 0..reduction.rows.len() {
        reducer.load(row);
        while let Some(column) = reducer.heap.pop() {
            let value = reducer.sums[column as usize].take().unwrap_or_default();
            if value.is_zero() {
                continue;
            } else if reducer.cost > credit + (row + 1) * row_allowance {
                return Ok(Reach::Passed(row));
            }
            cx.check()?;
            let Some(pivot) = reducer.pivots[column as usize] else { return Ok(Reach::Refuted(row)) };
            reducer.cancel(value, pivot as usize);
        }
    }
    Ok(Reach::Passed(reduction.rows.len()))
}
