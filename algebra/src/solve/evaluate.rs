//! The value of an integer polynomial at a complex point, with a bound on its error.
//!
//! Horner's rule runs in fixed point. An error at degree `k` grows by `|z|^k` until the end, so the
//! unit there is so much smaller, and the errors just add up. Numbers are signed limbs of 56 bits,
//! whose products sum in 128 bits without carries.

use std::ops::Range;

use dashu_int::IBig;
use escalier_base::{Context, Error, Result};
use escalier_rings::integers;

use super::ball::{Ball, Dyadic, NOTHING, bits, fraction};
use super::float::Float;
use super::limbs::{limb, number};

const BITS: i64 = 56;
const MASK: i64 = (1 << BITS) - 1;
/// The binary places of the logarithm of the size of a point.
const LOG_BITS: u32 = 16;
/// A value is computed to so many bits more than is asked for, which covers the radius of Horner's rule.
const GUARD_BITS: i64 = 24;
/// A value that looks like zero is sought so many bits lower, and twice as far each time.
const FIRST_DESCENT: i64 = 128;
const MISSES_BEFORE_TEST: u32 = 3;
/// It limits the precision of a point, so that the sums of products of limbs fit.
pub(crate) const MOST_BITS: i64 = BITS << 13;

pub(crate) fn too_precise() -> Error {
    Error::limit(format!("the roots need more than the limit of {MOST_BITS} bits of precision"))
}

/// A complex number in limbs: an integer from its lowest limb on, or a factor below 2 from its highest.
struct Limbs {
    re: Vec<i64>,
    im: Vec<i64>,
}

#[inline(always)]
fn product(x: i64, y: i64) -> i128 {
    i128::from(x) * i128::from(y)
}

impl Limbs {
    /// The factor `point / 2^exponent`.
    fn of(point: &Dyadic, exponent: i64, width: usize) -> Self {
        let limbs = |part: &IBig| {
            let at =
                |place: i64| limb::<BITS>(part.as_sign_words(), exponent - point.exponent - BITS * place);
            (1..=width as i64).map(at).collect()
        };
        Self { re: limbs(&point.re), im: limbs(&point.im) }
    }

    fn doubled(&self) -> Self {
        let twice = |limbs: &[i64]| limbs.iter().map(|limb| 2 * limb).collect();
        Self { re: twice(&self.re), im: twice(&self.im) }
    }

    /// Multiplies by `factor` and adds `coefficient / 2^unit`. Limb `j` of the product reads the limbs
    /// from `j + 1` on, so it can take the place of limb `j`. Only the last limb keeps a sign.
    fn real_step(&mut self, factor: &Self, coefficient: &IBig, unit: i64) {
        let column = |limbs: &[i64]| {
            let count = limbs.len().min(factor.re.len());
            let limbs = &limbs[..count];
            let factor = &factor.re[..count];
            let mut sum = 0;
            for index in 0..count {
                sum += product(limbs[index], factor[index]);
            }
            sum
        };
        let words = coefficient.as_sign_words();
        let len = self.re.len();
        let mut sum = column(&self.re);
        for j in 0..len {
            sum = (sum >> BITS)
                + column(&self.re[j + 1..])
                + i128::from(limb::<BITS>(words, unit + BITS * j as i64));
            self.re[j] = sum as i64 & MASK;
        }
        self.re[len - 1] = sum as i64;
    }

    /// Like [`Limbs::real_step`], for both parts.
    fn complex_step(&mut self, factor: &Self, coefficient: &IBig, unit: i64) {
        let column = |x: &[i64], y: &[i64]| {
            let count = x.len().min(factor.re.len());
            let x = &x[..count];
            let y = &y[..count];
            let a = &factor.re[..count];
            let b = &factor.im[..count];
            let (mut re, mut im) = (0, 0);
            for index in 0..count {
                re += product(x[index], a[index]) - product(y[index], b[index]);
                im += product(x[index], b[index]) + product(y[index], a[index]);
            }
            (re, im)
        };
        let words = coefficient.as_sign_words();
        let len = self.re.len();
        let (mut re, mut im) = column(&self.re, &self.im);
        for j in 0..len {
            let (next_re, next_im) = column(&self.re[j + 1..], &self.im[j + 1..]);
            re = (re >> BITS) + next_re + i128::from(limb::<BITS>(words, unit + BITS * j as i64));
            im = (im >> BITS) + next_im;
            self.re[j] = re as i64 & MASK;
            self.im[j] = im as i64 & MASK;
        }
        self.re[len - 1] = re as i64;
        self.im[len - 1] = im as i64;
    }
}

