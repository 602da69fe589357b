//! Polynomials that are evaluated at many points of one field.

use ahash::AHashMap;

use crate::monomial::{Monomial, Power};
use crate::{Arith, Element, Scalars, Sparse};

/// Some polynomials with their coefficients taken into the field of the points.
pub struct Formulas<K: Arith> {
    /// The distinct powers of single variables.
    powers: Vec<Power>,
    /// The distinct monomials, as indices of their powers.
    monomials: Vec<Vec<usize>>,
    /// For each polynomial, the index of the monomial and the coefficient of each term.
    polynomials: Vec<Vec<(usize, K::Value)>>,
}

impl<K: Arith> Formulas<K> {
    /// Prepares polynomials over Q or the prime field of `target`, unless its characteristic divides a
    /// denominator. `k` computes in the same field as `target`.
    pub fn new<'a>(k: K, target: Scalars, polynomials: impl IntoIterator<Item = &'a Sparse>) -> Option<Self> {
        let image = |f: &Sparse| f.try_map(|coefficient| target.image(&coefficient.number()));
        Some(Self::within(k, &polynomials.into_iter().map(image).collect::<Option<Vec<_>>>()?))
    }

    /// Prepares polynomials over the field of `k`.
    pub fn within(k: K, polynomials: &[Sparse]) -> Self {
        let mut known = AHashMap::new();
        let mut distinct: Vec<Monomial> = Vec::new();
        let mut term = |(monomial, coefficient): &(Monomial, Element)| {
            let index = *known.entry(monomial.clone()).or_insert(distinct.len());
            if index == distinct.len() {
                distinct.push(monomial.clone());
            }
            (index, k.value(coefficient))
        };
        let polynomials = polynomials.iter().map(|f| f.terms().iter().map(&mut term).collect()).collect();
        let mut powers: Vec<Power> = distinct.iter().flatten().copied().collect();
        powers.sort_unstable();
        powers.dedup();
        let places =
            |m: &Monomial| m.iter().map(|power| powers.partition_point(|other| other < power)).collect();
        let monomials = distinct.iter().map(places).collect();
        Self { powers, monomials, polynomials }
    }

    /// The value of each polynomial.
    pub fn at(&self, k: K, point: &[K::Value]) -> Vec<K::Value> {
        let mut powers: Vec<K::Value> = Vec::with_capacity(self.powers.len());
        for (index, power) in self.powers.iter().enumerate() {
            let x = &point[power.variable as usize];
            let lower = Power { exponent: power.exponent - 1, ..*power };
            powers.push(match powers.last() {
                _ if power.exponent == 1 => x.clone(),
                Some(last) if self.powers[index - 1] == lower => k.mul(last, x),
                _ => k.pow(x, &power.exponent.into()),
            });
        }
        let product = |factors: &Vec<usize>| match factors.split_first() {
            Some((&first, rest)) => {
                rest.iter().fold(powers[first].clone(), |x, &index| k.mul(&x, &powers[index]))
            }
            None => k.one(),
        };
        let monomials: Vec<K::Value> = self.monomials.iter().map(product).collect();
        let sum = |terms: &Vec<(usize, K::Value)>| {
            terms
                .iter()
                .fold(K::Value::default(), |sum, (index, value)| k.mul_add(value, &monomials[*index], &sum))
        };
        self.polynomials.iter().map(sum).collect()
    }
}
