//! Polynomial rings over any field, and their polynomials as they are stored.

use escalier_base::{Context, Fingerprint, Result};

use crate::monomial::{Monomial, Power};
use crate::polynomial::decreasing;
use crate::{
    Coefficients, Element, Expansion, Field, Hashing, Order, Polynomial, Scalars, Space, Sparse, Support,
};

/// A polynomial over a field that is not [plain](Field::is_plain), sorted by the order of its ring.
pub type General = Polynomial<Vec<Element>>;

/// A polynomial of some [`Ring`], whose field decides the variant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stored {
    /// Over Q or a prime below 2^64.
    Plain(Polynomial),
    /// Over any other field.
    General(General),
}

/// A polynomial ring without the names of its variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ring {
    /// The coefficients.
    pub field: Field,
    /// The variables and the order. Its own field means something only in a plain ring.
    pub space: Space,
}

impl From<Space> for Ring {
    fn from(space: Space) -> Self {
        Self { field: Field::plain(space.field), space }
    }
}

impl Stored {
    /// The monomials.
    pub fn support(&self) -> &Support {
        match self {
            Self::Plain(f) => &f.support,
            Self::General(f) => &f.support,
        }
    }

    /// Whether there is no term.
    pub fn is_zero(&self) -> bool {
        self.support().is_empty()
    }

    /// The leading monomial of a polynomial that is not zero.
    pub fn lead(&self) -> &[Power] {
        self.support().get(0)
    }

    /// Whether this is a constant other than zero.
    pub fn is_unit(&self) -> bool {
        !self.is_zero() && self.lead().is_empty()
    }

    /// The total degree, which is 0 for the zero polynomial.
    pub fn degree(&self) -> u64 {
        self.support().degree()
    }

    /// The coefficient of term `index`.
    pub fn coefficient(&self, index: usize) -> Element {
        match self {
            Self::Plain(Polynomial { coefficients: Coefficients::Modular(values), .. }) => {
                Element::of_word(values.get(index))
            }
            Self::Plain(f) => Element::of_rational(f.coefficient(index)),
            Self::General(f) => f.coefficients[index].clone(),
        }
    }

    /// The terms, greatest first.
    pub fn terms(&self) -> impl Iterator<Item = (Monomial, Element)> {
        self.support().iter().enumerate().map(|(index, m)| (m.into(), self.coefficient(index)))
    }

    /// The polynomial in no particular order.
    pub fn sparse(&self) -> Sparse {
        Sparse::distinct(self.terms().collect())
    }

    /// The polynomial of `ring` with each monomial replaced, or dropped for `None`.
    /// No two monomials may have the same replacement.
    pub fn map(&self, ring: &Ring, replace: impl FnMut(&[Power]) -> Option<Monomial>) -> Result<Self> {
        match self {
            Self::Plain(f) => f.map(&ring.space, replace).map(Self::Plain),
            Self::General(f) => f.map(&ring.space, replace).map(Self::General),
        }
    }

    /// The polynomial of `ring` in which variable `v` has become `new_index(v)`.
    pub fn rename(&self, ring: &Ring, new_index: impl Fn(usize) -> usize) -> Result<Self> {
        match self {
            Self::Plain(f) => f.rename(&ring.space, new_index).map(Self::Plain),
            Self::General(f) => f.rename(&ring.space, new_index).map(Self::General),
        }
    }

    /// The same polynomial sorted by the order of `ring`.
    pub fn sorted(&self, ring: &Ring) -> Result<Self> {
        match self {
            Self::Plain(f) => f.sorted(&ring.space).map(Self::Plain),
            Self::General(f) => f.sorted(&ring.space).map(Self::General),
        }
    }

    /// The polynomial, if its ring is plain.
    pub fn as_plain(&self) -> Option<&Polynomial> {
        if let Self::Plain(f) = self { Some(f) } else { None }
    }

    /// The polynomial, unless its ring is plain.
    pub fn as_general(&self) -> Option<&General> {
        if let Self::General(f) = self { Some(f) } else { None }
    }

    /// The polynomials of a plain ring.
    pub fn all_plain(list: &[Self]) -> Vec<Polynomial> {
        list.iter().filter_map(Self::as_plain).cloned().collect()
    }

    /// The polynomials of any other ring.
    pub fn all_general(list: &[Self]) -> Vec<General> {
        list.iter().filter_map(Self::as_general).cloned().collect()
    }
}

