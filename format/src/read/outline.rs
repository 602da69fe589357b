//! The outline of a file: its header, the brackets of a list, and what separates polynomials.

use escalier_base::{Context, Progress, Result};
use escalier_rings::Order;

use super::field::{FieldChoice, is_field};
use super::lexer::{Kind, Lexer, Relation, Token};
use super::lines::Lines;
use super::names::{check_names, normal, split_names};
use super::source::{Source, brief, is_line_end};
use super::span::{Span, first_word};

/// The two lines that start a file in msolve's format.
pub(super) struct Header {
    pub names: Vec<String>,
    pub field: FieldChoice,
    /// Where the field stands.
    pub at: usize,
    /// The order, which only msolve's output states.
    pub order: Option<Order>,
}

pub(super) struct Outline<'a> {
    pub header: Option<Header>,
    /// At the first polynomial.
    pub lexer: Lexer<'a>,
    /// Where the polynomials end.
    pub end: usize,
    /// Whether the end of a line can end a polynomial.
    pub lines_separate: bool,
    /// Whether the file is in PHCpack's format.
    pub phcpack: bool,
}

fn at_line_start(lexer: &Lexer) -> bool {
    lexer.token.starts_line || lexer.token.kind == Kind::End
}

fn characteristic(source: Source, at: usize, text: &str) -> Result<FieldChoice> {
    if !is_field(text) {
        let cause = format!("the characteristic {} is not 0 or a prime", brief(text));
        return Err(source.error(at, cause, "use 0 for the rationals"));
    }
    Ok(FieldChoice::Text(text.to_owned()))
}

/// The rest of the line at `token` without its comment, if that is a field by name, such as `Q(a,b)`.
fn named_field<'a>(source: Source<'a>, token: Token) -> Option<&'a str> {
    if token.kind != Kind::Name || !token.starts_line || !token.text.starts_with(['Q', 'G', 'ℚ']) {
        return None;
    }
    let line = Lines::new(source, token.at).next()?.text().trim_end_matches([',', ';']);
    is_field(line).then_some(line)
}

/// Reads a header if there is one: names only, and then a line with only a number or a field.
fn header(start: &mut Lexer) -> Result<Option<Header>> {
    let mut lexer = start.clone();
    let mut names = Vec::new();
    let mut wrapped = false;
    let mut named = None;
    while lexer.token.kind == Kind::Name || (lexer.token.is_separator() && !names.is_empty()) {
        if lexer.token.kind == Kind::Name && lexer.token.starts_line && !names.is_empty() {
            named = named_field(start.source, lexer.token)
                .filter(|text| lexer.previous.kind != Kind::Comma || text.contains('('));
            if named.is_some() {
                break;
            } else if lexer.previous.kind != Kind::Comma {
                return Ok(None);
            }
            wrapped = true;
        }
        let token = lexer.advance()?;
        if token.kind == Kind::Name {
            names.push(normal(token.text).into_owned());
        }
    }
    let first = lexer.token;
    let listed = wrapped && lexer.previous.is_separator();
    if names.is_empty() || listed || (first.kind != Kind::Number && named.is_none()) || !first.starts_line {
        return Ok(None);
    }
    let text = named.unwrap_or(first.text);
    lexer.skip_to(first.at + text.len())?;
    while lexer.token.is_separator() {
        lexer.advance()?;
    }
    if !at_line_start(&lexer) {
        return Ok(None);
    }
    check_names(&names).map_err(|error| start.source.locate(start.token.at, error))?;
    let field = characteristic(start.source, first.at, text)?;
    *start = lexer;
    Ok(Some(Header { names, field, at: first.at, order: None }))
}

/// A header, and where the text after it starts.
pub(super) struct Opening {
    pub header: Header,
    pub end: usize,
}

