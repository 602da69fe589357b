//! Sage: `R.<x,y> = PolynomialRing(QQ, order='lex'); I = R.ideal(x^2-y, x*y-1)`

use escalier_base::Result;
use escalier_rings::{Field, Order};

use super::{COMMON, Dialect, Respelling, magma, sympy};
use crate::read::script::division::Division;
use crate::read::script::field::{no_power_series, unknown_field};
use crate::read::script::orders::{Composition, unknown_order};
use crate::read::script::ring::{Declaration, check_count, written_names};
use crate::read::script::statement::Assignment;
use crate::read::script::value::Value;
use crate::read::script::{Script, not_understood};
use crate::read::span::{Span, first_word};

pub(super) const DIALECT: Dialect = Dialect {
    name: "Sage",
    marks: &[
        ".<",
        "PolynomialRing(",
        "QQ[[",
        "QQ['",
        "QQ[\"",
        ")['",
        ")[\"",
        ".ideal(",
        ".groebner_basis(",
        "Polynomial Ring in",
    ],
    plus_joins_lists: true,
    division: Division::Cancels,
    has_modules: true,
    respell,
    declaration,
    value,
    ..COMMON
};

fn respell(text: &str) -> Option<Respelling> {
    sympy::respell(text).or_else(|| magma::numbered_generator(text))
}

fn simple_order(name: Span) -> Result<Order> {
    match name.text() {
        "degrevlex" => Ok(Order::Grevlex),
        "deglex" => Ok(Order::Grlex),
        "lex" => Ok(Order::Lex),
        _ => Err(unknown_order(name)),
    }
}

/// Adds `'lex'`, `'lex(2),deglex(1)'` or what `TermOrder` makes of its arguments.
fn order_piece<'a>(script: &mut Script<'a>, order: &mut Composition, piece: Span<'a>) -> Result<()> {
    let arguments = piece.call_of(&["TermOrder"]).map_or(vec![piece], |inside| inside.split(","));
    let Some(name) = arguments.first().and_then(|first| first.unquoted()) else {
        let matrix = arguments.first().and_then(|first| first.call_of(&["matrix", "Matrix"]));
        let Some(list) = matrix.and_then(|inside| inside.split(",").pop()) else {
            return Err(unknown_order(piece));
        };
        let mut entries = Vec::new();
        for row in list.items() {
            entries.extend(script.integers(row)?);
        }
        return order.matrix(&entries);
    };
    match (name.text(), &arguments[1..]) {
        ("wdegrevlex", &[weights]) => order.weighted_revlex(script.integers(weights)?),
        ("wdeglex", &[weights]) => order.weighted_lex(script.integers(weights)?),
        (_, &[size]) => order.block(simple_order(name)?, script.integer(size)?),
        (_, []) => {
            for block in name.split(",") {
                match block.call() {
                    Some(call) => order.block(simple_order(call.head)?, script.integer(call.inside)?)?,
                    None => order.block(simple_order(block)?, order.left())?,
                }
            }
            Ok(())
        }
        _ => Err(unknown_order(piece)),
    }
}

/// So many variables from one name: its letters if it has as many, or else the name with numbers.
fn multiply(name: &str, count: usize) -> Vec<String> {
    if name.chars().count() == count {
        name.chars().map(String::from).collect()
    } else {
        (0..count).map(|number| format!("{name}{number}")).collect()
    }
}

/// The ring that `PolynomialRing` makes of `arguments`, with `variables` from the left side if it has any.
fn ring<'a>(
    script: &mut Script<'a>,
    name: Span<'a>,
    mut variables: Vec<String>,
    field: Span<'a>,
    arguments: &[Span<'a>],
) -> Result<Declaration<'a>> {
    let field = script.field(field)?;
    let mut count = None;
    let mut order_text = None;
    let mut named = Vec::new();
    for &argument in arguments {
        match script.option(argument) {
            Some(Assignment { target, value }) => match target.text() {
                "order" => order_text = Some(script.resolve(value)),
                "name" | "names" => named.extend(written_names(value)?),
                "implementation" | "sparse" => {}
                _ => return Err(not_understood(argument)),
            },
            None if argument.text().starts_with(|c: char| c.is_ascii_digit())
                || script.binding(argument).is_some() =>
            {
                if count.replace(script.integer(argument)?).is_some() {
                    return Err(not_understood(argument));
                }
            }
            None => named.extend(written_names(argument)?),
        }
    }
    if variables.is_empty() {
        variables = named;
    } else if !named.is_empty() && named != variables {
        return Err(name.error("names its variables twice, and differently", "name them once"));
    }
    if let Some(count) = count.filter(|&count| count != variables.len()) {
        check_count(count, name)?;
        let [stem] = &variables[..] else {
            return Err(name.error(&format!("does not have {count} names for its variables"), ""));
        };
        variables = multiply(stem, count);
    }
    let mut order = Composition::new(order_text.unwrap_or(name), variables.len());
    for piece in order_text.map_or(Vec::new(), |text| text.split("+")) {
        order_piece(script, &mut order, piece)?;
    }
    Ok(Declaration { name, field, variables, order: Some(order.finish()?) })
}

