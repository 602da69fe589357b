"""`escalier.sympy` against SymPy itself."""

import threading
from unittest import mock

import escalier
import pytest
import sympy
from escalier.sympy import engine, groebner, reduced, solve_poly_system
from sympy import GF, Eq, I, Matrix, Poly, Rational, cos, sin, sqrt
from sympy.abc import a, b, x, y, z
from sympy.polys.orderings import ProductOrder
from systems import cyclic

SPHERE = [x**2 + y**2 + z**2 - 4, 2 * x * y - 3, z**2 - x + y]
BLOCKS = ProductOrder((sympy.grlex, lambda m: m[:1]), (sympy.grevlex, lambda m: m[1:]))

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def without_sympys_algorithms():
    refuse = mock.Mock(side_effect=AssertionError("SymPy computed a basis"))
    return mock.patch.multiple("sympy.polys.groebnertools", _buchberger=refuse, _f5b=refuse)


@pytest.mark.parametrize(
    "polys, gens, options",
    [
        (SPHERE, (), {}),
        (Matrix(SPHERE), (z, y, x), {"order": "grevlex", "method": "f5b"}),
        (SPHERE, (), {"order": BLOCKS}),
        (SPHERE, (), {"modulus": 7, "order": sympy.grlex}),
        (SPHERE, (), {"domain": GF(2**127 - 1)}),
        ([x**2 / 3 - y, Eq(x * y, Rational(2, 7))], (), {}),
        ([2 * a * x**2 + y - 1, 3 * x * y - b], (x, y), {}),
        ([a * x**2 / 2 + y - 1, 3 * x * y - b], (x, y), {}),
        ([x**2 - y / (2 * a - b), a * x * y - 3], (x, y), {}),
        ([x**2 - y / a, a * x * y / 5 - 1], (x, y), {"domain": "QQ(a)"}),
        ([Poly(f, y, x, modulus=5) for f in (x**2 + 2 * y, 3 * x**2 + y + x * y**2)], (), {}),
        ([sin(x) ** 2 + cos(x) ** 2 - 1, sin(x) - 2 * cos(x)], (), {}),
        ([x**2 - sqrt(3) * y, (x - sqrt(2) * y) * y - 1], (x, y), {"extension": True}),
        ([x**2 - I * y, (2 + I) * x * y - 1], (x, y), {}),
        ([x - 1 / 3, y**2 - x], (x, y), {}),
        ([x * y - 1, x], (x, y), {}),
        ([0], (x, y), {}),
    ],
)
def test_bases_and_divisions_equal_sympys(polys, gens, options):
    expected = sympy.groebner(polys, *gens, **options)
    with without_sympys_algorithms():
        basis = groebner(polys, *gens, **options)
    assert type(basis) is sympy.GroebnerBasis and basis == expected

    f = sum(gen**3 + 2 * gen for gen in basis.gens) * basis.gens[0]
    ring = {"domain": basis.domain, "order": basis.order, "auto": True}
    for divisors, as_polys in [(basis.exprs, False), (basis.polys[::-1], True)]:
        ours = reduced(f, divisors, *basis.gens, polys=as_polys, **ring)
        theirs = sympy.reduced(f, divisors, *basis.gens, polys=as_polys, **ring)
        if basis.domain.is_Exact:
            assert ours == theirs
        else:
            assert abs((ours[1] - theirs[1]).as_expr().subs({x: 1, y: 1})) < 1e-12


def test_the_result_has_sympys_methods():
    basis = groebner(SPHERE, order="grevlex")
    assert basis.is_zero_dimensional and basis.contains(x * SPHERE[1]) and not basis.contains(x)
    assert basis.fglm("lex").exprs == sympy.groebner(SPHERE).exprs


def test_parameters_modulo_a_prime():
    # SymPy keeps no normal form of these fractions, so they are compared by their differences.
    polys, domain = [a * x**2 - y, x * y - 2], GF(7).frac_field(a)
    ours, theirs = groebner(polys, x, y, domain=domain), sympy.groebner(polys, x, y, domain=domain)
    assert [(f - g).is_zero for f, g in zip(ours.polys, theirs.polys, strict=True)] == [True, True]


def test_what_the_engine_lacks_is_left_to_sympy_with_a_warning():
    polys = [x**2 - sqrt(2), x * y - 1]
    with pytest.warns(RuntimeWarning, match="extension=True"):
        assert groebner(polys, x, y) == sympy.groebner(polys, x, y)
    with pytest.warns(RuntimeWarning, match="division within ZZ"):
        assert reduced(3 * x, [2 * x], auto=False) == sympy.reduced(3 * x, [2 * x], auto=False)


def test_errors_are_sympys():
    with pytest.raises(ValueError, match="f4"):
        groebner([x], method="f4")
    with pytest.raises(sympy.ComputationFailed):
        groebner([1])
    with pytest.raises(ZeroDivisionError):
        reduced(x, [0], x)
    with pytest.raises(NotImplementedError, match="zero-dimensional"):
        solve_poly_system([x * y], x, y)


def test_solutions_are_numbers_and_none_is_left_out():
    polys = [x * y - 2 * y, 2 * y**2 - x**2]
    found = solve_poly_system(polys, x, y, digits=30)
    expected = sympy.solve_poly_system(polys, x, y)
    assert [point[0] for point in found] == [0, 2, 2] and found[0] == (0, 0)
    assert all(abs(ours[1] - theirs[1]) < 1e-29 for ours, theirs in zip(found, expected, strict=True))
    quintic = solve_poly_system([x**5 - x + 3, y - 0.5], x, y)
    assert len(quintic) == 5 and {point[1] for point in quintic} == {Rational(1, 2)}
    assert all(abs(sympy.expand(root**5 - root + 3)) < 1e-12 for root, _ in quintic)
    assert solve_poly_system([x, x - 1], x) is None
    with without_sympys_algorithms():
        assert solve_poly_system([x - a, y - x, z - y], x, y, z) == [(a, a, a)]


def test_sympys_solve_uses_the_engine_only_within_the_context():
    polys = [x**3 - x, y**2 - x * y, z**2 - x**2 * y**2]
    expected = sympy.solve(polys, [x, y, z])
    with without_sympys_algorithms():
        with engine():
            assert sympy.solve(polys, [x, y, z]) == expected
        with pytest.raises(AssertionError, match="SymPy computed"):
            sympy.groebner(polys)


def test_the_context_has_limits_and_leaves_other_threads_alone():
    original = sympy.polys.polytools._groebner
    results = []
    with engine(max_memory=1):
        other = threading.Thread(target=lambda: results.append(sympy.groebner([x**2, x - y]).exprs))
        other.start()
        other.join()
    assert results == [[x - y, y**2]]
    with pytest.raises(escalier.TimeLimitError), engine(timeout=0.2):
        groebner(cyclic(11), modulus=32003)
    assert sympy.polys.polytools._groebner is original