/// Finds a sound header without looking at what follows it, which may be in another notation.
pub(super) fn opening(source: Source) -> Option<Opening> {
    let is_second = |line: &Span| is_field(line.text().trim_end_matches([',', ';']));
    let end = Lines::new(source, 0).skip(1).find(is_second)?.end;
    let mut lexer = Lexer::new(source.up_to(end)).ok()?;
    let Ok(Some(header)) = header(&mut lexer) else { return None };
    Some(Opening { header, end })
}

/// Whether the text starts with the comments of msolve's output.
pub(super) fn is_msolve_output(source: Source) -> bool {
    let first = Lines::new(source, 0).next();
    first.is_some_and(|line| {
        line.text().starts_with('[') && !matches!(commented_header(source, line.start), Ok(None))
    })
}

/// Whether the text starts as PHCpack's format does, which allows any text after the polynomials.
pub(super) fn is_phcpack(source: Source) -> bool {
    let is_count =
        |line: Span| line.text().bytes().all(|byte| byte.is_ascii_digit() || byte.is_ascii_whitespace());
    Lines::new(source, 0).next().is_some_and(is_count) && source.text.contains(';')
}

/// An order by our name for it, or as msolve describes that of its option `-e`.
fn commented_order(name: &str) -> Option<Order> {
    let Some(rest) = name.strip_prefix("eliminating first ") else { return name.parse().ok() };
    match first_word(rest) {
        "variable" => Some(Order::Elimination(1)),
        count => count.parse().ok().map(Order::Elimination),
    }
}

/// The header that msolve's output has in its opening comments, which end at `end`.
fn commented_header(source: Source, end: usize) -> Result<Option<Header>> {
    let value = |key: &str| {
        let at = source.text[..end].find(key)? + key.len();
        Some((at, source.text[at..end].split(is_line_end).next()?.trim()))
    };
    let Some((at, number)) = value("#field characteristic:") else { return Ok(None) };
    let Some((list_at, list)) = value("#variable order:") else { return Ok(None) };
    let names = split_names(list).map_err(|_| {
        source.error(list_at, "this is no list of distinct variables", "separate names by commas")
    })?;
    let order = value("#monomial order:").and_then(|(_, name)| commented_order(name));
    Ok(Some(Header { names, field: characteristic(source, at, number)?, at, order }))
}

/// Reads PHCpack's first line if there is one, and finds the end of the polynomials that it counts.
fn phcpack(start: &mut Lexer) -> Result<Option<usize>> {
    let mut lexer = start.clone();
    let source = start.source;
    let first = start.token;
    if !first.is_integer() || !source.text.contains(';') {
        return Ok(None);
    }
    lexer.advance()?;
    if lexer.token.is_integer() && !lexer.token.starts_line {
        lexer.advance()?;
    }
    if !lexer.token.starts_line {
        return Ok(None);
    }
    *start = lexer.clone();
    let mismatch = |at| {
        source.error(
            at,
            format!("the first line announces {} polynomials, each ending in `;`", brief(first.text)),
            "correct the count, or remove that line",
        )
    };
    // The text after the last semicolon need not be made of tokens.
    let mut left: usize =
        first.text.parse().ok().filter(|&count| count > 0).ok_or_else(|| mismatch(first.at))?;
    loop {
        left -= usize::from(lexer.token.kind == Kind::Semicolon);
        if left == 0 {
            break;
        } else if lexer.advance()?.kind == Kind::End {
            return Err(mismatch(first.at));
        }
    }
    let end = lexer.token.at;
    let after = source.text[end + 1..].split([':', '#']).next().unwrap_or_default();
    if after.contains(';') {
        Err(mismatch(source.text.len() - source.text[end + 1..].trim_start().len()))
    } else {
        Ok(Some(end))
    }
}

