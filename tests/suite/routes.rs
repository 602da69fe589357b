//! Every route against the textbook algorithm, and against the others, on the same random input.

use std::collections::HashSet;

use escalier::{Certainty, Ideal, Options, Order, Parametrization, Polynomial, Ring, Route, Strategy};
use escalier_algebra::reduction::NormalForms;
use escalier_base::{Run, Settings};

use crate::generate::*;
use crate::reference::Textbook;

/// The elements of a basis that are free of the first variable, in `kept`.
fn free_part(basis: &[Polynomial], kept: &Ring) -> Vec<Polynomial> {
    basis
        .iter()
        .filter(|g| g.leading_exponents().unwrap()[0] == 0)
        .map(|g| g.in_ring(kept).unwrap())
        .collect()
}

/// Forces each route on a basis and on an elimination, and notes those that were taken.
fn compare_routes(random: &mut Generator, ideal: &Ideal, taken: &mut HashSet<Route>) {
    let (ring, count) = (ideal.ring(), ideal.ring().variables().len());
    let kept = Ring::new(&ring.variables()[1..], ring.characteristic(), random.order(count - 1)).unwrap();
    let blocks = in_order(ideal, Order::Block(vec![(Order::Lex, 1), (kept.order().clone(), count - 1)]));
    let Some(whole) = Textbook(ring).basis(&ideal.generators()) else { return };
    let Some(eliminated) = Textbook(blocks.ring()).basis(&blocks.generators()) else { return };
    for &route in Route::ALL {
        let options = random.options().route(route);
        let basis = ideal.groebner(&options).unwrap();
        assert_eq!(basis.polynomials(), whole, "{route}: {ideal:?}");
        let part = ideal.elimination_basis(&["x"], kept.order().clone(), &options).unwrap();
        assert_eq!(part.polynomials(), free_part(&eliminated, &kept), "{route}: {ideal:?} to {kept:?}");
        taken.extend([basis, part].iter().flat_map(|found| found.statistics().routes.clone()));
    }
}

fn monomial(random: &mut Generator, ring: &Ring, first: usize) -> String {
    let powers =
        ring.variables()[first..].iter().map(|name| format!("*{name}^{}", random.pick(&[0, 0, 1, 1, 2, 3])));
    format!("1{}", powers.collect::<String>())
}

fn parsed(ring: &Ring, texts: impl IntoIterator<Item = String>) -> Ideal {
    Ideal::new(ring, texts.into_iter().map(|text| ring.parse(&text).unwrap())).unwrap()
}

#[test]
fn all_routes_agree_on_random_systems() {
    let mut taken = HashSet::new();
    for seed in seeds(250) {
        let mut random = Generator::new(seed);
        let count = 2 + random.below(3);
        let ring = random.ring(count);
        let ideal = random.ideal(&ring);
        compare_routes(&mut random, &ideal, &mut taken);
    }
    assert!(
        [Route::Direct, Route::Reorder, Route::Fglm, Route::Hilbert]
            .iter()
            .all(|route| taken.contains(route))
    );
}

#[test]
fn all_routes_agree_on_weighted_graphs() {
    for seed in seeds(60) {
        let mut random = Generator::new(seed);
        let ring = random.ring(5);
        let (a, b) = (1 + random.below(3), 1 + random.below(3));
        let coordinate = |name: &&str| {
            let (degree, c) = (1 + random.below(2), random.below(5));
            format!("{name} - (x^{b} + {c}*y^{a})^{degree} - {}", random.pick(&["0", "0", "0", "x"]))
        };
        let ideal = parsed(&ring, ["z", "u", "v"].iter().map(coordinate).collect::<Vec<_>>());
        compare_routes(&mut random, &ideal, &mut HashSet::new());
    }
}

#[test]
fn all_routes_agree_on_binomials() {
    let mut taken = HashSet::new();
    for seed in seeds(240) {
        let mut random = Generator::new(seed);
        let ring = random.ring(4);
        let mut difference = |first: usize| {
            let tail =
                if random.below(8) == 0 { "0".to_owned() } else { monomial(&mut random, &ring, first) };
            format!("{} - {tail}", monomial(&mut random, &ring, first))
        };
        let texts = match seed % 3 {
            0 => vec![difference(0), difference(0), difference(0)],
            1 => vec![difference(1), difference(1), "1 - x*y*z*u".to_owned()],
            _ => ["y", "z", "u"].map(|name| format!("{name} - x^{}", 1 + random.below(7))).to_vec(),
        };
        compare_routes(&mut random, &parsed(&ring, texts), &mut taken);
    }
    assert!(taken.contains(&Route::Binomial) && taken.contains(&Route::Lattice));
}

