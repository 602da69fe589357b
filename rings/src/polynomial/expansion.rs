//! Polynomials as sums that are being built: the arithmetic behind reading and small algebra.

use std::collections::hash_map::Entry;

use ahash::AHashMap;
use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::UBig;
use dashu_ratio::RBig;
use escalier_base::{Context, Error, Result};
use escalier_crt::{Fractions, Reducer, lcm};
use escalier_matrix::PrimeField;

use crate::monomial::{self, Monomial, Power};
use crate::{Polynomial, Ring, Sparse, Support};

/// The most pairs of terms in one product.
pub const MOST_PRODUCTS: usize = 1 << 30;
/// The most terms that a power may be able to reach.
pub const MOST_POWER_TERMS: f64 = 2e7;
/// The most bits in a power of a number.
pub const MOST_NUMBER_BITS: usize = 1 << 25;
/// The most bits that expanding a power, or finding a common denominator, may produce in all.
const MOST_TOTAL_BITS: f64 = (1u64 << 33) as f64;

/// The counted work of a product of two terms.
const PRODUCT_WORK: usize = 100;

/// Terms in no particular order. Over GF(p) the coefficients are integers from 1 to `p - 1`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expansion {
    field: Option<PrimeField>,
    terms: AHashMap<Monomial, RBig>,
}

fn residue(field: PrimeField, value: &RBig) -> u64 {
    Reducer::new(field).integer(value.numerator())
}

/// `value` as an element of the field.
pub fn scalar(field: Option<PrimeField>, value: RBig) -> Result<RBig> {
    let Some(field) = field else { return Ok(value) };
    match value.denominator() % field.p() {
        0 => Err(Error::input(format!(
            "a denominator is a multiple of the characteristic {}, so this divides by zero",
            field.p()
        ))),
        denominator => Ok(field.mul(residue(field, &value), field.inv(denominator)).into()),
    }
}

/// The product of two elements of the field.
pub fn scalar_product(field: Option<PrimeField>, a: &RBig, b: &RBig) -> RBig {
    match field {
        _ if a.is_one() => b.clone(),
        Some(field) => field.mul(residue(field, a), residue(field, b)).into(),
        None if a.is_int() && b.is_int() => (a.numerator() * b.numerator()).into(),
        None => a * b,
    }
}

/// The inverse of an element of the field that is not zero.
pub fn scalar_inverse(field: Option<PrimeField>, value: &RBig) -> RBig {
    field.map_or_else(|| RBig::ONE / value, |field| field.inv(residue(field, value)).into())
}

fn bits(value: &RBig) -> usize {
    value.numerator().bit_len().max(value.denominator().bit_len())
}

/// A power of an element of the field.
pub fn scalar_power(field: Option<PrimeField>, base: &RBig, exponent: u64) -> Result<RBig> {
    match field {
        Some(field) => Ok(field.pow(residue(field, base), exponent).into()),
        None if bits(base) <= 1 => Ok(base.pow(exponent.min(2 + exponent % 2) as _)),
        None if (bits(base) as u64 - 1).saturating_mul(exponent) > MOST_NUMBER_BITS as u64 => {
            Err(Error::limit(format!("a power of a number would pass the limit of {MOST_NUMBER_BITS} bits")))
        }
        None => Ok(base.pow(exponent as _)),
    }
}

/// Refuses a product of polynomials with so many terms if they are too many.
pub fn check_product(first: usize, second: usize) -> Result<()> {
    if first.saturating_mul(second) > MOST_PRODUCTS {
        return Err(Error::limit(format!(
            "expanding a product would pass the limit of {MOST_PRODUCTS} pairs of terms"
        )));
    }
    Ok(())
}

/// Refuses a power that could be too large, from the terms and degrees that it can reach. Over Q,
/// `bits` are those of the largest coefficient.
pub fn check_power<'a>(
    monomials: impl ExactSizeIterator<Item = &'a Monomial> + Clone,
    bits: Option<usize>,
    exponent: u64,
) -> Result<()> {
    let choose = |n: f64, k: usize| (1..=k).fold(1.0, |count, i| count * (n + i as f64) / i as f64);
    let mut degrees: AHashMap<u32, u32> = AHashMap::new();
    for power in monomials.clone().flatten() {
        degrees
            .entry(power.variable)
            .and_modify(|top| *top = power.exponent.max(*top))
            .or_insert(power.exponent);
    }
    let (e, len) = (exponent as f64, monomials.len());
    let degree = monomials.clone().map(|m| monomial::degree(m)).max().unwrap_or(0) as f64;
    let in_box: f64 = degrees.values().map(|&top| f64::from(top) * e + 1.0).product();
    let terms = choose(e, len - 1).min(choose(degree * e, degrees.len())).min(in_box);
    let total = bits.map_or(0.0, |bits| terms * (bits as f64 + (len as f64).log2()) * e);
    if terms > MOST_POWER_TERMS
        || total > MOST_TOTAL_BITS
        || terms * len as f64 * e / 8.0 > MOST_PRODUCTS as f64 / 8.0
    {
        return Err(Error::limit(format!(
            "expanding a power with exponent {exponent} could give {terms:.1e} terms, past the limit on expansion"
        )));
    }
    Ok(())
}

