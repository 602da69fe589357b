//! Fans and universal bases, against the bases that the engine finds for weight orders.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use escalier::fields::AnyField;
use escalier::{
    BigInt, Certainty, Cone, ErrorKind, Ideal, Input, Options, Order, Polynomial, Progress, Ring,
};

use crate::generate::{Generator, ideal, seeds, text};

fn read(system: &str) -> Ideal<AnyField> {
    Ideal::read_any(system.as_bytes(), &Input::new(), &Options::new()).unwrap()
}

fn leads(list: &[Polynomial<AnyField>]) -> BTreeSet<Vec<u32>> {
    list.iter().map(|g| g.leading_exponents().unwrap()).collect()
}

/// The reduced basis for some weights, by F4.
fn basis_at(ideal: &Ideal<AnyField>, weight: &[u32]) -> Vec<Polynomial<AnyField>> {
    let order = Order::Weight(weight.to_vec());
    let ring = Ring::over(ideal.ring().variables(), &ideal.ring().field(), order).unwrap();
    let moved = Ideal::new(&ring, ideal.generators().iter().map(|f| f.in_ring(&ring).unwrap())).unwrap();
    moved.groebner(&Options::new().threads(1)).unwrap().polynomials().to_vec()
}

/// The text of the monic multiple in the ring of `ideal`.
fn monic(ideal: &Ideal<AnyField>, g: &Polynomial<AnyField>) -> String {
    let principal = Ideal::new(ideal.ring(), [g.in_ring(ideal.ring()).unwrap()]).unwrap();
    principal.groebner(&Options::new().threads(1)).unwrap().polynomials()[0].to_string()
}

/// The least product of the weights with the normal of a facet.
fn margin(cone: &Cone<AnyField>, weight: &[u32]) -> i64 {
    let product = |normal: &Vec<i64>| normal.iter().zip(weight).map(|(x, &w)| x * i64::from(w)).sum();
    cone.facets.iter().map(product).min().unwrap_or(1)
}

/// Each cone is one of the ideal, their bases make up the universal one, and random weights find no other cone.
fn compare_with_f4(ideal: &Ideal<AnyField>, generator: &mut Generator) -> usize {
    let cones = ideal.fan(&generator.options()).unwrap().value.cones;
    let mut union = BTreeSet::new();
    for cone in &cones {
        let weight: Vec<u32> = cone.weight.iter().map(|w| w.try_into().unwrap()).collect();
        assert!(!weight.contains(&0) && margin(cone, &weight) > 0, "{ideal:?}");
        let basis = basis_at(ideal, &weight);
        assert_eq!(leads(&basis), leads(&cone.leading), "{ideal:?}");
        union.extend(basis.iter().map(|g| monic(ideal, g)));
    }
    assert_eq!(cones.iter().map(|cone| leads(&cone.leading)).collect::<BTreeSet<_>>().len(), cones.len());
    let universal = ideal.universal_basis(&generator.options()).unwrap().value;
    assert_eq!(universal.len(), union.len(), "{ideal:?}");
    assert_eq!(universal.iter().map(Polynomial::to_string).collect::<BTreeSet<_>>(), union);
    for _ in 0..10 {
        let weight: Vec<u32> =
            ideal.ring().variables().iter().map(|_| 1 + generator.below(60) as u32).collect();
        let expected = leads(&basis_at(ideal, &weight));
        assert!(cones.iter().any(|cone| leads(&cone.leading) == expected && margin(cone, &weight) >= 0));
        assert!(cones.iter().all(|cone| leads(&cone.leading) == expected || margin(cone, &weight) <= 0));
    }
    cones.len()
}

#[test]
fn random_fans_agree_with_weight_orders() {
    let mut cones = 0;
    for seed in seeds(30) {
        let mut generator = Generator::new(seed);
        let count = 2 + generator.below(3);
        let ring = generator.ring(count);
        let degree = 6 - count;
        let generators: Vec<Polynomial> =
            (0..count - generator.below(2)).map(|_| generator.polynomial(&ring, 4, degree)).collect();
        let system =
            format!("{}\n{}\n{}", ring.variables().join(","), ring.characteristic(), text(&generators));
        let input = Input::new().order(ring.order().clone());
        let ideal = Ideal::read_any(system.as_bytes(), &input, &Options::new()).unwrap();
        cones += compare_with_f4(&ideal, &mut generator);
    }
    assert!(cones > 200, "only {cones} cones were compared");
}

