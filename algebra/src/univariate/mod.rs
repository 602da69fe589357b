//! Dense polynomials in one variable, modulo a prime and over the integers, and their stored form.

pub(crate) mod integer;

use escalier_matrix::PrimeField;
use escalier_rings::dense::reversed;
pub(crate) use escalier_rings::dense::trim;
use escalier_rings::monomial;
pub(crate) use escalier_rings::words::Coset;
use escalier_rings::{Polynomial, Support};

/// The powers of `variable` in a range of degrees, highest first.
pub(crate) fn powers(variable: usize, degrees: std::ops::Range<usize>) -> Support {
    Support::new(degrees.rev().map(|degree| monomial::power(variable, degree as u32)))
}

/// The stored form of a polynomial in `variable`.
pub(crate) fn stored(field: PrimeField, variable: usize, a: &[u64]) -> Polynomial {
    Polynomial::modular(&powers(variable, 0..a.len()), field, &reversed(a))
}
