//! Completion on exponent vectors, without matrices or primes.

use escalier_base::{Certainty, Context, ErrorKind, Result};
use escalier_engine::Basis;
use escalier_rings::Ring;

use super::task::Task;
use crate::binomials::{Binomial, CommonFactors, Rules, complete, regular_variables};

/// The basis that a completion found, which involved no chance. `None` if it passed a limit of its own.
pub(super) fn proven(cx: Context, found: Result<Vec<Binomial>>, kept: &Ring) -> Result<Option<Basis>> {
    let mut basis = match found {
        Err(error) if error.kind() == ErrorKind::Limit => return Ok(None),
        found => found?,
    };
    basis.retain(|element| !(0..element.lead.len() - kept.variables).any(|variable| element.has(variable)));
    let polynomials = basis.iter().map(|element| element.polynomial(cx, kept)).collect::<Result<_>>()?;
    Ok(Some(Basis { polynomials: kept.by_lead(polynomials)?, certainty: Certainty::Proof }))
}

/// Applies to monomials and differences of two monomials.
pub(super) fn run(cx: Context, task: &Task) -> Result<Option<Basis>> {
    let Some(input) = &task.binomials else { return Ok(None) };
    let regular = regular_variables(task.ring.variables, input);
    let weights = task.homogenizing_weights(cx)?;
    let saturated = !regular.contains(&false);
    let rules = Rules {
        compare: &|a, b| task.ring.order.compare(a, b),
        weights: &(0..regular.len()).map(|v| weights.map_or(1, |weights| weights.of(v))).collect::<Vec<_>>(),
        common_factors: match weights {
            Some(_) if saturated => CommonFactors::Discard,
            _ => CommonFactors::Cancel(&regular),
        },
    };
    proven(cx, complete(cx, task.ring.variables, input, rules), task.kept)
}
