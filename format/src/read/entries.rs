//! Above the expression: equations, and lists of them.

use escalier_base::Result;

use super::expression::Parser;
use super::lexer::{Kind, Relation, Token};
use super::value::Quotient;

/// An expression, or two with a relation between them.
pub(super) struct Entry {
    /// The left side less the right.
    pub value: Quotient,
    /// The relation, and its place.
    pub relation: Option<(Relation, usize)>,
}

impl Entry {
    /// The relation and its place, if it is one of `>`, `>=`, `<` and `<=`.
    pub fn inequality(&self) -> Option<(Relation, usize)> {
        self.relation.filter(|(relation, _)| !matches!(relation, Relation::Equal | Relation::NotEqual))
    }

    pub fn is_inequation(&self) -> bool {
        matches!(self.relation, Some((Relation::NotEqual, _)))
    }
}

impl Parser<'_> {
    /// An entry with any relation.
    pub fn relation(&mut self, end: usize) -> Result<Entry> {
        let value = self.expression()?;
        match self.lexer.token {
            Token { kind: Kind::Relation(relation), at, .. } if at < end => {
                self.lexer.advance()?;
                let right = self.expression()?;
                Ok(Entry { value: value.minus(self.numbers(), right), relation: Some((relation, at)) })
            }
            _ => Ok(Entry { value, relation: None }),
        }
    }

    /// An entry of a system: a polynomial, an equation or `F != G`.
    pub fn entry(&mut self, end: usize) -> Result<Entry> {
        let entry = self.relation(end)?;
        match entry.inequality() {
            None => Ok(entry),
            Some((_, at)) => Err(self.error(
                at,
                "this system can hold equations, but not inequalities",
                "`solve`, `count`, `sample`, `minimize` and `maximize` take them in a plain list over Q",
            )),
        }
    }

    /// A polynomial, or an equation as the difference of its sides.
    pub fn equation(&mut self) -> Result<Quotient> {
        match self.entry(usize::MAX)? {
            Entry { relation: Some((Relation::NotEqual, at)), .. } => Err(self.error(
                at,
                "an inequality stands for no polynomial",
                "put it in the list of the system",
            )),
            entry => Ok(entry.value),
        }
    }

    /// Moves past a separator, and tells whether it is a comma between digits. Warns if only a number follows it.
    fn skip_separator(&mut self) -> Result<bool> {
        let after_digit = self.lexer.previous.kind == Kind::Number && self.lexer.adjacent();
        let separator = self.lexer.advance()?;
        let before_digit = self.lexer.token.kind == Kind::Number && self.lexer.adjacent();
        if separator.kind != Kind::Comma || !after_digit || !before_digit {
            return Ok(false);
        }
        let mut ahead = self.lexer.clone();
        ahead.advance()?;
        if ahead.token.is_separator() || ahead.token.kind == Kind::End {
            let text = "a comma between digits separates polynomials; a decimal number takes a point";
            self.lexer.source.warn(self.cx, separator.at, text);
        }
        Ok(true)
    }

    /// Calls `item` for each entry of a list that ends at `end`.
    pub fn list(&mut self, end: usize, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        let mut semicolons_separate = false;
        let mut comma_between_digits = None;
        loop {
            while self.lexer.token.is_separator() && self.lexer.token.at < end {
                let separator = self.lexer.token;
                if self.skip_separator()? {
                    comma_between_digits.get_or_insert(separator.at);
                }
                semicolons_separate |=
                    separator.kind == Kind::Semicolon && self.lexer.token.kind != Kind::End;
                if semicolons_separate && let Some(at) = comma_between_digits {
                    let cause = "this comma could separate polynomials or be part of a number";
                    return Err(self.error(at, cause, "write decimals with a point"));
                }
            }
            if self.lexer.token.at >= end || self.lexer.token.kind == Kind::End {
                return Ok(());
            }
            item(self)?;
            let token = self.lexer.token;
            let new_line = self.lines_separate
                && token.starts_line
                && (token.starts_operand() || token.kind == Kind::Minus);
            if !(token.is_separator() || token.at >= end || token.kind == Kind::End || new_line) {
                return Err(self.unexpected("an operator, a comma or the end"));
            }
        }
    }

    /// Fails unless only separators are left.
    pub fn finish(&self) -> Result<()> {
        let mut lexer = self.lexer.clone();
        while lexer.token.is_separator() {
            lexer.advance()?;
        }
        if lexer.token.kind == Kind::End { Ok(()) } else { Err(self.unexpected("the end of one polynomial")) }
    }
}
