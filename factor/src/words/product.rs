//! Products: by rows, by dot products or by transforms, whichever costs least.

use std::ops::Range;

use super::fourier::Fourier;
use super::{Ring, reversed, trim};

/// Up to so many terms in the shorter factor, adding multiples of the longer beats dot products.
const MOST_ROWS: usize = 24;

impl Ring {
    /// Some coefficients of a product.
    pub fn product_part(self, a: &[u64], b: &[u64], degrees: Range<usize>) -> Vec<u64> {
        let a = &a[..a.len().min(degrees.end)];
        let b = &b[..b.len().min(degrees.end)];
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        if short.len() <= MOST_ROWS {
            return self.product_by_rows(short, long, degrees);
        }
        // What wraps around lands below the degrees that are asked for.
        let len = degrees.end.max((a.len() + b.len() - 1).saturating_sub(degrees.start));
        if short.len() * long.len().min(degrees.len()) <= Fourier::cost(self.0, len) {
            return self.product_by_dots(short, long, degrees);
        }
        let fourier = Fourier::new(self.0, len);
        let spectrum = fourier.transform(a);
        if std::ptr::eq(a, b) {
            fourier.product(spectrum.clone(), &spectrum, degrees)
        } else {
            fourier.product(spectrum, &fourier.transform(b), degrees)
        }
    }

    fn product_by_rows(self, short: &[u64], long: &[u64], degrees: Range<usize>) -> Vec<u64> {
        let mut product = vec![0; degrees.len()];
        for (k, &factor) in short.iter().enumerate() {
            let skipped = degrees.start.saturating_sub(k).min(long.len());
            self.0.add_scaled(&mut product[k.saturating_sub(degrees.start)..], factor, &long[skipped..]);
        }
        product
    }

    fn product_by_dots(self, short: &[u64], long: &[u64], degrees: Range<usize>) -> Vec<u64> {
        let backwards = reversed(short);
        let coefficient = |k: usize| {
            let skipped = (k + 1).saturating_sub(short.len()).min(long.len());
            self.0.dot(&long[skipped..], &backwards[short.len().saturating_sub(k + 1)..])
        };
        degrees.map(coefficient).collect()
    }

    /// The product.
    pub fn mul(self, a: &[u64], b: &[u64]) -> Vec<u64> {
        trim(self.product_part(a, b, 0..(a.len() + b.len()).saturating_sub(1)))
    }
}
