//! The polynomials that go into a determinant, and the terms that come out.

use std::collections::BTreeMap;
use std::sync::Arc;

use dashu_base::{Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use escalier_base::{Error, Result};
use escalier_crt::{Fractions, Reducer};
use escalier_rings::monomial::{self, Monomial, Monomials, Power};
use escalier_rings::{Polynomial, Ring, Support};

use super::Degree;

/// A term with an integer coefficient, which is not zero.
#[derive(Clone)]
pub(crate) struct Term {
    pub monomial: Monomial,
    pub coefficient: IBig,
}

/// Polynomials over the integers, in variables of their own that are numbered without gaps.
pub(crate) struct Entries {
    pub list: Vec<Vec<Term>>,
    /// What each variable stands for: the highest power of a variable of the ring that all terms allow.
    meanings: Vec<Power>,
}

impl Entries {
    /// Takes polynomials in the variables of the ring.
    pub fn new(mut list: Vec<Vec<Term>>) -> Self {
        let mut steps: BTreeMap<u32, u32> = BTreeMap::new();
        for power in list.iter().flatten().flat_map(|term| &term.monomial) {
            let step = steps.entry(power.variable).or_insert(power.exponent);
            *step = step.gcd(power.exponent);
        }
        let meanings: Vec<Power> =
            steps.into_iter().map(|(variable, exponent)| Power { variable, exponent }).collect();
        for power in list.iter_mut().flatten().flat_map(|term| &mut term.monomial) {
            let own = meanings.partition_point(|meaning| meaning.variable < power.variable);
            *power = Power { variable: own as u32, exponent: power.exponent / meanings[own].exponent };
        }
        Self { list, meanings }
    }

    pub(super) fn variables(&self) -> usize {
        self.meanings.len()
    }

    pub(super) fn term_count(&self) -> usize {
        self.list.iter().map(Vec::len).sum()
    }

    /// The machine words of all coefficients.
    pub(super) fn words(&self) -> usize {
        self.list.iter().flatten().map(|term| term.coefficient.as_sign_words().1.len()).sum()
    }

    /// A bound on the terms that are left when all variables but one have values.
    pub(super) fn slots(&self, variable: usize) -> usize {
        let slots = |entry: &Vec<Term>| {
            let degree = entry.iter().map(|term| monomial::exponent(&term.monomial, variable)).max();
            entry.len().min(degree.unwrap_or(0) as usize + 1)
        };
        self.list.iter().map(slots).sum()
    }

    /// The degree of each entry under the given weights on the variables.
    pub(super) fn degrees(&self, weights: &[i128]) -> Vec<Degree> {
        let degree = |entry: &Vec<Term>| entry.iter().map(|term| weigh(&term.monomial, weights)).max();
        self.list.iter().map(degree).collect()
    }

    /// For each entry, the sum of the sizes of its coefficients.
    pub(super) fn norms(&self) -> Vec<UBig> {
        let norm = |entry: &Vec<Term>| entry.iter().map(|term| (&term.coefficient).unsigned_abs()).sum();
        self.list.iter().map(norm).collect()
    }
}

/// The weighted degree of a monomial.
pub(super) fn weigh(monomial: &[Power], weights: &[i128]) -> i128 {
    monomial.iter().map(|power| weights[power.variable as usize] * i128::from(power.exponent)).sum()
}

/// Distinct monomials of the ring, in no particular order, with integer coefficients.
#[derive(Default)]
pub(crate) struct Terms {
    monomials: Monomials,
    coefficients: Vec<IBig>,
    scratch: Vec<Power>,
}

impl Terms {
    /// Appends a term, given an exponent for each variable of `entries`.
    pub(super) fn push(&mut self, entries: &Entries, exponents: &[u64], coefficient: IBig) -> Result<()> {
        self.scratch.clear();
        for (meaning, &own) in entries.meanings.iter().zip(exponents) {
            if own > 0 {
                let exponent = u32::try_from(own.saturating_mul(meaning.exponent.into()));
                let exponent = exponent.map_err(|_| Error::exponent_overflow())?;
                self.scratch.push(Power { variable: meaning.variable, exponent });
            }
        }
        self.monomials.push(&self.scratch);
        self.coefficients.push(coefficient);
        Ok(())
    }

    /// The stored form of the sum over `denominator`, which is 1 over GF(p).
    pub fn finish(mut self, ring: &Ring, denominator: UBig) -> Result<Polynomial> {
        let order = ring.decreasing(self.monomials.iter())?;
        let numerators: Vec<IBig> =
            order.iter().map(|&term| std::mem::take(&mut self.coefficients[term as usize])).collect();
        let support = Support { monomials: Arc::new(self.monomials), terms: order };
        if let Some(field) = ring.field.as_word() {
            let mut reducer = Reducer::new(field);
            let residues: Vec<u64> = numerators.iter().map(|number| reducer.integer(number)).collect();
            return Ok(Polynomial::modular(&support, field, &residues));
        }
        let mut fractions = Fractions { numerators, denominator };
        fractions.cancel();
        Ok(Polynomial::rational(&support, fractions))
    }
}
