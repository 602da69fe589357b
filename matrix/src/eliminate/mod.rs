//! The operations on a matrix, and the choice between the block path and the sparse one.

mod scouting;

use std::sync::OnceLock;

use crate::cost::{self, Demand};
use crate::echelon::Echelon;
use crate::feed::{EchelonOptions, Feed, Feeder};
use crate::kernel::{Block, Lanes, Sliced};
use crate::schedule::Schedule;
use crate::sliced::SlicedJob;
use crate::sparse::SparseEliminator;
use crate::sweep::{Scratch, Sweep, Swept, Vectors};
use crate::{Arithmetic, Elimination, Matrix, Path, PrimeField, Residues, SparseRow, Stopped, Workers};

/// The strips of one block keep about so many threads busy. Each further block costs its memory.
const THREADS_PER_BLOCK: usize = 3;

/// What is worked out once for a matrix and then serves every prime.
#[derive(Default)]
pub struct Plan {
    path: OnceLock<Path>,
    schedule: OnceLock<Schedule>,
    forced: bool,
}

impl Plan {
    /// A plan that takes `path`, and looks at the top of its matrix first, whatever that costs.
    pub fn forced(path: Path) -> Self {
        Self { path: path.into(), schedule: OnceLock::new(), forced: true }
    }

    /// A plan for another matrix, forced as this one is.
    fn alike(&self) -> Self {
        self.path.get().filter(|_| self.forced).map(|&path| Self::forced(path)).unwrap_or_default()
    }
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
    arithmetic: Arithmetic,
    block: Block,
    workers: Workers<'a>,
    scratch: Scratch,
}

/// A matrix with its coefficients.
#[derive(Clone, Copy)]
struct Job<'a> {
    matrix: &'a Matrix,
    plan: &'a Plan,
    panels: &'a [Residues],
    workers: Workers<'a>,
}

impl Job<'_> {
    /// How many blocks are swept at once.
    fn width(self) -> usize {
        self.workers.threads.div_ceil(THREADS_PER_BLOCK).max(2).min(self.workers.threads)
    }
}

impl<'a> Eliminator<'a> {
    /// An eliminator with no buffers yet.
    pub fn new(arithmetic: Arithmetic, workers: Workers<'a>) -> Self {
        Self { arithmetic, block: Block::new(arithmetic), workers, scratch: Scratch::default() }
    }

    /// Changes the prime and keeps the buffers.
    pub fn switch(&mut self, arithmetic: Arithmetic) {
        self.arithmetic = arithmetic;
        self.block = Block::new(arithmetic);
    }

