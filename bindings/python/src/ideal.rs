//! Ideals, and what is computed from them.

use escalier::fields::AnyField;
use escalier::{BigInt, BigUint};
use pyo3::prelude::*;

use crate::basis::Basis;
use crate::call::Settings;
use crate::module::{Module, grading};
use crate::polynomial::{Polynomial, wrap_all};
use crate::solve::{self, Solved};
use crate::source::{Source, polynomials};

/// The basis, the dimension, the degree, and for a primary ideal the basis of its radical.
type Component = (Basis, usize, BigUint, Option<Basis>);

/// The weight, the leading monomials, and the normals of the facets.
type Cone = (Vec<BigInt>, Vec<Polynomial>, Vec<Vec<i64>>);

/// The text of a Betti table, and its numbers.
type Betti = (String, std::collections::BTreeMap<(usize, u64), usize>);

/// Results, and what was established about them.
type Listing<T> = (Vec<T>, String);

/// The steps, the power, the core, and the JSON of a certificate.
type Derived = (Vec<(Polynomial, Vec<(usize, Polynomial)>)>, u32, Vec<usize>, String);

fn told<T>(found: escalier::Verified<T>) -> (T, String) {
    (found.value, found.certainty.to_string())
}

#[pyclass(frozen, module = "escalier._native")]
pub struct Trace(escalier::Trace);

