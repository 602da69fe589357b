//! Bringing the matrices of a step to echelon form.

use escalier_base::{Phase, Progress, Result};
use escalier_matrix::{AnyEliminator, EchelonOptions, Elimination, Matrix, Plan, Random};

use super::F4;
use super::forecast::{echelon_work, elimination_work};
use super::step::Step;
use super::store::Columns;
use super::symbolic::Macaulay;

/// Over GF(2) a block holds about so many times as many vectors as modulo another prime, at the same cost.
const BIT_PRODUCTS_PER_PRODUCT: usize = 16;

/// A matrix that is ready to be reduced on any thread.
struct Task<'a> {
    matrix: &'a Matrix,
    plan: Plan,
    expected: usize,
    top: u32,
    random: Option<Random>,
}

/// The news that a matrix has given `rank` rows so far.
pub(super) fn reducing(degree: u64, matrix: &Matrix, rank: usize) -> Progress {
    Progress::reducing(degree, matrix.rows(), matrix.columns, rank)
}

impl F4<'_> {
    pub(super) fn plan(&self) -> Plan {
        self.mode.path.map(Plan::forced).unwrap_or_default()
    }

    /// A guess at the rank of one of the `count` matrices that `step` has at hand.
    fn expected_rank(&self, step: &Step, matrix: &Matrix, count: usize) -> usize {
        let forecast = self.forecast.rank(matrix.targets.len());
        match step.missing {
            Some(missing) if count == 1 && step.classes.is_empty() => missing,
            Some(missing) => forecast.min(missing),
            None => forecast,
        }
    }

    /// The first column of the degrees in which new leads are expected, or 0 if the order does not tell.
    fn top(&self, step: &Step, columns: &Columns) -> u32 {
        if !self.is_graded {
            return 0;
        }
        let least = step.degree.saturating_sub(self.forecast.fall);
        columns.count_while(|monomial| self.store.layout.first_field(monomial) < least)
    }

    /// The echelon form of each matrix. One alone has all threads, and several have one each.
    pub(super) fn eliminate(&mut self, step: &mut Step, matrices: &[Macaulay]) -> Result<Vec<Elimination>> {
        let cx = self.cx;
        if let (Some(signatures), [only], true) = (&mut self.signatures, matrices, step.is_sequence) {
            let found =
                cx.timed(Phase::Elimination, |cx| signatures.eliminate(cx, step, only, &self.values))?;
            step.tally.add(&only.matrix, &found);
            return Ok(vec![found]);
        }
        let discount = if self.field.label() == 2 { BIT_PRODUCTS_PER_PRODUCT } else { 1 };
        let mut tasks = Vec::new();
        for Macaulay { matrix, columns, .. } in matrices {
            let expected = self.expected_rank(step, matrix, matrices.len());
            cx.spend(elimination_work(matrix, expected.min(matrix.targets.len()) / discount))?;
            cx.report(reducing(step.degree, matrix, 0));
            let random = self.random.as_mut().map(|random| Random::new(random.word()));
            tasks.push(Task { matrix, plan: self.plan(), expected, top: self.top(step, columns), random });
        }
        let reduce = |eliminator: &mut AnyEliminator, task: &Task| {
            let on_rank = |rank| cx.report(reducing(step.degree, task.matrix, rank));
            let strategy = EchelonOptions {
                on_rank: &on_rank,
                random: task.random.as_ref(),
                expected: task.expected,
                most: step.missing.unwrap_or(usize::MAX),
                top: task.top,
                sources: self.mode.learn,
            };
            eliminator.echelon(task.matrix, &task.plan, &self.values, strategy)
        };
        let echelons: Vec<Elimination> = cx.timed(Phase::Elimination, |cx| {
            if let [only] = &tasks[..] {
                return Ok(vec![reduce(&mut self.eliminator, only)?]);
            }
            let eliminator = || self.field.eliminator(cx.serial().workers());
            cx.workers().map_with(tasks.iter(), eliminator, reduce)?.into_iter().collect()
        })?;
        cx.spend(echelons.iter().map(|echelon| echelon_work(&echelon.rows) / discount).sum())?;
        let rank = echelons.iter().map(|echelon| echelon.rows.len()).sum();
        self.forecast.record(rank, tasks.iter().map(|task| task.matrix.targets.len()).sum());
        self.forecast.indices = tasks.iter().map(|task| task.matrix.indices.len()).max().unwrap_or(0);
        step.missing = step.missing.map(|missing| missing.saturating_sub(rank));
        tasks.iter().zip(&echelons).for_each(|(task, echelon)| step.tally.add(task.matrix, echelon));
        Ok(echelons)
    }
}
