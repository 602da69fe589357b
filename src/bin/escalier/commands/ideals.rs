//! The commands that print the basis of a new ideal.

use std::path::Path;

use escalier::{Elimination, Options, Parametrization, Result, Ring};

use super::polynomials::exactly;
use crate::any::{Basis, Ideal, Polynomial};
use crate::args::Eliminate;
use crate::job::{Job, Outcome, contents, within};

pub fn derived(job: &Job, file: &Path, operation: fn(&Ideal, &Options) -> Result<Basis>) -> Result<Outcome> {
    job.finish_basis(&operation(&job.read(file)?, &job.options)?)
}

pub fn radical(job: &Job, file: &Path) -> Result<Outcome> {
    let input = job.common.input(job.common.order.clone())?.up_to_radical();
    job.finish_basis(&job.read_with(file, &input)?.radical(&job.options)?)
}

pub fn by_ideal(
    job: &Job,
    file: &Path,
    texts: &[String],
    operation: fn(&Ideal, &[Polynomial], &Options) -> Result<Basis>,
) -> Result<Outcome> {
    let ideal = job.read(file)?;
    let generators =
        texts.iter().map(|text| job.parse(ideal.ring(), "--by", text)).collect::<Result<Vec<_>>>()?;
    job.finish_basis(&operation(&ideal, &generators, &job.options)?)
}

pub fn intersect(job: &Job, file: &Path, other: &Path) -> Result<Outcome> {
    let ideal = job.read(file)?;
    job.finish_basis(&ideal.intersect(&job.read_ideal_in(ideal.ring(), other)?, &job.options)?)
}

pub fn eliminate(job: &Job, arguments: &Eliminate) -> Result<Outcome> {
    let mut drop = within(Path::new("--drop"), Ring::split_names(&arguments.drop))?;
    let ideal = job.read_larger(&arguments.input.file)?;
    let order = job.order_after(ideal.ring());
    if !arguments.leading_coefficients {
        drop.retain(|name| !ideal.eliminated_variables().contains(name));
        return job.finish_basis(&ideal.elimination_basis(&drop, order, &job.options)?);
    }
    let Elimination { basis, leading_coefficients, .. } = ideal.eliminate(&drop, order, &job.options)?;
    job.finish(basis.ring(), &leading_coefficients, basis.certainty(), &[basis.statistics()])
}

pub fn implicitize(job: &Job, file: &Path, parameters: &str) -> Result<Outcome> {
    let parameters = within(Path::new("--params"), Ring::split_names(parameters))?;
    let mut map = within(
        file,
        Parametrization::read_any(&contents(file)?, &parameters, &job.common.input(None)?, &job.options),
    )?;
    if let Some(list) = &job.common.vars {
        map = within(Path::new("--vars"), Ring::split_names(list).and_then(|names| map.reordered(&names)))?;
    }
    job.finish_basis(&map.implicitize(job.order(), &job.options)?)
}

pub fn envelope(job: &Job, file: &Path, parameter: &str) -> Result<Outcome> {
    let [family] = exactly(&job.read_larger(file)?, "an envelope")?;
    job.finish_basis(&family.envelope(parameter, job.order_after(family.ring()), &job.options)?)
}
