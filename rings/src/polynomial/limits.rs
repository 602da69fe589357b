//! The limits on products and powers.

use ahash::AHashMap;
use dashu_base::BitTest;
use dashu_ratio::RBig;
use escalier_base::{Error, Result};

use crate::monomial::{self, Monomial};

/// The most pairs of terms in one product.
const MOST_PRODUCTS: usize = 1 << 30;
/// The most terms that a power may be able to reach.
const MOST_POWER_TERMS: f64 = 2e7;
/// The most bits in a power of a number.
pub const MOST_NUMBER_BITS: usize = 1 << 25;
/// The most bits that expanding a power may produce in all.
const MOST_TOTAL_BITS: f64 = (1u64 << 33) as f64;

/// The error for a power of a number that is too large.
pub(crate) fn power_too_large() -> Error {
    Error::limit(format!("a power of a number would pass the limit of {MOST_NUMBER_BITS} bits"))
}

/// A power of a rational number, within the limit.
pub fn rational_power(base: &RBig, exponent: u64) -> Result<RBig> {
    match base.numerator().bit_len().max(base.denominator().bit_len()) as u64 {
        0 | 1 => Ok(base.pow(exponent.min(2 + exponent % 2) as _)),
        bits if (bits - 1).saturating_mul(exponent) > MOST_NUMBER_BITS as u64 => Err(power_too_large()),
        _ => Ok(base.pow(exponent as _)),
    }
}

/// Refuses a product of polynomials with so many terms if they are too many.
pub(crate) fn check_product(first: usize, second: usize) -> Result<()> {
    if first.saturating_mul(second) > MOST_PRODUCTS {
        return Err(Error::limit(format!(
            "expanding a product would pass the limit of {MOST_PRODUCTS} pairs of terms"
        )));
    }
    Ok(())
}

/// Refuses a power that could be too large, from the terms and degrees that it can reach. Over Q,
/// `bits` are those of the largest coefficient.
pub(crate) fn check_power<'a>(
    monomials: impl ExactSizeIterator<Item = &'a Monomial> + Clone,
    bits: Option<usize>,
    exponent: u64,
) -> Result<()> {
    let choose = |n: f64, k: usize| (1..=k).fold(1.0, |count, i| count * (n + i as f64) / i as f64);
    let mut degrees: AHashMap<u32, u32> = AHashMap::new();
    for power in monomials.clone().flatten() {
        degrees
            .entry(power.variable)
            .and_modify(|top| *top = power.exponent.max(*top))
            .or_insert(power.exponent);
    }
    let (e, len) = (exponent as f64, monomials.len());
    let degree = monomials.clone().map(|m| monomial::degree(m)).max().unwrap_or(0) as f64;
    let in_box: f64 = degrees.values().map(|&top| f64::from(top) * e + 1.0).product();
    let terms = choose(e, len - 1).min(choose(degree * e, degrees.len())).min(in_box);
    let total = bits.map_or(0.0, |bits| terms * (bits as f64 + (len as f64).log2()) * e);
    if terms > MOST_POWER_TERMS
        || total > MOST_TOTAL_BITS
        || terms * len as f64 * e / 8.0 > MOST_PRODUCTS as f64 / 8.0
    {
        return Err(Error::limit(format!(
            "expanding a power with exponent {exponent} could give {terms:.1e} terms, past the limit on expansion"
        )));
    }
    Ok(())
}
