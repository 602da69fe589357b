//! Ideals, and what is computed from them.

use escalier::fields::AnyField;
use pyo3::prelude::*;

use crate::basis::Basis;
use crate::call::Settings;
use crate::solve::{self, Solved};
use crate::source::{Source, polynomials};

#[pyclass(frozen, module = "escalier._native")]
pub struct Ideal(pub escalier::Ideal<AnyField>);

#[pymethods]
impl Ideal {
    fn groebner(&self, py: Python, settings: Settings) -> PyResult<Basis> {
        settings.run(py, |options| self.0.groebner(options)).map(Basis)
    }

    fn eliminate(&self, py: Python, drop: Vec<String>, order: &str, settings: Settings) -> PyResult<Basis> {
        settings.run(py, |options| self.0.elimination_basis(&drop, order.parse()?, options)).map(Basis)
    }

    fn saturate(&self, py: Python, by: Vec<Source>, settings: Settings) -> PyResult<Basis> {
        settings
            .run(py, |options| self.0.saturate_by_ideal(&polynomials(self.0.ring(), &by, options)?, options))
            .map(Basis)
    }

    fn quotient(&self, py: Python, by: Vec<Source>, settings: Settings) -> PyResult<Basis> {
        settings
            .run(py, |options| self.0.quotient_by_ideal(&polynomials(self.0.ring(), &by, options)?, options))
            .map(Basis)
    }

    fn solve(&self, py: Python, digits: u32, real: bool, settings: Settings) -> PyResult<Solved> {
        settings.run(py, |options| solve::solve(&self.0, digits, real, options))
    }
}
