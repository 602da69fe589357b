//! How much of an exact check is left, from samples of its goals.

use std::ops::Range;

use escalier_base::Result;

use super::identities::{Identities, Index, Sheet};
use super::ledger::Ledger;

/// The stretches that the goals of a sheet are cut into, at most.
const STRETCHES: usize = 12;
/// Shorter numbers take as many primes as those of so many bits.
const LEAST_BITS: f64 = 100.0;
/// At this height, work on long numbers takes as long as the sweeps.
const LONG_BITS: f64 = 8000.0;

/// Stretches of goals, each with a number that the time for one of its goals is about proportional to.
pub(super) struct Forecast(Vec<(Range<usize>, f64)>);

/// The entries that a goal reaches, times a measure of the primes that their coefficients ask for.
fn weight(index: &Index, sheet: &Sheet, goal: usize) -> Result<f64> {
    let (matrix, targets) = (&sheet.matrix, sheet.targets(goal..goal + 1));
    let own = targets.iter().map(|&target| &matrix.targets[target as usize]);
    let (mut entries, mut height) = (0, 0);
    for row in own.chain(matrix.reached_pivots(&targets)) {
        entries += row.len as usize + 1;
        height = height.max(index.bits[index.line(matrix, row)?]);
    }
    let bits = height as f64 + LEAST_BITS;
    Ok(entries as f64 * bits * (1.0 + bits / LONG_BITS))
}

impl Forecast {
    pub fn new(identities: &Identities, index: &Index) -> Result<Self> {
        let mut stretches = Vec::new();
        for (sheet, span) in identities.sheets.iter().zip(identities.spans()) {
            let size = span.len().div_ceil(STRETCHES).max(1);
            for first in span.clone().step_by(size) {
                let goals = first..span.end.min(first + size);
                let middle = first - span.start + goals.len() / 2;
                stretches.push((goals, weight(index, sheet, middle)?));
            }
        }
        Ok(Self(stretches))
    }

    /// The weight of the goals among `gaps`.
    fn of(&self, gaps: &[Range<usize>]) -> f64 {
        let shared = |goals: &Range<usize>, gap: &Range<usize>| {
            (goals.start.max(gap.start)..goals.end.min(gap.end)).len()
        };
        let part = |(goals, weight): &(Range<usize>, f64)| {
            gaps.iter().map(|gap| shared(goals, gap)).sum::<usize>() as f64 * weight
        };
        self.0.iter().map(part).sum()
    }

    /// The time for what `ledger` lacks, over that for what it has got since it had the gaps `first`.
    pub fn share_left(&self, first: &[Range<usize>], ledger: &Ledger, total: usize) -> f64 {
        let left = self.of(&ledger.gaps(total));
        left / (self.of(first) - left).max(1.0)
    }
}
