//! Products modulo a polynomial that is prepared once.

use super::fourier::{Spectrum, Transform};
use crate::Arith;
use crate::dense::{self, reversed};

/// The transforms that every product modulo a long polynomial needs.
struct Transforms<T> {
    /// Holds a whole product.
    double: T,
    /// Holds a remainder.
    single: T,
    reciprocal: Spectrum,
    modulus: Spectrum,
}

/// A polynomial of positive degree `n`, prepared for many products of remainders.
pub(crate) struct PreparedModulus<'a, K: Arith, T> {
    k: K,
    modulus: &'a [K::Value],
    /// The quotient of `x^(2n - 1)`. The quotient of `a` is the top of this times the top of `a`.
    reciprocal: Vec<K::Value>,
    transforms: Option<Transforms<T>>,
}

impl<'a, K: Arith, T: Transform<Value = K::Value>> PreparedModulus<'a, K, T> {
    /// Where they pay, `transforms` are for at least `2n` and at least `n` coefficients.
    pub fn new(k: K, modulus: &'a [K::Value], transforms: Option<[T; 2]>) -> Self {
        let reciprocal = reversed(&dense::series_inverse(k, &reversed(modulus), modulus.len() - 1));
        let transforms = transforms.map(|[double, single]| Transforms {
            reciprocal: double.transform(&reciprocal),
            modulus: single.transform(modulus),
            double,
            single,
        });
        Self { k, modulus, reciprocal, transforms }
    }

    /// The remainder of a product of two remainders.
    pub fn product(&self, a: &[K::Value], b: &[K::Value]) -> Vec<K::Value> {
        let k = self.k;
        let n = self.modulus.len() - 1;
        let top = n - 1..2 * n - 2;
        let Some(Transforms { double, single, reciprocal, modulus }) = &self.transforms else {
            let mut whole = k.product_part(a, b, 0..2 * n - 1);
            let quotient = k.product_part(&whole[n..], &self.reciprocal, top);
            whole.truncate(n);
            return dense::sub(k, whole, &k.product_part(&quotient, self.modulus, 0..n));
        };
        let spectrum = double.transform(a);
        let other = if std::ptr::eq(a, b) { spectrum.clone() } else { double.transform(b) };
        let whole = double.product(spectrum, &other, 0..2 * n - 1);
        let quotient = double.product(double.transform(&whole[n..]), reciprocal, top);
        // The remainder is short, so it is enough to know it modulo `x^len - 1`.
        let mut wrapped = single.wrap(&whole);
        wrapped.truncate(n);
        dense::sub(k, wrapped, &single.product(single.transform(&quotient), modulus, 0..n))
    }
}
