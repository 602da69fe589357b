//! The statements that all dialects have: assignments, and expressions by themselves.

use escalier_base::Result;

use super::value::Value;
use super::{Binding, Definition, Formula, Script, not_understood, vocabulary};
use crate::read::names::{is_name, normal};
use crate::read::source::is_line_end;
use crate::read::span::{Span, first_word};

/// A list of names that is called so declares the variables.
const VARIABLE_LISTS: [&str; 4] = ["vars", "variables", "unknowns", "gens"];

pub(super) struct Assignment<'a> {
    pub target: Span<'a>,
    pub value: Span<'a>,
}

impl<'a> Assignment<'a> {
    /// Splits at the first `sign` that is no part of a comparison or an arrow.
    pub fn at(sign: &str, statement: Span<'a>) -> Option<Self> {
        let text = statement.text();
        let at = statement.outer().find(|&at| {
            text[at..].starts_with(sign)
                && !text[at + sign.len()..].starts_with(['=', '>'])
                && !text[..at].ends_with(['=', '!'])
        })?;
        Some(Self { target: statement.before(at), value: statement.after(at + sign.len()) })
    }
}

impl<'a> Script<'a> {
    pub fn binding(&self, name: Span) -> Option<Binding> {
        self.bindings.get(&*normal(name.text())).copied()
    }

    pub fn is_ring(&self, name: Span) -> bool {
        matches!(self.binding(name), Some(Binding::Ring))
    }

    pub fn bind(&mut self, name: Span, binding: Binding) -> Result<()> {
        if !is_name(name.text()) {
            return Err(not_understood(name));
        }
        self.bindings.insert(normal(name.text()).into_owned(), binding);
        Ok(())
    }

    pub fn assign(&mut self, name: Span<'a>, value: Value<'a>) -> Result<()> {
        if matches!(self.binding(name), Some(Binding::List(_) | Binding::Ring | Binding::Field(_)))
            && !matches!(value, Value::List(_))
        {
            return Err(name.error(
                "is given a value that is not understood as a list",
                "remove this statement, or paste the polynomials that it gives",
            ));
        }
        let binding = match value {
            Value::Formula(formula) => {
                let declared = match self.binding(name) {
                    Some(Binding::Definition(earlier)) => self.definitions[earlier].declared,
                    _ => None,
                };
                self.definitions.push(Definition { name: Some(name), formula, used: false, declared });
                Binding::Definition(self.definitions.len() - 1)
            }
            Value::List(index) => {
                let is_name = |formula: &Formula| formula.right.is_none() && is_name(formula.text.text());
                if VARIABLE_LISTS.contains(&name.text()) && self.lists[index].formulas.iter().all(is_name) {
                    self.suggested = self.names_in_list(index)?;
                }
                Binding::List(index)
            }
            Value::Answer => Binding::Answer,
        };
        self.bind(name, binding)
    }

    fn is_idle(&self, statement: Span) -> bool {
        let word = first_word(statement.text());
        if !(vocabulary::is_idle(word)
            || vocabulary::is_forgetful(word)
            || ["use", "setring"].contains(&word))
        {
            return false;
        }
        let rest = statement.after(word.len());
        let is_one_line = !rest.outer().any(|at| rest.text()[at..].starts_with(is_line_end));
        let takes_words = word != "with" && rest.text().starts_with(|c: char| c.is_alphabetic() || c == '"');
        let is_command = rest.is_empty() || rest.inside().is_some() || (takes_words && is_one_line);
        let forgets_nothing = vocabulary::is_forgetful(word) && self.bindings.is_empty();
        is_command && (vocabulary::is_idle(word) || forgets_nothing || self.is_ring(rest))
    }

    pub fn statement(&mut self, statement: Span<'a>) -> Result<()> {
        if self.is_idle(statement)
            || self.field_declaration(statement)?
            || (self.dialect.declaration)(self, statement)?
        {
            return Ok(());
        }
        if let Some(Assignment { target, value }) = Assignment::at(self.dialect.assignment, statement) {
            // `Q, P := PrimaryDecomposition(I)` has two results.
            if target.split_once(",").is_some()
                && self.asks(value)
                && matches!(self.value(value)?, Value::Answer)
            {
                return target.items().into_iter().try_for_each(|name| self.assign(name, Value::Answer));
            }
            // A name with an index may be an entry of a list.
            let stem = target.before(first_word(target.text()).len());
            let assigns_twice = Assignment::at(self.dialect.assignment, value).is_some();
            if !is_name(target.text())
                || value.is_empty()
                || assigns_twice
                || (stem.end < target.end && self.binding(stem).is_some())
            {
                return Err(not_understood(statement));
            }
            let value = self.value(value)?;
            return self.assign(target, value);
        }
        if self.binding(statement).is_some() {
            return Ok(());
        }
        if statement.text().starts_with(['+', '-']) && !(self.definitions.is_empty() && self.lists.is_empty())
        {
            let cause = "this line could be a statement of its own or go on with the one before";
            return Err(self.source.error(
                statement.start,
                cause,
                "put the sign at the end of the line before, or use a list",
            ));
        }
        if let Value::Formula(formula) = self.value(statement)? {
            self.definitions.push(Definition { name: None, formula, used: false, declared: None });
        }
        Ok(())
    }
}
