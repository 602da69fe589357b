//! Discs around complex roots, and Newton's method within them.
//!
//! For degree `n`, the disc of radius `n |p(z) / p'(z)|` around any `z` holds a root.

use dashu_int::IBig;
use escalier_base::{Context, Result};

use crate::solve::ball::{Ball, Dyadic, NOTHING, bits};
use crate::solve::evaluate::{Evaluator, MOST_BITS, too_precise};

/// A root in a ball that is far smaller than its distance from the other roots.
#[derive(Clone)]
pub(super) struct Disc {
    /// Its centre is real if and only if the root is.
    pub ball: Ball,
    /// A disc that holds no other root.
    pub isolating: Ball,
    /// The bits by which the derivative is below its largest term, as far as is known.
    pub loss: i64,
}

impl Disc {
    /// The bits between the two radii from which Newton's method is sure to converge quadratically.
    pub fn margin(polynomial: &Evaluator) -> i64 {
        polynomial.length_bits() + 6
    }

    /// The root in `ball`, which is smaller by the margin than the disc with the same centre and the
    /// radius `2^isolating`. If the ball is near the axis, that disc holds the conjugate root too,
    /// so the root is real.
    pub fn new(ball: Ball, isolating: i64, loss: i64) -> Self {
        let isolating = Ball { center: ball.center.clone(), radius: isolating };
        if !ball.center.im.is_zero() && bits(&ball.center.im) + ball.center.exponent > ball.radius + 1 {
            return Self { ball, isolating, loss };
        }
        // The root is no farther from the real part of the centre than from the centre.
        Self { ball: Ball { center: Dyadic { im: IBig::ZERO, ..ball.center }, ..ball }, isolating, loss }
    }
}

/// What the value and the derivative at a point show.
pub(super) struct Probe {
    /// Holds a root.
    pub ball: Ball,
    /// What Newton's method subtracts.
    step: Dyadic,
    pub loss: i64,
}

/// A polynomial with its derivative.
#[derive(Clone, Copy)]
pub(super) struct Newton<'a> {
    pub polynomial: &'a Evaluator,
    pub derivative: &'a Evaluator,
}

impl Newton<'_> {
    /// A probe that is good to about `2^goal`, if `loss` is enough to tell the derivative from zero.
    pub fn probe(self, point: &Dyadic, loss: i64, goal: i64, slope_bits: i64) -> Option<Probe> {
        let scale = self.derivative.scale(point);
        let slack = 2 * self.polynomial.length_bits() + 16;
        let slope = self.derivative.at(point, scale - loss - slope_bits - slack);
        if slope.accuracy() < 1 {
            return None;
        }
        let least = slope.center.top() - 3;
        let value = self.polynomial.at(point, least + goal - slack);
        let radius = (value.top() + self.polynomial.length_bits() - least).max(goal - slack);
        Some(Probe {
            ball: Ball { center: point.clone(), radius },
            step: value.center.div(&slope.center, goal - slack),
            loss: (scale - least).max(0),
        })
    }

    /// Narrows a disc until its radius is `precision` bits below its size.
    pub fn refine(self, cx: Context, disc: &mut Disc, precision: i64) -> Result<()> {
        let spacing = disc.isolating.radius;
        let length = self.polynomial.length_bits();
        let target = disc.ball.center.top() - precision;
        let mut point = disc.ball.center.clone();
        // This estimates the distance from the point to the root; only the balls are certain.
        let mut error = disc.ball.radius - length;
        // Each round halves the radius or adds to these bits, so the loop ends.
        let mut extra = 0;
        while disc.ball.radius > target {
            cx.check()?;
            if precision + extra > MOST_BITS - 1000 {
                return Err(too_precise());
            }
            let goal = (2 * error.min(spacing - 8) - spacing).max(target - 2 * length - 8);
            let Some(probe) = self.probe(&point, disc.loss + extra, goal, (error - goal).max(8)) else {
                extra = 2 * extra + 64;
                continue;
            };
            let inside = point.sub(&disc.isolating.center).top().max(probe.ball.radius) < spacing;
            if inside && probe.ball.radius < disc.ball.radius {
                disc.ball = probe.ball;
                disc.loss = probe.loss;
            } else {
                extra = 2 * extra + 16;
            }
            error = (2 * probe.step.top().max(NOTHING / 4) - spacing).max(goal);
            point = point.sub(&probe.step).rounded(goal - 8);
        }
        Ok(())
    }
}
