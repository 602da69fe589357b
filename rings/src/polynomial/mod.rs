//! Polynomials as they are stored: a support, and a coefficient for each of its monomials.

pub mod expansion;
pub(crate) mod formulas;
pub(crate) mod hashing;
pub(crate) mod product;
pub(crate) mod ring;
pub(crate) mod space;
pub(crate) mod sparse;

use std::sync::Arc;

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use escalier_base::Result;
use escalier_crt::{Fractions, Reducer, height};
use escalier_matrix::{PrimeField, Residues, Workers};

use crate::monomial::{self, Layout, MANY_VARIABLES, Monomial, Monomials, Power};
use crate::{Space, Weights};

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

/// Nonzero coefficients, one for each term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Coefficients {
    /// Over GF(p).
    Modular(Residues),
    /// Over Q.
    Rational(Fractions),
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
                let numerators = terms.iter().map(|&term| all.numerators[term as usize].clone()).collect();
                let mut list = Fractions { numerators, denominator: all.denominator.clone() };
                if terms.len() < all.numerators.len() {
                    list.cancel();
                }
                Self::Rational(list)
            }
        }
    }
}

impl<T: Clone> Select for Vec<T> {
    fn select(&self, terms: &[u32]) -> Self {
        terms.iter().map(|&term| self[term as usize].clone()).collect()
    }
}

/// A polynomial of some [`Space`], sorted by its order. Other fields than Q and GF(p) bring their own coefficients.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Polynomial<C = Coefficients> {
    /// The monomials.
    pub support: Support,
    /// Their coefficients.
    pub coefficients: C,
}

/// The indices of `monomials` from the greatest to the least.
pub fn decreasing<'a>(
    space: &Space,
    monomials: impl Iterator<Item = &'a [Power]> + Clone,
) -> Result<Vec<u32>> {
    if space.variables > MANY_VARIABLES
        && let Some((space, renamed)) = in_own_variables(space, monomials.clone())
    {
        return sort_packed(&space, renamed.iter());
    }
    sort_packed(space, monomials)
}

/// The ring of the variables that occur in some monomials, and those in it.
fn in_own_variables<'a>(
    space: &Space,
    monomials: impl Iterator<Item = &'a [Power]> + Clone,
) -> Option<(Space, Monomials)> {
    let mut variables: Vec<u32> = monomials.clone().flatten().map(|power| power.variable).collect();
    variables.sort_unstable();
    variables.dedup();
    let order = space.order.restricted(0, &variables)?;
    let rename = |power: &Power| Power {
        variable: variables.partition_point(|&v| v < power.variable) as u32,
        ..*power
    };
    let renamed = monomials.map(|monomial| monomial.iter().map(rename).collect::<Monomial>()).collect();
    Some((Space { variables: variables.len(), field: space.field, order }, renamed))
}

fn sort_packed<'a>(space: &Space, monomials: impl Iterator<Item = &'a [Power]> + Clone) -> Result<Vec<u32>> {
    let (layout, mut packed) =
        (Layout::fitting(space.variables, &space.order, monomials.clone())?, Vec::new());
    for monomial in monomials {
        layout.push(monomial, &mut packed);
    }
    let mut order = layout.sort(&packed, Workers::unlimited(1))?;
    order.reverse();
    Ok(order)
}

impl Polynomial {
    /// The polynomial with the given residues, of which the zeros are left out.
    pub fn modular(support: &Support, field: PrimeField, values: &[u64]) -> Self {
        let terms =
            support.terms.iter().zip(values).filter(|term| *term.1 != 0).map(|term| *term.0).collect();
        let values = Residues::collect(field, values.iter().copied().filter(|&value| value != 0));
        Self {
            support: Support { monomials: support.monomials.clone(), terms },
            coefficients: Coefficients::Modular(values),
        }
    }

    /// The polynomial with the given fractions, of which the zeros are left out.
    pub fn rational(support: &Support, mut fractions: Fractions) -> Self {
        let terms = support
            .terms
            .iter()
            .zip(&fractions.numerators)
            .filter(|term| !term.1.is_zero())
            .map(|term| *term.0)
            .collect();
        fractions.numerators.retain(|numerator| !numerator.is_zero());
        Self {
            support: Support { monomials: support.monomials.clone(), terms },
            coefficients: Coefficients::Rational(fractions),
        }
    }

