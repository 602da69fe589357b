//! The operations on a matrix, and the choice between the block path and the sparse one.

use std::sync::OnceLock;

use crate::cost::{self, Demand};
use crate::echelon::{Chunks, Echelon};
use crate::feed::{Feed, Feeder, Strategy};
use crate::kernel::{Block, Lanes};
use crate::schedule::Schedule;
use crate::sparse::Sparse;
use crate::sweep::{Record, Scratch, Sweep};
use crate::{Arithmetic, Matrix, Residues, SparseRow, Stopped, Workers};

/// How the rows of a matrix are reduced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Path {
    /// A block of vectors at a time, on the SIMD kernels.
    Block,
    /// One row at a time.
    Sparse,
}

/// What is worked out once for a matrix and then serves every prime.
#[derive(Default)]
pub struct Plan {
    path: OnceLock<Path>,
    schedule: OnceLock<Schedule>,
}

impl Plan {
    /// A plan that takes `path` whatever it costs.
    pub fn forced(path: Path) -> Self {
        Self { path: path.into(), schedule: OnceLock::new() }
    }
}

/// A reduced echelon form.
pub struct Elimination {
    /// By increasing lead.
    pub rows: Vec<SparseRow>,
    /// Targets that span the rows. Complete only if they were asked for.
    pub sources: Vec<u32>,
    /// The path that was taken.
    pub path: Path,
}

/// How the pivots cancel some vectors.
pub struct Multipliers {
    /// The pivots that are used, by decreasing lead.
    pub pivots: Vec<u32>,
    /// For each of them, what multiple is added to each vector.
    pub values: Vec<u64>,
    /// The first vector that is not cancelled to zero.
    pub survivor: Option<usize>,
}

/// Reduces matrices modulo one prime.
pub struct Eliminator<'a> {
    block: Block,
    workers: Workers<'a>,
    scratch: Vec<Scratch>,
}

/// A matrix with its coefficients.
#[derive(Clone, Copy)]
struct Job<'a> {
    matrix: &'a Matrix,
    plan: &'a Plan,
    panels: &'a [Residues],
    workers: Workers<'a>,
}

impl<'a> Eliminator<'a> {
    /// An eliminator with no buffers yet.
    pub fn new(arithmetic: Arithmetic, workers: Workers<'a>) -> Self {
        Self { block: Block::new(arithmetic), workers, scratch: Vec::new() }
    }

    /// Changes the prime and keeps the buffers.
    pub fn switch(&mut self, arithmetic: Arithmetic) {
        self.block = Block::new(arithmetic);
    }

    /// Frees the buffers.
    pub fn release(&mut self) {
        self.scratch.clear();
    }

    /// The most vectors in a block.
    pub fn lanes(&self) -> usize {
        self.block.lanes()
    }

