//! Rings of many variables, which have their own monomials and indices.

use escalier::{Ideal, Input, Options, Order, Polynomial, Ring};

use crate::generate::*;
use crate::reference::Textbook;

/// The same order on a ring that has unused variables after each of its own.
fn spread(order: &Order, step: usize) -> Option<Order> {
    Some(match order {
        Order::Elimination(size) => Order::Elimination(size * step),
        Order::Weight(weights) => {
            Order::Weight(weights.iter().flat_map(|&weight| vec![weight; step]).collect())
        }
        Order::Block(blocks) => {
            Order::Block(blocks.iter().map(|(order, size)| (order.clone(), size * step)).collect())
        }
        Order::Matrix(_) => return None,
        _ => order.clone(),
    })
}

#[test]
fn unused_variables_change_no_basis() {
    const STEP: usize = 150;
    let mut judged = 0;
    for seed in seeds(400) {
        let mut random = Generator::new(seed);
        let ring = random.ring(3 + seed as usize % 2);
        let ideal = random.ideal(&ring);
        let (Some(order), Some(expected)) =
            (spread(ring.order(), STEP), Textbook(&ring).basis(&ideal.generators()))
        else {
            continue;
        };
        let unused = |name: &String| (1..STEP).map(|k| format!("{name}_{k}")).collect::<Vec<_>>();
        let names = ring.variables().iter().flat_map(|name| [unused(name), vec![name.clone()]].concat());
        let wide = Ring::new(names, ring.characteristic(), order).unwrap();
        let moved = |list: &[Polynomial]| list.iter().map(|f| f.in_ring(&wide).unwrap()).collect::<Vec<_>>();
        let basis =
            Ideal::new(&wide, moved(&ideal.generators())).unwrap().groebner(&random.options()).unwrap();
        assert_eq!(basis.polynomials(), moved(&expected), "seed {seed}: {ideal:?}");
        judged += 1;
    }
    assert!(judged > 250);
}

#[test]
fn a_basis_of_hundreds_of_elements_is_the_same_among_many_variables() {
    for (name, p) in
        [("noon-6", 32003), ("cyclic-6", 0), ("clauses-24", 2), ("colouring-16", 7), ("reactions-16", 65521)]
    {
        let ideal = Ideal::family(name, p, 0).unwrap();
        let unused = (0..600).map(|k| format!("u{k}"));
        let wide =
            Ring::new(unused.chain(ideal.ring().variables().iter().cloned()), p, Order::Grevlex).unwrap();
        let moved = |list: &[Polynomial]| list.iter().map(|f| f.in_ring(&wide).unwrap()).collect::<Vec<_>>();
        let basis = Ideal::new(&wide, moved(&ideal.generators())).unwrap().groebner(&Options::new()).unwrap();
        assert_eq!(
            basis.polynomials(),
            moved(ideal.groebner(&Options::new()).unwrap().polynomials()),
            "{name}"
        );
    }
}

#[test]
fn the_matrices_of_easy_systems_follow_their_length() {
    for field in ["2147483647", "GF(2^127-1)"] {
        for (name, elements) in [("wires-3000", 3000), ("band-3000", 3000), ("pieces-1000", 3000)] {
            let ideal = Ideal::family_over(name, &Input::new().field(field), 0).unwrap();
            let basis = ideal.groebner(&Options::new()).unwrap();
            let entries: usize = basis.statistics().matrices.iter().map(|step| step.entries).sum();
            assert_eq!(basis.polynomials().len(), elements, "{name}");
            assert!(entries < 40 * elements, "{name} has {entries} entries");
        }
    }
}
