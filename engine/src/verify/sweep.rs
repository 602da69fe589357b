//! Finding the multipliers of some goals in one image.
//!
//! At a single prime the goals share the lanes of the block kernels. At a bundle the primes do, and the goals are
//! taken one at a time, which suits sparse rows.

use std::ops::Range;
use std::sync::{Arc, Mutex};

use dashu_int::UBig;
use escalier_base::{Context, Result, lock};
use escalier_crt::{BundleReducer, Reducer};
use escalier_matrix::{Arithmetic, Bundle, Canceller, Eliminator, Matrix, Plan, Residues, RowScalars};

use super::identities::{Identities, Index, Scaled, Sheet};
use super::images::{Image, Modulus};
use crate::f4::Goals;

const NONE: u32 = u32::MAX;
/// An entry in so many lanes of the block kernels takes as long as one of a single row at a prime of a bundle.
const LANES_PER_ENTRY: usize = 2;

/// What is looked up in the matrix that some goals are reduced in.
pub(super) struct Chart {
    /// The goals and the pivots that they reach, for the block kernels. Single rows use the whole sheet.
    part: Option<Matrix>,
    plan: Plan,
    /// For single rows: the last pivot of each column, and buffers that no thread has.
    last_pivots: Vec<u32>,
    idle: Mutex<Vec<Canceller>>,
    pub pivot_lines: Vec<usize>,
    pub panels: Vec<usize>,
}

impl Chart {
    fn of(index: &Index, matrix: &Matrix) -> Result<Self> {
        let mut panels: Vec<usize> = matrix.groups.iter().map(|group| group.panel as usize).collect();
        panels.sort_unstable();
        panels.dedup();
        let pivot_lines = matrix.pivots.iter().map(|row| index.line(matrix, row)).collect::<Result<_>>()?;
        let (plan, last_pivots, idle) = Default::default();
        Ok(Self { part: None, plan, last_pivots, idle, pivot_lines, panels })
    }

    /// For some goals of a sheet at single primes.
    pub fn of_goals(index: &Index, sheet: &Sheet, goals: Range<usize>) -> Result<Self> {
        let (part, _) = sheet.matrix.restrict(&sheet.targets(goals));
        let chart = Self::of(index, &part)?;
        Ok(Self { part: Some(part), ..chart })
    }

    /// For any goals of a sheet at bundles.
    pub fn of_sheet(index: &Index, sheet: &Sheet) -> Result<Self> {
        let mut last_pivots = vec![NONE; sheet.matrix.columns];
        sheet.matrix.pivots.iter().zip(0..).for_each(|(row, pivot)| last_pivots[row.lead as usize] = pivot);
        Ok(Self { last_pivots, ..Self::of(index, &sheet.matrix)? })
    }

    /// The line of the pivot that a key names.
    pub fn line(&self, key: u64) -> usize {
        self.pivot_lines[!(if self.part.is_some() { key >> 32 } else { key } as u32) as usize]
    }
}

/// What one image says about some goals.
pub(super) enum Swept {
    Vanishes {
        /// A number for the goal and the pivot of each multiplier that is not zero, increasing.
        keys: Vec<u64>,
        /// For each prime those multipliers, which are for the rows of integers.
        values: Vec<Residues>,
        /// The entries that were added up.
        work: usize,
    },
    /// This goal, counted among them, leaves a remainder.
    Survivor(usize),
}

/// Some goals of one sheet that follow one another.
pub(super) struct Sweeper {
    pub chart: Arc<Chart>,
    /// Their numbers in the sheet.
    own: Range<usize>,
    pub scaled: Vec<Scaled>,
}

impl Sweeper {
    pub fn new(
        identities: &Identities,
        index: &Index,
        sheet: &Sheet,
        own: Range<usize>,
        chart: Arc<Chart>,
    ) -> Result<Self> {
        let scaled = |goal: usize| {
            let line = |target: u32| index.line(&sheet.matrix, &sheet.matrix.targets[target as usize]);
            let lines = sheet.targets(goal..goal + 1).into_iter().map(line).collect::<Result<Vec<_>>>()?;
            Ok(index.scaled(&identities.lines, &lines))
        };
        Ok(Self { chart, scaled: own.clone().map(scaled).collect::<Result<_>>()?, own })
    }

