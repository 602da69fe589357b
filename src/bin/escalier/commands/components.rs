//! `factor`, `decompose` and `multiplicity`.

use std::path::Path;

use escalier::fields::AnyField;
use escalier::{Certainty, Component, Factor, Factorization, Result};
use serde_json::{Value, json};

use crate::any::{Basis, Ring};
use crate::args::Decompose;
use crate::job::{Job, Outcome};
use crate::text::{counted, number, texts};
use crate::usage;

fn head(ring: &Ring, certainty: Certainty) -> Value {
    json!({
        "variables": ring.variables(),
        "field": ring.field().to_string(),
        "order": ring.order().to_string(),
        "verified": certainty.to_string(),
    })
}

fn power(Factor { polynomial, multiplicity, .. }: &Factor<AnyField>) -> String {
    let base = if polynomial.term_count() == 1 { polynomial.to_string() } else { format!("({polynomial})") };
    if *multiplicity == 1 { base } else { format!("{base}^{multiplicity}") }
}

/// A product that reads back as the polynomial.
fn product(found: &Factorization<AnyField>) -> String {
    let mut unit = found.unit.to_string();
    if unit.contains(char::is_alphabetic) {
        unit = format!("({unit})");
    }
    let powers = found.factors.iter().map(power).collect::<Vec<_>>().join("*");
    match unit.as_str() {
        _ if powers.is_empty() => unit,
        "1" => powers,
        "-1" => format!("-{powers}"),
        _ => format!("{unit}*{powers}"),
    }
}

fn factorization_json(found: &Factorization<AnyField>) -> Value {
    let mut factors = Vec::new();
    for Factor { polynomial, multiplicity, .. } in &found.factors {
        factors.push(json!({"polynomial": polynomial.to_string(), "multiplicity": multiplicity}));
    }
    json!({"unit": found.unit.to_string(), "factors": factors})
}

pub fn factor(job: &Job, file: &Path) -> Result<Outcome> {
    let host = job.host()?;
    let ideal = job.read(file)?;
    if !ideal.nonzero().is_empty() {
        return Err(usage("`factor` takes polynomials, with no `!=` and no variable in a denominator"));
    }
    let ring = ideal.ring();
    let found = ideal.generators().iter().map(|f| f.factor(&job.options)).collect::<Result<Vec<_>>>()?;
    let certainty = found.iter().map(|each| each.certainty).min().unwrap_or(Certainty::Exact);
    let all = || found.iter().map(|each| &each.value);
    if let Some(format) = host {
        let all: Vec<_> = all().cloned().collect();
        job.write(|out| ring.write_factorizations(&all, format, out, &job.options))?;
    } else if job.wants_json()? {
        let mut object = head(ring, certainty);
        object["factorizations"] = all().map(factorization_json).collect();
        job.write_json(&object)?;
    } else {
        let lines = all().map(product).collect::<Vec<_>>().join(",\n");
        job.write_text(&format!("{}\n{}\n{lines}\n", ring.variables().join(","), ring.field()))?;
    }
    let statistics: Vec<_> = found.iter().map(|each| &each.statistics).collect();
    job.summary(
        counted(all().map(|each| each.factors.len()).sum(), "distinct factor"),
        Some(certainty),
        &statistics,
    );
    Ok(Outcome::Done)
}

fn entry(component: &Component<AnyField>) -> Value {
    let polynomials = texts(component.basis.polynomials());
    let degree = number(&component.degree);
    let mut entry = json!({"dimension": component.dimension, "degree": degree, "polynomials": polynomials});
    if let Some(prime) = &component.prime {
        entry["prime"] = texts(prime.polynomials()).into();
    }
    entry
}

fn paragraph(component: &Component<AnyField>) -> String {
    let lines = |basis: &Basis| match basis.polynomials() {
        [] => "  0\n".to_owned(),
        all => format!("  {}\n", texts(all).join(",\n  ")),
    };
    let prime = component.prime.as_ref().map(|prime| format!("with the radical\n{}", lines(prime)));
    let Component { dimension, degree, basis, .. } = component;
    format!("dimension {dimension}, degree {degree}\n{}{}", lines(basis), prime.unwrap_or_default())
}

pub fn decompose(job: &Job, arguments: &Decompose) -> Result<Outcome> {
    let host = job.host()?;
    let primary = arguments.primary;
    let ideal = job.read(&arguments.input.file)?;
    let found =
        if primary { ideal.primary_decomposition(&job.options) } else { ideal.decompose(&job.options) }?;
    if let Some(format) = host {
        job.write(|out| ideal.ring().write_components(&found.value, format, out, &job.options))?;
    } else if job.wants_json()? {
        let mut object = head(ideal.ring(), found.certainty);
        object["components"] = found.value.iter().map(entry).collect();
        job.write_json(&object)?;
    } else if found.value.is_empty() {
        job.write_text("no solution, so no component\n")?;
    } else {
        job.write_text(&found.value.iter().map(paragraph).collect::<Vec<_>>().join("\n"))?;
    }
    let noun = if primary { "primary component" } else { "minimal prime" };
    job.summary(counted(found.value.len(), noun), Some(found.certainty), &[&found.statistics]);
    Ok(Outcome::Done)
}

pub fn multiplicity(job: &Job, file: &Path, at: &str) -> Result<Outcome> {
    job.wants_json()?;
    let ideal = job.read(file)?;
    let point =
        at.split(',').map(|text| job.parse(ideal.ring(), "--at", text)).collect::<Result<Vec<_>>>()?;
    let found = ideal.multiplicity_at(&point, &job.options)?;
    job.write_json(&json!({
        "multiplicity": found.value.as_ref().map(number),
        "verified": found.certainty.to_string(),
    }))?;
    let words =
        found.value.map_or("the point is not isolated".to_owned(), |count| format!("multiplicity {count}"));
    job.summary(words, Some(found.certainty), &[&found.statistics]);
    Ok(Outcome::Done)
}
