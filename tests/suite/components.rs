//! Intersections of known primes decompose back.

use escalier::{Options, Order, Route};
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

/// A product of short polynomials, or a sum of two, whose initials vanish on some components.
fn random_equation(random: &mut Random) -> String {
    let mut name = || ["x", "y", "z", "w", "1", "(-1)"][random.below(6) as usize];
    let [a, b] = [(); 2].map(|()| format!("({}*{}+{}*{})", name(), name(), name(), name()));
    format!("{}*{a}{}{b}", name(), ["*", "+", "-"][random.below(3) as usize])
}

#[test]
fn both_searches_find_the_same_primes() {
    for (seed, field) in ["0", "2", "5", "32003", "GF(4)"].into_iter().enumerate() {
        let (ring, mut random) = (ring("x,y,z,w", field, Order::Grevlex), Random::new(seed as u64));
        for round in 0..if ring.field().is_plain() { 16 } else { 3 } {
            let text: Vec<String> = (0..2 + round % 3).map(|_| random_equation(&mut random)).collect();
            let whole = ideal(&ring, &text.join(","));
            let [divided, by_bases] = [Route::Division, Route::Direct].map(|route| {
                let found = whole.decompose(&Options::new().route(route)).unwrap().value;
                found.iter().map(|part| part.basis.polynomials().to_vec()).collect::<Vec<_>>()
            });
            assert_eq!(divided, by_bases, "{text:?} over {field}");
            let primes: Vec<Ideal> = divided.into_iter().map(|own| Ideal::new(&ring, own).unwrap()).collect();
            if !primes.is_empty() {
                let radical = whole.radical(&Options::new()).unwrap();
                assert_eq!(radical.polynomials(), basis(&intersection(&primes)), "{text:?} over {field}");
            }
        }
    }
}

#[test]
fn radicals_of_high_powers_need_no_large_quotient() {
    for field in ["0", "2", "Q(t)"] {
        let ring = ring("x,y,z", field, Order::Grevlex);
        let found = ideal(&ring, "x^100000, y^9999*(y-1)^4, z^50000*x^3").radical(&Options::new()).unwrap();
        assert_eq!(found.polynomials(), basis(&ideal(&ring, "x, y^2-y")));
    }
}

#[test]
fn homogeneous_ideals_are_saturated_as_by_elimination() {
    for field in ["0", "3", "GF(4)"] {
        let ring = ring("x,y,z,w", field, Order::Lex);
        let whole = ideal(&ring, "x*w+y^3+x*y*z, x^2*z^2-y*z*w+y^4, y*x^2*(w+x*z+y^2)");
        for by in ["x", "x*y^2", "z*w"] {
            let [own, eliminated] = [Options::new(), Options::new().route(Route::Hilbert)]
                .map(|options| whole.saturate(&ring.parse(by).unwrap(), &options).unwrap());
            assert_eq!(own.polynomials(), eliminated.polynomials(), "by {by} over {field}");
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
}

/// The dimensions of the components, which are checked to intersect to the ideal, with none to spare.
fn checked_primary_dimensions(whole: &Ideal) -> Vec<usize> {
    let options = Options::new();
    let found = whole.primary_decomposition(&options).unwrap().value;
    let parts: Vec<Ideal> = found
        .iter()
        .map(|part| Ideal::new(whole.ring(), part.basis.polynomials().to_vec()).unwrap())
        .collect();
    assert_eq!(basis(&intersection(&parts)), basis(whole), "{:?}", whole.generators());
    for (index, part) in parts.iter().enumerate() {
        let prime = found[index].prime.as_ref().unwrap().polynomials();
        assert_eq!(part.radical(&options).unwrap().polynomials(), prime);
        let others = [&parts[..index], &parts[index + 1..]].concat();
        assert!(others.is_empty() || !holds(part, &intersection(&others)), "{:?}", whole.generators());
        // Nothing outside the prime is a zero divisor, so the other primes change nothing.
        for other in found.iter().filter(|other| other.dimension < found[index].dimension) {
            let saturated = part.saturate_by_ideal(other.prime.as_ref().unwrap().polynomials(), &options);
            assert_eq!(saturated.unwrap().polynomials(), basis(part));
        }
    }
    found.iter().map(|part| part.dimension).collect()
}

#[test]
fn embedded_components_are_found_in_every_dimension() {
    for field in ["0", "2", "GF(9)", "Q(t)"] {
        let ring = ring("x,y,z", field, Order::Grevlex);
        for (text, dimensions) in [
            ("0", &[3][..]),
            ("x^2*y", &[2, 2]),
            ("x^2, x*y", &[2, 1]),
            ("x^3, x^2*y, x^2*z, x*y^2*z", &[2, 1, 1, 0]),
            ("x^2, x*y^5, x*(z^2+z)", &[2, 0, 0]),
            ("(x*z-y^2)^2, (x*z-y^2)*(z-1)^3", &[2, 1]),
        ] {
            assert_eq!(checked_primary_dimensions(&ideal(&ring, text)), dimensions, "{text} over {field}");
        }
        assert!(ideal(&ring, "1").primary_decomposition(&Options::new()).unwrap().value.is_empty());
    }
}

#[test]
fn random_products_of_primes_have_primary_decompositions() {
    for (seed, field) in ["0", "3", "32003"].into_iter().enumerate() {
        let (ring, mut random) = (ring("x,y,z", field, Order::Grevlex), Random::new(seed as u64));
        for _ in 0..6 {
            let [first, second] = [(); 2].map(|()| random_prime(&ring, &mut random));
            let (first, second) = (first.generators(), second.generators());
            let products = first.iter().flat_map(|f| second.iter().map(|g| f.times(g).unwrap()));
            checked_primary_dimensions(&Ideal::new(&ring, products).unwrap());
        }
    }
}

#[test]
fn the_multiplicity_of_a_point_is_that_of_its_local_ring() {
    for field in ["0", "32003", "Q[a]/(a^2+1)", "Q(t)"] {
        let ring = ring("x,y", field, Order::Lex);
        let at = |text: &str, point: &str| {
            let point: Vec<_> = point.split(',').map(|text| ring.parse(text).unwrap()).collect();
            let found = ideal(&ring, text).multiplicity_at(&point, &Options::new());
            found.map(|found| found.value.map(|count| u32::try_from(count).unwrap()))
        };
        let beside_a_line = "(2*x+1)^2*(x-1), y^3*(x-1)";
        for (text, point, expected) in [
            (beside_a_line, "-1/2,0", Some(6)),
            (beside_a_line, "0,0", Some(0)),
            (beside_a_line, "1,7", None),
            ("x^2-1, y-x", "1,1", Some(1)),
            ("y-x^9, y*(y-1)", "0,0", Some(9)),
            ("x^2, x*y", "0,0", None),
            ("0", "0,0", None),
        ] {
            assert_eq!(at(text, point).unwrap(), expected, "{text} at {point} over {field}");
        }
        assert!(at("x, y", "0").unwrap_err().to_string().contains("each variable"));
        assert!(at("x, y", "0,x").unwrap_err().to_string().contains("coordinate 2"));
    }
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
