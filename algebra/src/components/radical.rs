//! Radicals. Most ideals are seen to be radical, or made so, without their primes.

use ahash::AHashSet;
use escalier_base::{Context, Result, Rival, race};
use escalier_engine::Basis;
use escalier_rings::{Order, Polynomial, Ring};

use super::graded::{Ideal, Ideals};
use super::section::is_generically_reduced;
use super::total_degree;

/// The work of a section, as a share of that of the primes.
const SECTION_SHARE: f64 = 1.0;

/// Whether square-free polynomials are seen to generate a radical ideal: there is only one, or by Seidenberg's lemma
/// each variable that occurs has one of its own, over a perfect field.
fn is_plainly_radical(ring: &Ring, square_free: &[Polynomial]) -> bool {
    let variables =
        |f: &Polynomial| f.support.iter().flatten().map(|power| power.variable).collect::<AHashSet<u32>>();
    let all: Vec<AHashSet<u32>> = square_free.iter().map(variables).collect();
    let alone: AHashSet<u32> = all.iter().filter(|own| own.len() == 1).flatten().copied().collect();
    let is_perfect = ring.field.is_finite() || ring.field.characteristic().is_zero();
    all.len() == 1 || (is_perfect && all.iter().all(|own| own.is_subset(&alone)))
}

/// The radical of an ideal of positive dimension, or over a field that is not plain. An ideal without embedded or
/// smaller components is radical if those that it has are reduced.
fn by_components(ideals: &Ideals, input: &[Polynomial], whole: &Ideal) -> Result<Ideal> {
    let (ring, is_pure) = (&ideals.ring, ideals.is_plainly_pure(whole, input.len()));
    let by_primes = |cx: Context| {
        let ideals = Ideals::new(cx, ring.clone());
        let primes = ideals.checked_primes(input, Some(whole))?;
        let is_radical = is_pure && total_degree(&primes) == whole.degree;
        Ok((if is_radical { whole.clone() } else { ideals.intersection(&primes)? }, ideals.certainty()))
    };
    let by_section = |cx: Context| {
        let is_radical = is_pure && is_generically_reduced(&Ideals::new(cx, ring.clone()), whole)?;
        Ok(is_radical.then(|| (whole.clone(), whole.basis.certainty)))
    };
    Ok(ideals.noted(race(ideals.cx, by_primes, &[Rival::new(SECTION_SHARE, by_section)])?))
}

/// The basis of the radical.
pub fn radical(cx: Context, ring: &Ring, input: &[Polynomial]) -> Result<Basis> {
    let ideals = Ideals::new(cx, ring.ordered(Order::Grevlex));
    let input = ideals.square_free(input)?;
    let whole = ideals.generated(&input)?;
    // An ideal has no nilpotents if its leading monomials have none.
    let is_square_free = |g: &Polynomial| g.lead().iter().all(|power| power.exponent == 1);
    let radical = if is_plainly_radical(ring, &input) || whole.polynomials().iter().all(is_square_free) {
        whole
    } else if let Some(radical) = ideals.finite_radical(&whole)? {
        radical
    } else {
        by_components(&ideals, &input, &whole)?
    };
    ideals.basis_in(ring, &radical)
}