#[test]
fn toric_ideals_with_hundreds_of_binomials_agree_with_f4() {
    for seed in seeds(6) {
        let mut random = Generator::new(seed);
        let column = |i: usize| format!("x{i} - s^{}*t^{}", 1 + random.below(12), random.below(12));
        let ideal = ideal(&format!(
            "s,t,x0,x1,x2,x3,x4,x5,x6\n32003\n{}",
            (0..7).map(column).collect::<Vec<_>>().join(",")
        ));
        let by = |route| {
            let basis =
                ideal.elimination_basis(&["s", "t"], Order::Grevlex, &Options::new().route(route)).unwrap();
            assert_eq!(basis.statistics().routes, [route]);
            text(basis.polynomials())
        };
        assert_eq!(by(Route::Lattice), by(Route::Hilbert), "seed {seed}");
        assert_eq!(by(Route::Lattice), by(Route::Binomial), "seed {seed}");
    }
}

#[test]
fn the_moves_between_tables_with_two_way_margins_are_110() {
    let cell = |i: usize, j: usize, k: usize| format!("x{i}{j}{k}");
    let adjacent = (0..8).map(|corner: usize| {
        let side = |parity: u32| {
            let cells = (0..8usize).filter(|step| step.count_ones() % 2 == parity);
            let place = |step: usize, axis: usize| (corner >> axis & 1) + (step >> axis & 1);
            cells
                .map(|step| cell(place(step, 0), place(step, 1), place(step, 2)))
                .collect::<Vec<_>>()
                .join("*")
        };
        format!("{} - {}", side(0), side(1))
    });
    let moves = ideal(&adjacent.collect::<Vec<_>>().join(","));
    let all = moves.ring().parse(&moves.ring().variables().join("*")).unwrap();
    let basis = moves.saturate(&all, &Options::new()).unwrap();
    assert_eq!((basis.polynomials().len(), basis.certainty()), (110, Certainty::Proof));
    assert!(basis.statistics().matrices.is_empty());
}

#[test]
fn the_kernel_agrees_with_elimination() {
    let mut by_kernel = 0;
    for seed in seeds(120) {
        let mut random = Generator::new(seed);
        let count = 1 + random.below(2);
        let (ring, order) = (random.ring(count), random.order(count + 1));
        let shared = random.polynomial(&ring, 2, 3 - count);
        let coordinate = |name| {
            let own = random.polynomial(&ring, 2, 1);
            (
                name,
                random.polynomial(&ring, 3, 4 - count),
                random.pick(&[shared.clone(), shared.clone(), own]),
            )
        };
        let coordinates: Vec<_> = ["a", "b", "c"].into_iter().take(count + 1).map(coordinate).collect();
        if coordinates.iter().any(|coordinate| coordinate.2.is_zero()) {
            continue;
        }
        let map = Parametrization::new(&ring, coordinates).unwrap();
        let found = map.implicitize(order.clone(), &random.options().route(Route::Kernel)).unwrap();
        let expected = map.implicitize(order, &random.options().route(Route::Hilbert)).unwrap();
        assert_eq!(found.polynomials(), expected.polynomials(), "seed {seed}");
        by_kernel += usize::from(found.statistics().routes == [Route::Kernel]);
    }
    assert!(by_kernel > 50, "{by_kernel}");
}

#[test]
fn the_kernel_proves_a_hypersurface_whose_grid_would_be_too_large() {
    // A 4 by 4 matrix of rank 3, whose factors have been normalised to 15 parameters.
    let names: Vec<String> = (0..15).map(|index| format!("t{index}")).collect();
    let ring = Ring::new(&names, 0, Order::Grevlex).unwrap();
    let last = |column| {
        (0..3).map(|row| format!("t{}*t{}", 12 + row, 4 * row + column)).collect::<Vec<_>>().join("+")
    };
    let entries = names[..12].iter().cloned().chain((0..4).map(last));
    let one = ring.parse("1").unwrap();
    let coordinates =
        entries.zip(0..).map(|(text, index)| (format!("y{index}"), ring.parse(&text).unwrap(), one.clone()));
    let map = Parametrization::new(&ring, coordinates.collect::<Vec<_>>()).unwrap();
    let found = map.implicitize(Order::Grevlex, &Options::new().route(Route::Kernel)).unwrap();
    assert_eq!((&found.statistics().routes[..], found.certainty()), (&[Route::Kernel][..], Certainty::Proof));
    assert_eq!(found.polynomials().iter().map(Polynomial::term_count).collect::<Vec<_>>(), [24]);
}

