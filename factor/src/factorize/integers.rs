//! Dense polynomials in one variable over the integers, lowest coefficient first.
//!
//! Long products, quotients and gcds are those of the values at a large power of two.

use dashu_base::{BitTest, DivRem, Gcd, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};
use escalier_engine::polynomial::{height, lcm, trim};
use escalier_engine::{Context, Result};

use crate::Element;

/// The multiple with coprime coefficients, the last positive.
pub fn primitive(f: Vec<IBig>) -> Vec<IBig> {
    let Some(lead) = f.last() else { return f };
    let common = |common: UBig, x: &IBig| if common.is_one() { common } else { common.gcd(x.unsigned_abs()) };
    let divisor = IBig::from_parts(lead.sign(), f.iter().fold(lead.unsigned_abs(), common));
    if divisor.is_one() { f } else { f.iter().map(|x| x / &divisor).collect() }
}

/// The primitive multiple of a polynomial over Q.
pub fn cleared(f: &[Element]) -> Vec<IBig> {
    let multiple = f.iter().fold(UBig::ONE, |multiple, x| lcm(&multiple, x.number().denominator()));
    primitive(f.iter().map(|x| (x.number() * &multiple).into_parts().0).collect())
}

/// The derivative.
pub fn derivative(f: &[IBig]) -> Vec<IBig> {
    f.iter().zip(0u64..).skip(1).map(|(x, degree)| x * degree).collect()
}

/// The value at `2^(64 slot)`, which exceeds every coefficient.
fn packed(f: &[IBig], slot: usize) -> IBig {
    let part = |wanted: Sign| {
        let mut words = vec![0; f.len() * slot];
        for ((sign, digits), place) in f.iter().map(IBig::as_sign_words).zip(words.chunks_mut(slot)) {
            if sign == wanted {
                place[..digits.len()].copy_from_slice(digits);
            }
        }
        IBig::from(UBig::from_words(&words))
    };
    part(Sign::Positive) - part(Sign::Negative)
}

/// The polynomial with the smallest coefficients that has this value at `2^(64 slot)`.
fn unpacked(value: &IBig, slot: usize) -> Vec<IBig> {
    let (sign, words) = value.as_sign_words();
    let radix = IBig::ONE << (64 * slot);
    let mut carry = false;
    let digit = |words: &[u64]| {
        let digit = UBig::from_words(words) + u8::from(carry);
        carry = digit.bit_len() >= 64 * slot;
        sign * if carry { IBig::from(digit) - &radix } else { digit.into() }
    };
    trim(words.chunks(slot).chain([&[][..]]).map(digit).collect())
}

/// The product.
pub fn mul(a: &[IBig], b: &[IBig]) -> Vec<IBig> {
    let slot = (height(a) + height(b) + a.len().min(b.len()).bit_len() + 2).div_ceil(64);
    unpacked(&(packed(a, slot) * packed(b, slot)), slot)
}

/// The quotient by `b`, which is not zero, unless something is left.
pub fn divide(cx: Context, a: &[IBig], b: &[IBig]) -> Result<Option<Vec<IBig>>> {
    // No factor passes Mignotte's bound, and most are no larger than the product.
    let widest = (height(a) + 2 * a.len() + 2).div_ceil(64);
    let mut slot = (height(a).max(height(b)) + 2).div_ceil(64);
    loop {
        cx.check()?;
        let (quotient, rest) = packed(a, slot).div_rem(packed(b, slot));
        if !rest.is_zero() {
            return Ok(None);
        }
        let quotient = unpacked(&quotient, slot);
        if mul(&quotient, b) == a {
            return Ok(Some(quotient));
        } else if slot >= widest {
            return Ok(None);
        }
        slot *= 2;
    }
}

/// The primitive gcd of two polynomials, of which `a` is not zero, and the two quotients by it.
///
/// This is the method of Char, Geddes and Gonnet: past twice the height, a candidate that divides both is the gcd.
pub fn gcd(cx: Context, a: &[IBig], b: &[IBig]) -> Result<[Vec<IBig>; 3]> {
    let mut slot = (height(a).max(height(b)) + 3).div_ceil(64);
    loop {
        let value = packed(a, slot).unsigned_abs().gcd(packed(b, slot).unsigned_abs());
        let common = primitive(unpacked(&value.into(), slot));
        if let (Some(own), Some(other)) = (divide(cx, a, &common)?, divide(cx, b, &common)?) {
            return Ok([common, own, other]);
        }
        slot *= 2;
    }
}

/// The coprime square-free parts of a primitive polynomial, each with its multiplicity, by Yun's method.
pub fn square_free_parts(cx: Context, f: &[IBig]) -> Result<Vec<(Vec<IBig>, usize)>> {
    let [_, mut rest, mut slope] = gcd(cx, f, &derivative(f))?;
    let mut parts = Vec::new();
    let mut multiplicity = 0;
    while rest.len() > 1 {
        multiplicity += 1;
        let excess = trim(slope.iter().zip(derivative(&rest)).map(|(a, b)| a - b).collect());
        let part;
        [part, rest, slope] = gcd(cx, &rest, &excess)?;
        if part.len() > 1 {
            parts.push((part, multiplicity));
        }
    }
    Ok(parts)
}
