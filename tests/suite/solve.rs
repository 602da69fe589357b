//! Solutions against planted ones, brute force and substitution.

use escalier::{
    BigRational, Condition, Coordinate, ErrorKind, Ideal, Options, Order, Polynomial, Ring, Solution,
};
use num_traits::{Signed, Zero};

use crate::generate::*;

fn value(text: &str) -> BigRational {
    Ring::new(["x"], 0, Order::Lex).unwrap().parse(text).unwrap().coefficients().pop().unwrap_or_default()
}

fn solutions(system: &str, digits: u32) -> Vec<Solution> {
    ideal(system).solve(&Options::new()).unwrap().solutions(digits, &Options::new()).unwrap().value
}

fn listing(solutions: &[Solution]) -> String {
    let one = |solution: &Solution| {
        format!(
            "{} x{}",
            solution.point.iter().map(Coordinate::to_string).collect::<Vec<_>>().join(", "),
            solution.multiplicity
        )
    };
    solutions.iter().map(one).collect::<Vec<_>>().join("; ")
}

/// The size of `f` at the printed point, and the most that the radii allow it to be at a zero.
fn residual(f: &Polynomial, point: &[Coordinate]) -> (BigRational, BigRational) {
    let parts: Vec<[BigRational; 3]> =
        point.iter().map(|x| [x.re(), x.im(), x.radius()].map(|text| value(&text))).collect();
    let (mut sum, mut allowed) = ([BigRational::zero(), BigRational::zero()], BigRational::zero());
    for (coefficient, exponents) in f.coefficients().into_iter().zip(f.exponents().chunks(point.len())) {
        let (mut term, mut inner, mut outer) =
            ([coefficient.clone(), BigRational::zero()], coefficient.abs(), coefficient.abs());
        for [re, im, radius] in
            parts.iter().zip(exponents).flat_map(|(part, &e)| std::iter::repeat_n(part, e as usize))
        {
            term = [&term[0] * re - &term[1] * im, &term[0] * im + &term[1] * re];
            (inner, outer) = (inner * (re.abs() + im.abs()), outer * (re.abs() + im.abs() + radius + radius));
        }
        (sum, allowed) = ([&sum[0] + &term[0], &sum[1] + &term[1]], allowed + outer - inner);
    }
    (sum[0].abs().max(sum[1].abs()), allowed)
}

#[test]
fn enclosures_satisfy_random_systems_and_account_for_their_degree() {
    let mut solved = 0;
    for seed in seeds(200) {
        let mut random = Generator::new(seed);
        let (ring, options) = (
            Ring::new(["x", "y", "z"].into_iter().take(1 + random.below(3)), 0, Order::Grevlex).unwrap(),
            random.options(),
        );
        let generator = |index: usize| {
            random.polynomial(&ring, 4, 3).pow(1 + u32::from(index == 0 && seed % 3 == 0)).unwrap()
        };
        let ideal = Ideal::new(&ring, (0..ring.variables().len()).map(generator)).unwrap();
        let (variety, hilbert) = (
            ideal.solve(&options).unwrap(),
            ideal.groebner(&options).unwrap().hilbert(&options).unwrap().value,
        );
        assert_eq!(
            (variety.dimension(), variety.degree()),
            (hilbert.dimension, hilbert.degree),
            "seed {seed}"
        );
        let Ok(found) = variety.solutions(25, &options).map(|found| found.value) else { continue };
        assert_eq!(
            variety.degree(),
            found.iter().map(|solution| solution.multiplicity).sum::<usize>().into(),
            "seed {seed}"
        );
        for solution in &found {
            assert!(
                ideal
                    .generators()
                    .iter()
                    .map(|f| residual(f, &solution.point))
                    .all(|(size, allowed)| size <= allowed),
                "seed {seed}"
            );
            for x in solution.point.iter().filter(|x| x.radius() != "0") {
                assert!(
                    value(&x.radius()) * value("1e25") <= value(&x.re()).abs().max(value(&x.im()).abs()),
                    "seed {seed}"
                );
            }
        }
        let (count, real) = (
            variety.count(&[], &options).unwrap().value,
            variety.real_solutions(25, &options).unwrap().value,
        );
        assert_eq!((count.complex, count.real), (found.len(), Some(real.len())));
        assert_eq!(listing(&real), listing(&found[..real.len()]));
        solved += usize::from(!found.is_empty());
    }
    assert!(solved > 120);
}

#[test]
fn multiplicities_and_rational_coordinates_are_exact() {
    assert_eq!(listing(&solutions("x^2, x*y, y^2", 5)), "0, 0 x3");
    assert_eq!(
        listing(&solutions("(3*x - 1)^2*(x^2 + 1), y^2 - y*x", 3)),
        "1/3, 0 x2; 1/3, 1/3 x2; -1.0000i, -1.0000i x1; -1.0000i, 0 x1; 1.0000i, 0 x1; 1.0000i, 1.0000i x1"
    );
    assert_eq!(
        listing(&solutions("x^2 - 2, 123456789123456789123456789*y - 1", 2)),
        "-1.41, 1/123456789123456789123456789 x1; 1.41, 1/123456789123456789123456789 x1"
    );
    let wilkinson = (1..=30).map(|k| format!("(x - {k})")).collect::<String>();
    assert!(
        solutions(&wilkinson, 5)
            .iter()
            .zip(1..)
            .all(|(solution, k)| solution.point[0].exact() == Some(BigRational::from_integer(k.into())))
    );
}

