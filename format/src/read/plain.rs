//! A list of polynomials, with or without a header.

use escalier_base::{Context, Error, Result};
use escalier_rings::Polynomial;

use super::ahead::Ahead;
use super::census::Census;
use super::conversion::{Collected, Target};
use super::expression::Parser;
use super::field::Settled;
use super::lexer::{Kind, Lexer, Relation, Token};
use super::names::normal;
use super::outline::{Header, Outline};
use super::source::{Source, brief};
use super::{FieldChoice, Request, System};

/// Equations such as `x = t^2` are too common to be taken for labels.
const COORDINATES: &str = "tuvwxyzXYZ";

/// What the entries so far looked like.
#[derive(Default)]
struct History<'a> {
    entries: usize,
    last_is_equation: bool,
    /// The names that are the whole left side of an equation.
    left_sides: Vec<Token<'a>>,
    /// The first entry that may instead go on with the equation before it.
    continuation: Option<Token<'a>>,
}

impl<'a> History<'a> {
    /// Remembers the name that `lexer` is at, if `=` follows it.
    fn note_left_side(&mut self, mut lexer: Lexer<'a>) -> Result<()> {
        let first = lexer.advance()?;
        let sign = lexer.token;
        if first.kind == Kind::Name && sign.kind == Kind::Relation(Relation::Equal) && sign.text == "=" {
            self.left_sides.push(first);
        }
        Ok(())
    }

    fn record(&mut self, parser: &Parser<'a>, first: Token<'a>, is_equation: bool) -> Result<()> {
        if parser.lines_separate && first.kind == Kind::Minus && self.entries > 0 {
            if is_equation && !self.last_is_equation {
                let cause = "this line could be an equation or the end of one";
                return Err(parser.error(first.at, cause, "end each equation with a comma or a semicolon"));
            } else if !is_equation && self.last_is_equation {
                self.continuation.get_or_insert(first);
            }
        }
        self.entries += 1;
        self.last_is_equation = is_equation;
        Ok(())
    }

    fn warn(&self, cx: Context, source: Source, census: &Census) {
        if let Some(first) = self.continuation {
            let text = "this line is read as a polynomial of its own; if it goes on with the equation before, join them";
            source.warn(cx, first.at, text);
        }
        let is_label = |name: &&Token| {
            let stem = name.text.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
            census.occurs_once(&normal(name.text)) && !(stem.len() == 1 && COORDINATES.contains(stem))
        };
        if self.left_sides.len() == self.entries
            && let Some(label) = self.left_sides.iter().find(is_label)
        {
            let name = brief(label.text);
            let text = format!(
                "`{name} = ...` is read as an equation in a variable `{name}`; if that is a label, write `{name} := ...`"
            );
            source.warn(cx, label.at, text);
        }
    }
}

/// Fails at a place unless some polynomials are homogeneous, if the request asks for that.
fn require_homogeneous<'f>(
    source: Source,
    request: &Request,
    list: impl IntoIterator<Item = &'f Polynomial>,
    at: usize,
) -> Result<()> {
    match &request.homogeneous {
        Some(weights) if !list.into_iter().all(|f| f.is_homogeneous(weights)) => {
            Err(source.error(at, "this is not homogeneous", "--weights gives the degrees of the variables"))
        }
        _ => Ok(()),
    }
}

/// The entries of a list of vectors that ends at `end`, one vector after the other, and their common length.
fn vectors(
    target: &Target,
    request: &Request,
    parser: &mut Parser,
    end: usize,
) -> Result<(Vec<Polynomial>, usize)> {
    let read = |parser: &mut Parser, at: usize| {
        let entries = target.vector(parser)?;
        require_homogeneous(parser.lexer.source, request, &entries, at).map(|()| entries)
    };
    // The brackets of a single vector look like those of the list.
    if parser.lexer.previous.kind == Kind::Open(']') && parser.lexer.token.kind != Kind::Open(']') {
        return read(parser, parser.lexer.previous.at).map(|entries| (entries.clone(), entries.len()));
    }
    let (mut entries, mut rank) = (Vec::new(), None);
    parser.list(end, |parser| {
        let at = parser.lexer.token.at;
        if !parser.lexer.accept(Kind::Open(']'))? {
            return Err(parser.unexpected("a vector such as `[x, y]`"));
        }
        let vector = read(parser, at)?;
        parser.lexer.source.require_rank(at, vector.len(), *rank.get_or_insert(vector.len()))?;
        entries.extend(vector);
        parser.lexer.advance().map(drop)
    })?;
    Ok((entries, rank.unwrap_or(1)))
}

