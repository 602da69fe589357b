//! Proving goals on the threads of one process, a wave of blocks at a time.
//!
//! The blocks of a wave go through their stages together: panels are reduced at the primes that they
//! want, each block is swept in each image, and each is judged. What they find guides the next wave.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use dashu_int::UBig;
use escalier_base::{Context, Result, lock};
use escalier_crt::{Moduli, Primes};
use escalier_matrix::Eliminator;

use super::block::{Block, Mixers, Sizes, Verdict};
use super::identities::{Identities, Index};
use super::images::Images;
use super::sweep::{Chart, Sweeper, Swept};

/// A wave is narrowed so that its multipliers take about this much memory at most, or as much as the
/// polynomials do.
const WAVE_BYTES: usize = 32 << 20;
/// The most goals in the lanes of a block. More would cost memory, and gain little.
const MOST_GOALS: usize = 32;
/// Single rows make a block once they have so many multipliers, which pays for finding their denominator.
const BLOCK_MULTIPLIERS: usize = 2000;
/// The first block of single rows in a sheet has so many of them at most.
const FIRST_ROWS: usize = 8;
/// A block starts with so many bits more than the one before needed.
const SPARE_BITS: usize = 6;
/// But it starts with no more than so many times the height of its goals.
const MOST_SWELL: usize = 16;
/// So many lists of primes are kept prepared.
const KEPT_MODULI: usize = 16;

/// What has been reduced and learnt for some identities, which every call must be given again.
pub(super) struct Prover {
    pub index: Index,
    images: Images,
    /// For the first so many primes.
    moduli: BTreeMap<usize, Moduli>,
    mixers: Mixers,
    hint: Sizes,
    /// The sheet of the latest wave, its chart if that serves all its goals, and for each panel the last sheet that has it.
    sheet: Option<usize>,
    chart: Option<Arc<Chart>>,
    last_uses: Vec<usize>,
    block_size: usize,
    /// About the size of the polynomials.
    bytes: usize,
}

/// The most goals that one sweep takes in its lanes.
pub(super) fn block_size(cx: Context) -> usize {
    let prime = Primes::new(cx.random(0), cx.isa().fastest_bits(), Vec::new()).draw();
    Eliminator::new(cx.arithmetic(prime), cx.workers()).lanes().min(MOST_GOALS)
}

impl Prover {
    pub fn new(cx: Context, identities: &Identities, primes: Primes) -> Self {
        Self::of_width(cx, identities, primes, identities.width(cx.isa()))
    }

    /// A prover that takes so many primes together.
    fn of_width(cx: Context, identities: &Identities, primes: Primes, width: usize) -> Self {
        let mut last_uses = vec![0; identities.panel_sizes.len()];
        for (number, sheet) in identities.sheets.iter().enumerate() {
            sheet.matrix.groups.iter().for_each(|group| last_uses[group.panel as usize] = number);
        }
        let index = Index::new(&identities.lines);
        let height = index.bits.iter().copied().max().unwrap_or(0);
        Self {
            bytes: identities
                .lines
                .iter()
                .zip(&index.bits)
                .map(|(line, bits)| line.tail.len() * bits / 8)
                .sum(),
            index,
            images: Images::new(identities, primes, width, height),
            moduli: BTreeMap::new(),
            mixers: Mixers::new(cx),
            hint: Sizes { denominator: UBig::ONE, bits: 0, excess: 0, multipliers: 0 },
            sheet: None,
            chart: None,
            last_uses,
            block_size: block_size(cx),
        }
    }

    /// How many goals make a block, and how many blocks a wave.
    fn shape(&self, cx: Context, is_new_sheet: bool) -> (usize, usize) {
        let prime_bits = self.images.prime_bits(cx) as usize;
        let bytes = self.hint.bits / prime_bits * prime_bits.next_power_of_two() / 8;
        let room = (WAVE_BYTES.max(self.bytes) / (bytes * self.hint.multipliers).max(1)).max(1);
        let size = match self.images.width {
            1 => self.block_size,
            _ if is_new_sheet => FIRST_ROWS,
            _ => BLOCK_MULTIPLIERS.div_ceil(self.hint.multipliers.max(8)),
        };
        (size.min(room), (room / size).clamp(1, cx.threads))
    }

    /// The first of some goals that does not hold.
    pub fn refute(
        &mut self,
        cx: Context,
        identities: &Identities,
        mut goals: Range<usize>,
    ) -> Result<Option<usize>> {
        while !goals.is_empty() {
            if let Some(goal) = self.advance(cx, identities, &mut goals)? {
                return Ok(Some(goal));
            }
        }
        Ok(None)
    }

