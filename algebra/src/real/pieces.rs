//! Cutting a set into pieces on which Lagrange's multipliers apply.
//!
//! A face is the part of the variety on which some closed boundaries vanish. Each face is smooth outside a smaller
//! variety, which is cut up in its turn.

use escalier_base::{Error, ErrorKind, Phase, Progress, Result};
use escalier_rings::{Polynomial, Sparse};

use super::{Finite, Search, Set};
use crate::components::{Component, minimal_primes};
use crate::determinant::minors;
use crate::routes::normal_forms;

/// A variety of positive dimension, without the points at which the gradients of `transversal` are dependent.
pub(super) struct Smooth {
    pub equations: Vec<Sparse>,
    /// As many of the equations as the codimension.
    pub transversal: Vec<Sparse>,
}

pub(super) enum Piece {
    Finite(Box<Finite>),
    Smooth(Smooth),
}

/// What is still to be cut up.
enum Task {
    /// A variety. Its intersections with the closed boundaries from `first_boundary` on follow it.
    Variety {
        equations: Vec<Sparse>,
        first_boundary: usize,
    },
    /// A variety that must be split into its irreducible components.
    Reducible(Vec<Sparse>),
    Done(Piece),
}

/// The pieces of a set. Every point of the set lies in one.
pub(super) struct Pieces<'s, 'a> {
    search: &'s Search<'a>,
    variables: usize,
    boundaries: Vec<Sparse>,
    pending: Vec<Task>,
    done: usize,
}

impl<'s, 'a> Pieces<'s, 'a> {
    pub fn new(search: &'s Search<'a>, set: &Set) -> Self {
        let equations = set.equations.iter().filter(|f| !f.is_zero()).cloned().collect();
        let pending = vec![Task::Variety { equations, first_boundary: 0 }];
        Self { search, variables: set.variables, boundaries: set.closed_boundaries(), pending, done: 0 }
    }

    /// The maximal minors of the Jacobian matrix.
    fn jacobian_minors(&self, list: &[Sparse]) -> Result<Vec<Sparse>> {
        let k = self.search.scalars();
        let gradient = |f: &Sparse| (0..self.variables).map(|v| f.derivative(k, v)).collect();
        minors(k, &list.iter().map(gradient).collect::<Vec<_>>(), list.len())
    }

    fn push_finite(&mut self, finite: Finite) {
        self.pending.push(Task::Done(Piece::Finite(Box::new(finite))));
    }

    fn cut(&mut self, equations: Vec<Sparse>, first_boundary: usize) -> Result<()> {
        let dimension = match self.search.solve(self.variables, &equations)? {
            Ok(finite) => {
                self.push_finite(finite);
                return Ok(());
            }
            Err(dimension) => dimension,
        };
        for (index, boundary) in self.boundaries.iter().enumerate().skip(first_boundary) {
            let equations = [&equations[..], std::slice::from_ref(boundary)].concat();
            self.pending.push(Task::Variety { equations, first_boundary: index + 1 });
        }
        // A complete intersection that is smooth almost everywhere needs no decomposition.
        if equations.len() + dimension == self.variables {
            let singular = [equations.clone(), self.jacobian_minors(&equations)?].concat();
            match self.search.solve(self.variables, &singular)? {
                Ok(finite) => self.push_finite(finite),
                Err(smaller) if smaller < dimension => self.pending.push(Task::Reducible(singular)),
                Err(_) => {
                    self.pending.push(Task::Reducible(equations));
                    return Ok(());
                }
            }
            self.pending
                .push(Task::Done(Piece::Smooth(Smooth { transversal: equations.clone(), equations })));
        } else {
            self.pending.push(Task::Reducible(equations));
        }
        Ok(())
    }

    fn decompose(&mut self, equations: &[Sparse]) -> Result<()> {
        let ring = self.search.ring(self.variables)?;
        let primes = self.search.rely_on(minimal_primes(self.search.cx, &ring, &ring.store_all(equations)?)?);
        primes.iter().try_for_each(|prime| self.cut_prime(prime))
    }

    /// Picks generators of low degree whose gradients are independent almost everywhere on the component.
    fn cut_prime(&mut self, prime: &Component) -> Result<()> {
        let ring = self.search.ring(self.variables)?;
        let mut equations: Vec<Sparse> = prime.basis.polynomials.iter().map(Polynomial::sparse).collect();
        equations.sort_by_key(|f| (f.degree(), f.terms().len()));
        let first_boundary = self.boundaries.len();
        if prime.dimension == 0 || equations.is_empty() {
            self.pending.push(Task::Variety { equations, first_boundary });
            return Ok(());
        }
        let mut transversal = Vec::new();
        for f in &equations {
            transversal.push(f.clone());
            let minors = ring.store_all(&self.jacobian_minors(&transversal)?)?;
            let reduced = self.search.rely_on(normal_forms(self.search.cx, &ring, &prime.basis, &minors)?);
            if reduced.iter().all(Polynomial::is_zero) {
                transversal.pop();
            } else if transversal.len() + prime.dimension == self.variables {
                let minors = reduced.iter().filter(|minor| !minor.is_zero()).map(Polynomial::sparse);
                let singular = equations.iter().cloned().chain(minors).collect();
                self.pending.push(Task::Variety { equations: singular, first_boundary });
                self.pending
                    .push(Task::Done(Piece::Smooth(Smooth { equations: equations.clone(), transversal })));
                return Ok(());
            }
        }
        Err(Error::new(ErrorKind::Internal, "an irreducible component has no smooth point"))
    }

    fn advance(&mut self) -> Result<Option<Piece>> {
        while let Some(task) = self.pending.pop() {
            let cx = self.search.cx;
            cx.check()?;
            cx.report(Progress::advanced(Phase::RealPoints, self.done, self.done + self.pending.len() + 1));
            self.done += 1;
            match task {
                Task::Variety { equations, first_boundary } => self.cut(equations, first_boundary)?,
                Task::Reducible(equations) => self.decompose(&equations)?,
                Task::Done(piece) => return Ok(Some(piece)),
            }
        }
        Ok(None)
    }
}

impl Iterator for Pieces<'_, '_> {
    type Item = Result<Piece>;

    fn next(&mut self) -> Option<Self::Item> {
        self.advance().transpose()
    }
}
