//! Complex floating-point numbers whose exponent cannot overflow. They only steer: no enclosure
//! rests on them, except for [`Float::log_bound`], which rounds outwards.

use dashu_int::IBig;

use super::ball::{Dyadic, NOTHING, shift};

/// `(re + i im) 2^exponent`, the larger part between 1 and 2 unless both are zero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Float {
    re: f64,
    im: f64,
    pub exponent: i64,
}

/// `2^exponent`, or 0 or the largest power where that is out of range.
pub(crate) fn two_to(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023).clamp(0, 2046) as u64) << 52)
}

impl Float {
    pub const ZERO: Self = Self { re: 0.0, im: 0.0, exponent: NOTHING };

    #[inline]
    pub fn new(re: f64, im: f64, exponent: i64) -> Self {
        let own = (re.abs().max(im.abs()).to_bits() >> 52) as i64 - 1023;
        if !(-1022..=1022).contains(&own) || re.is_nan() || im.is_nan() {
            return Self::ZERO;
        }
        Self { re: re * two_to(-own), im: im * two_to(-own), exponent: (exponent + own).max(NOTHING) }
    }

    pub fn power(exponent: i64) -> Self {
        Self::new(1.0, 0.0, exponent)
    }

    pub fn of(x: &Dyadic) -> Self {
        if x.is_zero() {
            return Self::ZERO;
        }
        let exponent = x.top() - 62;
        let part = |part: &IBig| i64::try_from(shift(part, x.exponent - exponent)).unwrap_or(0) as f64;
        Self::new(part(&x.re), part(&x.im), exponent)
    }

    pub fn dyadic(self) -> Dyadic {
        let part = |part: f64| IBig::from((part * two_to(60)) as i64);
        Dyadic {
            re: part(self.re),
            im: part(self.im),
            exponent: if self.is_zero() { 0 } else { self.exponent - 60 },
        }
    }

    pub fn is_zero(self) -> bool {
        self.re == 0.0 && self.im == 0.0
    }

    /// The parts over `2^exponent`.
    #[inline]
    pub fn parts(self, exponent: i64) -> (f64, f64) {
        let scale = two_to(self.exponent - exponent);
        (self.re * scale, self.im * scale)
    }

    /// A number a little above the binary logarithm of the size.
    pub fn log_bound(self) -> f64 {
        if self.is_zero() { -1e12 } else { self.exponent as f64 + self.re.hypot(self.im).log2() + 1e-6 }
    }

    pub fn abs(self) -> Self {
        Self::new((self.re * self.re + self.im * self.im).sqrt(), 0.0, self.exponent)
    }

    #[inline]
    pub fn add(self, other: Self) -> Self {
        let exponent = self.exponent.max(other.exponent);
        let (re, im) = self.parts(exponent);
        let (other_re, other_im) = other.parts(exponent);
        Self::new(re + other_re, im + other_im, exponent)
    }

    #[inline]
    pub fn sub(self, other: Self) -> Self {
        self.add(Self { re: -other.re, im: -other.im, ..other })
    }

    #[inline]
    pub fn mul(self, other: Self) -> Self {
        Self::new(
            self.re * other.re - self.im * other.im,
            self.re * other.im + self.im * other.re,
            self.exponent + other.exponent,
        )
    }

    /// The reciprocal, or zero for zero.
    #[inline]
    pub fn inv(self) -> Self {
        let scale = 1.0 / (self.re * self.re + self.im * self.im);
        Self::new(self.re * scale, -self.im * scale, -self.exponent)
    }
}
