//! Macaulay2: `R = QQ[x,y, MonomialOrder => Lex]; I = ideal(x^2-y, x*y-1)`

use escalier_base::Result;
use escalier_rings::Order;

use super::{COMMON, Dialect, Respelling};
use crate::read::lexer::Notation;
use crate::read::names::normal;
use crate::read::script::division::Division;
use crate::read::script::orders::{Composition, unknown_order};
use crate::read::script::ring::{Declaration, check_count, each_with_each};
use crate::read::script::statement::Assignment;
use crate::read::script::value::Value;
use crate::read::script::vocabulary::role;
use crate::read::script::{Script, not_understood};
use crate::read::span::{Span, first_word, is_word_character};

pub(super) const DIALECT: Dialect = Dialect {
    name: "Macaulay2",
    marks: &[
        "=QQ[",
        "\nQQ[",
        "=ZZ[",
        "=RR[",
        "=CC[",
        "ZZ/?[",
        "ZZ/?)[",
        "ZZ/?\n",
        "ZZ/(",
        "=QQ\n",
        "=GF(?)\n",
        "GF(?)[",
        "GF(?,?)[",
        "GF(?^?)[",
        "=GF(?,?)\n",
        "=GF(?^?)\n",
        "=GF ?",
        "Variable=>",
        "=QQ{",
        "<|",
        "ZZ/?{",
        "ZZ/?){",
        "=frac(",
        "toField(",
        "MonomialOrder=>",
        "matrix{",
        "ideal\"",
        "=ideal ?",
        "gens gb",
        "gb ideal",
        "\ngb ?\n",
    ],
    line_comment: Some("--"),
    block_comment: Some(("-*", "*-")),
    option_sign: "=>",
    calls_need_no_brackets: true,
    division: Division::LeavesRing,
    other_operators: &["**"],
    has_modules: true,
    respell,
    declaration,
    value,
    ..COMMON
};

/// `1_R` is the number 1 in the ring `R`.
fn respell(text: &str) -> Option<Respelling> {
    let word = first_word(text);
    let (digits, ring) = word.split_once('_')?;
    let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    (is_number && ring.starts_with(char::is_alphabetic))
        .then(|| Respelling { length: word.len(), text: digits.to_owned() })
}

/// The names that `a..d`, `x_1..x_4` or `x_(1,1)..x_(2,3)` stands for.
fn range<'a>(
    script: &mut Script<'a>,
    item: Span<'a>,
    first: Span<'a>,
    last: Span<'a>,
) -> Result<Vec<String>> {
    if let (&[from], &[to]) = (first.text().as_bytes(), last.text().as_bytes()) {
        return Ok((from..=to).map(|letter| char::from(letter).to_string()).collect());
    }
    let stem_length = first
        .text()
        .find('_')
        .map_or_else(|| first.text().trim_end_matches(|c: char| c.is_ascii_digit()).len(), |at| at + 1);
    let stem = &first.text()[..stem_length];
    let from = first.after(stem_length).items();
    let to = last.strip_prefix(stem).map(Span::items).filter(|to| to.len() == from.len() && !to.is_empty());
    let Some(to) = to else { return Err(not_understood(item)) };
    if from.len() == 1 {
        return script.numbered([stem, ""], from[0], to[0]);
    }
    let mut names = vec![format!("{stem}(")];
    for (position, (&from, &until)) in from.iter().zip(&to).enumerate() {
        let indices = script.numbered(["", if position + 1 == to.len() { ")" } else { "," }], from, until)?;
        names = each_with_each(&names, &indices, item)?;
    }
    Ok(names)
}

fn order_piece<'a>(script: &mut Script<'a>, order: &mut Composition, piece: Span<'a>) -> Result<()> {
    if let Some(count) = piece.strip_word("Eliminate") {
        let count: usize = script.integer(count)?;
        return order.weights(vec![1; count.min(order.left() + 1)]);
    }
    let Some(Assignment { target, value }) = script.option(piece) else {
        return match piece.text() {
            "GRevLex" => order.block(Order::Grevlex, order.left()),
            "GLex" => order.block(Order::Grlex, order.left()),
            "Lex" => order.block(Order::Lex, order.left()),
            size => order.block(Order::Grevlex, size.parse().map_err(|_| unknown_order(piece))?),
        };
    };
    match target.text() {
        "Position" | "MonomialSize" => Ok(()),
        "Weights" => order.weights(script.integers(value)?),
        "GRevLex" if value.text().starts_with('{') => order.weighted_revlex(script.integers(value)?),
        "GRevLex" => order.block(Order::Grevlex, script.integer(value)?),
        "Lex" => order.block(Order::Lex, script.integer(value)?),
        _ => Err(unknown_order(piece)),
    }
}

