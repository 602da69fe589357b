//! Points from which an iteration may start, for all roots or for those of a cluster.
//!
//! The upper hull of the sizes of the Taylor coefficients at a centre suggests circles around it,
//! and how many roots lie on each. Nothing here is trusted.

use dashu_int::IBig;
use escalier_base::{Context, Result};

use super::taylor::{Gaussian, Taylor};
use crate::solve::ball::{Ball, Dyadic};
use crate::solve::evaluate::{Evaluator, MOST_BITS};
use crate::solve::float::Float;

/// A new centre has to bring the outermost circle in by so many bits.
const LEAST_GAIN: f64 = 2.0;
/// The bits that are right in the coefficients, beyond those that a step needs.
const GUARD_BITS: i64 = 64;

/// The size of one coefficient.
#[derive(Clone, Copy)]
struct Vertex {
    degree: f64,
    log: f64,
}

/// An upper convex hull, by increasing degree.
struct Polygon(Vec<Vertex>);

impl Polygon {
    /// For the coefficients of `q(t)`, where the offset from the centre is `2^scale t`.
    fn new(coefficients: impl Iterator<Item = Dyadic>, scale: i64) -> Self {
        let mut hull: Vec<Vertex> = Vec::new();
        for (degree, coefficient) in
            coefficients.enumerate().filter(|(_, coefficient)| !coefficient.is_zero())
        {
            let degree = degree as f64;
            let next = Vertex { degree, log: Float::of(&coefficient).log_bound() - degree * scale as f64 };
            while matches!(hull[..], [.., a, b] if Self::radius(a, b) >= Self::radius(b, next)) {
                hull.pop();
            }
            hull.push(next);
        }
        Self(hull)
    }

    /// The logarithm of the radius at which two terms are equally large.
    fn radius(low: Vertex, high: Vertex) -> f64 {
        (low.log - high.log) / (high.degree - low.degree)
    }

    fn outer_radius(&self) -> f64 {
        if let [.., low, high] = self.0[..] { Self::radius(low, high) } else { f64::MAX }
    }

    fn points(&self, center: &Dyadic) -> Vec<Dyadic> {
        let mut points = Vec::new();
        for edge in self.0.windows(2) {
            let count = edge[1].degree - edge[0].degree;
            let log = Self::radius(edge[0], edge[1]);
            for index in 0..count as usize {
                // The circles are turned against each other, and out of symmetry with the real axis.
                let angle = std::f64::consts::TAU * index as f64 / count + 2.4 * edge[0].degree + 0.7;
                let size = log.fract().exp2();
                let offset = Float::new(angle.cos() * size, angle.sin() * size, log as i64).dyadic();
                points.push(center.add(&offset.rounded(offset.top() - 50)));
            }
        }
        points
    }
}

/// Some roots that lie together.
pub(super) struct Group {
    /// About where they are.
    pub disc: Ball,
    pub count: usize,
    /// About the exponent of the polynomial without their factors, on the disc.
    pub cofactor: i64,
    /// The bits by which the other roots are farther away.
    pub gap: i64,
}

impl Group {
    /// Their mean, by one step of Newton's method on derivative `count - 1`.
    fn center(&self, cx: Context, polynomial: &Evaluator) -> Result<Option<Dyadic>> {
        let Ball { center, radius } = &self.disc;
        let accuracy = self.gap + GUARD_BITS;
        if center.top() - radius + accuracy > MOST_BITS - 1000 {
            return Ok(None);
        }
        if self.count + 1 == polynomial.coefficients.len() {
            let [below, lead] = [self.count - 1, self.count].map(|degree| &polynomial.coefficients[degree]);
            let divisor = Ball::integer(lead * self.count).center;
            return Ok(Some(Ball::integer(-below).center.div(&divisor, radius - accuracy)));
        }
        let unit = self.cofactor + self.count as i64 * radius - accuracy - GUARD_BITS;
        let terms = Taylor::new(cx, polynomial, &self.disc, unit)?.coefficients;
        let Some([below, own]) = terms.get(self.count - 1..=self.count) else { return Ok(None) };
        let below = Dyadic { re: below.re.clone(), im: below.im.clone(), exponent: *radius };
        let divisor = Dyadic { re: &own.re * self.count, im: &own.im * self.count, exponent: 0 };
        Ok((!divisor.is_zero()).then(|| center.sub(&below.div(&divisor, radius - accuracy))))
    }

    /// A point for each root, if they prove to lie much closer together than the disc says.
    pub fn closer_points(&self, cx: Context, polynomial: &Evaluator) -> Result<Option<Vec<Dyadic>>> {
        let Some(mut center) = self.center(cx, polynomial)? else { return Ok(None) };
        let value = loop {
            match polynomial.nonzero_at(cx, &center, 2, None)? {
                Some(value) => break value.center.top(),
                None => center = center.add(&Dyadic::power(center.exponent)),
            }
        };
        // The geometric mean of the distances to the roots, at which the first and last term are alike.
        let radius = (value - self.cofactor) / self.count as i64;
        if radius as f64 > self.disc.radius as f64 - LEAST_GAIN {
            return Ok(None);
        }
        let unit = value.min(self.cofactor + self.count as i64 * radius) - GUARD_BITS;
        let disc = Ball { center, radius };
        let terms = Taylor::new(cx, polynomial, &disc, unit)?.coefficients.into_iter().take(self.count + 1);
        let polygon = Polygon::new(terms.map(|Gaussian { re, im }| Dyadic { re, im, exponent: 0 }), radius);
        let points = polygon.points(&disc.center);
        let closer = polygon.outer_radius() <= self.disc.radius as f64 - LEAST_GAIN;
        Ok((closer && points.len() == self.count).then_some(points))
    }
}

/// A point for each root: around zero, or around the mean of the roots if they lie much closer to that.
pub(super) fn starting_points(cx: Context, polynomial: &Evaluator) -> Result<Vec<Dyadic>> {
    let number = |coefficient: &IBig| Ball::integer(coefficient.clone()).center;
    let polygon = Polygon::new(polynomial.coefficients.iter().map(number), 0);
    let count = polynomial.coefficients.len() - 1;
    if count > 2 && !polynomial.coefficients[count - 1].is_zero() {
        let disc = Ball { center: Dyadic::default(), radius: polygon.outer_radius() as i64 };
        let all = Group { disc, count, cofactor: number(&polynomial.coefficients[count]).top(), gap: 0 };
        if let Some(points) = all.closer_points(cx, polynomial)? {
            return Ok(points);
        }
    }
    Ok(polygon.points(&Dyadic::default()))
}