#[test]
fn every_field_has_fans() {
    let large = "GF(340282366920938463463374607431768211507)(a)";
    for field in ["Q(a)", "GF(3)(a)", "Q[a]/(a^2-2)", "GF(2)[a]/(a^3+a+1)", large] {
        let ideal = read(&format!("x,y,z\n{field}\nx^2+a*y*z+z, (a+1)*y^2+x-z"));
        assert!(compare_with_f4(&ideal, &mut Generator::new(0)) > 4, "{field}");
    }
}

#[test]
fn trivial_ideals_have_one_cone() {
    for (system, leading, universal) in [
        ("x,y\n0\n0", "", ""),
        ("x,y\n0\nx*y-1, x", "1", "1"),
        ("x\n7\n2*x^3-2, x^2-1", "x", "x+6"),
        ("x,y\n0\nx^2*y-x*y+1", "x^2*y", "x^2*y-x*y+1"),
    ] {
        let fan = ideal(system).fan(&Options::new()).unwrap().value;
        assert!(fan.cones.len() == 1 && fan.cones[0].facets.is_empty(), "{system}");
        assert_eq!(text(&fan.cones[0].leading), leading);
        assert_eq!(text(&ideal(system).universal_basis(&Options::new()).unwrap().value), universal);
    }
}

#[test]
fn the_elementary_symmetric_polynomials_have_a_cone_for_each_permutation() {
    let system = "a+b+c+d, a*b+a*c+a*d+b*c+b*d+c*d, a*b*c+a*b*d+a*c*d+b*c*d, a*b*c*d";
    let fan = ideal(system).fan(&Options::new()).unwrap();
    assert_eq!((fan.value.cones.len(), fan.certainty), (24, Certainty::Proof));
    assert!(fan.value.cones.iter().all(|cone| cone.facets.len() == 3));
}

#[test]
fn a_fan_has_its_known_size() {
    let fan = ideal("a^5+b^3+c^2-1, a^2+b^2+c-1, a^6+b^5+c^3-1").fan(&Options::new()).unwrap();
    assert_eq!(fan.value.cones.len(), 360);
}

#[test]
fn weights_outgrow_a_word_and_exponents_never_wrap() {
    let steep = ideal("(a*p - b^2000000000*q) * (b*r - c^2000000000*s) * (c*t - d^2000000000*u)");
    let cones = steep.fan(&Options::new()).unwrap().value.cones;
    assert_eq!(cones.len(), 8);
    assert!(cones.iter().flat_map(|cone| &cone.weight).any(|weight| *weight > BigInt::from(u64::MAX)));
    let error = ideal("x - y^3000000000, z - x^2").fan(&Options::new()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
}

#[test]
fn a_walk_reports_its_cones_and_can_be_stopped() {
    let cancel = Arc::new(AtomicBool::new(false));
    let flag = cancel.clone();
    let options = Options::new().cancel(cancel).progress(move |news| {
        if matches!(news, Progress::Walking { cones: 100.., .. }) {
            flag.store(true, Ordering::Relaxed);
        }
    });
    let large = ideal("a,b,c,d\n32003\na^3+b^2*c+d+1, b^3+c*d+a, c^3+a*b*d+2, d^2+a*c+b");
    let error = large.universal_basis(&options).unwrap_err();
    assert!(error.kind() == ErrorKind::Cancelled && error.to_string().contains("cones"), "{error}");
}

#[cfg(feature = "cli")]
#[test]
fn the_command_prints_and_draws_the_same_at_any_thread_count() {
    let shell = crate::cli::Shell::new();
    shell.stdout("echo 'x^2*y-z, y^2*z-x, z^2*x-y' > in.ms");
    let json = shell.stdout("escalier fan in.ms --threads 1 --svg fan.svg");
    assert_eq!(json, shell.stdout("escalier fan in.ms --threads 3 --seed 5"));
    let fan: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_eq!(fan["count"], fan["cones"].as_array().unwrap().len());
    assert_eq!(fan["count"], shell.stdout("cat fan.svg").matches("<polygon").count());
    let plane =
        shell.stdout("escalier fan examples/circle-hyperbola.ms --svg fan.svg -o /dev/null; cat fan.svg");
    assert!(plane.matches("<polygon").count() == 4 && plane.contains(">x, y^4</text>"), "{plane}");
    assert_eq!(shell.stdout("echo '2*x-y^2' | escalier gb - --universal --order lex"), "x,y\n0\nx-1/2*y^2\n");
    shell.fails("echo 'a+b+c+d' | escalier fan - --svg fan.svg", 2, "4 variables");
    shell.fails("escalier gb in.ms --universal --leading", 2, "--leading");
    shell.fails("escalier gen katsura-6 --char 32003 | escalier fan - --timeout 0.5", 3, "time limit");
}
