//! Pseudo-division by an equation in one of its variables. If that is linear, it substitutes the solution.

use escalier_base::Result;
use escalier_rings::{Scalars, Sparse, monomial};

/// The counted work of multiplying two terms.
const TERM_WORK: usize = 100;

/// The equation `initial * variable^degree + rest`, where the initial does not vanish.
pub(super) struct Pivot {
    pub variable: usize,
    pub degree: u32,
    pub equation: Sparse,
    pub initial: Sparse,
    pub rest: Sparse,
}

pub(super) fn degree_in(f: &Sparse, variable: usize) -> u32 {
    f.terms().iter().map(|term| monomial::exponent(&term.0, variable)).max().unwrap_or(0)
}

/// The quotient and the remainder of `f` by a power of a variable.
fn split(f: &Sparse, variable: usize, exponent: u32) -> [Sparse; 2] {
    let (high, low) =
        f.terms().iter().cloned().partition(|term| monomial::exponent(&term.0, variable) >= exponent);
    [Sparse::distinct(high).without(&monomial::power(variable, exponent)), Sparse::distinct(low)]
}

impl Pivot {
    pub fn new(equation: &Sparse, variable: usize) -> Self {
        let degree = degree_in(equation, variable);
        let [initial, rest] = split(equation, variable, degree);
        Self { variable, degree, equation: equation.clone(), initial, rest }
    }

    /// About the number of terms that the remainder of `f` forms, for a linear pivot.
    pub fn swell(&self, f: &Sparse) -> f64 {
        let [initial, rest] = [&self.initial, &self.rest].map(|g| g.terms().len() as f64);
        let top = degree_in(f, self.variable);
        let exponents = f.terms().iter().map(|term| monomial::exponent(&term.0, self.variable));
        if top == 0 {
            0.0
        } else {
            exponents.map(|e| rest.powf(e.into()) * initial.powf((top - e).into())).sum()
        }
    }

    /// What is left of `f` times a power of the initial, with a lower degree in the variable than the pivot has.
    pub fn remainder(&self, k: Scalars, f: &Sparse) -> Result<Sparse> {
        let times = |a: &Sparse, b: &Sparse| {
            k.cx.spend(TERM_WORK.saturating_mul(a.terms().len() * b.terms().len()))?;
            a.times(k, b)
        };
        let mut left = f.clone();
        while let Some(excess) = degree_in(&left, self.variable).checked_sub(self.degree) {
            let [top, lower] = split(&left, self.variable, self.degree + excess);
            let top = top.times_term(k, &monomial::power(self.variable, excess), &k.field.one())?;
            left = times(&lower, &self.initial)?.minus(k, &times(&top, &self.rest)?);
        }
        Ok(left)
    }
}
