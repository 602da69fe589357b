"""The real solutions of equations and inequalities, in any dimension."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from ._problem import Options, Unpack, with_options
from ._settings import word
from ._solve import Coordinate, Points, Solution, as_coordinate, as_solutions, posed_with_inequalities


@dataclass(frozen=True)
class Sample(Points):
    """Real points, to be iterated over: at least one in each connected component, so none of an empty set."""

    gens: tuple[Any, ...]
    verified: str
    solutions: tuple[Solution, ...]


@dataclass(frozen=True)
class Optimum:
    """The least or the greatest value of a polynomial."""

    status: str
    """One of "attained", "not attained", "unbounded" and "infeasible"."""
    value: Coordinate | None
    """The value, if it is attained."""
    minimal: dict[int, int] | None
    """Its minimal polynomial as a coefficient for each exponent, where that is cheap."""
    solutions: Sample
    """Some points that attain it."""
    verified: str


@with_options
def sample(polys: Iterable[Any], *gens: Any, digits: int = 15, **options: Unpack[Options]) -> Sample:
    """A real point in each connected component of a set given by equations and inequalities like `x > 0`.

    Each coordinate is certified to `digits` digits. The other arguments are those of `groebner`.
    """
    digits = word("digits", digits, 32)
    with posed_with_inequalities(polys, gens, options) as (problem, ideal, conditions):
        verified, found = ideal.sample(conditions, digits, problem.settings)
    return Sample(problem.notation.gens, verified, as_solutions(found, problem.notation))


def _optimum(
    f: Any, is_greatest: bool, polys: Iterable[Any], gens: Sequence[Any], digits: int, options: Options
) -> Optimum:
    digits = word("digits", digits, 32)
    with posed_with_inequalities(polys, gens, options, f) as (problem, ideal, conditions):
        notation = problem.notation
        status, value, minimal, (verified, found) = ideal.optimize(
            notation.source(f), is_greatest, conditions, digits, problem.settings
        )
    return Optimum(
        status,
        None if value is None else as_coordinate(value, notation),
        None if minimal is None else {exponent: int(coefficient) for exponent, coefficient in minimal},
        Sample(notation.gens, verified, as_solutions(found, notation)),
        verified,
    )


@with_options
def minimize(
    f: Any, polys: Iterable[Any] = (), *gens: Any, digits: int = 15, **options: Unpack[Options]
) -> Optimum:
    """The least value of `f` on the real solutions of `polys`, which are as for `sample`."""
    return _optimum(f, False, polys, gens, digits, options)


@with_options
def maximize(
    f: Any, polys: Iterable[Any] = (), *gens: Any, digits: int = 15, **options: Unpack[Options]
) -> Optimum:
    """The greatest value of `f` on the real solutions of `polys`, which are as for `sample`."""
    return _optimum(f, True, polys, gens, digits, options)
