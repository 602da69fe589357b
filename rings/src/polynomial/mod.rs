//! Polynomials as they are stored: a support, and a coefficient for each of its monomials.

pub(crate) mod formulas;
pub(crate) mod hashing;
pub mod limits;
mod product;
mod rename;
pub(crate) mod ring;
mod sparse;
pub(crate) mod sum;

use std::sync::Arc;

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use escalier_crt::{Fractions, Reducer, height, lcm};
use escalier_matrix::{PrimeField, Residues};

use crate::monomial::{self, Monomial, Monomials, Power};
use crate::{Arith, Element, Field, Scalars, Sparse, Weights};

/// Distinct monomials in decreasing order. The polynomials of one result share their list.
#[derive(Clone, Debug, Default)]
pub struct Support {
    /// The list.
    pub monomials: Arc<Monomials>,
    /// Indices into it.
    pub terms: Vec<u32>,
}

impl Support {
    /// The support with the given monomials, which must decrease.
    pub fn new(monomials: impl IntoIterator<Item = impl AsRef<[Power]>>) -> Self {
        let monomials: Monomials = monomials.into_iter().collect();
        Self { terms: (0..monomials.len() as u32).collect(), monomials: Arc::new(monomials) }
    }

    /// The number of monomials.
    pub fn len(&self) -> usize {
        self.terms.len()
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.terms.is_empty()
    }

    /// The monomial of term `index`.
    pub fn get(&self, index: usize) -> &[Power] {
        self.monomials.get(self.terms[index])
    }

    /// The monomials that are marked.
    fn only(&self, marks: impl Iterator<Item = bool>) -> Self {
        let terms = self.terms.iter().zip(marks).filter_map(|(&term, is_marked)| is_marked.then_some(term));
        Self { monomials: self.monomials.clone(), terms: terms.collect() }
    }

    /// The highest total degree, or 0.
    pub fn degree(&self) -> u64 {
        self.iter().map(monomial::degree).max().unwrap_or(0)
    }

    /// The monomials, greatest first.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[Power]> + DoubleEndedIterator + Clone {
        self.terms.iter().map(|&term| self.monomials.get(term))
    }
}

impl PartialEq for Support {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl Eq for Support {}

impl AsRef<Support> for Support {
    fn as_ref(&self) -> &Support {
        self
    }
}

impl<C> AsRef<Support> for Polynomial<C> {
    fn as_ref(&self) -> &Support {
        &self.support
    }
}

/// Nonzero coefficients, one for each term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Coefficients {
    /// Modulo a prime below 2^64.
    Modular(Residues),
    /// Over Q.
    Rational(Fractions),
    /// Over any other field.
    Elements(Vec<Element>),
}

/// A polynomial of some [`Ring`](crate::Ring), sorted by its order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Polynomial<C = Coefficients> {
    /// The monomials.
    pub support: Support,
    /// Their coefficients.
    pub coefficients: C,
}

impl Polynomial {
    /// The polynomial over `field` with the given coefficients, of which the zeros are left out.
    pub fn new(field: &Field, support: &Support, mut values: Vec<Element>) -> Self {
        let support = support.only(values.iter().map(|value| !value.is_zero()));
        values.retain(|value| !value.is_zero());
        let coefficients = match field.as_word() {
            Some(prime) => Coefficients::Modular(Residues::collect(prime, values.iter().map(Element::word))),
            None if field.is_rationals() => {
                let numbers = || values.iter().filter_map(Element::as_rational);
                let fractions = numbers().filter(|number| !number.is_int());
                let denominator = fractions.fold(UBig::ONE, |common, x| lcm(&common, x.denominator()));
                let numerators =
                    numbers().map(|x| x.numerator() * (&denominator / x.denominator())).collect();
                Coefficients::Rational(Fractions { numerators, denominator })
            }
            None => Coefficients::Elements(values),
        };
        Self { support, coefficients }
    }

    /// The polynomial with the given residues, of which the zeros are left out.
    pub fn modular(support: &Support, field: PrimeField, values: &[u64]) -> Self {
        let support = support.only(values.iter().map(|&value| value != 0));
        let values = Residues::collect(field, values.iter().copied().filter(|&value| value != 0));
        Self { support, coefficients: Coefficients::Modular(values) }
    }

    /// The polynomial with the given fractions, of which the zeros are left out.
    pub fn rational(support: &Support, mut fractions: Fractions) -> Self {
        let support = support.only(fractions.numerators.iter().map(|numerator| !numerator.is_zero()));
        fractions.numerators.retain(|numerator| !numerator.is_zero());
        Self { support, coefficients: Coefficients::Rational(fractions) }
    }

    /// The coefficient of term `index`.
    pub fn coefficient(&self, index: usize) -> Element {
        match &self.coefficients {
            Coefficients::Modular(values) => Element::Word(values.get(index)),
            Coefficients::Rational(list) => {
                Element::Rational(RBig::from_parts(list.numerators[index].clone(), list.denominator.clone()))
            }
            Coefficients::Elements(values) => values[index].clone(),
        }
    }

    /// The terms, greatest first.
    pub fn terms(&self) -> impl Iterator<Item = (Monomial, Element)> {
        self.support.iter().enumerate().map(|(index, m)| (m.into(), self.coefficient(index)))
    }

    /// The polynomial in the form that has arithmetic.
    pub fn sparse(&self) -> Sparse {
        Sparse::distinct(self.terms().collect())
    }

