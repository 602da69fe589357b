//! Operations on ideals that come down to one elimination or one basis.

use escalier_engine::monomial::{self, Power};
use escalier_engine::verify::Claim;
use escalier_engine::{Basis, Certainty, Context, Expansion, Order, Polynomial, Result, Space};

use crate::basis::{basis, grevlex_basis};
use crate::division::exact_quotient;

/// The result of an elimination.
pub struct Eliminated {
    /// The basis of the elimination ideal.
    pub basis: Basis,
    /// For each other element of the full basis, its leading coefficient in the kept variables.
    pub leading_coefficients: Vec<Polynomial>,
}

/// Eliminates the variables before the last `kept.variables` from sums in `total` variables.
fn eliminate_first(cx: Context, total: usize, kept: &Space, sums: &[Expansion]) -> Result<Eliminated> {
    let count = total - kept.variables;
    let space = Space::new(
        total,
        kept.field,
        Order::Block(vec![(Order::Grevlex, count), (kept.order.clone(), kept.variables)]),
    )?;
    let full = basis(cx, &space, &sums.iter().map(|sum| sum.finish(&space)).collect::<Result<Vec<_>>>()?)?;
    let split = |monomial: &[Power]| monomial.partition_point(|power| (power.variable as usize) < count);
    let (mut polynomials, mut leading_coefficients) = (Vec::new(), Vec::new());
    for g in &full.polynomials {
        let head = &g.lead()[..split(g.lead())];
        let lowered = |m: &[Power]| {
            m[head.len()..]
                .iter()
                .map(|power| Power { variable: power.variable - count as u32, ..*power })
                .collect()
        };
        let coefficient = g.map(kept, |m| (&m[..split(m)] == head).then(|| lowered(m)))?;
        let list = if head.is_empty() { &mut polynomials } else { &mut leading_coefficients };
        if head.is_empty() || !list.contains(&coefficient) {
            list.push(coefficient);
        }
    }
    Ok(Eliminated { basis: Basis { polynomials, certainty: full.certainty }, leading_coefficients })
}

/// A polynomial with variable `v` renamed to `new_index(v)`.
pub(crate) fn renamed(space: &Space, f: &Polynomial, new_index: impl Fn(usize) -> usize) -> Expansion {
    Expansion::of(space.field, f).map(|mut m| {
        m.iter_mut().for_each(|power| power.variable = new_index(power.variable as usize) as u32);
        m.sort_unstable();
        m
    })
}

/// Eliminates the variables that are marked. `kept` is the ring of the others, in their sequence.
pub fn eliminate(cx: Context, dropped: &[bool], kept: &Space, input: &[Polynomial]) -> Result<Eliminated> {
    let mut next = [dropped.len() - kept.variables, 0];
    let places: Vec<usize> =
        dropped.iter().map(|&drop| (next[usize::from(drop)], next[usize::from(drop)] += 1).0).collect();
    eliminate_first(
        cx,
        dropped.len(),
        kept,
        &input.iter().map(|f| renamed(kept, f, |v| places[v])).collect::<Vec<_>>(),
    )
}

/// Eliminates `count` new variables, which come first in `sums`.
pub(crate) fn eliminate_new(cx: Context, count: usize, space: &Space, sums: &[Expansion]) -> Result<Basis> {
    eliminate_first(cx, space.variables + count, space, sums).map(|result| result.basis)
}

/// `1 - t f` for the new first variable `t`.
pub(crate) fn inverse_relation(f: &Expansion) -> Result<Expansion> {
    let mut relation = Expansion::integer(f.field(), 1);
    relation.add_multiple(f, &(-1).into(), &monomial::power(0, 1)).map(|()| relation)
}

/// The generators and `1 - t f`, with `t` a new first variable.
fn inverting(space: &Space, input: &[Polynomial], f: &Polynomial) -> Result<Vec<Expansion>> {
    let shifted = |f: &Polynomial| renamed(space, f, |v| v + 1);
    Ok(input.iter().map(shifted).chain([inverse_relation(&shifted(f))?]).collect())
}

/// The basis of `I : f^infinity`.
pub fn saturate(cx: Context, space: &Space, input: &[Polynomial], f: &Polynomial) -> Result<Basis> {
    eliminate_new(cx, 1, space, &inverting(space, input, f)?)
}

