//! Products modulo a polynomial that is prepared once.

use escalier_matrix::Arithmetic;

use super::fourier::{Fourier, Spectrum};
use super::product_part;
use crate::dense::{self, reversed};

/// The transforms that every product modulo a long polynomial needs.
struct Transforms {
    /// Holds a whole product.
    double: Fourier,
    /// Holds a remainder.
    single: Fourier,
    reciprocal: Spectrum,
    modulus: Spectrum,
}

/// A polynomial of positive degree `n`, prepared for many products of remainders.
pub(crate) struct PreparedModulus<'a> {
    k: Arithmetic,
    modulus: &'a [u64],
    /// The quotient of `x^(2n - 1)`. The quotient of `a` is the top of this times the top of `a`.
    reciprocal: Vec<u64>,
    transforms: Option<Transforms>,
}

impl<'a> PreparedModulus<'a> {
    pub fn new(k: Arithmetic, modulus: &'a [u64]) -> Self {
        let degree = modulus.len() - 1;
        let reciprocal = reversed(&dense::series_inverse(k, &reversed(modulus), degree));
        let mut transforms = None;
        // Prepared transforms take about half the time of three products.
        if degree * degree > Fourier::cost(k, 2 * degree) / 2 && 2 * degree <= Fourier::LONGEST {
            let double = Fourier::new(k, 2 * degree);
            let single = Fourier::new(k, degree);
            transforms = Some(Transforms {
                reciprocal: double.transform(&reciprocal),
                modulus: single.transform(modulus),
                double,
                single,
            });
        }
        Self { k, modulus, reciprocal, transforms }
    }

    /// The remainder of a product of two remainders.
    pub fn product(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
        let k = self.k;
        let n = self.modulus.len() - 1;
        let top = n - 1..2 * n - 2;
        let Some(Transforms { double, single, reciprocal, modulus }) = &self.transforms else {
            let mut whole = product_part(k, a, b, 0..2 * n - 1);
            let quotient = product_part(k, &whole[n..], &self.reciprocal, top);
            whole.truncate(n);
            return dense::sub(k, whole, &product_part(k, &quotient, self.modulus, 0..n));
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
