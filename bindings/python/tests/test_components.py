"""Factors, radicals, components and fans."""

import math
import pickle
import random
from fractions import Fraction

import escalier
import pytest
import sympy
from sympy.abc import a, x, y, z
from systems import cyclic


@pytest.mark.parametrize("modulus", [None, 2, 101, 2**127 - 1])
def test_products_factor_back(modulus):
    rng = random.Random(modulus or 0)
    for _ in range(5):
        # Each is linear in x and monic, and so irreducible.
        parts = [
            x + rng.randint(1, 9) * y**power + rng.randint(0, 9) * z + z**power * y for power in (1, 2, 3)
        ]
        product = sympy.expand(3 * parts[0] ** 2 * parts[1] * parts[2] ** 3)
        found = escalier.factor(product, x, y, z, modulus=modulus)
        assert sorted(multiplicity for _, multiplicity in found.factors) == [1, 2, 3]
        again = found.unit * math.prod(f**multiplicity for f, multiplicity in found.factors)
        difference = sympy.Poly(again - product, x, y, z)
        assert (difference.trunc(modulus) if modulus else difference).is_zero


def test_factors_depend_on_the_field():
    assert escalier.factor("2*x^2 - 4").factors == (("x^2-2", 1),)
    found = escalier.factor(2 * x**2 - 4, field="Q[a]/(a^2-2)")
    assert (found.unit, set(found.factors)) == (2, {(x - a, 1), (x + a, 1)})
    found = escalier.factor(a**2 * x**2 - 1, parameters=a)
    assert (found.unit, set(found.factors)) == (a**2, {(x - 1 / a, 1), (x + 1 / a, 1)})
    assert escalier.factor("3*x^2 + 6*x + 3")._repr_latex_() == r"$$3 \cdot \left(x+1\right)^{2}$$"
    zero = escalier.factor("0", "x")
    assert (zero.unit, zero.factors) == ("0", ())


def test_the_radical_in_any_dimension():
    assert list(escalier.radical([x**2 * z, y**3 * z**2])) == [y * z, x * z]
    assert list(escalier.radical(["x^2 + 1", "y^2"], modulus=2)) == ["y", "x+1"]


def test_minimal_primes():
    found = escalier.decompose([x * z, y * z**2])
    assert [(list(c.basis), c.dimension, c.degree, c.prime) for c in found] == [
        ([z], 2, 1, None),
        ([y, x], 1, 1, None),
    ]
    assert found.gens == (x, y, z) and found.verified == found[0].basis.verified
    assert "dimension 2, degree 1" in found._repr_latex_()
    assert pickle.loads(pickle.dumps(found)) == found
    assert [(c.dimension, c.degree) for c in escalier.decompose(cyclic(4))] == [(1, 2), (1, 2)]
    assert [list(c.basis) for c in escalier.decompose(["x*z", "y*z", "z != 0"])] == [["y", "x"]]
    assert len(escalier.decompose(["x", "x - 1"])) == 0


def test_primary_components():
    found = escalier.decompose(["x^2*(x^2 - 2)", "y - x"], primary=True)
    assert sorted((list(c.basis), list(c.prime), c.degree) for c in found) == [
        (["x-y", "y^2"], ["y", "x"], 2),
        (["x-y", "y^2-2"], ["x-y", "y^2-2"], 2),
    ]


def test_embedded_components():
    found = escalier.decompose([x**2, x * y], primary=True)
    assert [list(c.prime) for c in found] == [[x], [y, x]]


def test_multiplicity():
    polys = [(2 * x - 1) ** 2 * (x - 1), y**3 * (x - 1)]
    points = [(sympy.Rational(1, 2), 0), (0, 0), (1, 5)]
    assert [escalier.multiplicity(polys, at, x, y).value for at in points] == [6, 0, None]
    assert escalier.multiplicity(["x^2 - y", "y^3"], [0, 0]).value == 6


def test_isolated_solutions():
    polys = [x * (x - 1), x * (2 * y - 1)]
    with pytest.warns(RuntimeWarning, match="infinitely many"):
        assert (escalier.solve(polys).dimension, len(escalier.solve(polys))) == (1, 0)
    [solution] = escalier.solve(polys, isolated=True)
    assert [coordinate.exact for coordinate in solution.point] == [1, Fraction(1, 2)]
    assert [s.point for s in escalier.solve(polys, isolated=True, field="GF(9)")] == [(1, -1)]


def test_the_fan_and_the_universal_basis():
    polys = [x**2 + y**2 - 4, x * y - 1]
    cones, union = escalier.fan(polys), escalier.universal_basis(polys)
    assert (len(cones), len(union)) == (4, 6)
    found = set()
    for cone in cones:
        basis = escalier.groebner(polys, order=cone.order)
        leading = {x**i * y**j for (i, j), _ in (basis.terms(index)[0] for index in range(len(basis)))}
        assert leading == set(cone.leading)
        assert all(sum(n * w for n, w in zip(normal, cone.weight, strict=True)) > 0 for normal in cone.facets)
        found |= {sympy.expand(g / sympy.LC(g, x, y, order="grevlex")) for g in basis}
    assert found == set(union)
    assert r"\langle" in cones._repr_latex_() and "x y - 1" in union._repr_latex_()
    with pytest.raises(escalier.TimeLimitError):
        escalier.fan(cyclic(6), modulus=32003, timeout=0.5)


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: escalier.factor([x]), "list"),
        (lambda: escalier.factor(1 / x), "no polynomial"),
        (lambda: escalier.factor("x/y"), "denominator|divi"),
        (lambda: escalier.multiplicity([x * y], [0]), "each variable"),
        (lambda: escalier.multiplicity([x * y], [0, x]), "coordinate 2"),
    ],
)
def test_bad_input_raises(call, cause):
    with pytest.raises(escalier.InputError, match=cause):
        call()


def test_points_in_a_finite_field():
    found = escalier.field_points(["x*y - 1"], modulus=5)
    assert (list(found), found.complete) == ([(1, 1), (2, 3), (3, 2), (4, 4)], True)
    some = escalier.field_points(["x*y - 1"], modulus=2**127 - 1, limit=2)
    assert [x * y % (2**127 - 1) for x, y in some] == [1, 1] and not some.complete
    assert list(escalier.groebner(["x^2 + 1"], modulus=3, field_equations=True)) == ["1"]
