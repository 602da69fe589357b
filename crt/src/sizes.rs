//! Heights and common multiples.

use dashu_base::Gcd;
use dashu_int::{IBig, UBig};

/// The least `b` such that all numbers are below `2^b` in size.
pub fn height<'a>(numbers: impl IntoIterator<Item = &'a IBig>) -> usize {
    let bits = |number: &IBig| {
        let words = number.as_sign_words().1;
        words.last().map_or(0, |top| 64 * words.len() - top.leading_zeros() as usize)
    };
    numbers.into_iter().map(bits).max().unwrap_or(0)
}

/// The least common multiple of two positive numbers.
pub fn lcm(a: &UBig, b: &UBig) -> UBig {
    if a == b { a.clone() } else { a * (b / a.gcd(b)) }
}
