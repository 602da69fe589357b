//! The complex roots of a square-free polynomial by subdivision: slow, but sure to end.
//!
//! Pellet's test: if on a circle term `k` of the Taylor expansion outweighs all others together,
//! the disc holds exactly `k` roots. Squares are quartered until the test shows each to be empty or
//! to have one root far from all others. `docs/verification.md` shows that this ends.

use dashu_base::SquareRoot;
use dashu_int::{IBig, UBig};
use escalier_base::{Context, Progress, Result};

use super::disc::{Disc, Newton};
use super::taylor::{Gaussian, Taylor};
use crate::solve::ball::{Ball, Dyadic, bits};

/// An expansion whose error may grow.
struct Expansion {
    terms: Vec<Gaussian>,
    /// A bound on the sum of the sizes of the errors.
    error: UBig,
}

impl Expansion {
    /// The size of each term, rounded down.
    fn sizes(&self) -> Vec<UBig> {
        self.terms.iter().map(|term| (term.re.sqr() + term.im.sqr()).sqrt()).collect()
    }

    /// Graeffe's step `q(t) q(-t)`, as a polynomial in `t^2`. It squares the roots, which moves them
    /// away from the unit circle. `norm` bounds the sum of the sizes of the terms.
    fn squared(&self, cx: Context, norm: &UBig) -> Result<Self> {
        let len = self.terms.len();
        let error = (norm * 2u8 + &self.error) * &self.error;
        let dropped = (bits(&error.clone().into()) - 32).max(0) as usize;
        let mut terms = Vec::with_capacity(len);
        for degree in 0..len {
            cx.check()?;
            let mut sum = Gaussian::default();
            for low in (2 * degree + 1).saturating_sub(len)..=degree {
                let a = &self.terms[low];
                let b = &self.terms[2 * degree - low];
                let weight = if low == degree { 1 } else { 2 } * if low % 2 == 0 { 1 } else { -1 };
                sum.re += (&a.re * &b.re - &a.im * &b.im) * weight;
                sum.im += (&a.re * &b.im + &a.im * &b.re) * weight;
            }
            terms.push(Gaussian { re: sum.re >> dropped, im: sum.im >> dropped });
        }
        Ok(Self { terms, error: (error >> dropped) + (2 * len + 1) })
    }
}

/// The number of roots in a disc, if Pellet's test tells it.
fn count_roots(cx: Context, newton: Newton, disc: &Ball) -> Result<Option<usize>> {
    let Newton { polynomial, derivative } = newton;
    // The error is far below the larger of the first two terms. They are not both zero.
    let value = polynomial.nonzero_at(cx, &disc.center, 2, None)?.map(|value| value.center.top());
    let slope =
        derivative.nonzero_at(cx, &disc.center, 2, None)?.map(|slope| slope.center.top() + disc.radius);
    let spare = polynomial.coefficients.len() as i64 + 2 * polynomial.length_bits() + 32;
    let taylor = Taylor::new(cx, polynomial, disc, value.max(slope).unwrap_or(0) - spare)?;
    let mut expansion = Expansion { terms: taylor.coefficients, error: taylor.error.into() };
    // After so many steps, roots at twice or half the radius no longer disturb the test.
    let mut steps_left = polynomial.length_bits().ilog2() + 2;
    loop {
        let sizes = expansion.sizes();
        let norm = sizes.iter().sum::<UBig>() + sizes.len();
        let total = &norm + &expansion.error;
        let dominant = sizes.iter().position(|size| size * 2u8 > total);
        if dominant.is_some() || steps_left == 0 {
            return Ok(dominant);
        }
        expansion = expansion.squared(cx, &norm)?;
        steps_left -= 1;
    }
}

/// The discs around the four quarters of the square in `disc`, whose side is the radius.
fn quarters(disc: &Ball) -> [Ball; 4] {
    [(-1, -1), (1, -1), (-1, 1), (1, 1)].map(|(re, im)| {
        let offset = Dyadic { re: IBig::from(re), im: IBig::from(im), exponent: disc.radius - 2 };
        Ball { center: disc.center.add(&offset), radius: disc.radius - 1 }
    })
}

/// The real roots and those above the real axis.
pub(super) fn upper_roots(cx: Context, newton: Newton) -> Result<Vec<Disc>> {
    let margin = Disc::margin(newton.polynomial);
    let whole = Ball { center: Dyadic::default(), radius: newton.polynomial.root_exponents().end + 1 };
    let mut squares: Vec<Ball> = quarters(&whole)[2..].to_vec();
    let mut roots: Vec<Disc> = Vec::new();
    while let Some(square) = squares.pop() {
        cx.report(Progress::isolating(roots.len()));
        let distance = |root: &Disc| square.center.sub(&root.isolating.center).top();
        if roots.iter().any(|root| distance(root).max(square.radius) < root.isolating.radius) {
            continue;
        }
        let count = count_roots(cx, newton, &square)?;
        if count == Some(0) {
            continue;
        }
        let around = Ball { center: square.center.clone(), radius: square.radius + margin };
        // Precision is counted from the size of a root, so its disc has to show that size.
        if count != Some(1) || around.accuracy() < 0 || count_roots(cx, newton, &around)? != Some(1) {
            squares.extend(quarters(&square));
            continue;
        }
        // If two balls are this near, the larger one's isolating disc holds both. Otherwise they are disjoint.
        if !roots.iter().any(|root| distance(root) < square.radius.max(root.ball.radius) + 4) {
            roots.push(Disc::new(square, around.radius, 0));
        }
    }
    Ok(roots)
}
