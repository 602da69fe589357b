"""Parameters, large primes, finite fields, number fields, and what must not vanish."""

import pickle
import random
from pathlib import Path

import escalier
import pytest
import sympy
from sympy.abc import a, b, t, x, y, z

FIXTURES = Path(__file__).parents[3] / "tests" / "fixtures"
LARGE = 2**255 - 19


def same(ours, theirs):
    return len(ours) == len(theirs) and all(
        sympy.cancel(f - g) == 0 for f, g in zip(ours, theirs, strict=True)
    )


def test_parameters_with_strings():
    polys = ["a*x + y - 1", "x - b*y"]
    basis = escalier.groebner(polys, parameters="a, b", order="lex")
    assert (basis.gens, basis.parameters, basis.field) == (("x", "y"), ("a", "b"), "Q(a,b)")
    assert list(basis) == ["y+(-1)/(a*b+1)", "x+(-b)/(a*b+1)"]
    assert (basis.denominators, basis.verified) == (["a*b+1"], "modular")
    assert basis.terms(0) == [((0, 1), "1"), ((0, 0), "(-1)/(a*b+1)")]
    assert basis == escalier.groebner(polys, field="Q(a,b)", order="lex")
    assert basis == escalier.groebner(polys, "x, y", field="Q(a)", parameters=["b"], order="lex")
    assert basis != escalier.groebner(polys, parameters="a, b", modulus=101, order="lex")
    assert escalier.groebner(polys, parameters="a, b", verify="exact").verified in ("exact", "proof")
    assert basis.normal_form("x/b - y") == "0" and not basis.contains("x")
    assert (basis.dimension(), basis.degree()) == (0, 1)
    assert "field='Q(a,b)'" in repr(basis) and r"\frac{-1}{a b+1}" in basis._repr_latex_()


@pytest.mark.parametrize("order", ["grevlex", "lex"])
def test_bases_with_parameters_equal_sympys(order):
    rng = random.Random(order)
    for _ in range(4):
        coefficients = [1, -2, a, b, a + 3, 1 / a, (a - b) / (b + 2)]
        polys = [
            sum(
                rng.choice(coefficients) * monomial
                for monomial in rng.sample([1, x, y, x * y, x**2, y**2], 3)
            )
            for _ in range(2)
        ]
        expected = sympy.groebner(polys, x, y, order=order, domain="QQ(a,b)")
        basis = escalier.groebner(polys, parameters=[a, b], order=order)
        assert same(basis[::-1], expected.exprs)
        assert same([basis.normal_form(x**2 * y / a)], [expected.reduce(x**2 * y / a)[1]])


def test_a_field_with_a_generator_takes_parameters():
    basis = escalier.groebner([(a + b) * x - 1], x, field="Q[a]/(a^2-2)", parameters=b)
    assert (basis.field, basis.parameters) == ("Q[a]/(a^2-2)(b)", (b,))
    assert same(basis, [x - (b - a) / (b**2 - 2)])
    assert pickle.loads(pickle.dumps(basis)) == basis


def test_any_symbol_can_be_a_parameter():
    k = sympy.IndexedBase("k")
    odd = [
        sympy.Symbol("x0"),
        sympy.Symbol("p1"),
        sympy.Symbol(r"\mu'"),
        sympy.Dummy("x"),
        k[1],
        sympy.sin(t),
    ]
    basis = escalier.groebner([sympy.Mul(*odd) * x - 1, y - odd[0]], x, y, parameters=odd)
    assert same(list(basis), [y - odd[0], x - 1 / sympy.Mul(*odd)])
    assert basis.parameters == tuple(odd) and sympy.Mul(*basis.denominators) == sympy.Mul(*odd)
    assert escalier.groebner([a * x - b], parameters=(a * b).free_symbols).parameters == (a, b)
    positive = sympy.Symbol("a", positive=True)
    named = escalier.groebner([positive * x - 1], field="GF(7)(a)")
    assert (list(named), named.field, named.modulus) == ([x - 1 / positive], "GF(7)(a)", 7)
    root = sympy.Symbol("x0")
    assert list(escalier.groebner([root * x - 1], field="Q[x0]/(x0^2-2)")) == [x - root / 2]


