//! One operation gives one answer over every kind of field, whatever the route.

use escalier::{Options, Order, Route, Verify};
use escalier_matrix::Random;

use crate::fields::{FIELDS, Ideal, Polynomial, Ring, random_polynomial, ring};

/// Each kind of field with a seed, the plain ones included.
fn cases(seeds: u64) -> impl Iterator<Item = (&'static str, Random)> {
    let fields = FIELDS.into_iter().chain(["0", "32003", "2", "Q[a]/(a^2-2)(t)", "GF(4)(t)"]);
    fields.flat_map(move |field| (0..seeds).map(move |seed| (field, Random::new(seed))))
}

/// The generator or the first parameter, or else 1.
fn name_in(ring: &Ring) -> String {
    let field = ring.field();
    field.generator().or(field.parameters().first().map(String::as_str)).unwrap_or("1").to_owned()
}

fn parsed(ring: &Ring, texts: &[&str]) -> Ideal {
    Ideal::new(ring, texts.iter().map(|text| ring.parse(text).unwrap())).unwrap()
}

/// Two random polynomials in x and y, and one that ties z to those.
fn system(ring: &Ring, random: &mut Random) -> Ideal {
    let last = ring.parse(["z - x*y", "z^2 - x - 1", "z*y - 1"][random.below(3) as usize]).unwrap();
    Ideal::new(ring, [random_polynomial(ring, random), random_polynomial(ring, random), last]).unwrap()
}

fn combination(cofactors: &[Polynomial], generators: &[Polynomial]) -> Polynomial {
    let products = cofactors.iter().zip(generators).map(|(a, f)| a.times(f).unwrap());
    products.reduce(|sum, product| sum.plus(&product).unwrap()).unwrap()
}

#[test]
fn all_routes_give_one_basis_with_its_cofactors_and_normal_forms() {
    for (field, mut random) in cases(2) {
        let ring = ring("x,y,z", field, Order::Lex);
        let (ideal, options) = (system(&ring, &mut random), Options::new());
        let expected = ideal.groebner(&Options::new().route(Route::Direct)).unwrap();
        let eliminated: Vec<String> = (expected.polynomials().iter())
            .filter(|g| g.leading_exponents().unwrap()[0] == 0)
            .map(Polynomial::to_string)
            .collect();
        for &route in Route::ALL {
            let options = Options::new().route(route);
            assert_eq!(
                ideal.groebner(&options).unwrap().polynomials(),
                expected.polynomials(),
                "{field} {route}"
            );
            let part = ideal.elimination_basis(&["x"], Order::Lex, &options).unwrap();
            assert!(
                part.polynomials().iter().map(Polynomial::to_string).eq(eliminated.clone()),
                "{field} {route}"
            );
        }
        let f = ring.parse("x*z + y^2").unwrap();
        let form = ideal.reduce(std::slice::from_ref(&f), &options).unwrap().value.remove(0);
        assert_eq!(form, f.divide(expected.polynomials(), &options).unwrap().1, "{field}");
        let member = [expected.polynomials().last().unwrap().clone()];
        let rows = ideal.cofactors(&member, &options).unwrap().value.unwrap();
        assert_eq!(combination(&rows[0], &ideal.generators()), member[0], "{field}");
    }
}

#[test]
fn a_gcd_generates_the_ideal_that_its_cofactors_leave() {
    for (field, mut random) in cases(3) {
        let (ring, options) = (ring("x,y", field, Order::Grevlex), Options::new());
        let [f, g, common] = [0; 3].map(|_| random_polynomial(&ring, &mut random));
        let [f, g] = [f, g].map(|h| h.times(&common).unwrap());
        if f.is_zero() || g.is_zero() {
            continue;
        }
        // The product is the gcd times the generator of the intersection.
        let principal = |h: &Polynomial| Ideal::new(&ring, [h.clone()]).unwrap();
        let multiple = principal(&f).intersect(&principal(&g), &options).unwrap();
        let (quotients, rest) = f.times(&g).unwrap().divide(multiple.polynomials(), &options).unwrap();
        let expected = principal(&quotients[0]).groebner(&options).unwrap();
        assert!(rest.is_zero());
        assert_eq!([f.gcd(&g, &options).unwrap().value], expected.polynomials(), "{field}");
    }
}

#[test]
fn a_triangular_system_of_high_degree_in_its_parameters_needs_no_interpolation() {
    let ring = ring("y,x", "Q(a,b)", Order::Lex);
    let found = parsed(&ring, &["2*y - x^2", "x - a^40000 - b"]).groebner(&Options::new()).unwrap();
    let expected = parsed(&ring, &["x - a^40000 - b", "y - (a^40000 + b)^2/2"]);
    assert_eq!(found.polynomials(), expected.generators());
    assert_eq!(found.statistics().routes, [Route::Division]);
}

