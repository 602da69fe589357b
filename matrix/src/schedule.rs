//! The order in which a sweep visits a matrix. It depends on the pattern only, not on the prime.
//!
//! The columns are cut into *strips* whose cells fit in the cache, highest first. A strip first
//! takes the *far* updates from the rows that start in earlier strips, a group at a time. Then its
//! own rows come up as *events*: each yields a factor, and a *near* update applies the group's rows
//! so far to the columns that lie before the group's next lead.

use std::ops::Range;

use crate::{Matrix, NO_LEAD, Row, Stopped, Workers};

/// The cells of a strip should fit in this much cache.
const STRIP_BYTES: usize = 640 << 10;
/// Strips are widened until a far update has about this many columns, or their cells take this much.
const LEAST_RUN: usize = 16;
const MOST_STRIP_BYTES: usize = 8 << 20;
/// With several threads, the work is cut into about this many strips for each.
const STRIPS_PER_THREAD: usize = 6;
/// More strips than this for the sake of threads cost more than they gain; blocks then run side by side.
const MOST_SHARED_STRIPS: usize = 32;
/// The nanoseconds that it takes to find the near update of a row.
const NEAR_COST: usize = 40;

/// Some consecutive rows of one group, applied to some consecutive columns of it.
#[derive(Clone, Default)]
pub(crate) struct Piece {
    pub group: u32,
    /// Positions in the group's list of columns.
    pub columns: Range<u32>,
    /// Positions in [`Schedule::members`].
    pub members: Range<u32>,
}

/// A row as its group sees it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Member {
    pub strip: u32,
    /// Its event's position in the strip.
    pub event: u32,
    pub offset: u32,
    len: u32,
}

/// A row as the sweep meets it.
pub(crate) struct Event {
    pub lead: u32,
    /// A position in the pivots, or after them in the targets.
    pub row: u32,
    pub near: Piece,
}

pub(crate) struct Strip {
    pub columns: Range<u32>,
    pub events: Range<usize>,
    /// Positions in [`Schedule::free`].
    pub free: Range<usize>,
    pub far: Vec<Vec<Piece>>,
}

pub(crate) struct Schedule {
    pub strips: Vec<Strip>,
    pub events: Vec<Event>,
    /// The rows, group by group, each group by decreasing lead.
    pub members: Vec<Member>,
    pub free: Vec<u32>,
}

/// The column at which a row enters the sweep.
fn entry(matrix: &Matrix, row: &Row) -> u32 {
    if row.lead == NO_LEAD { matrix.tail(row).last().copied().unwrap_or(0) } else { row.lead }
}

fn row(matrix: &Matrix, index: u32) -> &Row {
    matrix.pivots.get(index as usize).unwrap_or_else(|| &matrix.targets[index as usize - matrix.pivots.len()])
}

/// All rows by decreasing entry, targets before the pivot of the same column.
fn events(matrix: &Matrix) -> Vec<Event> {
    let pivots = matrix.pivots.len() as u32;
    let mut targets: Vec<(u32, u32, u32)> = matrix
        .targets
        .iter()
        .zip(pivots..)
        .map(|(row, index)| (entry(matrix, row), row.len, index))
        .collect();
    targets.sort_unstable();
    let mut events = Vec::with_capacity(matrix.pivots.len() + targets.len());
    let mut push =
        |index| events.push(Event { lead: row(matrix, index).lead, row: index, near: Piece::default() });
    for (pivot, index) in matrix.pivots.iter().zip(0..pivots).rev() {
        while let Some(&(_, _, target)) = targets.last().filter(|target| target.0 >= pivot.lead) {
            push(target);
            targets.pop();
        }
        push(index);
    }
    targets.iter().rev().for_each(|target| push(target.2));
    events
}

/// The column ranges of the strips, highest first.
fn cut(matrix: &Matrix, cell_bytes: usize, threads: usize) -> Vec<Range<u32>> {
    /// The work in a column is estimated from about this many rows.
    const SAMPLE: usize = 256;
    if matrix.columns == 0 {
        // Targets that are zero still need a strip to come up in.
        return std::iter::once(0..0).collect();
    }
    let most_strips = (matrix.indices.len() / (LEAST_RUN * matrix.groups.len()).max(1)).max(1);
    let widest = (STRIP_BYTES / cell_bytes).max(matrix.columns.div_ceil(most_strips));
    let widest = widest.min(MOST_STRIP_BYTES / cell_bytes);
    let mut weights = vec![0u32; if threads > 1 { matrix.columns } else { 0 }];
    if threads > 1 {
        let sample = matrix.pivots.iter().step_by(matrix.pivots.len().div_ceil(SAMPLE).max(1));
        sample.flat_map(|row| matrix.tail(row)).for_each(|&column| weights[column as usize] += 1);
    }
    let heaviest = weights.iter().map(|&weight| weight as usize).sum::<usize>()
        / MOST_SHARED_STRIPS.min(threads * STRIPS_PER_THREAD)
        + 1;
    let (mut strips, mut end, mut weight) = (Vec::new(), matrix.columns, 0);
    for column in (0..matrix.columns).rev() {
        weight += weights.get(column).map_or(0, |&weight| weight as usize);
        if column == 0 || end - column >= widest || weight >= heaviest {
            strips.push(column as u32..end as u32);
            (end, weight) = (column, 0);
        }
    }
    strips
}

