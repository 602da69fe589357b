//! Rings, ideals and lists in the languages of other systems.

use escalier::{ErrorKind, Input};

use crate::pasted::*;

const LEX_7: &str = "y x | 7 | lex | 5*y+x^3, 6*y*x+5";

#[test]
fn lists_with_names_and_calls_need_no_ring() {
    all_give(
        CURVES,
        &[
            "I = ideal([x^3 - 2*y, 5 - x*y])",
            "system = [\n  x**3 - 2*y,  # cubic\n  5 - x*y,\n]",
            "J = (x^3 - 2*y, 5 - x*y)",
            "I = <x^3 - 2*y, 5 - x*y>",
            "I = ⟨x³ − 2y, 5 − x·y⟩",
            "f = x^3 - 2*y\ng = 5 - x*y\nF = [f, g]",
            "['x^3 - 2*y', '5 - x*y']",
            "e1 = x^3 == 2*y\ne2 = 5 == x*y",
            "Matrix([[x**3 - 2*y], [5 - x*y]])",
            "Eq(x**3, 2*y) & Eq(5, x*y)",
            "// two curves\nF := [x^3 - 2*y, -- a cubic\n5 - x*y]; # done",
            "x^3 == 2 y\n&& 5 == x y",
            "p := x^3 - 2*y;\nq := 5 - x*y;",
            "p := x^3 - 2*y\nq := 5 - x*y",
            "x,y\n0\nF := [x^3 - 2*y, 5 - x*y]:",
            "```text\nx^3 - 2*y\n5 - x*y\n```",
        ],
    );
}

#[test]
fn singular() {
    all_give(
        LEX_7,
        &[
            "LIB \"primdec.lib\"; // for later\nring A = 7, (y,x), lp;\noption(redSB); short = 0;\n\
             ideal J = x3-2y,\n  5-xy;\nideal G = groebner(J);\nG; dim(G); quit;",
            "int p = 7; ring A = p,(y,x),(c,lp);\npoly f = x^3; f = f - 2*y;\nideal J = f;\nJ = J, 5-xy;",
            "ring A = 7,(y,x),lp\nideal J = x3-2y;\nint t = timer; J = J + (5-xy); solve(J, 20); timer - t;",
            "LIB \"all.lib\"\nring A = 7,(y,x),lp; ideal J = x3-2y, 5-xy;",
            "ring A = (7),(y,x),lp; ideal J; J[1] = x3-2y; J[2] = 5-var(1)*x; std(J);",
            "ring A = 7,(y,x),lp; ideal J = x3-2y; ideal K = 5-xy; std(J + K);",
            "> ring A = 7,(y,x),lp;\n> ideal J = x3\n. -2y, 5-xy;\n> std(J);\n_[1]=x4-3\n_[2]=y+3x3",
            "ring A = 7,(y,x),lp;\npoly f = x3-2y; /* and */ poly g = 5-xy;",
        ],
    );
    all_give("x y z | 32003 | grevlex | x^2*z", &["ring r; ideal i = x2z;"]);
    all_give("d e | 0 | grevlex | 3*e^2-1/2*d+2*e", &["ring r = 0,(d,e),dp; ideal i = 3e2+2e-1/2d;"]);
    all_give(
        "x(1) x(2) t | 0 | elim:2 | x(1)*x(2)+t",
        &["ring r = 0,(x(1..2),t),(dp(2),dp); ideal i = x(1)*x(2)+t;"],
    );
    all_give(
        "x y z | 0 | matrix:1,2,3;0,0,-1;0,-1,0 | x^3+x*y+z",
        &["ring r = 0,(x,y,z),wp(1,2,3); ideal i = z+xy+x3;"],
    );
    all_give("x y z | 0 | weight:0,4,0 | y+x^9", &["ring r = 0,(x,y,z),(a(0,4),dp); ideal i = x9+y;"]);
    all_give("x y z | 0 | block:grlex(1),lex(2) | y+z^2", &["ring r = 0,(x,y,z),(Dp,lp); ideal i = z2+y;"]);
    refused("ring r = 0,(x,y),dp;\nideal i = 2x^2;", 2, "Singular raises all");
    refused("ring r = 0,(x,y),dp;\nideal i = xy^2;", 2, "Singular raises all");
    refused("ring r = 0,(x,y),dp;\nideal i = 2/3^2*x;", 2, "Singular raises all");
    refused("ring r = 0,(x,y),ds;\nideal i = x;", 1, "local orders");
    refused("ring r = integer,(x,y),dp;\nideal i = x;", 1, "not the rationals");
    refused("ring r = 0,(x,y),dp;\nideal i = x2;\nqring q = std(i);", 3, "not understood");
    refused("ring r = 0,(x,y),dp;\nideal i = x2;\ni = radical(i);", 3, "not understood");
    refused("ring r = 0,(x,y),dp;\nideal i = x2,y;\ni[1] = x;", 3, "not understood");
    refused("ring r = 0,(x,y),dp;\nideal i = x2;\nring s = 0,(x,y),lp;", 3, "second ring");
}

