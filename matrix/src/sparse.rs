//! Elimination one row at a time, for matrices in which a row meets few pivots.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use crate::accumulator::Accumulator;
use crate::cost::Sample;
use crate::{Elimination, Field, Matrix, NO_LEAD, Path, Residues, Row, SparseRow, Stopped, Workers};

/// The most rows that a thread takes at once, and the fewest such batches for each thread.
const BATCH: usize = 16;
/// The rank is reported whenever it has grown by so much.
const REPORTED_ROWS: usize = 64;
/// An echelon form is not given up before it has spent one part in so many of its budget.
const TRIAL_DIVISOR: usize = 16;

/// A row from entries by decreasing column, each multiplied by `scale`.
pub(crate) fn sparse_row(field: Field, lead: u32, entries: &[(u32, u64)], scale: u64) -> SparseRow {
    let values = Residues::collect(field, entries.iter().rev().map(|entry| field.mul(entry.1, scale)));
    SparseRow { lead, columns: entries.iter().rev().map(|entry| entry.0).collect(), values }
}

pub(crate) struct Sparse<'a> {
    matrix: &'a Matrix,
    /// Some of its targets, or all.
    targets: &'a [Row],
    panels: &'a [Residues],
    field: Field,
    /// For each column its pivot, or after the pivots its place among the free columns.
    places: Vec<u32>,
    workers: Workers<'a>,
}

impl<'a> Sparse<'a> {
    pub fn new(matrix: &'a Matrix, panels: &'a [Residues], field: Field, workers: Workers<'a>) -> Self {
        let mut places = vec![0; matrix.columns];
        let leads = matrix.pivots.iter().map(|row| row.lead);
        leads
            .chain(matrix.free_columns())
            .zip(0..)
            .for_each(|(column, place)| places[column as usize] = place);
        Self { matrix, targets: &matrix.targets, panels, field, places, workers }
    }

    /// The same reduction of other targets.
    pub fn of(self, targets: &'a [Row]) -> Self {
        Self { targets, ..self }
    }

    fn accumulator(&self) -> Accumulator {
        Accumulator::new(self.field, self.matrix.columns)
    }

    #[inline]
    fn add_tail(&self, sums: &mut Accumulator, factor: u64, row: &Row) {
        sums.add(factor, self.matrix.tail(row), &self.panels[self.matrix.panel(row)], row.offset as usize);
    }

    fn load(&self, sums: &mut Accumulator, target: &Row) {
        sums.add_lead(target.lead);
        self.add_tail(sums, 1, target);
    }

    /// Reduces the sums by the pivots, and by the rows that `extra` has for free columns.
    fn reduce<'s, 'r>(
        &self,
        sums: &'s mut Accumulator,
        extra: impl Fn(usize) -> Option<&'r SparseRow>,
    ) -> &'s [(u32, u64)] {
        sums.drain(|sums, column, factor| {
            let place = self.places[column] as usize;
            match self.matrix.pivots.get(place) {
                Some(row) => self.add_tail(sums, factor, row),
                None => match extra(place - self.matrix.pivots.len()) {
                    Some(row) => sums.add(factor, &row.columns, &row.values, 0),
                    None => return false,
                },
            }
            true
        })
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
        let one = |sums: &mut Accumulator, target| {
            self.load(sums, target);
            sparse_row(self.field, NO_LEAD, self.reduce(sums, |_| None), 1)
        };
        self.workers.map_with(self.targets.iter(), || self.accumulator(), one)
    }

    /// The reduced echelon form of the targets. The rows may fill in as it grows, so it is given up once the
    /// targets that are left are likely to touch more entries than `budget`.
    pub fn echelon(
        &self,
        budget: usize,
        on_rank: &(dyn Fn(usize) + Sync),
    ) -> Result<Option<Elimination>, Stopped> {
        let (field, pivots) = (self.field, self.matrix.pivots.len());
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
                        let row = Box::new((sparse_row(field, *lead, tail, field.inv(*value)), index));
                        // If another thread took the column meanwhile, this row is reduced further.
                        let Err(late) = found[self.places[*lead as usize] as usize - pivots].set(row) else {
                            let rank = rank.fetch_add(1, Ordering::Relaxed) + 1;
                            if rank.is_multiple_of(REPORTED_ROWS) {
                                on_rank(rank);
                            }
                            break;
                        };
                        sums.add_lead(late.0.lead);
                        sums.add(1, &late.0.columns, &late.0.values, 0);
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
                    sums.add(1, &row.columns, &row.values, 0);
                    for (&column, value) in row.columns.iter().zip(row.values.iter()) {
                        if let Some(lower) = lower(column as usize) {
                            let lower = workers.wait(lower)?;
                            sums.add(self.field.neg(value), &lower.columns, &lower.values, 0);
                        }
                    }
                    row = sparse_row(
                        self.field,
                        row.lead,
                        sums.drain(|_, column, _| lower(column).is_some()),
                        1,
                    );
                }
                result.get_or_init(|| row);
                Ok(())
            },
        )?;
        Ok(finished.into_iter().filter_map(OnceLock::into_inner).collect())
    }
}
