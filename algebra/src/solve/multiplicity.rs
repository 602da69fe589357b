//! The multiple solutions of a system modulo a large prime.
//!
//! If a form `t` separates the solutions, its characteristic polynomial has each with its
//! multiplicity. Its minimal polynomial has each with an exponent that is largest for a generic form.

use escalier_base::{AtPrime, Context, Fingerprint, Result};
use escalier_matrix::Arithmetic;
use escalier_rings::{Hashing, Polynomial, Ring, dense};

use super::frame::{Frame, Purpose, Run};
use crate::images::FRESH_BITS;
use crate::quotient::{Projection, Table};

/// So many primes are given to a census that does not come to agree.
const MOST_PRIMES: usize = 100;

/// A monic square-free polynomial with its exponent in a product.
pub(super) struct Factor {
    pub polynomial: Vec<u64>,
    pub exponent: usize,
}

/// The square-free factors of a monic polynomial whose degree is below the characteristic.
pub(super) fn square_free_factors(cx: Context, k: Arithmetic, polynomial: &[u64]) -> Result<Vec<Factor>> {
    let parts = dense::square_free_parts(cx, k, polynomial)?;
    Ok(parts.into_iter().map(|(polynomial, exponent)| Factor { polynomial, exponent }).collect())
}

/// The factors of the characteristic polynomial by multiplicity, given those of the minimal
/// polynomial. The form is as good as a generic one, so a simple root of that is a simple solution.
pub(super) fn by_multiplicity(cx: Context, table: &Table, minimal: &[u64]) -> Result<Vec<Factor>> {
    let k = table.arithmetic;
    let mut factors = square_free_factors(cx, k, minimal)?;
    let missing = table.pattern.degree + 1 - minimal.len();
    let mut multiple: Vec<&mut Factor> = factors.iter_mut().filter(|factor| factor.exponent > 1).collect();
    match &mut multiple[..] {
        _ if missing == 0 => {}
        [only] if only.polynomial.len() == 2 => only.exponent += missing,
        _ => return square_free_factors(cx, k, &table.characteristic_polynomial(cx)?),
    }
    Ok(factors)
}

/// What a form shows of the solutions.
#[derive(Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(super) struct Census {
    /// The solutions with multiplicity.
    pub degree: usize,
    /// The degree of the minimal polynomial of the form.
    pub minimal_degree: usize,
    /// The values that it takes.
    pub distinct: usize,
}

impl Census {
    pub fn of(cx: Context, table: &Table, minimal: &[u64]) -> Result<Self> {
        let k = table.arithmetic;
        Ok(Self {
            degree: table.pattern.degree,
            minimal_degree: minimal.len() - 1,
            distinct: minimal.len() - dense::gcd(cx, k, minimal, &dense::derivative(k, minimal))?.len(),
        })
    }

    /// Whether the powers of the form span the algebra. It then separates, and no form is better.
    pub fn is_full(self) -> bool {
        self.minimal_degree == self.degree
    }

    /// The census of a generic form for a system over Q: the first that is `plausible` and on which
    /// random forms agree at primes of [`FRESH_BITS`] in all. Both depend on a hash of the system.
    pub fn generic(
        cx: Context,
        ring: &Ring,
        input: &[Polynomial],
        plausible: impl Fn(Self) -> bool,
    ) -> Result<Option<Self>> {
        let hash = Fingerprint::new("census").polynomials(input).finish();
        let mut primes = cx.primes(hash);
        let mut votes: Vec<(Self, usize)> = Vec::new();
        for _ in 0..MOST_PRIMES {
            let prime = primes.draw();
            let mut random = cx.random_for(hash).fork(prime);
            let frame = Frame::new(
                cx,
                ring,
                input,
                (0..ring.variables).map(|_| random.below(prime) as i64).collect(),
            )?;
            let Run::Finite(algebra, basis) = frame.run(cx, cx.arithmetic(prime), Purpose::Look)? else {
                continue;
            };
            let AtPrime::Fits(table) = algebra.pattern.table(cx, cx.arithmetic(prime), &basis)? else {
                continue;
            };
            let census = Self::of(
                cx,
                &table,
                &Projection::new(cx, &table, table.pattern.degree, &mut random)?.minimal,
            )?;
            votes.push((census, prime.ilog2() as usize));
            let support: usize = votes.iter().filter(|(vote, _)| *vote == census).map(|(_, bits)| bits).sum();
            if support >= FRESH_BITS && plausible(census) {
                return Ok(Some(census));
            }
        }
        Ok(None)
    }
}
