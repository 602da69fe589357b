//! Substituting a rational univariate representation into polynomials.
//!
//! For `f` of degree `d`, let `P = denominator^d f(numerators / denominator)`; a variable that is the
//! form itself needs no denominator, and does not count in `d`.
//! The points satisfy `f` if the minimal polynomial divides `P`.

use ahash::AHashMap;
use dashu_int::IBig;
use escalier_base::{Context, Result};
use escalier_rings::monomial::{self, Monomial, Power};
use escalier_rings::{Polynomial, integers};

use super::rur::Rur;
use crate::univariate::integer;

/// The degrees of a monomial.
pub(super) struct Degrees {
    /// In the variable that is the form.
    pub own: usize,
    pub others: usize,
}

/// A homogeneous sum by Horner's rule: terms are gathered by their first variables, so each distinct
/// prefix costs one product. `multiply` adds a value times a variable to a sum.
pub(super) fn horner<V: Default>(
    mut level: AHashMap<Monomial, V>,
    multiply: impl Fn(V, V, usize) -> Result<V>,
) -> Result<V> {
    while level.keys().any(|prefix| !prefix.is_empty()) {
        for (mut prefix, value) in std::mem::take(&mut level) {
            let variable = pop_variable(&mut prefix);
            let sum = level.entry(prefix).or_default();
            *sum = multiply(std::mem::take(sum), value, variable)?;
        }
    }
    Ok(level.into_values().next().unwrap_or_default())
}

/// Divides a monomial that is not 1 by its last variable.
fn pop_variable(monomial: &mut Monomial) -> usize {
    let Some(Power { variable, exponent }) = monomial.pop() else { return 0 };
    monomial.extend(monomial::power(variable as usize, exponent - 1));
    variable as usize
}

impl Rur {
    /// The numerators, then the denominator.
    pub(super) fn parts(&self) -> Vec<&[IBig]> {
        self.numerators.iter().chain([&self.denominator]).map(Vec::as_slice).collect()
    }

    pub(super) fn degrees(&self, monomial: &[Power]) -> Degrees {
        let own = self.direct.map_or(0, |variable| monomial::exponent(monomial, variable)) as usize;
        Degrees { own, others: monomial::degree(monomial) as usize - own }
    }

    /// The power of the denominator in `P`.
    pub(super) fn degree(&self, f: &Polynomial) -> usize {
        f.support.iter().map(|monomial| self.degrees(monomial).others).max().unwrap_or(0)
    }

    /// A monomial without the variable that is the form, as one of the given degree in the parts.
    pub(super) fn in_parts(&self, monomial: &[Power], degree: usize) -> Monomial {
        let kept = monomial.iter().copied().filter(|power| Some(power.variable as usize) != self.direct);
        let missing = degree - self.degrees(monomial).others;
        kept.chain(monomial::power(self.numerators.len(), missing as u32)).collect()
    }

    /// The terms of `P` as monomials in the parts, each with a polynomial in `t` as its coefficient.
    pub(super) fn terms<C: Clone + Default>(
        &self,
        f: &Polynomial,
        coefficients: &[C],
    ) -> AHashMap<Monomial, Vec<C>> {
        let degree = self.degree(f);
        let mut terms = AHashMap::<Monomial, Vec<C>>::new();
        for (monomial, coefficient) in f.support.iter().zip(coefficients) {
            let own = self.degrees(monomial).own;
            let list = terms.entry(self.in_parts(monomial, degree)).or_default();
            list.resize(list.len().max(own + 1), C::default());
            list[own] = coefficient.clone();
        }
        terms
    }

    /// `P` for a polynomial over Q, up to a positive factor.
    pub(crate) fn substitute(&self, cx: Context, f: &Polynomial) -> Result<Vec<IBig>> {
        let parts = self.parts();
        horner(self.terms(f, f.numerators()), |sum, value, v| {
            Ok(integer::add_scaled(sum, &IBig::ONE, &integers::mul(cx, &value, parts[v])?))
        })
    }
}