/// Reads the list. What `request` leaves open comes from the header, else from `stated`, and else from the defaults.
pub(super) fn read(cx: Context, source: Source, stated: &Request, request: &Request) -> Result<System> {
    let Outline { header, lexer, end, lines_separate, phcpack } = Outline::new(cx, source)?;
    let has_header = header.is_some();
    let field_at = header.as_ref().map_or(0, |header| header.at);
    let stated = match header {
        Some(Header { names, field, order, .. }) => {
            Request { variables: Some(names), field: Some(field), order, ..Request::default() }
        }
        None => stated.clone(),
    };
    let Settled { field, variables } =
        request
            .settle(cx, stated.field.as_ref(), stated.variables, |error| source.locate(field_at, error))?;
    let inferred = variables.is_none();
    let mut census = Census::new(cx, source, field.names());
    let names = match variables {
        Some(names) => names,
        None => {
            census.count(lexer.clone(), end)?;
            census.variables()?.into_iter().filter(|name| !field.names().contains(name)).collect()
        }
    };
    if inferred && phcpack && names.iter().any(|name| name == "i") {
        if field.is_rationals() && request.field.is_none() && !request.only_plain {
            let field = Some(FieldChoice::Text("Q[i]/(i^2+1)".to_owned()));
            return read(cx, source, &Request { field, order: stated.order, ..Request::default() }, request);
        }
        return Err(Error::input(
            "`i` is the imaginary unit in PHCpack's format; give --field 'Q[i]/(i^2+1)', or add i^2+1 and name the variables with --vars",
        ));
    }
    let target =
        Target::new(&names, field.clone(), request.order.clone().or(stated.order).unwrap_or_default())?;
    let mut parser = target.parser(cx, lexer);
    parser.lines_separate = lines_separate;
    if request.takes_vectors {
        let (polynomials, rank) = vectors(&target, request, &mut parser, end)?;
        return Ok(System {
            rank,
            ..target.system(Collected { polynomials, ..Collected::default() }, inferred, stated.field)
        });
    }
    let mut collected = Collected::default();
    let mut history = History::default();
    let is_read_ahead = !lines_separate && target.ring.field.is_plain();
    let listed = if is_read_ahead { source.text.get(..end).unwrap_or(source.text) } else { "" };
    let takes_inequalities = request.takes_inequalities && field.is_rationals();
    let mut coming = Ahead::new(listed, &names, &target.ring);
    parser.list(end, |parser| {
        if let Some(entry) = coming.take(cx, parser.lexer.token.at)? {
            history.record(parser, parser.lexer.token, false)?;
            require_homogeneous(source, request, [&entry.polynomial], parser.lexer.token.at)?;
            collected.polynomials.push(entry.polynomial);
            return parser.lexer.skip_to(entry.place.end);
        }
        let first = parser.lexer.token;
        history.note_left_side(parser.lexer.clone())?;
        let entry = if takes_inequalities { parser.relation(end)? } else { parser.entry(end)? };
        history.record(parser, first, entry.relation.is_some())?;
        let alone = history.entries == 1 && parser.lexer.token.kind == Kind::End;
        let is_number = entry.value.as_constant().is_some_and(|value| !value.is_zero());
        if lines_separate && !alone && !has_header && is_number {
            return Err(source.error(
                first.at,
                "this number could be a polynomial, a characteristic or a row of exponents",
                "write a characteristic in digits, exponents after ^, and commas between polynomials",
            ));
        }
        target.collect(parser, entry, first.at, &mut collected)?;
        require_homogeneous(source, request, collected.polynomials.last(), first.at)
    })?;
    history.warn(cx, source, &census);
    Ok(target.system(collected, inferred, stated.field))
}
