//! The one reader behind every command and binding. Whatever could be read in two ways is refused.

mod expression;
mod lexer;
mod names;
mod outline;
mod source;
mod value;

use dashu_ratio::RBig;
use escalier_engine::{Context, Error, Expansion, Order, Polynomial, Progress, Result, Space, field_of};
use serde_json::Value;

pub use lexer::Relation;
pub use names::{check_names, split_names};

use expression::Parser;
use lexer::{Kind, Lexer, Token};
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

impl Parser<'_> {
    /// The left side less the right, and the relation between them if there is one.
    fn relation(&mut self, end: usize) -> Result<(Expansion, Option<(Relation, usize)>)> {
        let mut left = self.expression()?.numerator;
        let Token { kind: Kind::Relation(relation), at, .. } = self.lexer.token else {
            return Ok((left, None));
        };
        if at >= end {
            return Ok((left, None));
        }
        self.lexer.advance()?;
        left.add(self.expression()?.numerator.scaled(&RBig::NEG_ONE));
        Ok((left, Some((relation, at))))
    }

    /// A polynomial or an equation, and which of the two it was.
    fn equation(&mut self, end: usize) -> Result<(Expansion, bool)> {
        match self.relation(end)? {
            (_, Some((relation, at))) if relation != Relation::Equal => Err(self.error(
                at,
                "a system holds equations, not inequalities",
                "`count --where` takes sign conditions",
            )),
            (difference, relation) => Ok((difference, relation.is_some())),
        }
    }

    /// Calls `item` for each entry of a list that ends at `end`.
    fn list(&mut self, end: usize, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        let (mut semicolon, mut decimal_comma) = (false, None);
        loop {
            while self.lexer.token.is_separator() && self.lexer.token.at < end {
                let (after_digit, token) = (
                    self.lexer.previous.kind == Kind::Number && self.lexer.adjacent(),
                    self.lexer.advance()?,
                );
                semicolon |= token.kind == Kind::Semicolon && self.lexer.token.kind != Kind::End;
                if token.kind == Kind::Comma
                    && after_digit
                    && self.lexer.adjacent()
                    && self.lexer.token.kind == Kind::Number
                {
                    let mut ahead = self.lexer.clone();
                    ahead.advance()?;
                    if ahead.token.is_separator() || ahead.token.kind == Kind::End {
                        let line = self.lexer.source.line(token.at);
                        self.cx.report(Progress::Warning(format!("line {line}: a comma between digits separates polynomials; a decimal number takes a point")));
                    }
                    decimal_comma = decimal_comma.or(Some(token.at));
                }
                if let Some(at) = decimal_comma.filter(|_| semicolon) {
                    return Err(self.error(
                        at,
                        "this comma could separate polynomials or be part of a number",
                        "write decimals with a point",
                    ));
                }
            }
            if self.lexer.token.at >= end || self.lexer.token.kind == Kind::End {
                return Ok(());
            }
            item(self)?;
            let token = self.lexer.token;
            let new_line = self.lines_separate
                && token.starts_line
                && (token.starts_operand() || token.kind == Kind::Minus);
            if !(token.is_separator() || token.at >= end || token.kind == Kind::End || new_line) {
                return Err(self.unexpected("an operator, a comma or the end"));
            }
        }
    }

    fn finish(&self) -> Result<()> {
        let mut lexer = self.lexer.clone();
        while lexer.token.is_separator() {
            lexer.advance()?;
        }
        if lexer.token.kind == Kind::End { Ok(()) } else { Err(self.unexpected("the end of one polynomial")) }
    }
}

/// One polynomial or equation in known variables.
pub fn read_polynomial(cx: Context, text: &str, names: &[String], space: &Space) -> Result<Polynomial> {
    let mut parser = Parser::new(cx, Lexer::new(Source(text))?, names, space.field);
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
    let mut parser = Parser::new(cx, Lexer::new(Source(text))?, names, space.field);
    let (polynomial, Some((relation, _))) = parser.relation(usize::MAX)? else {
        return Err(parser.unexpected("one of >, >=, <, <=, = and !="));
    };
    parser.finish()?;
    Ok((polynomial.finish(space)?, relation))
}