#[test]
fn clustered_tiny_and_huge_roots_are_told_apart() {
    let real = |system: &str| {
        solutions(system, 10).iter().map(|solution| if solution.real { 'r' } else { 'c' }).collect::<String>()
    };
    assert_eq!(real("(x - 1)^2 - 2e-600"), "rr");
    assert_eq!(real("(x - 1)^2 + 2e-600"), "cc");
    assert_eq!(real("(x^2 - 2)^5 - 1e-300"), "rrcccccccc");
    assert_eq!(real("x^20 - 2*(1e20*x - 1)^2"), format!("rrrr{}", "c".repeat(16)));
    assert_eq!(
        listing(&solutions("(x^2 - 2e-2000)*(x^2 + 3e3000)", 3)),
        "-1.414e-1000 x1; 1.414e-1000 x1; -1.732e1500i x1; 1.732e1500i x1"
    );
    let root = value(&solutions("x^3 - 2", 3000)[0].point[0].re());
    assert!((&root * &root * &root - value("2")).abs() < value("5e-3000"));
}

#[test]
fn far_circles_and_ill_conditioned_roots_are_isolated() {
    let options = Options::new();
    let wilkinson = (1..=60).map(|k| format!("(x - {k})")).collect::<String>() + " + 1";
    for (system, complex, real) in [
        ("(x + 1)^140 - 2", 140, 2),
        ("(x + 1000)^66 - 2", 66, 2),
        ("1000*((1 + x)^120 - 1) - 200000*x*(1 + x)^120", 121, 3),
        ("((x - 1e9)^30 - 3)*((x + 1e9)^31 - 5)", 61, 3),
        ("x^60 - 2*(1e9*x - 1)^2", 60, 4),
        (&wilkinson, 60, 60),
    ] {
        let variety = ideal(system).solve(&options).unwrap();
        let count = variety.count(&[], &options).unwrap().value;
        assert_eq!((count.complex, count.real), (complex, Some(real)), "{system}");
        let all = variety.solutions(20, &options).unwrap().value;
        assert_eq!(all.len(), complex, "{system}");
        assert_eq!(listing(&variety.real_solutions(20, &options).unwrap().value), listing(&all[..real]));
    }
    assert_eq!(solutions("(x + 1)^140 - 2", 10)[1].point[0].re(), "0.0049633279967");
}

#[test]
fn conditions_are_exact_on_their_boundary() {
    let (system, options) = (ideal("x^2 + y^2 = 4, x*y = 1"), Options::new());
    let variety = system.solve(&options).unwrap();
    let selected = |texts: &[&str]| {
        let conditions: Vec<_> =
            texts.iter().map(|text| Condition::parse(system.ring(), text, &options).unwrap()).collect();
        variety.count(&conditions, &options).unwrap().value.selected.unwrap()
    };
    assert_eq!(
        ["=", "!=", ">", ">=", "<", "<="].map(|relation| selected(&[&format!("(x + y)^2 {relation} 6")])),
        [4, 0, 0, 4, 0, 4]
    );
    assert_eq!(
        [
            selected(&["(x + y)^2 < 6 + 1e-200"]),
            selected(&["x > 0", "x <= y"]),
            selected(&["1 < 0"]),
            selected(&["0 = 0"])
        ],
        [4, 1, 0, 4]
    );
    assert_eq!(
        ideal("x*y").solve(&options).unwrap().count(&[], &options).unwrap_err().kind(),
        ErrorKind::Input
    );
}

#[test]
fn solutions_in_small_fields_are_those_of_brute_force() {
    for seed in seeds(200) {
        let mut random = Generator::new(seed);
        let (p, options) = (random.pick(&[2u64, 3, 7]), random.options());
        let ring = Ring::new(["x", "y"], p, Order::Grevlex).unwrap();
        let ideal = Ideal::new(&ring, [(); 2].map(|()| random.polynomial(&ring, 4, 3))).unwrap();
        let variety = ideal.solve(&options).unwrap();
        if variety.dimension() > Some(0) {
            continue;
        }
        let found = variety.field_solutions(&options).unwrap();
        // A high power of the ideal of a point leaves just that point, with its multiplicity.
        let local = |point: Vec<u64>| {
            let powers = [format!("(x - {})^9", point[0]), format!("(y - {})^9", point[1])]
                .map(|text| ring.parse(&text).unwrap());
            let basis = Ideal::new(&ring, ideal.generators().into_iter().chain(powers))
                .unwrap()
                .groebner(&options)
                .unwrap();
            (point, basis.standard_monomials(&options).unwrap().len())
        };
        let expected: Vec<_> =
            (0..p * p).map(|code| local(vec![code / p, code % p])).filter(|entry| entry.1 > 0).collect();
        assert_eq!(
            found
                .value
                .into_iter()
                .map(|solution| (solution.point, solution.multiplicity))
                .collect::<Vec<_>>(),
            expected,
            "seed {seed}"
        );
    }
}

#[test]
fn the_representation_substitutes_to_zero() {
    for (name, p) in [("katsura-4", 0), ("cyclic-3", 0), ("noon-3", 32003)] {
        let (system, options) = (Ideal::family(name, p, 0).unwrap(), Options::new());
        let rur = system.solve(&options).unwrap().representation(&options).unwrap().unwrap();
        let form = |f: &Polynomial| {
            system.ring().parse(&f.to_string().replace('T', &format!("({})", rur.form))).unwrap()
        };
        assert!(system.contains(&form(&rur.minimal), &options).unwrap().value);
        for (name, numerator) in system.ring().variables().iter().zip(&rur.numerators) {
            let relation = system
                .ring()
                .variable(name)
                .unwrap()
                .times(&form(&rur.denominator))
                .unwrap()
                .minus(&form(numerator))
                .unwrap();
            assert!(system.contains(&relation, &options).unwrap().value);
        }
    }
}
