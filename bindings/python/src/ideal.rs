//! Ideals, and what is computed from them.

use escalier::fields::AnyField;
use escalier::{BigInt, BigUint};
use pyo3::prelude::*;

use crate::basis::Basis;
use crate::call::Settings;
use crate::polynomial::{Polynomial, wrap_all};
use crate::solve::{self, Solved};
use crate::source::{Source, polynomials};

/// The basis, the dimension, the degree, and for a primary ideal the basis of its radical.
type Component = (Basis, usize, BigUint, Option<Basis>);

/// The weight, the leading monomials, and the normals of the facets.
type Cone = (Vec<BigInt>, Vec<Polynomial>, Vec<Vec<i64>>);

/// Results, and what was established about them.
type Listing<T> = (Vec<T>, String);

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

    fn radical(&self, py: Python, settings: Settings) -> PyResult<Basis> {
        settings.run(py, |options| self.0.radical(options)).map(Basis)
    }

    fn decompose(&self, py: Python, primary: bool, settings: Settings) -> PyResult<Listing<Component>> {
        let decompose =
            if primary { escalier::Ideal::primary_decomposition } else { escalier::Ideal::decompose };
        let found = settings.run(py, |options| decompose(&self.0, options))?;
        let components = found
            .value
            .into_iter()
            .map(|part| (Basis(part.basis), part.dimension, part.degree, part.prime.map(Basis)));
        Ok((components.collect(), found.certainty.to_string()))
    }

    fn multiplicity(
        &self,
        py: Python,
        at: Vec<Source>,
        settings: Settings,
    ) -> PyResult<(Option<BigUint>, String)> {
        let found = settings
            .run(py, |options| self.0.multiplicity_at(&polynomials(self.0.ring(), &at, options)?, options))?;
        Ok((found.value, found.certainty.to_string()))
    }

    fn isolated(&self, py: Python, settings: Settings) -> PyResult<Self> {
        settings.run(py, |options| self.0.isolated(options)).map(Self)
    }

    fn fan(&self, py: Python, settings: Settings) -> PyResult<Listing<Cone>> {
        let found = settings.run(py, |options| self.0.fan(options))?;
        let cones =
            found.value.cones.into_iter().map(|cone| (cone.weight, wrap_all(cone.leading), cone.facets));
        Ok((cones.collect(), found.certainty.to_string()))
    }

    fn universal_basis(&self, py: Python, settings: Settings) -> PyResult<Listing<Polynomial>> {
        let found = settings.run(py, |options| self.0.universal_basis(options))?;
        Ok((wrap_all(found.value), found.certainty.to_string()))
    }

    fn field_points(&self, py: Python, limit: Option<usize>, settings: Settings) -> PyResult<solve::InField> {
        settings.run(py, |options| solve::field_points(&self.0, limit, options))
    }

    fn with_field_equations(&self, py: Python, settings: Settings) -> PyResult<Self> {
        settings.run(py, |options| self.0.clone().with_field_equations(options)).map(Self)
    }

    fn solve(&self, py: Python, digits: u32, real: bool, settings: Settings) -> PyResult<Solved> {
        settings.run(py, |options| solve::solve(&self.0, digits, real, options))
    }
}
