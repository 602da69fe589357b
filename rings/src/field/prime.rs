//! Primes of any size.

use dashu_base::BitTest;
use dashu_int::UBig;
use dashu_int::monty::MontgomeryRepr;
use escalier_base::{Context, Fingerprint, Result};
use escalier_matrix::{Random, is_prime};

/// A composite number passes a round with a chance below 1/4, whatever it is.
const ROUNDS: usize = 48;
/// Numbers below this are tried as divisors first.
const TRIAL_BOUND: u64 = 1000;

/// A random number below `bound`, uniform up to 2^-64.
pub(crate) fn random_below(random: &mut Random, bound: &UBig) -> UBig {
    let words: Vec<u64> = (0..=bound.as_words().len()).map(|_| random.word()).collect();
    UBig::from_words(&words) % bound
}

/// One round of Miller and Rabin's test, for an odd `n`.
fn passes(n: &UBig, ring: &MontgomeryRepr, base: UBig) -> bool {
    let below = n - UBig::ONE;
    let twos = below.trailing_zeros().unwrap_or(0);
    let start = ring.reduce(base).pow(&(&below >> twos));
    let minus_one = ring.reduce(below);
    start.residue().is_one()
        || std::iter::successors(Some(start), |x| Some(x.sqr())).take(twos).any(|x| x == minus_one)
}

/// Whether `n` is prime. From 2^64 on, a composite passes with a chance below 2^-96: the bases come
/// from the seed and a hash of `n`, so that no number can be built against them.
pub(crate) fn is_probable_prime(cx: Context, n: &UBig) -> Result<bool> {
    if let Ok(word) = u64::try_from(n) {
        return Ok(is_prime(word));
    }
    if (2..TRIAL_BOUND).any(|divisor| n % divisor == 0) {
        return Ok(false);
    }
    let ring = &MontgomeryRepr::new(n.clone());
    if !passes(n, ring, 2u8.into()) {
        return Ok(false);
    }
    let mut random = cx.random_for(Fingerprint::of_residues(n.as_words()));
    let range = n - UBig::from(3u8);
    let bases: Vec<UBig> = (0..ROUNDS).map(|_| random_below(&mut random, &range) + UBig::from(2u8)).collect();
    let workers = cx.workers().for_work(n.bit_len().pow(3) / ROUNDS);
    Ok(!workers.map(bases.into_iter(), |base| passes(n, ring, base))?.contains(&false))
}
