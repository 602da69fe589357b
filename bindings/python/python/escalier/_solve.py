"""The solutions of a system."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any

from . import _native
from ._errors import InputError
from ._notation import Source, Strings, position
from ._problem import Options, Problem, Unpack, listed, posed, with_options
from ._settings import word

INEQUALITY = re.compile(r"[<>]=?|[≤≥]")


@dataclass(frozen=True)
class Coordinate:
    """A complex number. `radius` bounds the error of `re` and of `im`."""

    re: Decimal
    im: Decimal
    radius: Decimal
    exact: Fraction | None
    """The value, if it was recognised as rational."""

    def __complex__(self) -> complex:
        """The nearest complex number in floating point."""
        return complex(float(self.re), float(self.im))

    def __float__(self) -> float:
        """The nearest float, if the coordinate is real."""
        if self.im:
            raise TypeError(f"{self} is not real; use complex()")
        return float(self.re if self.exact is None else self.exact)

    def __str__(self) -> str:
        if self.exact is not None:
            return str(self.exact)
        return f"{self.re}{self.im:+}i" if self.im else str(self.re)


@dataclass(frozen=True)
class Solution:
    """A point."""

    point: tuple[Any, ...]
    """A `Coordinate` over the rationals, an `int` modulo a prime, and else a polynomial in the generator."""
    multiplicity: int
    real: bool
    """Whether all coordinates are real; False over a finite field."""
    gens: tuple[Any, ...] = field(default=(), compare=False, repr=False)

    def __getitem__(self, key: Any) -> Any:
        """The coordinate of a variable, or at a position."""
        place = key if isinstance(key, int) else position(key, self.gens)
        if place is None:
            raise KeyError(key)
        return self.point[place]


class Points:
    """Points to be iterated over, or to be turned into an array."""

    gens: tuple[Any, ...]
    solutions: tuple[Solution, ...]

    def __iter__(self) -> Iterator[Solution]:
        return iter(self.solutions)

    def __len__(self) -> int:
        return len(self.solutions)

    def __getitem__(self, index: int) -> Solution:
        return self.solutions[index]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        """A row for each solution: of floats if all are real, and otherwise of complex or whole numbers."""
        import numpy

        number = float if all(solution.real for solution in self) else complex
        rows = [[number(x) if isinstance(x, Coordinate) else x for x in solution.point] for solution in self]
        return numpy.array(rows, dtype=dtype).reshape(len(rows), len(self.gens))


@dataclass(frozen=True)
class Solutions(Points):
    """The solutions, to be iterated over. There are none to list unless `dimension` is 0."""

    gens: tuple[Any, ...]
    dimension: int
    """That over the algebraic closure; -1 if there is no solution."""
    degree: int
    verified: str
    solutions: tuple[Solution, ...]

    def _repr_latex_(self) -> str:
        if not self.solutions:
            return rf"$$\text{{no point to list; dimension {self.dimension}}}$$"
        head = [r"\text{" + str(gen).replace("_", r"\_") + "}" for gen in (*self.gens, "multiplicity")]
        rows = [" & ".join(map(str, (*solution.point, solution.multiplicity))) for solution in self]
        return (
            rf"$$\begin{{array}}{{{'r' * len(head)}}}"
            + r"\\ ".join([" & ".join(head), *rows])
            + r"\end{array}$$"
        )


def as_coordinate(
    raw: tuple[str, str, str, Fraction | None] | int | _native.Element, notation: Strings
) -> Any:
    if isinstance(raw, tuple):
        real, imaginary, radius, exact = raw
        return Coordinate(Decimal(real), Decimal(imaginary), Decimal(radius), exact)
    if isinstance(raw, int):
        return raw
    return notation.element(raw) if notation.constants else int(str(raw))


def as_solutions(found: Iterable[tuple[int, bool, list[Any]]], notation: Strings) -> tuple[Solution, ...]:
    return tuple(
        Solution(tuple(as_coordinate(raw, notation) for raw in point), multiplicity, is_real, notation.gens)
        for multiplicity, is_real, point in found
    )


def _as_equation(entry: Any) -> Any:
    """For an inequality, something with the same variables that a system may hold. Otherwise `None`."""
    if isinstance(entry, str):
        return INEQUALITY.sub("=", entry) if INEQUALITY.search(entry) else None
    return entry.lhs - entry.rhs if getattr(entry, "rel_op", None) in {"<", "<=", ">", ">="} else None


@contextmanager
def posed_with_inequalities(
    polys: Iterable[Any], gens: Sequence[Any], options: Options, *more: Any
) -> Iterator[tuple[Problem, _native.Ideal, list[tuple[Source, str]]]]:
    """The problem in whose ring `polys` and `more` lie, the ideal of the equations, and the inequalities."""
    equations, inequalities, sides = [], [], []
    for entry in listed(polys):
        if (equation := _as_equation(entry)) is None:
            equations.append(entry)
        else:
            inequalities.append(entry)
            sides.append(equation)
    with posed([*equations, *sides, *more], gens, "grevlex", options) as problem:
        yield problem, problem.ideal(equations), [problem.notation.condition(entry) for entry in inequalities]


@with_options
def solve(
    polys: Iterable[Any],
    *gens: Any,
    real: bool = False,
    isolated: bool = False,
    digits: int = 15,
    **options: Unpack[Options],
) -> Solutions:
    """All complex solutions, or only the real ones, each coordinate certified to `digits` digits.

    Over a finite field, the solutions in that field. With `isolated`, those that lie on no component of
    positive dimension. With inequalities such as `x > 0` among `polys`, the real ones that meet them. The
    other arguments are those of `groebner`.

    If the solutions over the algebraic closure are infinitely many, none is listed, with a `RuntimeWarning`.
    """
    found = listed_solutions(polys, gens, options, digits, real=real, isolated=isolated)
    if found.dimension > 0:
        warnings.warn(
            f"there are infinitely many solutions over the algebraic closure (dimension {found.dimension}), "
            "so none is listed; that does not tell whether any is real or lies in the field. `sample` "
            "gives real points, `decompose` the pieces, and isolated=True the single points",
            RuntimeWarning,
            stacklevel=2,
        )
    return found


@dataclass(frozen=True)
class FieldPoints(Sequence[tuple[Any, ...]]):
    """Points with coordinates in a finite field, each a tuple."""

    gens: tuple[Any, ...]
    complete: bool
    """Whether there is no other point."""
    verified: str
    points: tuple[tuple[Any, ...], ...]

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, index: Any) -> Any:
        return self.points[index]


@with_options
def field_points(
    polys: Iterable[Any], *gens: Any, limit: int | None = None, **options: Unpack[Options]
) -> FieldPoints:
    """The points with coordinates in a finite field, in any dimension, and at most `limit` of them.

    In a large field the search may give up, and `complete` is then false. The other arguments are those of
    `groebner`.
    """
    polys = listed(polys)
    most = None if limit is None else word("limit", limit, 32)
    with posed(polys, gens, "grevlex", options) as problem:
        notation = problem.notation
        complete, verified, found = problem.ideal(polys).field_points(most, problem.settings)
    points = tuple(tuple(as_coordinate(raw, notation) for raw in point) for _, _, point in found)
    return FieldPoints(notation.gens, complete, verified, points)


@dataclass(frozen=True)
class Count:
    """Numbers of distinct solutions."""

    complex: int
    """Those over the algebraic closure."""
    real: int | None
    selected: int | None
    """The real ones that meet every condition. This and `real` are `None` except over the rationals."""
    verified: str


@with_options
def count(polys: Iterable[Any], *gens: Any, where: Iterable[Any] = (), **options: Unpack[Options]) -> Count:
    """Counts finitely many solutions. `where` are conditions such as `x > 0`, which are decided exactly."""
    with posed_with_inequalities(polys, gens, options) as (problem, ideal, conditions):
        conditions += [problem.notation.condition(entry) for entry in listed(where)]
        return Count(*ideal.count(conditions, problem.settings))


def listed_solutions(
    polys: Iterable[Any],
    gens: Sequence[Any],
    options: Options,
    digits: int,
    *,
    real: bool = False,
    isolated: bool = False,
) -> Solutions:
    """What `solve` gives, for a caller that looks at the dimension itself."""
    digits = word("digits", digits, 32)
    with posed_with_inequalities(polys, gens, options) as (problem, ideal, conditions):
        notation = problem.notation
        if not (notation.field.is_plain() or notation.field.is_finite()):
            raise InputError(
                f"solutions are listed over the rationals and finite fields, but not over "
                f'{notation.field_text()}; `groebner` with order="lex" describes them'
            )
        if isolated:
            ideal = ideal.isolated(problem.settings)
        dimension, degree, verified, found = ideal.solve(conditions, digits, real, problem.settings)
    solutions = as_solutions(found, notation)
    return Solutions(notation.gens, -1 if dimension is None else dimension, degree, verified, solutions)
