//! From what a script has said to the one system that it is about.

use escalier_engine::{Error, Expansion, Result, Space, field_of};

use super::{Alias, Formula, List, Script, not_understood};
use crate::read::census::Census;
use crate::read::expression::Parser;
use crate::read::lexer::{Kind, Lexer, Token};
use crate::read::names::{Timeline, check_names};
use crate::read::notes::Notes;
use crate::read::span::{Span, first_word};
use crate::read::{Request, System};

impl<'a> Formula<'a> {
    fn sides(self) -> impl Iterator<Item = Span<'a>> {
        std::iter::once(self.text).chain(self.right)
    }

    fn end(self) -> usize {
        self.right.unwrap_or(self.text).end
    }
}

impl List<'_> {
    fn same_as(&self, other: &Self) -> bool {
        self.formulas
            .iter()
            .map(|formula| formula.text.text())
            .eq(other.formulas.iter().map(|formula| formula.text.text()))
            && self.formulas.iter().zip(&other.formulas).all(|(own, other)| {
                own.text.start == other.text.start
                    || (own.right.is_none() && other.right.is_none() && own.text.is_word())
            })
    }
}

impl<'a> Script<'a> {
    /// The list that the script computes with, or else the only one that went into no other.
    fn chosen_list(&self) -> Result<Option<&List<'a>>> {
        let asked = self.lists.iter().find(|list| list.asked);
        let Some(chosen) = asked.or(self.lists.iter().find(|list| !list.absorbed)) else { return Ok(None) };
        let mut warned = false;
        for other in self.lists.iter().filter(|list| list.asked || !list.absorbed) {
            self.cx.check()?;
            if other.same_as(chosen) {
                continue;
            } else if other.asked || other.place.start > chosen.place.start {
                let line = self.source.line(chosen.place.start);
                let cause =
                    format!("could be the system, and so could {} in line {line}", chosen.place.quoted());
                return Err(other.place.error(&cause, "keep one of them"));
            } else if !std::mem::replace(&mut warned, true) {
                let text = format!(
                    "{} is left out; the system is that of {}",
                    other.place.quoted(),
                    chosen.place.quoted()
                );
                self.source.warn(self.cx, other.place.start, text);
            }
        }
        Ok(Some(chosen))
    }

    /// The formulas of the system: those of its list, or without a list all that the script defines.
    fn formulas(&mut self) -> Result<Vec<Formula<'a>>> {
        if let Some(list) = self.chosen_list()? {
            return match self.definitions.iter().find(|definition| definition.name.is_none()) {
                Some(stray) => Err(not_understood(stray.formula.text)),
                None => Ok(list.formulas.clone()),
            };
        }
        let loose: Vec<Formula> = self
            .definitions
            .iter()
            .filter(|definition| !definition.used)
            .map(|definition| definition.formula)
            .collect();
        if loose.is_empty() {
            return Err(Error::input("the input holds declarations, but no polynomial"));
        }
        Ok(loose)
    }

    /// Calls `visit` for each name in a formula.
    fn each_name(&self, formula: Formula<'a>, mut visit: impl FnMut(Token<'a>) -> Result<()>) -> Result<()> {
        for side in formula.sides() {
            let mut lexer = Lexer::within(side, self.notation)?;
            while lexer.token.kind != Kind::End {
                let token = lexer.advance()?;
                match token.kind {
                    Kind::Name => visit(token)?,
                    Kind::Plus | Kind::Minus => self.cx.check()?,
                    _ => {}
                }
            }
        }
        Ok(())
    }

    /// For each definition, whether one of `formulas` draws on it, directly or through others.
    fn needed(&self, formulas: &[Formula<'a>]) -> Result<Vec<bool>> {
        let mut timeline = Timeline::default();
        for (index, definition) in self.definitions.iter().enumerate() {
            if let Some(name) = definition.name {
                timeline.set(name.text(), definition.formula.end(), index);
            }
        }
        let mut needed = vec![false; self.definitions.len()];
        let mut pending = if self.definitions.is_empty() { Vec::new() } else { formulas.to_vec() };
        while let Some(formula) = pending.pop() {
            self.each_name(formula, |name| {
                if let Some(&index) = timeline.get(name.text, name.at) {
                    if !std::mem::replace(&mut needed[index], true) {
                        pending.push(self.definitions[index].formula);
                    }
                } else if timeline.has(name.text) || timeline.has(first_word(name.text)) {
                    let cause = format!(
                        "`{}` is used as a variable, but `{}` is also given a value",
                        name.text,
                        first_word(name.text)
                    );
                    return Err(self.source.error(
                        name.at,
                        cause,
                        "define a name before its use, and write a polynomial's values out",
                    ));
                }
                Ok(())
            })?;
        }
        Ok(needed)
    }

    /// The variables that occur, in natural order.
    fn infer(&self, formulas: &[Formula<'a>], needed: &[bool]) -> Result<Vec<String>> {
        let mut trusted = self.symbols.clone();
        trusted.extend(self.bindings.keys().cloned());
        let mut census = Census::new(self.cx, self.source, &trusted);
        let definitions = self.definitions.iter().zip(needed).filter(|(_, needed)| **needed);
        for formula in definitions.map(|(definition, _)| &definition.formula).chain(formulas) {
            for side in formula.sides() {
                census.count(Lexer::within(side, self.notation)?, side.end)?;
            }
        }
        let mut names = census.variables()?;
        names.retain(|name| !self.bindings.contains_key(name));
        Ok(names)
    }

    /// The variables that the script declares, under the names that its notes restore.
    fn declared(&mut self, notes: &Notes) -> Option<Vec<String>> {
        let suggested = Some(self.suggested.clone()).filter(|names| !names.is_empty());
        let mut names = self.stated.variables.clone().or(suggested)?;
        // Only in what was written here does such a comment rename anything.
        if self.bindings.contains_key("polys") {
            for name in &mut names {
                if let Some(variable) = notes.renamed.get(name) {
                    let spelling = std::mem::replace(name, variable.clone());
                    self.aliases.push(Alias { spelling, variable: variable.clone() });
                }
            }
        }
        Some(names)
    }

    fn evaluate<'p>(&self, parser: &mut Parser<'p>, formula: Formula<'p>) -> Result<Expansion> {
        parser.lexer = Lexer::within(formula.text, self.notation)?;
        let Some(right) = formula.right else {
            let (value, _) = parser.equation(usize::MAX)?;
            return parser.finish().map(|()| value);
        };
        let left = parser.expression()?.numerator;
        parser.finish()?;
        parser.lexer = Lexer::within(right, self.notation)?;
        let right = parser.expression()?.numerator;
        parser.finish().map(|()| left.minus(&right))
    }

    /// Refuses a definition that the system does not draw on if it calls anything: it may be a ring.
    fn vet_unused(&self, parser: &Parser, formula: Formula<'a>) -> Result<()> {
        self.each_name(formula, |name| {
            let stem = first_word(name.text);
            let is_call = self.source.text[name.at + stem.len()..].starts_with(['(', '[']);
            if is_call && stem.len() > 1 && parser.names.get(name.text).is_none() {
                return Err(not_understood(formula.text));
            }
            Ok(())
        })
    }

    /// Gives the parser the values of the definitions that are needed.
    fn define<'p>(&self, parser: &mut Parser<'p>, needed: &[bool], has_list: bool) -> Result<()>
    where
        'a: 'p,
    {
        let mut warned = false;
        for (definition, &needed) in self.definitions.iter().zip(needed) {
            let Some(name) = definition.name else { continue };
            if parser.names.get(name.text()).is_some() {
                return Err(name.error(
                    "is a variable, and is also given a value",
                    "write an equation, or use another name",
                ));
            } else if needed {
                let value = self.evaluate(parser, definition.formula)?;
                if !has_list && value.as_constant().is_none() {
                    return Err(name.error(
                        "could be one of the polynomials, or only a part of others",
                        "list the polynomials of the system",
                    ));
                }
                parser.definitions.set(name.text(), definition.formula.end(), value);
            } else if has_list && !definition.used {
                self.vet_unused(parser, definition.formula)?;
                if !std::mem::replace(&mut warned, true) {
                    self.source.warn(
                        self.cx,
                        name.start,
                        format!("{} is no part of the system", name.quoted()),
                    );
                }
            }
        }
        Ok(())
    }

    pub fn system(mut self, notes: &Notes, request: &Request) -> Result<System> {
        let mut formulas = self.formulas()?;
        let needed = self.needed(&formulas)?;
        let has_list = self.lists.iter().any(|list| list.asked || !list.absorbed);
        if !has_list {
            let loose = self
                .definitions
                .iter()
                .zip(&needed)
                .filter(|(definition, needed)| !definition.used && !**needed);
            formulas = loose.map(|(definition, _)| definition.formula).collect();
        }
        let declared = self.declared(notes);
        let declared = request.variables.clone().or(declared);
        let inferred = declared.is_none();
        let names = match declared {
            Some(names) => names,
            None => self.infer(&formulas, &needed)?,
        };
        check_names(&names)?;
        if names.is_empty() {
            return Err(Error::input("the input has no variable; name one in a header or with --vars"));
        }
        let field = field_of(request.characteristic.or(self.stated.characteristic).unwrap_or(0))?;
        let order = request
            .order
            .clone()
            .or(self.stated.order.clone())
            .or(self.default_order.clone())
            .unwrap_or_default();
        let space = Space::new(names.len(), field, order)?;

        let mut parser = Parser::new(self.cx, Lexer::new(self.source.up_to(0))?, &names, field);
        parser
            .names
            .add_aliases(self.aliases.iter().map(|alias| (alias.spelling.as_str(), alias.variable.as_str())));
        self.define(&mut parser, &needed, has_list)?;
        let mut polynomials = Vec::new();
        for formula in formulas {
            let value = self.evaluate(&mut parser, formula)?;
            if !has_list && value.as_constant().is_some_and(|value| !value.is_zero()) {
                return Err(formula.text.error(
                    "could be a polynomial of the system, or a setting",
                    "list the polynomials of the system",
                ));
            }
            polynomials
                .push(value.finish(&space).map_err(|error| self.source.locate(formula.text.start, error))?);
        }
        drop(parser);
        Ok(System { names, space, polynomials, inferred, stated_characteristic: self.stated.characteristic })
    }
}
