//! Declarations in the languages of other systems. This is no interpreter: it follows rings, named
//! polynomials and lists, passes over statements that are known to change none of them, and
//! refuses every other.
//!
//! `statements` cuts the text up, `statement` and `value` fill a [`Script`] with the places of its
//! polynomials, and `system` reads those. `operators`, `integers` and `division` see to it that they
//! mean what they do in their language. What is peculiar to one language is in `dialects`.

mod dialects;
mod division;
mod field;
mod generators;
mod integers;
mod operators;
mod orders;
mod ring;
mod statement;
mod statements;
mod system;
mod value;
mod vectors;
mod vocabulary;

use ahash::AHashMap;
use escalier_base::{Context, Error, Result};
use escalier_rings::{Field, Order};

pub(super) use dialects::{Dialect, recognise};

use generators::Generators;
use integers::Typed;

use super::lexer::Notation;
use super::notes::Notes;
use super::source::Source;
use super::span::Span;
use super::{FieldChoice, Request, System};

/// A polynomial or an equation, not yet read.
#[derive(Clone, Copy)]
struct Formula<'a> {
    text: Span<'a>,
    /// The right side of a call such as `Eq(a, b)`.
    right: Option<Span<'a>>,
}

/// A formula that is assigned to a name, or is a statement by itself.
struct Definition<'a> {
    name: Option<Span<'a>>,
    formula: Formula<'a>,
    /// Whether a ring or a list has drawn on it.
    used: bool,
    /// The type that its name was declared with, unless that is the formula's own.
    declared: Option<Typed>,
}

/// These differ in what their sum is, and in whether they generate an ideal.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Collection {
    List,
    Ideal,
    /// A matrix with one row.
    Row,
    /// A vector, a matrix with one column, or a list of them.
    Column,
}

/// A list, an ideal or a basis.
struct List<'a> {
    place: Span<'a>,
    formulas: Vec<Formula<'a>>,
    kind: Collection,
    /// If the formulas are the entries of vectors, the length of each.
    lengths: Vec<usize>,
    /// Whether it went into another list, or gave the variables.
    absorbed: bool,
    /// Whether the script computes its basis, its solutions, its components or its factors.
    asked: bool,
}

/// What a name stands for.
#[derive(Clone, Copy)]
enum Binding {
    Ring,
    /// An index into the fields.
    Field(usize),
    /// An index into the definitions.
    Definition(usize),
    /// An index into the lists.
    List(usize),
    /// A result such as a dimension or a set of solutions.
    Answer,
}

struct NamedField<'a> {
    field: Field,
    declaration: Span<'a>,
}

/// Another way to write a variable.
struct Alias {
    spelling: String,
    variable: String,
}

/// What the statements so far have said.
struct Script<'a> {
    cx: Context<'a>,
    source: Source<'a>,
    dialect: &'static Dialect,
    notation: Notation,
    /// The variables, field and order, as far as they were stated.
    stated: Request,
    /// The order that the language takes where none is stated.
    default_order: Option<Order>,
    /// The order in which a ring keeps its terms, where that need not be the order of a basis.
    internal_order: Option<Order>,
    /// Variables that hold unless others are stated: those of a list `vars` or of a `Poly`.
    suggested: Vec<String>,
    /// Names that were introduced as symbols, in no particular order.
    symbols: Vec<String>,
    aliases: Vec<Alias>,
    generators: Generators,
    /// Variables that the script asks to eliminate.
    eliminated: Vec<String>,
    has_ring: bool,
    /// Whether the text names SymPy or its symbols. Other texts in that dialect may be Sage's or Maple's.
    is_sympy: bool,
    /// Whether the script asks for something that takes no denominators.
    needs_polynomials: bool,
    /// Whether the radical of an ideal may stand for the ideal.
    up_to_radical: bool,
    /// Whether the system is a list of vectors.
    takes_vectors: bool,
    /// The list of the polynomials that are factored.
    factored: Option<usize>,
    fields: Vec<NamedField<'a>>,
    /// Whether names other than the variables are parameters, as some languages take them.
    implies_parameters: bool,
    bindings: AHashMap<String, Binding>,
    definitions: Vec<Definition<'a>>,
    lists: Vec<List<'a>>,
    /// How many values are being followed, one inside the other.
    depth: usize,
}

/// The refusal of a statement, or of a part of one.
fn not_understood(text: Span) -> Error {
    text.error(
        "is not understood, and may change the system",
        "only rings, polynomials and lists are read; remove it, or paste the polynomials that it gives",
    )
}

/// Reads the script that starts at `start`.
pub(super) fn read(
    cx: Context,
    source: Source,
    start: usize,
    dialect: &'static Dialect,
    notes: &Notes,
    request: &Request,
) -> Result<System> {
    let code = statements::respell(cx, source, start, dialect)?;
    let mut stated = notes.stated.clone();
    // A field that the request replaces need not be sound, unless the script states it as well.
    if let Some(choice) = &mut stated.field
        && let Ok(field) = choice.resolve(cx, stated.variables.as_deref().unwrap_or_default())
    {
        *choice = FieldChoice::Known(field);
    }
    let mut script = Script {
        cx,
        source: code.source(),
        dialect,
        stated,
        notation: dialect.notation,
        default_order: None,
        internal_order: None,
        suggested: Vec::new(),
        symbols: Vec::new(),
        aliases: Vec::new(),
        generators: Generators::default(),
        eliminated: Vec::new(),
        has_ring: false,
        is_sympy: dialect.sympy_marks.iter().any(|mark| code.source().text.contains(mark)),
        needs_polynomials: false,
        up_to_radical: request.up_to_radical,
        takes_vectors: request.takes_vectors,
        factored: None,
        fields: Vec::new(),
        implies_parameters: false,
        bindings: AHashMap::new(),
        definitions: Vec::new(),
        lists: Vec::new(),
        depth: 0,
    };
    for statement in statements::split(cx, code.source(), start, dialect)? {
        cx.check()?;
        script.statement(statement)?;
    }
    // A field that no ring takes may still be meant for the polynomials.
    if script.stated.field.is_none()
        && request.field.is_none()
        && let Some(unused) = script.fields.first()
    {
        return Err(not_understood(unused.declaration));
    }
    script.system(notes, request)
}
