//! Coefficient fields as text, and the field and the variables that a text and a request settle on together.

use dashu_base::BitTest;
use dashu_int::UBig;
use escalier_base::{Context, Error, Result};
use escalier_rings::{Field, Scalars, conway_polynomial};

use super::Request;
use super::expression::Parser;
use super::lexer::Lexer;
use super::names::{check_names, split_names};
use super::source::{Source, brief};
use super::span::bracket_length;
use crate::field_text;

/// A field as it is asked for, not yet checked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FieldChoice {
    /// 0 or a prime. In place of a stated field, it keeps the parameters or the modulus of that.
    Characteristic(u64),
    /// A text such as `Q(a,b)`.
    Text(String),
    /// A field.
    Known(Field),
}

/// The parts of a field's text.
struct Parts<'a> {
    /// Digits, or what stands in the bracket of `GF`.
    size: &'a str,
    /// Whether that bracket was there, in which a power of a prime may stand.
    is_galois: bool,
    /// The generator and its modulus.
    root: Option<(&'a str, &'a str)>,
    parameters: Option<&'a str>,
}

/// What the bracket at the start of `text` holds, and the text after it.
fn bracket(text: &str, open: char) -> Option<(&str, &str)> {
    let text = text.trim_start();
    if !text.starts_with(open) {
        return None;
    }
    let length = bracket_length(text)?;
    Some((text.get(1..length - 1)?.trim(), text[length..].trim_start()))
}

impl<'a> Parts<'a> {
    fn of(text: &'a str) -> Option<Self> {
        let text = text.trim();
        if !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()) {
            return Some(Self { size: text, is_galois: false, root: None, parameters: None });
        }
        let (size, rest) = match text.strip_prefix("GF") {
            Some(rest) => bracket(rest, '(')?,
            None => ("0", ["QQ", "Q", "ℚ"].iter().find_map(|name| text.strip_prefix(name))?),
        };
        let (root, rest) = match bracket(rest, '[') {
            Some((name, rest)) => {
                bracket(rest.strip_prefix('/')?, '(').map(|(modulus, rest)| (Some((name, modulus)), rest))?
            }
            None => (None, rest),
        };
        let parameters = match bracket(rest, '(') {
            _ if rest.is_empty() => None,
            Some((names, "")) if !names.starts_with(|c: char| c.is_ascii_digit()) => Some(names),
            _ => return None,
        };
        Some(Self { size, is_galois: text.starts_with("GF"), root, parameters })
    }
}

/// Whether the text has the form of a field.
pub(super) fn is_field(text: &str) -> bool {
    Parts::of(text).is_some()
}

/// The value of a constant such as `2^255 - 19`.
pub(super) fn natural(cx: Context, lexer: Lexer) -> Result<Option<UBig>> {
    let mut parser = Parser::new(cx, lexer, &[], Field::rationals());
    let value = parser.expression()?.as_constant().map(|value| value.number());
    parser.finish()?;
    Ok(match value {
        Some(value) if value.is_int() => value.numerator().as_ubig().cloned(),
        _ => None,
    })
}

/// The prime field inside the field with so many elements, and the degree over it.
pub(super) fn of_size(cx: Context, size: &UBig) -> Result<(Field, usize)> {
    /// Larger sizes are powers of no prime and degree that a field may have.
    const MOST_BITS: usize = 1 << 16;
    let mut root = size.clone();
    let mut degree = 1;
    let mut exponent = 2;
    while exponent < root.bit_len() && root.bit_len() <= MOST_BITS {
        cx.check()?;
        let lower = root.nth_root(exponent);
        if lower.pow(exponent) == root {
            root = lower;
            degree *= exponent;
        } else {
            exponent =
                (exponent + 1..).find(|&next| escalier_matrix::is_prime(next as u64)).unwrap_or(usize::MAX);
        }
    }
    if size.is_zero() {
        return Err(Error::input(
            "a finite field has a prime number of elements, or a power of one, and not 0",
        ));
    }
    Ok((Field::prime(cx, &root)?, degree))
}

/// `base` with a root, called `name`, of the polynomial in `variable` that `lexer` is at.
pub(super) fn extension(
    cx: Context,
    base: &Field,
    name: &str,
    variable: &str,
    lexer: Lexer,
) -> Result<Field> {
    let variables = [variable.to_owned()];
    let mut parser = Parser::new(cx, lexer, &variables, base);
    let modulus = parser.expression()?.numerator.into_sparse();
    parser.finish()?;
    Field::require_degree(modulus.degree() as usize)?;
    base.extended(cx, name, &modulus.dense())
}

