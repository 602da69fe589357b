//! The arithmetic that the parser needs, and that of Q and of the prime fields below 2^64.

use dashu_base::BitTest;
use dashu_ratio::RBig;
use escalier_engine::expansion::{MOST_NUMBER_BITS, scalar, scalar_inverse, scalar_power, scalar_product};
use escalier_engine::monomial::Monomial;
use escalier_engine::{Context, Error, Expansion, Polynomial, Result, Space};
use escalier_matrix::Field;

use super::value::too_large;

/// A field of coefficients, with its polynomials in each form that reading takes them through.
pub(super) trait Domain: Copy + Sync {
    /// An element of the field.
    type Number;
    /// Terms that are being collected.
    type Sum;
    /// A polynomial to compute with.
    type Polynomial: Clone + PartialEq;
    /// A polynomial of a ring, as the caller gets it.
    type Stored: Send + Sync;

    /// Q, in which exponents are worked out.
    fn rationals(&self) -> Self;
    fn is_same(&self, other: &Self) -> bool;

    fn one(&self) -> Self::Number;
    fn number(&self, value: RBig) -> Result<Self::Number>;
    /// The value of a number of [`Domain::rationals`].
    fn rational(&self, number: Self::Number) -> RBig;
    fn is_zero(&self, number: &Self::Number) -> bool;
    fn negative(&self, number: Self::Number) -> Self::Number;
    fn product(&self, a: &Self::Number, b: &Self::Number) -> Result<Self::Number>;
    /// The inverse of a number that is not zero.
    fn inverse(&self, number: &Self::Number) -> Self::Number;
    fn number_power(&self, base: &Self::Number, exponent: u64) -> Result<Self::Number>;
    fn division_by_zero(&self) -> Error;

    fn empty_sum(&self) -> Self::Sum;
    fn add_term(&self, sum: &mut Self::Sum, coefficient: Self::Number, monomial: Monomial);
    fn add_integer_term(&self, sum: &mut Self::Sum, coefficient: i64, monomial: Monomial) -> Result<()>;
    fn add(&self, sum: &mut Self::Sum, polynomial: Self::Polynomial);
    fn total(&self, sum: Self::Sum) -> Self::Polynomial;

    fn term(&self, coefficient: Self::Number, monomial: Monomial) -> Self::Polynomial;
    /// The value, if no variable occurs.
    fn as_constant(&self, polynomial: &Self::Polynomial) -> Option<Self::Number>;
    fn negated(&self, polynomial: &Self::Polynomial) -> Self::Polynomial;
    fn times(&self, f: &Self::Polynomial, g: &Self::Polynomial) -> Result<Self::Polynomial>;
    fn power(&self, base: &Self::Polynomial, exponent: u64) -> Result<Self::Polynomial>;
    fn store(&self, polynomial: &Self::Polynomial, space: &Space) -> Result<Self::Stored>;

    fn is_nonzero_constant(&self, polynomial: &Self::Polynomial) -> bool {
        self.as_constant(polynomial).is_some_and(|value| !self.is_zero(&value))
    }
}

/// Q, or the integers modulo a prime below 2^64.
#[derive(Clone, Copy)]
pub(super) struct PlainDomain<'a> {
    cx: Context<'a>,
    field: Option<Field>,
}

impl<'a> PlainDomain<'a> {
    pub fn new(cx: Context<'a>, field: Option<Field>) -> Self {
        Self { cx, field }
    }
}

impl Domain for PlainDomain<'_> {
    type Number = RBig;
    type Sum = Expansion;
    type Polynomial = Expansion;
    type Stored = Polynomial;

    fn rationals(&self) -> Self {
        Self::new(self.cx, None)
    }

    fn is_same(&self, other: &Self) -> bool {
        self.field == other.field
    }

    fn one(&self) -> RBig {
        RBig::ONE
    }

    fn number(&self, value: RBig) -> Result<RBig> {
        scalar(self.field, value)
    }

    fn rational(&self, number: RBig) -> RBig {
        number
    }

    fn is_zero(&self, number: &RBig) -> bool {
        number.is_zero()
    }

    fn negative(&self, number: RBig) -> RBig {
        -number
    }

    fn product(&self, a: &RBig, b: &RBig) -> Result<RBig> {
        let product = scalar_product(self.field, a, b);
        let bits = product.numerator().bit_len().max(product.denominator().bit_len());
        if bits > 2 * MOST_NUMBER_BITS { Err(too_large()) } else { Ok(product) }
    }

    fn inverse(&self, number: &RBig) -> RBig {
        scalar_inverse(self.field, number)
    }

    fn number_power(&self, base: &RBig, exponent: u64) -> Result<RBig> {
        scalar_power(self.field, base, exponent)
    }

    fn division_by_zero(&self) -> Error {
        let modulo =
            |field: Field| format!(" (the divisor is a multiple of the characteristic {})", field.p());
        Error::input(format!("division by zero{}", self.field.map(modulo).unwrap_or_default()))
    }

    fn empty_sum(&self) -> Expansion {
        Expansion::zero(self.field)
    }

    fn add_term(&self, sum: &mut Expansion, coefficient: RBig, monomial: Monomial) {
        sum.add_term(coefficient, monomial);
    }

    fn add_integer_term(&self, sum: &mut Expansion, coefficient: i64, monomial: Monomial) -> Result<()> {
        sum.add_term(coefficient.into(), monomial);
        Ok(())
    }

    fn add(&self, sum: &mut Expansion, polynomial: Expansion) {
        sum.add(polynomial);
    }

    fn total(&self, sum: Expansion) -> Expansion {
        sum
    }

    fn term(&self, coefficient: RBig, monomial: Monomial) -> Expansion {
        Expansion::term(self.field, coefficient, monomial)
    }

    fn as_constant(&self, polynomial: &Expansion) -> Option<RBig> {
        polynomial.as_constant()
    }

    fn negated(&self, polynomial: &Expansion) -> Expansion {
        polynomial.scaled(&RBig::NEG_ONE)
    }

    fn times(&self, f: &Expansion, g: &Expansion) -> Result<Expansion> {
        f.times(self.cx, g)
    }

    fn power(&self, base: &Expansion, exponent: u64) -> Result<Expansion> {
        base.power(self.cx, exponent)
    }

    fn store(&self, polynomial: &Expansion, space: &Space) -> Result<Polynomial> {
        polynomial.finish(space)
    }
}
