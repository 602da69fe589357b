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

    fn extend(&self, py: Python, sources: Vec<Source>, settings: Settings) -> PyResult<Self> {
        settings
            .run(py, |options| self.0.extend(&polynomials(self.0.ring(), &sources, options)?, options))
            .map(Self)
    }

    /// The primes, the routes, the seconds of each phase, and the degree, rows, columns and rank of each matrix.
    #[expect(clippy::type_complexity, reason = "Python unpacks the tuple at once")]
    fn statistics(&self) -> (usize, Vec<String>, Vec<(String, f64)>, Vec<(u64, usize, usize, usize)>) {
        let all = self.0.statistics();
        let phases = all.phases.iter().map(|(phase, time)| (phase.to_string(), time.as_secs_f64()));
        let matrices = all.matrices.iter().map(|step| (step.degree, step.rows, step.columns, step.rank));
        (
            all.primes,
            all.routes.iter().map(ToString::to_string).collect(),
            phases.collect(),
            matrices.collect(),
        )
    }

    fn hilbert_polynomial(&self, py: Python, settings: Settings) -> PyResult<Vec<escalier::BigRational>> {
        settings.run(py, |options| self.0.hilbert(options)?.value.polynomial(options))
    }

    fn hilbert_numerator(&self, py: Python, settings: Settings) -> PyResult<Vec<(u64, escalier::BigInt)>> {
        Ok(settings.run(py, |options| self.0.hilbert(options))?.value.numerator)
    }

    fn standard_monomials(&self, py: Python, settings: Settings) -> PyResult<Vec<Polynomial>> {
        settings.run(py, |options| self.0.standard_monomials(options)).map(wrap_all)
    }

    /// The standard monomials, the matrix, and the terms of the minimal and of the characteristic polynomial.
    #[expect(clippy::type_complexity, reason = "Python unpacks the tuple at once")]
    fn multiplication(
        &self,
        py: Python,
        source: Source,
        settings: Settings,
    ) -> PyResult<(Vec<Polynomial>, Vec<Vec<Element>>, [Vec<(u32, Element)>; 2])> {
        let table = settings
            .run(py, |options| {
                self.0.to_ideal().multiplication_table(&source.polynomial(self.0.ring(), options)?, options)
            })?
            .value;
        let matrix = table.matrix.into_iter().map(|row| row.into_iter().map(Element).collect()).collect();
        let terms = |f: escalier::Polynomial<AnyField>| {
            f.exponents().into_iter().zip(f.field_coefficients().into_iter().map(Element)).collect()
        };
        Ok((wrap_all(table.monomials), matrix, [table.minimal, table.characteristic].map(terms)))
    }

    fn dimension_and_degree(&self, py: Python, settings: Settings) -> PyResult<(Option<usize>, BigUint)> {
        let hilbert = settings.run(py, |options| self.0.hilbert(options))?.value;
        Ok((hilbert.dimension, hilbert.degree))
    }
}
