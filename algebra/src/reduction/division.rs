//! Division with remainder in exact arithmetic, a term at a time.
//!
//! What is left of the dividend is a hash table of terms, with a heap that yields the greatest.
//! Monomials and their keys are sparse, so the cost does not grow with the number of variables.

use std::collections::BinaryHeap;

use dashu_base::BitTest;
use dashu_ratio::RBig;
use escalier_base::{Context, Error, Progress, Result};
use escalier_rings::expansion::{scalar_inverse, scalar_product};
use escalier_rings::monomial::{self, Key, Keys, Monomial, Power};
use escalier_rings::{Expansion, Polynomial, Space};

/// The counted work of adding one term with a small coefficient.
const TERM_WORK: usize = 200;
/// That of a gcd for each word of a numerator: a fixed part, and one more for so many bits of the denominator.
const GCD_WORK: usize = 20;
const BITS_PER_WORK: usize = 16;
/// Progress is reported after so many terms.
const REPORT_STEPS: usize = 1024;

struct Divisor {
    /// Its place in the list that was given.
    position: usize,
    lead: Monomial,
    /// The inverse of the leading coefficient.
    inverse: RBig,
    /// The other terms, negated.
    tail: Vec<(Monomial, RBig)>,
}

/// Divides by a list of polynomials.
pub(crate) struct Divider<'a> {
    space: &'a Space,
    keys: Keys,
    /// In the sequence in which they are tried.
    divisors: Vec<Divisor>,
    /// For each variable, the divisors whose lead starts with it; last, those that are constant.
    by_variable: Vec<Vec<usize>>,
}

/// What is left of a dividend.
struct Rest {
    terms: Expansion,
    /// Every monomial of a term, and some that have cancelled since.
    heap: BinaryHeap<(Key, Monomial)>,
    /// The terms that have been divided.
    steps: usize,
}

impl Rest {
    fn add(&mut self, keys: &Keys, coefficient: RBig, monomial: Monomial) -> Result<()> {
        if !self.terms.has(&monomial) {
            self.heap.push((keys.of(&monomial)?, monomial.clone()));
        }
        self.terms.add_term(coefficient, monomial);
        Ok(())
    }

    fn pop(&mut self) -> Option<(Monomial, RBig)> {
        std::iter::from_fn(|| self.heap.pop()).find_map(|(_, monomial)| self.terms.remove(&monomial))
    }
}

impl<'a> Divider<'a> {
    fn new(
        space: &'a Space,
        polynomials: &[Polynomial],
        sequence: impl Iterator<Item = usize>,
    ) -> Result<Self> {
        let mut divisors = Vec::new();
        let mut by_variable = vec![Vec::new(); space.variables + 1];
        for position in sequence.filter(|&position| !polynomials[position].is_zero()) {
            let g = &polynomials[position];
            by_variable[g.lead().first().map_or(space.variables, |power| power.variable as usize)]
                .push(divisors.len());
            let tail = (1..g.support.len()).map(|term| (g.support.get(term).into(), -g.coefficient(term)));
            let inverse = scalar_inverse(space.field, &g.coefficient(0));
            divisors.push(Divisor { position, lead: g.lead().into(), inverse, tail: tail.collect() });
        }
        Ok(Self { space, keys: space.keys()?, divisors, by_variable })
    }

    /// Tries first the divisors that only lower exponents, such as `x^2 - x`, and then those with the
    /// greatest leads. Terms then meet, and cancel, before they are multiplied out.
    pub fn for_basis(space: &'a Space, polynomials: &[Polynomial]) -> Result<Self> {
        let keys = space.keys()?;
        let mut ranked = Vec::new();
        for (position, g) in polynomials.iter().enumerate().filter(|(_, g)| !g.is_zero()) {
            let lowers =
                g.support.len() <= 2 && g.support.iter().all(|term| monomial::divides(term, g.lead()));
            ranked.push((lowers, keys.of(g.lead())?, position));
        }
        ranked.sort_unstable();
        Self::new(space, polynomials, ranked.into_iter().rev().map(|(.., position)| position))
    }

    /// The first divisor whose lead divides a monomial.
    fn find(&self, monomial: &[Power]) -> Option<&Divisor> {
        let mut first = self.divisors.len();
        for variable in monomial.iter().map(|power| power.variable as usize).chain([self.space.variables]) {
            let mut earlier = self.by_variable[variable].iter().copied().take_while(|&number| number < first);
            first = earlier
                .find(|&number| monomial::divides(&self.divisors[number].lead, monomial))
                .unwrap_or(first);
        }
        self.divisors.get(first)
    }

