//! Unlucky primes, and a verifier that can fail.

use dashu_int::UBig;
use escalier::{Certainty, ErrorKind, Fault, Ideal, Options, Verify};
use escalier_base::{Run, Settings};
use escalier_engine::verify::Claim;
use escalier_format::{polynomial_text, read_system};
use escalier_matrix::Isa;

use crate::generate::*;

fn primes(count: usize) -> Vec<u64> {
    (1u64 << 30..).filter(|&n| escalier_matrix::is_prime(n)).take(count).collect()
}

fn product(primes: &[u64]) -> UBig {
    primes.iter().map(|&p| UBig::from(p)).product()
}

fn scripted(scripted_primes: Vec<u64>, verify: Verify, isa: Isa) -> Run {
    Run::new(Settings { scripted_primes, verify, isa: Some(isa), threads: Some(2), ..Settings::default() })
}

/// The basis and its certainty, which must be the same on every kernel.
fn basis_with(system: &str, script: Vec<u64>, verify: Verify) -> (String, Certainty) {
    let mut results: Vec<_> = Isa::available()
        .into_iter()
        .map(|isa| basis_on(system, scripted(script.clone(), verify, isa)))
        .collect();
    results.dedup();
    assert_eq!(results.len(), 1, "the kernels disagree on {system}");
    results.remove(0)
}

fn basis_on(system: &str, run: Run) -> (String, Certainty) {
    let system = read_system(run.context(), system.as_bytes(), &Default::default()).unwrap();
    let basis = escalier_algebra::routes::basis(run.context(), &system.ring, &system.polynomials).unwrap();
    (
        basis
            .polynomials
            .iter()
            .map(|g| polynomial_text(&system.names, &system.ring, g, escalier::Format::Plain))
            .collect::<Vec<_>>()
            .join(", "),
        basis.certainty,
    )
}

/// Systems that go wrong modulo the divisors of `N`, each in its own way.
const TRAPS: [&str; 6] = [
    "N*x^2 + y, x*y - 1",
    "x^2 + y/N, x*y - 1",
    "x^2 + N*y + 1, x*y + z + 1",
    "x*y - 1, x*y + N*y^2 + x - 3",
    "x^2 - y, x^2 - y + N*(y - 2)",
    "x - y, (N + 1)*x - y - 1",
];

#[test]
fn unlucky_primes_come_first_in_the_middle_or_nearly_always() {
    let script = primes(40);
    let most: Vec<u64> =
        script.iter().enumerate().filter(|entry| entry.0 % 5 != 2).map(|entry| *entry.1).collect();
    for (unlucky, verify) in [
        (&script[..1], Verify::Exact),
        (&script[1..2], Verify::Exact),
        (&most[..], Verify::Proof),
        (&script[..], Verify::Proof),
    ] {
        for trap in TRAPS {
            let system = trap.replace('N', &product(unlucky).to_string());
            let expected =
                crate::reference::Textbook(ideal(&system).ring()).basis(&ideal(&system).generators());
            let expected = text(&expected.unwrap_or_else(|| {
                ideal(&system).groebner(&Options::new().verify(Verify::Proof)).unwrap().polynomials().to_vec()
            }));
            assert_eq!(
                basis_with(&system, script.clone(), verify).0,
                expected,
                "{trap} with {} unlucky primes",
                unlucky.len()
            );
        }
    }
}

#[test]
fn only_a_proof_finds_a_solution_that_every_prime_used_has_lost() {
    let (script, n) = (primes(4), product(&primes(4)));
    // Two equations are a regular sequence, whose steps are checked at the level `exact` too.
    let regular = format!("y - x, ({n} + 1)*x*y - x^2 - x");
    assert_eq!(basis_with(&regular, script.clone(), Verify::Exact).0, format!("x-y, y^2-1/{n}*y"));
    let system = format!("{regular}, 2*y - 2*x");
    assert_eq!(basis_with(&system, script.clone(), Verify::Exact), ("y, x".to_owned(), Certainty::Exact));
    assert_eq!(basis_with(&system, script, Verify::Proof), (format!("x-y, y^2-1/{n}*y"), Certainty::Proof));
}

#[test]
fn a_changed_coefficient_and_a_dropped_element_are_found() {
    let cases = [
        ("katsura-5", 0, Verify::Exact),
        ("cyclic-5", 0, Verify::Modular),
        ("eco-6", 2, Verify::Modular),
        ("noon-3", 32003, Verify::Proof),
    ];
    for ((name, p, verify), kernel) in
        kernels().into_iter().flat_map(|kernel| cases.map(|case| (case, kernel)))
    {
        let (ideal, options) =
            (Ideal::family(name, p, 0).unwrap(), Options::new().verify(verify).kernel(kernel));
        let basis = ideal.groebner(&options).unwrap().polynomials().to_vec();
        assert_eq!(ideal.check(&basis, &options).unwrap().value, None);
        for index in 0..basis.len() {
            let (mut changed, mut short) = (basis.clone(), basis.clone());
            changed[index] = basis[index].plus(&ideal.ring().parse("1").unwrap()).unwrap();
            short.remove(index);
            assert!(ideal.check(&changed, &options).unwrap().value.is_some(), "{name} {index}");
            assert!(ideal.check(&short, &options).unwrap().value.is_some(), "{name} {index}");
        }
    }
}

