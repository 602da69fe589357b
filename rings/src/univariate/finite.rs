//! Roots and factors in one variable over a finite field, by Cantor and Zassenhaus.

use dashu_base::BitTest;
use dashu_int::UBig;
use escalier_base::{Context, Phase, Progress, Result};
use escalier_matrix::Random;

use crate::Arith;
use crate::dense::{self, Dense, Modulus};
use crate::univariate::limited::{Limited, reserve, within_limits};

/// The search for a modulus starts with coefficients below this.
const FIRST_RADIX: u64 = 16;

fn variable<K: Arith>(k: K) -> Dense<K> {
    vec![K::Value::default(), k.one()]
}

/// Substitutes one remainder into others, by the method of Brent and Kung.
struct Substitution<'a, K: Arith> {
    k: K,
    modulus: &'a Modulus<'a, K>,
    /// For each degree, its coefficient in the first `block` powers of the remainder.
    columns: Vec<Dense<K>>,
    block: usize,
    /// The next power.
    giant: Dense<K>,
}

impl<'a, K: Arith> Substitution<'a, K> {
    /// Prepares for about so many `uses` modulo a polynomial of `degree`.
    fn new(
        cx: Context,
        k: K,
        modulus: &'a Modulus<'a, K>,
        degree: usize,
        inner: &[K::Value],
        uses: usize,
    ) -> Result<Self> {
        let block = (degree * uses).isqrt().clamp(1, degree);
        reserve::<K::Value>(cx, degree, block + 1)?;
        let mut columns = vec![Vec::with_capacity(block); degree];
        let mut giant = vec![k.one()];
        for _ in 0..block {
            cx.check()?;
            columns
                .iter_mut()
                .enumerate()
                .for_each(|(i, column)| column.push(giant.get(i).cloned().unwrap_or_default()));
            giant = modulus.product(&giant, inner);
        }
        Ok(Self { k, modulus, columns, block, giant })
    }

    fn apply(&self, cx: Context, outer: &[K::Value]) -> Result<Dense<K>> {
        let k = self.k;
        outer.chunks(self.block).rev().try_fold(Vec::new(), |sum, part| {
            cx.check()?;
            let value: Dense<K> = self.columns.iter().map(|column| k.dot(column, part)).collect();
            Ok(dense::add_scaled(k, self.modulus.product(&sum, &self.giant), &k.one(), &value))
        })
    }
}

/// `x` to the power of the size of the field, modulo a polynomial that is no constant.
fn frobenius<K: Arith>(cx: Context, k: K, f: &[K::Value]) -> Result<Dense<K>> {
    dense::pow_mod(cx, k, &variable(k), &k.size().unwrap_or_default(), f)
}

/// A monic square-free polynomial, split by the degrees of its irreducible factors.
pub(crate) struct Degrees<K: Arith> {
    k: K,
    frobenius: Dense<K>,
    /// Each degree that occurs, increasing, with the product of its factors.
    parts: Vec<(usize, Dense<K>)>,
}

impl<K: Arith> Degrees<K> {
    /// The factors of degree `d` divide `x^(q^i) - x^(q^j)` when `d` divides `i - j`. As Kaltofen and Shoup do, this
    /// takes small `j` and multiples of a stride for `i`, and one gcd for each `i`.
    pub fn of(cx: Context, k: K, f: &[K::Value]) -> Result<Self> {
        let degree = f.len() - 1;
        let modulus = Modulus::new(k, f);
        let stride = (degree / 2).isqrt().max(1);
        let mut found = Self { k, frobenius: frobenius(cx, k, f)?, parts: Vec::new() };
        let step = Substitution::new(cx, k, &modulus, degree, &found.frobenius, stride)?;
        reserve::<K::Value>(cx, 2 * stride, degree)?;
        let mut small = vec![dense::rem(k, &variable(k), f)];
        let mut large = found.frobenius.clone();
        for _ in 1..stride {
            let next = step.apply(cx, &large)?;
            small.push(std::mem::replace(&mut large, next));
        }
        let first = large.clone();
        let mut leap = None;
        let mut rest = f.to_vec();
        let mut done = 0;
        while 2 * (done + 1) < rest.len() {
            cx.report(Progress::advanced(Phase::Factors, done, rest.len() / 2));
            if done > 0 {
                let prepared = leap
                    .take()
                    .map_or_else(|| Substitution::new(cx, k, &modulus, degree, &first, stride), Ok)?;
                large = leap.insert(prepared).apply(cx, &large)?;
            }
            let differences: Vec<Dense<K>> =
                small.iter().rev().map(|power| dense::sub(k, large.clone(), power)).collect();
            let product = differences.iter().try_fold(vec![k.one()], |product, factor| {
                cx.check().map(|()| modulus.product(&product, factor))
            })?;
            let block = dense::gcd(cx, k, &rest, &product)?;
            rest = dense::div_rem(k, &rest, &block).0;
            found.separate(cx, block, done, &differences)?;
            done += stride;
        }
        found.parts.extend((rest.len() > 1).then(|| (rest.len() - 1, rest)));
        cx.check().map(|()| found)
    }

    /// Splits a product of factors whose degrees follow `done`. Those of each degree divide the next difference.
    fn separate(
        &mut self,
        cx: Context,
        mut block: Dense<K>,
        done: usize,
        differences: &[Dense<K>],
    ) -> Result<()> {
        for (difference, degree) in differences.iter().zip(done + 1..) {
            if block.len() <= 2 * degree {
                break;
            }
            let part = dense::gcd(cx, self.k, difference, &block)?;
            if part.len() > 1 {
                block = dense::div_rem(self.k, &block, &part).0;
                self.parts.push((degree, part));
            }
        }
        self.parts.extend((block.len() > 1).then(|| (block.len() - 1, block)));
        Ok(())
    }

