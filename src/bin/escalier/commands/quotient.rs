//! The commands about the quotient by the ideal: `info`, `mulmatrix` and `eliminant`.

use std::path::Path;

use escalier::{BigInt, Error, ErrorKind, Order, Result};
use serde_json::{Value, json};

use crate::args::Info;
use crate::job::{Job, Outcome};
use crate::pictures::plane;
use crate::text::{counted, number, signed_dimension, table, texts};
use crate::{output, usage};

/// The highest degree of a Hilbert numerator that is printed, one coefficient for each degree.
const MOST_DEGREE: u64 = 10_000_000;

/// The highest dimension for which the Hilbert polynomial is printed.
const MOST_DIMENSION: usize = 200;

/// A coefficient for each degree.
fn dense_numerator(terms: &[(u64, BigInt)]) -> Result<Vec<Value>> {
    let mut numerator = Vec::new();
    for (degree, coefficient) in terms {
        if *degree > MOST_DEGREE {
            let message =
                format!("the Hilbert numerator has degree {degree}, past the limit of {MOST_DEGREE}");
            return Err(Error::new(ErrorKind::Limit, message));
        }
        numerator.resize(*degree as usize, 0.into());
        numerator.push(number(coefficient));
    }
    Ok(numerator)
}

pub fn info(job: &Job, arguments: &Info) -> Result<Outcome> {
    let picture = arguments.plot.as_deref();
    job.wants_json()?;
    output::probe(picture)?;
    let ideal = job.read(&arguments.input.file)?;
    if picture.is_some() && ideal.ring().variables().len() != 2 {
        return Err(usage("a staircase is drawn for two variables only"));
    }
    // With parameters, the leads cost far less than the basis.
    let is_generic = !ideal.ring().field().parameters().is_empty();
    let leads = |order: &Order| ideal.initial_ideal(order.clone(), &job.options);
    let basis = if is_generic { leads(ideal.ring().order()) } else { ideal.groebner(&job.options) }?;
    let mut hilbert = if is_generic && *ideal.ring().order() != Order::Grevlex {
        leads(&Order::Grevlex)?.hilbert(&job.options)?
    } else {
        basis.hilbert(&job.options)?
    };
    let mut polynomial = None;
    if arguments.weights.weights.is_some() {
        let weighted = ideal.hilbert_numerator(&arguments.weights.grading(), &job.options)?;
        (hilbert.value.numerator, hilbert.certainty) =
            (weighted.value, weighted.certainty.min(hilbert.certainty));
    } else if hilbert.value.dimension.unwrap_or(0) <= MOST_DIMENSION {
        polynomial = Some(texts(&hilbert.value.polynomial(&job.options)?));
    }
    let numerator = dense_numerator(&hilbert.value.numerator)?;
    let dimension = signed_dimension(hilbert.value.dimension);
    let mut json = json!({
        "dimension": dimension,
        "degree": number(&hilbert.value.degree),
        "basis_size": basis.polynomials().len(),
        "hilbert_numerator": numerator,
        "verified": hilbert.certainty.to_string(),
        "hilbert_polynomial": polynomial,
        "grading": arguments.weights.weights.as_ref().map_or(json!("standard"), |weights| json!(weights)),
    });
    if arguments.standard_monomials {
        json["standard_monomials"] = texts(&basis.standard_monomials(&job.options)?).into();
    }
    if picture.is_some() {
        output::write_text(picture, &plane::staircase(&basis))?;
    }
    job.write_json(&json)?;
    job.summary(
        format!("dimension {dimension}, degree {}", hilbert.value.degree),
        Some(hilbert.certainty),
        &[basis.statistics()],
    );
    Ok(Outcome::Done)
}

pub fn mulmatrix(job: &Job, file: &Path, text: &str) -> Result<Outcome> {
    let json = job.wants_json()?;
    let ideal = job.read(file)?;
    let found = ideal.multiplication_table(&job.parse(ideal.ring(), "--poly", text)?, &job.options)?;
    let monomials = texts(&found.value.monomials);
    let matrix: Vec<Vec<String>> = found.value.matrix.iter().map(|row| texts(row)).collect();
    let minimal = found.value.minimal.to_string();
    let characteristic = found.value.characteristic.to_string();
    if json {
        job.write_json(&json!({
            "standard_monomials": monomials,
            "matrix": matrix,
            "minimal_polynomial": minimal,
            "characteristic_polynomial": characteristic,
            "verified": found.certainty.to_string(),
        }))?;
    } else {
        let labelled = |label: &str, row: &[String]| [&[label.to_owned()], row].concat();
        let mut rows = vec![labelled("", &monomials)];
        rows.extend(monomials.iter().zip(&matrix).map(|(label, row)| labelled(label, row)));
        job.write_text(&format!(
            "{}\nminimal polynomial: {minimal}\ncharacteristic polynomial: {characteristic}\n",
            table(&rows)
        ))?;
    }
    job.summary(counted(monomials.len(), "standard monomial"), Some(found.certainty), &[&found.statistics]);
    Ok(Outcome::Done)
}

pub fn eliminant(job: &Job, file: &Path, variable: &str) -> Result<Outcome> {
    let ideal = job.read(file)?;
    let found = ideal.eliminant(variable, &job.options)?;
    job.finish(ideal.ring(), &[found.value], found.certainty, &[&found.statistics])
}
