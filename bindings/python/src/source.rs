//! Polynomials and systems on their way from Python.

use std::fmt::Write;

use escalier::fields::{AnyField, Terms};
use escalier::{BigRational, ErrorKind, Ideal, Options, Polynomial, Result, Ring};
use pyo3::prelude::*;

use crate::errors::wrong;

/// A polynomial as text, or as its coefficients and, term after term, its exponents.
#[derive(FromPyObject)]
pub enum Source {
    Text(String),
    Numbers(Vec<BigRational>, Vec<u32>),
    /// Each coefficient is a numerator and a denominator in the names of the field.
    Elements(Vec<(Terms, Terms)>, Vec<u32>),
}

/// A polynomial in the names of a field, in brackets.
fn bracketed(terms: &Terms, names: &[String]) -> String {
    let mut text = String::from("(0");
    // Writing to a string cannot fail.
    for (value, exponents) in terms {
        let _ = write!(text, "+({value})");
        for (name, exponent) in names.iter().zip(exponents).filter(|(_, exponent)| **exponent > 0) {
            let _ = write!(text, "*{name}^{exponent}");
        }
    }
    text + ")"
}

fn from_elements(
    ring: &Ring<AnyField>,
    elements: &[(Terms, Terms)],
    exponents: &[u32],
    options: &Options,
) -> Result<Polynomial<AnyField>> {
    let field = ring.field();
    let generator = field.generator().map(str::to_owned);
    let names: Vec<String> = generator.into_iter().chain(field.parameters().iter().cloned()).collect();
    let options = options.clone().threads(1);
    let mut coefficients = Vec::new();
    let mut kept = Vec::new();
    for ((numerator, denominator), monomial) in elements.iter().zip(exponents.chunks(ring.variables().len()))
    {
        let text = format!("{}/{}", bracketed(numerator, &names), bracketed(denominator, &names));
        if let Some(coefficient) = ring.parse_with(&text, &options)?.field_coefficients().pop() {
            coefficients.push(coefficient);
            kept.extend_from_slice(monomial);
        }
    }
    ring.from_field_terms(&coefficients, &kept)
}

impl Source {
    pub fn polynomial(&self, ring: &Ring<AnyField>, options: &Options) -> Result<Polynomial<AnyField>> {
        match self {
            Self::Text(text) => ring.parse_with(text, options),
            Self::Numbers(coefficients, exponents) => ring.from_terms(coefficients, exponents),
            Self::Elements(elements, exponents) => from_elements(ring, elements, exponents, options),
        }
    }
}

pub fn polynomials(
    ring: &Ring<AnyField>,
    sources: &[Source],
    options: &Options,
) -> Result<Vec<Polynomial<AnyField>>> {
    sources.iter().map(|source| source.polynomial(ring, options)).collect()
}

/// The fields of `escalier._notation.System`.
#[derive(FromPyObject)]
pub struct System {
    /// A text among them may be `F != G`, or have variables in denominators.
    entries: Vec<Source>,
    nonzero: Vec<Source>,
    divisors: Vec<Source>,
}

impl System {
    /// The ideal of the equations, saturated by what must not vanish.
    pub fn ideal(&self, ring: &Ring<AnyField>, options: &Options) -> Result<Ideal<AnyField>> {
        let mut nonzero = polynomials(ring, &self.divisors, options)?;
        if nonzero.iter().any(Polynomial::is_zero) {
            return Err(wrong("a denominator is zero in the field"));
        }
        nonzero.retain(|divisor| divisor.degree() != Some(0));
        nonzero.extend(polynomials(ring, &self.nonzero, options)?);
        let mut equations = Vec::new();
        for entry in &self.entries {
            match (entry.polynomial(ring, options), entry) {
                (Ok(equation), _) => equations.push(equation),
                (Err(error), Source::Text(text)) if error.kind() == ErrorKind::Input => {
                    let alone = Ideal::read_in(ring, text.as_bytes(), options)?;
                    if alone.nonzero().is_empty() || alone.equations().len() > 1 {
                        return Err(error);
                    }
                    equations.extend(alone.equations());
                    nonzero.extend(alone.nonzero());
                }
                (Err(error), _) => return Err(error),
            }
        }
        if nonzero.is_empty() {
            return Ideal::new(ring, equations);
        }
        // The first entry keeps the others from being taken for a header.
        let mut entries = vec!["0".to_owned()];
        entries.extend(equations.iter().map(Polynomial::to_string));
        entries.extend(nonzero.iter().map(|f| format!("{f} != 0")));
        Ideal::read_in(ring, entries.join(",\n").as_bytes(), options)
    }
}
