//! An elimination from binomials, on the lattice of their exponent differences.
//!
//! If no variable divides zero, the ideal holds `x^u - x^v` exactly when `u - v` lies in that lattice,
//! and eliminating is integer linear algebra. The binomials of a basis of the smaller lattice generate
//! the answer once they are saturated by the variables. Under positive weights, a basis in a reverse
//! lexicographic order with common factors cancelled is saturated by its last variable.

use std::cmp::Ordering;

use escalier_base::{Context, Error, Result};
use escalier_engine::Basis;

use super::binomial::proven;
use super::task::Task;
use crate::binomials::{
    Binomial, CommonFactors, MOST_EXPONENT, Rules, complete, regular_variables, spread_units,
};
use crate::routes::sublattice::Sublattice;

/// A short basis of the differences that are zero in the first `dropped` places, without those places.
fn eliminated(cx: Context, input: &[Binomial], dropped: usize) -> Result<Sublattice> {
    let difference = |binomial: &Binomial| {
        binomial.lead.iter().zip(binomial.tail.iter().flatten()).map(|(a, b)| i64::from(a - b)).collect()
    };
    let mut lattice = Sublattice { vectors: input.iter().map(difference).collect() };
    for variable in 0..dropped {
        lattice.restrict(|vector| vector[variable].into())?;
        lattice.shorten(cx)?;
    }
    lattice.vectors.iter_mut().for_each(|vector| drop(vector.drain(..dropped)));
    Ok(lattice)
}

fn binomial(vector: &[i64]) -> Result<Binomial> {
    if vector.iter().any(|entry| entry.abs() > MOST_EXPONENT.into()) {
        return Err(Error::limit("an exponent of a binomial passed the limit of 2^30"));
    }
    let part = |sign: i64| vector.iter().map(|entry| (sign * entry).max(0) as i32).collect();
    Ok(Binomial { lead: part(1), tail: Some(part(-1)) })
}

/// Few variables whose inverses make every variable of the binomials a unit. Saturating by those is
/// enough, if the binomials are saturated by `done` already.
fn variables_to_invert(variables: usize, binomials: &[Binomial], done: Option<usize>) -> Vec<usize> {
    let mut chosen = Vec::new();
    let mut units: Vec<bool> = (0..variables).map(|variable| done == Some(variable)).collect();
    spread_units(binomials, &mut units);
    loop {
        let missing =
            |term: &Vec<i32>| (0..variables).filter(|&v| term[v] > 0 && !units[v]).collect::<Vec<_>>();
        let terms = binomials.iter().flat_map(Binomial::terms).map(missing);
        let Some(nearest) = terms.filter(|missing| !missing.is_empty()).min_by_key(Vec::len) else {
            return chosen;
        };
        chosen.push(nearest[0]);
        units[nearest[0]] = true;
        spread_units(binomials, &mut units);
    }
}

/// Of two monomials of one degree, the greater has less of `last`, or else less of the later variables.
fn reverse_lexicographic(last: usize, a: &[i32], b: &[i32]) -> Ordering {
    b[last].cmp(&a[last]).then_with(|| b.iter().rev().cmp(a.iter().rev()))
}

fn basis(cx: Context, task: &Task, input: &[Binomial]) -> Result<Option<Vec<Binomial>>> {
    let variables = task.kept.variables;
    let lattice = eliminated(cx, input, task.dropped())?;
    let Some(weights) = &lattice.orthogonal(variables)?.positive_weights(cx)? else { return Ok(None) };
    let mut generators: Vec<Binomial> =
        lattice.vectors.iter().map(|vector| binomial(vector)).collect::<Result<_>>()?;
    let common_factors = CommonFactors::Cancel(&vec![true; variables]);
    let mut pending = variables_to_invert(variables, &generators, None);
    while let Some(last) = pending.pop() {
        let compare = &|a: &[i32], b: &[i32]| reverse_lexicographic(last, a, b);
        generators = complete(cx, variables, &generators, Rules { compare, weights, common_factors })?;
        // The new generators are more, and may need fewer variables than are left.
        let fresh = variables_to_invert(variables, &generators, Some(last));
        if fresh.len() < pending.len() {
            pending = fresh;
        }
    }
    let compare = &|a: &[i32], b: &[i32]| task.kept.order.compare(a, b);
    complete(cx, variables, &generators, Rules { compare, weights, common_factors: CommonFactors::Discard })
        .map(Some)
}

/// Applies to eliminations whose result is a lattice ideal with positive weights: toric ideals of
/// monomial maps, and saturations of binomials by all their variables.
pub(super) fn run(cx: Context, task: &Task) -> Result<Option<Basis>> {
    let Some(input) = &task.binomials else { return Ok(None) };
    let has_monomial = input.iter().any(|binomial| binomial.tail.is_none());
    if task.dropped() == 0 || has_monomial || regular_variables(task.ring.variables, input).contains(&false) {
        return Ok(None);
    }
    match basis(cx, task, input) {
        Ok(None) => Ok(None),
        Ok(Some(found)) => proven(cx, Ok(found), task.kept),
        Err(error) => proven(cx, Err(error), task.kept),
    }
}
