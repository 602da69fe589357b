//! F4 in the order that was asked for.

use escalier_base::{Context, Result, Route};
use escalier_engine::Basis;
use escalier_engine::f4::{Mode, Selection};
use escalier_engine::groebner::groebner;
use escalier_rings::Weights;

use super::structure::triangular_weights;
use super::task::{Task, Way, lowered};

/// Applies always. Over Q it lifts and checks the whole basis, also for an elimination.
pub(super) struct Direct;

impl Direct {
    /// By degree where the order or the input is graded, and otherwise by sugar.
    pub fn selection(cx: Context, task: &Task) -> Result<(Selection, Weights)> {
        if task.space.order.is_graded() {
            return Ok((Selection::Degree, Weights::default()));
        }
        Ok(match task.homogenizing_weights(cx)? {
            Some(weights) => (Selection::Degree, weights.clone()),
            None => (Selection::Sugar, triangular_weights(task.space.variables, task.input)),
        })
    }
}

impl Way for Direct {
    fn route(&self) -> Route {
        Route::Direct
    }

    fn run(&self, cx: Context, task: &Task) -> Result<Option<Basis>> {
        let (selection, weights) = Self::selection(cx, task)?;
        let dropped = if task.space.field.is_some() { task.dropped() } else { 0 };
        let mode = Mode { selection, weights: &weights, dropped, ..Mode::default() };
        let Basis { polynomials, certainty } = groebner(cx, task.space, task.input, mode)?;
        Ok(Some(Basis { polynomials: lowered(polynomials, task.dropped(), task.kept)?, certainty }))
    }
}
