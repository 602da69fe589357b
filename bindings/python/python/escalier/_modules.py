"""Modules, syzygies and free resolutions. A vector is a list of polynomials."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from . import _native
from ._errors import InputError
from ._listing import Listing
from ._problem import Options, Problem, Unpack, is_list, listed, posed, with_options
from ._settings import weight_list, word


@dataclass(frozen=True)
class Betti:
    """The graded Betti numbers of a minimal free resolution. `str` lays them out as a table."""

    numbers: dict[tuple[int, int], int]
    """The positive numbers, by homological index and degree."""
    regularity: int | None
    projective_dimension: int | None
    """This and `regularity` are `None` if the table was cut short or is empty."""
    verified: str
    _text: str = field(compare=False, repr=False)

    def __str__(self) -> str:
        return self._text


def _flattened(vectors: Sequence[Any], rank: int | None = None) -> tuple[int, list[Any]]:
    """The common length and all entries. A polynomial counts as a vector of one entry."""
    rows = [list(vector) if is_list(vector) else [vector] for vector in vectors]
    rank = rank or (len(rows[0]) if rows else 1)
    for number, row in enumerate(rows, 1):
        if len(row) != rank:
            raise InputError(f"vector {number} has the length {len(row)}, but must have {rank}")
    return rank, [entry for row in rows for entry in row]


@contextmanager
def _posed(
    vectors: Iterable[Any], gens: Sequence[Any], order: str, options: Options, more: Sequence[Any] = ()
) -> Iterator[tuple[Problem, _native.Module]]:
    if getattr(vectors, "is_Matrix", False):
        raise InputError("expected a list of vectors; for the columns of a matrix, give matrix.T.tolist()")
    rank, entries = _flattened(listed(vectors))
    with posed([*entries, *_flattened(more, rank)[1]], gens, order, options) as problem:
        yield problem, problem.ideal([]).module(rank, problem.sources(entries), problem.settings)


def _vectors(
    problem: Problem, found: list[list[_native.Polynomial]], verified: str
) -> Listing[tuple[Any, ...]]:
    notation = problem.notation
    rows = r"\\ ".join(" & ".join(map(notation.latex, vector)) for vector in found)
    vectors = tuple(tuple(map(notation.result, vector)) for vector in found)
    return Listing(notation.gens, verified, vectors, rf"\begin{{bmatrix}}{rows}\end{{bmatrix}}")


def _bound(name: str, value: int | None) -> int | None:
    return None if value is None else word(name, value)


@with_options
def module_basis(
    vectors: Iterable[Any],
    *gens: Any,
    order: str = "grevlex",
    position_first: bool = False,
    **options: Unpack[Options],
) -> Listing[tuple[Any, ...]]:
    """The reduced basis of the module that some vectors generate.

    Terms are compared by their monomial and then by their position, or with `position_first` the other way
    round. The first position is the largest. The other arguments are those of `groebner`.
    """
    with _posed(vectors, gens, order, options) as (problem, module):
        return _vectors(problem, *module.groebner(position_first, problem.settings))


@with_options
def module_reduce(
    vectors: Iterable[Any],
    targets: Iterable[Any],
    *gens: Any,
    order: str = "grevlex",
    position_first: bool = False,
    **options: Unpack[Options],
) -> Listing[tuple[Any, ...]]:
    """The normal forms of the vectors `targets` by the module of `vectors`. Those of its members are zero."""
    targets = listed(targets)
    with _posed(vectors, gens, order, options, targets) as (problem, module):
        entries = problem.sources(_flattened(targets)[1])
        return _vectors(problem, *module.reduce(entries, position_first, problem.settings))


@with_options
def syzygies(
    entries: Iterable[Any], *gens: Any, weights: Iterable[int] | None = None, **options: Unpack[Options]
) -> Listing[tuple[Any, ...]]:
    """Generators of the relations among polynomials or vectors, minimal if those are homogeneous.

    `weights` are the degrees of the variables. The other arguments are those of `groebner`.
    """
    with _posed(entries, gens, "grevlex", options) as (problem, module):
        return _vectors(problem, *module.syzygies(weight_list(weights), problem.settings))


@with_options
def mingens(
    entries: Iterable[Any], *gens: Any, weights: Iterable[int] | None = None, **options: Unpack[Options]
) -> Listing[Any]:
    """Minimal generators of homogeneous polynomials or vectors. The arguments are those of `syzygies`."""
    entries = listed(entries) if not getattr(entries, "is_Matrix", False) else entries
    with _posed(entries, gens, "grevlex", options) as (problem, module):
        found = _vectors(problem, *module.mingens(weight_list(weights), problem.settings))
    if any(map(is_list, entries)):
        return found
    return Listing(found.gens, found.verified, tuple(f for (f,) in found), found._latex)


@with_options
def resolution(
    entries: Iterable[Any],
    *gens: Any,
    weights: Iterable[int] | None = None,
    length: int | None = None,
    **options: Unpack[Options],
) -> list[Listing[tuple[Any, ...]]]:
    """The first `length` maps of a minimal free resolution, each as the list of its columns."""
    with _posed(entries, gens, "grevlex", options) as (problem, module):
        maps, verified = module.resolution(weight_list(weights), _bound("length", length), problem.settings)
        return [_vectors(problem, columns, verified) for columns in maps]


@with_options
def betti(
    polys: Iterable[Any],
    *gens: Any,
    weights: Iterable[int] | None = None,
    length: int | None = None,
    max_degree: int | None = None,
    **options: Unpack[Options],
) -> Betti:
    """The Betti table of the quotient by a homogeneous ideal, up to index `length` and `max_degree`."""
    polys = listed(polys)
    with posed(polys, gens, "grevlex", options) as problem:
        (text, numbers), verified = problem.ideal(polys).betti(
            weight_list(weights), _bound("length", length), _bound("max_degree", max_degree), problem.settings
        )
    if not numbers or length is not None or max_degree is not None:
        return Betti(numbers, None, None, verified, text)
    return Betti(numbers, max(degree - index for index, degree in numbers), max(numbers)[0], verified, text)


@with_options
def hilbert_numerator(
    polys: Iterable[Any], *gens: Any, weights: Iterable[int] | None = None, **options: Unpack[Options]
) -> dict[int, int]:
    """The Hilbert series times 1 - t^w for the weight w of each variable, as a coefficient for each power."""
    polys = listed(polys)
    with posed(polys, gens, "grevlex", options) as problem:
        return dict(problem.ideal(polys).hilbert_numerator(weight_list(weights), problem.settings))
