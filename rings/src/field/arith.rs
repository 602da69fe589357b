//! What an algorithm needs of a field.

use std::fmt::Debug;
use std::hash::Hash;
use std::ops::Range;

use dashu_base::BitTest;
use dashu_int::UBig;
use escalier_matrix::Random;

use crate::Element;

/// Multiplies two remainders of some polynomial.
pub type Multiplier<'a, T> = Box<dyn Fn(&[T], &[T]) -> Vec<T> + Sync + 'a>;

/// Arithmetic in one field.
pub trait Arith: Copy + Sync {
    /// An element, in a form that is unique. The default is zero.
    type Value: Clone + Debug + Default + Eq + Hash + Send + Sync;

    /// From so many terms in both the quotient and the divisor on, a division takes products of series.
    const LONG_DIVISION: usize = 192;
    /// Whether an element is a machine word, so that a product of two is a few instructions.
    const IS_WORD: bool = false;

    /// About the nanoseconds of a product of two elements: at least 1, and `usize::MAX` if their size has no bound.
    fn cost(self) -> usize {
        1
    }

    /// About the memory that [`Arith::product`] takes for each term of its factors, unless it is the school method.
    fn product_bytes(self) -> Option<usize> {
        None
    }

    /// The characteristic.
    fn characteristic(self) -> UBig;
    /// The number of elements, if that is finite.
    fn size(self) -> Option<UBig>;
    /// The value of an element of this field.
    fn value(self, element: &Element) -> Self::Value;
    /// The element with this value.
    fn element(self, value: &Self::Value) -> Element;
    /// The image of a natural number.
    fn integer(self, number: u64) -> Self::Value;
    /// A uniformly random element of a finite field.
    fn random(self, random: &mut Random) -> Self::Value;
    /// `a + b`.
    fn add(self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    /// `-a`.
    fn neg(self, a: &Self::Value) -> Self::Value;
    /// `a * b`.
    fn mul(self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    /// `1 / a`, and zero for zero.
    fn inv(self, a: &Self::Value) -> Self::Value;
    /// The dot product, as far as the shorter vector goes.
    fn dot(self, a: &[Self::Value], b: &[Self::Value]) -> Self::Value;

    /// The product of two polynomials that are not empty, lowest coefficient first.
    fn product(self, a: &[Self::Value], b: &[Self::Value]) -> Vec<Self::Value> {
        self.product_by_dots(a, b)
    }

    /// Some coefficients of a product, which are zero beyond its degree.
    fn product_part(self, a: &[Self::Value], b: &[Self::Value], degrees: Range<usize>) -> Vec<Self::Value> {
        plain_product_part(self, a, b, degrees)
    }

    /// A faster way than the usual to multiply remainders of a polynomial that is no constant, if there is one.
    fn multiplier<'m>(self, _modulus: &'m [Self::Value]) -> Option<Multiplier<'m, Self::Value>>
    where
        Self: 'm,
    {
        None
    }

    /// The product by the school method.
    fn product_by_dots(self, a: &[Self::Value], b: &[Self::Value]) -> Vec<Self::Value> {
        part_by_dots(self, a, b, 0..a.len() + b.len() - 1)
    }

    /// `factor * a`.
    fn scaled(self, factor: &Self::Value, a: &[Self::Value]) -> Vec<Self::Value> {
        a.iter().map(|x| self.mul(factor, x)).collect()
    }

    /// One.
    fn one(self) -> Self::Value {
        self.integer(1)
    }

    /// Whether `a` is zero.
    fn is_zero(self, a: &Self::Value) -> bool {
        *a == Self::Value::default()
    }

    /// `a - b`.
    fn sub(self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        self.add(a, &self.neg(b))
    }

    /// `a * b + c`.
    fn mul_add(self, a: &Self::Value, b: &Self::Value, c: &Self::Value) -> Self::Value {
        self.add(&self.mul(a, b), c)
    }

    /// Adds `factor * source` to `target`, as far as the shorter vector goes.
    fn add_scaled(self, target: &mut [Self::Value], factor: &Self::Value, source: &[Self::Value]) {
        for (y, x) in target.iter_mut().zip(source) {
            *y = self.mul_add(factor, x, y);
        }
    }

    /// A power, with no limit on its size.
    fn pow(self, base: &Self::Value, exponent: &UBig) -> Self::Value {
        let mut power = self.one();
        for bit in (0..exponent.bit_len()).rev() {
            power = self.mul(&power, &power);
            if exponent.bit(bit) {
                power = self.mul(&power, base);
            }
        }
        power
    }

    /// The first `count` powers, from one on.
    fn powers(self, base: &Self::Value, count: usize) -> Vec<Self::Value> {
        std::iter::successors(Some(self.one()), |power| Some(self.mul(power, base))).take(count).collect()
    }

    /// So many random elements of a finite field.
    fn randoms(self, random: &mut Random, count: usize) -> Vec<Self::Value> {
        (0..count).map(|_| self.random(random)).collect()
    }

    /// All inverses for the price of one, unless a value is zero.
    fn inverses(self, values: &[Self::Value]) -> Option<Vec<Self::Value>> {
        let mut product = self.one();
        let mut results = Vec::with_capacity(values.len());
        for value in values {
            let next = self.mul(&product, value);
            results.push(std::mem::replace(&mut product, next));
        }
        if self.is_zero(&product) {
            return None;
        }
        let mut inverse = self.inv(&product);
        for (result, value) in results.iter_mut().zip(values).rev() {
            *result = self.mul(result, &inverse);
            inverse = self.mul(&inverse, value);
        }
        Some(results)
    }
}

/// From so many terms in both factors on, a product over a finite field beats the school method.
pub(crate) const LONG_FACTOR: usize = 16;

/// Some coefficients of a product, each as a dot product.
pub(crate) fn part_by_dots<K: Arith>(
    k: K,
    a: &[K::Value],
    b: &[K::Value],
    degrees: Range<usize>,
) -> Vec<K::Value> {
    let backwards: Vec<K::Value> = b.iter().rev().cloned().collect();
    let coefficient = |degree: usize| {
        let skipped = (degree + 1).saturating_sub(b.len()).min(a.len());
        k.dot(&a[skipped..], &backwards[b.len().saturating_sub(degree + 1)..])
    };
    degrees.map(coefficient).collect()
}

/// [`Arith::product_part`] for a field that has no faster way to a part than to the whole.
pub(crate) fn plain_product_part<K: Arith>(
    k: K,
    a: &[K::Value],
    b: &[K::Value],
    degrees: Range<usize>,
) -> Vec<K::Value> {
    let [a, b] = [a, b].map(|factor| &factor[..factor.len().min(degrees.end)]);
    if k.product_bytes().is_none() || a.len().min(b.len()) < LONG_FACTOR {
        return part_by_dots(k, a, b, degrees);
    }
    let mut product = k.product(a, b);
    product.resize(degrees.end, K::Value::default());
    product.split_off(degrees.start)
}

/// The list without the zeros at its end.
pub fn trim<T: Default + PartialEq>(mut a: Vec<T>) -> Vec<T> {
    while a.pop_if(|last| *last == T::default()).is_some() {}
    a
}
