//! Streams of distinct random primes.

use std::collections::HashSet;
use std::sync::Arc;

use escalier_matrix::{Random, is_prime};

/// Tells whether a prime is wanted. A good share of them must be.
pub type Sieve = Arc<dyn Fn(u64) -> bool + Send + Sync>;

/// An endless stream of distinct primes of one size.
#[derive(Clone)]
pub struct Primes {
    random: Random,
    bits: u32,
    scripted: std::vec::IntoIter<u64>,
    used: HashSet<u64>,
    sieve: Option<Sieve>,
}

impl Primes {
    /// Primes drawn uniformly from the top quarter of the numbers of `bits` bits, for `bits` from
    /// 28 to 62. Those of `scripted` come first, which lets tests choose unlucky ones.
    pub fn new(random: Random, bits: u32, scripted: Vec<u64>) -> Self {
        Self { random, bits, scripted: scripted.into_iter(), used: HashSet::new(), sieve: None }
    }

    /// The same stream without the primes that `sieve` rejects.
    pub fn sieved(self, sieve: Option<Sieve>) -> Self {
        Self { sieve, ..self }
    }

    /// The same stream with `first` before all others.
    pub fn starting_with(self, first: &[u64]) -> Self {
        let scripted: Vec<u64> = first.iter().copied().chain(self.scripted).collect();
        Self { scripted: scripted.into_iter(), ..self }
    }

    /// Keeps `prime` out of the stream, and tells whether it was still to come.
    pub fn exclude(&mut self, prime: u64) -> bool {
        self.used.insert(prime)
    }

    /// The next prime.
    pub fn draw(&mut self) -> u64 {
        self.draw_of(self.bits)
    }

    /// The next prime, which has so many bits in place of those of the stream unless it is scripted.
    pub fn draw_of(&mut self, bits: u32) -> u64 {
        loop {
            let candidate = self.scripted.next();
            let candidate =
                candidate.unwrap_or_else(|| ((3 << (bits - 2)) + self.random.below(1 << (bits - 2))) | 1);
            if is_prime(candidate)
                && self.exclude(candidate)
                && self.sieve.as_ref().is_none_or(|sieve| sieve(candidate))
            {
                return candidate;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn primes_are_distinct_and_of_the_size_asked_for() {
        let mut primes = Primes::new(Random::new(0), 31, vec![7, 7, 11]);
        assert_eq!([primes.draw(), primes.draw()], [7, 11]);
        let drawn: HashSet<u64> = (0..500).map(|_| primes.draw()).collect();
        assert_eq!(drawn.len(), 500);
        assert!(drawn.iter().all(|&p| is_prime(p) && p.ilog2() == 30));
    }
}
