//! The exact check without pairs over Q: it must refuse whatever Buchberger's criterion would.

use dashu_int::IBig;
use escalier::{Certainty, Format, Ideal, Options, Strategy, Verify};
use escalier_base::{Context, Run, Settings};
use escalier_engine::f4::Mode;
use escalier_engine::groebner::{Generators, groebner};
use escalier_engine::lift::Problem;
use escalier_engine::verify::Claim;
use escalier_format::{System, read_system};
use escalier_matrix::Isa;
use escalier_rings::{Coefficients, Polynomial};

use crate::generate::*;

const PRIME: u64 = 1_073_741_827;

fn run(verify: Verify, isa: Isa) -> Run {
    Run::new(Settings { verify, isa: Some(isa), threads: Some(2), ..Settings::default() })
}

fn run_by(strategy: Strategy, verify: Verify, isa: Isa) -> Run {
    Run::new(Settings { verify, isa: Some(isa), strategy: Some(strategy), ..Settings::default() })
}

/// The system with each variable scaled, so that its numbers are too long for the check in integers.
fn stretched(cx: Context, ideal: &Ideal) -> System {
    let mut bytes = Vec::new();
    ideal.ring().write(&ideal.generators(), None, Format::Plain, &mut bytes, &Options::new()).unwrap();
    let mut system = read_system(cx, &bytes, &Default::default()).unwrap();
    for f in &mut system.polynomials {
        let Coefficients::Rational(list) = &mut f.coefficients else { unreachable!() };
        for (numerator, monomial) in list.numerators.iter_mut().zip(f.support.iter()) {
            for power in monomial {
                *numerator *=
                    (IBig::from(10u64.pow(19)).pow(2) + power.variable).pow(power.exponent as usize);
            }
        }
    }
    system
}

/// What the check makes of `candidate`, after a run at [`PRIME`] that has lost the element `lost` if there is one.
fn verdict(
    cx: Context,
    system: &System,
    lost: Option<usize>,
    candidate: Vec<Polynomial>,
) -> Option<Certainty> {
    let generators = Generators::new(&system.ring, &system.polynomials, Mode::default());
    let mut learnt = generators.learn(cx, cx.arithmetic(PRIME)).unwrap().fitting().unwrap();
    learnt
        .plan
        .trace
        .retain(&(0..learnt.supports.len()).filter(|&index| Some(index) != lost).collect::<Vec<_>>());
    generators.check(cx, learnt.plan, candidate).unwrap().map(|checked| checked.basis.certainty)
}

#[test]
fn a_changed_coefficient_and_a_dropped_element_are_refused() {
    // No degree falls; degrees fall in a regular sequence, and in one that is not; the trace is complete.
    let cases = [
        ("katsura-5", Strategy::Pairs, Verify::Exact),
        ("noon-3", Strategy::Pairs, Verify::Exact),
        ("eco-5", Strategy::Pairs, Verify::Proof),
        ("cyclic-4", Strategy::Pairs, Verify::Proof),
        ("cyclic-4", Strategy::Pairs, Verify::Modular),
        ("cyclic-4", Strategy::Signatures, Verify::Proof),
        ("noon-4", Strategy::Signatures, Verify::Exact),
        ("noon-4", Strategy::Signatures, Verify::Modular),
    ];
    for ((name, strategy, verify), isa) in
        Isa::available().into_iter().flat_map(|isa| cases.map(|case| (case, isa)))
    {
        let run = run_by(strategy, verify, isa);
        let (cx, mut random) = (run.context(), Generator::new(3));
        let system = stretched(cx, &Ideal::family(name, 0, 0).unwrap());
        let basis = groebner(cx, &system.ring, &system.polynomials, Mode::default()).unwrap().polynomials;
        let expected = if verify == Verify::Modular { Certainty::Modular } else { Certainty::Proof };
        assert_eq!(verdict(cx, &system, None, basis.clone()), Some(expected), "{name}");
        // An error that every prime below 2^16 divides passes all that is done at one small prime.
        let hidden: IBig =
            (3 << 14..1 << 16).filter(|&n| escalier_matrix::is_prime(n)).map(IBig::from).product();
        for (index, error) in (0..basis.len()).zip([IBig::ONE, hidden].iter().cycle()) {
            let (mut changed, mut short) = (basis.clone(), basis.clone());
            let Coefficients::Rational(list) = &mut changed[index].coefficients else { unreachable!() };
            let term = 1 + random.below(list.numerators.len() - 1);
            list.numerators[term] += error;
            short.remove(index);
            assert_eq!(verdict(cx, &system, None, changed), None, "{name} {index}");
            assert_eq!(verdict(cx, &system, None, short), None, "{name} {index}");
        }
    }
}

