//! Vectors as polynomials, so that every route, field and check of ideals serves modules.
//!
//! Position `j` becomes a new variable `e_j`, before the others, and the products of two such variables join the ideal.
//! F4 knows such input and forms pairs only within a position. A grading becomes the standard one: each variable is
//! raised to its weight, and position `j` is multiplied by the power of the first variable that its shift gives.

use escalier_base::{Error, Result};
use escalier_rings::monomial::{self, Monomial, Power};
use escalier_rings::{Order, Polynomial, Ring, Sparse, Weights};

use super::Module;

/// The products of two positions grow with the square of the rank.
const MOST_RANK: usize = 2000;

pub(super) struct Encoding<'a> {
    base: &'a Ring,
    /// The positions, and then the variables of `base`.
    pub ring: Ring,
    weights: Vec<u32>,
    /// The factor of each position, in the variables of `base`.
    shifts: Vec<Monomial>,
}

impl<'a> Encoding<'a> {
    /// The encoding in which a vector of degree `d` becomes a form of degree `d + 1`.
    pub fn graded(base: &'a Ring, weights: &Weights, shifts: &[u64], order: Order) -> Result<Self> {
        let rank = shifts.len();
        if rank > MOST_RANK {
            return Err(Error::limit(format!(
                "this needs vectors of {rank} entries, past the limit of {MOST_RANK}"
            )));
        }
        let factor =
            |&shift: &u64| Ok(monomial::power(0, shift.try_into().map_err(|_| Error::exponent_overflow())?));
        Ok(Self {
            base,
            ring: base.with_variables(rank + base.variables, order)?,
            weights: (0..base.variables).map(|variable| weights.of(variable)).collect(),
            shifts: shifts.iter().map(factor).collect::<Result<_>>()?,
        })
    }

    /// The encoding that changes no monomial.
    pub fn plain(base: &'a Ring, rank: usize, order: Order) -> Result<Self> {
        Self::graded(base, Weights::STANDARD, &vec![0; rank], order)
    }

    pub fn rank(&self) -> usize {
        self.shifts.len()
    }

    pub fn encode(&self, vectors: &[Vec<Polynomial>]) -> Result<Vec<Polynomial>> {
        let moved = |power: &Power| Power { variable: power.variable + self.rank() as u32, ..*power };
        let encoded = |vector: &Vec<Polynomial>| {
            let mut terms = Vec::new();
            for (position, (f, shift)) in vector.iter().zip(&self.shifts).enumerate() {
                for (term, coefficient) in f.sparse().raised(&self.weights)?.into_terms() {
                    let mut powers = monomial::power(position, 1);
                    powers.extend(monomial::product(&term, shift)?.iter().map(moved));
                    terms.push((powers, coefficient));
                }
            }
            self.ring.store_terms(&terms)
        };
        vectors.iter().map(encoded).collect()
    }

    pub fn decode(&self, polynomials: &[Polynomial]) -> Result<Module> {
        let moved = |power: &Power| Power { variable: power.variable - self.rank() as u32, ..*power };
        let decoded = |f: &Polynomial| {
            let mut entries = vec![Vec::new(); self.rank()];
            for (term, coefficient) in f.terms() {
                let position = term[0].variable as usize;
                let powers: Monomial = term[1..].iter().map(moved).collect();
                entries[position].push((monomial::colon(&powers, &self.shifts[position]), coefficient));
            }
            entries
                .into_iter()
                .map(|terms| self.base.store(&Sparse::distinct(terms).lowered(&self.weights)))
                .collect()
        };
        Ok(Module { rank: self.rank(), vectors: polynomials.iter().map(decoded).collect::<Result<_>>()? })
    }

    /// The generators of the ideal that stands for the module of some encoded vectors.
    pub fn ideal(&self, mut vectors: Vec<Polynomial>) -> Vec<Polynomial> {
        vectors.retain(|f| !f.is_zero());
        vectors.extend(monomial::quadratic(self.rank()).map(|product| self.ring.monomial(&product)));
        vectors
    }

    /// The vectors in a basis of such an ideal.
    pub fn vectors(&self, mut basis: Vec<Polynomial>) -> Vec<Polynomial> {
        basis.retain(|g| monomial::degree_before(g.lead(), self.rank()) == 1);
        basis
    }
}
