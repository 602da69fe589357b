//! Estimates of time, by which a matrix takes one path or another. They never affect a result.
//!
//! The unit is a nanosecond on one core with AVX-512 IFMA, modulo a 31-bit prime. The weights are
//! rounded from timings of both paths, each forced, on the steps of the benchmark families.

use serde::{Deserialize, Serialize};

use crate::{Bundle, Isa, Matrix, PrimeField, combination};

/// Setting up the block path.
const BLOCK_START: usize = 10_000;
/// A sweep loads and stores a cell for each index, and reads or clears one for each column.
const INDEX: usize = 3;
const COLUMN: usize = 80;
/// An index in a block of one register.
const NARROW_INDEX: usize = 1;
/// The entries that a sweep applies to a whole block in a nanosecond, counting those that it skips.
const ENTRIES_PER_UNIT: usize = 2;
/// The multiply-adds of dense rows in a nanosecond.
pub(crate) const PRODUCTS_PER_UNIT: usize = 32;
/// Moving an entry between a block and a row.
const TRANSPOSITION: usize = 4;
/// Finding a pivot among dense rows.
const PIVOT_SEARCH: usize = 1000;
/// An entry on the sparse path, modulo a prime of one word and of two.
const SPARSE_ENTRY: usize = 3;
const WIDE_SPARSE_ENTRY: usize = 5;
/// A sampled row may touch so many entries, and one more for so much of the cost of the block path.
const SAMPLE_START: usize = 2000;
const SAMPLE_DIVISOR: usize = 512;
/// Sparse rows meet about one in so many of the new rows that they could.
const MEETING_DIVISOR: usize = 32;
/// In the terms of an entry of the matrix: what a block pays for each column, and for each free one
/// beyond its products with the rows so far.
const COLUMN_ENTRIES: usize = 32;
const FREE_COLUMN_ENTRIES: usize = 64;

/// An entry and a row in a pass of random combinations by rows.
const COMBINED_ENTRY: usize = 1;
const COMBINED_ROW: usize = 40;
/// Chosen targets are sampled for up to one part in so many of the cost of the block path.
const CHOSEN_SAMPLE_DIVISOR: usize = 64;
/// The top of a matrix is looked at first if it has at most one in so many of the entries.
pub(crate) const TOP_DIVISOR: usize = 4;
/// A matrix with fewer entries is reduced at once.
pub(crate) const LEAST_SCOUTED: usize = 20_000;

/// What a reduction is likely to take.
#[derive(Clone, Copy)]
pub(crate) struct Demand {
    /// The vectors on the block path.
    pub vectors: usize,
    /// The rows that go into an echelon form.
    pub rank: usize,
}

/// What the pivots do to a target, in the mean.
#[derive(Clone, Copy)]
pub(crate) struct Sample {
    /// The entries that are added to it.
    pub touched: usize,
    /// The entries that remain.
    pub left: usize,
}

/// The block path with `lanes` vectors to a block. Its schedule counts as one more sweep.
pub(crate) fn of_blocks(matrix: &Matrix, demand: Demand, lanes: usize) -> usize {
    let sweep = INDEX * matrix.indices.len() + matrix.entries() / ENTRIES_PER_UNIT + COLUMN * matrix.columns;
    let dense = demand.vectors * matrix.free() * (demand.rank / PRODUCTS_PER_UNIT + TRANSPOSITION);
    BLOCK_START + (demand.vectors.div_ceil(lanes) + 1) * sweep + dense + PIVOT_SEARCH * demand.rank
}

/// The entries that the sparse path gets through at this cost.
pub(crate) fn sparse_entries(field: PrimeField, cost: usize) -> usize {
    cost / if field.is_wide() { WIDE_SPARSE_ENTRY } else { SPARSE_ENTRY }
}

/// The most entries that a sampled row may touch, so that sampling costs little beside the block path.
pub(crate) fn sample_limit(block_cost: usize) -> usize {
    block_cost / SAMPLE_DIVISOR + SAMPLE_START
}

/// The same for targets that are known to be needed, which makes the sparse path likelier to win.
pub(crate) fn chosen_sample_limit(block_cost: usize) -> usize {
    block_cost / CHOSEN_SAMPLE_DIVISOR + SAMPLE_START
}

/// Preparing the sweeps of a matrix.
pub(crate) fn of_schedule(matrix: &Matrix) -> usize {
    matrix.indices.len() + COLUMN * matrix.rows()
}

/// Random combinations of 64 bits in all, reduced in either way.
pub(crate) struct Check {
    pub by_rows: usize,
    /// The schedule included.
    pub in_blocks: usize,
}