    fn job<'j>(&self, matrix: &'j Matrix, plan: &'j Plan, panels: &'j [Residues]) -> Job<'j>
    where
        'a: 'j,
    {
        Job { matrix, plan, panels, workers: self.workers.for_work(matrix.indices.len() * 2) }
    }

    fn schedule<'j>(&self, job: Job<'j>, lanes: usize) -> Result<&'j Schedule, Stopped> {
        if let Some(schedule) = job.plan.schedule.get() {
            return Ok(schedule);
        }
        let schedule = Schedule::new(job.matrix, self.block.fitting(lanes).cell_bytes(), job.workers)?;
        Ok(job.plan.schedule.get_or_init(|| schedule))
    }

    /// Sweeps blocks side by side, sharing the threads among them. `then` goes on with each result.
    fn sweeps<T: Send>(
        &mut self,
        job: Job,
        feeds: &[Feed],
        then: impl Fn(&Block, &Feed, Chunks, Record, Workers) -> Result<T, Stopped> + Sync,
    ) -> Result<Vec<T>, Stopped> {
        let (Job { matrix, panels, .. }, schedule) = (job, self.schedule(job, job.matrix.targets.len())?);
        self.scratch.resize_with(feeds.len().max(self.scratch.len()), Scratch::default);
        let workers = Workers { threads: job.workers.threads.div_ceil(feeds.len()), ..job.workers };
        let results = job.workers.map(feeds.iter().zip(&mut self.scratch), |(feed, scratch)| {
            let (block, weights) =
                (&self.block.fitting(feed.lanes), &|target, lanes: &mut _| feed.weights(target, lanes));
            let (vectors, record) =
                Sweep { matrix, schedule, panels, block, weights, workers, recorded_lanes: 0 }
                    .run(scratch)?;
            then(block, feed, vectors, record, workers)
        });
        results?.into_iter().collect()
    }

    /// The sparse path, if it is the cheaper one.
    fn sparse<'j>(&self, job: Job<'j>, demand: Demand) -> Option<Sparse<'j>> {
        let Job { matrix, plan, panels, workers } = job;
        if plan.path.get() == Some(&Path::Block) {
            return None;
        }
        let sparse = Sparse::new(matrix, panels, self.block.field, workers);
        let choose = || {
            let block_cost = cost::of_blocks(matrix, demand, self.block.lanes());
            let budget = cost::sparse_entries(self.block.field, block_cost) / matrix.targets.len();
            match sparse.sample(budget.min(cost::sample_limit(block_cost))) {
                Some(sample) if sample.entries(demand.rank) < budget => Path::Sparse,
                _ => Path::Block,
            }
        };
        (*plan.path.get_or_init(choose) == Path::Sparse).then_some(sparse)
    }

    /// The reduced echelon form of what the pivots leave of the targets.
    pub fn echelon(
        &mut self,
        matrix: &Matrix,
        plan: &Plan,
        panels: &[Residues],
        strategy: Strategy,
    ) -> Result<Elimination, Stopped> {
        let (job, targets) = (self.job(matrix, plan, panels), matrix.targets.len());
        let mut result = Elimination { rows: Vec::new(), sources: Vec::new(), path: Path::Sparse };
        let most = targets.min(matrix.free()).min(strategy.most);
        if most == 0 {
            return Ok(result);
        }
        let mut feeder = Feeder::new(&self.block, targets, strategy);
        if let Some(sparse) =
            self.sparse(job, Demand { vectors: feeder.vectors(), rank: strategy.expected.min(most) })
        {
            (result.rows, result.sources) = sparse.echelon()?;
            return Ok(result);
        }
        let (free, entries) = (&self.schedule(job, feeder.vectors())?.free, matrix.entries());
        let mut echelon = Echelon::new(free.len(), self.workers);
        while let Some(feeds) =
            Some(feeder.wave(job.workers.threads)).filter(|feeds| !feeds.is_empty() && echelon.rank() < most)
        {
            let known = echelon.bands();
            let swept = self.sweeps(job, &feeds, |block, _, mut vectors, record, workers| {
                echelon.reduce(block, &mut vectors, 0, workers)?;
                Ok((vectors, cost::share_of_full_block(matrix, entries, record.entries, echelon.rank())))
            })?;
            for (feed, (mut vectors, cost)) in feeds.iter().zip(swept) {
                let block = self.block.fitting(feed.lanes);
                echelon.reduce(&block, &mut vectors, known, self.workers)?;
                let rows = echelon.rows(&block, vectors, feed.lanes)?;
                let new = if feed.only_test {
                    (!rows.is_zero()).then_some(feed.lanes - 1).into_iter().collect()
                } else {
                    echelon.insert(&block, &rows)?
                };
                feeder.report(feed, &new, cost);
            }
        }
        Ok(Elimination {
            rows: echelon.finish(&self.block, free)?,
            sources: feeder.sources(),
            path: Path::Block,
        })
    }

    /// What the pivots leave of each target.
    pub fn normal_forms(
        &mut self,
        matrix: &Matrix,
        plan: &Plan,
        panels: &[Residues],
    ) -> Result<Vec<SparseRow>, Stopped> {
        let (job, targets) = (self.job(matrix, plan, panels), matrix.targets.len());
        let mut rows = Vec::with_capacity(targets);
        if let Some(sparse) =
            (targets > 0).then(|| self.sparse(job, Demand { vectors: targets, rank: 0 })).flatten()
        {
            return sparse.normal_forms();
        }
        let lanes = self.block.lanes();
        let feeds: Vec<Feed> = (0..targets)
            .step_by(lanes)
            .map(|first| Feed::direct(first..targets.min(first + lanes)))
            .collect();
        for feeds in feeds.chunks(job.workers.threads) {
            let free = &self.schedule(job, targets)?.free;
            let blocks = self.sweeps(job, feeds, |block, feed, vectors, _, workers| {
                Ok(Echelon::new(free.len(), workers)
                    .rows(block, vectors, feed.lanes)?
                    .sparse_rows(block, free))
            });
            rows.extend(blocks?.into_iter().flatten());
        }
        Ok(rows)
    }

    /// The multipliers for `count` vectors, at most [`Eliminator::lanes`] of them. `weights` gives
    /// the weight of a target in each vector and tells whether there is any.
    pub fn multipliers(
        &mut self,
        matrix: &Matrix,
        plan: &Plan,
        panels: &[Residues],
        count: usize,
        weights: impl Fn(usize, &mut [u64]) -> bool + Sync,
    ) -> Result<Multipliers, Stopped> {
        let (job, block) = (self.job(matrix, plan, panels), self.block.fitting(count));
        let (schedule, workers) = (self.schedule(job, usize::MAX)?, job.workers);
        let (free, weights) =
            (&schedule.free, &|target, lanes: &mut Lanes| weights(target, &mut lanes.0[..count]));
        self.scratch.resize_with(self.scratch.len().max(1), Scratch::default);
        let sweep =
            Sweep { matrix, schedule, panels, block: &block, weights, workers, recorded_lanes: count };
        let (remainder, record) = sweep.run(&mut self.scratch[0])?;
        let left = Echelon::new(free.len(), workers).rows(&block, remainder, count)?;
        let survivor = (!left.is_zero())
            .then(|| left.sparse_rows(&block, free).iter().position(|row| !row.columns.is_empty()));
        Ok(Multipliers { pivots: record.pivots, values: record.multipliers, survivor: survivor.flatten() })
    }
}
