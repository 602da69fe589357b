//! A guess at the rank of the next matrix, and at the work of reducing it.

use escalier_matrix::{Matrix, SparseRow};

/// About how many multiply-adds of the block kernel make a unit of counted work.
const PRODUCTS_PER_WORK: usize = 16;
/// The counted work of passing an index and a row of a matrix.
const INDEX_WORK: usize = 3;
const ROW_WORK: usize = 150;

/// The share of the targets that were new in the last two steps.
pub(super) struct Forecast {
    before: f64,
    last: f64,
    /// By how much the least new lead of the last step was below its degree.
    pub fall: u64,
    /// The indices of the largest matrix of the last step, or 0 after a probe.
    pub indices: usize,
}

impl Default for Forecast {
    fn default() -> Self {
        Self { before: 1.0, last: 1.0, fall: 0, indices: 0 }
    }
}

impl Forecast {
    /// A falling share is expected to go on falling, by half at most.
    pub fn rank(&self, targets: usize) -> usize {
        let trend = (self.last / self.before).clamp(0.5, 1.0);
        (targets as f64 * self.last * trend).ceil() as usize
    }

    /// Whether the share has been falling, so far that at most one of so many targets is expected to be new.
    pub fn is_dwindling(&self, targets: usize) -> bool {
        self.fall == 0 && self.last <= self.before && self.rank(targets) <= 1
    }

    pub fn record(&mut self, rank: usize, targets: usize) {
        self.before = self.last;
        self.last = (rank as f64 / targets as f64).max(1e-6);
    }
}

/// The counted work of reducing `vectors` vectors by the pivots.
pub(super) fn elimination_work(matrix: &Matrix, vectors: usize) -> usize {
    let products = matrix.entries().saturating_mul(vectors + PRODUCTS_PER_WORK);
    (products / PRODUCTS_PER_WORK)
        .saturating_add(INDEX_WORK * matrix.indices.len() + ROW_WORK * matrix.rows())
}

/// The counted work of reducing the rows of an echelon form by each other. It is known only afterwards,
/// since the rows may stay sparse.
pub(super) fn echelon_work(rows: &[SparseRow]) -> usize {
    let entries: usize = rows.iter().map(|row| row.columns.len()).sum();
    let met = rows.len().min(entries / rows.len().max(1));
    entries.saturating_mul(met) / PRODUCTS_PER_WORK
}