    /// The numerators over Q, and nothing over other fields.
    pub fn numerators(&self) -> &[IBig] {
        if let Coefficients::Rational(list) = &self.coefficients { &list.numerators } else { &[] }
    }

    /// The coefficients over a field that is not [plain](Field::is_plain), and nothing over one that is.
    pub fn elements(&self) -> &[Element] {
        if let Coefficients::Elements(values) = &self.coefficients { values } else { &[] }
    }

    /// The common denominator over Q, and 1 over other fields.
    pub fn denominator(&self) -> &UBig {
        static ONE: UBig = UBig::ONE;
        if let Coefficients::Rational(list) = &self.coefficients { &list.denominator } else { &ONE }
    }

    /// The monic multiple of a polynomial that is not zero.
    pub fn monic(&self, k: Scalars) -> Self {
        let values: Vec<Element> = self.terms().map(|term| term.1).collect();
        let is_monic = values[0] == k.one();
        Self::new(
            k.field,
            &self.support,
            if is_monic { values } else { k.scaled(&k.inv(&values[0]), &values) },
        )
    }

    /// The polynomial times its common denominator.
    pub fn integral(&self) -> Self {
        let mut multiple = self.clone();
        if let Coefficients::Rational(list) = &mut multiple.coefficients {
            list.denominator = UBig::ONE;
        }
        multiple
    }

    /// Appends the residues of the polynomial times its denominator. Its field must be plain.
    pub fn push_residues(&self, reducer: &mut Reducer, values: &mut Vec<u64>) {
        match &self.coefficients {
            Coefficients::Modular(residues) => values.extend(residues.iter()),
            _ => values.extend(self.numerators().iter().map(|numerator| reducer.integer(numerator))),
        }
    }

    /// The bits of the largest numerator.
    pub fn height(&self) -> usize {
        height(self.numerators())
    }

    /// The polynomial over the denominator of another of its field.
    pub fn divided(mut self, divisor: &UBig) -> Self {
        if let (Coefficients::Rational(list), false) = (&mut self.coefficients, divisor.is_one()) {
            list.denominator *= divisor;
            list.cancel();
        }
        self
    }
}

impl<C> Polynomial<C> {
    /// Whether there is no term.
    pub fn is_zero(&self) -> bool {
        self.support.is_empty()
    }

    /// Whether this is a constant other than zero.
    pub fn is_unit(&self) -> bool {
        !self.is_zero() && self.lead().is_empty()
    }

    /// The leading monomial of a polynomial that is not zero.
    pub fn lead(&self) -> &[Power] {
        self.support.get(0)
    }

    /// Whether all terms have one degree.
    pub fn is_homogeneous(&self, weights: &Weights) -> bool {
        let mut degrees = self.support.iter().map(|monomial| weights.degree(monomial));
        degrees.next().is_none_or(|first| degrees.all(|degree| degree == first))
    }

    /// The total degree, which is 0 for the zero polynomial.
    pub fn degree(&self) -> u64 {
        self.support.degree()
    }
}

/// The residues of all polynomials, each times its denominator, one after the other.
pub fn residues<'a>(polynomials: impl IntoIterator<Item = &'a Polynomial>, field: PrimeField) -> Vec<u64> {
    let (mut reducer, mut values) = (Reducer::new(field), Vec::new());
    polynomials.into_iter().for_each(|polynomial| polynomial.push_residues(&mut reducer, &mut values));
    values
}

/// The polynomials with the given supports and, one after the other, residues.
pub fn from_residues(supports: &[Support], field: PrimeField, mut values: &[u64]) -> Vec<Polynomial> {
    supports
        .iter()
        .map(|support| {
            Polynomial::modular(support, field, values.split_off(..support.len()).unwrap_or_default())
        })
        .collect()
}

/// The supports of some polynomials.
pub fn supports<'a, P: AsRef<Support> + 'a>(
    polynomials: impl IntoIterator<Item = &'a P>,
) -> Vec<&'a Support> {
    polynomials.into_iter().map(P::as_ref).collect()
}

/// The leading monomials of some polynomials, none of them zero.
pub fn leads(polynomials: &[impl AsRef<Support>]) -> Vec<&[Power]> {
    polynomials.iter().map(|f| f.as_ref().get(0)).collect()
}

/// The polynomials over `field` with the given supports and, one after the other, coefficients.
pub fn from_elements<'a>(
    field: &Field,
    supports: impl IntoIterator<Item = &'a Support>,
    values: Vec<Element>,
) -> Vec<Polynomial> {
    let mut values = values.into_iter();
    let next =
        |support: &Support| Polynomial::new(field, support, values.by_ref().take(support.len()).collect());
    supports.into_iter().map(next).collect()
}

/// A list of coefficients, from which some can be drawn.
pub trait Select {
    /// The coefficients of the given distinct terms, in that sequence.
    fn select(&self, terms: &[u32]) -> Self;
}

impl Select for Coefficients {
    fn select(&self, terms: &[u32]) -> Self {
        match self {
            Self::Modular(values) => Self::Modular(values.select(terms)),
            Self::Rational(all) => {
                let numerators = all.numerators.select(terms);
                let mut list = Fractions { numerators, denominator: all.denominator.clone() };
                if terms.len() < all.numerators.len() {
                    list.cancel();
                }
                Self::Rational(list)
            }
            Self::Elements(values) => Self::Elements(values.select(terms)),
        }
    }
}

impl<T: Clone> Select for Vec<T> {
    fn select(&self, terms: &[u32]) -> Self {
        terms.iter().map(|&term| self[term as usize].clone()).collect()
    }
}
