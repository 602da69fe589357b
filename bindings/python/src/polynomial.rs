//! Polynomials on their way to Python.

use escalier::fields::AnyField;
use escalier::{BigInt, BigUint};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::errors::raise;
use crate::field::Element;

#[pyclass(frozen, module = "escalier._native")]
pub struct Polynomial(pub escalier::Polynomial<AnyField>);

pub fn wrap_all(polynomials: Vec<escalier::Polynomial<AnyField>>) -> Vec<Polynomial> {
    polynomials.into_iter().map(Polynomial).collect()
}

#[pymethods]
impl Polynomial {
    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn latex(&self) -> String {
        self.0.latex()
    }

    /// One native 32-bit word for each variable, term after term.
    fn exponents<'py>(&self, py: Python<'py>) -> Bound<'py, PyBytes> {
        let bytes: Vec<u8> = self.0.exponents().into_iter().flat_map(u32::to_ne_bytes).collect();
        PyBytes::new(py, &bytes)
    }

    /// Over a plain field, the coefficients as numerators and their denominator.
    fn numerators(&self) -> PyResult<(Vec<BigInt>, BigUint)> {
        Ok(self.0.clone().into_plain().map_err(raise)?.numerators())
    }

    fn coefficients(&self) -> Vec<Element> {
        self.0.field_coefficients().into_iter().map(Element).collect()
    }
}
