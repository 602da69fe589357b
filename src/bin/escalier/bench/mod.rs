//! `bench`: whole processes are timed on the same input, and every answer is checked.

mod answers;
mod chart;
mod grobx;
mod peers;
mod process;
mod report;
mod results;
mod suites;
mod tasks;
mod trial;

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use escalier::{Error, ErrorKind, Format, Result};
use twox_hash::XxHash3_128;

use crate::args::{Bench, Common};
use crate::display::{Display, say};
use crate::job::{Outcome, contents, within};
use crate::limits::{Watchdog, interrupt_flag};
use crate::{output, usage};
use results::{Entry, Results, Status};
use suites::Problem;
use trial::Trial;

/// The runs on one system: ours, then those of the peers.
fn compete(trial: &Trial) -> Result<Entry> {
    let text = trial.write_input()?;
    let own = trial.own()?;
    let is_answered = own.answer.is_some();
    let phases = if trial.arguments.model && is_answered { trial.model()? } else { Vec::new() };
    let size = if is_answered { trial.own_size() } else { None };
    let mut runs = vec![own];
    for peer in &trial.arguments.against {
        let (run, ours) = match peer.as_str() {
            "msolve" => (peers::msolve(trial)?, &runs[0].answer),
            "grobx" => (grobx::run(trial)?, &runs[0].answer),
            "macaulay2" => (peers::macaulay2(trial)?, &size),
            _ => (peers::singular(trial)?, &size),
        };
        let Some(mut run) = run else { continue };
        if let (Some(theirs), Some(ours), Status::Unchecked) = (&run.answer, ours, run.status) {
            run.status = if theirs == ours { Status::Checked } else { Status::Differs };
        }
        runs.push(run);
    }
    let Problem { name, ideal, task } = trial.problem;
    let field = ideal.ring().field();
    Ok(Entry {
        name: name.clone(),
        characteristic: field.characteristic().try_into().unwrap_or(0),
        field: (!field.is_plain()).then(|| field.to_string()),
        task: task.label().map(str::to_owned),
        input: format!("{:032x}", XxHash3_128::oneshot(text.as_bytes())),
        runs,
        phases,
    })
}

/// Fails now for what would otherwise fail after the runs.
fn check_arguments(arguments: &Bench, common: &Common) -> Result<()> {
    for path in [&common.output, &arguments.json, &arguments.csv, &arguments.svg] {
        output::probe(path.as_deref())?;
    }
    if !matches!(common.format, None | Some(Format::Plain | Format::Json)) || common.checkpoint.is_some() {
        return Err(usage("`bench` takes no --checkpoint, and its --format is plain or json"));
    }
    for peer in &arguments.against {
        match peer.as_str() {
            "grobx" => grobx::find().map(drop)?,
            _ => peers::find(peer).map(drop)?,
        }
    }
    Ok(())
}

fn publish(results: &Results, arguments: &Bench, common: &Common) -> Result<()> {
    let unwritable = |error: serde_json::Error| Error::new(ErrorKind::Internal, error.to_string());
    let json = serde_json::to_string_pretty(results).map_err(unwritable)? + "\n";
    let shown = if common.format == Some(Format::Json) { &json } else { &report::table(results) };
    output::write_text(common.output.as_deref(), shown)?;
    if let Some(path) = &arguments.json {
        output::write_text(Some(path), &json)?;
    }
    if let Some(path) = &arguments.csv {
        output::write_text(Some(path), &report::csv(results))?;
    }
    if let Some(path) = &arguments.svg {
        output::write_text(Some(path), &chart::draw(results))?;
    }
    Ok(())
}

/// Runs the benchmarks, and tells whether every answer passed.
pub fn run(arguments: &Bench, common: &Common) -> Result<Outcome> {
    check_arguments(arguments, common)?;
    let earlier = match &arguments.compare {
        Some(path) => Some(within(path, Results::read(&contents(path)?))?),
        None => None,
    };
    let mut problems = Vec::new();
    for argument in &arguments.systems {
        problems.extend(suites::problems(argument, arguments, common)?);
    }
    let directory = tempfile::tempdir()
        .map_err(|error| output::failure("create", Path::new("a temporary directory"), &error))?;
    let mut results = Results::new(arguments, common)?;
    let interrupt = interrupt_flag();
    // The limits are for each run, so this only ends a report that is blocked.
    let start = Instant::now();
    let display = Arc::new(Display::new(common, start));
    Watchdog { start, timeout: None, memory: None, interrupt: interrupt.clone(), display }.spawn()?;
    let measured: Result<()> = problems.iter().try_for_each(|problem| {
        if !common.quiet {
            say(format_args!("running {}", problem.name));
        }
        let trial = Trial { arguments, common, problem, directory: directory.path(), interrupt: &interrupt };
        results.systems.push(compete(&trial)?);
        Ok(())
    });
    // What was measured before a failure is still reported.
    let agrees = earlier.is_none_or(|earlier| results.add_earlier(&earlier));
    publish(&results, arguments, common)?;
    measured?;
    Ok(Outcome::of_answer(agrees && results.passed()))
}
