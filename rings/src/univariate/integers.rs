//! Dense polynomials in one variable over the integers, lowest coefficient first.
//!
//! Long products, quotients and gcds are those of the values at a large power of two. An operation on two integers
//! cannot be interrupted, so the longest go by pieces, by terms or by primes.

use dashu_base::{BitTest, DivRem, Gcd, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};
use escalier_base::{Context, Result};
use escalier_crt::{Lifter, Primes, Reducer, height, lcm};

use crate::Element;
use crate::dense::{self, trim};
use crate::univariate::limited::{PIECE_BYTES, in_pieces, reserve};

/// The words of the longest integers whose gcd is taken, in a time that grows with their square.
const MOST_GCD_WORDS: usize = 1 << 9;
/// The same for polynomials of at most so many terms, for which primes save little.
const MOST_SHORT_GCD_WORDS: usize = 1 << 14;
const SHORT_TERMS: usize = 8;
/// A divisor of so many terms is taken term by term, which ends early if it does not divide.
const SHORT_DIVISOR: usize = 2;
/// The bytes that a product or a quotient of integers takes for each of their words.
const WORD_BYTES: usize = 32;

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

/// The words that hold any coefficient of the product.
fn product_slot(a: &[IBig], b: &[IBig]) -> usize {
    (height(a) + height(b) + a.len().min(b.len()).bit_len() + 2).div_ceil(64)
}

/// The product, as one of integers.
pub(crate) fn packed_product(a: &[IBig], b: &[IBig]) -> Vec<IBig> {
    let slot = product_slot(a, b);
    unpacked(&(packed(a, slot) * packed(b, slot)), slot)
}

/// The product.
pub fn mul(cx: Context, a: &[IBig], b: &[IBig]) -> Result<Vec<IBig>> {
    if a.is_empty() || b.is_empty() {
        return Ok(Vec::new());
    }
    let piece = |a: &[IBig], b: &[IBig]| {
        cx.check()?;
        reserve::<[u8; WORD_BYTES]>(cx, a.len() + b.len(), product_slot(a, b))?;
        Ok(packed_product(a, b))
    };
    in_pieces(cx, [a, b], PIECE_BYTES / (2 * WORD_BYTES * product_slot(a, b)), piece, |a, b| a + b)
}

/// The product of a list.
pub(crate) fn product_of(cx: Context, list: Vec<Vec<IBig>>) -> Result<Vec<IBig>> {
    let times = |a: Result<Vec<IBig>>, b: Result<Vec<IBig>>| mul(cx, &a?, &b?);
    dense::balanced_product(list.into_iter().map(Ok).collect(), &times).unwrap_or_else(|| Ok(vec![IBig::ONE]))
}

/// Like [`divide`], term by term. No coefficient of the quotient has more than `most_bits`.
pub(crate) fn divide_by_terms(
    cx: Context,
    a: &[IBig],
    b: &[IBig],
    most_bits: usize,
) -> Result<Option<Vec<IBig>>> {
    let degree = b.len() - 1;
    let tail: Vec<(usize, &IBig)> = b[..degree].iter().enumerate().filter(|term| !term.1.is_zero()).collect();
    let mut rest = a.to_vec();
    for top in (degree..a.len()).rev() {
        let (term, excess) = (&rest[top]).div_rem(&b[degree]);
        if !excess.is_zero() || term.bit_len() > most_bits {
            return Ok(None);
        }
        for (index, x) in tail.iter().take_while(|_| !term.is_zero()) {
            cx.check()?;
            rest[top - degree + index] -= &term * *x;
        }
        rest[top] = term;
    }
    let quotient = rest.split_off(degree.min(a.len()));
    Ok(rest.iter().all(IBig::is_zero).then_some(quotient))
}

/// The quotient by `b`, which is not zero, unless something is left.
pub fn divide(cx: Context, a: &[IBig], b: &[IBig]) -> Result<Option<Vec<IBig>>> {
    // No factor passes Mignotte's bound, and most are no larger than the product.
    let widest = (height(a) + 2 * a.len() + 2).div_ceil(64);
    let mut slot = (height(a).max(height(b)) + 2).div_ceil(64);
    loop {
        cx.check()?;
        if b.len() <= SHORT_DIVISOR || a.len().max(b.len()) * slot * WORD_BYTES > PIECE_BYTES {
            return divide_by_terms(cx, a, b, 64 * widest);
        }
        reserve::<[u8; WORD_BYTES]>(cx, a.len() + b.len(), slot)?;
        let (quotient, rest) = packed(a, slot).div_rem(packed(b, slot));
        if !rest.is_zero() {
            return Ok(None);
        }
        let quotient = unpacked(&quotient, slot);
        if mul(cx, &quotient, b)? == a {
            return Ok(Some(quotient));
        } else if slot >= widest {
            return Ok(None);
        }
        slot *= 2;
    }
}

/// `common` and the two quotients by it, if it divides both.
fn with_quotients(cx: Context, a: &[IBig], b: &[IBig], common: Vec<IBig>) -> Result<Option<[Vec<IBig>; 3]>> {
    let Some(own) = divide(cx, a, &common)? else { return Ok(None) };
    Ok(divide(cx, b, &common)?.map(|other| [common, own, other]))
}

/// Like [`gcd`], from its images. A prime can only raise its degree, so a common divisor of that degree is the gcd.
pub(crate) fn gcd_by_primes(cx: Context, a: &[IBig], b: &[IBig]) -> Result<[Vec<IBig>; 3]> {
    let mut primes = Primes::new(cx.random(a.len() as u64), cx.isa().lifting_bits(), Vec::new());
    let lifter_for = |len: usize| (len, Lifter::new(vec![len], cx.isa(), cx.random(len as u64)));
    let (mut len, mut lifter) = lifter_for(a.len());
    loop {
        let k = cx.arithmetic(primes.draw());
        let mut reducer = Reducer::new(k.field);
        let [left, right] = [a, b].map(|f| trim(f.iter().map(|x| reducer.integer(x)).collect::<Vec<u64>>()));
        let image = dense::gcd(cx, k, &left, &right)?;
        if left.len() < a.len() || image.len() > len {
            continue;
        } else if image.len() < len {
            (len, lifter) = lifter_for(image.len());
        }
        lifter.add(k.field.p(), &image, cx.workers())?;
        if lifter.primes().is_power_of_two()
            && let Some(lifted) = lifter.attempt(cx.workers())?.and_then(|mut lists| lists.pop())
        {
            match with_quotients(cx, a, b, primitive(lifted.numerators))? {
                Some(found) => return Ok(found),
                None => (len, lifter) = lifter_for(len),
            }
        }
    }
}

/// The primitive gcd of two polynomials, of which `a` is not zero, and the two quotients by it.
///
/// This is the method of Char, Geddes and Gonnet: past twice the height, a candidate that divides both is the gcd.
pub fn gcd(cx: Context, a: &[IBig], b: &[IBig]) -> Result<[Vec<IBig>; 3]> {
    let mut slot = (height(a).max(height(b)) + 3).div_ceil(64);
    let terms = a.len().max(b.len());
    while terms * slot <= if terms <= SHORT_TERMS { MOST_SHORT_GCD_WORDS } else { MOST_GCD_WORDS } {
        let value = packed(a, slot).unsigned_abs().gcd(packed(b, slot).unsigned_abs());
        let common = primitive(unpacked(&value.into(), slot));
        if let Some(found) = with_quotients(cx, a, b, common)? {
            return Ok(found);
        }
        slot *= 2;
    }
    gcd_by_primes(cx, a, b)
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
