//! SymPy: `x, y = symbols('x y'); groebner([Eq(x**2, y), x*y - Rational(1, 2)], x, y, order='lex')`

use escalier_base::Result;
use escalier_rings::{Field, Order};

use super::{COMMON, Dialect, Respelling};
use crate::read::script::division::Division;
use crate::read::script::orders::unknown_order;
use crate::read::script::ring::{Declaration, check_count, written_names};
use crate::read::script::statement::Assignment;
use crate::read::script::value::Application;
use crate::read::script::vocabulary::{Role, role};
use crate::read::script::{Alias, Script, not_understood};
use crate::read::span::{Span, first_word};

pub(super) const DIALECT: Dialect = Dialect {
    name: "SymPy",
    marks: &[
        "sympy",
        "symbols(",
        "Symbol(",
        "var('",
        "var(\"",
        "=ring(",
        "Eq(",
        "Poly(",
        "GroebnerBasis(",
        "groebner(",
        "solve(",
        "nonlinsolve(",
        "solve_poly_system(",
        "factor(",
        "factor_list(",
        "Rational(",
        "S(?)/",
    ],
    plus_joins_lists: true,
    has_fraction_domains: true,
    sympy_marks: &["sympy", "symbols(", "Symbol("],
    division: Division::Symbolic,
    respell,
    declaration,
    computation,
    ..COMMON
};

/// The most characters in the bracket of an exact number.
const LONGEST_NUMBER: usize = 10_000;

/// `Rational(1, 2)`, `S(1)` and the like, which make exact numbers.
pub(super) fn respell(text: &str) -> Option<Respelling> {
    let call = text.strip_prefix("sympy.").or(text.strip_prefix("sp.")).unwrap_or(text);
    let function = first_word(call);
    if !["Rational", "Integer", "S", "QQ", "Fraction"].contains(&function) {
        return None;
    }
    let inside = call[function.len()..].strip_prefix('(')?;
    let length =
        inside.bytes().take(LONGEST_NUMBER).take_while(|byte| b"0123456789-,/ ".contains(byte)).count();
    let after = inside[length..].strip_prefix(')')?;
    let number = match inside[..length].split_once(',') {
        Some((above, below)) => format!("(({above})/({below}))"),
        None => format!("({}/1)", &inside[..length]),
    };
    Some(Respelling { length: text.len() - after.len(), text: format!("({number})") })
}

/// The names in a string of `symbols`, where `x1:4` is `x1 x2 x3`.
fn symbol_names(string: Span) -> Result<Vec<String>> {
    let Some(inside) = string.unquoted().filter(|inside| inside.text().contains(':')) else {
        return written_names(string);
    };
    let mut names = Vec::new();
    for word in inside.text().split([' ', ',']).filter(|word| !word.is_empty()) {
        let Some((first, end)) = word.split_once(':') else {
            names.push(word.to_owned());
            continue;
        };
        let stem = first.trim_end_matches(|c: char| c.is_ascii_digit());
        let start: usize = first[stem.len()..].parse().unwrap_or(0);
        let end: usize = end.parse().map_err(|_| not_understood(string))?;
        check_count(names.len().saturating_add(end.saturating_sub(start)), string)?;
        names.extend((start..end).map(|number| format!("{stem}{number}")));
    }
    Ok(names)
}

/// The last name of `sympy.symbols`.
fn unqualified(function: Span<'_>) -> &str {
    function.text().rsplit('.').next().unwrap_or_default()
}

/// Takes in `x, y = symbols('x y')` or `var('x y')`, and tells whether the statement was one of them.
pub(super) fn symbols<'a>(script: &mut Script<'a>, statement: Span<'a>) -> Result<bool> {
    let assignment = Assignment::at("=", statement);
    let value = assignment.as_ref().map_or(statement, |assignment| assignment.value);
    let Some(call) =
        value.call().filter(|call| ["symbols", "Symbol", "var"].contains(&unqualified(call.head)))
    else {
        return Ok(false);
    };
    let mut names = Vec::new();
    for argument in call.inside.split(",") {
        // An assumption such as `real=True` changes no polynomial.
        match script.option(argument).map(|option| option.target.text()) {
            None => names.extend(symbol_names(argument)?),
            Some("commutative" | "cls") => return Err(not_understood(argument)),
            Some(_) => {}
        }
    }
    if let Some(Assignment { target, .. }) = assignment {
        // The polynomials are written in the names on the left.
        let targets = written_names(target)?;
        if targets.len() == names.len() {
            script.generators.symbol_names.extend(targets.iter().cloned().zip(names));
            names = targets;
        } else if let [tuple] = &targets[..] {
            for (position, name) in names.iter().enumerate() {
                script
                    .aliases
                    .push(Alias { spelling: format!("{tuple}[{position}]"), variable: name.clone() });
            }
            script.suggested.extend_from_slice(&names);
        } else {
            return Err(target.error("does not have a name for each symbol", "name them all"));
        }
    }
    script.symbols.extend(names);
    Ok(true)
}

