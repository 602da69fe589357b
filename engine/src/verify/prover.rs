//! Proving goals on the threads of one process, a wave of blocks at a time.
//!
//! The blocks of a wave go through their stages together: panels are reduced at the primes that they
//! want, each block is swept at each prime, and each is judged. What they find guides the next wave.

use std::ops::Range;
use std::sync::Mutex;

use dashu_int::UBig;
use escalier_crt::Primes;
use escalier_matrix::Eliminator;

use super::block::{Block, Sizes, Swept, Verdict};
use super::identities::{Identities, Index};
use super::images::Images;
use crate::{Context, Result, lock};

/// A wave is narrowed so that its multipliers take about this much memory at most, or as much as the
/// polynomials do.
const WAVE_BYTES: usize = 128 << 20;
/// The most goals in a block. More lanes would cost memory, and gain little.
const MOST_GOALS: usize = 32;
/// A block starts with so many bits more than the one before needed.
const SPARE_BITS: usize = 6;

/// What became of some goals.
pub(super) enum Outcome {
    /// They hold, and took this much work, in entries times primes.
    Proven(f64),
    /// This is the first that does not hold.
    Refuted(usize),
}

/// What has been reduced and learnt for some identities, which every call must be given again.
pub(super) struct Prover {
    index: Index,
    images: Images,
    hint: Sizes,
    /// The sheet of the latest wave, and for each panel the last sheet that has it.
    sheet: usize,
    last_uses: Vec<usize>,
    /// The pivots of the largest block of the latest wave.
    pivots: usize,
    block_size: usize,
    /// About the size of the polynomials.
    bytes: usize,
}

/// The most goals that one sweep takes.
pub(super) fn block_size(cx: Context) -> usize {
    let prime = Primes::new(cx.random(0), cx.isa().lifting_bits(), Vec::new()).draw();
    Eliminator::new(cx.arithmetic(prime), cx.workers()).lanes().min(MOST_GOALS)
}

impl Prover {
    pub fn new(cx: Context, identities: &Identities, primes: Primes) -> Self {
        let mut last_uses = vec![0; identities.panel_sizes.len()];
        for (number, sheet) in identities.sheets.iter().enumerate() {
            sheet.matrix.groups.iter().for_each(|group| last_uses[group.panel as usize] = number);
        }
        let index = Index::new(&identities.lines);
        Self {
            bytes: identities
                .lines
                .iter()
                .zip(&index.bits)
                .map(|(line, bits)| line.tail.len() * bits / 8)
                .sum(),
            index,
            images: Images::new(identities, primes),
            hint: Sizes { denominator: UBig::ONE, bits: 0, excess: 0 },
            sheet: 0,
            last_uses,
            pivots: 0,
            block_size: block_size(cx),
        }
    }

    /// How many goals make a block, and how many blocks a wave.
    fn shape(&self, cx: Context) -> (usize, usize) {
        let prime_bits = cx.isa().lifting_bits() as usize;
        let per_goal =
            (self.hint.bits / prime_bits * prime_bits.next_power_of_two() / 8 * self.pivots).max(1);
        let room = (WAVE_BYTES.max(self.bytes) / per_goal).max(1);
        (self.block_size.min(room), (room / self.block_size).clamp(1, cx.threads))
    }

    /// The first of some goals that does not hold.
    pub fn refute(
        &mut self,
        cx: Context,
        identities: &Identities,
        mut goals: Range<usize>,
    ) -> Result<Option<usize>> {
        while !goals.is_empty() {
            if let Outcome::Refuted(goal) = self.advance(cx, identities, &mut goals)? {
                return Ok(Some(goal));
            }
        }
        Ok(None)
    }

