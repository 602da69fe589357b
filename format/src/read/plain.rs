//! A list of polynomials, with or without a header.

use escalier_engine::{Context, Error, Result, Space, field_of};

use super::ahead::Ahead;
use super::census::Census;
use super::expression::Parser;
use super::lexer::{Kind, Relation, Token};
use super::names::normal;
use super::outline::Outline;
use super::source::{Source, brief};
use super::{Request, System, check_names};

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

/// Reads the list. What `request` leaves open comes from the header, and else from the defaults.
pub(super) fn read(cx: Context, source: Source, request: &Request) -> Result<System> {
    let Outline { header, lexer, end, lines_separate, phcpack } = Outline::new(cx, source)?;
    let stated_characteristic = header.as_ref().map(|header| header.characteristic);
    let field = match (request.characteristic, &header) {
        (None, Some(header)) => {
            field_of(header.characteristic).map_err(|error| source.locate(header.at, error))?
        }
        (given, _) => field_of(given.unwrap_or(0))?,
    };
    let stated_order = header.as_ref().and_then(|header| header.order.clone());
    let declared = request.variables.clone().or(header.map(|header| header.names));
    let inferred = declared.is_none();
    let mut census = Census::new(cx, source, &[]);
    let names = match declared {
        Some(names) => names,
        None => {
            census.count(lexer.clone(), end)?;
            census.variables()?
        }
    };
    check_names(&names)?;
    if inferred && phcpack && names.iter().any(|name| name == "i") {
        return Err(Error::input(
            "`i` is the imaginary unit in PHCpack's format, and coefficients must be rational; add i^2+1 and name the variables with --vars",
        ));
    } else if names.is_empty() {
        return Err(Error::input("the input has no variable; name one in a header or with --vars"));
    }
    let space = Space::new(names.len(), field, request.order.clone().or(stated_order).unwrap_or_default())?;
    let mut parser = Parser::new(cx, lexer, &names, field);
    parser.lines_separate = lines_separate;
    let mut polynomials = Vec::new();
    let mut history = History::default();
    let listed = if lines_separate { "" } else { source.text.get(..end).unwrap_or(source.text) };
    let mut coming = Ahead::new(listed, &names, &space);
    parser.list(end, |parser| {
        if let Some(entry) = coming.take(cx, parser.lexer.token.at)? {
            history.record(parser, parser.lexer.token, false)?;
            polynomials.push(entry.polynomial);
            return parser.lexer.skip_to(entry.place.end);
        }
        let mut ahead = parser.lexer.clone();
        let first = ahead.advance()?;
        if first.kind == Kind::Name
            && ahead.token.kind == Kind::Relation(Relation::Equal)
            && ahead.token.text == "="
        {
            history.left_sides.push(first);
        }
        let (polynomial, is_equation) = parser.equation(end)?;
        history.record(parser, first, is_equation)?;
        let alone = polynomials.is_empty() && parser.lexer.token.kind == Kind::End;
        let is_number = polynomial.as_constant().is_some_and(|value| !value.is_zero());
        if lines_separate && !alone && stated_characteristic.is_none() && is_number {
            return Err(source.error(
                first.at,
                "this number could be a polynomial, a characteristic or a row of exponents",
                "write a characteristic in digits, exponents after ^, and commas between polynomials",
            ));
        }
        polynomials.push(polynomial.finish(&space).map_err(|error| source.locate(first.at, error))?);
        Ok(())
    })?;
    history.warn(cx, source, &census);
    drop((parser, coming));
    Ok(System { names, space, polynomials, inferred, stated_characteristic })
}
