//! Modules, as lists of vectors.

use escalier::fields::AnyField;
use escalier::{Grading, ModuleOrder, Verified};
use pyo3::prelude::*;

use crate::call::Settings;
use crate::polynomial::{Polynomial, wrap_all};
use crate::source::{Source, polynomials};

type Vectors = Vec<Vec<Polynomial>>;

#[pyclass(frozen, module = "escalier._native")]
pub struct Module(pub escalier::Module<AnyField>);

pub fn grading(weights: Option<&[u64]>) -> Grading {
    weights.map(|list| Grading::new(list.iter().copied())).unwrap_or_default()
}

fn order(position_first: bool) -> ModuleOrder {
    if position_first { ModuleOrder::PositionFirst } else { ModuleOrder::TermFirst }
}

fn vectors(module: &escalier::Module<AnyField>) -> Vectors {
    module.vectors().into_iter().map(wrap_all).collect()
}

/// The vectors, and what was established about them.
fn told(found: Verified<escalier::Module<AnyField>>) -> (Vectors, String) {
    (vectors(&found.value), found.certainty.to_string())
}

#[pymethods]
impl Module {
    fn groebner(&self, py: Python, position_first: bool, settings: Settings) -> PyResult<(Vectors, String)> {
        settings.run(py, |options| self.0.groebner(order(position_first), options)).map(told)
    }

    fn reduce(
        &self,
        py: Python,
        entries: Vec<Source>,
        position_first: bool,
        settings: Settings,
    ) -> PyResult<(Vectors, String)> {
        let order = order(position_first);
        settings
            .run(py, |options| self.0.reduce(&polynomials(self.0.ring(), &entries, options)?, order, options))
            .map(told)
    }

    fn syzygies(
        &self,
        py: Python,
        weights: Option<Vec<u64>>,
        settings: Settings,
    ) -> PyResult<(Vectors, String)> {
        settings.run(py, |options| self.0.syzygies(&grading(weights.as_deref()), options)).map(told)
    }

    fn mingens(
        &self,
        py: Python,
        weights: Option<Vec<u64>>,
        settings: Settings,
    ) -> PyResult<(Vectors, String)> {
        settings.run(py, |options| self.0.minimal_generators(&grading(weights.as_deref()), options)).map(told)
    }

    fn resolution(
        &self,
        py: Python,
        weights: Option<Vec<u64>>,
        length: Option<usize>,
        settings: Settings,
    ) -> PyResult<(Vec<Vectors>, String)> {
        let found =
            settings.run(py, |options| self.0.resolution(&grading(weights.as_deref()), length, options))?;
        Ok((found.value.iter().map(vectors).collect(), found.certainty.to_string()))
    }
}
