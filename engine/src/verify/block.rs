//! A block of goals: their multipliers at one prime after another, and the search for a denominator.

use std::ops::Range;

use dashu_base::{BitTest, Gcd, UnsignedAbs};
use dashu_int::UBig;
use escalier_crt::{Moduli, Reducer};
use escalier_matrix::{Eliminator, Matrix, Plan, Residues};

use super::identities::{Identities, Index, Scaled, Sheet};
use super::images::Image;
use super::proof::{Bound, Congruences, bound};
use crate::{Context, Result};

/// Random combinations of all multipliers have nearly their common denominator. So many are taken, with
/// weights of so many bits.
const PROBES: usize = 4;
const MIXER_BITS: u32 = 12;
/// Where nothing tells how many primes are missing, one is added for so many.
const GROWTH_DIVISOR: usize = 12;

/// The multipliers at one prime.
pub(super) struct Found {
    /// The pivots that were used, decreasing, and for each of them one multiplier for each goal.
    pivots: Vec<u32>,
    values: Residues,
    probes: [u64; PROBES],
}

/// What one prime says about a block.
pub(super) enum Swept {
    Vanishes(Found),
    /// This goal, counted in the block, leaves a remainder.
    Survivor(usize),
}

/// What a block has shown about the sizes in its sheet, which is a good guess for the next.
#[derive(Clone)]
pub(super) struct Sizes {
    pub denominator: UBig,
    /// The bits of a modulus that was enough, and by how many that passes what `D t` asks for.
    pub bits: usize,
    pub excess: usize,
}

pub(super) enum Verdict {
    Proven(Sizes),
    /// A modulus of so many bits is to be tried.
    Wants(usize),
}

pub(super) struct Block {
    /// Their numbers among all goals.
    pub goals: Range<usize>,
    /// The goals, and the pivots that they reach.
    pub matrix: Matrix,
    plan: Plan,
    pivot_lines: Vec<usize>,
    scaled: Vec<Scaled>,
    /// For each pivot, and for each probe and goal. A multiplier's weight is the product of two.
    pivot_mixers: Vec<u64>,
    goal_mixers: Vec<Vec<u64>>,
    pub found: Vec<Found>,
}

impl Block {
    /// The block of the goals `own` of `sheet`, whose first goal has the number `first`.
    pub fn new(
        cx: Context,
        identities: &Identities,
        index: &Index,
        sheet: &Sheet,
        first: usize,
        own: Range<usize>,
    ) -> Result<Self> {
        let (matrix, _) = sheet.matrix.restrict(&sheet.targets(own.clone()));
        let lines = |rows: &[_]| rows.iter().map(|row| index.line(&matrix, row)).collect::<Result<Vec<_>>>();
        let (pivot_lines, target_lines) = (lines(&matrix.pivots)?, lines(&matrix.targets)?);
        let scaled = |goal: usize| {
            let lines: Vec<usize> = target_lines.iter().copied().skip(goal).step_by(own.len()).collect();
            index.scaled(&identities.lines, &lines)
        };
        let mut random = cx.random((first + own.start) as u64);
        let mut mixers =
            |count: usize| (0..count).map(|_| 1 + random.below(1 << MIXER_BITS)).collect::<Vec<_>>();
        Ok(Self {
            goals: first + own.start..first + own.end,
            scaled: (0..own.len()).map(scaled).collect(),
            pivot_mixers: mixers(PROBES * pivot_lines.len()),
            goal_mixers: (0..PROBES).map(|_| mixers(own.len())).collect(),
            pivot_lines,
            matrix,
            plan: Plan::default(),
            found: Vec::new(),
        })
    }

    /// The bits of the largest coefficient in a goal or a pivot.
    pub fn height(&self, index: &Index) -> usize {
        let pivots = self.pivot_lines.iter().map(|&line| index.bits[line]);
        pivots.chain(self.scaled.iter().map(|goal| goal.bits)).max().unwrap_or(0)
    }

    /// Reduces the goals at one prime. The multipliers are those of the rows of integers.
    pub fn sweep(&self, image: &Image, eliminator: &mut Eliminator) -> Result<Swept> {
        let (arithmetic, field, lanes) = (image.arithmetic, image.arithmetic.field, self.goals.len());
        let mut reducer = Reducer::new(field);
        let scales: Vec<u64> = self.scaled.iter().map(|goal| reducer.natural(&goal.scale)).collect();
        let weights = |target: usize, weights: &mut [u64]| {
            let scale = scales[target % lanes];
            weights.fill(0);
            weights[target % lanes] = if target < lanes { scale } else { field.neg(scale) };
            true
        };
        eliminator.switch(arithmetic);
        let found = eliminator.multipliers(&self.matrix, &self.plan, &image.panels, lanes, weights)?;
        if let Some(goal) = found.survivor {
            return Ok(Swept::Survivor(goal));
        }
        let mut values = vec![0; found.values.len()];
        let mut mixed = vec![vec![0u128; lanes]; PROBES];
        for ((&pivot, monic), values) in
            found.pivots.iter().zip(found.values.chunks(lanes)).zip(values.chunks_mut(lanes))
        {
            arithmetic.add_scaled(values, image.inverses[self.pivot_lines[pivot as usize]], monic);
            for (sums, &mixer) in mixed.iter_mut().zip(&self.pivot_mixers[PROBES * pivot as usize..]) {
                sums.iter_mut().zip(&*values).for_each(|(sum, &value)| *sum += u128::from(mixer * value));
            }
        }
        let probe = |probe: usize| {
            let terms = mixed[probe].iter().zip(&self.goal_mixers[probe]);
            field.reduce_wide(terms.map(|(sum, &mixer)| sum * u128::from(mixer)).sum())
        };
        let probes = std::array::from_fn(probe);
        Ok(Swept::Vanishes(Found { pivots: found.pivots, values: Residues::collect(field, values), probes }))
    }

