//! `gb`.

use escalier::fields::AnyField;
use escalier::{Certainty, Error, ErrorKind, Format, Grading, MatrixStatistics, Result, Truncation};
use serde_json::{Value, json};

use crate::any::{Basis, Ideal, plain};
use crate::args::{Gb, Shard};
use crate::job::{Job, Outcome};
use crate::text::counted;

/// The basis, or where that costs less and suffices, only its leads.
fn basis(job: &Job, arguments: &Gb, ideal: &Ideal) -> Result<Basis> {
    if arguments.leading && !ideal.ring().field().is_plain() {
        return ideal.initial_ideal(ideal.ring().order().clone(), &job.options);
    }
    ideal.groebner(&job.options)
}

/// The JSON of a list of polynomials, with what the run reached.
fn truncation_json(job: &Job, ideal: &Ideal, found: &Truncation<AnyField>) -> Result<Value> {
    let mut text = Vec::new();
    ideal.ring().write(&found.polynomials, Some(found.certainty), Format::Json, &mut text, &job.options)?;
    let mut object: Value =
        serde_json::from_slice(&text).map_err(|error| Error::new(ErrorKind::Internal, error.to_string()))?;
    let matrix = |MatrixStatistics { degree, rows, columns, rank, .. }: &MatrixStatistics| json!({"degree": degree, "rows": rows, "columns": columns, "rank": rank});
    object["complete"] = found.complete.into();
    object["degree_reached"] = found.degree_reached.into();
    object["matrices"] = found.statistics.matrices.iter().map(matrix).collect();
    Ok(object)
}

/// `gb --max-degree`.
fn truncated(job: &Job, ideal: &Ideal, grading: &Grading, degree: u64) -> Result<Outcome> {
    let found = ideal.groebner_up_to_in(grading, degree, &job.options)?;
    if job.format() == Format::Json {
        job.write_json(&truncation_json(job, ideal, &found)?)?;
    } else {
        job.write(|out| {
            ideal.ring().write(&found.polynomials, Some(found.certainty), job.format(), out, &job.options)
        })?;
    }
    let mut facts = vec![counted(found.polynomials.len(), "polynomial")];
    if found.complete {
        facts.push("complete".to_owned());
    } else {
        job.display.warn(&format!(
            "the run stopped at degree {degree}, so this may not be a Gröbner basis of the input"
        ));
        facts.push("not complete".to_owned());
    }
    facts.extend(found.degree_reached.map(|reached| format!("degree reached {reached}")));
    let largest = found.statistics.matrices.iter().max_by_key(|step| step.rows.saturating_mul(step.columns));
    facts.extend(largest.map(|step| format!("largest matrix {} x {}", step.rows, step.columns)));
    job.summary(facts.join(", "), Some(found.certainty), &[&found.statistics]);
    Ok(Outcome::Done)
}

/// `gb --shard`, with a number of primes or with a part of the next stage.
fn as_shard(job: &Job, ideal: &escalier::Ideal, shard: Shard, primes: Option<usize>) -> Result<Outcome> {
    let Some(primes) = primes else {
        return job.as_shard(ideal.ring(), shard, |options| ideal.groebner(options));
    };
    let Shard { index, count } = shard;
    let held = ideal.fill_shard(index, count, primes, &job.options)?;
    job.summary(format!("shard {index} of {count} holds {}", counted(held, "image")), None, &[]);
    Ok(Outcome::Done)
}

/// `gb --cofactors`.
fn change_matrix(job: &Job, ideal: &Ideal, basis: &Basis) -> Result<Outcome> {
    let matrix = ideal.cofactors(basis.polynomials(), &job.options)?;
    let entries = matrix.value.unwrap_or_default().concat();
    // Exact cofactors supply the one inclusion that the exact check leaves open.
    let certainty = if basis.certainty() == Certainty::Exact { matrix.certainty } else { basis.certainty() };
    job.finish(ideal.ring(), &entries, certainty, &[basis.statistics(), &matrix.statistics])
}

pub fn run(job: &Job, arguments: &Gb) -> Result<Outcome> {
    let ideal = job.read(&arguments.file)?;
    if let Some(shard) = arguments.shard {
        return as_shard(job, &plain(ideal, "--shard")?, shard, arguments.primes);
    }
    if let Some(degree) = arguments.max_degree {
        return truncated(job, &ideal, &arguments.weights.grading(), degree);
    }
    if arguments.universal {
        let found = ideal.universal_basis(&job.options)?;
        return job.finish(ideal.ring(), &found.value, found.certainty, &[&found.statistics]);
    }
    let basis = basis(job, arguments, &ideal)?;
    if arguments.cofactors {
        change_matrix(job, &ideal, &basis)
    } else if arguments.leading {
        job.finish_leading(&basis, basis.certainty())
    } else {
        job.finish_basis(&basis)
    }
}
