//! From values on a grid to coefficients, modulo a prime.
//!
//! Coordinate `i` of an axis stands for the node `q^i`. With `u_i = (q - 1) ... (q^i - 1)`,
//! `t_i = q^(i (i - 1) / 2)` and `w_i = (-1)^i t_i / u_i`, the values `v` on a line, the coefficients
//! `f` of Newton's form and the plain coefficients `a` are related by
//!
//! ```text
//! t_k f_k = sum over i <= k of w_(k-i) v_i / u_i      u_i a_i = sum over k >= i of w_(k-i) u_k f_k
//! ```
//!
//! The first sum looks only back, so it is right however short the line. Once it has run along every
//! axis, Newton's form is known, and it has no term outside the grid; so the second sum is right too.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use escalier_base::{Context, Result};
use escalier_matrix::{Arithmetic, Pointwise, Random};
use escalier_rings::Arith;

use super::grid::{Grid, Line};
use super::region::Axis;

/// The lines that are worked on side by side.
const BUNDLE: usize = 128;
/// Longer lines are taken one at a time, as products of polynomials.
const LONGEST_IN_BUNDLE: u32 = 200;
/// About the nanoseconds that a pass takes for each point.
const PASS: usize = 8;

/// The nodes of one axis, and the tables for interpolating at them.
pub(super) struct Nodes {
    /// `q`.
    pub ratio: u64,
    /// Its powers.
    pub nodes: Vec<u64>,
    /// `w`.
    kernel: Vec<u64>,
    /// `1 / u`, and a division by the least power of the variable.
    first_scale: Vec<u64>,
    /// `u / t`.
    middle_scale: Vec<u64>,
    /// `1 / u`.
    last_scale: Vec<u64>,
}

/// 1 and the products of the first 1, 2, ... factors, `len` numbers in all.
pub(super) fn running_products(pointwise: Pointwise, len: usize, factor: impl Fn(usize) -> u64) -> Vec<u64> {
    let mut products = vec![1; len];
    for index in 1..len {
        products[index] = pointwise.field().mul(products[index - 1], factor(index - 1));
    }
    products
}

impl Nodes {
    /// The axis is shorter than the characteristic, so some ratio gives distinct nodes.
    pub fn new(pointwise: Pointwise, axis: &Axis, random: &mut Random) -> Self {
        let field = pointwise.field();
        let (ratio, nodes) = loop {
            let ratio = 1 + random.below(field.p() - 1);
            let nodes = running_products(pointwise, axis.len, |_| ratio);
            if !nodes[1..].contains(&1) {
                break (ratio, nodes);
            }
        };
        let u = running_products(pointwise, axis.len, |index| field.sub(nodes[index + 1], 1));
        let mut last_scale = u.clone();
        pointwise.invert(&mut last_scale);

        let mut kernel = running_products(pointwise, axis.len, |index| field.neg(nodes[index]));
        pointwise.multiply(&mut kernel, &last_scale);

        let inverse_power = field.inv(field.pow(ratio, axis.least));
        let mut first_scale = running_products(pointwise, axis.len, |_| inverse_power);
        pointwise.multiply(&mut first_scale, &last_scale);

        let mut middle_scale = running_products(pointwise, axis.len, |index| nodes[index]);
        pointwise.invert(&mut middle_scale);
        pointwise.multiply(&mut middle_scale, &u);
        Self { ratio, nodes, kernel, first_scale, middle_scale, last_scale }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// From `v` to `t f`.
    ToNewton,
    /// From `t f` to `a`.
    FromNewton,
}

/// One stage along one axis. No two lines share a point, so threads need no order among them.
struct Pass<'a> {
    arithmetic: Arithmetic,
    stage: Stage,
    nodes: &'a Nodes,
    next: &'a [u32],
    values: &'a [AtomicU64],
}

