//! Dense echelon forms of blocks, where a block has a plane for each free column.

use crate::kernel::{MASK_BITS, PLANE_MASKS, Plane, Sliced};
use crate::{Residues, Spacing, SparseRow, Stopped, Workers};

/// A block in reduced echelon form, with the lane and the lead of each vector that is not zero.
pub(super) struct Band {
    pub cells: Vec<Plane>,
    pub pivots: Vec<(usize, usize)>,
}

/// A map of planes that is linear over GF(2), and adds something for each bit of one of their masks.
struct Transform {
    index: usize,
    terms: [Plane; MASK_BITS],
    /// For each byte of that mask and each of its values, its part of the new mask.
    tables: [[u32; 256]; 4],
}

impl Transform {
    fn identity(index: usize) -> Self {
        let table = |byte: usize| std::array::from_fn(|value| (value as u32) << (8 * byte));
        Self { index, terms: [Plane::ZERO; MASK_BITS], tables: std::array::from_fn(table) }
    }

    fn of_mask(&self, mask: u32) -> u32 {
        self.tables
            .iter()
            .zip(mask.to_le_bytes())
            .fold(0, |sum, (table, byte)| sum ^ table[usize::from(byte)])
    }

    /// Goes on to scale a lane of the mask and take it from all others, so that `cell` ends with only a 1 there.
    fn pivot(&mut self, field: Sliced, cell: Plane, lane: usize) {
        let chosen = |terms: &[Plane], mask: u32| {
            let bits = terms.iter().enumerate().filter(|(bit, _)| mask >> bit & 1 == 1);
            bits.fold(Plane::ZERO, |sum, (_, term)| sum.xor(*term))
        };
        let cell = cell.xor(chosen(&self.terms, cell.mask(self.index)));
        let mut excess = [Plane::ZERO; Sliced::MOST_DEGREE];
        field.spread(cell.xor(Plane::bit(MASK_BITS * self.index + lane * field.width)), &mut excess);
        let inverse = field.inverse(field.element(cell.mask(self.index), lane));
        field.spread(chosen(&excess, inverse), &mut excess);
        for (bit, term) in self.terms.iter_mut().enumerate() {
            *term = term
                .xor(chosen(&excess[..field.width], field.element(term.mask(self.index) ^ 1 << bit, lane)));
            let (image, (without, with)) =
                (term.mask(self.index) ^ 1 << bit, self.tables[bit / 8].split_at_mut(1 << (bit % 8)));
            without.iter().zip(with).for_each(|(without, with)| *with = without ^ image);
        }
    }
}

/// One mask of each cell, up to the last that is not zero.
fn masks_of(cells: &[Plane], index: usize) -> Vec<u32> {
    let len = cells.iter().rposition(|cell| cell.mask(index) != 0).map_or(0, |last| last + 1);
    cells[..len].iter().map(|cell| cell.mask(index)).collect()
}

impl Band {
    /// The echelon form of a block, found for the lanes of one mask after the other.
    pub fn new(field: Sliced, mut cells: Vec<Plane>, workers: Workers) -> Result<Self, Stopped> {
        cells.truncate(cells.iter().rposition(|cell| *cell != Plane::ZERO).map_or(0, |last| last + 1));
        let (mut pivots, mut scratch) = (Vec::new(), Vec::new());
        for index in 0..PLANE_MASKS {
            workers.check()?;
            let (masks, mut transform, mut open) =
                (masks_of(&cells, index), Transform::identity(index), u32::MAX);
            for (column, &mask) in masks.iter().enumerate().rev() {
                let left = transform.of_mask(mask) & open;
                if left != 0 {
                    let lane = left.trailing_zeros() as usize / field.width;
                    transform.pivot(field, cells[column], lane);
                    pivots.push((index * field.mask_lanes() + lane, column));
                    open &= !(field.element(u32::MAX, 0) << (lane * field.width));
                } else if open == 0 {
                    break;
                }
            }
            field.add(&mut cells, masks.into_iter().enumerate(), &transform.terms, &mut scratch);
        }
        Ok(Self { cells, pivots })
    }

    /// Its vectors as reducers, those of each mask together.
    pub fn reducers(&self, field: Sliced) -> Vec<Reducers> {
        let lanes = field.mask_lanes();
        let of_mask = |pivots: &[(usize, usize)]| Reducers {
            masks: masks_of(&self.cells, pivots[0].0 / lanes),
            pivots: pivots.iter().map(|&(lane, column)| (lane % lanes, column)).collect(),
        };
        self.pivots.chunk_by(|a, b| a.0 / lanes == b.0 / lanes).map(of_mask).collect()
    }
}

/// A few monic vectors, none of which has an entry at the lead of another.
pub(super) struct Reducers {
    masks: Vec<u32>,
    pivots: Vec<(usize, usize)>,
}

/// Cancels the entries of a block at the leads of some reducers, in turn.
pub(super) fn reduce(
    field: Sliced,
    cells: &mut [Plane],
    all: &[Reducers],
    workers: Workers,
) -> Result<(), Stopped> {
    let mut scratch = Vec::new();
    for Reducers { masks, pivots } in all {
        workers.check()?;
        let mut terms = [Plane::ZERO; MASK_BITS];
        for &(lane, column) in pivots {
            field.spread(cells.get(column).copied().unwrap_or_default(), &mut terms[lane * field.width..]);
        }
        let len = masks.len().min(cells.len());
        field.add(cells, masks[..len].iter().copied().enumerate(), &terms, &mut scratch);
    }
    Ok(())
}

/// The vector in each of the first `count` lanes of a block, on the columns `free`.
pub(super) fn vectors(
    field: Sliced,
    spacing: Spacing,
    cells: &[Plane],
    count: usize,
    free: &[u32],
) -> Vec<SparseRow> {
    let mut rows = Vec::with_capacity(count);
    for index in 0..count.div_ceil(field.mask_lanes()) {
        let masks = masks_of(cells, index);
        let entries: Vec<(u32, u32)> = free.iter().copied().zip(masks).filter(|entry| entry.1 != 0).collect();
        let (mut columns, mut values) = (vec![0; entries.len() + 1], vec![0; entries.len() + 1]);
        for lane in 0..field.mask_lanes().min(count - rows.len()) {
            // Without a branch, since over GF(2) every other entry is zero.
            let mut len = 0;
            for &(column, mask) in &entries {
                (columns[len], values[len]) = (column, field.element(mask, lane));
                len += usize::from(values[len] != 0);
            }
            let values = Residues::collect(spacing, values[..len].iter().map(|&value| value.into()));
            rows.push(SparseRow { lead: crate::NO_LEAD, columns: columns[..len].to_vec(), values });
        }
    }
    rows
}