    /// The sum of distinct, decreasing monomials.
    pub fn sum_of(field: Option<PrimeField>, monomials: &[&[Power]]) -> Self {
        let (support, len) = (Support::new(monomials), monomials.len());
        match field {
            Some(field) => Self::modular(&support, field, &vec![1; len]),
            None => Self::rational(
                &support,
                Fractions { numerators: vec![IBig::ONE; len], denominator: UBig::ONE },
            ),
        }
    }

    /// The coefficient of term `index`.
    pub fn coefficient(&self, index: usize) -> RBig {
        match &self.coefficients {
            Coefficients::Modular(values) => values.get(index).into(),
            Coefficients::Rational(list) => {
                RBig::from_parts(list.numerators[index].clone(), list.denominator.clone())
            }
        }
    }

    /// The numerators over Q, and nothing over GF(p).
    pub fn numerators(&self) -> &[IBig] {
        match &self.coefficients {
            Coefficients::Modular(_) => &[],
            Coefficients::Rational(list) => &list.numerators,
        }
    }

    /// The common denominator, which is 1 over GF(p).
    pub fn denominator(&self) -> &UBig {
        static ONE: UBig = UBig::ONE;
        match &self.coefficients {
            Coefficients::Modular(_) => &ONE,
            Coefficients::Rational(list) => &list.denominator,
        }
    }

    /// Appends the residues of the polynomial times its denominator.
    pub fn push_residues(&self, reducer: &mut Reducer, values: &mut Vec<u64>) {
        match &self.coefficients {
            Coefficients::Modular(residues) => values.extend(residues.iter()),
            Coefficients::Rational(list) => {
                values.extend(list.numerators.iter().map(|numerator| reducer.integer(numerator)))
            }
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

impl<C: Select> Polynomial<C> {
    /// The given terms in the given sequence, on `support`.
    fn select(&self, support: Support, terms: &[u32]) -> Self {
        Self { support, coefficients: self.coefficients.select(terms) }
    }

    /// The same polynomial sorted by the order of `space`.
    pub fn sorted(&self, space: &Space) -> Result<Self> {
        let order = decreasing(space, self.support.iter())?;
        let terms = order.iter().map(|&term| self.support.terms[term as usize]).collect();
        Ok(self.select(Support { monomials: self.support.monomials.clone(), terms }, &order))
    }

    /// The polynomial of `space` with each monomial replaced, or dropped for `None`.
    /// No two monomials may have the same replacement.
    pub fn map(&self, space: &Space, mut replace: impl FnMut(&[Power]) -> Option<Monomial>) -> Result<Self> {
        let (mut kept, mut monomials) = (Vec::new(), Monomials::default());
        for (monomial, term) in self.support.iter().zip(0..) {
            if let Some(monomial) = replace(monomial) {
                monomials.push(&monomial);
                kept.push(term);
            }
        }
        let terms = decreasing(space, monomials.iter())?;
        let sources: Vec<u32> = terms.iter().map(|&term| kept[term as usize]).collect();
        Ok(self.select(Support { monomials: Arc::new(monomials), terms }, &sources))
    }

    /// The polynomial of `space` in which variable `v` has become `new_index(v)`.
    pub fn rename(&self, space: &Space, new_index: impl Fn(usize) -> usize) -> Result<Self> {
        self.map(space, |monomial| {
            let renamed = monomial
                .iter()
                .map(|power| Power { variable: new_index(power.variable as usize) as u32, ..*power });
            let mut renamed: Monomial = renamed.collect();
            renamed.sort_unstable();
            Some(renamed)
        })
    }

    /// The polynomial made homogeneous by the last variable of `space`, whose weight is 1.
    pub fn homogenize(&self, space: &Space, weights: &Weights) -> Result<Self> {
        let degrees = self.support.iter().map(|m| weights.degree(m));
        let degree = degrees.clone().max().unwrap_or(0);
        u32::try_from(degree - degrees.min().unwrap_or(0))
            .map_err(|_| escalier_base::Error::exponent_overflow())?;
        let padding = |m: &[Power]| monomial::power(space.variables - 1, (degree - weights.degree(m)) as u32);
        self.map(space, |m| Some(m.iter().copied().chain(padding(m)).collect()))
    }

    /// A homogeneous polynomial with the variable after those of `space` set to 1.
    pub fn dehomogenize(&self, space: &Space) -> Result<Self> {
        self.map(space, |m| {
            Some(m.iter().copied().filter(|power| (power.variable as usize) < space.variables).collect())
        })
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
