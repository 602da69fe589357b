//! `bench`: whole processes are timed on the same input, and every answer is checked.

mod process;
mod programs;
mod report;
mod results;
mod tasks;

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use escalier::{Error, ErrorKind, Format, Options, Result};

use crate::any::Ideal;
use crate::args::{Bench, Common};
use crate::display::{Display, say};
use crate::job::{contents, within};
use crate::limits::Watchdog;
use crate::{output, usage};
use programs::Trial;
use results::Results;
use tasks::Task;

const LARGE: u64 = (1 << 31) - 1;
const SUITES: [(&str, u64, &str); 6] = [
    ("quick", LARGE, "cyclic-8 katsura-12 eco-12 noon-8 reimer-7 chandra-12 quadrics-11 cubics-7"),
    (
        "large-prime",
        LARGE,
        "cyclic-9 katsura-13 eco-14 noon-9 reimer-8 chandra-13 quadrics-12 cubics-8 mq-20",
    ),
    ("small-prime", 32003, "cyclic-8 katsura-12 eco-13 noon-9 reimer-8 chandra-12 quadrics-12 cubics-8"),
    (
        "rational",
        0,
        "cyclic-7 cyclic-8 katsura-10 katsura-11 eco-11 eco-12 noon-8 reimer-7 chandra-9 quadrics-8",
    ),
    ("growth", LARGE, "katsura-10 katsura-11 katsura-12 katsura-13 katsura-14 katsura-15"),
    ("applications", 0, "curve-8 surface-3 resultant-12 toric-14 tables-5 cipher-7 multiplier-12"),
];

/// The suite `fields`: each system with its field, unless that is its family's own.
const FIELDS: [(&str, Option<&str>); 11] = [
    ("katsura-10", Some("2147483647")),
    ("katsura-10", Some("GF(2^255-19)")),
    ("katsura-10", Some("GF(32003^2)")),
    ("katsura-8", Some("0")),
    ("twisted-8", None),
    ("network-3", None),
    ("network-4", None),
    ("network-5", None),
    ("linkage-3", None),
    ("compartments-3", None),
    ("compartments-4", None),
];

/// A system, and what is asked about it.
struct Problem {
    name: String,
    ideal: Ideal,
    task: Task,
}

/// The task of a system that has none of its own.
fn chosen_task(arguments: &Bench) -> Task {
    if arguments.solve { Task::Solve } else { Task::Basis }
}

/// Whether the family of a system is in the suite `fields` with a field of its own.
fn has_own_field(name: &str) -> bool {
    FIELDS.iter().any(|(member, field)| field.is_none() && member.split('-').next() == name.split('-').next())
}

/// The member of a family. `field` is the default for a standard one.
fn generated(name: &str, field: Option<&str>, arguments: &Bench, common: &Common) -> Result<Problem> {
    let application = tasks::application(name);
    if application.is_some() && (arguments.solve || common.order.is_some()) {
        return Err(usage(format!("`{name}` has its own task, so it takes neither --solve nor --order")));
    }
    let order = application.map(|application| &application.order).or(common.order.as_ref());
    let mut input = common.input(Some(order.cloned().unwrap_or_default()))?;
    let usual = application.map(|application| application.characteristic.to_string());
    if let (Some(field), None, None) = (usual.as_deref().or(field), common.characteristic, &common.field) {
        input = input.field(field);
    }
    let ideal = Ideal::family_over(name, &input, common.seed.unwrap_or(0)).map_err(|error| {
        Error::new(error.kind(), format!("there is no suite or file `{name}`, and {error}"))
    })?;
    let task = match application {
        Some(application) => (application.task)(&ideal)?,
        None => chosen_task(arguments),
    };
    Ok(Problem { name: name.to_owned(), ideal, task })
}

/// The problems that an argument names.
fn problems(argument: &str, arguments: &Bench, common: &Common) -> Result<Vec<Problem>> {
    if let Some((_, characteristic, names)) = SUITES.iter().find(|suite| suite.0 == argument) {
        let field = characteristic.to_string();
        return names.split(' ').map(|name| generated(name, Some(&field), arguments, common)).collect();
    } else if argument == "fields" {
        return FIELDS.iter().map(|&(name, field)| generated(name, field, arguments, common)).collect();
    }
    let path = Path::new(argument);
    if !path.exists() {
        let large = LARGE.to_string();
        let field = |name: &str| Some(large.as_str()).filter(|_| !has_own_field(name));
        return argument.split(' ').map(|name| generated(name, field(name), arguments, common)).collect();
    }
    let input = common.input(common.order.clone())?;
    let ideal = within(path, Ideal::read_any(&contents(path)?, &input, &Options::new().threads(1)))?;
    Ok(vec![Problem { name: argument.to_owned(), ideal, task: chosen_task(arguments) }])
}

/// Runs the benchmarks, and tells whether every answer passed.
pub fn run(arguments: &Bench, common: &Common) -> Result<bool> {
    let paths = [&common.output, &arguments.json, &arguments.csv, &arguments.svg];
    paths.iter().try_for_each(|path| output::probe(path.as_deref()))?;
    if !matches!(common.format, None | Some(Format::Plain | Format::Json)) || common.checkpoint.is_some() {
        return Err(usage("`bench` takes no --checkpoint, and its --format is plain or json"));
    }
    arguments.against.iter().try_for_each(|peer| programs::find(peer).map(drop))?;
    let earlier =
        arguments.compare.as_deref().map(|path| within(path, Results::read(&contents(path)?))).transpose()?;
    let problems = arguments
        .systems
        .iter()
        .map(|argument| problems(argument, arguments, common))
        .collect::<Result<Vec<_>>>()?;
    let directory = tempfile::tempdir()
        .map_err(|error| output::failure("create", Path::new("a temporary directory"), &error))?;
    let mut results = Results::new(arguments, common)?;
    let interrupt = crate::limits::interrupt_flag();
    let mut stopped = Ok(());
    // The limits are for each run, so this only ends a report that is blocked.
    let start = Instant::now();
    let display = Arc::new(Display::new(common, start));
    Watchdog { start, timeout: None, memory: None, interrupt: interrupt.clone(), display }.spawn()?;
    for problem in problems.iter().flatten() {
        if !common.quiet {
            say(format_args!("running {}", problem.name));
        }
        let trial = Trial { arguments, common, problem, directory: directory.path(), interrupt: &interrupt };
        match trial.run() {
            Ok(entry) => results.systems.push(entry),
            // What was measured so far is still reported.
            Err(error) => {
                stopped = Err(error);
                break;
            }
        }
    }
    let agrees = earlier.is_none_or(|earlier| results.add_earlier(&earlier));
    let json = serde_json::to_string_pretty(&results)
        .map_err(|error| Error::new(ErrorKind::Internal, error.to_string()))?
        + "\n";
    output::write_text(
        common.output.as_deref(),
        &if common.format == Some(Format::Json) { json.clone() } else { report::table(&results) },
    )?;
    for (path, text) in paths[1..].iter().zip([json, report::csv(&results), report::chart(&results)]) {
        path.as_deref().map(|path| output::write_text(Some(path), &text)).transpose()?;
    }
    stopped.map(|()| agrees && results.passed())
}
