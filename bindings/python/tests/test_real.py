"""Inequalities, real points and optima."""

import escalier
import numpy
import pytest
from sympy.abc import x, y


def test_inequalities_select_solutions():
    system = [x**2 + y**2 - 4, x * y - 1, x > 0]
    assert [float(point[x]) > 0 for point in escalier.solve(system)] == [True, True]
    assert escalier.count(system, where=[y > 1]).selected == 1
    assert escalier.count(["x^2 = 2", "x <= 0"]).selected == 1


def test_each_branch_has_a_point():
    points = numpy.asarray(escalier.sample([x * y > 1, x**2 + y**2 <= 4]))
    assert {row[0] > 0 for row in points} == {True, False}
    assert not escalier.sample(["x^2 + y^2 < 0"])


def test_optima():
    greatest = escalier.maximize(x + y + 1, [x**2 + y**2 - 1])
    assert float(greatest.value) == pytest.approx(1 + 2**0.5)
    assert greatest.minimal == {2: 1, 1: -2, 0: -1}
    assert float(greatest.solutions[0][y]) == pytest.approx(0.5**0.5)
    assert escalier.minimize("x", ["x > 0"]).status == "not attained"
    assert escalier.minimize(x**3).status == "unbounded"
