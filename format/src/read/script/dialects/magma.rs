//! Magma: `P<x,y> := PolynomialRing(Rationals(), 2, "grevlex"); I := ideal<P | x^2-y, x*y-1>;`

use escalier_base::Result;
use escalier_rings::Order;

use super::{COMMON, Dialect, Ending, Respelling};
use crate::read::script::division::Division;
use crate::read::script::field::unknown_field;
use crate::read::script::orders::{Composition, unknown_order};
use crate::read::script::ring::{Declaration, check_count, written_names};
use crate::read::script::statement::Assignment;
use crate::read::script::value::Value;
use crate::read::script::{Collection, Script, not_understood};
use crate::read::span::{Span, first_word};

pub(super) const DIALECT: Dialect = Dialect {
    name: "Magma",
    marks: &[">:=", ":=PolynomialRing(", "ideal<?|"],
    line_comment: Some("//"),
    block_comment: Some(("/*", "*/")),
    ending: Ending::Semicolon,
    assignment: ":=",
    option_sign: ":=",
    calls_need_no_brackets: true,
    division: Division::Cancels,
    has_modules: true,
    takes_square_free_part: true,
    respell,
    declaration,
    value,
    ..COMMON
};

/// `P.1` becomes `P_1`, under which the ring's declaration makes its variable known.
pub(super) fn numbered_generator(text: &str) -> Option<Respelling> {
    let ring = first_word(text);
    let after = text[ring.len()..].strip_prefix('.')?;
    let is_generator =
        ring.starts_with(char::is_alphabetic) && after.starts_with(|c: char| c.is_ascii_digit());
    is_generator.then(|| Respelling { length: ring.len() + 1, text: format!("{ring}_") })
}

fn respell(text: &str) -> Option<Respelling> {
    // `P!1` is the number 1 in the ring `P`.
    let ring = first_word(text);
    let after = text[ring.len()..].strip_prefix('!').or(text[ring.len()..].strip_prefix(" !"));
    match after {
        Some(after) if ring.starts_with(char::is_alphabetic) && !after.starts_with('=') => {
            Some(Respelling { length: text.len() - after.len(), text: String::new() })
        }
        _ => numbered_generator(text),
    }
}

fn order<'a>(script: &mut Script<'a>, arguments: &[Span<'a>], count: usize) -> Result<Order> {
    let [name, parameters @ ..] = arguments else { return Ok(Order::Lex) };
    let mut order = Composition::new(*name, count);
    match (name.unquoted().map(Span::text), parameters) {
        (Some("lex"), []) => order.block(Order::Lex, count)?,
        (Some("glex"), []) => order.block(Order::Grlex, count)?,
        (Some("grevlex"), []) => order.block(Order::Grevlex, count)?,
        (Some("elim"), &[size]) if size.inside().is_none() => {
            order.block(Order::Grevlex, script.integer(size)?)?
        }
        (Some("grevlexw"), &[weights]) => order.weighted_revlex(script.integers(weights)?)?,
        (Some("weight"), &[entries]) => order.matrix(&script.integers(entries)?)?,
        _ => return Err(unknown_order(*name)),
    }
    order.finish()
}

fn declaration<'a>(script: &mut Script<'a>, statement: Span<'a>) -> Result<bool> {
    let Some(Assignment { target, value }) = Assignment::at(":=", statement) else { return Ok(false) };
    let named = target.strip_suffix(">").and_then(|rest| rest.split_once("<"));
    let Some(inside) = value.call_of(&["PolynomialRing", "PolynomialAlgebra"]) else {
        return match named {
            Some(_) if first_word(value.text()) == "quo" => Err(not_understood(value)),
            Some(_) => Err(unknown_field(value)),
            None => Ok(false),
        };
    };
    let arguments = inside.split(",");
    let Some(&field) = arguments.first() else { return Err(not_understood(value)) };
    let field = script.field(field)?;
    let count = match arguments.get(1) {
        Some(grading) if grading.text().starts_with('[') => return Err(unknown_order(*grading)),
        Some(&count) => script.integer(count)?,
        None => 1,
    };
    check_count(count, value)?;
    let variables = match named {
        None => (1..=count).map(|number| format!("x{number}")).collect(),
        Some((_, list)) => match list.inside() {
            Some(stem) => (1..=count).map(|number| format!("{}[{number}]", stem.text())).collect(),
            None => written_names(list)?,
        },
    };
    if variables.len() != count {
        return Err(target.error(&format!("does not name {count} variables"), "name them all"));
    }
    let name = named.map_or(target, |(name, _)| name);
    let order = order(script, arguments.get(2..).unwrap_or_default(), count)?;
    script.declare(Declaration { name, field, variables, order: Some(order) }, statement)?;
    script.alias_all(|position| format!("{}_{}", name.text(), position + 1));
    Ok(true)
}

/// `ideal<P | f, g>` and `[P | f, g]`
fn value<'a>(script: &mut Script<'a>, text: Span<'a>) -> Result<Option<Value<'a>>> {
    // The parameters after a colon choose a method.
    if let Some((system, parameters)) = text.split_once(":").filter(|(_, rest)| !rest.text().starts_with('='))
    {
        script.only_methods(&[parameters])?;
        return script.value(system).map(Some);
    }
    let angled = text.strip_word("ideal").and_then(|rest| rest.strip_prefix("<")?.strip_suffix(">"));
    let Some((ring, entries)) = angled.or(text.inside()).and_then(|inside| inside.split_once("|")) else {
        return Ok(None);
    };
    if !ring.is_word() || (script.has_ring && !script.is_ring(ring)) {
        return Err(not_understood(text));
    }
    let kind = if angled.is_some() { Collection::Ideal } else { Collection::List };
    let index = script.gather(text, &entries.split(","), kind)?;
    Ok(Some(Value::List(index)))
}