    /// Turns to another sheet, and frees what no later one needs.
    fn enter(&mut self, identities: &Identities, number: usize) -> Result<()> {
        self.sheet = Some(number);
        (0..self.last_uses.len())
            .filter(|&panel| self.last_uses[panel] < number)
            .for_each(|panel| self.images.release(panel));
        let whole = (self.images.width > 1).then(|| Chart::of_sheet(&self.index, &identities.sheets[number]));
        self.chart = whole.transpose()?.map(Arc::new);
        Ok(())
    }

    /// Proves some goals from the start of `goals` on, which moves past them, or finds one that does not hold.
    pub fn advance(
        &mut self,
        cx: Context,
        identities: &Identities,
        goals: &mut Range<usize>,
    ) -> Result<Option<usize>> {
        let Some((number, span)) =
            identities.spans().enumerate().find(|(_, span)| span.contains(&goals.start))
        else {
            goals.start = goals.end;
            return Ok(None);
        };
        let is_new_sheet = self.sheet != Some(number);
        if is_new_sheet {
            self.enter(identities, number)?;
        }
        let (size, blocks) = self.shape(cx, is_new_sheet);
        let end = goals.end.min(span.end).min(goals.start + size * blocks);
        let own = goals.start - span.start..end - span.start;
        goals.start = end;

        let sheet = &identities.sheets[number];
        let new = |first: usize| {
            let own = first..own.end.min(first + size);
            let chart = match &self.chart {
                Some(chart) => chart.clone(),
                None => Arc::new(Chart::of_goals(&self.index, sheet, own.clone())?),
            };
            let goals = span.start + own.start..span.start + own.end;
            Ok(Block::new(goals, Sweeper::new(identities, &self.index, sheet, own, chart)?))
        };
        let work =
            if self.chart.is_some() { 0 } else { sheet.matrix.indices.len() * own.len().div_ceil(size) };
        let blocks = cx.workers().for_work(work).map(own.clone().step_by(size), new)?;
        let blocks = blocks.into_iter().collect::<Result<Vec<Block>>>()?;
        let first_bits = |block: &Block| {
            let pivots = || block.sweeper.chart.pivot_lines.iter().map(|&line| self.index.bits[line]);
            let most = if is_new_sheet {
                2 * pivots().fold(block.height(), usize::max)
            } else {
                MOST_SWELL * (block.height() + 64)
            };
            self.hint.bits.min(most).max(block.height()) + SPARE_BITS
        };
        let open = blocks.into_iter().map(|block| (first_bits(&block), block)).collect();
        self.prove(cx, identities, number, open)
    }

    /// Proves blocks of one sheet, each starting with a modulus of so many bits.
    fn prove(
        &mut self,
        cx: Context,
        identities: &Identities,
        sheet: usize,
        mut open: Vec<(usize, Block)>,
    ) -> Result<Option<usize>> {
        while !open.is_empty() {
            if let Some(goal) = self.extend(cx, identities, sheet, &mut open)? {
                return Ok(Some(goal));
            }
            if self.moduli.len() > KEPT_MODULI {
                self.moduli.clear();
            }
            for primes in open.iter().map(|(_, block)| &self.images.primes[..block.values.len()]) {
                self.moduli.entry(primes.len()).or_insert_with(|| Moduli::new(primes, cx.isa()));
            }
            let size: usize = open.iter().map(|(_, block)| block.values.len() * block.len()).sum();
            let judge = |(_, block): &mut (usize, Block)| {
                block.judge(cx, &self.index, &self.moduli[&block.values.len()], &self.mixers, &self.hint)
            };
            let verdicts = cx.workers().for_work(4 * size).map(open.iter_mut(), judge)?;
            for ((_, block), verdict) in std::mem::take(&mut open).into_iter().zip(verdicts) {
                match verdict? {
                    Verdict::Wants(bits) => open.push((bits, block)),
                    Verdict::Proven(sizes) => self.hint = sizes,
                }
            }
        }
        Ok(None)
    }