def test_a_large_prime():
    polys = [x**2 + 3 * y - 5, x * y - 7]
    basis = escalier.groebner(polys, modulus=LARGE, order="lex")
    assert basis[::-1] == sympy.groebner(polys, modulus=LARGE).exprs
    assert (basis.modulus, basis.field, basis.denominators) == (LARGE, str(LARGE), [])
    assert basis == escalier.groebner(polys, field="GF(2^255-19)", order="lex")
    found = escalier.solve(["x^2 - 4", "(y - x)^2"], modulus=LARGE)
    assert [(s.point, s.multiplicity) for s in found] == [((2, 2), 2), ((LARGE - 2, LARGE - 2), 2)]
    assert list(escalier.groebner(["2*x - 1"], modulus=2**3217 - 1)) == [f"x+{2**3216 - 1}"]


def test_finite_fields_and_number_fields():
    assert [s.point for s in escalier.solve(["x^2 + x + 1"], field="GF(4)")] == [("a",), ("a+1",)]
    assert [s.point for s in escalier.solve([x**2 + x + 1, y - a * x], field="GF(4)")] == [
        (a, a + 1),
        (a + 1, 1),
    ]
    with pytest.warns(RuntimeWarning, match="infinitely many"):
        assert escalier.solve(["x*y"], field="GF(9)").dimension == 1
    assert escalier.groebner([a**2 + 1], a, field="GF(4)").field == "GF(2)[a0]/(a0^2+a0+1)"
    curve = escalier.eliminate([x - a * t, y - t**2], t, field="Q[a]/(a^2-2)")
    assert (curve.gens, list(curve), curve.parameters) == ((x, y), [x**2 - 2 * y], ())
    assert list(escalier.groebner([x - 1 / (a + 1)], field="Q[a]/(a^2-2)")) == [x - a + 1]


def test_a_poly_brings_its_modulus():
    basis = escalier.groebner([sympy.Poly(2 * x + 1, modulus=5)])
    assert (list(basis), basis.modulus) == ([x - 2], 5)


def test_inequations_and_denominators_saturate():
    assert list(escalier.groebner(["x*y", "x != 0"])) == ["y"]
    assert list(escalier.groebner([x * y, sympy.Ne(x, 0)])) == [y]
    assert list(escalier.groebner(["(x^2 - 1)/(x - 1)"])) == ["x+1"]
    assert list(escalier.groebner([(x**2 - 1) / (x - 1)])) == [x + 1]
    assert list(escalier.groebner([sympy.Eq(x * y + 1 / x, 1 / x)])) == [y]
    assert list(escalier.groebner([x * (x - 1) * (x + 1) / (1 + 1 / x)])) == [x - 1]
    assert list(escalier.groebner([x * (x - a), y - 1 / x], parameters=a)) == [y - 1 / a, x - a]
    assert list(escalier.groebner(["x*(x - a)", "x != a"], parameters="a", modulus=7)) == ["x"]
    assert [s.point for s in escalier.solve(["x^3 - x", "x != 1"], modulus=5)] == [(0,), (4,)]
    assert list(escalier.eliminate([x - 1 / t, y - t], t)) == [x * y - 1]


def test_saturation_and_quotient():
    polys = [x**2 * z, x * y * z]
    assert list(escalier.quotient(polys, x)) == [y * z, x * z]
    assert list(escalier.saturate(polys, x)) == [z]
    assert list(escalier.quotient(polys, [x, y])) == list(escalier.saturate(polys, [x, y])) == [x * z]
    assert list(escalier.saturate(sympy.Matrix(polys), sympy.Matrix([x, y]))) == [x * z]
    assert escalier.saturate(["x^2"], "y").gens == ("x", "y")
    assert list(escalier.saturate(["x*(x - a)"], "x", parameters="a")) == ["x+(-a)"]


