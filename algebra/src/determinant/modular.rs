//! A determinant by evaluation and interpolation modulo primes, and what that costs.

use dashu_int::{IBig, UBig};
use escalier_base::{AtPrime, Context, Digest, Result};
use escalier_crt::Moduli;
use escalier_matrix::{Pointwise, PrimeField};

use super::evaluate::{Evaluator, SLOTS_FOR_A_PRODUCT};
use super::grid::Grid;
use super::interpolate::{self, Nodes};
use super::region::Region;
use super::{MOST_POINTS, Problem, Terms};
use crate::images::images;

/// Interpolation on a region, and what is known of its cost.
pub(super) struct Interpolation<'a> {
    problem: &'a Problem<'a>,
    region: Region,
    /// The field itself, if it has enough points; otherwise the result is found over the integers.
    field: Option<PrimeField>,
    primes: usize,
    /// The region is known to have at least so many points.
    least_points: usize,
}

impl<'a> Interpolation<'a> {
    // Nanoseconds, measured with IFMA. Only their ratio to those of expansion matters.
    const VECTOR_PRODUCT: f64 = 0.25;
    const POINT_ON_AXIS: f64 = 20.0;
    const DRAWING_A_PRIME: f64 = 15_000.0;
    const TERM_AT_A_PRIME: f64 = 30.0;
    const WORD_AT_A_PRIME: f64 = 0.7;
    const REMAINDERING_PAIR: f64 = 0.2;

    pub fn new(cx: Context, problem: &'a Problem<'a>, region: Region) -> Self {
        let field = problem.field.filter(|field| (region.longest() as u64) < field.p());
        let primes =
            if field.is_some() { 1 } else { problem.bits / (cx.isa().lifting_bits() as usize - 1) + 1 };
        Self { problem, region, field, primes, least_points: 0 }
    }

    /// The cost of a point at one prime.
    fn image_cost(&self) -> f64 {
        let slots = self.problem.entries.slots(self.region.axes[0].variable);
        let slots = slots.min(2 * SLOTS_FOR_A_PRODUCT * self.problem.entries.list.len());
        let products = (self.problem.determinant.products() + slots) as f64;
        products * Self::VECTOR_PRODUCT + (self.region.axes.len() + 1) as f64 * Self::POINT_ON_AXIS
    }

    /// Whether it would take less than `nanoseconds`. Points are counted only as far as needed.
    pub fn beats(&mut self, nanoseconds: f64) -> bool {
        let primes = self.primes as f64;
        let entries = self.problem.entries;
        let at_a_prime = Self::DRAWING_A_PRIME
            + entries.term_count() as f64 * Self::TERM_AT_A_PRIME
            + entries.words() as f64 * Self::WORD_AT_A_PRIME;
        let point = primes * (self.image_cost() + primes * Self::REMAINDERING_PAIR);
        let affordable = (((nanoseconds - primes * at_a_prime) / point) as usize).min(MOST_POINTS);
        if self.least_points <= affordable {
            self.least_points = self.region.count((2 * affordable).min(MOST_POINTS));
        }
        self.least_points <= affordable
    }

    pub fn run(&self, cx: Context) -> Result<Terms> {
        let Problem { determinant, entries, .. } = *self.problem;
        // A point has a link along each axis, two words for each prime, and its term.
        let bytes = 4 * self.region.axes.len() + 16 * self.primes + 64;
        cx.reserve(self.least_points.saturating_mul(bytes))?;
        let grid = Grid::new(cx, &self.region)?;
        let evaluator = Evaluator::new(entries, &self.region, &grid, self.image_cost());
        let image = |field: Pointwise| {
            let mut random = cx.random(0);
            let nodes: Vec<Nodes> =
                self.region.axes.iter().map(|axis| Nodes::new(field, axis, &mut random)).collect();
            let values = evaluator.values(cx, field, determinant, &nodes)?;
            interpolate::coefficients(cx, field.arithmetic, &grid, &nodes, values)
        };
        let coefficients = match self.field {
            Some(field) => {
                image(Pointwise::new(cx.arithmetic(field.p())))?.into_iter().map(IBig::from).collect()
            }
            None => {
                let (primes, residues) =
                    images(cx, Digest::default(), self.problem.bits + 2, |arithmetic| {
                        if self.region.longest() as u64 >= arithmetic.field.p() {
                            return Ok(AtPrime::Unlucky);
                        }
                        image(Pointwise::new(arithmetic)).map(AtPrime::Fits)
                    })?;
                remainder(cx, &primes, &residues)?
            }
        };
        let mut terms = Terms::default();
        let mut coefficients = coefficients.into_iter();
        let mut point = vec![0; self.region.axes.len()];
        let mut exponents = vec![0; entries.variables() + 1];
        for row in 0..grid.rows() {
            cx.check()?;
            point.copy_from_slice(grid.origin(row));
            for coefficient in coefficients.by_ref().take(grid.points_of(row).len()) {
                if !coefficient.is_zero() {
                    self.region.exponents(&point, &mut exponents);
                    terms.push(entries, &exponents, coefficient)?;
                }
                point[0] += 1;
            }
        }
        Ok(terms)
    }
}

/// The integers of least size with the given residues, a list for each prime.
fn remainder(cx: Context, primes: &[u64], residues: &[Vec<u64>]) -> Result<Vec<IBig>> {
    /// The residues in one task.
    const PIECE: usize = 1 << 15;
    /// The fewest integers in one.
    const LEAST_INTEGERS: usize = 16;
    let moduli = Moduli::new(primes, cx.isa());
    let scale = moduli.scale(&UBig::ONE);
    let count = residues[0].len();
    let step = (PIECE / primes.len()).max(LEAST_INTEGERS);
    let pieces = cx.workers().map((0..count).step_by(step), |start| {
        let slices: Vec<&[u64]> = residues.iter().map(|list| &list[start..count.min(start + step)]).collect();
        moduli.integers(&slices, &scale)
    })?;
    Ok(pieces.into_iter().flatten().collect())
}
