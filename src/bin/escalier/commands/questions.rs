//! The commands that answer yes or no: `check`, `member` and `equal`.

use std::path::Path;

use escalier::{Result, Verified};
use serde_json::json;

use crate::job::Job;

fn answer<T>(job: &Job, yes: bool, reason: Option<String>, found: &Verified<T>) -> Result<bool> {
    let word = if yes { "yes" } else { "no" };
    if job.format() == escalier::Format::Json {
        job.write_json(&json!({"answer": yes, "reason": reason, "verified": found.certainty.to_string()}))?;
    } else {
        job.write_text(&reason.map_or(format!("{word}\n"), |reason| format!("{word}: {reason}\n")))?;
    }
    job.summary(word.to_owned(), Some(found.certainty), &[&found.statistics]);
    Ok(yes)
}

pub fn check(job: &Job, file: &Path, basis: &Path) -> Result<bool> {
    let ideal = job.read(file)?;
    let fault = ideal.check(&job.read_in(ideal.ring(), basis)?, &job.options)?;
    answer(job, fault.value.is_none(), fault.value.map(|fault| fault.to_string()), &fault)
}

pub fn member(job: &Job, file: &Path, text: &str, radical: bool, cofactors: bool) -> Result<bool> {
    let ideal = job.read(file)?;
    let f = job.parse(ideal.ring(), "--poly", text)?;
    if cofactors {
        let found = ideal.cofactors(&[f], &job.options)?;
        return found.value.as_ref().map_or_else(
            || answer(job, false, None, &found),
            |rows| job.finish(ideal.ring(), &rows[0], found.certainty, &[&found.statistics]),
        );
    }
    let found =
        if radical { ideal.radical_contains(&f, &job.options) } else { ideal.contains(&f, &job.options) }?;
    answer(job, found.value, None, &found)
}

pub fn equal(job: &Job, file: &Path, other: &Path) -> Result<bool> {
    let ideal = job.read(file)?;
    let found = ideal.equals(&job.read_ideal_in(ideal.ring(), other)?, &job.options)?;
    answer(job, found.value, None, &found)
}
