//! Maple: `F := [x^2 = y, x*y - 1]: Groebner:-Basis(F, plex(x, y), characteristic = 7);`

use escalier_base::Result;
use escalier_rings::{Field, Order};

use super::{COMMON, Dialect, Ending, Respelling};
use crate::read::names::check_names;
use crate::read::script::Script;
use crate::read::script::division::Division;
use crate::read::script::operators::Juxtaposition;
use crate::read::script::orders::{Composition, unknown_order};
use crate::read::script::value::Application;
use crate::read::script::vocabulary::{Role, role};
use crate::read::span::{Span, first_word};

pub(super) const DIALECT: Dialect = Dialect {
    name: "Maple",
    marks: &[":=", "Groebner[", "Groebner:-", "with(", "plex(", "tdeg(", "PolynomialIdeal(", "solve({"],
    block_comment: Some(("(*", "*)")),
    ending: Ending::SemicolonOrColon,
    assignment: ":=",
    division: Division::Symbolic,
    juxtaposition: Juxtaposition::CallOfAnything,
    respell,
    declaration,
    computation,
    ..COMMON
};

/// `<` and `>` are the brackets of an ideal, where they are no part of a longer sign.
fn respell(text: &str) -> Option<Respelling> {
    let (length, plain) = match text.as_bytes() {
        [b'<' | b'>', b'=', ..] | [b'<' | b'-', b'>', ..] => (2, &text[..2]),
        [b'<', ..] => (1, "⟨"),
        [b'>', ..] => (1, "⟩"),
        _ => return without_package(text),
    };
    Some(Respelling { length, text: plain.to_owned() })
}

/// `Groebner:-Basis` and `Groebner[Basis]` are `Basis`.
fn without_package(text: &str) -> Option<Respelling> {
    let package = first_word(text);
    if !["Groebner", "PolynomialIdeals"].contains(&package) {
        return None;
    }
    let rest = &text[package.len()..];
    if rest.starts_with(":-") {
        return Some(Respelling { length: package.len() + 2, text: String::new() });
    }
    let function = first_word(rest.strip_prefix('[')?);
    let is_closed = rest[1 + function.len()..].starts_with(']');
    is_closed.then(|| Respelling { length: package.len() + function.len() + 2, text: function.to_owned() })
}

/// `alias(a = RootOf(_Z^2 - 2))`, over the rationals unless a comment has stated the field.
fn declaration<'a>(script: &mut Script<'a>, statement: Span<'a>) -> Result<bool> {
    let root = statement.call_of(&["alias"]).and_then(|inside| inside.split_once("="));
    let Some((name, modulus)) = root.and_then(|(name, root)| Some((name, root.call_of(&["RootOf"])?))) else {
        return Ok(false);
    };
    let stated = script.stated_field().cloned();
    let name = stated.iter().flat_map(Field::names).next().cloned().unwrap_or(name.text().to_owned());
    check_names(std::slice::from_ref(&name))?;
    let field =
        script.with_root(stated.as_ref().map_or(&Field::plain(None), Field::base), Some(&name), modulus)?;
    script.state_field(field, statement).map(|()| true)
}

/// Takes in `plex(x, y)`, `lexdeg([t], [x, y])`, `prod(plex(t), tdeg(x, y))` and the like.
fn order<'a>(script: &mut Script<'a>, text: Span<'a>) -> Result<()> {
    struct Block<'a> {
        name: &'a str,
        arguments: Vec<Span<'a>>,
    }
    let block = |text: Span<'a>| match text.call() {
        Some(call) => Ok(Block { name: call.head.text(), arguments: call.inside.split(",") }),
        None => Err(unknown_order(text)),
    };
    let whole = block(text)?;
    let blocks = match whole.name {
        "prod" => whole.arguments.into_iter().map(block).collect::<Result<_>>()?,
        "lexdeg" => {
            whole.arguments.into_iter().map(|list| Block { name: "tdeg", arguments: vec![list] }).collect()
        }
        _ => vec![whole],
    };
    let mut variables = Vec::new();
    let mut sizes = Vec::new();
    for Block { name, arguments } in &blocks {
        let lists = if *name == "wdeg" { arguments.get(1..).unwrap_or_default() } else { arguments };
        let names = script.names(text, lists)?;
        sizes.push(names.len());
        variables.extend(names);
    }
    let mut order = Composition::new(text, variables.len());
    for (Block { name, arguments }, size) in blocks.iter().zip(sizes) {
        match (*name, &arguments[..]) {
            ("plex", _) => order.block(Order::Lex, size)?,
            ("grlex", _) => order.block(Order::Grlex, size)?,
            ("tdeg", _) => order.block(Order::Grevlex, size)?,
            ("wdeg", &[weights, _]) => order.weighted_revlex(script.integers(weights)?)?,
            _ => return Err(unknown_order(text)),
        }
    }
    script.state_variables(variables, text)?;
    script.state_order(order.finish()?, text)
}

fn computation<'a>(script: &mut Script<'a>, call: &Application<'a>) -> Result<()> {
    for &argument in &call.arguments {
        match script.option(argument) {
            Some(option) if option.target.text() == "characteristic" => {
                let field = script.prime_field(option.value)?;
                script.state_field(field, argument)?;
            }
            Some(_) => script.only_methods(&[argument])?,
            None if role(call.function) == Some(Role::Basis) => {
                script.implies_parameters = true;
                let text = script.resolve(argument);
                order(script, text)?;
            }
            None => {
                script.implies_parameters |= role(call.function) == Some(Role::Solve);
                let names = script.names(argument, &[argument])?;
                script.state_variables(names, argument)?;
            }
        }
    }
    Ok(())
}
