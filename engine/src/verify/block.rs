//! A block of goals: their multipliers at one prime after another, and the search for a denominator.

use std::ops::Range;

use dashu_base::{BitTest, Gcd, UnsignedAbs};
use dashu_int::UBig;
use escalier_base::{Context, Result};
use escalier_crt::Moduli;
use escalier_matrix::{Arithmetic, PrimeField, Residues};

use super::identities::Index;
use super::proof::{Bound, Congruences, bound};
use super::sweep::Sweeper;

/// Random combinations of all multipliers have nearly their common denominator. So many are taken, with
/// weights of so many bits, which repeat after so many multipliers.
const PROBES: usize = 3;
const MIXER_BITS: u32 = 12;
const PERIOD: usize = 1021;
/// Where nothing tells how many primes are missing, their number grows by a share between these.
const LEAST_GROWTH: f64 = 0.08;
const MOST_GROWTH: f64 = 0.6;
/// A search for a denominator costs as much as sweeping so many entries at a prime, times the square of the primes.
const SEARCH_ENTRIES: usize = 16;

/// What a block has shown about the sizes in its sheet, which is a good guess for the next.
#[derive(Clone)]
pub(super) struct Sizes {
    pub denominator: UBig,
    /// The bits of a modulus that was enough, and by how many that passes what `D t` asks for.
    pub bits: usize,
    pub excess: usize,
    /// The multipliers of a goal, in the mean.
    pub multipliers: usize,
}

pub(super) enum Verdict {
    Proven(Sizes),
    /// A modulus of so many bits is to be tried.
    Wants(usize),
}

/// The weights of the probes.
pub(super) struct Mixers(Vec<u64>);

impl Mixers {
    pub fn new(cx: Context) -> Self {
        let mut random = cx.random(0);
        Self((0..PROBES * PERIOD).map(|_| 1 + random.below(1 << MIXER_BITS)).collect())
    }

    fn probes(&self, arithmetic: Arithmetic, values: &Residues) -> [u64; PROBES] {
        let (field, mut probes, mut part) = (arithmetic.field, [0; PROBES], Vec::new());
        for start in (0..values.len()).step_by(PERIOD) {
            part.clear();
            values.append_to(start..values.len().min(start + PERIOD), &mut part);
            for (probe, mixers) in probes.iter_mut().zip(self.0.chunks(PERIOD)) {
                *probe = field.add(*probe, arithmetic.dot(&part, mixers));
            }
        }
        probes
    }
}

pub(super) struct Block {
    /// Their numbers among all goals.
    pub goals: Range<usize>,
    pub sweeper: Sweeper,
    /// The keys of the multipliers that are not zero at some prime, and for each prime the values of those.
    keys: Vec<u64>,
    pub values: Vec<Residues>,
    probes: Vec<[u64; PROBES]>,
    /// The entries that a sweep adds up.
    pub work: usize,
}

/// The values for the keys `all` from those for some of them.
fn spread(field: PrimeField, values: &Residues, keys: &[u64], all: &[u64]) -> Residues {
    let mut own = keys.iter().zip(values.iter()).peekable();
    Residues::collect(field, all.iter().map(|key| own.next_if(|own| own.0 == key).map_or(0, |own| own.1)))
}

impl Block {
    pub fn new(goals: Range<usize>, sweeper: Sweeper) -> Self {
        Self { goals, sweeper, keys: Vec::new(), values: Vec::new(), probes: Vec::new(), work: 0 }
    }

    /// The multipliers at each prime.
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    /// The bits of the largest coefficient in a goal.
    pub fn height(&self) -> usize {
        self.sweeper.scaled.iter().map(|goal| goal.bits).max().unwrap_or(0)
    }

