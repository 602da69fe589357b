//! The routes to a basis over any field, and the choice among them. Whatever needs a basis asks here.
//!
//! ```text
//!   input --+-- direct -------------------------------+-- answer
//!           +-- source --+-- reorder -----------------+
//!           |            +-- fglm ---- (per place) ---+     checked against the source
//!           |            +-- hilbert - (per place) ---+
//!           +-- binomial, lattice, division ----------+     in exact arithmetic
//!           +-- kernel --------------- (per prime) ---+     checked by substitution
//! ```

mod binomial;
mod cases;
mod change;
mod direct;
mod division;
mod fglm;
mod field_equations;
mod hilbert;
mod kernel;
mod lattice;
mod planner;
mod questions;
mod sampled;
mod structure;
mod sublattice;
mod task;
mod whole;

use escalier_base::{Context, Error, Progress, Result, Rival, Route, Shard, race};
use escalier_engine::f4::Mode;
use escalier_engine::groebner::{Generators, Truncated};
use escalier_engine::{Basis, lift};
use escalier_rings::{Order, Polynomial, Ring, Weights};

pub(crate) use fglm::ChangeJob;
pub use field_equations::field_equations;
pub use questions::{Answer, basis_contains, contains, leads, normal_forms, reduce};
pub(crate) use structure::homogenizing_weights;
pub(crate) use task::{Map, Quotient};

use crate::images::at_level;
use task::Task;

/// The reduced basis of `input`, verified to the level of `cx`.
pub fn basis(cx: Context, ring: &Ring, input: &[Polynomial]) -> Result<Basis> {
    elimination(cx, ring, input, ring, None)
}

/// The ring in grevlex, and the basis of `input` there.
pub fn grevlex_basis(cx: Context, ring: &Ring, input: &[Polynomial]) -> Result<(Ring, Basis)> {
    let graded = ring.ordered(Order::Grevlex);
    let found = basis(cx, &graded, &graded.sorted(input)?)?;
    Ok((graded, found))
}

/// A basis in an order that makes it cheap: lex if the input is nearly triangular and has finitely many solutions, and
/// otherwise grevlex.
pub(crate) fn finite_or_grevlex_basis(
    cx: Context,
    ring: &Ring,
    input: &[Polynomial],
) -> Result<(Ring, Basis)> {
    /// The work of grevlex, as a share of that of lex.
    const SHARE: f64 = 0.12;
    let lex = ring.ordered(Order::Lex);
    let is_candidate = cx.route.is_none() && input.len() >= ring.variables;
    let sorted = if is_candidate { lex.sorted(input)? } else { Vec::new() };
    let task = Task::new(cx, &lex, &sorted, &lex);
    if is_candidate && (planner::has_coprime_leads(&task) || planner::is_modular_substitution(&task)) {
        let rival = Rival::new(SHARE, |cx| grevlex_basis(cx, ring, input).map(Some));
        let (own, found) = race(cx, |cx| Ok((lex.clone(), basis(cx, &lex, &sorted)?)), &[rival])?;
        if own.order.is_graded() || crate::quotient::is_finite(&own, &found.polynomials) {
            return Ok((own, found));
        }
    }
    grevlex_basis(cx, ring, input)
}

/// The reduced basis of a reduced basis and further polynomials. In a graded order, F4 goes on from the old basis.
pub fn extended(cx: Context, ring: &Ring, old: &Basis, more: &[Polynomial]) -> Result<Basis> {
    let (forms, certainty) = normal_forms(cx, ring, old, more)?;
    let new: Vec<Polynomial> = forms.into_iter().filter(|form| !form.is_zero()).collect();
    let variables = |list: &[Polynomial]| {
        let mut occurs = vec![false; ring.variables];
        list.iter()
            .flat_map(|f| f.support.iter().flatten())
            .for_each(|power| occurs[power.variable as usize] = true);
        occurs
    };
    let found =
        if variables(&old.polynomials).into_iter().zip(variables(&new)).all(|(old, new)| !(old && new)) {
            // Bases that share no variable have no pair, and do not reduce each other.
            let own = basis(cx, ring, &new)?;
            let kept = if own.is_unit() { &[] } else { &old.polynomials[..] };
            Basis { polynomials: ring.by_lead([kept, &own.polynomials].concat())?, ..own }
        } else if ring.order.is_graded() {
            let mode = Mode { known: old.polynomials.len(), ..Mode::default() };
            whole::basis(at_level(cx, &ring.field), ring, &[&old.polynomials[..], &new].concat(), mode)?.basis
        } else {
            basis(cx, ring, &[&old.polynomials[..], &new].concat())?
        };
    Ok(found.at_most(certainty))
}