impl Check {
    /// A pass by rows keeps one thread busy and the chosen targets another, but further ones wait for it.
    pub fn new(matrix: &Matrix, field: PrimeField, lanes: usize, threads: usize) -> Self {
        let (count, entries) = (field.draws_for_64_bits(), matrix.entries());
        let entry = if field.is_wide() { WIDE_SPARSE_ENTRY } else { COMBINED_ENTRY };
        let sweep =
            NARROW_INDEX * matrix.indices.len() + entries / ENTRIES_PER_UNIT + COLUMN * matrix.columns;
        let passes = count.div_ceil(combination::LANES).max(threads / 2);
        Self {
            by_rows: passes * (entry * entries + COMBINED_ROW * matrix.rows()),
            in_blocks: BLOCK_START + of_schedule(matrix) + count.div_ceil(lanes) * sweep,
        }
    }

    pub fn least(&self) -> usize {
        self.by_rows.min(self.in_blocks)
    }
}

impl Sample {
    /// The entries that a target takes on the sparse path, the new rows included.
    pub fn entries(self, rank: usize) -> usize {
        self.touched + self.left * self.left.min(rank) / MEETING_DIVISOR
    }
}

/// The cost of a block that met `entries` entries, over that of one that meets all.
pub(crate) fn share_of_full_block(matrix: &Matrix, all: usize, entries: usize, rank: usize) -> f64 {
    let overhead = COLUMN_ENTRIES * matrix.columns + matrix.free() * (rank + FREE_COLUMN_ENTRIES);
    (entries + overhead) as f64 / (all + overhead) as f64
}

/// An entry and a pivot for all primes of a bundle, while its panels fit the cache and beyond that.
const BUNDLE_ENTRY: usize = 2;
const BUNDLE_PIVOT: usize = 24;

/// The time at each prime for reducing all targets of some matrices, in either way.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct PassCost {
    /// With one prime at a time, on the better path.
    pub alone: usize,
    /// With a bundle of primes.
    pub bundled: usize,
}

/// The entries and the pivots that each target reaches, summed over all targets, from a few of them.
fn reached(matrix: &Matrix) -> (usize, usize) {
    const SAMPLES: usize = 3;
    let targets = matrix.targets.len();
    if targets == 1 {
        return (matrix.entries(), matrix.pivots.len());
    }
    let samples = SAMPLES.min(targets);
    let (mut entries, mut pivots) = (0, 0);
    for target in (0..samples).map(|sample| (2 * sample + 1) * targets / (2 * samples)) {
        entries += matrix.targets[target].len as usize;
        for row in matrix.reached_pivots(&[target as u32]) {
            pivots += 1;
            entries += row.len as usize;
        }
    }
    (entries * targets / samples.max(1), pivots * targets / samples.max(1))
}

impl PassCost {
    /// For a matrix whose targets leave rows with `size` entries in all, which then reduce each other.
    pub fn of_matrix(matrix: &Matrix, size: usize) -> Self {
        /// The vectors of a block on the kernels for lifting.
        const LANES: usize = 32;
        let (targets, (entries, pivots)) = (matrix.targets.len(), reached(matrix));
        let by_rows = Self::of_rows(entries + size * (size / matrix.free().max(1)), pivots + size);
        let rank = if size == 0 { 0 } else { targets };
        let in_blocks = of_blocks(matrix, Demand { vectors: targets, rank }, LANES);
        Self { alone: by_rows.alone.min(in_blocks), ..by_rows }
    }

    /// For a matrix that cannot be reduced in blocks.
    pub fn of_sequence(matrix: &Matrix) -> Self {
        let (entries, pivots) = reached(matrix);
        Self::of_rows(entries, pivots)
    }

    /// For single rows to which so many entries are added, and of which so many columns are read.
    fn of_rows(entries: usize, columns: usize) -> Self {
        Self {
            alone: SPARSE_ENTRY * entries + BUNDLE_PIVOT * columns,
            bundled: (BUNDLE_ENTRY * entries + BUNDLE_PIVOT * columns) / Bundle::WIDTH,
        }
    }

    /// Whether bundles yield more bits in a second.
    fn favours_bundles(self, isa: Isa) -> bool {
        /// A single prime of so many bits would make up for what the block kernels take beyond their estimate.
        const EVEN_BITS: usize = 44;
        self.bundled.saturating_mul(isa.fastest_bits() as usize) < self.alone.saturating_mul(EVEN_BITS)
    }

    /// How many primes are best taken together.
    pub fn width(self, isa: Isa) -> usize {
        if self.favours_bundles(isa) { Bundle::WIDTH } else { 1 }
    }

    /// The time in the faster way.
    pub fn least(self) -> usize {
        self.alone.min(self.bundled)
    }
}

impl std::iter::Sum for PassCost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::default(), |a, b| Self { alone: a.alone + b.alone, bundled: a.bundled + b.bundled })
    }
}
