//! The coefficients of sparse polynomials.

use dashu_int::IBig;
use escalier_crt::Reducer;
use escalier_matrix::PrimeField;

// Nanoseconds for a product of two terms, with its look-up in a table; measured.
/// With coefficients of fixed size.
const PRODUCT: f64 = 7.0;
/// With big integers, besides the multiplication itself.
const BIG_PRODUCT: f64 = 40.0;
/// From so many words on, a product is taken to grow with the power 3/2 of the length.
const SCHOOLBOOK_WORDS: f64 = 49.0;

/// A ring that the integers map to.
pub(super) trait CoefficientRing: Copy + Sync {
    /// The default is zero.
    type Value: Clone + Default + PartialEq + Send + Sync;

    fn image(self, number: &IBig) -> Self::Value;
    fn integer(self, value: Self::Value) -> IBig;
    fn add_product(self, sum: &mut Self::Value, a: &Self::Value, b: &Self::Value);

    /// The machine words of a value, where that varies.
    fn words(_: &Self::Value) -> usize {
        1
    }

    /// The nanoseconds for a product of two terms whose coefficients have the given words.
    fn product_cost(self, _: f64, _: f64) -> f64 {
        PRODUCT
    }
}

impl CoefficientRing for PrimeField {
    type Value = u64;

    fn image(self, number: &IBig) -> u64 {
        Reducer::new(self).integer(number)
    }

    fn integer(self, value: u64) -> IBig {
        value.into()
    }

    #[inline]
    fn add_product(self, sum: &mut u64, a: &u64, b: &u64) {
        *sum = self.mul_add(*a, *b, *sum);
    }
}

/// The integers modulo 2^128, for a result that is known to fit. What comes before it need not.
#[derive(Clone, Copy)]
pub(super) struct DoubleWords;

impl DoubleWords {
    pub const BITS: usize = 127;
}

impl CoefficientRing for DoubleWords {
    type Value = i128;

    fn image(self, number: &IBig) -> i128 {
        u128::try_from(number & IBig::from(u128::MAX)).unwrap_or_default() as i128
    }

    fn integer(self, value: i128) -> IBig {
        value.into()
    }

    #[inline]
    fn add_product(self, sum: &mut i128, a: &i128, b: &i128) {
        *sum = sum.wrapping_add(a.wrapping_mul(*b));
    }
}

#[derive(Clone, Copy)]
pub(super) struct Integers;

impl CoefficientRing for Integers {
    type Value = IBig;

    fn image(self, number: &IBig) -> IBig {
        number.clone()
    }

    fn integer(self, value: IBig) -> IBig {
        value
    }

    #[inline]
    fn add_product(self, sum: &mut IBig, a: &IBig, b: &IBig) {
        *sum += a * b;
    }

    fn words(value: &IBig) -> usize {
        value.as_sign_words().1.len()
    }

    /// The longer number is multiplied in pieces, by the schoolbook or by Toom and Cook.
    fn product_cost(self, a: f64, b: f64) -> f64 {
        let short = a.min(b);
        BIG_PRODUCT + a.max(b) * short.min((SCHOOLBOOK_WORDS * short).sqrt())
    }
}

/// A ring in which exact quotients can be found.
pub(super) trait Domain: CoefficientRing {
    /// What [`Domain::divide`] takes in order to divide by `value`.
    fn divisor(self, value: &Self::Value) -> Self::Value;
    fn divide(self, value: &Self::Value, divisor: &Self::Value) -> Self::Value;
}

impl Domain for PrimeField {
    fn divisor(self, value: &u64) -> u64 {
        self.inv(*value)
    }

    fn divide(self, value: &u64, inverse: &u64) -> u64 {
        self.mul(*value, *inverse)
    }
}

impl Domain for Integers {
    fn divisor(self, value: &IBig) -> IBig {
        value.clone()
    }

    fn divide(self, value: &IBig, divisor: &IBig) -> IBig {
        value / divisor
    }
}
