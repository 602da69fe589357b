//! The value of an integer polynomial at a complex point, with a bound on its error.
//!
//! The point is `2^s y` with `|y| < 1`, and Horner's rule runs in fixed point on `y` with the
//! coefficients `c_k 2^(s k)`. No step enlarges an earlier error, so the errors just add up.
//! Numbers are signed limbs of 56 bits, whose products sum in 128 bits without carries.

use dashu_base::Sign;
use dashu_int::{IBig, UBig};

use super::ball::{Ball, Dyadic, NOTHING, bits};
use super::float::Float;

const BITS: i64 = 56;
const MASK: i64 = (1 << BITS) - 1;
/// Sums of twice so many products of limbs still fit. It limits the precision of a point.
pub(crate) const MOST_BITS: i64 = BITS << 13;

/// The 56 bits of `x` from position `at` on, with the sign of `x`.
#[inline]
fn limb((sign, words): (Sign, &[u64]), at: i64) -> i64 {
    let word = |index: i64| u128::from(words.get(index as usize).copied().unwrap_or(0));
    let size = ((word((at >> 6) + 1) << 64 | word(at >> 6)) >> (at & 63)) as i64 & MASK;
    if sign == Sign::Negative { -size } else { size }
}

/// The number with these limbs, of which only the last has a sign.
fn number(limbs: &[i64]) -> IBig {
    let (top, rest) = limbs.split_last().unwrap_or((&0, &[]));
    let bytes: Vec<u8> = rest.iter().flat_map(|limb| limb.to_le_bytes().into_iter().take(7)).collect();
    (IBig::from(*top) << (56 * rest.len())) + UBig::from_le_bytes(&bytes)
}

/// A polynomial with the sizes of its coefficients.
pub(crate) struct Evaluator {
    pub coefficients: Vec<IBig>,
    /// The degree and the bits of each coefficient that is not zero.
    sizes: Vec<(f64, f64)>,
}

impl Evaluator {
    pub fn new(coefficients: Vec<IBig>) -> Self {
        let sizes = coefficients
            .iter()
            .enumerate()
            .filter(|term| !term.1.is_zero())
            .map(|(k, c)| (k as f64, bits(c) as f64))
            .collect();
        Self { coefficients, sizes }
    }

    /// An exponent that bounds each of the terms `c_k r^(k - lowered)` for `r` up to `2^log`.
    fn largest_term(&self, log: f64, lowered: f64) -> i64 {
        let terms = self
            .sizes
            .iter()
            .filter(|term| term.0 >= lowered)
            .map(|(degree, bits)| bits + (degree - lowered) * log);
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
        let s = Float::of(point).log_bound().ceil() as i64;
        let width = ((s - point.exponent).max(1) as u64).div_ceil(BITS as u64) as usize;
        let [a, b] = [&point.re, &point.im].map(|part| {
            (1..=width as i64)
                .map(|l| limb(part.as_sign_words(), s - point.exponent - BITS * l))
                .collect::<Vec<_>>()
        });
        let len = ((self.largest_term(s as f64, 0.0) + self.length_bits() + 2 - unit).max(1) as u64)
            .div_ceil(BITS as u64) as usize;
        let (mut re, mut im, real) = (vec![0i64; len + width], vec![0i64; len + width], point.im.is_zero());
        let product = |x: i64, y: i64| i128::from(x) * i128::from(y);
        for (degree, coefficient) in self.coefficients.iter().enumerate().rev() {
            let (coefficient, start) = (coefficient.as_sign_words(), unit - s * degree as i64);
            // Limb `j` of the product reads limbs from `j + 1` on, so it can take the place of limb `j`.
            let column = |re: &[i64], im: &[i64]| {
                let real_part = re.iter().zip(&a).map(|(&x, &a)| product(x, a)).sum::<i128>();
                if real {
                    return (real_part, 0);
                }
                let terms = re.iter().zip(im).zip(a.iter().zip(&b));
                terms.fold((real_part, 0), |(u, v), ((&x, &y), (&a, &b))| {
                    (u - product(y, b), v + product(x, b) + product(y, a))
                })
            };
            let mut carry = column(&re[..len], &im[..len]);
            for j in 0..len {
                let (u, v) = column(&re[j + 1..len], &im[j + 1..len]);
                carry = (
                    u + (carry.0 >> BITS) + i128::from(limb(coefficient, start + BITS * j as i64)),
                    v + (carry.1 >> BITS),
                );
                let mask = if j + 1 < len { MASK } else { -1 };
                (re[j], im[j]) = (carry.0 as i64 & mask, carry.1 as i64 & mask);
            }
        }
        // A step drops less than `2 width + 3` units from each part.
        let radius = unit + self.length_bits() + i64::from((4 * width + 6).ilog2()) + 1;
        Ball { center: Dyadic { re: number(&re[..len]), im: number(&im[..len]), exponent: unit }, radius }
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
            let (len, size, precision) = (2 + random.below(30), random.below(5), random.below(4));
            let mut integer =
                |words: u64| (0..=words).fold(IBig::ZERO, |x, _| (x << 50) + (random.word() as i64 >> 13));
            let polynomial = Evaluator::new((0..len).map(|_| integer(size)).collect());
            let (re, im) = (integer(precision), if len % 3 == 0 { IBig::ZERO } else { integer(precision) });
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
            let (values, edge) = (
                polynomial.on(&ball),
                point.add(&Dyadic { re: 5.into(), im: 6.into(), exponent: point.exponent }),
            );
            assert!(values.center.sub(&exact(&edge)).top() <= values.radius + 1);
        }
    }
}
