//! Arithmetic whose long operations heed the limits of a run.
//!
//! Products and quotients of polynomials cannot fail, yet one of them can take minutes or gigabytes. Over [`Limited`]
//! they end early once the run is to stop, with a result of the usual length that means nothing. A run that has
//! stopped fails every later check, so [`within_limits`] or the next `cx.check()` discards it.

use std::ops::Range;

use dashu_base::BitTest;
use dashu_int::UBig;
use escalier_base::{Context, Result};
use escalier_matrix::Random;

use crate::field::arith::{Multiplier, plain_product_part};
use crate::{Arith, Element};

/// The memory of the longest operation on integers or transforms, which cannot be interrupted. It takes about a second.
pub(crate) const PIECE_BYTES: usize = 1 << 27;
/// About the nanoseconds of work that are worth a look at the limits.
const GRAIN: usize = 1 << 10;
/// The dense polynomials that a division or a step of Euclid's algorithm holds at once.
const COPIES: usize = 4;

/// Fails unless there is room for a table of values.
pub(crate) fn reserve<T>(cx: Context, rows: usize, columns: usize) -> Result<()> {
    cx.reserve(rows.saturating_mul(columns).saturating_mul(size_of::<T>()))
}

/// Fails unless there is room to compute with dense polynomials of `len` coefficients.
pub(crate) fn reserve_dense<T>(cx: Context, len: usize) -> Result<()> {
    reserve::<T>(cx, COPIES, len)
}

/// Fails unless the run goes on, and a table of `len` entries can take `more`. Past its `capacity` it doubles.
pub(crate) fn reserve_growth<T>(cx: Context, len: usize, capacity: usize, more: usize) -> Result<()> {
    if len + more > capacity {
        reserve::<T>(cx, 2, len + more)?;
    }
    cx.check()
}

/// The product of two polynomials that are not empty, from those of pieces of at most `piece` terms.
pub(crate) fn in_pieces<T: Clone + Default>(
    cx: Context,
    [a, b]: [&[T]; 2],
    piece: usize,
    mul: impl Fn(&[T], &[T]) -> Result<Vec<T>>,
    add: impl Fn(&T, &T) -> T,
) -> Result<Vec<T>> {
    let piece = piece.max(1);
    if a.len().max(b.len()) <= piece {
        return mul(a, b);
    }
    reserve::<T>(cx, 1, a.len() + b.len())?;
    let mut product = vec![T::default(); a.len() + b.len() - 1];
    for (i, a) in a.chunks(piece).enumerate() {
        for (j, b) in b.chunks(piece).enumerate() {
            cx.check()?;
            let part = mul(a, b)?;
            product[(i + j) * piece..].iter_mut().zip(&part).for_each(|(sum, x)| *sum = add(sum, x));
        }
    }
    Ok(product)
}

/// The result of `work`, unless the run has stopped meanwhile.
pub(crate) fn within_limits<K: Arith, T>(cx: Context, k: K, work: impl FnOnce(Limited<K>) -> T) -> Result<T> {
    let result = work(Limited::new(cx, k));
    cx.check().map(|()| result)
}

/// The arithmetic of `K` within a run.
#[derive(Clone, Copy)]
pub(crate) struct Limited<'a, K> {
    cx: Context<'a>,
    k: K,
    /// The products of elements that are worth a look at the limits. If one is, each has its own.
    stride: usize,
}

impl<'a, K: Arith> Limited<'a, K> {
    pub fn new(cx: Context<'a>, k: K) -> Self {
        Self { cx, k, stride: GRAIN / k.cost() }
    }

    /// Whether so many products of elements are to be skipped.
    #[inline]
    fn skips(self, products: usize) -> bool {
        products > self.stride && self.cx.check().is_err()
    }

    /// The value, or else the run is halted.
    fn or_halt<T>(self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.cx.halt(error)).ok()
    }
}

