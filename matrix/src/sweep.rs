//! Reduction of one block of vectors by the pivots.
//!
//! Threads take the strips of the [`Schedule`] in order. Each applies what the finished strips
//! allow and waits for the rest, so they move through the matrix as a wavefront.

use std::sync::{Mutex, OnceLock, PoisonError};

use crate::echelon::{CHUNK, Chunks};
use crate::kernel::{Block, Cells, Factors, Lanes, prefetch};
use crate::schedule::{Piece, Schedule};
use crate::{Matrix, NO_LEAD, Residues, Stopped, Workers};

/// The data of a piece is asked for when about so many rows are left before its turn.
const AHEAD: usize = 16;
/// The bytes that are asked for of each list; the hardware follows longer ones by itself.
const PREFETCH_BYTES: usize = 256;

/// Gives the weight of a target in each lane, and tells whether there is any.
pub(crate) type Weights<'a> = &'a (dyn Fn(usize, &mut Lanes) -> bool + Sync);

/// The factors of one strip's events.
#[derive(Default)]
struct Solved {
    factors: Factors,
    live: Vec<bool>,
    record: Record,
}

/// The pivots that were used, with their multipliers lane by lane.
#[derive(Default)]
pub(crate) struct Record {
    pub pivots: Vec<u32>,
    pub multipliers: Vec<u64>,
    /// The entries of all rows that were used.
    pub entries: usize,
}

/// Buffers that outlive a sweep, so that the next one finds their pages mapped.
#[derive(Default)]
pub(crate) struct Scratch {
    solved: Vec<Solved>,
    cells: Mutex<Vec<Cells>>,
}

pub(crate) struct Sweep<'a> {
    pub matrix: &'a Matrix,
    pub schedule: &'a Schedule,
    pub panels: &'a [Residues],
    pub block: &'a Block,
    pub weights: Weights<'a>,
    pub workers: Workers<'a>,
    /// How many lanes of the multipliers to record.
    pub recorded_lanes: usize,
}

