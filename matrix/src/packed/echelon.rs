//! The operations on a matrix over a packed field.
//!
//! Targets go into blocks from the highest lead down, and each thread sweeps one. The rows that are found serve as
//! further pivots. Once the targets have wasted as much work as a block of random combinations takes, those
//! go on, and a long enough run of them that bring nothing ends the work.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use super::Packed;
use super::sweep::{Sweeper, Tail, Vectors};
use crate::cost::Demand;
use crate::kernel::{PLANE_LANES, Sums};
use crate::sliced::SlicedJob;
use crate::{
    EchelonOptions, Elimination, Matrix, NO_LEAD, Path, Random, Residues, Row, SparseRow, Stopped, Workers,
};

/// The nanoseconds for an entry in a block over a small field.
const ENTRY_COST: usize = 4;

/// Reduces matrices over one packed field.
pub struct PackedEliminator<'a> {
    field: &'a Packed<'a>,
    workers: Workers<'a>,
    /// Empty sums that no thread is using.
    spare: Mutex<Vec<Sums>>,
}

/// What goes into a block.
enum Feed {
    /// Neighbouring targets, each in a lane.
    Direct(Range<usize>),
    /// Random combinations of so many first targets.
    Combined(usize, Random),
}

/// A matrix with its coefficients, and the rows that it has given.
struct Job<'a> {
    matrix: &'a Matrix,
    panels: &'a [Residues],
    digits: usize,
    found: Vec<SparseRow>,
    /// For each column its pivot, where the rows that were found come after those of the matrix.
    pivots: Vec<u32>,
    workers: Workers<'a>,
}

impl Job<'_> {
    fn tail(&self, row: &Row) -> Tail<'_> {
        let panel = &self.panels[self.matrix.panel(row)];
        let words = panel.words(row.offset as usize * self.digits, row.len as usize * self.digits);
        Tail { columns: self.matrix.tail(row), words }
    }

    fn pivot(&self, column: usize) -> Option<Tail<'_>> {
        let place = self.pivots[column] as usize;
        match self.matrix.pivots.get(place) {
            Some(row) => Some(self.tail(row)),
            None => self.found.get(place - self.matrix.pivots.len()).map(Tail::of),
        }
    }

    fn insert(&mut self, row: SparseRow) {
        self.pivots[row.lead as usize] = (self.matrix.pivots.len() + self.found.len()) as u32;
        self.found.push(row);
    }

    fn load(&self, sweeper: &mut Sweeper, feed: &Feed) -> Result<(), Stopped> {
        match feed {
            Feed::Direct(targets) => {
                for (lane, row) in self.matrix.targets[targets.clone()].iter().enumerate() {
                    sweeper.add_to_lane(lane, row.lead, self.tail(row));
                }
            }
            Feed::Combined(count, random) => {
                let mut random = random.clone();
                for row in &self.matrix.targets[..*count] {
                    self.workers.check()?;
                    sweeper.add(row.lead, self.tail(row), &sweeper.field.random(&mut random));
                }
            }
        }
        Ok(())
    }
}

/// Decides what goes into each block of an echelon form.
struct Feeder {
    /// The targets that have not been in a block of their own.
    left: usize,
    random: Option<Random>,
    /// The work of a block of combinations, and by how much the targets have lately cost more.
    full: usize,
    waste: usize,
    /// The combinations in a row that must bring nothing, and those that have.
    needed: usize,
    zeros: usize,
}

impl Feeder {
    fn next(&mut self) -> Option<Feed> {
        if self.left == 0 || self.zeros >= self.needed {
            return None;
        }
        match &mut self.random {
            Some(random) if self.waste > self.full && self.left > 2 * PLANE_LANES + self.needed => {
                Some(Feed::Combined(self.left, Random::new(random.word())))
            }
            _ => {
                let targets = self.left.saturating_sub(PLANE_LANES)..self.left;
                self.left = targets.start;
                Some(Feed::Direct(targets))
            }
        }
    }

