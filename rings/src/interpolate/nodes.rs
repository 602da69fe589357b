//! Polynomials and quotients in one variable from their values.

use escalier_base::{Context, Result};

use crate::Arith;
use crate::dense::{self, Dense, Euclid, Remainder};
use crate::univariate::limited::{reserve, within_limits};

/// Distinct points at which many functions are known.
pub struct Nodes<K: Arith> {
    k: K,
    points: Vec<K::Value>,
    /// The monic polynomial with these roots.
    product: Dense<K>,
    /// The inverses of its derivative there.
    weights: Vec<K::Value>,
}

/// A quotient in lowest terms.
pub(super) struct Quotient<K: Arith> {
    pub numerator: Dense<K>,
    /// Monic.
    pub denominator: Dense<K>,
}

impl<K: Arith> Quotient<K> {
    /// The number of coefficients, which is one more than the values that decide it.
    pub fn len(&self) -> usize {
        self.numerator.len() + self.denominator.len()
    }
}

impl<K: Arith> Nodes<K> {
    /// The nodes, unless two are equal.
    pub fn new(cx: Context, k: K, points: Vec<K::Value>) -> Result<Option<Self>> {
        let product = dense::with_roots(cx, k, &points)?;
        let slopes = dense::evaluate_all(cx, k, &dense::derivative(k, &product), &points)?;
        Ok(k.inverses(&slopes).map(|weights| Self { k, points, product, weights }))
    }

    /// The points `start + t * direction` for each node `t`.
    pub(crate) fn on_line(
        &self,
        cx: Context,
        start: &[K::Value],
        direction: &[K::Value],
    ) -> Result<Vec<Vec<K::Value>>> {
        reserve::<K::Value>(cx, self.points.len(), start.len())?;
        let point = |t| start.iter().zip(direction).map(|(s, z)| self.k.mul_add(t, z, s)).collect();
        Ok(self.points.iter().map(point).collect())
    }

    /// The polynomial of least degree with these values, by Lagrange's formula.
    pub fn polynomial(&self, cx: Context, values: &[K::Value]) -> Result<Dense<K>> {
        let k = self.k;
        let mut terms: Vec<K::Value> = values.iter().zip(&self.weights).map(|(y, w)| k.mul(y, w)).collect();
        let ones = vec![k.one(); terms.len()];
        // Over the product, the polynomial is a series in 1/x whose coefficients are these power sums.
        let mut sums = Vec::with_capacity(terms.len());
        for _ in 0..terms.len() {
            cx.check()?;
            sums.push(k.dot(&terms, &ones));
            terms.iter_mut().zip(&self.points).for_each(|(term, x)| *term = k.mul(term, x));
        }
        within_limits(cx, k, |k| {
            dense::trim((1..=sums.len()).map(|degree| k.dot(&self.product[degree..], &sums)).collect())
        })
    }

    /// The quotient with these values that leaves at least one value to spare. Of several, it is that
    /// with the fewest coefficients, which comes before the longest step of Euclid's algorithm.
    pub(super) fn quotient(&self, cx: Context, values: &[K::Value]) -> Result<Option<Quotient<K>>> {
        let k = self.k;
        let mut euclid = Euclid::new(k, &self.polynomial(cx, values)?, &self.product);
        if euclid.lower.value.is_empty() {
            return Ok(Some(Quotient { numerator: Vec::new(), denominator: vec![k.one()] }));
        }
        let mut best: Option<Remainder<K>> = None;
        let mut longest = 1;
        while euclid.upper.value.len() > longest + 1 && !euclid.lower.value.is_empty() {
            let step = euclid.upper.value.len() - euclid.lower.value.len();
            if step > longest {
                best = Some(euclid.lower.clone());
                longest = step;
            }
            euclid.step(cx, k)?;
        }
        Ok(best.map(|Remainder { value, cofactor }| {
            let scale = k.inv(&cofactor[cofactor.len() - 1]);
            Quotient {
                numerator: dense::scaled(k, &scale, &value),
                denominator: dense::scaled(k, &scale, &cofactor),
            }
        }))
    }
}
