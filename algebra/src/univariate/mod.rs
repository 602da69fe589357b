//! Dense polynomials in one variable, modulo a prime and over the integers, and their stored form.

pub(crate) mod integer;

use escalier_engine::monomial;
pub(crate) use escalier_engine::polynomial::trim;
use escalier_engine::{Polynomial, Support};
use escalier_factor::dense::reversed;
pub(crate) use escalier_factor::words::Coset;
use escalier_matrix::Field;

/// The powers of `variable` in a range of degrees, highest first.
pub(crate) fn powers(variable: usize, degrees: std::ops::Range<usize>) -> Support {
    Support::new(degrees.rev().map(|degree| monomial::power(variable, degree as u32)))
}

/// The stored form of a polynomial in `variable`.
pub(crate) fn stored(field: Field, variable: usize, a: &[u64]) -> Polynomial {
    Polynomial::modular(&powers(variable, 0..a.len()), field, &reversed(a))
}
