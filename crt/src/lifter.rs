//! Lifting lists of fractions from a growing number of primes.
//!
//! The lists are lifted in order. A random combination of a list, its *probe*, has nearly the
//! common denominator of the list, so one reconstruction tells whether the primes suffice and
//! leaves only integers to be found. The denominator of the list before is tried as a first guess.

use std::collections::BTreeMap;

use dashu_base::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use escalier_matrix::{Arithmetic, Isa, Random, Stopped, Workers};

use crate::{Moduli, reconstruct};

/// A lifted integer is trusted when it is this many bits smaller than the modulus.
const MARGIN: usize = 32;
/// The bits of the random multipliers in a probe.
const PROBE_BITS: usize = 12;

/// Fractions over their least common denominator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fractions {
    /// The numerators.
    pub numerators: Vec<IBig>,
    /// The denominator.
    pub denominator: UBig,
}

impl Fractions {
    /// Cancels what the denominator shares with all numerators.
    pub fn cancel(&mut self) {
        let mut common = self.denominator.clone();
        for numerator in &self.numerators {
            if common.is_one() {
                return;
            }
            common = common.gcd(numerator.unsigned_abs());
        }
        self.numerators.iter_mut().for_each(|numerator| *numerator /= &common);
        self.denominator /= common;
    }
}

/// Collects images modulo primes and lifts them.
pub struct Lifter {
    isa: Isa,
    lengths: Vec<usize>,
    multipliers: Vec<u64>,
    primes: Vec<u64>,
    /// For each list that is not yet lifted, its residues prime by prime.
    residues: Vec<Vec<Vec<u64>>>,
    lifted: Vec<Fractions>,
    /// Prepared prefixes of the primes, by length.
    moduli: BTreeMap<usize, Moduli>,
}

impl Lifter {
    /// A lifter for lists of the given lengths.
    pub fn new(lengths: Vec<usize>, isa: Isa, mut random: Random) -> Self {
        let longest = lengths.iter().copied().max().unwrap_or(0);
        let multipliers = (0..longest).map(|_| 1 + random.below(1 << PROBE_BITS)).collect();
        let residues = vec![Vec::new(); lengths.len()];
        Self {
            isa,
            lengths,
            multipliers,
            primes: Vec::new(),
            residues,
            lifted: Vec::new(),
            moduli: BTreeMap::new(),
        }
    }

    /// The number of primes so far.
    pub fn primes(&self) -> usize {
        self.primes.len()
    }

    /// The number of lists that are lifted.
    pub fn lifted(&self) -> usize {
        self.lifted.len()
    }

    /// Adds the residues of all lists, one list after the other, modulo a new prime.
    pub fn add(&mut self, prime: u64, mut image: &[u64]) {
        self.primes.push(prime);
        for (index, &len) in self.lengths.iter().enumerate() {
            let list = image.split_off(..len).unwrap_or_default();
            if index >= self.lifted.len() {
                self.residues[index].push(list.to_vec());
            }
        }
    }

    /// Lifts as many lists as the primes allow, and returns them once all are lifted.
    pub fn attempt(&mut self, workers: Workers) -> Result<Option<Vec<Fractions>>, Stopped> {
        while self.lifted.len() < self.lengths.len() {
            workers.check()?;
            let Some(fractions) = self.lift_next(workers)? else {
                self.moduli.clear();
                return Ok(None);
            };
            self.residues[self.lifted.len()] = Vec::new();
            self.lifted.push(fractions);
        }
        Ok(Some(std::mem::take(&mut self.lifted)))
    }

    /// Prepares a prefix of the primes with at least `bits` bits if there is one, and returns its length.
    fn prepare(&mut self, bits: usize) -> usize {
        let mut total = 0.0;
        let short = self.primes.iter().take_while(|&&p| {
            total += (p as f64).log2();
            total < bits as f64
        });
        let count = (short.count() + 1).next_multiple_of(self.primes.len() / 16 + 1).min(self.primes.len());
        self.moduli.entry(count).or_insert_with(|| Moduli::new(&self.primes[..count], self.isa));
        count
    }

    /// The fraction with one residue for each prime, after multiplication by `factor`.
    fn fraction(&self, residues: &[u64], factor: &UBig) -> Option<(IBig, UBig)> {
        let moduli = &self.moduli[&self.primes.len()];
        let slices: Vec<&[u64]> = residues.chunks(1).collect();
        reconstruct(&moduli.integers(&slices, &moduli.scale(factor))[0], moduli.product())
    }

