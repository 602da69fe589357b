//! The values of a determinant on a grid, modulo a prime.
//!
//! Rows are cut into *runs*, and many runs go side by side, one in each lane. The terms of the entries
//! are evaluated only at the start of a run, and summed into a *slot* for each entry and exponent of
//! the first axis. A step along the run multiplies a slot by a number that is the same in all lanes.
//!
//! Where an entry has very many slots, runs are long and go one at a time. Its values along a run are
//! then one product of polynomials, by Bluestein's identity `e j = C(e + j, 2) - C(e, 2) - C(j, 2)`.

use std::cmp::Reverse;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use dashu_int::IBig;
use escalier_base::{Context, Result};
use escalier_crt::Reducer;
use escalier_matrix::Pointwise;
use escalier_rings::Arith;
use escalier_rings::monomial::{self, Monomial, Power};

use super::grid::Grid;
use super::interpolate::{Nodes, running_products};
use super::region::Region;
use super::{Determinant, Entries};

const MOST_LANES: usize = 256;
const LEAST_LANES: usize = 64;
/// The residues that a batch should hold at most, to stay in the second cache.
const BATCH_RESIDUES: usize = 1 << 17;
const LONGEST_RUN: usize = 64;
/// The slots that cost as much, for each point, as one element of a fast product.
pub(super) const SLOTS_FOR_A_PRODUCT: usize = 200;

/// Consecutive points of a row.
struct Run {
    row: u32,
    /// The coordinate of the first on the first axis.
    offset: u32,
    len: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Slot {
    entry: usize,
    exponent: u32,
}

/// A term of an entry, with the variables that are no axes set to 1.
struct Contribution<'a> {
    /// Its variables are the numbers of axes.
    monomial: Monomial,
    coefficient: &'a IBig,
    slot: Slot,
}

#[derive(Clone, Copy)]
enum Schedule {
    SideBySide {
        lanes: usize,
    },
    /// Every exponent on the first axis is below `span`.
    ByProducts {
        span: usize,
    },
}

/// The plan for evaluating the entries, which is the same at every prime.
pub(super) struct Evaluator<'a> {
    grid: &'a Grid,
    entry_count: usize,
    /// Sorted by monomial.
    contributions: Vec<Contribution<'a>>,
    /// Those that occur, sorted.
    powers: Vec<Power>,
    /// Sorted.
    slots: Vec<Slot>,
    /// Longest first.
    runs: Vec<Run>,
    schedule: Schedule,
    /// About the time for one prime.
    nanoseconds: usize,
}

fn distinct<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.collect();
    items.sort_unstable();
    items.dedup();
    items
}

/// Raises each of `values` to a power and multiplies `target` by it.
pub(crate) fn multiply_by_power(field: Pointwise, target: &mut [u64], values: &[u64], exponent: usize) {
    if exponent % 2 == 1 {
        field.multiply(target, values);
    }
    if exponent > 1 {
        let mut squares = values.to_vec();
        field.multiply(&mut squares, values);
        multiply_by_power(field, target, &squares, exponent / 2);
    }
}

impl<'a> Evaluator<'a> {
    /// `point_cost` is about the nanoseconds that a point takes.
    pub fn new(entries: &'a Entries, region: &Region, grid: &'a Grid, point_cost: f64) -> Self {
        let mut contributions = Vec::new();
        for (entry, terms) in entries.list.iter().enumerate() {
            for term in terms {
                let mut monomial = Monomial::new();
                for (number, axis) in region.axes.iter().enumerate() {
                    monomial
                        .extend(monomial::power(number, monomial::exponent(&term.monomial, axis.variable)));
                }
                let slot = Slot { entry, exponent: monomial::exponent(&monomial, 0) };
                contributions.push(Contribution { monomial, coefficient: &term.coefficient, slot });
            }
        }
        contributions.sort_unstable_by(|a, b| a.monomial.cmp(&b.monomial));
        let powers = distinct(contributions.iter().flat_map(|term| term.monomial.iter().copied()));
        let slots = distinct(contributions.iter().map(|term| term.slot));

        let span = slots.iter().map(|slot| slot.exponent as usize + 1).max().unwrap_or(1);
        let mean_row = grid.points() / grid.rows();
        let by_products = slots.len() * mean_row.min(span) > entries.list.len() * SLOTS_FOR_A_PRODUCT * span;
        let vectors = powers.len() + slots.len() + 2 * entries.list.len();
        let lanes = (BATCH_RESIDUES / vectors).clamp(LEAST_LANES, MOST_LANES).next_multiple_of(8);
        let schedule =
            if by_products { Schedule::ByProducts { span } } else { Schedule::SideBySide { lanes } };
        let longest = match schedule {
            Schedule::ByProducts { span } => (2 * span).next_power_of_two() - span,
            Schedule::SideBySide { lanes } => (grid.points() / (2 * lanes)).clamp(1, LONGEST_RUN),
        };
        let mut runs = Vec::new();
        for row in 0..grid.rows() {
            let len = grid.points_of(row).len();
            for offset in (0..len).step_by(longest) {
                runs.push(Run {
                    row: row as u32,
                    offset: offset as u32,
                    len: longest.min(len - offset) as u32,
                });
            }
        }
        runs.sort_by_key(|run| Reverse(run.len));
        let nanoseconds = (point_cost * grid.points() as f64) as usize;
        Self {
            grid,
            entry_count: entries.list.len(),
            contributions,
            powers,
            slots,
            runs,
            schedule,
            nanoseconds,
        }
    }

