//! The commands about the quotient by the ideal: `info`, `mulmatrix` and `eliminant`.

use std::path::Path;

use escalier::{Error, ErrorKind, Order, Result};
use serde_json::json;

use crate::job::Job;
use crate::text::{counted, number, table, texts};
use crate::{output, plot, usage};

/// The highest degree of a Hilbert numerator that is printed, one coefficient for each degree.
const MOST_DEGREE: u64 = 10_000_000;

pub fn info(job: &Job, file: &Path, standard_monomials: bool, picture: Option<&Path>) -> Result<bool> {
    job.wants_json()?;
    output::probe(picture)?;
    let ideal = job.read(file)?;
    if picture.is_some() && ideal.ring().variables().len() != 2 {
        return Err(usage("a staircase is drawn for two variables only"));
    }
    // With parameters, the leads cost far less than the basis.
    let is_generic = !ideal.ring().field().parameters().is_empty();
    let leads = |order: &Order| ideal.initial_ideal(order.clone(), &job.options);
    let basis = if is_generic { leads(ideal.ring().order()) } else { ideal.groebner(&job.options) }?;
    let hilbert = if is_generic && *ideal.ring().order() != Order::Grevlex {
        leads(&Order::Grevlex)?.hilbert(&job.options)?
    } else {
        basis.hilbert(&job.options)?
    };
    let mut numerator = Vec::new();
    for (degree, coefficient) in &hilbert.value.numerator {
        if *degree > MOST_DEGREE {
            return Err(Error::new(
                ErrorKind::Limit,
                format!("the Hilbert numerator has degree {degree}, past the limit of {MOST_DEGREE}"),
            ));
        }
        numerator.resize(*degree as usize, 0.into());
        numerator.push(number(coefficient));
    }
    let dimension = hilbert.value.dimension.map_or(-1, |dimension| dimension as i64);
    let mut json = json!({
        "dimension": dimension,
        "degree": number(&hilbert.value.degree),
        "basis_size": basis.polynomials().len(),
        "hilbert_numerator": numerator,
        "verified": hilbert.certainty.to_string(),
    });
    if standard_monomials {
        json["standard_monomials"] = texts(&basis.standard_monomials(&job.options)?).into();
    }
    picture.map(|path| output::write_text(Some(path), &plot::staircase(&basis))).transpose()?;
    job.write_json(&json)?;
    job.summary(
        format!("dimension {dimension}, degree {}", hilbert.value.degree),
        Some(hilbert.certainty),
        &[basis.statistics()],
    );
    Ok(true)
}

pub fn mulmatrix(job: &Job, file: &Path, text: &str) -> Result<bool> {
    let json = job.wants_json()?;
    let ideal = job.read_plain(file, "a multiplication matrix")?;
    let found = ideal.multiplication(&job.parse(ideal.ring(), "--poly", text)?, &job.options)?;
    let (monomials, matrix): (_, Vec<_>) =
        (texts(&found.value.monomials), found.value.matrix.iter().map(|row| texts(row)).collect());
    let (minimal, characteristic) = (found.value.minimal.to_string(), found.value.characteristic.to_string());
    if json {
        job.write_json(&json!({
            "standard_monomials": monomials,
            "matrix": matrix,
            "minimal_polynomial": minimal,
            "characteristic_polynomial": characteristic,
            "verified": found.certainty.to_string(),
        }))?;
    } else {
        let labelled = |(label, row): (&str, &Vec<String>)| [&[label.to_owned()], &row[..]].concat();
        let rows: Vec<_> = [("", &monomials)]
            .into_iter()
            .chain(monomials.iter().map(String::as_str).zip(&matrix))
            .map(labelled)
            .collect();
        job.write_text(&format!(
            "{}\nminimal polynomial: {minimal}\ncharacteristic polynomial: {characteristic}\n",
            table(&rows)
        ))?;
    }
    job.summary(counted(monomials.len(), "standard monomial"), Some(found.certainty), &[&found.statistics]);
    Ok(true)
}

pub fn eliminant(job: &Job, file: &Path, variable: &str) -> Result<bool> {
    let ideal = job.read(file)?;
    let found = ideal.eliminant(variable, &job.options)?;
    job.finish(ideal.ring(), &[found.value], found.certainty, &[&found.statistics])
}