    /// Sweeps each block in the images that it still wants, or finds a goal that leaves a remainder.
    fn extend(
        &mut self,
        cx: Context,
        identities: &Identities,
        sheet: usize,
        open: &mut [(usize, Block)],
    ) -> Result<Option<usize>> {
        let (mut wanted, mut tasks, mut work) = (vec![0; self.last_uses.len()], Vec::new(), 0);
        let sheet = &identities.sheets[sheet];
        for (number, (bits, block)) in open.iter().enumerate() {
            let done = block.values.len() / self.images.width;
            let count = self.images.count_for(cx, identities, *bits)?.max(done + 1);
            self.images.draw(cx, identities, count)?;
            block.sweeper.chart.panels.iter().for_each(|&panel| wanted[panel] = count.max(wanted[panel]));
            tasks.extend((done..count).map(|image| (image, number)));
            work += (count - done)
                * (sheet.matrix.indices.len() + 100 * block.goals.len() * self.hint.multipliers);
        }
        self.images.supply(cx, identities, &wanted)?;
        tasks.sort_unstable();
        let (images, survivor) = (&self.images.images, Mutex::new(None::<usize>));
        // Nearly all sweeps of a block find the same keys, which are kept once.
        let latest: Vec<Mutex<Arc<Vec<u64>>>> = open.iter().map(|_| Mutex::default()).collect();
        let sweep = |eliminator: &mut _, &(image, number): &(usize, usize)| {
            let block = &open[number].1;
            if lock(&survivor).is_some_and(|first| first < block.goals.start) {
                return Ok(None);
            }
            match block.sweeper.sweep(cx.serial(), sheet, &images[image], eliminator)? {
                Swept::Vanishes { keys, values, work } => {
                    let mut shared = lock(&latest[number]).clone();
                    if *shared != keys {
                        shared = Arc::new(keys);
                        *lock(&latest[number]) = shared.clone();
                    }
                    Ok(Some((shared, values, work)))
                }
                Swept::Survivor(lane) => {
                    let (first, goal) = (&mut *lock(&survivor), block.goals.start + lane);
                    *first = Some(first.map_or(goal, |earlier| earlier.min(goal)));
                    Ok(None)
                }
            }
        };
        let swept = cx.workers().for_work(work).map_with(tasks.iter(), || None, sweep)?;
        let swept = swept.into_iter().collect::<Result<Vec<_>>>()?;
        if let Some(goal) = *lock(&survivor) {
            return Ok(Some(goal));
        }
        for ((_, number), (keys, values, work)) in tasks.into_iter().zip(swept.into_iter().flatten()) {
            open[number].1.add(&self.images.primes, &keys, values);
            open[number].1.work = work;
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use escalier_base::{Run, Settings};
    use escalier_matrix::{Bundle, Isa, Random};
    use escalier_rings::{Coefficients, Field, Order, Polynomial, Ring, Sparse, monomial};

    use super::*;
    use crate::f4::Mode;
    use crate::groebner::groebner;
    use crate::verify::{Claim, pairs};

    #[test]
    fn lanes_and_bundles_find_the_row_that_a_remainder_at_one_prime_does() {
        let ring = &Ring::new(4, Field::plain(None), Order::Grevlex).unwrap();
        for (seed, isa) in (0..12).zip(Isa::available().into_iter().cycle()) {
            let run = Run::new(Settings { isa: Some(isa), threads: Some(2), ..Settings::default() });
            let (cx, mut random) = (run.context(), Random::new(seed));
            let mut quadric = || {
                let mut terms = vec![(Default::default(), 1)];
                for _ in 0..8 {
                    let [a, b] = [0; 2].map(|_| monomial::power(random.below(4) as usize, 1));
                    terms.push((monomial::product(&a, &b).unwrap(), random.below(199) as i64 - 99));
                }
                ring.store(&Sparse::of_integers(ring.scalars(cx), terms)).unwrap()
            };
            let input: Vec<Polynomial> = (0..4).map(|_| quadric()).collect();
            let mut basis = groebner(cx, ring, &input, Mode::default()).unwrap().polynomials;
            for is_changed in [false, true] {
                let Some(Coefficients::Rational(list)) = basis.last_mut().map(|g| &mut g.coefficients) else {
                    unreachable!()
                };
                list.numerators[1] += u8::from(is_changed);
                let claim = Claim { ring, basis: &basis, targets: &input, pairs: true };
                let reduction = claim.reduction(cx, u64::MAX).unwrap();
                let arithmetic = cx.arithmetic((1 << 61) - 1);
                let expected =
                    reduction.first_remainder(cx, arithmetic.into(), &claim.residues(arithmetic)).unwrap();
                assert_eq!(expected.is_some(), is_changed);
                let identities = &pairs::identities(&claim, &reduction);
                for width in [1, Bundle::WIDTH] {
                    // Small primes divide some multipliers.
                    let small = (300..600).filter(|&n| !is_changed && escalier_matrix::is_prime(n));
                    let primes = Primes::new(Random::new(seed), 31, small.collect());
                    let mut prover = Prover::of_width(cx, identities, primes, width);
                    let goal = prover.refute(cx, identities, 0..identities.len()).unwrap();
                    assert_eq!(goal.map(|goal| reduction.rows[goal]), expected, "seed {seed}, width {width}");
                }
            }
        }
    }
}
