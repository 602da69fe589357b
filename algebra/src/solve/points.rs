//! From the roots of the minimal polynomial to coordinates and signs.
//!
//! Balls decide everything but equality. That is decided exactly: the roots at which a polynomial
//! vanishes are those of a gcd, and a root lies on exactly one of the gcd and its cofactor.

use std::cmp::Ordering;
use std::sync::{Arc, Mutex};

use dashu_base::UnsignedAbs;
use dashu_int::IBig;
use dashu_ratio::RBig;
use escalier_engine::{Context, Polynomial, Result, lock};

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
    /// For each question so far, the factor on which the answer is yes and that on which it is no.
    answers: Mutex<Vec<(Question, Arc<[Evaluator; 2]>)>>,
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
    let (mut before, mut last) = ((IBig::ZERO, IBig::ONE), (IBig::ONE, IBig::ZERO));
    loop {
        let (quotient, rest) = dashu_base::DivRemEuclid::div_rem_euclid(&a, &b);
        let next = (&quotient * &last.0 + before.0, quotient * &last.1 + before.1);
        if 2 * bits(&next.1) + 16 > -radius {
            return None;
        } else if IBig::from(rest.clone()) <= &next.1 * 2 {
            return Some(RBig::from_parts_signed(next.0, next.1));
        }
        (a, b, before, last) = (b, rest.into(), last, next);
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

    fn vanishes(&self, cx: Context, root: &mut Root, question: Question) -> Result<bool> {
        let known =
            lock(&self.answers).iter().find(|answer| answer.0 == question).map(|answer| answer.1.clone());
        let parts = if let Some(parts) = known {
            parts
        } else {
            let polynomial = match &question {
                Question::Polynomial(f) => self.rur.substitute(cx, f)?,
                Question::Coordinate(variable, value) if Some(*variable) == self.rur.direct => {
                    vec![-value.numerator(), value.denominator().clone().into()]
                }
                Question::Coordinate(variable, value) => {
                    let scaled = integer::add_scaled(
                        Vec::new(),
                        &value.denominator().clone().into(),
                        &self.rur.numerators[*variable],
                    );
                    integer::add_scaled(scaled, &-value.numerator(), &self.rur.denominator)
                }
            };
            let (yes, no) = if polynomial.is_empty() {
                (self.factor.to_vec(), vec![IBig::ONE])
            } else {
                integer::gcd(cx, self.factor, &polynomial)?
            };
            let parts = Arc::new([yes, no].map(Evaluator::new));
            lock(&self.answers).push((question, parts.clone()));
            parts
        };
        self.narrowing(cx, root, 0, |root| {
            Ok([1, 0]
                .into_iter()
                .find(|&part| parts[part].on(&root.ball).accuracy() >= 1)
                .map(|part| part == 1))
        })
    }

    /// Balls around the coordinates, unless the root is too wide to divide by the denominator.
    fn balls(&self, root: &Root, bits: i64) -> Option<Vec<Ball>> {
        if !self.needs_quotients() {
            return Some(vec![root.ball.clone()]);
        }
        let mut denominator = self.denominator.on(&root.ball);
        // An exact root still needs some precision for its quotients.
        if root.is_zero() {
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
            for (variable, (ball, exact)) in
                balls.iter().zip(&mut exact).enumerate().filter(|entry| entry.1.1.is_none())
            {
                let Some(value) = plausible_fraction(ball) else { continue };
                if self.vanishes(cx, &mut root.clone(), Question::Coordinate(variable, value.clone()))? {
                    *exact = Some(value);
                }
            }
            let value = |(ball, exact): (Ball, &Option<RBig>)| {
                exact
                    .clone()
                    .map(Value::Rational)
                    .or((ball.accuracy() >= bits).then_some(Value::Within(ball)))
            };
            Ok(balls.into_iter().zip(&exact).map(value).collect())
        })
    }

    /// The sign of a polynomial over Q at a real root.
    pub fn sign(&self, cx: Context, root: &mut Root, f: &Polynomial) -> Result<Ordering> {
        if f.degree() == 0 {
            return Ok(f.numerators().first().map_or(Ordering::Equal, |constant| constant.cmp(&IBig::ZERO)));
        }
        let mut bits = 64;
        self.narrowing(cx, root, bits, |root| {
            bits *= 2;
            let Some(balls) = self.balls(root, bits) else { return Ok(None) };
            let term = |(monomial, coefficient): (&[escalier_engine::monomial::Power], &IBig)| {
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
