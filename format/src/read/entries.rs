//! Above the expression: equations, and lists of them.

use dashu_ratio::RBig;
use escalier_engine::{Expansion, Result};

use super::expression::Parser;
use super::lexer::{Kind, Relation, Token};

impl Parser<'_> {
    /// The left side less the right, and the relation between them if there is one.
    pub fn relation(&mut self, end: usize) -> Result<(Expansion, Option<(Relation, usize)>)> {
        let mut left = self.expression()?.numerator;
        let Token { kind: Kind::Relation(relation), at, .. } = self.lexer.token else {
            return Ok((left, None));
        };
        if at >= end {
            return Ok((left, None));
        }
        self.lexer.advance()?;
        left.add(self.expression()?.numerator.scaled(&RBig::NEG_ONE));
        Ok((left, Some((relation, at))))
    }

    /// A polynomial or an equation, and which of the two it was.
    pub fn equation(&mut self, end: usize) -> Result<(Expansion, bool)> {
        match self.relation(end)? {
            (_, Some((relation, at))) if relation != Relation::Equal => Err(self.error(
                at,
                "a system holds equations, not inequalities",
                "`count --where` takes sign conditions",
            )),
            (difference, relation) => Ok((difference, relation.is_some())),
        }
    }

    /// Calls `item` for each entry of a list that ends at `end`.
    pub fn list(&mut self, end: usize, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        let (mut semicolon, mut decimal_comma) = (false, None);
        loop {
            while self.lexer.token.is_separator() && self.lexer.token.at < end {
                let (after_digit, token) = (
                    self.lexer.previous.kind == Kind::Number && self.lexer.adjacent(),
                    self.lexer.advance()?,
                );
                semicolon |= token.kind == Kind::Semicolon && self.lexer.token.kind != Kind::End;
                if token.kind == Kind::Comma
                    && after_digit
                    && self.lexer.adjacent()
                    && self.lexer.token.kind == Kind::Number
                {
                    let mut ahead = self.lexer.clone();
                    ahead.advance()?;
                    if ahead.token.is_separator() || ahead.token.kind == Kind::End {
                        self.lexer.source.warn(
                            self.cx,
                            token.at,
                            "a comma between digits separates polynomials; a decimal number takes a point",
                        );
                    }
                    decimal_comma = decimal_comma.or(Some(token.at));
                }
                if let Some(at) = decimal_comma.filter(|_| semicolon) {
                    return Err(self.error(
                        at,
                        "this comma could separate polynomials or be part of a number",
                        "write decimals with a point",
                    ));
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