    /// The probe of the next list, in lowest terms.
    fn probe(&self) -> Option<(IBig, UBig)> {
        let combine = |(&p, list): (&u64, &Vec<u64>)| {
            let arithmetic = Arithmetic::new(p, self.isa);
            if p >> PROBE_BITS > 1 {
                return arithmetic.dot(list, &self.multipliers);
            }
            list.iter().zip(&self.multipliers).fold(0, |sum, (&x, &r)| arithmetic.field.mul_add(x, r, sum))
        };
        let probe: Vec<u64> =
            self.primes.iter().zip(&self.residues[self.lifted.len()]).map(combine).collect();
        let guess = self.lifted.last().map(|list| &list.denominator).filter(|guess| !guess.is_one());
        guess.into_iter().chain([&UBig::ONE]).find_map(|guess| {
            let (numerator, denominator) = self.fraction(&probe, guess)?;
            let common = (&numerator).unsigned_abs().gcd(guess);
            Some((numerator / &common, denominator * (guess / common)))
        })
    }

    fn lift_next(&mut self, workers: Workers) -> Result<Option<Fractions>, Stopped> {
        self.prepare(usize::MAX);
        let Some((probe, mut denominator)) = self.probe() else { return Ok(None) };
        let count = self.prepare(probe.bit_len() + MARGIN + 16);
        let (moduli, residues) = (&self.moduli[&count], &self.residues[self.lifted.len()]);
        let (scale, len) = (moduli.scale(&denominator), self.lengths[self.lifted.len()]);
        let workers = workers.for_work(len * count * (count / 16 + 4));
        let part = len
            .div_ceil(2 * workers.threads)
            .next_multiple_of(16)
            .clamp(16, (1 << 22) / count / count.min(4096) + 16);
        let parts = workers.map((0..len).step_by(part), |start| {
            let slices: Vec<&[u64]> =
                residues[..count].iter().map(|list| &list[start..len.min(start + part)]).collect();
            moduli.integers(&slices, &scale)
        })?;
        let mut numerators: Vec<IBig> = parts.into_iter().flatten().collect();

        // The probe can lose a small factor of the denominator, which `extra` restores.
        let (modulus, mut extra) = (IBig::from(moduli.product().clone()), UBig::ONE);
        let fits = |n: &IBig| n.bit_len() + MARGIN <= modulus.bit_len();
        for index in 0..len {
            if !extra.is_one() {
                let scaled = &numerators[index] * &extra % &modulus;
                numerators[index] = if fits(&scaled) { scaled } else { &scaled - scaled.signum() * &modulus };
            }
            if !fits(&numerators[index]) {
                workers.check()?;
                let column: Vec<u64> = residues.iter().map(|list| list[index]).collect();
                let Some((numerator, missing)) = self.fraction(&column, &denominator) else {
                    return Ok(None);
                };
                numerators[..index].iter_mut().for_each(|earlier| *earlier *= &missing);
                numerators[index] = numerator;
                denominator *= &missing;
                extra *= missing;
            }
        }
        // A wrong image shows as its prime in the denominator and in every numerator.
        let mut fractions = Fractions { numerators, denominator };
        if self.primes.iter().any(|&p| &fractions.denominator % p == 0) {
            fractions.cancel();
        }
        Ok(Some(fractions))
    }
}

#[cfg(test)]
mod tests {
    use escalier_matrix::Field;

    use super::*;
    use crate::remainder::tests::random_integer;
    use crate::{Primes, Reducer};

    #[test]
    fn lists_come_back_over_their_least_common_denominator() {
        for seed in 0..40 {
            let mut random = Random::new(seed);
            let list = |len: usize| {
                let denominator = (random_integer(&mut random, 30 * len).unsigned_abs() + 1u8) * 720720u32;
                let mut numerators: Vec<IBig> =
                    (0..len).map(|i| random_integer(&mut random, 9 * i) * 6).collect();
                numerators.push(IBig::NEG_ONE);
                Fractions { numerators, denominator }
            };
            let lists: Vec<Fractions> = [0, 3, 40, 7].map(list).into();
            let lengths = lists.iter().map(|list| list.numerators.len()).collect();
            let mut lifter = Lifter::new(lengths, Isa::best(), random.fork(1));
            let mut primes = Primes::new(random, [31, 50][seed as usize % 2], Vec::new());
            let lifted = loop {
                let field = Field::new(primes.draw());
                let residue =
                    |n: &IBig, d: &UBig| field.mul(Reducer::new(field).integer(n), field.inv(d % field.p()));
                let image = lists
                    .iter()
                    .flat_map(|list| list.numerators.iter().map(|n| residue(n, &list.denominator)));
                // In some runs the second image is wrong, which only costs more primes.
                let wrong = u64::from(seed % 4 == 3 && lifter.primes() == 1);
                lifter.add(field.p(), &image.map(|value| field.add(value, wrong)).collect::<Vec<_>>());
                if let Some(lifted) = lifter.attempt(Workers::unlimited(2)).unwrap() {
                    break lifted;
                }
            };
            assert_eq!(lifted, lists);
        }
    }
}