#[test]
fn an_error_that_is_a_multiple_of_every_prime_used_is_found() {
    let (ideal, script) = (Ideal::family("katsura-5", 0, 0).unwrap(), primes(60));
    let basis = ideal.groebner(&Options::new()).unwrap();
    let refuted = |verify, isa| {
        let (run, last) = (
            scripted(script.clone(), verify, isa),
            format!("{} + {}", text(basis.polynomials()), product(&script)),
        );
        let system = read_system(run.context(), last.as_bytes(), &Default::default()).unwrap();
        Claim { ring: &system.ring, basis: &system.polynomials, targets: &[], pairs: true }
            .refute(run.context())
            .unwrap()
            .is_some()
    };
    for isa in Isa::available() {
        assert!(!refuted(Verify::Modular, isa), "the scripted primes must hide the error");
        assert!(refuted(Verify::Exact, isa));
    }
}

#[test]
fn a_check_names_its_fault_and_takes_any_basis() {
    let system = ideal("x^2 - y, x*y - 1");
    let fault = |candidate: &str| {
        system
            .check(&system.ring().read(candidate.as_bytes(), &Options::new()).unwrap(), &Options::new())
            .unwrap()
            .value
    };
    assert_eq!(fault("0, x^2 - y, x*y - 1"), Some(Fault::Pair(1, 2)));
    assert_eq!(fault("x^2 - y"), Some(Fault::Generator(1)));
    assert_eq!(fault("x^2 - y, x - 1, y - 1"), Some(Fault::Outside(1)));
    assert_eq!(fault("3*x^2 - 3*y + x*y - 1, x^3 - 1, y^2 - x, x*y - 1, 0, x*y - 1"), None);
}

#[test]
fn a_trace_serves_other_coefficients_and_fields_or_says_that_it_does_not() {
    let options = Options::new();
    let system = |p: u64, seed: u64| {
        let (mut random, ring) = (
            Generator::new(seed),
            escalier::Ring::new(["x", "y", "z"], p, escalier::Order::Grevlex).unwrap(),
        );
        let shape = ring.parse("(x + y + z + 1)^2").unwrap().exponents();
        Ideal::new(
            &ring,
            (0..3).map(|_| {
                ring.from_residues(&[(); 10].map(|()| 1 + random.below(9999) as u64), &shape).unwrap()
            }),
        )
        .unwrap()
    };
    let trace = system((1 << 31) - 1, 0).learn(&options).unwrap();
    for (p, seed) in [((1 << 31) - 1, 1), ((1 << 61) - 1, 2), (0, 3)] {
        assert_eq!(
            trace.replay(&system(p, seed), &options).unwrap().polynomials(),
            system(p, seed).groebner(&options).unwrap().polynomials()
        );
    }
    // Over a tiny field most systems are special; none may give a wrong basis.
    let fits = |&seed: &u64| match trace.replay(&system(11, seed), &options) {
        Ok(basis) => {
            (
                assert_eq!(basis.polynomials(), system(11, seed).groebner(&options).unwrap().polynomials()),
                true,
            )
                .1
        }
        Err(error) => (assert_eq!(error.kind(), ErrorKind::Mismatch), false).1,
    };
    assert!((10..190).contains(&(0..200).filter(fits).count()));
    for p in [0, 32003] {
        let dependent = ideal(&format!("x,y\n{p}\nx^2 + y, 2*x^2 + 2*y")).learn(&options).unwrap();
        for other in ["x^2 + y, 2*x^2 + 3*y", "x^2 + x, x^2 + y", "x^2 + y"] {
            assert_eq!(
                dependent.replay(&ideal(&format!("x,y\n{p}\n{other}")), &options).unwrap_err().kind(),
                ErrorKind::Mismatch
            );
        }
    }
}

#[test]
fn the_modular_level_tries_fresh_primes_on_an_eliminant() {
    // The constant is 1 modulo both primes, so two images agree on a wrong result.
    let script = primes(2);
    let text = format!("x^2-{}", product(&script) + 1u8);
    for isa in Isa::available() {
        let settings = Settings { verify: Verify::Modular, isa: Some(isa), ..Settings::default() };
        let run = Run::new(Settings { scripted_lifting_primes: script.clone(), ..settings });
        let system = read_system(run.context(), text.as_bytes(), &Default::default()).unwrap();
        let found = escalier_algebra::ideals::eliminant(run.context(), &system.ring, &system.polynomials, 0);
        assert_eq!(
            polynomial_text(&system.names, &system.ring, &found.unwrap().0, escalier::Format::Plain),
            text
        );
    }
}
