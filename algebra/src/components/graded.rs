//! Ideals of one ring by their grevlex bases, with the least that was established about any of them.

use std::cell::{Cell, RefCell};

use ahash::AHashMap;
use dashu_int::UBig;
use escalier_base::{Certainty, Context, Result};
use escalier_engine::Basis;
use escalier_engine::hilbert::Numerator;
use escalier_rings::{Element, Polynomial, Ring, Scalars, Sparse, monomial};

use crate::ideals;
use crate::quotient::Staircase;
use crate::routes::{self, Answer};

/// The counted work of factoring, for each term and each variable and degree.
const FACTOR_WORK: usize = 100;
/// That work is counted once more for so many bits of the coefficients.
const LIFTED_BITS: usize = 2;

/// The work around a basis that F4 does not count: for each basis, for each term, and the factor if it is lifted.
const BASIS_WORK: usize = 100_000;
const TERM_WORK: usize = 500;
const LIFTING: usize = 4;

#[derive(Clone)]
pub(super) struct Ideal {
    pub basis: Basis,
    /// `None` for the whole ring.
    pub dimension: Option<usize>,
    pub degree: UBig,
}

impl Ideal {
    pub fn polynomials(&self) -> &[Polynomial] {
        &self.basis.polynomials
    }
}

pub(super) struct Ideals<'a> {
    pub cx: Context<'a>,
    /// In grevlex.
    pub ring: Ring,
    certainty: Cell<Certainty>,
    /// The branches of a search meet the same polynomials again and again.
    factored: RefCell<AHashMap<Sparse, Vec<Sparse>>>,
}

impl<'a> Ideals<'a> {
    pub fn new(cx: Context<'a>, ring: Ring) -> Self {
        Self { cx, ring, certainty: Cell::new(Certainty::Proof), factored: RefCell::default() }
    }