/// The variables and the order from what stands in the square brackets.
fn ring<'a>(
    script: &mut Script<'a>,
    name: Span<'a>,
    field: Span<'a>,
    inside: Span<'a>,
) -> Result<Declaration<'a>> {
    let field = script.field(field)?;
    let mut variables = Vec::new();
    let mut pieces = Vec::new();
    let mut degrees = None;
    for item in inside.split(",") {
        match (script.option(item), item.split_once("..")) {
            (Some(Assignment { target, value }), _) => match target.text() {
                "MonomialOrder" => pieces.extend(value.strip_word("ProductOrder").unwrap_or(value).items()),
                "Weights" => pieces.insert(0, item),
                "Degrees" => degrees = Some(item),
                "MonomialSize" => {}
                _ => return Err(not_understood(item)),
            },
            (None, Some((first, last))) => variables.extend(range(script, item, first, last)?),
            (None, None) => variables.push(normal(item.text()).into_owned()),
        }
        check_count(variables.len(), item)?;
    }
    let mut order = Composition::new(inside, variables.len());
    // Degrees are the weights of the graded orders, and lex has no use for them.
    if let Some(degrees) = degrees {
        let list = script.option(degrees).map_or(degrees, |option| option.value);
        match pieces[..] {
            [] => order.weighted_revlex(script.integers(list)?)?,
            [only] if only.text() == "Lex" => {}
            _ => return Err(not_understood(degrees)),
        }
    }
    for piece in pieces {
        order_piece(script, &mut order, piece)?;
    }
    Ok(Declaration { name, field, variables, order: Some(order.finish()?) })
}

/// Braces make a ring unless they follow a function or a sign.
fn is_local_ring(value: Span) -> bool {
    value.call().is_some_and(|call| {
        let head = call.head.text();
        let word = &head[head.trim_end_matches(is_word_character).len()..];
        value.text().ends_with('}') && (head.ends_with(')') || (!word.is_empty() && role(word).is_none()))
    })
}

fn declaration<'a>(script: &mut Script<'a>, statement: Span<'a>) -> Result<bool> {
    let assignment = Assignment::at("=", statement);
    let value = assignment.as_ref().map_or(statement, |assignment| assignment.value);
    if is_local_ring(value) {
        return Err(value.error("is a local ring", "only polynomial rings with a global order are read"));
    } else if value.split_once("<|").is_some() {
        return Err(value.error("is a free algebra", "only commutative polynomial rings are read"));
    }
    // Square brackets after anything make a ring, and stand for nothing else here.
    let Some(square) = value.outer().find(|&at| at > 0 && value.text()[at..].starts_with('[')) else {
        return Ok(false);
    };
    let Some(inside) = value.after(square).inside() else {
        return Err(value.error(
            "is a quotient ring, or a ring over another ring",
            "declare one polynomial ring, and add the relations to the ideal",
        ));
    };
    let name = assignment.map(|assignment| assignment.target);
    let ring = ring(script, name.unwrap_or(value.before(0)), value.before(square), inside)?;
    script.declare(ring, statement)?;
    if let Some(name) = name {
        script.alias_all(|position| format!("{}_{position}", name.text()));
    }
    Ok(true)
}

fn value<'a>(script: &mut Script<'a>, text: Span<'a>) -> Result<Option<Value<'a>>> {
    if text.strip_word("ideal").is_some_and(|rest| rest.unquoted().is_some()) {
        // In a string, polynomials are in Singular's short form.
        script.notation = Notation::Singular;
    }
    match text.strip_suffix("_*") {
        Some(ideal) if ideal.is_word() => script.list(text, &[ideal]).map(Some),
        _ => Ok(None),
    }
}
