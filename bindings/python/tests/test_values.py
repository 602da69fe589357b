"""SymPy's less common symbols and numbers, and bases as values."""

import copy
import pickle
import random
from pathlib import Path

import escalier
import pytest
import sympy
from sympy.abc import i, t, x, y

FIXTURES = Path(__file__).parents[3] / "tests" / "fixtures"


def test_an_indexed_entry_is_one_variable():
    a = sympy.IndexedBase("a")
    basis = escalier.groebner([a[10] - a[2], a[2] ** 2 - 2])
    assert (basis.gens, basis.dimension(), basis.degree()) == ((a[2], a[10]), 0, 2)
    assert len(escalier.solve([a[i] ** 2 - 1, a[i + 1] - a[i]])) == 2
    assert list(escalier.eliminate([x - a[1], y - a[1] ** 2], a[1])) == [x**2 - y]
    m = sympy.MatrixSymbol("m", 2, 2)
    assert escalier.groebner([m[0, 1] - m[1, 0]]).gens == (m[0, 1], m[1, 0])


@pytest.mark.parametrize(
    "u, v", [(sympy.Dummy("u"), sympy.Dummy("u")), (sympy.Symbol("u"), sympy.Symbol("u", positive=True))]
)
def test_symbols_of_one_name_stay_apart(u, v):
    polys = [u - v**2, v - 3]
    assert list(escalier.eliminate(polys, u)) == [v - 3]
    assert list(escalier.eliminate(polys, v)) == [u - 9]
    with pytest.raises(escalier.InputError, match="several"):
        escalier.eliminate(polys, str(u))
    with pytest.raises(escalier.InputError, match="several"):
        escalier.groebner(polys, str(u))
    with pytest.raises(escalier.InputError, match="not among"):
        escalier.eliminate([u - x], sympy.Dummy("u"))


def test_dummies_come_in_the_order_of_their_making():
    dummies = tuple(sympy.Dummy("u") for _ in range(8))
    assert escalier.groebner([sum(dummies)]).gens == dummies


def test_a_float_keeps_all_its_digits():
    rng = random.Random(1)
    floats = [0.1, 0.1 + 0.2, 1 + 2**-52, 1e-300, 1e22] + [rng.uniform(-9, 9) for _ in range(50)]
    for number in floats:
        assert escalier.groebner([x - number])[0] == x - sympy.Rational(repr(number))
    digits = "1.2345678901234567890123456789012345678901"
    assert escalier.groebner([x - sympy.Float(digits)])[0] == x - sympy.Rational(digits)
    assert escalier.groebner([sympy.Eq(x + 0.1, 0.3)])[0] == x - sympy.Rational(1, 5)


def test_bases_are_equal_if_ring_and_polynomials_are():
    basis = escalier.groebner([x**2 - y, y - 2])
    same = [
        escalier.groebner([x**2 - 2, 3 * y - 6], verify="modular"),
        escalier.eliminate([x**2 - t, y - t, t - 2], t),
    ]
    assert all(basis == other for other in same)
    assert len({basis, *same}) == 1
    assert basis != escalier.groebner([x**2 - y, y - 3])
    assert basis != escalier.groebner([x**2 - y, y - 2], order="lex")
    assert basis != escalier.groebner([x**2 - t, t - 2], x, t)
    assert escalier.groebner([x]) != escalier.groebner([x], modulus=7)
    assert basis != list(basis)


@pytest.mark.parametrize(
    "basis",
    [
        escalier.groebner([3 * x**2 - 10**50 * y, x * y - 1], order="lex", verify="modular"),
        escalier.groebner(["a^2 + b", "a*b - 5"], modulus=2**61 - 1),
        escalier.eliminate([x - t**2, y - t**3], t, order="weight:2,3"),
        escalier.groebner([0], x),
    ],
)
def test_a_basis_survives_pickling(basis):
    for twin in (pickle.loads(pickle.dumps(basis)), copy.deepcopy(basis)):
        assert (twin, repr(twin), twin.degree()) == (basis, repr(basis), basis.degree())
        assert all(twin.contains(f) for f in basis)


def test_a_pickle_of_version_1_opens_and_a_later_one_is_refused():
    basis = pickle.loads((FIXTURES / "basis-1.pickle").read_bytes())
    assert (list(basis), basis.order, basis.normal_form("x^2")) == (["y^2-2", "x-1/3*y"], "lex", "2/9")
    with pytest.raises(escalier.InputError, match="later release"):
        basis.__setstate__({"version": 3})
