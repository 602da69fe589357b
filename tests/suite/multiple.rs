//! Solving ideals that are not radical, against planted points, proofs and unlucky primes.

use dashu_int::UBig;
use escalier::{Certainty, Ideal, Options, Verify};
use escalier_algebra::solve::{Variety, Wanted};
use escalier_base::{Run, Settings};
use escalier_format::read_system;
use escalier_matrix::Isa;

use crate::generate::*;

/// The solutions with their multiplicities, a line for each.
fn listing(ideal: &Ideal, options: &Options) -> Vec<String> {
    let solutions = ideal.solve(options).unwrap().solutions(8, options).unwrap().value;
    let line = |solution: &escalier::Solution| {
        let point: Vec<String> = solution.point.iter().map(ToString::to_string).collect();
        format!("{} x{}", point.join(", "), solution.multiplicity)
    };
    solutions.iter().map(line).collect()
}

/// Ideals of the origin with their degrees. Some have equal powers of the maximal ideal in them and yet
/// differ in degree, and in some a variable does not see all that is nilpotent.
const FAT_POINTS: [(&str, usize); 7] = [
    ("X, Y", 1),
    ("X^2, Y", 2),
    ("X, Y^2", 2),
    ("X^3, Y - X^2", 3),
    ("X^2, X*Y, Y^2", 3),
    ("X^2, Y^2", 4),
    ("X^3, X*Y, Y^4", 6),
];

#[test]
fn planted_fat_points_come_back_with_their_multiplicities() {
    for seed in seeds(60) {
        let mut random = Generator::new(seed);
        let mut generators = vec!["1".to_owned()];
        let mut expected = Vec::new();
        // The points lie on a small grid, so that the first forms often fail to separate them.
        for x in -1..2 {
            for y in 0..2 {
                if expected.len() == 3 || (random.below(2) == 0 && (x, y) != (1, 1)) {
                    continue;
                }
                let (local, multiplicity) = random.pick(&FAT_POINTS);
                let local = local.replace('X', &format!("(x - ({x}))")).replace('Y', &format!("(y - {y})"));
                let times = |g: &String| local.split(", ").map(|f| format!("{g}*({f})")).collect::<Vec<_>>();
                generators = generators.iter().flat_map(times).collect();
                expected.push(format!("{x}, {y} x{multiplicity}"));
            }
        }
        let system = ideal(&format!("x,y\n0\n{}", generators.join(",")));
        assert_eq!(listing(&system, &random.options()), expected, "seed {seed}");
    }
}

#[test]
fn irrational_multiple_solutions_are_those_of_a_proof() {
    for system in [
        "(x^2 - 2)^2*(x^3 - 5)*(x^2 + 3)^3, (y^2 - x)^2*(y - 1)",
        "(x^2 + y^2 - 3)^2, (x*y - 1)^2*(x - y - 5)",
        "x^2 + y*z, y^2 + x*z + y - z, (z^2 - 7)^2*z",
    ] {
        let system = ideal(system);
        let proof = Options::new().verify(Verify::Proof);
        assert_eq!(system.solve(&proof).unwrap().certainty(), Certainty::Proof);
        assert_eq!(system.solve(&Options::new()).unwrap().certainty(), Certainty::Exact);
        assert_eq!(listing(&system, &Options::new()), listing(&system, &proof));
    }
}

#[test]
fn one_multiple_solution_costs_no_more_primes() {
    let primes = |constant: u32| {
        let system =
            format!("x^3 + 5*y*z - 7*y^2 + {constant}, y^3 + 11*x*z + 3*z^2, z^3 + 13*x*y - 17*x^2 + 2*z");
        ideal(&system).solve(&Options::new().threads(1)).unwrap().statistics().primes
    };
    assert!(primes(0) <= 2 * primes(1));
}

/// The first coordinates and the multiplicities.
fn solve_with(system: &str, settings: Settings) -> Vec<(String, usize)> {
    let run = Run::new(settings);
    let system = read_system(run.context(), system.as_bytes(), &Default::default()).unwrap();
    let variety = Variety::new(run.context(), &system.ring, &system.polynomials).unwrap();
    let points = variety.points(run.context(), 60, Wanted::All).unwrap();
    points.iter().map(|point| (point.coordinates[0].parts[0].to_string(), point.multiplicity)).collect()
}

#[test]
fn unlucky_primes_change_neither_roots_nor_multiplicities() {
    let script: Vec<u64> = (1u64 << 30..).filter(|&n| escalier_matrix::is_prime(n)).take(4).collect();
    let product: UBig = script.iter().map(|&p| UBig::from(p)).product();
    for trap in [
        "x^64*(x - N - 1)",
        "x^3*(x - N)",
        "x^2*(x - 1)*(x - N - 1)^2",
        "x*(x - N)",
        "x^2*(x - N), y^2",
        "x^2, y^2*(y - N)",
        "x^2*(x - 1)^2, y^2 + N*x*y",
        "x^2*(x - 1), x*y, y^2, x^2*(x - 1) + N*y",
    ] {
        let system = trap.replace('N', &product.to_string());
        let expected = solve_with(&system, Settings { verify: Verify::Proof, ..Settings::default() });
        for isa in Isa::available() {
            let settings = |verify| Settings { verify, isa: Some(isa), ..Settings::default() };
            for verify in [Verify::Modular, Verify::Exact, Verify::Proof] {
                let lifting = Settings { scripted_lifting_primes: script.clone(), ..settings(verify) };
                assert_eq!(solve_with(&system, lifting), expected, "{trap}, {verify}");
            }
            // A proof holds even if the primes of every check are unlucky too.
            let all = Settings { scripted_primes: script.clone(), ..settings(Verify::Proof) };
            assert_eq!(solve_with(&system, all), expected, "{trap}");
        }
    }
}
