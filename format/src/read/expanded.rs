//! A short cut through terms as programs print them, such as `-12*x^2*y`, which fill large files.
//!
//! It takes a term only if it is sure where that ends, and leaves everything else, errors included, to
//! the parser.

use escalier_rings::monomial::{Monomial, Power};
use escalier_rings::{Scalars, Sum};

use super::names::Names;

/// Numbers with more digits may not fit a word.
const MOST_DIGITS: usize = 18;

/// A term that was read, with its sign.
pub(super) struct PlainTerm {
    pub coefficient: i64,
    pub monomial: Monomial,
    /// The bytes that it takes.
    pub len: usize,
}

/// The number at `at`, which moves past it.
fn number(bytes: &[u8], at: &mut usize) -> Option<i64> {
    let len = bytes[*at..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let digits = &bytes[*at..*at + len];
    *at += len;
    (1..=MOST_DIGITS)
        .contains(&len)
        .then(|| digits.iter().fold(0, |sum, digit| 10 * sum + i64::from(digit - b'0')))
}

/// The variable at `at` with its exponent, which is positive. `at` moves past them.
fn power(text: &str, at: &mut usize, names: &Names) -> Option<Power> {
    let bytes = text.as_bytes();
    let len = bytes[*at..].iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_').count();
    let variable = names.get(&text[*at..*at + len])? as u32;
    *at += len;
    if bytes.get(*at) != Some(&b'^') {
        return Some(Power { variable, exponent: 1 });
    }
    *at += 1;
    let exponent = u32::try_from(number(bytes, at)?).ok()?;
    (exponent > 0).then_some(Power { variable, exponent })
}

/// The term at the start of `text`: a sign or none, and a number or a product of distinct powers or both.
fn term(text: &str, names: &Names) -> Option<PlainTerm> {
    let bytes = text.as_bytes();
    let (mut coefficient, mut at) = match bytes.first()? {
        b'+' => (1, 1),
        b'-' => (-1, 1),
        _ => (1, 0),
    };
    let mut monomial = Monomial::new();
    if bytes.get(at)?.is_ascii_digit() {
        coefficient *= number(bytes, &mut at)?;
    } else {
        monomial.push(power(text, &mut at, names)?);
    }
    while bytes.get(at) == Some(&b'*') {
        at += 1;
        monomial.push(power(text, &mut at, names)?);
    }
    monomial.sort_unstable();
    let distinct = monomial.windows(2).all(|pair| pair[0].variable < pair[1].variable);
    distinct.then_some(PlainTerm { coefficient, monomial, len: at })
}

/// The signed term at the start of `text`, if a sign and another term follow at once.
pub(super) fn plain_term(text: &str, names: &Names) -> Option<PlainTerm> {
    if !text.starts_with(['+', '-']) {
        return None;
    }
    let found = term(text, names)?;
    matches!(text.as_bytes()[found.len..], [b'+' | b'-', next, ..] if next.is_ascii_alphanumeric())
        .then_some(found)
}

/// The sum that `text` is, if it holds nothing but such terms.
pub(super) fn plain_sum(mut text: &str, names: &Names, k: Scalars) -> Option<Sum> {
    let mut sum = Sum::default();
    loop {
        let PlainTerm { coefficient, monomial, len } = term(text, names)?;
        sum.add_term(k, monomial, k.whole(&coefficient.into()));
        text = &text[len..];
        if !text.starts_with(['+', '-']) {
            return text.is_empty().then_some(sum);
        }
    }
}