    /// Frees the buffers.
    pub fn release(&mut self) {
        self.scratch = Scratch::default();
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

    /// Sweeps blocks side by side. `then` goes on with each result, on its share of the threads.
    fn sweeps<T: Send>(
        &mut self,
        job: Job,
        feeds: &[Feed],
        then: impl Fn(&Block, &Feed, Swept, Workers) -> Result<T, Stopped> + Sync,
    ) -> Result<Vec<T>, Stopped> {
        let Job { matrix, panels, workers, .. } = job;
        let schedule = self.schedule(job, matrix.targets.len())?;
        let weights: Vec<_> =
            feeds.iter().map(|feed| |target, lanes: &mut Lanes| feed.weights(target, lanes)).collect();
        let blocks: Vec<Vectors> = feeds
            .iter()
            .zip(&weights)
            .map(|(feed, weights)| Vectors { block: self.block.fitting(feed.lanes), weights })
            .collect();
        let sweep = Sweep { matrix, schedule, panels, workers, recorded_lanes: 0 };
        let swept = sweep.run(&blocks, &mut self.scratch)?;
        let share = Workers { threads: self.workers.threads.div_ceil(feeds.len()), ..workers };
        let go_on = |(index, swept): (usize, Swept)| then(&blocks[index].block, &feeds[index], swept, share);
        workers.map(swept.into_iter().enumerate(), go_on)?.into_iter().collect()
    }

    /// Over GF(2), the block path is on bits.
    fn on_bits<'j>(&self, job: Job<'j>) -> Option<SlicedJob<'j>> {
        let (Job { matrix, panels, workers, .. }, Arithmetic { field, isa, .. }) = (job, self.arithmetic);
        (field.p() == 2).then(|| SlicedJob {
            field: Sliced::new(isa, 1, 1),
            spacing: field.into(),
            matrix,
            panels,
            workers,
        })
    }

    fn block_cost(&self, job: Job, demand: Demand) -> usize {
        self.on_bits(job)
            .map_or_else(|| cost::of_blocks(job.matrix, demand, self.block.lanes()), |bits| bits.cost(demand))
    }

    /// The entries that the sparse path may touch before the block path is the cheaper one.
    fn sparse_budget(&self, job: Job, demand: Demand) -> usize {
        match job.plan.path.get() {
            Some(Path::Sparse) => usize::MAX,
            _ => cost::sparse_entries(self.block.field, self.block_cost(job, demand)),
        }
    }

    /// The sparse path, if the plan has it or if a sample shows it to be the cheaper one.
    fn sparse<'j>(&self, job: Job<'j>, demand: Demand) -> Option<SparseEliminator<'j, PrimeField>> {
        let Job { matrix, plan, panels, workers } = job;
        if plan.path.get() == Some(&Path::Block) {
            return None;
        }
        let sparse = SparseEliminator::new(matrix, panels, self.block.field, workers);
        let is_cheaper = || {
            let limit = cost::sample_limit(self.block_cost(job, demand));
            let budget = self.sparse_budget(job, demand) / matrix.targets.len();
            sparse.sample(budget.min(limit)).is_some_and(|sample| sample.entries(demand.rank) < budget)
        };
        (plan.path.get().is_some() || is_cheaper()).then_some(sparse)
    }

    /// The reduced echelon form of what the pivots leave of the targets.
    pub fn echelon(
        &mut self,
        matrix: &Matrix,
        plan: &Plan,
        panels: &[Residues],
        options: EchelonOptions,
    ) -> Result<Elimination, Stopped> {
        let job = self.job(matrix, plan, panels);
        let targets = matrix.targets.len();
        let most = targets.min(matrix.free()).min(options.most);
        if most == 0 {
            return Ok(Elimination { rows: Vec::new(), sources: Vec::new(), path: Path::Sparse });
        }
        let bits = self.on_bits(job);
        if let Some(random) =
            options.random.filter(|_| bits.is_none() && self.is_worth_scouting(job, options.top))
        {
            return self.scouted_echelon(job, options, random, most);
        }
        let feeder = Feeder::new(&self.block, targets, options);
        let demand = bits
            .map_or(Demand { vectors: feeder.vectors(), rank: options.expected.min(most) }, |bits| {
                bits.demand(options)
            });
        if let Some(sparse) = self.sparse(job, demand)
            && let Some(found) = sparse.echelon(self.sparse_budget(job, demand), options.on_rank)?
        {
            plan.path.get_or_init(|| Path::Sparse);
            return Ok(found);
        }
        plan.path.get_or_init(|| Path::Block);
        bits.map_or_else(|| self.block_echelon(job, feeder, most), |bits| bits.echelon(options))
    }

    /// The echelon form of what `feeder` brings, up to the rank `most`.
    fn block_echelon(&mut self, job: Job, mut feeder: Feeder, most: usize) -> Result<Elimination, Stopped> {
        let free = &self.schedule(job, feeder.vectors())?.free;
        let entries = job.matrix.entries();
        let mut echelon = Echelon::new(free.len(), self.workers);
        while echelon.rank() < most {
            let feeds = feeder.wave(job.width());
            if feeds.is_empty() {
                break;
            }
            let known = echelon.bands();
            let swept = self.sweeps(job, &feeds, |block, _, Swept { mut remainder, record }, workers| {
                echelon.reduce(block, &mut remainder, 0, workers)?;
                Ok((
                    remainder,
                    cost::share_of_full_block(job.matrix, entries, record.entries, echelon.rank()),
                ))
            })?;
            for (feed, (mut vectors, cost)) in feeds.iter().zip(swept) {
                let block = self.block.fitting(feed.lanes);
                echelon.reduce(&block, &mut vectors, known, self.workers)?;
                let rows = echelon.rows(&block, vectors, feed.lanes)?;
                let new = match feed.only_test {
                    true if rows.is_zero() => Vec::new(),
                    true => vec![feed.lanes - 1],
                    false => echelon.insert(&block, &rows)?,
                };
                feeder.report(feed, &new, cost);
            }
        }
        self.scratch.trim();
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
        let job = self.job(matrix, plan, panels);
        let targets = matrix.targets.len();
        if targets == 0 {
            return Ok(Vec::new());
        } else if let Some(sparse) = self.sparse(job, Demand { vectors: targets, rank: 0 }) {
            plan.path.get_or_init(|| Path::Sparse);
            return sparse.normal_forms();
        }
        plan.path.get_or_init(|| Path::Block);
        if let Some(bits) = self.on_bits(job) {
            return bits.normal_forms();
        }
        let lanes = self.block.lanes();
        let feeds: Vec<Feed> = (0..targets)
            .step_by(lanes)
            .map(|first| Feed::direct(first..targets.min(first + lanes)))
            .collect();
        self.remainders(job, &feeds)
    }

    /// What the pivots leave of each vector of some blocks.
    fn remainders(&mut self, job: Job, feeds: &[Feed]) -> Result<Vec<SparseRow>, Stopped> {
        let free = &self.schedule(job, feeds.iter().map(|feed| feed.lanes).sum())?.free;
        let mut rows = Vec::new();
        for feeds in feeds.chunks(job.width()) {
            let blocks = self.sweeps(job, feeds, |block, feed, swept, workers| {
                let band = Echelon::new(free.len(), workers).rows(block, swept.remainder, feed.lanes)?;
                Ok(band.sparse_rows(block, free))
            })?;
            rows.extend(blocks.into_iter().flatten());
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
        let job = self.job(matrix, plan, panels);
        let block = self.block.fitting(count);
        let schedule = self.schedule(job, usize::MAX)?;
        let (free, workers) = (&schedule.free, job.workers);
        let weights = &|target, lanes: &mut Lanes| weights(target, &mut lanes.0[..count]);
        let sweep = Sweep { matrix, schedule, panels, workers, recorded_lanes: count };
        let mut swept = sweep.run(&[Vectors { block: block.clone(), weights }], &mut self.scratch)?;
        let Swept { remainder, record } = swept.swap_remove(0);
        let left = Echelon::new(free.len(), workers).rows(&block, remainder, count)?;
        let survivor = (!left.is_zero())
            .then(|| left.sparse_rows(&block, free).iter().position(|row| !row.columns.is_empty()));
        Ok(Multipliers { pivots: record.pivots, values: record.multipliers, survivor: survivor.flatten() })
    }
}
