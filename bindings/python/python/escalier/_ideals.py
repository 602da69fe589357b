"""The functions that give a basis."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from ._basis import Basis
from ._listing import Listing
from ._notation import position
from ._problem import Options, Unpack, is_list, listed, posed, with_options
from ._settings import weight_list, word


def groebner(
    polys: Iterable[Any],
    *gens: Any,
    order: str = "grevlex",
    modulus: int | None = None,
    field: str | int | None = None,
    parameters: Any = None,
    field_equations: bool = False,
    verify: str | None = None,
    route: str | None = None,
    cancel: Any = None,
    threads: int | None = None,
    seed: int = 0,
    timeout: float | None = None,
    max_memory: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    executor: Any = None,
) -> Basis:
    """The reduced Gröbner basis of some polynomials.

    They are strings, SymPy's expressions or ring elements, python-flint's polynomials, or dictionaries from
    exponents to coefficients. Results are of the same kind.

    An entry is a polynomial or an equation. `F != G` in a string, SymPy's `Ne`, and a variable in a
    denominator remove the points where the sides agree or the denominator vanishes.

    `gens` are the variables, largest first; without them, those that occur come in natural order.
    `order` is "grevlex", "grlex", "lex", "elim:K", "weight:...", "block:..." or "matrix:...".

    The coefficients are rational, unless `modulus` is a prime of up to 4,096 bits, or `field` a text such
    as "Q(a,b)", "GF(2^8)" or "Q[a]/(a^2-2)". `parameters` are further symbols or names that belong to the
    coefficients. Over a field of q elements, `field_equations` adds x^q - x for each variable.

    `verify` is "modular", "exact" or "proof"; the default is "exact", and "modular" with parameters.
    `timeout` is in seconds, and `max_memory` in bytes of the whole process. `checkpoint` is a directory
    to resume from. Over the rationals, `executor` is a Dask client or a `concurrent.futures` executor
    that takes the primes and the exact check. Its workers are trusted. `route` forces a way to the basis,
    such as "direct". Setting `cancel`, a `threading.Event`, from another thread ends the call with an error.
    """
    options = Options(
        modulus=modulus,
        field=field,
        parameters=parameters,
        field_equations=field_equations,
        verify=verify,
        route=route,
        cancel=cancel,
        threads=threads,
        seed=seed,
        timeout=timeout,
        max_memory=max_memory,
        checkpoint=checkpoint,
        executor=executor,
    )
    polys = listed(polys)
    with posed(polys, gens, order, options) as problem:
        return problem.basis(problem.ideal(polys).groebner(problem.settings))


@with_options
def eliminate(
    polys: Iterable[Any], drop: Any, *gens: Any, order: str = "grevlex", **options: Unpack[Options]
) -> Basis:
    """The basis of the polynomials of the ideal that are free of the variables in `drop`.

    `order` is for the variables that are left. The other arguments are those of `groebner`.
    """
    polys = listed(polys)
    with posed(polys, gens, "grevlex", options) as problem:
        names, kept = problem.notation.without(drop)
        found = problem.ideal(polys).eliminate(names, str(order), problem.settings)
        return Basis(found, kept, str(order), problem.settings)


@with_options
def eliminate_up_to(
    polys: Iterable[Any],
    drop: Any,
    max_degree: int,
    *gens: Any,
    order: str = "grevlex",
    **options: Unpack[Options],
) -> Listing[Any]:
    """The elements of at most `max_degree` in the basis that `eliminate` gives, which can cost far less."""
    polys = listed(polys)
    with posed(polys, gens, "grevlex", options) as problem:
        names, kept = problem.notation.without(drop)
        found, verified = problem.ideal(polys).eliminate_up_to(
            names, str(order), word("max_degree", max_degree), problem.settings
        )
    return Listing(kept.gens, verified, tuple(map(kept.result, found)), r",\ ".join(map(kept.latex, found)))


def _one_or_several(polys: Any) -> list[Any]:
    return list(polys) if is_list(polys) else [polys]


@with_options
def saturate(
    polys: Iterable[Any], by: Any, *gens: Any, order: str = "grevlex", **options: Unpack[Options]
) -> Basis:
    """The basis of I : J^infinity, which lacks the components of I on which all of J vanishes.

    `by` is a polynomial or a list of them, and generates J. The other arguments are those of `groebner`.
    """
    polys, by = listed(polys), _one_or_several(by)
    with posed(polys + by, gens, order, options) as problem:
        sources = [problem.notation.source(f) for f in by]
        return problem.basis(problem.ideal(polys).saturate(sources, problem.settings))


@with_options
def quotient(
    polys: Iterable[Any], by: Any, *gens: Any, order: str = "grevlex", **options: Unpack[Options]
) -> Basis:
    """The basis of I : J, the polynomials whose products with J lie in I.

    The arguments are those of `saturate`.
    """
    polys, by = listed(polys), _one_or_several(by)
    with posed(polys + by, gens, order, options) as problem:
        sources = [problem.notation.source(f) for f in by]
        return problem.basis(problem.ideal(polys).quotient(sources, problem.settings))


@with_options
def intersect(
    first: Iterable[Any],
    second: Iterable[Any],
    *gens: Any,
    order: str = "grevlex",
    **options: Unpack[Options],
) -> Basis:
    """The basis of the intersection of two ideals. The other arguments are those of `groebner`."""
    first, second = listed(first), listed(second)
    with posed(first + second, gens, order, options) as problem:
        return problem.basis(problem.ideal(first).intersect(problem.ideal(second), problem.settings))


@with_options
def singular_locus(
    polys: Iterable[Any], *gens: Any, order: str = "grevlex", **options: Unpack[Options]
) -> Basis:
    """The basis of an ideal of the singular points. The arguments are those of `groebner`."""
    polys = listed(polys)
    with posed(polys, gens, order, options) as problem:
        return problem.basis(problem.ideal(polys).singular_locus(problem.settings))


@with_options
def envelope(
    family: Any, parameter: Any, *gens: Any, order: str = "grevlex", **options: Unpack[Options]
) -> Basis:
    """The basis of the envelope of the curves or surfaces `family = 0`, which depend on `parameter`."""
    with posed([family], gens, "grevlex", options) as problem:
        _, kept = problem.notation.without([parameter])
        found = problem.ring().envelope(
            problem.notation.source(family), problem.name(parameter), str(order), problem.settings
        )
        return Basis(found, kept, str(order), problem.settings)


def _graph(
    coordinates: Mapping[Any, Any], constraints: Iterable[Any], options: Options
) -> tuple[list[Any], list[Any]]:
    """The equations of the graph of a map, and its parameters."""
    graph = [
        f"{name} = {value}" if isinstance(value, str) else name - value for name, value in coordinates.items()
    ]
    graph += listed(constraints)
    with posed(graph, (), "grevlex", options) as problem:
        inner = [gen for gen in problem.notation.gens if position(gen, list(coordinates)) is None]
    return graph, inner


@with_options
def implicitize(
    coordinates: Mapping[Any, Any],
    constraints: Iterable[Any] = (),
    *,
    order: str = "grevlex",
    **options: Unpack[Options],
) -> Basis:
    """The basis of the closure of the image of a map, such as `{x: t**2, y: t**3}`.

    The values are strings or SymPy's expressions, and may have denominators. Every other variable is a
    parameter of the map, and `constraints` are equations between those.
    """
    graph, inner = _graph(coordinates, constraints, options)
    return eliminate(graph, inner, *inner, *coordinates, order=order, **options)


@with_options
def implicitize_up_to(
    coordinates: Mapping[Any, Any],
    max_degree: int,
    constraints: Iterable[Any] = (),
    *,
    order: str = "grevlex",
    **options: Unpack[Options],
) -> Listing[Any]:
    """The elements of at most `max_degree` in the basis that `implicitize` gives, which can cost far less."""
    graph, inner = _graph(coordinates, constraints, options)
    return eliminate_up_to(graph, inner, max_degree, *inner, *coordinates, order=order, **options)


@dataclass(frozen=True)
class Truncation:
    """What a computation has found up to some degree."""

    polynomials: tuple[Any, ...]
    complete: bool
    """Whether nothing was left above that degree, so that this is the reduced basis."""
    degree_reached: int | None
    verified: str


@with_options
def groebner_up_to(
    polys: Iterable[Any],
    max_degree: int,
    *gens: Any,
    order: str = "grevlex",
    weights: Iterable[int] | None = None,
    **options: Unpack[Options],
) -> Truncation:
    """Like `groebner`, with only the generators and the pairs of at most `max_degree`.

    `weights` are the degrees of the variables.
    """
    polys = listed(polys)
    with posed(polys, gens, order, options) as problem:
        found, complete, reached, verified = problem.ideal(polys).groebner_up_to(
            weight_list(weights), word("max_degree", max_degree), problem.settings
        )
    return Truncation(tuple(map(problem.notation.result, found)), complete, reached, verified)


class Trace:
    """The steps of one basis, learnt in order to repeat them on systems with the same monomials.

    Learn from generic coefficients in a large field. Every replay is checked, so a system that behaves
    differently raises an error and never gives a wrong basis. The arguments are those of `groebner`.
    """

    def __init__(
        self, polys: Iterable[Any], *gens: Any, order: str = "grevlex", **options: Unpack[Options]
    ) -> None:
        polys = listed(polys)
        with posed(polys, gens, order, options) as problem:
            self._native = problem.ideal(polys).learn(problem.settings)
        self._gens, self._order, self._options = problem.notation.gens, order, options

    def replay(self, polys: Iterable[Any], **options: Unpack[Options]) -> Basis:
        """The reduced basis of another system, by default with the options of the first."""
        polys = listed(polys)
        with posed(polys, self._gens, self._order, self._options | options) as problem:
            return problem.basis(self._native.replay(problem.ideal(polys), problem.settings))
