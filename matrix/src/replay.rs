//! Eliminations whose shape is known from another prime.

use crate::sparse::SparseEliminator;
use crate::{
    AnyEliminator, Bundle, EchelonOptions, FiniteField, Matrix, Plan, Random, Residues, Row, RowScalars,
    Sequence, Spacing, SparseRow, Stopped, Workers,
};

/// Repeats eliminations in one finite field, or modulo each prime of a bundle.
pub struct Replayer<'a> {
    domain: Domain<'a>,
    workers: Workers<'a>,
}

enum Domain<'a> {
    Field(FiniteField<'a>, AnyEliminator<'a>),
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
        let sparse =
            SparseEliminator::new(matrix, panels, self, workers.for_work(matrix.indices.len())).of(&targets);
        let rows = sparse.echelon(usize::MAX, &|_| ())?.map(|found| found.rows);
        let is_all = sources.len() == matrix.targets.len();
        Ok(rows.filter(|rows| is_all || sparse.cancels_combination(rows, || self.random(random))))
    }
}

impl<'a> Replayer<'a> {
    /// A replayer for one field.
    pub fn new(field: FiniteField<'a>, workers: Workers<'a>) -> Self {
        Self { domain: Domain::Field(field, field.eliminator(workers)), workers }
    }

    /// A replayer for a bundle, which takes one row at a time.
    pub fn of_bundle(bundle: Bundle, workers: Workers<'a>) -> Self {
        Self { domain: Domain::Bundle(bundle), workers }
    }

    /// How its elements lie in a [`Residues`].
    pub fn spacing(&self) -> Spacing {
        match &self.domain {
            Domain::Field(field, _) => field.spacing(),
            Domain::Bundle(bundle) => bundle.spacing(),
        }
    }

    /// What the pivots leave of each target.
    pub fn normal_forms(
        &mut self,
        matrix: &Matrix,
        plan: &Plan,
        panels: &[Residues],
    ) -> Result<Vec<SparseRow>, Stopped> {
        match &mut self.domain {
            Domain::Field(_, eliminator) => eliminator.normal_forms(matrix, plan, panels),
            Domain::Bundle(bundle) => {
                SparseEliminator::new(matrix, panels, *bundle, self.workers).normal_forms()
            }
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
        let found = match &mut self.domain {
            Domain::Field(_, eliminator) => Some(eliminator.echelon(
                matrix,
                plan,
                panels,
                EchelonOptions::certain(matrix.targets.len()),
            )?),
            Domain::Bundle(bundle) => {
                SparseEliminator::new(matrix, panels, *bundle, self.workers).echelon(usize::MAX, &|_| ())?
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
        let reduced = match self.domain {
            Domain::Field(FiniteField::Word(arithmetic), _) => {
                Sequence { matrix, first_targets, skipped, panels, scalars: arithmetic.field }
                    .reduce(self.workers)?
            }
            Domain::Field(FiniteField::Packed(_), _) => None,
            Domain::Bundle(scalars) => {
                Sequence { matrix, first_targets, skipped, panels, scalars }.reduce(self.workers)?
            }
        };
        Ok(reduced.map(|reduced| reduced.rows))
    }
}
