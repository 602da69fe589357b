//! One expression. Brackets go on a stack of their own, so nesting cannot overflow the machine's.

use dashu_int::IBig;
use dashu_ratio::RBig;
use escalier_base::{Context, Error, ErrorKind, Result};
use escalier_rings::monomial::Power;
use escalier_rings::{Arith, Element, Field, Scalars, Sparse};

use super::expanded::plain_term;
use super::lexer::{Kind, Lexer, Notation, SUPERSCRIPTS, Token};
use super::names::{Names, Timeline, function};
use super::source::brief;
use super::value::{Factor, Quotient, Term, number};

const MOST_NESTING: usize = 10_000;
/// The limits are looked at after so many steps.
const STEPS_PER_CHECK: usize = 256;

/// A polynomial that has divided, and its place.
pub(super) struct Divisor<T> {
    pub at: usize,
    pub value: T,
}

/// A factor whose exponent is being read.
struct Raised {
    base: Factor,
    /// Whether a minus stood before the exponent.
    is_negated: bool,
}

/// An open bracket, or the expression itself.
struct Frame<'a> {
    open: Token<'a>,
    /// Rational inside an exponent, which is an integer in any characteristic.
    numbers: Scalars<'a>,
    sum: Quotient,
    term: Term<'a>,
    divide: bool,
    /// What the bracket is the exponent of.
    raised: Option<Raised>,
}

impl<'a> Frame<'a> {
    fn new(open: Token<'a>, numbers: Scalars<'a>, raised: Option<Raised>) -> Self {
        Self { open, numbers, sum: Quotient::default(), term: Term::one(numbers), divide: false, raised }
    }
}

/// What the parser has just read.
enum State {
    /// An operator or an opening bracket.
    Operator,
    /// A factor that an exponent may follow.
    Base(Factor),
    /// A whole factor.
    Factor(Factor),
    /// The last term.
    Done,
}

pub(super) struct Parser<'a> {
    pub cx: Context<'a>,
    pub lexer: Lexer<'a>,
    pub names: Names<'a>,
    /// The polynomials that a script has given names.
    pub definitions: Timeline<(&'a Field, Quotient)>,
    /// The polynomials that have divided, if any may.
    pub divisors: Option<Vec<Divisor<Sparse>>>,
    /// The product so far after each division by a polynomial, if those are wanted.
    pub quotients: Option<Vec<Divisor<Quotient>>>,
    /// Whether an unknown name may be a product of known ones.
    pub splits_names: bool,
    /// Whether quotients are so much to be expected that `1/2x` could be one.
    pub expects_quotients: bool,
    /// Whether the end of a line can end an expression.
    pub lines_separate: bool,
    frame: Frame<'a>,
    outer: Vec<Frame<'a>>,
    steps: usize,
}

impl<'a> Parser<'a> {
    /// A parser that computes in `field`, which is Q or a prime field.
    pub fn new(cx: Context<'a>, lexer: Lexer<'a>, names: &'a [String], field: &'a Field) -> Self {
        let frame = Frame::new(lexer.token, Scalars::new(cx, field), None);
        Self {
            cx,
            lexer,
            names: Names::new(names),
            definitions: Timeline::default(),
            divisors: None,
            quotients: None,
            splits_names: true,
            expects_quotients: false,
            lines_separate: false,
            frame,
            outer: Vec::new(),
            steps: 0,
        }
    }

    pub fn error(&self, at: usize, cause: impl std::fmt::Display, advice: &str) -> Error {
        self.lexer.source.error(at, cause, advice)
    }

    /// The error for a token that cannot stand here.
    pub fn unexpected(&self, wanted: &str) -> Error {
        let Lexer { token, previous, .. } = &self.lexer;
        match token.kind {
            Kind::End => self.error(
                previous.end(),
                format!("the input ends where {wanted} should follow"),
                "the text may be cut off",
            ),
            Kind::Close(_) if self.outer.is_empty() && previous.ends_operand() => {
                self.error(token.at, "this bracket closes nothing", "remove it, or add the opening one")
            }
            _ => self.error(
                token.at,
                format!("expected {wanted}, found `{}`", brief(token.text)),
                "look for a missing or stray sign here",
            ),
        }
    }

