//! The search through the cones, breadth first. The positive weights are convex, so walls connect all cones.

use std::collections::VecDeque;
use std::sync::Arc;

use ahash::AHashSet;
use escalier_base::{Certainty, Context, Progress, Result};
use escalier_rings::{Polynomial, Ring, Scalars};

use super::cone::{self, Boundary};
use super::flip;
use super::marked::{Marked, MarkedBasis};
use crate::routes;

/// The cones that each thread explores between two reports of progress.
const CONES_PER_THREAD: usize = 32;

/// What tells cones apart: the exponents of their leads, sorted.
#[derive(PartialEq, Eq, Hash)]
struct LeadingIdeal(Vec<u32>);

impl LeadingIdeal {
    fn of(basis: &MarkedBasis) -> Self {
        let mut leads: Vec<&[u32]> = basis.iter().map(|g| &g.lead[..]).collect();
        leads.sort_unstable();
        Self(leads.concat())
    }
}

/// A way to a cone that was not known.
struct Crossing {
    /// The position of the wall in its boundary.
    wall: usize,
    initial_basis: MarkedBasis,
}

/// A cone with its unknown neighbours.
struct Explored {
    basis: MarkedBasis,
    boundary: Boundary,
    crossings: Vec<Crossing>,
}

fn explore(
    k: Scalars,
    variables: usize,
    basis: MarkedBasis,
    known: &AHashSet<LeadingIdeal>,
) -> Result<Explored> {
    let boundary = cone::boundary(k.cx, variables, &basis)?;
    let mut crossings = Vec::new();
    for (position, wall) in boundary.walls.iter().enumerate() {
        let initial_basis = flip::initial_basis(k, &basis, wall)?;
        if !known.contains(&LeadingIdeal::of(&initial_basis)) {
            crossings.push(Crossing { wall: position, initial_basis });
        }
    }
    Ok(Explored { basis, boundary, crossings })
}

/// The reduced bases behind all crossings.
fn neighbours(cx: Context, ring: &Ring, explored: &[Explored]) -> Result<Vec<MarkedBasis>> {
    let crossings: Vec<(&Explored, &Crossing)> = explored
        .iter()
        .flat_map(|cone| cone.crossings.iter().map(move |crossing| (cone, crossing)))
        .collect();
    let lift = |(cone, crossing): (&Explored, &Crossing)| {
        let wall = &cone.boundary.walls[crossing.wall];
        flip::lift(ring.scalars(cx.serial()), &cone.basis, wall, &crossing.initial_basis)
    };
    cx.workers().map(crossings.into_iter(), lift)?.into_iter().collect()
}

/// Shows each cone to `visit` once, with its reduced basis, and returns the certainty of the first basis.
pub fn walk(
    cx: Context,
    ring: &Ring,
    input: &[Polynomial],
    mut visit: impl FnMut(&MarkedBasis, Boundary) -> Result<()>,
) -> Result<Certainty> {
    let variables = ring.variables;
    let (_, start) = routes::grevlex_basis(cx, ring, input)?;
    let terms: usize = start.polynomials.iter().map(|g| g.support.len()).sum();
    cx.reserve(terms.saturating_mul(variables).saturating_mul(size_of::<u32>() + size_of::<i64>()))?;
    let first: MarkedBasis =
        start.polynomials.iter().map(|g| Arc::new(Marked::of_stored(variables, g))).collect();
    let mut known = AHashSet::from([LeadingIdeal::of(&first)]);
    let mut waiting = VecDeque::from([first]);
    while !waiting.is_empty() {
        cx.report(Progress::walking(known.len(), waiting.len()));
        let batch: Vec<MarkedBasis> =
            waiting.drain(..waiting.len().min(CONES_PER_THREAD * cx.threads)).collect();
        let task = |basis| explore(ring.scalars(cx.serial()), variables, basis, &known);
        let mut explored =
            cx.workers().map(batch.into_iter(), task)?.into_iter().collect::<Result<Vec<_>>>()?;
        for cone in &mut explored {
            cone.crossings.retain(|crossing| known.insert(LeadingIdeal::of(&crossing.initial_basis)));
        }
        waiting.extend(neighbours(cx, ring, &explored)?);
        // Arithmetic that was cut short gives nonsense.
        cx.check()?;
        for cone in explored {
            visit(&cone.basis, cone.boundary)?;
        }
    }
    Ok(start.certainty)
}
