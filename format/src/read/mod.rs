//! The one reader behind every command and binding. Whatever could be read in two ways is refused,
//! or read in the more sensible way with a warning.

mod ahead;
mod census;
mod conversion;
mod entries;
mod expanded;
mod expression;
mod field;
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

use escalier_base::{Context, Error, Phase, Result};
use escalier_rings::{Order, Polynomial, Ring, Weights};

pub use field::{FieldChoice, check_distinct, read_field, require_plain};
pub use lexer::Relation;
pub use names::{check_names, split_names};

use conversion::Target;
use lexer::{Kind, Lexer};
use outline::Outline;
pub(crate) use source::decode;
use source::{Source, brief};

/// What the caller knows about an input. It wins over what a header says.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// The variables, largest first.
    pub variables: Option<Vec<String>>,
    /// The field.
    pub field: Option<FieldChoice>,
    /// Names that become parameters of the field.
    pub parameters: Vec<String>,
    /// The order.
    pub order: Option<Order>,
    /// Whether a field that the text states is refused unless it is Q or a prime field below 2^64.
    pub only_plain: bool,
    /// Whether only the radical matters, so that a script may take the radical of its ideal.
    pub up_to_radical: bool,
    /// Whether a list over Q may hold `>`, `>=`, `<` and `<=`.
    pub takes_inequalities: bool,
    /// Whether the entries are vectors.
    pub takes_vectors: bool,
    /// Weights for which every polynomial of a plain list must be homogeneous, so that an error can name its line.
    pub homogeneous: Option<Weights>,
}

/// A system that was read.
pub struct System {
    /// The variables, largest first.
    pub names: Vec<String>,
    /// The ring.
    pub ring: Ring,
    /// The polynomials, zeros included, with their denominators cleared.
    pub polynomials: Vec<Polynomial>,
    /// What must not vanish: the denominators, and the difference of the sides of each `F != G`.
    pub nonzero: Vec<Polynomial>,
    /// The inequalities, each as a polynomial and its relation to zero.
    pub inequalities: Vec<(Polynomial, Relation)>,
    /// The length of the vectors whose entries the polynomials are; 1 if they stand for themselves.
    pub rank: usize,
    /// Whether the variables were inferred from the polynomials.
    pub inferred: bool,
    /// The field that the input itself states.
    pub stated_field: Option<FieldChoice>,
    /// What a script asks to eliminate from the system.
    pub elimination: Option<Elimination>,
}

/// The elimination of the first variables of a system.
pub struct Elimination {
    /// How many they are.
    pub count: usize,
    /// The ring of the others.
    pub kept: Ring,
}

/// Coordinates as quotients of polynomials in parameters.
pub struct Parametrization {
    /// The names of the coordinates, in natural order.
    pub coordinates: Vec<String>,
    /// The ring of the parameters.
    pub ring: Ring,
    /// The numerator and the denominator of each coordinate.
    pub quotients: Vec<(Polynomial, Polynomial)>,
    /// Polynomials that vanish at the parameters.
    pub constraints: Vec<Polynomial>,
}

/// One polynomial or equation in known variables.
pub fn read_polynomial(cx: Context, text: &str, names: &[String], ring: &Ring) -> Result<Polynomial> {
    let target = Target::of(names, ring.clone());
    let mut parser = target.parser(cx, Lexer::new(Source::new(text))?);
    let value = parser.equation()?;
    parser.finish()?;
    target.require_polynomial(&mut parser)?;
    target.cleared(cx, value)
}

/// A condition such as `x*y >= 1`, as a polynomial and its relation to zero.
pub fn read_condition(
    cx: Context,
    text: &str,
    names: &[String],
    ring: &Ring,
) -> Result<(Polynomial, Relation)> {
    let target = Target::of(names, ring.clone());
    let mut parser = target.parser(cx, Lexer::new(Source::new(text))?);
    let entry = parser.relation(usize::MAX)?;
    let Some((relation, _)) = entry.relation else {
        return Err(parser.unexpected("one of >, >=, <, <=, = and !="));
    };
    parser.finish()?;
    target.require_polynomial(&mut parser)?;
    Ok((target.cleared(cx, entry.value)?, relation))
}

