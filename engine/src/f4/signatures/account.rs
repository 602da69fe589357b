//! Whether signatures pay, by counted work.
//!
//! They spare the reductions to zero, and the pivots that only those need. They cost the block kernels, since rows
//! are reduced one at a time, and they keep elements that a basis does not need.

use escalier_matrix::Matrix;
use escalier_rings::Ring;

use crate::f4::Input;

/// The counted work of an entry of a matrix, of adding one up, and of comparing a new element with an old one.
const ENTRY_WORK: usize = 40;
pub(super) const ADDITION_WORK: usize = 2;
pub(super) const COMPARISON_WORK: usize = 10;
/// A basis that has cost less is not handed over: pairs find it again at once, and on better panels.
const LEAST_KEPT: usize = 5_000_000;
/// Once an entry is added up more often than this in the mean, blocks of vectors are faster than single rows.
const MOST_ADDITIONS: usize = 10;
/// What is found after a fall cannot be handed over, so less is risked on it.
const MOST_AFTER_FALL: usize = 6;
/// One element in so many may be redundant, and a few more.
const REDUNDANT_DIVISOR: usize = 4;
const FEW_REDUNDANT: usize = 4;
/// With no more elements than this, a second run by pairs costs more than its shorter trace saves.
const FEW_ELEMENTS: usize = 12;
/// So much work on comparing elements is granted in any case.
const TRIAL_WORK: usize = 300_000;

/// Whether a system is worth a try. With more equations than variables, most syzygies are not the trivial ones,
/// and each of those takes a reduction to zero.
pub(super) fn is_promising(ring: &Ring, input: Input) -> bool {
    input.supports.len() <= ring.variables
}

/// What the steps with signatures have done.
#[derive(Default)]
pub(super) struct Account {
    /// The entries of their matrices, and those that were added up in reducing them.
    entries: usize,
    additions: usize,
    elements: usize,
    /// The elements whose lead an older one divides, and those whose lead fell below their degree.
    redundant: usize,
    fallen: usize,
}

impl Account {
    pub fn record_matrix(&mut self, matrix: &Matrix, additions: usize) {
        self.entries += matrix.entries();
        self.additions += additions;
    }

    pub fn record_element(&mut self, is_redundant: bool, has_fallen: bool) {
        self.elements += 1;
        self.redundant += usize::from(is_redundant);
        self.fallen += usize::from(has_fallen);
    }

    pub fn has_fallen(&self) -> bool {
        self.fallen > 0
    }

    /// The work on matrices, and that on comparing elements.
    fn work(&self) -> (usize, usize) {
        let matrices = ENTRY_WORK * self.entries + ADDITION_WORK * self.additions;
        (matrices, COMPARISON_WORK * self.elements * self.elements / 2)
    }

    pub fn is_worth_keeping(&self) -> bool {
        let (matrices, comparisons) = self.work();
        matrices + comparisons >= LEAST_KEPT
    }

    /// Whether a run that has come to its end had better give its trace than be repeated with pairs. Without a fall
    /// those give a proof too, with fewer and shorter polynomials on the way, so only a tiny or a costly run is kept.
    pub fn is_worth_tracing(&self) -> bool {
        self.has_fallen() || self.is_worth_keeping() || self.elements <= FEW_ELEMENTS
    }

    /// Whether the rows stay sparse, most elements are needed, and comparing them costs no more than the matrices.
    pub fn pays(&self) -> bool {
        let (matrices, comparisons) = self.work();
        let is_sparse =
            self.additions <= self.entries * if self.has_fallen() { MOST_AFTER_FALL } else { MOST_ADDITIONS };
        let is_lean = self.redundant <= self.elements / REDUNDANT_DIVISOR + FEW_REDUNDANT;
        is_sparse && is_lean && comparisons <= matrices + TRIAL_WORK
    }
}
