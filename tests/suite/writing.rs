//! What is written for other systems: it reads back, and it keeps within their limits.

use escalier::{ErrorKind, Format, Ideal, Input, Options, Polynomial, Ring};

use crate::generate::*;

const HOSTS: [Format; 6] =
    [Format::Singular, Format::Macaulay2, Format::Magma, Format::Maple, Format::Sage, Format::Latex];

fn written(ring: &Ring, polynomials: &[Polynomial], format: Format) -> escalier::Result<String> {
    let mut bytes = Vec::new();
    ring.write(polynomials, None, format, &mut bytes, &Options::new().threads(1))?;
    Ok(String::from_utf8(bytes).unwrap())
}

fn system_in(format: Format, system: &str, order: &str) -> escalier::Result<String> {
    let ideal = ordered(system, order);
    written(ideal.ring(), &ideal.generators(), format)
}

/// All monomials of low degree as the ring sorts them, which tells its order however that is spelled.
fn sorted_monomials(ring: &Ring) -> Vec<u32> {
    let rationals = Ring::new(["x", "y", "z"], 0, ring.order().clone()).unwrap();
    rationals.parse("(1 + x + y + z)^6").unwrap().exponents()
}

/// Some formats have no empty list, and write a zero for it.
fn nonzero(polynomials: &[Polynomial]) -> String {
    text(&polynomials.iter().filter(|f| !f.is_zero()).cloned().collect::<Vec<_>>())
}

fn monic(polynomials: &[Polynomial]) -> Vec<Polynomial> {
    let nonzero = polynomials.iter().filter(|f| !f.is_zero());
    nonzero.map(|f| f.times(&f.ring().constant(&f.coefficients()[0].recip()).unwrap()).unwrap()).collect()
}

#[test]
fn every_format_reads_back_as_the_same_system() {
    for seed in seeds(300) {
        let mut random = Generator::new(seed);
        let names = [
            random.pick(&["x", "e", "x[1,2]", "λ", "_t", "ideal", "v2", "Eq(1)"]),
            random.pick(&["y", "xy", "I", "x_1", "x1", "lambda", "QQ", "polys", "Ω"]),
            random.pick(&["z", "e3", "sin", "y(2)", "x2", "v1", "S", "a_b", "x(1)(2)"]),
        ];
        let ring = Ring::new(names, random.pick(&CHARACTERISTICS), random.order(3)).unwrap();
        let power = 1 + random.below(9) as u32;
        let mut polynomials = Vec::new();
        for index in 0..random.below(4) {
            polynomials.push(random.polynomial(&ring, 1 + 3 * index, 4).pow(power).unwrap());
        }
        for format in HOSTS.into_iter().chain([Format::Plain, Format::Json, Format::Msolve]) {
            if format == Format::Singular && ring.characteristic() >= 1 << 31 {
                continue;
            }
            let output = written(&ring, &polynomials, format).unwrap();
            // The plain format does not state its order, nor LaTeX over Q its ring.
            let input = match format {
                Format::Plain => Input::new().order(ring.order().clone()),
                Format::Latex if ring.characteristic() == 0 => {
                    Input::new().variables(names).order(ring.order().clone())
                }
                _ => Input::new(),
            };
            let back = Ideal::read(output.as_bytes(), &input, &Options::new().threads(1))
                .unwrap_or_else(|error| panic!("seed {seed}: {error}\n{output}"));
            assert_eq!(back.ring().variables(), ring.variables(), "{output}");
            assert_eq!(back.ring().characteristic(), ring.characteristic(), "{output}");
            assert_eq!(sorted_monomials(back.ring()), sorted_monomials(&ring), "{output}");
            if format == Format::Msolve {
                // It clears the denominators of monic polynomials.
                assert_eq!(nonzero(&monic(&back.generators())), nonzero(&monic(&polynomials)), "{output}");
            } else {
                assert_eq!(nonzero(&back.generators()), nonzero(&polynomials), "{output}");
            }
        }
    }
}

/// The most signs between the terms of any one bracket.
fn longest_sum(text: &str) -> usize {
    let mut open = vec![0];
    let mut longest = 0;
    for c in text.chars() {
        match c {
            '(' => open.push(0),
            ')' => longest = longest.max(open.pop().unwrap()),
            '+' | '-' => *open.last_mut().unwrap() += 1,
            _ => {}
        }
    }
    longest.max(open[0])
}

#[test]
fn long_sums_are_grouped_for_systems_that_recurse_on_them() {
    for terms in [200, 201, 400, 40_001] {
        let sum: String =
            (0..terms).map(|i| format!("{}x^{i}", if i % 3 == 0 { "-" } else { "+2*" })).collect();
        let system = ideal(&sum);
        for format in [Format::Sage, Format::Macaulay2] {
            let output = written(system.ring(), &system.generators(), format).unwrap();
            assert!(longest_sum(&output) <= 200, "{terms} terms");
            assert_eq!(ideal(&output).generators(), system.generators());
        }
    }
}

#[test]
fn magma_gets_no_negative_weights() {
    let output = system_in(Format::Magma, "x + y + z", "elim:1").unwrap();
    assert!(output.contains("\"weight\", [1,0,0,0,1,1,1,1,0]"), "{output}");
}

#[test]
fn large_exponents_get_a_larger_ring_or_an_error() {
    let singular = system_in(Format::Singular, "x^40000*y", "lex").unwrap();
    assert!(singular.contains("(x,y),(lp,L(40001));"), "{singular}");
    let sage = system_in(Format::Sage, "x^70000*y", "lex").unwrap();
    assert!(sage.contains("implementation='generic'"), "{sage}");
    for output in [singular, sage] {
        assert_eq!(ideal(&output).ring().order().to_string(), "lex");
    }
    for (format, system, order) in [
        (Format::Singular, "x^2147483648", "lex"),
        (Format::Sage, "x^2147483648", "lex"),
        (Format::Macaulay2, "x^2000000000*y^2000000000", "lex"),
        (Format::Macaulay2, "x^3 + y", "weight:1000000000,1"),
        (Format::Magma, "x^1073741824", "lex"),
        (Format::Singular, "x + y", "weight:4000000000,1"),
    ] {
        let error = system_in(format, system, order).unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains("only up to"), "{error}");
    }
}