    fn rest(&self, dividend: &Polynomial) -> Result<Rest> {
        let mut rest = Rest { terms: Expansion::zero(self.space.field), heap: BinaryHeap::new(), steps: 0 };
        for (term, monomial) in dividend.support.iter().enumerate() {
            rest.add(&self.keys, dividend.coefficient(term), monomial.into())?;
        }
        Ok(rest)
    }

    /// Divides until a term of the remainder comes up. `quotients` is empty, or has one for each divisor.
    fn next_term(
        &self,
        cx: Context,
        rest: &mut Rest,
        quotients: &mut [Expansion],
    ) -> Result<Option<(Monomial, RBig)>> {
        let field = self.space.field;
        while let Some((monomial, coefficient)) = rest.pop() {
            let Some(divisor) = self.find(&monomial) else { return Ok(Some((monomial, coefficient))) };
            let factor = scalar_product(field, &divisor.inverse, &coefficient);
            // Fractions cost a gcd, which takes the product of the lengths of their parts.
            let words = factor.numerator().bit_len() / 64;
            let size_work = if factor.is_int() {
                words
            } else {
                (words + 1) * (GCD_WORK + factor.denominator().bit_len() / BITS_PER_WORK)
            };
            rest.steps += 1;
            if rest.steps.is_multiple_of(REPORT_STEPS) {
                cx.report(Progress::dividing(rest.terms.terms().len()));
            }
            cx.spend((divisor.tail.len() + 1) * (TERM_WORK + size_work))?;
            let multiplier = monomial::colon(&monomial, &divisor.lead);
            for (term, value) in &divisor.tail {
                rest.add(
                    &self.keys,
                    scalar_product(field, &factor, value),
                    monomial::product(term, &multiplier)?,
                )?;
            }
            if let Some(quotient) = quotients.get_mut(divisor.position) {
                quotient.add_term(factor, multiplier);
            }
        }
        Ok(None)
    }

    fn divide(&self, cx: Context, dividend: &Polynomial, quotients: &mut [Expansion]) -> Result<Polynomial> {
        let mut rest = self.rest(dividend)?;
        let mut remainder = Expansion::zero(self.space.field);
        while let Some((monomial, coefficient)) = self.next_term(cx, &mut rest, quotients)? {
            remainder.add_term(coefficient, monomial);
        }
        remainder.finish(self.space)
    }

    pub fn remainder(&self, cx: Context, dividend: &Polynomial) -> Result<Polynomial> {
        self.divide(cx, dividend, &mut [])
    }

    /// Whether the remainder is zero. The work ends at its first term.
    pub fn divides(&self, cx: Context, dividend: &Polynomial) -> Result<bool> {
        Ok(self.next_term(cx, &mut self.rest(dividend)?, &mut [])?.is_none())
    }
}

/// The quotients and the remainder. The first divisor whose lead divides a term takes it.
pub fn divide(
    cx: Context,
    space: &Space,
    dividend: &Polynomial,
    divisors: &[Polynomial],
) -> Result<(Vec<Polynomial>, Polynomial)> {
    let mut quotients = vec![Expansion::zero(space.field); divisors.len()];
    let remainder = Divider::new(space, divisors, 0..divisors.len())?.divide(cx, dividend, &mut quotients)?;
    Ok((quotients.iter().map(|quotient| quotient.finish(space)).collect::<Result<_>>()?, remainder))
}

/// The monic multiples of `f` and `g` at the lcm of their leads, the second subtracted from the first.
pub fn s_polynomial(space: &Space, f: &Polynomial, g: &Polynomial) -> Result<Polynomial> {
    if f.is_zero() || g.is_zero() {
        return Err(Error::input("the zero polynomial has no leading term, and so no S-polynomial"));
    }
    let field = space.field;
    let lcm = monomial::lcm(f.lead(), g.lead());
    let mut result = Expansion::zero(field);
    for (h, sign) in [(f, RBig::ONE), (g, RBig::NEG_ONE)] {
        let multiplier = monomial::quotient(&lcm, h.lead()).unwrap_or_default();
        result.add_multiple(
            &Expansion::of(field, h),
            &(scalar_inverse(field, &h.coefficient(0)) * sign),
            &multiplier,
        )?;
    }
    result.finish(space)
}
