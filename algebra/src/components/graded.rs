//! Ideals of one ring by their grevlex bases, with the least that was established about any of them.

use std::cell::Cell;

use dashu_int::UBig;
use escalier_base::{Certainty, Context, Result};
use escalier_engine::Basis;
use escalier_engine::hilbert::Numerator;
use escalier_rings::{Polynomial, Ring, Scalars, Sparse, monomial};

use crate::ideals;
use crate::routes::{self, Answer};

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
}

impl<'a> Ideals<'a> {
    pub fn new(cx: Context<'a>, ring: Ring) -> Self {
        Self { cx, ring, certainty: Cell::new(Certainty::Proof) }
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
        Ok(self.noted((Ideal { basis, dimension, degree: degree.unwrap_or_default() }, certainty)))
    }

    pub fn generated(&self, generators: &[Polynomial]) -> Result<Ideal> {
        self.of_basis(routes::basis(self.cx, &self.ring, &self.ring.sorted(generators)?)?)
    }

    /// The ideal with one more generator.
    pub fn extended(&self, generators: &[Polynomial], f: &Sparse) -> Result<Ideal> {
        self.generated(&[generators, &[self.ring.store(f)?]].concat())
    }

    /// The normal forms that are not zero.
    pub fn remainders(&self, ideal: &Ideal, list: &[Polynomial]) -> Result<Vec<Polynomial>> {
        if list.is_empty() {
            return Ok(Vec::new());
        }
        let forms = self.noted(routes::normal_forms(self.cx, &self.ring, &ideal.basis, list)?);
        Ok(forms.into_iter().filter(|form| !form.is_zero()).collect())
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
