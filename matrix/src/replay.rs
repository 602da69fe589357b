//! Eliminations whose shape is known from another prime.

use crate::sparse::Sparse;
use crate::{
    AnyEliminator, Bundle, Ground, Matrix, Plan, Random, Residues, Row, Scalars, Sequence, Spacing,
    SparseRow, Stopped, Strategy, Workers,
};

/// Repeats eliminations in one finite field, or modulo each prime of a bundle.
pub struct Replayer<'a> {
    ring: Ring<'a>,
    workers: Workers<'a>,
}

enum Ring<'a> {
    Field(Ground<'a>, AnyEliminator<'a>),
    Bundle(Bundle),
}

impl Bundle {
    /// The reduced echelon form of the targets `sources`, if at each prime they span a random combination of all.
    pub fn spanning_echelon(
        self,
        matrix: &Matrix,
        sources: &[u32],
        panels: &[Residues],
        random: &mut Random,
        workers: Workers,
    ) -> Result<Option<Vec<SparseRow>>, Stopped> {
        let targets: Vec<Row> = sources.iter().map(|&source| matrix.targets[source as usize]).collect();
        let sparse = Sparse::new(matrix, panels, self, workers.for_work(matrix.indices.len())).of(&targets);
        let rows = sparse.echelon(usize::MAX, &|_| ())?.map(|found| found.rows);
        let is_all = sources.len() == matrix.targets.len();
        Ok(rows.filter(|rows| is_all || sparse.cancels_combination(rows, || self.random(random))))
    }
}

impl<'a> Replayer<'a> {
    /// A replayer for one field.
    pub fn new(ground: Ground<'a>, workers: Workers<'a>) -> Self {
        Self { ring: Ring::Field(ground, ground.eliminator(workers)), workers }
    }

    /// A replayer for a bundle, which takes one row at a time.
    pub fn of_bundle(bundle: Bundle, workers: Workers<'a>) -> Self {
        Self { ring: Ring::Bundle(bundle), workers }
    }

    /// How its elements lie in a [`Residues`].
    pub fn spacing(&self) -> Spacing {
        match &self.ring {
            Ring::Field(ground, _) => ground.spacing(),
            Ring::Bundle(bundle) => bundle.spacing(),
        }
    }

    /// What the pivots leave of each target.
    pub fn normal_forms(
        &mut self,
        matrix: &Matrix,
        plan: &Plan,
        panels: &[Residues],
    ) -> Result<Vec<SparseRow>, Stopped> {
        match &mut self.ring {
            Ring::Field(_, eliminator) => eliminator.normal_forms(matrix, plan, panels),
            Ring::Bundle(bundle) => Sparse::new(matrix, panels, *bundle, self.workers).normal_forms(),
        }
    }

    /// The reduced echelon form of targets that are expected to be independent. `None` if the primes of a
    /// bundle disagree on a lead.
    pub fn echelon(
        &mut self,
        matrix: &Matrix,
        plan: &Plan,
        panels: &[Residues],
    ) -> Result<Option<Vec<SparseRow>>, Stopped> {
        let found = match &mut self.ring {
            Ring::Field(_, eliminator) => {
                Some(eliminator.echelon(matrix, plan, panels, Strategy::certain(matrix.targets.len()))?)
            }
            Ring::Bundle(bundle) => {
                Sparse::new(matrix, panels, *bundle, self.workers).echelon(usize::MAX, &|_| ())?
            }
        };
        Ok(found.map(|found| found.rows))
    }

    /// The rows that a [`Sequence`] leaves. `None` if the primes of a bundle disagree on a lead, and over a packed field.
    pub fn in_sequence(
        &self,
        matrix: &Matrix,
        first_targets: &[u32],
        skipped: &[u32],
        panels: &[Residues],
    ) -> Result<Option<Vec<Option<SparseRow>>>, Stopped> {
        let reduced = match self.ring {
            Ring::Field(Ground::Word(arithmetic), _) => {
                Sequence { matrix, first_targets, skipped, panels, scalars: arithmetic.field }
                    .reduce(self.workers)?
            }
            Ring::Field(Ground::Packed(_), _) => None,
            Ring::Bundle(scalars) => {
                Sequence { matrix, first_targets, skipped, panels, scalars }.reduce(self.workers)?
            }
        };
        Ok(reduced.map(|reduced| reduced.rows))
    }
}
