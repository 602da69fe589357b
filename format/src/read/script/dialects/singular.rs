//! Singular: `ring r = 0,(x,y),dp; ideal i = x2-y, xy-1;`

use escalier_base::Result;
use escalier_rings::{Field, Order};

use super::{COMMON, Dialect, Ending};
use crate::read::FieldChoice;
use crate::read::lexer::Notation;
use crate::read::script::division::Division;
use crate::read::script::field::unknown_field;
use crate::read::script::integers::{Integers, Typed};
use crate::read::script::orders::{Composition, unknown_order};
use crate::read::script::ring::{Declaration, check_count, each_with_each};
use crate::read::script::statement::Assignment;
use crate::read::script::value::{Application, Value};
use crate::read::script::vocabulary::{Role, role};
use crate::read::script::{Binding, Collection, Script, not_understood};
use crate::read::span::{Span, bracket_length, first_word};

pub(super) const DIALECT: Dialect = Dialect {
    name: "Singular",
    marks: &["\nring ?=", "\nring ?\n", "\nideal ?=", "\npoly ?=", "\nqring ?="],
    line_comment: Some("//"),
    block_comment: Some(("/*", "*/")),
    ending: Ending::Semicolon,
    notation: Notation::Singular,
    basis: Collection::Ideal,
    division: Division::Truncates,
    integers: Integers::Singular,
    has_modules: true,
    declaration,
    value,
    computation,
    ..COMMON
};

/// That of `ring r;`.
const DEFAULT_PRIME: u16 = 32003;
/// Variables of the system that only change what is printed.
const SETTINGS: [&str; 3] = ["short", "printlevel", "echo"];
/// Those that change what is computed.
const BOUNDS: [&str; 3] = ["degBound", "multBound", "noether"];

/// The names that `x`, `x(1..3)` or `x(1..2)(1..3)` stands for.
fn variables<'a>(script: &mut Script<'a>, item: Span<'a>) -> Result<Vec<String>> {
    let stem = first_word(item.text());
    let mut names = vec![stem.to_owned()];
    let mut rest = item.after(stem.len());
    while !rest.is_empty() {
        let length = bracket_length(rest.text()).ok_or_else(|| not_understood(item))?;
        let index = rest.before(length);
        let indices = match index.inside().and_then(|inside| inside.split_once("..")) {
            Some((first, last)) => script.numbered(["(", ")"], first, last)?,
            None => vec![index.text().replace(' ', "")],
        };
        names = each_with_each(&names, &indices, item)?;
        rest = rest.after(length);
    }
    Ok(names)
}

fn order<'a>(script: &mut Script<'a>, text: Span<'a>, count: usize) -> Result<Order> {
    let mut blocks = text.items();
    // These place the components of a module, and bound the exponents.
    blocks.retain(|block| !["c", "C", "L"].contains(&first_word(block.text())));
    let mut order = Composition::new(text, count);
    for (position, block) in blocks.iter().enumerate() {
        let name = first_word(block.text());
        let numbers = script.integers(block.after(name.len()))?;
        let simple = match name {
            "dp" => Order::Grevlex,
            "Dp" => Order::Grlex,
            "lp" => Order::Lex,
            _ => {
                match name {
                    "wp" => order.weighted_revlex(numbers)?,
                    "Wp" => order.weighted_lex(numbers)?,
                    "a" => order.weights(numbers)?,
                    "M" => order.matrix(&numbers)?,
                    _ => return Err(unknown_order(*block)),
                }
                continue;
            }
        };
        // The last block takes all the variables that are left, and any other one unless it has a size.
        let size = match numbers[..] {
            [] | [_] if position + 1 == blocks.len() => order.left(),
            [] => 1,
            [size] => usize::try_from(size).map_err(|_| unknown_order(*block))?,
            _ => return Err(unknown_order(*block)),
        };
        order.block(simple, size)?;
    }
    order.finish()
}

/// `0`, `QQ`, `(7,a,b)` with parameters, or `(2^8,a)` with a generator.
fn coefficients<'a>(script: &mut Script<'a>, text: Span<'a>) -> Result<Field> {
    let text = script.resolve(text.inside().unwrap_or(text));
    let items = text.split(",");
    let Some((&size, list)) = items.split_first() else { return Err(unknown_field(text)) };
    let mut names = Vec::new();
    for &item in list {
        names.extend(variables(script, item)?);
        check_count(names.len(), item)?;
    }
    let is_number = size.text().starts_with(|c: char| c.is_ascii_digit());
    let base = match &names[..] {
        _ if !is_number => script.field(size)?,
        [generator] if size.text() != "0" => {
            let count: u64 = script.integer(size)?;
            script.galois_field(size, &count.into(), Some(generator), None)?
        }
        _ => script.prime_field(size)?,
    };
    if base.modulus().is_some() {
        Ok(base)
    } else {
        base.with_parameters(names).map_err(|error| text.source.locate(text.start, error))
    }
}

/// `minpoly = a^2+1` makes the one parameter a generator.
fn minimal_polynomial<'a>(script: &mut Script<'a>, statement: Span<'a>, modulus: Span<'a>) -> Result<()> {
    let is_open =
        |field: &&Field| field.has_parameters() && field.names().len() == 1 && script.lists.is_empty();
    let field = script.stated_field().filter(is_open).ok_or_else(|| not_understood(statement))?.clone();
    script.stated.field =
        Some(FieldChoice::Known(script.with_root(field.base(), field.names().first(), modulus)?));
    Ok(())
}