    fn open(&mut self, numbers: Scalars<'a>, raised: Option<Raised>) -> Result<State> {
        let open = self.lexer.advance()?;
        if self.outer.len() == MOST_NESTING {
            return Err(self.lexer.source.show(
                ErrorKind::Limit,
                open.at,
                &format!("brackets nest past the limit of {MOST_NESTING}"),
                "",
            ));
        }
        self.outer.push(std::mem::replace(&mut self.frame, Frame::new(open, numbers, raised)));
        Ok(State::Operator)
    }

    /// Skips signs, and tells whether they make a minus.
    fn signs(&mut self) -> Result<bool> {
        let mut negative = false;
        while matches!(self.lexer.token.kind, Kind::Plus | Kind::Minus) {
            negative ^= self.lexer.advance()?.kind == Kind::Minus;
        }
        Ok(negative)
    }

    fn literal(&mut self) -> Result<RBig> {
        let token = self.lexer.advance()?;
        if let Some(at) = token.text.find(['e', 'E']) {
            let name = token.text[at..].split(['+', '-', '−']).next().unwrap_or_default();
            if self.names.get(name).is_some() {
                let cause = format!(
                    "`{}` could be a number, or a product with the variable `{name}`",
                    brief(token.text)
                );
                return Err(self.error(token.at, cause, "write * for the product, or 10^ for the number"));
            }
        }
        number(token.text)
    }

    fn operand(&mut self) -> Result<State> {
        self.frame.term.negative ^= self.signs()?;
        let token = self.lexer.token;
        let numbers = self.frame.numbers;
        match token.kind {
            Kind::Number => {
                let is_denominator = self.frame.divide && self.frame.term.is_number();
                let value = numbers.number(&self.literal()?)?;
                if is_denominator
                    && self.lexer.notation == Notation::Singular
                    && self.lexer.token.kind == Kind::Caret
                {
                    let cause = "Singular raises all of a fraction to a power after it, and others only its denominator";
                    return Err(self.error(token.at, cause, "use brackets"));
                }
                Ok(State::Base(Factor::Number(value)))
            }
            Kind::Open(_) => self.open(numbers, None),
            Kind::Name => self.name(),
            _ => Err(self.unexpected("a number, a variable or a bracket")),
        }
    }

    /// A variable, a name that was given a value, or a product of variables without signs.
    fn name(&mut self) -> Result<State> {
        let glued = self.lexer.previous.kind == Kind::Number && self.lexer.adjacent();
        let token = self.lexer.advance()?;
        let variable = |index: usize| Power { variable: index as u32, exponent: 1 };
        let is_singular = self.lexer.notation == Notation::Singular;
        let is_raised = self.lexer.token.kind == Kind::Caret;
        let known = self.names.get(token.text);
        if let Some(index) = known.filter(|_| !(is_singular && glued && is_raised)) {
            return Ok(State::Base(Factor::Power(variable(index))));
        } else if let Some((field, value)) = self.definitions.get(token.text, token.at) {
            if matches!(self.lexer.token.kind, Kind::Open(_)) && self.lexer.adjacent() {
                return Err(function(self.lexer.source, token));
            } else if *field != self.frame.numbers.field {
                return Err(self.error(token.at, "a name cannot stand in this exponent", "write the number"));
            }
            return Ok(State::Base(Factor::of(value.clone())));
        }
        let mut powers = match self.names.short_form(token.text).filter(|_| is_singular) {
            Some(powers) => powers,
            None if known.is_some() => known.into_iter().map(variable).collect(),
            None if !self.splits_names => {
                let cause = format!(
                    "`{}` is one name in this language, and not a declared variable",
                    brief(token.text)
                );
                return Err(self.error(token.at, cause, "declare it, or write * if it is a product"));
            }
            None => self.names.product(self.lexer.source, token)?.into_iter().rev().map(variable).collect(),
        };
        if is_singular && is_raised {
            let cause = "Singular raises all of a monomial such as `2xy` to a power after it, and others only its last letter";
            return Err(self.error(token.at, cause, "write * or use brackets"));
        } else if self.frame.divide {
            return Err(self.error(
                token.at,
                "it is unclear how much of this product divides",
                "use brackets",
            ));
        }
        let last = powers.pop().map_or(Factor::Number(self.frame.numbers.one()), Factor::Power);
        for power in powers {
            self.frame.term.multiply(Factor::Power(power))?;
        }
        Ok(if is_singular { State::Factor(last) } else { State::Base(last) })
    }