fn parse(cx: Context, text: &str, taken: &[String]) -> Result<Field> {
    let unknown = || {
        Error::input(format!(
            "`{}` is no field: use 0 or Q, a prime P or GF(P), GF(2^8), Q(a,b), GF(P)(a,b), Q[a]/(a^2-2), GF(2)[a]/(a^2+a+1) or Q[i]/(i^2+1)(a,b)",
            brief(text)
        ))
    };
    let Parts { size, is_galois, root, parameters } = Parts::of(text).ok_or_else(unknown)?;
    let size = natural(cx, Lexer::new(Source::new(size))?)?.ok_or_else(unknown)?;
    let (base, degree) = if is_galois { of_size(cx, &size)? } else { (Field::prime(cx, &size)?, 1) };
    let parameters = parameters.map(split_names).transpose()?.unwrap_or_default();
    let constants = match root {
        None if degree == 1 => base,
        None => {
            let mut names = std::iter::once("a".to_owned()).chain((0..).map(|number| format!("a{number}")));
            let name =
                names.find(|name| !taken.contains(name) && !parameters.contains(name)).unwrap_or_default();
            match conway_polynomial(cx, &base.characteristic(), degree)? {
                Some(modulus) => base.with_root(&name, modulus),
                None => base.extended_to_degree(cx, &name, degree)?,
            }
        }
        Some(_) if degree > 1 => {
            return Err(Error::input(format!("{size} is not a prime, as it must be before a generator")));
        }
        Some((name, modulus)) => {
            check_names(&[name.to_owned()])?;
            extension(cx, &base, name, name, Lexer::new(Source::new(modulus))?)?
        }
    };
    constants.with_parameters(parameters)
}

/// The field of a text. If that leaves the name of its generator open, it gets none of those that are `taken`.
pub fn read_field(cx: Context, text: &str, taken: &[String]) -> Result<Field> {
    parse(cx, text, taken).map_err(|error| match error.position() {
        Some(_) => Error::new(error.kind(), format!("within the field, {error}")),
        None => error,
    })
}

impl FieldChoice {
    /// The field, whose generator avoids the names that are `taken` if it has none of its own.
    pub fn resolve(&self, cx: Context, taken: &[String]) -> Result<Field> {
        match self {
            Self::Characteristic(p) => Field::prime(cx, &(*p).into()),
            Self::Text(text) => read_field(cx, text, taken),
            Self::Known(field) => Ok(field.clone()),
        }
    }

    /// The names in the field, as far as they show without reading it.
    pub(super) fn names(&self) -> Vec<String> {
        match self {
            Self::Characteristic(_) => Vec::new(),
            Self::Known(field) => field.names().to_vec(),
            Self::Text(text) => {
                let lists = Parts::of(text)
                    .into_iter()
                    .flat_map(|parts| [parts.root.map(|root| root.0), parts.parameters]);
                lists.flatten().flat_map(|names| split_names(names).unwrap_or_default()).collect()
            }
        }
    }
}

/// The same parameters and modulus over another prime field.
fn rebased(cx: Context, field: &Field, base: &Field) -> Result<Field> {
    let Some(modulus) = field.modulus() else { return base.with_parameters(field.names().to_vec()) };
    let modulus = modulus.iter().map(|x| Scalars::new(cx, base).number(&x.number()));
    base.extended(cx, &field.names()[0], &modulus.collect::<Result<Vec<_>>>()?)?
        .with_parameters(field.parameters().to_vec())
}

/// The field of a system, and its variables if they are declared.
pub(super) struct Settled {
    pub field: Field,
    pub variables: Option<Vec<String>>,
}

impl Request {
    /// Lets the request win over what a text states. `locate` gives a place to an error in the text's field.
    pub(super) fn settle(
        &self,
        cx: Context,
        stated: Option<&FieldChoice>,
        declared: Option<Vec<String>>,
        locate: impl Fn(Error) -> Error,
    ) -> Result<Settled> {
        let mut variables = self.variables.clone().or(declared);
        let taken = &[variables.as_deref().unwrap_or_default(), &self.parameters].concat();
        let own = |stated: &FieldChoice| stated.resolve(cx, taken).map_err(&locate);
        let mut field = match (&self.field, stated) {
            (Some(base @ FieldChoice::Characteristic(_)), Some(stated)) if !stated.names().is_empty() => {
                rebased(cx, &own(stated)?, &base.resolve(cx, taken)?)?
            }
            (Some(given), _) => given.resolve(cx, taken)?,
            (None, Some(stated)) => {
                let field = own(stated)?;
                if self.only_plain {
                    require_plain(&field).map_err(&locate)?;
                }
                field
            }
            (None, None) => Field::plain(None),
        };
        if !self.parameters.is_empty() {
            check_names(&self.parameters)?;
            field = field.with_more_parameters(&self.parameters)?;
        }
        // A name that only the request takes for the field was a variable of the text.
        if self.variables.is_none()
            && let Some(variables) = &mut variables
        {
            let given = self.field.as_ref().map(FieldChoice::names).unwrap_or_default();
            variables.retain(|name| !given.contains(name) && !self.parameters.contains(name));
        }
        check_distinct(&field, variables.as_deref().unwrap_or_default())?;
        Ok(Settled { field, variables })
    }
}

/// Fails if a variable is also a name of the field.
pub fn check_distinct(field: &Field, variables: &[String]) -> Result<()> {
    match field.names().iter().find(|name| variables.contains(name)) {
        Some(name) => {
            let role = if field.parameters().contains(name) { "a parameter" } else { "the generator" };
            Err(Error::input(format!("`{}` is both a variable and {role} of the field", brief(name))))
        }
        None => Ok(()),
    }
}

/// Fails unless the field is Q or a prime field below 2^64.
pub fn require_plain(field: &Field) -> Result<()> {
    if field.is_plain() {
        return Ok(());
    }
    Err(Error::input(format!(
        "the field {} is not the rationals or a prime field below 2^64; the types of `escalier::fields` take it",
        field_text(field)
    )))
}
