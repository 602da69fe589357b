//! Polynomials in several variables over any field, in no particular ring.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use ahash::AHashMap;
use dashu_int::IBig;
use escalier_base::{Error, Fingerprint, Result};

use crate::monomial::{self, Monomial, Power};
use crate::polynomial::limits::{check_power, check_product};
use crate::univariate::limited::{reserve, reserve_growth};
use crate::{Arith, Element, Scalars, Sparse};

/// From so many terms in both factors on, a product packs its monomials.
const PACKED_TERMS: usize = 4;

/// Compares two monomials in lex.
pub(crate) fn lex(a: &[Power], b: &[Power]) -> Ordering {
    let key = |power: &Power| (!power.variable, power.exponent);
    a.iter().map(key).cmp(b.iter().map(key))
}

/// A monomial that is ordered by lex.
#[derive(PartialEq, Eq)]
struct Lex(Monomial);

impl Ord for Lex {
    fn cmp(&self, other: &Self) -> Ordering {
        lex(&self.0, &other.0)
    }
}

impl PartialOrd for Lex {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Sparse {
    /// A constant.
    pub fn constant(value: Element) -> Self {
        Self::term(Monomial::new(), value)
    }

    /// One term.
    pub fn term(monomial: Monomial, coefficient: Element) -> Self {
        Self::distinct(vec![(monomial, coefficient)])
    }

    /// A variable.
    pub fn variable(k: Scalars, index: usize) -> Self {
        Self::term(monomial::power(index, 1), k.one())
    }

    /// The sum of terms with distinct monomials, in any sequence.
    pub fn distinct(mut terms: Vec<(Monomial, Element)>) -> Self {
        terms.retain(|term| !term.1.is_zero());
        terms.sort_unstable_by(|a, b| lex(&b.0, &a.0));
        Self(terms)
    }

    /// The sum of any terms.
    pub fn from_terms(k: Scalars, terms: impl IntoIterator<Item = (Monomial, Element)>) -> Self {
        let mut terms: Vec<(Monomial, Element)> = terms.into_iter().collect();
        terms.sort_by(|a, b| lex(&b.0, &a.0));
        terms.dedup_by(|later, kept| {
            let is_same = later.0 == kept.0;
            if is_same {
                kept.1 = k.add(&kept.1, &later.1);
            }
            is_same
        });
        terms.retain(|term| !term.1.is_zero());
        Self(terms)
    }

    /// The sum of any terms with integer coefficients.
    pub fn of_integers(k: Scalars, terms: impl IntoIterator<Item = (Monomial, impl Into<IBig>)>) -> Self {
        Self::from_terms(k, terms.into_iter().map(|(m, number)| (m, k.whole(&number.into()))))
    }

    /// The polynomial in one variable with these coefficients, lowest first.
    pub fn of_dense(variable: usize, coefficients: impl IntoIterator<Item = Element>) -> Self {
        Self::distinct((0..).map(|exponent| monomial::power(variable, exponent)).zip(coefficients).collect())
    }

    /// The coefficients of a polynomial in one variable, lowest first.
    pub fn dense(&self) -> Vec<Element> {
        let mut all =
            vec![Element::Zero; self.0.first().map_or(0, |top| monomial::degree(&top.0) as usize + 1)];
        self.0.iter().for_each(|(m, value)| all[monomial::degree(m) as usize] = value.clone());
        all
    }

    /// The terms.
    pub fn terms(&self) -> &[(Monomial, Element)] {
        &self.0
    }

    /// The terms.
    pub fn into_terms(self) -> Vec<(Monomial, Element)> {
        self.0
    }

    /// Whether there is no term.
    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether no variable occurs.
    pub fn is_constant(&self) -> bool {
        self.0.first().is_none_or(|term| term.0.is_empty())
    }

    /// The value, if no variable occurs.
    pub fn as_constant(&self) -> Option<Element> {
        self.is_constant().then(|| self.first_coefficient())
    }

    /// The coefficient of the greatest monomial in lex.
    pub fn first_coefficient(&self) -> Element {
        self.0.first().map(|term| term.1.clone()).unwrap_or_default()
    }

    /// The total degree, which is 0 for zero.
    pub fn degree(&self) -> u64 {
        self.0.iter().map(|term| monomial::degree(&term.0)).max().unwrap_or(0)
    }

    /// One more than the index of the last variable that occurs.
    pub fn variables(&self) -> usize {
        self.0
            .iter()
            .filter_map(|term| term.0.last())
            .map(|power| power.variable as usize + 1)
            .max()
            .unwrap_or(0)
    }

    /// The degree in each variable up to the last that occurs.
    pub fn degrees(&self) -> Vec<usize> {
        let mut degrees = vec![0; self.variables()];
        for power in self.0.iter().flat_map(|term| &term.0) {
            let degree = &mut degrees[power.variable as usize];
            *degree = (*degree).max(power.exponent as usize);
        }
        degrees
    }

