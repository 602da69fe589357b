//! A script means what it does in its own system, or is refused.

use escalier::fields::AnyField;
use escalier::{Ideal, Input, Options};

use crate::generate::text;
use crate::pasted::*;

fn read_any(script: &str) -> Ideal<AnyField> {
    Ideal::read_any(script.as_bytes(), &Input::new(), &Options::new())
        .unwrap_or_else(|error| panic!("{script}\n{error}"))
}

/// An ideal in its second line, after 9 has been given every type.
fn singular(entries: &str) -> String {
    format!(
        "ring r = 0,(u,v),dp; int k = 9; bigint b = 9; number c = 9; def d = k + 1; poly f = 1; f = 9;\n\
         ideal i = {entries};"
    )
}

fn generators(script: &str) -> String {
    text(&read_with(script, &Input::new()).unwrap().ideal.generators())
}

#[test]
fn an_exact_quotient_is_a_polynomial_and_saturates_nothing() {
    all_give(
        "u v | 0 | grevlex | u*v+v^2, u-v",
        &[
            "ring r = 0,(u,v),dp; ideal i = (u2v-v3)/(u-v), u-v;",
            "ring r = 0,(u,v),dp; poly g = u2v-v3; poly h = u-v; poly q = g/h; ideal i = q, h;",
            "R.<u,v> = QQ[]\nR.ideal(u^2*v/(u-v) - v^3/(u-v), u-v)",
            "R<u,v> := PolynomialRing(Rationals(), 2, \"grevlex\"); ideal<R | (u^2*v-v^3)/(u-v), u-v>;",
            "R, (u, v) = polynomial_ring(QQ, [:u, :v])\nideal(R, [(u^2*v-v^3)/(u-v), u-v])",
            "groebner([u**2*v*(u+v)/u**2, u-v], u, v, order='grevlex')",
            "GroebnerBasis[{u v (u+v)/u, u-v}, {u, v}, MonomialOrder -> DegreeReverseLexicographic]",
            "Basis([u*v*(u+v)/u, u-v], tdeg(u, v));",
        ],
    );
    let ideal = read_any("ring r = (0,a),(u,v),dp; ideal i = (a*u2+u)/(a*u), v/a;");
    assert_eq!(ideal.generators()[0].to_string(), "u+(1)/(a)");
}

#[test]
fn a_quotient_that_is_no_polynomial_is_refused() {
    refused(&singular("(u2+v)/u"), 2, "remainder");
    refused(&singular("1/u*u"), 2, "remainder");
    refused("R.<u,v> = QQ[]\nR.ideal(u - 1/v)", 2, "denominator is left");
    refused("u, v = symbols('u v')\ngroebner([u - 1/v])", 2, "denominator is left");
    refused("R = QQ[u,v]\nideal(u^2/u)", 2, "field of fractions");
}

#[test]
fn solving_leaves_out_the_poles_that_cannot_cancel() {
    for script in [
        "Solve[{u == 1/v, v^2 == v}, {u, v}]",
        "solve({u = 1/v, v^2 = v}, {u, v});",
        "F := [u - v/v^2, v^2 - v];",
    ] {
        assert_eq!(read_any(script).nonzero()[0].to_string(), "v", "{script}");
    }
    refused("u, v = symbols('u v')\nsolve([u*v**2/v, u + v - 3], u, v)", 2, "cancels");
    refused("Solve[u (u - 1)/(u - 1) == 1, u]", 1, "cancels");
}

#[test]
fn machine_integers_give_the_same_value_or_are_refused() {
    for entries in
        ["u-9/2", "u-c/2", "u-f/2", "u-k*(1/2)", "u-k/3*3/2", "u-(d-1)*1/2", "u-9000000000/2000000000"]
    {
        assert_eq!(generators(&singular(entries)), "u-9/2", "{entries}");
    }
    for entries in ["u-k/2", "u-9 / 2", "u-(9)/2", "u-d/4", "u-b/2", "(2+k)/2*u"] {
        refused(&singular(entries), 2, "drops the remainder");
    }
    refused(&singular("u/2/3"), 2, "all of this fraction");
    refused(&singular("k/3u"), 2, "all of this fraction");
    refused(&singular("2^31*u"), 2, "overflows");
    refused(&singular("70000*70000*u"), 2, "overflows");
    assert_eq!(generators(&singular("u*70000*70000")), "4900000000*u");
    let julia = |entry: &str| format!("R, (u, v) = polynomial_ring(QQ, [:u, :v])\nideal(R, [{entry}])");
    refused(&julia("u - 10^20"), 2, "overflows");
    refused(&julia("u/2//3"), 2, "fraction before");
    refused(&julia("u^2v"), 2, "taken first");
    refused(&julia("1//2u"), 2, "taken first");
    refused(&julia("u - 7÷2"), 2, "another operation");
    all_give("u v | 0 | grevlex | u-100000000000000000000", &[&julia("u - QQ(10)^20")]);
}

