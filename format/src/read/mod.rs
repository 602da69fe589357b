//! The one reader behind every command and binding. Whatever could be read in two ways is refused,
//! or read in the more sensible way with a warning.

mod ahead;
mod census;
mod entries;
mod expanded;
mod expression;
mod json;
mod labels;
mod latex;
mod lexer;
mod lines;
mod names;
mod notes;
mod numeral;
mod outline;
mod pasted;
mod plain;
mod printout;
mod rewrite;
mod sample;
mod script;
mod source;
mod span;
mod transcript;
mod value;

use escalier_engine::{Context, Error, Expansion, Order, Phase, Polynomial, Result, Space, field_of};

pub use lexer::Relation;
pub use names::{check_names, split_names};

use expression::Parser;
use lexer::{Kind, Lexer};
use outline::Outline;
use source::{Source, brief, decode};

/// What the caller knows about an input. It wins over what a header says.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// The variables, largest first.
    pub variables: Option<Vec<String>>,
    /// The characteristic.
    pub characteristic: Option<u64>,
    /// The order.
    pub order: Option<Order>,
}

/// A system that was read.
pub struct System {
    /// The variables, largest first.
    pub names: Vec<String>,
    /// The ring.
    pub space: Space,
    /// The polynomials, zeros included.
    pub polynomials: Vec<Polynomial>,
    /// Whether the variables were inferred from the polynomials.
    pub inferred: bool,
    /// The characteristic that the input itself states.
    pub stated_characteristic: Option<u64>,
}

/// Coordinates as quotients of polynomials in parameters.
pub struct Parametrization {
    /// The names of the coordinates, in natural order.
    pub coordinates: Vec<String>,
    /// The ring of the parameters.
    pub space: Space,
    /// The numerator and the denominator of each coordinate.
    pub quotients: Vec<(Polynomial, Polynomial)>,
}

/// One polynomial or equation in known variables.
pub fn read_polynomial(cx: Context, text: &str, names: &[String], space: &Space) -> Result<Polynomial> {
    let mut parser = Parser::new(cx, Lexer::new(Source::new(text))?, names, space.field);
    let (polynomial, _) = parser.equation(usize::MAX)?;
    parser.finish()?;
    polynomial.finish(space)
}

/// A condition such as `x*y >= 1`, as a polynomial and its relation to zero.
pub fn read_condition(
    cx: Context,
    text: &str,
    names: &[String],
    space: &Space,
) -> Result<(Polynomial, Relation)> {
    let mut parser = Parser::new(cx, Lexer::new(Source::new(text))?, names, space.field);
    let (polynomial, Some((relation, _))) = parser.relation(usize::MAX)? else {
        return Err(parser.unexpected("one of >, >=, <, <=, = and !="));
    };
    parser.finish()?;
    Ok((polynomial.finish(space)?, relation))
}

/// A system in any of the forms that `docs/input.md` lists.
pub fn read_system(cx: Context, bytes: &[u8], request: &Request) -> Result<System> {
    cx.profiled(Phase::Reading, || read_bytes(cx, bytes, request))
}

fn read_bytes(cx: Context, bytes: &[u8], request: &Request) -> Result<System> {
    let text = decode(bytes)?;
    let trimmed = text.trim_start_matches('\u{FEFF}');
    if json::is_json(trimmed) {
        return json::read(cx, trimmed, request);
    }
    pasted::read(cx, Source::new(trimmed), request)
}

/// Lines such as `x = u^2/v`, whose right sides use only `parameters`.
pub fn read_parametrization(
    cx: Context,
    bytes: &[u8],
    parameters: &[String],
    characteristic: u64,
) -> Result<Parametrization> {
    check_names(parameters)?;
    let (text, space) =
        (decode(bytes)?, Space::new(parameters.len(), field_of(characteristic)?, Order::Grevlex)?);
    let Outline { header, lexer, end, lines_separate, .. } = Outline::new(cx, Source::new(&text))?;
    if header.is_some() {
        return Err(Error::input(
            "a parametrization has no header, only lines such as `x = u^2/v`; --char gives its characteristic",
        ));
    }
    let mut parser = Parser::new(cx, lexer, parameters, space.field);
    (parser.lines_separate, parser.quotients) = (lines_separate, true);
    let (mut coordinates, mut quotients) = (Vec::new(), Vec::new());
    parser.list(end, |parser| {
        let left = parser.lexer.advance()?;
        let name = names::normal(left.text).into_owned();
        if left.kind != Kind::Name || !parser.lexer.accept(Kind::Relation(Relation::Equal))? {
            return Err(parser.error(
                left.at,
                "expected a coordinate and `=`",
                "write lines such as `x = u^2/v`",
            ));
        } else if parameters.contains(&name) || coordinates.contains(&name) {
            return Err(parser.error(
                left.at,
                format!("`{}` is already a parameter or a coordinate", brief(&name)),
                "give each coordinate a name of its own",
            ));
        }
        let quotient = parser.expression()?;
        let denominator = quotient.denominator.unwrap_or_else(|| Expansion::integer(space.field, 1));
        coordinates.push(name);
        quotients.push((quotient.numerator.finish(&space)?, denominator.finish(&space)?));
        Ok(())
    })?;
    let mut lines: Vec<_> = coordinates.into_iter().zip(quotients).collect();
    lines.sort_by_cached_key(|line| names::natural_key(&line.0));
    let (coordinates, quotients) = lines.into_iter().unzip();
    Ok(Parametrization { coordinates, space, quotients })
}
