//! Vectors as polynomials, so that F4, the lifting and the checks serve modules as they serve ideals.
//!
//! Position `j` becomes a new variable `e_j`, before the others, in a ring that [knows them](Ring::positions). A grading
//! becomes the standard one: each variable is raised to its weight, and position `j` is multiplied by a monomial, its
//! *factor*, whose degree is that of the unit vector.

use std::collections::BTreeMap;
use std::ops::Range;

use escalier_base::{Context, Error, Result};
use escalier_rings::monomial::{self, Monomial, Power};
use escalier_rings::{Order, Polynomial, Ring, Select, Support, Weights};

use super::{Module, ModuleOrder, Vector};

/// The nanoseconds for encoding or decoding a short vector.
const VECTOR_COST: usize = 10_000;

/// The way between the vectors of one free module and polynomials.
pub(super) struct Encoding<'a> {
    base: &'a Ring,
    /// The positions, and then the variables of `base`.
    pub ring: Ring,
    weights: &'a Weights,
    /// In the raised variables of `base`.
    factors: Vec<Monomial>,
}

/// The order on `rank` positions followed by the variables of `ring`.
pub(super) fn order_of_terms(ring: &Ring, rank: usize, order: ModuleOrder) -> Order {
    match (order, &ring.order) {
        (ModuleOrder::PositionFirst, own) => {
            Order::Block(vec![(Order::Grevlex, rank), (own.clone(), ring.variables)])
        }
        (ModuleOrder::TermFirst, Order::Grevlex) => Order::Grevlex,
        (ModuleOrder::TermFirst, own) => {
            // Every term has one position, so a weight of the positions that is the same for all changes nothing.
            let weight = |index| i64::from(index == 0 && own.is_graded());
            let rows = own.matrix(ring.variables).into_iter().enumerate();
            let terms = rows.map(|(index, row)| [vec![weight(index) * row[0]; rank], row].concat());
            let positions =
                Order::Lex.matrix(rank).into_iter().map(|row| [row, vec![0; ring.variables]].concat());
            Order::Matrix(terms.chain(positions).collect())
        }
    }
}

/// The order in which some positions outweigh the others. Within each part it is grevlex, term first.
pub(super) fn eliminating_order(ring: &Ring, rank: usize, heavy: Range<usize>) -> Order {
    Order::Weight((0..rank + ring.variables).map(|variable| heavy.contains(&variable).into()).collect())
}

/// The position of an encoded term.
pub(super) fn position(term: &[Power]) -> usize {
    term[0].variable as usize
}

/// A term of `ring` without its position, if it has one.
pub(super) fn total(ring: &Ring, term: &[Power]) -> Monomial {
    let moved = |power: &Power| Power { variable: power.variable - ring.positions as u32, ..*power };
    term[ring.positions.min(1)..].iter().map(moved).collect()
}

impl<'a> Encoding<'a> {
    /// The encoding in which a vector of degree `d` becomes a form of degree `d + 1`.
    pub fn graded(
        base: &'a Ring,
        weights: &'a Weights,
        factors: Vec<Monomial>,
        order: Order,
    ) -> Result<Self> {
        let positions = factors.len();
        let ring = Ring { positions, ..base.with_variables(positions + base.variables, order)? };
        Ok(Self { base, ring, weights, factors })
    }

    /// The encoding that changes no monomial.
    pub fn plain(base: &'a Ring, rank: usize, order: Order) -> Result<Self> {
        Self::graded(base, Weights::STANDARD, vec![Monomial::new(); rank], order)
    }

    fn encode_term(&self, position: usize, mut term: Monomial) -> Result<Monomial> {
        for power in &mut term {
            let raised = power.exponent.checked_mul(self.weights.of(power.variable as usize));
            power.exponent = raised.ok_or_else(Error::exponent_overflow)?;
        }
        let mut powers = monomial::product(&term, &self.factors[position])?;
        powers.iter_mut().for_each(|power| power.variable += self.ring.positions as u32);
        powers.insert(0, Power { variable: position as u32, exponent: 1 });
        Ok(powers)
    }

    fn decode_term(&self, term: &[Power]) -> Monomial {
        let mut powers = monomial::colon(&total(&self.ring, term), &self.factors[position(term)]);
        powers.iter_mut().for_each(|power| power.exponent /= self.weights.of(power.variable as usize));
        powers
    }

    /// The vectors as polynomials.
    pub fn encode(&self, cx: Context, vectors: &[Vector]) -> Result<Vec<Polynomial>> {
        let encoded = |vector: &Vector| {
            let mut terms = Vec::new();
            for (position, f) in vector {
                for (term, coefficient) in f.terms() {
                    terms.push((self.encode_term(*position, term)?, coefficient));
                }
            }
            self.ring.store_terms(&terms)
        };
        cx.workers().for_work(VECTOR_COST * vectors.len()).map(vectors.iter(), encoded)?.into_iter().collect()
    }

    /// The vectors that some polynomials stand for.
    pub fn decode(&self, cx: Context, polynomials: &[Polynomial]) -> Result<Module> {
        let decoded = |f: &Polynomial| {
            let mut entries: BTreeMap<usize, Vec<u32>> = BTreeMap::new();
            for (term, index) in f.support.iter().zip(0..) {
                entries.entry(position(term)).or_default().push(index);
            }
            let entry = |(position, indices): (usize, Vec<u32>)| {
                let terms = indices.iter().map(|&index| f.support.terms[index as usize]).collect();
                let support = Support { monomials: f.support.monomials.clone(), terms };
                let part = Polynomial { support, coefficients: f.coefficients.select(&indices) };
                Ok((position, part.map(self.base, |term| Some(self.decode_term(term)))?))
            };
            entries.into_iter().map(entry).collect::<Result<Vector>>()
        };
        let vectors =
            cx.workers().for_work(VECTOR_COST * polynomials.len()).map(polynomials.iter(), decoded)?;
        Ok(Module { rank: self.ring.positions, vectors: vectors.into_iter().collect::<Result<_>>()? })
    }
}
