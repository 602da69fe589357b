//! Elimination one row at a time, for matrices in which a row meets few pivots.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use crate::accumulator::{Accumulator, sparse_row};
use crate::cost::Sample;
use crate::{Elimination, Matrix, NO_LEAD, Path, Residues, Row, RowScalars, SparseRow, Stopped, Workers};

/// The most rows that a thread takes at once, and the fewest such batches for each thread.
const BATCH: usize = 16;
/// The rank is reported whenever it has grown by so much.
const REPORTED_ROWS: usize = 64;
/// An echelon form is not given up before it has spent one part in so many of its budget.
const TRIAL_DIVISOR: usize = 16;

pub(crate) struct SparseEliminator<'a, S> {
    matrix: &'a Matrix,
    /// Some of its targets, or all.
    targets: &'a [Row],
    panels: &'a [Residues],
    scalars: S,
    /// For each column its pivot, or after the pivots its place among the free columns.
    places: Vec<u32>,
    workers: Workers<'a>,
}

impl<'a, S: RowScalars> SparseEliminator<'a, S> {
    pub fn new(matrix: &'a Matrix, panels: &'a [Residues], scalars: S, workers: Workers<'a>) -> Self {
        let mut places = vec![0; matrix.columns];
        let leads = matrix.pivots.iter().map(|row| row.lead);
        leads
            .chain(matrix.free_columns())
            .zip(0..)
            .for_each(|(column, place)| places[column as usize] = place);
        Self { matrix, targets: &matrix.targets, panels, scalars, places, workers }
    }

    /// The same reduction of other targets.
    pub fn of(self, targets: &'a [Row]) -> Self {
        Self { targets, ..self }
    }

    fn accumulator(&self) -> Accumulator<S> {
        Accumulator::new(self.scalars, self.matrix.columns)
    }

    fn load(&self, sums: &mut Accumulator<S>, target: &Row) {
        sums.add_row(S::ONE, self.matrix, self.panels, target);
    }

