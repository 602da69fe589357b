//! The reader: every notation gives the clean result, and what is doubtful is refused.

use escalier::{ErrorKind, Format, Ideal, Input, Options, Order, Ring};

use crate::generate::*;

fn read(bytes: &[u8]) -> escalier::Result<Ideal> {
    Ideal::read(bytes, &Input::new(), &Options::new().threads(1))
}

#[test]
fn notations_give_the_clean_system() {
    let clean = ideal("x,y\n0\nx^2-3/2*x*y+1,\n-y^3+2*x");
    let texts = [
        "\u{FEFF}x, y,\r\n0,\r\n\r\nx^2 - 3/2*x*y + 1,\r\n-y^3 + 2*x,\r\n",
        "x y\r0\rx^2 -\r3/2xy\r+1;\r-y^3+2x;",
        "x,\ny\n0\nx^2-3/2*x*y+1\n2*x-y^3",
        "x^2 - 1.5*x*y + 1\n-y^3 + 2*x",
        "[x**2 - 15e-1*x*y + 1, -y**(3) + 2*x]",
        "{x^2 + 1 == 3 x y/2, (* cubic *) 2 x == y^3}",
        "x² − 3·x·y÷2 + 1 # first\n// second\n2×x – y³",
        "ideal(x*(x - 3*y*2^-1) + y^0, /* ; */ -y^{3} + x + x);",
        "<(x+1)^2 - 2(x) - 150*^-2*x*y, -(y)(y)(y) + 2x>",
        "2 2\n x**2 - 1.5E+00*x*y + 1;\n -y**3 + 2*x;\nTITLE : a \"pair\"; of curves\n",
        "[x^2-1\\\n5/10*x*y+1,\n-y^3+2*x]:",
        r#"{"variables": ["x", "y"], "characteristic": 0, "polynomials": ["x^2-3/2*x*y+1", "2*x = y^3"]}"#,
    ];
    for text in texts {
        let utf16 = |unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
        for bytes in [text.as_bytes().to_vec(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
            assert_eq!(read(&bytes).map(|ideal| ideal.generators()), Ok(clean.generators()), "{text}");
        }
    }
    assert_eq!(
        read(b"# Gr\xF6bner\nx\xB2 - 3\xB7x\xB7y/2 + 1, 2*x \x96 y\xB3").unwrap().generators(),
        clean.generators()
    );
}

#[test]
fn names_sort_naturally_and_options_win_over_a_header() {
    assert_eq!(
        ideal("x10*x2 + α*x_{3} + a[10]*a[9] + b(2)*alpha").ring().variables().join(" "),
        "a[9] a[10] alpha b(2) x2 x10 x_3 α"
    );
    let input = Input::new().variables(["y", "x"]).characteristic(7);
    assert_eq!(
        text(&Ideal::read(b"x,y\n0\nx + y/2 + 7*x^2 + x", &input, &Options::new()).unwrap().generators()),
        "4*y+2*x"
    );
}

#[test]
fn msolve_output_keeps_its_field_and_variables() {
    for system in ["y,x\n7\nx^2 - y, y^2 - 2", "b,a\n0\na^2 - b"] {
        let (basis, mut bytes) = (ideal(system).groebner(&Options::new()).unwrap(), Vec::new());
        basis.write(Format::Msolve, &mut bytes, &Options::new()).unwrap();
        assert_eq!(read(&bytes).unwrap().generators(), basis.polynomials());
    }
}

#[test]
fn doubtful_and_wrong_input_is_refused_at_its_place() {
    let cases = [
        ("x,y\n0\nx+y,\nx*w", (4, 3), "`w` is not a declared"),
        ("x\n91\nx", (2, 1), "not a prime"),
        ("x\n18446744073709551629\nx", (2, 1), "below 2^64"),
        ("x\n7\nx/14", (3, 3), "division by zero"),
        ("x\n5\n0.2*x", (3, 1), "characteristic 5"),
        ("x^-1", (1, 4), "negative exponent"),
        ("x^0.5", (1, 3), "whole number"),
        ("x^2^3", (1, 4), "two ways"),
        ("x/2y", (1, 4), "multiplies or divides"),
        ("x + sin(x)", (1, 5), "function"),
        ("f(x) + x", (1, 1), "function"),
        ("xy - 1\nx + y", (1, 1), "product"),
        ("2xy - 1", (1, 2), "product"),
        ("x2 + x", (1, 1), "power"),
        ("x2y + 3", (1, 1), "product"),
        ("a,ab,b,bc,c\n0\nabc", (3, 1), "more than one way"),
        ("x^2 - sqrt(2)", (1, 7), "function"),
        ("x - Binomial(4, 2)", (1, 5), "function"),
        ("x - Sqrt[2]", (1, 5), "function"),
        ("x3 - 2x2 + 1", (1, 1), "power"),
        ("x\n2^31-1\nx^2 - 2", (2, 1), "a characteristic"),
        (" 2\nx  - 4", (1, 2), "row of exponents"),
        ("x + I", (1, 5), "not rational"),
        ("e*x + 2e-3", (1, 7), "could be a number"),
        ("My system\nx - 1", (1, 1), "words"),
        ("Equations\nx - 1", (1, 1), "heading"),
        ("x - 1 000", (1, 7), "operator is missing"),
        ("x - 1,5; y - 2;", (1, 6), "part of a number"),
        ("x//2 + y", (1, 2), "division or a comment"),
        ("x,y\nx + y", (2, 1), "nothing joins"),
        ("x^2\n  - y\ny - 1", (2, 3), "could start a polynomial"),
        ("x^2 + y\n- 3 = 0", (2, 1), "end of one"),
        ("x > 1", (1, 3), "inequalities"),
        ("x,y\n0\n(x + y,\nx", (3, 1), "not closed"),
        ("x + y)", (1, 6), "closes nothing"),
        ("x +\n", (1, 4), "input ends"),
        ("3\nx - 1;\ny - 1;", (1, 1), "announces 3"),
        ("1\nx - 1;\ny - 1;", (3, 1), "announces 1"),
    ];
    for (text, position, cause) in cases {
        let error = read(text.as_bytes()).expect_err(text);
        assert_eq!((error.kind(), error.position()), (ErrorKind::Input, Some(position)), "{text}: {error}");
        assert!(error.to_string().contains(cause) && error.to_string().contains('^'), "{text}: {error}");
    }
}

#[test]
fn limits_are_refused_quickly_and_lie_above_real_use() {
    let nested = |depth: usize| format!("x\n0\n{}x{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(text(&ideal(&nested(9000)).generators()), "x");
    assert_eq!(ideal("(x + y + z + 1)^30 - 10^100000").generators()[0].term_count(), 5456);
    for text in [
        &nested(20_000),
        "x^4294967296",
        "x^4294967295*x",
        "(a+b+c+d+1)^100000",
        "(x+1)^9999999",
        "x - 9^99999999999",
        "x - 1e999999999999",
    ] {
        assert_eq!(read(text.as_bytes()).unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn what_is_printed_reads_back() {
    for seed in seeds(400) {
        let mut random = Generator::new(seed);
        let names = [
            random.pick(&["x", "e", "x[1,2]", "λ"]),
            random.pick(&["y", "xy", "I", "x_1"]),
            random.pick(&["z", "e3", "sin", "y(2)"]),
        ];
        let ring = Ring::new(names, random.pick(&CHARACTERISTICS), random.order(3)).unwrap();
        let (count, power) = (random.below(4), 1 + random.below(9) as u32);
        let polynomials: Vec<_> =
            (0..count).map(|terms| random.polynomial(&ring, 2 * terms, 4).pow(power).unwrap()).collect();
        for format in [Format::Plain, Format::Json] {
            let mut bytes = Vec::new();
            ring.write(&polynomials, None, format, &mut bytes, &random.options()).unwrap();
            let input =
                if format == Format::Plain { Input::new().order(ring.order().clone()) } else { Input::new() };
            assert_eq!(
                Ideal::read(&bytes, &input, &Options::new()).map(|ideal| ideal.generators()),
                Ok(polynomials.clone()),
                "seed {seed}"
            );
        }
        polynomials.iter().for_each(|f| assert_eq!(ring.parse(&f.to_string()).as_ref(), Ok(f)));
        assert_eq!(ring.order().to_string().parse::<Order>().as_ref(), Ok(ring.order()));
    }
}

#[test]
fn other_systems_get_only_names_that_they_can_take() {
    let written = |format: Format, system: &str| {
        let (ideal, mut bytes) = (ordered(system, "elim:1"), Vec::new());
        ideal
            .ring()
            .write(&ideal.generators(), None, format, &mut bytes, &Options::new())
            .map(|()| String::from_utf8(bytes).unwrap())
    };
    let system = "quit,v1,α\n0\nquit^2 - v1/2, 3*α";
    let expected = [
        (
            Format::Singular,
            "// v2 stands for quit\n// v3 stands for α\nring ring0 = 0,(v2,v1,v3),M(1,0,0,0,1,1,0,0,-1);\nideal polys =\nv2^2-1/2*v1,\n3*v3;\n",
        ),
        (
            Format::Latex,
            "\\begin{array}{l}\n\\mathit{quit}^{2}-\\frac{1}{2} v_{1},\\\\\n3 \\alpha\n\\end{array}\n",
        ),
    ];
    expected.into_iter().for_each(|(format, text)| assert_eq!(written(format, system).unwrap(), text));
    for format in [Format::Macaulay2, Format::Magma, Format::Maple, Format::Sage] {
        let text = written(format, system).unwrap();
        assert!(
            text.contains("v2^2-1/2*v1,\n3*v3")
                && text.lines().all(|line| line.contains("stands for") || !line.contains("quit")),
            "{text}"
        );
    }
    assert_eq!(written(Format::Singular, "x\n4294967311\nx").unwrap_err().kind(), ErrorKind::Input);
    assert!(written(Format::Msolve, "x,y\n0\nx - y/2").unwrap().ends_with("#---\n[2*x-y]:\n"));
    assert!(written(Format::Msolve, "x,y\n7\nx - 1").unwrap().ends_with("#---\n[1*x^1+6]:\n"));
}

#[test]
fn terms_without_blanks_read_as_they_do_with_them() {
    let pieces = [
        "+",
        "-",
        "+",
        "-",
        "*",
        "*",
        "^",
        "x",
        "y",
        "e",
        "x1",
        "xy",
        "2",
        "0",
        "17",
        "4294967296",
        "/",
        ".",
    ];
    for seed in seeds(20_000) {
        let mut random = Generator::new(seed);
        let ring =
            escalier::Ring::new(["x", "y", "e", "x1"], random.pick(&[0, 7]), escalier::Order::Lex).unwrap();
        let term = |_| {
            let odd = if random.below(6) == 0 { random.pick(&pieces) } else { "" };
            let body = random.pick(&[
                "x",
                "3*y^2*x",
                "x*x",
                "y^0",
                "999999999999999999*e",
                "9999999999999999999",
                "2",
            ]);
            format!("{body}{odd}#")
        };
        let text: String = (0..5).map(term).collect::<String>() + "1";
        let sign = random.pick(&["+", "-"]);
        // A blank after each sign keeps the short cut from applying. After `e` or `-` it means more.
        if !text.contains("e#") && !text.contains("-#") {
            let read = |sign: &str| ring.parse(&text.replace('#', sign)).ok();
            assert_eq!(read(sign), read(&format!("{sign} ")), "{text}");
        }
    }
}

#[test]
fn long_lists_are_read_ahead_as_the_parser_reads_them() {
    for seed in seeds(6) {
        let mut random = Generator::new(seed);
        let entries: Vec<String> = (0..4000)
            .map(|_| {
                let mut term = |first: bool| {
                    let sign = ["+", "-", ""][random.below(if first { 3 } else { 2 })];
                    let body = [
                        "x*y^2", "12*z", "7", "32003*x", "y", "3*z^2*x", "x*y^2", "5*y", "x*x", "2/3*y",
                        "(x-z)",
                    ];
                    let choices = if random.below(9) == 0 { body.len() } else { 8 };
                    format!("{sign}{}", body[random.below(choices)])
                };
                let sum: String = (0..6).map(|place| term(place == 0)).collect();
                if random.below(50) == 0 { format!("/* x,\nx+y,\n */{sum}") } else { sum }
            })
            .collect();
        let read = |separator: &str, threads| {
            let text = format!("x,y,z\n{}\n{}", [0, 32003][seed as usize % 2], entries.join(separator));
            Ideal::read(text.as_bytes(), &Input::new(), &Options::new().threads(threads))
                .unwrap()
                .generators()
        };
        // A space after the comma keeps the entry from the short cut.
        assert_eq!(read(",\n", 1 + seed as usize % 3), read(", \n", 1), "seed {seed}");
    }
}
