//! Polynomials: their terms, arithmetic and division.

use std::fmt;

use escalier_algebra::{division, ideal};
use escalier_engine::monomial::Power;
use escalier_engine::{Coefficients, Expansion};

use crate::{BigInt, BigRational, BigUint, Options, Result, Ring, Verified, numbers};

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
pub struct Polynomial {
    pub(crate) ring: Ring,
    pub(crate) inner: escalier_engine::Polynomial,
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

impl Polynomial {
    /// The ring.
    pub fn ring(&self) -> &Ring {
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

    /// The coefficients in lowest terms; over GF(p), integers from 1 to `p - 1`.
    pub fn coefficients(&self) -> Vec<BigRational> {
        (0..self.term_count()).map(|term| numbers::rational(&self.inner.coefficient(term))).collect()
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

    /// The polynomial in LaTeX.
    pub fn latex(&self) -> String {
        escalier_format::polynomial_text(self.ring.variables(), &self.inner, true)
    }

    fn expansion(&self) -> Expansion {
        Expansion::of(self.ring.space().field, &self.inner)
    }

    /// The same polynomial in a ring of the same characteristic that has the variables which occur.
    pub fn in_ring(&self, ring: &Ring) -> Result<Self> {
        if ring.characteristic() != self.ring.characteristic() {
            ring.require(&self.ring)?;
        }
        let mut places = vec![None; self.ring.variables().len()];
        for power in self.inner.support.iter().flatten() {
            let variable = power.variable as usize;
            places[variable] =
                Some(places[variable].map_or_else(|| ring.position(&self.ring.variables()[variable]), Ok)?);
        }
        self.inner
            .rename(ring.space(), |variable| places[variable].unwrap_or(0))
            .map(|inner| ring.wrap(inner))
    }

    /// The sum.
    pub fn plus(&self, other: &Self) -> Result<Self> {
        self.ring.require(&other.ring)?;
        let mut sum = self.expansion();
        sum.add(other.expansion());
        self.ring.finish(&sum)
    }

    /// The difference.
    pub fn minus(&self, other: &Self) -> Result<Self> {
        self.ring.require(&other.ring)?;
        self.ring.finish(&self.expansion().minus(&other.expansion()))
    }

    /// The product.
    pub fn times(&self, other: &Self) -> Result<Self> {
        self.ring.require(&other.ring)?;
        self.ring.finish(&Options::new().threads(1).run(|cx| self.expansion().times(cx, &other.expansion()))?)
    }

    /// The power.
    pub fn pow(&self, exponent: u32) -> Result<Self> {
        self.ring.finish(&Options::new().threads(1).run(|cx| self.expansion().power(cx, exponent.into()))?)
    }

    /// The partial derivative.
    pub fn derivative(&self, variable: &str) -> Result<Self> {
        self.ring.finish(&self.expansion().derivative(self.ring.position(variable)?))
    }

    /// The difference of the monic multiples of the two at the lcm of their leading monomials.
    pub fn s_polynomial(&self, other: &Self) -> Result<Self> {
        division::s_polynomial(self.ring.space(), &self.inner, self.ring.unwrap(other)?)
            .map(|inner| self.ring.wrap(inner))
    }

    /// The quotients and the remainder of the textbook division, which tries `divisors` in turn.
    pub fn divide(&self, divisors: &[Self], options: &Options) -> Result<(Vec<Self>, Self)> {
        let divisors = self.ring.unwrap_all(divisors)?;
        let (quotients, remainder) =
            options.run(|cx| division::divide(cx, self.ring.space(), &self.inner, &divisors))?;
        Ok((self.ring.wrap_all(quotients), self.ring.wrap(remainder)))
    }

    /// The monic greatest common divisor; zero if both are zero.
    pub fn gcd(&self, other: &Self, options: &Options) -> Result<Verified<Self>> {
        let other = self.ring.unwrap(other)?;
        Ok(options
            .verified(|cx| ideal::gcd(cx, self.ring.space(), &self.inner, other))?
            .map(|inner| self.ring.wrap(inner)))
    }
}

/// The text that [`Ring::parse`] reads back.
impl fmt::Display for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&escalier_format::polynomial_text(self.ring.variables(), &self.inner, false))
    }
}

impl fmt::Debug for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