impl Expansion {
    /// Zero.
    pub fn zero(field: Option<PrimeField>) -> Self {
        Self { field, terms: AHashMap::new() }
    }

    /// One term, whose coefficient is an integer or an element of the field.
    pub fn term(field: Option<PrimeField>, coefficient: RBig, monomial: Monomial) -> Self {
        let mut sum = Self::zero(field);
        sum.add_term(coefficient, monomial);
        sum
    }

    /// An integer.
    pub fn integer(field: Option<PrimeField>, value: i64) -> Self {
        Self::term(field, value.into(), Monomial::new())
    }

    /// A variable.
    pub fn variable(field: Option<PrimeField>, index: usize) -> Self {
        Self::term(field, RBig::ONE, monomial::power(index, 1))
    }

    /// The terms of a stored polynomial.
    pub fn of(field: Option<PrimeField>, polynomial: &Polynomial) -> Self {
        let terms = polynomial
            .support
            .iter()
            .enumerate()
            .map(|(index, m)| (m.into(), polynomial.coefficient(index).number()));
        Self { field, terms: terms.collect() }
    }

    /// The terms of a stored polynomial times its denominator.
    pub fn integral(field: Option<PrimeField>, polynomial: &Polynomial) -> Self {
        if field.is_some() {
            return Self::of(field, polynomial);
        }
        Self {
            field,
            terms: polynomial
                .support
                .iter()
                .zip(polynomial.numerators())
                .map(|(m, n)| (m.into(), n.clone().into()))
                .collect(),
        }
    }

    /// The field.
    pub fn field(&self) -> Option<PrimeField> {
        self.field
    }