#[test]
fn macaulay2() {
    all_give(
        LEX_7,
        &[
            "needsPackage \"Elimination\"\nkk = ZZ/7 -- the field\nS = kk[y, x, MonomialOrder => Lex]\n\
             f = x^3 -\n 2*y\nJ = ideal {f, 5_S - x*y};\ntime gens gb J\ndim J",
            "S = GF(7)[y,x,MonomialOrder=>{Lex=>2}]; J = ideal\"x3-2y,5-xy\"",
            "S = ZZ/7[y,x,MonomialOrder=>Lex]\nJ = ideal(S_1^3 - 2*S_0) + ideal matrix{{5 - x*y}}\nJ_*",
            "i1 : S = ZZ/7[y,x,MonomialOrder=>Lex]\n\no1 = S\n\no1 : PolynomialRing\n\n\
             i2 : J = ideal(x^3-2*y,\n     5-x*y)\n\n             3\no2 = ideal (- 2y + x , - y*x - 2)",
        ],
    );
    all_give(
        "a b c x_0 x_1 | 0 | weight:1,1,0,0,0 | b+x_1^2",
        &["R = QQ[a..c, x_0..x_1, MonomialOrder => Eliminate 2]\nideal(x_1^2 + b)"],
    );
    all_give(
        "m_(1,1) m_(1,2) m_(2,1) m_(2,2) | 0 | elim:1 | m_(2,1)",
        &["R = QQ[m_(1,1)..m_(2,2), MonomialOrder => {1,3}]\nideal m_(2,1)"],
    );
    all_give("x y | 0 | matrix:1,3;0,-1 | y+x^2", &["R = QQ[x,y,Degrees=>{1,3}]; ideal(x^2 + y)"]);
    refused("R = QQ[x,y]/(x^2)\nI = ideal y", 1, "quotient ring");
    refused("R = QQ[a][x]\nI = ideal x", 1, "over another ring");
    refused("R = ZZ[x]\nI = ideal(2*x)", 1, "not the rationals");
    refused("R = ZZ/8[x]\nI = ideal(2*x)", 1, "not a prime");
    refused("R = QQ[x,y]\nI = ideal(x*y)\nJ = saturate(I, x)", 3, "not understood");
    refused("R = QQ[x,y]\nI = ideal(x*y)\nS = R/I", 3, "not understood");
    refused("R = QQ[x,y]\nf = x\n - y\nI = ideal f", 3, "go on with the one before");
    refused("R = QQ[x,y]\ngb matrix{{x,y},{y,x}}", 2, "not understood");
}

#[test]
fn sage() {
    all_give(
        LEX_7,
        &[
            "y, x = PolynomialRing(GF(7), ['y', 'x'], order='lex').gens()\nideal(x^3 - 2*y, 5 - x*y)",
            "K = GF(7)\nP.<y,x> = PolynomialRing(K, 2, order=\"lex\")\nJ = (x^3 - 2*y, 5 - x*y)*P\nprint(J.groebner_basis())",
            "P = PolynomialRing(FiniteField(7), 'y,x', order='lex')\nb, a = P.gens()\nJ = Ideal([a^3 - 2*b] + [5 - a*b])",
            "P = PolynomialRing(GF(7), 2, 'yx', order=TermOrder('lex'))\nP.inject_variables()\nP.ideal(P('x^3 - 2*y'), 5 - P.1*P.0)",
            "sage: P.<y,x> = PolynomialRing(GF(7), order='lex')\nsage: J = P.ideal(x^3 - 2*y,\n....:     5 - x*y); J\n\
             Ideal (-2*y + x^3, -y*x - 2) of Multivariate Polynomial Ring\nsage: J.groebner_basis('singular:std')\n[y + 3*x^3, x^4 - 3]",
        ],
    );
    all_give(
        "t0 t1 | 0 | grevlex | t0*t1",
        &["R = PolynomialRing(QQ, 't', 2)\nt = R.gens()\nI = R.ideal(t[0]*t[1])"],
    );
    all_give(
        "b a | 5 | grevlex | b+a",
        &[
            "R = GF(5)['b', 'a']\nI = R.ideal(a + b)",
            "Ideal (a + b) of Multivariate Polynomial Ring in b, a over Finite Field of size 5",
        ],
    );
    all_give(
        "x y z | 0 | block:lex(1),grevlex(2) | x",
        &["R.<x,y,z> = PolynomialRing(QQ, order='lex(1),degrevlex(2)')\nR.ideal(x)"],
    );
    refused("R.<x,y> = QQ[]\nL = [x]\nL.append(y)\nI = R.ideal(L)", 3, "not understood");
    refused("R.<x,y> = QQ[]\nI = R.ideal(x)\nI += R.ideal(y)", 3, "not understood");
    refused("R.<x,y> = QQ[]\nI = R.ideal(x^2)\nI.radical().groebner_basis()", 3, "not understood");
    refused("R.<x,y> = QQ[]\nI = R.ideal(x^2 // x)", 2, "expected a number");
    refused("R.<x,y> = QQ[]\nf = x + y\nI = R.ideal(f(y, x))", 3, "function");
    refused("R.<x,y> = QQ[]\nx = 2\nI = R.ideal(x - y)", 2, "also given a value");
    refused("R.<x,y> = QQ[]\nI = R.ideal([x^i for i in range(3)])", 2, "not understood");
}

