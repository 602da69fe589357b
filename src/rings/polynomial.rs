//! Polynomials: their terms, arithmetic and division.

use std::fmt;

use escalier_algebra::{ideals, reduction};
use escalier_rings::monomial::Power;
use escalier_rings::{Coefficients, Scalars, Sparse};

use crate::fields::{AnyField, Coefficient, Kind, Plain};
use crate::rings::numbers;
use crate::{BigInt, BigRational, BigUint, Format, Options, Result, Ring, Verified};

/// A polynomial of a [`Ring`]. Its terms decrease in the ring's order.
///
/// Arithmetic returns a [`Result`], since rings can differ and exponents can overflow.
///
/// ```
/// use escalier::{Order, Ring};
///
/// let ring = Ring::new(["x", "y"], 0, Order::Grevlex)?;
/// let (x, y) = (ring.variable("x")?, ring.variable("y")?);
/// let f = x.plus(&y)?.pow(2)?.minus(&x.times(&y)?)?;
/// assert_eq!(f.to_string(), "x^2+x*y+y^2");
/// assert_eq!(f.exponents(), [2, 0, 1, 1, 0, 2]);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Polynomial<F = Plain> {
    pub(crate) ring: Ring<F>,
    pub(crate) inner: escalier_rings::Polynomial,
}

/// The exponents of all variables, monomial after monomial.
pub(crate) fn dense_exponents<'a>(
    variables: usize,
    monomials: impl ExactSizeIterator<Item = &'a [Power]>,
) -> Vec<u32> {
    let mut exponents = vec![0; variables * monomials.len()];
    for (row, monomial) in exponents.chunks_mut(variables).zip(monomials) {
        monomial.iter().for_each(|power| row[power.variable as usize] = power.exponent);
    }
    exponents
}

impl<F: Kind> Polynomial<F> {
    /// The ring.
    pub fn ring(&self) -> &Ring<F> {
        &self.ring
    }

    /// The number of terms.
    pub fn term_count(&self) -> usize {
        self.inner.support.len()
    }

    /// Whether there is no term.
    pub fn is_zero(&self) -> bool {
        self.inner.is_zero()
    }

    /// The total degree, or `None` for zero.
    pub fn degree(&self) -> Option<u64> {
        (!self.is_zero()).then(|| self.inner.degree())
    }

    /// The exponents of the leading monomial, or `None` for zero.
    pub fn leading_exponents(&self) -> Option<Vec<u32>> {
        (!self.is_zero())
            .then(|| dense_exponents(self.ring.variables().len(), self.inner.support.iter().take(1)))
    }

    /// One exponent for each variable, term after term.
    pub fn exponents(&self) -> Vec<u32> {
        dense_exponents(self.ring.variables().len(), self.inner.support.iter())
    }

    /// The polynomial in LaTeX.
    pub fn latex(&self) -> String {
        escalier_format::polynomial_text(self.ring.variables(), self.ring.inner(), &self.inner, Format::Latex)
    }

    /// The coefficients, as elements of any field.
    pub fn field_coefficients(&self) -> Vec<Coefficient> {
        (0..self.term_count()).map(|term| self.ring.coefficient(self.inner.coefficient(term))).collect()
    }

    /// The polynomial of this ring that `work` makes of this one.
    fn compute(&self, work: impl FnOnce(Scalars, Sparse) -> Result<Sparse> + Send) -> Result<Self> {
        Options::new().threads(1).run(|cx| {
            let result = work(self.ring.inner().scalars(cx), self.inner.sparse())?;
            cx.check().and_then(|()| self.ring.finish(&result))
        })
    }

    /// The same polynomial in a ring over the same field that has the variables which occur.
    pub fn in_ring(&self, ring: &Ring<F>) -> Result<Self> {
        if ring.field() != self.ring.field() {
            ring.require(&self.ring)?;
        }
        let mut places = vec![None; self.ring.variables().len()];
        for power in self.inner.support.iter().flatten() {
            let variable = power.variable as usize;
            if places[variable].is_none() {
                places[variable] = Some(ring.position(&self.ring.variables()[variable])?);
            }
        }
        self.inner
            .rename(ring.inner(), |variable| places[variable].unwrap_or(0))
            .map(|inner| ring.wrap(inner))
    }

