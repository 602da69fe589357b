//! The commands that print polynomials other than a basis.

use std::path::Path;

use escalier::{Certainty, Result};

use crate::any::{Ideal, Polynomial};
use crate::job::{Job, Outcome};
use crate::text::counted;
use crate::usage;

/// The polynomials of a system that must have `N` of them.
pub fn exactly<const N: usize>(ideal: &Ideal, what: &str) -> Result<[Polynomial; N]> {
    let wrong = |found: Vec<_>| {
        usage(format!("{what} needs {}, but the input has {}", counted(N, "polynomial"), found.len()))
    };
    ideal.equations().try_into().map_err(wrong)
}

pub fn reduce(job: &Job, file: &Path, texts: &[String]) -> Result<Outcome> {
    let ideal = job.read(file)?;
    let polynomials =
        texts.iter().map(|text| job.parse(ideal.ring(), "--poly", text)).collect::<Result<Vec<_>>>()?;
    let forms = ideal.reduce(&polynomials, &job.options)?;
    job.finish(ideal.ring(), &forms.value, forms.certainty, &[&forms.statistics])
}

pub fn divide(job: &Job, file: &Path, text: &str) -> Result<Outcome> {
    let ideal = job.read(file)?;
    let (mut results, remainder) =
        job.parse(ideal.ring(), "--poly", text)?.divide(&ideal.equations(), &job.options)?;
    results.push(remainder);
    job.finish(ideal.ring(), &results, Certainty::Proof, &[])
}

pub fn resultant(job: &Job, file: &Path, variable: &str) -> Result<Outcome> {
    let [f, g] = exactly(&job.read(file)?, "a resultant")?;
    job.finish(f.ring(), &[f.resultant(&g, variable, &job.options)?], Certainty::Proof, &[])
}

pub fn discriminant(job: &Job, file: &Path, variable: &str) -> Result<Outcome> {
    let [f] = exactly(&job.read(file)?, "a discriminant")?;
    job.finish(f.ring(), &[f.discriminant(variable, &job.options)?], Certainty::Proof, &[])
}

pub fn gcd(job: &Job, file: &Path) -> Result<Outcome> {
    let ideal = job.read(file)?;
    let mut gcd = ideal.ring().from_residues(&[], &[])?;
    let mut certainty = Certainty::Proof;
    for f in ideal.equations() {
        let found = gcd.gcd(&f, &job.options)?;
        (gcd, certainty) = (found.value, certainty.min(found.certainty));
    }
    job.finish(ideal.ring(), &[gcd], certainty, &[])
}

pub fn generate(job: &Job, name: &str) -> Result<Outcome> {
    let ideal =
        Ideal::family_over(name, &job.common.input(Some(job.order()))?, job.common.seed.unwrap_or(0))?;
    if let Ok(plain) = ideal.clone().into_plain()
        && !plain.conditions().is_empty()
    {
        return super::real::write_set(job, &plain);
    }
    job.write(|out| ideal.ring().write(&ideal.generators(), None, job.format(), out, &job.options))
        .map(|()| Outcome::Done)
}
