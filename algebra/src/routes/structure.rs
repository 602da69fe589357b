//! What can be seen in a system before any computation: weights, and variables that it defines.

use escalier_base::{Context, ErrorKind, Result};
use escalier_rings::monomial::{self, Power};
use escalier_rings::{Polynomial, Weights};

use crate::routes::sublattice::Sublattice;

/// Weights are sought for at most so many variables, since the search is cubic in them.
const MOST_VARIABLES: usize = 256;

/// Positive weights that make every polynomial homogeneous, if there are any: the standard ones, or
/// a positive vector that is orthogonal to all differences of exponents.
pub(crate) fn homogenizing_weights(
    cx: Context,
    variables: usize,
    input: &[Polynomial],
) -> Result<Option<Weights>> {
    if input.iter().all(|f| f.is_homogeneous(Weights::STANDARD)) {
        return Ok(Some(Weights::default()));
    }
    let tails = || input.iter().flat_map(|f| f.support.iter().skip(1).map(move |term| (f.lead(), term)));
    if variables > MOST_VARIABLES || tails().any(|(lead, term)| monomial::divides(term, lead)) {
        return Ok(None);
    }
    let degree = |weights: &[i64], monomial: &[Power]| -> i128 {
        monomial
            .iter()
            .map(|power| i128::from(weights[power.variable as usize]) * i128::from(power.exponent))
            .sum()
    };
    let mut candidates = Sublattice::whole(variables);
    for (lead, term) in tails() {
        cx.check()?;
        match candidates.restrict(|weights| degree(weights, lead) - degree(weights, term)) {
            Err(error) if error.kind() == ErrorKind::Limit => return Ok(None),
            other => other?,
        }
    }
    candidates.positive_weights(cx)
}

/// Weights under which a lead that is a power of one variable is as heavy as its tail. With them,
/// sugar takes a nearly triangular system from its last variable up.
pub(super) fn triangular_weights(variables: usize, input: &[Polynomial]) -> Weights {
    let mut defining: Vec<(Power, &Polynomial)> = Vec::new();
    for f in input.iter().filter(|f| !f.is_zero()) {
        if let [power] = *f.lead() {
            defining.push((power, f));
        }
    }
    defining.sort_by_key(|(power, _)| std::cmp::Reverse(power.variable));
    let mut weights = vec![1u64; variables];
    for (lead, f) in defining {
        let degree = |term: &[Power]| {
            let parts = term
                .iter()
                .map(|power| weights[power.variable as usize].saturating_mul(power.exponent.into()));
            parts.fold(0, u64::saturating_add)
        };
        let later = |term: &&[Power]| term.iter().all(|power| power.variable > lead.variable);
        let heaviest = f.support.iter().filter(later).map(degree).max().unwrap_or(0);
        let weight = &mut weights[lead.variable as usize];
        *weight = heaviest.div_ceil(lead.exponent.into()).clamp(*weight, Weights::MOST.into());
    }
    Weights::new(&weights).unwrap_or_default()
}

/// The number of variables that are not the lead of any polynomial.
pub(super) fn undefined_variables(variables: usize, input: &[Polynomial]) -> usize {
    let mut defined = vec![false; variables];
    for f in input.iter().filter(|f| !f.is_zero()) {
        if let [Power { variable, exponent: 1 }] = *f.lead() {
            defined[variable as usize] = true;
        }
    }
    defined.into_iter().filter(|&defined| !defined).count()
}

/// For each polynomial the variable that it defines, if there is one that is a term of it and occurs nowhere else.
pub(super) fn defined_variables(variables: usize, input: &[Polynomial]) -> Vec<Option<usize>> {
    let mut occurrences = vec![0usize; variables];
    input
        .iter()
        .flat_map(|f| f.support.iter().flatten())
        .for_each(|power| occurrences[power.variable as usize] += 1);
    let own = |term: &[Power]| match *term {
        [Power { variable, exponent: 1 }] if occurrences[variable as usize] == 1 => Some(variable as usize),
        _ => None,
    };
    input.iter().map(|f| f.support.iter().rev().find_map(own)).collect()
}

/// How many of the first variables have no exponent above 1.
pub(super) fn linear_prefix(variables: usize, input: &[Polynomial]) -> usize {
    let powers = input.iter().flat_map(|f| f.support.iter().flatten());
    powers.filter(|power| power.exponent > 1).map(|power| power.variable as usize).min().unwrap_or(variables)
}

/// How many variables are the first of some lead.
pub(super) fn main_variables(input: &[Polynomial]) -> usize {
    let first = input.iter().filter(|f| !f.is_zero()).filter_map(|f| f.lead().first());
    first.map(|power| power.variable).collect::<std::collections::BTreeSet<u32>>().len()
}
