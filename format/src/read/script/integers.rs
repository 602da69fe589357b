//! Arithmetic on machine integers, which Singular and Julia do before a number meets a polynomial. A formula is
//! refused where that gives another value than arithmetic in the field.

use escalier_base::{Error, Result};

use super::Script;
use crate::read::lexer::{Kind, Lexer, Token};
use crate::read::names::Timeline;
use crate::read::span::Span;

/// What Julia's `//` is respelt as. It binds tighter than `/`.
pub(super) const FRACTION_BAR: &str = "⁄";

/// The integers of a language.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Integers {
    Unbounded,
    /// Of 32 bits, with a `/` that drops the remainder. Only `7/2`, without blanks, is a fraction.
    Singular,
    /// Of 64 bits.
    Julia,
}

/// A value, as far as its type matters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Typed {
    Word(i64),
    /// Singular's `bigint`, whose `/` depends on the version.
    Long,
    /// A polynomial or an element of the field.
    Algebraic,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Operation {
    Bracket,
    Add,
    Subtract,
    Multiply,
    Divide,
    Fraction,
    Negate,
    Raise,
}

impl Operation {
    fn precedence(self) -> u8 {
        match self {
            Self::Bracket => 0,
            Self::Add | Self::Subtract => 1,
            Self::Multiply | Self::Divide => 2,
            Self::Fraction => 3,
            Self::Negate => 4,
            Self::Raise => 5,
        }
    }
}

/// Dijkstra's two stacks for one expression. Faults of syntax are left to the parser.
struct Evaluation<'s, 'a> {
    script: &'s Script<'a>,
    values: Vec<Typed>,
    /// Each with its place.
    operations: Vec<(Operation, usize)>,
}

impl Evaluation<'_, '_> {
    fn refusal(&self, at: usize, what: &str, advice: &str) -> Error {
        self.script.source.error(at, format!("{} {what}", self.script.dialect.name), advice)
    }

    fn is_singular(&self) -> bool {
        self.script.dialect.integers == Integers::Singular
    }

    fn fits(&self, value: i64) -> bool {
        !self.is_singular() || i32::try_from(value).is_ok()
    }

    fn combine(&self, left: Typed, (operation, at): (Operation, usize), right: Typed) -> Result<Typed> {
        let divides = matches!(operation, Operation::Divide | Operation::Fraction);
        let truncates = || {
            let advice = "write a fraction as 7/2, without blanks or brackets, or declare a number";
            self.refusal(at, "divides integers here, and drops the remainder", advice)
        };
        let (a, b) = match (left, right) {
            (Typed::Algebraic, _) | (_, Typed::Algebraic) => return Ok(Typed::Algebraic),
            _ if divides && !self.is_singular() => return Ok(Typed::Algebraic),
            (Typed::Word(a), Typed::Word(b)) => (a, b),
            _ if divides => return Err(truncates()),
            _ => return Ok(Typed::Long),
        };
        let value = match operation {
            Operation::Add => a.checked_add(b),
            Operation::Subtract | Operation::Negate => a.checked_sub(b),
            Operation::Multiply => a.checked_mul(b),
            Operation::Raise if b >= 0 => u32::try_from(b).ok().and_then(|b| a.checked_pow(b)),
            Operation::Divide if b != 0 && a % b != 0 => return Err(truncates()),
            Operation::Divide if b != 0 => Some(a / b),
            _ => return Ok(Typed::Algebraic),
        };
        value.filter(|&value| self.fits(value)).map(Typed::Word).ok_or_else(|| {
            self.refusal(at, "computes this in a machine integer, which overflows", "write the number out")
        })
    }

    /// Carries out the waiting operations that bind at least as tightly as `least`.
    fn reduce(&mut self, least: Operation) -> Result<()> {
        while let Some(waiting) = self.operations.pop_if(|last| last.0.precedence() >= least.precedence()) {
            let right = self.values.pop().unwrap_or(Typed::Algebraic);
            let left = self.values.pop().unwrap_or(Typed::Algebraic);
            let value = self.combine(left, waiting, right)?;
            self.values.push(value);
        }
        Ok(())
    }