    /// The sum.
    pub fn plus(&self, other: &Self) -> Result<Self> {
        let other = self.ring.unwrap(other)?.sparse();
        self.compute(|k, f| Ok(f.plus(k, &other)))
    }

    /// The difference.
    pub fn minus(&self, other: &Self) -> Result<Self> {
        let other = self.ring.unwrap(other)?.sparse();
        self.compute(|k, f| Ok(f.minus(k, &other)))
    }

    /// The product.
    pub fn times(&self, other: &Self) -> Result<Self> {
        let other = self.ring.unwrap(other)?.sparse();
        self.compute(|k, f| f.times(k, &other))
    }

    /// The power.
    pub fn pow(&self, exponent: u32) -> Result<Self> {
        self.compute(|k, f| f.power(k, exponent.into()))
    }

    /// The partial derivative.
    pub fn derivative(&self, variable: &str) -> Result<Self> {
        let variable = self.ring.position(variable)?;
        self.compute(|k, f| Ok(f.derivative(k, variable)))
    }

    /// The quotients and the remainder of the textbook division, which tries `divisors` in turn.
    pub fn divide(&self, divisors: &[Self], options: &Options) -> Result<(Vec<Self>, Self)> {
        let divisors = self.ring.unwrap_all(divisors)?;
        let (quotients, remainder) =
            options.run(|cx| reduction::divide(cx, self.ring.inner(), &self.inner, &divisors))?;
        Ok((self.ring.wrap_all(quotients), self.ring.wrap(remainder)))
    }

    /// The difference of the monic multiples of the two at the lcm of their leading monomials.
    pub fn s_polynomial(&self, other: &Self) -> Result<Self> {
        let other = self.ring.unwrap(other)?;
        let found = Options::new()
            .threads(1)
            .run(|cx| reduction::s_polynomial(cx, self.ring.inner(), &self.inner, other));
        found.map(|inner| self.ring.wrap(inner))
    }

    /// The monic greatest common divisor; zero if both are zero.
    pub fn gcd(&self, other: &Self, options: &Options) -> Result<Verified<Self>> {
        let other = self.ring.unwrap(other)?;
        Ok(options
            .verified(|cx| ideals::gcd(cx, self.ring.inner(), &self.inner, other))?
            .map(|inner| self.ring.wrap(inner)))
    }
}

impl Polynomial {
    /// The coefficients in lowest terms; over GF(p), integers from 1 to `p - 1`.
    pub fn coefficients(&self) -> Vec<BigRational> {
        (0..self.term_count()).map(|term| numbers::rational(&self.inner.coefficient(term).number())).collect()
    }

    /// The coefficients over GF(p), or `None` over Q.
    pub fn residues(&self) -> Option<Vec<u64>> {
        if let Coefficients::Modular(values) = &self.inner.coefficients {
            Some(values.iter().collect())
        } else {
            None
        }
    }

    /// The coefficients as integers over their least common denominator, which needs no gcd.
    pub fn numerators(&self) -> (Vec<BigInt>, BigUint) {
        let rational = || self.inner.numerators().iter().map(numbers::integer).collect();
        (
            self.residues().map_or_else(rational, |values| values.into_iter().map(BigInt::from).collect()),
            numbers::natural(self.inner.denominator()),
        )
    }
}

impl Polynomial<AnyField> {
    /// The same polynomial with the methods that need numbers, if its field is plain.
    pub fn into_plain(self) -> Result<Polynomial> {
        escalier_format::require_plain(&self.ring.inner().field)?;
        Ok(self.ring.cast().wrap(self.inner))
    }
}

/// The text that [`Ring::parse`] reads back.
impl<F: Kind> fmt::Display for Polynomial<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&escalier_format::polynomial_text(
            self.ring.variables(),
            self.ring.inner(),
            &self.inner,
            Format::Plain,
        ))
    }
}

impl<F: Kind> fmt::Debug for Polynomial<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
