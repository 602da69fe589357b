"""Between the rings of SymPy's `polys` module and the engine's."""

from abc import ABC, abstractmethod
from fractions import Fraction
from typing import Any

import sympy
from sympy.polys.orderings import ProductOrder

from . import _native
from ._expressions import decimal, flat_exponents, fraction
from ._notation import Source, Terms, monomials
from ._reading import anonymous_parameters, prime_field
from ._settings import Settings

_NAMED_ORDERS = (sympy.lex, sympy.grlex, sympy.grevlex)


class Unsupported(Exception):
    """The engine has no such ring. The message tells what it lacks."""


class _Numbers:
    """The rationals, floats as decimals, or a prime field."""

    def __init__(self, domain: Any, settings: Settings) -> None:
        self._domain = domain
        self.field = prime_field(int(domain.characteristic()) if domain.is_FiniteField else 0, settings)

    def encode(self, value: Any) -> Fraction:
        if self._domain.is_FiniteField:
            return Fraction(int(value))
        return fraction(decimal(self._domain.to_sympy(value)) if self._domain.is_RealField else value)

    def decode(self, numerator: int, denominator: int) -> Any:
        if self._domain.is_FiniteField:
            return self._domain(numerator)
        return self._domain.convert_from(sympy.QQ(numerator, denominator), sympy.QQ)

    def source(self, polynomial: Any) -> Source:
        return [self.encode(value) for value in polynomial.values()], flat_exponents(polynomial)

    def coefficients(self, polynomial: _native.Polynomial) -> list[Any]:
        if self.field.is_plain():
            numerators, denominator = polynomial.numerators()
            return [self.decode(numerator, denominator) for numerator in numerators]
        return [self.decode(int(str(element)), 1) for element in polynomial.coefficients()]


class _Elements(ABC):
    """A field whose elements cross as a numerator and a denominator in its names."""

    field: _native.Field

    @abstractmethod
    def encode(self, value: Any) -> tuple[Terms, Terms]: ...

    @abstractmethod
    def decode(self, numerator: Terms, denominator: Terms) -> Any: ...

    def source(self, polynomial: Any) -> Source:
        return [self.encode(value) for value in polynomial.values()], flat_exponents(polynomial)

    def coefficients(self, polynomial: _native.Polynomial) -> list[Any]:
        return [self.decode(*element.parts()) for element in polynomial.coefficients()]


class _Fractions(_Elements):
    """Rational functions over the integers, the rationals or a prime field."""

    def __init__(self, domain: Any, settings: Settings) -> None:
        self._fractions = domain.field
        self._ring = domain.field.ring.clone(domain=domain.domain.get_field())
        self._numbers = _Numbers(self._ring.domain, settings)
        self.field = anonymous_parameters(self._numbers.field, len(domain.gens), settings)

    def _terms(self, polynomial: Any) -> Terms:
        return [(self._numbers.encode(value), flat_exponents([row])) for row, value in polynomial.items()]

    def encode(self, value: Any) -> tuple[Terms, Terms]:
        return self._terms(value.numer), self._terms(value.denom)

    def _cleared(self, terms: Terms) -> tuple[Any, Any]:
        """A whole number, and a polynomial's multiple by it that has no denominator."""
        values = {tuple(row): self._numbers.decode(*number.as_integer_ratio()) for number, row in terms}
        factor, multiple = self._ring.from_dict(values).clear_denoms()
        return factor, multiple.set_ring(self._fractions.ring)

    def decode(self, numerator: Terms, denominator: Terms) -> Any:
        upper_factor, upper = self._cleared(numerator)
        lower_factor, lower = self._cleared(denominator)
        return self._fractions.new(upper * lower_factor, lower * upper_factor)


class _Algebraic(_Elements):
    """A number field, or the Gaussian rationals."""

    def __init__(self, domain: Any, settings: Settings) -> None:
        self._domain = domain
        modulus = [1, 0, 1] if domain.is_QQ_I else domain.mod.to_list()
        text = "+".join(f"({fraction(value)})*a^{power}" for power, value in enumerate(reversed(modulus)))
        self.field = _native.Field(f"Q[a]/({text})", settings)

    def encode(self, value: Any) -> tuple[Terms, Terms]:
        rising = [value.x, value.y] if self._domain.is_QQ_I else reversed(value.to_list())
        return [(fraction(number), [power]) for power, number in enumerate(rising)], [(Fraction(1), [0])]

    def decode(self, numerator: Terms, denominator: Terms) -> Any:
        values = {power: sympy.QQ(*number.as_integer_ratio()) for number, [power] in numerator}
        rising = [values.get(power, sympy.QQ.zero) for power in range(max(values) + 1)]
        return self._domain(*rising) if self._domain.is_QQ_I else self._domain(rising[::-1])


def _coding(domain: Any, settings: Settings) -> _Numbers | _Elements:
    def is_prime_field(candidate: Any) -> bool:
        return bool(candidate.is_FiniteField and sympy.isprime(candidate.characteristic()))

    if domain.is_QQ or domain.is_RealField or is_prime_field(domain):
        return _Numbers(domain, settings)
    if domain.is_QQ_I or domain.is_AlgebraicField:
        return _Algebraic(domain, settings)
    if domain.is_FractionField and (
        domain.domain.is_ZZ or domain.domain.is_QQ or is_prime_field(domain.domain)
    ):
        return _Fractions(domain, settings)
    hint = " (for algebraic numbers, pass extension=True)" if domain.is_EX else ""
    raise Unsupported(f"the domain {domain}{hint}")


def _order_text(order: Any, variables: int) -> str:
    if order in _NAMED_ORDERS:
        return str(order)
    if not isinstance(order, ProductOrder) or any(part not in _NAMED_ORDERS for part, _ in order.args):
        raise Unsupported(f"the order {order}")
    # Such an order compares linear forms in the exponents. Their values at the variables are its matrix.
    keys = sympy.Matrix([sympy.flatten(order(tuple(unit))) for unit in sympy.eye(variables).tolist()])
    _, independent = keys.rref()
    return "matrix:" + ";".join(",".join(map(str, keys.col(index))) for index in independent)


class Bridge:
    """The engine's ring for a `PolyRing`. Results lie in `over_field`, which has its field of fractions."""

    def __init__(self, ring: Any, settings: Settings) -> None:
        if not ring.domain.has_assoc_Field:
            raise Unsupported(f"the domain {ring.domain}")
        self.over_field = ring.clone(domain=ring.domain.get_field())
        self._coding = _coding(self.over_field.domain, settings)
        names = [f"x{index}" for index in range(ring.ngens)]
        self.native = _native.Ring(names, self._coding.field, _order_text(ring.order, ring.ngens))

    def source(self, polynomial: Any) -> Source:
        return self._coding.source(polynomial.set_ring(self.over_field))

    def result(self, polynomial: _native.Polynomial | None) -> Any:
        assert polynomial is not None
        rows = monomials(polynomial, self.over_field.ngens)
        return self.over_field.from_dict(dict(zip(rows, self._coding.coefficients(polynomial), strict=True)))
