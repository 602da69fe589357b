//! The commands that answer yes or no: `check`, `member` and `equal`.

use std::path::Path;

use escalier::{Certainty, Certificate, Result, Statistics, Verified};
use serde_json::json;

use crate::args::Member;
use crate::job::{Job, Outcome, contents, within};
use crate::text::counted;

pub(super) fn answer<T>(
    job: &Job,
    yes: bool,
    reason: Option<String>,
    found: &Verified<T>,
) -> Result<Outcome> {
    answer_with(job, yes, reason, found.certainty, &[&found.statistics])
}

fn answer_with(
    job: &Job,
    yes: bool,
    reason: Option<String>,
    certainty: Certainty,
    statistics: &[&Statistics],
) -> Result<Outcome> {
    let word = if yes { "yes" } else { "no" };
    if job.format() == escalier::Format::Json {
        job.write_json(&json!({"answer": yes, "reason": reason, "verified": certainty.to_string()}))?;
    } else {
        job.write_text(&reason.map_or(format!("{word}\n"), |reason| format!("{word}: {reason}\n")))?;
    }
    job.summary(word.to_owned(), Some(certainty), statistics);
    Ok(Outcome::of_answer(yes))
}

pub fn check(job: &Job, file: &Path, basis: &Path) -> Result<Outcome> {
    let ideal = job.read(file)?;
    let fault = ideal.check(&job.read_in(ideal.ring(), basis)?, &job.options)?;
    answer(job, fault.value.is_none(), fault.value.map(|fault| fault.to_string()), &fault)
}

pub fn check_certificate(job: &Job, file: &Path, path: &Path) -> Result<Outcome> {
    let ideal = job.read(file)?;
    let certificate = within(path, Certificate::read(ideal.ring(), &contents(path)?, &job.options))?;
    let flaw = ideal.check_certificate(&certificate, &job.options)?;
    let claim = match certificate.power() {
        1 => format!("{} lies in the ideal", certificate.target()),
        power => format!("({})^{power} lies in the ideal", certificate.target()),
    };
    answer_with(job, flaw.is_none(), Some(flaw.map_or(claim, |flaw| flaw.to_string())), Certainty::Proof, &[])
}

pub fn member(job: &Job, arguments: &Member) -> Result<Outcome> {
    let ideal = job.read(&arguments.input.file)?;
    let f = job.parse(ideal.ring(), "--poly", &arguments.poly)?;
    if arguments.certificate {
        job.wants_json()?;
        let found = if arguments.radical {
            ideal.radical_certificate(&f, &job.options)
        } else {
            ideal.certificate(&f, &job.options)
        }?;
        let Some(certificate) = &found.value else { return answer(job, false, None, &found) };
        job.write_text(&certificate.to_json())?;
        let words = format!(
            "yes, by {} from {}",
            counted(certificate.steps().len(), "step"),
            counted(certificate.core().len(), "input")
        );
        job.summary(words, Some(found.certainty), &[&found.statistics]);
        return Ok(Outcome::Done);
    } else if arguments.cofactors {
        let found = ideal.cofactors(&[f], &job.options)?;
        return match &found.value {
            Some(rows) => job.finish(ideal.ring(), &rows[0], found.certainty, &[&found.statistics]),
            None => answer(job, false, None, &found),
        };
    }
    let found = if arguments.radical {
        ideal.radical_contains(&f, &job.options)?
    } else {
        ideal.contains(&f, &job.options)?
    };
    answer(job, found.value, None, &found)
}

pub fn equal(job: &Job, file: &Path, other: &Path) -> Result<Outcome> {
    let ideal = job.read(file)?;
    let found = ideal.equals(&job.read_ideal_in(ideal.ring(), other)?, &job.options)?;
    answer(job, found.value, None, &found)
}
