//! What the tests of the solver share, and its projections against plain Krylov sequences.

use escalier_base::{Context, Settings};
use escalier_matrix::Random;
use escalier_rings::{Field, Order, Polynomial, Ring, Sparse, dense, monomial};

use super::frame::{Frame, Purpose, Run};
use crate::quotient::{Krylov, Projection};
use crate::univariate::trim;

/// A cubic for each variable, with finitely many common zeros.
pub(super) fn random_system(cx: Context, ring: &Ring, random: &mut Random) -> Vec<Polynomial> {
    let mut input = Vec::new();
    for variable in 0..ring.variables {
        let mut terms = vec![(monomial::power(variable, 1), 1), (monomial::power(variable, 3), 3)];
        for term in 0..2 * ring.variables {
            let other = monomial::power(random.below(ring.variables as u64) as usize, random.below(2) as u32);
            let product = monomial::product(&monomial::power(term / 2, term as u32 % 2), &other).unwrap();
            terms.push((product, 1 + random.below(20)));
        }
        input.push(ring.store(&Sparse::of_integers(ring.scalars(cx), terms)).unwrap());
    }
    input
}

#[test]
fn projections_give_the_coordinates_of_full_sequences() {
    let run = escalier_base::Run::new(Settings::default());
    let cx = run.context();
    for seed in 0..12 {
        let mut random = Random::new(seed);
        let ring = Ring::new(1 + seed as usize % 4, Field::plain(None), Order::Grevlex).unwrap();
        let form = (0..ring.variables).map(|_| 2 + random.below(1000) as i64).collect();
        let frame = Frame::new(cx, &ring, &random_system(cx, &ring, &mut random), form).unwrap();
        let arithmetic = cx.arithmetic(cx.primes(escalier_base::Fingerprint::of_residues(&[seed])).draw());
        let Run::Finite(algebra, basis) = frame.run(cx, arithmetic, Purpose::Look).unwrap() else { panic!() };
        let table = algebra.pattern.table(cx, arithmetic, &basis).unwrap().fitting().unwrap();
        let shape = Krylov::new(&table, 0).shape(cx, &mut random).unwrap();
        assert!(shape.is_full(), "seed {seed}");
        let expected =
            shape.variables(cx, 0..frame.last(), &dense::derivative(arithmetic, &shape.minimal)).unwrap();
        let by_steps = Projection::new(cx, &table, table.pattern.degree, &mut random).unwrap();
        for projection in [by_steps, Projection::by_blocks(cx, &table, &mut random).unwrap()] {
            assert_eq!(projection.minimal, shape.minimal, "seed {seed}");
            let numerators = projection.numerators(cx, frame.last()).unwrap().unwrap();
            assert_eq!(numerators.into_iter().map(trim).collect::<Vec<_>>(), expected, "seed {seed}");
        }
    }
}