#[test]
fn a_set_that_fails_only_on_pairs_that_are_not_checked_over_q_is_refused() {
    // The first is refused by its Hilbert series, and the others by their pairs modulo a prime.
    for name in ["katsura-6", "noon-4", "eco-7"] {
        let run = run(Verify::Exact, Isa::best());
        let (cx, mut tempting) = (run.context(), 0);
        let system = stretched(cx, &Ideal::family(name, 0, 0).unwrap());
        let (ring, input) = (&system.ring, &system.polynomials[..]);
        let basis = groebner(cx, ring, input, Mode::default()).unwrap().polynomials;
        for lost in (0..basis.len()).filter(|&index| basis[index].lead().len() > 1) {
            // Its steps hold, its leads have the right codimension, and the input reduces to zero by it.
            let mut set = basis.clone();
            set.remove(lost);
            let claim = Claim { ring, basis: &set, targets: input, pairs: false };
            if claim.refute(cx.verifying(Verify::Modular)).unwrap().is_none() {
                assert_eq!(verdict(cx, &system, Some(lost), set), None, "{name} without {lost}");
                tempting += 1;
            }
        }
        assert!(tempting >= 2, "{name}");
    }
}

#[test]
fn a_row_that_gives_zero_only_at_its_prime_is_refused() {
    // The S-polynomial is (b - 1) y^2 z, so the input is a basis just modulo the factors of b - 1.
    let b = IBig::from(PRIME) * IBig::from(7).pow(5000) + 1;
    for (b, is_basis) in [(IBig::ONE, true), (b, false)] {
        let levels = [Verify::Modular, Verify::Exact, Verify::Proof];
        for (strategy, verify) in
            levels.into_iter().flat_map(|verify| [(Strategy::Signatures, verify), (Strategy::Pairs, verify)])
        {
            let run = run_by(strategy, verify, Isa::best());
            let cx = run.context();
            let text = format!("x,y,z\n0\nx*z+{b}*y*z,\nx*y+y^2");
            let system = read_system(cx, text.as_bytes(), &Default::default()).unwrap();
            let generators = Generators::new(&system.ring, &system.polynomials, Mode::default());
            let learnt = generators.learn(cx, cx.arithmetic(PRIME)).unwrap().fitting().unwrap();
            assert_eq!(learnt.plan.trace.is_complete(), strategy == Strategy::Signatures);
            assert_eq!(
                verdict(cx, &system, None, system.polynomials.clone()).is_some(),
                is_basis,
                "{verify:?}"
            );
        }
    }
}

#[test]
fn traces_of_signatures_and_of_pairs_lift_to_one_basis() {
    for seed in seeds(200) {
        let mut random = Generator::new(seed);
        let ring = escalier::Ring::new(["w", "x", "y", "z"], 0, escalier::Order::Grevlex).unwrap();
        let ideal = Ideal::new(&ring, (0..2 + seed % 3).map(|_| random.polynomial(&ring, 3, 2))).unwrap();
        let [signed, paired] = [Strategy::Signatures, Strategy::Pairs].map(|strategy| {
            let verify =
                if strategy == Strategy::Pairs || seed % 2 == 0 { Verify::Proof } else { Verify::Modular };
            ideal.groebner(&Options::new().strategy(strategy).verify(verify)).unwrap().polynomials().to_vec()
        });
        assert_eq!(signed, paired, "seed {seed}");
    }
}

#[test]
fn what_the_steps_prove_passes_the_pairs_and_has_the_shape_of_the_textbook_basis() {
    for seed in seeds(150) {
        let mut random = Generator::new(seed);
        let ring = escalier::Ring::new(["x", "y", "z"], 0, escalier::Order::Grevlex).unwrap();
        let isas = Isa::available();
        let run = run(Verify::Proof, isas[seed as usize % isas.len()]);
        let (cx, original) = (run.context(), random.ideal(&ring));
        let system = stretched(cx, &original);
        let found = groebner(cx, &system.ring, &system.polynomials, Mode::default()).unwrap();
        let claim = Claim {
            ring: &system.ring,
            basis: &found.polynomials,
            targets: &system.polynomials,
            pairs: true,
        };
        assert_eq!((found.certainty, claim.refute(cx).unwrap()), (Certainty::Proof, None), "seed {seed}");
        let Some(expected) = crate::reference::Textbook(&ring).basis(&original.generators()) else {
            continue;
        };
        let terms: Vec<usize> = found.polynomials.iter().map(|g| g.support.len()).collect();
        assert_eq!(terms, expected.iter().map(|g| g.term_count()).collect::<Vec<_>>(), "seed {seed}");
    }
}