#[test]
fn signs_with_another_meaning_are_refused() {
    refused("R.<u> = QQ[]\nR.ideal((u+1)(u-1))", 2, "call of a function");
    refused("Basis([2(u+1)], plex(u));", 1, "call of a function");
    refused("R.<u,v> = QQ[]\nR.ideal(2*[u])", 2, "a list");
    refused("R.<u,v> = QQ[]\nR.ideal(u == v)", 2, "true or false");
    refused("u = Symbol('u')\nsolve([u**2 == 1], u)", 2, "true or false");
    refused("u = Symbol('u')\nsolve([(2^3)*u - 1], u)", 2, "exclusive or");
    refused("R = QQ[u]\nideal(u**2)", 2, "another operation");
    refused("Solve[u == 2e3, u]", 1, "a product");
    refused("GroebnerBasis[{uv, u + v}, {u, v}]", 1, "one name");
    refused("ring r = 0,(u,v),dp; ideal i = u;\nideal j = i + u - v;", 2, "not understood");
    refused("ring r = 0,(u,v),dp;\ndegBound = 2; ideal i = u;", 2, "not understood");
    refused("groebner([Poly([1, 0, 2], u)], u)", 1, "not understood");
    refused("u, v = symbols('u v', commutative=False)\nF = [u*v - v*u]", 1, "not understood");
}

#[test]
fn other_rings_and_modules_are_refused() {
    refused("R.<u,v> = GF(5)[[]]\nR.ideal(u)", 1, "power series");
    refused("R = QQ[['u']]\nideal(u)", 1, "power series");
    refused("R = QQ{u,v}\nideal(u)", 1, "local ring");
    refused("kk = ZZ/7\nR = kk{u}\nideal(u)", 2, "local ring");
    refused("R = QQ<|u,v|>\ngb ideal(u*v-v*u)", 1, "free algebra");
    refused("kk = ZZ/7\nI = ideal(8*u)", 1, "not understood");
    refused("groebner([u**2 + 1], u, domain=GF(9))", 1, "no field");
    refused("R<t> := PolynomialRing(Rationals());\nK<a> := QuadraticField(12);", 2, "square factor");
    refused("ring r = 0,(u,v),dp;\ndef w = [u,v];", 2, "module");
    refused("R = QQ[u,v]\ngb matrix{{u},{v}}", 2, "module");
    refused("R = QQ[u,v]\ngb transpose matrix{{u,v}}", 2, "module");
    refused("R.<u,v> = QQ[]\nw = vector([u,v])", 2, "module");
    refused("solve(Matrix([u]) + Matrix([v]))", 1, "not understood");
    all_give("u v | 0 | grevlex | u, v", &["R = QQ[u,v]\nI = ideal matrix{{u},{v}}\ntranspose gens gb I"]);
}

#[test]
fn sympy_sorts_the_variables_that_a_call_leaves_out() {
    all_give("z q10 w b alpha | 0 | lex | z+q10+w+b+alpha", &["groebner([alpha + b + w + q10 + z])"]);
    all_give("x2 x10 | 0 | lex | x2+x10^2", &["groebner([x10**2 + x2])"]);
    all_give("b a | 0 | lex | b+a", &["a, b = symbols('t x')\ngroebner([a + b])"]);
    all_give("x c0 | 0 | lex | x*c0", &["c = symbols('c:3')\nx = Symbol('x')\ngroebner([c[0]*x])"]);
    all_give("t x | 0 | lex | t+x, x", &["groebner([Poly(t + x, t, x), Poly(x, t, x)])"]);
    refused("groebner([Poly(t + x, t, x), x - y])", 1, "name the variables");
}

#[test]
fn only_groebner_jl_computes_in_the_internal_ordering() {
    let ring = "R, (u, v) = polynomial_ring(QQ, [:u, :v], internal_ordering = :deglex)";
    all_give(
        "u v | 0 | grevlex | u",
        &[&format!("{ring}\ngroebner_basis(ideal(R, [u]))"), &format!("{ring}\nideal(R, [u])")],
    );
    all_give("u v | 0 | grlex | u", &[&format!("{ring}\ngroebner([u])")]);
}

