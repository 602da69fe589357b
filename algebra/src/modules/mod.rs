//! Submodules of free modules: their bases, cofactors, syzygies and free resolutions.
//! `docs/verification.md` gives the arguments.

mod betti;
mod cofactors;
mod encoding;
mod frame;
mod grading;
mod ranks;
mod schreyer;
mod sums;
mod syzygies;

use escalier_base::{Context, Result, Verify};
use escalier_engine::Basis;
use escalier_rings::{Polynomial, Ring, Support};

pub use betti::betti;
pub use cofactors::cofactors;
pub use frame::Extent;
pub use ranks::Table;
pub use syzygies::{minimal_generators, resolution, syzygies};

use crate::reduction::claim::reduce_to_zero;
use crate::routes::{self, Answer};
use encoding::{Encoding, eliminating_order, order_of_terms};

/// The entries of a vector that are not zero, each after its position, by increasing position.
pub type Vector = Vec<(usize, Polynomial)>;

/// The submodule that some vectors generate.
#[derive(Clone, Debug, Default)]
pub struct Module {
    /// The length of each vector.
    pub rank: usize,
    /// The generators.
    pub vectors: Vec<Vector>,
}

/// How the terms of a vector are compared. The first position is the largest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModuleOrder {
    /// By the monomial, and then by the position.
    #[default]
    TermFirst,
    /// By the position, and then by the monomial.
    PositionFirst,
}

impl Module {
    /// The module of vectors whose entries are listed one vector after the other. The rank is positive.
    pub fn of_entries(rank: usize, entries: &[Polynomial]) -> Self {
        let vector = |entries: &[Polynomial]| {
            entries.iter().cloned().enumerate().filter(|(_, f)| !f.is_zero()).collect()
        };
        Self { rank, vectors: entries.chunks(rank).map(vector).collect() }
    }

    /// All entries of each vector, zeros included.
    pub fn entries(&self, ring: &Ring) -> impl Iterator<Item = Vec<Polynomial>> {
        let zero = Polynomial::new(&ring.field, &Support::default(), Vec::new());
        self.vectors.iter().map(move |vector| {
            let mut entries = vec![zero.clone(); self.rank];
            vector.iter().for_each(|(position, f)| entries[*position] = f.clone());
            entries
        })
    }

    /// Each generator followed by the vector of `other` with its index.
    fn beside(&self, other: &Self) -> Self {
        let joined = |(own, more): (&Vector, &Vector)| {
            own.iter()
                .cloned()
                .chain(more.iter().map(|(position, f)| (self.rank + position, f.clone())))
                .collect()
        };
        Self {
            rank: self.rank + other.rank,
            vectors: self.vectors.iter().zip(&other.vectors).map(joined).collect(),
        }
    }

    /// The generators, each with a unit vector of its own appended. The new entries of a member of that module tell how
    /// it combines the generators.
    fn with_unit_vectors(&self, ring: &Ring) -> Self {
        let rank = self.vectors.len();
        self.beside(&Self {
            rank,
            vectors: (0..rank).map(|position| vec![(position, ring.monomial(&[]))]).collect(),
        })
    }

    /// The vectors without their first `count` entries, which must be zero.
    fn without_first(mut self, count: usize) -> Self {
        self.vectors.iter_mut().flatten().for_each(|(position, _)| *position -= count);
        Self { rank: self.rank - count, ..self }
    }

    /// Whether each of the `rows` combines the generators to its own vector of `expected`, exactly at every level.
    ///
    /// Where the unit vectors lead, the extended generators are a basis, and a reduction by them multiplies out.
    fn combines(&self, cx: Context, ring: &Ring, rows: &Self, expected: &Self) -> Result<bool> {
        let Self { rank, vectors } = self.with_unit_vectors(ring);
        let encoding = Encoding::plain(ring, rank, eliminating_order(ring, rank, self.rank..rank))?;
        let (basis, targets) =
            (encoding.encode(cx, &vectors)?, encoding.encode(cx, &expected.beside(rows).vectors)?);
        reduce_to_zero(cx.unsaved().verifying(Verify::Exact), &encoding.ring, &basis, &targets)
    }

    /// An encoding for `order`, and the reduced basis in it.
    fn encoded_basis<'a>(
        &self,
        cx: Context,
        ring: &'a Ring,
        order: ModuleOrder,
    ) -> Result<(Encoding<'a>, Basis)> {
        let encoding = Encoding::plain(ring, self.rank, order_of_terms(ring, self.rank, order))?;
        let found = routes::basis(cx, &encoding.ring, &encoding.encode(cx, &self.vectors)?)?;
        Ok((encoding, found))
    }
}

/// The reduced basis, by increasing leading term.
pub fn basis(cx: Context, ring: &Ring, module: &Module, order: ModuleOrder) -> Result<Answer<Module>> {
    let (encoding, found) = module.encoded_basis(cx, ring, order)?;
    Ok((encoding.decode(cx, &found.polynomials)?, found.certainty))
}

/// The normal forms of some vectors.
pub fn reduce(
    cx: Context,
    ring: &Ring,
    module: &Module,
    targets: &[Vector],
    order: ModuleOrder,
) -> Result<Answer<Module>> {
    let (encoding, found) = module.encoded_basis(cx, ring, order)?;
    let (forms, certainty) =
        routes::normal_forms(cx, &encoding.ring, &found, &encoding.encode(cx, targets)?)?;
    Ok((encoding.decode(cx, &forms)?, certainty))
}

#[cfg(test)]
mod tests {
    use escalier_base::{Run, Settings};
    use escalier_rings::{Field, Order, monomial};

    use super::*;

    #[test]
    fn a_wrong_combination_fails_its_check_at_every_level() {
        let run = Run::new(Settings::default());
        let cx = run.context().verifying(Verify::Modular);
        for characteristic in [0, 7] {
            let ring = &Ring::new(2, Field::of_characteristic(characteristic).unwrap(), Order::Lex).unwrap();
            let [x, y] = [0, 1].map(|variable| ring.monomial(&monomial::power(variable, 1)));
            let square = Module::of_entries(1, &[ring.monomial(&monomial::power(0, 2))]);
            let combines = |factor: &Polynomial| {
                let rows = Module::of_entries(1, std::slice::from_ref(factor));
                Module::of_entries(1, std::slice::from_ref(&x)).combines(cx, ring, &rows, &square).unwrap()
            };
            assert_eq!([combines(&x), combines(&y)], [true, false]);
        }
    }
}