/// A polynomial with the sizes of its coefficients.
pub(crate) struct Evaluator {
    pub coefficients: Vec<IBig>,
    sizes: Vec<Size>,
}

/// The size of a coefficient that is not zero.
#[derive(Clone, Copy)]
struct Size {
    degree: f64,
    bits: f64,
}

impl Evaluator {
    pub fn new(coefficients: Vec<IBig>) -> Self {
        let terms = coefficients.iter().enumerate().filter(|(_, c)| !c.is_zero());
        let sizes = terms.map(|(degree, c)| Size { degree: degree as f64, bits: bits(c) as f64 }).collect();
        Self { coefficients, sizes }
    }

    /// An exponent that bounds each of the terms `c_k r^(k - lowered)` for `r` up to `2^log`.
    fn largest_term(&self, log: f64, lowered: f64) -> i64 {
        let sizes = self.sizes.iter().filter(|size| size.degree >= lowered);
        let terms = sizes.map(|size| size.bits + (size.degree - lowered) * log);
        (terms.fold(f64::MIN, f64::max).ceil() as i64).max(NOTHING) + 1
    }

    /// The bits of the number of coefficients.
    pub fn length_bits(&self) -> i64 {
        i64::from(self.coefficients.len().max(1).ilog2()) + 1
    }

    /// An exponent that bounds each term at `point`.
    pub fn scale(&self, point: &Dyadic) -> i64 {
        self.largest_term(Float::of(point).log_bound(), 0.0)
    }

    /// The value at `point`, with a radius a few bits above `2^unit`.
    pub fn at(&self, point: &Dyadic, unit: i64) -> Ball {
        if point.is_zero() || self.coefficients.len() <= 1 {
            return Ball::integer(self.coefficients.first().cloned().unwrap_or_default());
        }
        let log = (Float::of(point).log_bound() * f64::from(1 << LOG_BITS)).ceil();
        let unit_at = |degree: usize| unit + ((-(log as i128) * degree as i128) >> LOG_BITS) as i64;
        // From one degree to the next the unit grows by `2^most` or by half of that.
        let most = unit - unit_at(1);
        let width = ((most - point.exponent).max(1) as u64).div_ceil(BITS as u64) as usize;
        let factor = Limbs::of(point, most, width);
        let doubled = factor.doubled();
        let largest = self.largest_term(log / f64::from(1 << LOG_BITS), 0.0);
        let len = ((largest + self.length_bits() + 3 - unit).max(1) as u64).div_ceil(BITS as u64) as usize;
        let mut sum =
            Limbs { re: vec![0; len], im: if point.im.is_zero() { Vec::new() } else { vec![0; len] } };
        for (degree, coefficient) in self.coefficients.iter().enumerate().rev() {
            let own_unit = unit_at(degree);
            let factor = if own_unit - unit_at(degree + 1) == most { &factor } else { &doubled };
            if point.im.is_zero() {
                sum.real_step(factor, coefficient, own_unit);
            } else {
                sum.complex_step(factor, coefficient, own_unit);
            }
        }
        // A step drops less than `4 width + 3` units from each part.
        let radius = unit + self.length_bits() + i64::from((8 * width + 6).ilog2()) + 1;
        Ball {
            center: Dyadic { re: number::<BITS>(&sum.re), im: number::<BITS>(&sum.im), exponent: unit },
            radius,
        }
    }

    /// Whether the value at `point` is exactly zero.
    pub fn vanishes_at(&self, cx: Context, point: &Dyadic) -> Result<bool> {
        if !point.im.is_zero() {
            let mut value = Dyadic::default();
            for coefficient in self.coefficients.iter().rev() {
                cx.check()?;
                value = value.mul(point).add(&Ball::integer(coefficient.clone()).center);
            }
            return Ok(value.is_zero());
        }
        // The denominator of a root divides the leading coefficient, which rules out most points.
        let twos = |x: &IBig| x.trailing_zeros().unwrap_or(0) as i64;
        if !point.is_zero() && self.coefficients.last().map_or(0, twos) + twos(&point.re) + point.exponent < 0
        {
            return Ok(false);
        }
        let (numerator, denominator) = fraction(&point.re, point.exponent).into_parts();
        if !numerator.is_zero() && !(&self.coefficients[0] % &numerator).is_zero() {
            return Ok(false);
        }
        Ok(integers::divide(cx, &self.coefficients, &[-numerator, denominator.into()])?.is_some())
    }

