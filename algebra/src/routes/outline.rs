//! What the planner sees in the monomials of a system alone, for fields whose routes are elsewhere.

use escalier_base::{Context, Result, Route};
use escalier_engine::f4::{Mode, Selection};
use escalier_matrix::{PrimeField, Residues};
use escalier_rings::{Coefficients, Polynomial, Space, Support, Weights};

use super::direct::Direct;
use super::planner::{self, Preference};
use super::task::Task;

/// The frames of the direct route and of those from a source, and the choice between them.
pub(crate) struct Outline {
    selection: Selection,
    weights: Weights,
    /// The ring and the weights of the source.
    pub source: (Space, Weights),
    pub preference: Preference,
}

/// Polynomials over GF(2) with the given supports, for what looks at monomials only.
pub(crate) fn skeleton<'a>(supports: impl IntoIterator<Item = &'a Support>) -> Vec<Polynomial> {
    let one = |support: &Support| Polynomial {
        support: support.clone(),
        coefficients: Coefficients::Modular(Residues::collect(
            PrimeField::new(2),
            std::iter::repeat_n(1, support.len()),
        )),
    };
    supports.into_iter().map(one).collect()
}

impl Outline {
    /// For the basis in `kept` of polynomials with these supports in `space`.
    pub fn new(cx: Context, space: &Space, supports: Vec<&Support>, kept: &Space) -> Result<Self> {
        let finite = Space { field: Some(PrimeField::new(2)), ..space.clone() };
        let input = skeleton(supports);
        let task = Task::new(&finite, &input, kept);
        let (selection, weights) = Direct::selection(cx, &task)?;
        let (source, source_weights) = task.source_frame(cx)?;
        let preference = match cx.route {
            Some(Route::Direct) => Preference::OnlyDirect,
            Some(Route::Reorder | Route::Fglm | Route::Hilbert) => Preference::OnlySource,
            _ => planner::preference(&task),
        };
        Ok(Self { selection, weights, source: (space.ordered(source.order), source_weights), preference })
    }

    /// The mode of F4 in the order that was asked for.
    pub fn direct(&self) -> Mode<'_> {
        Mode { selection: self.selection, weights: &self.weights, ..Mode::default() }
    }
}
