//! One step of F4 while it is under way.

use std::time::Instant;

use escalier_base::{MatrixStatistics, Strategy};
use escalier_matrix::{Elimination, Matrix, Path};

use super::batches::Batch;
use super::reducers::Reducers;
use super::signature::Signature;
use super::store::Size;

pub(super) struct Step {
    pub degree: u64,
    /// What is left to treat, in parts that share no column, of which the last is taken first.
    pub classes: Vec<Batch>,
    pub reducers: Reducers,
    /// The signatures of the multiples among the targets, and then those of their results.
    pub signatures: Vec<Signature>,
    /// Whether the targets are reduced in the sequence of those, and the first that each pivot has served for.
    pub is_sequence: bool,
    pub first_targets: Vec<u32>,
    /// The rank that is still to be found, if that is known beforehand.
    pub missing: Option<usize>,
    /// What the store held when the step began.
    pub before: Size,
    pub tally: StepCounts,
}

impl Step {
    /// Whether another matrix is needed.
    pub fn is_open(&self) -> bool {
        !self.classes.is_empty() && self.missing != Some(0)
    }
}

/// The statistics of the matrices of a step so far.
pub(super) struct StepCounts {
    start: Instant,
    sums: MatrixStatistics,
}

impl StepCounts {
    pub fn new(start: Instant, degree: u64, pairs: usize, strategy: Strategy) -> Self {
        let mut sums = MatrixStatistics::empty(degree, strategy);
        sums.pairs = pairs;
        sums.sparse = true;
        Self { start, sums }
    }

    /// Counts a matrix that had no echelon form.
    pub fn add_stage(&mut self, matrix: &Matrix) {
        self.sums.rows += matrix.rows();
        self.sums.columns += matrix.columns;
        self.sums.entries += matrix.entries();
    }

    pub fn add(&mut self, matrix: &Matrix, echelon: &Elimination) {
        self.add_stage(matrix);
        self.sums.rank += echelon.rows.len();
        self.sums.sparse &= echelon.path == Path::Sparse;
    }

    pub fn finish(&self) -> MatrixStatistics {
        let mut sums = self.sums.clone();
        sums.time = self.start.elapsed();
        sums
    }
}
