//! Rings and polynomials in a fingerprint.

use escalier_base::{Digest, Fingerprint};

use crate::monomial::Power;
use crate::{Coefficients, Polynomial, Space, Support};

/// Adds rings and polynomials to a [`Fingerprint`].
pub trait Hashing {
    /// Adds a ring.
    fn space(self, space: &Space) -> Self;
    /// Adds a support.
    fn support(self, support: &Support) -> Self;
    /// Adds polynomials.
    fn polynomials<'a>(self, polynomials: impl IntoIterator<Item = &'a Polynomial>) -> Self;
}

impl Hashing for Fingerprint {
    fn space(self, space: &Space) -> Self {
        self.words([space.variables as u64, space.characteristic()].into_iter())
            .text(&space.order.to_string())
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
            let this =
                this.support(&polynomial.support).words(polynomial.denominator().as_words().iter().copied());
            match &polynomial.coefficients {
                Coefficients::Modular(values) => this.words(values.iter()),
                Coefficients::Rational(list) => list.numerators.iter().fold(this, Self::integer),
            }
        };
        polynomials.into_iter().fold(self, add).text("end")
    }
}
