//! From a command to its function.

mod components;
mod fan;
mod gb;
mod ideals;
mod manual;
mod modules;
mod polynomials;
mod questions;
mod quotient;
mod real;
mod solve;

use escalier::Result;

use crate::any::Ideal;
use crate::args::{Cli, Command, File};
use crate::job::{Job, Outcome};

pub fn run(Cli { command, common }: Cli) -> Result<Outcome> {
    if let Command::Bench(arguments) = &command {
        return crate::bench::run(arguments, &common);
    }
    let job = &Job::start(common)?;
    let result = match command {
        Command::Gb(arguments) if arguments.vectors.module => {
            modules::basis(job, &arguments.file, &arguments.vectors)
        }
        Command::Gb(arguments) => gb::run(job, &arguments),
        Command::Fan { input, svg } => fan::run(job, &input.file, svg.as_deref()),
        Command::Check { input, certificate: Some(path), .. } => {
            questions::check_certificate(job, &input.file, &path)
        }
        Command::Check { input, basis, .. } => questions::check(job, &input.file, &basis.unwrap_or_default()),
        Command::Member(arguments) if arguments.module => modules::member(job, &arguments),
        Command::Member(arguments) => questions::member(job, &arguments),
        Command::Equal { input, other } => questions::equal(job, &input.file, &other),
        Command::Info(arguments) => quotient::info(job, &arguments),
        Command::Mulmatrix { input, poly } => quotient::mulmatrix(job, &input.file, &poly),
        Command::Eliminant { input, var } => quotient::eliminant(job, &input.file, &var),
        Command::Reduce { input, poly, vectors } if vectors.module => {
            modules::reduce(job, &input.file, &poly, &vectors)
        }
        Command::Reduce { input, poly, .. } => polynomials::reduce(job, &input.file, &poly),
        Command::Divide { input, poly } => polynomials::divide(job, &input.file, &poly),
        Command::Resultant { input, var } => polynomials::resultant(job, &input.file, &var),
        Command::Discriminant { input, var } => polynomials::discriminant(job, &input.file, &var),
        Command::Gcd(File { file }) => polynomials::gcd(job, &file),
        Command::Gen { name } => polynomials::generate(job, &name),
        Command::Eliminate(arguments) => ideals::eliminate(job, &arguments),
        Command::Saturate(arguments) => ideals::by_ideal(job, &arguments, Ideal::saturate_by_ideal),
        Command::Quotient(arguments) => ideals::by_ideal(job, &arguments, Ideal::quotient_by_ideal),
        Command::Intersect { input, other } => ideals::intersect(job, &input.file, &other),
        Command::Radical(File { file }) => ideals::radical(job, &file),
        Command::Decompose(arguments) => components::decompose(job, &arguments),
        Command::Multiplicity { input, at } => components::multiplicity(job, &input.file, &at),
        Command::Factor(File { file }) => components::factor(job, &file),
        Command::SingularLocus(File { file }) => ideals::derived(job, &file, Ideal::singular_locus),
        Command::Implicitize { input, params, max_degree } => {
            ideals::implicitize(job, &input.file, &params, max_degree)
        }
        Command::Envelope { input, param } => ideals::envelope(job, &input.file, &param),
        Command::Count { input, conditions } => solve::count(job, &input.file, &conditions),
        Command::Solve(arguments) => solve::run(job, &arguments),
        Command::Sample { input, digits, plot, axes } => {
            real::sample(job, &input.file, digits, plot.as_deref(), axes.as_deref())
        }
        Command::Syzygies(arguments) => modules::syzygies(job, &arguments),
        Command::Mingens(arguments) => modules::mingens(job, &arguments),
        Command::Resolution { input, length } => modules::resolution(job, &input, length),
        Command::Betti(arguments) => modules::betti(job, &arguments),
        Command::Minimize(arguments) => real::optimize(job, &arguments, escalier::Ideal::minimize),
        Command::Maximize(arguments) => real::optimize(job, &arguments, escalier::Ideal::maximize),
        Command::Completions { shell } => manual::completions(job, shell),
        Command::Man => manual::man(job),
        Command::Msolve | Command::Bench(_) => {
            Err(crate::usage("`msolve` takes only msolve's own flags, and must come first"))
        }
    };
    job.display.clear();
    result
}
