//! Completion on exponent vectors, without matrices or primes.

use escalier_base::{Certainty, Context, ErrorKind, Result, Route};
use escalier_engine::Basis;
use escalier_rings::Space;

use super::task::{Task, Way};
use crate::binomials::{self, CommonFactors, Rules, complete, regular_variables};
use crate::lists::by_lead;

/// Applies to monomials and differences of two monomials.
pub(super) struct Binomial;

/// The basis that a completion found, which involved no chance. `None` if it passed a limit of its own.
pub(super) fn proven(found: Result<Vec<binomials::Binomial>>, kept: &Space) -> Result<Option<Basis>> {
    let mut basis = match found {
        Err(error) if error.kind() == ErrorKind::Limit => return Ok(None),
        found => found?,
    };
    basis.retain(|element| !(0..element.lead.len() - kept.variables).any(|variable| element.has(variable)));
    let polynomials = basis.iter().map(|element| element.polynomial(kept)).collect::<Result<_>>()?;
    Ok(Some(Basis { polynomials: by_lead(kept, polynomials)?, certainty: Certainty::Proof }))
}

impl Way for Binomial {
    fn route(&self) -> Route {
        Route::Binomial
    }

    fn run(&self, cx: Context, task: &Task) -> Result<Option<Basis>> {
        let Some(input) = binomials::Binomial::all_of(task.space, task.input) else { return Ok(None) };
        let regular = regular_variables(task.space.variables, &input);
        let weights = task.homogenizing_weights(cx)?;
        let saturated = !regular.contains(&false);
        let rules = Rules {
            compare: &|a, b| task.space.order.compare(a, b),
            weights: &weights.cloned().unwrap_or_default(),
            common_factors: match weights {
                Some(_) if saturated => CommonFactors::Discard,
                _ => CommonFactors::Cancel(&regular),
            },
        };
        proven(complete(cx, task.space.variables, &input, rules), task.kept)
    }
}