@pytest.mark.parametrize(
    "compute",
    [
        lambda: escalier.groebner([a * x**2 - y / 3, x * y - 10**5000 * b], parameters=[a, b], order="lex"),
        lambda: escalier.groebner(["a*x^2 - y", "x*y - 1"], field="GF(5)(a)"),
        lambda: escalier.groebner(["a*x^2 - y", "x*y - 1"], field="GF(2^8)"),
        lambda: escalier.groebner([a * x**2 - y, 3 * x * y - 1], field="Q[a]/(a^3-2)"),
        lambda: escalier.groebner([3 * x - 1], modulus=LARGE),
    ],
)
def test_a_basis_over_any_field_survives_pickling(compute):
    basis = compute()
    twin = pickle.loads(pickle.dumps(basis))
    assert (twin, hash(twin), list(twin), twin.verified) == (basis, hash(basis), list(basis), basis.verified)
    assert all(twin.contains(f) for f in basis)


def test_a_pickle_of_version_2_opens():
    basis = pickle.loads((FIXTURES / "basis-2.pickle").read_bytes())
    assert (list(basis), basis.field) == (["y+(-1)/(a*b+1)", "x+(-b)/(a*b+1)"], "Q(a,b)")
    assert escalier.groebner(["x"]).__getstate__()["version"] == 1


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: escalier.groebner(["x"], field="R"), "no field"),
        (lambda: escalier.groebner(["x"], field="Q[a]/(a^2-4)"), "reducible"),
        (lambda: escalier.groebner(["x"], modulus=LARGE + 2), "not a prime"),
        (lambda: escalier.groebner(["x"], modulus=2**20000), "20001 bits"),
        (lambda: escalier.groebner(["x"], modulus=7, field="GF(7)"), "not both"),
        (lambda: escalier.groebner(["x"], "x", parameters="x"), "both a variable and a parameter"),
        (lambda: escalier.groebner([x], x, parameters=x), "both a variable and a parameter"),
        (lambda: escalier.groebner([x], x, field="Q[x]/(x^2+1)"), "both a variable and the generator"),
        (lambda: escalier.groebner([x], parameters=[a, a]), "twice"),
        (lambda: escalier.groebner([a - 1], parameters=a), "at least one variable"),
        (lambda: escalier.groebner([a * x - b], x, parameters=a), "parameters"),
        (lambda: escalier.groebner([x - 1 / (a**2 - 2)], field="Q[a]/(a^2-2)"), "zero"),
        (lambda: escalier.groebner([x - 1 / (7 * y + 14)], modulus=7), "denominator is zero"),
        (lambda: escalier.groebner([x - a], parameters=[a + b]), "cannot be a parameter"),
        (lambda: escalier.groebner([x - a], parameters=[1]), "cannot be a parameter"),
        (lambda: escalier.groebner([sympy.ImmutableMatrix([x])]), "no polynomial"),
        (lambda: escalier.groebner(["x != y^"]), "exponent"),
        (lambda: escalier.groebner(["1/x, y"]), "one polynomial"),
        (lambda: escalier.groebner([x > 1]), "no polynomial"),
        (lambda: escalier.groebner([x]).normal_form(1 / x), "no polynomial"),
        (lambda: escalier.saturate([x], sympy.Ne(x, 1)), "no polynomial"),
        (lambda: escalier.groebner(["x"], field="GF(4)").arrays(0), "`terms` takes every field"),
        (lambda: escalier.solve([x - a], parameters=a), r"not over Q\(a\).*lex"),
        (lambda: escalier.solve(["x"], field="GF(4)", real=True), "real solutions"),
    ],
)
def test_bad_input_raises(call, cause):
    with pytest.raises(escalier.InputError, match=cause):
        call()


def test_an_unknown_keyword_is_refused():
    with pytest.raises(TypeError, match="modulo"):
        escalier.solve(["x"], modulo=7)
