//! The textbook division over any field, in exact arithmetic.

use std::collections::BTreeMap;

use escalier_base::{Context, Progress, Result};
use escalier_rings::monomial::{self, Key, Monomial};
use escalier_rings::{Arith, Element, General, Ring, Sparse};

/// The counted work of adding one term.
const TERM_WORK: usize = 500;

/// The quotients and the remainder. The first divisor whose lead divides a term takes it.
pub(crate) fn divide(
    cx: Context,
    ring: &Ring,
    dividend: &Sparse,
    divisors: &[General],
) -> Result<(Vec<Sparse>, Sparse)> {
    let k = ring.scalars(cx);
    let keys = ring.space.keys()?;
    let mut rest: BTreeMap<Key, (Monomial, Element)> = BTreeMap::new();
    for (m, value) in dividend.terms() {
        rest.insert(keys.of(m)?, (m.clone(), value.clone()));
    }
    let mut quotients = vec![Vec::new(); divisors.len()];
    let mut remainder = Vec::new();
    while let Some((_, (m, value))) = rest.pop_last() {
        let divides = |g: &General| !value.is_zero() && !g.is_zero() && monomial::divides(g.lead(), &m);
        let Some(position) = divisors.iter().position(divides) else {
            remainder.push((m, value));
            continue;
        };
        let g = &divisors[position];
        cx.spend(TERM_WORK * g.support.len())?;
        cx.report(Progress::dividing(rest.len()));
        let multiplier = monomial::colon(&m, g.lead());
        let factor = k.mul(&value, &k.inv(&g.coefficients[0]));
        let negated = k.neg(&factor);
        for (term, coefficient) in g.support.iter().zip(&g.coefficients).skip(1) {
            let product = monomial::product(term, &multiplier)?;
            let (_, sum) = rest.entry(keys.of(&product)?).or_insert((product, Element::Zero));
            *sum = k.mul_add(&negated, coefficient, sum);
        }
        quotients[position].push((multiplier, factor));
    }
    cx.check()?;
    Ok((quotients.into_iter().map(Sparse::distinct).collect(), Sparse::distinct(remainder)))
}
