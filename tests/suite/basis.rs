//! Bases against the textbook algorithm, and every fast path against the plainest one.

use escalier::{Certainty, ErrorKind, Ideal, Kernel, Options, Order, Verify};
use escalier_base::{Run, Settings};
use escalier_engine::f4::Mode;
use escalier_engine::groebner::groebner;
use escalier_matrix::{Isa, Path};

use crate::generate::*;
use crate::reference::Textbook;

#[test]
fn random_systems_agree_with_buchberger_in_every_field_and_order() {
    let mut judged = 0;
    for seed in seeds(1500) {
        let mut random = Generator::new(seed);
        let count = 1 + random.below(4);
        let ring = random.ring(count);
        let ideal = random.ideal(&ring);
        let Some(expected) = Textbook(&ring).basis(&ideal.generators()) else { continue };
        assert_eq!(
            ideal.groebner(&random.options()).unwrap().polynomials(),
            expected,
            "seed {seed}: {ideal:?}"
        );
        judged += 1;
    }
    assert!(judged > 1200);
}

#[test]
fn the_result_is_the_same_for_every_kernel_seed_and_thread_count() {
    for (name, p) in ["cyclic-6", "katsura-8", "eco-8", "noon-5", "mq-9"]
        .into_iter()
        .flat_map(|name| CHARACTERISTICS[1..].iter().map(move |&p| (name, p)))
    {
        let ideal = Ideal::family(name, p, 1).unwrap();
        let plain = Options::new().kernel(Kernel::Scalar).threads(1).verify(if p == 0 {
            Verify::Modular
        } else {
            Verify::Proof
        });
        let expected = ideal.groebner(&plain).unwrap();
        for (kernel, seed) in kernels().into_iter().zip(1..) {
            let basis =
                ideal.groebner(&Options::new().kernel(kernel).seed(seed).threads(seed as usize)).unwrap();
            assert_eq!(basis.polynomials(), expected.polynomials(), "{name} modulo {p} on {kernel}");
        }
    }
}

#[test]
fn both_paths_with_scouts_and_probes_agree_with_a_run_without_chance() {
    let small = seeds(150).map(|seed| {
        let mut random = Generator::new(seed);
        let ring = random.ring(4);
        in_order(&random.ideal(&ring), Order::Grevlex)
    });
    let large = [
        ("katsura-10", 32003),
        ("noon-7", (1 << 31) - 1),
        ("cyclic-7", 2),
        ("eco-10", 3),
        ("reimer-6", 4_294_967_311),
        ("chandra-7", 0),
    ];
    for (ideal, seed) in small.chain(large.map(|(name, p)| Ideal::family(name, p, 0).unwrap())).zip(0..) {
        let mut bytes = Vec::new();
        ideal
            .ring()
            .write(&ideal.generators(), None, escalier::Format::Plain, &mut bytes, &Options::new())
            .unwrap();
        let basis = |path, isa, threads| {
            // A forced path also looks at the top of each matrix first, and here the last steps are probed
            // and tails are reduced after each fall.
            let run = Run::new(Settings {
                isa: Some(isa),
                threads: Some(threads),
                seed,
                verify: Verify::Modular,
                ..Settings::default()
            });
            let system = escalier_format::read_system(run.context(), &bytes, &Default::default()).unwrap();
            groebner(
                run.context(),
                &system.ring,
                &system.polynomials,
                Mode { path: Some(path), least_probed: 0, least_blowup: 0, ..Mode::default() },
            )
            .unwrap()
            .polynomials
        };
        let run = Run::new(Settings {
            verify: if ideal.ring().characteristic() > 0 { Verify::Proof } else { Verify::Modular },
            ..Settings::default()
        });
        let system = escalier_format::read_system(run.context(), &bytes, &Default::default()).unwrap();
        let expected =
            groebner(run.context(), &system.ring, &system.polynomials, Mode::default()).unwrap().polynomials;
        assert_eq!(basis(Path::Sparse, Isa::best(), 1), expected);
        assert_eq!(basis(Path::Sparse, Isa::best(), 3), expected);
        for (isa, threads) in Isa::available().into_iter().zip([3, 1, 2, 4]) {
            assert_eq!(basis(Path::Block, isa, threads), expected, "seed {seed} on {}", isa.name());
        }
    }
}

#[test]
fn many_threads_give_the_same_bytes() {
    let cases = [
        ("katsura-10", 32003, "lex"),
        ("noon-7", 32003, "grevlex"),
        ("reimer-6", 0, "grevlex"),
        ("katsura-8", 0, "grevlex"),
    ];
    for (name, p, order) in cases {
        let ideal = in_order(&Ideal::family(name, p, 0).unwrap(), order.parse().unwrap());
        let bytes = |threads| {
            let (options, mut bytes) = (Options::new().threads(threads), Vec::new());
            let basis = ideal.groebner(&options).unwrap();
            let (polynomials, certainty) = (basis.polynomials(), Some(basis.certainty()));
            ideal.ring().write(polynomials, certainty, escalier::Format::Json, &mut bytes, &options).unwrap();
            bytes
        };
        assert!(bytes(64) == bytes(1), "{name}");
    }
}

