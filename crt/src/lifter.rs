//! Lifting lists of fractions from a growing number of primes.
//!
//! The lists are lifted in order. A random combination of a list, its *probe*, has nearly the
//! common denominator of the list, so one reconstruction tells whether the primes suffice and
//! leaves only integers to be found. The denominator of the list before is tried as a first guess.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use dashu_base::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use escalier_matrix::{Arithmetic, Isa, PrimeField, Random, Residues, Stopped, Workers};

use crate::{Moduli, Window};

/// A lifted integer is trusted when it is this many bits smaller than the modulus.
const MARGIN: usize = 32;
/// The bits of the random multipliers in a probe.
const PROBE_BITS: usize = 12;
/// The lists that are tried at once for each thread, and those of which a thread stores residues at once.
const LISTS_PER_THREAD: usize = 4;
const STORED_LISTS: usize = 8;
/// The nanoseconds for storing a residue, and for making a number.
const STORING: usize = 2;
const NUMBER_COST: usize = 50;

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
    multipliers: Vec<u64>,
    primes: Vec<u64>,
    lists: Vec<List>,
    /// The lists before this one are lifted.
    next: usize,
    /// Prepared prefixes of the primes, by length.
    moduli: Mutex<BTreeMap<usize, Arc<Moduli>>>,
}

struct List {
    /// Where it lies in an image.
    place: Range<usize>,
    /// Prime by prime, until it is lifted.
    residues: Vec<Residues>,
    lifted: Option<Fractions>,
}

impl Lifter {
    /// A lifter for lists of the given lengths.
    pub fn new(lengths: Vec<usize>, isa: Isa, mut random: Random) -> Self {
        let longest = lengths.iter().copied().max().unwrap_or(0);
        let multipliers = (0..longest).map(|_| 1 + random.below(1 << PROBE_BITS)).collect();
        let mut end = 0;
        let list = |len: usize| {
            end += len;
            List { place: end - len..end, residues: Vec::new(), lifted: None }
        };
        let lists = lengths.into_iter().map(list).collect();
        Self { isa, multipliers, primes: Vec::new(), lists, next: 0, moduli: Mutex::default() }
    }

    /// The number of primes so far.
    pub fn primes(&self) -> usize {
        self.primes.len()
    }

    /// The number of lists that are lifted.
    pub fn lifted(&self) -> usize {
        self.next
    }

    /// Adds the residues of all lists, one list after the other, modulo a new prime.
    pub fn add(&mut self, prime: u64, image: &[u64], workers: Workers) -> Result<(), Stopped> {
        let field = PrimeField::new(prime);
        self.primes.push(prime);
        workers.for_work(STORING * image.len()).each(
            self.lists[self.next..].chunks_mut(STORED_LISTS),
            |lists| {
                for list in lists.iter_mut().filter(|list| list.lifted.is_none()) {
                    list.residues.push(Residues::collect(field, image[list.place.clone()].iter().copied()));
                }
            },
        )
    }

    /// Lifts as many lists as the primes allow, and returns them once all are lifted. While lists come
    /// out, ever more of them are tried side by side.
    pub fn attempt(&mut self, workers: Workers) -> Result<Option<Vec<Fractions>>, Stopped> {
        let widest = if workers.threads == 1 { 1 } else { LISTS_PER_THREAD * workers.threads };
        let mut width = 1;
        while self.next < self.lists.len() {
            let tried = self.next..self.lists.len().min(self.next + width);
            let guess = self.lists[..self.next].last().and_then(|list| list.lifted.as_ref());
            let guess = guess.map_or(UBig::ONE, |fractions| fractions.denominator.clone());
            let open = &self.lists[tried.clone()];
            let work = open.iter().map(|list| self.cost(list.place.len(), self.primes.len())).sum();
            let results = workers.for_work(work).map(open.iter(), |list| match list.lifted {
                Some(_) => Ok(None),
                None => self.lift(list, &guess, workers),
            })?;
            for (list, result) in self.lists[tried.clone()].iter_mut().zip(results) {
                if let Some(fractions) = result? {
                    (list.residues, list.lifted) = (Vec::new(), Some(fractions));
                }
            }
            self.next += self.lists[self.next..].iter().take_while(|list| list.lifted.is_some()).count();
            if self.next == tried.start {
                self.moduli = Mutex::default();
                return Ok(None);
            }
            width = if self.next >= tried.end { widest.min(2 * width) } else { 1 };
        }
        Ok(Some(self.lists.iter_mut().filter_map(|list| list.lifted.take()).collect()))
    }

