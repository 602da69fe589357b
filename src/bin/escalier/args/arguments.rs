//! The arguments of single commands, with their help.

use std::path::PathBuf;

use clap::Args;

/// One of several jobs that share a checkpoint.
#[derive(Clone, Copy)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

fn shard(text: &str) -> Result<Shard, String> {
    if let Some((index, count)) = text.split_once('/')
        && let (Ok(index), Ok(count)) = (index.parse(), count.parse())
    {
        return Ok(Shard { index, count });
    }
    Err("give a number and a count, such as 3/10".to_owned())
}

#[derive(Args)]
pub struct File {
    /// The system; - for standard input
    pub file: PathBuf,
}

#[derive(Args)]
pub struct Vectors {
    /// The entries are vectors such as [x, y^2]
    #[arg(long)]
    pub module: bool,
    /// Compare the terms of vectors by their position before their monomial
    #[arg(long, requires = "module")]
    pub position_first: bool,
}

#[derive(Args)]
pub struct Weights {
    /// The degree of each variable [default: all 1]
    #[arg(long, value_name = "W1,W2", value_delimiter = ',')]
    pub weights: Option<Vec<u64>>,
}

impl Weights {
    pub fn grading(&self) -> escalier::Grading {
        self.weights.clone().map(escalier::Grading::new).unwrap_or_default()
    }
}

#[derive(Args)]
pub struct Graded {
    /// The system; - for standard input
    pub file: PathBuf,
    /// The entries are vectors such as [x, y^2]
    #[arg(long)]
    pub module: bool,
    #[command(flatten)]
    pub weights: Weights,
}

#[derive(Args)]
pub struct Betti {
    /// The system; - for standard input
    pub file: PathBuf,
    #[command(flatten)]
    pub weights: Weights,
    /// Stop at this homological index
    #[arg(long, value_name = "L")]
    pub length: Option<usize>,
    /// Stop at generators of this degree
    #[arg(long, value_name = "D")]
    pub max_degree: Option<u64>,
}

#[derive(Args)]
#[command(group(clap::ArgGroup::new("of_ideals").multiple(true).conflicts_with("module").args(["leading", "cofactors", "universal", "max_degree", "shard"])))]
#[command(mut_arg("weights", |weights| weights.requires("max_degree")))]
pub struct Gb {
    #[command(flatten)]
    pub vectors: Vectors,
    #[command(flatten)]
    pub weights: Weights,
    /// The system; - for standard input
    pub file: PathBuf,
    /// Print only the leading monomials
    #[arg(long)]
    pub leading: bool,
    /// Print the change matrix row by row: for each basis element, a cofactor for each input polynomial
    #[arg(long, conflicts_with = "leading")]
    pub cofactors: bool,
    /// Print the union of the reduced bases for all orders, each element monic in --order
    #[arg(long, conflicts_with_all = ["leading", "cofactors", "max_degree", "shard"])]
    pub universal: bool,
    /// Stop at this degree. The summary and JSON say whether the result is a complete basis
    #[arg(long, value_name = "D", conflicts_with_all = ["leading", "cofactors", "shard"])]
    pub max_degree: Option<u64>,
    /// Only fill the checkpoint, as job I of N: with a part of the next stage, be that primes or a check
    #[arg(long, value_name = "I/N", value_parser = shard, conflicts_with_all = ["leading", "cofactors"])]
    pub shard: Option<Shard>,
    /// Have this job take so many primes of the first stage instead
    #[arg(long, value_name = "K", requires = "shard")]
    pub primes: Option<usize>,
}

#[derive(Args)]
pub struct Info {
    #[command(flatten)]
    pub weights: Weights,
    #[command(flatten)]
    pub input: File,
    /// Also list the standard monomials
    #[arg(long)]
    pub standard_monomials: bool,
    /// Draw the staircase of a system in two variables
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
}

#[derive(Args)]
pub struct Member {
    #[command(flatten)]
    pub input: File,
    /// The polynomial
    #[arg(long, allow_hyphen_values = true, value_name = "F")]
    pub poly: String,
    /// The entries, and F, are vectors such as [x, y^2]
    #[arg(long, conflicts_with_all = ["radical", "cofactors", "certificate"])]
    pub module: bool,
    /// Ask whether some power of it does
    #[arg(long)]
    pub radical: bool,
    /// Print h1, ..., hs with F = h1*f1 + ... + hs*fs
    #[arg(long, conflicts_with = "radical")]
    pub cofactors: bool,
    /// Print a derivation in short steps, as JSON, with the inputs that it uses
    #[arg(long, conflicts_with = "cofactors")]
    pub certificate: bool,
}

