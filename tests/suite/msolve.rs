//! The stand-in for msolve, read as its hosts read it.

use escalier::{BigInt, BigRational, Ideal, Options, Order, Polynomial, Ring};
use num_traits::{One, Signed};
use serde_json::Value;

use crate::cli::Shell;
use crate::generate::{Generator, ideal, seeds, text};

/// A shell with the link `./msolve`.
fn shell() -> Shell {
    let shell = Shell::new();
    shell.stdout("ln -s \"$(command -v escalier)\" msolve");
    shell
}

fn output(shell: &Shell, system: &str, flags: &str) -> String {
    shell
        .stdout(&format!("printf '{system}\\n' > in.ms; ./msolve -f in.ms {flags} -o out && grep -v '#' out"))
}

/// The nested lists of an output, with each number or name as a string.
fn lists(output: &str) -> Value {
    let mut json = String::new();
    let bare = output.strip_suffix(":\n").unwrap().replace([' ', '\n', '\''], "");
    for piece in bare.split_inclusive(['[', ']', ',']) {
        let (atom, mark) = piece.split_at(piece.len() - 1);
        json += &if atom.is_empty() { mark.to_owned() } else { format!("\"{atom}\"{mark}") };
    }
    serde_json::from_str(&json).unwrap()
}

fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap()
}

/// An integer, or one over a power of two.
fn number(atom: &Value) -> BigRational {
    let atom = atom.as_str().unwrap();
    let Some((numerator, exponent)) = atom.split_once("/2^") else { return atom.parse().unwrap() };
    BigRational::new(numerator.parse().unwrap(), BigInt::one() << exponent.parse::<usize>().unwrap())
}

/// `[degree, coefficients]` as text in `t`.
fn in_t(pair: &Value) -> String {
    let coefficients = items(&pair[1]);
    assert!(number(&pair[0]) == BigInt::from(coefficients.len() - 1).into() || pair[0] == "-1");
    let terms =
        coefficients.iter().enumerate().map(|(power, value)| format!("({})*t^{power}", number(value)));
    format!("({})", terms.collect::<Vec<_>>().join("+"))
}

/// The ideal of the points that a parametrization describes, which must satisfy its own linear form.
fn described(parametrization: &Value, original: &Ring) -> Ideal {
    let names: Vec<&str> = items(&parametrization[3]).iter().map(|name| name.as_str().unwrap()).collect();
    let [minimal, denominator, coordinates] = items(&parametrization[5][1]) else {
        panic!("{parametrization}")
    };
    assert_eq!(items(coordinates).len() + 1, names.len());
    let mut equations = vec![in_t(minimal), format!("{}-t", names[names.len() - 1])];
    for (name, entry) in names.iter().zip(items(coordinates)) {
        let scale = entry.get(1).map_or_else(BigRational::one, number);
        equations.push(format!("{scale}*{}*{name}+{}", in_t(denominator), in_t(&entry[0])));
    }
    let extra = &names[original.variables().len()..];
    if !extra.is_empty() {
        let terms = names.iter().zip(items(&parametrization[4])).map(|(x, a)| format!("({})*{x}", number(a)));
        equations.push(terms.collect::<Vec<_>>().join("+"));
    }
    let graph =
        ideal(&format!("t,{}\n{}\n{}", names.join(","), original.characteristic(), equations.join(",")));
    let basis = graph.elimination_basis(&[&["t"], extra].concat(), Order::Grevlex, &Options::new());
    basis.unwrap().to_ideal()
}