/// Declares the ring that `value` makes, and tells whether it makes one.
fn declare_ring<'a>(script: &mut Script<'a>, target: Span<'a>, value: Span<'a>) -> Result<bool> {
    let (name, variables) = match target.strip_suffix(">").and_then(|rest| rest.split_once(".<")) {
        Some((name, list)) => (name, written_names(list)?),
        None => (target, Vec::new()),
    };
    let is_field = ["QQ", "ZZ", "RR", "CC", "GF", "FiniteField"].contains(&first_word(value.text()));
    if let Some(call) =
        value.call().filter(|call| is_field || !variables.is_empty() || script.binding(call.head).is_some())
    {
        no_power_series(value, call.inside)?;
    }
    let ring = match value.call() {
        Some(call) if call.head.text() == "PolynomialRing" => match &call.inside.split(",")[..] {
            [field, arguments @ ..] => ring(script, name, variables, *field, arguments)?,
            [] => return Err(not_understood(value)),
        },
        Some(call)
            if value.text().ends_with(']')
                && (is_field || !variables.is_empty() || call.inside.text().starts_with(['\'', '"'])) =>
        {
            ring(script, name, variables, call.head, &call.inside.split(","))?
        }
        _ if variables.is_empty() => return Ok(false),
        _ if is_field || first_word(value.text()).ends_with("Field") => return Err(unknown_field(value)),
        _ => return Err(not_understood(value)),
    };
    script.declare(ring, value)?;
    script.alias_all(|position| format!("{}_{position}", name.text()));
    Ok(true)
}

fn declaration<'a>(script: &mut Script<'a>, statement: Span<'a>) -> Result<bool> {
    let Some(Assignment { target, value }) = Assignment::at("=", statement) else {
        let injects = statement.strip_suffix(".inject_variables()").is_some_and(|ring| script.is_ring(ring));
        return Ok(injects || sympy::symbols(script, statement)?);
    };
    if let Some(owner) = value.strip_suffix(".gens()")
        && (script.is_ring(owner) || declare_ring(script, owner.before(0), owner)?)
    {
        let variables = script.stated.variables.clone().unwrap_or_default();
        return script.unpack(target, &variables, 0).map(|()| true);
    }
    Ok(declare_ring(script, target, value)? || sympy::symbols(script, statement)?)
}

/// `Ideal (x, y) of Multivariate Polynomial Ring in x, y over Rational Field`
fn printed_ideal<'a>(script: &mut Script<'a>, text: Span<'a>) -> Result<Option<Value<'a>>> {
    let Some((ideal, ring)) = text.split_once("of Multivariate Polynomial Ring in ") else { return Ok(None) };
    let Some((names, field)) = ring.split_once(" over ") else { return Err(not_understood(ring)) };
    let stated = match field.strip_prefix("Finite Field of size") {
        Some(size) => script.prime_field(size)?,
        None if field.text() == "Rational Field" => Field::plain(None),
        None => return Err(unknown_field(field)),
    };
    script.state_field(stated, field)?;
    script.state_variables(written_names(names)?, names)?;
    script.value(ideal).map(Some)
}

fn value<'a>(script: &mut Script<'a>, text: Span<'a>) -> Result<Option<Value<'a>>> {
    // `(f, g)*R` and `R*(f, g)`
    if let Some((left, right)) = text.split_once("*") {
        for (ring, list) in [(left, right), (right, left)] {
            if script.is_ring(ring) && (list.inside().is_some() || list.is_word()) {
                return script.ideal(text, &[list]).map(Some);
            }
        }
    }
    // `[R(f) for f in list]`
    if let Some((element, rest)) = text.inside().and_then(|inside| inside.split_once(" for ")) {
        let Some((call, (name, list))) = element.call().zip(rest.split_once(" in ")) else {
            return Err(not_understood(text));
        };
        if !script.is_ring(call.head) || call.inside.text() != name.text() {
            return Err(not_understood(text));
        }
        return script.list(text, &[list]).map(Some);
    }
    printed_ideal(script, text)
}
