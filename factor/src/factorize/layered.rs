//! A polynomial as one in a main variable `x`, and its images in one or two variables.

use escalier_engine::monomial::{self, Monomial, Power};
use escalier_engine::{Context, Result};
use escalier_matrix::Random;

use super::series::{Rows, transposed};
use crate::dense::{self, Dense};
use crate::{Arith, Sparse};

/// Draws points: any in a finite field, and otherwise small positive integers.
pub(super) struct Points {
    pub random: Random,
    /// The greatest integer.
    pub range: u64,
}

impl Points {
    /// So many elements that are not zero.
    pub fn draw<K: Arith>(&mut self, k: K, count: usize) -> Vec<K::Value> {
        let is_finite = k.size().is_some();
        let next = || {
            if is_finite { k.random(&mut self.random) } else { k.integer(1 + self.random.below(self.range)) }
        };
        std::iter::repeat_with(next).filter(|x| !k.is_zero(x)).take(count).collect()
    }

    /// So many distinct elements, if the field is large enough.
    pub fn distinct<K: Arith>(&mut self, k: K, count: usize) -> Vec<K::Value> {
        let mut seen = ahash::AHashSet::new();
        let spare = if k.size().is_some() { self.draw(k, 2 * count) } else { Vec::new() };
        let integers = (1..=count as u64).map(|x| k.neg(&k.integer(x)));
        spare.into_iter().chain(integers).filter(|x| seen.insert(x.clone())).take(count).collect()
    }
}

/// A term: its degree in `x`, its monomial in the other variables, and its coefficient.
#[derive(Clone)]
pub(super) struct Term<K: Arith> {
    pub layer: usize,
    pub monomial: Monomial,
    pub value: K::Value,
}

/// The values of monomials at one point.
pub(super) struct Evaluator<K: Arith> {
    k: K,
    powers: Vec<Dense<K>>,
}

impl<K: Arith> Evaluator<K> {
    /// For monomials with at most the given degree in each variable.
    pub fn new(k: K, point: &[K::Value], degrees: &[usize]) -> Self {
        Self { k, powers: point.iter().zip(degrees).map(|(x, degree)| k.powers(x, degree + 1)).collect() }
    }

    /// `value` times some powers.
    pub fn times<'a>(&self, value: &K::Value, powers: impl IntoIterator<Item = &'a Power>) -> K::Value {
        let of = |power: &Power| &self.powers[power.variable as usize][power.exponent as usize];
        powers.into_iter().fold(value.clone(), |product, power| self.k.mul(&product, of(power)))
    }
}

pub(super) struct Layered<K: Arith> {
    pub k: K,
    pub terms: Vec<Term<K>>,
    /// The degree in `x`.
    pub degree: usize,
    /// That in each other variable, with 0 in the place of `x`.
    pub degrees: Vec<usize>,
}

impl<K: Arith> Layered<K> {
    /// `f` with the main variable `x`, and each coefficient replaced by `value`.
    pub fn new(k: K, f: &Sparse, x: usize, mut value: impl FnMut(&crate::Element) -> K::Value) -> Self {
        let term = |(m, coefficient): &(Monomial, crate::Element)| Term {
            layer: monomial::exponent(m, x) as usize,
            monomial: m.iter().filter(|power| power.variable as usize != x).copied().collect(),
            value: value(coefficient),
        };
        let mut degrees = f.degrees();
        Self {
            k,
            terms: f.terms().iter().map(term).collect(),
            degree: std::mem::take(&mut degrees[x]),
            degrees,
        }
    }

    /// The other variables that occur.
    pub fn others(&self) -> impl Iterator<Item = usize> {
        (0..self.degrees.len()).filter(|&variable| self.degrees[variable] > 0)
    }

    /// The polynomial in `x` at a point, with zeros up to its usual degree.
    pub fn at(&self, point: &[K::Value]) -> Dense<K> {
        let evaluator = Evaluator::new(self.k, point, &self.degrees);
        let mut image = vec![K::Value::default(); self.degree + 1];
        for Term { layer, monomial, value } in &self.terms {
            image[*layer] = self.k.add(&image[*layer], &evaluator.times(value, monomial));
        }
        image
    }

    /// The polynomial in `x` and `y` at a point for the others.
    fn slice(&self, y: usize, point: &[K::Value]) -> Rows<K> {
        let evaluator = Evaluator::new(self.k, point, &self.degrees);
        let mut rows = vec![vec![K::Value::default(); self.degree + 1]; self.degrees[y] + 1];
        for Term { layer, monomial, value } in &self.terms {
            let sum = &mut rows[monomial::exponent(monomial, y) as usize][*layer];
            *sum = self.k.add(
                sum,
                &evaluator.times(value, monomial.iter().filter(|power| power.variable as usize != y)),
            );
        }
        rows
    }

    /// Whether random slices prove that every factor involves `x`. Any other would divide the coefficients of a slice
    /// that keeps its degree.
    pub fn is_plainly_primitive(&self, cx: Context, points: &mut Points) -> Result<bool> {
        for y in self.others() {
            let rows = self.slice(y, &points.draw(self.k, self.degrees.len()));
            let keeps_degree = rows[rows.len() - 1].iter().any(|value| !self.k.is_zero(value));
            if !keeps_degree || content(cx, self.k, &transposed(&rows))?.len() != 1 {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// The monic gcd of some polynomials, which may end in zeros.
pub(super) fn content<K: Arith>(cx: Context, k: K, list: &[Dense<K>]) -> Result<Dense<K>> {
    let mut common = Vec::new();
    for f in list.iter().rev() {
        if common.len() != 1 {
            common = dense::gcd(cx, k, &dense::trim(f.clone()), &common)?;
        }
    }
    Ok(common)
}