#[test]
fn magma() {
    all_give(
        LEX_7,
        &[
            "F := FiniteField(7);\nA<y,x> := PolynomialRing(F, 2); // lex is the default\n\
             B := [A | x^3 - 2*y,\n A!5 - x*y];\nJ := ideal<A | B>;\ntime GroebnerBasis(J : Al := \"Direct\");",
            "> A<y,x> := PolynomialRing(GF(7), 2, \"lex\");\n> J := Ideal([A.2^3 - 2*A.1,\n>   5 - x*y]);\n> Groebner(J);\n> J;\nIdeal of Polynomial ring",
        ],
    );
    all_give(
        "u[1] u[2] | 0 | elim:1 | u[1]+u[2]^2",
        &["P<[u]> := PolynomialRing(Rationals(), 2, \"elim\", 1);\nideal<P | u[2]^2 + u[1]>;"],
    );
    refused("K<a> := NumberField(f);\nP<x> := PolynomialRing(K);", 1, "names no polynomial");
    refused("P<x,y> := PolynomialRing(Integers(), 2);\nI := ideal<P | x>;", 1, "not the rationals");
    refused(
        "P<x,y> := PolynomialRing(GF(2), 2);\nI := ideal<P | x>;\nJ := I meet ideal<P | y>;",
        3,
        "not understood",
    );
}

#[test]
fn oscar() {
    all_give(
        LEX_7,
        &[
            "using Oscar\nA, (y, x) = polynomial_ring(GF(7), [:y, :x])\nJ = ideal(A, [x^3 - 4//2*y, 5 - x*y])\n\
             groebner_basis(J, ordering = lex(A), complete_reduction = true)",
            "julia> A, (b, a) = GF(7)[\"y\", \"x\"]\n(Multivariate polynomial ring, [y, x])\n\n\
             julia> groebner_basis(ideal([a^3 - 2b, 5 - a*b]); ordering = lex(A))\nGröbner basis with elements",
            "A, v = PolynomialRing(GF(7), [\"y\", \"x\"], ordering=:lex)\nJ = ideal(A, [v[2]^3 - 2*v[1], 5 - v[1]*v[2]])",
        ],
    );
    all_give(
        "p[1] p[2] | 0 | grevlex | p[1]-1/2*p[2]",
        &["R, p = polynomial_ring(QQ, :p => 1:2)\nideal(R, [p[1] - QQ(1, 2)*p[2]])"],
    );
}

#[test]
fn sympy() {
    all_give(
        CURVES,
        &[
            "from sympy import *\nx, y = symbols('x y', real=True)\neqs = [Eq(x**3, 2*y), Rational(10, 2) - x*y]\nsolve(eqs, [x, y], dict=True)",
            "Eq(x**3, 2*y)\nEq(5, x*y)",
            "[Poly(x**3 - 2*y, x, y, domain='QQ'), Poly(S(5)/1 - x*y, x, y, domain='ZZ')]",
            ">>> import sympy as sp\n>>> x, y = sp.symbols('x, y')\n>>> sp.groebner([x**3 - 2*y,\n...   5 - x*y], order='grevlex')\nGroebnerBasis([x])",
            "\u{1B}[32mIn [1]: \u{1B}[0;1m[x**3 - 2*y, 5 - x*y]",
            "Out[4]: [x**3 - 2*y, 5 - x*y]",
        ],
    );
    all_give(
        LEX_7,
        &[
            "G = groebner([x**3 - 2*y, 5 - x*y], y, x, modulus=7)\nprint(G)",
            "v = (y, x)\ngroebner([x**3 - 2*y, 5 - x*y], *v, domain=GF(7), order='lex')",
            "R, y, x = ring('y,x', GF(7))\nF = [x**3 - 2*y, 5 - x*y]",
        ],
    );
    all_give("I xy y | 0 | grevlex | I*xy+y", &["I, xy, y = symbols('I xy y')\nF = [I*xy + y]"]);
    refused("groebner([x**2 - 2], x, extension=True)", 1, "not understood");
    refused("x = Symbol('x')\nF = [x**2]\nfor f in F:\n    print(f)", 3, "not understood");
}