#[test]
fn parametrizations_describe_the_radical() {
    let shell = shell();
    let mut systems = Vec::new();
    for p in [0, 536870909] {
        for equations in ["x^2-1, A^2-4", "x^3-2, A-5", "x^2, (3*A-1)^2", "x, A^2+1"] {
            systems.push(format!("x,A\n{p}\n{equations}"));
        }
        systems.push(format!("x\n{p}\n2*x-3"));
        for seed in seeds(8) {
            let mut generator = Generator::new(seed);
            let ring = Ring::new(["x", "y"], p, Order::Grevlex).unwrap();
            let tails: Vec<Polynomial> = (0..2).map(|_| generator.polynomial(&ring, 4, 2)).collect();
            systems.push(format!("x,y\n{p}\nx^3+({}), 2*y^3+({})", tails[0], tails[1]));
        }
    }
    for system in systems {
        let found = lists(&output(&shell, &system, "-P 2"));
        let original = ideal(&system);
        let radical = original.radical(&Options::new()).unwrap();
        assert_eq!(
            text(&described(&found[1], original.ring()).generators()),
            text(radical.polynomials()),
            "{system}"
        );
        assert_eq!(found[1][2], original.solve(&Options::new()).unwrap().degree().to_string());
    }
}

#[test]
fn the_formats_are_those_of_msolve() {
    let shell = shell();
    let bare = |system: &str, flags: &str| output(&shell, system, flags).replace([' ', '\n'], "");
    let conics = "3*x^2+y-2, 2*y^2+5*x-1";
    assert_eq!(
        bare(&format!("x,y\n0\n{conics}"), "-P 2"),
        "[0,[0,2,4,['x','y'],[0,1],[1,[[4,[-47,25,-12,0,12]],[3,[25,-24,0,48]],[[[3,[-5,80,-30,0]],1]]]]]]:"
    );
    assert_eq!(
        bare(&format!("x,y\n536870909\n{conics}"), ""),
        "[0,[536870909,2,4,['x','y'],[0,1],[1,[[4,[313174693,313174699,536870908,0,1]],[0,[1]],\
         [[[2,[429496727,0,214748364]]]]]]]]:"
    );
    assert_eq!(
        bare("x\n0\n2*x-3", "-P 1"),
        "[0,[0,1,1,['x'],[1],[1,[[1,[-3,2]],[0,[2]],[]]]],[1,[[[3/2,3/2]]]]]:"
    );
    assert_eq!(bare("x,y\n0\nx^2+1, y", ""), "[0,[1,[]]]:");
    assert_eq!(bare("x,y\n0\nx, x-1", "-P 1"), "[-1]:");
    assert_eq!(bare("x,y\n7\nx*y", "-P 1"), "[1,2,-1,[]]:");
}

#[test]
fn boxes_are_narrow_and_disjoint_and_hold_their_roots() {
    let shell = shell();
    let power = |exponent: i32| BigRational::from_integer(2.into()).pow(exponent);
    let squares = [power(1), power(201), power(-201), BigRational::new(1.into(), 9.into())];
    for (square, precision) in squares.iter().flat_map(|square| [(square, 1), (square, 53), (square, 300)]) {
        let close = square * (power(0) + power(-150));
        let system = format!("x,y\n0\n(x^2-{square})*(x^2-{close}), y");
        let found = lists(&output(&shell, &system, &format!("-p {precision}")));
        let mut sides: Vec<[BigRational; 2]> =
            items(&found[1][1]).iter().map(|point| [number(&point[0][0]), number(&point[0][1])]).collect();
        sides.sort();
        assert!(sides.len() == 4 && sides.windows(2).all(|pair| pair[0][1] < pair[1][0]), "{found}");
        for ([low, high], square) in sides.iter().zip([&close, square, square, &close]) {
            assert!(!((low * low - square) * (high * high - square)).is_positive(), "{found}");
            assert!(high - low <= power(-precision) * low.abs().min(power(0)), "{found}");
        }
    }
}

