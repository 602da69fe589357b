//! The dimension and degree of infinitely many solutions over Q, from bases modulo primes alone.

use dashu_int::UBig;
use escalier_base::{AtPrime, Context, Fingerprint, Result, Rival, Verify, fitting, race};
use escalier_engine::Basis;
use escalier_matrix::Arithmetic;
use escalier_rings::polynomial::leads;
use escalier_rings::{Field, Hashing, Polynomial, Ring};

use crate::hilbert::Numerator;
use crate::images::{FRESH_BITS, images, reduced};
use crate::routes::{finite_or_grevlex_basis, grevlex_basis};

/// What tells the dimension and the degree.
pub(super) enum Found {
    /// The grevlex basis, or over a finite field in dimension zero perhaps that in lex.
    Basis(Ring, Basis),
    /// Primes alone.
    Infinite { dimension: usize, degree: UBig },
}

/// The share of the work of the basis that the primes get, where no level was asked for.
const DEFAULT_SHARE: f64 = 1.0 / 32.0;

/// At the modular level, the basis gets a head start, because a cheap one may be a proof. After that
/// the primes run without a budget, since they cost no more than the first images of the basis.
/// Where no level was asked for, they answer only if the basis takes far longer.
pub(super) fn basis_or_extent(cx: Context, ring: &Ring, input: &[Polynomial]) -> Result<Found> {
    let lifted =
        |cx: Context| grevlex_basis(cx, ring, input).map(|(graded, basis)| Found::Basis(graded, basis));
    let share = match cx.verify {
        _ if ring.field.is_finite() => {
            return finite_or_grevlex_basis(cx, ring, input).map(|(ring, basis)| Found::Basis(ring, basis));
        }
        Verify::Modular => f64::INFINITY,
        Verify::Exact if !cx.is_level_chosen => DEFAULT_SHARE,
        _ => return lifted(cx),
    };
    race(cx, lifted, &[Rival::new(share, |cx| infinite_modulo_primes(cx.serial(), ring, input))])
}

/// The dimension and the degree, if random primes agree on them and the dimension is positive.
fn infinite_modulo_primes(cx: Context, ring: &Ring, input: &[Polynomial]) -> Result<Option<Found>> {
    let extent = |arithmetic: Arithmetic| {
        let image = fitting!(reduced(arithmetic, input));
        let modular = ring.over(Field::plain(Some(arithmetic.field)));
        let (_, basis) = grevlex_basis(cx.serial(), &modular, &image)?;
        let numerator = Numerator::new(cx.serial(), &leads(&basis.polynomials))?;
        Ok(AtPrime::Fits(numerator.dimension_and_degree(ring.variables)))
    };
    let hash = Fingerprint::new("extent").polynomials(input).finish();
    let (_, mut extents) = images(cx, hash, FRESH_BITS, extent)?;
    extents.dedup();
    Ok(match &extents[..] {
        [Some((dimension, degree))] if *dimension > 0 => {
            Some(Found::Infinite { dimension: *dimension, degree: degree.clone() })
        }
        _ => None,
    })
}

#[cfg(test)]
mod tests {
    use escalier_base::{Run, Settings};
    use escalier_matrix::Random;
    use escalier_rings::Order;

    use super::*;
    use crate::solve::tests::random_system;

    #[test]
    fn primes_alone_agree_with_the_lifted_basis() {
        let run = Run::new(Settings::default());
        let cx = run.context();
        let ring = Ring::new(3, Field::plain(None), Order::Grevlex).unwrap();
        for seed in 0..12 {
            let mut input = random_system(cx, &ring, &mut Random::new(seed));
            input.truncate(seed as usize % 4);
            let (_, basis) = grevlex_basis(cx, &ring, &input).unwrap();
            let expected = Numerator::new(cx, &leads(&basis.polynomials)).unwrap().dimension_and_degree(3);
            let found = match infinite_modulo_primes(cx, &ring, &input).unwrap() {
                Some(Found::Infinite { dimension, degree }) => Some((dimension, degree)),
                _ => None,
            };
            assert_eq!(found, expected.filter(|&(dimension, _)| dimension > 0), "seed {seed}");
        }
    }
}
