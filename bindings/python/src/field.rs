//! Fields of coefficients and their elements.

use escalier::BigUint;
use escalier::fields::{self, Coefficient, Terms};
use pyo3::prelude::*;

use crate::call::Settings;

#[pyclass(frozen, module = "escalier._native")]
pub struct Field(pub fields::Field);

#[pyclass(frozen, module = "escalier._native")]
pub struct Element(pub Coefficient);

#[pymethods]
impl Field {
    #[new]
    fn new(py: Python, text: &str, settings: Settings) -> PyResult<Self> {
        settings.run(py, |options| fields::Field::read(text, options)).map(Self)
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn characteristic(&self) -> BigUint {
        self.0.characteristic()
    }

    fn parameters(&self) -> Vec<String> {
        self.0.parameters().to_vec()
    }

    fn generator(&self) -> Option<&str> {
        self.0.generator()
    }

    fn is_finite(&self) -> bool {
        self.0.is_finite()
    }

    fn is_plain(&self) -> bool {
        self.0.is_plain()
    }
}

#[pymethods]
impl Element {
    fn __str__(&self) -> String {
        self.0.to_string()
    }

    /// The numerator and the denominator.
    fn parts(&self) -> (Terms, Terms) {
        self.0.parts()
    }
}