    /// The value at `point` with at least `accuracy` bits, or `None` if it is exactly zero.
    /// `expected` is a guess at its exponent.
    pub fn nonzero_at(
        &self,
        cx: Context,
        point: &Dyadic,
        accuracy: i64,
        expected: Option<i64>,
    ) -> Result<Option<Ball>> {
        if point.top() - point.exponent > MOST_BITS - 2 * BITS {
            return Err(too_precise());
        }
        let mut expected = expected.unwrap_or_else(|| self.scale(point));
        let mut misses = 0;
        loop {
            cx.check()?;
            let value = self.at(point, expected - accuracy - self.length_bits() - GUARD_BITS);
            if value.accuracy() >= accuracy {
                return Ok(Some(value));
            }
            if value.accuracy() >= 1 {
                expected -= accuracy - value.accuracy() + 2;
                continue;
            }
            // Most values that look like zero are only small, so the exact test waits for a few misses.
            let exact = value.radius == NOTHING;
            if (exact || misses == MISSES_BEFORE_TEST) && self.vanishes_at(cx, point)? {
                return Ok(None);
            }
            expected -= FIRST_DESCENT << misses;
            misses += 1;
        }
    }

    /// Every root has a size from `2^start` up to below `2^end`, by Fujiwara's bound. The degree is
    /// positive and the constant term is not zero.
    pub fn root_exponents(&self) -> Range<i64> {
        let bound = |end: Size| {
            let mut most = f64::MIN;
            for size in self.sizes.iter().filter(|size| size.degree != end.degree) {
                most = most.max((size.bits + 1.0 - end.bits) / (size.degree - end.degree).abs());
            }
            most.ceil() as i64 + 2
        };
        -bound(self.sizes[0])..bound(self.sizes[self.sizes.len() - 1])
    }

    /// The values on a ball, computed about as precisely as its radius allows.
    pub fn on(&self, ball: &Ball) -> Ball {
        if ball.radius <= NOTHING / 2 && ball.center.is_zero() {
            return self.at(&ball.center, 0);
        }
        let reach = Float::of(&ball.center).abs().add(Float::power(ball.radius)).log_bound();
        // The derivative is below `degree^2` times its largest term.
        let spread = ball.radius + self.largest_term(reach, 1.0) + 2 * self.length_bits();
        let value = self.at(&ball.center, spread - 2 * self.length_bits());
        Ball { radius: value.radius.max(spread) + 1, center: value.center }
    }
}

#[cfg(test)]
mod tests {
    use escalier_matrix::Random;

    use super::*;

    #[test]
    fn values_lie_within_their_radius_of_the_exact_ones() {
        let mut random = Random::new(9);
        for _ in 0..300 {
            let len = 2 + random.below(30);
            let size = random.below(5);
            let precision = random.below(4);
            let mut integer =
                |words: u64| (0..=words).fold(IBig::ZERO, |x, _| (x << 50) + (random.word() as i64 >> 13));
            let polynomial = Evaluator::new((0..len).map(|_| integer(size)).collect());
            let re = integer(precision);
            let im = if len.is_multiple_of(3) { IBig::ZERO } else { integer(precision) };
            let point = Dyadic { re, im, exponent: -50 * precision as i64 - random.below(100) as i64 };
            let exact =
                |point: &Dyadic| {
                    polynomial.coefficients.iter().rev().fold(Dyadic::default(), |sum, c| {
                        sum.mul(point).add(&Ball::integer(c.clone()).center)
                    })
                };
            let unit = polynomial.scale(&point) - random.below(400) as i64;
            let value = polynomial.at(&point, unit);
            assert!(value.radius < unit + 16 && value.center.sub(&exact(&point)).top() <= value.radius + 1);
            let ball = Ball { radius: point.exponent + 3, center: point.clone() };
            let values = polynomial.on(&ball);
            let edge = point.add(&Dyadic { re: 5.into(), im: 6.into(), exponent: point.exponent });
            assert!(values.center.sub(&exact(&edge)).top() <= values.radius + 1);
        }
    }
}
