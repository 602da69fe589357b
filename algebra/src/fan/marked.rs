//! Polynomials that know their leading term without an order, and exact division by them.

use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use ahash::AHashMap;
use dashu_int::IBig;
use escalier_base::{Error, Result};
use escalier_rings::monomial::{Monomial, Power};
use escalier_rings::{Arith, Element, Polynomial, Scalars, Sparse};
use smallvec::{SmallVec, smallvec};

/// One exponent for each variable.
pub type Exponents = SmallVec<[u32; 10]>;

/// Neighbouring cones share most of their polynomials.
pub type MarkedBasis = Vec<Arc<Marked>>;

#[derive(Clone)]
pub struct Term {
    pub exponents: Exponents,
    pub coefficient: Element,
}

/// The polynomial `lead + tail`.
pub struct Marked {
    pub lead: Exponents,
    /// In no particular sequence.
    pub tail: Vec<Term>,
}

pub fn sparse_monomial(exponents: &[u32]) -> Monomial {
    let powers = (0..).zip(exponents).map(|(variable, &exponent)| Power { variable, exponent });
    powers.filter(|power| power.exponent > 0).collect()
}

pub fn divides(a: &[u32], b: &[u32]) -> bool {
    a.iter().zip(b).all(|(a, b)| a <= b)
}

impl Marked {
    /// A monic polynomial with the lead that its ring gives it.
    pub fn of_stored(variables: usize, g: &Polynomial) -> Self {
        let dense = |monomial: &[Power]| {
            let mut exponents: Exponents = smallvec![0; variables];
            monomial.iter().for_each(|power| exponents[power.variable as usize] = power.exponent);
            exponents
        };
        let tail = g.terms().skip(1).map(|(m, coefficient)| Term { exponents: dense(&m), coefficient });
        Self { lead: dense(g.lead()), tail: tail.collect() }
    }

    /// All terms, the lead first.
    pub fn terms(&self, k: Scalars) -> Vec<Term> {
        let lead = Term { exponents: self.lead.clone(), coefficient: k.one() };
        std::iter::once(lead).chain(self.tail.iter().cloned()).collect()
    }

    pub fn sparse(&self, k: Scalars) -> Sparse {
        let terms = self.terms(k).into_iter();
        Sparse::distinct(terms.map(|term| (sparse_monomial(&term.exponents), term.coefficient)).collect())
    }

    /// The tail of the multiple whose leading term is `factor * monomial`.
    pub fn multiple_tail(&self, k: Scalars, factor: &Element, monomial: &[u32]) -> Result<Vec<Term>> {
        let multiple = |term: &Term| {
            let mut exponents = term.exponents.clone();
            for ((exponent, target), lead) in exponents.iter_mut().zip(monomial).zip(&self.lead) {
                *exponent = exponent.checked_add(target - lead).ok_or_else(Error::exponent_overflow)?;
            }
            Ok(Term { exponents, coefficient: k.mul(factor, &term.coefficient) })
        };
        self.tail.iter().map(multiple).collect()
    }
}

/// The place of a monomial in a [`Ranking`].
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    degree: IBig,
    tilt: i128,
}

/// The order of the weights just beside a wall: by weights on the wall, then by a normal that points to one side.
pub struct Ranking<'a> {
    pub weight: &'a [IBig],
    pub normal: Vec<i64>,
}

impl Ranking<'_> {
    pub fn rank(&self, exponents: &[u32]) -> Rank {
        Rank {
            degree: self.weight.iter().zip(exponents).map(|(weight, exponent)| weight * exponent).sum(),
            tilt: self.normal.iter().zip(exponents).map(|(&x, &e)| i128::from(x) * i128::from(e)).sum(),
        }
    }

    /// The remainder of a sum by `divisors`, each of whose leads outranks its tail.
    pub fn remainder(&self, k: Scalars, terms: Vec<Term>, divisors: &[Arc<Marked>]) -> Result<Vec<Term>> {
        let mut sum: AHashMap<Exponents, Element> = AHashMap::with_capacity(terms.len());
        let mut reducible = BinaryHeap::new();
        let mut incoming = terms;
        loop {
            for Term { exponents, coefficient } in incoming.drain(..) {
                match sum.entry(exponents) {
                    Entry::Occupied(mut old) => *old.get_mut() = k.add(old.get(), &coefficient),
                    Entry::Vacant(new) => {
                        if let Some(divisor) = divisors.iter().position(|g| divides(&g.lead, new.key())) {
                            reducible.push((self.rank(new.key()), new.key().clone(), divisor));
                        }
                        new.insert(coefficient);
                    }
                }
            }
            let Some((_, monomial, divisor)) = reducible.pop() else { break };
            if let Some(coefficient) = sum.remove(&monomial).filter(|value| !value.is_zero()) {
                k.cx.check()?;
                incoming = divisors[divisor].multiple_tail(k, &k.neg(&coefficient), &monomial)?;
            }
        }
        let terms = sum.into_iter().map(|(exponents, coefficient)| Term { exponents, coefficient });
        Ok(terms.filter(|term| !term.coefficient.is_zero()).collect())
    }

    /// The monic multiple of a sum with its highest term marked, unless it is empty.
    pub fn marked(&self, k: Scalars, mut terms: Vec<Term>) -> Option<Marked> {
        let highest = (0..terms.len()).max_by_key(|&index| self.rank(&terms[index].exponents))?;
        let lead = terms.swap_remove(highest);
        let inverse = k.inv(&lead.coefficient);
        terms.iter_mut().for_each(|term| term.coefficient = k.mul(&term.coefficient, &inverse));
        Some(Marked { lead: lead.exponents, tail: terms })
    }
}
