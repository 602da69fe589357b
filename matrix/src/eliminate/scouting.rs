//! Choosing the targets of an echelon form on the highest columns alone, and testing that they span all others.

use super::{Elimination, Eliminator, Job, Path, Plan};
use crate::combination::{self, Combinations};
use crate::cost::{self, Demand};
use crate::feed::{EchelonOptions, Feed, Feeder};
use crate::sparse::SparseEliminator;
use crate::{Matrix, Random, Residues, Row, SparseRow, Stopped};

impl Eliminator<'_> {
    /// The echelon form up to the rank `most`, starting with the targets that are independent from `options.top` on.
    pub(super) fn scouted_echelon(
        &mut self,
        job: Job,
        options: EchelonOptions,
        random: &Random,
        most: usize,
    ) -> Result<Elimination, Stopped> {
        let (Job { matrix, plan, panels, .. }, targets) = (job, job.matrix.targets.len());
        let top = matrix.top(options.top);
        let scouting = EchelonOptions { sources: true, top: 0, on_rank: &|_| (), ..options };
        let chosen = self.echelon(&top, &plan.alike(), panels, scouting)?.sources;
        // The weights that end the step must not be those that chose its targets.
        let random = random.fork(u64::MAX);
        if let Some(rows) = self.sparse_echelon_of(job, &chosen, &random, options.on_rank)? {
            return Ok(Elimination { rows, sources: chosen, path: Path::Sparse });
        }
        let random = random.fork(u64::MAX);
        let feeder = Feeder::new(&self.block, targets, EchelonOptions { random: Some(&random), ..options });
        self.block_echelon(job, feeder.starting_with(&chosen), most)
    }

    /// Whether the columns from `top` on are few, and the targets too costly to be reduced all.
    pub(super) fn is_worth_scouting(&self, job: Job, top: u32) -> bool {
        let (matrix, field) = (job.matrix, self.block.field);
        if top == 0 || job.plan.forced {
            return top > 0;
        }
        let entries = matrix.entries();
        if entries < cost::LEAST_SCOUTED || cost::TOP_DIVISOR * matrix.top_entries(top) > entries {
            return false;
        }
        let check = self.cost_of_combinations(matrix).least();
        let budget = cost::sparse_entries(field, check) / matrix.targets.len();
        let sparse = SparseEliminator::new(matrix, job.panels, field, job.workers);
        sparse.sample(budget.min(cost::sample_limit(check))).is_none()
    }

    fn cost_of_combinations(&self, matrix: &Matrix) -> cost::Check {
        cost::Check::new(matrix, self.block.field, self.block.lanes(), self.workers.threads)
    }

    /// The echelon form of the `chosen` targets, if the sparse path is the cheaper one for them, and
    /// random combinations show that they span all others.
    fn sparse_echelon_of(
        &mut self,
        job: Job,
        chosen: &[u32],
        random: &Random,
        on_rank: &(dyn Fn(usize) + Sync),
    ) -> Result<Option<Vec<SparseRow>>, Stopped> {
        let Job { matrix, plan, panels, workers } = job;
        let field = self.block.field;
        let targets: Vec<Row> = chosen.iter().map(|&target| matrix.targets[target as usize]).collect();
        let sparse = SparseEliminator::new(matrix, panels, field, workers).of(&targets);
        let combinations = self.cost_of_combinations(matrix);
        let demand = Demand { vectors: chosen.len(), rank: chosen.len() };
        let blocks = cost::of_blocks(matrix, demand, self.block.lanes()) + combinations.in_blocks;
        let saved = blocks.saturating_sub(combinations.least() + cost::of_schedule(matrix));
        let budget = cost::sparse_entries(field, saved) / chosen.len().max(1);
        let is_cheaper = || match sparse.sample(budget.min(cost::chosen_sample_limit(blocks))) {
            Some(sample) => sample.entries(chosen.len()) < budget,
            None => false,
        };
        if !plan.path.get().map_or_else(is_cheaper, |&path| path == Path::Sparse) {
            return Ok(None);
        }
        let budget = self.sparse_budget(job, demand);
        let (echelon, left) = workers
            .join(|| sparse.echelon(budget, on_rank), || self.combinations(matrix, plan, panels, random))?;
        let (Some(Elimination { rows, .. }), left) = (echelon?, left?) else { return Ok(None) };
        let workers = workers.for_work(rows.iter().map(|row| 2 * row.columns.len()).sum());
        let are_spanned = |left| Combinations::are_spanned(left, &rows, self.arithmetic);
        let spanned = workers.map(left.chunks(combination::LANES), are_spanned)?;
        Ok(spanned.into_iter().all(|spanned| spanned == Ok(true)).then_some(rows))
    }

    /// What the pivots leave of random combinations of all targets, of 64 bits in all.
    pub fn combinations(
        &mut self,
        matrix: &Matrix,
        plan: &Plan,
        panels: &[Residues],
        random: &Random,
    ) -> Result<Vec<SparseRow>, Stopped> {
        let job = self.job(matrix, plan, panels);
        if let Some(bits) = self.on_bits(job) {
            return bits.combinations(random);
        }
        let (field, lanes) = (self.block.field, self.block.lanes());
        let count = field.draws_for_64_bits();
        let costs = self.cost_of_combinations(matrix);
        if plan.path.get().map_or(costs.by_rows < costs.in_blocks, |&path| path == Path::Sparse) {
            let pass = |first: usize| {
                let (lanes, random) = (combination::LANES.min(count - first), random.fork(first as u64));
                Combinations::remainders(matrix, panels, self.arithmetic, lanes, random, job.workers)
            };
            let passes = job.workers.map((0..count).step_by(combination::LANES), pass)?;
            return Ok(passes.into_iter().collect::<Result<Vec<_>, _>>()?.concat());
        }
        let feed = |first: usize| {
            Feed::combined(
                0..matrix.targets.len(),
                lanes.min(count - first),
                random.fork(first as u64),
                field,
            )
        };
        self.remainders(job, &(0..count).step_by(lanes).map(feed).collect::<Vec<_>>())
    }
}
