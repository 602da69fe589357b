//! A polynomial as it looks on a disc: `p(c + r t)` in fixed point, with a bound on its error.
//!
//! Horner's rule runs on polynomials in `t`. Terms that fall below the unit are dropped, so on a
//! small disc only a few are ever formed.

use dashu_int::IBig;
use escalier_base::{Context, Result};

use crate::solve::ball::{Ball, Dyadic, bits, shift};
use crate::solve::evaluate::Evaluator;
use crate::solve::float::Float;

/// A complex integer.
#[derive(Clone, Default)]
pub(super) struct Gaussian {
    pub re: IBig,
    pub im: IBig,
}

pub(super) struct Taylor {
    /// Lowest first, in the unit that was asked for. There is at least one.
    pub coefficients: Vec<Gaussian>,
    /// A bound on the sum of the sizes of all errors, those of the missing terms included.
    pub error: u64,
}

/// Multiplies by `2^by` in place, rounding down.
fn scale(x: &mut IBig, by: i64) {
    if by >= 0 {
        *x <<= by as usize;
    } else {
        *x >>= by.unsigned_abs() as usize;
    }
}

impl Taylor {
    /// The expansion on `disc`, in multiples of `2^unit`.
    pub fn new(cx: Context, polynomial: &Evaluator, disc: &Ball, unit: i64) -> Result<Self> {
        let len = polynomial.coefficients.len();
        if disc.center.is_zero() {
            let mut coefficients = Vec::with_capacity(len);
            for (coefficient, degree) in polynomial.coefficients.iter().zip(0..) {
                let re = shift(coefficient, degree * disc.radius - unit);
                coefficients.push(Gaussian { re, im: IBig::ZERO });
            }
            return Ok(Self { coefficients, error: len as u64 });
        }
        let Dyadic { re, im, exponent } = disc.center.rounded(disc.center.exponent.min(disc.radius));
        let radius_bits = (disc.radius - exponent) as usize;
        // Each later step multiplies an error by at most `|c| + r`, which the unit of a step allows for.
        let reach = Float::of(&disc.center).abs().add(Float::power(disc.radius)).log_bound();
        let unit_at = |degree: usize| unit - (degree as f64 * reach).ceil() as i64;
        let mut sum: Vec<Gaussian> = Vec::new();
        for (degree, coefficient) in polynomial.coefficients.iter().enumerate().rev() {
            cx.check()?;
            let by = unit_at(degree + 1) + exponent - unit_at(degree);
            sum.push(Gaussian::default());
            for index in (0..sum.len()).rev() {
                let (lower, rest) = sum.split_at_mut(index);
                let term = &mut rest[0];
                if im.is_zero() {
                    term.re *= &re;
                } else {
                    *term =
                        Gaussian { re: &term.re * &re - &term.im * &im, im: &term.re * &im + &term.im * &re };
                }
                match lower.last() {
                    Some(below) if radius_bits == 0 && im.is_zero() => term.re += &below.re,
                    Some(below) => {
                        term.re += &below.re << radius_bits;
                        term.im += &below.im << radius_bits;
                    }
                    None => {}
                }
                scale(&mut term.re, by);
                scale(&mut term.im, by);
            }
            sum[0].re += shift(coefficient, -unit_at(degree));
            if sum.len() > 1 {
                sum.pop_if(|last| bits(&last.re).max(bits(&last.im)) <= 1);
            }
        }
        // A step loses under 2 units in each term, 1 in the coefficient and 2 in the dropped term.
        Ok(Self { coefficients: sum, error: len as u64 * (2 * len as u64 + 3) })
    }
}

#[cfg(test)]
mod tests {
    use dashu_base::Abs;
    use escalier_base::{Run, Settings};
    use escalier_matrix::Random;

    use super::*;
    use crate::solve::roots::tests::random_integer;

    #[test]
    fn the_errors_sum_to_less_than_their_bound() {
        let run = Run::new(Settings::default());
        let mut random = Random::new(4);
        for case in 0..200 {
            let polynomial =
                Evaluator::new((0..2 + case % 17).map(|_| random_integer(&mut random, 90)).collect());
            let center = Dyadic {
                re: random_integer(&mut random, if case % 10 == 0 { 0 } else { 40 }),
                im: random_integer(&mut random, case % 2 * 40),
                exponent: -(random.below(80) as i64),
            };
            let disc = Ball { radius: center.exponent - 20 + random.below(70) as i64, center };
            let mut exact: Vec<Dyadic> = Vec::new();
            for coefficient in polynomial.coefficients.iter().rev() {
                let mut below = Ball::integer(coefficient.clone()).center;
                for term in &mut exact {
                    let raised = term.mul(&Dyadic::power(disc.radius));
                    *term = term.mul(&disc.center).add(&below);
                    below = raised;
                }
                exact.push(below);
            }
            let unit = exact[0].top() - random.below(200) as i64;
            let found = Taylor::new(run.context(), &polynomial, &disc, unit).unwrap();
            let mut total = IBig::ZERO;
            for (index, term) in exact.iter().enumerate() {
                let Gaussian { re, im } = found.coefficients.get(index).cloned().unwrap_or_default();
                let error = term.sub(&Dyadic { re, im, exponent: unit }).rounded(unit - 10);
                total += error.re.abs() + error.im.abs();
            }
            assert!(total <= IBig::from(found.error) << 10, "case {case}");
        }
    }
}
