//! Real points and minima, against sets whose components and least values are known.

use escalier::{Condition, Ideal, Input, Optimum, Options, Status};
use escalier_matrix::Random;

fn set(text: &str) -> Ideal {
    Ideal::read(text.as_bytes(), &Input::new().inequalities(), &Options::new()).unwrap()
}

fn sample(text: &str) -> Vec<Vec<f64>> {
    let found = set(text).sample(&[], 15, &Options::new()).unwrap().value;
    found.iter().map(|solution| solution.point.iter().map(|x| x.to_f64().0).collect()).collect()
}

fn minimum(text: &str, f: &str) -> Optimum {
    let set = set(text);
    set.minimize(&set.ring().parse(f).unwrap(), &[], 15, &Options::new()).unwrap().value
}

fn small(random: &mut Random) -> i64 {
    random.below(11) as i64 - 5
}

/// A random quadric in `x` and `y` that vanishes at a point.
fn through([a, b]: [i64; 2], random: &mut Random) -> String {
    let term = |(i, j)| format!("({})*(x-({a}))^{i}*(y-({b}))^{j}", small(random));
    format!("({})", [(1, 0), (0, 1), (2, 0), (1, 1), (0, 2)].map(term).join("+"))
}

#[test]
fn every_planted_component_has_a_point() {
    let mut random = Random::new(1);
    for round in 0..12 {
        // Discs, circles and isolated points, whose centres are 10 apart.
        let centres = [-10, 0, 10].map(|x| (x, small(&mut random)));
        let radii = centres.map(|_| random.below(3));
        let circle =
            |i: usize| format!("((x-({}))^2+(y-({}))^2-{})", centres[i].0, centres[i].1, radii[i].pow(2));
        let relation = ["=", "<=", "<"][round % 3];
        let points = sample(&format!("{} {relation} 0", [0, 1, 2].map(circle).join("*")));
        let mut placed = 0;
        for ((x, y), radius) in centres.into_iter().zip(radii) {
            let is_near =
                |point: &&Vec<f64>| (point[0] - x as f64).hypot(point[1] - y as f64) <= radius as f64 + 1e-9;
            let near = points.iter().filter(is_near).count();
            assert_eq!(near > 0, relation != "<" || radius > 0, "round {round}");
            placed += near;
        }
        assert_eq!(placed, points.len(), "round {round}");
    }
}

#[test]
fn planted_sums_of_squares_are_never_negative_and_have_their_minimum() {
    let mut random = Random::new(2);
    for _ in 0..6 {
        let (point, least) = ([small(&mut random), small(&mut random)], small(&mut random));
        let squares = format!("{}^2+{}^2", through(point, &mut random), through(point, &mut random));
        assert_eq!(sample(&format!("x,y\n0\n{squares} < 0")), Vec::<Vec<f64>>::new());
        assert!(sample(&format!("x,y\n0\n{squares} <= 0")).contains(&point.map(|x| x as f64).to_vec()));
        let found = minimum("x,y\n0\n0", &format!("{squares}+({least})"));
        assert_eq!(found.value.unwrap().to_string(), least.to_string());
    }
}

#[test]
fn singular_and_mixed_sets_and_denominators() {
    assert_eq!(sample("x^2 + y^2 = 0"), [[0.0, 0.0]]);
    assert!(sample("x^2 = y^2*z, z < -1").iter().any(|point| point[..2] == [0.0, 0.0]));
    let plane_and_line = sample("x*(z-5), y*(z-5), z^2 != 1");
    assert!(
        plane_and_line.iter().any(|point| point[2] < -1.0)
            && plane_and_line.iter().any(|point| point[2] > 1.0)
    );
    let between = sample("1/x > 2");
    assert!(!between.is_empty() && between.iter().all(|point| 0.0 < point[0] && point[0] < 0.5));
    for name in ["void1-3", "void2-3"] {
        assert!(Ideal::family(name, 0, 1).unwrap().sample(&[], 5, &Options::new()).unwrap().value.is_empty());
    }
}

#[test]
fn a_minimum_is_told_from_a_bound_that_is_only_approached() {
    for (text, f, status) in [
        ("x > 0", "x", Status::NotAttained),
        ("x*y = 1, x >= 0", "x - 10^9", Status::NotAttained),
        ("x^2 < 2", "x", Status::NotAttained),
        // A local minimum lies just above the bound.
        ("(x*y-1)*((x-1/10^40)^2+y^2) = 0, x >= 0", "x", Status::NotAttained),
        ("x^2 < 4", "x^4 - 3*x^2 + x", Status::Attained),
        ("x^2 + y^2 = 1, z^2 = x^3 + 2", "z + y", Status::Attained),
        ("x*y = 1", "x", Status::Unbounded),
        ("x,y\n0\n0", "x^4 + y^2*(x - 1)", Status::Unbounded),
        ("x^2 + y^2 <= 1, x >= 2", "x", Status::Infeasible),
    ] {
        assert_eq!(minimum(text, f).status, status, "{f} on {text}");
    }
}

#[test]
fn equal_values_are_told_from_close_ones() {
    let tied = minimum("x^4 + y^4 <= 1", "x*y");
    assert_eq!((tied.solutions.len(), tied.minimal.unwrap().to_string()), (2, "2*T^2-1".to_owned()));
    let close = minimum("x^4 + y^4 <= 1", "x*y + x/10^50");
    assert!(matches!(&close.solutions[..], [only] if only.point[0].to_f64().0 < 0.0));
}

#[test]
fn signs_are_decided_at_a_single_rational_solution() {
    let (ideal, options) = (set("x = 2, y = 3"), Options::new());
    let positive = Condition::parse(ideal.ring(), "x > 0", &options).unwrap();
    assert_eq!(ideal.solve(&options).unwrap().count(&[positive], &options).unwrap().value.selected, Some(1));
}
