//! What the tests of the solver share, and its projections against plain Krylov sequences.

use escalier_base::Settings;
use escalier_matrix::Random;
use escalier_rings::{Expansion, Order, Polynomial, Space, dense, monomial};

use super::frame::{Frame, Purpose, Run};
use crate::quotient::{Krylov, Projection};
use crate::univariate::trim;

/// A cubic for each variable, with finitely many common zeros.
pub(super) fn random_system(space: &Space, random: &mut Random) -> Vec<Polynomial> {
    let mut input = Vec::new();
    for variable in 0..space.variables {
        let mut sum = Expansion::variable(None, variable);
        sum.add_term(3.into(), monomial::power(variable, 3));
        for term in 0..2 * space.variables {
            let other =
                monomial::power(random.below(space.variables as u64) as usize, random.below(2) as u32);
            let product = monomial::product(&monomial::power(term / 2, term as u32 % 2), &other).unwrap();
            sum.add_term((1 + random.below(20)).into(), product);
        }
        input.push(sum.finish(space).unwrap());
    }
    input
}

#[test]
fn projections_give_the_coordinates_of_full_sequences() {
    let run = escalier_base::Run::new(Settings::default());
    let cx = run.context();
    for seed in 0..12 {
        let mut random = Random::new(seed);
        let space = Space::new(1 + seed as usize % 4, None, Order::Grevlex).unwrap();
        let form = (0..space.variables).map(|_| 2 + random.below(1000) as i64).collect();
        let frame = Frame::new(&space, &random_system(&space, &mut random), form).unwrap();
        let arithmetic = cx.arithmetic(cx.primes(escalier_base::Fingerprint::of_residues(&[seed])).draw());
        let Run::Finite(algebra, basis) = frame.run(cx, arithmetic, Purpose::Look).unwrap() else { panic!() };
        let table = algebra.pattern.table(cx, arithmetic, &basis).unwrap().fitting().unwrap();
        let shape = Krylov::new(&table, 0).shape(cx, &mut random).unwrap();
        assert!(shape.is_full(), "seed {seed}");
        let expected =
            shape.variables(cx, frame.last(), &dense::derivative(arithmetic, &shape.minimal)).unwrap();
        let by_steps = Projection::new(cx, &table, table.pattern.degree, &mut random).unwrap();
        for projection in [by_steps, Projection::by_blocks(cx, &table, &mut random).unwrap()] {
            assert_eq!(projection.minimal, shape.minimal, "seed {seed}");
            let numerators = projection.numerators(cx, frame.last()).unwrap().unwrap();
            assert_eq!(numerators.into_iter().map(trim).collect::<Vec<_>>(), expected, "seed {seed}");
        }
    }
}
