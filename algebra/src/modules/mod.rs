//! Submodules of free modules: their bases, syzygies and free resolutions. `docs/verification.md` gives the arguments.

mod betti;
mod encoding;
mod frame;
mod grading;
mod schreyer;
mod syzygies;

use escalier_base::{Context, Result};
use escalier_rings::{Order, Polynomial, Ring};

pub use betti::{Extent, Table, betti};
pub use syzygies::{minimal_generators, resolution, syzygies};

use crate::routes::{self, Answer};
use encoding::Encoding;

/// The submodule that some vectors generate.
#[derive(Clone, Debug)]
pub struct Module {
    /// The length of each vector.
    pub rank: usize,
    /// The generators.
    pub vectors: Vec<Vec<Polynomial>>,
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
    /// An ideal, as a module of rank 1.
    pub fn of_ideal(generators: &[Polynomial]) -> Self {
        Self { rank: 1, vectors: generators.iter().map(|f| vec![f.clone()]).collect() }
    }
}

/// The order on `rank` positions followed by the variables of `ring`.
fn order_of_terms(ring: &Ring, rank: usize, order: ModuleOrder) -> Order {
    match (order, &ring.order) {
        (ModuleOrder::PositionFirst, own) => {
            Order::Block(vec![(Order::Grevlex, rank), (own.clone(), ring.variables)])
        }
        (ModuleOrder::TermFirst, Order::Grevlex) => Order::Grevlex,
        (ModuleOrder::TermFirst, own) => {
            // Every term has one position, so a weight of the positions that is the same for all changes nothing.
            let weight = |index| i64::from(index == 0 && own.is_graded());
            let rows = own.matrix(ring.variables).into_iter().enumerate();
            let terms = rows.map(|(index, row)| [vec![weight(index) * row[0]; rank], row].concat());
            let positions =
                Order::Lex.matrix(rank).into_iter().map(|row| [row, vec![0; ring.variables]].concat());
            Order::Matrix(terms.chain(positions).collect())
        }
    }
}

/// The reduced basis, by increasing leading term.
pub fn basis(cx: Context, ring: &Ring, module: &Module, order: ModuleOrder) -> Result<Answer<Module>> {
    let encoding = Encoding::plain(ring, module.rank, order_of_terms(ring, module.rank, order))?;
    let found = routes::basis(cx, &encoding.ring, &encoding.ideal(encoding.encode(&module.vectors)?))?;
    Ok((encoding.decode(&encoding.vectors(found.polynomials))?, found.certainty))
}

/// The normal forms of some vectors.
pub fn reduce(
    cx: Context,
    ring: &Ring,
    module: &Module,
    targets: &[Vec<Polynomial>],
    order: ModuleOrder,
) -> Result<Answer<Module>> {
    let encoding = Encoding::plain(ring, module.rank, order_of_terms(ring, module.rank, order))?;
    let found = routes::basis(cx, &encoding.ring, &encoding.ideal(encoding.encode(&module.vectors)?))?;
    let (forms, certainty) = routes::normal_forms(cx, &encoding.ring, &found, &encoding.encode(targets)?)?;
    Ok((encoding.decode(&forms)?, certainty))
}
