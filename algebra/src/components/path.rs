//! What a branch of the search has assumed and solved on its way.

use std::rc::Rc;

use escalier_base::Result;
use escalier_engine::Basis;
use escalier_rings::{Polynomial, Sparse};

use super::graded::{Ideal, Ideals};
use super::pivot::{Pivot, degree_in};
use crate::ideals;

/// The terms that a substitution counts as even if it forms none.
const LEAST_SWELL: f64 = 20.0;
/// What a branch for a linear factor of an initial costs, in substitutions. It grows with the square of the degree.
const BRANCH_COST: f64 = 4.0;
/// The counted work of looking at a term.
const TERM_WORK: usize = 10;

#[derive(Clone, Default)]
pub(super) struct Path {
    /// The linear pivots. Each is free of the variables of those before, and the branch of them all.
    pub solved: Vec<Rc<Pivot>>,
    /// Irreducible polynomials. The primes that hold one of these belong to another branch.
    pub nonzero: Vec<Sparse>,
    /// No minimal prime on the branch has a smaller dimension.
    pub floor: usize,
    /// The sequence in which pseudo-division removes the variables, once that has begun.
    pub ranking: Vec<usize>,
    /// The equations from before that. They keep most solutions where an initial vanishes out of a basis.
    pub replaced: Vec<Sparse>,
    /// How often a basis was taken as equations again. A bound on that ends the search.
    pub returns: usize,
}

/// An equation to divide the others by.
pub(super) struct Choice {
    pub index: usize,
    pub pivot: Pivot,
    /// The factors of its initial that may vanish.
    pub open: Vec<Sparse>,
}

impl Path {
    fn choice(&self, ideals: &Ideals, index: usize, pivot: Pivot) -> Result<Choice> {
        let mut open = ideals.factors(&pivot.initial)?;
        open.retain(|f| !self.nonzero.contains(f));
        Ok(Choice { index, pivot, open })
    }

    /// The equation that is cheapest to solve for a variable, if any is linear in one.
    pub fn linear_choice(&self, ideals: &Ideals, equations: &[Sparse]) -> Result<Option<Choice>> {
        let terms: usize = equations.iter().map(|f| f.terms().len()).sum();
        let (mut best, mut least) = (None, f64::INFINITY);
        for (index, f) in equations.iter().enumerate() {
            for (variable, _) in f.degrees().into_iter().enumerate().filter(|&(_, degree)| degree == 1) {
                ideals.cx.spend(TERM_WORK * terms)?;
                let pivot = Pivot::new(f, variable);
                let others = equations[..index].iter().chain(&equations[index + 1..]);
                let swell = LEAST_SWELL + others.map(|g| pivot.swell(g)).sum::<f64>();
                if swell >= least {
                    continue;
                }
                let choice = self.choice(ideals, index, pivot)?;
                let branches: f64 = choice.open.iter().map(|g| (g.degree() as f64).powi(2)).sum();
                let cost = swell * (1.0 + BRANCH_COST * branches);
                if cost < least {
                    (best, least) = (Some(choice), cost);
                }
            }
        }
        Ok(best)
    }

    /// The first variable of the ranking that occurs.
    pub fn main_variable(&self, f: &Sparse) -> Option<usize> {
        self.ranking.iter().copied().find(|&variable| degree_in(f, variable) > 0)
    }

    /// The equation of least degree among those that share the first main variable, as in Wu's method. There is none
    /// if they are triangular.
    pub fn triangular_choice(&mut self, ideals: &Ideals, equations: &[Sparse]) -> Result<Option<Choice>> {
        if self.ranking.is_empty() {
            self.ranking = (0..equations.iter().map(Sparse::variables).max().unwrap_or(0)).collect();
            // Variables of one equation come first, and then those of low degrees and short initials.
            self.ranking.sort_by_cached_key(|&variable| {
                let own = equations.iter().filter(|f| degree_in(f, variable) > 0);
                let pivots: Vec<Pivot> = own.map(|f| Pivot::new(f, variable)).collect();
                let degrees = || pivots.iter().map(|pivot| u64::from(pivot.degree));
                let shortest = pivots.iter().map(|pivot| pivot.initial.terms().len()).min();
                (pivots.len() > 1, degrees().min(), degrees().sum::<u64>(), shortest)
            });
        }
        let mains: &Vec<_> = &equations.iter().map(|f| self.main_variable(f)).collect();
        let class =
            |variable: usize| (0..equations.len()).filter(move |&index| mains[index] == Some(variable));
        let Some(&variable) = self.ranking.iter().find(|&&variable| class(variable).count() > 1) else {
            return Ok(None);
        };
        let size = |&index: &usize| (degree_in(&equations[index], variable), equations[index].terms().len());
        let least = class(variable).min_by_key(size);
        least.map(|index| self.choice(ideals, index, Pivot::new(&equations[index], variable))).transpose()
    }

    /// Solves a linear pivot, and tells whether anything is left of the branch.
    pub fn solve(&mut self, ideals: &Ideals, pivot: Pivot) -> Result<bool> {
        self.ranking.clear();
        self.replaced.clear();
        for f in std::mem::take(&mut self.nonzero) {
            let image = pivot.remainder(ideals.scalars(), &f)?;
            if image.is_zero() {
                return Ok(false);
            }
            for g in if image == f { vec![f] } else { ideals.factors(&image)? } {
                if !self.nonzero.contains(&g) {
                    self.nonzero.push(g);
                }
            }
        }
        self.solved.push(Rc::new(pivot));
        Ok(true)
    }

    /// Whether an ideal holds none of the polynomials that are not zero.
    pub fn admits(&self, ideals: &Ideals, ideal: &Ideal) -> Result<bool> {
        Ok(ideals.remainders(ideal, &ideals.ring.store_all(&self.nonzero)?)?.len() == self.nonzero.len())
    }

    /// Whether the polynomials of a prime lie in the ideal of the branch once the solved variables are substituted.
    pub fn lies_on(&self, ideals: &Ideals, ideal: &Ideal, prime: &Ideal) -> Result<bool> {
        if self.solved.is_empty() {
            return ideals.contains(ideal, prime);
        }
        for f in prime.polynomials() {
            let left =
                self.solved.iter().try_fold(f.sparse(), |f, pivot| pivot.remainder(ideals.scalars(), &f))?;
            if !left.is_zero() && !ideals.holds(ideal, &ideals.ring.store(&left)?)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The elements of a basis of the branch, without the variables that were solved for.
    pub fn unsolved<'a>(&self, ideal: &'a Ideal) -> impl Iterator<Item = &'a Polynomial> {
        let is_solved =
            |f: &Polynomial| self.solved.iter().any(|pivot| f.lead()[0].variable as usize == pivot.variable);
        ideal.polynomials().iter().filter(move |f| !is_solved(f))
    }

    /// The closure of the graph of the solved variables over a prime of the branch. It is prime too.
    pub fn closure(&self, ideals: &Ideals, prime: &Ideal) -> Result<Ideal> {
        let ring = &ideals.ring;
        let mut basis = Basis { polynomials: self.unsolved(prime).cloned().collect(), ..prime.basis };
        for (index, pivot) in self.solved.iter().enumerate().rev() {
            basis.polynomials.push(ring.store(&pivot.equation)?);
            if index == 0 || !pivot.initial.is_constant() {
                let factors = ring.store_all(&ideals.factors(&pivot.initial)?)?;
                basis = ideals::saturate_by_each(ideals.cx, ring, &basis.polynomials, &factors)?
                    .at_most(basis.certainty);
            }
        }
        ideals.of_basis(basis)
    }
}
