//! From what a script has said to the one system that it is about.

use ahash::AHashSet;
use escalier_base::{Error, Result};
use escalier_rings::{Order, Ring};

use super::division::{Collector, Division};
use super::integers::Typed;
use super::vectors::no_vectors;
use super::{Alias, Collection, Formula, List, Script, not_understood};
use crate::read::census::Census;
use crate::read::conversion::Target;
use crate::read::entries::Entry;
use crate::read::expression::Parser;
use crate::read::field::{Settled, check_distinct};
use crate::read::lexer::{Kind, Lexer, Token};
use crate::read::names::Timeline;
use crate::read::notes::Notes;
use crate::read::span::{Span, first_word};
use crate::read::{Elimination, FieldChoice, Request, System};

/// The rings of numbers in several languages.
const NUMBER_RINGS: [&str; 4] = ["ZZ", "QQ", "RR", "CC"];

/// The ring in which the formulas are read.
struct Setting {
    target: Target,
    /// Whether its variables had to be inferred.
    inferred: bool,
    elimination: Option<Elimination>,
}

impl<'a> Formula<'a> {
    pub fn sides(self) -> impl Iterator<Item = Span<'a>> {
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
    fn has_list(&self) -> bool {
        self.lists.iter().any(|list| list.asked || !list.absorbed)
    }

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
            let is_module =
                list.kind == Collection::Column && list.formulas.len() > 1 && self.dialect.has_modules;
            if is_module && !self.takes_vectors {
                return Err(list.place.error(
                    "holds a vector or a column, which generates a module and no ideal",
                    "make an ideal of its entries, or give --module",
                ));
            }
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