    /// Proves some goals from the start of `goals` on, which moves past them.
    pub fn advance(
        &mut self,
        cx: Context,
        identities: &Identities,
        goals: &mut Range<usize>,
    ) -> Result<Outcome> {
        let Some((number, span)) =
            identities.spans().enumerate().find(|(_, span)| span.contains(&goals.start))
        else {
            goals.start = goals.end;
            return Ok(Outcome::Proven(0.0));
        };
        let is_new_sheet = std::mem::replace(&mut self.sheet, number) != number || self.hint.bits == 0;
        if is_new_sheet {
            (0..self.last_uses.len())
                .filter(|&panel| self.last_uses[panel] < number)
                .for_each(|panel| self.images.release(panel));
        }
        let (size, blocks) = self.shape(cx);
        let end = goals.end.min(span.end).min(goals.start + size * blocks);
        let own = goals.start - span.start..end - span.start;
        goals.start = end;

        let sheet = &identities.sheets[number];
        let new = |first: usize| {
            Block::new(cx, identities, &self.index, sheet, span.start, first..own.end.min(first + size))
        };
        let blocks = cx
            .workers()
            .for_work(sheet.matrix.indices.len() * own.len().div_ceil(size))
            .map(own.clone().step_by(size), new)?;
        let blocks = blocks.into_iter().collect::<Result<Vec<Block>>>()?;
        self.pivots = blocks.iter().map(|block| block.matrix.pivots.len()).max().unwrap_or(0);
        let first_bits = |block: &Block| {
            let height = block.height(&self.index);
            let bits =
                if is_new_sheet { self.hint.bits.min(2 * height) } else { self.hint.bits.min(8 * height) };
            bits.max(height) + SPARE_BITS
        };
        let open = blocks.into_iter().map(|block| (first_bits(&block), block)).collect();
        self.prove(cx, identities, open)
    }

    /// Proves blocks, each starting with a modulus of so many bits.
    fn prove(
        &mut self,
        cx: Context,
        identities: &Identities,
        mut open: Vec<(usize, Block)>,
    ) -> Result<Outcome> {
        let mut work = 0.0;
        while !open.is_empty() {
            if let Some(goal) = self.extend(cx, identities, &mut open)? {
                return Ok(Outcome::Refuted(goal));
            }
            let size: usize =
                open.iter().map(|(_, block)| block.found.len() * block.matrix.pivots.len()).sum();
            let judge = |(_, block): &mut (usize, Block)| {
                block.judge(cx, &self.index, &self.images.images, &self.hint)
            };
            let verdicts = cx.workers().for_work(size * MOST_GOALS).map(open.iter_mut(), judge)?;
            for ((_, block), verdict) in std::mem::take(&mut open).into_iter().zip(verdicts) {
                match verdict? {
                    Verdict::Wants(bits) => open.push((bits, block)),
                    Verdict::Proven(sizes) => {
                        work += (block.found.len() * block.matrix.entries()) as f64;
                        self.hint = sizes;
                    }
                }
            }
        }
        Ok(Outcome::Proven(work))
    }

    /// Sweeps each block at the primes that it still wants, or finds a goal that leaves a remainder.
    fn extend(
        &mut self,
        cx: Context,
        identities: &Identities,
        open: &mut [(usize, Block)],
    ) -> Result<Option<usize>> {
        let (mut wanted, mut tasks, mut work) = (vec![0; self.last_uses.len()], Vec::new(), 0);
        for (number, (bits, block)) in open.iter().enumerate() {
            let count = self.images.count_for(cx, identities, *bits)?.max(block.found.len() + 1);
            self.images.draw(cx, identities, count)?;
            for group in &block.matrix.groups {
                wanted[group.panel as usize] = count.max(wanted[group.panel as usize]);
            }
            tasks.extend((block.found.len()..count).map(|prime| (prime, number)));
            work += (count - block.found.len()) * block.matrix.entries() * 4;
        }
        self.images.supply(cx, identities, &wanted)?;
        tasks.sort_unstable();
        let (images, survivor) = (&self.images.images, Mutex::new(None::<usize>));
        let eliminator = || Eliminator::new(images[0].arithmetic, cx.serial().workers());
        let swept = cx.workers().for_work(work).map_with(
            tasks.iter(),
            eliminator,
            |eliminator, &(prime, number)| {
                let block = &open[number].1;
                if lock(&survivor).is_some_and(|first| first < block.goals.start) {
                    return Ok(None);
                }
                match block.sweep(&images[prime], eliminator)? {
                    Swept::Vanishes(found) => Ok(Some(found)),
                    Swept::Survivor(lane) => {
                        let (first, goal) = (&mut *lock(&survivor), block.goals.start + lane);
                        *first = Some(first.map_or(goal, |earlier| earlier.min(goal)));
                        Ok(None)
                    }
                }
            },
        )?;
        for ((_, number), found) in tasks.into_iter().zip(swept.into_iter().collect::<Result<Vec<_>>>()?) {
            open[number].1.found.extend(found);
        }
        Ok(*lock(&survivor))
    }
}
