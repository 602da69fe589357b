//! The problems that the arguments of `bench` name: suites, members of families, and files.

use std::path::Path;

use escalier::{Error, Options, Result};

use super::tasks::{self, LARGE, Task};
use crate::any::Ideal;
use crate::args::{Bench, Common};
use crate::job::{contents, within};
use crate::usage;

struct Suite {
    name: &'static str,
    characteristic: u64,
    members: &'static str,
}

const SUITES: [Suite; 10] = [
    Suite {
        name: "quick",
        characteristic: LARGE,
        members: "cyclic-8 katsura-12 eco-12 noon-8 reimer-7 chandra-12 quadrics-11 cubics-7",
    },
    Suite {
        name: "large-prime",
        characteristic: LARGE,
        members: "cyclic-9 katsura-13 eco-14 noon-9 reimer-8 chandra-13 quadrics-12 cubics-8 mq-20",
    },
    Suite {
        name: "small-prime",
        characteristic: 32003,
        members: "cyclic-8 katsura-12 eco-13 noon-9 reimer-8 chandra-12 quadrics-12 cubics-8",
    },
    Suite {
        name: "rational",
        characteristic: 0,
        members: "cyclic-7 cyclic-8 katsura-10 katsura-11 eco-11 eco-12 noon-8 reimer-7 chandra-9 quadrics-8",
    },
    Suite {
        name: "growth",
        characteristic: LARGE,
        members: "katsura-10 katsura-11 katsura-12 katsura-13 katsura-14 katsura-15",
    },
    Suite {
        name: "models",
        characteristic: 65521,
        members: "reactions-36 products-7 clauses-50 colouring-40",
    },
    Suite {
        name: "long",
        characteristic: LARGE,
        members: "wires-5000 wires-50000 band-5000 band-50000 pieces-2500 pieces-25000",
    },
    Suite {
        name: "applications",
        characteristic: 0,
        members: "curve-8 surface-3 resultant-12 toric-14 tables-5 cipher-7 multiplier-12",
    },
    Suite {
        name: "crypto",
        characteristic: 2,
        members: "boolean-20 boolean-22 hfe-25 hfe-30 minrank-3 hash-8",
    },
    Suite {
        name: "resolutions",
        characteristic: 32003,
        members: "minors-6 grassmannian-7 normal-16 secant-15 veronese-4 artinian-10 gorenstein-11",
    },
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
pub struct Problem {
    pub name: String,
    pub ideal: Ideal,
    pub task: Task,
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
    let is_field_chosen = common.characteristic.is_some() || common.field.is_some();
    if !is_field_chosen && let Some(field) = usual.as_deref().or(field) {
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
pub fn problems(argument: &str, arguments: &Bench, common: &Common) -> Result<Vec<Problem>> {
    if let Some(suite) = SUITES.iter().find(|suite| suite.name == argument) {
        let field = suite.characteristic.to_string();
        return suite
            .members
            .split(' ')
            .map(|name| generated(name, Some(&field), arguments, common))
            .collect();
    } else if argument == "fields" {
        return FIELDS.iter().map(|&(name, field)| generated(name, field, arguments, common)).collect();
    }
    let path = Path::new(argument);
    if !path.exists() {
        let large = LARGE.to_string();
        let field = |name: &str| if has_own_field(name) { None } else { Some(large.as_str()) };
        return argument.split(' ').map(|name| generated(name, field(name), arguments, common)).collect();
    }
    let input = common.input(common.order.clone())?;
    let ideal = within(path, Ideal::read_any(&contents(path)?, &input, &Options::new().threads(1)))?;
    Ok(vec![Problem { name: argument.to_owned(), ideal, task: chosen_task(arguments) }])
}
