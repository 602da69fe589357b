//! The greatest common divisor of two polynomials.

use escalier_base::{Certainty, Context, ErrorKind, Result};
use escalier_rings::{Arith, Polynomial, Ring, Scalars, Sparse};

use super::operations::{exact_quotient, intersect};
use crate::routes::{Answer, basis};

/// The monic greatest common divisor.
pub fn gcd(cx: Context, ring: &Ring, f: &Polynomial, g: &Polynomial) -> Result<Answer<Polynomial>> {
    let k = ring.scalars(cx);
    let method = if ring.field.modulus().is_some() { with_generator } else { by_interpolation };
    let monic = |common: Sparse| {
        let common = ring.store(&common)?;
        let monic = if common.is_zero() { common } else { common.monic(k) };
        cx.check().map(|()| monic)
    };
    match method(k, f.sparse(), g.sparse()).and_then(monic) {
        Err(error) if error.kind() == ErrorKind::Limit && cx.check().is_ok() => gcd_by_ideals(cx, ring, f, g),
        found => Ok((found?, Certainty::Proof)),
    }
}

/// By Gauss's lemma the parameters may count as variables, since a factor in them alone is a unit.
fn by_interpolation(k: Scalars, f: Sparse, g: Sparse) -> Result<Sparse> {
    let variables = f.variables().max(g.variables());
    let [f, g] = [f, g].map(|h| h.flattened(k, variables));
    escalier_rings::gcd::gcd(k.base(), &f?.polynomial, &g?.polynomial)?.unflattened(k, variables)
}

/// Over a field with a generator: in one variable from images, and otherwise from the factors of the smaller.
fn with_generator(k: Scalars, f: Sparse, g: Sparse) -> Result<Sparse> {
    if f.is_zero() || g.is_zero() {
        return Ok(f.plus(k, &g));
    } else if !k.field.has_parameters()
        && let Some(common) = escalier_rings::gcd::in_one_variable(k, &f, &g)?
    {
        return Ok(common);
    }
    let (small, mut large) = if f.degree() <= g.degree() { (f, g) } else { (g, f) };
    let mut common = Sparse::constant(k.one());
    for (factor, multiplicity) in escalier_rings::factor::factor(k, &small)? {
        for _ in 0..multiplicity {
            let Some(quotient) = large.divided_by(k, &factor)? else { break };
            (large, common) = (quotient, common.times(k, &factor)?);
        }
    }
    Ok(common)
}

/// The product over the generator of the intersection. This serves for degrees that are too high for the others.
pub fn gcd_by_ideals(cx: Context, ring: &Ring, f: &Polynomial, g: &Polynomial) -> Result<Answer<Polynomial>> {
    let mut variables =
        [f, g].into_iter().flat_map(|h| h.support.iter().flatten()).map(|power| power.variable);
    let one_variable = variables.next().is_none_or(|first| variables.all(|other| other == first));
    let principal = if one_variable || f.is_zero() || g.is_zero() {
        basis(cx, ring, &[f.clone(), g.clone()])?
    } else {
        let multiple = intersect(cx, ring, std::slice::from_ref(f), std::slice::from_ref(g))?;
        let cofactor = exact_quotient(cx, ring, &multiple.polynomials[0], g)?;
        basis(cx, ring, &[exact_quotient(cx, ring, f, &cofactor)?])?.at_most(multiple.certainty)
    };
    Ok((principal.polynomials.into_iter().next().unwrap_or_else(|| f.clone()), principal.certainty))
}
