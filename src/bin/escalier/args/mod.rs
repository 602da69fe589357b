//! The command line, and the options of every command with their help.

mod arguments;
mod command;

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser};
use escalier::{Format, Kernel, Order, Route, Strategy, Verify};

pub use arguments::*;
pub use command::Command;

/// Gröbner bases over the rationals and other fields, and what is built on them.
#[derive(Parser)]
#[command(name = "escalier", version, max_term_width = 110)]
#[command(
    after_help = "Exit status: 0 done or yes, 1 no, 2 bad input, 3 a limit was reached, 130 interrupted.\n\n\
    Example:\n  echo 'x^2 + y^2 = 4, x*y = 1' | escalier solve -"
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

fn seconds(text: &str) -> Result<Duration, String> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or_else(|| "give a number of seconds, such as 60 or 0.5".to_owned())
}

fn bytes(text: &str) -> Result<u64, String> {
    let upper = text.to_uppercase();
    let size = upper.trim_end_matches('B').trim_end_matches('I');
    let mut units = "KMGT".chars().zip(1..);
    let with_unit = units.find_map(|(unit, power)| Some((size.strip_suffix(unit)?, power)));
    let (number, power) = with_unit.unwrap_or((size, 0));
    match number.trim().parse::<f64>() {
        Ok(number) if number > 0.0 => Ok((number * 1024f64.powi(power)) as u64),
        _ => Err("give a size such as 500M or 4G".to_owned()),
    }
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Options of every command")]
pub struct Common {
    /// The variables, largest first [default: the header's, or else those that occur, in natural order]
    #[arg(long, global = true, value_name = "X,Y")]
    pub vars: Option<String>,
    /// The characteristic: 0 or a prime; see --field for more [default: the header's, or else 0]
    #[arg(long = "char", global = true, value_name = "P")]
    pub characteristic: Option<escalier::BigUint>,
    #[arg(
        long,
        global = true,
        conflicts_with = "characteristic",
        help = "The coefficients: Q, GF(P) up to 4096 bits, GF(2^8), Q(a,b), GF(P)(a,b), Q[a]/(a^2-2) or GF(2)[a]/(a^2+a+1)"
    )]
    pub field: Option<String>,
    /// Add x^q - x for each variable, over a field of q elements
    #[arg(long, global = true)]
    pub field_equations: bool,
    /// Names that are parameters of the field, and no variables
    #[arg(long, global = true, value_name = "A,B")]
    pub parameters: Option<String>,
    #[arg(
        long,
        global = true,
        help = "grevlex (default), lex, grlex, elim:K, weight:3,1,2, block:lex(2),grevlex(3) or matrix:1,1;0,-1"
    )]
    pub order: Option<Order>,
    /// plain (default), json, msolve, singular, macaulay2, magma, maple, sage or latex
    #[arg(long, global = true)]
    pub format: Option<Format>,
    /// Over Q: modular, exact (default) or proof; with parameters the default is modular. Over a finite field, proof
    /// turns random combinations off
    #[arg(long, global = true, value_name = "LEVEL")]
    pub verify: Option<Verify>,
    /// Write the result to this file, atomically
    #[arg(short, long, global = true, value_name = "PATH")]
    pub output: Option<PathBuf>,
    /// The number of threads [default: the cores available]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub threads: Option<u16>,
    /// auto (default), scalar, avx2, avx512 or neon
    #[arg(long, global = true)]
    pub kernel: Option<Kernel>,
    /// Force a route where it applies: direct, reorder, fglm, hilbert, binomial, lattice, kernel or division
    #[arg(long, global = true)]
    pub route: Option<Route>,
    /// Keep F4 to one strategy where it applies: pairs or signatures
    #[arg(long, global = true, hide = true)]
    pub strategy: Option<Strategy>,
    /// The seed of all random choices [default: 0]
    #[arg(long, global = true, value_name = "N")]
    pub seed: Option<u64>,
    /// Stop after this time
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Stop at this much memory, such as 4G [default: nine tenths of what the machine allows]
    #[arg(long, global = true, value_name = "SIZE", value_parser = bytes)]
    pub max_memory: Option<u64>,
    /// Save the work in this directory as it goes, and resume from it
    #[arg(long, global = true, value_name = "DIR")]
    pub checkpoint: Option<PathBuf>,
    /// Show each matrix, the route, and the work and critical path of each phase
    #[arg(short, long, global = true, conflicts_with = "quiet")]
    pub verbose: bool,
    /// Show no progress and no summary
    #[arg(short, long, global = true)]
    pub quiet: bool,
}