    /// The terms, in no particular order.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&Monomial, &RBig)> + Clone {
        self.terms.iter()
    }

    /// The terms, in no particular order.
    pub fn into_terms(self) -> impl Iterator<Item = (Monomial, RBig)> {
        self.terms.into_iter()
    }

    /// Whether there is no term.
    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// Whether a monomial has a term.
    pub fn has(&self, monomial: &[Power]) -> bool {
        self.terms.contains_key(monomial)
    }

    /// Takes the term of a monomial out.
    pub fn remove(&mut self, monomial: &[Power]) -> Option<(Monomial, RBig)> {
        self.terms.remove_entry(monomial)
    }

    /// The value, if no variable occurs.
    pub fn as_constant(&self) -> Option<RBig> {
        self.terms
            .keys()
            .all(|m| m.is_empty())
            .then(|| self.terms.values().next().cloned().unwrap_or_default())
    }

    /// Adds a term, whose coefficient is an integer or an element of the field.
    pub fn add_term(&mut self, coefficient: RBig, monomial: Monomial) {
        let normal = |value: RBig| self.field.map(|field| residue(field, &value).into()).unwrap_or(value);
        match self.terms.entry(monomial) {
            Entry::Vacant(entry) => {
                let value = normal(coefficient);
                if !value.is_zero() {
                    entry.insert(value);
                }
            }
            Entry::Occupied(mut entry) => {
                let old = std::mem::take(entry.get_mut());
                let integers = old.is_int() && coefficient.is_int();
                let sum = if integers {
                    (old.into_parts().0 + coefficient.into_parts().0).into()
                } else {
                    old + coefficient
                };
                entry.insert(normal(sum));
                if entry.get().is_zero() {
                    entry.remove();
                }
            }
        }
    }

    /// Adds `other`, at a cost that follows the shorter of the two.
    pub fn add(&mut self, mut other: Self) {
        if other.terms.len() > self.terms.len() {
            std::mem::swap(self, &mut other);
        }
        other.into_terms().for_each(|(monomial, coefficient)| self.add_term(coefficient, monomial));
    }

    /// Adds `other` times a term.
    pub fn add_multiple(&mut self, other: &Self, coefficient: &RBig, multiplier: &[Power]) -> Result<()> {
        for (monomial, value) in &other.terms {
            self.add_term(
                scalar_product(self.field, coefficient, value),
                monomial::product(monomial, multiplier)?,
            );
        }
        Ok(())
    }

    /// The multiple by an integer or an element of the field.
    pub fn scaled(&self, factor: &RBig) -> Self {
        let mut result = Self::zero(self.field);
        self.terms
            .iter()
            .for_each(|(m, value)| result.add_term(scalar_product(self.field, value, factor), m.clone()));
        result
    }

    /// `self - other`.
    pub fn minus(mut self, other: &Self) -> Self {
        self.add(other.scaled(&RBig::NEG_ONE));
        self
    }

    /// The product.
    pub fn times(&self, cx: Context, other: &Self) -> Result<Self> {
        let (short, long) = if self.terms.len() <= other.terms.len() { (self, other) } else { (other, self) };
        check_product(short.terms.len(), long.terms.len())?;
        let mut result = Self::zero(self.field);
        for (monomial, coefficient) in &short.terms {
            cx.spend(PRODUCT_WORK * long.terms.len())?;
            result.add_multiple(long, coefficient, monomial)?;
        }
        Ok(result)
    }

    /// The power.
    pub fn power(&self, cx: Context, exponent: u64) -> Result<Self> {
        if exponent == 0 {
            return Ok(Self::integer(self.field, 1));
        }
        let mut result = Self::zero(self.field);
        if self.terms.len() <= 1 {
            for (monomial, coefficient) in &self.terms {
                let raise = |e: u32, _| u32::try_from(u64::from(e).checked_mul(exponent)?).ok();
                let monomial = monomial::merge(monomial, &[], raise).ok_or_else(Error::exponent_overflow)?;
                result.add_term(scalar_power(self.field, coefficient, exponent)?, monomial);
            }
            return Ok(result);
        }
        if exponent > 1 {
            let largest = self.terms.values().map(bits).max().filter(|_| self.field.is_none());
            check_power(self.terms.keys(), largest, exponent)?;
        }
        (1..exponent).try_fold(self.clone(), |power, _| power.times(cx, self))
    }

    /// The partial derivative.
    pub fn derivative(&self, variable: usize) -> Self {
        let mut result = Self::zero(self.field);
        for (monomial, coefficient) in &self.terms {
            if let Some(lower) = monomial::quotient(monomial, &monomial::power(variable, 1)) {
                result.add_term(coefficient * RBig::from(monomial::exponent(monomial, variable)), lower);
            }
        }
        result
    }

    /// The sum with each monomial replaced.
    pub fn map(self, mut replace: impl FnMut(Monomial) -> Monomial) -> Self {
        let mut result = Self { field: self.field, terms: AHashMap::with_capacity(self.terms.len()) };
        self.into_terms().for_each(|(monomial, coefficient)| result.add_term(coefficient, replace(monomial)));
        result
    }

    /// The stored form, for a space with this field and all the variables that occur.
    pub fn finish(&self, ring: &Ring) -> Result<Polynomial> {
        let terms: Vec<(&Monomial, &RBig)> = self.terms.iter().collect();
        let order = ring.decreasing(terms.iter().map(|term| &term.0[..]))?;
        let sorted = || order.iter().map(|&index| terms[index as usize]);
        let support = Support::new(sorted().map(|term| term.0));
        if let Some(field) = self.field {
            return Ok(Polynomial::modular(
                &support,
                field,
                &sorted().map(|term| residue(field, term.1)).collect::<Vec<_>>(),
            ));
        }
        let (mut denominator, mut largest) = (UBig::ONE, 0);
        for (_, value) in terms.iter().filter(|term| !term.1.is_int()) {
            denominator = lcm(&denominator, value.denominator());
            largest = value.denominator().bit_len().max(largest);
            if (denominator.bit_len() - largest) as f64 * terms.len() as f64 > MOST_TOTAL_BITS / 4.0 {
                return Err(Error::limit(
                    "the common denominator of a polynomial is past the limit on the size of numbers",
                ));
            }
        }
        let numerators =
            sorted().map(|(_, value)| value.numerator() * (&denominator / value.denominator())).collect();
        Ok(Polynomial::rational(&support, Fractions { numerators, denominator }))
    }

    /// The sum of the sizes of the numerators.
    pub fn norm(&self) -> UBig {
        self.terms.values().map(|value| value.numerator().unsigned_abs()).sum()
    }
}

impl Sparse {
    /// A polynomial over Q or a prime field as a sum. For Q, residues count as integers.
    pub fn expansion(&self, field: Option<PrimeField>) -> Expansion {
        let mut sum = Expansion::zero(field);
        self.terms().iter().for_each(|(m, value)| sum.add_term(value.number(), m.clone()));
        sum
    }
}