/// What F4 finds from the input and the pairs of at most `degree`. Only the direct route has such degrees.
pub fn truncated(cx: Context, ring: &Ring, input: &[Polynomial], degree: u64) -> Result<Truncated> {
    if !ring.order.is_graded() && !input.iter().all(|f| f.is_homogeneous(Weights::STANDARD)) {
        return Err(Error::input(format!(
            "a highest degree needs homogeneous input or an order that compares degrees first, which `{}` does not",
            ring.order
        )));
    }
    let mode = Mode { most_degree: Some(degree), ..Mode::default() };
    let found = whole::basis(at_level(cx, &ring.field), ring, input, mode)?;
    cx.report(Progress::Route(Route::Direct));
    Ok(found)
}

/// Like [`truncated`], for the degrees that `weights` give. Raising each variable to its weight makes them standard.
pub fn truncated_by_weights(
    cx: Context,
    ring: &Ring,
    input: &[Polynomial],
    weights: &Weights,
    degree: u64,
) -> Result<Truncated> {
    if weights.is_standard() {
        return truncated(cx, ring, input, degree);
    }
    let exponents: Vec<u32> = (0..ring.variables).map(|variable| weights.of(variable)).collect();
    let is_graded =
        |row: &Vec<i64>| row.iter().zip(&exponents).all(|(&own, &weight)| own == i64::from(weight));
    let mut rows = ring.order.matrix(ring.variables);
    if !is_graded(&rows[0]) && !input.iter().all(|f| f.is_homogeneous(weights)) {
        return Err(Error::input(format!(
            "a highest degree needs input that is homogeneous for the weights, or an order that compares by them first, which `{}` does not",
            ring.order
        )));
    }
    for row in &mut rows {
        // The entries are divided by the weights, after a multiplication that leaves no remainder.
        for (variable, weight) in exponents.iter().map(|&weight| i64::from(weight)).enumerate() {
            let factor =
                (1..=weight).find(|factor| row[variable] % weight * factor % weight == 0).unwrap_or(weight);
            row.iter_mut().for_each(|entry| *entry = entry.saturating_mul(factor));
            row[variable] /= weight;
        }
    }
    let raised = ring.with_variables(ring.variables, Order::Matrix(rows))?;
    let input =
        input.iter().map(|f| raised.store(&f.sparse().raised(&exponents)?)).collect::<Result<Vec<_>>>()?;
    let mut found = truncated(cx, &raised, &input, degree)?;
    for g in &mut found.basis.polynomials {
        *g = ring.store(&g.sparse().lowered(&exponents))?;
    }
    Ok(found)
}

/// The ring with `count` more variables before those of `kept`, in an order that eliminates them.
pub(crate) fn elimination_ring(count: usize, kept: &Ring) -> Result<Ring> {
    let order = Order::Block(vec![(Order::Grevlex, count), (kept.order.clone(), kept.variables)]);
    if count == 0 { Ok(kept.clone()) } else { kept.with_variables(count + kept.variables, order) }
}

/// The place of each variable once those that are marked have moved to the front.
pub(crate) fn places_when_dropped(dropped: &[bool]) -> Vec<usize> {
    let mut sequence: Vec<usize> = (0..dropped.len()).collect();
    sequence.sort_by_key(|&variable| !dropped[variable]);
    let mut places = vec![0; dropped.len()];
    sequence.into_iter().enumerate().for_each(|(place, variable)| places[variable] = place);
    places
}

/// The basis of the polynomials of the ideal in the last variables, which are those of `kept`. The order of `ring`
/// eliminates the others. If the input is the graph of a map, that is `map`.
pub(crate) fn elimination(
    cx: Context,
    ring: &Ring,
    input: &[Polynomial],
    kept: &Ring,
    map: Option<&Map>,
) -> Result<Basis> {
    let mut task = Task::new(cx, ring, input, kept);
    task.map = map;
    planner::solve(at_level(cx, &ring.field), &task)
}

/// Saves images of the first basis over Q that [`basis`] lifts, as one of several jobs.
pub fn fill_shard(
    cx: Context,
    ring: &Ring,
    input: &[Polynomial],
    shard: Shard,
    primes: usize,
) -> Result<usize> {
    let task = Task::new(cx, ring, input, ring);
    let (ring, weights) = if planner::is_graded(&task) || planner::has_coprime_leads(&task) {
        (ring.clone(), direct::selection(cx, &task)?.1)
    } else {
        task.source_frame(cx)?
    };
    let input = ring.sorted(input)?;
    let generators = Generators::new(&ring, &input, Mode { weights: &weights, ..Mode::default() });
    lift::fill_shard(cx, &generators, shard, primes)
}
