//! Quotient algebras of dimension zero: their standard monomials and multiplication tables.

mod characteristic;
mod eliminant;
pub(crate) mod fglm;
mod krylov;
mod projection;
mod recurrence;
mod register;
mod table;

use ahash::AHashMap;
use escalier_base::{Context, Error, Result};
use escalier_rings::monomial::{self, Divisors, Monomial, Power, Query};
use escalier_rings::polynomial::decreasing;
use escalier_rings::{Polynomial, Space};

pub(crate) use characteristic::hessenberg;
pub use characteristic::{characteristic_polynomial, multiplication_matrix};
pub(crate) use krylov::Krylov;
pub(crate) use projection::Projection;
pub(crate) use table::{Form, Pattern, Table};

use crate::hilbert::Numerator;
use crate::lists::leads;

/// The most standard monomials that are listed.
pub const MOST_MONOMIALS: usize = 5_000_000;

/// A reduced basis of dimension zero with its standard monomials.
pub struct Staircase<'a> {
    /// The ring.
    pub space: &'a Space,
    /// The basis.
    pub basis: &'a [Polynomial],
    /// Increasing, so the first is 1 unless there is none.
    pub monomials: Vec<Monomial>,
    places: AHashMap<Monomial, usize>,
}

/// Whether each variable has a power among the leads of a basis.
pub fn is_finite(space: &Space, basis: &[Polynomial]) -> bool {
    basis.iter().any(Polynomial::is_unit)
        || basis.iter().filter(|g| g.lead().len() == 1).count() == space.variables
}

impl<'a> Staircase<'a> {
    /// The staircase, unless it is infinite or has more than `most` monomials.
    pub fn within(
        cx: Context,
        space: &'a Space,
        basis: &'a [Polynomial],
        most: usize,
    ) -> Result<Option<Self>> {
        if !is_finite(space, basis) {
            return Ok(None);
        }
        let index = Divisors::new(basis.iter().map(Polynomial::lead));
        let mut query = Query::default();
        let mut found = Vec::new();
        let mut pending = vec![Monomial::new()];
        while let Some(monomial) = pending.pop() {
            if index.first(&mut query, &monomial).is_some() {
                continue;
            } else if found.len() == most {
                return Ok(None);
            }
            cx.check()?;
            // Each monomial is reached from the one without its last variable.
            for variable in monomial.last().map_or(0, |power| power.variable as usize)..space.variables {
                pending.push(monomial::product(&monomial, &monomial::power(variable, 1))?);
            }
            found.push(monomial);
        }
        let monomials: Vec<Monomial> = decreasing(space, found.iter().map(|m| &m[..]))?
            .iter()
            .rev()
            .map(|&i| found[i as usize].clone())
            .collect();
        Ok(Some(Self { space, basis, places: monomials.iter().cloned().zip(0..).collect(), monomials }))
    }

    /// The staircase; an error says why there is none.
    pub fn new(cx: Context, space: &'a Space, basis: &'a [Polynomial]) -> Result<Self> {
        if !is_finite(space, basis) {
            let dimension = Numerator::new(cx, &leads(basis))?
                .dimension_and_degree(space.variables)
                .map_or(0, |(dimension, _)| dimension);
            return Err(Error::input(format!(
                "this needs finitely many solutions over the algebraic closure, but the ideal has dimension {dimension}"
            )));
        }
        let too_many = || Error::limit(format!("the standard monomials pass the limit of {MOST_MONOMIALS}"));
        Self::within(cx, space, basis, MOST_MONOMIALS)?.ok_or_else(too_many)
    }

    /// The number of standard monomials.
    pub fn degree(&self) -> usize {
        self.monomials.len()
    }

    /// The place of a monomial, if it is standard.
    pub fn place(&self, monomial: &[Power]) -> Option<usize> {
        self.places.get(monomial).copied()
    }

    /// The places of the terms of a normal form.
    pub fn places<'f>(&'f self, form: &'f Polynomial) -> impl Iterator<Item = usize> + 'f {
        form.support.iter().filter_map(|monomial| self.place(monomial))
    }
}