    /// The value of each of `self.powers` at the start of each run.
    fn powers_at(&self, field: Pointwise, nodes: &[Nodes], runs: &[Run]) -> Vec<Vec<u64>> {
        let mut values = Vec::with_capacity(self.powers.len());
        for powers in self.powers.chunk_by(|a, b| a.variable == b.variable) {
            let axis = powers[0].variable as usize;
            let coordinate =
                |run: &Run| if axis == 0 { run.offset } else { self.grid.origin(run.row as usize)[axis] };
            let bases: Vec<u64> =
                runs.iter().map(|run| nodes[axis].nodes[coordinate(run) as usize]).collect();
            let mut value = vec![1; runs.len()];
            let mut reached = 0;
            for power in powers {
                multiply_by_power(field, &mut value, &bases, (power.exponent - reached) as usize);
                reached = power.exponent;
                values.push(value.clone());
            }
        }
        values
    }

    /// The value of each slot at the start of each run, slot after slot.
    fn slots_at(&self, field: Pointwise, nodes: &[Nodes], residues: &[u64], runs: &[Run]) -> Vec<u64> {
        let powers = self.powers_at(field, nodes, runs);
        let mut slots = vec![0; self.slots.len() * runs.len()];
        let mut value = vec![0; runs.len()];
        let mut residues = residues.iter();
        for alike in self.contributions.chunk_by(|a, b| a.monomial == b.monomial) {
            value.fill(1);
            for power in &alike[0].monomial {
                field.multiply(&mut value, &powers[self.powers.partition_point(|other| other < power)]);
            }
            for (term, &residue) in alike.iter().zip(&mut residues) {
                let slot = self.slots.partition_point(|other| *other < term.slot);
                field.arithmetic.add_scaled(&mut slots[slot * runs.len()..], residue, &value);
            }
        }
        slots
    }

    /// The value of the determinant at each point.
    pub fn values(
        &self,
        cx: Context,
        field: Pointwise,
        determinant: &dyn Determinant,
        nodes: &[Nodes],
    ) -> Result<Vec<AtomicU64>> {
        let mut reducer = Reducer::new(field.field());
        let residues: Vec<u64> =
            self.contributions.iter().map(|term| reducer.integer(term.coefficient)).collect();
        let values: Vec<AtomicU64> = (0..self.grid.points()).map(|_| AtomicU64::new(0)).collect();
        let image = Image { cx, field, plan: self, determinant, ratio: nodes[0].ratio, values: &values };
        let workers = cx.workers().for_work(self.nanoseconds);
        let outcomes = match self.schedule {
            Schedule::SideBySide { lanes } => {
                let ratios: Vec<u64> = self
                    .slots
                    .iter()
                    .map(|slot| field.field().pow(image.ratio, slot.exponent.into()))
                    .collect();
                workers.map(self.runs.chunks(lanes), |runs| {
                    image.side_by_side(runs, &self.slots_at(field, nodes, &residues, runs), &ratios)
                })?
            }
            Schedule::ByProducts { span } => workers.map(self.runs.chunks(1), |runs| {
                image.by_products(&runs[0], &self.slots_at(field, nodes, &residues, runs), span)
            })?,
        };
        outcomes.into_iter().collect::<Result<()>>()?;
        Ok(values)
    }
}

/// The evaluation at one prime.
struct Image<'a> {
    cx: Context<'a>,
    field: Pointwise,
    plan: &'a Evaluator<'a>,
    determinant: &'a dyn Determinant,
    /// That of the nodes of the first axis.
    ratio: u64,
    values: &'a [AtomicU64],
}

impl Image<'_> {
    fn store(&self, run: &Run, step: u32, value: u64) {
        let point = self.plan.grid.points_of(run.row as usize).start + run.offset + step;
        self.values[point as usize].store(value, Relaxed);
    }

    /// `starts` has the slots at the start of the runs, and `ratios` what a step multiplies each by.
    fn side_by_side(&self, runs: &[Run], starts: &[u64], ratios: &[u64]) -> Result<()> {
        let mut factors = vec![1; ratios.len()];
        let mut entries = vec![Vec::new(); self.plan.entry_count];
        for step in 0..runs[0].len {
            self.cx.check()?;
            let width = runs.partition_point(|run| run.len > step);
            for entry in &mut entries {
                entry.clear();
                entry.resize(width, 0);
            }
            for ((slot, &factor), start) in
                self.plan.slots.iter().zip(&factors).zip(starts.chunks(runs.len()))
            {
                self.field.arithmetic.add_scaled(&mut entries[slot.entry], factor, start);
            }
            self.field.multiply(&mut factors, ratios);
            for (run, value) in runs.iter().zip(self.determinant.values(self.cx, self.field, &entries)?) {
                self.store(run, step, value);
            }
        }
        Ok(())
    }

    fn by_products(&self, run: &Run, starts: &[u64], span: usize) -> Result<()> {
        let field = self.field.field();
        let len = run.len as usize;
        let powers = running_products(self.field, span + len, |_| self.ratio);
        let chirp = running_products(self.field, span + len - 1, |index| powers[index]);
        let mut inverses = chirp[..span.max(len)].to_vec();
        self.field.invert(&mut inverses);
        let mut entries = vec![vec![0; span]; self.plan.entry_count];
        for (slot, &start) in self.plan.slots.iter().zip(starts) {
            let exponent = slot.exponent as usize;
            entries[slot.entry][span - 1 - exponent] = field.mul(start, inverses[exponent]);
        }
        for entry in &mut entries {
            self.cx.check()?;
            *entry = self.field.arithmetic.product_part(entry, &chirp, span - 1..span - 1 + len);
            self.field.multiply(entry, &inverses);
        }
        for (step, value) in (0..).zip(self.determinant.values(self.cx, self.field, &entries)?) {
            self.store(run, step, value);
        }
        Ok(())
    }
}
