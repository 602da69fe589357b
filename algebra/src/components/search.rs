//! The tree of ideals whose leaves are the minimal primes.
//!
//! Ideals are taken by decreasing dimension, and each gives primes of its own dimension only. So a prime is minimal
//! unless it contains one that came before, and an ideal that contains such a one has nothing new.

use std::cmp::Reverse;

use escalier_base::{Phase, Progress, Result};
use escalier_rings::{Polynomial, Sparse};

use super::generic::{Generic, Verdict};
use super::graded::{Ideal, Ideals};
use super::proper_factors;

struct Branch {
    ideal: Ideal,
    /// The primes that hold one of these belong to another branch.
    nonzero: Vec<Polynomial>,
}

struct Search<'a> {
    ideals: &'a Ideals<'a>,
    pending: Vec<Branch>,
    primes: Vec<Ideal>,
}

impl Search<'_> {
    fn is_needless(&self, ideal: &Ideal) -> Result<bool> {
        for prime in &self.primes {
            if self.ideals.contains(ideal, prime)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn push(&mut self, ideal: Ideal, nonzero: &[Polynomial]) -> Result<()> {
        if ideal.dimension.is_some() && self.ideals.remainders(&ideal, nonzero)?.len() == nonzero.len() {
            self.pending.push(Branch { ideal, nonzero: nonzero.to_vec() });
        }
        Ok(())
    }

    /// A branch for each of some polynomials, where that one vanishes and those before do not.
    fn push_each(&mut self, branch: &Branch, cases: &[Sparse]) -> Result<()> {
        let mut nonzero = branch.nonzero.clone();
        for f in cases {
            self.push(self.ideals.extended(branch.ideal.polynomials(), f)?, &nonzero)?;
            nonzero.push(self.ideals.ring.store(f)?);
        }
        Ok(())
    }

    fn keep(&mut self, prime: Ideal) -> Result<()> {
        if !self.is_needless(&prime)? {
            self.primes.push(prime);
        }
        Ok(())
    }

    fn explore(&mut self, branch: Branch) -> Result<()> {
        let basis = branch.ideal.polynomials();
        for f in basis.iter().filter(|f| f.degree() > 1) {
            if let Some(factors) = proper_factors(self.ideals, &f.sparse())? {
                return self.push_each(&branch, &factors);
            }
        }
        // In a reduced basis, the linear polynomials only express variables that the others lack.
        if basis.iter().filter(|f| f.degree() > 1).count() <= 1 {
            return self.keep(branch.ideal);
        }
        let (generic, cases) = Generic::of(self.ideals, &branch.ideal)?;
        self.push_each(&branch, &cases)?;
        match generic.examine()? {
            Verdict::Prime(prime) => self.keep(prime),
            Verdict::Pieces(pieces) => {
                pieces.into_iter().try_for_each(|piece| self.push(piece, &branch.nonzero))
            }
        }
    }
}

/// By decreasing dimension, then increasing degree.
pub(super) fn minimal_primes(ideals: &Ideals, whole: &Ideal) -> Result<Vec<Ideal>> {
    let mut search = Search { ideals, pending: Vec::new(), primes: Vec::new() };
    search.push(whole.clone(), &[])?;
    let mut done = 0;
    // Of equal dimensions the last is taken, which keeps the list short.
    while let Some(index) =
        (0..search.pending.len()).max_by_key(|&index| search.pending[index].ideal.dimension)
    {
        ideals.cx.report(Progress::advanced(Phase::Components, done, done + search.pending.len()));
        let branch = search.pending.remove(index);
        if !search.is_needless(&branch.ideal)? {
            search.explore(branch)?;
        }
        done += 1;
    }
    let size = |prime: &Ideal| (Reverse(prime.dimension), prime.degree.clone(), prime.polynomials().len());
    let by_polynomials = |a: &Ideal, b: &Ideal| {
        let mut orders =
            a.polynomials().iter().zip(b.polynomials()).map(|(f, g)| f.sparse().compare(&g.sparse()));
        orders.find(|order| order.is_ne()).unwrap_or(std::cmp::Ordering::Equal)
    };
    search.primes.sort_by(|a, b| size(a).cmp(&size(b)).then_with(|| by_polynomials(a, b)));
    Ok(search.primes)
}