#[test]
fn all_routes_agree_on_images_of_subvarieties() {
    for seed in seeds(40) {
        let mut random = Generator::new(seed);
        let ring = random.ring(3);
        let (a, b, c) = (1 + random.below(3), random.below(4), 2 + random.below(3));
        let texts = [format!("y - x^{a} - {b}*x"), format!("z - x^{b} + 2"), format!("x^{c} - {a}*x - {b}")];
        compare_routes(&mut random, &parsed(&ring, texts), &mut HashSet::new());
    }
}

#[test]
fn several_inequations_saturate_by_their_product() {
    for seed in seeds(60) {
        let mut random = Generator::new(seed);
        let ring = Ring::new(["x", "y", "z"], random.pick(&[0, 7]), Order::Grevlex).unwrap();
        let [f, g, h, k] = [0; 4].map(|_| format!("({} + z^3)", random.polynomial(&ring, 2, 1)));
        let equations = format!("{f}*{h}, {g}*{k}*{f}");
        let text = format!("{equations}, {f} != 0, {g} != 0, 0 != 3*{f}");
        let found = Ideal::read_in(&ring, text.as_bytes(), &Options::new()).unwrap();
        let product = ring.parse(&format!("{f}*{g}")).unwrap();
        let whole = Ideal::read_in(&ring, equations.as_bytes(), &Options::new()).unwrap();
        let expected = whole.saturate(&product, &Options::new()).unwrap();
        assert_eq!(
            found.groebner(&Options::new()).unwrap().polynomials(),
            expected.polynomials(),
            "seed {seed}"
        );
    }
}

#[test]
fn division_answers_as_a_basis_does() {
    let mut by_division = 0;
    for seed in seeds(300) {
        let mut random = Generator::new(seed);
        let ring = random.ring(3);
        let (ideal, f) = (random.ideal(&ring), random.polynomial(&ring, 4, 4));
        let Some(basis) = Textbook(&ring).basis(&ideal.generators()) else { continue };
        let form = Textbook(&ring).normal_form(&f, &basis);
        let redundant = Ideal::new(&ring, [ideal.generators(), basis].concat()).unwrap();
        for generators in [ideal, redundant] {
            let options = random.options().route(Route::Division);
            let found = generators.reduce(std::slice::from_ref(&f), &options).unwrap();
            assert_eq!(found.value[0], form, "seed {seed}");
            assert_eq!(generators.contains(&f, &options).unwrap().value, form.is_zero(), "seed {seed}");
            assert!(generators.contains(&f.minus(&form).unwrap(), &options).unwrap().value, "seed {seed}");
            by_division += usize::from(found.statistics.routes == [Route::Division]);
        }
    }
    assert!(by_division > 250);
}

#[test]
fn an_adder_is_verified_without_a_matrix() {
    // The reduced basis of a carry chain has exponentially many terms.
    let (bits, mut names, mut gates) = (40, Vec::new(), Vec::new());
    for i in 0..bits {
        names.extend(["a", "b", "p", "g", "h", "s"].map(|wire| format!("{wire}{i}")));
        names.push(format!("c{}", i + 1));
        gates.push(format!("p{i} = a{i} + b{i} - 2*a{i}*b{i}, g{i} = a{i}*b{i}, h{i} = p{i}*c{i}"));
        gates.push(format!("s{i} = p{i} + c{i} - 2*p{i}*c{i}, c{} = g{i} + h{i}", i + 1));
        gates.push(format!("a{i}^2 = a{i}, b{i}^2 = b{i}"));
    }
    names.reverse();
    let adder = ordered(&format!("{},c0\n0\n{}, c0^2 = c0", names.join(","), gates.join(",")), "lex");
    let sum: String = (0..bits).map(|i| format!(" + 2^{i}*(s{i} - a{i} - b{i})")).collect();
    for (carry_in, expected) in [("c0", true), ("0", false)] {
        let claim = adder.ring().parse(&format!("2^{bits}*c{bits} - {carry_in}{sum}")).unwrap();
        let answer = adder.contains(&claim, &Options::new()).unwrap();
        assert_eq!((answer.value, answer.certainty), (expected, Certainty::Proof));
        assert_eq!(answer.statistics.routes, [Route::Division]);
    }
}

