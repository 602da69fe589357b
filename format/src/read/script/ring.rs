//! The parts of a ring as all dialects give them: its field, its variables and its order.

use escalier_base::{Error, Result};
use escalier_rings::{Field, MOST_VARIABLES, Order};

use super::statement::Assignment;
use super::{Alias, Binding, Collection, Script, not_understood, vocabulary};
use crate::read::expression::Parser;
use crate::read::lexer::{Lexer, Notation};
use crate::read::names::{check_names, is_name, normal};
use crate::read::span::Span;

/// A ring as a dialect has found it.
pub(super) struct Declaration<'a> {
    /// Empty for a ring without a name.
    pub name: Span<'a>,
    pub field: Field,
    pub variables: Vec<String>,
    /// `None` where each computation names its own.
    pub order: Option<Order>,
}

/// Sets what has not been set to something else.
pub(super) fn state<T: PartialEq>(slot: &mut Option<T>, value: T, place: Span, what: &str) -> Result<()> {
    if slot.as_ref().is_some_and(|earlier| *earlier != value) {
        return Err(
            place.error(&format!("disagrees with what was said of the {what} before"), "keep one of the two")
        );
    }
    *slot = Some(value);
    Ok(())
}

/// Fails if a ring would have more variables than it may.
pub(super) fn check_count(count: usize, place: Span) -> Result<()> {
    if count <= MOST_VARIABLES {
        return Ok(());
    }
    Err(place
        .source
        .locate(place.start, Error::limit(format!("the variables pass the limit of {MOST_VARIABLES}"))))
}

/// Each of `names` followed by each of `indices`.
pub(super) fn each_with_each(names: &[String], indices: &[String], place: Span) -> Result<Vec<String>> {
    check_count(names.len().saturating_mul(indices.len()), place)?;
    Ok(names.iter().flat_map(|name| indices.iter().map(move |index| format!("{name}{index}"))).collect())
}

/// The names in strings or bare, separated by commas or blanks, in a bracket or without.
pub(super) fn written_names(text: Span) -> Result<Vec<String>> {
    let mut names = Vec::new();
    for item in text.items() {
        match item.unquoted() {
            Some(inside) => {
                for part in inside.split(",") {
                    names.extend(part.split(" ").iter().map(|name| normal(name.text()).into_owned()));
                }
            }
            None => names.push(normal(item.text().trim_start_matches(':')).into_owned()),
        }
    }
    check_names(&names).map_err(|error| text.source.locate(text.start, error))?;
    Ok(names)
}

