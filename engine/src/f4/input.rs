//! The polynomials that a run starts from.

use escalier_base::{Digest, Fingerprint};
use escalier_matrix::FiniteField;
use escalier_rings::{Hashing, Support};

use super::mode::{Mode, Selection};

/// Polynomials over a finite field, none of them without a term.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    /// The monomials of each.
    pub supports: &'a [&'a Support],
    /// The coefficients of all, one after the other.
    pub residues: &'a [u64],
}

/// A polynomial of the input that has not entered yet.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Waiting {
    pub degree: u64,
    pub element: u32,
}

impl Input<'_> {
    pub(super) fn hash(self) -> Digest {
        let supports = self.supports.iter().copied().fold(Fingerprint::new("run"), Fingerprint::support);
        supports.hash(Fingerprint::of_residues(self.residues)).finish()
    }

    /// A name that also covers a field which the ring does not tell.
    pub(super) fn name_over(self, field: FiniteField) -> u128 {
        match field {
            FiniteField::Word(_) => self.hash().name,
            FiniteField::Packed(_) => self.hash().name ^ u128::from(field.label()),
        }
    }

    /// The polynomials by decreasing degree, which with sugar is that of all their terms.
    pub(super) fn waiting(self, mode: Mode) -> Vec<Waiting> {
        let terms = if mode.selection == Selection::Sugar { usize::MAX } else { 1 };
        let degree = |support: &Support| support.iter().take(terms).map(|m| mode.weights.degree(m)).max();
        let waiting =
            |(support, element): (&&Support, u32)| Waiting { degree: degree(support).unwrap_or(0), element };
        let mut all: Vec<Waiting> = self.supports.iter().zip(0..).skip(mode.known).map(waiting).collect();
        all.sort_unstable_by(|a, b| b.cmp(a));
        all
    }
}
