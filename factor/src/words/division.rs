//! Division with remainder, and arithmetic modulo a polynomial that is prepared once.

use escalier_engine::{Context, Result};

use super::fourier::{Fourier, Spectrum};
use super::{Ring, reversed, trim};

/// Up to so many terms in the quotient or the divisor, subtracting multiples beats dot products.
const MOST_ROWS: usize = 8;
/// The full products that inverting a series and multiplying by it cost.
const NEWTON_PRODUCTS: usize = 4;

impl Ring {
    /// The first `len` coefficients of `1 / a`, by Newton's iteration; `a[0]` is not zero.
    fn series_inverse(self, a: &[u64], len: usize) -> Vec<u64> {
        if len <= 1 {
            return vec![self.0.field.inv(a[0]); len];
        }
        let mut inverse = self.series_inverse(a, len.div_ceil(2));
        let excess = self.product_part(a, &inverse, inverse.len()..len);
        let correction = self.product_part(&excess, &inverse, 0..excess.len());
        inverse.extend(correction.into_iter().map(|value| self.0.field.neg(value)));
        inverse
    }

    /// Replaces `a` by its remainder, one multiple of `b` at a time, and returns the quotient.
    fn divide_by_rows(self, a: &mut Vec<u64>, b: &[u64]) -> Vec<u64> {
        let field = self.0.field;
        let degree = b.len() - 1;
        let inverse = field.inv(b[degree]);
        let mut quotient = vec![0; a.len().saturating_sub(degree)];
        for k in (0..quotient.len()).rev() {
            quotient[k] = field.mul(a[k + degree], inverse);
            self.0.add_scaled(&mut a[k..], field.neg(quotient[k]), &b[..degree]);
        }
        a.truncate(degree);
        *a = trim(std::mem::take(a));
        quotient
    }

    /// The quotient alone; `a` is at least as long as `b`.
    fn quotient(self, a: &[u64], b: &[u64]) -> Vec<u64> {
        let field = self.0.field;
        let degree = b.len() - 1;
        let len = a.len() - degree;
        let backwards = reversed(b);
        if len * len.min(degree) / NEWTON_PRODUCTS > Fourier::cost(self.0, 2 * len) {
            let inverse = reversed(&self.series_inverse(&backwards, len));
            return self.product_part(&a[degree..], &inverse, len - 1..2 * len - 1);
        }
        let inverse = field.inv(b[degree]);
        let mut quotient = vec![0; len];
        for k in (0..len).rev() {
            let known = self.0.dot(&quotient[k + 1..], &backwards[1..]);
            quotient[k] = field.mul(field.sub(a[k + degree], known), inverse);
        }
        quotient
    }

    /// Replaces `a` by its remainder and returns the quotient; `b` is not zero.
    pub(crate) fn divide(self, a: &mut Vec<u64>, b: &[u64]) -> Vec<u64> {
        let degree = b.len() - 1;
        if a.len().saturating_sub(degree).min(degree) <= MOST_ROWS {
            return self.divide_by_rows(a, b);
        }
        let quotient = self.quotient(a, b);
        a.truncate(degree);
        *a = self.sub(std::mem::take(a), &self.product_part(&quotient, b, 0..degree));
        quotient
    }

    /// The quotient and the remainder; `b` is not zero.
    pub fn div_rem(self, a: &[u64], b: &[u64]) -> (Vec<u64>, Vec<u64>) {
        let mut rest = a.to_vec();
        let quotient = self.divide(&mut rest, b);
        (quotient, rest)
    }

    /// The remainder of a product.
    pub fn mul_mod(self, a: &[u64], b: &[u64], modulus: &[u64]) -> Vec<u64> {
        let mut product = self.mul(a, b);
        self.divide(&mut product, modulus);
        product
    }
}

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
pub(crate) struct Modulus<'a> {
    ring: Ring,
    modulus: &'a [u64],
    /// The quotient of `x^(2n - 1)`. The quotient of `a` is the top of this times the top of `a`.
    reciprocal: Vec<u64>,
    transforms: Option<Transforms>,
}

impl<'a> Modulus<'a> {
    pub fn new(ring: Ring, modulus: &'a [u64]) -> Self {
        let degree = modulus.len() - 1;
        let reciprocal = reversed(&ring.series_inverse(&reversed(modulus), degree));
        let mut transforms = None;
        // Prepared transforms take about half the time of three products.
        if degree * degree > Fourier::cost(ring.0, 2 * degree) / 2 && 2 * degree <= Fourier::LONGEST {
            let double = Fourier::new(ring.0, 2 * degree);
            let single = Fourier::new(ring.0, degree);
            transforms = Some(Transforms {
                reciprocal: double.transform(&reciprocal),
                modulus: single.transform(modulus),
                double,
                single,
            });
        }
        Self { ring, modulus, reciprocal, transforms }
    }

    /// The remainder of a product of two remainders.
    pub fn product(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
        let ring = self.ring;
        let n = self.modulus.len() - 1;
        let top = n - 1..2 * n - 2;
        let Some(Transforms { double, single, reciprocal, modulus }) = &self.transforms else {
            let mut whole = ring.product_part(a, b, 0..2 * n - 1);
            let quotient = ring.product_part(&whole[n..], &self.reciprocal, top);
            whole.truncate(n);
            return ring.sub(whole, &ring.product_part(&quotient, self.modulus, 0..n));
        };
        let spectrum = double.transform(a);
        let other = if std::ptr::eq(a, b) { spectrum.clone() } else { double.transform(b) };
        let whole = double.product(spectrum, &other, 0..2 * n - 1);
        let quotient = double.product(double.transform(&whole[n..]), reciprocal, top);
        // The remainder is short, so it is enough to know it modulo `x^len - 1`.
        let mut wrapped = single.wrap(&whole);
        wrapped.truncate(n);
        ring.sub(wrapped, &single.product(single.transform(&quotient), modulus, 0..n))
    }

    /// The remainder of a power. It is fastest for a base of low degree.
    pub fn power(&self, cx: Context, base: &[u64], exponent: u64) -> Result<Vec<u64>> {
        let mut power = vec![1];
        for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
            cx.check()?;
            power = if 2 * power.len() <= self.modulus.len() {
                self.ring.mul(&power, &power)
            } else {
                self.product(&power, &power)
            };
            if exponent >> bit & 1 == 1 {
                power = self.ring.mul_mod(&power, base, self.modulus);
            }
        }
        Ok(power)
    }
}