#[test]
fn a_run_that_stops_at_a_degree_is_complete_in_the_end_and_not_before() {
    for (field, verify) in cases(1).flat_map(|(field, _)| [(field, Verify::Modular), (field, Verify::Exact)])
    {
        let ring = ring("x,y,z", field, Order::Grevlex);
        let name = name_in(&ring);
        let (ideal, options) =
            (parsed(&ring, &[&format!("x*y - {name}*z^2"), "x^2 - y*z + x"]), Options::new().verify(verify));
        let whole = ideal.groebner(&options).unwrap();
        let [early, late] = [2, 9].map(|degree| ideal.groebner_up_to(degree, &options).unwrap());
        assert_eq!((early.complete, early.polynomials.len(), late.complete), (false, 2, true), "{field}");
        assert_eq!(late.polynomials, whole.polynomials(), "{field}");
    }
}

#[test]
fn multiplication_and_counting_see_a_double_point() {
    for (field, _) in cases(1) {
        let (ring, options) = (ring("x,y", field, Order::Grevlex), Options::new());
        let name = name_in(&ring);
        let ideal = parsed(&ring, &[&format!("x^2 - {name}*x"), "y^2"]);
        let table = ideal.multiplication_table(&ring.parse("x").unwrap(), &options).unwrap().value;
        let minimal = table.minimal.ring().parse(&format!("T^2 - {name}*T")).unwrap();
        assert_eq!((&table.minimal, &table.characteristic), (&minimal, &minimal.pow(2).unwrap()), "{field}");
        assert_eq!(
            table.matrix[2].iter().map(ToString::to_string).collect::<Vec<_>>(),
            ["1", "0", &name, "0"],
            "{field}"
        );
        assert_eq!(ideal.distinct_solutions(&options).unwrap().value, 2, "{field}");
    }
    // The first is irreducible and has one root.
    let inseparable = parsed(&ring("x,y", "GF(3)(a)", Order::Grevlex), &["x^9 - a", "y^2 - x"]);
    assert_eq!(inseparable.distinct_solutions(&Options::new()).unwrap().value, 2);
}

#[test]
fn phcpacks_imaginary_unit_is_solved_for_and_a_point_near_the_axis_is_not_real() {
    let options = Options::new();
    let text = "2\n (x - 3)*(x - 1 - 1.0E-40*i)^2*(x + 2*i);\n y - x^2;\n";
    let ideal = Ideal::read_any(text.as_bytes(), &escalier::Input::new(), &options).unwrap();
    let found = ideal.complex_points(5, &options).unwrap().value;
    assert_eq!((found.dimension, found.degree), (Some(0), 4u8.into()));
    let describe = |solution: &escalier::Solution| {
        let (re, im) = solution.point[0].to_f64();
        (solution.real, solution.multiplicity, re, im.round())
    };
    let expected = [(true, 1, 3.0, 0.0), (false, 1, 0.0, -2.0), (false, 2, 1.0, 0.0)];
    assert_eq!(found.solutions.iter().map(describe).collect::<Vec<_>>(), expected);
}

#[test]
fn the_matrices_and_the_cofactors_of_a_resultant_fit_it() {
    for (field, _) in cases(1) {
        let (ring, options) = (ring("x,y", field, Order::Grevlex), Options::new());
        let name = name_in(&ring);
        let [f, g] =
            [format!("x^2/{name} + y"), format!("x^2 + {name}*x - y")].map(|text| ring.parse(&text).unwrap());
        let resultant = f.resultant(&g, "x", &options).unwrap();
        let cofactors = f.resultant_cofactors(&g, "x", &options).unwrap();
        assert_eq!(combination(&cofactors, &[f.clone(), g.clone()]), resultant, "{field}");
        let rows = f.bezout_matrix(&g, "x", &options).unwrap();
        let [diagonal, across] = [0, 1].map(|column| rows[0][column].times(&rows[1][1 - column]).unwrap());
        assert_eq!(across.minus(&diagonal).unwrap(), resultant, "{field}");
        assert_eq!(f.sylvester_matrix(&g, "x").unwrap()[3][2], ring.parse(&name).unwrap(), "{field}");
    }
}

