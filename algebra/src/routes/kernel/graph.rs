//! Equations `b(t) y = a(t)`, one for each kept variable, as the map that they describe.

use escalier_base::{Certainty, Context, Result};
use escalier_engine::f4::Mode;
use escalier_engine::groebner::groebner;
use escalier_rings::{Order, Polynomial, monomial};

use crate::routes::task::{Map, Quotient, Task};

/// The one kept variable of an equation, if that has only one, and no higher power of it.
fn coordinate(task: &Task, f: &Polynomial) -> Option<usize> {
    let mut kept = f.support.iter().flatten().filter(|power| power.variable as usize >= task.dropped());
    let first = kept.next().filter(|power| power.exponent == 1)?;
    kept.all(|power| power == first).then_some(first.variable as usize)
}

/// The equation of each kept variable, if the input has that form.
pub(in crate::routes) fn equations<'a>(task: &Task<'a>) -> Option<Vec<&'a Polynomial>> {
    if task.dropped() == 0 || task.input.len() != task.kept.variables {
        return None;
    }
    let mut found = vec![None; task.kept.variables];
    for f in task.input {
        found[coordinate(task, f)? - task.dropped()] = Some(f);
    }
    found.into_iter().collect()
}

/// The map, and how certain it is that the input is its graph and no more. That holds if no denominator
/// vanishes together with all its numerators, for then it is a unit modulo the input.
pub(super) fn map(cx: Context, task: &Task) -> Result<Option<(Map, Certainty)>> {
    let Some(equations) = equations(task) else { return Ok(None) };
    let dropped = task.dropped();
    let parameters = task.ring.with_variables(dropped, Order::Grevlex)?;
    let mut quotients: Vec<Quotient> = Vec::new();
    for (f, variable) in equations.into_iter().zip(dropped..) {
        let own = monomial::power(variable, 1);
        let denominator = f.map(&parameters, |term| monomial::quotient(term, &own))?;
        let rest = f.map(&parameters, |term| (!monomial::divides(&own, term)).then(|| term.into()))?;
        let numerator = parameters.store(&rest.sparse().negated(parameters.scalars(cx)))?;
        quotients.push(Quotient { numerator, denominator });
    }
    let mut certainty = Certainty::Proof;
    for (index, Quotient { denominator, .. }) in quotients.iter().enumerate() {
        let shares_it = |other: &&Quotient| other.denominator == *denominator;
        if denominator.is_unit() || quotients[..index].iter().any(|earlier| shares_it(&earlier)) {
            continue;
        }
        let numerators = quotients.iter().filter(shares_it).map(|quotient| &quotient.numerator);
        let base_points: Vec<Polynomial> = numerators.chain([denominator]).cloned().collect();
        let basis = groebner(cx, &parameters, &base_points, Mode::default())?;
        if !basis.is_unit() {
            return Ok(None);
        }
        certainty = certainty.min(basis.certainty);
    }
    Ok(Some((Map { parameters: dropped, coordinates: quotients }, certainty)))
}
