//! Reduction of blocks of vectors by the pivots.
//!
//! Threads take the strips of the [`Schedule`] in order, each strip for one block after the other.
//! They apply what the finished strips of their block allow and wait for the rest, so they move through
//! the matrix as a wavefront.

use std::sync::{Mutex, OnceLock, PoisonError};

use crate::echelon::{CHUNK, Chunks};
use crate::kernel::{Block, Cells, Factors, Lanes, prefetch};
use crate::schedule::{Event, Piece, Schedule};
use crate::{Matrix, NO_LEAD, Profile, Residues, Stopped, Workers};

/// The data of a piece is asked for when about so many rows are left before its turn.
const AHEAD: usize = 16;
/// The bytes that are asked for of each list; the kernel asks for the rest.
const PREFETCH_BYTES: usize = 128;
/// The place of a factor that is zero in every lane.
const DEAD: u32 = u32::MAX;

/// Gives the weight of a target in each lane, and tells whether there is any.
pub(crate) type Weights<'a> = &'a (dyn Fn(usize, &mut Lanes) -> bool + Sync);

/// The factors of one strip's events.
#[derive(Default)]
struct Solved {
    /// Those that are not zero, and for each event where its own is.
    factors: Factors,
    places: Vec<u32>,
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
    /// For each block, strip by strip.
    solved: Vec<Vec<Solved>>,
    cells: Mutex<Vec<Cells>>,
}

/// A block of weighted sums of the targets.
pub(crate) struct Vectors<'a> {
    pub block: Block,
    pub weights: Weights<'a>,
}

/// What a sweep leaves of a block.
pub(crate) struct Swept {
    /// On the free columns.
    pub remainder: Chunks,
    pub record: Record,
}

#[derive(Clone, Copy)]
pub(crate) struct Sweep<'a> {
    pub matrix: &'a Matrix,
    pub schedule: &'a Schedule,
    pub panels: &'a [Residues],
    pub workers: Workers<'a>,
    /// How many lanes of the multipliers to record.
    pub recorded_lanes: usize,
}

/// One block on its way through the strips.
struct Pass<'a> {
    sweep: Sweep<'a>,
    block: &'a Block,
    weights: Weights<'a>,
    done: Vec<OnceLock<Solved>>,
    remainder: Mutex<Chunks>,
}

fn lock<T>(mutex: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Scratch {
    /// Frees buffers so large that mapping them again costs little beside the sweeps that filled them.
    pub fn trim(&mut self) {
        const MOST_KEPT: usize = 8 << 20;
        if self.solved.iter().flatten().map(|solved| solved.factors.capacity()).sum::<usize>() > MOST_KEPT {
            *self = Self::default();
        }
    }
}

impl Sweep<'_> {
    /// Reduces blocks side by side.
    pub fn run(self, blocks: &[Vectors], scratch: &mut Scratch) -> Result<Vec<Swept>, Stopped> {
        let strips = self.schedule.strips.len();
        let free = self.schedule.free.len();
        let passes = self.workers.for_work(32 * free * blocks.len()).map(blocks.iter(), |vectors| Pass {
            sweep: self,
            block: &vectors.block,
            weights: vectors.weights,
            done: (0..strips).map(|_| OnceLock::new()).collect(),
            remainder: Mutex::new(Chunks::zeros(&vectors.block, free)),
        })?;
        scratch.solved.resize_with(blocks.len().max(scratch.solved.len()), Vec::new);
        scratch.solved.iter_mut().for_each(|buffers| buffers.resize_with(strips, Solved::default));
        let pieces = (0..strips * blocks.len()).map(|index| {
            let (number, block) = (index / blocks.len(), index % blocks.len());
            (&passes[block], number, std::mem::take(&mut scratch.solved[block][number]))
        });
        self.workers.each_with(pieces, Vec::new, |waiting, (pass, number, mut solved)| {
            let mut cells = lock(&scratch.cells).pop().unwrap_or_default();
            pass.block.reset(&mut cells, self.schedule.strips[number].columns.len());
            pass.far_updates(number, &mut cells, waiting)?;
            Profile::in_turn(blocks.len(), || pass.events(number, &mut cells, &mut solved))?;
            pass.done[number].get_or_init(|| solved);
            pass.keep_free_columns(number, &mut cells);
            lock(&scratch.cells).push(cells);
            Ok(())
        })?;
        Ok(passes.into_iter().zip(&mut scratch.solved).map(|(pass, buffers)| pass.finish(buffers)).collect())
    }
}

