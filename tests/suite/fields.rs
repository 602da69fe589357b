//! Bases over every field against Buchberger's algorithm on plain arithmetic, and their text in every dialect.

use escalier::fields::{AnyField, Field};
use escalier::{Certainty, ErrorKind, Format, Input, Options, Order, Verify};
use escalier_matrix::Random;

pub type Ring = escalier::Ring<AnyField>;
pub type Polynomial = escalier::Polynomial<AnyField>;
pub type Ideal = escalier::Ideal<AnyField>;

pub const FIELDS: [&str; 11] = [
    "GF(2^127-1)",
    "GF(2^255-19)",
    "GF(2^521-1)",
    "GF(2^8)",
    "GF(2)[a]/(a^128+a^7+a^2+a+1)",
    "GF(32003^2)",
    "GF(3^5)",
    "Q[a]/(a^2-2)",
    "Q[a]/(a^3-a-1)",
    "Q(a,b)",
    "GF(7)(a)",
];

pub fn ring(variables: &str, field: &str, order: Order) -> Ring {
    Ring::over(variables.split(','), &field.parse().unwrap(), order).unwrap()
}

fn read(text: &str) -> escalier::Result<Ideal> {
    Ideal::read_any(text.as_bytes(), &Input::new(), &Options::new())
}

/// The leading coefficient times a monomial.
fn lead_times(f: &Polynomial, exponents: &[u32]) -> Polynomial {
    f.ring().from_field_terms(&f.field_coefficients()[..1], exponents).unwrap()
}

fn monic(f: &Polynomial) -> Polynomial {
    let lead = lead_times(f, &vec![0; f.ring().variables().len()]);
    f.divide(&[lead], &Options::new()).unwrap().0.remove(0)
}

/// The reduced basis as a textbook finds it, in no particular sequence.
fn textbook(generators: &[Polynomial]) -> Vec<Polynomial> {
    let remainder = |f: &Polynomial, by: &[Polynomial]| f.divide(by, &Options::new().threads(1)).unwrap().1;
    let mut basis: Vec<Polynomial> = generators.iter().filter(|f| !f.is_zero()).map(monic).collect();
    let mut next = 0;
    while next < basis.len() {
        for other in 0..next {
            let (f, g) = (&basis[next], &basis[other]);
            let (a, b) = (f.leading_exponents().unwrap(), g.leading_exponents().unwrap());
            let lack =
                |a: &[u32], b: &[u32]| a.iter().zip(b).map(|(a, b)| b.saturating_sub(*a)).collect::<Vec<_>>();
            let raised = |f: &Polynomial, by: Vec<u32>| lead_times(f, &by).times(f).unwrap();
            let rest = remainder(&raised(f, lack(&a, &b)).minus(&raised(g, lack(&b, &a))).unwrap(), &basis);
            basis.extend((!rest.is_zero()).then(|| monic(&rest)));
        }
        next += 1;
    }
    for index in (0..basis.len()).rev() {
        let f = basis.remove(index);
        let rest = remainder(&f, &basis);
        basis.extend((!rest.is_zero()).then(|| monic(&rest)));
    }
    basis
}

pub fn random_polynomial(ring: &Ring, random: &mut Random) -> Polynomial {
    let field = ring.field();
    let names: Vec<&str> =
        field.parameters().iter().map(String::as_str).chain(field.generator()).chain(["5"]).collect();
    let mut pick = |list: &[&str]| list[random.below(list.len() as u64) as usize].to_owned();
    let term = |monomials: &[&str]| {
        format!("({} + {})*{}", pick(&names), pick(&["1", "2", "3", "4"]), pick(monomials))
    };
    let terms = [&["x^2", "x*y", "y^2"][..], &["x", "y", "x*y"], &["1", "y"]].map(term);
    ring.parse(&terms.join(" + ")).unwrap()
}

#[test]
fn random_bases_over_every_field_are_those_of_the_textbook() {
    for (seed, field) in FIELDS.iter().enumerate() {
        let mut random = Random::new(seed as u64);
        for (round, order) in [Order::Grevlex, Order::Lex, Order::Grlex].iter().cycle().take(6).enumerate() {
            let ring = ring("x,y", field, order.clone());
            let generators = [(); 2].map(|()| random_polynomial(&ring, &mut random));
            let expected = textbook(&generators);
            let level = [Verify::Modular, Verify::Exact, Verify::Proof][round / 2];
            let basis =
                Ideal::new(&ring, generators).unwrap().groebner(&Options::new().verify(level)).unwrap();
            assert_eq!(basis.polynomials().len(), expected.len(), "{field}, round {round}");
            assert!(basis.polynomials().iter().all(|g| expected.contains(g)), "{field}, round {round}");
            assert!(level != Verify::Proof || basis.certainty() == Certainty::Proof, "{field}");
        }
    }
}

#[test]
fn parameters_are_checked_modularly_unless_more_is_asked() {
    let ideal = read("x,y\nQ(a)\nx^2-a*y, x*y-1").unwrap();
    assert_eq!(ideal.groebner(&Options::new()).unwrap().certainty(), Certainty::Modular);
    assert!(ideal.groebner(&Options::new().verify(Verify::Exact)).unwrap().certainty() >= Certainty::Exact);
}

#[test]
fn a_wrong_basis_fails_its_check_over_every_field() {
    for field in FIELDS {
        let ring = ring("x,y", field, Order::Grevlex);
        let generators = ["x^2 - y", "x*y - 1"].map(|text| ring.parse(text).unwrap());
        let (ideal, options) = (Ideal::new(&ring, generators.clone()).unwrap(), Options::new());
        assert!(ideal.check(&generators, &options).unwrap().value.is_some(), "{field}");
        assert!(
            ideal.check(ideal.groebner(&options).unwrap().polynomials(), &options).unwrap().value.is_none()
        );
    }
}