    fn binary(&mut self, operation: Operation, at: usize) -> Result<()> {
        self.reduce(operation)?;
        if operation == Operation::Fraction && self.is_after(Operation::Divide) {
            return Err(self.refusal(at, "takes this fraction before the division", "use brackets"));
        }
        self.operations.push((operation, at));
        Ok(())
    }

    /// Whether the next operand, apart from its signs, is that of `operation`.
    fn is_after(&self, operation: Operation) -> bool {
        self.operations
            .iter()
            .rev()
            .find(|last| last.0 != Operation::Negate)
            .is_some_and(|last| last.0 == operation)
    }

    /// The value of a number. In Singular it takes in a denominator or a monomial that follows without a blank.
    fn number(&self, token: Token, lexer: &mut Lexer) -> Result<Typed> {
        let rest = &lexer.source.text[token.end()..];
        let is_fraction =
            rest.strip_prefix('/').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
        let goes_on = is_fraction || rest.starts_with(char::is_alphabetic);
        if !self.is_singular() || !goes_on || self.is_after(Operation::Raise) {
            let word = token.text.parse().ok().filter(|&value| self.fits(value));
            return Ok(word.map_or(Typed::Algebraic, Typed::Word));
        } else if self.is_after(Operation::Divide) {
            return Err(self.refusal(
                token.at,
                "divides by all of this fraction or monomial",
                "use brackets",
            ));
        } else if is_fraction {
            lexer.advance()?;
            lexer.advance()?;
        }
        Ok(Typed::Algebraic)
    }

    fn run(mut self, mut lexer: Lexer, names: &Timeline<Typed>) -> Result<Typed> {
        while lexer.token.kind != Kind::End {
            let follows_operand = lexer.previous.ends_operand();
            let token = lexer.advance()?;
            if follows_operand && token.starts_operand() {
                self.binary(Operation::Multiply, token.at)?;
            }
            match token.kind {
                Kind::Number => self.values.push(self.number(token, &mut lexer)?),
                Kind::Name => self.values.push(*names.get(token.text, token.at).unwrap_or(&Typed::Algebraic)),
                Kind::Open(_) => self.operations.push((Operation::Bracket, token.at)),
                Kind::Close(_) => {
                    self.reduce(Operation::Add)?;
                    self.operations.pop();
                }
                Kind::Plus if !follows_operand => {}
                Kind::Minus if !follows_operand => {
                    self.values.push(Typed::Word(0));
                    self.operations.push((Operation::Negate, token.at));
                }
                Kind::Plus | Kind::Minus | Kind::Relation(_) => {
                    self.script.cx.check()?;
                    self.binary(
                        if token.kind == Kind::Plus { Operation::Add } else { Operation::Subtract },
                        token.at,
                    )?;
                }
                Kind::Times => self.binary(Operation::Multiply, token.at)?,
                Kind::Divide if token.text == FRACTION_BAR => self.binary(Operation::Fraction, token.at)?,
                Kind::Divide => self.binary(Operation::Divide, token.at)?,
                Kind::Caret => self.binary(Operation::Raise, token.at)?,
                _ => return Ok(Typed::Algebraic),
            }
        }
        self.reduce(Operation::Add)?;
        Ok(self.values.pop().unwrap_or(Typed::Algebraic))
    }
}

impl<'a> Script<'a> {
    /// The value of an expression in which some `names` have one, unless machine integers change it.
    pub fn vet_integers(&self, text: Span<'a>, names: &Timeline<Typed>) -> Result<Typed> {
        if self.dialect.integers == Integers::Unbounded {
            return Ok(Typed::Algebraic);
        }
        let evaluation = Evaluation { script: self, values: Vec::new(), operations: Vec::new() };
        evaluation.run(Lexer::within(text, self.notation)?, names)
    }
}
