//! A polynomial as one in a main variable `x`, and its images in one or two variables.

use escalier_base::{Context, Result};
use escalier_matrix::Random;

use super::series::Rows;
use crate::dense::{self, Dense};
use crate::monomial::{self, Monomial, Power};
use crate::univariate::limited::reserve;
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

/// The powers of a number that are kept. They grow, so that all of them would take the square of the degree.
const KEPT_POWERS: usize = 256;

/// The values of monomials at one point.
pub(super) struct Evaluator<K: Arith> {
    k: K,
    /// For each variable, its first powers. In a finite field these are all that occur.
    powers: Vec<Dense<K>>,
}

impl<K: Arith> Evaluator<K> {
    /// For monomials with at most the given degree in each variable.
    pub fn new(cx: Context, k: K, point: &[K::Value], degrees: &[usize]) -> Result<Self> {
        let most = if k.cost() == usize::MAX { KEPT_POWERS } else { usize::MAX };
        let counts = || degrees.iter().map(|&degree| degree.min(most) + 1);
        reserve::<K::Value>(cx, 1, counts().sum())?;
        let powers = point.iter().zip(counts()).map(|(x, count)| k.powers(x, count)).collect();
        cx.check().map(|()| Self { k, powers })
    }

    /// `value` times some powers.
    pub fn times<'a>(&self, value: &K::Value, powers: impl IntoIterator<Item = &'a Power>) -> K::Value {
        let k = self.k;
        powers.into_iter().fold(value.clone(), |product, power| {
            let known = &self.powers[power.variable as usize];
            match known.get(power.exponent as usize) {
                Some(x) => k.mul(&product, x),
                None => k.mul(&product, &k.pow(&known[1], &power.exponent.into())),
            }
        })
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
    pub fn at(&self, cx: Context, point: &[K::Value]) -> Result<Dense<K>> {
        let evaluator = Evaluator::new(cx, self.k, point, &self.degrees)?;
        reserve::<K::Value>(cx, 1, self.degree)?;
        let mut image = vec![K::Value::default(); self.degree + 1];
        for Term { layer, monomial, value } in &self.terms {
            image[*layer] = self.k.add(&image[*layer], &evaluator.times(value, monomial));
        }
        cx.check().map(|()| image)
    }

    /// For each degree in `x`, the polynomial in `y` at a point for the others.
    fn slice(&self, cx: Context, y: usize, point: &[K::Value]) -> Result<Rows<K>> {
        let evaluator = Evaluator::new(cx, self.k, point, &self.degrees)?;
        let mut lens = vec![0; self.degree + 1];
        for term in &self.terms {
            lens[term.layer] = lens[term.layer].max(monomial::exponent(&term.monomial, y) as usize + 1);
        }
        reserve::<K::Value>(cx, 1, lens.iter().sum())?;
        let mut layers: Rows<K> = lens.into_iter().map(|len| vec![K::Value::default(); len]).collect();
        for Term { layer, monomial, value } in &self.terms {
            let sum = &mut layers[*layer][monomial::exponent(monomial, y) as usize];
            *sum = self.k.add(
                sum,
                &evaluator.times(value, monomial.iter().filter(|power| power.variable as usize != y)),
            );
        }
        cx.check().map(|()| layers.into_iter().map(dense::trim).collect())
    }

    /// Whether random slices prove that every factor involves `x`. Any other would divide the coefficients of a slice
    /// that keeps its degree.
    pub fn is_plainly_primitive(&self, cx: Context, points: &mut Points) -> Result<bool> {
        for y in self.others() {
            let layers = self.slice(cx, y, &points.draw(self.k, self.degrees.len()))?;
            let keeps_degree = layers.iter().any(|layer| layer.len() > self.degrees[y]);
            if !keeps_degree || content(cx, self.k, &layers)?.len() != 1 {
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
        if common.len() != 1 && !f.is_empty() {
            common = dense::gcd(cx, k, &dense::trim(f.clone()), &common)?;
        }
    }
    Ok(common)
}