    fn report(&mut self, feed: &Feed, rank: usize, work: usize) {
        match feed {
            Feed::Direct(_) => {
                self.waste = (self.waste + work).saturating_sub(rank * self.full / PLANE_LANES)
            }
            Feed::Combined(..) if rank == 0 => self.zeros += PLANE_LANES,
            // The lanes may be in any sequence, so those that brought nothing start no run.
            Feed::Combined(..) => self.zeros = 0,
        }
    }
}

impl<'a> PackedEliminator<'a> {
    pub(crate) fn new(field: &'a Packed<'a>, workers: Workers<'a>) -> Self {
        Self { field, workers, spare: Mutex::default() }
    }

    pub(crate) fn release(&mut self) {
        self.spare = Mutex::default();
    }

    fn job<'j>(&'j self, matrix: &'j Matrix, panels: &'j [Residues]) -> Job<'j> {
        let mut pivots = vec![u32::MAX; matrix.columns];
        matrix.pivots.iter().zip(0..).for_each(|(row, place)| pivots[row.lead as usize] = place);
        let digits = self.field.spacing.digits;
        let workers = self.workers.for_work(matrix.entries() * digits);
        Job { matrix, panels, digits, found: Vec::new(), pivots, workers }
    }

    /// The job on wide blocks, if the field has them and they are the cheaper way for what is demanded of them. A narrow
    /// block touches only the pivots and columns that it reaches.
    fn sliced<'j>(
        &'j self,
        matrix: &'j Matrix,
        panels: &'j [Residues],
        demand: impl Fn(SlicedJob) -> Demand,
    ) -> Option<SlicedJob<'j>> {
        let workers = self.workers.for_work(matrix.entries());
        let job =
            SlicedJob { field: self.field.sliced?, spacing: self.field.spacing, matrix, panels, workers };
        let demand = demand(job);
        let narrow = demand.vectors.div_ceil(PLANE_LANES) * (ENTRY_COST * matrix.entries() + matrix.columns);
        (job.cost(demand) < narrow).then_some(job)
    }

    /// Runs `work`, which leaves the sums empty unless it is stopped.
    fn sweeping<T>(
        &self,
        job: &Job,
        work: impl FnOnce(&mut Sweeper) -> Result<T, Stopped>,
    ) -> Result<T, Stopped> {
        let spare = || self.spare.lock().unwrap_or_else(PoisonError::into_inner);
        let (mut sums, columns) = (spare().pop().unwrap_or_default(), job.matrix.columns);
        sums.widen(&*self.field.kernel, columns);
        let mut sweeper = Sweeper { field: self.field, sums, columns, workers: self.workers, work: 0 };
        let result = work(&mut sweeper)?;
        spare().push(sweeper.sums);
        Ok(result)
    }

    /// What the pivots leave of each block, and the work that it took.
    fn sweep(&self, job: &Job, feeds: &[Feed]) -> Result<Vec<(Vectors, usize)>, Stopped> {
        let one = |feed| {
            self.sweeping(job, |sweeper| {
                job.load(sweeper, feed)?;
                Ok((sweeper.drain(|column| job.pivot(column))?, sweeper.work))
            })
        };
        job.workers.map(feeds.iter(), one)?.into_iter().collect()
    }

    /// What the pivots leave of some tails, with the given leads.
    fn reduce_tails<'r>(
        &self,
        job: &Job,
        count: usize,
        row: impl Fn(usize) -> (u32, Tail<'r>, u32) + Sync,
    ) -> Result<Vec<SparseRow>, Stopped> {
        let block = |first: usize| {
            self.sweeping(job, |sweeper| {
                let rows: Vec<_> = (first..count.min(first + PLANE_LANES)).map(&row).collect();
                for (lane, &(lead, tail, _)) in rows.iter().enumerate() {
                    sweeper.add_to_lane(lane, lead, tail);
                }
                let left = sweeper.drain(|column| job.pivot(column))?;
                Ok(rows.iter().enumerate().map(|(lane, row)| left.row(self.field, lane, row.2)).collect())
            })
        };
        let blocks = job.workers.map((0..count).step_by(PLANE_LANES), block)?;
        Ok(blocks.into_iter().collect::<Result<Vec<Vec<SparseRow>>, _>>()?.into_iter().flatten().collect())
    }

    pub(crate) fn normal_forms(
        &self,
        matrix: &Matrix,
        panels: &[Residues],
    ) -> Result<Vec<SparseRow>, Stopped> {
        if let Some(job) = self.sliced(matrix, panels, |_| Demand { vectors: matrix.targets.len(), rank: 0 })
        {
            return job.normal_forms();
        }
        let job = self.job(matrix, panels);
        let target = |index: usize| (matrix.targets[index].lead, job.tail(&matrix.targets[index]), NO_LEAD);
        self.reduce_tails(&job, matrix.targets.len(), target)
    }

    pub(crate) fn combinations(
        &self,
        matrix: &Matrix,
        panels: &[Residues],
        random: &Random,
    ) -> Result<Vec<SparseRow>, Stopped> {
        let count = self.field.draws_for_64_bits();
        if let Some(job) = self.sliced(matrix, panels, |_| Demand { vectors: count, rank: 0 }) {
            return job.combinations(random);
        }
        let feed = |block: usize| Feed::Combined(matrix.targets.len(), random.fork(block as u64));
        let feeds: Vec<Feed> = (0..count.div_ceil(PLANE_LANES)).map(feed).collect();
        let blocks = self.sweep(&self.job(matrix, panels), &feeds)?;
        Ok((0..count).map(|i| blocks[i / PLANE_LANES].0.row(self.field, i % PLANE_LANES, NO_LEAD)).collect())
    }

    pub(crate) fn echelon(
        &self,
        matrix: &Matrix,
        panels: &[Residues],
        options: EchelonOptions,
    ) -> Result<Elimination, Stopped> {
        if let Some(job) = self.sliced(matrix, panels, |job| job.demand(options)) {
            return job.echelon(options);
        }
        let mut job = self.job(matrix, panels);
        let most = matrix.free().min(options.most);
        let mut feeder = Feeder {
            left: matrix.targets.len(),
            random: options.random.filter(|_| !options.sources).cloned(),
            full: matrix.entries(),
            waste: 0,
            needed: self.field.draws_for_64_bits(),
            zeros: 0,
        };
        let mut sources = Vec::new();
        while job.found.len() < most {
            let feeds: Vec<Feed> = std::iter::from_fn(|| feeder.next()).take(job.workers.threads).collect();
            if feeds.is_empty() {
                break;
            }
            let known = job.found.len();
            for (feed, (mut vectors, work)) in feeds.iter().zip(self.sweep(&job, &feeds)?) {
                let rows = self.sweeping(&job, |sweeper| {
                    // The blocks before it in its wave may have given further pivots.
                    if job.found.len() > known {
                        sweeper.add_vectors(&vectors);
                        vectors = sweeper.drain(|column| job.pivot(column))?;
                    }
                    Ok(sweeper.echelon(vectors))
                })?;
                feeder.report(feed, rows.len(), work);
                for (lane, row) in rows {
                    if let Feed::Direct(targets) = feed {
                        sources.push((targets.start + lane) as u32);
                    }
                    job.insert(row);
                }
            }
            if job.found.len() > known {
                (options.on_rank)(job.found.len());
            }
        }
        let found = |index: usize| (NO_LEAD, Tail::of(&job.found[index]), job.found[index].lead);
        let mut rows = self.reduce_tails(&job, job.found.len(), found)?;
        rows.sort_unstable_by_key(|row| row.lead);
        sources.sort_unstable();
        Ok(Elimination { rows, sources, path: Path::Block })
    }
}
