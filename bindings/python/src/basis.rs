//! Bases, and the questions that they answer.

use escalier::BigUint;
use escalier::fields::AnyField;
use pyo3::prelude::*;

use crate::call::Settings;
use crate::field::Element;
use crate::polynomial::{Polynomial, wrap_all};
use crate::source::{Source, polynomials};

#[pyclass(frozen, module = "escalier._native")]
pub struct Basis(pub escalier::Basis<AnyField>);

#[pymethods]
impl Basis {
    fn __len__(&self) -> usize {
        self.0.polynomials().len()
    }

    fn polynomial(&self, index: usize) -> Option<Polynomial> {
        self.0.polynomials().get(index).cloned().map(Polynomial)
    }

    fn certainty(&self) -> String {
        self.0.certainty().to_string()
    }

    fn order(&self) -> String {
        self.0.ring().order().to_string()
    }

    fn denominators(&self, py: Python, settings: Settings) -> PyResult<Vec<Element>> {
        let found = settings.run(py, |options| self.0.ring().denominators(self.0.polynomials(), options))?;
        Ok(found.into_iter().map(Element).collect())
    }

    fn reduce(&self, py: Python, sources: Vec<Source>, settings: Settings) -> PyResult<Vec<Polynomial>> {
        let forms = settings
            .run(py, |options| self.0.reduce(&polynomials(self.0.ring(), &sources, options)?, options))?;
        Ok(wrap_all(forms.value))
    }

    fn contains(&self, py: Python, source: Source, settings: Settings) -> PyResult<bool> {
        settings.run(py, |options| {
            Ok(self.0.contains(&source.polynomial(self.0.ring(), options)?, options)?.value)
        })
    }

    fn dimension_and_degree(&self, py: Python, settings: Settings) -> PyResult<(Option<usize>, BigUint)> {
        let hilbert = settings.run(py, |options| self.0.hilbert(options))?.value;
        Ok((hilbert.dimension, hilbert.degree))
    }
}