    /// The degree of each irreducible factor.
    pub fn degrees(&self) -> impl Iterator<Item = usize> {
        self.parts.iter().flat_map(|(degree, part)| std::iter::repeat_n(*degree, (part.len() - 1) / degree))
    }

    /// The irreducible factors, by increasing degree.
    pub fn factors(self, cx: Context) -> Result<Vec<Dense<K>>> {
        let each = |(degree, part)| split(cx, self.k, part, degree, &self.frobenius);
        Ok(self.parts.into_iter().map(each).collect::<Result<Vec<_>>>()?.concat())
    }
}

/// A random remainder that is an element of the field modulo each factor of `f`, if those all have `degree`.
fn random_trace<K: Arith>(
    cx: Context,
    k: K,
    f: &[K::Value],
    degree: usize,
    frobenius: &[K::Value],
    random: &mut Random,
) -> Result<Dense<K>> {
    if degree == 1 && k.characteristic() > UBig::from(2u8) {
        return Ok(vec![k.random(random), k.one()]);
    }
    let modulus = Modulus::new(k, f);
    let start = dense::trim(k.randoms(random, f.len() - 1));
    let step = Substitution::new(cx, k, &modulus, f.len() - 1, &dense::rem(k, frobenius, f), degree)?;
    (1..degree)
        .try_fold(start.clone(), |sum, _| Ok(dense::add_scaled(k, step.apply(cx, &sum)?, &k.one(), &start)))
}

/// A polynomial that is divisible by about half of the factors of `f`, given a random trace.
fn splitter<K: Arith>(cx: Context, k: K, f: &[K::Value], trace: Dense<K>) -> Result<Dense<K>> {
    let size = k.size().unwrap_or_default();
    let modulus = Modulus::new(k, f);
    if size.bit(0) {
        return Ok(dense::sub(k, modulus.power(cx, &trace, &(size >> 1))?, &[k.one()]));
    }
    (2..size.bit_len()).try_fold(trace.clone(), |sum, _| {
        cx.check().map(|()| dense::add_scaled(k, modulus.product(&sum, &sum), &k.one(), &trace))
    })
}

/// The factors of a product of distinct monic ones that all have `degree`.
fn split<K: Arith>(
    cx: Context,
    k: K,
    product: Dense<K>,
    degree: usize,
    frobenius: &[K::Value],
) -> Result<Vec<Dense<K>>> {
    cx.check()?;
    let total = (product.len() - 1) / degree;
    let mut random = cx.random(total as u64);
    let mut pending = vec![product];
    let mut found = Vec::new();
    while let Some(f) = pending.pop() {
        if f.len() == degree + 1 {
            found.push(f);
        } else if f.len() > 1 {
            cx.report(Progress::advanced(Phase::Roots, found.len(), total));
            let trace = random_trace(cx, k, &f, degree, frobenius, &mut random)?;
            let part = dense::gcd(cx, k, &f, &splitter(cx, k, &f, trace)?)?;
            pending.push(dense::div_rem(k, &f, &part).0);
            pending.push(part);
        }
    }
    cx.check().map(|()| found)
}

/// The product of the distinct linear factors of a polynomial that is not zero.
pub fn linear_part<K: Arith>(cx: Context, k: K, f: &[K::Value]) -> Result<Dense<K>> {
    let f = dense::monic(k, f);
    if f.len() <= 2 {
        Ok(f)
    } else {
        dense::gcd(cx, k, &f, &dense::sub(k, frobenius(cx, k, &f)?, &variable(k)))
    }
}

/// The distinct roots in the field of a polynomial that is not zero, in no particular sequence.
pub fn roots<K: Arith>(cx: Context, k: K, f: &[K::Value]) -> Result<Vec<K::Value>> {
    Ok(split(cx, Limited::new(cx, k), linear_part(cx, k, f)?, 1, &variable(k))?
        .iter()
        .map(|factor| k.neg(&factor[0]))
        .collect())
}

/// Whether no factor is repeated.
pub fn is_square_free<K: Arith>(cx: Context, k: K, f: &[K::Value]) -> Result<bool> {
    Ok(dense::gcd(cx, k, f, &dense::derivative(k, f))?.len() == 1)
}

/// The irreducible factors of a monic square-free polynomial that is no constant, by increasing degree.
pub fn factors<K: Arith>(cx: Context, k: K, f: &[K::Value]) -> Result<Vec<Dense<K>>> {
    within_limits(cx, k, |k| Degrees::of(cx, k, f)?.factors(cx))?
}

/// The least degree of a factor of a monic polynomial, unless that is irreducible. It is quick to find a small one.
pub(crate) fn factor_degree<K: Arith>(cx: Context, k: K, f: &[K::Value]) -> Result<Option<usize>> {
    let k = Limited::new(cx, k);
    let modulus = Modulus::new(k, f);
    let mut power = variable(k);
    for degree in 1..=(f.len() - 1) / 2 {
        power = modulus.power(cx, &power, &k.size().unwrap_or_default())?;
        if dense::gcd(cx, k, f, &dense::sub(k, power.clone(), &variable(k)))?.len() > 1 {
            return Ok(Some(degree));
        }
    }
    Ok(None)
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
