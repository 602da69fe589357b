//! Narrowing an interval around a real root, by Abbott's quadratic interval refinement.
//!
//! The secant picks one of `2^gain` cells, and the signs at its ends tell whether it holds the
//! root. The gain doubles if so and halves if not. At 1 this is bisection, which cannot fail.

use dashu_int::IBig;
use escalier_base::{Context, Result};

use super::bernstein::Interval;
use crate::solve::ball::{Ball, Dyadic, shift};
use crate::solve::evaluate::Evaluator;

/// Values are known to so many bits more than the gain that they are to serve.
const GUARD_BITS: i64 = 6;

/// A real root.
#[derive(Clone)]
pub(super) enum Real {
    At(Dyadic),
    Between(Bracket),
}

/// An interval that holds one root, with values of opposite signs at its ends.
#[derive(Clone)]
pub(super) struct Bracket {
    interval: Interval,
    /// At the start and at the end.
    values: [Ball; 2],
    gain: i64,
}

impl Bracket {
    pub fn new(interval: Interval, values: [Ball; 2]) -> Self {
        Self { interval, values, gain: 2 }
    }

    /// The bracket of `p(x)` for this one of `p(-x)`.
    pub fn mirrored(mut self) -> Self {
        self.interval.start = self.interval.end().negated();
        self.values.reverse();
        self
    }

    pub fn ball(&self) -> Ball {
        Ball { center: self.interval.middle(), radius: self.interval.width - 1 }
    }

    /// About the exponent of the slope of the secant.
    pub fn slope(&self) -> i64 {
        self.values[0].center.top().max(self.values[1].center.top()) - 1 - self.interval.width
    }

    /// The inner one of `2^gain + 1` grid points that is nearest to where the secant is zero.
    fn secant(&mut self, cx: Context, polynomial: &Evaluator, gain: i64) -> Result<IBig> {
        let size = self.slope() + self.interval.width;
        for (value, point) in self.values.iter_mut().zip([self.interval.start.clone(), self.interval.end()]) {
            if value.radius > size - gain - 2 {
                let better =
                    polynomial.nonzero_at(cx, &point, gain + GUARD_BITS, Some(value.center.top()))?;
                *value = better.unwrap_or_else(|| value.clone());
            }
        }
        let [start, end] =
            self.values.each_ref().map(|value| value.center.rounded(size - gain - GUARD_BITS).re);
        let nearest = (shift(&start, gain + 1) / (&start - end) + IBig::ONE) >> 1;
        Ok(nearest.clamp(IBig::ONE, shift(&IBig::ONE, gain) - IBig::ONE))
    }

    /// One attempt to narrow the bracket, by no more than the `wanted` bits that are still missing.
    pub fn step(mut self, cx: Context, polynomial: &Evaluator, wanted: i64) -> Result<Real> {
        let gain = self.gain.min(wanted);
        let width = self.interval.width - gain;
        // The new values are to serve the next step too.
        let accuracy = (2 * gain).min(wanted - gain) + GUARD_BITS;
        let expected = Some(self.slope() + width - 4);

        let first = self.secant(cx, polynomial, gain)?;
        let first_point = self.interval.point(first.clone(), gain);
        let Some(first_value) = polynomial.nonzero_at(cx, &first_point, accuracy, expected)? else {
            return Ok(Real::At(first_point));
        };
        let root_is_above = first_value.center.re.sign() == self.values[0].center.re.sign();
        let second = if root_is_above { first + IBig::ONE } else { first - IBig::ONE };
        let second_point = self.interval.point(second.clone(), gain);
        let second_value = if second.is_zero() {
            self.values[0].clone()
        } else if second == shift(&IBig::ONE, gain) {
            self.values[1].clone()
        } else if let Some(value) = polynomial.nonzero_at(cx, &second_point, accuracy, expected)? {
            value
        } else {
            return Ok(Real::At(second_point));
        };

        if first_value.center.re.sign() == second_value.center.re.sign() {
            self.gain = gain / 2;
            return Ok(Real::Between(self));
        }
        let (start, values) = if root_is_above {
            (first_point, [first_value, second_value])
        } else {
            (second_point, [second_value, first_value])
        };
        Ok(Real::Between(Self { interval: Interval { start, width }, values, gain: self.gain.max(2 * gain) }))
    }
}