fn ring<'a>(script: &mut Script<'a>, text: Span<'a>) -> Result<Declaration<'a>> {
    let Some(Assignment { target: name, value }) = Assignment::at("=", text) else {
        let variables = ["x", "y", "z"].map(String::from).to_vec();
        let field = Field::modulo(DEFAULT_PRIME.into());
        return Ok(Declaration { name: text, field, variables, order: Some(Order::Grevlex) });
    };
    let parts = value.split(",");
    let (field, list) = match (&parts[..], value.call()) {
        ([field, list, _], _) => (*field, list.inside().unwrap_or(*list)),
        ([_], Some(call)) => (call.head, call.inside),
        _ => {
            return Err(
                value.error("is not a field, variables and an order", "write a ring such as 0,(x,y),dp")
            );
        }
    };
    let field = coefficients(script, field)?;
    let mut names = Vec::new();
    for item in list.split(",") {
        names.extend(variables(script, item)?);
        check_count(names.len(), item)?;
    }
    let order = match parts.get(2) {
        Some(&text) => order(script, text, names.len())?,
        None => Order::Grevlex,
    };
    Ok(Declaration { name, field, variables: names, order: Some(order) })
}

/// An assignment to an ideal, or to the entry after its last, which need not repeat the type.
fn update<'a>(script: &mut Script<'a>, statement: Span<'a>) -> Result<bool> {
    let Some(Assignment { target, value }) = Assignment::at("=", statement) else { return Ok(false) };
    if target.text() == "minpoly" {
        return minimal_polynomial(script, statement, value).map(|()| true);
    } else if BOUNDS.contains(&target.text()) && value.text() != "0" {
        return Err(not_understood(statement));
    }
    let name = target.before(first_word(target.text()).len());
    let Some(Binding::List(index)) = script.binding(name) else {
        return Ok(SETTINGS.contains(&target.text()));
    };
    let mut items = value.split(",");
    if let Some(entry) = target.call() {
        if script.integer::<usize>(entry.inside)? != script.lists[index].formulas.len() + 1 {
            return Err(not_understood(statement));
        }
        items.insert(0, name);
    }
    // The old value is gone, unless the new one draws on it.
    script.lists[index].absorbed = true;
    let ideal = script.ideal(statement, &items)?;
    script.assign(name, ideal).map(|()| true)
}

fn declaration<'a>(script: &mut Script<'a>, statement: Span<'a>) -> Result<bool> {
    let is_timing = statement.strip_word("timer").or(statement.strip_word("rtimer")).is_some();
    // A dollar sign ends the session.
    if is_timing || statement.text() == "$" {
        return Ok(true);
    }
    let kind = first_word(statement.text());
    let rest = statement.after(kind.len());
    if !rest.text().starts_with(char::is_alphabetic) {
        return update(script, statement);
    }
    match (kind, Assignment::at("=", rest)) {
        ("ring", _) => {
            let ring = ring(script, rest)?;
            script.declare(ring, statement)?;
            script.alias_all(|position| format!("var({})", position + 1));
        }
        ("ideal", Some(Assignment { target, value })) => {
            let ideal = script.ideal(statement, &value.split(","))?;
            script.assign(target, ideal)?;
        }
        ("vector" | "module", Some(Assignment { target, value })) if script.takes_vectors => {
            let vectors = script.gather(statement, &value.split(","), Collection::Column)?;
            script.assign(target, Value::List(vectors))?;
        }
        ("ideal", None) => {
            let ideal = script.ideal(statement, &[])?;
            script.assign(rest, ideal)?;
        }
        ("int", Some(Assignment { target, value })) if ["timer", "rtimer"].contains(&value.text()) => {
            script.assign(target, Value::Answer)?;
        }
        ("poly" | "number" | "int" | "bigint" | "def" | "list", Some(Assignment { target, value })) => {
            let value = script.value(value)?;
            // `poly f, g = x, y;` would give two names their values.
            if matches!(value, Value::List(_)) && !["def", "list"].contains(&kind) {
                return Err(not_understood(statement));
            }
            script.assign(target, value)?;
            if let (Value::Formula(_), Some(definition)) = (value, script.definitions.last_mut()) {
                definition.declared = match kind {
                    "poly" | "number" => Some(Typed::Algebraic),
                    "bigint" => Some(Typed::Long),
                    _ => None,
                };
            }
        }
        _ => return Err(not_understood(statement)),
    }
    Ok(true)
}

/// `[x, y]` is a vector.
fn value<'a>(_: &mut Script<'a>, text: Span<'a>) -> Result<Option<Value<'a>>> {
    if text.text().starts_with('[') {
        return Err(
            text.error("is a vector, which generates a module and no ideal", "remove the square brackets")
        );
    }
    Ok(None)
}

/// The numbers after the system are digits and switches, except for a basis.
fn computation<'a>(script: &mut Script<'a>, call: &Application<'a>) -> Result<()> {
    let mut arguments = call.arguments.clone();
    arguments.retain(|argument| {
        role(call.function) == Some(Role::Basis) || argument.text().parse::<u32>().is_err()
    });
    script.only_methods(&arguments)
}
