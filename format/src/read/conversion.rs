//! From what the parser gives to the polynomials of a ring. The parser takes the names of the field for further
//! variables.

use escalier_base::{Context, Error, Result};
use escalier_rings::{Arith, Field, Order, Polynomial, Ring, Sparse};

use super::System;
use super::entries::Entry;
use super::expression::{Divisor, Parser};
use super::field::FieldChoice;
use super::lexer::{Kind, Lexer, Relation};
use super::names::check_names;
use super::value::Quotient;

/// A ring with its names.
pub(super) struct Target {
    pub ring: Ring,
    /// The variables, and then the names of the field.
    names: Vec<String>,
}

/// The polynomials of a system so far.
#[derive(Default)]
pub(super) struct Collected {
    pub polynomials: Vec<Polynomial>,
    /// What must not vanish.
    pub nonzero: Vec<Polynomial>,
    pub inequalities: Vec<(Polynomial, Relation)>,
}

impl Collected {
    pub fn assume_nonzero(&mut self, f: Polynomial) {
        if !f.is_unit() && !self.nonzero.contains(&f) {
            self.nonzero.push(f);
        }
    }

    /// Takes in the difference of the sides of an equation, or of `F != G`.
    pub fn add(&mut self, f: Polynomial, is_inequation: bool) {
        if is_inequation { self.assume_nonzero(f) } else { self.polynomials.push(f) }
    }
}

impl Target {
    pub fn of(variables: &[String], ring: Ring) -> Self {
        Self { names: [variables, ring.field.names()].concat(), ring }
    }

    /// The ring of a system, which must have a variable.
    pub fn new(variables: &[String], field: Field, order: Order) -> Result<Self> {
        check_names(variables)?;
        if variables.is_empty() {
            return Err(Error::input("the input has no variable; name one in a header or with --vars"));
        }
        Ok(Self::of(variables, Ring::new(variables.len(), field, order)?))
    }

    pub fn variables(&self) -> &[String] {
        &self.names[..self.ring.variables]
    }

    /// A parser that takes denominators.
    pub fn parser<'a>(&'a self, cx: Context<'a>, lexer: Lexer<'a>) -> Parser<'a> {
        let mut parser = Parser::new(cx, lexer, &self.names, self.ring.field.prime_field());
        parser.divisors = Some(Vec::new());
        parser
    }

    fn sparse(&self, cx: Context, flat: Sparse) -> Result<Sparse> {
        let Ring { field, variables, .. } = &self.ring;
        if field.names().is_empty() { Ok(flat) } else { flat.unflattened(self.ring.scalars(cx), *variables) }
    }

    /// The divisors that the parser has met since the last call and that hold a variable. None may be zero.
    pub fn divisors(&self, parser: &mut Parser) -> Result<Vec<Divisor<Sparse>>> {
        let mut found = Vec::new();
        for Divisor { at, value: sum } in parser.divisors.as_mut().map(std::mem::take).unwrap_or_default() {
            let divisor =
                self.sparse(parser.cx, sum).map_err(|error| parser.lexer.source.locate(at, error))?;
            if divisor.is_zero() {
                return Err(parser.error(at, "division by zero (the divisor is zero in the field)", ""));
            } else if !divisor.is_constant() {
                found.push(Divisor { at, value: divisor });
            }
        }
        Ok(found)
    }

    /// Fails if the parser has divided by a variable.
    pub fn require_polynomial(&self, parser: &mut Parser) -> Result<()> {
        match self.divisors(parser)?.first() {
            Some(divisor) => Err(parser.error(
                divisor.at,
                "division by a polynomial does not give a polynomial",
                "multiply by the denominator",
            )),
            None => Ok(()),
        }
    }

    /// A numerator and a denominator, which is 1 unless it holds a variable. No divisor was zero.
    pub fn fraction(&self, cx: Context, value: Quotient) -> Result<(Sparse, Sparse)> {
        let k = self.ring.scalars(cx);
        let mut terms = self.sparse(cx, value.numerator.into_sparse())?.into_terms();
        let mut parts: Vec<(Sparse, Sparse)> = Vec::new();
        for (above, below) in value.fractions {
            let above = self.sparse(cx, above)?;
            let below = self.sparse(cx, below)?;
            if let Some(divisor) = below.as_constant() {
                terms.extend(above.scaled(k, &k.inv(&divisor)).into_terms());
            } else if let Some((sum, _)) = parts.iter_mut().find(|(_, denominator)| *denominator == below) {
                *sum = sum.plus(k, &above);
            } else {
                parts.push((above, below));
            }
            cx.check()?;
        }
        let mut numerator = Sparse::from_terms(k, terms);
        let mut denominator = Sparse::constant(k.one());
        for (above, below) in parts {
            numerator = numerator.times(k, &below)?.plus(k, &above.times(k, &denominator)?);
            denominator = denominator.times(k, &below)?;
        }
        cx.check().map(|()| (numerator, denominator))
    }

    /// The value with its denominators cleared.
    pub fn cleared(&self, cx: Context, value: Quotient) -> Result<Polynomial> {
        if self.ring.field.names().is_empty() && value.fractions.is_empty() {
            return self.ring.store_terms(&value.numerator.into_terms());
        }
        self.ring.store(&self.fraction(cx, value)?.0)
    }

    /// Takes in an entry that starts at `at`, with the divisors that the parser has met.
    pub fn collect(
        &self,
        parser: &mut Parser,
        entry: Entry,
        at: usize,
        collected: &mut Collected,
    ) -> Result<()> {
        let cx = parser.cx;
        let source = parser.lexer.source;
        for divisor in self.divisors(parser)? {
            collected.assume_nonzero(self.ring.store(&divisor.value)?);
        }
        if let Some((relation, _)) = entry.inequality() {
            // A quotient has the sign of the product of its two parts.
            let (above, below) = self.fraction(cx, entry.value).map_err(|error| source.locate(at, error))?;
            let product = above.times(self.ring.scalars(cx), &below)?;
            collected.inequalities.push((self.ring.store(&product)?, relation));
            return Ok(());
        }
        let is_inequation = entry.is_inequation();
        let f = self.cleared(cx, entry.value).map_err(|error| source.locate(at, error))?;
        collected.add(f, is_inequation);
        Ok(())
    }

    /// The entries of a vector, up to its closing bracket.
    pub fn vector(&self, parser: &mut Parser) -> Result<Vec<Polynomial>> {
        let mut entries = Vec::new();
        loop {
            let value = parser.expression()?;
            self.require_polynomial(parser)?;
            entries.push(self.cleared(parser.cx, value)?);
            if parser.lexer.token.kind == Kind::Close(']') {
                return Ok(entries);
            } else if !parser.lexer.accept(Kind::Comma)? {
                return Err(parser.unexpected("an operator, a comma or `]`"));
            }
        }
    }

    pub fn system(&self, collected: Collected, inferred: bool, stated_field: Option<FieldChoice>) -> System {
        let Collected { polynomials, nonzero, inequalities } = collected;
        System {
            names: self.variables().to_vec(),
            ring: self.ring.clone(),
            polynomials,
            nonzero,
            inequalities,
            rank: 1,
            inferred,
            stated_field,
            elimination: None,
        }
    }
}