fn lock<T>(mutex: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Sweep<'_> {
    /// What is left of the weighted sums of the targets, on the free columns.
    pub fn run(&self, scratch: &mut Scratch) -> Result<(Chunks, Record), Stopped> {
        let strips = self.schedule.strips.len();
        scratch.solved.resize_with(strips.max(scratch.solved.len()), Solved::default);
        let done: Vec<OnceLock<Solved>> = (0..strips).map(|_| OnceLock::new()).collect();
        let remainder = Mutex::new(Chunks::zeros(self.block, self.schedule.free.len()));
        let buffers = scratch.solved.iter_mut().map(std::mem::take).enumerate().take(strips);
        self.workers.each_with(buffers, Vec::new, |waiting, (number, mut solved)| {
            let strip = &self.schedule.strips[number];
            let mut cells = lock(&scratch.cells).pop().unwrap_or_default();
            self.block.reset(&mut cells, strip.columns.len());
            self.far_updates(number, &done, &mut cells, waiting)?;
            self.events(number, &mut cells, &mut solved)?;
            done[number].get_or_init(|| solved);
            let mut remainder = lock(&remainder);
            for free in strip.free.clone() {
                let cell = (self.schedule.free[free] - strip.columns.start) as usize;
                remainder.0[free / CHUNK].copy(free % CHUNK, &mut cells, cell);
            }
            lock(&scratch.cells).push(cells);
            Ok(())
        })?;
        let mut record = Record::default();
        for (buffer, mut solved) in
            scratch.solved.iter_mut().zip(done.into_iter().filter_map(OnceLock::into_inner))
        {
            record.entries += std::mem::take(&mut solved.record.entries);
            record.pivots.append(&mut solved.record.pivots);
            record.multipliers.append(&mut solved.record.multipliers);
            *buffer = solved;
        }
        Ok((remainder.into_inner().unwrap_or_else(PoisonError::into_inner), record))
    }

    /// Applies the members of `piece` whose strips `solved` can supply, and returns the first other.
    #[inline]
    fn apply<'s>(
        &'s self,
        piece: &Piece,
        cells: &mut Cells,
        first: u32,
        solved: impl Fn(u32) -> Option<&'s Solved>,
    ) -> u32 {
        let group = &self.matrix.groups[piece.group as usize];
        let columns =
            &self.matrix.indices[group.start + piece.columns.start as usize..][..piece.columns.len()];
        let panel = &self.panels[group.panel as usize];
        let mut next = piece.members.start;
        self.block.update(cells, first, columns, |update| {
            for member in &self.schedule.members[piece.members.start as usize..piece.members.end as usize] {
                let Some(strip) = solved(member.strip) else { break };
                if strip.live[member.event as usize] {
                    let start = member.offset as usize + piece.columns.start as usize;
                    update.push(panel, start, &strip.factors, member.event as usize);
                }
                next += 1;
            }
        });
        next
    }

    /// Starts loading what a piece will read.
    #[inline]
    fn prefetch(&self, piece: &Piece, done: &[OnceLock<Solved>]) {
        let (group, mut any) = (&self.matrix.groups[piece.group as usize], false);
        for member in &self.schedule.members[piece.members.start as usize..piece.members.end as usize] {
            if let Some(strip) =
                done[member.strip as usize].get().filter(|strip| strip.live[member.event as usize])
            {
                let start = member.offset as usize + piece.columns.start as usize;
                prefetch(self.panels[group.panel as usize].words(start, piece.columns.len()), PREFETCH_BYTES);
                strip.factors.prefetch(member.event as usize);
                any = true;
            }
        }
        if any {
            prefetch(
                &self.matrix.indices[group.start + piece.columns.start as usize..][..piece.columns.len()],
                PREFETCH_BYTES,
            );
        }
    }

    fn far_updates(
        &self,
        number: usize,
        done: &[OnceLock<Solved>],
        cells: &mut Cells,
        waiting: &mut Vec<Piece>,
    ) -> Result<(), Stopped> {
        let strip = &self.schedule.strips[number];
        let mut attempt = |piece: &Piece| {
            let next = self.apply(piece, cells, strip.columns.start, |strip| done[strip as usize].get());
            (next < piece.members.end).then(|| Piece { members: next..piece.members.end, ..piece.clone() })
        };
        for pieces in strip.far.iter().flat_map(|pieces| pieces.chunks(1024)) {
            self.workers.check()?;
            let (mut ahead, mut lead) = (pieces.iter(), 0);
            for piece in pieces {
                while lead < AHEAD + piece.members.len() {
                    let Some(coming) = ahead.next() else { break };
                    self.prefetch(coming, done);
                    lead += coming.members.len();
                }
                lead -= piece.members.len().min(lead);
                waiting.extend(attempt(piece));
            }
        }
        let needed = |piece: &Piece| self.schedule.members[piece.members.start as usize].strip as usize;
        while let Some(earliest) = waiting.iter().map(needed).min() {
            self.workers.wait(&done[earliest])?;
            waiting.retain_mut(|piece| attempt(piece).map(|rest| *piece = rest).is_some());
        }
        Ok(())
    }

    fn events(&self, number: usize, cells: &mut Cells, solved: &mut Solved) -> Result<(), Stopped> {
        let (strip, block) = (&self.schedule.strips[number], self.block);
        let (first, events) = (strip.columns.start, &self.schedule.events[strip.events.clone()]);
        solved.factors = block.factors(std::mem::take(&mut solved.factors), events.len());
        solved.live.clear();
        let one = Residues::collect(block.field, [1]);
        let (mut lanes, mut weights) = (Lanes::ZERO, Lanes::ZERO);
        for (index, event) in events.iter().enumerate() {
            if index % 1024 == 1023 {
                self.workers.check()?;
            }
            let live;
            if let Some(target) = (event.row as usize).checked_sub(self.matrix.pivots.len()) {
                live = (self.weights)(target, &mut weights);
                if live {
                    block.write(&weights, &mut solved.factors, index);
                    if event.lead != NO_LEAD {
                        block.update(cells, first, &[event.lead], |update| {
                            update.push(&one, 0, &solved.factors, index)
                        });
                    }
                }
            } else {
                live = block.read(cells, (event.lead - first) as usize, true, &mut lanes);
                if live {
                    block.write(&lanes, &mut solved.factors, index);
                    if self.recorded_lanes > 0 {
                        solved.record.pivots.push(event.row);
                        solved.record.multipliers.extend_from_slice(&lanes.0[..self.recorded_lanes]);
                    }
                }
            }
            solved.live.push(live);
            solved.record.entries += if live { event.near.columns.end as usize + 1 } else { 0 };
            if !event.near.columns.is_empty() {
                self.apply(&event.near, cells, first, |_| Some(solved));
            }
        }
        Ok(())
    }
}
