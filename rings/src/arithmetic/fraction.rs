//! Rational functions in lowest terms. `k` is the field of their coefficients.

use std::sync::Arc;

use escalier_base::Result;

use crate::gcd::cancel;
use crate::{Arith, Element, Fraction, Scalars, Sparse};

impl Fraction {
    /// The element with coprime parts, the denominator not zero.
    pub fn coprime(k: Scalars, numerator: Sparse, denominator: Sparse) -> Element {
        let scale = k.inv(&denominator.first_coefficient());
        Self { numerator: numerator.scaled(k, &scale), denominator: denominator.scaled(k, &scale).into() }
            .element()
    }

    /// The element for any parts, the denominator not zero.
    pub fn reduced(k: Scalars, numerator: &Sparse, denominator: &Sparse) -> Result<Element> {
        let (numerator, denominator) = cancel(k, numerator, denominator)?;
        Ok(Self::coprime(k, numerator, denominator))
    }

    /// A polynomial as an element.
    pub fn polynomial(k: Scalars, numerator: Sparse) -> Element {
        Self { numerator, denominator: Sparse::constant(k.one()).into() }.element()
    }

    /// This as an element.
    pub fn element(self) -> Element {
        if self.numerator.is_zero() { Element::Zero } else { Element::Fraction(Arc::new(self)) }
    }

    /// Whether the denominator is 1.
    pub fn is_polynomial(&self) -> bool {
        self.denominator.is_constant()
    }

    pub(crate) fn add(&self, k: Scalars, other: &Self) -> Result<Element> {
        if self.denominator == other.denominator {
            return Self::reduced(k, &self.numerator.plus(k, &other.numerator), &self.denominator);
        }
        let (own, others) = cancel(k, &self.denominator, &other.denominator)?;
        let numerator = self.numerator.times(k, &others)?.plus(k, &other.numerator.times(k, &own)?);
        let denominator = self.denominator.times(k, &others)?;
        // Only a common divisor of the denominators can cancel.
        if own.degree() == self.denominator.degree() {
            return Ok(Self::coprime(k, numerator, denominator));
        }
        Self::reduced(k, &numerator, &denominator)
    }

    pub(crate) fn mul(&self, k: Scalars, other: &Self) -> Result<Element> {
        let (a, d) = cancel(k, &self.numerator, &other.denominator)?;
        let (c, b) = cancel(k, &other.numerator, &self.denominator)?;
        Ok(Self::coprime(k, a.times(k, &c)?, b.times(k, &d)?))
    }
}
