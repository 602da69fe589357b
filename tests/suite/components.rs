//! Intersections of known primes decompose back.

use escalier::{Options, Order};
use escalier_matrix::Random;

use crate::fields::{Ideal, Polynomial, Ring, ring};

fn ideal(ring: &Ring, text: &str) -> Ideal {
    Ideal::new(ring, text.split(',').map(|text| ring.parse(text).unwrap())).unwrap()
}

fn basis(ideal: &Ideal) -> Vec<Polynomial> {
    ideal.groebner(&Options::new()).unwrap().polynomials().to_vec()
}

fn intersection(list: &[Ideal]) -> Ideal {
    list[1..].iter().fold(list[0].clone(), |common, next| {
        let basis = common.intersect(next, &Options::new()).unwrap();
        Ideal::new(common.ring(), basis.polynomials().to_vec()).unwrap()
    })
}

/// A point, a curve or a surface. Each is the graph of polynomials over an irreducible base, so it is prime.
fn random_prime(ring: &Ring, random: &mut Random) -> Ideal {
    let [a, b, c, d] = [(); 4].map(|()| random.below(7));
    let mut names = ["x", "y", "z"];
    names.rotate_left(random.below(3) as usize);
    let [x, y, z] = names;
    let text = match random.below(4) {
        0 => format!("{x} - {a}, {y} - {b}, {z} - {c}"),
        1 => format!("{x} - {a}*{z}^2 - {b}, {y} - {c}*{z} - {d}"),
        2 => format!("{y}^2 - {z}^3 - {a}*{z} - {b}, {x} - {c}*{y} - {d}"),
        _ => format!("{x} - {a}*{y}*{z} - {b}*{y} - {c}"),
    };
    ideal(ring, &text)
}

fn holds(large: &Ideal, small: &Ideal) -> bool {
    small.generators().iter().all(|f| large.contains(f, &Options::new()).unwrap().value)
}

fn assert_primes(whole: &Ideal, primes: &[Ideal]) {
    let found = whole.decompose(&Options::new()).unwrap().value;
    assert_eq!(found.len(), primes.len(), "{:?}", whole.generators());
    for prime in primes {
        assert!(
            found.iter().any(|component| component.basis.polynomials() == basis(prime)),
            "{:?}",
            whole.generators()
        );
    }
    assert_eq!(whole.radical(&Options::new()).unwrap().polynomials(), basis(&intersection(primes)));
}

#[test]
fn random_intersections_decompose_back() {
    for (seed, field) in ["0", "2", "3", "32003", "GF(4)", "Q[a]/(a^2+1)"].into_iter().enumerate() {
        let (ring, mut random) = (ring("x,y,z", field, Order::Grevlex), Random::new(seed as u64));
        for _ in 0..if ring.field().is_plain() { 8 } else { 2 } {
            let mut parts: Vec<Ideal> = (0..3).map(|_| random_prime(&ring, &mut random)).collect();
            let is_minimal = |&i: &usize| {
                (0..3).all(|j| !holds(&parts[i], &parts[j]) || (j >= i && holds(&parts[j], &parts[i])))
            };
            let primes: Vec<Ideal> = (0..3).filter(is_minimal).map(|i| parts[i].clone()).collect();
            let mut thick = parts[0].generators();
            thick[0] = thick[0].pow(2).unwrap();
            parts[0] = Ideal::new(&ring, thick).unwrap();
            assert_primes(&intersection(&parts), &primes);
        }
    }
}

