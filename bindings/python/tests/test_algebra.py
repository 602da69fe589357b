"""Results against SymPy's own."""

import random
import subprocess
import sys
from fractions import Fraction

import escalier
import pytest
import sympy
from sympy.abc import t, x, y, z


def random_polynomial(rng):
    monomials = sorted(sympy.itermonomials([x, y, z], 2), key=sympy.default_sort_key)
    return sum(rng.randint(-9, 9) * monomial for monomial in rng.sample(monomials, 3))


@pytest.mark.parametrize("modulus", [None, 2, 7, 2**61 - 1])
@pytest.mark.parametrize("order", ["grevlex", "grlex", "lex"])
def test_bases_and_normal_forms_equal_sympys(order, modulus):
    rng = random.Random(f"{order}{modulus}")
    field = {"modulus": modulus} if modulus else {"domain": "QQ"}
    for count in (1, 2, 2, 3, 3):
        polys = [random_polynomial(rng) for _ in range(count)]
        expected = sympy.groebner(polys, x, y, z, order=order, **field)
        basis = escalier.groebner(polys, x, y, z, order=order, modulus=modulus)
        assert basis[::-1] == expected.exprs
        f = sympy.expand(random_polynomial(rng) * random_polynomial(rng))
        assert basis.normal_form(f) == expected.reduce(f)[1]
        assert basis.contains(f) == expected.contains(f)
        assert basis.contains(f * polys[0])


def test_strings_give_strings_without_sympy():
    script = "import sys; sys.modules['sympy'] = None\n"
    script += "import escalier; print(escalier.groebner(['b*a = 1', 'a - 2']))"
    printed = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout
    assert printed == "Basis(['b-1/2', 'a-2'], order='grevlex', modulus=None, verified='exact')\n"


def test_sympy_input_of_every_form():
    odd = sympy.Symbol(r"\theta'", positive=True)
    basis = escalier.groebner([sympy.Eq(odd * x, 0.1), sympy.Poly(x - 2, x), 0])
    assert (basis.gens, list(basis)) == ((odd, x), [x - 2, odd - sympy.Rational(1, 20)])
    assert escalier.groebner([x - y], "y, x")[0] == y - x
    assert r"\theta' - \frac{1}{20}" in basis._repr_latex_()


def test_arrays_dimension_and_elimination():
    basis = escalier.groebner(["3*x^2 - 10^40*y"], ["x", "y"])
    arrays = basis.arrays(-1)
    assert (list(arrays.exponents), arrays.numerators, arrays.denominator) == (
        [2, 0, 0, 1],
        [3, -(10**40)],
        3,
    )
    assert (basis.dimension(), basis.degree()) == (1, 2)
    cusp = escalier.eliminate([x - t**2, y - t**3], t)
    assert (cusp.gens, list(cusp), cusp.contains(x**4 - x * y**2)) == ((x, y), [x**3 - y**2], True)


def test_solutions_equal_sympys():
    polys = [x**2 + y**2 - 1, (3 * x - 1) ** 2 * (x - 2)]
    solutions = escalier.solve(polys, digits=40)
    expected = sympy.solve(polys, [x, y])
    assert (solutions.dimension, solutions.degree, len(solutions)) == (0, 6, len(expected))
    for point in expected:
        value = sympy.N(point[1], 60)
        [found] = [s for s in solutions if abs(complex(s.point[1]) - complex(value)) < 1e-9]
        assert found.point[0].exact == Fraction(str(point[0]))
        assert (found.real, found.multiplicity) == (point[1].is_real, 2 if point[1].is_real else 1)
        printed = sympy.Rational(str(found.point[1].re)) + sympy.I * sympy.Rational(str(found.point[1].im))
        assert abs(printed - value) <= sympy.Rational(str(found.point[1].radius)) <= 1e-40 * abs(value)
    assert len(escalier.solve(polys, real=True)) == 2
    assert [s.point for s in escalier.solve(["x^3 - 1"], modulus=7)] == [(1,), (2,), (4,)]
    with pytest.warns(RuntimeWarning, match="infinitely many"):
        assert escalier.solve(["x*y"]).dimension == 1
    assert "1/3" in solutions._repr_latex_()


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: escalier.groebner(["x^"]), "exponent"),
        (lambda: escalier.groebner(["x, y"]), "one polynomial"),
        (lambda: escalier.groebner("x - 1"), "list"),
        (lambda: escalier.groebner(["x"], modulus=91), "not a prime"),
        (lambda: escalier.groebner(["x"], modulus=2**64), "modulus"),
        (lambda: escalier.groebner(["x"], order="random"), "order"),
        (lambda: escalier.groebner(["x"], verify="trust"), "level"),
        (lambda: escalier.groebner(["x"], threads=-1), "threads"),
        (lambda: escalier.groebner([x - sympy.sqrt(2)]), "rational"),
        (lambda: escalier.groebner([x - y], x), "rational"),
        (lambda: escalier.groebner([sympy.sin(x)]), "no polynomial"),
        (lambda: escalier.groebner([x, "y"]), "mixed"),
        (lambda: escalier.groebner([sympy.Poly(x + 3, modulus=5)], modulus=7), "modulus=5"),
        (lambda: escalier.eliminate(["x - y"], "w"), "not among"),
    ],
)
def test_bad_input_raises(call, cause):
    with pytest.raises(escalier.InputError, match=cause):
        call()


@pytest.mark.parametrize("options", [{}, {"real": True}, {"modulus": 5}, {"field": "GF(4)"}])
def test_infinitely_many_solutions_warn_that_none_is_listed(options):
    with pytest.warns(RuntimeWarning, match="infinitely many solutions over the algebraic closure") as caught:
        found = escalier.solve(["x^2*y - 1"], **options)
    assert (len(found), found.dimension, caught[0].filename) == (0, 1, __file__)


@pytest.mark.filterwarnings("error")
def test_no_solution_is_no_cause_for_a_warning():
    assert not escalier.solve(["x", "x - 1"]) and not escalier.solve(["x^2 + 1"], real=True)
    assert not escalier.solve(["x*y"], isolated=True)
