//! The languages, one to a file, and how a text shows which it is in.

mod macaulay2;
mod magma;
mod maple;
mod mathematica;
mod oscar;
mod sage;
mod singular;
mod sympy;

use escalier_base::Result;

use super::division::Division;
use super::integers::Integers;
use super::operators::Juxtaposition;
use super::statement::Assignment;
use super::value::{Application, Value};
use super::{Collection, Script};
use crate::read::lexer::Notation;
use crate::read::names::is_name;
use crate::read::sample::Sample;
use crate::read::span::Span;

/// What ends a statement.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    /// A semicolon, or the end of a line that is whole.
    Line,
    Semicolon,
    SemicolonOrColon,
}

/// Plain notation for the first `length` bytes of a text.
pub(super) struct Respelling {
    pub length: usize,
    pub text: String,
}

pub(in crate::read) struct Dialect {
    pub(super) name: &'static str,
    /// Pieces of text that give the language away; see [`Sample::has`].
    marks: &'static [&'static str],
    /// Pieces of text that show the language to be SymPy's for certain.
    pub(super) sympy_marks: &'static [&'static str],
    pub(super) line_comment: Option<&'static str>,
    pub(super) block_comment: Option<(&'static str, &'static str)>,
    pub(super) ending: Ending,
    pub(super) assignment: &'static str,
    /// What stands between the name of an option and its value.
    pub(super) option_sign: &'static str,
    pub(super) notation: Notation,
    pub(super) division: Division,
    pub(super) integers: Integers,
    pub(super) juxtaposition: Juxtaposition,
    /// Signs that plain notation has for another operation.
    pub(super) other_operators: &'static [&'static str],
    pub(super) calls_need_no_brackets: bool,
    /// Whether a vector is an element of a module, rather than a way to list equations.
    pub(super) has_modules: bool,
    /// Whether `Eliminate` takes equations and the variables to eliminate from them.
    pub(super) eliminates: bool,
    /// Whether the generator of a quadratic field is the root of the square-free part.
    pub(super) takes_square_free_part: bool,
    /// Whether `+` joins lists, rather than adding their entries.
    pub(super) plus_joins_lists: bool,
    /// Whether polynomials as coefficients stand for their fractions.
    pub(super) has_fraction_domains: bool,
    /// What a basis is.
    pub(super) basis: Collection,
    /// Looks at the start of each word and sign, with all the text after it.
    pub(super) respell: fn(&str) -> Option<Respelling>,
    /// Takes in a statement of the language's own, and tells whether it was one.
    pub(super) declaration: for<'a> fn(&mut Script<'a>, Span<'a>) -> Result<bool>,
    /// The value of an expression of the language's own.
    pub(super) value: for<'a> fn(&mut Script<'a>, Span<'a>) -> Result<Option<Value<'a>>>,
    /// Takes in the arguments, after the system, of a call that asks something about it.
    pub(super) computation: for<'a> fn(&mut Script<'a>, &Application<'a>) -> Result<()>,
}

/// Lists and ideals with names, as many languages and papers write them.
const COMMON: Dialect = Dialect {
    name: "this language",
    marks: &[
        "=ideal(", "=ideal{", "=Ideal(", "ideal([", "Ideal([", "ideal({", "\n['", "\n[\"", "Matrix([",
        "\n[[", "\n{{",
    ],
    sympy_marks: &[],
    line_comment: Some("#"),
    block_comment: None,
    ending: Ending::Line,
    assignment: "=",
    option_sign: "=",
    notation: Notation::Script,
    division: Division::Saturates,
    integers: Integers::Unbounded,
    juxtaposition: Juxtaposition::Call,
    other_operators: &[],
    calls_need_no_brackets: false,
    has_modules: false,
    eliminates: false,
    takes_square_free_part: false,
    plus_joins_lists: false,
    has_fraction_domains: false,
    basis: Collection::List,
    respell: |_| None,
    declaration: |_, _| Ok(false),
    value: |_, _| Ok(None),
    computation: |script, call| script.only_methods(&call.arguments),
};

/// The first whose mark a text has is taken, so a language comes before those that it borrows from.
const DIALECTS: [&Dialect; 9] = [
    &singular::DIALECT,
    &oscar::DIALECT,
    &magma::DIALECT,
    &sage::DIALECT,
    &macaulay2::DIALECT,
    &mathematica::DIALECT,
    &maple::DIALECT,
    &sympy::DIALECT,
    &COMMON,
];

/// Whether the line starts to give a name to a list or to an equation, and so is none itself.
fn is_no_equation(line: Span) -> bool {
    if !line.text().contains('=') {
        return false;
    }
    let Some(Assignment { target, value }) = Assignment::at("=", line) else { return false };
    let value = value.before(value.text().trim_end_matches([';', '.']).len());
    let value = value.strip_suffix(",").filter(|bare| bare.inside().is_some()).unwrap_or(value);
    // `y = [x + 1]` is an equation.
    let is_small_letter = target.text().starts_with(char::is_lowercase)
        && target.text().matches(char::is_alphabetic).count() == 1;
    let is_list = match value.inside() {
        Some(inside) => {
            (!value.text().starts_with('(') && !is_small_letter) || inside.split_once(",").is_some()
        }
        // The bracket goes on in the next line.
        None if value.outer().count() == 1 => {
            value.text().starts_with(['[', '{', '⟨'])
                || (value.text().starts_with('(') && value.text().ends_with(['(', ',']))
        }
        None => value.text().starts_with('<'),
    };
    let is_equation = value.split_once("==").is_some_and(|(left, _)| !left.text().contains([',', ';']));
    (is_list || is_equation) && is_name(target.text())
}

/// The language of a text, unless it is a plain list.
pub(in crate::read) fn recognise(sample: &Sample) -> Option<&'static Dialect> {
    let marked = DIALECTS.into_iter().find(|dialect| dialect.marks.iter().any(|mark| sample.has(mark)));
    if marked.is_some() || !sample.lines.iter().any(|&line| is_no_equation(line)) {
        return marked;
    }
    Some(if sample.source.text.contains("(*") { &mathematica::DIALECT } else { &COMMON })
}