    /// An order that does not depend on how the polynomials were found: by monomials, then by coefficients.
    pub fn compare(&self, other: &Self) -> Ordering {
        let pairs = || self.0.iter().zip(&other.0);
        let hash = |f: &Self| f.fingerprint(Fingerprint::new("order")).finish().name;
        let by_monomials = pairs().map(|(a, b)| lex(&b.0, &a.0)).chain([self.0.len().cmp(&other.0.len())]);
        let by_numbers = pairs().map(|(a, b)| a.1.number().cmp(&b.1.number()));
        by_monomials
            .chain(by_numbers)
            .find(|order| order.is_ne())
            .unwrap_or_else(|| hash(self).cmp(&hash(other)))
    }

    pub(crate) fn height(&self) -> usize {
        self.0.iter().map(|term| Scalars::height(&term.1)).max().unwrap_or(0)
    }

    /// The greatest monomial that divides every term.
    pub fn monomial_content(&self) -> Monomial {
        let common =
            |a: Monomial, b: Monomial| monomial::merge(&a, &b, |a, b| Some(a.min(b))).unwrap_or_default();
        self.0.iter().map(|term| term.0.clone()).reduce(common).unwrap_or_default()
    }

    /// The quotient by a monomial that divides every term.
    pub fn without(&self, divisor: &[Power]) -> Self {
        Self(self.0.iter().map(|(m, value)| (monomial::colon(m, divisor), value.clone())).collect())
    }

    /// The polynomial in which variable `v` has become `new_index(v)`, which is one to one.
    pub fn renamed(&self, new_index: impl Fn(usize) -> usize) -> Self {
        self.with_monomials(|m| {
            let moved =
                |power: &Power| Power { variable: new_index(power.variable as usize) as u32, ..*power };
            let mut m: Monomial = m.iter().map(moved).collect();
            m.sort_unstable();
            m
        })
    }

    /// The polynomial with each monomial replaced, no two by the same.
    pub fn with_monomials(&self, replace: impl Fn(&[Power]) -> Monomial) -> Self {
        Self::distinct(self.0.iter().map(|(m, value)| (replace(m), value.clone())).collect())
    }

    /// The polynomial with each variable raised to its exponent.
    pub fn raised(&self, exponents: &[u32]) -> Result<Self> {
        let mut terms = self.0.clone();
        for power in terms.iter_mut().flat_map(|(m, _)| m) {
            let exponent = power.exponent.checked_mul(exponents[power.variable as usize]);
            power.exponent = exponent.ok_or_else(Error::exponent_overflow)?;
        }
        Ok(Self(terms))
    }

    /// The polynomial that gives this one when it is [`raised`](Sparse::raised).
    pub fn lowered(&self, exponents: &[u32]) -> Self {
        let mut terms = self.0.clone();
        terms
            .iter_mut()
            .flat_map(|(m, _)| m)
            .for_each(|power| power.exponent /= exponents[power.variable as usize]);
        Self(terms)
    }

    /// The polynomial with each coefficient replaced, unless one has no replacement.
    pub fn try_map(&self, mut replace: impl FnMut(&Element) -> Option<Element>) -> Option<Self> {
        let terms = self.0.iter().map(|(m, value)| Some((m.clone(), replace(value)?)));
        let mut terms: Vec<(Monomial, Element)> = terms.collect::<Option<_>>()?;
        terms.retain(|term| !term.1.is_zero());
        Some(Self(terms))
    }

    /// The multiple by an element.
    pub fn scaled(&self, k: Scalars, factor: &Element) -> Self {
        if *factor == k.one() {
            return self.clone();
        }
        self.try_map(|value| Some(k.mul(value, factor))).unwrap_or_default()
    }

    /// The multiple whose first coefficient is 1.
    pub fn monic(&self, k: Scalars) -> Self {
        self.scaled(k, &k.inv(&self.first_coefficient()))
    }

    /// Over Q, the multiple with coprime integer coefficients, the first positive. Otherwise the monic one.
    pub fn primitive(&self, k: Scalars) -> Self {
        if !k.field.is_rationals() {
            return self.monic(k);
        }
        let backwards: Vec<Element> = self.0.iter().rev().map(|term| term.1.clone()).collect();
        let integers = crate::integers::cleared(&backwards).into_iter().rev();
        Self(
            self.0
                .iter()
                .zip(integers)
                .map(|(term, x)| (term.0.clone(), Element::Rational(x.into())))
                .collect(),
        )
    }

    /// `-self`.
    pub fn negated(&self, k: Scalars) -> Self {
        self.try_map(|value| Some(k.neg(value))).unwrap_or_default()
    }

    /// The sum.
    pub fn plus(&self, k: Scalars, other: &Self) -> Self {
        Self::from_terms(k, self.0.iter().chain(&other.0).cloned())
    }

    /// The difference.
    pub fn minus(&self, k: Scalars, other: &Self) -> Self {
        self.plus(k, &other.negated(k))
    }

