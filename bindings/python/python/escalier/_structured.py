"""Polynomials that hold their terms: python-flint's, the elements of SymPy's rings, and dictionaries."""

import copy
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any

from . import _native
from ._errors import InputError
from ._expressions import flat_exponents
from ._notation import Source, Strings, monomials

Dictionary = dict[tuple[int, ...], Any]


def _is_flint(polynomial: Any) -> bool:
    return type(polynomial).__module__.startswith("flint.") and hasattr(polynomial, "context")


def is_structured(polynomial: Any) -> bool:
    """Whether this is one such polynomial. An element of a SymPy ring is a dictionary too."""
    return _is_flint(polynomial) or (
        isinstance(polynomial, dict) and all(isinstance(key, tuple) for key in polynomial)
    )


def _number(value: Any) -> Fraction:
    try:
        if hasattr(value, "denominator") and not callable(value.denominator):
            return Fraction(int(value.numerator), int(value.denominator))
        if not isinstance(value, float) and (hasattr(value, "__index__") or hasattr(value, "__int__")):
            return Fraction(int(value))
    except TypeError:
        pass
    raise InputError(f"expected a coefficient that is an integer or a fraction, not {value!r}")


def _flint(context: Any) -> tuple[list[str], int, Callable[[Dictionary], Any]]:
    import flint

    modulus = int(context.modulus()) if hasattr(context, "modulus") else 0
    if modulus:
        return list(context.names()), modulus, context.from_dict
    # A basis is monic, so polynomials over the integers are answered over the rationals.
    rational = flint.fmpq_mpoly_ctx.get(context.names(), context.ordering())
    return (
        list(context.names()),
        0,
        lambda terms: rational.from_dict(
            {key: flint.fmpq(value.numerator, value.denominator) for key, value in terms.items()}
        ),
    )


def _sympy(ring: Any) -> tuple[list[str], int, Callable[[Dictionary], Any]]:
    domain = ring.domain.get_field()
    if not (domain.is_QQ or domain.is_FiniteField):
        raise InputError(f"ring elements must be over ZZ, QQ or GF(p), not {ring.domain}; pass expressions")
    ring = ring.clone(domain=domain)
    return (
        [str(symbol) for symbol in ring.symbols],
        int(domain.characteristic()),
        lambda terms: ring.from_dict(
            {key: domain(value.numerator) / domain(value.denominator) for key, value in terms.items()}
        ),
    )


def home(polynomial: Any, gens: Sequence[Any]) -> tuple[list[str], int, Callable[[Dictionary], Any]]:
    """The variables and the characteristic of a polynomial, and how to make others of its kind."""
    if _is_flint(polynomial):
        return _flint(polynomial.context())
    if hasattr(polynomial, "ring"):
        return _sympy(polynomial.ring)
    if not gens:
        raise InputError("dictionaries need the names of the variables, one for each exponent")
    return [str(gen) for gen in gens], 0, dict


class Structured(Strings):
    """Polynomials whose exponents belong to `home`. The variables of a call are some of those."""

    def __init__(
        self, gens: Sequence[str], field: _native.Field, home: list[str], make: Callable[[Dictionary], Any]
    ) -> None:
        super().__init__(gens, field, ())
        self._home, self._make = home, make
        for gen in set(gens) - set(home):
            raise InputError(f"{gen} is not among the variables {', '.join(home)}")

    def restricted(self, gens: Sequence[Any]) -> Strings:
        smaller = copy.copy(self)
        smaller.gens = tuple(gens)
        return smaller

    def _places(self) -> list[int]:
        places = {name: place for place, name in enumerate(self._home)}
        return [places[gen] for gen in self.gens]

    def source(self, polynomial: Any) -> Source:
        if not is_structured(polynomial):
            return super().source(polynomial)
        if home(polynomial, self._home)[0] != self._home:
            raise InputError("the polynomials belong to rings with different variables")
        terms = polynomial.to_dict() if _is_flint(polynomial) else polynomial
        places = self._places()
        rows: list[Iterable[int]] = []
        for key in terms:
            if len(key) != len(self._home) or sum(key[place] for place in places) != sum(key):
                raise InputError(f"the exponents {key} do not fit the variables {', '.join(self.gens)}")
            rows.append([key[place] for place in places])
        return [_number(value) for value in terms.values()], flat_exponents(rows)

    def element(self, element: _native.Element) -> Any:
        numerator, _ = element.parts()
        value = numerator[0][0] if numerator else Fraction(0)
        return value.numerator if value.denominator == 1 else value

    def result(self, polynomial: _native.Polynomial) -> Any:
        places, terms = self._places(), {}
        for row, element in zip(monomials(polynomial, len(places)), polynomial.coefficients(), strict=True):
            key = [0] * len(self._home)
            for place, exponent in zip(places, row, strict=True):
                key[place] = exponent
            terms[tuple(key)] = self.element(element)
        return self._make(terms)
