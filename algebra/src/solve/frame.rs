//! A system with a linear form as its last variable, and its quotient algebra modulo a prime.
//!
//! The form is the last variable if that will do, and otherwise a new one. Either way most of its
//! products with standard monomials are standard or leads, so its multiplication matrix comes cheap.

use escalier_base::{AtPrime, Context, Result, fitting};
use escalier_engine::f4::Mode;
use escalier_engine::groebner::{Generators, Recording};
use escalier_engine::lift::Problem;
use escalier_matrix::Arithmetic;
use escalier_rings::polynomial::residues;
use escalier_rings::{Order, Polynomial, Ring, Sparse};

use super::rur::linear;
use crate::quotient::{MOST_MONOMIALS, Pattern, Staircase, Table};

pub(super) struct Frame {
    /// The coefficients of the form, for the variables of the system.
    pub form: Vec<i64>,
    pub ring: Ring,
    pub input: Vec<Polynomial>,
}

/// The structure of the algebra, as one prime shows it.
pub(super) struct Algebra {
    pub pattern: Pattern,
    /// How to get the basis at other primes, if that was asked for.
    recording: Option<Recording>,
}

/// What a run modulo a prime finds.
pub(super) enum Run {
    /// The algebra, and the residues of the basis.
    Finite(Box<Algebra>, Vec<u64>),
    /// There is no solution, or there are infinitely many or too many.
    Otherwise,
    /// A leading coefficient vanishes.
    Unfit,
}

/// Whether a run is to be replayed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Learn,
    Look,
}

impl Frame {
    pub fn new(cx: Context, ring: &Ring, input: &[Polynomial], form: Vec<i64>) -> Result<Self> {
        let is_last_variable = matches!(&form[..], [others @ .., 1] if others.iter().all(|&c| c == 0));
        let larger = ring.with_variables(form.len() + usize::from(!is_last_variable), Order::Grevlex)?;
        let mut input = larger.sorted(input)?;
        if !is_last_variable {
            let k = ring.scalars(cx);
            input.push(larger.store(&Sparse::variable(k, form.len()).minus(k, &linear(k, &form)))?);
        }
        Ok(Self { form, ring: larger, input })
    }

    /// The variable that is the form.
    pub fn last(&self) -> usize {
        self.ring.variables - 1
    }

    fn generators(&self) -> Generators<'_> {
        Generators::new(&self.ring, &self.input, Mode::default())
    }

    pub fn run(&self, cx: Context, arithmetic: Arithmetic, purpose: Purpose) -> Result<Run> {
        let AtPrime::Fits(outcome) = self.generators().run(cx, arithmetic, purpose == Purpose::Learn)? else {
            return Ok(Run::Unfit);
        };
        let staircase = Staircase::within(cx, &self.ring, &outcome.basis, MOST_MONOMIALS)?;
        let Some(staircase) = staircase.filter(|staircase| staircase.degree() > 0) else {
            return Ok(Run::Otherwise);
        };
        let pattern = Pattern::new(cx, &staircase, self.last()..self.last() + 1)?;
        let basis = residues(&outcome.basis, arithmetic.field);
        let recording = outcome.trace.map(|trace| Recording::new(trace, outcome.degree_fell));
        Ok(Run::Finite(Box::new(Algebra { pattern, recording }), basis))
    }

    /// The multiplication table at another prime, if that fits the algebra that was learnt.
    pub fn replay<'a>(
        &self,
        cx: Context,
        algebra: &'a Algebra,
        arithmetic: Arithmetic,
    ) -> Result<AtPrime<Table<'a>>> {
        let recording = fitting!(algebra.recording.as_ref());
        let basis = fitting!(self.generators().replay(cx, recording, &[], arithmetic)?);
        algebra.pattern.table(cx, arithmetic, &basis)
    }

    /// Whether the degree of the algebra is known to bound that of the ideal over Q.
    pub fn is_bounded_by(&self, algebra: &Algebra) -> bool {
        algebra.recording.as_ref().is_some_and(|recording| self.generators().bounds_ideal(recording))
    }
}
