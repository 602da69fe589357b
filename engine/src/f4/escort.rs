//! Further primes that go along with a run which records a trace.
//!
//! While a matrix is at hand, it costs little to repeat its step at a bundle of primes, and to see there that a random
//! combination of all its targets brings nothing more. The result is then known to be the basis at those primes,
//! without the matrix of its pairs, which takes about as long to build as all matrices of the run.

use escalier_base::{Context, Result};
use escalier_matrix::{Bundle, Matrix, PanelShape, Plan, Random, Replayer, Residues, RowScalars, SparseRow};

use super::trace::Origin;

/// The escort gives up once its replays take longer than building the matrices, at so many nanoseconds for an index.
const INDEX_COST: usize = 20;
/// It is granted so many in any case.
const TRIAL_COST: usize = 3_000_000;

/// The primes of an escort, and the residues of the input at each.
pub struct Escorted {
    /// As many as a [`Bundle`] has.
    pub primes: Vec<u64>,
    /// For each prime.
    pub residues: Vec<Vec<u64>>,
}

pub(super) struct Escort {
    pub bundle: Bundle,
    random: Random,
    /// As many as the run has.
    pub panels: Vec<Residues>,
    /// The nanoseconds that it may still spend on replays.
    credit: usize,
}

impl Escort {
    pub fn new(bundle: Bundle, panels: Vec<Residues>, random: Random) -> Self {
        Self { bundle, random, panels, credit: TRIAL_COST }
    }

    /// Repeats the step in which `matrix` gave `rows`, whose replay takes `cost` at each prime. Nothing is left of the
    /// escort if that is too much, or if a prime takes another course.
    pub fn follow(
        mut self,
        cx: Context,
        (matrix, origin): (&Matrix, Origin),
        (rows, shapes): (&[SparseRow], &[PanelShape]),
        cost: usize,
    ) -> Result<Option<Self>> {
        let credit = (self.credit + INDEX_COST * matrix.indices.len()).checked_sub(Bundle::WIDTH * cost);
        let (Some(credit), bundle) = (credit, self.bundle) else { return Ok(None) };
        self.credit = credit;
        let own = match origin {
            Origin::NormalForms => Some(Replayer::of_bundle(bundle, cx.workers()).normal_forms(
                matrix,
                &Plan::default(),
                &self.panels,
            )?),
            Origin::Echelon(sources) => bundle
                .spanning_echelon(matrix, sources, &self.panels, &mut self.random, cx.workers())?
                .filter(|own| own.iter().map(|row| row.lead).eq(rows.iter().map(|row| row.lead))),
            Origin::Sequence { .. } => None,
        };
        let fill =
            |own: Vec<SparseRow>| shapes.iter().map(|shape| shape.fill(bundle.spacing(), &own)).collect();
        let new: Option<Vec<Residues>> = own.and_then(fill);
        Ok(new.map(|new| {
            self.panels.extend(new);
            self
        }))
    }
}