    /// The product with one term.
    pub fn times_term(&self, k: Scalars, multiplier: &[Power], factor: &Element) -> Result<Self> {
        let mut product = self.scaled(k, factor);
        for (m, _) in product.0.iter_mut().filter(|_| !multiplier.is_empty()) {
            *m = monomial::product(m, multiplier)?;
        }
        Ok(product)
    }

    /// The product.
    pub fn times(&self, k: Scalars, other: &Self) -> Result<Self> {
        check_product(self.0.len(), other.0.len())?;
        let (short, long) = if self.0.len() <= other.0.len() { (self, other) } else { (other, self) };
        if let [(m, value)] = &short.0[..] {
            return long.times_term(k, m, value);
        } else if short.0.len() >= PACKED_TERMS
            && let Some(product) = crate::polynomial::product::packed(k, short, long)
        {
            return product;
        }
        let mut sums: AHashMap<Monomial, Element> = AHashMap::with_capacity(long.0.len());
        for (multiplier, factor) in &short.0 {
            reserve_growth::<(Monomial, Element)>(k.cx, sums.len(), sums.capacity(), long.0.len())?;
            for (m, value) in &long.0 {
                let sum = sums.entry(monomial::product(m, multiplier)?).or_default();
                *sum = k.mul_add(factor, value, sum);
            }
        }
        k.cx.check()?;
        reserve::<(Monomial, Element)>(k.cx, 1, sums.len())?;
        Ok(Self::distinct(sums.into_iter().collect()))
    }

    /// The quotient by a polynomial that is not zero, unless something is left.
    pub fn divided_by(&self, k: Scalars, divisor: &Self) -> Result<Option<Self>> {
        let (Some(last), Some(((lead, first), tail))) = (self.0.last(), divisor.0.split_first()) else {
            return Ok(Some(Self::default()));
        };
        let room = self.degree().checked_sub(divisor.degree());
        let Some(room) = room.filter(|_| monomial::divides(&divisor.0[tail.len()].0, &last.0)) else {
            return Ok(None);
        };
        reserve::<(Monomial, Element)>(k.cx, 2, self.0.len())?;
        let mut rest: AHashMap<Monomial, Element> = self.0.iter().cloned().collect();
        let mut heap: BinaryHeap<Lex> = self.0.iter().map(|term| Lex(term.0.clone())).collect();
        let inverse = k.inv(first);
        let mut quotient = Vec::new();
        while let Some(Lex(m)) = heap.pop() {
            let Some(value) = rest.remove(&m).filter(|value| !value.is_zero()) else { continue };
            let Some(multiplier) = monomial::quotient(&m, lead).filter(|m| monomial::degree(m) <= room)
            else {
                return Ok(None);
            };
            let factor = k.mul(&value, &inverse);
            let negated = k.neg(&factor);
            for (m, value) in tail {
                let entry = rest.entry(monomial::product(m, &multiplier)?);
                if let Entry::Vacant(new) = &entry {
                    heap.push(Lex(new.key().clone()));
                }
                let sum = entry.or_default();
                *sum = k.mul_add(&negated, value, sum);
            }
            reserve_growth::<(Monomial, Element)>(k.cx, rest.len(), rest.capacity(), tail.len())?;
            quotient.push((multiplier, factor));
        }
        Ok(Some(Self(quotient)))
    }

    /// The partial derivative.
    pub fn derivative(&self, k: Scalars, variable: usize) -> Self {
        let lower = |(m, value): &(Monomial, Element)| {
            let lower = monomial::quotient(m, &monomial::power(variable, 1))?;
            Some((lower, k.mul(value, &k.integer(monomial::exponent(m, variable).into()))))
        };
        Self::distinct(self.0.iter().filter_map(lower).collect())
    }

    /// The power.
    pub fn power(&self, k: Scalars, exponent: u64) -> Result<Self> {
        match &self.0[..] {
            _ if exponent == 0 => Ok(Self::constant(k.one())),
            _ if exponent == 1 => Ok(self.clone()),
            [] => Ok(Self::default()),
            [(m, value)] => {
                let raise = |e: u32, _| u32::try_from(u64::from(e).checked_mul(exponent)?).ok();
                let m = monomial::merge(m, &[], raise).ok_or_else(Error::exponent_overflow)?;
                Ok(Self::term(m, k.checked_power(value, exponent)?))
            }
            terms => {
                let bits = k.characteristic().is_zero().then(|| self.height());
                check_power(terms.iter().map(|term| &term.0), bits, exponent)?;
                (1..exponent).try_fold(self.clone(), |power, _| power.times(k, self))
            }
        }
    }

    /// Adds this to a hash.
    pub fn fingerprint(&self, hash: Fingerprint) -> Fingerprint {
        let add = |hash: Fingerprint, (m, value): &(Monomial, Element)| {
            let powers = m.iter().map(|power| u64::from(power.variable) << 32 | u64::from(power.exponent));
            value.fingerprint(hash.words(powers))
        };
        self.0.iter().fold(hash, add).text("end")
    }
}
