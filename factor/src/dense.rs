//! Dense polynomials in one variable over any field: coefficients lowest first, the last not zero.

use dashu_base::BitTest;
use dashu_int::UBig;
pub use escalier_engine::polynomial::trim;
use escalier_engine::{Context, Result};

use crate::Arith;
use crate::arith::Multiplier;
use crate::limited::{Limited, reserve_dense, within_limits};

/// A polynomial over the field of `K`.
pub type Dense<K> = Vec<<K as Arith>::Value>;

/// A quotient with fewer terms is subtracted term by term, and a longer one by dot products.
const SHORT_QUOTIENT: usize = 8;

/// The coefficients in the opposite order.
pub fn reversed<T: Clone>(a: &[T]) -> Vec<T> {
    a.iter().rev().cloned().collect()
}

/// `factor * a`, for a factor that is not zero.
pub fn scaled<K: Arith>(k: K, factor: &K::Value, a: &[K::Value]) -> Dense<K> {
    a.iter().map(|x| k.mul(factor, x)).collect()
}

/// The monic multiple.
pub fn monic<K: Arith>(k: K, a: &[K::Value]) -> Dense<K> {
    a.last().map_or_else(Vec::new, |lead| scaled(k, &k.inv(lead), a))
}

/// `a + factor * b`.
pub fn add_scaled<K: Arith>(k: K, mut a: Dense<K>, factor: &K::Value, b: &[K::Value]) -> Dense<K> {
    a.resize(a.len().max(b.len()), K::Value::default());
    k.add_scaled(&mut a, factor, b);
    trim(a)
}

/// `a - b`.
pub fn sub<K: Arith>(k: K, a: Dense<K>, b: &[K::Value]) -> Dense<K> {
    add_scaled(k, a, &k.neg(&k.one()), b)
}

/// The product.
pub fn mul<K: Arith>(k: K, a: &[K::Value], b: &[K::Value]) -> Dense<K> {
    if a.is_empty() || b.is_empty() {
        return Vec::new();
    }
    k.product(a, b)
}

/// The product of a list, unless that is empty, formed so that both factors always have about the same size.
pub(crate) fn balanced_product<T>(mut list: Vec<T>, mul: &impl Fn(T, T) -> T) -> Option<T> {
    if list.len() <= 1 {
        return list.pop();
    }
    let second = balanced_product(list.split_off(list.len() / 2), mul)?;
    Some(mul(balanced_product(list, mul)?, second))
}

/// The product of a list.
pub fn product_of<K: Arith>(k: K, list: &[Dense<K>]) -> Dense<K> {
    balanced_product(list.to_vec(), &|a: Dense<K>, b| mul(k, &a, &b)).unwrap_or_else(|| vec![k.one()])
}

/// The first `len` coefficients of a product, with zeros at the end if need be.
pub fn series_product<K: Arith>(k: K, a: &[K::Value], b: &[K::Value], len: usize) -> Dense<K> {
    let mut product = mul(k, &a[..a.len().min(len)], &b[..b.len().min(len)]);
    product.resize(len, K::Value::default());
    product
}

/// `a * (x - root)`.
pub fn times_linear<K: Arith>(k: K, a: &[K::Value], root: &K::Value) -> Dense<K> {
    let mut product = Vec::with_capacity(a.len() + 1);
    product.push(K::Value::default());
    product.extend_from_slice(a);
    k.add_scaled(&mut product, &k.neg(root), a);
    product
}

/// The monic polynomial with the given roots.
pub fn with_roots<K: Arith>(cx: Context, k: K, roots: &[K::Value]) -> Result<Dense<K>> {
    roots.iter().try_fold(vec![k.one()], |product, root| cx.check().map(|()| times_linear(k, &product, root)))
}

/// The quotient and the remainder by `b`, which is not zero.
pub fn div_rem<K: Arith>(k: K, a: &[K::Value], b: &[K::Value]) -> (Dense<K>, Dense<K>) {
    let degree = b.len() - 1;
    let mut quotient = vec![K::Value::default(); a.len().saturating_sub(degree)];
    if quotient.is_empty() {
        return (quotient, trim(a.to_vec()));
    }
    let scale = if b[degree] == k.one() { k.one() } else { k.inv(&b[degree]) };
    if quotient.len() < SHORT_QUOTIENT {
        let mut rest = a.to_vec();
        for (shift, term) in quotient.iter_mut().enumerate().rev() {
            *term = k.mul(&rest[shift + degree], &scale);
            k.add_scaled(&mut rest[shift..], &k.neg(term), &b[..degree]);
        }
        rest.truncate(degree);
        return (quotient, trim(rest));
    }
    if quotient.len().min(degree) >= K::LONG_DIVISION {
        let inverse = series_inverse(k, &reversed(b), quotient.len());
        let quotient = reversed(&series_product(k, &reversed(a), &inverse, quotient.len()));
        let rest = sub(k, a[..degree].to_vec(), &series_product(k, &quotient, b, degree));
        return (quotient, rest);
    }
    let b = reversed(b);
    for shift in (0..quotient.len()).rev() {
        quotient[shift] = k.mul(&k.sub(&a[shift + degree], &k.dot(&quotient[shift + 1..], &b[1..])), &scale);
    }
    let rest = (0..degree).map(|i| k.sub(&a[i], &k.dot(&quotient, &b[degree - i..]))).collect();
    (quotient, trim(rest))
}