/// The basis of the intersection, from `t I + (1 - t) J`.
pub fn intersect(cx: Context, space: &Space, first: &[Polynomial], second: &[Polynomial]) -> Result<Basis> {
    let t = Expansion::variable(space.field, 0);
    let rest = Expansion::integer(space.field, 1).minus(&t);
    let weighted = first.iter().map(|f| (f, &t)).chain(second.iter().map(|f| (f, &rest)));
    eliminate_new(
        cx,
        1,
        space,
        &weighted
            .map(|(f, weight)| renamed(space, f, |v| v + 1).times(cx, weight))
            .collect::<Result<Vec<_>>>()?,
    )
}

/// The basis of `input`, which came from a result of the given certainty.
pub(crate) fn derived_basis(
    cx: Context,
    space: &Space,
    input: &[Polynomial],
    certainty: Certainty,
) -> Result<Basis> {
    basis(cx, space, input).map(|basis| Basis { certainty: basis.certainty.min(certainty), ..basis })
}

/// The basis of `I : f`.
pub fn quotient(cx: Context, space: &Space, input: &[Polynomial], f: &Polynomial) -> Result<Basis> {
    if f.is_zero() {
        return basis(cx, space, &[Polynomial::sum_of(space.field, &[&[]])]);
    }
    let common = intersect(cx, space, input, std::slice::from_ref(f))?;
    let quotients: Vec<Polynomial> =
        common.polynomials.iter().map(|g| exact_quotient(cx, space, g, f)).collect::<Result<_>>()?;
    derived_basis(cx, space, &quotients, common.certainty)
}

/// The certainty of a yes or no about membership. An exactly checked basis generates at least the
/// ideal, so it proves a no.
fn answer(member: bool, basis: &Basis) -> (bool, Certainty) {
    (member, if !member && basis.certainty == Certainty::Exact { Certainty::Proof } else { basis.certainty })
}

/// Whether all `targets` lie in the ideal of a basis.
pub fn contains(
    cx: Context,
    space: &Space,
    basis: &Basis,
    targets: &[Polynomial],
) -> Result<(bool, Certainty)> {
    let (member, certainty) = answer(
        Claim { space, basis: &basis.polynomials, targets, pairs: false }.refute(cx)?.is_none(),
        basis,
    );
    Ok((member, if member { certainty.min(reduction_certainty(cx, space)) } else { certainty }))
}

/// What a reduction by a known basis establishes at the level of `cx`.
pub fn reduction_certainty(cx: Context, space: &Space) -> Certainty {
    if space.field.is_none() && cx.verify == escalier_engine::Verify::Modular {
        Certainty::Modular
    } else {
        Certainty::Proof
    }
}

/// Whether some power of `f` lies in the ideal.
pub fn radical_contains(
    cx: Context,
    space: &Space,
    input: &[Polynomial],
    f: &Polynomial,
) -> Result<(bool, Certainty)> {
    let larger = Space::new(space.variables + 1, space.field, Order::Grevlex)?;
    let input: Vec<Polynomial> =
        inverting(space, input, f)?.iter().map(|sum| sum.finish(&larger)).collect::<Result<_>>()?;
    basis(cx, &larger, &input).map(|basis| answer(basis.is_unit(), &basis))
}

/// The monic greatest common divisor, which is the product over the generator of the intersection.
pub fn gcd(cx: Context, space: &Space, f: &Polynomial, g: &Polynomial) -> Result<(Polynomial, Certainty)> {
    let mut variables =
        [f, g].into_iter().flat_map(|h| h.support.iter().flatten()).map(|power| power.variable);
    let one_variable = variables.next().is_none_or(|first| variables.all(|other| other == first));
    let principal = if one_variable || f.is_zero() || g.is_zero() {
        basis(cx, space, &[f.clone(), g.clone()])?
    } else {
        let multiple = intersect(cx, space, std::slice::from_ref(f), std::slice::from_ref(g))?;
        let cofactor = exact_quotient(cx, space, &multiple.polynomials[0], g)?;
        derived_basis(cx, space, &[exact_quotient(cx, space, f, &cofactor)?], multiple.certainty)?
    };
    Ok((principal.polynomials.into_iter().next().unwrap_or_else(|| f.clone()), principal.certainty))
}

/// Whether two lists generate the same ideal.
pub fn equal(
    cx: Context,
    space: &Space,
    first: &[Polynomial],
    second: &[Polynomial],
) -> Result<(bool, Certainty)> {
    let (a, b) = (grevlex_basis(cx, space, first)?.1, grevlex_basis(cx, space, second)?.1);
    Ok((a.polynomials == b.polynomials, a.certainty.min(b.certainty)))
}
