//! The matrix of one step as the start of the next.
//!
//! Unless the input is homogeneous, most pivots of a step were those of the step before. Their lists of
//! columns stay where they are: the old columns become the first monomials of the new table, and a
//! list that is taken over is only read, to mark what it reaches. The matrix is the same either way.

use super::Macaulay;
use crate::f4::store::Store;

/// A matrix with fewer indices is built anew as fast.
const LEAST_INDICES: usize = 10_000;
/// In a graded order, lower degrees must have one in so many of the pivots. If they have fewer, the
/// next step will not reach far into this one's degree either.
const LOWER_DIVISOR: usize = 3;

/// A matrix that has served.
pub(crate) struct Precedent(pub(super) Macaulay);

impl Precedent {
    /// Keeps a matrix if the next one is likely to share much of it.
    pub fn of(macaulay: Macaulay, store: &Store, is_graded: bool) -> Option<Self> {
        let Macaulay { matrix, columns, .. } = &macaulay;
        if matrix.indices.len() < LEAST_INDICES {
            return None;
        }
        let degree = |column: u32| store.layout.first_field(columns.get(column));
        let top = degree(matrix.columns as u32 - 1);
        let lower = matrix.pivots.partition_point(|pivot| degree(pivot.lead) < top);
        (!is_graded || LOWER_DIVISOR * lower >= matrix.pivots.len()).then_some(Self(macaulay))
    }
}
