//! Coordinates as decimal numbers with a bound on their error.

use dashu_base::{Abs, BitTest};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::ball::fraction;
use super::points::Value;

/// A coordinate of a solution, rounded to a multiple of a power of ten.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rounded {
    /// The real and the imaginary part, in units of `10^exponent`.
    pub parts: [IBig; 2],
    /// Each part is within `10^exponent` of the truth.
    pub exponent: i64,
    /// The value, if it was recognised as rational.
    pub exact: Option<RBig>,
}

fn power_of_ten(exponent: i64) -> RBig {
    let power = UBig::from(10u8).pow(exponent.unsigned_abs() as usize);
    if exponent < 0 { RBig::from_parts(IBig::ONE, power) } else { power.into() }
}

/// The bits of accuracy that [`Rounded::new`] needs of a ball.
pub(crate) fn bits_for(digits: u32) -> i64 {
    const BITS_PER_THOUSAND_DIGITS: i64 = 3322;
    const GUARD_BITS: i64 = 12;
    i64::from(digits) * BITS_PER_THOUSAND_DIGITS / 1000 + GUARD_BITS
}

/// What becomes of the zeros at the end of a mantissa.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Zeros {
    /// They show its precision.
    Kept,
    /// They go.
    Dropped,
}

/// The decimal text of `mantissa 10^exponent`.
pub fn decimal_text(mantissa: &IBig, exponent: i64, zeros: Zeros) -> String {
    let text = mantissa.to_string();
    let (sign, all) = text.split_at(usize::from(text.starts_with('-')));
    let digits = if zeros == Zeros::Kept && !mantissa.is_zero() { all } else { all.trim_end_matches('0') };
    let point = all.len() as i64 + exponent;
    match point {
        _ if digits.is_empty() => "0".to_owned(),
        -4..=0 => format!("{sign}0.{}{digits}", "0".repeat(-point as usize)),
        1.. if (point as usize) < digits.len() => {
            format!("{sign}{}.{}", &digits[..point as usize], &digits[point as usize..])
        }
        1..=21 => format!("{sign}{digits:0<0$}", point as usize),
        _ => format!(
            "{sign}{}{}{}e{}",
            &digits[..1],
            if digits.len() > 1 { "." } else { "" },
            &digits[1..],
            point - 1
        ),
    }
}

impl Rounded {
    /// Rounds so that the unit is at most `10^-digits` times the size of the value.
    pub(crate) fn new(value: &Value, digits: u32) -> Self {
        let (re, im, exact) = match value {
            Value::Rational(exact) => (exact.clone(), RBig::ZERO, Some(exact.clone())),
            Value::Within(ball) => {
                // The bits that were spent on looking for a fraction would only slow the rounding.
                let center = ball.center.rounded(ball.center.top() - bits_for(digits) - 64);
                (fraction(&center.re, center.exponent), fraction(&center.im, center.exponent), None)
            }
        };
        // The true size is above this, however the ball lies.
        let size = re.clone().abs().max(im.clone().abs()) * RBig::from_parts(63.into(), 64u8.into());
        let mut order = 0;
        if !size.is_zero() {
            order = ((size.numerator().bit_len() as f64 - size.denominator().bit_len() as f64)
                * std::f64::consts::LOG10_2) as i64
                + 2;
            while power_of_ten(order) > size {
                order -= 1;
            }
        }
        let exponent = order - i64::from(digits);
        let scale = power_of_ten(-exponent);
        Self { parts: [re, im].map(|part| (part * &scale).round()), exponent, exact }
    }

    /// Whether the decimal number is the value itself.
    pub fn is_exact(&self) -> bool {
        self.exact.as_ref().is_some_and(|exact| *exact == power_of_ten(self.exponent) * &self.parts[0])
    }

    /// A lower and an upper bound on the real part.
    pub fn real_bounds(&self) -> [RBig; 2] {
        match &self.exact {
            Some(exact) => [exact.clone(), exact.clone()],
            None => [-1, 1].map(|step: i8| power_of_ten(self.exponent) * (&self.parts[0] + step)),
        }
    }

    /// The parts as fractions.
    pub fn fractions(&self) -> [RBig; 2] {
        self.parts.each_ref().map(|part| power_of_ten(self.exponent) * part)
    }
}
