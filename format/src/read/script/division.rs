//! What it means in a script to divide by a polynomial.

use escalier_base::{Context, Result};
use escalier_rings::{Sparse, gcd};

use super::Script;
use crate::read::conversion::{Collected, Target};
use crate::read::entries::Entry;
use crate::read::expression::{Divisor, Parser};
use crate::read::value::Quotient;

const MULTIPLY: &str =
    "write the polynomial itself; a plain list may have denominators, and is saturated by them";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Division {
    /// As in a plain list, the zeros of the divisor are left out.
    Saturates,
    /// So they are here, but a divisor that cancels may be gone before that.
    Symbolic,
    /// The result is a rational function in lowest terms. A generator must come out as a polynomial.
    Cancels,
    /// The remainder of each division is dropped.
    Truncates,
    /// The result lies in the field of fractions, even if it cancels.
    LeavesRing,
}

/// The entries of a system so far.
pub(super) struct Collector<'s, 'a> {
    script: &'s Script<'a>,
    target: &'s Target,
    division: Division,
    collected: Collected,
    /// For a symbolic division, the divisors, and the denominators that stay in lowest terms.
    divisors: Vec<Divisor<Sparse>>,
    denominators: Vec<Sparse>,
}

impl<'s, 'a> Collector<'s, 'a> {
    /// Has the parser keep what the division needs.
    pub fn new(script: &'s Script<'a>, target: &'s Target, parser: &mut Parser) -> Self {
        let division = match script.dialect.division {
            _ if !script.is_program() => Division::Saturates,
            Division::Symbolic if script.has_ring || script.needs_polynomials => Division::Cancels,
            own => own,
        };
        parser.quotients = (division == Division::Truncates).then(Vec::new);
        let collected = Collected::default();
        Self { script, target, division, collected, divisors: Vec::new(), denominators: Vec::new() }
    }

    /// The polynomial that the value is, if it is one.
    fn polynomial(&self, cx: Context, value: Quotient) -> Result<Option<Sparse>> {
        let (numerator, denominator) = self.target.fraction(cx, value)?;
        if denominator.is_constant() {
            return Ok(Some(numerator));
        }
        numerator.divided_by(self.target.ring.scalars(cx), &denominator)
    }

    /// Refuses a division by a polynomial unless the language gives the true quotient.
    fn vet(&self, parser: &mut Parser, divisors: &[Divisor<Sparse>]) -> Result<()> {
        let Script { cx, source, dialect, .. } = *self.script;
        let quotients = parser.quotients.as_mut().map(std::mem::take).unwrap_or_default();
        let Some(first) = divisors.first() else { return Ok(()) };
        if self.division == Division::LeavesRing {
            let cause =
                format!("this division takes {} from the ring to its field of fractions", dialect.name);
            return Err(source.error(first.at, cause, MULTIPLY));
        }
        for quotient in quotients {
            if self.polynomial(cx, quotient.value)?.is_none() {
                let cause = format!("this division leaves a remainder, which {} drops", dialect.name);
                return Err(source.error(quotient.at, cause, MULTIPLY));
            }
        }
        Ok(())
    }

    /// Takes in an entry that starts at `at`, with the divisors that the parser has met.
    pub fn collect(&mut self, parser: &mut Parser, entry: Entry, at: usize) -> Result<()> {
        let Script { cx, source, dialect, .. } = *self.script;
        let Self { target, division, .. } = *self;
        if division == Division::Saturates {
            return target.collect(parser, entry, at, &mut self.collected);
        }
        let divisors = target.divisors(parser)?;
        self.vet(parser, &divisors)?;
        if division == Division::Symbolic {
            for divisor in &divisors {
                self.collected.assume_nonzero(target.ring.store(&divisor.value)?);
            }
            self.divisors.extend(divisors);
        }
        let is_inequation = entry.is_inequation();
        let located = |error| source.locate(at, error);
        let f = if entry.value.fractions.is_empty() {
            target.cleared(cx, entry.value).map_err(located)?
        } else if division == Division::Symbolic {
            let (numerator, denominator) = target.fraction(cx, entry.value).map_err(located)?;
            self.denominators.push(gcd::cancel(target.ring.scalars(cx), &numerator, &denominator)?.1);
            target.ring.store(&numerator)?
        } else if let Some(f) = self.polynomial(cx, entry.value).map_err(located)? {
            target.ring.store(&f)?
        } else {
            let cause =
                format!("this is no polynomial, as {} needs here: a denominator is left", dialect.name);
            return Err(source.error(at, cause, MULTIPLY));
        };
        self.collected.add(f, is_inequation);
        Ok(())
    }

    /// Whether the divisor vanishes only where one of the denominators does.
    fn stays(&self, mut divisor: Sparse) -> Result<bool> {
        let k = self.target.ring.scalars(self.script.cx);
        for denominator in &self.denominators {
            loop {
                k.cx.check()?;
                let rest = gcd::cancel(k, denominator, &divisor)?.1;
                if rest.is_constant() {
                    return Ok(true);
                } else if rest.degree() == divisor.degree() {
                    break;
                }
                divisor = rest;
            }
        }
        Ok(false)
    }

    pub fn finish(self) -> Result<Collected> {
        for divisor in &self.divisors {
            if !self.stays(divisor.value.clone())? {
                let name = self.script.dialect.name;
                let cause =
                    format!("a factor of this divisor cancels, so {name} may or may not leave its zeros out");
                return Err(self.script.source.error(
                    divisor.at,
                    cause,
                    "write the fraction in lowest terms",
                ));
            }
        }
        Ok(self.collected)
    }
}
