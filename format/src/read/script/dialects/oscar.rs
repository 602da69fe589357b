//! Oscar: `R, (x, y) = polynomial_ring(QQ, ["x", "y"]); I = ideal(R, [x^2-y, x*y-1//2])`

use escalier_base::Result;
use escalier_rings::Order;

use super::{COMMON, Dialect, Respelling, sympy};
use crate::read::script::division::Division;
use crate::read::script::field::no_power_series;
use crate::read::script::integers::{FRACTION_BAR, Integers};
use crate::read::script::operators::Juxtaposition;
use crate::read::script::orders::unknown_order;
use crate::read::script::ring::{Declaration, check_count, written_names};
use crate::read::script::statement::Assignment;
use crate::read::script::value::Application;
use crate::read::script::{Script, not_understood};
use crate::read::span::Span;

pub(super) const DIALECT: Dialect = Dialect {
    name: "Julia",
    marks: &[
        "polynomial_ring(",
        "using Oscar",
        "cyclotomic_field(",
        "quadratic_field(",
        ")=PolynomialRing(",
        "ordering=:",
        ")=QQ[",
        ")=GF(",
        "=QQ[:",
    ],
    block_comment: Some(("#=", "=#")),
    division: Division::Cancels,
    integers: Integers::Julia,
    juxtaposition: Juxtaposition::TightProduct,
    other_operators: &["÷"],
    has_modules: true,
    respell,
    declaration,
    computation,
    ..COMMON
};

fn respell(text: &str) -> Option<Respelling> {
    if text.starts_with("//") {
        Some(Respelling { length: 2, text: FRACTION_BAR.to_owned() })
    } else {
        sympy::respell(text)
    }
}

fn order(name: Span) -> Result<Order> {
    match name.text().trim_start_matches(':') {
        "degrevlex" => Ok(Order::Grevlex),
        "deglex" => Ok(Order::Grlex),
        "lex" => Ok(Order::Lex),
        _ => Err(unknown_order(name)),
    }
}

/// The variables that one argument gives: `["x", "y"]`, `:x`, `:x => 1:3`, or a count for `stem`.
fn variables<'a>(script: &mut Script<'a>, argument: Span<'a>, stem: &str) -> Result<Vec<String>> {
    if let Some((stem, range)) = argument.split_once("=>") {
        let stem = stem.unquoted().unwrap_or(stem).text().trim_start_matches(':');
        let (first, last) =
            range.inside().unwrap_or(range).split_once(":").ok_or_else(|| not_understood(argument))?;
        return match stem.strip_suffix('#') {
            Some(stem) => script.numbered([stem, ""], first, last),
            None => script.numbered([&format!("{stem}["), "]"], first, last),
        };
    } else if argument.is_word() {
        let count = script.integer(argument)?;
        check_count(count, argument)?;
        return Ok((1..=count).map(|number| format!("{stem}{number}")).collect());
    }
    written_names(argument)
}

fn declaration<'a>(script: &mut Script<'a>, statement: Span<'a>) -> Result<bool> {
    let Some(Assignment { target, value }) = Assignment::at("=", statement) else { return Ok(false) };
    let targets = target.split(",");
    let ([name, holders @ ..], Some(call)) = (&targets[..], value.call()) else { return Ok(false) };
    let mut arguments = call.inside.arguments();
    let field = if ["polynomial_ring", "PolynomialRing"].contains(&call.head.text()) && !arguments.is_empty()
    {
        arguments.remove(0)
    } else if !holders.is_empty() && value.text().ends_with(']') {
        no_power_series(value, call.inside)?;
        arguments = vec![call.inside];
        call.head
    } else {
        return Ok(false);
    };
    let mut ring =
        Declaration { name: *name, field: script.field(field)?, variables: Vec::new(), order: None };
    // `polynomial_ring(QQ, 3, :y)` numbers one name.
    let mut stem = "x";
    if let [count, name] = arguments[..]
        && count.is_word()
        && script.option(name).is_none()
    {
        stem = name.unquoted().unwrap_or(name).text().trim_start_matches(':');
        arguments.pop();
    }
    let mut groups = Vec::new();
    for argument in arguments {
        match script.option(argument).filter(|option| !option.value.text().starts_with('>')) {
            Some(Assignment { target, value }) => match target.text() {
                "internal_ordering" => script.internal_order = Some(order(value)?),
                "ordering" => {
                    script.internal_order = Some(order(value)?);
                    script.default_order = script.internal_order.clone();
                }
                "cached" => {}
                _ => return Err(not_understood(argument)),
            },
            None => {
                let group = variables(script, argument, stem)?;
                ring.variables.extend_from_slice(&group);
                check_count(ring.variables.len(), argument)?;
                groups.push(group);
            }
        }
    }
    script.declare(ring, statement)?;
    if !holders.is_empty() && holders.len() != groups.len() {
        return Err(not_understood(target));
    }
    for (holder, group) in holders.iter().zip(&groups) {
        script.unpack(*holder, group, 1)?;
    }
    Ok(true)
}

/// `groebner_basis(I, ordering = lex(R))`
fn computation<'a>(script: &mut Script<'a>, call: &Application<'a>) -> Result<()> {
    // Groebner.jl takes the order in which the ring keeps its terms, and Oscar does not.
    let is_internal = call.function == "groebner";
    script.default_order = is_internal.then(|| script.internal_order.clone().unwrap_or(Order::Lex));
    for &argument in &call.arguments {
        let Some(option) = script.option(argument).filter(|option| option.target.text() == "ordering") else {
            script.only_methods(&[argument])?;
            continue;
        };
        let Some(ordering) = option.value.call() else { return Err(unknown_order(option.value)) };
        let ring = ordering.inside.call_of(&["gens"]).unwrap_or(ordering.inside);
        if !script.is_ring(ring) {
            let names = script.names(ring, &[ring])?;
            script.state_variables(names, ring)?;
        }
        script.state_order(order(ordering.head)?, argument)?;
    }
    Ok(())
}