/// The remainder by `b`, which is not zero.
pub fn rem<K: Arith>(k: K, a: &[K::Value], b: &[K::Value]) -> Dense<K> {
    div_rem(k, a, b).1
}

/// Divides `a`, which is not zero, by `b` as often as that goes, and tells how often. `b` is no constant.
pub fn strip<K: Arith>(k: K, a: &mut Dense<K>, b: &[K::Value]) -> usize {
    let mut count = 0;
    loop {
        let (quotient, rest) = div_rem(k, a, b);
        if !rest.is_empty() || quotient.is_empty() {
            return count;
        }
        *a = quotient;
        count += 1;
    }
}

/// The value at `x`.
pub fn evaluate<K: Arith>(k: K, a: &[K::Value], x: &K::Value) -> K::Value {
    a.iter().rev().fold(K::Value::default(), |sum, coefficient| k.mul_add(&sum, x, coefficient))
}

/// The values at many points, whose chains of products run side by side.
pub fn evaluate_all<K: Arith>(
    cx: Context,
    k: K,
    a: &[K::Value],
    points: &[K::Value],
) -> Result<Vec<K::Value>> {
    let mut sums = vec![K::Value::default(); points.len()];
    for coefficient in a.iter().rev() {
        cx.check()?;
        sums.iter_mut().zip(points).for_each(|(sum, x)| *sum = k.mul_add(sum, x, coefficient));
    }
    Ok(sums)
}

/// The derivative.
pub fn derivative<K: Arith>(k: K, a: &[K::Value]) -> Dense<K> {
    trim(
        a.iter()
            .zip(0..)
            .skip(1)
            .map(|(coefficient, degree)| k.mul(coefficient, &k.integer(degree)))
            .collect(),
    )
}

/// The monic greatest common divisor.
pub fn gcd<K: Arith>(cx: Context, k: K, a: &[K::Value], b: &[K::Value]) -> Result<Dense<K>> {
    reserve_dense::<K::Value>(cx, a.len().max(b.len()))?;
    let k = Limited::new(cx, k);
    let (mut a, mut b) = (a.to_vec(), b.to_vec());
    while !b.is_empty() {
        cx.check()?;
        a = rem(k, &a, &b);
        std::mem::swap(&mut a, &mut b);
    }
    let common = monic(k, &a);
    cx.check().map(|()| common)
}

/// A remainder in Euclid's algorithm on a modulus and `a`, which is congruent to `cofactor * a`.
#[derive(Clone)]
pub(crate) struct Remainder<K: Arith> {
    pub value: Dense<K>,
    pub cofactor: Dense<K>,
}

/// The two latest remainders.
pub(crate) struct Euclid<K: Arith> {
    pub upper: Remainder<K>,
    pub lower: Remainder<K>,
}

impl<K: Arith> Euclid<K> {
    pub fn new(k: K, a: &[K::Value], modulus: &[K::Value]) -> Self {
        Self {
            upper: Remainder { value: modulus.to_vec(), cofactor: Vec::new() },
            lower: Remainder { value: a.to_vec(), cofactor: vec![k.one()] },
        }
    }

    /// Divides once; the lower remainder must not be zero.
    pub fn step(&mut self, cx: Context, k: K) -> Result<()> {
        let k = Limited::new(cx, k);
        let Self { upper, lower } = self;
        let (quotient, rest) = div_rem(k, &upper.value, &lower.value);
        upper.value = rest;
        upper.cofactor.resize(quotient.len() + lower.cofactor.len() - 1, K::Value::default());
        for (shift, term) in quotient.iter().enumerate() {
            k.add_scaled(&mut upper.cofactor[shift..], &k.neg(term), &lower.cofactor);
        }
        std::mem::swap(upper, lower);
        cx.check()
    }
}

/// The inverse of `a` modulo a coprime polynomial of higher degree.
pub fn inverse_mod<K: Arith>(cx: Context, k: K, a: &[K::Value], modulus: &[K::Value]) -> Result<Dense<K>> {
    reserve_dense::<K::Value>(cx, 2 * modulus.len())?;
    let mut euclid = Euclid::new(k, a, modulus);
    while euclid.lower.value.len() > 1 {
        euclid.step(cx, k)?;
    }
    let Remainder { value, cofactor } = euclid.lower;
    Ok(value.first().map_or_else(Vec::new, |unit| scaled(k, &k.inv(unit), &cofactor)))
}

