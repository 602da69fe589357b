//! Conway polynomials, by which other systems give a finite field that is named by its size alone.
//!
//! That of degree `n` is the first primitive polynomial whose root has, as its norm to each subfield, a root of
//! that subfield's. They are counted by their coefficients from the top, with alternating signs.

use dashu_int::UBig;
use escalier_engine::{Context, Result};
use escalier_matrix::Arithmetic;

use crate::{Element, dense};

/// The largest field whose polynomial is searched for.
const MOST_ELEMENTS: u64 = 1 << 32;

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

fn search(cx: Context, k: Arithmetic, degree: u32) -> Result<Vec<u64>> {
    let p = k.field.p();
    let units = p.pow(degree) - 1;
    let mut subfields = Vec::new();
    for lower in prime_divisors(degree.into()).into_iter().map(|prime| degree / prime as u32) {
        subfields.push((units / (p.pow(lower) - 1), search(cx, k, lower)?));
    }
    let primes = prime_divisors(units);
    'candidates: for number in 1..=units {
        let digit = |place: u32| number / p.pow(place) % p;
        let signed =
            |place: u32| if (degree - place) % 2 == 1 { k.field.neg(digit(place)) } else { digit(place) };
        let f: Vec<u64> = (0..degree).map(signed).chain([1]).collect();
        let power = |exponent: u64| dense::pow_mod(cx, k, &[0, 1], &UBig::from(exponent), &f);
        for (exponent, lower) in &subfields {
            let norm = power(*exponent)?;
            let step = |sum: Vec<u64>, x| {
                dense::add_scaled(k, dense::rem(k, &dense::mul(k, &sum, &norm), &f), x, &[1])
            };
            if !lower.iter().rev().fold(Vec::new(), step).is_empty() {
                continue 'candidates;
            }
        }
        for prime in &primes {
            if power(units / prime)? == [1] {
                continue 'candidates;
            }
        }
        if power(units)? == [1] {
            return Ok(f);
        }
    }
    Ok(Vec::new())
}

/// The polynomial for GF(p^degree), lowest coefficient first, unless the field has more than 2^32 elements.
pub fn conway_polynomial(cx: Context, p: &UBig, degree: usize) -> Result<Option<Vec<Element>>> {
    let sizes = u64::try_from(p).ok().zip(u32::try_from(degree).ok());
    let Some((p, degree)) =
        sizes.filter(|&(p, n)| p.checked_pow(n).is_some_and(|size| size <= MOST_ELEMENTS))
    else {
        return Ok(None);
    };
    Ok(Some(search(cx, cx.arithmetic(p), degree)?.into_iter().map(Element::of_word).collect()))
}