impl Pass<'_> {
    fn keep_free_columns(&self, number: usize, cells: &mut Cells) {
        let schedule = self.sweep.schedule;
        let strip = &schedule.strips[number];
        let mut remainder = lock(&self.remainder);
        for free in strip.free.clone() {
            let cell = (schedule.free[free] - strip.columns.start) as usize;
            remainder.0[free / CHUNK].copy(free % CHUNK, cells, cell);
        }
    }

    /// Gives the buffers back.
    fn finish(self, buffers: &mut [Solved]) -> Swept {
        let mut record = Record::default();
        for (buffer, mut solved) in
            buffers.iter_mut().zip(self.done.into_iter().filter_map(OnceLock::into_inner))
        {
            record.entries += std::mem::take(&mut solved.record.entries);
            record.pivots.append(&mut solved.record.pivots);
            record.multipliers.append(&mut solved.record.multipliers);
            *buffer = solved;
        }
        Swept { remainder: self.remainder.into_inner().unwrap_or_else(PoisonError::into_inner), record }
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
        let Sweep { matrix, schedule, panels, .. } = self.sweep;
        let group = &matrix.groups[piece.group as usize];
        let columns = &matrix.indices[group.start + piece.columns.start as usize..][..piece.columns.len()];
        let panel = &panels[group.panel as usize];
        let mut next = piece.members.start;
        self.block.update(cells, first, columns, |update| {
            for member in &schedule.members[piece.members.start as usize..piece.members.end as usize] {
                let Some(strip) = solved(member.strip) else { break };
                let place = strip.places[member.event as usize];
                if place != DEAD {
                    let start = member.offset as usize + piece.columns.start as usize;
                    update.push(panel, start, &strip.factors, place as usize);
                }
                next += 1;
            }
        });
        next
    }

    /// Starts loading what a piece will read.
    #[inline]
    fn prefetch(&self, piece: &Piece) {
        let Sweep { matrix, schedule, panels, .. } = self.sweep;
        let group = &matrix.groups[piece.group as usize];
        let mut any = false;
        for member in &schedule.members[piece.members.start as usize..piece.members.end as usize] {
            let Some(strip) = self.done[member.strip as usize].get() else { break };
            let place = strip.places[member.event as usize];
            if place != DEAD {
                let start = member.offset as usize + piece.columns.start as usize;
                prefetch(panels[group.panel as usize].words(start, piece.columns.len()), PREFETCH_BYTES);
                strip.factors.prefetch(place as usize);
                any = true;
            }
        }
        if any {
            let columns =
                &matrix.indices[group.start + piece.columns.start as usize..][..piece.columns.len()];
            prefetch(columns, PREFETCH_BYTES);
        }
    }

    fn far_updates(&self, number: usize, cells: &mut Cells, waiting: &mut Vec<Piece>) -> Result<(), Stopped> {
        let Sweep { schedule, workers, .. } = self.sweep;
        let strip = &schedule.strips[number];
        let mut attempt = |piece: &Piece| {
            let next = self.apply(piece, cells, strip.columns.start, |strip| self.done[strip as usize].get());
            (next < piece.members.end).then(|| Piece { members: next..piece.members.end, ..piece.clone() })
        };
        for pieces in strip.far.iter().flat_map(|pieces| pieces.chunks(1024)) {
            workers.check()?;
            let mut ahead = pieces.iter();
            let mut lead = 0;
            for piece in pieces {
                while lead < AHEAD + piece.members.len() {
                    let Some(coming) = ahead.next() else { break };
                    self.prefetch(coming);
                    lead += coming.members.len();
                }
                lead -= piece.members.len().min(lead);
                waiting.extend(attempt(piece));
            }
        }
        let needed = |piece: &Piece| schedule.members[piece.members.start as usize].strip as usize;
        while let Some(earliest) = waiting.iter().map(needed).min() {
            workers.wait(&self.done[earliest])?;
            waiting.retain_mut(|piece| attempt(piece).map(|rest| *piece = rest).is_some());
        }
        Ok(())
    }

    /// Starts loading what the near update of an event will read.
    #[inline]
    fn prefetch_near(&self, event: &Event) {
        let Sweep { matrix, schedule, .. } = self.sweep;
        prefetch(&matrix.groups[event.near.group as usize..], 1);
        prefetch(&schedule.members[event.near.members.start as usize..], 1);
    }

    fn events(&self, number: usize, cells: &mut Cells, solved: &mut Solved) -> Result<(), Stopped> {
        let Sweep { matrix, schedule, workers, recorded_lanes, .. } = self.sweep;
        let block = self.block;
        let strip = &schedule.strips[number];
        let first = strip.columns.start;
        let events = &schedule.events[strip.events.clone()];
        solved.factors = block.factors(std::mem::take(&mut solved.factors), events.len());
        solved.places.clear();
        let one = Residues::collect(block.field, [1]);
        let (mut lanes, mut weights) = (Lanes::ZERO, Lanes::ZERO);
        let mut live = 0;
        for (index, event) in events.iter().enumerate() {
            if index % 1024 == 1023 {
                workers.check()?;
            }
            events.get(index + AHEAD / 2).inspect(|coming| self.prefetch_near(coming));
            let place = live;
            match (event.row as usize).checked_sub(matrix.pivots.len()) {
                Some(target) if (self.weights)(target, &mut weights) => {
                    block.write(&weights, &mut solved.factors, place);
                    if event.lead != NO_LEAD {
                        block.update(cells, first, &[event.lead], |update| {
                            update.push(&one, 0, &solved.factors, place)
                        });
                    }
                    live += 1;
                }
                None if block.read(cells, (event.lead - first) as usize, true, &mut lanes) => {
                    block.write(&lanes, &mut solved.factors, place);
                    if recorded_lanes > 0 {
                        solved.record.pivots.push(event.row);
                        solved.record.multipliers.extend_from_slice(&lanes.0[..recorded_lanes]);
                    }
                    live += 1;
                }
                _ => {}
            }
            let is_live = live > place;
            solved.places.push(if is_live { place as u32 } else { DEAD });
            solved.record.entries += if is_live { event.near.columns.end as usize + 1 } else { 0 };
            if !event.near.columns.is_empty() && (is_live || event.near.members.len() > 1) {
                self.apply(&event.near, cells, first, |_| Some(solved));
            }
        }
        Ok(())
    }
}
