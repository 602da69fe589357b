//! The stand-in for msolve: its flags, and its formats for bases and solutions.

mod boxes;
mod flags;
mod parameter;
mod parametrization;

use std::ffi::OsString;
use std::path::Path;

use clap::Parser;
use escalier::{Basis, Certainty, Ideal, Order, Result};

use crate::display::say;
use crate::job::{Job, Outcome};
use crate::text::signed_dimension;
use crate::{output, usage};
use flags::{BasisPart, Flags, Remedy, SolutionForm, Wanted};

/// The ideal that the flags ask about.
struct Problem {
    ideal: Ideal,
    /// With `-S`, the basis that its generators are.
    saturation: Option<Basis>,
}

impl Problem {
    fn read(job: &Job, file: &Path, flags: &Flags) -> Result<Self> {
        let ideal = job.read_plain(file, "msolve's format")?;
        if !flags.saturate {
            return Ok(Self { ideal, saturation: None });
        } else if !ideal.nonzero().is_empty() {
            return Err(usage("`-S` takes polynomials only, with no `!=` and no variable in a denominator"));
        }
        let mut generators = ideal.generators();
        let last = generators.pop().ok_or_else(|| usage("`-S` needs a last polynomial to saturate by"))?;
        let basis = Ideal::new(ideal.ring(), generators)?.saturate(&last, &job.options)?;
        Ok(Self { ideal: basis.to_ideal(), saturation: Some(basis) })
    }

    /// What is established about a result for the ideal.
    fn certainty(&self, of_result: Certainty) -> Certainty {
        self.saturation.as_ref().map_or(of_result, |basis| basis.certainty().min(of_result))
    }

    /// With `-e` over Q, msolve prints only the part that is free of the first variables.
    fn basis(&self, job: &Job, flags: &Flags) -> Result<Basis> {
        let ring = self.ideal.ring();
        if flags.elimination > 0 && ring.characteristic() == 0 {
            let dropped = &ring.variables()[..flags.elimination.into()];
            return self.ideal.elimination_basis(dropped, Order::Grevlex, &job.options);
        }
        self.saturation.clone().map_or_else(|| self.ideal.groebner(&job.options), Ok)
    }
}

fn print_basis(job: &Job, problem: &Problem, flags: &Flags, part: BasisPart) -> Result<Outcome> {
    let basis = problem.basis(job, flags)?;
    let certainty = problem.certainty(basis.certainty());
    let ring = basis.ring();
    let length = basis.polynomials().len();
    let count = length.min(flags.most_elements(ring.characteristic()));
    match part {
        BasisPart::Whole => job.finish(ring, &basis.polynomials()[..count], certainty, &[basis.statistics()]),
        BasisPart::Leading if count == length => job.finish_leading(&basis, certainty),
        BasisPart::Leading => {
            let first = Ideal::new(ring, basis.leading_monomials().into_iter().take(count))?;
            job.finish_leading(&first.groebner(&job.options)?, certainty)
        }
    }
}

/// msolve leaves its output empty where `-c` forbids what a parametrization needs, and over Q its status is 1.
fn fail_to_parametrize(job: &Job, remedy: Remedy) -> Result<Outcome> {
    job.write_text("")?;
    job.display.clear();
    let cause = if remedy == Remedy::Reorder {
        "no variable parametrizes"
    } else {
        "the last variable does not parametrize"
    };
    say(format_args!("error: {cause} the solutions; `-c 2`, the default, adds a variable that does"));
    Ok(Outcome::No)
}

fn print_solutions(job: &Job, problem: &Problem, flags: &Flags, form: SolutionForm) -> Result<Outcome> {
    let ring = problem.ideal.ring();
    let form = if ring.characteristic() > 0 { SolutionForm::Parametrization } else { form };
    let mut variety = problem.ideal.solve(&job.options)?;
    let mut certainty = problem.certainty(variety.certainty());
    let text = match variety.dimension() {
        None => "[-1]:\n".to_owned(),
        Some(1..) => format!("[1, {}, -1, []]:\n", ring.variables().len()),
        Some(0) => {
            let mut parts = Vec::new();
            if form != SolutionForm::Boxes {
                let Some(found) = parameter::choose(&problem.ideal, variety, flags.remedy(), &job.options)?
                else {
                    return fail_to_parametrize(job, flags.remedy());
                };
                variety = found.variety;
                certainty = certainty.min(variety.certainty());
                parts.push(parametrization::text(&found.rur, &variety.degree(), &job.options)?);
            }
            if form != SolutionForm::Parametrization {
                let (text, of_boxes) = boxes::text(&variety, flags.precision, &job.options)?;
                parts.push(text);
                certainty = certainty.min(of_boxes);
            }
            format!("[0, {}]:\n", parts.join(","))
        }
    };
    job.write_text(&text)?;
    let dimension = signed_dimension(variety.dimension());
    let found = format!("dimension {dimension}, degree {}", variety.degree());
    job.summary(found, Some(certainty), &[variety.statistics()]);
    Ok(Outcome::Done)
}

/// Does what msolve would for these words, the first of which is its name.
pub fn run(words: &[OsString]) -> Result<Outcome> {
    let flags = Flags::parse_from(words);
    let Some(file) = flags.file.as_deref().filter(|_| !flags.help && !flags.version) else {
        let text = if flags.help { Flags::help_text() } else { flags::VERSION.to_owned() };
        return output::write_text(None, &text).map(|()| Outcome::Done);
    };
    let job = Job::start(flags.common())?;
    let result = Problem::read(&job, file, &flags).and_then(|problem| match flags.wanted() {
        Wanted::Basis(part) => print_basis(&job, &problem, &flags, part),
        Wanted::Solutions(form) => print_solutions(&job, &problem, &flags, form),
    });
    job.display.clear();
    result
}
