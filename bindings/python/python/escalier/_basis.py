"""Gröbner bases as values."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, overload

from . import _native
from ._display import first, polynomials_latex
from ._errors import InputError
from ._expressions import Sympy
from ._notation import Source, Strings, exponents, monomials
from ._settings import Settings

_KEPT_SETTINGS = ("verify", "threads", "seed", "timeout", "max_memory")


@dataclass(frozen=True)
class Arrays:
    """The terms of a polynomial, greatest first."""

    exponents: memoryview
    """Unsigned 32-bit integers, one for each variable, term after term."""
    numerators: list[int]
    """The coefficients times `denominator`; modulo p, residues from 1 to p - 1."""
    denominator: int


@dataclass(frozen=True)
class Statistics:
    """Where the time of a basis went."""

    primes: int
    routes: tuple[str, ...]
    seconds: dict[str, float]
    """Those of each phase."""
    matrices: tuple[tuple[int, int, int, int], ...]
    """The degree, the rows, the columns and the rank of each."""


@dataclass(frozen=True)
class Multiplication:
    """The multiplication by a polynomial, modulo an ideal with finitely many solutions."""

    monomials: list[Any]
    matrix: list[list[Any]]
    """Laid out as the command `mulmatrix` prints it."""
    minimal: dict[int, Any]
    """The minimal polynomial, as a coefficient for each exponent."""
    characteristic: dict[int, Any]
    """The characteristic polynomial, likewise."""


class Basis(Sequence[Any]):
    """A reduced Gröbner basis: monic polynomials by increasing leading monomial.

    A polynomial becomes a string or an expression only when it is asked for. `f in basis` asks
    whether `f` is one of the list; `basis.contains(f)` whether it lies in the ideal. Two bases are
    equal if their variables, field, order and polynomials are. A basis can be pickled.
    """

    def __init__(self, native: _native.Basis, notation: Strings, order: str, settings: Settings) -> None:
        self._native, self._notation, self._order = native, notation, order
        self._settings = settings.lasting()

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
        """The characteristic if it is a prime, and otherwise None."""
        return self._notation.characteristic or None

    @property
    def field(self) -> str:
        """The field of the coefficients, such as "0" for the rationals, "7" or "Q(a,b)"."""
        return self._notation.field_text()

    @property
    def parameters(self) -> tuple[Any, ...]:
        """The parameters of the field."""
        return self._notation.parameters()

    @property
    def denominators(self) -> list[Any]:
        """Coprime polynomials in the parameters, of whose powers every denominator is a product.

        The basis holds for generic values. It fails where one of these vanishes, and may fail elsewhere.
        """
        return [self._notation.element(element) for element in self._native.denominators(self._settings)]

    @property
    def verified(self) -> str:
        """What was established: "randomized", "modular", "exact" or "proof"."""
        return self._native.certainty()

    def __len__(self) -> int:
        return len(self._native)

    def _ring(self) -> tuple[Any, ...]:
        return self.gens, self.field, self.parameters, self._native.order()

    def _values(self, index: int) -> tuple[Any, ...]:
        """A polynomial as plain values."""
        polynomial = self._polynomial(index)
        if self._notation.field.is_plain():
            return exponents(polynomial).tolist(), *polynomial.numerators()
        return exponents(polynomial).tolist(), [element.parts() for element in polynomial.coefficients()]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Basis):
            return NotImplemented
        if self._ring() != other._ring() or len(self) != len(other):
            return False
        return all(self._values(index) == other._values(index) for index in range(len(self)))

    def __hash__(self) -> int:
        return hash((self._ring(), len(self)))

    def __getstate__(self) -> dict[str, Any]:
        """Plain values and the variables; `docs/formats.md` lists them."""
        notation = self._notation
        settings = {name: getattr(self._settings, name) for name in _KEPT_SETTINGS}
        state = {
            "sympy": isinstance(notation, Sympy),
            "gens": self.gens,
            "order": self.order,
            "verified": self.verified,
            "polynomials": [self._values(index) for index in range(len(self))],
            "settings": settings,
        }
        if notation.field.is_plain():
            settings["verify"] = settings["verify"] or "exact"
            return {"version": 1, "characteristic": notation.characteristic, **state}
        return {"version": 2, "field": str(notation.field), "constants": notation.constants, **state}

    def __setstate__(self, state: dict[str, Any]) -> None:
        sources: list[Source]
        if state["version"] == 1:
            text, constants = str(state["characteristic"]), ()
            sources = [
                ([Fraction(numerator, denominator) for numerator in numerators], powers)
                for powers, numerators, denominator in state["polynomials"]
            ]
        elif state["version"] == 2:
            text, constants = state["field"], state["constants"]
            sources = [(coefficients, powers) for powers, coefficients in state["polynomials"]]
        else:
            raise InputError("this basis was pickled by a later release")
        field = _native.Field(text, Settings(threads=1))
        self._notation = (Sympy if state["sympy"] else Strings)(state["gens"], field, constants)
        self._order = state["order"]
        self._settings = Settings(**state["settings"])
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
        """Over the rationals or a prime below 2^64, a polynomial as arrays: far faster for large ones."""
        if not self._notation.field.is_plain():
            raise InputError(
                f"arrays hold rationals and residues below 2^64, but the field is {self.field}; "
                "`terms` takes every field"
            )
        polynomial = self._polynomial(index)
        return Arrays(exponents(polynomial), *polynomial.numerators())

    def terms(self, index: int) -> list[tuple[tuple[int, ...], Any]]:
        """The exponents and the coefficient of each term of a polynomial, greatest first."""
        polynomial = self._polynomial(index)
        coefficients = map(self._notation.element, polynomial.coefficients())
        return list(zip(monomials(polynomial, len(self.gens)), coefficients, strict=True))

    def normal_forms(self, polys: Iterable[Any]) -> list[Any]:
        """The normal forms of several polynomials, from one matrix."""
        with self._settings.running() as settings:
            forms = self._native.reduce([self._notation.source(f) for f in polys], settings)
        return [self._notation.result(form) for form in forms]

    def normal_form(self, poly: Any) -> Any:
        """The remainder of a polynomial modulo the ideal."""
        return self.normal_forms([poly])[0]

    def contains(self, poly: Any) -> bool:
        """Whether a polynomial lies in the ideal."""
        with self._settings.running() as settings:
            return self._native.contains(self._notation.source(poly), settings)

    def extend(self, polys: Iterable[Any]) -> "Basis":
        """The basis of the ideal with more generators. This one stays as it is."""
        with self._settings.running() as settings:
            larger = self._native.extend([self._notation.source(f) for f in polys], settings)
        return Basis(larger, self._notation, self._order, self._settings)

    @property
    def statistics(self) -> Statistics:
        """Where the time went."""
        primes, routes, phases, matrices = self._native.statistics()
        return Statistics(primes, tuple(routes), dict(phases), tuple(matrices))

    def hilbert_numerator(self) -> dict[int, int]:
        """The numerator of the Hilbert series over (1 - t)^n, as a coefficient for each power of t."""
        with self._settings.running() as settings:
            return dict(self._native.hilbert_numerator(settings))

    def hilbert_polynomial(self) -> list[Fraction]:
        """The coefficients of the Hilbert polynomial from degree 0 up, as many as the dimension."""
        with self._settings.running() as settings:
            return self._native.hilbert_polynomial(settings)

    def standard_monomials(self) -> list[Any]:
        """The monomials that no leading monomial divides, if they are finitely many."""
        with self._settings.running() as settings:
            return [self._notation.result(f) for f in self._native.standard_monomials(settings)]

    def multiplication(self, poly: Any) -> Multiplication:
        """The multiplication by a polynomial on the standard monomials."""
        notation = self._notation
        with self._settings.running() as settings:
            standard, matrix, polynomials = self._native.multiplication(notation.source(poly), settings)
        minimal, characteristic = ({e: notation.element(value) for e, value in f} for f in polynomials)
        rows = [[notation.element(value) for value in row] for row in matrix]
        return Multiplication([notation.result(f) for f in standard], rows, minimal, characteristic)

    def _dimension_and_degree(self) -> tuple[int | None, int]:
        with self._settings.running() as settings:
            return self._native.dimension_and_degree(settings)

    def dimension(self) -> int:
        """The dimension of the solutions, or -1 if there is none."""
        dimension, _ = self._dimension_and_degree()
        return -1 if dimension is None else dimension

    def degree(self) -> int:
        """The degree; in dimension zero, the number of solutions with multiplicity."""
        return self._dimension_and_degree()[1]

    def _polynomials(self) -> Iterable[_native.Polynomial]:
        return map(self._polynomial, range(len(self)))

    def __repr__(self) -> str:
        items = [repr(self._notation.result(f)) for f in first(self._polynomials())]
        items += [f"<{len(self) - len(items)} more>"] if len(items) < len(self) else []
        field = f"modulus={self.modulus}" if self._notation.field.is_plain() else f"field={self.field!r}"
        facts = f"order={self.order!r}, {field}, verified={self.verified!r}"
        return f"Basis([{', '.join(items)}], {facts})"

    def _repr_latex_(self) -> str:
        return f"$${polynomials_latex(self._polynomials(), len(self), self._notation)}$$"
