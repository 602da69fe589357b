//! The check that some primes cover all solutions of a system. It shares nothing with the search that found them.

use escalier_base::{ErrorKind, Result, Verify, Work, within_budget};
use escalier_rings::{Polynomial, Sparse};

use super::graded::{Ideal, Ideals};
use super::section::Modular;
use super::{failed, total_degree};
use crate::ideals;

/// The squarings that are tried before a polynomial is tested for lying in the radical by a basis.
const SQUARINGS: usize = 2;
/// The work that the check may take however short the search was.
const LEAST_BUDGET: Work = 20_000_000;
/// Random choices can be unlucky, and then fail primes that are right.
const ATTEMPTS: usize = 3;

/// Whether each generator of the intersection of the primes lies in the radical of `whole`.
fn by_intersection(ideals: &Ideals, whole: &Ideal, primes: &[Ideal]) -> Result<bool> {
    for f in ideals.remainders(whole, ideals.intersection(primes)?.polynomials())? {
        let mut powers = vec![f.clone()];
        for _ in 0..SQUARINGS {
            powers = ideals.squares(whole, &powers)?;
        }
        if !powers.is_empty()
            && !ideals.noted(ideals::radical_contains(ideals.cx, &ideals.ring, whole.polynomials(), &f)?)
        {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The first elements of the basis of a prime that generate it together with the input.
fn needed(ideals: &Ideals, input: &[Polynomial], prime: &[Polynomial]) -> Result<Vec<Sparse>> {
    for (count, f) in (1..prime.len()).zip(prime) {
        if f.degree() < prime[count].degree()
            && ideals.generated(&[input, &prime[..count]].concat())?.polynomials() == prime
        {
            return Ok(prime[..count].iter().map(Polynomial::sparse).collect());
        }
    }
    Ok(prime.iter().map(Polynomial::sparse).collect())
}

/// Whether nothing is left of the solutions over a prime field when the primes are taken away, the greatest first.
/// Each is taken away by saturating with a random element of it.
fn by_removal(modular: &mut Modular, input: &[Polynomial], primes: &[Ideal]) -> Result<bool> {
    let Some(input) = &modular.images(input) else { return Ok(false) };
    let floor = modular.ideals.ring.variables.saturating_sub(input.len());
    let mut rest = modular.ideals.generated(input)?;
    for (index, prime) in primes.iter().enumerate() {
        if prime.dimension == Some(floor) && rest.dimension == Some(floor) {
            // By Krull's theorem all that is left has this dimension, so its degree tells.
            let degree = total_degree(&primes[index..]);
            return Ok(degree == rest.degree || degree == modular.points(rest.polynomials(), floor)?.into());
        }
        let Some(image) = modular.images(prime.polynomials()) else { return Ok(false) };
        let element = modular.combination(&needed(&modular.ideals, input, &image)?)?;
        let Ideals { cx, ring, .. } = &modular.ideals;
        rest = modular.ideals.of_basis(ideals::saturate(*cx, ring, rest.polynomials(), &element)?)?;
    }
    Ok(rest.dimension.is_none())
}

fn covers(ideals: &Ideals, input: &[Polynomial], whole: Option<&Ideal>, primes: &[Ideal]) -> Result<bool> {
    let cx = ideals.cx;
    let by_degree = |whole: &Ideal| {
        ideals.is_plainly_pure(whole, input.len())
            && primes.iter().all(|prime| prime.dimension == whole.dimension)
            && total_degree(primes) == whole.degree
    };
    if whole.is_some_and(by_degree) {
        return Ok(true);
    } else if cx.verify != Verify::Proof
        && let Some(mut modular) = Modular::new(ideals, input)
    {
        for _ in 0..ATTEMPTS {
            if by_removal(&mut modular, input, primes)? {
                return Ok(true);
            }
        }
    }
    let whole = &whole.map_or_else(|| ideals.generated(input), |whole| Ok(whole.clone()))?;
    Ok(by_degree(whole)
        || ideals.finite_radical(whole)?.is_some_and(|radical| by_degree(&radical))
        || by_intersection(ideals, whole, primes)?)
}

/// Fails if the primes, which contain `input` and come by decreasing dimension, are seen to miss a solution. The search
/// has shown that they do not, with so much work. Below the level of a proof, this second opinion may cost as much again.
pub(super) fn check(
    ideals: &Ideals,
    input: &[Polynomial],
    whole: Option<&Ideal>,
    primes: &[Ideal],
    work: Work,
) -> Result<()> {
    let budget =
        if ideals.cx.verify == Verify::Proof { Work::MAX } else { work.saturating_add(LEAST_BUDGET) };
    match within_budget(ideals.cx, budget, |cx| {
        covers(&Ideals::new(cx, ideals.ring.clone()), input, whole, primes)
    }) {
        Ok(Some(false)) => Err(failed("their intersection is not in the radical")),
        // A limit on sizes ends it as its budget does.
        Err(error) if error.kind() == ErrorKind::Limit && budget < Work::MAX => ideals.cx.check(),
        other => other.map(drop),
    }
}

#[cfg(test)]
mod tests {
    use escalier_base::{Run, Settings};
    use escalier_rings::{Field, Order, Ring, monomial};

    use super::*;

    #[test]
    fn a_missing_prime_of_any_dimension_is_noticed() {
        let run = Run::new(Settings::default());
        for (p, level) in [(0, Verify::Exact), (0, Verify::Proof), (2, Verify::Exact), (32003, Verify::Exact)]
        {
            let ring = Ring::new(4, Field::of_characteristic(p).unwrap(), Order::Grevlex).unwrap();
            let ideals = Ideals::new(run.context().verifying(level), ring.clone());
            let term = |exponents: [u32; 4]| {
                ring.monomial(&(0..4).flat_map(|v| monomial::power(v, exponents[v])).collect::<Vec<_>>())
            };
            // A hyperplane and two planes, one of them thick; and three hyperplanes.
            for input in [vec![term([1, 2, 0, 0]), term([1, 0, 1, 1])], vec![term([2, 1, 1, 0])]] {
                let (primes, _) = ideals.primes(&input, None).unwrap();
                assert_eq!((primes.len(), check(&ideals, &input, None, &primes, 0)), (3, Ok(())));
                for missing in 0..3 {
                    let fewer = [&primes[..missing], &primes[missing + 1..]].concat();
                    assert!(check(&ideals, &input, None, &fewer, 0).is_err(), "{p}, without {missing}");
                }
            }
        }
    }
}