fn order(text: Span) -> Result<Order> {
    match unqualified(text.unquoted().unwrap_or(text)) {
        "grevlex" => Ok(Order::Grevlex),
        "grlex" => Ok(Order::Grlex),
        "lex" => Ok(Order::Lex),
        _ => Err(unknown_order(text)),
    }
}

fn declaration<'a>(script: &mut Script<'a>, statement: Span<'a>) -> Result<bool> {
    // `R, x, y = ring("x,y", QQ, grevlex)`
    let Some(Assignment { target, value }) = Assignment::at("=", statement) else {
        return symbols(script, statement);
    };
    let (Some(inside), Some((name, holders))) = (value.call_of(&["ring"]), target.split_once(",")) else {
        return symbols(script, statement);
    };
    let arguments = inside.split(",");
    let [names, domain, rest @ ..] = &arguments[..] else { return Err(not_understood(value)) };
    let order = match rest {
        [] => Order::Lex,
        [text] => order(script.option(*text).map_or(*text, |option| option.value))?,
        _ => return Err(not_understood(value)),
    };
    let variables = symbol_names(*names)?;
    let field = script.domain(*domain)?;
    script
        .declare(Declaration { name, field, variables: variables.clone(), order: Some(order) }, statement)?;
    script.unpack(holders, &variables, 0).map(|()| true)
}

impl<'a> Script<'a> {
    /// The field of a domain. SymPy computes bases over the fractions of `ZZ`.
    fn domain(&mut self, text: Span<'a>) -> Result<Field> {
        let domain = text.unquoted().unwrap_or(text);
        let field = if unqualified(domain) == "ZZ" { Field::plain(None) } else { self.field(domain)? };
        if field.is_finite() && field.modulus().is_some() {
            return Err(text.error(
                "is the integers modulo a power of a prime in SymPy, and no field",
                "remove it, and give the field with --field",
            ));
        }
        Ok(field)
    }

    /// Takes in the options among `arguments`, and gives the generators.
    fn named_generators(&mut self, arguments: &[Span<'a>]) -> Result<Vec<String>> {
        let mut names = Vec::new();
        for &argument in arguments {
            let Some(Assignment { target, value }) = self.option(argument) else {
                names.extend(self.names(argument, &[argument])?);
                continue;
            };
            match target.text() {
                "gens" => names.extend(self.names(value, &[value])?),
                "order" => self.state_order(order(value)?, argument)?,
                "modulus" => {
                    let field = self.prime_field(value)?;
                    self.state_field(field, argument)?;
                }
                "domain" => {
                    let field = self.domain(value)?;
                    self.state_field(field, argument)?;
                }
                _ => self.only_methods(&[argument])?,
            }
        }
        Ok(names)
    }

    /// Takes in what follows the expression in a `Poly`. Each may have generators of its own.
    pub(in crate::read::script) fn poly_options(&mut self, arguments: &[Span<'a>]) -> Result<()> {
        let names = self.named_generators(arguments)?;
        self.generators.note_poly(&names);
        if names != self.suggested {
            for name in names {
                self.cx.check()?;
                if !self.suggested.contains(&name) {
                    self.suggested.push(name);
                }
            }
        }
        Ok(())
    }
}

fn computation<'a>(script: &mut Script<'a>, call: &Application<'a>) -> Result<()> {
    let is_basis = role(call.function) == Some(Role::Basis) && !script.has_ring;
    if is_basis {
        script.default_order = Some(Order::Lex);
    }
    // Sage's `solve` looks the same, and there `e` and `i` are numbers.
    script.implies_parameters |= is_basis || (script.is_sympy && !script.has_ring);
    let entries = script.lists.last().map_or(0, |system| system.formulas.len());
    let mut arguments = call.arguments.clone();
    arguments.retain(|&argument| !script.is_ring(argument));
    let names = script.named_generators(&arguments)?;
    if !names.is_empty() {
        script.state_variables(names, call.text)
    } else if is_basis && script.stated.variables.is_none() {
        script.default_generators(call.text, entries)
    } else {
        Ok(())
    }
}
