//! Certified enclosures of the roots of a square-free integer polynomial.
//!
//! Real roots alone come from [`descartes`]. All roots come from [`approximate`], whose proposals
//! are certified here, or from [`pellet`] if that iteration does not settle.

mod approximate;
mod bernstein;
mod bracket;
mod casteljau;
mod cluster;
mod descartes;
mod disc;
mod pellet;
mod start;
mod taylor;
#[cfg(test)]
mod tests;

use dashu_int::IBig;
use escalier_base::{Context, Result};
use escalier_rings::integers;

use super::ball::{Ball, Dyadic, NOTHING};
use super::evaluate::Evaluator;
use approximate::{Approximation, Node};
use bracket::Real;
use disc::{Disc, Newton};

/// Which roots are sought.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    /// The real ones.
    Real,
    /// All complex ones.
    All,
}

#[derive(Clone)]
enum Enclosure {
    Real(Real),
    Disc(Disc),
}

/// A real root, or one above the real axis that also stands for its conjugate.
#[derive(Clone)]
pub(crate) struct Root {
    /// Holds the root. Only the root zero has no radius.
    pub ball: Ball,
    /// About the bits by which the derivative is below its largest term, once the root is refined.
    pub loss: i64,
    enclosure: Enclosure,
}

impl Root {
    fn real(root: Real) -> Self {
        let ball = match &root {
            Real::At(point) => Ball { center: point.clone(), radius: point.top() },
            Real::Between(bracket) => bracket.ball(),
        };
        Self { ball, loss: 0, enclosure: Enclosure::Real(root) }
    }

    fn in_disc(disc: Disc) -> Self {
        Self { ball: disc.ball.clone(), loss: disc.loss, enclosure: Enclosure::Disc(disc) }
    }

    pub fn is_real(&self) -> bool {
        self.ball.center.im.is_zero()
    }

    pub fn is_zero(&self) -> bool {
        self.ball.radius == NOTHING
    }
}

pub(crate) struct Roots {
    /// The polynomial without a root at zero.
    polynomial: Evaluator,
    derivative: Evaluator,
    has_zero: bool,
}

impl Roots {
    pub fn new(polynomial: &[IBig]) -> Self {
        let has_zero = polynomial[0].is_zero();
        let rest = &polynomial[usize::from(has_zero)..];
        Self {
            polynomial: Evaluator::new(rest.to_vec()),
            derivative: Evaluator::new(integers::derivative(rest)),
            has_zero,
        }
    }

    fn newton(&self) -> Newton<'_> {
        Newton { polynomial: &self.polynomial, derivative: &self.derivative }
    }

    /// The root of a node, if its disc is far smaller than the distance to the other nodes. If all
    /// `n` nodes pass, their discs are disjoint and so hold one root each.
    fn certify(&self, node: &Node) -> Option<Disc> {
        let margin = Disc::margin(&self.polynomial);
        let probe = self.newton().probe(&node.point, node.loss, node.nearest - margin - 24, 20)?;
        // Nodes are at least `2^(nearest - 1)` apart, so discs of a quarter of that are disjoint.
        let isolating = node.nearest - 3;
        (probe.ball.radius + margin <= isolating).then(|| Disc::new(probe.ball, isolating, probe.loss))
    }

    /// The real roots and those above the real axis, unless the iteration gives up.
    fn by_iteration(&self, cx: Context) -> Result<Option<Vec<Disc>>> {
        let mut approximation = Approximation::new(cx, &self.polynomial)?;
        while approximation.settle(cx)? {
            let nodes = &approximation.nodes;
            let workers = cx.workers().for_work(100 * nodes.len() * nodes.len());
            let discs = workers.map(nodes.iter(), |node| self.certify(node))?;
            if let Some(mut discs) = discs.into_iter().collect::<Option<Vec<Disc>>>() {
                discs.retain(|disc| disc.ball.center.im >= IBig::ZERO);
                return Ok(Some(discs));
            }
            approximation.strictness = 2 * approximation.strictness + 16;
        }
        Ok(None)
    }

    /// The real roots, and if all are wanted those above the real axis, in no particular order.
    pub fn isolate(&self, cx: Context, wanted: Wanted) -> Result<Vec<Root>> {
        let mut roots = Vec::new();
        if self.has_zero {
            roots.push(Root::real(Real::At(Dyadic::default())));
        }
        if self.polynomial.coefficients.len() == 1 {
            return Ok(roots);
        }
        if wanted == Wanted::Real {
            roots.extend(descartes::real_roots(cx, &self.polynomial)?.into_iter().map(Root::real));
            return Ok(roots);
        }
        let discs = match self.by_iteration(cx)? {
            Some(discs) => discs,
            None => pellet::upper_roots(cx, self.newton())?,
        };
        roots.extend(discs.into_iter().map(Root::in_disc));
        Ok(roots)
    }

    /// Narrows a root until its radius is `precision` bits below its size.
    pub fn refine(&self, cx: Context, root: &mut Root, precision: i64) -> Result<()> {
        while !root.is_zero() {
            let missing = root.ball.radius - (root.ball.center.top() - precision);
            match &mut root.enclosure {
                Enclosure::Disc(disc) => {
                    self.newton().refine(cx, disc, precision)?;
                    *root = Root::in_disc(disc.clone());
                    break;
                }
                Enclosure::Real(Real::At(point)) => {
                    if let Some(slope) = self.derivative.nonzero_at(cx, point, 2, None)? {
                        root.loss = (self.derivative.scale(point) - slope.center.top()).max(0);
                    }
                    root.ball.radius -= missing.max(0);
                    break;
                }
                Enclosure::Real(Real::Between(bracket)) if missing <= 0 => {
                    root.loss = (self.derivative.scale(&root.ball.center) - bracket.slope()).max(0);
                    break;
                }
                Enclosure::Real(Real::Between(bracket)) => {
                    *root = Root::real(bracket.clone().step(cx, &self.polynomial, missing)?);
                }
            }
        }
        Ok(())
    }
}
