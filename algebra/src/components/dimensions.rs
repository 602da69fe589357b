//! The dimensions that the components of an ideal have, found without any primes.

use escalier_base::{Context, Result};
use escalier_rings::{Polynomial, Ring};

use super::generic::Generic;
use super::graded::{Ideal, Ideals};
use super::start;
use crate::ideals;
use crate::routes::Answer;

/// An ideal without its components above some dimension.
pub(crate) struct Part {
    /// The greatest dimension that is left.
    pub dimension: usize,
    /// The grevlex basis.
    pub polynomials: Vec<Polynomial>,
}

/// The saturation by some components of the greatest dimension, or `None` if those are all there is.
fn without_some_largest(ideals: &Ideals, whole: &Ideal) -> Result<Option<Ideal>> {
    let (largest, _) = Generic::of(ideals, whole)?;
    let beyond = ideals.remainders(whole, largest.ideal.polynomials())?;
    if beyond.is_empty() {
        return Ok(None);
    }
    let rest = ideals::by_ideal(ideals.cx, &ideals.ring, whole.polynomials(), &beyond, ideals::saturate)?;
    ideals.of_basis(rest).map(Some)
}

/// One part for each dimension that a minimal prime has, the greatest first. That one is the ideal itself.
pub(crate) fn parts_by_dimension(
    cx: Context,
    ring: &Ring,
    input: &[Polynomial],
) -> Result<Answer<Vec<Part>>> {
    let (ideals, mut rest) = start(cx, ring, input)?;
    let mut generators = input.iter().filter(|f| !f.is_zero()).count();
    let mut parts: Vec<Part> = Vec::new();
    while let Some(dimension) = rest.dimension {
        if parts.last().is_none_or(|last| last.dimension > dimension) {
            parts.push(Part { dimension, polynomials: rest.polynomials().to_vec() });
        }
        if ideals.is_plainly_pure(&rest, generators) {
            break;
        }
        let Some(smaller) = without_some_largest(&ideals, &rest)? else { break };
        generators = smaller.polynomials().len();
        rest = smaller;
    }
    Ok((parts, ideals.certainty()))
}
