//! Mathematica: `GroebnerBasis[{x^2 == y, x y == 1}, {x, y}, MonomialOrder -> Lexicographic]`

use escalier_base::Result;
use escalier_rings::Order;

use super::{COMMON, Dialect, Respelling};
use crate::read::names::check_names;
use crate::read::script::division::Division;
use crate::read::script::field::unknown_field;
use crate::read::script::operators::Juxtaposition;
use crate::read::script::orders::{Composition, unknown_order};
use crate::read::script::statement::Assignment;
use crate::read::script::value::{Application, Value};
use crate::read::script::vocabulary::{Role, role};
use crate::read::script::{Script, not_understood};
use crate::read::span::{Span, first_word};

pub(super) const DIALECT: Dialect = Dialect {
    name: "Mathematica",
    marks: &[
        "GroebnerBasis[",
        "Solve[",
        "NSolve[",
        "SolveValues[",
        "NSolveValues[",
        "Reduce[",
        "Eliminate[",
        "Factor[",
        "FactorList[",
        "And[",
        "List[",
        "Thread[",
        "Subscript[",
        "&&",
        "\\[?]",
        "}==0",
    ],
    line_comment: None,
    block_comment: Some(("(*", "*)")),
    option_sign: "->",
    division: Division::Symbolic,
    juxtaposition: Juxtaposition::Product,
    other_operators: &["**"],
    eliminates: true,
    respell,
    value,
    computation,
    ..COMMON
};

/// Functions after `//` that only change how a result is shown.
const FORMS: [&str; 8] =
    ["N", "Timing", "AbsoluteTiming", "InputForm", "TableForm", "MatrixForm", "Column", "Length"];

/// `\[Alpha]` and `Subscript[x, 1]`
fn respell(text: &str) -> Option<Respelling> {
    if let Some(rest) = text.strip_prefix("\\[") {
        let name = first_word(rest);
        let plain = match name {
            "Equal" => "==".to_owned(),
            "Rule" => "->".to_owned(),
            "And" => "&&".to_owned(),
            _ => crate::greek::letter(&name.to_lowercase())?.to_string(),
        };
        return rest[name.len()..]
            .starts_with(']')
            .then(|| Respelling { length: name.len() + 3, text: plain });
    }
    let inside = text.strip_prefix("Subscript[")?;
    let length = inside.find(|c: char| !c.is_alphanumeric() && !", ".contains(c))?;
    let after = inside[length..].strip_prefix(']')?;
    Some(Respelling {
        length: text.len() - after.len(),
        text: inside[..length].replace(' ', "").replace(',', "_"),
    })
}

fn value<'a>(script: &mut Script<'a>, text: Span<'a>) -> Result<Option<Value<'a>>> {
    if let Some((shown, form)) = text.split_once("//") {
        let is_form = form.split("//").iter().all(|form| FORMS.contains(&form.text()));
        return match script.value(shown)? {
            Value::List(_) | Value::Answer if is_form => Ok(Some(Value::Answer)),
            value if form.text() == "Expand" => Ok(Some(value)),
            _ => Err(not_understood(text)),
        };
    }
    // `list == 0` sets each entry to zero.
    match text.split_once("==") {
        Some((list, zero)) if zero.text() == "0" && script.is_list(list) => script.value(list).map(Some),
        _ => Ok(None),
    }
}

fn order<'a>(script: &mut Script<'a>, text: Span<'a>) -> Result<Order> {
    match text.text() {
        "Lexicographic" => Ok(Order::Lex),
        "DegreeLexicographic" => Ok(Order::Grlex),
        "DegreeReverseLexicographic" => Ok(Order::Grevlex),
        // This is the order of the variables that are left.
        "EliminationOrder" if !script.eliminated.is_empty() => Ok(Order::Grevlex),
        _ if text.inside().is_some() => {
            let rows = text.items();
            let mut entries = Vec::new();
            for &row in &rows {
                entries.extend(script.integers(row)?);
            }
            let mut order = Composition::new(text, rows.len());
            order.matrix(&entries)?;
            order.finish()
        }
        _ => Err(unknown_order(text)),
    }
}

/// Takes in the variables that a call eliminates.
fn eliminate<'a>(script: &mut Script<'a>, list: Span<'a>) -> Result<()> {
    let names = script.names(list, &[list])?;
    check_names(&names).map_err(|error| script.source.locate(list.start, error))?;
    if let Some(variables) = &mut script.stated.variables {
        variables.retain(|name| !names.contains(name));
    }
    script.eliminated = names;
    Ok(())
}

fn computation<'a>(script: &mut Script<'a>, call: &Application<'a>) -> Result<()> {
    let role = role(call.function);
    if call.function == "GroebnerBasis" {
        script.default_order = Some(Order::Lex);
    }
    script.implies_parameters |= role == Some(Role::Solve);
    for (position, &argument) in call.arguments.iter().enumerate() {
        match script.option(argument) {
            Some(Assignment { target, value }) => match target.text() {
                "MonomialOrder" => {
                    let order = order(script, value)?;
                    script.state_order(order, argument)?;
                }
                "Modulus" => {
                    let field = script.prime_field(value)?;
                    script.state_field(field, argument)?;
                }
                "CoefficientDomain" if value.text() == "Rationals" => {}
                "CoefficientDomain" if value.text() == "RationalFunctions" => {
                    script.implies_parameters = true
                }
                "CoefficientDomain" => return Err(unknown_field(value)),
                _ => script.only_methods(&[argument])?,
            },
            None if matches!((role, position), (Some(Role::Eliminate), 0) | (Some(Role::Basis), 1)) => {
                eliminate(script, argument)?
            }
            None if position == 0 => {
                let names = script.names(argument, &[argument])?;
                script.state_variables(names, argument)?;
            }
            None if ["Reals", "Complexes"].contains(&argument.text()) => {}
            None => return Err(not_understood(argument)),
        }
    }
    Ok(())
}
