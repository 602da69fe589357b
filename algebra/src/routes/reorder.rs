//! The source as it stands, if its leads are also leads in the order that was asked for.

use escalier_base::{Context, Result, Route};
use escalier_engine::Basis;

use super::task::{Task, Way, lowered};
use crate::lists::by_lead;

/// With the same leads the standard monomials are the same, and so is the reduced basis.
pub(super) struct Reorder;

impl Way for Reorder {
    fn route(&self) -> Route {
        Route::Reorder
    }

    fn run(&self, cx: Context, task: &Task) -> Result<Option<Basis>> {
        let source = &task.source(cx)?.basis;
        let mut polynomials = Vec::new();
        for g in &source.polynomials {
            let resorted = g.sorted(task.space)?;
            if resorted.lead() != g.lead() {
                return Ok(None);
            }
            polynomials.push(resorted);
        }
        let polynomials = lowered(by_lead(task.space, polynomials)?, task.dropped(), task.kept)?;
        Ok(Some(Basis { polynomials, certainty: source.certainty }))
    }
}
