//! The commands and options, with their help.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand};
use escalier::{Format, Kernel, Order, Route, Strategy, Verify};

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
    /// Suites (quick, large-prime, small-prime, rational, growth, models, long, applications, crypto, fields), names such as katsura-12, or files
    #[arg(value_name = "SUITE|NAME|FILE", default_value = "quick")]
    pub systems: Vec<String>,
    /// The runs of each system, of which the fastest counts
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u16).range(1..))]
    pub repeat: u16,
    /// Also time a peer that is on the PATH, or for grobx that a Python on the PATH can import
    #[arg(long, value_name = "PEER", value_parser = ["msolve", "singular", "grobx"])]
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

#[derive(Subcommand)]
pub enum Command {
    /// The reduced Gröbner basis
    #[command(after_help = "Example:\n  escalier gb examples/katsura-6.ms --order lex")]
    Gb(Gb),
    /// The Gröbner fan, as JSON: every leading ideal, with the weights that give it
    #[command(after_help = "Example:\n  escalier fan examples/circle-hyperbola.ms --svg fan.svg")]
    Fan {
        #[command(flatten)]
        input: File,
        /// Draw the fan of a system in two or three variables
        #[arg(long, value_name = "FILE.svg")]
        svg: Option<PathBuf>,
    },
    /// Whether some polynomials are a Gröbner basis of the ideal, or a certificate holds, and if not, why
    #[command(
        after_help = "Example:\n  escalier gb examples/katsura-6.ms | escalier check examples/katsura-6.ms --basis -"
    )]
    Check {
        #[command(flatten)]
        input: File,
        /// The file with the supposed basis
        #[arg(long, required_unless_present = "certificate")]
        basis: Option<PathBuf>,
        /// The file with a certificate from `member --certificate`, to be checked in place of a basis
        #[arg(long, conflicts_with = "basis", value_name = "FILE.json")]
        certificate: Option<PathBuf>,
    },
    /// Dimension, degree and Hilbert series, as JSON
    #[command(after_help = "Example:\n  escalier info examples/circle-hyperbola.ms --standard-monomials")]
    Info(Info),
    /// Normal forms
    #[command(after_help = "Example:\n  escalier reduce examples/circle-hyperbola.ms --poly x^4 --poly y^5")]
    Reduce {
        #[command(flatten)]
        input: File,
        /// A polynomial to reduce; may be repeated
        #[arg(long, required = true, allow_hyphen_values = true, value_name = "F")]
        poly: Vec<String>,
        #[command(flatten)]
        vectors: Vectors,
    },
    /// The quotients and the remainder of the textbook division by the polynomials as listed
    #[command(after_help = "Example:\n  escalier divide examples/circle-hyperbola.ms --poly 'x^3*y'")]
    Divide {
        #[command(flatten)]
        input: File,
        /// The dividend
        #[arg(long, allow_hyphen_values = true, value_name = "F")]
        poly: String,
    },
    /// Whether a polynomial lies in the ideal
    #[command(
        after_help = "Example:\n  escalier member examples/circle-hyperbola.ms --poly 'y^4-4*y^2+1' --cofactors"
    )]
    Member(Member),
    /// Whether two systems generate the same ideal
    #[command(
        after_help = "Example:\n  escalier gb examples/katsura-6.ms | escalier equal examples/katsura-6.ms -"
    )]
    Equal {
        #[command(flatten)]
        input: File,
        /// The other system, in the variables of the first
        other: PathBuf,
    },
    /// The basis of an elimination ideal; --order is for the variables that are left
    #[command(after_help = "Example:\n  escalier eliminate examples/lagrange.ms --drop l,x,y")]
    Eliminate(Eliminate),
    /// The basis of I : J^infinity, where OTHER and every --by together generate J
    #[command(after_help = "Example:\n  escalier saturate examples/lagrange.ms --by z")]
    Saturate(ByIdeal),
    /// The basis of I : J, where OTHER and every --by together generate J
    #[command(after_help = "Example:\n  escalier quotient examples/lagrange.ms --by z")]
    Quotient(ByIdeal),
    /// The basis of the intersection of two ideals
    #[command(after_help = "Example:\n  echo 'x, y' | escalier intersect examples/circle-hyperbola.ms -")]
    Intersect {
        #[command(flatten)]
        input: File,
        /// The other system, in the variables of the first
        other: PathBuf,
    },
    /// The basis of the radical
    #[command(after_help = "Example:\n  escalier radical examples/lagrange.ms")]
    Radical(File),
    /// The minimal primes, which are the irreducible pieces of the solutions
    #[command(after_help = "Example:\n  escalier decompose examples/parallelogram.ms")]
    Decompose(Decompose),
    /// The multiplicity of one solution, as JSON
    #[command(after_help = "Example:\n  echo 'x^2 - y, y^3' | escalier multiplicity - --at 0,0")]
    Multiplicity {
        #[command(flatten)]
        input: File,
        /// The coordinates, one for each variable
        #[arg(long, allow_hyphen_values = true, value_name = "POINT")]
        at: String,
    },
    /// The irreducible factors of each polynomial
    #[command(after_help = "Example:\n  escalier factor examples/lagrange.ms")]
    Factor(File),
    /// Implicit equations for lines such as x = u^2/v, under any constraints such as u^2 + v^2 = 1
    #[command(after_help = "Example:\n  escalier implicitize examples/enneper.ms --params u,v")]
    Implicitize {
        #[command(flatten)]
        input: File,
        /// The parameters
        #[arg(long, value_name = "U,V")]
        params: String,
        /// Only the elements of the basis up to this degree, which can cost far less
        #[arg(long, value_name = "D")]
        max_degree: Option<u64>,
    },
    /// The envelope of a family of curves or surfaces; --order is for the other variables
    #[command(after_help = "Example:\n  escalier envelope examples/trajectories.ms --param t")]
    Envelope {
        #[command(flatten)]
        input: File,
        /// The parameter of the family
        #[arg(long, value_name = "T")]
        param: String,
    },
    /// The basis of an ideal of the singular points
    #[command(after_help = "Example:\n  echo 'y^2 = x^2 + x^3' | escalier singular-locus -")]
    SingularLocus(File),
    /// The resultant of two polynomials
    #[command(after_help = "Example:\n  escalier resultant examples/circle-hyperbola.ms --var y")]
    Resultant {
        #[command(flatten)]
        input: File,
        /// The variable to eliminate
        #[arg(long, value_name = "X")]
        var: String,
    },
    /// The discriminant of one polynomial
    #[command(after_help = "Example:\n  echo 'x^3 + a*x + b' | escalier discriminant - --var x")]
    Discriminant {
        #[command(flatten)]
        input: File,
        /// The variable
        #[arg(long, value_name = "X")]
        var: String,
    },
    /// The monic greatest common divisor of the polynomials
    #[command(after_help = "Example:\n  echo 'x^2 - y^2, x^3 - y^3' | escalier gcd -")]
    Gcd(File),
    /// The monic generator of the polynomials of the ideal in one variable
    #[command(after_help = "Example:\n  escalier eliminant examples/lagrange.ms --var z")]
    Eliminant {
        #[command(flatten)]
        input: File,
        /// The variable
        #[arg(long, value_name = "X")]
        var: String,
    },
    /// The matrix of multiplication by a polynomial, with its minimal and characteristic polynomials
    #[command(after_help = "Example:\n  escalier mulmatrix examples/circle-hyperbola.ms --poly x+y")]
    Mulmatrix {
        #[command(flatten)]
        input: File,
        /// The polynomial
        #[arg(long, allow_hyphen_values = true, value_name = "F")]
        poly: String,
    },
    /// The numbers of distinct complex and real solutions, as JSON
    #[command(
        after_help = "Example:\n  escalier count examples/circle-hyperbola.ms --where 'x>0' --where 'x<=y'"
    )]
    Count {
        #[command(flatten)]
        input: File,
        /// A condition with >, >=, <, <=, = or !=; may be repeated
        #[arg(long = "where", allow_hyphen_values = true, value_name = "CONDITION")]
        conditions: Vec<String>,
    },
    /// Every solution, with its multiplicity and a certified enclosure
    #[command(after_help = "Example:\n  escalier solve examples/circle-hyperbola.ms --digits 30")]
    Solve(Solve),
    /// Generators of the relations among the entries; minimal ones if those are homogeneous
    #[command(after_help = "Example:\n  escalier syzygies examples/quartic-curve.ms")]
    Syzygies(Graded),
    /// Minimal generators of a homogeneous ideal or module
    #[command(after_help = "Example:\n  escalier mingens examples/quartic-curve.ms")]
    Mingens(Graded),
    /// The maps of a minimal free resolution of the quotient by a homogeneous ideal or module
    #[command(after_help = "Example:\n  escalier resolution examples/quartic-curve.ms")]
    Resolution {
        #[command(flatten)]
        input: Graded,
        /// Stop after so many maps
        #[arg(long, value_name = "L")]
        length: Option<usize>,
    },
    /// The graded Betti table of the quotient by a homogeneous ideal
    #[command(after_help = "Example:\n  escalier betti examples/quartic-curve.ms")]
    Betti(Betti),
    /// A real point in each connected component of the solutions of equations and inequalities; exit 1 if there is none
    #[command(after_help = "Example:\n  escalier sample examples/lens.ms --plot lens.svg")]
    Sample {
        #[command(flatten)]
        input: File,
        /// The digits to which each coordinate is certified
        #[arg(long, value_name = "N", default_value_t = 15)]
        digits: u32,
        /// Draw the points, with the curves and the region for a system in two variables
        #[arg(long, value_name = "FILE.svg")]
        plot: Option<PathBuf>,
        /// The two variables of the plot [default: the first two]
        #[arg(long, value_name = "X,Y", requires = "plot")]
        axes: Option<String>,
    },
    /// The least value of a polynomial on the real solutions of equations and inequalities
    #[command(after_help = "Example:\n  escalier minimize examples/lens.ms --poly 'x+2*y'")]
    Minimize(Objective),
    /// The greatest value of a polynomial on the real solutions of equations and inequalities
    #[command(after_help = "Example:\n  escalier maximize examples/lens.ms --poly 'x+2*y'")]
    Maximize(Objective),
    /// A benchmark system: cyclic, katsura, eco, noon, reimer, chandra, quadrics, cubics, quartics, mq, or
    /// from applications curve, surface, resultant, toric, tables, cipher, multiplier, boolean, hfe, minrank or hash, or with fields of their
    /// own twisted, network, linkage or compartments, or for real points region1 to region3, void1 to void3 or sphere, or for resolutions minors, grassmannian, normal, secant, veronese, artinian or gorenstein
    #[command(after_help = "Example:\n  escalier gen katsura-8 --char 32003")]
    Gen {
        /// The family and its size
        #[arg(value_name = "NAME-N")]
        name: String,
    },
    /// Time a suite of systems; --timeout is for each run, and --threads is 1 by default
    #[command(after_help = "Example:\n  escalier bench katsura-8 examples/lagrange.ms --repeat 5")]
    Bench(Bench),
    /// Take msolve's flags and print its formats; `escalier msolve -h` lists them
    #[command(after_help = "Example:\n  escalier msolve -g 2 -f examples/katsura-6.ms")]
    Msolve,
    /// A completion script for a shell
    #[command(after_help = "Example:\n  escalier completions bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// The manual page
    #[command(after_help = "Example:\n  escalier man")]
    Man,
}
