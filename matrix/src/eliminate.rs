//! The operations on a matrix, and the choice between the block path and the sparse one.

use std::sync::OnceLock;

use crate::echelon::{Band, Chunks, Echelon};
use crate::kernel::{Block, Lanes};
use crate::schedule::Schedule;
use crate::sparse::Sparse;
use crate::sweep::{Record, Scratch, Sweep, Weights};
use crate::{Arithmetic, Matrix, Random, Residues, SparseRow, Stopped, Workers};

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

/// The weights that put target `first + i` in lane `i`.
fn consecutive(first: usize, count: usize) -> impl Fn(usize, &mut Lanes) -> bool + Sync {
    move |target, lanes| (first..first + count).contains(&target).then(|| *lanes = Lanes::unit(target - first)).is_some()
}

/// Random weights in `count` lanes for the targets from `first` on.
fn combinations(block: &Block, random: Random, first: usize, count: usize) -> impl Fn(usize, &mut Lanes) -> bool + Sync {
    let p = block.field.p();
    move |target, lanes| {
        if target >= first {
            let mut random = random.fork(target as u64);
            lanes.0[..count].fill_with(|| random.below(p));
        }
        target >= first
    }
}

impl<'a> Eliminator<'a> {
    /// An eliminator with no buffers yet.
    pub fn new(arithmetic: Arithmetic, workers: Workers<'a>) -> Self {
        Self { block: Block::new(arithmetic), workers, scratch: Scratch::default() }
    }