/// A system in any of the forms that `docs/input.md` lists.
pub fn read_system(cx: Context, bytes: &[u8], request: &Request) -> Result<System> {
    cx.profiled(Phase::Reading, || read_bytes(cx, bytes, request))
}

fn read_bytes(cx: Context, bytes: &[u8], request: &Request) -> Result<System> {
    let text = decode(bytes)?;
    let trimmed = text.trim_start_matches('\u{FEFF}');
    if json::is_json(trimmed) {
        if request.takes_vectors {
            return Err(Error::input(
                "vectors are read from a list such as `[x, y], [y, z]`, but not from JSON",
            ));
        }
        return json::read(cx, trimmed, request);
    }
    pasted::read(cx, Source::new(trimmed), request)
}

/// Lines such as `x = u^2/v`, whose right sides use only `parameters`, and equations such as `u^2 + v^2 = 1`.
pub fn read_parametrization(
    cx: Context,
    bytes: &[u8],
    parameters: &[String],
    request: &Request,
) -> Result<Parametrization> {
    check_names(parameters)?;
    let request = Request { variables: Some(parameters.to_vec()), ..request.clone() };
    let field = request.settle(cx, None, None, |error| error)?.field;
    let text = decode(bytes)?;
    let target = Target::of(parameters, Ring::new(parameters.len(), field, Order::Grevlex)?);
    let Outline { header, lexer, end, lines_separate, .. } = Outline::new(cx, Source::new(&text))?;
    if header.is_some() {
        return Err(Error::input(
            "a parametrization has no header, only lines such as `x = u^2/v`; --char or --field gives its field",
        ));
    }
    let mut parser = target.parser(cx, lexer);
    parser.lines_separate = lines_separate;
    parser.expects_quotients = true;
    let mut coordinates = Vec::new();
    let mut quotients = Vec::new();
    let mut constraints = Vec::new();
    parser.list(end, |parser| {
        let start = parser.lexer.clone();
        let left = parser.lexer.advance()?;
        let name = names::normal(left.text).into_owned();
        if left.kind != Kind::Name || !parser.lexer.accept(Kind::Relation(Relation::Equal))? {
            parser.lexer = start;
            let mut side = |follows: bool| {
                let is_there = if follows {
                    parser.lexer.accept(Kind::Relation(Relation::Equal))?
                } else {
                    left.kind != Kind::Name || parser.names.get(&name).is_some()
                };
                if is_there {
                    let value = parser.expression()?;
                    target.divisors(parser)?;
                    if let (numerator, denominator) = target.fraction(cx, value)?
                        && let Some(number) = denominator.as_constant()
                    {
                        let k = target.ring.scalars(cx);
                        return Ok(numerator.scaled(k, &escalier_rings::Arith::inv(k, &number)));
                    }
                }
                Err(parser.error(
                    left.at,
                    "expected a coordinate and `=`",
                    "write lines such as `x = u^2/v`, or equations between polynomials in the parameters",
                ))
            };
            constraints.push(target.ring.store(&side(false)?.minus(target.ring.scalars(cx), &side(true)?))?);
            return Ok(());
        } else if parser.names.get(&name).is_some() || coordinates.contains(&name) {
            return Err(parser.error(
                left.at,
                format!("`{}` is already a parameter or a coordinate", brief(&name)),
                "give each coordinate a name of its own",
            ));
        }
        let quotient = parser.expression()?;
        target.divisors(parser)?;
        let (numerator, denominator) = target.fraction(cx, quotient)?;
        coordinates.push(name);
        quotients.push((target.ring.store(&numerator)?, target.ring.store(&denominator)?));
        Ok(())
    })?;
    let mut lines: Vec<_> = coordinates.into_iter().zip(quotients).collect();
    lines.sort_by_cached_key(|(name, _)| names::natural_key(name));
    let (coordinates, quotients) = lines.into_iter().unzip();
    Ok(Parametrization { coordinates, ring: target.ring.clone(), quotients, constraints })
}
