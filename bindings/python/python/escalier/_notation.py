"""Between the engine's polynomials and the strings that users write."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

from . import _native
from ._errors import InputError

# A polynomial in the parameters or the generator: for each term, its coefficient and its exponents.
Terms: TypeAlias = list[tuple[Fraction, list[int]]]
# Text, or coefficients and exponents. A coefficient is a number, or a numerator and a denominator.
Source: TypeAlias = str | tuple[list[Fraction], list[int]] | tuple[list[tuple[Terms, Terms]], list[int]]


def natural(symbol: Any) -> list[str | int]:
    """A key under which x2 comes before x10."""
    return [int(part) if index % 2 else part for index, part in enumerate(re.split(r"(\d+)", str(symbol)))]


def flatten(items: Iterable[Any]) -> list[Any]:
    """Variables one by one, also from lists, from sets in natural order, and from strings such as "x, y"."""
    flat: list[Any] = []
    for item in items:
        if isinstance(item, str):
            flat += _native.Ring.split_names(item)
        elif isinstance(item, set | frozenset):
            flat += flatten(sorted(item, key=natural))
        else:
            flat += flatten(item) if isinstance(item, list | tuple) else [item]
    return flat


def position(wanted: Any, gens: Sequence[Any]) -> int | None:
    """The place of a variable, or else that of the only one with its name. A `Dummy` is only itself."""
    if any(wanted is gen or (type(wanted) is type(gen) and wanted == gen) for gen in gens):
        return gens.index(wanted)
    if getattr(wanted, "is_Dummy", False):
        return None
    alike = [index for index, gen in enumerate(gens) if str(gen) == str(wanted)]
    if len(alike) > 1:
        raise InputError(f"several variables are called {wanted}; pass the symbol itself")
    return alike[0] if alike else None


def exponents(polynomial: _native.Polynomial) -> memoryview:
    """One for each variable, term after term."""
    return memoryview(polynomial.exponents()).cast("I")


def monomials(polynomial: _native.Polynomial, variables: int) -> list[tuple[int, ...]]:
    """The exponents of each term."""
    return list(zip(*[iter(exponents(polynomial))] * variables, strict=True))


def field_names(field: _native.Field) -> list[str]:
    """What the engine calls the generator and the parameters."""
    generator = field.generator()
    return [*([] if generator is None else [generator]), *field.parameters()]


def with_parameters(field: _native.Field, names: Iterable[Any]) -> str:
    """The text of the rational functions of `names` over the constants of a field."""
    base = f"GF({field.characteristic()})" if field.characteristic() else "Q"
    if field.generator() is not None:
        base = str(field).rpartition("(")[0] if field.parameters() else str(field)
    return f"{base}({','.join(map(str, names))})"


def text_of(polynomial: Any) -> str:
    if not isinstance(polynomial, str | int | Fraction):
        raise InputError(f"expected a polynomial as a string, not {type(polynomial).__name__}")
    return str(polynomial)


@dataclass
class System:
    """Equations, what must not vanish, and what was divided by."""

    entries: list[Source]
    nonzero: list[Source]
    divisors: list[Source]


class Strings:
    """Polynomials as text. `constants` stand for the generator and the parameters of the field."""

    def __init__(self, gens: Sequence[Any], field: _native.Field, constants: Sequence[Any]) -> None:
        self.gens = tuple(gens)
        self.field = field
        self.constants = tuple(constants)
        self.characteristic = field.characteristic()

    def parameters(self) -> tuple[Any, ...]:
        return self.constants[self.field.generator() is not None :]

    def field_text(self) -> str:
        return with_parameters(self.field, self.parameters()) if self.parameters() else str(self.field)

    def names(self) -> list[str]:
        """What the engine calls the variables."""
        return [str(gen) for gen in self.gens]

    def ring(self, order: str) -> _native.Ring:
        return _native.Ring(self.names(), self.field, order)

    def without(self, drop: Iterable[Any]) -> tuple[list[str], "Strings"]:
        """The engine's names for the variables in `drop`, and the notation for the others."""
        dropped = set()
        for wanted in flatten([drop]):
            index = position(wanted, self.gens)
            if index is None:
                raise InputError(f"{wanted} is not among the variables {', '.join(map(str, self.gens))}")
            dropped.add(index)
        kept = [gen for index, gen in enumerate(self.gens) if index not in dropped]
        names = [name for index, name in enumerate(self.names()) if index in dropped]
        return names, self.restricted(kept)

    def restricted(self, gens: Sequence[Any]) -> "Strings":
        """The same notation in some of the variables."""
        return type(self)(gens, self.field, self.constants)

    def condition(self, entry: Any) -> tuple[Source, str]:
        """A polynomial and its relation to zero. A text has its own relation."""
        if hasattr(entry, "rel_op"):
            return self.source(entry.lhs - entry.rhs), entry.rel_op.replace("==", "=")
        return text_of(entry), ""

    def source(self, polynomial: Any) -> Source:
        return text_of(polynomial)

    def system(self, entries: Iterable[Any]) -> System:
        return System([self.source(entry) for entry in entries], [], [])

    def element(self, element: _native.Element) -> Any:
        return str(element)

    def result(self, polynomial: _native.Polynomial) -> Any:
        return str(polynomial)

    def latex(self, polynomial: _native.Polynomial) -> str:
        return polynomial.latex()