    /// The names that occur and are not `known`, in natural order.
    fn infer(&self, formulas: &[Formula<'a>], needed: &[bool], known: &[String]) -> Result<Vec<String>> {
        let mut trusted = [&self.symbols, known].concat();
        trusted.extend(self.bindings.keys().cloned());
        let mut census = Census::new(self.cx, self.source, &trusted);
        let definitions = self.definitions.iter().zip(needed).filter(|(_, needed)| **needed);
        for formula in definitions.map(|(definition, _)| &definition.formula).chain(formulas) {
            for side in formula.sides() {
                census.count(Lexer::within(side, self.notation)?, side.end)?;
            }
        }
        let mut names = census.variables()?;
        names.retain(|name| !self.bindings.contains_key(name) && !known.contains(name));
        Ok(names)
    }

    /// Gives the variables and the names of the field those names that the notes say they stand for.
    fn restore_names(&mut self, notes: &Notes) -> Result<()> {
        if self.stated.variables.is_none() && !self.suggested.is_empty() {
            self.stated.variables = Some(self.suggested.clone());
        }
        // Only in what was written here does such a comment rename anything.
        if !self.bindings.contains_key("polys") {
            return Ok(());
        }
        let restored = |names: &[String]| {
            names.iter().map(|name| notes.renamed.get(name).unwrap_or(name).clone()).collect()
        };
        self.stated.variables = self.stated.variables.as_deref().map(restored);
        if let Some(field) = self.stated_field() {
            self.stated.field = Some(FieldChoice::Known(field.renamed(restored(field.names()))?));
        }
        let alias = |(new, old): (&String, &String)| Alias { spelling: new.clone(), variable: old.clone() };
        self.aliases.extend(notes.renamed.iter().map(alias));
        Ok(())
    }

    fn evaluate<'p>(&self, parser: &mut Parser<'p>, formula: Formula<'p>) -> Result<Entry> {
        parser.lexer = Lexer::within(formula.text, self.notation)?;
        let Some(right) = formula.right else {
            let entry = parser.entry(usize::MAX)?;
            return parser.finish().map(|()| entry);
        };
        let left = parser.expression()?;
        parser.finish()?;
        parser.lexer = Lexer::within(right, self.notation)?;
        let right = parser.expression()?;
        parser.finish().map(|()| Entry { value: left.minus(parser.numbers(), right), relation: None })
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

    /// Refuses a definition that may be a ring or a field which nothing has taken.
    fn vet_stray_rings(&self, request: &Request) -> Result<()> {
        let is_field_open = self.stated.field.is_none() && request.field.is_none();
        for definition in self.definitions.iter().filter(|definition| !definition.used) {
            let text = definition.formula.text;
            let word = first_word(text.text().trim_start_matches(['(', ' ']));
            let is_ring = NUMBER_RINGS.contains(&word) && !self.is_variable(word);
            if is_ring && (is_field_open || text.text().contains(['{', '[', '<'])) {
                return Err(not_understood(text));
            }
        }
        Ok(())
    }

    /// Refuses what has another value in the script's language than the parser would give it.
    fn vet_meaning(&self, formulas: &[Formula<'a>], needed: &[bool]) -> Result<()> {
        let mut types: Timeline<Typed> = Timeline::default();
        for (definition, _) in self.definitions.iter().zip(needed).filter(|(_, needed)| **needed) {
            self.vet_operators(definition.formula)?;
            let own = self.vet_integers(definition.formula.text, &types)?;
            if let Some(name) = definition.name {
                types.set(name.text(), definition.formula.end(), definition.declared.unwrap_or(own));
            }
        }
        for &formula in formulas {
            self.vet_operators(formula)?;
            self.vet_integers(formula.text, &types)?;
        }
        Ok(())
    }

    /// Gives the parser the values of the definitions that are needed.
    fn define<'p>(&self, parser: &mut Parser<'p>, needed: &[bool]) -> Result<()>
    where
        'a: 'p,
    {
        let has_list = self.has_list();
        let mut warned = false;
        for (definition, &needed) in self.definitions.iter().zip(needed) {
            let Some(name) = definition.name else { continue };
            if parser.names.get(name.text()).is_some() {
                return Err(name.error(
                    "is a variable, and is also given a value",
                    "write an equation, or use another name",
                ));
            } else if needed {
                let entry = self.evaluate(parser, definition.formula)?;
                if entry.is_inequation() {
                    return Err(name.error(
                        "is the name of an inequality",
                        "put the inequality in the list of the system",
                    ));
                }
                let value = entry.value;
                if !has_list && value.as_constant().is_none() {
                    return Err(name.error(
                        "could be one of the polynomials, or only a part of others",
                        "list the polynomials of the system",
                    ));
                }
                parser.definitions.set(
                    name.text(),
                    definition.formula.end(),
                    (parser.numbers().field, value),
                );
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

    fn setting(&self, formulas: &[Formula<'a>], needed: &[bool], request: &Request) -> Result<Setting> {
        let Request { field: stated, variables: declared, order: stated_order, .. } = &self.stated;
        let Settled { mut field, variables } =
            request.settle(self.cx, stated.as_ref(), declared.clone(), |error| error)?;
        let inferred = variables.is_none();
        let mut names = match variables {
            Some(names) => names,
            None if self.generators.are_sorted => {
                self.sorted_symbols(self.infer(formulas, needed, field.names())?)
            }
            None => self.infer(formulas, needed, field.names())?,
        };
        let dropped: AHashSet<&String> = self.eliminated.iter().collect();
        names.retain(|name| !dropped.contains(name));
        let kept = names.len();
        names.splice(0..0, self.eliminated.iter().cloned());
        if self.implies_parameters && !inferred && request.variables.is_none() && request.field.is_none() {
            let spellings = self.aliases.iter().map(|alias| alias.spelling.clone());
            let known: Vec<String> = names.iter().chain(field.names()).cloned().chain(spellings).collect();
            let others = self.infer(formulas, needed, &known)?;
            if !others.is_empty() {
                field = field.with_more_parameters(&others)?;
            }
        }
        let order = request.order.as_ref().or(stated_order.as_ref()).or(self.default_order.as_ref());
        let order = order.cloned().unwrap_or_default();
        if self.eliminated.is_empty() {
            return Ok(Setting { target: Target::new(&names, field, order)?, inferred, elimination: None });
        } else if kept == 0 {
            return Err(Error::input("the script eliminates every variable, but at least one must be left"));
        }
        check_distinct(&field, &self.eliminated)?;
        let elimination =
            Elimination { count: self.eliminated.len(), kept: Ring::new(kept, field.clone(), order)? };
        Ok(Setting {
            target: Target::new(&names, field, Order::Grevlex)?,
            inferred,
            elimination: Some(elimination),
        })
    }

    pub fn system(mut self, notes: &Notes, request: &Request) -> Result<System> {
        self.vet_stray_rings(request)?;
        let mut formulas = self.formulas()?;
        let rank = if self.takes_vectors { self.chosen_list()?.ok_or_else(no_vectors)?.rank()? } else { 1 };
        let needed = self.needed(&formulas)?;
        let has_list = self.has_list();
        if !has_list {
            formulas.clear();
            for (definition, &is_needed) in self.definitions.iter().zip(&needed) {
                if !definition.used && !is_needed {
                    formulas.push(definition.formula);
                }
            }
        }
        self.restore_names(notes)?;
        let Setting { target, inferred, elimination } = self.setting(&formulas, &needed, request)?;
        let mut parser = target.parser(self.cx, Lexer::new(self.source.up_to(0))?);
        if self.is_program() && self.dialect.division != Division::Saturates {
            self.vet_meaning(&formulas, &needed)?;
            // Where a name needs no declaration, `xy` is one.
            parser.splits_names = self.dialect.division != Division::Symbolic && self.symbols.is_empty();
        }
        let mut collector = Collector::new(&self, &target, &mut parser);
        parser
            .names
            .add_aliases(self.aliases.iter().map(|alias| (alias.spelling.as_str(), alias.variable.as_str())));
        self.define(&mut parser, &needed)?;
        for formula in formulas {
            let entry = self.evaluate(&mut parser, formula)?;
            if !has_list && entry.value.as_constant().is_some_and(|value| !value.is_zero()) {
                return Err(formula.text.error(
                    "could be a polynomial of the system, or a setting",
                    "list the polynomials of the system",
                ));
            }
            // A divisor may stand in a definition, outside the text that the lexer has.
            parser.lexer.source = self.source;
            collector.collect(&mut parser, entry, formula.text.start)?;
        }
        Ok(System {
            elimination,
            rank,
            ..target.system(collector.finish()?, inferred, self.stated.field.clone())
        })
    }
}
