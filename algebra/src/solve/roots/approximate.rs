//! Approximations to all roots of a square-free integer polynomial.
//!
//! With nodes `z_j` and their Weierstrass corrections `w_j`, the roots are those of the secular
//! function `1 + sum of w_j / (x - z_j)`, which is well conditioned once the nodes are near them.
//! So a round evaluates the polynomial at the nodes precisely, runs Aberth's iteration on the
//! secular function in hardware floats, and takes the results as the next nodes. This is the
//! approach of Bini and Robol. Nothing here is trusted: [`super`] certifies the outcome.

use escalier_base::{Context, Progress, Result};

use super::start::{Group, starting_points};
use crate::solve::ball::{Ball, Dyadic, bits};
use crate::solve::evaluate::{Evaluator, MOST_BITS};
use crate::solve::float::Float;

/// Nodes are taken so many at a time, which vectorises.
const LANES: usize = 4;
/// Aberth steps for one node in a round.
const STEPS: usize = 60;
/// Nodes that agree in so many bits are subtracted exactly.
const CROWDED: i64 = 24;
/// Hardware floats serve as long as the exponents of all nodes are within this range.
const RANGE: i64 = 200;
/// The iteration gives up after so many rounds, and one more for each node and each bit of the longest.
const ROUNDS: i64 = 100;
/// Nodes that have drawn closer for so many rounds are taken to be after a cluster.
const CLOSING_ROUNDS: u32 = 2;
/// The bits by which the other nodes are farther from a cluster than its own, at least.
const LEAST_GAP: i64 = 5;

pub(crate) struct Node {
    pub point: Dyadic,
    float: Float,
    /// The value of the polynomial, unless the node has moved since.
    value: Option<Ball>,
    /// The bits by which that value was below the largest term.
    pub loss: i64,
    correction: Float,
    /// The exponent of the distance to the nearest other node, which is off by a bit at most.
    pub nearest: i64,
    /// The rounds in a row in which that distance has fallen.
    closing: u32,
    /// The nodes that are too close for floats, with the difference from each.
    crowd: Vec<(usize, Float)>,
}

impl Node {
    fn move_to(&mut self, point: Dyadic) {
        self.float = Float::of(&point);
        self.point = point;
        self.value = None;
    }
}

/// Where a node lies among the others.
struct Surroundings {
    /// The product of the differences from them.
    product: Float,
    nearest: i64,
    crowd: Vec<(usize, Float)>,
}

pub(crate) struct Approximation<'a> {
    polynomial: &'a Evaluator,
    pub nodes: Vec<Node>,
    /// The bits that nodes carry, and must be right in, beyond the usual.
    pub strictness: i64,
    rounds: i64,
}

/// What the other nodes `z`, with their corrections `w` and iterates `x'`, contribute at `x`.
struct Sums {
    /// The sum of `w / (x - z)`.
    sum: Float,
    /// The sum of `w / (x - z)^2`.
    slope: Float,
    /// The sum of `1 / (x - z) - 1 / (x - x')`.
    repulsion: Float,
    /// A bound on the rounding errors in `sum`, in units of 2^-53.
    noise: Float,
}

/// A complex number for each node.
#[derive(Clone)]
struct Column {
    re: Vec<f64>,
    im: Vec<f64>,
}

impl Column {
    fn new(nodes: &[Node], parts: impl Fn(&Node) -> (f64, f64)) -> Self {
        let (re, im) = nodes.iter().map(parts).unzip();
        Self { re, im }
    }

    #[inline(always)]
    fn window(&self, start: usize, count: usize) -> (&[f64], &[f64]) {
        (&self.re[start..start + count], &self.im[start..start + count])
    }
}

/// The state of one round in hardware floats.
struct Plain {
    nodes: Column,
    /// The corrections over `2^scale`.
    corrections: Column,
    iterates: Column,
    scale: i64,
}

impl Plain {
    fn new(nodes: &[Node]) -> Self {
        let scale = nodes.iter().map(|node| node.correction.exponent).max().unwrap_or(0);
        let corrections = Column::new(nodes, |node| node.correction.parts(scale));
        let nodes = Column::new(nodes, |node| node.float.parts(0));
        Self { iterates: nodes.clone(), nodes, corrections, scale }
    }

