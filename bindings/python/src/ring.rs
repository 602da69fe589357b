//! Rings, in which what Python sends becomes ideals and bases.

use escalier::fields::AnyField;
use escalier::{Certainty, Input, Options};
use pyo3::prelude::*;

use crate::basis::Basis;
use crate::call::Settings;
use crate::errors::{raise, wrong};
use crate::field::Field;
use crate::ideal::Ideal;
use crate::polynomial::{Polynomial, wrap_all};
use crate::source::{Source, System, polynomials};

/// The unit, the factors with their multiplicities, and what was established.
type Factorization = (Polynomial, Vec<(Polynomial, usize)>, String);

#[pyclass(frozen, module = "escalier._native")]
pub struct Ring(pub escalier::Ring<AnyField>);

#[pymethods]
impl Ring {
    #[new]
    fn new(names: Vec<String>, field: &Field, order: &str) -> PyResult<Self> {
        let order = order.parse().map_err(raise)?;
        escalier::Ring::over(names, &field.0, order).map(Self).map_err(raise)
    }

    /// The names in a list such as `x, y`.
    #[staticmethod]
    fn split_names(list: &str) -> PyResult<Vec<String>> {
        escalier::Ring::split_names(list).map_err(raise)
    }

    /// The variables and the field, as the command line settles them. If no `variables` are given, they are those of
    /// the `texts`, in natural order.
    #[staticmethod]
    fn settle(
        py: Python,
        texts: Vec<String>,
        variables: Vec<String>,
        field: String,
        parameters: Vec<String>,
        settings: Settings,
    ) -> PyResult<(Vec<String>, Field)> {
        let input = Input::new().field(field).parameters(parameters);
        // The entry 1 keeps the others from being taken for a header, and leaves nothing to saturate.
        let (input, text) = if variables.is_empty() {
            (input, format!("1,\n{}", texts.join("\n,")))
        } else {
            (input.variables(variables), "1".to_owned())
        };
        let ideal =
            settings.run(py, |options| escalier::Ideal::read_any(text.as_bytes(), &input, options))?;
        Ok((ideal.ring().variables().to_vec(), Field(ideal.ring().field())))
    }

    fn ideal(&self, py: Python, system: System, settings: Settings) -> PyResult<Ideal> {
        settings.run(py, |options| system.ideal(&self.0, options)).map(Ideal)
    }

    /// The basis that an earlier call gave, with what was established then. Nothing is checked again.
    fn restore(&self, py: Python, sources: Vec<Source>, verified: &str) -> PyResult<Basis> {
        let levels = [Certainty::Randomized, Certainty::Modular, Certainty::Exact, Certainty::Proof];
        let Some(certainty) = levels.into_iter().find(|level| level.to_string() == verified) else {
            return Err(raise(wrong(format!("unknown level `{verified}`"))));
        };
        let basis = py.detach(|| {
            let polynomials = polynomials(&self.0, &sources, &Options::new().threads(1))?;
            escalier::remote::restore_basis(&self.0, &polynomials, certainty)
        });
        basis.map(Basis).map_err(raise)
    }

    fn factor(&self, py: Python, source: Source, settings: Settings) -> PyResult<Factorization> {
        settings.run(py, |options| {
            let found = source.polynomial(&self.0, options)?.factor(options)?;
            let unit = self.0.from_field_terms(&[found.value.unit], &vec![0; self.0.variables().len()])?;
            let factors = found.value.factors.into_iter().map(|f| (Polynomial(f.polynomial), f.multiplicity));
            Ok((Polynomial(unit), factors.collect(), found.certainty.to_string()))
        })
    }

    fn resultant(
        &self,
        py: Python,
        pair: [Source; 2],
        variable: &str,
        settings: Settings,
    ) -> PyResult<Polynomial> {
        let [f, g] = &pair;
        settings
            .run(py, |options| {
                f.polynomial(&self.0, options)?.resultant(&g.polynomial(&self.0, options)?, variable, options)
            })
            .map(Polynomial)
    }

    fn discriminant(
        &self,
        py: Python,
        source: Source,
        variable: &str,
        settings: Settings,
    ) -> PyResult<Polynomial> {
        settings
            .run(py, |options| source.polynomial(&self.0, options)?.discriminant(variable, options))
            .map(Polynomial)
    }

    fn gcd(&self, py: Python, sources: Vec<Source>, settings: Settings) -> PyResult<Polynomial> {
        let step = |common: escalier::Polynomial<AnyField>, source: &Source, options: &Options| {
            Ok(common.gcd(&source.polynomial(&self.0, options)?, options)?.value)
        };
        settings
            .run(py, |options| {
                sources
                    .iter()
                    .try_fold(self.0.from_residues(&[], &[])?, |common, source| step(common, source, options))
            })
            .map(Polynomial)
    }

    fn envelope(
        &self,
        py: Python,
        source: Source,
        parameter: &str,
        order: &str,
        settings: Settings,
    ) -> PyResult<Basis> {
        settings
            .run(py, |options| {
                source.polynomial(&self.0, options)?.envelope(parameter, order.parse()?, options)
            })
            .map(Basis)
    }

    /// The quotients and the remainder of the textbook division.
    fn divide(
        &self,
        py: Python,
        dividend: Source,
        divisors: Vec<Source>,
        settings: Settings,
    ) -> PyResult<(Vec<Polynomial>, Polynomial)> {
        let (quotients, remainder) = settings.run(py, |options| {
            dividend.polynomial(&self.0, options)?.divide(&polynomials(&self.0, &divisors, options)?, options)
        })?;
        Ok((wrap_all(quotients), Polynomial(remainder)))
    }
}
