//! The rational univariate representation of finitely many points.

use dashu_int::IBig;
use escalier_rings::{Scalars, Sparse, monomial};

/// The solutions are `numerators(t) / denominator(t)` at the roots `t` of `minimal`.
#[derive(Clone)]
pub(crate) struct Rur {
    /// The coefficients of the linear form.
    pub form: Vec<i64>,
    /// The variable that is the form, if one is.
    pub direct: Option<usize>,
    /// Square-free; lowest coefficient first, as are the others.
    pub minimal: Vec<IBig>,
    /// A multiple of its derivative.
    pub denominator: Vec<IBig>,
    /// One for each variable.
    pub numerators: Vec<Vec<IBig>>,
}

impl Rur {
    /// The number of points.
    pub fn count(&self) -> usize {
        self.minimal.len() - 1
    }
}

/// The linear form with these coefficients.
pub(crate) fn linear(k: Scalars, form: &[i64]) -> Sparse {
    Sparse::of_integers(k, (0..).map(|variable| monomial::power(variable, 1)).zip(form.iter().copied()))
}
