//! Conway polynomials, which give a finite field that is named by its size alone.
//!
//! That of degree `n` is the first primitive polynomial whose root has, as its norm to each subfield, a root of
//! that subfield's. They are counted by their coefficients from the top, with alternating signs. The norm to the
//! prime field is the constant coefficient, so only the others are searched for.

use dashu_int::UBig;
use escalier_base::{Context, Result};
use escalier_matrix::Arithmetic;

use crate::{Element, dense};

/// The largest field whose polynomial is searched for.
const MOST_ELEMENTS: u64 = 1 << 32;

/// For a prime and a degree above 4, the candidate at which the search ends, if that is past the thousandth.
const LONG_SEARCHES: [(u64, u32, u64); 25] = [
    (2, 18, 2561),
    (2, 22, 4016),
    (2, 24, 62292),
    (2, 26, 8937),
    (2, 27, 2902),
    (2, 28, 4210),
    (2, 30, 103511),
    (2, 32, 16716),
    (3, 14, 10866),
    (3, 15, 2272),
    (3, 16, 1286),
    (3, 18, 24765),
    (3, 20, 684677),
    (5, 10, 1724),
    (5, 12, 66168),
    (7, 10, 32897),
    (11, 6, 4910),
    (11, 8, 9816),
    (13, 8, 17781),
    (17, 6, 10010),
    (19, 6, 1058),
    (23, 6, 19802),
    (29, 6, 28262),
    (31, 6, 12051),
    (37, 6, 2893),
];

/// The distinct primes that divide a number.
fn prime_divisors(mut number: u64) -> Vec<u64> {
    let mut primes = Vec::new();
    for trial in 2..=number.isqrt() {
        if number.is_multiple_of(trial) {
            primes.push(trial);
        }
        while number.is_multiple_of(trial) {
            number /= trial;
        }
    }
    primes.extend((number > 1).then_some(number));
    primes
}

/// A largest proper subfield.
struct Subfield {
    /// The power of an element that is its norm.
    exponent: u64,
    polynomial: Vec<u64>,
}

/// What the polynomial of one field must satisfy.
struct Conditions {
    k: Arithmetic,
    /// The order of a primitive element, and the primes that divide it.
    units: u64,
    primes: Vec<u64>,
    subfields: Vec<Subfield>,
}

impl Conditions {
    fn of(cx: Context, k: Arithmetic, degree: u32) -> Result<Self> {
        let p = k.field.p();
        let units = p.pow(degree) - 1;
        let mut subfields = Vec::new();
        for lower in prime_divisors(degree.into()).into_iter().map(|prime| degree / prime as u32) {
            let exponent = units / (p.pow(lower) - 1);
            subfields.push(Subfield { exponent, polynomial: polynomial(cx, k, lower)? });
        }
        Ok(Self { k, units, primes: prime_divisors(units), subfields })
    }

    fn hold(&self, cx: Context, f: &[u64]) -> Result<bool> {
        let k = self.k;
        let power = |exponent: u64| dense::pow_mod(cx, k, &[0, 1], &UBig::from(exponent), f);
        for subfield in &self.subfields {
            let norm = power(subfield.exponent)?;
            let step = |sum: Vec<u64>, x| {
                dense::add_scaled(k, dense::rem(k, &dense::mul(k, &sum, &norm), f), x, &[1])
            };
            if !subfield.polynomial.iter().rev().fold(Vec::new(), step).is_empty() {
                return Ok(false);
            }
        }
        for prime in &self.primes {
            if power(self.units / prime)? == [1] {
                return Ok(false);
            }
        }
        Ok(power(self.units)? == [1])
    }
}

/// The first polynomial that satisfies the conditions, among the candidates from `first` on.
fn search(cx: Context, k: Arithmetic, degree: u32, first: u64) -> Result<Vec<u64>> {
    let p = k.field.p();
    let conditions = Conditions::of(cx, k, degree)?;
    // The digits of a number are the coefficients. The last is the least primitive root.
    let numbers = match degree {
        1 => (1..p).step_by(1),
        _ => (first * p + k.field.neg(polynomial(cx, k, 1)?[0])..p.pow(degree)).step_by(p as usize),
    };
    for number in numbers {
        let digit = |place: u32| number / p.pow(place) % p;
        let signed =
            |place: u32| if (degree - place) % 2 == 1 { k.field.neg(digit(place)) } else { digit(place) };
        let f: Vec<u64> = (0..degree).map(signed).chain([1]).collect();
        if conditions.hold(cx, &f)? {
            return Ok(f);
        }
    }
    Ok(Vec::new())
}

fn polynomial(cx: Context, k: Arithmetic, degree: u32) -> Result<Vec<u64>> {
    let known = LONG_SEARCHES.iter().find(|&&(p, n, _)| p == k.field.p() && n == degree);
    search(cx, k, degree, known.map_or(0, |&(_, _, candidate)| candidate))
}

/// The polynomial for GF(p^degree), lowest coefficient first, unless the field has more than 2^32 elements.
pub fn conway_polynomial(cx: Context, p: &UBig, degree: usize) -> Result<Option<Vec<Element>>> {
    let sizes = u64::try_from(p).ok().zip(u32::try_from(degree).ok());
    let Some((p, degree)) =
        sizes.filter(|&(p, n)| p.checked_pow(n).is_some_and(|size| size <= MOST_ELEMENTS))
    else {
        return Ok(None);
    };
    Ok(Some(polynomial(cx, cx.arithmetic(p), degree)?.into_iter().map(Element::of_word).collect()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn searches_end_as_listed(most_candidates: u64) {
        let run = crate::tests::run();
        let cx = run.context();
        for (p, degree, _) in LONG_SEARCHES.into_iter().filter(|entry| entry.2 <= most_candidates) {
            let k = cx.arithmetic(p);
            assert_eq!(search(cx, k, degree, 0).unwrap(), polynomial(cx, k, degree).unwrap(), "{p}^{degree}");
        }
    }

    #[test]
    fn the_shorter_searches_end_as_listed() {
        searches_end_as_listed(5000);
    }

    #[test]
    #[ignore = "tries a million candidates"]
    fn all_searches_end_as_listed() {
        searches_end_as_listed(u64::MAX);
    }
}