    fn sums(&self, own: usize) -> Sums {
        let mut totals = [[0.0; LANES]; 7];
        let Column { re: x_re, im: x_im } = &self.iterates;
        for range in [0..own, own + 1..x_re.len()] {
            let mut start = range.start;
            while start + LANES <= range.end {
                self.add_terms::<LANES>(x_re[own], x_im[own], start, &mut totals);
                start += LANES;
            }
            for other in start..range.end {
                self.add_terms::<1>(x_re[own], x_im[own], other, &mut totals);
            }
        }
        let total = totals.map(|lanes| lanes.iter().sum::<f64>());
        Sums {
            sum: Float::new(total[0], total[1], self.scale),
            slope: Float::new(total[2], total[3], self.scale),
            repulsion: Float::new(total[4], total[5], 0),
            noise: Float::new(total[6], 0.0, self.scale),
        }
    }

    /// Adds what `COUNT` nodes from `start` on contribute at `re + i im`, each in a lane of its own.
    /// `totals` has the real and imaginary parts of the fields of [`Sums`] in turn.
    #[inline(always)]
    fn add_terms<const COUNT: usize>(&self, re: f64, im: f64, start: usize, totals: &mut [[f64; LANES]; 7]) {
        let (z_re, z_im) = self.nodes.window(start, COUNT);
        let (w_re, w_im) = self.corrections.window(start, COUNT);
        let (x_re, x_im) = self.iterates.window(start, COUNT);
        for lane in 0..COUNT {
            let (a, b) = (re - z_re[lane], im - z_im[lane]);
            let (c, d) = (re - x_re[lane], im - x_im[lane]);
            // The reciprocals of `a + i b` and `c + i d`, with one division for both.
            let (from_node, from_iterate) = (a * a + b * b, c * c + d * d);
            let both = 1.0 / (from_node * from_iterate);
            let a = a * from_iterate * both;
            let b = -b * from_iterate * both;
            let c = c * from_node * both;
            let d = -d * from_node * both;
            let u = w_re[lane] * a - w_im[lane] * b;
            let v = w_re[lane] * b + w_im[lane] * a;
            totals[0][lane] += u;
            totals[1][lane] += v;
            totals[2][lane] += u * a - v * b;
            totals[3][lane] += u * b + v * a;
            totals[4][lane] += a - c;
            totals[5][lane] += b - d;
            totals[6][lane] += (u.abs() + v.abs()) * (4.0 + (re.abs() + im.abs()) * (a.abs() + b.abs()));
        }
    }
}

impl<'a> Approximation<'a> {
    /// The polynomial has positive degree, and zero is not a root.
    pub fn new(cx: Context, polynomial: &'a Evaluator) -> Result<Self> {
        let node = |point: Dyadic| Node {
            float: Float::of(&point),
            nearest: point.top(),
            point,
            value: None,
            loss: 0,
            closing: 0,
            correction: Float::ZERO,
            crowd: Vec::new(),
        };
        let nodes = starting_points(cx, polynomial)?.into_iter().map(node).collect();
        Ok(Self { polynomial, nodes, strictness: 0, rounds: 0 })
    }

    fn lead(&self) -> Float {
        Float::of(&Ball::integer(self.polynomial.coefficients.last().cloned().unwrap_or_default()).center)
    }

    fn surroundings(&self, own: usize) -> Surroundings {
        let node = &self.nodes[own];
        let mut crowd = Vec::new();
        let mut product = Float::power(0);
        let mut nearest = node.float.exponent;
        for (index, other) in self.nodes.iter().enumerate().filter(|other| other.0 != own) {
            let mut difference = node.float.sub(other.float);
            if difference.exponent < node.float.exponent - CROWDED {
                difference = Float::of(&node.point.sub(&other.point));
                crowd.push((index, difference));
            }
            (product, nearest) = (product.mul(difference), nearest.min(difference.exponent));
        }
        Surroundings { product, nearest, crowd }
    }

