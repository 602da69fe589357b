//! Taking a stored polynomial to another ring over its field.

use std::sync::Arc;

use escalier_base::Result;

use super::ring::Ring;
use super::{Polynomial, Select, Support};
use crate::Weights;
use crate::monomial::{self, Monomial, Monomials, Power};

impl<C: Select> Polynomial<C> {
    /// The same polynomial sorted by the order of `ring`.
    pub fn sorted(&self, ring: &Ring) -> Result<Self> {
        let order = ring.decreasing(self.support.iter())?;
        let terms = order.iter().map(|&term| self.support.terms[term as usize]).collect();
        Ok(Self {
            support: Support { monomials: self.support.monomials.clone(), terms },
            coefficients: self.coefficients.select(&order),
        })
    }

    /// The polynomial of `ring` with each monomial replaced, or dropped for `None`.
    /// No two monomials may have the same replacement.
    pub fn map(&self, ring: &Ring, mut replace: impl FnMut(&[Power]) -> Option<Monomial>) -> Result<Self> {
        let (mut kept, mut monomials) = (Vec::new(), Monomials::default());
        for (monomial, term) in self.support.iter().zip(0..) {
            if let Some(monomial) = replace(monomial) {
                monomials.push(&monomial);
                kept.push(term);
            }
        }
        let terms = ring.decreasing(monomials.iter())?;
        let sources: Vec<u32> = terms.iter().map(|&term| kept[term as usize]).collect();
        Ok(Self {
            support: Support { monomials: Arc::new(monomials), terms },
            coefficients: self.coefficients.select(&sources),
        })
    }

    /// The polynomial of `ring` in which variable `v` has become `new_index(v)`.
    pub fn rename(&self, ring: &Ring, new_index: impl Fn(usize) -> usize) -> Result<Self> {
        self.map(ring, |monomial| {
            let renamed = monomial
                .iter()
                .map(|power| Power { variable: new_index(power.variable as usize) as u32, ..*power });
            let mut renamed: Monomial = renamed.collect();
            renamed.sort_unstable();
            Some(renamed)
        })
    }

    /// The polynomial made homogeneous by the last variable of `ring`, whose weight is 1.
    pub fn homogenize(&self, ring: &Ring, weights: &Weights) -> Result<Self> {
        let degrees = self.support.iter().map(|m| weights.degree(m));
        let degree = degrees.clone().max().unwrap_or(0);
        u32::try_from(degree - degrees.min().unwrap_or(0))
            .map_err(|_| escalier_base::Error::exponent_overflow())?;
        let padding = |m: &[Power]| monomial::power(ring.variables - 1, (degree - weights.degree(m)) as u32);
        self.map(ring, |m| Some(m.iter().copied().chain(padding(m)).collect()))
    }

    /// A homogeneous polynomial with the variable after those of `ring` set to 1.
    pub fn dehomogenize(&self, ring: &Ring) -> Result<Self> {
        self.map(ring, |m| {
            Some(m.iter().copied().filter(|power| (power.variable as usize) < ring.variables).collect())
        })
    }
}