    /// About the nanoseconds for lifting so many numbers from so many primes.
    fn cost(&self, numbers: usize, primes: usize) -> usize {
        numbers * (NUMBER_COST + primes * (primes / 16 + 4))
    }

    /// A prefix of the primes with at least `bits` bits if there is one, or else all, and its length.
    fn prefix(&self, bits: usize) -> (usize, Arc<Moduli>) {
        let mut total = 0.0;
        let short = self.primes.iter().take_while(|&&p| {
            total += (p as f64).log2();
            total < bits as f64
        });
        let count = (short.count() + 1).next_multiple_of(self.primes.len() / 16 + 1).min(self.primes.len());
        let mut prepared = self.moduli.lock().unwrap_or_else(PoisonError::into_inner);
        let moduli =
            prepared.entry(count).or_insert_with(|| Arc::new(Moduli::new(&self.primes[..count], self.isa)));
        (count, moduli.clone())
    }

    /// The probe of a list, in lowest terms.
    fn probe(&self, list: &List, guess: &UBig, all: &Moduli) -> Option<(IBig, UBig)> {
        let mut values = Vec::new();
        let combine = |(&p, residues): (&u64, &Residues)| {
            let arithmetic = Arithmetic::new(p, self.isa);
            values.clear();
            residues.append_to(0..residues.len(), &mut values);
            if p >> PROBE_BITS > 1 {
                return arithmetic.dot(&values, &self.multipliers);
            }
            values.iter().zip(&self.multipliers).fold(0, |sum, (&x, &r)| arithmetic.field.mul_add(x, r, sum))
        };
        let probe: Vec<u64> = self.primes.iter().zip(&list.residues).map(combine).collect();
        Some(guess).filter(|guess| !guess.is_one()).into_iter().chain([&UBig::ONE]).find_map(|guess| {
            let (numerator, denominator) = all.fraction(&probe, &all.scale(guess))?;
            let common = (&numerator).unsigned_abs().gcd(guess);
            Some((numerator / &common, denominator * (guess / common)))
        })
    }

    fn lift(&self, list: &List, guess: &UBig, workers: Workers) -> Result<Option<Fractions>, Stopped> {
        let (_, all) = self.prefix(usize::MAX);
        let Some((probe, mut denominator)) = self.probe(list, guess, &all) else { return Ok(None) };
        let (count, moduli) = self.prefix(probe.bit_len() + MARGIN + 16);
        let (scale, len) = (moduli.scale(&denominator), list.place.len());
        let workers = workers.for_work(self.cost(len, count));
        let part = len
            .div_ceil(2 * workers.threads)
            .next_multiple_of(16)
            .clamp(16, (1 << 22) / count / count.min(4096) + 32);
        let parts = workers.map((0..len).step_by(part), |start| {
            let window = Window::new(list.residues[..count].iter(), start..len.min(start + part));
            moduli.integers(&window.slices(), &scale)
        })?;
        let mut numerators: Vec<IBig> = Vec::with_capacity(len);
        numerators.extend(parts.into_iter().flatten());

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
                let column: Vec<u64> = list.residues.iter().map(|residues| residues.get(index)).collect();
                let Some((numerator, missing)) = all.fraction(&column, &all.scale(&denominator)) else {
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
                let field = PrimeField::new(primes.draw());
                let residue =
                    |n: &IBig, d: &UBig| field.mul(Reducer::new(field).integer(n), field.inv(d % field.p()));
                let image = lists
                    .iter()
                    .flat_map(|list| list.numerators.iter().map(|n| residue(n, &list.denominator)));
                // In some runs the second image is wrong, which only costs more primes.
                let wrong = u64::from(seed % 4 == 3 && lifter.primes() == 1);
                let image: Vec<u64> = image.map(|value| field.add(value, wrong)).collect();
                lifter.add(field.p(), &image, Workers::unlimited(2)).unwrap();
                if let Some(lifted) = lifter.attempt(Workers::unlimited(2)).unwrap() {
                    break lifted;
                }
            };
            assert_eq!(lifted, lists);
        }
    }
}