#[test]
fn each_route_is_taken_over_every_field_where_its_input_allows() {
    for (field, _) in cases(1) {
        let ring = ring("x,y,z", field, Order::Lex);
        let name = name_in(&ring);
        // No variable generates the second algebra, so it takes the walk.
        let systems = [
            (Route::Reorder, [format!("x^2 - {name}*y"), "y^3 + z".into(), "z^2 + 1".into()]),
            (Route::Fglm, [format!("x - y*z - {name}"), "y^2 - z".into(), "z^2 + y + 1".into()]),
            (Route::Fglm, [format!("x^2 + {name}*y*z"), "y^2".into(), "z^2".into()]),
            (Route::Hilbert, [format!("x*y - {name}*z^3"), "x^2 - y^3".into(), "0".into()]),
            (Route::Binomial, ["x*y - z^3".into(), "x^2 - y^3".into(), "0".into()]),
        ];
        for (route, texts) in systems {
            let ideal = parsed(&ring, &texts.each_ref().map(String::as_str));
            let [found, expected] =
                [route, Route::Direct].map(|own| ideal.groebner(&Options::new().route(own)).unwrap());
            assert_eq!(found.statistics().routes, [route], "{field}");
            assert_eq!(found.polynomials(), expected.polynomials(), "{field} {route}");
        }
        let toric = parsed(&ring, &["y - x^2", "z - x^3"])
            .elimination_basis(&["x"], Order::Lex, &Options::new())
            .unwrap();
        assert_eq!(toric.statistics().routes, [Route::Lattice], "{field}");
        let (gates, options) =
            (parsed(&ring, &[&format!("x - {name}*y*z"), "y - z^2"]), Options::new().route(Route::Division));
        let member = gates.contains(&ring.parse(&format!("x - {name}*z^3")).unwrap(), &options).unwrap();
        assert_eq!((member.value, &member.statistics.routes[..]), (true, &[Route::Division][..]), "{field}");
    }
}

#[test]
fn a_trace_from_any_field_serves_every_other() {
    let system = |field: &str, shift: &str| {
        let ring = ring("x,y", field, Order::Grevlex);
        let name = name_in(&ring);
        parsed(&ring, &[&format!("x^2 + {name}*y + 1"), &format!("x*y + x + {name}{shift}")])
    };
    let (options, fields) = (Options::new(), cases(1).map(|case| case.0).filter(|field| *field != "2"));
    for (teacher, pupil) in ["Q(a,b)", "Q[a]/(a^2-2)", "GF(32003^2)"].into_iter().cycle().zip(fields) {
        let (trace, other) = (system(teacher, "").learn(&options).unwrap(), system(pupil, "^3"));
        let found = trace.replay_over(&other, &options).unwrap();
        assert_eq!(found.polynomials(), other.groebner(&options).unwrap().polynomials(), "{teacher} {pupil}");
        let error = trace.replay_over(&system(pupil, "*y"), &options).unwrap_err();
        assert_eq!(error.kind(), escalier::ErrorKind::Mismatch, "{teacher} {pupil}");
    }
}

#[test]
fn a_field_with_a_generator_and_parameters_reads_what_it_writes_and_factors() {
    for (field, text) in
        [("Q[i]/(i^2+1)(s,t)", "Q[i]/(i^2+1)(s,t)"), ("GF(3)[i]/(i^2+1) (s, t)", "GF(3)[i]/(i^2+1)(s,t)")]
    {
        let (ring, options) = (ring("x,y", field, Order::Grevlex), Options::new());
        assert_eq!(ring.field().to_string(), text);
        let basis = parsed(&ring, &["(s + i*t)*x - 1", "y^2 - t*x/s"]).groebner(&options).unwrap();
        let expected = parsed(&ring, &["x - (s - i*t)/(s^2 + t^2)", "y^2 - t/s/(s + i*t)"]).generators();
        assert_eq!(basis.polynomials(), expected);
        assert!(expected.iter().all(|g| ring.parse(&g.to_string()).unwrap() == *g));
        assert_eq!(ring.denominators(&expected, &options).unwrap().len(), 2);
        let (numerator, denominator) = expected[0].field_coefficients()[1].parts();
        assert_eq!((numerator.len(), denominator[1].1.clone()), (2, vec![0, 0, 2]));

        let factors = ring.parse("s^2*x^2 + t^2*y^2").unwrap().factor(&options).unwrap().value.factors;
        assert!(factors.len() == 2 && factors.iter().all(|factor| factor.polynomial.degree() == Some(1)));
        let radical = parsed(&ring, &["(x - i*s)^3", "y^2 + t^2"]).radical(&options).unwrap();
        assert_eq!(radical.polynomials(), parsed(&ring, &["x - i*s", "y^2 + t^2"]).generators());
    }
}

#[test]
fn a_change_of_order_in_a_residue_system_agrees_with_f4() {
    for (field, seed) in [("GF(2^255-19)", 1), ("GF(2^89-1)", 2)] {
        let mut random = Random::new(seed);
        let mut curve =
            |lead: &str| format!("{lead} + {}*x^3*y^4 - {}*x*y + x - 7", random.word(), random.word());
        let ideal = parsed(&ring("x,y", field, Order::Lex), &[&curve("x^8 - y^8"), &curve("x^9 + 2*y^9")]);
        let [fglm, hilbert] =
            [Route::Fglm, Route::Hilbert].map(|route| ideal.groebner(&Options::new().route(route)).unwrap());
        assert_eq!((fglm.polynomials(), fglm.polynomials()[0].degree()), (hilbert.polynomials(), Some(72)));
    }
}
