//! Certificates hold, stay small, and are refused after any change; and a basis can be extended.

use escalier::{Certificate, Flaw, Options, Order};
use escalier_matrix::Random;
use serde_json::Value;

use crate::fields::{Ideal, Ring, ring};

fn ideal(ring: &Ring, text: &str) -> Ideal {
    Ideal::new(ring, text.split(',').map(|text| ring.parse(text).unwrap())).unwrap()
}

fn random_text(random: &mut Random) -> String {
    let mut name = || ["x", "y", "z", "w", "1", "2"][random.below(6) as usize];
    format!("{}*{} + {}*{} - {}", name(), name(), name(), name(), name())
}

fn flaw(ideal: &Ideal, json: &str) -> Option<Flaw> {
    let options = Options::new();
    ideal
        .check_certificate(&Certificate::read(ideal.ring(), json.as_bytes(), &options).unwrap(), &options)
        .unwrap()
}

#[test]
fn each_element_of_a_basis_has_a_certificate_over_every_field() {
    for (seed, field) in
        ["0", "2", "32003", "GF(9)", "GF(2^127-1)", "Q[a]/(a^2-2)", "Q(a)"].into_iter().enumerate()
    {
        let (mut random, options) = (Random::new(seed as u64), Options::new());
        for order in [Order::Grevlex, Order::Lex] {
            let ring = ring("x,y,z,w", field, order);
            let system = ideal(&ring, &[(); 3].map(|()| random_text(&mut random)).join(","));
            for g in system.groebner(&options).unwrap().polynomials() {
                let proof = system.certificate(g, &options).unwrap().value.unwrap();
                assert_eq!((&proof.steps().pop().unwrap().0, flaw(&system, &proof.to_json())), (g, None));
            }
        }
    }
}

#[test]
fn a_changed_certificate_is_refused() {
    let system = ideal(&ring("x,y,z", "0", Order::Grevlex), "x - y, z^7, x*y");
    let stored = include_str!("../fixtures/certificate-1.json");
    assert_eq!(flaw(&system, stored), None);
    let changed = |pointer: &str, value: Value| {
        let mut json: Value = serde_json::from_str(stored).unwrap();
        *json.pointer_mut(pointer).unwrap() = value;
        flaw(&system, &json.to_string())
    };
    assert_eq!(changed("/steps/0/from/0/times", "2".into()), Some(Flaw::Sum(3)));
    assert_eq!(changed("/steps/0/from/0/index", 1.into()), Some(Flaw::Sum(3)));
    assert_eq!(changed("/steps/0/from/0/index", 3.into()), Some(Flaw::Index(3)));
    assert_eq!(changed("/steps/1/polynomial", "x".into()), Some(Flaw::Sum(4)));
    assert_eq!(changed("/power", 1.into()), Some(Flaw::Conclusion));
    assert_eq!(changed("/target", "z".into()), Some(Flaw::Conclusion));
    assert_eq!(changed("/steps", Value::Array(Vec::new())), Some(Flaw::Conclusion));
    assert_eq!(changed("/core", vec![0].into()), Some(Flaw::Core));
    let later = stored.replace("\"version\": 1", "\"version\": 2");
    assert!(Certificate::read(system.ring(), later.as_bytes(), &Options::new()).is_err());
}

#[test]
fn a_certificate_along_a_circuit_grows_with_its_length() {
    const ROUNDS: usize = 20;
    let wire = |side: char, round: usize| if round == 0 { "x".to_owned() } else { format!("{side}{round}") };
    let wires = || (1..=ROUNDS).flat_map(|round| ['a', 'b'].map(|side| (side, round)));
    let names: String = wires().rev().map(|(side, round)| wire(side, round) + ",").collect();
    let gates: Vec<String> = wires()
        .map(|(side, round)| format!("{} - ({} + {round})^3", wire(side, round), wire(side, round - 1)))
        .collect();
    let ring = ring(&(names + "x"), "32003", Order::Grevlex);
    let target = ring.parse(&format!("a{ROUNDS} - b{ROUNDS}")).unwrap();
    let proof = ideal(&ring, &gates.join(",")).certificate(&target, &Options::new()).unwrap().value.unwrap();
    assert!(proof.to_json().len() < 1000 * ROUNDS);
}

#[test]
fn an_extended_basis_is_that_of_all_generators() {
    for (seed, field) in ["0", "2", "32003", "GF(2^127-1)", "Q(a)"].into_iter().enumerate() {
        let (mut random, options) = (Random::new(seed as u64), Options::new());
        for order in [Order::Grevlex, Order::Grlex, Order::Lex].into_iter().cycle().take(9) {
            let ring = ring("x,y,z,w,u", field, order);
            let (mut texts, mut basis) =
                (vec!["0".to_owned()], ideal(&ring, "0").groebner(&options).unwrap());
            for round in 0..6 {
                texts.push(if round == 2 { "u^2 - 3".to_owned() } else { random_text(&mut random) });
                basis = basis.extend(&[ring.parse(&texts[round + 1]).unwrap()], &options).unwrap();
                let anew = ideal(&ring, &texts.join(",")).groebner(&options).unwrap();
                assert_eq!(basis.polynomials(), anew.polynomials(), "{texts:?} over {field}");
            }
        }
    }
}
