//! Products: by rows, by dot products or by transforms, whichever costs least.

use std::ops::Range;

use escalier_matrix::Arithmetic;

use super::fourier::{Fourier, Transform};
use crate::field::arith::part_by_dots;

/// Up to so many terms in the shorter factor, adding multiples of the longer beats dot products.
const MOST_ROWS: usize = 24;

/// Some coefficients of a product.
pub(crate) fn product_part(k: Arithmetic, a: &[u64], b: &[u64], degrees: Range<usize>) -> Vec<u64> {
    let a = &a[..a.len().min(degrees.end)];
    let b = &b[..b.len().min(degrees.end)];
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    if short.len() <= MOST_ROWS {
        return part_by_rows(k, short, long, degrees);
    }
    // What wraps around lands below the degrees that are asked for.
    let len = degrees.end.max((a.len() + b.len() - 1).saturating_sub(degrees.start));
    if short.len() * long.len().min(degrees.len()) <= Fourier::cost(k, len) {
        return part_by_dots(k, long, short, degrees);
    }
    let fourier = Fourier::new(k, len);
    let spectrum = fourier.transform(a);
    if std::ptr::eq(a, b) {
        fourier.product(spectrum.clone(), &spectrum, degrees)
    } else {
        fourier.product(spectrum, &fourier.transform(b), degrees)
    }
}

fn part_by_rows(k: Arithmetic, short: &[u64], long: &[u64], degrees: Range<usize>) -> Vec<u64> {
    let mut product = vec![0; degrees.len()];
    for (shift, &factor) in short.iter().enumerate() {
        let skipped = degrees.start.saturating_sub(shift).min(long.len());
        k.add_scaled(&mut product[shift.saturating_sub(degrees.start)..], factor, &long[skipped..]);
    }
    product
}