#[pymethods]
impl Trace {
    fn replay(&self, py: Python, ideal: &Ideal, settings: Settings) -> PyResult<Basis> {
        settings.run(py, |options| self.0.replay_over(&ideal.0, options)).map(Basis)
    }
}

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

    fn eliminate_up_to(
        &self,
        py: Python,
        drop: Vec<String>,
        order: &str,
        degree: u64,
        settings: Settings,
    ) -> PyResult<Listing<Polynomial>> {
        let found =
            settings.run(py, |options| self.0.elimination_up_to(&drop, order.parse()?, degree, options))?;
        Ok(told(found.map(|ideal| wrap_all(ideal.generators()))))
    }

    /// The module of vectors with `rank` entries in the ring of this ideal.
    fn module(&self, py: Python, rank: usize, entries: Vec<Source>, settings: Settings) -> PyResult<Module> {
        let ring = self.0.ring();
        settings
            .run(py, |options| escalier::Module::new(ring, rank, &polynomials(ring, &entries, options)?))
            .map(Module)
    }

    fn betti(
        &self,
        py: Python,
        weights: Option<Vec<u64>>,
        length: Option<usize>,
        degree: Option<u64>,
        settings: Settings,
    ) -> PyResult<(Betti, String)> {
        let found = settings
            .run(py, |options| self.0.betti(&grading(weights.as_deref()), length, degree, options))?;
        Ok(told(found.map(|table| (table.to_string(), table.numbers))))
    }

    fn hilbert_numerator(
        &self,
        py: Python,
        weights: Option<Vec<u64>>,
        settings: Settings,
    ) -> PyResult<Vec<(u64, BigInt)>> {
        Ok(settings.run(py, |options| self.0.hilbert_numerator(&grading(weights.as_deref()), options))?.value)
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

    fn intersect(&self, py: Python, other: &Self, settings: Settings) -> PyResult<Basis> {
        settings.run(py, |options| self.0.intersect(&other.0, options)).map(Basis)
    }

    fn equals(&self, py: Python, other: &Self, settings: Settings) -> PyResult<(bool, String)> {
        settings.run(py, |options| self.0.equals(&other.0, options)).map(told)
    }

    fn singular_locus(&self, py: Python, settings: Settings) -> PyResult<Basis> {
        settings.run(py, |options| self.0.singular_locus(options)).map(Basis)
    }

    fn eliminant(&self, py: Python, variable: &str, settings: Settings) -> PyResult<Polynomial> {
        settings.run(py, |options| self.0.eliminant(variable, options)).map(|found| Polynomial(found.value))
    }

    /// The polynomials, whether they are a whole basis, the degree that was reached, and what was established.
    fn groebner_up_to(
        &self,
        py: Python,
        weights: Option<Vec<u64>>,
        degree: u64,
        settings: Settings,
    ) -> PyResult<(Vec<Polynomial>, bool, Option<u64>, String)> {
        let found = settings
            .run(py, |options| self.0.groebner_up_to_in(&grading(weights.as_deref()), degree, options))?;
        Ok((wrap_all(found.polynomials), found.complete, found.degree_reached, found.certainty.to_string()))
    }

    fn member(
        &self,
        py: Python,
        source: Source,
        radical: bool,
        settings: Settings,
    ) -> PyResult<(bool, String)> {
        let ask = if radical { escalier::Ideal::radical_contains } else { escalier::Ideal::contains };
        settings
            .run(py, |options| ask(&self.0, &source.polynomial(self.0.ring(), options)?, options))
            .map(told)
    }

    fn cofactors(&self, py: Python, source: Source, settings: Settings) -> PyResult<Option<Vec<Polynomial>>> {
        let found = settings
            .run(py, |options| self.0.cofactors(&[source.polynomial(self.0.ring(), options)?], options))?;
        Ok(found.value.and_then(|mut rows| rows.pop()).map(wrap_all))
    }

    fn certificate(
        &self,
        py: Python,
        source: Source,
        radical: bool,
        settings: Settings,
    ) -> PyResult<Option<Derived>> {
        let ask = if radical { escalier::Ideal::radical_certificate } else { escalier::Ideal::certificate };
        let found =
            settings.run(py, |options| ask(&self.0, &source.polynomial(self.0.ring(), options)?, options))?;
        let step = |(sum, from): (_, Vec<_>)| {
            (Polynomial(sum), from.into_iter().map(|(index, times)| (index, Polynomial(times))).collect())
        };
        Ok(found.value.map(|own| {
            (own.steps().into_iter().map(step).collect(), own.power(), own.core().to_vec(), own.to_json())
        }))
    }

    /// The first flaw, if there is any.
    fn check_certificate(&self, py: Python, json: &str, settings: Settings) -> PyResult<Option<String>> {
        let check = |options: &_| {
            self.0.check_certificate(
                &escalier::Certificate::read(self.0.ring(), json.as_bytes(), options)?,
                options,
            )
        };
        Ok(settings.run(py, check)?.map(|flaw| flaw.to_string()))
    }

    /// The first fault, if there is any, and what was established.
    fn check(
        &self,
        py: Python,
        candidate: Vec<Source>,
        settings: Settings,
    ) -> PyResult<(Option<String>, String)> {
        let found = settings
            .run(py, |options| self.0.check(&polynomials(self.0.ring(), &candidate, options)?, options))?;
        Ok((found.value.map(|fault| fault.to_string()), found.certainty.to_string()))
    }

    fn count(
        &self,
        py: Python,
        conditions: Vec<solve::Stated>,
        settings: Settings,
    ) -> PyResult<solve::Counted> {
        settings.run(py, |options| solve::count(&self.0, &conditions, options))
    }

    fn learn(&self, py: Python, settings: Settings) -> PyResult<Trace> {
        settings.run(py, |options| self.0.learn(options)).map(Trace)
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

    fn solve(
        &self,
        py: Python,
        conditions: Vec<solve::Stated>,
        digits: u32,
        real: bool,
        settings: Settings,
    ) -> PyResult<Solved> {
        settings.run(py, |options| solve::solve(&self.0, &conditions, digits, real, options))
    }

    fn sample(
        &self,
        py: Python,
        conditions: Vec<solve::Stated>,
        digits: u32,
        settings: Settings,
    ) -> PyResult<solve::Sampled> {
        settings.run(py, |options| solve::sample(&self.0, &conditions, digits, options))
    }

    fn optimize(
        &self,
        py: Python,
        f: Source,
        is_greatest: bool,
        conditions: Vec<solve::Stated>,
        digits: u32,
        settings: Settings,
    ) -> PyResult<solve::Optimized> {
        settings.run(py, |options| solve::optimize(&self.0, (&f, is_greatest), &conditions, digits, options))
    }
}