    pub fn scalars(&self) -> Scalars<'_> {
        self.ring.scalars(self.cx)
    }

    pub fn certainty(&self) -> Certainty {
        self.certainty.get()
    }

    /// An answer on which the result will rest.
    pub fn noted<T>(&self, (value, certainty): Answer<T>) -> T {
        self.certainty.set(self.certainty().min(certainty));
        value
    }

    /// The polynomials of a basis on which the result will rest.
    pub fn taken(&self, basis: Basis) -> Vec<Polynomial> {
        self.noted((basis.polynomials, basis.certainty))
    }

    pub fn of_basis(&self, basis: Basis) -> Result<Ideal> {
        let leads: Vec<_> = basis.polynomials.iter().map(Polynomial::lead).collect();
        let (dimension, degree) =
            Numerator::new(self.cx, &leads)?.dimension_and_degree(self.ring.variables).unzip();
        let certainty = basis.certainty;
        let terms: usize = basis.polynomials.iter().map(|f| f.support.len()).sum();
        self.cx.spend(
            (BASIS_WORK + TERM_WORK * terms) * if self.ring.field.is_finite() { 1 } else { LIFTING },
        )?;
        Ok(self.noted((Ideal { basis, dimension, degree: degree.unwrap_or_default() }, certainty)))
    }

    pub fn generated(&self, generators: &[Polynomial]) -> Result<Ideal> {
        self.of_basis(routes::basis(self.cx, &self.ring, &self.ring.sorted(generators)?)?)
    }

    /// The ideal with one more generator.
    pub fn extended(&self, ideal: &Ideal, f: &Sparse) -> Result<Ideal> {
        let highest = ideal.polynomials().iter().map(Polynomial::degree).max().unwrap_or(0);
        let (degrees, mut reduced) = (f.degrees(), None);
        if let (Some(field), Some(0)) = (self.ring.field.as_word(), ideal.dimension)
            && f.degree() > highest
            && degrees.iter().filter(|&&degree| degree > 0).count() == 1
        {
            let words: Vec<u64> = f.dense().iter().map(Element::word).collect();
            let staircase = Staircase::new(self.cx, &self.ring, ideal.polynomials())?;
            reduced = staircase.element(self.cx, field, degrees.len() - 1, &words)?;
        }
        self.generated(&[ideal.polynomials(), &[reduced.map_or_else(|| self.ring.store(f), Ok)?]].concat())
    }

    /// The normal forms that are not zero.
    pub fn remainders(&self, ideal: &Ideal, list: &[Polynomial]) -> Result<Vec<Polynomial>> {
        if list.is_empty() {
            return Ok(Vec::new());
        }
        let forms = self.noted(routes::normal_forms(self.cx, &self.ring, &ideal.basis, list)?);
        Ok(forms.into_iter().filter(|form| !form.is_zero()).collect())
    }

    /// The distinct irreducible factors, each with first coefficient 1.
    pub fn factors(&self, f: &Sparse) -> Result<Vec<Sparse>> {
        let k = self.scalars();
        let f = f.monic(k);
        if let Some(known) = self.factored.borrow().get(&f) {
            return Ok(known.clone());
        }
        let degrees: usize = f.degrees().iter().map(|&degree| degree.min(100)).sum();
        // Over Q the factors are lifted, in more steps the longer the coefficients are.
        let bits = if self.ring.field.is_rationals() { self.ring.store(&f)?.height() } else { 0 };
        let size = f.terms().len().saturating_mul(degrees).saturating_mul(1 + bits / LIFTED_BITS);
        self.cx.spend(FACTOR_WORK.saturating_mul(size))?;
        let found: Vec<Sparse> =
            escalier_rings::factor::factor(k, &f)?.into_iter().map(|factor| factor.0).collect();
        let mut known = self.factored.borrow_mut();
        known.extend(found.iter().map(|g| (g.clone(), vec![g.clone()])));
        known.insert(f, found.clone());
        Ok(found)
    }

    /// A lower bound on the dimension of every associated prime of an ideal that is not the whole ring. The depth is at
    /// least the number of variables that no leading monomial has, and a complete intersection is of pure dimension.
    pub fn least_dimension(&self, ideal: &Ideal) -> usize {
        let mut led: Vec<u32> =
            ideal.polynomials().iter().flat_map(Polynomial::lead).map(|power| power.variable).collect();
        led.sort_unstable();
        led.dedup();
        let dimension = ideal.dimension.unwrap_or(0);
        if ideal.polynomials().len() + dimension == self.ring.variables {
            dimension
        } else {
            self.ring.variables - led.len()
        }
    }

    /// Whether an ideal that has so many generators is seen at once to have only associated primes of its dimension.
    pub fn is_plainly_pure(&self, ideal: &Ideal, generators: usize) -> bool {
        let dimension = ideal.dimension.unwrap_or(0);
        generators + dimension == self.ring.variables || self.least_dimension(ideal) == dimension
    }

    /// Whether a polynomial that is not zero lies in an ideal.
    pub fn holds(&self, ideal: &Ideal, f: &Polynomial) -> Result<bool> {
        Ok(ideal.polynomials().iter().any(|g| monomial::divides(g.lead(), f.lead()))
            && self.noted(routes::basis_contains(
                self.cx,
                &self.ring,
                &ideal.basis,
                std::slice::from_ref(f),
            )?))
    }

    pub fn contains(&self, large: &Ideal, small: &Ideal) -> Result<bool> {
        let is_led =
            |f: &Polynomial| large.polynomials().iter().any(|g| monomial::divides(g.lead(), f.lead()));
        Ok(small.polynomials().iter().all(is_led)
            && self.noted(routes::basis_contains(self.cx, &self.ring, &large.basis, small.polynomials())?))
    }

    pub fn intersection(&self, list: &[Ideal]) -> Result<Ideal> {
        match list {
            [] => self.generated(&[self.ring.monomial(&[])]),
            [only] => Ok(only.clone()),
            _ => {
                let (first, second) = list.split_at(list.len() / 2);
                let first = self.intersection(first)?;
                let second = self.intersection(second)?;
                self.of_basis(ideals::intersect(
                    self.cx,
                    &self.ring,
                    first.polynomials(),
                    second.polynomials(),
                )?)
            }
        }
    }
}
