//! The residues of one column of a block, outside any kernel's own form.

/// The most vectors that a block reduces at once.
pub(crate) const MAX_LANES: usize = 64;

/// One residue for each lane. Lanes past those of the block must be zero when encoded.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Lanes(pub [u64; MAX_LANES]);

impl Lanes {
    pub const ZERO: Self = Self([0; MAX_LANES]);

    /// One in `lane` and zero elsewhere.
    pub fn unit(lane: usize) -> Self {
        let mut lanes = Self::ZERO;
        lanes.0[lane] = 1;
        lanes
    }
}
