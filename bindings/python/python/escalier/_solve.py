"""The solutions of a system."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ._notation import read
from ._settings import Settings, word


@dataclass(frozen=True)
class Coordinate:
    """A complex number. `radius` bounds the error of `re` and of `im`."""

    re: Decimal
    im: Decimal
    radius: Decimal
    exact: Fraction | None
    """The value, if it was recognised as rational."""

    def __complex__(self) -> complex:
        return complex(float(self.re), float(self.im))

    def __str__(self) -> str:
        if self.exact is not None:
            return str(self.exact)
        return f"{self.re}{self.im:+}i" if self.im else str(self.re)


@dataclass(frozen=True)
class Solution:
    """A point: coordinates over the rationals, and residues modulo a prime."""

    point: tuple[Coordinate | int, ...]
    multiplicity: int
    real: bool
    """Whether all coordinates are real; False modulo a prime."""


@dataclass(frozen=True)
class Solutions:
    """The solutions, to be iterated over. There are none to list unless `dimension` is 0."""

    gens: tuple[Any, ...]
    dimension: int
    """-1 if there is no solution."""
    degree: int
    verified: str
    solutions: tuple[Solution, ...]

    def __iter__(self) -> Iterator[Solution]:
        return iter(self.solutions)

    def __len__(self) -> int:
        return len(self.solutions)

    def __getitem__(self, index: int) -> Solution:
        return self.solutions[index]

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


def _coordinate(raw: tuple[str, str, str, Fraction | None] | int) -> Coordinate | int:
    return (
        raw if isinstance(raw, int) else Coordinate(Decimal(raw[0]), Decimal(raw[1]), Decimal(raw[2]), raw[3])
    )


def solve(
    polys: Iterable[Any],
    *gens: Any,
    real: bool = False,
    digits: int = 15,
    modulus: int | None = None,
    verify: str = "exact",
    threads: int | None = None,
    seed: int = 0,
    timeout: float | None = None,
    max_memory: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    executor: Any = None,
) -> Solutions:
    """All complex solutions, or only the real ones, each coordinate certified to `digits` digits.

    With a `modulus`, the solutions in that field. The other arguments are those of `groebner`.
    """
    settings = Settings(verify, threads, seed, timeout, max_memory, checkpoint)
    notation, sources = read(polys, gens, modulus, settings)
    with settings.on(executor) as dispatching:
        dimension, degree, verified, found = notation.ring("grevlex").solve(
            sources, word("digits", digits, 32), real, dispatching
        )
    solutions = tuple(
        Solution(tuple(map(_coordinate, point)), count, is_real) for count, is_real, point in found
    )
    return Solutions(notation.gens, -1 if dimension is None else dimension, degree, verified, solutions)
