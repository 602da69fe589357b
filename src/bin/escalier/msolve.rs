//! msolve's flags for Gröbner bases, translated into a command of our own.

use std::ffi::OsString;

use clap::Parser;
use escalier::{Format, Order, Result};

use crate::args::{Cli, Command, Common, Gb};
use crate::usage;

const FLAGS: [(&str, &str); 6] = [
    ("-f", "--file"),
    ("-o", "--output-file"),
    ("-g", "--groebner-basis"),
    ("-t", "--threads"),
    ("-e", "--elimination"),
    ("-v", "--verbose"),
];

/// The value of each of [`FLAGS`], which may follow it, or be attached as in `-g2` and `--file=in.ms`.
fn values(words: &[OsString]) -> Result<[Option<OsString>; 6]> {
    let (mut values, mut words) = (<[Option<OsString>; 6]>::default(), words.iter());
    while let Some(word) = words.next() {
        let text = word.to_string_lossy();
        let (name, attached) = match text.split_once('=') {
            Some(parts) if text.starts_with("--") => parts,
            _ if text.starts_with('-') && !text.starts_with("--") => {
                text.split_at_checked(2).unwrap_or((&text, ""))
            }
            _ => (&*text, ""),
        };
        if matches!(name, "-h" | "--help") {
            Cli::parse_from(["escalier", "help", "msolve"]);
        }
        let unsupported =
            || usage(format!("msolve's flag `{name}` is not supported; -f, -o, -g, -t, -e and -v are"));
        let place = FLAGS.iter().position(|flag| flag.0 == name || flag.1 == name).ok_or_else(unsupported)?;
        let value = if attached.is_empty() { words.next().cloned() } else { Some(attached.into()) };
        values[place] = Some(value.ok_or_else(|| usage(format!("the flag `{name}` needs a value")))?);
    }
    Ok(values)
}

pub fn translate(words: &[OsString]) -> Result<Cli> {
    let [file, output, basis, threads, eliminated, verbose] = values(words)?;
    let number = |flag: &str, value: Option<OsString>, default: u16, most: u16| {
        let parsed = value
            .map_or(Some(default), |value| value.to_str()?.parse().ok())
            .filter(|&number| number <= most);
        parsed.ok_or_else(|| usage(format!("the flag `{flag}` takes a number up to {most}")))
    };
    let (basis, verbose, eliminated) =
        (number("-g", basis, 0, 2)?, number("-v", verbose, 0, 2)?, number("-e", eliminated, 0, u16::MAX)?);
    if basis == 0 {
        return Err(usage(
            "msolve's output of solutions is not supported: give -g 1 or -g 2 for a basis, or use `escalier solve`",
        ));
    }
    let common = Common {
        order: (eliminated > 0).then_some(Order::Elimination(eliminated.into())),
        format: Some(Format::Msolve),
        output: output.map(Into::into),
        threads: Some(number("-t", threads, 1, 4096)?.max(1)),
        verbose: verbose == 2,
        quiet: verbose == 0,
        ..Common::default()
    };
    let file = file.ok_or_else(|| usage("the flag `-f` must name the input file"))?.into();
    Ok(Cli {
        common,
        command: Command::Gb(Gb {
            file,
            leading: basis == 1,
            cofactors: false,
            universal: false,
            max_degree: None,
            shard: None,
            primes: None,
            like_msolve: true,
        }),
    })
}