/// The polynomial with the given coefficients, of which the zeros are left out.
pub fn general(support: &Support, mut coefficients: Vec<Element>) -> General {
    let terms = support.terms.iter().zip(&coefficients).filter(|term| !term.1.is_zero());
    let terms = terms.map(|term| *term.0).collect();
    coefficients.retain(|value| !value.is_zero());
    General { support: Support { monomials: support.monomials.clone(), terms }, coefficients }
}

impl Ring {
    /// Checks that the three make a ring.
    pub fn new(variables: usize, field: Field, order: Order) -> Result<Self> {
        Ok(Self { space: Space::new(variables, field.as_word(), order)?, field })
    }

    /// The ring as the engine has it, if its field is Q or a prime below 2^64.
    pub fn as_plain(&self) -> Option<&Space> {
        self.field.is_plain().then_some(&self.space)
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.space.variables
    }

    /// The same ring with another order, which must be valid.
    pub fn ordered(&self, order: Order) -> Self {
        Self { field: self.field.clone(), space: self.space.ordered(order) }
    }

    /// The ring over the same field with other variables.
    pub fn with_variables(&self, count: usize, order: Order) -> Result<Self> {
        Self::new(count, self.field.clone(), order)
    }

    /// Arithmetic in its field.
    pub fn scalars<'a>(&'a self, cx: Context<'a>) -> Scalars<'a> {
        Scalars::new(cx, &self.field)
    }

    /// A monomial as a polynomial.
    pub fn monomial(&self, monomial: &[Power]) -> Stored {
        match self.as_plain() {
            Some(space) => Stored::Plain(Polynomial::sum_of(space.field, &[monomial])),
            None => Stored::General(General {
                support: Support::new([monomial]),
                coefficients: vec![self.field.one()],
            }),
        }
    }

    /// A polynomial with its coefficients as elements, whatever the field.
    pub fn general(&self, f: &Sparse) -> Result<General> {
        let order = decreasing(&self.space, f.terms().iter().map(|term| &term.0[..]))?;
        let sorted = || order.iter().map(|&index| &f.terms()[index as usize]);
        let coefficients = sorted().map(|term| term.1.clone()).collect();
        Ok(General { support: Support::new(sorted().map(|term| &term.0)), coefficients })
    }

    /// The stored form of a polynomial in its variables.
    pub fn store(&self, f: &Sparse) -> Result<Stored> {
        match self.as_plain() {
            Some(space) => f.expansion(space.field).finish(space).map(Stored::Plain),
            None => self.general(f).map(Stored::General),
        }
    }

    /// The stored forms of several.
    pub fn store_all(&self, list: &[Sparse]) -> Result<Vec<Stored>> {
        list.iter().map(|f| self.store(f)).collect()
    }

    /// Adds this ring and some of its polynomials to a hash. For a plain ring it is the engine's hash.
    pub fn fingerprint<'a>(
        &self,
        hash: Fingerprint,
        list: impl IntoIterator<Item = &'a Stored>,
    ) -> Fingerprint {
        let hash = hash.space(&self.space);
        match self.as_plain() {
            Some(_) => hash.polynomials(list.into_iter().filter_map(Stored::as_plain)),
            None => self.field.fingerprint(hash, list.into_iter().filter_map(Stored::as_general)),
        }
    }
}

impl Field {
    /// Adds this field and some polynomials over it to a hash.
    pub fn fingerprint<'a>(
        &self,
        hash: Fingerprint,
        list: impl IntoIterator<Item = &'a General>,
    ) -> Fingerprint {
        let add =
            |hash: Fingerprint, values: &[Element]| values.iter().fold(hash, |hash, x| x.fingerprint(hash));
        let hash = hash.words(self.characteristic().as_words().iter().copied()).text(&self.names().join(","));
        let hash = add(hash, self.modulus().unwrap_or_default());
        list.into_iter().fold(hash, |hash, f| add(hash.support(&f.support), &f.coefficients)).text("end")
    }
}

impl Sparse {
    /// A polynomial whose coefficients are elements.
    pub fn of_general(f: &General) -> Self {
        Self::distinct(f.support.iter().map(Monomial::from).zip(f.coefficients.iter().cloned()).collect())
    }

    /// A polynomial over Q or a prime field as the engine's sum. For Q, residues count as integers.
    pub fn expansion(&self, field: Option<escalier_matrix::PrimeField>) -> Expansion {
        let mut sum = Expansion::zero(field);
        self.terms().iter().for_each(|(m, value)| sum.add_term(value.number(), m.clone()));
        sum
    }
}