fn read_json(cx: Context, text: &str, request: &Request) -> Result<System> {
    let broken = |error: serde_json::Error| {
        Error::input(format!("the input starts like JSON but is not: {error}"))
            .at(error.line(), error.column())
    };
    let json: Value = serde_json::from_str(text).map_err(broken)?;
    let wrong = |key: &str, what: &str| Error::input(format!("the JSON key `{key}` must hold {what}"));
    let strings = |key: &str| {
        let items = json[key]
            .as_array()
            .and_then(|items| items.iter().map(Value::as_str).collect::<Option<Vec<_>>>());
        items.ok_or_else(|| wrong(key, "a list of strings"))
    };
    if json.get("version").is_some_and(|version| version != 1) {
        return Err(wrong("version", "1; this file is from a later release"));
    }
    let names = request.variables.clone().map_or_else(
        || strings("variables").map(|names| names.into_iter().map(str::to_owned).collect()),
        Ok,
    )?;
    check_names(&names)?;
    let stated =
        json["characteristic"].as_u64().ok_or_else(|| wrong("characteristic", "0 or a prime below 2^64"))?;
    let order = request
        .order
        .clone()
        .map_or_else(|| json["order"].as_str().map_or(Ok(Order::Grevlex), str::parse), Ok)?;
    let space = Space::new(names.len(), field_of(request.characteristic.unwrap_or(stated))?, order)?;
    let read = |(index, text): (usize, &str)| {
        read_polynomial(cx, text, &names, &space)
            .map_err(|error| Error::new(error.kind(), format!("polynomial {}, {error}", index + 1)))
    };
    let polynomials = strings("polynomials")?.into_iter().enumerate().map(read).collect::<Result<_>>()?;
    Ok(System { names, space, polynomials, inferred: false, stated_characteristic: Some(stated) })
}

/// A system in any of the forms that `docs/input.md` lists.
pub fn read_system(cx: Context, bytes: &[u8], request: &Request) -> Result<System> {
    let text = decode(bytes)?;
    let trimmed = text.trim_start_matches('\u{FEFF}');
    if trimmed.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"')) {
        return read_json(cx, trimmed, request);
    }
    let source = Source(trimmed);
    let Outline { header, lexer, end, lines_separate, phcpack } = Outline::new(cx, source)?;
    let stated_characteristic = header.as_ref().map(|header| header.characteristic);
    let field = match (request.characteristic, &header) {
        (None, Some(header)) => {
            field_of(header.characteristic).map_err(|error| source.locate(header.at, error))?
        }
        (given, _) => field_of(given.unwrap_or(0))?,
    };
    let declared = request.variables.clone().or(header.map(|header| header.names));
    let inferred = declared.is_none();
    let names = declared.map_or_else(|| names::infer(cx, lexer.clone(), end, &[]), Ok)?;
    check_names(&names)?;
    if inferred && phcpack && names.iter().any(|name| name == "i") {
        return Err(Error::input(
            "`i` is the imaginary unit in PHCpack's format, and coefficients must be rational; add i^2+1 and name the variables with --vars",
        ));
    } else if names.is_empty() {
        return Err(Error::input("the input has no variable; name one in a header or with --vars"));
    }
    let space = Space::new(names.len(), field, request.order.clone().unwrap_or_default())?;
    let (mut parser, mut polynomials, mut after_plain) =
        (Parser::new(cx, lexer, &names, field), Vec::new(), false);
    parser.lines_separate = lines_separate;
    parser.list(end, |parser| {
        let first = parser.lexer.token;
        let (polynomial, equation) = parser.equation(end)?;
        if lines_separate && first.kind == Kind::Minus && equation && after_plain {
            return Err(source.error(
                first.at,
                "this line could be an equation or the end of one",
                "end each equation with a comma or a semicolon",
            ));
        }
        let alone = polynomials.is_empty() && parser.lexer.token.kind == Kind::End;
        if lines_separate
            && !alone
            && stated_characteristic.is_none()
            && polynomial.as_constant().is_some_and(|value| !value.is_zero())
        {
            let advice =
                "write a characteristic in digits, exponents after ^, and commas between polynomials";
            return Err(source.error(
                first.at,
                "this number could be a polynomial, a characteristic or a row of exponents",
                advice,
            ));
        }
        after_plain = !equation;
        polynomials.push(polynomial.finish(&space).map_err(|error| source.locate(first.at, error))?);
        Ok(())
    })?;
    drop(parser);
    Ok(System { names, space, polynomials, inferred, stated_characteristic })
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
    let Outline { header, lexer, end, lines_separate, .. } = Outline::new(cx, Source(&text))?;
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
