//! The commands that print the basis of a new ideal.

use std::collections::BTreeSet;
use std::path::Path;

use escalier::{Elimination, Options, Parametrization, Result, Ring, Verified};

use super::polynomials::exactly;
use crate::any::{Basis, Ideal, Polynomial};
use crate::args::{ByIdeal, Eliminate};
use crate::job::{Job, Outcome, contents, within};
use crate::usage;

pub fn derived(job: &Job, file: &Path, operation: fn(&Ideal, &Options) -> Result<Basis>) -> Result<Outcome> {
    job.finish_basis(&operation(&job.read(file)?, &job.options)?)
}

pub fn radical(job: &Job, file: &Path) -> Result<Outcome> {
    let input = job.common.input(job.common.order.clone())?.up_to_radical();
    job.finish_basis(&job.read_with(file, &input)?.radical(&job.options)?)
}

pub fn by_ideal(
    job: &Job,
    arguments: &ByIdeal,
    operation: fn(&Ideal, &[Polynomial], &Options) -> Result<Basis>,
) -> Result<Outcome> {
    let ideal = job.read(&arguments.input.file)?;
    let mut generators =
        arguments.by.iter().map(|text| job.parse(ideal.ring(), "--by", text)).collect::<Result<Vec<_>>>()?;
    if let Some(other) = &arguments.other {
        generators.extend(job.read_ideal_in(ideal.ring(), other)?.generators());
    }
    job.finish_basis(&operation(&ideal, &generators, &job.options)?)
}

pub fn intersect(job: &Job, file: &Path, other: &Path) -> Result<Outcome> {
    let ideal = job.read(file)?;
    job.finish_basis(&ideal.intersect(&job.read_ideal_in(ideal.ring(), other)?, &job.options)?)
}

/// The names in a list, where `a..b` stands for those two variables and all between them.
fn names(ring: &crate::any::Ring, list: &str) -> Result<Vec<String>> {
    let mut pieces = list.split("..").map(Ring::split_names);
    let mut names = pieces.next().transpose()?.unwrap_or_default();
    for piece in pieces {
        let piece = piece?;
        let (Some(first), Some(last)) = (names.pop(), piece.first()) else {
            return Err(usage("a range needs a variable at each end"));
        };
        let (first, last) = (ring.position(&first)?, ring.position(last)?);
        names.extend(ring.variables()[first.min(last)..=first.max(last)].iter().chain(&piece[1..]).cloned());
    }
    Ok(names)
}

fn finish_up_to(job: &Job, found: &Verified<Ideal>) -> Result<Outcome> {
    job.finish(found.value.ring(), &found.value.generators(), found.certainty, &[&found.statistics])
}

pub fn eliminate(job: &Job, arguments: &Eliminate) -> Result<Outcome> {
    let ideal = job.read_larger(&arguments.input.file)?;
    let ring = ideal.ring();
    let mut drop = match (&arguments.keep, &arguments.drop) {
        (Some(list), _) => {
            let positions = names(ring, list).and_then(|kept| {
                kept.iter().map(|name| ring.position(name)).collect::<Result<BTreeSet<_>>>()
            });
            let kept = within(Path::new("--keep"), positions)?;
            ring.variables()
                .iter()
                .enumerate()
                .filter(|(place, _)| !kept.contains(place))
                .map(|(_, name)| name.clone())
                .collect()
        }
        (None, list) => within(Path::new("--drop"), names(ring, list.as_deref().unwrap_or_default()))?,
    };
    let order = job.order_after(ideal.ring());
    if !arguments.leading_coefficients {
        drop.retain(|name| !ideal.eliminated_variables().contains(name));
        if let Some(degree) = arguments.max_degree {
            return finish_up_to(job, &ideal.elimination_up_to(&drop, order, degree, &job.options)?);
        }
        return job.finish_basis(&ideal.elimination_basis(&drop, order, &job.options)?);
    }
    let Elimination { basis, leading_coefficients, .. } = ideal.eliminate(&drop, order, &job.options)?;
    job.finish(basis.ring(), &leading_coefficients, basis.certainty(), &[basis.statistics()])
}

pub fn implicitize(job: &Job, file: &Path, parameters: &str, max_degree: Option<u64>) -> Result<Outcome> {
    let parameters = within(Path::new("--params"), Ring::split_names(parameters))?;
    let mut map = within(
        file,
        Parametrization::read_any(&contents(file)?, &parameters, &job.common.input(None)?, &job.options),
    )?;
    if let Some(list) = &job.common.vars {
        map = within(Path::new("--vars"), Ring::split_names(list).and_then(|names| map.reordered(&names)))?;
    }
    if let Some(degree) = max_degree {
        return finish_up_to(job, &map.implicitize_up_to(job.order(), degree, &job.options)?);
    }
    job.finish_basis(&map.implicitize(job.order(), &job.options)?)
}

pub fn envelope(job: &Job, file: &Path, parameter: &str) -> Result<Outcome> {
    let [family] = exactly(&job.read_larger(file)?, "an envelope")?;
    job.finish_basis(&family.envelope(parameter, job.order_after(family.ring()), &job.options)?)
}
