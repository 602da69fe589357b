//! Resultants of many pairs of polynomials modulo a prime, one pair in each lane.
//!
//! Nearly all pairs have remainders of the same degrees, so Euclid's algorithm runs on all at once, with
//! one inversion for each step. A pair that falls out of step is done alone.

use escalier_base::{Context, Result};
use escalier_matrix::Pointwise;
use escalier_rings::dense;

use crate::determinant::multiply_by_power;

/// Fewer pairs are faster one by one.
const LEAST_LANES: usize = 4;
/// Polynomials that both have more coefficients fill vectors by themselves, and stay in the cache.
const MOST_COEFFICIENTS: usize = 500;

/// The coefficients of a polynomial in each lane, lowest first.
type Lanes = Vec<Vec<u64>>;

fn is_zero(values: &[u64]) -> bool {
    values.iter().all(|&value| value == 0)
}

/// The coefficients in one lane.
pub(super) fn in_lane(polynomials: &[Vec<u64>], lane: usize) -> Vec<u64> {
    polynomials.iter().map(|values| values[lane]).collect()
}

/// Replaces `a` by its remainder, given the opposite of the inverse of the lead of `b`.
fn reduce(field: Pointwise, a: &mut Lanes, b: &Lanes, inverse: &[u64]) {
    let degree = b.len() - 1;
    let present: Vec<usize> = (0..degree).filter(|&index| !is_zero(&b[index])).collect();
    for (shift, top) in (degree..a.len()).enumerate().rev() {
        let (lower, upper) = a.split_at_mut(top);
        let factor = &mut upper[0];
        if !is_zero(factor) {
            field.multiply(factor, inverse);
            for &index in &present {
                field.add_products(&mut lower[shift + index], factor, &b[index]);
            }
        }
    }
    a.truncate(degree);
}

/// The resultants in the lanes that stay in step. The others are taken off `in_step`.
fn together(
    cx: Context,
    field: Pointwise,
    mut a: Lanes,
    mut b: Lanes,
    in_step: &mut [bool],
) -> Result<Vec<u64>> {
    let mut product = vec![1; in_step.len()];
    let mut negative = false;
    loop {
        cx.check()?;
        let m = a.len() - 1;
        let n = b.len() - 1;
        if n == 0 {
            multiply_by_power(field, &mut product, &b[0], m);
            break;
        }
        if m >= n && is_zero(&b[n]) {
            field.multiply(&mut product, &a[m]);
            b.pop();
            continue;
        }
        if m >= n {
            let mut inverse: Vec<u64> = b[n].iter().map(|&lead| field.field().neg(lead)).collect();
            for (lane, value) in inverse.iter_mut().enumerate().filter(|(_, value)| **value == 0) {
                *value = 1;
                // With only zeros, the lane has no say in the degrees from here on.
                if std::mem::take(&mut in_step[lane]) {
                    a.iter_mut().chain(&mut b).for_each(|values| values[lane] = 0);
                }
            }
            field.invert(&mut inverse);
            reduce(field, &mut a, &b, &inverse);
            multiply_by_power(field, &mut product, &b[n], m - n + 1);
        }
        negative ^= m * n % 2 == 1;
        std::mem::swap(&mut a, &mut b);
    }
    if negative {
        product.iter_mut().for_each(|value| *value = field.field().neg(*value));
    }
    Ok(product)
}

/// The determinant of Sylvester's matrix in each lane. The last coefficients may be zero.
pub(super) fn resultants(cx: Context, field: Pointwise, a: &[Vec<u64>], b: &[Vec<u64>]) -> Result<Vec<u64>> {
    let lanes = a[0].len();
    let side_by_side = lanes >= LEAST_LANES && a.len().min(b.len()) <= MOST_COEFFICIENTS;
    let mut in_step = vec![side_by_side; lanes];
    let mut values = if side_by_side {
        together(cx, field, a.to_vec(), b.to_vec(), &mut in_step)?
    } else {
        vec![0; lanes]
    };
    for lane in (0..lanes).filter(|&lane| !in_step[lane]) {
        cx.check()?;
        values[lane] = dense::resultant(field.arithmetic, &in_lane(a, lane), &in_lane(b, lane));
    }
    Ok(values)
}
