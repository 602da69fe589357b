//! Complex numbers with binary exponents, and balls around them. Radii are powers of two.

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// The exponent of the size of zero, and of the radius of a point. Sums of a few cannot overflow.
pub(crate) const NOTHING: i64 = i64::MIN / 16;

/// `(re + i im) 2^exponent`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Dyadic {
    pub re: IBig,
    pub im: IBig,
    pub exponent: i64,
}

/// `x 2^by`, rounded down.
pub(crate) fn shift(x: &IBig, by: i64) -> IBig {
    if by >= 0 && !x.is_zero() { x << by as usize } else { x >> by.unsigned_abs() as usize }
}

/// `x 2^exponent`.
pub(crate) fn fraction(x: &IBig, exponent: i64) -> RBig {
    if exponent >= 0 || x.is_zero() {
        shift(x, exponent).into()
    } else {
        RBig::from_parts(x.clone(), UBig::ONE << exponent.unsigned_abs() as usize)
    }
}

/// The bits in the size of `x`.
pub(crate) fn bits(x: &IBig) -> i64 {
    let words = x.as_sign_words().1;
    words.last().map_or(0, |top| 64 * (words.len() - 1) + top.bit_len()) as i64
}

impl Dyadic {
    /// `2^exponent`.
    pub fn power(exponent: i64) -> Self {
        Self { re: IBig::ONE, im: IBig::ZERO, exponent }
    }

    pub fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    /// A `t` with `2^(t-2) <= |self| < 2^t`.
    pub fn top(&self) -> i64 {
        if self.is_zero() { NOTHING } else { bits(&self.re).max(bits(&self.im)) + self.exponent + 1 }
    }

    /// The number as a multiple of `2^exponent`, off by less than twice that.
    pub fn rounded(&self, exponent: i64) -> Self {
        Self {
            re: shift(&self.re, self.exponent - exponent),
            im: shift(&self.im, self.exponent - exponent),
            exponent,
        }
    }

    pub fn add(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self }.clone();
        }
        let exponent = self.exponent.min(other.exponent);
        let a = self.rounded(exponent);
        let b = other.rounded(exponent);
        Self { re: a.re + b.re, im: a.im + b.im, exponent }
    }

    pub fn sub(&self, other: &Self) -> Self {
        self.add(&other.negated())
    }

    pub fn negated(&self) -> Self {
        Self { re: -&self.re, im: -&self.im, exponent: self.exponent }
    }

    pub fn mul(&self, other: &Self) -> Self {
        let re = &self.re * &other.re - &self.im * &other.im;
        let im = &self.re * &other.im + &self.im * &other.re;
        Self { re, im, exponent: self.exponent + other.exponent }
    }

    pub fn conjugate(&self) -> Self {
        Self { im: -&self.im, ..self.clone() }
    }

    /// The quotient as a multiple of `2^exponent`, off by less than four times that.
    pub fn div(&self, other: &Self, exponent: i64) -> Self {
        let norm = other.mul(&other.conjugate());
        let scaled = self.mul(&other.conjugate()).rounded(exponent + norm.exponent);
        Self { re: scaled.re / &norm.re, im: scaled.im / &norm.re, exponent }
    }
}

/// The numbers within `2^radius` of a centre.
#[derive(Clone, Debug)]
pub(crate) struct Ball {
    pub center: Dyadic,
    pub radius: i64,
}

impl Ball {
    pub fn integer(value: IBig) -> Self {
        Self { center: Dyadic { re: value, ..Dyadic::default() }, radius: NOTHING }
    }

    /// The bits by which the centre is larger than the radius. From 1 on, zero is well outside.
    pub fn accuracy(&self) -> i64 {
        if self.center.is_zero() { NOTHING } else { self.center.top() - 2 - self.radius }
    }

    /// An exponent that bounds the size of every number in the ball.
    pub fn top(&self) -> i64 {
        self.center.top().max(self.radius) + 1
    }

    /// A ball that holds this one, without the digits that its radius makes meaningless.
    fn trimmed(center: Dyadic, radius: i64) -> Self {
        /// The bits of the centre that are kept below the radius.
        const GUARD: i64 = 8;
        Self {
            center: if center.exponent < radius - GUARD { center.rounded(radius - GUARD) } else { center },
            radius: radius.max(NOTHING) + 1,
        }
    }

    pub fn add(&self, other: &Self) -> Self {
        Self::trimmed(self.center.add(&other.center), self.radius.max(other.radius) + 1)
    }

    pub fn mul(&self, other: &Self) -> Self {
        Self::trimmed(
            self.center.mul(&other.center),
            (self.top() + other.radius).max(other.top() + self.radius) + 1,
        )
    }

    /// The quotient by a ball whose accuracy is at least 1.
    pub fn div(&self, other: &Self) -> Self {
        // Every divisor is at least `2^least`, and the quotient of the centres is below `2^size`.
        let least = other.center.top() - 3;
        let size = self.center.top() - least;
        let radius = self.radius.max(size + other.radius) + 1 - least;
        Self { center: self.center.div(&other.center, radius - 2), radius: radius + 1 }
    }
}
