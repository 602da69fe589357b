//! The commands about vectors and resolutions.

use std::path::Path;

use escalier::fields::AnyField;
use escalier::{Input, ModuleOrder, Result, Verified};
use serde_json::{Value, json};

use super::questions::answer;
use crate::any::{Polynomial, Ring};
use crate::args::{Betti, Graded, Member, Vectors, Weights};
use crate::job::{Job, Outcome, contents, within};
use crate::text::{counted, texts};

type Module = escalier::Module<AnyField>;

fn read_with(job: &Job, file: &Path, input: &Input) -> Result<Module> {
    job.host()?;
    within(file, Module::read_any(&contents(file)?, input, &job.options))
}

fn read(job: &Job, file: &Path) -> Result<Module> {
    read_with(job, file, &job.common.input(job.common.order.clone())?)
}

/// The settings that refuse a polynomial that is not homogeneous, with its line.
fn homogeneous(job: &Job, weights: &Weights) -> Result<Input> {
    Ok(job.common.input(job.common.order.clone())?.homogeneous(&weights.grading()))
}

fn order(vectors: &Vectors) -> ModuleOrder {
    if vectors.position_first { ModuleOrder::PositionFirst } else { ModuleOrder::TermFirst }
}

fn parse(job: &Job, module: &Module, texts: &[String]) -> Result<Vec<Polynomial>> {
    let vectors = texts.iter().map(|text| within(Path::new("--poly"), module.parse(text, &job.options)));
    Ok(vectors.collect::<Result<Vec<_>>>()?.concat())
}

fn vectors_json(module: &Module) -> Value {
    module.vectors().iter().map(|vector| texts(vector)).collect()
}

/// Writes modules. In JSON they are `value` under `key`, and in plain text a blank line follows each but the last.
fn write<T>(
    job: &Job,
    ring: &Ring,
    modules: &[Module],
    (key, value): (&str, impl Fn() -> Value),
    found: &Verified<T>,
) -> Result<()> {
    if let Some(format) = job.host()? {
        return job.write(|out| ring.write_modules(modules, format, out, &job.options));
    } else if job.wants_json()? {
        let field = ring.field().to_string();
        return job.write_json(&json!({"variables": ring.variables(), "field": field, "verified": found.certainty.to_string(), key: value()}));
    }
    job.write_text(&format!(
        "{}\n{}\n{}\n",
        ring.variables().join(","),
        ring.field(),
        texts(modules).join("\n\n")
    ))
}

fn finish(job: &Job, found: &Verified<Module>) -> Result<Outcome> {
    let module = &found.value;
    write(job, module.ring(), std::slice::from_ref(module), ("vectors", || vectors_json(module)), found)?;
    job.summary(counted(module.len(), "vector"), Some(found.certainty), &[&found.statistics]);
    Ok(Outcome::Done)
}

pub fn basis(job: &Job, file: &Path, vectors: &Vectors) -> Result<Outcome> {
    finish(job, &read(job, file)?.groebner(order(vectors), &job.options)?)
}

pub fn reduce(job: &Job, file: &Path, targets: &[String], vectors: &Vectors) -> Result<Outcome> {
    let module = read(job, file)?;
    finish(job, &module.reduce(&parse(job, &module, targets)?, order(vectors), &job.options)?)
}

pub fn member(job: &Job, arguments: &Member) -> Result<Outcome> {
    let module = read(job, &arguments.input.file)?;
    let found =
        module.contains(&parse(job, &module, std::slice::from_ref(&arguments.poly))?, &job.options)?;
    answer(job, found.value, None, &found)
}

pub fn syzygies(job: &Job, arguments: &Graded) -> Result<Outcome> {
    let module =
        if arguments.module { read(job, &arguments.file)? } else { job.read(&arguments.file)?.module() };
    finish(job, &module.syzygies(&arguments.weights.grading(), &job.options)?)
}

fn read_graded(job: &Job, arguments: &Graded) -> Result<Module> {
    let Graded { file, module, weights } = arguments;
    let input = &homogeneous(job, weights)?;
    if *module { read_with(job, file, input) } else { Ok(job.read_with(file, input)?.module()) }
}

pub fn mingens(job: &Job, arguments: &Graded) -> Result<Outcome> {
    let found =
        read_graded(job, arguments)?.minimal_generators(&arguments.weights.grading(), &job.options)?;
    if arguments.module {
        return finish(job, &found);
    }
    job.finish(found.value.ring(), &found.value.vectors().concat(), found.certainty, &[&found.statistics])
}

pub fn resolution(job: &Job, arguments: &Graded, length: Option<usize>) -> Result<Outcome> {
    job.host()?;
    let module = read_graded(job, arguments)?;
    let found = module.resolution(&arguments.weights.grading(), length, &job.options)?;
    write(
        job,
        module.ring(),
        &found.value,
        ("maps", || found.value.iter().map(vectors_json).collect()),
        &found,
    )?;
    let ranks: Vec<usize> = [module.rank()].into_iter().chain(found.value.iter().map(Module::len)).collect();
    job.summary(
        format!("free modules of the ranks {}", texts(&ranks).join(", ")),
        Some(found.certainty),
        &[&found.statistics],
    );
    Ok(Outcome::Done)
}

pub fn betti(job: &Job, arguments: &Betti) -> Result<Outcome> {
    let is_json = job.wants_json()?;
    let ideal = job.read_with(&arguments.file, &homogeneous(job, &arguments.weights)?)?;
    let found =
        ideal.betti(&arguments.weights.grading(), arguments.length, arguments.max_degree, &job.options)?;
    let table = &found.value;
    // A table that was cut short tells neither number.
    let is_whole = arguments.length.is_none() && arguments.max_degree.is_none();
    let size = table.regularity().zip(table.projective_dimension()).filter(|_| is_whole);
    if is_json {
        let numbers: Vec<Value> =
            table.numbers.iter().map(|(&(index, degree), count)| json!([index, degree, count])).collect();
        let (regularity, dimension) = size.unzip();
        job.write_json(&json!({
            "betti": numbers,
            "regularity": regularity,
            "projective_dimension": dimension,
            "verified": found.certainty.to_string(),
        }))?;
    } else {
        job.write_text(&table.to_string())?;
    }
    let summary = match size {
        Some((regularity, dimension)) => format!("regularity {regularity}, projective dimension {dimension}"),
        None if is_whole => "the quotient is zero".to_owned(),
        None => "the part of the table that was asked for".to_owned(),
    };
    job.summary(summary, Some(found.certainty), &[&found.statistics]);
    Ok(Outcome::Done)
}
