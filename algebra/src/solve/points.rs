//! From the roots of the minimal polynomial to coordinates and signs.
//!
//! Balls decide everything but equality. That is decided exactly: the roots at which a polynomial
//! vanishes are those of a gcd, and a root lies on exactly one of the gcd and its cofactor.

use std::cmp::Ordering;
use std::sync::{Arc, Mutex};

use dashu_base::UnsignedAbs;
use dashu_int::IBig;
use dashu_ratio::RBig;
use escalier_base::{Context, Result, lock};
use escalier_rings::{Polynomial, integers};

use super::Condition;
use super::ball::{Ball, NOTHING, bits, shift};
use super::evaluate::Evaluator;
use super::roots::{Root, Roots, Wanted};
use super::rur::Rur;
use crate::univariate::integer;

/// A root that is known to so many bits tells how many are lost in evaluating at it.
const ROUGH_BITS: i64 = 24;

/// A coordinate of a solution.
#[derive(Clone)]
pub(crate) enum Value {
    Rational(RBig),
    Within(Ball),
}

/// Something that may be zero at a solution.
#[derive(Clone, PartialEq)]
enum Question {
    /// A coordinate less a rational number.
    Coordinate(usize, RBig),
    Polynomial(Polynomial),
}

/// The solutions that belong to one square-free factor of the minimal polynomial.
pub(crate) struct Points<'a> {
    rur: &'a Rur,
    factor: &'a [IBig],
    roots: Roots,
    denominator: Evaluator,
    numerators: Vec<Evaluator>,
    answers: Mutex<Vec<Arc<Answer>>>,
}

/// The factor, split by the answer that its roots give to a question.
struct Answer {
    question: Question,
    yes: Evaluator,
    no: Evaluator,
}

/// A convergent of a continued fraction.
struct Convergent {
    numerator: IBig,
    denominator: IBig,
}

/// The simplest fraction in a ball, if it is far simpler than the radius would lead one to expect.
fn plausible_fraction(ball: &Ball) -> Option<RBig> {
    let Ball { center, radius } = ball;
    if ball.accuracy() < 1 {
        return Some(RBig::ZERO);
    } else if *radius > -24 || (!center.im.is_zero() && bits(&center.im) + center.exponent > radius + 1) {
        return None;
    }
    // The centre in units of the radius, and the convergents of its continued fraction.
    let mut a = shift(&center.re, center.exponent - radius);
    let mut b = IBig::ONE << radius.unsigned_abs() as usize;
    // A fraction shows as a huge partial quotient, and a half-gcd finds far sooner that there is none.
    escalier_crt::reconstruct(&a, &(&b).unsigned_abs())?;
    let mut before = Convergent { numerator: IBig::ZERO, denominator: IBig::ONE };
    let mut last = Convergent { numerator: IBig::ONE, denominator: IBig::ZERO };
    loop {
        let (quotient, rest) = dashu_base::DivRemEuclid::div_rem_euclid(&a, &b);
        let rest = IBig::from(rest);
        let next = Convergent {
            numerator: &quotient * &last.numerator + before.numerator,
            denominator: quotient * &last.denominator + before.denominator,
        };
        if 2 * bits(&next.denominator) + 16 > -radius {
            return None;
        } else if rest <= &next.denominator * 2 {
            return Some(RBig::from_parts_signed(next.numerator, next.denominator));
        }
        a = std::mem::replace(&mut b, rest);
        before = std::mem::replace(&mut last, next);
    }
}

impl<'a> Points<'a> {
    pub fn new(rur: &'a Rur, factor: &'a [IBig]) -> Self {
        let denominator = Evaluator::new(rur.denominator.clone());
        let numerators = rur.numerators.iter().cloned().map(Evaluator::new).collect();
        Self { rur, factor, roots: Roots::new(factor), denominator, numerators, answers: Mutex::default() }
    }

    pub fn isolate(&self, cx: Context, wanted: Wanted) -> Result<Vec<Root>> {
        self.roots.isolate(cx, wanted)
    }

    /// Whether some coordinate is not the root itself.
    fn needs_quotients(&self) -> bool {
        (0..self.numerators.len()).any(|variable| Some(variable) != self.rur.direct)
    }

    /// Calls `attempt` on ever narrower enclosures of a root until it gives a result. The first is
    /// meant to give coordinates of `bits` bits.
    fn narrowing<T>(
        &self,
        cx: Context,
        root: &mut Root,
        bits: i64,
        mut attempt: impl FnMut(&Root) -> Result<Option<T>>,
    ) -> Result<T> {
        let mut precision = bits + 3 * self.denominator.length_bits() + 24;
        if self.needs_quotients() {
            self.roots.refine(cx, root, ROUGH_BITS)?;
            precision += root.loss;
        }
        loop {
            self.roots.refine(cx, root, precision)?;
            if let Some(result) = attempt(root)? {
                return Ok(result);
            }
            precision += precision / 2;
        }
    }

    /// The answer at all roots, which is computed once.
    fn answer(&self, cx: Context, question: Question) -> Result<Arc<Answer>> {
        if let Some(known) = lock(&self.answers).iter().find(|answer| answer.question == question) {
            return Ok(known.clone());
        }
        let polynomial = match &question {
            Question::Polynomial(f) => self.rur.substitute(cx, f)?,
            Question::Coordinate(variable, value) if Some(*variable) == self.rur.direct => {
                vec![-value.numerator(), value.denominator().clone().into()]
            }
            Question::Coordinate(variable, value) => {
                let denominator = value.denominator().clone().into();
                let scaled = integer::add_scaled(Vec::new(), &denominator, &self.rur.numerators[*variable]);
                integer::add_scaled(scaled, &-value.numerator(), &self.rur.denominator)
            }
        };
        let [yes, no, _] = if polynomial.is_empty() {
            [self.factor.to_vec(), vec![IBig::ONE], Vec::new()]
        } else {
            integers::gcd(cx, self.factor, &polynomial)?
        };
        let answer = Arc::new(Answer { question, yes: Evaluator::new(yes), no: Evaluator::new(no) });
        lock(&self.answers).push(answer.clone());
        Ok(answer)
    }