    /// Reduces the goals. An eliminator is made on first use.
    pub fn sweep<'a>(
        &self,
        cx: Context<'a>,
        sheet: &Sheet,
        image: &Image,
        eliminator: &mut Option<Eliminator<'a>>,
    ) -> Result<Swept> {
        match image.modulus {
            Modulus::Single(arithmetic) => {
                let eliminator = eliminator.get_or_insert_with(|| Eliminator::new(arithmetic, cx.workers()));
                self.in_lanes(
                    self.chart.part.as_ref().unwrap_or(&sheet.matrix),
                    image,
                    arithmetic,
                    eliminator,
                )
            }
            Modulus::Bundled(bundle, ref reducer) => {
                let idle = lock(&self.chart.idle).pop();
                let mut canceller = idle.unwrap_or_else(|| Canceller::new(bundle, &sheet.matrix));
                let swept = self.by_rows(cx, sheet, image, (bundle, reducer), &mut canceller);
                lock(&self.chart.idle).push(canceller);
                swept
            }
        }
    }

    fn scales(&self) -> impl Iterator<Item = &UBig> {
        self.scaled.iter().map(|goal| &goal.scale)
    }

    fn in_lanes(
        &self,
        matrix: &Matrix,
        image: &Image,
        arithmetic: Arithmetic,
        eliminator: &mut Eliminator,
    ) -> Result<Swept> {
        let (field, lanes) = (arithmetic.field, self.own.len());
        let mut reducer = Reducer::new(field);
        let scales: Vec<u64> = self.scales().map(|scale| reducer.natural(scale)).collect();
        let weights = |target: usize, weights: &mut [u64]| {
            let scale = scales[target % lanes];
            weights.fill(0);
            weights[target % lanes] = if target < lanes { scale } else { field.neg(scale) };
            true
        };
        eliminator.switch(arithmetic);
        let found = eliminator.multipliers(matrix, &self.chart.plan, &image.panels, lanes, weights)?;
        if let Some(goal) = found.survivor {
            return Ok(Swept::Survivor(goal));
        }
        let (mut keys, mut values) = (vec![0; found.values.len() + 1], vec![0; found.values.len() + lanes]);
        let (mut count, mut own) = (0, vec![0; lanes]);
        for (&pivot, monic) in found.pivots.iter().zip(found.values.chunks(lanes)) {
            own.fill(0);
            arithmetic.add_scaled(
                &mut own,
                image.inverses.get(self.chart.pivot_lines[pivot as usize]),
                monic,
            );
            for (&value, key) in own.iter().zip(u64::from(!pivot) << 32..) {
                (keys[count], values[count]) = (key, value);
                count += usize::from(value != 0);
            }
        }
        keys.truncate(count);
        let values = vec![Residues::collect(field, values[..count].iter().copied())];
        Ok(Swept::Vanishes { keys, values, work: matrix.entries() * lanes / LANES_PER_ENTRY })
    }

    fn by_rows(
        &self,
        cx: Context,
        sheet: &Sheet,
        image: &Image,
        (bundle, reducer): (Bundle, &BundleReducer),
        canceller: &mut Canceller,
    ) -> Result<Swept> {
        let (matrix, Chart { last_pivots, pivot_lines, .. }) = (&*sheet.matrix, &*self.chart);
        let (mut keys, mut values, before) = (Vec::new(), Vec::new(), canceller.work());
        canceller.switch(bundle);
        for ((goal, scale), lane) in self.own.clone().zip(self.scales()).zip(0..) {
            cx.check()?;
            let scale = reducer.natural(scale.as_words());
            let targets =
                sheet.targets(goal..goal + 1).into_iter().map(|target| &matrix.targets[target as usize]);
            let pivot = |column: usize| {
                let last = Some(last_pivots[column]).filter(|&last| last != NONE)? as usize;
                let Goals::Sequence(first_targets) = &sheet.goals else { return Some(last) };
                let alike =
                    (0..=last).rev().take_while(|&pivot| matrix.pivots[pivot].lead as usize == column);
                alike.into_iter().find(|&pivot| first_targets[pivot] as usize <= goal)
            };
            let record = |pivot: usize, monic| {
                keys.push(lane << 32 | u64::from(!(pivot as u32)));
                values.push(monic);
            };
            let combination = [scale, bundle.neg(scale)].into_iter().zip(targets);
            if !canceller.cancels((matrix, &image.panels), combination, pivot, record) {
                return Ok(Swept::Survivor(lane as usize));
            }
        }
        bundle.vectorized(
            #[inline(always)]
            || {
                for (value, &key) in values.iter_mut().zip(&keys) {
                    *value =
                        bundle.mul(*value, Bundle::get(&image.inverses, pivot_lines[!(key as u32) as usize]));
                }
            },
        );
        let values = Bundle::split(&Bundle::list(values)).into();
        Ok(Swept::Vanishes { keys, values, work: canceller.work() - before })
    }
}
