//! Division with remainder in exact arithmetic, a term at a time.
//!
//! What is left of the dividend is a hash table of terms, with a heap that yields the greatest.
//! Monomials and their keys are sparse, so the cost does not grow with the number of variables.

use std::collections::{BTreeMap, BinaryHeap};

use dashu_base::BitTest;
use escalier_base::{Context, Error, Progress, Result};
use escalier_rings::monomial::{self, Key, Keys, Monomial, Power};
use escalier_rings::{Arith, Element, Field, Polynomial, Ring, Scalars, Sum};

/// The counted work of adding one term with a small coefficient, and the most that an element of any size adds.
const TERM_WORK: usize = 200;
const MOST_ELEMENT_WORK: usize = 300;
/// That of a gcd for each word of a numerator: a fixed part, and one more for so many bits of the denominator.
const GCD_WORK: usize = 20;
const BITS_PER_WORK: usize = 16;
/// Progress is reported after so many terms.
const REPORT_STEPS: usize = 1024;

/// Whether the counted work of a division follows its time, so that it can take part in a race.
pub(crate) fn has_cheap_arithmetic(field: &Field) -> bool {
    field.is_rationals() || field.is_finite()
}

/// The counted work of adding a term whose coefficient is a multiple of `factor`.
fn term_work(k: Scalars, factor: &Element) -> usize {
    TERM_WORK
        + match factor {
            Element::Word(_) => 0,
            Element::Rational(number) if number.is_int() => number.numerator().bit_len() / 64,
            // A gcd takes the product of the lengths of its parts.
            Element::Rational(number) => {
                (number.numerator().bit_len() / 64 + 1)
                    * (GCD_WORK + number.denominator().bit_len() / BITS_PER_WORK)
            }
            _ if k.field.is_finite() => k.cost(),
            _ => MOST_ELEMENT_WORK,
        }
}

struct Divisor {
    /// Its place in the list that was given.
    position: usize,
    lead: Monomial,
    /// The inverse of the leading coefficient.
    inverse: Element,
    /// The other terms, negated.
    tail: Vec<(Monomial, Element)>,
}

/// Divides by a list of polynomials.
pub(crate) struct Divider<'a> {
    ring: &'a Ring,
    keys: Keys,
    /// In the sequence in which they are tried.
    divisors: Vec<Divisor>,
    /// For each variable, the divisors whose lead starts with it; last, those that are constant.
    by_variable: Vec<Vec<usize>>,
}

/// What is left of a dividend.
#[derive(Default)]
struct Rest {
    terms: Sum,
    /// Every monomial of a term, and some that have cancelled since.
    heap: BinaryHeap<(Key, Monomial)>,
    /// The terms that have been divided.
    steps: usize,
}

impl Rest {
    fn add(&mut self, k: Scalars, keys: &Keys, monomial: Monomial, value: Element) -> Result<()> {
        if !self.terms.has(&monomial) {
            self.heap.push((keys.of(&monomial)?, monomial.clone()));
        }
        self.terms.add_term(k, monomial, value);
        Ok(())
    }

    fn pop(&mut self) -> Option<(Monomial, Element)> {
        std::iter::from_fn(|| self.heap.pop()).find_map(|(_, monomial)| self.terms.remove(&monomial))
    }
}

/// The terms of a quotient so far.
type Terms = Vec<(Monomial, Element)>;

/// The quotients that are not zero, by the positions of their divisors.
pub(crate) type Quotients = BTreeMap<usize, Terms>;

impl<'a> Divider<'a> {
    fn new(
        cx: Context,
        ring: &'a Ring,
        polynomials: &[Polynomial],
        sequence: impl Iterator<Item = usize>,
    ) -> Result<Self> {
        let by_variable = vec![Vec::new(); ring.variables + 1];
        let mut divider = Self { ring, keys: ring.keys()?, divisors: Vec::new(), by_variable };
        sequence
            .filter(|&position| !polynomials[position].is_zero())
            .for_each(|position| divider.push(cx, position, &polynomials[position]));
        Ok(divider)
    }

    /// Adds a divisor that is not zero, to be tried last.
    pub fn push(&mut self, cx: Context, position: usize, g: &Polynomial) {
        let k = self.ring.scalars(cx);
        let first = g.lead().first().map_or(self.ring.variables, |power| power.variable as usize);
        self.by_variable[first].push(self.divisors.len());
        let tail = g.terms().skip(1).map(|(m, value)| (m, k.neg(&value))).collect();
        self.divisors.push(Divisor {
            position,
            lead: g.lead().into(),
            inverse: k.inv(&g.coefficient(0)),
            tail,
        });
    }

    /// Stops trying the divisor at a position.
    pub fn remove(&mut self, position: usize) {
        self.by_variable
            .iter_mut()
            .for_each(|numbers| numbers.retain(|&number| self.divisors[number].position != position));
    }

    /// Tries the divisors in the sequence in which they are given.
    pub fn in_turn(cx: Context, ring: &'a Ring, polynomials: &[Polynomial]) -> Result<Self> {
        Self::new(cx, ring, polynomials, 0..polynomials.len())
    }

