//! What the kernels of [packed fields](crate::Packed) share. An element is a few digits, and a *plane* holds
//! the same digit of several elements side by side.

/// The elements in a plane.
pub(crate) const PLANE_LANES: usize = 8;

/// One digit, or one unreduced sum of products of digits, for each lane.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(64))]
pub(crate) struct Plane(pub [u64; PLANE_LANES]);

impl Plane {
    pub const ZERO: Self = Self([0; PLANE_LANES]);

    /// Combines two planes lane by lane.
    #[inline(always)]
    pub fn zip(mut self, other: Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        for lane in 0..PLANE_LANES {
            self.0[lane] = combine(self.0[lane], other.0[lane]);
        }
        self
    }

    #[inline(always)]
    pub fn map(self, change: impl Fn(u64) -> u64) -> Self {
        self.zip(self, |x, _| change(x))
    }
}

/// The unreduced sums of some columns. A kernel decides how many planes make the cell of one.
#[derive(Default)]
pub(crate) struct Sums {
    pub(super) cells: Vec<Plane>,
    /// For each column, the products that it holds.
    pub(super) counts: Vec<u32>,
    pub(super) scratch: Vec<Plane>,
}

impl Sums {
    /// Makes room for so many columns.
    pub fn widen(&mut self, kernel: &dyn PlaneKernel, columns: usize) {
        if self.counts.len() < columns {
            self.counts.resize(columns, 0);
            self.cells.resize(columns * kernel.cell_planes(), Plane::ZERO);
        }
    }

    /// The highest column below `end` that has been added to since it was settled.
    pub fn highest_below(&self, end: usize) -> Option<usize> {
        self.counts[..end].iter().rposition(|&count| count != 0)
    }
}

/// Arithmetic on *values*, which have a plane for each digit of an element.
pub(crate) trait PlaneKernel: Send + Sync {
    /// The planes in a cell.
    fn cell_planes(&self) -> usize;

    /// Adds `factor` times each coefficient to its column. The coefficients are the words of a `Residues`.
    fn add_row(&self, sums: &mut Sums, columns: &[u32], coefficients: &[u32], factor: &[Plane]);

    /// Adds a value to a column.
    fn add_value(&self, sums: &mut Sums, column: usize, value: &[Plane]);

    /// Reduces the sum of a column to a value, and empties the column.
    fn settle(&self, sums: &mut Sums, column: usize, value: &mut [Plane]);

    /// Negates a value.
    fn negate(&self, value: &mut [Plane]);
}
