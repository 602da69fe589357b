//! The greatest common divisor of two polynomials.

use escalier_base::{Certainty, Context, ErrorKind, Result};
use escalier_rings::{Polynomial, Ring, Scalars};

use super::operations::{exact_quotient, intersect};
use crate::routes::{Answer, basis};

/// The monic greatest common divisor.
pub fn gcd(cx: Context, ring: &Ring, f: &Polynomial, g: &Polynomial) -> Result<Answer<Polynomial>> {
    if ring.field.modulus().is_some() {
        return gcd_by_ideals(cx, ring, f, g);
    }
    match gcd_by_interpolation(ring.scalars(cx), ring, f, g) {
        Err(error) if error.kind() == ErrorKind::Limit && cx.check().is_ok() => gcd_by_ideals(cx, ring, f, g),
        found => Ok((found?, Certainty::Proof)),
    }
}

/// By Gauss's lemma the parameters may count as variables, since a factor in them alone is a unit.
fn gcd_by_interpolation(k: Scalars, ring: &Ring, f: &Polynomial, g: &Polynomial) -> Result<Polynomial> {
    let [f, g] = [f, g].map(|h| h.sparse().flattened(k, ring.variables));
    let mut common = escalier_rings::gcd::gcd(k.base(), &f?.polynomial, &g?.polynomial)?;
    if ring.field.has_parameters() {
        common = common.unflattened(k, ring.variables)?;
    }
    let common = ring.store(&common)?;
    let monic = if common.is_zero() { common } else { common.monic(k) };
    k.cx.check().map(|()| monic)
}

/// The product over the generator of the intersection. This serves where interpolation does not reach: over a field
/// with a generator, and for very high degrees.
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
