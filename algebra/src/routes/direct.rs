//! F4 in the order that was asked for. It always applies.

use escalier_base::{AtPrime, Context, Result, fitting};
use escalier_engine::Basis;
use escalier_engine::f4::{Mode, Selection};
use escalier_rings::Weights;

use super::structure::triangular_weights;
use super::task::{Task, lowered};
use super::whole;
use crate::images::Builder;

/// By degree where the order or the input is graded, and otherwise by sugar.
pub(super) fn selection(cx: Context, task: &Task) -> Result<(Selection, Weights)> {
    if task.ring.order.is_graded() {
        return Ok((Selection::Degree, Weights::default()));
    }
    Ok(match task.homogenizing_weights(cx)? {
        Some(weights) => (Selection::Degree, weights.clone()),
        None => (Selection::Sugar, triangular_weights(task.ring.variables, task.input)),
    })
}

/// Over an infinite field the check needs the whole basis, also for an elimination.
pub(super) fn run(cx: Context, task: &Task) -> Result<Basis> {
    let (selection, weights) = selection(cx, task)?;
    let dropped = if task.ring.field.is_finite() { task.dropped() } else { 0 };
    let mode = Mode { selection, weights: &weights, dropped, ..Mode::default() };
    let Basis { polynomials, certainty } = whole::basis(cx, task.ring, task.input, mode)?.basis;
    Ok(Basis { polynomials: lowered(polynomials, task.dropped(), task.kept)?, certainty })
}

/// The route at one place, to the answer alone.
pub(super) fn write(cx: Context, builder: &mut Builder, task: &Task) -> Result<AtPrime<()>> {
    let ((selection, weights), dropped) = (selection(cx, task)?, task.dropped());
    fitting!(builder.f4(cx, task.ring, Mode { selection, weights: &weights, dropped, ..Mode::default() })?);
    if dropped > 0 {
        builder.rearrange(|basis| lowered(basis, dropped, task.kept))?;
    }
    Ok(AtPrime::Fits(()))
}