    /// Tries first the divisors that only lower exponents, such as `x^2 - x`, and then those with the
    /// greatest leads. Terms then meet, and cancel, before they are multiplied out.
    pub fn for_basis(cx: Context, ring: &'a Ring, polynomials: &[Polynomial]) -> Result<Self> {
        let keys = ring.keys()?;
        let mut ranked = Vec::new();
        for (position, g) in polynomials.iter().enumerate().filter(|(_, g)| !g.is_zero()) {
            let lowers =
                g.support.len() <= 2 && g.support.iter().all(|term| monomial::divides(term, g.lead()));
            ranked.push((lowers, keys.of(g.lead())?, position));
        }
        ranked.sort_unstable();
        Self::new(cx, ring, polynomials, ranked.into_iter().rev().map(|(.., position)| position))
    }

    /// The first divisor whose lead divides a monomial.
    fn find(&self, monomial: &[Power]) -> Option<&Divisor> {
        let mut first = self.divisors.len();
        for variable in monomial.iter().map(|power| power.variable as usize).chain([self.ring.variables]) {
            let mut earlier = self.by_variable[variable].iter().copied().take_while(|&number| number < first);
            first = earlier
                .find(|&number| monomial::divides(&self.divisors[number].lead, monomial))
                .unwrap_or(first);
        }
        self.divisors.get(first)
    }

    fn rest(&self, cx: Context, dividend: &Polynomial) -> Result<Rest> {
        let mut rest = Rest::default();
        dividend.terms().try_for_each(|(m, value)| rest.add(self.ring.scalars(cx), &self.keys, m, value))?;
        Ok(rest)
    }

    /// Divides until a term of the remainder comes up.
    fn next_term(
        &self,
        cx: Context,
        rest: &mut Rest,
        mut quotients: Option<&mut Quotients>,
    ) -> Result<Option<(Monomial, Element)>> {
        let k = self.ring.scalars(cx);
        while let Some((monomial, coefficient)) = rest.pop() {
            let Some(divisor) = self.find(&monomial) else { return Ok(Some((monomial, coefficient))) };
            let factor = k.mul(&divisor.inverse, &coefficient);
            rest.steps += 1;
            if rest.steps.is_multiple_of(REPORT_STEPS) || !has_cheap_arithmetic(k.field) {
                cx.report(Progress::dividing(rest.terms.terms().len()));
            }
            cx.spend((divisor.tail.len() + 1) * term_work(k, &factor))?;
            let multiplier = monomial::colon(&monomial, &divisor.lead);
            for (term, value) in &divisor.tail {
                rest.add(k, &self.keys, monomial::product(term, &multiplier)?, k.mul(&factor, value))?;
            }
            if let Some(quotients) = &mut quotients {
                quotients.entry(divisor.position).or_default().push((multiplier, factor));
            }
        }
        // Arithmetic that was cut short has given zeros.
        cx.check().map(|()| None)
    }

    /// The remainder. The quotients are kept on request.
    pub fn divide(
        &self,
        cx: Context,
        dividend: &Polynomial,
        mut quotients: Option<&mut Quotients>,
    ) -> Result<Polynomial> {
        let (mut rest, mut remainder) = (self.rest(cx, dividend)?, Vec::new());
        while let Some(term) = self.next_term(cx, &mut rest, quotients.as_deref_mut())? {
            remainder.push(term);
        }
        self.ring.store_terms(&remainder)
    }

    pub fn remainder(&self, cx: Context, dividend: &Polynomial) -> Result<Polynomial> {
        self.divide(cx, dividend, None)
    }

    /// Whether the remainder is zero. The work ends at its first term.
    pub fn divides(&self, cx: Context, dividend: &Polynomial) -> Result<bool> {
        let first = self.next_term(cx, &mut self.rest(cx, dividend)?, None)?;
        cx.check().map(|()| first.is_none())
    }
}

/// The quotients and the remainder. The first divisor whose lead divides a term takes it.
pub fn divide(
    cx: Context,
    ring: &Ring,
    dividend: &Polynomial,
    divisors: &[Polynomial],
) -> Result<(Vec<Polynomial>, Polynomial)> {
    let mut quotients = Quotients::new();
    let remainder = Divider::in_turn(cx, ring, divisors)?.divide(cx, dividend, Some(&mut quotients))?;
    let quotient = |position: usize| ring.store_terms(&quotients.remove(&position).unwrap_or_default());
    Ok(((0..divisors.len()).map(quotient).collect::<Result<_>>()?, remainder))
}

/// The monic multiples of `f` and `g` at the lcm of their leads, the second subtracted from the first.
pub fn s_polynomial(cx: Context, ring: &Ring, f: &Polynomial, g: &Polynomial) -> Result<Polynomial> {
    if f.is_zero() || g.is_zero() {
        return Err(Error::input("the zero polynomial has no leading term, and so no S-polynomial"));
    }
    let k = ring.scalars(cx);
    let multiple = |own: &Polynomial, other: &Polynomial| {
        own.sparse().times_term(k, &monomial::colon(other.lead(), own.lead()), &k.inv(&own.coefficient(0)))
    };
    let difference = multiple(f, g)?.minus(k, &multiple(g, f)?);
    cx.check().and_then(|()| ring.store(&difference))
}