impl<'a> Script<'a> {
    /// The text that a name was defined as, or else the text itself.
    pub fn resolve(&mut self, text: Span<'a>) -> Span<'a> {
        let Some(Binding::Definition(index)) = self.binding(text) else { return text };
        self.definitions[index].used = true;
        self.definitions[index].formula.text
    }

    /// The value of a constant such as `2^31 - 1`, or of a name for one.
    pub fn integer<T: TryFrom<i128>>(&mut self, text: Span<'a>) -> Result<T> {
        let text = self.resolve(text);
        let mut parser =
            Parser::new(self.cx, Lexer::within(text, Notation::Script)?, &[], Field::rationals());
        let value = parser.expression()?.as_constant().map(|value| value.number());
        parser.finish()?;
        let whole =
            value.filter(|value| value.is_int()).and_then(|value| i128::try_from(value.numerator()).ok());
        whole
            .and_then(|whole| T::try_from(whole).ok())
            .ok_or_else(|| text.error("is not a whole number of a size that can stand here", ""))
    }

    /// The numbers in a list, with or without its bracket.
    pub fn integers(&mut self, list: Span<'a>) -> Result<Vec<i64>> {
        list.items().into_iter().map(|item| self.integer(item)).collect()
    }

    /// Each number from `first` to `last`, between the two halves of `pattern`.
    pub fn numbered(&mut self, pattern: [&str; 2], first: Span<'a>, last: Span<'a>) -> Result<Vec<String>> {
        let numbers = self.integer::<usize>(first)?..=self.integer::<usize>(last)?;
        check_count(numbers.end().saturating_sub(*numbers.start()), last)?;
        let [before, after] = pattern;
        Ok(numbers.map(|number| format!("{before}{number}{after}")).collect())
    }

    pub fn state_order(&mut self, order: Order, place: Span) -> Result<()> {
        if let Some(variables) = &self.stated.variables {
            escalier_rings::Ring::new(variables.len(), Field::plain(None), order.clone())
                .map_err(|error| self.source.locate(place.start, error))?;
        }
        state(&mut self.stated.order, order, place, "order")
    }

    pub fn state_variables(&mut self, names: Vec<String>, place: Span) -> Result<()> {
        check_count(names.len(), place)?;
        check_names(&names).map_err(|error| self.source.locate(place.start, error))?;
        if names.is_empty() {
            return Err(place.error("names no variable", "list the variables here"));
        }
        state(&mut self.stated.variables, names, place, "variables")
    }

    pub fn is_variable(&self, name: &str) -> bool {
        self.stated.variables.iter().flatten().chain(&self.symbols).any(|variable| variable == name)
    }

    pub fn declare(&mut self, ring: Declaration<'a>, place: Span) -> Result<()> {
        if std::mem::replace(&mut self.has_ring, true) {
            return Err(place.error("is a second ring", "keep one ring and its ideal"));
        }
        self.state_field(ring.field, place)?;
        self.state_variables(ring.variables, place)?;
        if let Some(order) = ring.order {
            self.state_order(order, place)?;
        }
        if ring.name.is_empty() { Ok(()) } else { self.bind(ring.name, Binding::Ring) }
    }

    /// Lets the variables also be written as `spelling` gives them by their position from 0.
    pub fn alias_all(&mut self, spelling: impl Fn(usize) -> String) {
        for (position, variable) in self.stated.variables.iter().flatten().enumerate() {
            self.aliases.push(Alias { spelling: spelling(position), variable: variable.clone() });
        }
    }

    /// Gives `variables` the names in `targets`, or the entries from `first` on of the one name there.
    pub fn unpack(&mut self, targets: Span<'a>, variables: &[String], first: usize) -> Result<()> {
        let names = written_names(targets)?;
        if !targets.is_word() && names.len() != variables.len() {
            return Err(targets.error("does not have a name for each variable", "name them all"));
        }
        for (position, variable) in variables.iter().enumerate() {
            if names.len() == variables.len() {
                self.aliases.push(Alias { spelling: names[position].clone(), variable: variable.clone() });
            }
            if targets.is_word() {
                let spelling = format!("{}[{}]", targets.text(), position + first);
                self.aliases.push(Alias { spelling, variable: variable.clone() });
            }
        }
        Ok(())
    }

    /// The entries of a list that is one of variables, not of polynomials.
    pub fn names_in_list(&mut self, index: usize) -> Result<Vec<String>> {
        self.lists[index].absorbed = true;
        let mut names = Vec::new();
        for formula in &self.lists[index].formulas {
            if formula.right.is_some() || !is_name(formula.text.text()) {
                return Err(formula.text.error("stands where a variable should", "list the variables here"));
            }
            names.push(normal(formula.text.text()).into_owned());
        }
        Ok(names)
    }

    /// The variables that some arguments give: one by one, as a list, or as the name of a list.
    pub fn names(&mut self, place: Span<'a>, arguments: &[Span<'a>]) -> Result<Vec<String>> {
        let unpacked: Vec<Span> =
            arguments.iter().map(|&argument| argument.strip_prefix("*").unwrap_or(argument)).collect();
        let index = self.gather(place, &unpacked, Collection::List)?;
        self.names_in_list(index)
    }

    /// An argument such as `order='lex'`, `Modulus -> 7` or `MonomialOrder => Lex`.
    pub fn option(&self, argument: Span<'a>) -> Option<Assignment<'a>> {
        let (target, value) = argument.split_once(self.dialect.option_sign)?;
        let is_comparison = value.text().starts_with('=');
        (target.is_word() && !is_comparison).then_some(Assignment { target, value })
    }

    /// Refuses any argument that says more than how to compute.
    pub fn only_methods(&mut self, arguments: &[Span<'a>]) -> Result<()> {
        for &argument in arguments {
            let is_method =
                self.option(argument).is_some_and(|option| vocabulary::is_method(option.target.text()));
            if !is_method && argument.unquoted().is_none() {
                return Err(not_understood(argument));
            }
        }
        Ok(())
    }
}