#[test]
fn mathematica() {
    all_give(
        CURVES,
        &[
            "(x^3 == 2 y) && (5 == x y)",
            "eqs = {x^3 == 2 y, (* two *) 5 == x y};\nvars = {x, y};\nsol = NSolve[eqs, vars, Reals] // TableForm",
            "In[1]:= e1 = x^3 == 2 y;\n\ne2 = 5 == x y;",
            "In[1]:= f = x^3 - 2 y;\nSolve[{f, 5 - x y} == 0, {x, y}]\n\nOut[2]= {{x -> 1}}",
        ],
    );
    all_give(LEX_7, &["GroebnerBasis[{x^3 - 2 y, 5 - x y}, {y, x}, Modulus -> 7]"]);
    all_give("x_1 λ | 0 | grevlex | x_1*λ", &["{Subscript[x, 1] \\[Lambda]}"]);
    refused("Solve[{x == t, y == t^2}, {x, y}, {t}]", 1, "not understood");
    refused("eqs = {x == a};\na = 2;\nSolve[eqs, x]", 1, "also given a value");
    refused("eqs = {x == a};\nSolve[eqs /. a -> 2, x]", 2, "not understood");
    refused("Solve[{x, y} + {1, 2} == 0, {x, y}]", 1, "not understood");
}

#[test]
fn maple() {
    all_give(
        LEX_7,
        &[
            "restart: with(Groebner):\ne1 := x^3 = 2*y: # cubic\nF := {e1,\n 5 - x*y}:\nG := Basis(F, plex(y, x), characteristic = 7);",
            "> e1 := x^3 - 2*y;\n  F := [e1, 5 - x*y]:\n      e1 := x^3\n> Basis(F, plex(y, x), characteristic = 7);",
            "> T := plex(y, x):\n> Groebner[Basis](<x^3 - 2*y, 5 - x*y>, T, characteristic=7);\n     [x^4+4, y+3*x^3]",
        ],
    );
    all_give("t x y | 0 | elim:1 | t+x*y", &["Groebner:-Basis([x*y + t], lexdeg([t], [x, y]));"]);
    all_give(CURVES, &["solve({x^3 = 2*y, 5 = x*y}, {x, y});"]);
    refused("f := x -> x^2;\nF := [f(y)];", 1, "expected");
    refused("f := x^2 + y;\nF := [f(1)];", 2, "also given a value");
}

#[test]
fn a_script_must_be_about_one_system() {
    refused("I = ideal(x)\nJ = ideal(y)", 2, "so could `ideal(x)` in line 1");
    refused("ring r; ideal i = x; std(i);\nideal j = i, y;", 2, "could be the system");
    refused("f := x;\ng := f + y;", 1, "only a part of others");
    refused("n := 3;\nf := x + y;", 1, "or a setting");
    refused("F = [x]\nF = cyclic(4)", 2, "not understood");
    refused("F = [[x, y], [z]]", 1, "another system");
    refused("f = x, g = y\nF = [f, g]", 1, "not understood");
    refused("K = GF(7)\nF = [x]", 1, "not understood");
    refused("J := <x, characteristic = 7>;", 1, "an equation or an option");
    refused("F = [x]\nrun(3)", 2, "not understood");
    warns("ring r; ideal i = x;\nideal j = y; std(j);", "x y z | 32003 | grevlex | y", "is left out");
    warns("g := z;\nF := [x];", "x | 0 | grevlex | x", "`g` is no part");
    all_give("x | 0 | grevlex | 3*x", &["c := 3;\nf := c*x;"]);
}

#[test]
fn options_win_over_a_declared_ring() {
    let input = Input::new().variables(["x", "y"]).characteristic(0).order("grevlex".parse().unwrap());
    let reading = read_with("ring r = 7,(y,x),lp; ideal i = x3-2y, 5-xy;", &input).unwrap();
    assert_eq!(summary(&reading.ideal), CURVES);
}

#[test]
fn short_scripts_cannot_ask_for_unbounded_work() {
    for text in [
        "ring r = 0,(x(1..99999999999)),dp; ideal i = 1;".to_owned(),
        "ring r = 0,(x(1..9999)(1..9999)),dp; ideal i = 1;".to_owned(),
        "ring r = 0,(x(1..9999)),(a(1),lp); ideal i = 1;".to_owned(),
        format!("ring r; ideal i = x;{}", "i = i, i;".repeat(60)),
        format!("F = {}x{}", "[".repeat(9999), "]".repeat(9999)),
    ] {
        assert_eq!(
            read_with(&text, &Input::new()).err().map(|error| error.kind()),
            Some(ErrorKind::Limit),
            "{text}"
        );
    }
}
