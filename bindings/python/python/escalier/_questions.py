"""Questions whose answer is yes or no, and the proofs of a yes."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from ._problem import Options, Unpack, listed, posed, with_options


@dataclass(frozen=True)
class Answer:
    """Yes or no. It is true or false in a condition."""

    value: bool
    verified: str
    reason: str | None = None
    """Why a check failed."""

    def __bool__(self) -> bool:
        return self.value


@dataclass(frozen=True)
class Certificate:
    """A derivation of a power of a polynomial. The inputs are numbered from 0, and then the steps."""

    steps: tuple[tuple[Any, tuple[tuple[int, Any], ...]], ...]
    """For each step its polynomial, and the numbers of earlier ones with their multipliers."""
    power: int
    core: tuple[int, ...]
    """The inputs that the steps use."""
    json: str = field(repr=False)
    """The text that `check_certificate` reads. SymPy's symbols have the engine's names there."""


@with_options
def member(
    polys: Iterable[Any],
    poly: Any,
    *gens: Any,
    radical: bool = False,
    order: str = "grevlex",
    **options: Unpack[Options],
) -> Answer:
    """Whether `poly` lies in the ideal of `polys`, or with `radical` whether some power of it does."""
    polys = listed(polys)
    with posed([*polys, poly], gens, order, options) as problem:
        return Answer(*problem.ideal(polys).member(problem.notation.source(poly), radical, problem.settings))


@with_options
def equal(first: Iterable[Any], second: Iterable[Any], *gens: Any, **options: Unpack[Options]) -> Answer:
    """Whether two lists generate the same ideal."""
    first, second = listed(first), listed(second)
    with posed(first + second, gens, "grevlex", options) as problem:
        return Answer(*problem.ideal(first).equals(problem.ideal(second), problem.settings))


@with_options
def check(
    polys: Iterable[Any], basis: Iterable[Any], *gens: Any, order: str = "grevlex", **options: Unpack[Options]
) -> Answer:
    """Whether `basis` is a Gröbner basis of the ideal of `polys`, and if not, why."""
    polys, basis = listed(polys), listed(basis)
    with posed(polys + basis, gens, order, options) as problem:
        fault, verified = problem.ideal(polys).check(problem.sources(basis), problem.settings)
    return Answer(fault is None, verified, fault)


@with_options
def cofactors(polys: Iterable[Any], poly: Any, *gens: Any, **options: Unpack[Options]) -> list[Any] | None:
    """Multipliers of `polys` whose products sum to `poly`, or `None` if it is no member."""
    polys = listed(polys)
    with posed([*polys, poly], gens, "grevlex", options) as problem:
        found = problem.ideal(polys).cofactors(problem.notation.source(poly), problem.settings)
    return None if found is None else [problem.notation.result(f) for f in found]


@with_options
def certificate(
    polys: Iterable[Any],
    poly: Any,
    *gens: Any,
    radical: bool = False,
    order: str = "grevlex",
    **options: Unpack[Options],
) -> Certificate | None:
    """A derivation of `poly` from `polys` in short steps, or `None` if it is no member.

    With `radical`, a power of it is derived. This stays small where the cofactors would be huge.
    """
    polys = listed(polys)
    with posed([*polys, poly], gens, order, options) as problem:
        found = problem.ideal(polys).certificate(problem.notation.source(poly), radical, problem.settings)
    if found is None:
        return None
    steps, power, core, json = found
    result = problem.notation.result
    converted = tuple(
        (result(f), tuple((index, result(times)) for index, times in parts)) for f, parts in steps
    )
    return Certificate(converted, power, tuple(core), json)


@with_options
def check_certificate(
    polys: Iterable[Any], proof: Certificate | str, *gens: Any, **options: Unpack[Options]
) -> Answer:
    """Whether a certificate, or its JSON, holds for `polys`, and if not, why.

    If it has a variable that `polys` lack, `gens` must list all variables.
    """
    polys = listed(polys)
    with posed(polys, gens, "grevlex", options) as problem:
        flaw = problem.ideal(polys).check_certificate(
            proof if isinstance(proof, str) else proof.json, problem.settings
        )
    return Answer(flaw is None, "proof", flaw)