#[test]
fn the_squares_of_wires_vanish_without_being_stated() {
    // Each wire is the exclusive or of the two before. Squares that stayed would double the degree at each.
    let names: Vec<String> = (0..60).rev().map(|i| format!("w{i}")).collect();
    let gate = |i: usize| format!("w{i} = w{0} + w{1} - 2*w{0}*w{1},", i - 1, i - 2);
    let text =
        format!("{}\n0\n{} w0^2 = w0, w1^2 = w1", names.join(","), (2..60).map(gate).collect::<String>());
    let chain = ordered(&text, "lex");
    for (claim, expected) in [("w57 - w0", true), ("w58 - w0", false)] {
        let answer = chain
            .contains(&chain.ring().parse(claim).unwrap(), &Options::new().route(Route::Division))
            .unwrap();
        assert_eq!((answer.value, &answer.statistics.routes[..]), (expected, &[Route::Division][..]));
    }
}

#[test]
fn cleared_equations_take_the_kernel_unless_the_map_has_a_base_point() {
    for (system, by_kernel) in [
        ("x*(t^3 + 2) = t^2 - 1, y*(t^3 + 2) = 5*t^3 + t", true),
        ("y*(t - 3) = t^2, 7*x = t^4 + t", true),
        ("x*(t^2 - 1) = t - 1, y*(t + 2) = t^2", false),
        ("x*t = t^3, y*t = t^2 + t", false),
    ] {
        for p in [0, 32003] {
            let ideal = ideal(&format!("t,x,y\n{p}\n{system}"));
            let by = |options: Options| ideal.elimination_basis(&["t"], Order::Grevlex, &options).unwrap();
            let (found, expected) = (by(Options::new()), by(Options::new().route(Route::Direct)));
            assert_eq!(found.polynomials(), expected.polynomials(), "{system}");
            assert_eq!(found.statistics().routes == [Route::Kernel], by_kernel, "{system}");
        }
    }
}

#[test]
fn matrix_division_and_squaring_give_one_normal_form() {
    for seed in seeds(60) {
        let mut random = Generator::new(seed);
        let (a, b, c) = (random.below(9), 2 + random.below(200), random.below(200));
        let text = format!("x,y\n{}\n5*x^2 + {a}*y - 1, y^2 - x*y + 3", random.pick(&[0, 7, 32003]));
        let run = Run::new(Settings { threads: Some(1), ..Settings::default() });
        let system =
            escalier_format::read_system(run.context(), text.as_bytes(), &Default::default()).unwrap();
        let (cx, ring) = (run.context(), &system.ring);
        let basis = &escalier_algebra::routes::basis(cx, ring, &system.polynomials).unwrap().polynomials;
        let f = escalier_format::read_polynomial(
            cx,
            &format!("x^{b}*y^{c}/13 - y^{b} + x^3"),
            &system.names,
            ring,
        );
        let forms = NormalForms { ring, basis, targets: &[f.unwrap()] };
        assert_eq!(forms.by_division(cx), forms.by_matrix(cx), "seed {seed}");
        assert_eq!(forms.by_squaring(cx), forms.by_matrix(cx), "seed {seed}");
    }
}

#[test]
fn high_powers_are_reduced_by_squaring() {
    let power = |system: &str, f: &str| {
        let ideal = ideal(system);
        text(&ideal.reduce(&[ideal.ring().parse(f).unwrap()], &Options::new()).unwrap().value)
    };
    // Step by step these would need a matrix with billions of rows.
    assert_eq!(power("x^2 + x + 1, y^2 + x", "x^4000000000 + 3*y^3000000001"), "x+3*y");
    assert_eq!(power("x\n7\nx^3 - x - 2", "x^3420000002"), "x^2");
    let (mut a, mut b) = (escalier::BigInt::from(0), escalier::BigInt::from(1));
    (1..100_000).for_each(|_| (a, b) = (b.clone(), &a + &b));
    assert_eq!(power("x^2 - x - 1", "x^100000"), format!("{b}*x+{a}"));
}

