//! The reduced basis in any order: by F4 where the order suits it, and otherwise from grevlex.

use escalier_engine::f4::Mode;
use escalier_engine::groebner::{Generators, certainty_of, groebner};
use escalier_engine::monomial::Power;
use escalier_engine::polynomial::decreasing;
use escalier_engine::verify::Claim;
use escalier_engine::{Basis, Certainty, Context, Order, Polynomial, Result, Space, Verify};

use crate::homogeneous;
use crate::quotient::{Staircase, fglm};

/// The polynomials sorted by the order of `space`.
pub fn sorted(space: &Space, polynomials: &[Polynomial]) -> Result<Vec<Polynomial>> {
    polynomials.iter().map(|polynomial| polynomial.sorted(space)).collect()
}

/// The leading monomials of a basis.
pub fn leads(basis: &[Polynomial]) -> Vec<&[Power]> {
    basis.iter().map(Polynomial::lead).collect()
}

/// Polynomials, none of them zero, by increasing lead.
pub(crate) fn by_lead(space: &Space, polynomials: Vec<Polynomial>) -> Result<Vec<Polynomial>> {
    let order = decreasing(space, polynomials.iter().map(Polynomial::lead))?;
    let mut slots: Vec<Option<Polynomial>> = polynomials.into_iter().map(Some).collect();
    Ok(order.iter().rev().filter_map(|&index| slots[index as usize].take()).collect())
}

/// The ring in grevlex, and the basis of `input` there.
pub fn grevlex_basis(cx: Context, space: &Space, input: &[Polynomial]) -> Result<(Space, Basis)> {
    let graded = space.ordered(Order::Grevlex);
    groebner(cx, &graded, &sorted(&graded, input)?, Mode::default()).map(|basis| (graded, basis))
}

/// Whether F4 runs in the ring's own order.
pub fn is_direct(space: &Space, input: &[Polynomial]) -> bool {
    let generators = Generators::new(space, input, Mode::default());
    space.order.is_graded()
        || generators.coprime()
        || (generators.homogeneous() && matches!(space.order, Order::Weight(_)))
}

/// The reduced basis of `input`, verified to the level of `cx`.
pub fn basis(cx: Context, space: &Space, input: &[Polynomial]) -> Result<Basis> {
    if is_direct(space, input) {
        return groebner(cx, space, input, Mode::default());
    }
    let (graded, source) = grevlex_basis(cx, space, input)?;
    // With the same leads the staircase is the same, and so is the reduced basis.
    let resort = |g: &Polynomial| {
        g.sorted(space).map(|resorted| (resorted.lead() == g.lead()).then_some(resorted)).transpose()
    };
    if let Some(resorted) = source.polynomials.iter().map(resort).collect::<Option<Result<Vec<_>>>>() {
        return Ok(Basis { polynomials: by_lead(space, resorted?)?, ..source });
    }
    let holds_input =
        |basis: &[Polynomial]| Ok(Claim { space, basis, targets: input, pairs: true }.refute(cx)?.is_none());
    if let Some(staircase) = Staircase::within(cx, &graded, &source.polynomials, fglm::MOST_DEGREE)? {
        // A basis with as many standard monomials as a proven one generates the same ideal.
        if let Some(polynomials) = fglm::convert(cx, &staircase, space, holds_input)? {
            return Ok(Basis { polynomials, ..source });
        }
    }
    let inside = |basis: &[Polynomial]| -> Result<bool> {
        Ok(Claim {
            space: &graded,
            basis: &source.polynomials,
            targets: &sorted(&graded, basis)?,
            pairs: false,
        }
        .refute(cx)?
        .is_none())
    };
    let accept =
        |basis: &[Polynomial]| Ok(holds_input(basis)? && (cx.verify < Verify::Proof || inside(basis)?));
    let polynomials = homogeneous::convert(cx, &source.polynomials, space, accept)?;
    Ok(Basis {
        polynomials,
        certainty: if cx.verify == Verify::Proof { Certainty::Proof } else { certainty_of(cx, space.field) },
    })
}
