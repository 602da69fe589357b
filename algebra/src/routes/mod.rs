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
mod outline;
mod planner;
mod questions;
mod reorder;
mod structure;
mod sublattice;
mod task;

use escalier_base::{Context, Result, Shard};
use escalier_engine::f4::Mode;
use escalier_engine::groebner::Generators;
use escalier_engine::{Basis, lift};
use escalier_rings::{Order, Polynomial, Space};

pub(crate) use fglm::ChangeJob;
pub(crate) use outline::{Outline, skeleton};
pub(crate) use planner::Preference;
pub use questions::{Answer, contains, reduce, reduction_certainty};
pub(crate) use task::{Map, Quotient, is_free};

use crate::lists::sorted;
use task::Task;

/// The reduced basis of `input`, verified to the level of `cx`.
pub fn basis(cx: Context, space: &Space, input: &[Polynomial]) -> Result<Basis> {
    planner::solve(cx, &Task::new(space, input, space))
}

/// The ring in grevlex, and the basis of `input` there.
pub fn grevlex_basis(cx: Context, space: &Space, input: &[Polynomial]) -> Result<(Space, Basis)> {
    let graded = space.ordered(Order::Grevlex);
    let found = basis(cx, &graded, &sorted(&graded, input)?)?;
    Ok((graded, found))
}

/// The ring with `count` more variables before those of `kept`, in an order that eliminates them.
pub(crate) fn elimination_space(count: usize, kept: &Space) -> Result<Space> {
    let order = Order::Block(vec![(Order::Grevlex, count), (kept.order.clone(), kept.variables)]);
    if count == 0 { Ok(kept.clone()) } else { Space::new(count + kept.variables, kept.field, order) }
}

/// The place of each variable once those that are marked have moved to the front.
pub(crate) fn places_when_dropped(dropped: &[bool]) -> Vec<usize> {
    let mut sequence: Vec<usize> = (0..dropped.len()).collect();
    sequence.sort_by_key(|&variable| !dropped[variable]);
    let mut places = vec![0; dropped.len()];
    sequence.into_iter().enumerate().for_each(|(place, variable)| places[variable] = place);
    places
}

/// The basis of the polynomials of the ideal in the last variables, which are those of `kept`. If the input is
/// the graph of a map, that is `map`.
pub(crate) fn elimination(
    cx: Context,
    space: &Space,
    input: &[Polynomial],
    kept: &Space,
    map: Option<&Map>,
) -> Result<Basis> {
    let mut task = Task::new(space, input, kept);
    task.map = map;
    planner::solve(cx, &task)
}

/// Saves images of the first basis that [`basis`] lifts, as one of several jobs.
pub fn fill_shard(
    cx: Context,
    space: &Space,
    input: &[Polynomial],
    shard: Shard,
    primes: usize,
) -> Result<usize> {
    let task = Task::new(space, input, space);
    let direct = planner::is_graded(&task) || planner::has_coprime_leads(&task);
    let (space, weights) = if direct {
        let (_, weights) = direct::Direct::selection(cx, &task)?;
        (space.clone(), weights)
    } else {
        task.source_frame(cx)?
    };
    let input = sorted(&space, input)?;
    let generators = Generators::new(&space, &input, Mode { weights: &weights, ..Mode::default() });
    lift::fill_shard(cx, &generators, shard, primes)
}
