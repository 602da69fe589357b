//! A polynomial ring without the names of its variables.

use dashu_base::BitTest;
use dashu_int::UBig;
use escalier_base::{Context, Error, Result};
use escalier_crt::lcm;

use super::{Polynomial, Select, Support};
use crate::monomial::{Keys, Monomial, Power, decreasing};
use crate::{Element, Field, Order, Scalars, Sparse};

/// The most variables in a ring.
pub const MOST_VARIABLES: usize = 100_000;

/// A field with variables and an order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ring {
    /// The number of variables.
    pub variables: usize,
    /// The coefficients.
    pub field: Field,
    /// A valid order on the variables.
    pub order: Order,
    /// So many first variables are the unit vectors of a free module, and each term has one of them. A list of
    /// polynomials then stands for the submodule that it generates, not for an ideal.
    pub positions: usize,
}

impl Ring {
    /// Checks that the three make a ring.
    pub fn new(variables: usize, field: Field, order: Order) -> Result<Self> {
        if variables > MOST_VARIABLES {
            return Err(Error::limit(format!(
                "{variables} variables are past the limit of {MOST_VARIABLES}"
            )));
        }
        order.validate(variables)?;
        Ok(Self { variables, field, order, positions: 0 })
    }

    /// The same ring with another order, which must be valid.
    pub fn ordered(&self, order: Order) -> Self {
        Self { field: self.field.clone(), order, ..*self }
    }

    /// The same variables and order over another field.
    pub fn over(&self, field: Field) -> Self {
        Self { field, order: self.order.clone(), ..*self }
    }

    /// The ring over the same field with other variables.
    pub fn with_variables(&self, count: usize, order: Order) -> Result<Self> {
        Self::new(count, self.field.clone(), order)
    }

    /// The ring with one more variable, last, which only breaks ties.
    pub fn homogenized(&self) -> Self {
        let order = Order::Block(vec![(self.order.clone(), self.variables), (Order::Lex, 1)]);
        Self { variables: self.variables + 1, ..self.ordered(order) }
    }

    /// Arithmetic in its field.
    pub fn scalars<'a>(&'a self, cx: Context<'a>) -> Scalars<'a> {
        Scalars::new(cx, &self.field)
    }

    /// Gives its monomials keys that compare as they do.
    pub fn keys(&self) -> Result<Keys> {
        Keys::new(self.variables, &self.order)
    }

    /// The indices of `monomials` from the greatest to the least.
    pub fn decreasing<'a>(&self, monomials: impl Iterator<Item = &'a [Power]> + Clone) -> Result<Vec<u32>> {
        decreasing(self.variables, &self.order, monomials)
    }

    /// A monomial as a polynomial.
    pub fn monomial(&self, monomial: &[Power]) -> Polynomial {
        Polynomial::new(&self.field, &Support::new([monomial]), vec![self.field.one()])
    }

    /// The stored form of terms with distinct monomials, in any sequence.
    pub fn store_terms(&self, terms: &[(Monomial, Element)]) -> Result<Polynomial> {
        let order = self.decreasing(terms.iter().map(|term| &term.0[..]))?;
        let sorted = || order.iter().map(|&index| &terms[index as usize]);
        check_denominators(terms)?;
        let values = sorted().map(|term| term.1.clone()).collect();
        Ok(Polynomial::new(&self.field, &Support::new(sorted().map(|term| &term.0)), values))
    }

    /// The stored form of a polynomial in its variables.
    pub fn store(&self, f: &Sparse) -> Result<Polynomial> {
        self.store_terms(f.terms())
    }

    /// The stored forms of several.
    pub fn store_all(&self, list: &[Sparse]) -> Result<Vec<Polynomial>> {
        list.iter().map(|f| self.store(f)).collect()
    }

    /// The polynomials sorted by its order.
    pub fn sorted<C: Select>(&self, list: &[Polynomial<C>]) -> Result<Vec<Polynomial<C>>> {
        list.iter().map(|f| f.sorted(self)).collect()
    }

    /// Polynomials, none of them zero, by increasing lead.
    pub fn by_lead<C>(&self, list: Vec<Polynomial<C>>) -> Result<Vec<Polynomial<C>>> {
        let order = self.decreasing(list.iter().map(Polynomial::lead))?;
        let mut slots: Vec<Option<Polynomial<C>>> = list.into_iter().map(Some).collect();
        Ok(order.iter().rev().filter_map(|&index| slots[index as usize].take()).collect())
    }
}

/// Refuses rational numbers that would grow far too much over their common denominator.
fn check_denominators(terms: &[(Monomial, Element)]) -> Result<()> {
    /// The most bits that all of them may gain together.
    const MOST_GROWTH: f64 = (1u64 << 31) as f64;
    let denominators =
        terms.iter().filter_map(|term| term.1.as_rational()).map(|number| number.denominator());
    let bits: usize = denominators.clone().map(|own| own.bit_len() - 1).sum();
    if 2.0 * bits as f64 * terms.len() as f64 <= MOST_GROWTH {
        return Ok(());
    }
    let (mut common, mut largest) = (UBig::ONE, 0);
    for own in denominators {
        common = lcm(&common, own);
        largest = own.bit_len().max(largest);
        if (common.bit_len() - largest) as f64 * terms.len() as f64 > MOST_GROWTH {
            return Err(Error::limit(
                "the common denominator of a polynomial is past the limit on the size of numbers",
            ));
        }
    }
    Ok(())
}
