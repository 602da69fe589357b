//! Quotient algebras of dimension zero: their standard monomials and multiplication tables.

mod characteristic;
mod eliminant;
mod fglm;
mod krylov;
mod packed;
mod projection;
mod recurrence;
mod register;
mod table;

use ahash::AHashMap;
use escalier_base::{Context, Error, Result};
use escalier_rings::monomial::{self, Divisors, Monomial, Power, Query};
use escalier_rings::{Polynomial, Ring, Support};

pub(crate) use characteristic::hessenberg;
pub use characteristic::{characteristic_polynomial, multiplication_matrix};
pub(crate) use fglm::Fglm;
pub(crate) use krylov::Krylov;
pub(crate) use projection::Projection;
pub(crate) use table::{PRODUCTS_PER_WORK, Pattern, Table};

use escalier_rings::polynomial::leads;

use crate::hilbert::Numerator;

/// The most standard monomials that are listed.
pub const MOST_MONOMIALS: usize = 5_000_000;

/// A reduced basis of dimension zero with its standard monomials.
pub struct Staircase<'a, P = Polynomial> {
    /// The ring.
    pub ring: &'a Ring,
    /// The basis, or its supports.
    pub basis: &'a [P],
    /// Increasing, so the first is 1 unless there is none.
    pub monomials: Vec<Monomial>,
    places: AHashMap<Monomial, usize>,
}

/// Whether each variable has a power among the leads of a basis.
pub fn is_finite(ring: &Ring, basis: &[impl AsRef<Support>]) -> bool {
    let leads = leads(basis);
    leads.iter().any(|lead| lead.is_empty())
        || leads.iter().filter(|lead| lead.len() == 1).count() == ring.variables
}

impl<'a, P: AsRef<Support>> Staircase<'a, P> {
    /// The staircase, unless it is infinite or has more than `most` monomials.
    pub fn within(cx: Context, ring: &'a Ring, basis: &'a [P], most: usize) -> Result<Option<Self>> {
        if !is_finite(ring, basis) {
            return Ok(None);
        }
        let index = Divisors::new(leads(basis).into_iter());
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
            for variable in monomial.last().map_or(0, |power| power.variable as usize)..ring.variables {
                pending.push(monomial::product(&monomial, &monomial::power(variable, 1))?);
            }
            found.push(monomial);
        }
        let monomials: Vec<Monomial> = ring
            .decreasing(found.iter().map(|m| &m[..]))?
            .iter()
            .rev()
            .map(|&i| found[i as usize].clone())
            .collect();
        Ok(Some(Self { ring, basis, places: monomials.iter().cloned().zip(0..).collect(), monomials }))
    }

    /// The staircase; an error says why there is none.
    pub fn new(cx: Context, ring: &'a Ring, basis: &'a [P]) -> Result<Self> {
        if !is_finite(ring, basis) {
            let dimension = Numerator::new(cx, &leads(basis))?
                .dimension_and_degree(ring.variables)
                .map_or(0, |(dimension, _)| dimension);
            return Err(Error::input(format!(
                "this needs finitely many solutions over the algebraic closure, but the ideal has dimension {dimension}"
            )));
        }
        let too_many = || Error::limit(format!("the standard monomials pass the limit of {MOST_MONOMIALS}"));
        Self::within(cx, ring, basis, MOST_MONOMIALS)?.ok_or_else(too_many)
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
