//! msolve's flags, and the help and version texts by which its hosts recognise it.

use std::path::PathBuf;

use clap::{Args, CommandFactory, Parser, value_parser};
use escalier::{Format, Order};

use crate::args::Common;

/// Macaulay2 wants one word that starts with a recent version of msolve.
pub const VERSION: &str = concat!("0.10.1+escalier-", env!("CARGO_PKG_VERSION"), "\n");

/// Sage wants these first words, after an empty line.
const HEADLINE: &str = concat!(
    "\nmsolve library for polynomial system solving: a stand-in for it.\nThis is escalier ",
    env!("CARGO_PKG_VERSION"),
    ", which takes the flags of msolve 0.10 and prints its formats.\n\n"
);

#[derive(Parser)]
#[command(name = "msolve", bin_name = "msolve", about = None, max_term_width = 110)]
#[command(disable_help_flag = true, args_override_self = true)]
#[command(after_help = "Example:\n  escalier msolve -g 2 -f examples/katsura-6.ms")]
pub struct Flags {
    /// The system; - for standard input
    #[arg(short, long, required_unless_present_any = ["help", "version"])]
    pub file: Option<PathBuf>,
    /// Write the result to this file
    #[arg(short, long, value_name = "FILE")]
    output_file: Option<PathBuf>,
    /// 0 for the solutions, 1 for the leading monomials, 2 for the reduced basis
    #[arg(short, long, value_name = "GB", default_value_t = 0, value_parser = value_parser!(u8).range(..=2))]
    groebner_basis: u8,
    /// Eliminate so many first variables, and print a basis
    #[arg(short, long, value_name = "K", default_value_t = 0)]
    pub elimination: u16,
    /// Saturate the ideal of the other polynomials by the last one
    #[arg(short = 'S')]
    pub saturate: bool,
    /// Over Q: 0 for the real solutions, 2 for a parametrization of all solutions, 1 for both
    #[arg(short = 'P', long, value_name = "PAR", default_value_t = 0, value_parser = value_parser!(u8).range(..=2))]
    parametrization: u8,
    /// If the last variable does not parametrize the solutions: 0 to fail, 1 to try the others, 2 to add one
    #[arg(short = 'c', value_name = "GEN", default_value_t = 2)]
    genericity: u32,
    /// Over Q, print only so many first elements of a basis; 0 for all
    #[arg(short = 'N', value_name = "COUNT", default_value_t = 0, allow_negative_numbers = true)]
    truncation: i64,
    /// The bits to which real solutions are enclosed
    #[arg(short, long, value_name = "BITS", default_value_t = 128)]
    pub precision: u32,
    /// The number of threads
    #[arg(short, long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u16).range(..=4096))]
    threads: u16,
    /// 1 for a summary, 2 for each step as well, on standard error
    #[arg(short, long, value_name = "LEVEL", default_value_t = 0, value_parser = value_parser!(u8).range(..=2))]
    verbose: u8,
    /// Print this help
    #[arg(short, long)]
    pub help: bool,
    /// Print the version
    #[arg(short = 'V', long)]
    pub version: bool,
    #[command(flatten)]
    _tuning: Tuning,
}

#[derive(Args)]
#[command(next_help_heading = "Accepted and ignored, since they only tune msolve")]
struct Tuning {
    #[arg(short, long, value_name = "N")]
    linear_algebra: Option<u32>,
    #[arg(short = 'L', long, value_name = "N")]
    lifting_mulmat: Option<u32>,
    #[arg(short, long, value_name = "N")]
    reduce_gb: Option<u32>,
    #[arg(short = 'd', value_name = "N")]
    normal_forms: Option<u32>,
    #[arg(short = 'm', value_name = "N")]
    most_pairs: Option<u32>,
    #[arg(short = 'q', value_name = "N")]
    signatures: Option<u32>,
    #[arg(short = 's', value_name = "N")]
    table_size: Option<u32>,
    #[arg(short = 'u', value_name = "N")]
    table_renewal: Option<u32>,
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    random_seed: Option<i64>,
}

/// What of a basis is printed.
#[derive(Clone, Copy)]
pub enum BasisPart {
    Leading,
    Whole,
}

/// How solutions are printed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SolutionForm {
    Boxes,
    Both,
    Parametrization,
}

/// What may be done if the last variable does not parametrize the solutions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Remedy {
    Nothing,
    Reorder,
    NewVariable,
}

#[derive(Clone, Copy)]
pub enum Wanted {
    Basis(BasisPart),
    Solutions(SolutionForm),
}

impl Flags {
    pub fn help_text() -> String {
        format!("{HEADLINE}{}", Self::command().render_help())
    }

    /// As in msolve, `-g` and `-e` win over `-P`.
    pub fn wanted(&self) -> Wanted {
        match self.parametrization {
            _ if self.groebner_basis == 1 => Wanted::Basis(BasisPart::Leading),
            _ if self.groebner_basis == 2 || self.elimination > 0 => Wanted::Basis(BasisPart::Whole),
            0 => Wanted::Solutions(SolutionForm::Boxes),
            1 => Wanted::Solutions(SolutionForm::Both),
            _ => Wanted::Solutions(SolutionForm::Parametrization),
        }
    }

    pub fn remedy(&self) -> Remedy {
        match self.genericity {
            0 => Remedy::Nothing,
            1 => Remedy::Reorder,
            _ => Remedy::NewVariable,
        }
    }

    /// How many elements of a basis are printed at most. In msolve `-N` limits the lifting, so it holds only over Q.
    pub fn most_elements(&self, characteristic: u64) -> usize {
        match usize::try_from(self.truncation) {
            Ok(count @ 1..) if characteristic == 0 => count,
            _ => usize::MAX,
        }
    }

    /// The options of our own that these flags stand for.
    pub fn common(&self) -> Common {
        Common {
            order: (self.elimination > 0).then_some(Order::Elimination(self.elimination.into())),
            format: Some(Format::Msolve),
            output: self.output_file.clone(),
            threads: Some(self.threads.max(1)),
            verbose: self.verbose == 2,
            quiet: self.verbose == 0,
            ..Common::default()
        }
    }
}
