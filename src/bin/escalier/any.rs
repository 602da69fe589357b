//! The library's types over any field, which is what the commands work with.

use escalier::fields::AnyField;
use escalier::{Error, Result};

use crate::usage;

pub type Ring = escalier::Ring<AnyField>;
pub type Polynomial = escalier::Polynomial<AnyField>;
pub type Ideal = escalier::Ideal<AnyField>;
pub type Basis = escalier::Basis<AnyField>;

/// The error for `what`, which works only over Q and the primes below 2^64, in a ring over another field.
pub fn refusal(ring: &Ring, what: &str) -> Error {
    usage(format!(
        "{what} needs the rationals or a prime field below 2^64, but the field is {}",
        ring.field()
    ))
}

/// The ideal for `what`, or else its [`refusal`].
pub fn plain(ideal: Ideal, what: &str) -> Result<escalier::Ideal> {
    if !ideal.ring().field().is_plain() {
        return Err(refusal(ideal.ring(), what));
    }
    ideal.into_plain()
}
