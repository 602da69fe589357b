//! Eliminants, minimal polynomials and finite radicals over Q and the word-size primes, from the quotient algebra.

use escalier_base::{Certainty, Context, Result};
use escalier_engine::Basis;
use escalier_rings::{Expansion, Order, Polynomial, Space};

use crate::lists::sorted;
use crate::quotient::{Staircase, is_finite};
use crate::routes::{self, grevlex_basis};

/// The monic generator of the polynomials in `variable` that lie in the ideal, or zero.
pub fn eliminant(
    cx: Context,
    space: &Space,
    input: &[Polynomial],
    variable: usize,
) -> Result<(Polynomial, Certainty)> {
    let (graded, basis) = grevlex_basis(cx, space, input)?;
    if is_finite(&graded, &basis.polynomials) {
        return Ok((
            Staircase::new(cx, &graded, &basis.polynomials)?.eliminant(cx, variable)?,
            basis.certainty,
        ));
    }
    let dropped: Vec<bool> = (0..space.variables).map(|v| v != variable).collect();
    let line = Space::new(1, space.field, Order::Grevlex)?;
    let places = routes::places_when_dropped(&dropped);
    let larger = routes::elimination_space(space.variables - 1, &line)?;
    let input: Vec<Polynomial> =
        input.iter().map(|f| f.rename(&larger, |v| places[v])).collect::<Result<_>>()?;
    let found = routes::elimination(cx, &larger, &input, &line, None)?;
    let generator = found
        .polynomials
        .first()
        .map_or_else(|| Expansion::zero(space.field).finish(space), |g| g.rename(space, |_| variable))?;
    Ok((generator, found.certainty))
}

/// The minimal polynomial, in variable 0, of `f` in the quotient algebra.
pub fn minimal_polynomial(
    cx: Context,
    space: &Space,
    input: &[Polynomial],
    f: &Polynomial,
) -> Result<(Polynomial, Certainty)> {
    let larger = Space::new(space.variables + 1, space.field, Order::Grevlex)?;
    let mut input = sorted(&larger, input)?;
    input.push(
        Expansion::variable(space.field, space.variables)
            .minus(&Expansion::of(space.field, f))
            .finish(&larger)?,
    );
    let (polynomial, certainty) = eliminant(cx, &larger, &input, space.variables)?;
    Ok((polynomial.rename(&larger, |_| 0)?, certainty))
}

/// The basis of the radical, from a basis of dimension zero.
pub(crate) fn radical(cx: Context, space: &Space, basis: Basis) -> Result<Basis> {
    let generators = Staircase::new(cx, space, &basis.polynomials)?.radical(cx)?;
    if generators.len() == basis.polynomials.len() {
        return Ok(basis);
    }
    Ok(routes::basis(cx, space, &generators)?.at_most(basis.certainty))
}