#[test]
fn a_triangular_cipher_takes_the_direct_route_and_a_dense_system_does_not() {
    let rounds = (1..=6).map(|i| format!("x{i} - (x{} + k + {i})^3,", i - 1)).collect::<String>();
    let cipher = ordered(&format!("x6,x5,x4,x3,x2,x1,x0,k\n65537\n{rounds} x0 - 5, x6 + k - 7"), "lex");
    let basis = cipher.groebner(&Options::new()).unwrap();
    assert_eq!(
        (basis.polynomials()[0].degree(), &basis.statistics().routes[..]),
        (Some(729), &[Route::Direct][..])
    );
    let dense = in_order(&Ideal::family("katsura-9", 65537, 0).unwrap(), Order::Lex);
    assert_eq!(dense.groebner(&Options::new()).unwrap().statistics().routes, [Route::Fglm]);
}

#[test]
fn a_truncated_run_is_complete_exactly_from_the_degree_that_a_whole_one_reaches() {
    for (name, p) in [("cyclic-5", 0), ("eco-7", 32003), ("mq-7", 31), ("katsura-5", 0)] {
        let (ideal, options) = (Ideal::family(name, p, 0).unwrap(), Options::new());
        let whole = ideal.groebner(&Options::new().strategy(Strategy::Pairs)).unwrap();
        let top = whole.statistics().matrices.iter().map(|step| step.degree).max().unwrap();
        for degree in 0..=top {
            let part = ideal.groebner_up_to(degree, &options).unwrap();
            assert_eq!(part.complete, degree == top, "{name} up to {degree}");
            assert!(part.degree_reached <= Some(degree));
            assert!(part.complete || part.certainty < Certainty::Proof);
            assert!(!part.complete || part.polynomials == whole.polynomials());
            assert!(part.polynomials.iter().all(|g| whole.contains(g, &options).unwrap().value));
            for f in ideal.generators().iter().filter(|f| f.degree() <= Some(degree)) {
                assert!(Textbook(ideal.ring()).normal_form(f, &part.polynomials).is_zero());
            }
        }
    }
    let refused = ordered("x - y^2", "lex").groebner_up_to(3, &Options::new()).unwrap_err();
    assert!(refused.to_string().contains("compares degrees first"));
}

#[test]
fn steps_that_are_cut_by_multidegree_give_the_basis_of_steps_that_are_not() {
    for (p, threads) in [(32003, 1), (0, 3), (2, 2)] {
        let product = |a: char, b: char, i: usize, j: usize| {
            (0..3).map(|k| format!("+{a}{i}{k}*{b}{k}{j}")).collect::<String>()
        };
        let entries = (0..9)
            .map(|e| format!("{} - ({})", product('a', 'b', e / 3, e % 3), product('b', 'a', e / 3, e % 3)));
        let commuting = entries.collect::<Vec<_>>().join(",");
        let basis = |more: &str| {
            let input = escalier::Input::new().characteristic(p);
            let ideal =
                Ideal::read(format!("{commuting}, {more}").as_bytes(), &input, &Options::new()).unwrap();
            ideal.groebner(&Options::new().threads(threads)).unwrap().polynomials().to_vec()
        };
        // A generator that is not homogeneous, in a variable of its own, keeps every step whole.
        assert_eq!(text(&basis("z")[1..]), text(&basis("z - 1")[1..]));
    }
}

#[test]
fn a_limit_of_one_route_leaves_the_others() {
    // Division in lex would square the high power.
    let ideal = ordered("x - y^3000000000 - 1, x^2 - x", "lex");
    assert!(!ideal.contains(&ideal.ring().parse("x").unwrap(), &Options::new()).unwrap().value);
}

#[test]
fn a_rees_algebra_is_found_through_its_weights() {
    let forms = ["e^2-d*f", "c*d-b*f", "b*d-a*f", "b^2-a*c", "c^3-a*d*e", "d^3*e-c^2*f^2", "d^4-c^2*e*f"];
    let graph: Vec<String> = forms.iter().enumerate().map(|(i, form)| format!("y{i} - t*({form})")).collect();
    let ideal = ideal(&format!("t,a,b,c,d,e,f,y0,y1,y2,y3,y4,y5,y6\n101\n{}", graph.join(",")));
    let basis = ideal.elimination_basis(&["t"], Order::Grevlex, &Options::new()).unwrap();
    assert_eq!(basis.polynomials().len(), 147);
    assert!(basis.statistics().matrices.iter().map(|step| step.columns).sum::<usize>() < 1_000_000);
}
