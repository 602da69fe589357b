//! The ways to a basis, and the choice among them. Whatever needs a basis asks here.
//!
//! ```text
//!   input --+-- direct -------------------------------+-- answer
//!           +-- source --+-- reorder -----------------+
//!           |            +-- fglm ---- (per prime) ---+     over Q, checked against the source
//!           |            +-- hilbert - (per prime) ---+
//!           +-- binomial, lattice --------------------+     no primes
//!           +-- kernel --------------- (per prime) ---+     checked by substitution
//! ```
//!
//! Only the answer of a route is lifted and checked.

mod binomial;
mod direct;
mod division;
mod fglm;
mod hilbert;
mod kernel;
mod lattice;
mod planner;
mod questions;
mod reorder;
mod structure;
mod task;

use escalier_engine::f4::Mode;
use escalier_engine::groebner::{self, Generators, Truncated};
use escalier_engine::{
    Basis, Context, Error, Expansion, Order, Polynomial, Progress, Result, Route, Space, Weights, lift,
};

pub(crate) use fglm::ChangeJob;
pub use questions::{basis_contains, contains, reduce, reduction_certainty};
pub use task::Quotient;

use crate::basis::sorted;
use task::Task;

/// The reduced basis of `input`, verified to the level of `cx`.
pub fn basis(cx: Context, space: &Space, input: &[Polynomial]) -> Result<Basis> {
    planner::solve(cx, &Task::new(space, input, space))
}

/// What F4 finds from the input and the pairs of at most `degree`. Only the direct route has such degrees.
pub fn truncated(cx: Context, space: &Space, input: &[Polynomial], degree: u64) -> Result<Truncated> {
    if !space.order.is_graded() && !input.iter().all(|f| Weights::STANDARD.is_homogeneous(f)) {
        return Err(Error::input(format!(
            "a highest degree needs homogeneous input or an order that compares degrees first, which `{}` does not",
            space.order
        )));
    }
    let found = groebner::truncated(cx, space, input, Mode { most_degree: Some(degree), ..Mode::default() })?;
    cx.report(Progress::Route(Route::Direct));
    Ok(found)
}

/// The ring in grevlex, and the basis of `input` there.
pub fn grevlex_basis(cx: Context, space: &Space, input: &[Polynomial]) -> Result<(Space, Basis)> {
    let graded = space.ordered(Order::Grevlex);
    let found = basis(cx, &graded, &sorted(&graded, input)?)?;
    Ok((graded, found))
}

/// The ring with `count` more variables before those of `kept`, in an order that eliminates them,
/// and `sums` in that ring.
pub(crate) fn with_new_variables(
    count: usize,
    kept: &Space,
    sums: &[Expansion],
) -> Result<(Space, Vec<Polynomial>)> {
    let order = Order::Block(vec![(Order::Grevlex, count), (kept.order.clone(), kept.variables)]);
    let space =
        if count == 0 { kept.clone() } else { Space::new(count + kept.variables, kept.field, order)? };
    let input = sums.iter().map(|sum| sum.finish(&space)).collect::<Result<_>>()?;
    Ok((space, input))
}

/// The basis of what is left of `sums` without `count` variables, which come before those of `kept`.
pub(crate) fn eliminate(cx: Context, count: usize, kept: &Space, sums: &[Expansion]) -> Result<Basis> {
    let (space, input) = with_new_variables(count, kept, sums)?;
    planner::solve(cx, &Task::new(&space, &input, kept))
}

/// Like [`eliminate`], where `graph` is that of the map with so many parameters and these coordinates.
pub(crate) fn image(
    cx: Context,
    count: usize,
    kept: &Space,
    graph: &[Expansion],
    map: (usize, &[Quotient]),
) -> Result<Basis> {
    let (space, input) = with_new_variables(count, kept, graph)?;
    let mut task = Task::new(&space, &input, kept);
    task.map = Some(map);
    planner::solve(cx, &task)
}

/// Saves images of the first basis that [`basis`] lifts, as one of several jobs.
pub fn fill_shard(
    cx: Context,
    space: &Space,
    input: &[Polynomial],
    shard: (usize, usize),
    primes: usize,
) -> Result<usize> {
    let task = Task::new(space, input, space);
    let direct = planner::is_graded(&task) || planner::has_coprime_leads(&task);
    let (space, weights) = if direct {
        (space.clone(), direct::Direct::selection(cx, &task)?.1)
    } else {
        task.source_frame(cx)?
    };
    let input = sorted(&space, input)?;
    let generators = Generators::new(&space, &input, Mode { weights: &weights, ..Mode::default() });
    lift::fill_shard(cx, &generators, shard, primes)
}