    /// Changes the prime and keeps the buffers.
    pub fn switch(&mut self, arithmetic: Arithmetic) {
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

    fn sweep(&mut self, job: Job, block: &Block, weights: Weights, recorded_lanes: usize) -> Result<(Chunks, Record), Stopped> {
        let (Job { matrix, panels, workers, .. }, schedule) = (job, self.schedule(job, block.lanes())?);
        Sweep { matrix, schedule, panels, block, weights, workers, recorded_lanes }.run(&mut self.scratch)
    }

    /// The sparse path, if it is the cheaper way to reduce about `vectors` vectors of which
    /// `rank` go into an echelon form. Costs are in rough nanoseconds.
    fn sparse<'j>(&self, job: Job<'j>, vectors: usize, rank: usize) -> Option<Sparse<'j>> {
        let (matrix, field) = (job.matrix, self.block.field);
        if job.plan.path.get() == Some(&Path::Block) {
            return None;
        }
        let (targets, free) = (matrix.targets.len(), matrix.columns - matrix.pivots.len());
        let blocks = vectors.div_ceil(self.block.lanes());
        let sweep = 2 * matrix.indices.len() + matrix.entries() / 2 + 40 * matrix.columns;
        let block_cost = 10_000 + (blocks + 1) * sweep + vectors * free * (rank / 32 + 4) + 1000 * rank;
        let sparse = Sparse::new(matrix, job.panels, field, job.workers);
        let choose = || {
            let entry_cost = crate::panel::tune("SP", 2.0) as usize * if field.is_wide() { 2 } else { 1 };
            if let Ok(v) = std::env::var("PATHX") { let s = sparse.sample(block_cost); eprintln!("block {block_cost} sample {s:?} targets {targets} rank {rank}"); return if v == "S" { Path::Sparse } else { Path::Block } }
            let budget = block_cost / entry_cost / targets;
            let sample = sparse.sample(budget.min(block_cost / 64));
            if sample.is_some_and(|(touched, left)| touched + left * left.min(rank) / 2 < budget) { Path::Sparse } else { Path::Block }
        };
        (*job.plan.path.get_or_init(choose) == Path::Sparse).then_some(sparse)
    }

    /// The reduced echelon form of what the pivots leave of the targets.
    ///
    /// With `random`, combinations of the targets stand in for them, until so many in a row bring
    /// nothing that the chance of a missed row is below `(rank + 1) 2^-62`. `expected` guesses
    /// the rank, and only affects the time. With `sources`, combinations only serve to stop early.
    pub fn echelon(
        &mut self,
        matrix: &Matrix,
        plan: &Plan,
        panels: &[Residues],
        (random, expected, sources): (Option<&Random>, usize, bool),
    ) -> Result<Elimination, Stopped> {
        let (job, targets) = (self.job(matrix, plan, panels), matrix.targets.len());
        let mut result = Elimination { rows: Vec::new(), sources: Vec::new(), path: Path::Sparse };
        if targets == 0 || matrix.columns == matrix.pivots.len() {
            return Ok(result);
        }
        let certainty = self.block.field.draws_for_64_bits();
        let random = random.filter(|_| targets > self.block.fitting(expected + certainty).lanes());
        let vectors = if random.is_some() && !sources { targets.min(expected + certainty) } else { targets };
        if let Some(sparse) = self.sparse(job, vectors, expected.min(targets)) {
            (result.rows, result.sources) = sparse.echelon()?;
            return Ok(result);
        }
        let free = &self.schedule(job, vectors)?.free;
        let mut echelon = Echelon::new(free.len(), self.workers);
        // `next` is the first target not yet taken alone, and `idle` the run of useless combinations.
        let (mut next, mut idle, mut round) = (0, 0, 0);
        let mut combine = !sources && expected + certainty < targets;
        while next < targets && idle < certainty && echelon.rank() < free.len().min(targets) {
            round += 1;
            if let Some(random) = random.filter(|_| combine && targets - next > certainty) {
                let missing = expected.checked_sub(echelon.rank()).unwrap_or(echelon.rank() / 2);
                let block = self.block.fitting(if sources { 0 } else { missing } + certainty - idle);
                let rows = self.reduce(job, &echelon, &block, &combinations(&block, random.fork(round), next, block.lanes()), block.lanes())?;
                if sources {
                    combine = rows.is_zero();
                    idle = if combine { idle + block.lanes() } else { 0 };
                } else {
                    let new = echelon.insert(&block, &rows)?;
                    idle = new.last().map_or(idle + block.lanes(), |last| block.lanes() - 1 - last);
                }
            } else {
                let block = self.block.fitting(targets - next);
                let count = block.lanes().min(targets - next);
                let rows = self.reduce(job, &echelon, &block, &consecutive(next, count), count)?;
                let new = echelon.insert(&block, &rows)?;
                result.sources.extend(new.iter().map(|&lane| (next + lane) as u32));
                next += count;
                combine = if sources { new.is_empty() } else { 2 * new.len() < count };
            }
        }
        Ok(Elimination { rows: echelon.finish(&self.block, free)?, path: Path::Block, ..result })
    }

    fn reduce(&mut self, job: Job, echelon: &Echelon, block: &Block, weights: Weights, count: usize) -> Result<Band, Stopped> {
        echelon.reduce(block, self.sweep(job, block, weights, 0)?.0, count)
    }

    /// What the pivots leave of each target.
    pub fn normal_forms(&mut self, matrix: &Matrix, plan: &Plan, panels: &[Residues]) -> Result<Vec<SparseRow>, Stopped> {
        let (job, targets) = (self.job(matrix, plan, panels), matrix.targets.len());
        let mut rows = Vec::with_capacity(targets);
        if let Some(sparse) = (targets > 0).then(|| self.sparse(job, targets, 0)).flatten() {
            return sparse.normal_forms();
        }
        while rows.len() < targets {
            let block = self.block.fitting(targets - rows.len());
            let count = block.lanes().min(targets - rows.len());
            let (remainder, _) = self.sweep(job, &block, &consecutive(rows.len(), count), 0)?;
            let free = &self.schedule(job, count)?.free;
            rows.extend(remainder.rows(&block, count, self.workers)?.sparse_rows(&block, free));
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
        self.schedule(job, usize::MAX)?;
        let (remainder, record) = self.sweep(job, &block, &|target, lanes| weights(target, &mut lanes.0[..count]), count)?;
        let left = remainder.rows(&block, count, self.workers)?;
        let free = &self.schedule(job, count)?.free;
        let survivor = (!left.is_zero()).then(|| left.sparse_rows(&block, free).iter().position(|row| !row.columns.is_empty()));
        Ok(Multipliers { pivots: record.pivots, values: record.multipliers, survivor: survivor.flatten() })
    }
}
