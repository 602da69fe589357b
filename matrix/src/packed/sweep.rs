//! Reducing a block of vectors over a packed field, from the highest column down.

use super::{Packed, lane_of, set_lane};
use crate::kernel::{PLANE_LANES, Plane, Sums};
use crate::{NO_LEAD, Residues, SparseRow, Stopped, Workers};

/// Settling a column costs about as much as so many entries.
const COLUMN_WORK: usize = 3;

/// The columns of a tail, and the words of its coefficients.
#[derive(Clone, Copy)]
pub(super) struct Tail<'a> {
    pub columns: &'a [u32],
    pub words: &'a [u32],
}

impl<'a> Tail<'a> {
    pub fn of(row: &'a SparseRow) -> Self {
        Self { columns: &row.columns, words: row.values.as_words() }
    }
}

/// A block of vectors, one in each lane.
#[derive(Default)]
pub(super) struct Vectors {
    /// Decreasing. Some vector is not zero in each.
    columns: Vec<u32>,
    /// A value for each column.
    planes: Vec<Plane>,
}

fn is_nonzero(value: &[Plane], lane: usize) -> bool {
    lane_of(value, lane).any(|digit| digit != 0)
}

impl Vectors {
    fn entries(&self, field: &Packed) -> impl DoubleEndedIterator<Item = (u32, &[Plane])> + use<'_> {
        self.columns.iter().copied().zip(self.planes.chunks_exact(field.spacing.digits))
    }

    /// One of the vectors, as the tail of a row.
    pub fn row(&self, field: &Packed, lane: usize, lead: u32) -> SparseRow {
        let mut row = SparseRow { lead, columns: Vec::new(), values: Residues::zeros(field.spacing, 0) };
        for (column, value) in self.entries(field).rev().filter(|(_, value)| is_nonzero(value, lane)) {
            row.columns.push(column);
            lane_of(value, lane).for_each(|digit| row.values.push(digit));
        }
        row
    }
}

/// The sums of one block while it is being reduced.
pub(super) struct Sweeper<'a> {
    pub field: &'a Packed<'a>,
    pub sums: Sums,
    pub columns: usize,
    pub workers: Workers<'a>,
    /// The entries that have been added.
    pub work: usize,
}

impl Sweeper<'_> {
    /// Adds a row with a weight for each lane.
    pub fn add(&mut self, lead: u32, tail: Tail, weights: &[Plane]) {
        if lead != NO_LEAD {
            self.field.kernel.add_value(&mut self.sums, lead as usize, weights);
        }
        self.field.kernel.add_row(&mut self.sums, tail.columns, tail.words, weights);
        self.work += tail.columns.len() + COLUMN_WORK;
    }

    /// Adds a row to one lane.
    pub fn add_to_lane(&mut self, lane: usize, lead: u32, tail: Tail) {
        let mut weights = self.field.zero();
        set_lane(&mut weights, lane, &self.field.one);
        self.add(lead, tail, &weights);
    }

    pub fn add_vectors(&mut self, vectors: &Vectors) {
        for (column, value) in vectors.entries(self.field) {
            self.field.kernel.add_value(&mut self.sums, column as usize, value);
        }
    }

    /// Cancels each column that has a pivot, and returns what is left. The sums are empty afterwards.
    pub fn drain<'t>(&mut self, pivot: impl Fn(usize) -> Option<Tail<'t>>) -> Result<Vectors, Stopped> {
        let (mut left, mut value, mut end) = (Vectors::default(), self.field.zero(), self.columns);
        while let Some(column) = self.sums.highest_below(end) {
            end = column;
            self.field.kernel.settle(&mut self.sums, column, &mut value);
            if value.iter().all(|plane| *plane == Plane::ZERO) {
                continue;
            }
            let Some(tail) = pivot(column) else {
                left.columns.push(column as u32);
                left.planes.extend_from_slice(&value);
                continue;
            };
            self.workers.check()?;
            self.field.kernel.negate(&mut value);
            self.add(NO_LEAD, tail, &value);
        }
        Ok(left)
    }

    /// Makes the vector in `lane` monic and takes its lead, which is entry `place`, out of the others.
    /// That entry is zero afterwards.
    fn pivot_on(&mut self, vectors: &mut Vectors, place: usize, lane: usize) {
        let (field, digits) = (self.field, self.field.spacing.digits);
        let (entry, below) = vectors.planes[place * digits..].split_at_mut(digits);
        let mut factors = field.zero();
        factors.swap_with_slice(entry);
        let inverse = field.words(&(field.invert)(&lane_of(&factors, lane).collect::<Vec<u64>>()));
        field.kernel.negate(&mut factors);
        set_lane(&mut factors, lane, &field.one);
        field.kernel.add_row(&mut self.sums, &[0], inverse.as_words(), &factors);
        field.kernel.settle(&mut self.sums, 0, &mut factors);

        // The entries below take the first columns of the sums for a moment.
        let (mut places, mut tail, zero) = (Vec::new(), Residues::zeros(field.spacing, 0), vec![0; digits]);
        for (value, place) in below.chunks_exact_mut(digits).zip(0..) {
            if is_nonzero(value, lane) {
                places.push(place);
                lane_of(value, lane).for_each(|digit| tail.push(digit));
                set_lane(value, lane, &zero);
                field.kernel.add_value(&mut self.sums, place as usize, value);
            }
        }
        field.kernel.add_row(&mut self.sums, &places, tail.as_words(), &factors);
        for place in places.into_iter().map(|place| place as usize) {
            field.kernel.settle(&mut self.sums, place, &mut below[place * digits..][..digits]);
        }
    }

    /// An echelon form of the vectors, each row with the lane that it came from.
    pub fn echelon(&mut self, mut vectors: Vectors) -> Vec<(usize, SparseRow)> {
        let digits = self.field.spacing.digits;
        let mut leads = [NO_LEAD; PLANE_LANES];
        for place in 0..vectors.columns.len() {
            let value = &vectors.planes[place * digits..][..digits];
            if let Some(lane) =
                (0..PLANE_LANES).find(|&lane| leads[lane] == NO_LEAD && is_nonzero(value, lane))
            {
                leads[lane] = vectors.columns[place];
                self.pivot_on(&mut vectors, place, lane);
            }
        }
        let found = leads.into_iter().enumerate().filter(|(_, lead)| *lead != NO_LEAD);
        found.map(|(lane, lead)| (lane, vectors.row(self.field, lane, lead))).collect()
    }
}