    /// Gives all primes the same pivots. One may have been spared at a prime that divides its multipliers.
    fn align(&mut self, images: &[Image]) {
        let mut all = self.found[0].pivots.clone();
        for found in &self.found {
            if found.pivots != all {
                all.extend(&found.pivots);
                all.sort_unstable_by(|a, b| b.cmp(a));
                all.dedup();
            }
        }
        let lanes = self.goals.len();
        for (found, image) in self.found.iter_mut().zip(images).filter(|(found, _)| found.pivots != all) {
            let mut values = Residues::zeros(image.arithmetic.field, all.len() * lanes);
            for (old, pivot) in found.pivots.iter().enumerate() {
                let new = all.partition_point(|other| other > pivot);
                (0..lanes)
                    .for_each(|lane| values.set(new * lanes + lane, found.values.get(old * lanes + lane)));
            }
            (found.pivots, found.values) = (all.clone(), values);
        }
    }

    /// The least common denominator of the probes, if the primes show it. `guess` may be near a multiple.
    fn denominator(&self, moduli: &Moduli, guess: &UBig) -> Option<UBig> {
        let (mut denominator, mut common) = (guess.clone(), guess.clone());
        for probe in 0..PROBES {
            let residues: Vec<u64> = self.found.iter().map(|found| found.probes[probe]).collect();
            let (numerator, missing) = moduli.fraction(&residues, &moduli.scale(&denominator))?;
            common = (common * &missing).gcd(numerator.unsigned_abs());
            denominator *= missing;
        }
        // `common` divides the denominator, and each probe times it.
        Some(denominator / common)
    }

    /// Tries the bound with the primes so far.
    ///
    /// Factors that are found here are forgotten unless the bound holds. With too few primes they can
    /// be false, and a denominator that kept them could grow as fast as the modulus, without end.
    pub fn judge(&mut self, cx: Context, index: &Index, images: &[Image], hint: &Sizes) -> Result<Verdict> {
        let primes: Vec<u64> =
            images[..self.found.len()].iter().map(|image| image.arithmetic.field.p()).collect();
        let moduli = &Moduli::new(&primes, cx.isa());
        let bits = moduli.product().bit_len();
        let more = Verdict::Wants(bits + bits / GROWTH_DIVISOR + 1);
        // No scale vanishes at these primes, so none of them divides a true denominator.
        let is_plausible = |factor: &UBig| factor.bit_len() < bits && factor.gcd(moduli.product()).is_one();
        let mut guesses = vec![hint.denominator.clone(), UBig::ONE];
        guesses.dedup();
        let found = guesses.iter().filter_map(|guess| self.denominator(moduli, guess)).find(is_plausible);
        let Some(mut denominator) = found else { return Ok(more) };

        self.align(images);
        let multipliers: Vec<&Residues> = self.found.iter().map(|found| &found.values).collect();
        let row_bits: Vec<usize> = self.scaled.iter().map(|goal| goal.bits).collect();
        let pivots = self.found[0].pivots.iter();
        let pivot_bits: Vec<usize> =
            pivots.map(|&pivot| index.bits[self.pivot_lines[pivot as usize]]).collect();
        let congruences =
            Congruences { moduli, multipliers: &multipliers, row_bits: &row_bits, pivot_bits: &pivot_bits };
        if congruences.bits_for_rows(&denominator) > bits {
            return Ok(Verdict::Wants(congruences.bits_for_rows(&denominator) + hint.excess));
        }
        loop {
            let place = match bound(cx, &congruences, &denominator)? {
                Bound::Holds(bits) => {
                    let excess = bits - congruences.bits_for_rows(&denominator);
                    return Ok(Verdict::Proven(Sizes { denominator, bits, excess }));
                }
                Bound::Needs(bits) => return Ok(Verdict::Wants(bits)),
                Bound::Noise(place) => place,
            };
            let residues: Vec<u64> = multipliers.iter().map(|values| values.get(place)).collect();
            match moduli.fraction(&residues, &moduli.scale(&denominator)) {
                Some((_, missing)) if !missing.is_one() && is_plausible(&(&denominator * &missing)) => {
                    denominator *= missing
                }
                _ => return Ok(more),
            }
        }
    }
}