/// The monic polynomial of least degree that generates a sequence, by Berlekamp and Massey.
pub fn recurrence<K: Arith>(cx: Context, k: K, sequence: &[K::Value]) -> Result<Dense<K>> {
    let backwards = reversed(sequence);
    let (mut current, mut previous) = (vec![k.one()], vec![k.one()]);
    let mut inverse = k.one();
    let mut order = 0;
    let mut gap = 1;
    for index in 0..sequence.len() {
        cx.check()?;
        let miss = k.dot(&current, &backwards[sequence.len() - 1 - index..]);
        if !k.is_zero(&miss) {
            let grown = (2 * order <= index).then(|| current.clone());
            current.resize(current.len().max(previous.len() + gap), K::Value::default());
            k.add_scaled(&mut current[gap..], &k.neg(&k.mul(&miss, &inverse)), &previous);
            if let Some(old) = grown {
                (previous, inverse, order, gap) = (old, k.inv(&miss), index + 1 - order, 0);
            }
        }
        gap += 1;
    }
    current.resize(order + 1, K::Value::default());
    current.reverse();
    Ok(current)
}

/// The first `len` coefficients of `1 / a`, by Newton's iteration; `a[0]` is not zero.
pub fn series_inverse<K: Arith>(k: K, a: &[K::Value], len: usize) -> Dense<K> {
    if len <= 1 {
        return vec![k.inv(&a[0]); len];
    }
    let mut inverse = series_inverse(k, a, len.div_ceil(2));
    let mut excess = mul(k, &a[..a.len().min(len)], &inverse);
    excess.resize(len, K::Value::default());
    let correction = mul(k, &excess[inverse.len()..], &inverse);
    inverse.extend(correction[..len - inverse.len()].iter().map(|value| k.neg(value)));
    inverse
}

/// A polynomial that is no constant, prepared for many products of remainders.
pub struct Modulus<'a, K: Arith> {
    k: K,
    modulus: &'a [K::Value],
    multiplier: Option<Multiplier<'a, K::Value>>,
    /// Without that, for a high degree `n`, the quotient of `x^(2n - 1)`.
    reciprocal: Option<Dense<K>>,
}

impl<'a, K: Arith> Modulus<'a, K> {
    /// Prepares a modulus.
    pub fn new(k: K, modulus: &'a [K::Value]) -> Self {
        let degree = modulus.len() - 1;
        let multiplier = k.multiplier(modulus);
        let is_long = multiplier.is_none() && 2 * degree >= K::LONG_DIVISION;
        let reciprocal = is_long.then(|| reversed(&series_inverse(k, &reversed(modulus), degree)));
        Self { k, modulus, multiplier, reciprocal }
    }

    /// The remainder of a product.
    pub fn product(&self, a: &[K::Value], b: &[K::Value]) -> Dense<K> {
        let k = self.k;
        let degree = self.modulus.len() - 1;
        let fits = |f: &[K::Value]| (SHORT_QUOTIENT..=degree).contains(&f.len());
        if let Some(multiplier) =
            self.multiplier.as_ref().filter(|_| fits(a) && fits(b) && a.len() + b.len() > degree)
        {
            return multiplier(a, b);
        }
        let mut product = mul(k, a, b);
        let is_long = (degree + SHORT_QUOTIENT..2 * degree).contains(&product.len());
        let Some(reciprocal) = self.reciprocal.as_ref().filter(|_| is_long) else {
            return rem(k, &product, self.modulus);
        };
        let quotient = mul(k, &product[degree..], reciprocal).split_off(degree - 1);
        product.truncate(degree);
        sub(k, product, &mul(k, &quotient, self.modulus)[..degree])
    }

    /// The remainder of a power.
    pub fn power(&self, cx: Context, base: &[K::Value], exponent: &UBig) -> Result<Dense<K>> {
        let mut power = vec![self.k.one()];
        for bit in (0..exponent.bit_len()).rev() {
            cx.check()?;
            power = self.product(&power, &power);
            if exponent.bit(bit) {
                power = self.product(&power, base);
            }
        }
        Ok(power)
    }
}

/// A power modulo a polynomial that is no constant.
pub fn pow_mod<K: Arith>(
    cx: Context,
    k: K,
    base: &[K::Value],
    exponent: &UBig,
    modulus: &[K::Value],
) -> Result<Dense<K>> {
    within_limits(cx, k, |k| Modulus::new(k, modulus).power(cx, base, exponent))?
}
