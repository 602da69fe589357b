//! Rings and polynomials in a fingerprint.

use escalier_base::{Digest, Fingerprint};

use crate::monomial::Power;
use crate::{Coefficients, Field, Polynomial, Ring, Support};

/// Adds rings and polynomials to a [`Fingerprint`].
pub trait Hashing {
    /// Adds a field, unless it is plain.
    fn field(self, field: &Field) -> Self;
    /// Adds the variables and the order of a ring, and its field if that is plain.
    fn ring(self, ring: &Ring) -> Self;
    /// Adds a support.
    fn support(self, support: &Support) -> Self;
    /// Adds polynomials.
    fn polynomials<'a>(self, polynomials: impl IntoIterator<Item = &'a Polynomial>) -> Self;
}

impl Hashing for Fingerprint {
    fn field(self, field: &Field) -> Self {
        if field.is_plain() {
            return self;
        }
        let hash =
            self.words(field.characteristic().as_words().iter().copied()).text(&field.names().join(","));
        field.modulus().unwrap_or_default().iter().fold(hash, |hash, x| x.fingerprint(hash))
    }

    fn ring(self, ring: &Ring) -> Self {
        let prime = ring.field.as_word().map_or(0, |field| field.p());
        let hash = self.words([ring.variables as u64, prime].into_iter()).text(&ring.order.to_string());
        if ring.positions == 0 { hash } else { hash.words([ring.positions as u64].into_iter()) }
    }

    fn support(self, support: &Support) -> Self {
        let word = |power: &Power| u64::from(power.variable) << 32 | u64::from(power.exponent);
        self.selection(&support.monomials, &support.terms, || {
            let mut buffer = Vec::new();
            support.monomials.iter().map(|m| Digest::of_words(m.iter().map(word), &mut buffer)).collect()
        })
    }

    fn polynomials<'a>(self, polynomials: impl IntoIterator<Item = &'a Polynomial>) -> Self {
        let add = |this: Self, polynomial: &Polynomial| {
            let this = this.support(&polynomial.support);
            let denominator = polynomial.denominator().as_words().iter().copied();
            match &polynomial.coefficients {
                Coefficients::Modular(values) => this.words(denominator).words(values.iter()),
                Coefficients::Rational(list) => {
                    list.numerators.iter().fold(this.words(denominator), Self::integer)
                }
                Coefficients::Elements(values) => values.iter().fold(this, |hash, x| x.fingerprint(hash)),
            }
        };
        polynomials.into_iter().fold(self, add).text("end")
    }
}
