//! The strategy of signatures, against the textbook algorithm and against critical pairs.

use escalier::{Basis, Ideal, Options, Order, Ring, Route, Strategy, Verify};

use crate::generate::*;
use crate::reference::Textbook;

const PRIMES: [u64; 6] = [2, 2, 3, 32003, (1 << 31) - 1, u64::MAX - 58];

fn by(strategy: Strategy, ideal: &Ideal) -> Basis {
    ideal.groebner(&Options::new().strategy(strategy).route(Route::Direct).verify(Verify::Proof)).unwrap()
}

fn strategies(basis: &Basis) -> Vec<Strategy> {
    let mut all: Vec<Strategy> = basis.statistics().matrices.iter().map(|step| step.strategy).collect();
    all.dedup();
    all
}

fn random_ring(random: &mut Generator, variables: usize) -> Ring {
    let names: Vec<String> = (0..variables).map(|variable| format!("x{variable}")).collect();
    Ring::new(names, random.pick(&PRIMES), random.pick(&[Order::Grevlex, Order::Grlex])).unwrap()
}

#[test]
fn signatures_agree_with_buchberger() {
    let mut judged = 0;
    for seed in seeds(1500) {
        let mut random = Generator::new(seed);
        let ring = random_ring(&mut random, 2 + seed as usize % 3);
        let ideal = random.ideal(&ring);
        let Some(expected) = Textbook(&ring).basis(&ideal.generators()) else { continue };
        let basis = by(Strategy::Signatures, &ideal);
        assert_eq!(basis.polynomials(), expected, "seed {seed}: {ideal:?}");
        judged += usize::from(strategies(&basis) == [Strategy::Signatures]);
    }
    assert!(judged > 1200);
}

#[test]
fn signatures_agree_with_pairs_on_larger_systems() {
    let sparse = seeds(400).map(|seed| {
        let mut random = Generator::new(seed);
        let ring = random_ring(&mut random, 5 + seed as usize % 6);
        let (count, terms) = (3 + random.below(4), 2 + random.below(3));
        Ideal::new(&ring, (0..count).map(|_| random.polynomial(&ring, terms, 3))).unwrap()
    });
    // A few of those have enormous bases.
    let sparse = sparse.filter(|ideal| ideal.groebner_up_to(12, &Options::new()).unwrap().complete);
    let names = ["cyclic-6", "katsura-7", "eco-7", "noon-5", "reimer-5", "chandra-6"];
    let families = names.into_iter().flat_map(|name| PRIMES.map(|p| Ideal::family(name, p, 0)));
    for (ideal, number) in sparse.chain(families.flatten()).zip(0..) {
        let expected = by(Strategy::Pairs, &ideal);
        assert!(!strategies(&expected).contains(&Strategy::Signatures));
        assert_eq!(
            by(Strategy::Signatures, &ideal).polynomials(),
            expected.polynomials(),
            "{number}: {ideal:?}"
        );
        let chosen = ideal.groebner(&Options::new().threads(1 + number % 3)).unwrap();
        assert_eq!(chosen.polynomials(), expected.polynomials(), "{number}: {ideal:?}");
    }
}

#[test]
fn a_basis_is_handed_over_where_its_degrees_outgrow_the_signatures() {
    let mut handed_over = 0;
    for seed in seeds(100) {
        let mut random = Generator::new(seed);
        let ring = random_ring(&mut random, 4);
        let high = ring.parse(&format!("x{}^{} - x3^50", seed % 3, 58 + seed % 8)).unwrap();
        let low = (0..2).map(|_| random.polynomial(&ring, 2, 4));
        let ideal = Ideal::new(&ring, low.chain([high])).unwrap();
        let basis = by(Strategy::Signatures, &ideal);
        assert_eq!(basis.polynomials(), by(Strategy::Pairs, &ideal).polynomials(), "seed {seed}");
        handed_over += usize::from(strategies(&basis) == [Strategy::Signatures, Strategy::Pairs]);
    }
    assert!(handed_over > 20);
}

#[test]
fn signatures_are_kept_where_they_spare_rows_and_left_where_rows_are_dense() {
    let basis = |name| Ideal::family(name, 32003, 0).unwrap().groebner(&Options::new()).unwrap();
    let entries = |basis: &Basis| basis.statistics().matrices.iter().map(|step| step.entries).sum::<usize>();
    let (sparse, dense) = (basis("noon-7"), basis("katsura-9"));
    assert_eq!(strategies(&sparse), [Strategy::Signatures]);
    assert!(
        2 * entries(&sparse) < entries(&by(Strategy::Pairs, &Ideal::family("noon-7", 32003, 0).unwrap()))
    );
    assert_eq!(strategies(&dense), [Strategy::Signatures, Strategy::Pairs]);
}
