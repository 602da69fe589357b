//! Eliminants, minimal polynomials, and radicals in dimension zero.

use escalier_base::{Context, Result};
use escalier_engine::Basis;
use escalier_rings::{Order, Polynomial, Ring, Sparse};

use super::operations::eliminate;
use crate::quotient::{Staircase, is_finite};
use crate::routes::{self, Answer, grevlex_basis};

/// The monic generator of the polynomials in `variable` that lie in the ideal, or zero. Over a plain field in dimension
/// zero it comes from one sequence in the quotient, at a cost quadratic in the degree whatever the shape of the ideal.
pub fn eliminant(
    cx: Context,
    ring: &Ring,
    input: &[Polynomial],
    variable: usize,
) -> Result<Answer<Polynomial>> {
    if ring.field.is_plain() {
        let (graded, Basis { polynomials, certainty }) = grevlex_basis(cx, ring, input)?;
        if is_finite(&graded, &polynomials) {
            return Ok((Staircase::new(cx, &graded, &polynomials)?.eliminant(cx, variable)?, certainty));
        }
    }
    let dropped: Vec<bool> = (0..ring.variables).map(|v| v != variable).collect();
    let found = eliminate(cx, &dropped, &ring.with_variables(1, Order::Grevlex)?, input)?;
    let generator = found.polynomials.first().map(|g| g.rename(ring, |_| variable));
    Ok((generator.unwrap_or_else(|| ring.store(&Sparse::default()))?, found.certainty))
}

/// The minimal polynomial, in variable 0, of `f` in the quotient algebra.
pub fn minimal_polynomial(
    cx: Context,
    ring: &Ring,
    input: &[Polynomial],
    f: &Polynomial,
) -> Result<Answer<Polynomial>> {
    let (k, last) = (ring.scalars(cx), ring.variables);
    let larger = ring.with_variables(last + 1, Order::Grevlex)?;
    let mut graph = larger.sorted(input)?;
    graph.push(larger.store(&Sparse::variable(k, last).minus(k, &f.sparse()))?);
    let (found, certainty) = eliminant(cx, &larger, &graph, last)?;
    Ok((found.rename(&larger, |_| 0)?, certainty))
}

/// The basis of the radical, from a basis of dimension zero over a plain field.
pub(crate) fn finite_radical(cx: Context, ring: &Ring, basis: Basis) -> Result<Basis> {
    let generators = Staircase::new(cx, ring, &basis.polynomials)?.radical(cx)?;
    if generators.len() == basis.polynomials.len() {
        return Ok(basis);
    }
    Ok(routes::basis(cx, ring, &generators)?.at_most(basis.certainty))
}