#[test]
fn the_last_polynomial_saturates() {
    let shell = shell();
    assert_eq!(output(&shell, "x,y\n65537\nx*y, x", "-S -g 2"), "[1*y^1]:\n");
    assert_eq!(output(&shell, "x,y\n0\nx*y, 0", "-S -g 2"), "[1]:\n");
    assert_eq!(output(&shell, "t,x\n0\nt*(t-1), t*(x-2), t", "-S -e 1"), "[x-2]:\n");
    assert_eq!(output(&shell, "x\n0\nx^2-2*x, x", "-S"), "[0, [1,\n[[[2, 2]]]\n]]:\n");
    shell.fails("echo 'x*y, x != 1, y' | ./msolve -S -f -", 2, "`-S`");
}

#[test]
fn a_variable_is_added_or_moved_only_where_that_is_allowed() {
    let shell = shell();
    for p in [0, 65521] {
        let names = |equations: &str, flags: &str| {
            let system = format!("x,y,z\n{p}\n{equations}");
            let found = lists(&output(&shell, &system, &format!("-P 2 {flags}")));
            let original = ideal(&system);
            let points = described(&found[1], original.ring()).generators();
            let points = points.iter().map(|f| f.in_ring(original.ring()).unwrap());
            let points = Ideal::new(original.ring(), points).unwrap();
            assert!(points.equals(&original, &Options::new()).unwrap().value, "{system}");
            items(&found[1][3]).iter().map(|name| name.as_str().unwrap()).collect::<String>()
        };
        assert_eq!(names("x-z, y-1, z^2-3", "-c 0"), "xyz");
        assert_eq!(names("x^2-3, y-1, z-2", "-c 1"), "zyx");
        assert_eq!(names("x^2-3, y-1, z-2", "-c 2"), "xyzA");
        shell.fails("./msolve -f in.ms -P 2 -c 0 -o out", 1, "the last variable does not");
        assert_eq!(shell.stdout("cat out"), "");
        assert_eq!(names("x^2-3, y^2-5, z", ""), "xyzA");
        shell.fails("./msolve -f in.ms -P 1 -c 1", 1, "no variable");
    }
    assert_eq!(output(&shell, "x,y\n0\nx^2+1, y", "-c 0"), "[0, [1,\n[]\n]]:\n");
}

#[test]
fn a_basis_over_the_rationals_is_cut_to_its_first_elements() {
    let shell = shell();
    let bare = |p: u32, flags: &str| {
        output(&shell, &format!("x,y\n{p}\nx^2-y, x*y-2"), flags).replace([' ', '\n'], "")
    };
    assert_eq!(bare(0, "-g 2 -N 2"), "[y^2-2*x,x*y-2]:");
    assert_eq!(bare(0, "-g 1 -N 1"), "[y^2]:");
    for (p, count) in [(0, 0), (0, -1), (0, 9), (7, 1)] {
        assert_eq!(bare(p, &format!("-g 2 -N {count}")), bare(p, "-g 2"));
    }
}

#[test]
fn hosts_recognise_it_and_other_flags_are_refused_by_name() {
    let shell = shell();
    let help = shell.stdout("./msolve -h");
    assert!(help.starts_with("\nmsolve library for polynomial system solving") && help.contains("escalier"));
    assert_eq!(shell.stdout("./msolve -V"), format!("0.10.1+escalier-{}\n", env!("CARGO_PKG_VERSION")));
    let tuning = "-l 44 -c 1 -d 2 -m 0 -q 0 -r 1 -s 12 -u 1 -L 1 --random-seed -1 -t 2 -t 3";
    assert_eq!(output(&shell, "x\n0\n2*x^2-1", &format!("-g 2 {tuning}")), "[2*x^2-1]:\n");
    for flag in ["-C", "-F", "-I", "-n", "--normal-form"] {
        shell.fails(&format!("./msolve -f in.ms {flag} 1"), 2, &format!("'{flag}'"));
    }
    shell.fails("./msolve -f in.ms -P 3", 2, "--parametrization");
    shell.fails("./msolve -f in.ms -e 2", 2, "only 1");
    shell.fails("./msolve -f in.ms -p 4000000000", 3, "digits");
    shell.fails("./msolve -g 2", 2, "--file");
}