impl Schedule {
    pub fn new(matrix: &Matrix, cell_bytes: usize, workers: Workers) -> Result<Self, Stopped> {
        let (events, free) = (events(matrix), matrix.free_columns());
        let mut strips: Vec<Strip> = Vec::new();
        for columns in cut(matrix, cell_bytes, workers.threads) {
            let first = strips.last().map_or(0, |strip| strip.events.end);
            let count = events[first..]
                .partition_point(|event| entry(matrix, row(matrix, event.row)) >= columns.start);
            let free =
                free.partition_point(|&c| c < columns.start)..free.partition_point(|&c| c < columns.end);
            strips.push(Strip { columns, events: first..first + count, free, far: Vec::new() });
        }
        let mut schedule = Self { strips, members: vec![Member::default(); events.len()], events, free };
        let starts = schedule.gather_members(matrix);
        schedule.cut_near_updates(matrix, &starts, workers)?;
        schedule.cut_far_updates(matrix, &starts, workers)?;
        Ok(schedule)
    }

    /// Fills in the members, gives each event its own, and returns where each group's members start.
    fn gather_members(&mut self, matrix: &Matrix) -> Vec<u32> {
        let mut starts = vec![0u32; matrix.groups.len() + 1];
        matrix.pivots.iter().chain(&matrix.targets).for_each(|row| starts[row.group as usize + 1] += 1);
        (1..starts.len()).for_each(|group| starts[group] += starts[group - 1]);
        let mut cursors = starts.clone();
        for (strip, number) in self.strips.iter().zip(0..) {
            for (event, place) in self.events[strip.events.clone()].iter_mut().zip(0..) {
                let Row { group, offset, len, .. } = *row(matrix, event.row);
                let member = cursors[group as usize];
                cursors[group as usize] += 1;
                self.members[member as usize] = Member { strip: number, event: place, offset, len };
                event.near = Piece { group, columns: 0..len, members: member..member + 1 };
            }
        }
        starts
    }

    /// Widens each near update to the members so far in its strip, and ends it where the next takes over.
    fn cut_near_updates(&mut self, matrix: &Matrix, starts: &[u32], workers: Workers) -> Result<(), Stopped> {
        let workers = workers.for_work(NEAR_COST * self.events.len());
        workers.each(self.events.chunks_mut(2048), |events| {
            for Event { near, row: index, .. } in events {
                let group = starts[near.group as usize] as usize..starts[near.group as usize + 1] as usize;
                let own = near.members.start as usize;
                let strip = self.members[own].strip;
                let earlier = self.members[group.start..own].partition_point(|member| member.strip < strip);
                near.members.start = (group.start + earlier) as u32;
                near.columns.start = match self.members[own + 1..group.end].first() {
                    Some(next) if next.strip == strip => next.len,
                    _ => {
                        let first = self.strips[strip as usize].columns.start;
                        count_below(matrix.tail(row(matrix, *index)), first) as u32
                    }
                };
            }
        })
    }

    fn cut_far_updates(&mut self, matrix: &Matrix, starts: &[u32], workers: Workers) -> Result<(), Stopped> {
        let batch = matrix.groups.len().div_ceil(4 * workers.threads).max(64);
        let batches = workers.map(matrix.groups.chunks(batch).enumerate(), |(number, groups)| {
            let mut far = vec![Vec::new(); self.strips.len()];
            for (group, index) in groups.iter().zip(number * batch..) {
                let (first, end) = (starts[index], starts[index + 1]);
                let mut rest = &matrix.indices[group.start..][..group.len as usize];
                let (mut strip, mut last) =
                    (self.members.get(first as usize).map_or(0, |row| row.strip as usize), first);
                while let Some(&top) = rest.last() {
                    while self.strips[strip].columns.start > top {
                        strip += 1;
                    }
                    while last < end && (self.members[last as usize].strip as usize) < strip {
                        last += 1;
                    }
                    let below = count_below(rest, self.strips[strip].columns.start);
                    if last > first {
                        let columns = below as u32..rest.len() as u32;
                        far[strip].push(Piece { group: index as u32, columns, members: first..last });
                    }
                    rest = &rest[..below];
                }
            }
            far
        })?;
        for batch in batches {
            self.strips.iter_mut().zip(batch).for_each(|(strip, pieces)| strip.far.push(pieces));
        }
        Ok(())
    }
}

/// How many of the increasing `columns` lie below `limit`, searching from the end.
fn count_below(columns: &[u32], limit: u32) -> usize {
    let mut end = columns.len();
    while end >= 32 && columns[end - 32] >= limit {
        end -= 32;
    }
    let start = end.saturating_sub(32);
    start + columns[start..end].iter().filter(|&&column| column < limit).count()
}