    /// The value at a node to about 60 bits, or with a radius below `2^negligible`. What was negligible
    /// in one round need not be in the next, when other nodes have come nearer.
    fn value(&self, node: &Node, negligible: i64) -> Ball {
        let serves = |value: &Ball| value.accuracy() >= 56 || value.radius < negligible;
        if let Some(known) = node.value.as_ref().filter(|known| serves(known)) {
            return known.clone();
        }
        let scale = self.polynomial.scale(&node.point);
        let mut loss = node.loss;
        loop {
            let value = self.polynomial.at(&node.point, scale - loss - 150);
            if serves(&value) {
                return value;
            }
            loss += if value.accuracy() > 0 { 60 } else { 60 + loss / 2 };
        }
    }

    /// Brings the corrections up to date, and tells whether all nodes are distinct.
    fn regenerate(&mut self, cx: Context) -> Result<bool> {
        let lead = self.lead();
        let count = self.nodes.len();
        let updates = cx.workers().for_work(50 * count * count).map(0..count, |own| {
            let around = self.surroundings(own);
            if around.product.is_zero() {
                return None;
            }
            let negligible = around.product.mul(lead).exponent + around.nearest - 110 - self.strictness;
            Some((self.value(&self.nodes[own], negligible), around))
        })?;
        let distinct = updates.iter().all(Option::is_some);
        for ((node, update), index) in self.nodes.iter_mut().zip(updates).zip(1..) {
            let Some((value, around)) = update else {
                let (sin, cos) = f64::from(index).sin_cos();
                node.move_to(node.point.add(&Float::new(cos, sin, node.point.exponent + 4).dyadic()));
                continue;
            };
            node.loss = (self.polynomial.scale(&node.point) - value.top()).clamp(0, MOST_BITS);
            node.correction = Float::of(&value.center).mul(around.product.mul(lead).inv());
            node.value = Some(value);
            node.closing = if around.nearest < node.nearest { node.closing + 1 } else { 0 };
            node.nearest = around.nearest;
            node.crowd = around.crowd;
        }
        Ok(distinct)
    }

    fn settled(&self, node: &Node) -> bool {
        node.correction.exponent < node.nearest - 2 * self.polynomial.length_bits() - 14 - self.strictness
    }

    fn careful_sums(&self, own: usize, offsets: &[Float]) -> Sums {
        let node = &self.nodes[own];
        let mut sums =
            Sums { sum: Float::ZERO, slope: Float::ZERO, repulsion: Float::ZERO, noise: Float::ZERO };
        let mut crowd = node.crowd.iter().peekable();
        for (index, other) in self.nodes.iter().enumerate().filter(|&(index, _)| index != own) {
            let apart = match crowd.next_if(|&&(near, _)| near == index) {
                Some(&(_, difference)) => difference,
                None => node.float.sub(other.float),
            };
            let from_node = apart.add(offsets[own]);
            let inverse = from_node.inv();
            let term = other.correction.mul(inverse);
            let noise = Float::power(term.exponent + 3 + (apart.exponent + inverse.exponent).max(0));
            sums.sum = sums.sum.add(term);
            sums.slope = sums.slope.add(term.mul(inverse));
            sums.repulsion = sums.repulsion.add(inverse.sub(from_node.sub(offsets[index]).inv()));
            sums.noise = sums.noise.add(noise);
        }
        sums
    }

    /// Aberth's iteration on the secular function. Returns how far each node should move.
    fn iterate(&self, cx: Context, mut active: Vec<usize>) -> Result<Vec<Float>> {
        let nodes = &self.nodes;
        let one = Float::power(0);
        let mut plain = Plain::new(nodes);
        let mut offsets = vec![Float::ZERO; nodes.len()];
        let in_range = nodes.iter().all(|node| node.float.exponent.abs() < RANGE);
        for _ in 0..STEPS {
            cx.check()?;
            active.retain(|&own| {
                let node = &nodes[own];
                let offset = offsets[own];
                let Sums { sum, slope, repulsion, noise } = if in_range && node.crowd.is_empty() {
                    plain.sums(own)
                } else {
                    self.careful_sums(own, &offsets)
                };
                // The secular function times `x - z`, which has no pole at this node, and its derivative.
                let value = node.correction.add(offset.mul(one.add(sum)));
                let derivative = one.add(sum).sub(offset.mul(slope));
                if value.exponent
                    < node.correction.exponent.max(offset.exponent + one.add(noise).exponent) - 50
                {
                    return false;
                }
                let step = derivative.mul(value.inv()).add(repulsion).inv();
                offsets[own] = offset.sub(step);
                (plain.iterates.re[own], plain.iterates.im[own]) = node.float.add(offsets[own]).parts(0);
                step.exponent > offsets[own].exponent - 48
            });
        }
        Ok(offsets)
    }