#[test]
fn the_families_have_their_known_numbers_of_solutions() {
    let known = [
        ("cyclic-6", 156u32),
        ("katsura-7", 64),
        ("eco-7", 32),
        ("noon-4", 73),
        ("reimer-5", 144),
        ("chandra-6", 32),
        ("quadrics-5", 32),
        ("cubics-3", 27),
        ("quartics-2", 16),
        ("mq-6", 1),
    ];
    for (name, degree) in known {
        let basis = Ideal::family(name, 32003, 5).unwrap().groebner(&Options::new()).unwrap();
        let hilbert = basis.hilbert(&Options::new()).unwrap().value;
        assert_eq!((hilbert.dimension, hilbert.degree), (Some(0), degree.into()), "{name}");
    }
    assert_eq!(Ideal::family("katsura", 0, 0).unwrap_err().kind(), ErrorKind::Input);
    assert_eq!(Ideal::family("cyclic-99999", 0, 0).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn exponents_widen_to_32_bits_and_no_further() {
    for e in [100u64, 127, 20_000, 32_767, 2_000_000_000, 4_294_967_294] {
        let basis =
            ideal(&format!("x,y,z\n32003\nx^{e}*y - z^2, y^2 - 1")).groebner(&Options::new()).unwrap();
        assert_eq!(text(basis.polynomials()), format!("y^2+32002, x^{e}+32002*y*z^2"));
    }
    let tower = |e: u32| {
        ordered(&format!("a - b^3, b - c^{e}"), "lex").groebner(&Options::new().verify(Verify::Proof))
    };
    assert_eq!(text(tower(1_400_000_000).unwrap().polynomials()), "b-c^1400000000, a-c^4200000000");
    let error = tower(1_500_000_000).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("exponent"));
}

#[test]
fn thousands_of_variables_work() {
    let chain: Vec<String> =
        (1..2000).map(|i| format!("x{i} - x{}", i + 1)).chain(["x1^2 - 2".to_owned()]).collect();
    let basis = ideal(&chain.join(",")).groebner(&Options::new()).unwrap();
    assert_eq!(basis.polynomials().len(), 2000);
    assert_eq!(text(&basis.polynomials()[1998..]), "x1-x2000, x2000^2-2");
}

#[test]
fn each_level_reports_what_it_established() {
    let level = |name, p, verify| {
        Ideal::family(name, p, 0).unwrap().groebner(&Options::new().verify(verify)).unwrap().certainty()
    };
    assert_eq!(level("katsura-5", 0, Verify::Modular), Certainty::Modular);
    assert_eq!(level("katsura-5", 0, Verify::Exact), Certainty::Proof);
    assert_eq!(level("eco-9", 0, Verify::Exact), Certainty::Proof);
    // With a generator too many, the sequence is not regular, and its degrees fall.
    let redundant = ideal("x*y - 1, x^2*y + y - 3, 2*x*y - 2").groebner(&Options::new()).unwrap();
    assert_eq!(redundant.certainty(), Certainty::Exact);
    assert_eq!(level("eco-6", 0, Verify::Proof), Certainty::Proof);
    assert_eq!(level("eco-6", 7, Verify::Exact), Certainty::Randomized);
    assert_eq!(level("eco-6", 7, Verify::Proof), Certainty::Proof);
}

#[test]
fn krylov_sequences_the_walk_and_the_homogeneous_route_agree() {
    let options = Options::new();
    // Large enough for the block recurrence, which a proof does without.
    let large = in_order(&Ideal::family("katsura-12", 65521, 0).unwrap(), Order::Lex);
    assert_eq!(
        large.groebner(&options).unwrap().polynomials(),
        large.groebner(&options.clone().verify(Verify::Proof)).unwrap().polynomials()
    );
    for (name, p, order) in [
        ("katsura-5", 0, "lex"),
        ("cyclic-5", 0, "lex"),
        ("noon-4", 3, "elim:2"),
        ("eco-6", 32003, "weight:5,1,4,1,2,3"),
    ] {
        let finite = in_order(&Ideal::family(name, p, 0).unwrap(), order.parse().unwrap());
        // A variable that does not occur makes the dimension positive, and changes nothing else.
        let count = finite.ring().variables().len();
        let blocks = Order::Block(vec![(finite.ring().order().clone(), count), (Order::Lex, 1)]);
        let ring =
            escalier::Ring::new([finite.ring().variables(), &["w".to_owned()]].concat(), p, blocks).unwrap();
        let infinite =
            Ideal::new(&ring, finite.generators().iter().map(|f| f.in_ring(&ring).unwrap())).unwrap();
        assert_eq!(
            text(finite.groebner(&options).unwrap().polynomials()),
            text(infinite.groebner(&options).unwrap().polynomials())
        );
    }
}
