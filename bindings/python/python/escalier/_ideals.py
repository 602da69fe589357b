"""The functions that give a basis."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ._basis import Basis
from ._problem import Options, is_list, listed, posed

if TYPE_CHECKING:
    from typing_extensions import Unpack


def groebner(
    polys: Iterable[Any],
    *gens: Any,
    order: str = "grevlex",
    modulus: int | None = None,
    field: str | int | None = None,
    parameters: Any = None,
    field_equations: bool = False,
    verify: str | None = None,
    threads: int | None = None,
    seed: int = 0,
    timeout: float | None = None,
    max_memory: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    executor: Any = None,
) -> Basis:
    """The reduced Gröbner basis of SymPy expressions, or of strings.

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
    that takes the primes and the exact check. Its workers are trusted.
    """
    options = Options(
        modulus=modulus,
        field=field,
        parameters=parameters,
        field_equations=field_equations,
        verify=verify,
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


def _one_or_several(polys: Any) -> list[Any]:
    return list(polys) if is_list(polys) else [polys]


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
