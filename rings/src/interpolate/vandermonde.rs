//! The coefficients of known monomials, from values at the powers of one point.
//!
//! At the `j`th power of the point, a monomial is the `j`th power of its *node*. So the values are power
//! sums of the nodes, weighted by the coefficients.

use escalier_base::{Context, Result};

use crate::monomial::Power;
use crate::univariate::limited::reserve;
use crate::{Arith, dense};

/// A point for the first variables, whose powers are the samples.
pub(super) struct Base<K: Arith> {
    k: K,
    /// For each variable, its powers up to the highest degree.
    powers: Vec<Vec<K::Value>>,
}

impl<K: Arith> Base<K> {
    /// For monomials of at most `degree`.
    pub fn new(cx: Context, k: K, point: &[K::Value], degree: usize) -> Result<Self> {
        reserve::<K::Value>(cx, point.len(), degree + 1)?;
        let powers = point.iter().map(|x| cx.check().map(|()| k.powers(x, degree.max(1) + 1)));
        Ok(Self { k, powers: powers.collect::<Result<_>>()? })
    }

    pub fn node(&self, monomial: &[Power]) -> K::Value {
        let value = |power: &Power| &self.powers[power.variable as usize][power.exponent as usize];
        monomial.iter().fold(self.k.one(), |product, power| self.k.mul(&product, value(power)))
    }

    /// The powers from the first to the `count`th, each followed by `rest`.
    pub fn samples(&self, cx: Context, count: usize, rest: &[K::Value]) -> Result<Vec<Vec<K::Value>>> {
        reserve::<K::Value>(cx, count, self.powers.len() + rest.len())?;
        let mut power = vec![self.k.one(); self.powers.len()];
        let next = |_| {
            power.iter_mut().zip(&self.powers).for_each(|(x, powers)| *x = self.k.mul(x, &powers[1]));
            [&power[..], rest].concat()
        };
        Ok((0..count).map(next).collect())
    }
}

/// Takes a known term out of the values at the samples.
pub(super) fn subtract<K: Arith>(k: K, values: &mut [K::Value], node: &K::Value, coefficient: &K::Value) {
    let mut term = k.neg(coefficient);
    for value in values {
        term = k.mul(&term, node);
        *value = k.add(value, &term);
    }
}

/// Distinct nodes, prepared for several lists of values.
pub(crate) struct Vandermonde<K: Arith> {
    k: K,
    nodes: Vec<K::Value>,
    /// The monic polynomial with these roots.
    product: Vec<K::Value>,
    scales: Vec<K::Value>,
}

impl<K: Arith> Vandermonde<K> {
    /// Prepares the nodes, unless one is zero or two are equal.
    pub fn new(cx: Context, k: K, nodes: Vec<K::Value>) -> Result<Option<Self>> {
        let product = dense::with_roots(cx, k, &nodes)?;
        let slopes = dense::evaluate_all(cx, k, &dense::derivative(k, &product), &nodes)?;
        let divisors: Vec<K::Value> =
            slopes.iter().zip(&nodes).map(|(slope, node)| k.mul(slope, node)).collect();
        Ok(k.inverses(&divisors).map(|scales| Self { k, nodes, product, scales }))
    }

    /// The coefficients for as many values as nodes.
    pub fn solve(&self, cx: Context, values: &[K::Value]) -> Result<Vec<K::Value>> {
        let k = self.k;
        let mut numerator = Vec::with_capacity(self.nodes.len());
        for degree in 1..=self.nodes.len() {
            cx.check()?;
            numerator.push(k.dot(&self.product[degree..], values));
        }
        let residues = dense::evaluate_all(cx, k, &dense::trim(numerator), &self.nodes)?;
        Ok(residues.iter().zip(&self.scales).map(|(residue, scale)| k.mul(residue, scale)).collect())
    }
}

/// The coefficients for as many values as nodes, unless a node is zero or two are equal.
pub(super) fn solve<K: Arith>(
    cx: Context,
    k: K,
    nodes: &[K::Value],
    values: &[K::Value],
) -> Result<Option<Vec<K::Value>>> {
    Vandermonde::new(cx, k, nodes.to_vec())?.map(|system| system.solve(cx, values)).transpose()
}
