//! `sample`, `minimize` and `maximize`.

use std::path::Path;

use escalier::{Condition, Format, Ideal, Optimum, Options, Polynomial, Result, Ring, Solution, Verified};
use serde_json::{Value, json};

use super::solve::{axes, coordinate, rows, solution_json};
use crate::args::Objective;
use crate::job::{Job, Outcome};
use crate::pictures::plane;
use crate::text::{counted, texts};
use crate::{any, output, usage};

/// `Ideal::minimize` or `Ideal::maximize`.
type Method = fn(&Ideal, &Polynomial, &[Condition], u32, &Options) -> Result<Verified<Optimum>>;

fn read(job: &Job, file: &Path) -> Result<Ideal> {
    job.wants_json()?;
    any::plain(job.read_with_inequalities(file)?, "the search for real points")
}

fn table(ring: &Ring, solutions: &[Solution]) -> String {
    rows(ring, &[], solutions.iter().map(|solution| texts(&solution.point)), "no real solution")
}

fn object<T>(ring: &Ring, solutions: &[Solution], found: &Verified<T>) -> Value {
    let solutions: Vec<Value> = solutions.iter().map(solution_json).collect();
    json!({"variables": ring.variables(), "verified": found.certainty.to_string(), "solutions": solutions})
}

pub fn sample(
    job: &Job,
    file: &Path,
    digits: u32,
    picture: Option<&Path>,
    names: Option<&str>,
) -> Result<Outcome> {
    let ideal = read(job, file)?;
    output::probe(picture)?;
    let axes = picture.map(|_| axes(ideal.ring(), names)).transpose()?;
    let found = ideal.sample(&[], digits, &job.options)?;
    let points = &found.value;
    if let Some(axes) = axes {
        output::write_text(picture, &plane::solutions(&ideal, points, axes))?;
    }
    if job.wants_json()? {
        job.write_json(&object(ideal.ring(), points, &found))?;
    } else {
        job.write_text(&table(ideal.ring(), points))?;
    }
    let summary = match points.len() {
        0 => "no real solution".to_owned(),
        count => format!("{}, at least one in each connected component", counted(count, "real point")),
    };
    job.summary(summary, Some(found.certainty), &[&found.statistics]);
    Ok(Outcome::of_answer(!points.is_empty()))
}

pub fn optimize(job: &Job, arguments: &Objective, method: Method) -> Result<Outcome> {
    let ideal = read(job, &arguments.file)?;
    let f = job.parse(ideal.ring(), "--poly", &arguments.poly)?;
    let found = method(&ideal, &f, &[], arguments.digits, &job.options)?;
    let Optimum { status, value, minimal, solutions, .. } = &found.value;
    let mut object = object(ideal.ring(), solutions, &found);
    object["status"] = status.to_string().into();
    let mut text = format!("{status}\n");
    if let Some(value) = value {
        object["value"] = coordinate(value);
        text += &format!("value: {value}\n");
        if let Some(minimal) = minimal {
            object["minimal"] = minimal.to_string().into();
            text += &format!("minimal polynomial: {minimal}\n");
        }
        text += &table(ideal.ring(), solutions);
    }
    if job.wants_json()? { job.write_json(&object) } else { job.write_text(&text) }?;
    job.summary(status.to_string(), Some(found.certainty), &[&found.statistics]);
    Ok(Outcome::Done)
}

/// Writes equations and inequalities as a file that the commands above read.
pub fn write_set(job: &Job, ideal: &Ideal) -> Result<Outcome> {
    if job.format() != Format::Plain {
        return Err(usage("only the plain format holds inequalities"));
    }
    let mut entries = texts(&ideal.generators());
    entries.extend(ideal.conditions().iter().map(|own| format!("{} {} 0", own.polynomial(), own.relation())));
    job.write_text(&format!("{}\n0\n{}\n", ideal.ring().variables().join(","), entries.join(",\n")))?;
    Ok(Outcome::Done)
}
