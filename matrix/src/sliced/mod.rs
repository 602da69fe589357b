//! Elimination over GF(2) to GF(256), on blocks of 64 to 512 vectors whose entries lie side by side in bits.

mod band;
mod sweep;
#[cfg(test)]
mod tests;

use crate::cost::Demand;
use crate::kernel::{Plane, Sliced};
use crate::{
    EchelonOptions, Elimination, Matrix, Path, Random, Residues, Spacing, SparseRow, Stopped, Workers,
};
use band::{Band, reduce, vectors};
use sweep::Sweeps;

/// The bits of a mask that one look-up in a table takes.
const TABLE_BITS: usize = 8;
/// The nanoseconds for preparing a row, and for passing it and a column in each sweep.
const ROW_COST: usize = 100;
const PASSING_COST: usize = 12;

/// A matrix over a small field of characteristic 2, with its coefficients.
#[derive(Clone, Copy)]
pub(crate) struct SlicedJob<'a> {
    pub field: Sliced,
    pub spacing: Spacing,
    pub matrix: &'a Matrix,
    pub panels: &'a [Residues],
    pub workers: Workers<'a>,
}

impl<'a> SlicedJob<'a> {
    /// About the nanoseconds for so many vectors and rows.
    pub fn cost(self, demand: Demand) -> usize {
        let Self { field, matrix, .. } = self;
        let lookups = (matrix.entries() + demand.rank * matrix.free()) * field.width / TABLE_BITS;
        let block = lookups + matrix.indices.len() + PASSING_COST * (matrix.rows() + matrix.columns);
        ROW_COST * matrix.rows() + demand.vectors.div_ceil(field.lanes()) * block
    }

    /// What an echelon form is likely to take.
    pub fn demand(self, options: EchelonOptions) -> Demand {
        let (targets, rank) = (self.matrix.targets.len(), options.expected.min(self.matrix.free()));
        let may_combine = options.random.is_some() && !options.sources;
        Demand { vectors: if may_combine { targets.min(rank + self.field.lanes()) } else { targets }, rank }
    }

    fn sweeps(self) -> Result<Sweeps<'a>, Stopped> {
        Sweeps::new(self.field, self.matrix, self.panels, self.workers)
    }

    /// What the pivots leave of the targets of a block, each in a lane.
    fn direct(self, sweeps: &Sweeps, block: usize) -> Result<Vec<Plane>, Stopped> {
        let lanes = self.field.lanes();
        sweeps.run(|target| match target as usize {
            target if target / lanes == block => Plane::bit(target % lanes * self.field.width),
            _ => Plane::ZERO,
        })
    }

    /// What they leave of random combinations of all targets.
    fn combined(self, sweeps: &Sweeps, mut random: Random) -> Result<Vec<Plane>, Stopped> {
        let weights: Vec<Plane> =
            self.matrix.targets.iter().map(|_| self.field.random(&mut random)).collect();
        sweeps.run(|target| weights[target as usize])
    }

    pub fn normal_forms(self) -> Result<Vec<SparseRow>, Stopped> {
        let (sweeps, lanes, targets) = (&self.sweeps()?, self.field.lanes(), self.matrix.targets.len());
        let blocks = self.workers.map(0..targets.div_ceil(lanes), |block| {
            let count = lanes.min(targets - block * lanes);
            Ok(vectors(self.field, self.spacing, &self.direct(sweeps, block)?, count, &sweeps.free))
        })?;
        Ok(blocks.into_iter().collect::<Result<Vec<_>, Stopped>>()?.into_iter().flatten().collect())
    }

    /// What the pivots leave of random combinations of 64 bits in all.
    pub fn combinations(self, random: &Random) -> Result<Vec<SparseRow>, Stopped> {
        let sweeps = &self.sweeps()?;
        let cells = self.combined(sweeps, random.clone())?;
        Ok(vectors(self.field, self.spacing, &cells, self.field.draws_for_64_bits(), &sweeps.free))
    }

    /// The reduced echelon form. Random combinations go on until the last lanes of a block, of 64 bits, bring nothing.
    pub fn echelon(self, options: EchelonOptions) -> Result<Elimination, Stopped> {
        let Self { field, matrix, workers, .. } = self;
        let (sweeps, lanes) = (&self.sweeps()?, field.lanes());
        let all = matrix.targets.len().div_ceil(lanes);
        let random = options.random.filter(|_| !options.sources && all > 2);
        let most = matrix.targets.len().min(matrix.free()).min(options.most);
        let (mut bands, mut reducers, mut sources) = (Vec::new(), Vec::new(), Vec::new());
        let (mut rank, mut next, mut is_complete) = (0, 0, false);
        while rank < most && !is_complete {
            let wave = next..if random.is_some() { usize::MAX } else { all }.min(next + workers.threads);
            let (known, blocks) = (
                reducers.len(),
                workers.map(wave.clone(), |block| {
                    let mut cells = match random {
                        Some(random) => self.combined(sweeps, random.fork(block as u64))?,
                        None => self.direct(sweeps, block)?,
                    };
                    reduce(field, &mut cells, &reducers, workers).map(|()| cells)
                })?,
            );
            next = wave.end;
            is_complete = random.is_none() && next == all;
            for (block, cells) in wave.zip(blocks) {
                let mut cells = cells?;
                reduce(field, &mut cells, &reducers[known..], workers)?;
                let band = Band::new(field, cells, workers)?;
                let idle = (lanes - field.draws_for_64_bits()) / field.mask_lanes() * field.mask_lanes();
                is_complete |= random.is_some() && band.pivots.iter().all(|pivot| pivot.0 < idle);
                sources.extend(
                    band.pivots
                        .iter()
                        .filter(|_| random.is_none())
                        .map(|pivot| (block * lanes + pivot.0) as u32),
                );
                rank += band.pivots.len();
                reducers.extend(band.reducers(field));
                bands.extend((!band.pivots.is_empty()).then_some((band, reducers.len())));
            }
            (options.on_rank)(rank);
        }
        let finished = workers.map(bands.into_iter(), |(Band { mut cells, pivots }, later)| {
            reduce(field, &mut cells, &reducers[later..], workers)?;
            let used = pivots.iter().map(|pivot| pivot.0 + 1).max().unwrap_or(0);
            let mut leads = vec![None; used];
            for (lane, column) in pivots {
                (cells[column], leads[lane]) = (Plane::ZERO, Some(sweeps.free[column]));
            }
            let tails = vectors(field, self.spacing, &cells, used, &sweeps.free).into_iter().zip(leads);
            Ok(tails.filter_map(|(tail, lead)| Some(SparseRow { lead: lead?, ..tail })).collect::<Vec<_>>())
        })?;
        let mut rows: Vec<SparseRow> =
            finished.into_iter().collect::<Result<Vec<_>, Stopped>>()?.into_iter().flatten().collect();
        rows.sort_unstable_by_key(|row| row.lead);
        sources.sort_unstable();
        Ok(Elimination { rows, sources, path: Path::Block })
    }
}
