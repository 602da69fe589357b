"""Operations on a few polynomials, each of which gives a polynomial."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ._problem import Options, Unpack, listed, posed, with_options


@with_options
def resultant(first: Any, second: Any, variable: Any, *gens: Any, **options: Unpack[Options]) -> Any:
    """The resultant of two polynomials in `variable`. The other arguments are those of `groebner`."""
    with posed([first, second], gens, "grevlex", options) as problem:
        pair = problem.sources([first, second])
        return problem.notation.result(
            problem.ring().resultant(pair, problem.name(variable), problem.settings)
        )


@with_options
def discriminant(poly: Any, variable: Any, *gens: Any, **options: Unpack[Options]) -> Any:
    """The discriminant of a polynomial in `variable`. The other arguments are those of `groebner`."""
    with posed([poly], gens, "grevlex", options) as problem:
        notation = problem.notation
        return notation.result(
            problem.ring().discriminant(notation.source(poly), problem.name(variable), problem.settings)
        )


@with_options
def gcd(polys: Iterable[Any], *gens: Any, order: str = "grevlex", **options: Unpack[Options]) -> Any:
    """The monic greatest common divisor of some polynomials. The arguments are those of `groebner`."""
    polys = listed(polys)
    with posed(polys, gens, order, options) as problem:
        return problem.notation.result(problem.ring().gcd(problem.sources(polys), problem.settings))


@with_options
def eliminant(polys: Iterable[Any], variable: Any, *gens: Any, **options: Unpack[Options]) -> Any:
    """The monic generator of the polynomials of the ideal in one variable, or zero."""
    polys = listed(polys)
    with posed(polys, gens, "grevlex", options) as problem:
        return problem.notation.result(
            problem.ideal(polys).eliminant(problem.name(variable), problem.settings)
        )


@with_options
def divide(
    poly: Any, divisors: Iterable[Any], *gens: Any, order: str = "grevlex", **options: Unpack[Options]
) -> tuple[list[Any], Any]:
    """The quotients and the remainder of the textbook division, with the divisors tried in turn."""
    divisors = listed(divisors)
    with posed([poly, *divisors], gens, order, options) as problem:
        notation = problem.notation
        quotients, remainder = problem.ring().divide(
            notation.source(poly), problem.sources(divisors), problem.settings
        )
    return [notation.result(f) for f in quotients], notation.result(remainder)
