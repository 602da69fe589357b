//! Systems over small fields against a search of all points.

use escalier::{Ideal as PlainIdeal, Input, Kernel, Options, Order, Route, Verify};
use escalier_matrix::Random;

use crate::fields::{Ideal, ring};

/// Polynomials as lists of terms, each a coefficient and two variables. Variable `n` stands for 1.
type Quadrics = Vec<Vec<(u64, usize, usize)>>;

fn random_quadrics(p: u64, n: usize, count: usize, random: &mut Random) -> Quadrics {
    let pairs = || (0..=n).flat_map(|j| (0..=j).map(move |i| (i, j)));
    (0..count).map(|_| pairs().map(|(i, j)| (random.below(p), i, j)).collect()).collect()
}

fn ideal(p: u64, n: usize, quadrics: &Quadrics) -> Ideal {
    let name = |i: usize| if i < n { format!("x{i}") } else { "1".to_owned() };
    let ring = ring(&(0..n).map(name).collect::<Vec<_>>().join(","), &p.to_string(), Order::Grevlex);
    let text = |terms: &Vec<_>| {
        terms.iter().map(|&(c, i, j)| format!("+{c}*{}*{}", name(i), name(j))).collect::<String>()
    };
    Ideal::new(&ring, quadrics.iter().map(|terms| ring.parse(&text(terms)).unwrap())).unwrap()
}

fn by_search(p: u64, n: usize, quadrics: &Quadrics) -> Vec<Vec<String>> {
    let point =
        |code: u64| (0..n as u32).rev().map(|place| code / p.pow(place) % p).chain([1]).collect::<Vec<_>>();
    let solves = |x: &Vec<u64>| {
        quadrics.iter().all(|f| f.iter().map(|&(c, i, j)| c * x[i] * x[j]).sum::<u64>() % p == 0)
    };
    (0..p.pow(n as u32))
        .map(point)
        .filter(solves)
        .map(|x| x[..n].iter().map(u64::to_string).collect())
        .collect()
}

fn texts(points: &[escalier::fields::Point]) -> Vec<Vec<String>> {
    points.iter().map(|point| point.coordinates.iter().map(ToString::to_string).collect()).collect()
}

#[test]
fn bases_with_the_field_equations_have_the_points_of_a_search() {
    for (seed, (p, n, count)) in
        [(2, 14, 13), (2, 15, 26), (3, 8, 7), (13, 4, 4), (31, 3, 3), (31, 3, 2)].into_iter().enumerate()
    {
        let quadrics = random_quadrics(p, n, count, &mut Random::new(seed as u64));
        let (expected, whole) = (
            by_search(p, n, &quadrics),
            ideal(p, n, &quadrics).with_field_equations(&Options::new()).unwrap(),
        );
        let kernels = [Kernel::Scalar, Kernel::Avx2, Kernel::Avx512, Kernel::Neon]
            .into_iter()
            .filter(|kernel| kernel.resolve().is_ok())
            .map(|kernel| Options::new().kernel(kernel));
        for options in
            kernels.chain([Options::new().verify(Verify::Proof), Options::new().route(Route::Direct)])
        {
            let found = whole.points(&options).unwrap().value;
            assert_eq!(
                (texts(&found.solutions), found.degree),
                (expected.clone(), expected.len().into()),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn the_points_in_the_field_are_those_of_a_search() {
    for (seed, (p, n, count)) in
        [(2, 9, 2), (2, 19, 17), (3, 6, 3), (7, 4, 2), (31, 3, 1), (257, 2, 1)].into_iter().enumerate()
    {
        let quadrics = random_quadrics(p, n, count, &mut Random::new(seed as u64));
        let (expected, system) = (by_search(p, n, &quadrics), ideal(p, n, &quadrics));
        let found = system.field_points(None, &Options::new()).unwrap().value;
        assert_eq!((texts(&found.solutions), found.is_complete), (expected.clone(), true), "seed {seed}");
        let [alone, shared] = [1, 3]
            .map(|threads| system.field_points(Some(2), &Options::new().threads(threads)).unwrap().value);
        assert_eq!((alone.solutions.len(), &alone), (expected.len().min(2), &shared), "seed {seed}");
        assert!(texts(&alone.solutions).iter().all(|point| expected.contains(point)));
        assert!(!alone.is_complete || expected.len() <= 2);
    }
}

#[test]
fn a_search_in_a_large_field_says_what_it_does_not_know() {
    let ring = ring("x,y", "2147483647", Order::Grevlex);
    let search = |text: &str, limit| {
        Ideal::new(&ring, [ring.parse(text).unwrap()]).unwrap().field_points(limit, &Options::new())
    };
    for (text, count, is_complete) in
        [("y^2-x^3-7", 1, false), ("(x^2+1)*(y^2+1)", 0, true), ("(x-y^2)^2+1", 0, false)]
    {
        let found = search(text, Some(1)).unwrap().value;
        assert_eq!((found.solutions.len(), found.is_complete), (count, is_complete), "{text}");
    }
    assert!(search("x*y-1", None).unwrap_err().to_string().contains("give a limit"));
}

#[test]
fn cases_refute_only_what_has_no_solution() {
    let mut refuted = 0;
    for seed in 0..120 {
        let mut random = Random::new(seed);
        let p = [0, 7, 32003][seed as usize % 3];
        let sum: String =
            "abcde".chars().map(|bit| format!("+({})*{bit}", random.below(13) as i64 - 6)).collect();
        let text =
            format!("z,a,b,c,d,e\n{p}\na^2-a,b^2-b,c^2-c,d^2-d,e^2-e,{sum}-{},z*(a-b)*c-1", random.below(9));
        let system: PlainIdeal = text.parse().unwrap();
        let [cases, direct] =
            [Route::Cases, Route::Direct].map(|route| system.groebner(&Options::new().route(route)).unwrap());
        assert_eq!(cases.polynomials(), direct.polynomials(), "{text}");
        refuted += usize::from(cases.statistics().routes == [Route::Cases]);
    }
    assert!(refuted > 10);
}

#[test]
fn a_triangular_system_is_solved_without_its_graded_basis() {
    let system = PlainIdeal::family("hash-6", 1073741789, 0).unwrap();
    let variety = system.solve(&Options::new()).unwrap();
    assert_eq!((variety.dimension(), variety.degree()), (Some(0), 729u32.into()));
    let small = PlainIdeal::family("hash-3", 101, 1).unwrap();
    let [own, graded] = [Options::new(), Options::new().route(Route::Direct)].map(|options| {
        let variety = small.solve(&options).unwrap();
        (variety.field_solutions(&options).unwrap().value, variety.count(&[], &options).unwrap().value)
    });
    assert_eq!(own, graded);
}

#[test]
fn a_hidden_field_is_not_searched_by_guesses() {
    let ideal = Ideal::family_over("hfe-25", &Input::new().characteristic(2), 0).unwrap();
    let found = ideal.field_points(None, &Options::new()).unwrap();
    assert!(found.value.is_complete && !found.value.solutions.is_empty());
    assert!(found.statistics.matrices.len() < 2000, "{}", found.statistics.matrices.len());
}

#[test]
fn one_of_very_many_points_needs_no_basis_of_all() {
    let system = ideal(2, 36, &random_quadrics(2, 36, 12, &mut Random::new(1)));
    let found = system.field_points(Some(1), &Options::new()).unwrap();
    assert_eq!((found.value.solutions.len(), found.value.is_complete), (1, false));
    assert!(found.statistics.matrices.iter().all(|step| step.columns < 200_000));
}
