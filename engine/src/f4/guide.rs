//! What a known Hilbert series tells a run on homogeneous input.
//!
//! The series of the leads so far is kept up to date: a new lead `m` takes away `t^deg m` times the
//! series of the ideal of the earlier ones divided by `m`, whose generators the pairs have found.
//! The lowest term by which it exceeds the known series gives the next degree with missing leads,
//! and their number.

use escalier_base::{Context, Result};
use escalier_rings::Weights;
use escalier_rings::monomial::{self, Monomial};

use super::pairs::Neighbours;
use super::store::Store;
use crate::hilbert::Numerator;

/// The counted work for each generator of a quotient.
const GENERATOR_WORK: usize = 500;

pub(super) enum Guidance {
    /// The leads are those of a basis.
    Complete,
    /// So many leads of this degree are missing, and none of a lower one.
    Missing { degree: u64, count: usize },
}

pub(super) struct Guide<'a> {
    weights: &'a Weights,
    /// The numerator for the leads so far, less the known one.
    excess: Numerator,
}

impl<'a> Guide<'a> {
    pub fn new(known: &Numerator, weights: &'a Weights) -> Self {
        let mut excess = Numerator::one();
        excess.subtract_shifted(known, 0);
        Self { weights, excess }
    }

    pub fn guidance(&self) -> Guidance {
        match self.excess.terms().first() {
            None => Guidance::Complete,
            Some((degree, count)) => {
                Guidance::Missing { degree: *degree, count: usize::try_from(count).unwrap_or(usize::MAX / 4) }
            }
        }
    }

    /// Takes new leads into account.
    pub fn update(&mut self, cx: Context, store: &Store, new: &[Neighbours]) -> Result<()> {
        let work = GENERATOR_WORK * new.iter().map(|element| element.earlier.len()).sum::<usize>();
        cx.spend(work)?;
        let quotients = cx.workers().for_work(work).map(new.iter(), |element| {
            let lead = store.leads.get(element.element);
            let generators: Vec<Monomial> =
                element.earlier.iter().map(|&other| monomial::colon(store.leads.get(other), lead)).collect();
            Numerator::of_minimal(cx, self.weights, generators)
        })?;
        for (element, quotient) in new.iter().zip(quotients) {
            self.excess.subtract_shifted(&quotient?, self.weights.degree(store.leads.get(element.element)));
        }
        Ok(())
    }
}