#[test]
fn every_dialect_reads_back_what_it_writes() {
    let dialects = ["plain", "json", "singular", "macaulay2", "magma", "sage"];
    for field in ["GF(2^8)", "GF(32003^2)", "Q[a]/(a^3-a-1)", "Q(a,b)", "GF(7)(a)"] {
        let ring = ring("x,y", field, Order::Lex);
        let polynomials = [ring.parse("x^2/(a+1) - a*y + 2").unwrap(), ring.parse("a^2*x*y - 1").unwrap()];
        for dialect in dialects {
            let mut text = Vec::new();
            ring.write(&polynomials, None, dialect.parse::<Format>().unwrap(), &mut text, &Options::new())
                .unwrap();
            let back = Ideal::read_any(&text, &Input::new().order(Order::Lex), &Options::new());
            assert_eq!(back.unwrap().generators(), polynomials, "{field} in {dialect}");
        }
    }
}

#[test]
fn other_systems_declare_these_fields() {
    for (text, field) in [
        ("ring r = (0,a),(x,y),dp;\nideal i = a*x;", "Q(a)"),
        ("K.<a> = GF(4)\nR.<x> = K[]\nI = R.ideal(x - a)", "GF(2)[a]/(a^2+a+1)"),
        ("GroebnerBasis([a*x - 1], x, domain='ZZ(a)', order='lex')", "Q(a)"),
        ("groebner([a*x - 1], x)", "Q(a)"),
        ("R = frac(QQ[a])[x]\nI = ideal(a*x)", "Q(a)"),
        (
            "R<t> := PolynomialRing(Rationals());\nf := t^2-2;\nK<a> := NumberField(f);\nP<x> := PolynomialRing(K);\nideal<P | x-a>;",
            "Q[a]/(a^2-2)",
        ),
        ("x\n18446744073709551629\nx", "18446744073709551629"),
    ] {
        assert_eq!(read(text).unwrap().ring().field().to_string(), field, "{text}");
    }
}

#[test]
fn a_field_that_is_named_by_its_size_has_conways_modulus() {
    for (size, field) in [
        ("9", "GF(3)[a]/(a^2+2*a+2)"),
        ("256", "GF(2)[a]/(a^8+a^4+a^3+a^2+1)"),
        ("7^4", "GF(7)[a]/(a^4+5*a^2+4*a+3)"),
        ("2^32", "GF(2)[a]/(a^32+a^15+a^9+a^7+a^4+a^3+1)"),
    ] {
        assert_eq!(format!("GF({size})").parse::<Field>().unwrap().to_string(), field);
        for text in [format!("x\nGF({size})\nx-a"), format!("K.<a> = GF({size})\nR.<x> = K[]\nR.ideal(x-a)")]
        {
            assert_eq!(read(&text).unwrap().ring().field().to_string(), field, "{text}");
        }
    }
}

#[test]
fn rational_forms_of_top_degree_give_the_same_basis_over_a_number_field() {
    let ring = ring("x,y", "Q[a]/(a^3-2)", Order::Grevlex);
    for texts in [["x^2 + y^2 - a", "x*y - a^2*x + 1"], ["x*y - a*x", "x*y - y + a"], ["x - a", "x - 1"]] {
        let generators = texts.map(|text| ring.parse(text).unwrap());
        let expected = textbook(&generators);
        let basis = Ideal::new(&ring, generators).unwrap().groebner(&Options::new()).unwrap();
        assert!(
            basis.polynomials().len() == expected.len()
                && basis.polynomials().iter().all(|g| expected.contains(g))
        );
    }
}

#[test]
fn json_of_version_2_opens() {
    let stored = read(include_str!("../fixtures/polynomials-2.json")).unwrap();
    assert_eq!(stored.ring().field().to_string(), "Q(a,b)");
    let texts: Vec<String> = stored.generators().iter().map(Polynomial::to_string).collect();
    assert_eq!(texts, ["y+(-1)/(a*b+1)", "x+(-b)/(a*b+1)"]);
}

#[test]
fn what_is_no_field_is_refused_with_the_cause() {
    for (field, cause) in [
        ("GF(2^255-21)", "prime"),
        ("GF(6)", "prime"),
        ("Q[a]/(a^4+4)", "reducible"),
        ("GF(2)[a]/(a^4+a^2+1)", "reducible"),
        ("Q(a,a)", "twice"),
    ] {
        let error = field.parse::<Field>().unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains(cause), "{field}: {error}");
    }
    for (text, cause) in [("x\nQ[a]/(a^2-2)\nx/(a^2-2)", "zero"), ("x,a\nQ(a)\nx-a", "both")] {
        let error = read(text).unwrap_err();
        assert!(error.to_string().contains(cause), "{text}: {error}");
    }
    let plain = "x\nQ(a)\nx-a".parse::<escalier::Ideal>().unwrap_err();
    assert!(plain.to_string().contains("escalier::fields"));
}

#[test]
fn inequations_and_denominators_saturate() {
    let texts = |text: &str| {
        let basis = read(text).unwrap().groebner(&Options::new()).unwrap();
        basis.polynomials().iter().map(Polynomial::to_string).collect::<Vec<_>>()
    };
    assert_eq!(texts("x^2*(x-1), x != 0"), ["x-1"]);
    assert_eq!(texts("(x^2-1)/(x-1) = 0"), ["x+1"]);
    assert_eq!(texts("x^2 == x && x != 1"), ["x"]);
    assert_eq!(texts("$\\frac{1}{x} - 2$"), ["x-1/2"]);
    assert!(read("x^-1 - 2").unwrap_err().to_string().contains("exponent"));
}