#[test]
fn fields_and_parameters_are_those_of_the_system() {
    for (script, field) in [
        ("R = GF(3,2)[u]\nideal(u-a)", "GF(3)[a]/(a^2+2*a+2)"),
        ("kk = GF(2^2, Variable => w)\nR = kk[u]\nideal(u-w)", "GF(2)[w]/(w^2+w+1)"),
        ("kk = GF 4\nR = kk[u]\nideal(u-a)", "GF(2)[a]/(a^2+a+1)"),
        (
            "K, z = cyclotomic_field(12)\nR, (u,) = polynomial_ring(K, [:u])\nideal(R, [u-z])",
            "Q[z]/(z^4-z^2+1)",
        ),
        ("K, r = quadratic_field(-3)\nR, (u,) = polynomial_ring(K, [:u])\nideal(R, [u-r])", "Q[r]/(r^2+3)"),
        ("K.<z> = CyclotomicField(9)\nR.<u> = K[]\nR.ideal(u-z)", "Q[z]/(z^6+z^3+1)"),
        ("u, p, q = symbols('u p q')\nsolve([p*u - q], u)", "Q(p,q)"),
        ("u, p, q = symbols('u p q')\ngroebner([p*u - q], u)", "Q(p,q)"),
        ("Solve[p u == 1, u]", "Q(p)"),
        ("solve({p*u = 1}, {u});", "Q(p)"),
    ] {
        assert_eq!(read_any(script).ring().field().to_string(), field, "{script}");
    }
}

#[test]
fn calls_for_components_and_factors_choose_the_system() {
    all_give(
        "u v | 0 | grevlex | u*v, v^2",
        &[
            "ring r = 0,(u,v),dp; ideal i = uv, v2; list l = primdecGTZ(i); l[1]; size(l);",
            "ring r = 0,(u,v),dp; poly f = uv; factorize(f, 1); factorize(v2);",
            "R = QQ[u,v]\nI = ideal(u*v, v^2)\nnetList minimalPrimes I",
            "R.<u,v> = QQ[]\nR.ideal(u*v, v^2).primary_decomposition()",
            "R.<u,v> = QQ[]\nf = u*v\nf.factor()\n(v^2).factor()",
            "R<u,v> := PolynomialRing(Rationals(), 2, \"grevlex\"); Q, P := PrimaryDecomposition(ideal<R | u*v, v^2>);",
            "R, (u, v) = polynomial_ring(QQ, [:u, :v])\nminimal_primes(ideal(R, [u*v, v^2]))",
            "factor(u*v)\nfactor_list(v**2)",
            "Factor[u v]\nFactorList[v^2]",
        ],
    );
    all_give("u | 5 | grevlex | u^2+1", &["Factor[u^2 + 1, Modulus -> 5]", "factor(u**2 + 1, modulus=5)"]);
    refused("R = QQ[u,v]\nI = ideal(u*v)\ngb first minimalPrimes I", 3, "not understood");
}

#[test]
fn a_radical_stands_for_its_ideal_only_where_that_makes_no_difference() {
    let script = "ring r = 0,(u,v),dp; ideal i = u2;\nideal j = radical(i);";
    refused(script, 2, "command `radical`");
    assert_eq!(text(&read_with(script, &Input::new().up_to_radical()).unwrap().ideal.generators()), "u^2");
}

#[test]
fn mathematica_eliminates() {
    let circle = "{p (1 + s^2) == 1 - s^2, q (1 + s^2) == 2 s}";
    all_give("q p | 0 | lex | q^2+p^2-1", &[&format!("GroebnerBasis[{circle}, {{q, p}}, {{s}}]")]);
    all_give(
        "p q | 0 | grevlex | p^2+q^2-1",
        &[
            &format!("GroebnerBasis[{circle}, {{p, q}}, s, MonomialOrder -> EliminationOrder]"),
            &format!("Eliminate[{circle}, s]"),
            "Eliminate[p == (1 - s^2)/(1 + s^2) && q == 2 s/(1 + s^2), {s}]",
        ],
    );
    assert_eq!(read_any(&format!("Eliminate[{circle}, s]")).eliminated_variables(), ["s"]);
    refused(&format!("G = GroebnerBasis[{circle}, {{p, q}}, s];\nSolve[G == 0, p]"), 2, "elimination");
}
