//! The library's types over any field, which is what the commands work with.

use escalier::Result;
use escalier::fields::AnyField;

use crate::usage;

pub type Ring = escalier::Ring<AnyField>;
pub type Polynomial = escalier::Polynomial<AnyField>;
pub type Ideal = escalier::Ideal<AnyField>;
pub type Basis = escalier::Basis<AnyField>;

/// The ideal for `what`, which works only over Q and the primes below 2^64.
pub fn plain(ideal: Ideal, what: &str) -> Result<escalier::Ideal> {
    let field = ideal.ring().field();
    let refusal = |_| {
        usage(format!("{what} needs the rationals or a prime field below 2^64, but the field is {field}"))
    };
    ideal.into_plain().map_err(refusal)
}