    /// The numbers outside all brackets.
    pub fn numbers(&self) -> Scalars<'a> {
        self.outer.first().unwrap_or(&self.frame).numbers
    }

    fn note_divisor(&mut self, base: &Factor) -> Result<()> {
        if let Some(divisors) = &mut self.divisors
            && let Some(divisor) = base.as_divisor(self.frame.numbers)?
            && divisors.last().is_none_or(|last| last.value != divisor)
        {
            divisors.push(Divisor { at: self.lexer.previous.at, value: divisor });
        }
        Ok(())
    }

    /// The power whose exponent was just read.
    fn raise(&mut self, Raised { base, is_negated }: Raised, exponent: Factor) -> Result<State> {
        let at = self.lexer.previous.at;
        let exponent = match exponent {
            Factor::Number(value) if value.number().is_int() => value.number().into_parts().0,
            _ => {
                let advice = "give a root a variable of its own, such as r with r^2 = x";
                return Err(self.error(at, "an exponent must be a whole number", advice));
            }
        };
        let is_negative = (exponent < IBig::ZERO) != is_negated;
        if !exponent.is_zero() && (is_negative || self.frame.divide) {
            self.note_divisor(&base)?;
        }
        if !exponent.is_zero() && is_negative {
            if !self.expects_quotients && !matches!(base, Factor::Number(_)) {
                return Err(self.error(
                    at,
                    "a negative exponent does not give a polynomial",
                    "write a quotient, such as 1/x^2",
                ));
            }
            self.frame.divide ^= true;
        }
        if matches!(self.lexer.token.kind, Kind::Caret | Kind::Superscript) {
            return Err(self.error(
                self.lexer.token.at,
                "a power of a power can be read in two ways",
                "use brackets",
            ));
        }
        Ok(State::Factor(base.raise(self.frame.numbers, &exponent)?))
    }

    fn exponent(&mut self, base: Factor) -> Result<State> {
        if self.lexer.accept(Kind::Superscript)? {
            let text = self.lexer.previous.text;
            let digit = |c: char| {
                SUPERSCRIPTS.iter().position(|&digit| digit == c).map(|digit| char::from(b'0' + digit as u8))
            };
            let exponent = number(&text.chars().filter_map(digit).collect::<String>())?;
            return self.raise(
                Raised { base, is_negated: text.starts_with('⁻') },
                Factor::Number(Element::of_rational(exponent)),
            );
        } else if !self.lexer.accept(Kind::Caret)? {
            if self.frame.divide {
                self.note_divisor(&base)?;
            }
            return Ok(State::Factor(base));
        }
        let raised = Raised { base, is_negated: self.signs()? };
        match self.lexer.token.kind {
            Kind::Open(_) => self.open(Scalars::new(self.cx, Field::rationals()), Some(raised)),
            Kind::Number => {
                let exponent = self.literal()?;
                self.raise(raised, Factor::Number(Element::of_rational(exponent)))
            }
            _ => Err(self.unexpected("a whole number as the exponent")),
        }
    }

    /// Refuses a product without a sign that may have been meant otherwise.
    fn vet_juxtaposition(&self, divided: bool) -> Result<()> {
        let Lexer { token, previous, .. } = &self.lexer;
        let (cause, advice) = if token.starts_line {
            (
                "nothing joins this line to the one before",
                "end that line with a comma, or with * for a product; a header needs a line of variables and one with the characteristic",
            )
        } else if token.kind == Kind::Number || (previous.text == "0" && self.lexer.adjacent()) {
            ("an operator is missing here", "write *, ^ or a comma, or join the digits")
        } else if divided
            && (self.expects_quotients || !self.frame.term.is_number() || token.kind != Kind::Name)
        {
            ("it is unclear whether this factor multiplies or divides", "write * or use brackets")
        } else {
            return Ok(());
        };
        Err(self.error(token.at, cause, advice))
    }

    /// Adds the plain terms that come next to the sum, and moves past them.
    fn plain_terms(&mut self) -> Result<()> {
        if self.lexer.notation != Notation::Plain {
            return Ok(());
        }
        let text = self.lexer.source.text;
        let mut at = self.lexer.token.at;
        while let Some(term) = plain_term(&text[at..], &self.names) {
            self.step()?;
            let k = self.frame.numbers;
            self.frame.sum.numerator.add_term(k, term.monomial, k.whole(&term.coefficient.into()));
            at += term.len;
        }
        self.lexer.skip_to(at)
    }

    /// Heeds the limits now and then.
    fn step(&mut self) -> Result<()> {
        self.steps += 1;
        if self.steps.is_multiple_of(STEPS_PER_CHECK) { self.cx.check() } else { Ok(()) }
    }

    /// Takes a factor into its term, and goes on by what follows it.
    fn operator(&mut self, factor: Factor) -> Result<State> {
        let token = self.lexer.token;
        let divided = std::mem::take(&mut self.frame.divide);
        let is_by_polynomial = divided && !matches!(factor, Factor::Number(_));
        if is_by_polynomial && self.divisors.is_none() {
            return Err(self.error(
                self.lexer.previous.at,
                "division by a polynomial does not give a polynomial",
                "multiply the equation by the denominator",
            ));
        }
        if divided {
            self.frame.term.divide(factor)?;
        } else {
            self.frame.term.multiply(factor)?;
        }
        if let Some(quotients) = self.quotients.as_mut().filter(|_| is_by_polynomial) {
            let mut value = Quotient::default();
            self.frame.term.clone().flush(&mut value)?;
            quotients.push(Divisor { at: self.lexer.previous.at, value });
        }
        let new_line = token.starts_line && self.lines_separate && self.outer.is_empty();
        if matches!(token.kind, Kind::Times | Kind::Divide) {
            self.frame.divide = self.lexer.advance()?.kind == Kind::Divide;
            return Ok(State::Operator);
        } else if token.starts_operand() && !new_line {
            return self.vet_juxtaposition(divided).map(|()| State::Operator);
        }
        self.frame.term.flush(&mut self.frame.sum)?;
        if token.kind == Kind::Plus || (token.kind == Kind::Minus && !new_line) {
            self.plain_terms()?;
            return Ok(State::Operator);
        }
        let Some(outer) = self.outer.pop() else { return Ok(State::Done) };
        let Frame { open, sum, raised, .. } = std::mem::replace(&mut self.frame, outer);
        if !matches!((open.kind, token.kind), (Kind::Open(wanted), Kind::Close(found)) if wanted == found) {
            return Err(self.error(
                open.at,
                "this bracket is not closed",
                "add its closing bracket before the polynomial ends",
            ));
        }
        self.lexer.advance()?;
        match raised {
            Some(raised) => self.raise(raised, Factor::of(sum)),
            None => Ok(State::Base(Factor::of(sum))),
        }
    }

    /// Reads up to the first token that cannot go on with the expression.
    pub fn expression(&mut self) -> Result<Quotient> {
        let mut state = State::Operator;
        loop {
            self.step()?;
            let next = match state {
                State::Operator => self.operand(),
                State::Base(base) => self.exponent(base),
                State::Factor(factor) => self.operator(factor),
                State::Done => {
                    return Ok(std::mem::take(&mut self.frame.sum));
                }
            };
            state = next.map_err(|error| self.lexer.source.locate(self.lexer.previous.at, error))?;
        }
    }
}