    /// Reduces the sums by the pivots, and by the rows that `extra` has for free columns.
    fn reduce<'s, 'r>(
        &self,
        sums: &'s mut Accumulator<S>,
        extra: impl Fn(usize) -> Option<&'r SparseRow>,
    ) -> &'s [(u32, S::Value)] {
        sums.drain(
            #[inline(always)]
            |sums, column, factor| {
                let place = self.places[column] as usize;
                match self.matrix.pivots.get(place) {
                    Some(row) => sums.add_tail(factor, self.matrix, self.panels, row),
                    None => match extra(place - self.matrix.pivots.len()) {
                        Some(row) => sums.add_computed(factor, row),
                        None => return false,
                    },
                }
                true
            },
        )
    }

    /// The mean number of entries that a target touches and leaves, from a few of them, unless
    /// those touch more than `budget` entries each.
    pub fn sample(&self, budget: usize) -> Option<Sample> {
        const SIXTEENTHS: [usize; 8] = [8, 4, 12, 2, 10, 6, 14, 15];
        let (mut sums, mut left) = (self.accumulator(), 0);
        let rows = SIXTEENTHS.len().min(self.targets.len());
        for (sixteenth, count) in SIXTEENTHS.into_iter().zip(1..=rows) {
            sums.limit = budget.saturating_mul((count + 2).min(rows));
            self.load(&mut sums, &self.targets[self.targets.len() * sixteenth / 16]);
            left += self.reduce(&mut sums, |_| None).len();
            if sums.work > sums.limit {
                return None;
            }
        }
        Some(Sample { touched: sums.work / rows.max(1), left: left / rows.max(1) })
    }

    /// What the pivots leave of each target.
    pub fn normal_forms(&self) -> Result<Vec<SparseRow>, Stopped> {
        let one = |sums: &mut Accumulator<S>, target| {
            self.load(sums, target);
            sparse_row(self.scalars, NO_LEAD, self.reduce(sums, |_| None), S::ONE)
        };
        self.workers.map_with(self.targets.iter(), || self.accumulator(), one)
    }

    /// The reduced echelon form of the targets. The rows may fill in as it grows, so it is given up once the
    /// targets that are left are likely to touch more entries than `budget`, or if a lead divides zero.
    pub fn echelon(
        &self,
        budget: usize,
        on_rank: &(dyn Fn(usize) + Sync),
    ) -> Result<Option<Elimination>, Stopped> {
        let (scalars, pivots) = (self.scalars, self.matrix.pivots.len());
        let found: Vec<OnceLock<Box<(SparseRow, u32)>>> =
            (pivots..self.matrix.columns).map(|_| OnceLock::new()).collect();
        let (rank, spent, is_given_up) = (AtomicUsize::new(0), AtomicUsize::new(0), AtomicBool::new(false));
        let batch = (self.targets.len() / (BATCH * self.workers.threads)).clamp(1, BATCH);
        let batches = self.targets.chunks(batch).zip((0u32..).step_by(batch));
        let batches = batches.take_while(|_| !is_given_up.load(Ordering::Relaxed));
        self.workers.each_with(
            batches,
            || self.accumulator(),
            |sums, (targets, first)| {
                let before = sums.work;
                for (target, index) in targets.iter().zip(first..) {
                    self.load(sums, target);
                    while let [(lead, value), tail @ ..] =
                        self.reduce(sums, |free| found[free].get().map(|new| &new.0))
                    {
                        let Some(inverse) = scalars.inverse(*value) else {
                            is_given_up.store(true, Ordering::Relaxed);
                            return Ok(());
                        };
                        let row = Box::new((sparse_row(scalars, *lead, tail, inverse), index));
                        // If another thread took the column meanwhile, this row is reduced further.
                        let Err(late) = found[self.places[*lead as usize] as usize - pivots].set(row) else {
                            let rank = rank.fetch_add(1, Ordering::Relaxed) + 1;
                            if rank.is_multiple_of(REPORTED_ROWS) {
                                on_rank(rank);
                            }
                            break;
                        };
                        sums.add_lead(S::ONE, late.0.lead);
                        sums.add_computed(S::ONE, &late.0);
                    }
                }
                let (work, left) = (sums.work - before, self.targets.len() - first as usize - targets.len());
                let is_telling = spent.fetch_add(work, Ordering::Relaxed) + work > budget / TRIAL_DIVISOR;
                if is_telling && (work / targets.len()).saturating_mul(left) > budget {
                    is_given_up.store(true, Ordering::Relaxed);
                }
                Ok(())
            },
        )?;
        if is_given_up.into_inner() {
            return Ok(None);
        }
        let (rows, mut sources): (Vec<SparseRow>, Vec<u32>) =
            found.into_iter().filter_map(|new| Some(*new.into_inner()?)).unzip();
        sources.sort_unstable();
        Ok(Some(Elimination { rows: self.back_substitute(rows)?, sources, path: Path::Sparse }))
    }

    /// Whether the pivots and `rows` cancel one combination of all targets of the matrix.
    pub fn cancels_combination(&self, rows: &[SparseRow], mut weight: impl FnMut() -> S::Value) -> bool {
        let (mut sums, pivots) = (self.accumulator(), self.matrix.pivots.len());
        let mut by_place = vec![None; self.matrix.free()];
        rows.iter().for_each(|row| by_place[self.places[row.lead as usize] as usize - pivots] = Some(row));
        self.matrix.targets.iter().for_each(|row| sums.add_row(weight(), self.matrix, self.panels, row));
        self.reduce(&mut sums, |free| by_place[free]).is_empty()
    }

    /// Clears the leads of `rows`, which increase, from their tails. A row takes the finished lower
    /// ones from the lowest up, so it seldom has to wait for another thread.
    fn back_substitute(&self, rows: Vec<SparseRow>) -> Result<Vec<SparseRow>, Stopped> {
        let mut numbers = vec![u32::MAX; self.matrix.columns];
        rows.iter().zip(0..).for_each(|(row, number)| numbers[row.lead as usize] = number);
        let finished: Vec<OnceLock<SparseRow>> = rows.iter().map(|_| OnceLock::new()).collect();
        let workers = self.workers.for_work(rows.iter().map(|row| 4 * row.columns.len()).sum());
        workers.each_with(
            rows.into_iter().zip(&finished),
            || self.accumulator(),
            |sums, (mut row, result)| {
                let lower = |column: usize| finished.get(numbers[column] as usize);
                if row.columns.iter().any(|&column| lower(column as usize).is_some()) {
                    sums.add_computed(S::ONE, &row);
                    for (index, &column) in row.columns.iter().enumerate() {
                        if let Some(lower) = lower(column as usize) {
                            let lower = workers.wait(lower)?;
                            sums.add_computed(self.scalars.neg(S::get(&row.values, index)), lower);
                        }
                    }
                    row = sparse_row(
                        self.scalars,
                        row.lead,
                        sums.drain(|_, column, _| lower(column).is_some()),
                        S::ONE,
                    );
                }
                result.get_or_init(|| row);
                Ok(())
            },
        )?;
        Ok(finished.into_iter().filter_map(OnceLock::into_inner).collect())
    }
}