    /// Takes the multipliers at the next of `primes`. Their keys differ at a prime that divides one of them.
    pub fn add(&mut self, primes: &[u64], keys: &[u64], values: Vec<Residues>) {
        let first = self.values.len();
        self.values.extend(values);
        if self.keys == keys {
            return;
        }
        let mut all = [&self.keys[..], keys].concat();
        all.sort();
        all.dedup();
        for (number, (values, &prime)) in self.values.iter_mut().zip(primes).enumerate() {
            let own = if number < first { &self.keys } else { keys };
            if own.len() < all.len() {
                *values = spread(PrimeField::new(prime), values, own, &all);
            }
        }
        if all.len() > self.keys.len() {
            self.probes.clear();
        }
        self.keys = all;
    }

    /// The least common denominator of the probes, if the primes show it. `guess` may be near a multiple.
    fn denominator(&self, moduli: &Moduli, guess: &UBig) -> Option<UBig> {
        let (mut denominator, mut common) = (guess.clone(), guess.clone());
        let mut scale = moduli.scale(&denominator);
        for probe in 0..PROBES {
            let residues: Vec<u64> = self.probes.iter().map(|probes| probes[probe]).collect();
            let (numerator, missing) = moduli.fraction(&residues, &scale)?;
            common = (common * &missing).gcd(numerator.unsigned_abs());
            if !missing.is_one() {
                denominator *= missing;
                scale = moduli.scale(&denominator);
            }
        }
        // `common` divides the denominator, and each probe times it.
        Some(denominator / common)
    }

    /// Tries the bound with the primes so far, which are those of `moduli`.
    ///
    /// Factors that are found here are forgotten unless the bound holds. With too few primes they can
    /// be false, and a denominator that kept them could grow as fast as the modulus, without end.
    pub fn judge(
        &mut self,
        cx: Context,
        index: &Index,
        moduli: &Moduli,
        mixers: &Mixers,
        hint: &Sizes,
    ) -> Result<Verdict> {
        for (values, field) in self.values.iter().zip(moduli.fields()).skip(self.probes.len()) {
            self.probes.push(mixers.probes(Arithmetic { field: *field, isa: cx.isa() }, values));
        }
        let bits = moduli.product().bit_len();
        // This step makes the searches that fail cost as much as the primes that turn out needless.
        let growth = ((SEARCH_ENTRIES * self.values.len()) as f64 / self.work.max(1) as f64).sqrt();
        let more =
            Verdict::Wants(bits + (bits as f64 * growth.clamp(LEAST_GROWTH, MOST_GROWTH)) as usize + 1);
        // No scale vanishes at these primes, so none of them divides a true denominator.
        let is_plausible = |factor: &UBig| factor.bit_len() < bits && !moduli.scale(factor).contains(&0);
        let mut guesses = vec![hint.denominator.clone(), UBig::ONE];
        guesses.dedup();
        let found = guesses.iter().filter_map(|guess| self.denominator(moduli, guess)).find(is_plausible);
        let Some(mut denominator) = found else { return Ok(more) };

        let pivot_bits: Vec<usize> =
            self.keys.iter().map(|&key| index.bits[self.sweeper.chart.line(key)]).collect();
        let congruences = Congruences {
            moduli,
            multipliers: &self.values,
            row_bits: self.height(),
            pivot_bits: &pivot_bits,
        };
        if congruences.bits_for_rows(&denominator) > bits {
            return Ok(Verdict::Wants(congruences.bits_for_rows(&denominator) + hint.excess));
        }
        loop {
            let place = match bound(cx, &congruences, &denominator)? {
                Bound::Holds(bits) => {
                    let excess = bits - congruences.bits_for_rows(&denominator);
                    let multipliers = self.len().div_ceil(self.goals.len());
                    return Ok(Verdict::Proven(Sizes { denominator, bits, excess, multipliers }));
                }
                Bound::Needs(bits) => return Ok(Verdict::Wants(bits)),
                Bound::Noise(place) => place,
            };
            let residues: Vec<u64> = self.values.iter().map(|values| values.get(place)).collect();
            match moduli.fraction(&residues, &moduli.scale(&denominator)) {
                Some((_, missing)) if !missing.is_one() && is_plausible(&(&denominator * &missing)) => {
                    denominator *= missing
                }
                _ => return Ok(more),
            }
        }
    }
}
