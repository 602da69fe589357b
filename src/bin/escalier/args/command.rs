//! The commands, with their help.

use std::path::PathBuf;

use clap::Subcommand;

use super::arguments::{
    Bench, Betti, ByIdeal, Decompose, Eliminate, File, Gb, Graded, Info, Member, Objective, Solve, Vectors,
};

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
