//! The command line: a thin layer over the library, with a file for each kind of command.
#![deny(unsafe_code)]

mod any;
mod args;
mod bench;
mod cgroup;
mod commands;
mod display;
mod exit;
mod fan_plot;
mod job;
mod limits;
mod model;
mod msolve;
mod output;
mod pager;
mod platform;
mod plot;
mod svg;
mod system;
mod text;

use clap::Parser;
use escalier::{Error, ErrorKind};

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

fn main() {
    let mut words: Vec<std::ffi::OsString> = std::env::args_os().collect();
    if words
        .first()
        .is_some_and(|name| std::path::Path::new(name).file_stem().is_some_and(|stem| stem == "msolve"))
    {
        words.insert(1, "msolve".into());
    }
    let answer = if words.get(1).is_some_and(|word| word == "msolve") {
        msolve::run(&words[1..])
    } else {
        commands::run(args::Cli::parse_from(words))
    };
    std::process::exit(match answer {
        Ok(yes) => i32::from(!yes),
        Err(error) => {
            display::say(format_args!("error: {error}"));
            status(error.kind())
        }
    })
}