/// Steps into a list that encloses everything, and finds its closing bracket.
fn list(cx: Context, start: &mut Lexer) -> Result<Option<usize>> {
    let mut lexer = start.clone();
    if lexer.token.text.eq_ignore_ascii_case("ideal") {
        lexer.advance()?;
    }
    let close = match lexer.advance()?.kind {
        Kind::Open(close) => Kind::Close(close),
        Kind::Relation(Relation::Less) => Kind::Relation(Relation::Greater),
        _ => return Ok(None),
    };
    let inside = lexer.clone();
    let mut depth = 0usize;
    while depth > 0 || lexer.token.kind != close {
        match lexer.advance()?.kind {
            Kind::Open(_) => depth += 1,
            Kind::Close(_) if depth > 0 => depth -= 1,
            Kind::Close(_) | Kind::End => return Ok(None),
            Kind::Plus | Kind::Minus => cx.check()?,
            _ => {}
        }
    }
    let end = lexer.advance()?.at;
    while lexer.token.is_separator() || lexer.token.kind == Kind::Colon {
        lexer.advance()?;
    }
    if lexer.token.kind != Kind::End {
        return Ok(None);
    }
    *start = inside;
    Ok(Some(end))
}

/// Whether lines separate the polynomials, which they do where no comma or semicolon does.
fn lines_separate(cx: Context, mut lexer: Lexer, end: usize, has_header: bool) -> Result<bool> {
    let source = lexer.source;
    let indent = |token: Token| token.at - source.line_start(token.at);
    let mut depth = 0usize;
    let mut first = lexer.advance()?;
    let mut plain_break = false;
    // The first line that starts with a minus, with a plus, and with a sign that is in doubt.
    let mut minus = None;
    let mut plus = None;
    let mut doubtful = None;
    while lexer.previous.kind != Kind::End && lexer.token.at < end {
        let before = lexer.previous;
        let token = lexer.advance()?;
        match before.kind {
            Kind::Open(_) => depth += 1,
            Kind::Close(_) => depth = depth.saturating_sub(1),
            Kind::Plus | Kind::Minus => cx.check()?,
            _ => {}
        }
        if token.is_separator() {
            return Ok(false);
        } else if depth > 0 || !token.starts_line || !before.ends_operand() {
            continue;
        }
        match token.kind {
            Kind::Plus if first.kind == Kind::Plus => doubtful = doubtful.or(Some(token)),
            Kind::Plus => plus = plus.or(Some(token)),
            Kind::Minus if indent(token) > indent(first) => doubtful = doubtful.or(Some(token)),
            Kind::Minus => minus = minus.or(Some(token)),
            _ if token.starts_operand() => {
                first = token;
                plain_break = true;
            }
            _ => {}
        }
    }
    let warn = |token: Token| {
        let line = source.line(token.at);
        cx.report(Progress::Warning(format!(
            "line {line} is read as going on with the line before; put a comma between two polynomials"
        )));
    };
    // In msolve's own format, text without a comma is one polynomial.
    if has_header && !plain_break {
        if let Some(token) = minus.or(plus).or(doubtful) {
            warn(token);
        }
        return Ok(false);
    }
    if let Some(token) = doubtful.or(plus.and(minus)) {
        return Err(source.error(
            token.at,
            "this line could start a polynomial or go on with the one before",
            "end each polynomial with a comma or a semicolon",
        ));
    }
    if let Some(token) = plus {
        warn(token);
    }
    Ok(true)
}

impl<'a> Outline<'a> {
    pub fn new(cx: Context, source: Source<'a>) -> Result<Self> {
        let mut lexer = Lexer::new(source)?;
        if lexer.token.kind == Kind::End {
            return Err(escalier_base::Error::input("the input is empty: it holds no polynomial"));
        }
        let header = match header(&mut lexer)? {
            None => commented_header(source, lexer.token.at)?,
            found => found,
        };
        if header.is_none()
            && let Some(end) = phcpack(&mut lexer)?
        {
            // What follows the polynomials is cut off, so that it is never read as tokens.
            lexer.source = source.up_to(end);
            return Ok(Self { header, lexer, end, lines_separate: false, phcpack: true });
        }
        let end = list(cx, &mut lexer)?.unwrap_or(source.text.len());
        let lines_separate = lines_separate(cx, lexer.clone(), end, header.is_some())?;
        Ok(Self { header, lexer, end, lines_separate, phcpack: false })
    }
}