#[derive(Args)]
pub struct Eliminate {
    #[command(flatten)]
    pub input: File,
    /// The variables to eliminate; t1..t9 stands for those two and all that are listed between them
    #[arg(long, value_name = "T,U", required_unless_present = "keep")]
    pub drop: Option<String>,
    /// The variables to keep, in place of those to eliminate
    #[arg(long, value_name = "X,Y", conflicts_with = "drop")]
    pub keep: Option<String>,
    /// Print the leading coefficients in place of the basis. A solution extends unless all of them vanish,
    /// or with several dropped variables, unless any of them does
    #[arg(long)]
    pub leading_coefficients: bool,
    /// Only the elements of the basis up to this degree, which can cost far less
    #[arg(long, value_name = "D", conflicts_with = "leading_coefficients")]
    pub max_degree: Option<u64>,
}

#[derive(Args)]
pub struct ByIdeal {
    #[command(flatten)]
    pub input: File,
    /// A system with generators of J, in the variables of the first
    pub other: Option<PathBuf>,
    /// A generator of J; may be repeated
    #[arg(long, required_unless_present = "other", allow_hyphen_values = true, value_name = "F")]
    pub by: Vec<String>,
}

#[derive(Args)]
pub struct Decompose {
    #[command(flatten)]
    pub input: File,
    /// The primary components, with the embedded ones
    #[arg(long)]
    pub primary: bool,
}

#[derive(Args, Clone)]
pub struct Solve {
    /// The system; - for standard input
    pub file: PathBuf,
    /// Only the real solutions
    #[arg(long)]
    pub real: bool,
    /// Only the solutions that lie on no component of positive dimension
    #[arg(long, conflicts_with = "shard")]
    pub isolated: bool,
    /// Over a finite field, the points with coordinates in it, in any dimension
    #[arg(long, conflicts_with_all = ["real", "rur", "plot", "shard"])]
    pub field_points: bool,
    /// Stop at so many of those points
    #[arg(long, value_name = "N", requires = "field_points", value_parser = clap::value_parser!(u32).range(1..))]
    pub limit: Option<u32>,
    /// The digits to which each coordinate is certified
    #[arg(long, value_name = "N", default_value_t = 15)]
    pub digits: u32,
    /// Print the rational univariate representation in place of the points
    #[arg(long, conflicts_with_all = ["real", "plot"])]
    pub rur: bool,
    /// Draw the real solutions, with the curves for a system in two variables
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
    /// The two variables of the plot [default: the first two]
    #[arg(long, value_name = "X,Y", requires = "plot")]
    pub axes: Option<String>,
    /// Only fill the checkpoint, as job I of N, with a part of the next stage
    #[arg(long, value_name = "I/N", value_parser = shard)]
    pub shard: Option<Shard>,
}

#[derive(Args)]
pub struct Objective {
    /// The system; - for standard input
    pub file: PathBuf,
    /// The polynomial
    #[arg(long, value_name = "F", allow_hyphen_values = true)]
    pub poly: String,
    /// The digits to which the value and each coordinate are certified
    #[arg(long, value_name = "N", default_value_t = 15)]
    pub digits: u32,
}

#[derive(Args)]
pub struct Bench {
    /// Suites (quick, large-prime, small-prime, rational, growth, models, long, applications, crypto, fields, resolutions), names such as katsura-12, or files
    #[arg(value_name = "SUITE|NAME|FILE", default_value = "quick")]
    pub systems: Vec<String>,
    /// The runs of each system, of which the fastest counts
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u16).range(1..))]
    pub repeat: u16,
    /// Also time a peer that is on the PATH, or for grobx that a Python on the PATH can import
    #[arg(long, value_name = "PEER", value_parser = ["msolve", "singular", "grobx", "macaulay2"])]
    pub against: Vec<String>,
    /// Compare with an earlier result that --json wrote
    #[arg(long, value_name = "FILE.json")]
    pub compare: Option<PathBuf>,
    /// Time finding the real solutions, to 39 digits, in place of the basis
    #[arg(long)]
    pub solve: bool,
    /// Skip the separate check of each basis
    #[arg(long)]
    pub no_check: bool,
    /// Also run each system cut for 16 threads, and model its speed-up on 16 and 64 cores
    #[arg(long)]
    pub model: bool,
    /// Write the results as JSON
    #[arg(long, value_name = "FILE")]
    pub json: Option<PathBuf>,
    /// Write the results as CSV
    #[arg(long, value_name = "FILE")]
    pub csv: Option<PathBuf>,
    /// Draw the results
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
}
