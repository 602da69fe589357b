"""Gröbner bases and elimination."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, overload

from . import _native
from ._errors import InputError
from ._notation import Source, Strings, Sympy, read
from ._settings import Settings

# How much of a basis `repr` and a notebook show.
_SHOWN_POLYNOMIALS = 30
_SHOWN_BYTES = 4000

_PICKLE_VERSION = 1
_KEPT_SETTINGS = ("verify", "threads", "seed", "timeout", "max_memory")


@dataclass(frozen=True)
class Arrays:
    """The terms of a polynomial, greatest first."""

    exponents: memoryview
    """Unsigned 32-bit integers, one for each variable, term after term."""
    numerators: list[int]
    """The coefficients times `denominator`; modulo p, residues from 1 to p - 1."""
    denominator: int


class Basis(Sequence[Any]):
    """A reduced Gröbner basis: monic polynomials by increasing leading monomial.

    A polynomial becomes a string or an expression only when it is asked for. `f in basis` asks
    whether `f` is one of the list; `basis.contains(f)` whether it lies in the ideal. Two bases are
    equal if their variables, modulus, order and polynomials are. A basis can be pickled.
    """

    def __init__(self, native: _native.Basis, notation: Strings, order: str, settings: Settings) -> None:
        self._native, self._notation, self._order = native, notation, order
        self._settings = replace(settings, checkpoint=None)

    @property
    def gens(self) -> tuple[Any, ...]:
        """The variables, largest first."""
        return self._notation.gens

    @property
    def order(self) -> str:
        """The monomial order."""
        return self._order

    @property
    def modulus(self) -> int | None:
        """The prime, or None over the rationals."""
        return self._notation.characteristic or None

    @property
    def verified(self) -> str:
        """What was established: "randomized", "modular", "exact" or "proof"."""
        return self._native.certainty()

    def __len__(self) -> int:
        return len(self._native)

    def _ring(self) -> tuple[tuple[Any, ...], int | None, str]:
        return self.gens, self.modulus, self._native.order()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Basis):
            return NotImplemented
        if self._ring() != other._ring() or len(self) != len(other):
            return False
        return all(self.arrays(index) == other.arrays(index) for index in range(len(self)))

    def __hash__(self) -> int:
        return hash((self._ring(), len(self)))

    def __getstate__(self) -> dict[str, Any]:
        """Plain values and the variables; `docs/formats.md` lists them."""
        arrays = map(self.arrays, range(len(self)))
        return {
            "version": _PICKLE_VERSION,
            "sympy": isinstance(self._notation, Sympy),
            "gens": self.gens,
            "characteristic": self._notation.characteristic,
            "order": self.order,
            "verified": self.verified,
            "polynomials": [(f.exponents.tolist(), f.numerators, f.denominator) for f in arrays],
            "settings": {name: getattr(self._settings, name) for name in _KEPT_SETTINGS},
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] > _PICKLE_VERSION:
            raise InputError("this basis was pickled by a later release")
        self._notation = (Sympy if state["sympy"] else Strings)(state["gens"], state["characteristic"])
        self._order = state["order"]
        self._settings = Settings(**state["settings"], checkpoint=None)
        sources: list[Source] = [
            ([Fraction(numerator, denominator) for numerator in numerators], exponents)
            for exponents, numerators, denominator in state["polynomials"]
        ]
        self._native = self._notation.ring(self._order).restore(sources, state["verified"])

    def _polynomial(self, index: int) -> _native.Polynomial:
        polynomial = self._native.polynomial(range(len(self))[index])
        assert polynomial is not None
        return polynomial

    @overload
    def __getitem__(self, index: int) -> Any: ...
    @overload
    def __getitem__(self, index: slice) -> list[Any]: ...
    def __getitem__(self, index: int | slice) -> Any:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        return self._notation.result(self._polynomial(index))

    def arrays(self, index: int) -> Arrays:
        """A polynomial as arrays, which is far faster for large ones."""
        exponents, numerators, denominator = self._polynomial(index).arrays()
        return Arrays(memoryview(exponents).cast("I"), numerators, denominator)

    def normal_forms(self, polys: Iterable[Any]) -> list[Any]:
        """The normal forms of several polynomials, from one matrix."""
        forms = self._native.reduce([self._notation.source(f) for f in polys], self._settings)
        return [self._notation.result(form) for form in forms]

    def normal_form(self, poly: Any) -> Any:
        """The remainder of a polynomial modulo the ideal."""
        return self.normal_forms([poly])[0]

    def contains(self, poly: Any) -> bool:
        """Whether a polynomial lies in the ideal."""
        return self._native.contains(self._notation.source(poly), self._settings)

    def dimension(self) -> int:
        """The dimension of the solutions, or -1 if there is none."""
        dimension, _ = self._native.dimension_and_degree(self._settings)
        return -1 if dimension is None else dimension

    def degree(self) -> int:
        """The degree; in dimension zero, the number of solutions with multiplicity."""
        return self._native.dimension_and_degree(self._settings)[1]

    def _shown(self) -> range:
        """The first polynomials, as far as they are short."""
        size = 0
        for index in range(min(len(self), _SHOWN_POLYNOMIALS)):
            size += len(str(self._polynomial(index)))
            if size > _SHOWN_BYTES:
                return range(index)
        return range(min(len(self), _SHOWN_POLYNOMIALS))

    def __repr__(self) -> str:
        items = [repr(self[index]) for index in self._shown()]
        items += [f"<{len(self) - len(items)} more>"] if len(items) < len(self) else []
        facts = f"order={self.order!r}, modulus={self.modulus}, verified={self.verified!r}"
        return f"Basis([{', '.join(items)}], {facts})"

    def _repr_latex_(self) -> str:
        lines = [self._notation.latex(self._polynomial(index)) for index in self._shown()]
        lines += [rf"\text{{({len(self) - len(lines)} more)}}"] if len(lines) < len(self) else []
        return r"$$\left\{\begin{array}{l}" + r",\\ ".join(lines) + r"\end{array}\right\}$$"


def groebner(
    polys: Iterable[Any],
    *gens: Any,
    order: str = "grevlex",
    modulus: int | None = None,
    verify: str = "exact",
    threads: int | None = None,
    seed: int = 0,
    timeout: float | None = None,
    max_memory: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    executor: Any = None,
) -> Basis:
    """The reduced Gröbner basis of SymPy expressions, or of strings.

    `gens` are the variables, largest first; without them, those that occur come in natural order.
    `order` is "grevlex", "grlex", "lex", "elim:K", "weight:...", "block:..." or "matrix:...".
    `modulus` is a prime below 2^64, or None for the rationals. `verify` is "modular", "exact" or
    "proof". `timeout` is in seconds, and `max_memory` in bytes of the whole process.

    `checkpoint` is a directory to resume from. Over the rationals, `executor` is a Dask client or a
    `concurrent.futures` executor that takes the primes and the exact check. Its workers are trusted.
    """
    settings = Settings(verify, threads, seed, timeout, max_memory, checkpoint)
    notation, sources = read(polys, gens, modulus, settings)
    with settings.on(executor) as dispatching:
        return Basis(notation.ring(str(order)).groebner(sources, dispatching), notation, str(order), settings)


def eliminate(
    polys: Iterable[Any],
    drop: Any,
    *gens: Any,
    order: str = "grevlex",
    modulus: int | None = None,
    verify: str = "exact",
    threads: int | None = None,
    seed: int = 0,
    timeout: float | None = None,
    max_memory: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    executor: Any = None,
) -> Basis:
    """The basis of the polynomials of the ideal that are free of the variables in `drop`.

    `order` is for the variables that are left. The other arguments are those of `groebner`.
    """
    settings = Settings(verify, threads, seed, timeout, max_memory, checkpoint)
    notation, sources = read(polys, gens, modulus, settings)
    names, kept = notation.without(drop)
    with settings.on(executor) as dispatching:
        found = notation.ring("grevlex").eliminate(sources, names, str(order), dispatching)
    return Basis(found, kept, str(order), settings)
