//! The tree of locally closed sets whose leaves are the minimal primes.
//!
//! Branches are taken by decreasing dimension, and each gives primes of its own dimension only. So a prime is minimal
//! unless it contains one that came before, and a branch that lies on such a one has nothing new.

use std::cmp::{Ordering, Reverse};

use escalier_base::{Phase, Progress, Result};
use escalier_rings::{Polynomial, Sparse};

use super::failed;
use super::generic::Generic;
use super::graded::{Ideal, Ideals};
use super::path::{Choice, Path};
use super::primality::Verdict;

/// The counted work of looking through the factors of one equation.
const EQUATION_WORK: usize = 1000;

enum Equations {
    /// Distinct and irreducible, with first coefficient 1.
    Irreducible(Vec<Sparse>),
    /// A basis, with the variables that were solved for as further elements, so that it has the true dimension.
    Basis(Ideal),
}

struct Branch {
    equations: Equations,
    path: Path,
    /// An upper bound.
    dimension: usize,
}

struct Search<'a> {
    ideals: &'a Ideals<'a>,
    /// Whether equations are divided by each other before a basis is taken.
    divides: bool,
    pending: Vec<Branch>,
    primes: Vec<Ideal>,
}

impl Search<'_> {
    fn push(&mut self, equations: Equations, mut path: Path) {
        let free = self.ideals.ring.variables - path.solved.len();
        let (dimension, floor) = match &equations {
            // Two distinct irreducible polynomials have no hypersurface in common. The floor is Krull's.
            Equations::Irreducible(all) => {
                (free.checked_sub(all.len().min(2)), free.saturating_sub(all.len()))
            }
            Equations::Basis(ideal) => (ideal.dimension, self.ideals.least_dimension(ideal)),
        };
        path.floor = path.floor.max(floor);
        if let Some(dimension) = dimension.filter(|&dimension| dimension >= path.floor) {
            self.pending.push(Branch { equations, path, dimension });
        }
    }

    /// The branches where some irreducible polynomials vanish, and a factor of each of some others.
    fn push_factored(&mut self, known: Vec<Sparse>, others: &[Sparse], path: Path) -> Result<()> {
        let mut products = Vec::new();
        for f in others.iter().filter(|f| !f.is_zero()) {
            products.push(self.ideals.factors(f)?);
        }
        let mut open = vec![(known, products, path)];
        while let Some((known, mut products, mut path)) = open.pop() {
            self.ideals.cx.spend(EQUATION_WORK * products.len())?;
            products.retain(|factors| !factors.iter().any(|f| known.contains(f)));
            products.iter_mut().for_each(|factors| factors.retain(|f| !path.nonzero.contains(f)));
            if known.iter().any(|f| path.nonzero.contains(f)) {
                continue;
            }
            let Some(fewest) = (0..products.len()).min_by_key(|&index| products[index].len()) else {
                self.push(Equations::Irreducible(known), path);
                continue;
            };
            for f in products.swap_remove(fewest) {
                open.push(([&known[..], std::slice::from_ref(&f)].concat(), products.clone(), path.clone()));
                path.nonzero.push(f);
            }
        }
        Ok(())
    }

    fn push_basis(&mut self, ideal: Ideal, path: &Path) -> Result<()> {
        if ideal.dimension >= Some(path.floor) && path.admits(self.ideals, &ideal)? {
            self.push(Equations::Basis(ideal), path.clone());
        }
        Ok(())
    }

    /// A branch for each of some polynomials, where that one vanishes and those before do not.
    fn push_each(&mut self, ideal: &Ideal, path: &Path, cases: Vec<Sparse>) -> Result<()> {
        let mut path = path.clone();
        for f in cases {
            if !path.nonzero.contains(&f) {
                self.push_basis(self.ideals.extended(ideal, &f)?, &path)?;
                path.nonzero.push(f);
            }
        }
        Ok(())
    }

    /// Whether a prime that was found holds the whole branch.
    fn is_needless(&self, ideal: &Ideal, path: &Path) -> Result<bool> {
        for prime in &self.primes {
            if path.lies_on(self.ideals, ideal, prime)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Keeps what a prime of a branch stands for, which is checked to hold it.
    fn keep(&mut self, prime: Ideal, path: &Path) -> Result<()> {
        if path.solved.is_empty() {
            self.primes.push(prime);
            return Ok(());
        }
        let closure = path.closure(self.ideals, &prime)?;
        if !path.lies_on(self.ideals, &prime, &closure)? {
            return Err(failed("one lacks solutions that it was computed from"));
        }
        self.primes.push(closure);
        Ok(())
    }

    /// Divides the equations by one of them, and makes branches where its initial vanishes.
    fn divide(&mut self, mut equations: Vec<Sparse>, choice: Choice, mut path: Path) -> Result<()> {
        let (Choice { index, pivot, open }, k) = (choice, self.ideals.scalars());
        if pivot.degree > 1 && path.replaced.is_empty() {
            path.replaced = equations.clone();
        }
        equations.remove(index);
        for f in open {
            self.push_factored(equations.clone(), &[f.clone(), pivot.rest.clone()], path.clone())?;
            path.nonzero.push(f);
        }
        let is_divided = |f: &Sparse| pivot.degree == 1 || path.main_variable(f) == Some(pivot.variable);
        let remainder = |f: Sparse| if is_divided(&f) { pivot.remainder(k, &f) } else { Ok(f) };
        let remainders = equations.into_iter().map(remainder).collect::<Result<Vec<_>>>()?;
        if pivot.degree > 1 {
            self.push_factored(vec![pivot.equation], &remainders, path)?;
        } else if path.solve(self.ideals, pivot)? {
            self.push_factored(Vec::new(), &remainders, path)?;
        }
        Ok(())
    }

    fn explore_equations(&mut self, equations: Vec<Sparse>, mut path: Path) -> Result<()> {
        let ideals = self.ideals;
        if equations.len() > 1 {
            let linear = path.linear_choice(ideals, &equations)?;
            if let Some(choice) =
                if linear.is_some() { linear } else { path.triangular_choice(ideals, &equations)? }
            {
                return self.divide(equations, choice, path);
            }
        }
        let solved = path.solved.iter().map(|pivot| Sparse::variable(ideals.scalars(), pivot.variable));
        let all: Vec<Sparse> =
            equations.into_iter().chain(solved).chain(std::mem::take(&mut path.replaced)).collect();
        self.push_basis(ideals.generated(&ideals.ring.store_all(&all)?)?, &path)
    }

    fn explore_basis(&mut self, ideal: Ideal, path: Path) -> Result<()> {
        let ideals = self.ideals;
        if self.is_needless(&ideal, &path)? {
            return Ok(());
        }
        // In a reduced basis, the linear polynomials only express variables that the others lack.
        let curved = || ideal.polynomials().iter().filter(|f| f.degree() > 1);
        for f in curved() {
            let factors = ideals.factors(&f.sparse())?;
            if factors[0].degree() < f.degree() {
                return self.push_each(&ideal, &path, factors);
            }
        }
        if curved().count() <= 1 {
            return self.keep(ideal, &path);
        }
        if self.divides && ideal.dimension > Some(0) && path.returns < ideals.ring.variables {
            let equations: Vec<Sparse> =
                path.unsolved(&ideal).map(|f| f.sparse().monic(ideals.scalars())).collect();
            if let Some(choice) = path.linear_choice(ideals, &equations)? {
                return self.divide(equations, choice, Path { returns: path.returns + 1, ..path });
            }
        }
        let (generic, cases) = Generic::of(ideals, &ideal)?;
        self.push_each(&ideal, &path, cases)?;
        match generic.examine()? {
            Verdict::Prime(prime) => {
                let is_seen = prime.polynomials() == ideal.polynomials();
                let is_new = is_seen || (path.admits(ideals, &prime)? && !self.is_needless(&prime, &path)?);
                if is_new { self.keep(prime, &path) } else { Ok(()) }
            }
            Verdict::Pieces(pieces) => pieces.into_iter().try_for_each(|piece| self.push_basis(piece, &path)),
        }
    }

    /// By decreasing dimension, then increasing degree.
    fn finish(mut self) -> Result<Vec<Ideal>> {
        let mut done = 0;
        // Of equal dimensions the last is taken, which keeps the list short.
        while let Some(index) = (0..self.pending.len()).max_by_key(|&index| self.pending[index].dimension) {
            self.ideals.cx.report(Progress::advanced(Phase::Components, done, done + self.pending.len()));
            self.ideals.cx.spend(self.pending.len())?;
            match self.pending.remove(index) {
                Branch { equations: Equations::Irreducible(all), path, .. } => {
                    self.explore_equations(all, path)?
                }
                Branch { equations: Equations::Basis(ideal), path, .. } => self.explore_basis(ideal, path)?,
            }
            done += 1;
        }
        let size =
            |prime: &Ideal| (Reverse(prime.dimension), prime.degree.clone(), prime.polynomials().len());
        let by_polynomials = |a: &Ideal, b: &Ideal| {
            let mut orders =
                a.polynomials().iter().zip(b.polynomials()).map(|(f, g)| f.sparse().compare(&g.sparse()));
            orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        };
        self.primes.sort_by(|a, b| size(a).cmp(&size(b)).then_with(|| by_polynomials(a, b)));
        Ok(self.primes)
    }
}

/// The minimal primes, from the factors of the generators and of their pseudo-remainders.
pub(super) fn by_division(ideals: &Ideals, input: &[Polynomial]) -> Result<Vec<Ideal>> {
    let mut search = Search { ideals, divides: true, pending: Vec::new(), primes: Vec::new() };
    let floor = ideals.ring.variables.saturating_sub(input.len());
    search.push_factored(
        Vec::new(),
        &input.iter().map(Polynomial::sparse).collect::<Vec<_>>(),
        Path { floor, ..Path::default() },
    )?;
    search.finish()
}

/// The minimal primes, from the factors of bases. None has a dimension below `floor`.
pub(super) fn by_bases(ideals: &Ideals, whole: &Ideal, floor: usize) -> Result<Vec<Ideal>> {
    let mut search = Search { ideals, divides: false, pending: Vec::new(), primes: Vec::new() };
    search.push(Equations::Basis(whole.clone()), Path { floor, ..Path::default() });
    search.finish()
}