    fn vanishes(&self, cx: Context, root: &mut Root, question: Question) -> Result<bool> {
        let answer = self.answer(cx, question)?;
        self.narrowing(cx, root, 0, |root| {
            let excludes = |part: &Evaluator| part.on(&root.ball).accuracy() >= 1;
            Ok(if excludes(&answer.no) {
                Some(true)
            } else if excludes(&answer.yes) {
                Some(false)
            } else {
                None
            })
        })
    }

    /// Balls around the coordinates, unless the root is too wide to divide by the denominator.
    fn balls(&self, root: &Root, bits: i64) -> Option<Vec<Ball>> {
        if !self.needs_quotients() {
            return Some(vec![root.ball.clone()]);
        }
        let mut denominator = self.denominator.on(&root.ball);
        // An exact denominator still needs some precision for its quotients.
        if denominator.radius <= NOTHING / 2 {
            denominator.radius = denominator.top() - bits - 16;
        }
        if denominator.accuracy() < 1 {
            return None;
        }
        let mut balls = Vec::new();
        for (variable, numerator) in self.numerators.iter().enumerate() {
            if Some(variable) == self.rur.direct {
                balls.push(root.ball.clone());
                continue;
            }
            let value = numerator.on(&root.ball);
            let vanishes = value.center.is_zero() && value.radius <= NOTHING / 2;
            balls.push(if vanishes { value } else { value.div(&denominator) });
        }
        Some(balls)
    }

    /// The coordinates at a root: zero or recognised as rational, or else good to `bits` bits.
    pub fn coordinates(&self, cx: Context, root: &mut Root, bits: i64) -> Result<Vec<Value>> {
        if root.is_zero() || self.factor.len() == 2 {
            let t = if root.is_zero() {
                RBig::ZERO
            } else {
                RBig::from_parts_signed(-&self.factor[0], self.factor[1].clone())
            };
            let at = |polynomial: &[IBig]| polynomial.iter().rev().fold(RBig::ZERO, |sum, c| sum * &t + c);
            let denominator = at(&self.rur.denominator);
            return Ok(self
                .rur
                .numerators
                .iter()
                .map(|numerator| Value::Rational(at(numerator) / &denominator))
                .collect());
        }
        let mut exact = vec![None; self.numerators.len()];
        self.narrowing(cx, root, bits, |root| {
            let Some(balls) = self.balls(root, bits) else { return Ok(None) };
            for (variable, (ball, exact)) in balls.iter().zip(&mut exact).enumerate() {
                if exact.is_none()
                    && let Some(value) = plausible_fraction(ball)
                    && self.vanishes(cx, &mut root.clone(), Question::Coordinate(variable, value.clone()))?
                {
                    *exact = Some(value);
                }
            }
            let value = |(ball, exact): (Ball, &Option<RBig>)| match exact {
                Some(value) => Some(Value::Rational(value.clone())),
                None => (ball.accuracy() >= bits).then_some(Value::Within(ball)),
            };
            Ok(balls.into_iter().zip(&exact).map(value).collect())
        })
    }

    /// Whether all conditions hold at a real root.
    pub fn meets(&self, cx: Context, root: &mut Root, conditions: &[Condition]) -> Result<bool> {
        for (f, relation) in conditions {
            if !relation.holds(self.sign(cx, root, f)?) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The sign of a polynomial over Q at a real root.
    fn sign(&self, cx: Context, root: &mut Root, f: &Polynomial) -> Result<Ordering> {
        if f.degree() == 0 {
            return Ok(f.numerators().first().map_or(Ordering::Equal, |constant| constant.cmp(&IBig::ZERO)));
        }
        let mut bits = 64;
        self.narrowing(cx, root, bits, |root| {
            bits *= 2;
            let Some(balls) = self.balls(root, bits) else { return Ok(None) };
            let term = |(monomial, coefficient): (&[escalier_rings::monomial::Power], &IBig)| {
                let factors = monomial.iter().flat_map(|power| {
                    std::iter::repeat_n(&balls[power.variable as usize], power.exponent as usize)
                });
                factors.fold(Ball::integer(coefficient.clone()), |product, factor| product.mul(factor))
            };
            let value = f
                .support
                .iter()
                .zip(f.numerators())
                .map(term)
                .fold(Ball::integer(IBig::ZERO), |sum, term| sum.add(&term));
            if value.accuracy() >= 1 {
                return Ok(Some(value.center.re.cmp(&IBig::ZERO)));
            }
            Ok(self
                .vanishes(cx, &mut root.clone(), Question::Polynomial(f.clone()))?
                .then_some(Ordering::Equal))
        })
    }
}

impl Value {
    pub fn conjugate(&self) -> Self {
        match self {
            Self::Rational(_) => self.clone(),
            Self::Within(ball) => Self::Within(Ball { center: ball.center.conjugate(), radius: ball.radius }),
        }
    }
}

/// The bits that are spent on looking for rational coordinates: twice those of the coefficients, as
/// far as the degree makes that cheap.
pub(crate) fn recognition_bits(rur: &Rur) -> i64 {
    let height = rur.numerators.iter().flatten().chain(&rur.denominator).map(bits).max().unwrap_or(0);
    (2 * height + 64).min((1 << 22) / (rur.minimal.len() as i64).pow(2)).clamp(96, 1 << 16) + 20
}
