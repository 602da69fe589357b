"""Vectors, syzygies and Betti tables."""

import escalier
import pytest
import sympy
from sympy.abc import a, b, c, d, t, x, y

CUBIC = [a * c - b**2, a * d - b * c, b * d - c**2]


def test_the_maps_of_a_resolution_compose_to_zero():
    first, second = (sympy.Matrix(list(columns)).T for columns in escalier.resolution(CUBIC))
    assert (first * second).expand() == sympy.zeros(1, 2)
    table = escalier.betti(CUBIC)
    assert (table.numbers, table.regularity) == ({(0, 0): 1, (1, 2): 3, (2, 3): 2}, 1)
    assert "total: 1 3 2" in str(table)


def test_vectors():
    assert list(escalier.syzygies([x, y])) == [(y, -x)]
    assert list(escalier.mingens([x, x * y])) == [x]
    assert list(escalier.module_basis([[x, 1], [x, 0]])) == [(0, 1), (x, 0)]
    assert list(escalier.module_reduce([[x, 1]], [[x * y, 0]])) == [(0, -y)]
    with pytest.raises(escalier.InputError, match="vector 2"):
        escalier.module_basis([[x, 1], [x]])


def test_equations_up_to_a_degree():
    assert list(escalier.eliminate_up_to([x - t**2, y - t**3], t, 2)) == []
    assert list(escalier.eliminate_up_to([x - t**2, y - t**3], t, 3)) == [x**3 - y**2]
    assert list(escalier.implicitize_up_to({x: t**2, y: t**3}, 3)) == [x**3 - y**2]
    assert list(escalier.implicitize_up_to({x: 1 / t, y: t}, 2)) == [x * y - 1]


def test_gradings():
    assert escalier.hilbert_numerator([x**3 - y**2], weights=[2, 3]) == {0: 1, 6: -1}
    assert escalier.groebner(CUBIC).hilbert_polynomial() == [1, 3]
    assert escalier.groebner_up_to([x**3 - y**2], 5, weights=[2, 3]).polynomials == ()
    assert escalier.groebner_up_to([x**3 - y**2], 6, weights=[2, 3]).complete


def test_a_replay_keeps_the_options_that_it_does_not_replace():
    trace = escalier.Trace(["2*x - 1"], modulus=7)
    assert list(trace.replay(["3*x - 1"], timeout=60)) == list(escalier.groebner(["3*x - 1"], modulus=7))