    /// The nodes around `own` up to the first wide gap, if there is one, and the roots they are after.
    fn group(&self, own: usize) -> Option<(Vec<usize>, Group)> {
        let center = &self.nodes[own].point;
        let distances: Vec<Float> =
            self.nodes.iter().map(|other| Float::of(&other.point.sub(center))).collect();
        let mut members: Vec<usize> = (0..self.nodes.len()).collect();
        members.sort_by_key(|&index| distances[index].exponent);
        // Beyond the last node, it is the distance from zero that tells a cluster.
        let exponent =
            |rank: usize| members.get(rank).map_or(center.top(), |&index| distances[index].exponent);
        let count = (2..=members.len()).find(|&count| exponent(count) >= exponent(count - 1) + LEAST_GAP)?;
        let disc = Ball { center: center.clone(), radius: exponent(count - 1) };
        let gap = exponent(count) - disc.radius;
        let others = members.split_off(count);
        let cofactor =
            others.iter().fold(self.lead(), |product, &index| product.mul(distances[index])).exponent;
        Some((members, Group { disc, count, cofactor, gap }))
    }

    /// The iteration nears a cluster only a few bits in a round. This doubles the bits by which each
    /// stands out, and tells whether any node has moved.
    fn close_in(&mut self, cx: Context, active: &[usize]) -> Result<bool> {
        let mut moved = false;
        for &own in active {
            if self.nodes[own].closing < CLOSING_ROUNDS || self.nodes[own].value.is_none() {
                continue;
            }
            cx.check()?;
            let Some((members, group)) = self.group(own) else { continue };
            let Some(points) = group.closer_points(cx, self.polynomial)? else {
                members.iter().for_each(|&index| self.nodes[index].closing = 0);
                continue;
            };
            for (index, point) in members.into_iter().zip(points) {
                self.nodes[index].move_to(point);
            }
            moved = true;
        }
        Ok(moved)
    }

    /// Whether another round is allowed. Only finitely many are.
    fn is_patient(&self) -> bool {
        let length = |node: &Node| bits(&node.point.re).max(bits(&node.point.im));
        let longest = self.nodes.iter().map(length).max().unwrap_or(0);
        longest.max(self.strictness) < MOST_BITS - 1000
            && self.rounds < ROUNDS + self.nodes.len() as i64 + longest
    }

    /// Runs rounds until every node is far closer to a root than to another node, unless it gives up.
    pub fn settle(&mut self, cx: Context) -> Result<bool> {
        while self.is_patient() {
            self.rounds += 1;
            if !self.regenerate(cx)? {
                continue;
            }
            let active: Vec<usize> =
                (0..self.nodes.len()).filter(|&own| !self.settled(&self.nodes[own])).collect();
            cx.report(Progress::isolating(self.nodes.len() - active.len()));
            if active.is_empty() {
                return Ok(true);
            }
            if self.close_in(cx, &active)? {
                continue;
            }
            let offsets = self.iterate(cx, active.clone())?;
            let finest = 2 * self.polynomial.length_bits().max(8) + 22 + self.strictness;
            for (own, offset) in active.into_iter().map(|own| (own, offsets[own])) {
                let node = &mut self.nodes[own];
                // A node that the iteration could not move is nudged, so that no round repeats itself.
                let offset = if offset.is_zero() {
                    Float::new(0.6, 0.8, node.nearest.min(node.correction.exponent) - 2)
                } else {
                    offset
                };
                let moved = node.point.add(&offset.dyadic());
                node.move_to(if moved.is_zero() {
                    Dyadic { exponent: node.point.exponent - 50, ..node.point.clone() }
                } else {
                    moved.rounded((moved.top() - 54).min(node.nearest - finest))
                });
            }
        }
        Ok(false)
    }
}
