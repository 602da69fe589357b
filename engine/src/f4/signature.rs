//! The signature of a polynomial: the leading term of its cofactors.

use std::cmp::Ordering;

use escalier_rings::monomial::Layout;
use smallvec::SmallVec;

pub(super) type Packed = SmallVec<[u64; 4]>;

/// A packed monomial and a generator: a signature, or a ratio.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Signature {
    pub monomial: Packed,
    pub generator: u32,
}

impl Signature {
    #[inline]
    pub fn compare(&self, other: &Self, layout: &Layout) -> Ordering {
        layout.compare(&self.monomial, &other.monomial).then(self.generator.cmp(&other.generator))
    }
}
