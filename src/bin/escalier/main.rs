//! The command line: a thin layer over the library, with a file for each kind of command.
#![deny(unsafe_code)]

mod any;
mod args;
mod bench;
mod cgroup;
mod commands;
mod display;
mod exit;
mod job;
mod limits;
mod model;
mod msolve;
mod output;
mod pager;
mod pictures;
mod platform;
mod system;
mod text;

use std::ffi::{OsStr, OsString};
use std::path::Path;

use clap::Parser;
use escalier::{Error, ErrorKind};

use job::Outcome;

/// The exit status for an error.
fn status(kind: ErrorKind) -> i32 {
    match kind {
        ErrorKind::Limit | ErrorKind::Timeout | ErrorKind::Memory => 3,
        ErrorKind::Cancelled => 130,
        ErrorKind::Internal => 70,
        _ => 2,
    }
}

/// An error in the arguments or the input.
fn usage(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Input, message)
}

/// Whether the program was started under the name of msolve.
fn stands_in(program: &OsStr) -> bool {
    Path::new(program).file_stem().is_some_and(|stem| stem == "msolve")
}

fn main() {
    let mut words: Vec<OsString> = std::env::args_os().collect();
    if words.first().is_some_and(|program| stands_in(program)) {
        words.insert(1, "msolve".into());
    }
    let outcome = if words.get(1).is_some_and(|word| word == "msolve") {
        msolve::run(&words[1..])
    } else {
        commands::run(args::Cli::parse_from(words))
    };
    std::process::exit(match outcome {
        Ok(Outcome::Done) => 0,
        Ok(Outcome::No) => 1,
        Err(error) => {
            display::say(format_args!("error: {error}"));
            status(error.kind())
        }
    })
}
