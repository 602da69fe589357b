//! Roots and factors in one variable over a finite field, by Cantor and Zassenhaus.

use dashu_base::BitTest;
use dashu_int::UBig;
use escalier_engine::{Context, Phase, Progress, Result};
use escalier_matrix::Random;

use crate::Arith;
use crate::dense::{self, Dense};

/// The search for a modulus starts with coefficients below this.
const FIRST_RADIX: u64 = 16;

fn variable<K: Arith>(k: K) -> Dense<K> {
    vec![K::Value::default(), k.one()]
}

/// Splits off the irreducible factors of a monic polynomial, one degree after the other.
struct Degrees<K: Arith> {
    rest: Dense<K>,
    degree: usize,
    /// `x` to the power `q^degree`.
    frobenius: Dense<K>,
}

impl<K: Arith> Degrees<K> {
    fn new(k: K, f: &[K::Value]) -> Self {
        Self { rest: f.to_vec(), degree: 0, frobenius: variable(k) }
    }

    /// The product of the distinct factors of the next degree.
    fn advance(&mut self, cx: Context, k: K) -> Result<Dense<K>> {
        self.degree += 1;
        self.frobenius = dense::pow_mod(cx, k, &self.frobenius, &k.size().unwrap_or_default(), &self.rest)?;
        dense::gcd(cx, k, &self.rest, &dense::sub(k, self.frobenius.clone(), &variable(k)))
    }

    /// The next degree that has factors, and their product. Unless it is the first, the polynomial must be square-free.
    fn next(&mut self, cx: Context, k: K) -> Result<Option<(usize, Dense<K>)>> {
        while 2 * (self.degree + 1) < self.rest.len() {
            let product = self.advance(cx, k)?;
            if product.len() > 1 {
                self.rest = dense::div_rem(k, &self.rest, &product).0;
                return Ok(Some((self.degree, product)));
            }
        }
        let last = std::mem::take(&mut self.rest);
        Ok((last.len() > 1).then(|| (last.len() - 1, last)))
    }
}

/// A polynomial that is divisible by each factor of `f` with a chance near one half, if they all have `degree`.
fn splitter<K: Arith>(
    cx: Context,
    k: K,
    f: &[K::Value],
    degree: usize,
    random: &mut Random,
) -> Result<Dense<K>> {
    let size = k.size().unwrap_or_default().pow(degree);
    let start = dense::trim(k.randoms(random, 2 * degree));
    if size.bit(0) {
        return Ok(dense::sub(k, dense::pow_mod(cx, k, &start, &(size >> 1), f)?, &[k.one()]));
    }
    let (mut square, mut trace) = (start.clone(), start);
    for _ in 2..size.bit_len() {
        square = dense::pow_mod(cx, k, &square, &UBig::from(2u8), f)?;
        trace = dense::add_scaled(k, trace, &k.one(), &square);
    }
    Ok(trace)
}

/// The factors of a product of distinct monic ones that all have `degree`.
fn split<K: Arith>(cx: Context, k: K, product: Dense<K>, degree: usize) -> Result<Vec<Dense<K>>> {
    let total = (product.len() - 1) / degree;
    let mut random = cx.random(total as u64);
    let (mut pending, mut found) = (vec![product], Vec::new());
    while let Some(f) = pending.pop() {
        if f.len() == degree + 1 {
            found.push(f);
        } else if f.len() > 1 {
            cx.report(Progress::advanced(Phase::Roots, found.len(), total));
            let part = dense::gcd(cx, k, &f, &splitter(cx, k, &f, degree, &mut random)?)?;
            pending.push(dense::div_rem(k, &f, &part).0);
            pending.push(part);
        }
    }
    Ok(found)
}

/// The product of the distinct linear factors of a polynomial that is not zero.
pub fn linear_part<K: Arith>(cx: Context, k: K, f: &[K::Value]) -> Result<Dense<K>> {
    let f = dense::monic(k, f);
    if f.len() <= 2 { Ok(f) } else { Degrees::new(k, &f).advance(cx, k) }
}

/// The distinct roots in the field of a polynomial that is not zero, in no particular sequence.
pub fn roots<K: Arith>(cx: Context, k: K, f: &[K::Value]) -> Result<Vec<K::Value>> {
    Ok(split(cx, k, linear_part(cx, k, f)?, 1)?.iter().map(|factor| k.neg(&factor[0])).collect())
}

/// Whether no factor is repeated.
pub fn is_square_free<K: Arith>(cx: Context, k: K, f: &[K::Value]) -> Result<bool> {
    Ok(dense::gcd(cx, k, f, &dense::derivative(k, f))?.len() == 1)
}

/// The degrees of the irreducible factors of a monic square-free polynomial.
pub(crate) fn pattern<K: Arith>(cx: Context, k: K, f: &[K::Value]) -> Result<Vec<usize>> {
    let (mut degrees, mut found) = (Degrees::new(k, f), Vec::new());
    while let Some((degree, product)) = degrees.next(cx, k)? {
        found.extend(std::iter::repeat_n(degree, (product.len() - 1) / degree));
    }
    Ok(found)
}

/// The irreducible factors of a monic square-free polynomial.
pub fn factors<K: Arith>(cx: Context, k: K, f: &[K::Value]) -> Result<Vec<Dense<K>>> {
    let (mut degrees, mut found) = (Degrees::new(k, f), Vec::new());
    while let Some((degree, product)) = degrees.next(cx, k)? {
        found.extend(split(cx, k, product, degree)?);
    }
    Ok(found)
}

/// The least degree of a factor of a monic polynomial, unless that is irreducible.
pub(crate) fn factor_degree<K: Arith>(cx: Context, k: K, f: &[K::Value]) -> Result<Option<usize>> {
    Ok(Degrees::new(k, f).next(cx, k)?.map(|(degree, _)| degree).filter(|degree| degree + 1 < f.len()))
}

/// The first monic irreducible polynomial of a degree over a prime field, when the lower coefficients
/// count up like the digits of a number, each staying below 16 as long as that gives one.
pub(crate) fn first_irreducible<K: Arith>(cx: Context, k: K, degree: usize) -> Result<Dense<K>> {
    let p = u64::try_from(k.characteristic()).unwrap_or(u64::MAX);
    let mut radix = FIRST_RADIX.min(p);
    let mut digits = vec![0; degree];
    loop {
        cx.check()?;
        let f: Dense<K> = digits.iter().chain(&[1]).map(|&digit| k.integer(digit)).collect();
        if digits[0] != 0 && factor_degree(cx, k, &f)?.is_none() {
            return Ok(f);
        }
        let full = digits.iter().take_while(|&&digit| digit + 1 == radix).count();
        digits[..full].fill(0);
        match digits.get_mut(full) {
            Some(digit) => *digit += 1,
            None => radix = p.min(2 * radix),
        }
    }
}
