//! Dense polynomials in one variable over any field: coefficients lowest first, the last not zero.

pub use crate::field::arith::trim;
use dashu_base::BitTest;
use dashu_int::UBig;
use escalier_base::{Context, Result};

use crate::Arith;
use crate::field::arith::Multiplier;
use crate::univariate::limited::{Limited, reserve_dense, within_limits};

/// A polynomial over the field of `K`.
pub type Dense<K> = Vec<<K as Arith>::Value>;

/// With fewer terms in the quotient or the divisor, multiples are subtracted one by one.
const SHORT_QUOTIENT: usize = 8;

/// The coefficients in the opposite order.
pub fn reversed<T: Clone>(a: &[T]) -> Vec<T> {
    a.iter().rev().cloned().collect()
}

/// `factor * a`, for a factor that is not zero.
pub fn scaled<K: Arith>(k: K, factor: &K::Value, a: &[K::Value]) -> Dense<K> {
    k.scaled(factor, a)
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
    k.product_part(a, b, 0..len)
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

/// The quotient alone, where `a` is at least as long as `b`.
fn quotient<K: Arith>(k: K, a: &[K::Value], b: &[K::Value], scale: &K::Value) -> Dense<K> {
    let (degree, backwards) = (b.len() - 1, reversed(b));
    let len = a.len() - degree;
    if len.min(degree) >= K::LONG_DIVISION {
        let inverse = reversed(&series_inverse(k, &backwards, len));
        return k.product_part(&a[degree..], &inverse, len - 1..2 * len - 1);
    }
    let mut quotient = vec![K::Value::default(); len];
    for shift in (0..len).rev() {
        let known = k.dot(&quotient[shift + 1..], &backwards[1..]);
        quotient[shift] = k.mul(&k.sub(&a[shift + degree], &known), scale);
    }
    quotient
}

/// Replaces `a` by its remainder by `b`, which is not zero, and returns the quotient.
pub fn divide<K: Arith>(k: K, a: &mut Dense<K>, b: &[K::Value]) -> Dense<K> {
    let degree = b.len() - 1;
    let len = a.len().saturating_sub(degree);
    let scale = if len == 0 || b[degree] == k.one() { k.one() } else { k.inv(&b[degree]) };
    let mut found = vec![K::Value::default(); len];
    if len.min(degree) < SHORT_QUOTIENT {
        for (shift, term) in found.iter_mut().enumerate().rev() {
            *term = k.mul(&a[shift + degree], &scale);
            k.add_scaled(&mut a[shift..], &k.neg(term), &b[..degree]);
        }
    } else {
        found = quotient(k, a, b, &scale);
        k.add_scaled(a, &k.neg(&k.one()), &k.product_part(&found, b, 0..degree));
    }
    a.truncate(degree);
    *a = trim(std::mem::take(a));
    found
}

/// The quotient and the remainder by `b`, which is not zero.
pub fn div_rem<K: Arith>(k: K, a: &[K::Value], b: &[K::Value]) -> (Dense<K>, Dense<K>) {
    let mut rest = a.to_vec();
    (divide(k, &mut rest, b), rest)
}

/// The remainder of a product.
pub fn mul_mod<K: Arith>(k: K, a: &[K::Value], b: &[K::Value], modulus: &[K::Value]) -> Dense<K> {
    let mut product = mul(k, a, b);
    divide(k, &mut product, modulus);
    product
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
        divide(k, &mut a, &b);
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
        let quotient = divide(k, &mut upper.value, &lower.value);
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

/// The determinant of Sylvester's matrix for two lists that are not empty. Their last coefficients may be zero.
pub fn resultant<K: Arith>(k: K, a: &[K::Value], b: &[K::Value]) -> K::Value {
    let (mut a, mut b) = (a.to_vec(), b.to_vec());
    let mut result = k.one();
    loop {
        let (m, n) = (a.len() - 1, b.len() - 1);
        if m == 0 || n == 0 {
            return k.mul(&result, &k.mul(&k.pow(&a[m], &n.into()), &k.pow(&b[n], &m.into())));
        } else if k.is_zero(&a[m]) && k.is_zero(&b[n]) {
            return K::Value::default();
        } else if k.is_zero(&b[n]) {
            result = k.mul(&result, &a[m]);
            b.pop();
        } else if !k.is_zero(&a[m]) && n >= m {
            divide(k, &mut b, &a);
            b.resize(n + 1, K::Value::default());
        } else {
            result = if m * n % 2 == 1 { k.neg(&result) } else { result };
            std::mem::swap(&mut a, &mut b);
        }
    }
}

/// Monic polynomials with their multiplicities.
pub type Powers<K> = Vec<(Dense<K>, usize)>;

/// The element whose `p`th power this is, in a finite field of characteristic `p`.
pub(crate) fn pth_root<K: Arith>(k: K, value: &K::Value) -> K::Value {
    k.pow(value, &(k.size().unwrap_or(UBig::ONE) / k.characteristic()))
}

/// The coprime square-free parts of a monic polynomial over a perfect field, by Musser's method. Below the
/// characteristic their multiplicities increase.
pub fn square_free_parts<K: Arith>(cx: Context, k: K, f: &[K::Value]) -> Result<Powers<K>> {
    let limited = Limited::new(cx, k);
    let mut repeated = gcd(cx, k, f, &derivative(k, f))?;
    let mut distinct = div_rem(limited, f, &repeated).0;
    let mut parts = Vec::new();
    let mut multiplicity = 0;
    while distinct.len() > 1 {
        multiplicity += 1;
        let further = gcd(cx, k, &repeated, &distinct)?;
        if further.len() < distinct.len() {
            parts.push((div_rem(limited, &distinct, &further).0, multiplicity));
        }
        repeated = div_rem(limited, &repeated, &further).0;
        distinct = further;
    }
    // The characteristic divides the multiplicities that are left.
    if let Some(p) = usize::try_from(k.characteristic()).ok().filter(|&p| p > 0 && repeated.len() > 1) {
        let base: Dense<K> = repeated.iter().step_by(p).map(|value| pth_root(limited, value)).collect();
        parts.extend(square_free_parts(cx, k, &base)?.into_iter().map(|(part, count)| (part, count * p)));
    }
    cx.check().map(|()| parts)
}

/// The product of the distinct irreducible factors of such a polynomial.
pub fn radical<K: Arith>(cx: Context, k: K, f: &[K::Value]) -> Result<Dense<K>> {
    let parts: Vec<Dense<K>> = square_free_parts(cx, k, f)?.into_iter().map(|(part, _)| part).collect();
    within_limits(cx, k, |k| product_of(k, &parts))
}

/// The monic polynomial of least degree that generates a sequence, by Berlekamp and Massey.
pub fn recurrence<K: Arith>(cx: Context, k: K, sequence: &[K::Value]) -> Result<Dense<K>> {
    let backwards = reversed(sequence);
    let (mut current, mut previous) = (vec![k.one()], vec![k.one()]);
    // The inverse of the discrepancy at which `previous` was left, and the steps since.
    let (mut inverse, mut gap) = (k.one(), 1);
    let mut order = 0;
    for index in 0..sequence.len() {
        cx.check()?;
        let discrepancy = k.dot(&current, &backwards[sequence.len() - 1 - index..]);
        if !k.is_zero(&discrepancy) {
            let grown = (2 * order <= index).then(|| current.clone());
            current.resize(current.len().max(previous.len() + gap), K::Value::default());
            k.add_scaled(&mut current[gap..], &k.neg(&k.mul(&discrepancy, &inverse)), &previous);
            if let Some(old) = grown {
                previous = old;
                inverse = k.inv(&discrepancy);
                order = index + 1 - order;
                gap = 0;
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
    let excess = k.product_part(a, &inverse, inverse.len()..len);
    let correction = k.product_part(&excess, &inverse, 0..excess.len());
    inverse.extend(correction.iter().map(|value| k.neg(value)));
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

impl<'a, K: Arith + 'a> Modulus<'a, K> {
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
