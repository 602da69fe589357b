//! The variations on a plain run of F4, and what a run returns.

use escalier_matrix::{Path, Residues};
use escalier_rings::{Coefficients, Polynomial, Weights};

use super::escort::Escorted;
use super::trace::Trace;
use crate::hilbert::Numerator;

/// Steps after a matrix with fewer indices take little memory, and less time than a probe.
const LEAST_PROBED: usize = 20_000_000;
/// Tails are reduced on the way once a matrix has so many times the entries of the basis.
const LEAST_BLOWUP: usize = 10;

/// The degree that a pair has when pairs are selected. The numbers go into the keys of checkpoints.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Selection {
    /// That of its least common multiple. This suits graded orders and homogeneous input.
    #[default]
    Degree = 0,
    /// Its sugar: the degree that it would have if the input were homogenised. This suits any order.
    Sugar = 1,
}

/// Variations on a plain run.
#[derive(Clone, Copy)]
pub struct Mode<'a> {
    /// Whether to record a trace.
    pub learn: bool,
    /// Whether a run that records one may follow signatures. Its trace then serves only for prime fields.
    pub signs_trace: bool,
    /// Primes that are to go along with a run that records a trace.
    pub escort: Option<&'a Escorted>,
    /// How pairs are selected.
    pub selection: Selection,
    /// The weights behind every degree of the run.
    pub weights: &'a Weights,
    /// The Hilbert series of input that is homogeneous. The run skips the degrees that are complete,
    /// and its result is certain.
    pub series: Option<&'a Numerator>,
    /// Pairs and input above this degree are left alone.
    pub most_degree: Option<u64>,
    /// Results in which one of so many first variables occurs are not wanted. The order must eliminate those.
    pub dropped: usize,
    /// A variable that outweighs all others. Results whose lead lacks it are dropped.
    pub marker: Option<usize>,
    /// So many first polynomials of the input are a reduced basis, whose pairs need no treatment.
    pub known: usize,
    /// Takes one path for every matrix; for tests.
    pub path: Option<Path>,
    /// The indices of a matrix after which the last steps may be probed; less for tests.
    pub least_probed: usize,
    /// How many times the entries of the basis a matrix has before tails are reduced; less for tests.
    pub least_blowup: usize,
}

impl Default for Mode<'_> {
    fn default() -> Self {
        Self {
            learn: false,
            signs_trace: false,
            escort: None,
            selection: Selection::Degree,
            weights: Weights::STANDARD,
            series: None,
            most_degree: None,
            dropped: 0,
            marker: None,
            known: 0,
            path: None,
            least_probed: LEAST_PROBED,
            least_blowup: LEAST_BLOWUP,
        }
    }
}

impl Mode<'_> {
    /// Whether the run treats every pair, and keeps all that it finds.
    pub(super) fn is_whole(&self) -> bool {
        self.series.is_none() && self.most_degree.is_none() && self.marker.is_none() && self.known == 0
    }
}

/// The result of a run.
pub struct Outcome<C = Coefficients> {
    /// The reduced basis, by increasing lead.
    pub basis: Vec<Polynomial<C>>,
    /// Whether some step gave a polynomial below its own degree.
    pub degree_fell: bool,
    /// Whether [`Mode::most_degree`] left pairs or input untreated.
    pub truncated: bool,
    /// The trace, if it was asked for.
    pub trace: Option<Trace>,
    /// The residues of the basis at each prime of the escort, if that has gone along to the end. Otherwise none.
    pub escorted: Vec<Residues>,
}