impl<K: Arith> Arith for Limited<'_, K> {
    type Value = K::Value;
    const LONG_DIVISION: usize = K::LONG_DIVISION;
    const IS_WORD: bool = K::IS_WORD;

    fn cost(self) -> usize {
        self.k.cost()
    }

    fn product_bytes(self) -> Option<usize> {
        self.k.product_bytes()
    }

    fn characteristic(self) -> UBig {
        self.k.characteristic()
    }

    fn size(self) -> Option<UBig> {
        self.k.size()
    }

    fn value(self, element: &Element) -> K::Value {
        self.k.value(element)
    }

    fn element(self, value: &K::Value) -> Element {
        self.k.element(value)
    }

    fn integer(self, number: u64) -> K::Value {
        self.k.integer(number)
    }

    fn one(self) -> K::Value {
        self.k.one()
    }

    fn is_zero(self, a: &K::Value) -> bool {
        self.k.is_zero(a)
    }

    fn random(self, random: &mut Random) -> K::Value {
        self.k.random(random)
    }

    #[inline]
    fn add(self, a: &K::Value, b: &K::Value) -> K::Value {
        self.k.add(a, b)
    }

    #[inline]
    fn neg(self, a: &K::Value) -> K::Value {
        self.k.neg(a)
    }

    /// A skipped product is zero only if the true one is, so that polynomials keep their degrees.
    #[inline]
    fn mul(self, a: &K::Value, b: &K::Value) -> K::Value {
        if !K::IS_WORD && self.skips(1) && !self.is_zero(a) && !self.is_zero(b) {
            return self.one();
        }
        self.k.mul(a, b)
    }

    #[inline]
    fn mul_add(self, a: &K::Value, b: &K::Value, c: &K::Value) -> K::Value {
        if !K::IS_WORD && self.skips(1) { self.one() } else { self.k.mul_add(a, b, c) }
    }

    fn inv(self, a: &K::Value) -> K::Value {
        self.k.inv(a)
    }

    fn pow(self, base: &K::Value, exponent: &UBig) -> K::Value {
        if self.skips(exponent.bit_len()) { base.clone() } else { self.k.pow(base, exponent) }
    }

    #[inline]
    fn dot(self, a: &[K::Value], b: &[K::Value]) -> K::Value {
        if self.stride == 0 && self.product_bytes().is_none() {
            return a.iter().zip(b).fold(K::Value::default(), |sum, (a, b)| self.mul_add(a, b, &sum));
        }
        if self.skips(a.len().min(b.len())) { self.one() } else { self.k.dot(a, b) }
    }

    #[inline]
    fn add_scaled(self, target: &mut [K::Value], factor: &K::Value, source: &[K::Value]) {
        if self.stride == 0 {
            target.iter_mut().zip(source).for_each(|(y, x)| *y = self.mul_add(factor, x, y));
        } else if !self.skips(target.len().min(source.len())) {
            self.k.add_scaled(target, factor, source);
        }
    }

    fn product(self, a: &[K::Value], b: &[K::Value]) -> Vec<K::Value> {
        let Self { cx, k, .. } = self;
        let skipped = || vec![k.one(); a.len() + b.len() - 1];
        if a.len().saturating_mul(b.len()) <= self.stride {
            return k.product(a, b);
        } else if cx.check().is_err() {
            return skipped();
        }
        let Some(bytes) = k.product_bytes() else { return self.product_by_dots(a, b) };
        let mul = |a: &[_], b: &[_]| cx.reserve((a.len() + b.len()) * bytes).map(|()| k.product(a, b));
        let product = in_pieces(cx, [a, b], PIECE_BYTES / (2 * bytes), mul, |a, b| k.add(a, b));
        self.or_halt(product).unwrap_or_else(skipped)
    }

    fn product_part(self, a: &[K::Value], b: &[K::Value], degrees: Range<usize>) -> Vec<K::Value> {
        let bytes = self.product_bytes().map_or(usize::MAX, |bytes| (a.len() + b.len()) * bytes);
        if !K::IS_WORD || bytes > PIECE_BYTES {
            plain_product_part(self, a, b, degrees)
        } else if self.or_halt(self.cx.reserve(bytes)).is_none() || self.skips(a.len() * b.len()) {
            vec![self.one(); degrees.len()]
        } else {
            self.k.product_part(a, b, degrees)
        }
    }

    fn scaled(self, factor: &K::Value, a: &[K::Value]) -> Vec<K::Value> {
        if K::IS_WORD { self.k.scaled(factor, a) } else { a.iter().map(|x| self.mul(factor, x)).collect() }
    }

    fn multiplier<'m>(self, modulus: &'m [K::Value]) -> Option<Multiplier<'m, K::Value>>
    where
        Self: 'm,
    {
        self.or_halt(self.cx.reserve(2 * modulus.len() * self.product_bytes()?))?;
        self.k.multiplier(modulus)
    }
}