#[test]
fn inseparable_components_are_found() {
    for (variables, field, whole, primes) in [
        ("x,y,u,v", "2", "x^2+u, y^2+v", &["x^2+u, y^2+v"][..]),
        ("x,y", "GF(2)(u,v)", "x^2+u, y^2+v", &["x^2+u, y^2+v"]),
        ("x,y", "GF(2)(u)", "x^2+u, y^2+u", &["x+y, y^2+u"]),
        ("x,y", "GF(3)(u)", "x^6-u, y^6-u", &["x-y, y^6-u", "x+y, y^6-u"]),
    ] {
        let ring = ring(variables, field, Order::Grevlex);
        assert_primes(
            &ideal(&ring, whole),
            &primes.iter().map(|prime| ideal(&ring, prime)).collect::<Vec<_>>(),
        );
    }
}

#[test]
fn primary_components_intersect_to_the_ideal() {
    let ring = ring("x,y,z", "0", Order::Lex);
    let whole = ideal(&ring, "x^2+y+z-1, x+y^2+z-1, x+y+z^2-1");
    let found = whole.primary_decomposition(&Options::new()).unwrap().value;
    let parts: Vec<Ideal> =
        found.iter().map(|part| Ideal::new(&ring, part.basis.polynomials().to_vec()).unwrap()).collect();
    assert_eq!((parts.len(), basis(&intersection(&parts))), (4, basis(&whole)));
    let refusal = ideal(&ring, "x*y").primary_decomposition(&Options::new()).unwrap_err();
    assert!(refusal.to_string().contains("dimension 2"));
}

#[test]
fn isolated_points_keep_their_multiplicity_and_embedded_ones_go() {
    let ring = ring("x,y", "0", Order::Grevlex);
    let double = ideal(&ring, "(x-1)^2, y-2");
    let whole = intersection(&[ideal(&ring, "x^2, x*y"), double.clone()]);
    assert_eq!(basis(&whole.isolated(&Options::new()).unwrap()), basis(&double));
}

#[test]
fn components_of_every_dimension_bring_their_singular_points() {
    let options = Options::new();
    let cases: [(&[&str], &[&str]); 6] = [
        // A plane, and a nodal cubic in a parallel one.
        (&["z", "z-1, y^2-x^3-x^2"], &["x, y, z-1"]),
        // A cone, two lines that cross away from it, and a simple point.
        (&["x*y-z^2", "z-1, x*y", "x-1, y-2, z-3"], &["x, y, z", "x, y, z-1"]),
        // A line that meets a plane, and a double point.
        (&["z", "x-1, y-1", "x^2, y, z-2"], &["x-1, y-1, z", "x, y, z-2"]),
        // A double line, on which the Jacobian matrix has the rank that it has on the plane.
        (&["z", "z-1, x^2"], &["x, z-1"]),
        // Two planes with different independent variables, and a line that meets one of them.
        (&["x", "y", "x-1, z"], &["x, y", "x-1, y, z"]),
        (&["z", "z-1, y-x^2", "x, y, z-2"], &["1"]),
    ];
    for (field, order) in
        [("0", Order::Grevlex), ("101", Order::Lex), ("GF(25)", Order::Grevlex), ("Q(a)", Order::Grevlex)]
    {
        let ring = ring("x,y,z", field, order);
        let union =
            |texts: &[&str]| intersection(&texts.iter().map(|text| ideal(&ring, text)).collect::<Vec<_>>());
        for (components, singular) in cases {
            let locus = union(components).singular_locus(&options).unwrap().to_ideal();
            assert_eq!(
                locus.radical(&options).unwrap().polynomials(),
                basis(&union(singular)),
                "{field} {components:?}"
            );
        }
    }
}

#[test]
fn in_pure_dimension_the_singular_locus_is_given_by_the_minors() {
    let ring = ring("x,y,z", "0", Order::Grevlex);
    for (whole, locus) in
        [("x*y, y*z, x*z", "x^2, y^2, z^2, x*y, y*z, x*z"), ("x^2, x*y", "x, y"), ("0", "1"), ("1", "1")]
    {
        let found = ideal(&ring, whole).singular_locus(&Options::new()).unwrap();
        assert_eq!(found.polynomials(), basis(&ideal(&ring, locus)), "{whole}");
    }
}