impl Pass<'_> {
    /// The factors that the values take on their way in.
    fn scale(&self) -> &[u64] {
        match self.stage {
            Stage::ToNewton => &self.nodes.first_scale,
            Stage::FromNewton => &self.nodes.middle_scale,
        }
    }

    fn single(&self, line: Line) {
        let len = line.len as usize;
        let mut points = vec![line.first];
        while points.len() < len {
            points.push(self.next[points[points.len() - 1] as usize]);
        }
        let pointwise = Pointwise::new(self.arithmetic);
        let mut values: Vec<u64> =
            points.iter().map(|&point| self.values[point as usize].load(Relaxed)).collect();
        pointwise.multiply(&mut values, self.scale());
        if self.stage == Stage::ToNewton {
            values = self.arithmetic.product_part(&values, &self.nodes.kernel, 0..len);
        } else {
            values.reverse();
            values = self.arithmetic.product_part(&values, &self.nodes.kernel, 0..len);
            values.reverse();
            pointwise.multiply(&mut values, &self.nodes.last_scale);
        }
        for (point, value) in points.into_iter().zip(values) {
            self.values[point as usize].store(value, Relaxed);
        }
    }

    /// Lines side by side, longest first: layer `i` holds point `i` of each line that has one.
    fn bundle(&self, lines: &[Line]) {
        let Self { arithmetic, nodes, .. } = *self;
        let mut layers: Vec<Vec<u32>> = vec![lines.iter().map(|line| line.first).collect()];
        for depth in 1..lines[0].len {
            let width = lines.partition_point(|line| line.len > depth);
            let before = &layers[depth as usize - 1][..width];
            layers.push(before.iter().map(|&point| self.next[point as usize]).collect());
        }
        let mut buffer = Vec::with_capacity(lines.len());
        let mut scaled = Vec::with_capacity(layers.len());
        for (layer, &scale) in layers.iter().zip(self.scale()) {
            buffer.clear();
            buffer.extend(layer.iter().map(|&point| self.values[point as usize].load(Relaxed)));
            scaled.push(arithmetic.scaled(scale, &buffer));
        }
        for (depth, layer) in layers.iter().enumerate() {
            buffer.clear();
            buffer.resize(layer.len(), 0);
            if self.stage == Stage::ToNewton {
                for (source, &weight) in scaled[..=depth].iter().rev().zip(&nodes.kernel) {
                    arithmetic.add_scaled(&mut buffer, weight, source);
                }
            } else {
                for (source, &weight) in scaled[depth..].iter().zip(&nodes.kernel) {
                    arithmetic.add_scaled(
                        &mut buffer,
                        arithmetic.field.mul(weight, nodes.last_scale[depth]),
                        source,
                    );
                }
            }
            for (&point, &value) in layer.iter().zip(&buffer) {
                self.values[point as usize].store(value, Relaxed);
            }
        }
    }
}

/// The coefficient that each point stands for, from the value at each point.
pub(super) fn coefficients(
    cx: Context,
    arithmetic: Arithmetic,
    grid: &Grid,
    nodes: &[Nodes],
    values: Vec<AtomicU64>,
) -> Result<Vec<u64>> {
    /// Fewer lines do not fill a vector.
    const LEAST_IN_BUNDLE: usize = 8;
    let workers = cx.workers().for_work(grid.points() * PASS);
    for stage in [Stage::ToNewton, Stage::FromNewton] {
        for (direction, nodes) in grid.directions.iter().zip(nodes) {
            let pass = Pass { arithmetic, stage, nodes, next: &direction.next, values: &values };
            let long = direction.lines.partition_point(|line| line.len > LONGEST_IN_BUNDLE);
            let tasks = direction.lines[..long].chunks(1).chain(direction.lines[long..].chunks(BUNDLE));
            workers.each(tasks, |lines| {
                if lines.len() < LEAST_IN_BUNDLE {
                    lines.iter().for_each(|&line| pass.single(line));
                } else {
                    pass.bundle(lines);
                }
            })?;
        }
    }
    Ok(values.into_iter().map(AtomicU64::into_inner).collect())
}
