"""Between the engine's polynomials and SymPy's expressions. SymPy is imported only once one was seen."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from . import _native
from ._errors import InputError
from ._notation import Source, Strings, System, Terms, field_names, monomials, natural, position
from ._settings import word


def decimal(number: Any) -> Any:
    """The shortest decimal that rounds to a `Float` at its precision, as a rational number."""
    import sympy
    from mpmath import libmp

    digits = libmp.prec_to_dps(number._prec)
    while True:
        text = libmp.to_str(number._mpf_, digits)
        if libmp.from_str(text, number._prec, libmp.round_nearest) == number._mpf_:
            return sympy.Rational(text)
        digits += 1


def fraction(number: Any) -> Fraction:
    """A rational number of any of SymPy's types."""
    return Fraction(int(number.numerator), int(number.denominator))


def flat_exponents(rows: Iterable[Iterable[int]]) -> list[int]:
    return [word("an exponent", exponent, 32) for row in rows for exponent in row]


def _exact(expression: Any) -> Any:
    """An expression with decimals in place of its floats."""
    import sympy

    return expression.xreplace({number: decimal(number) for number in expression.atoms(sympy.Float)})


def unknowns(expressions: Iterable[Any]) -> list[Any]:
    """The symbols that occur, in natural order. An entry such as `a[i]` is one, and its parts are none."""
    import sympy
    from sympy.matrices.expressions.matexpr import MatrixElement

    found = set()
    pending = [f.as_expr() if isinstance(f, sympy.Poly) else f for f in expressions]
    while pending:
        part = pending.pop()
        if isinstance(part, sympy.Symbol | sympy.Indexed | MatrixElement):
            found.add(part)
        else:
            pending += part.args
    # SymPy's own order settles it between symbols of one name.
    return sorted(sympy.ordered(found), key=natural)


def symbols(items: Iterable[Any], occurring: Sequence[Any]) -> list[Any]:
    """`items` with a symbol for each name: the one that occurs, or else a new one."""
    import sympy

    def named(name: str) -> Any:
        index = position(name, occurring)
        return sympy.Symbol(name) if index is None else occurring[index]

    return [named(item) if isinstance(item, str) else item for item in items]


def own_modulus(polynomial: Any) -> int:
    """The modulus of a `Poly` that has one, and otherwise 0."""
    if not getattr(polynomial, "is_Poly", False):
        return 0
    domain = polynomial.domain
    while domain.is_Composite:
        domain = domain.domain
    return int(domain.characteristic()) if domain.is_FiniteField else 0


class Sympy(Strings):
    """Polynomials as SymPy expressions, which cross as arrays of coefficients and exponents."""

    def names(self) -> list[str]:
        letter = "y" if any(name.startswith("x") for name in field_names(self.field)) else "x"
        return [f"{letter}{index}" for index in range(len(self.gens))]

    def _refusal(self, entry: Any) -> InputError:
        known = "rational coefficients" if not self.constants else f"coefficients in {self.field_text()}"
        hint = "other symbols go in `parameters`, and algebraic numbers in `field`"
        return InputError(f"{entry} is no polynomial in {self.gens} with {known}; {hint}")

    def _sides(self, entry: Any) -> tuple[Any, Any]:
        """The sides of an equation or of a `Ne`; for anything else, itself and zero."""
        import sympy

        if isinstance(entry, str):
            raise InputError("strings and SymPy expressions cannot be mixed")
        if own_modulus(entry) not in (0, self.characteristic):
            raise InputError(f"{entry} needs modulus={own_modulus(entry)}")
        try:
            value = sympy.sympify(entry, strict=True)
            if isinstance(value, sympy.Equality | sympy.Unequality):
                return _exact(value.lhs), _exact(value.rhs)
            if value.is_Matrix:
                raise self._refusal(entry)
            return _exact(value.as_expr()), sympy.S.Zero
        except (sympy.SympifyError, AttributeError) as error:
            raise self._refusal(entry) from error

    def _terms(self, value: Any, entry: Any) -> dict[tuple[int, ...], Terms]:
        """For each monomial in the variables, its coefficient. `value` is a part of `entry`."""
        import sympy

        try:
            expanded = sympy.Poly(value, *self.gens, *self.constants, domain=sympy.QQ)
        except (sympy.BasePolynomialError, AttributeError) as error:
            raise self._refusal(entry) from error
        count = len(self.gens)
        terms: dict[tuple[int, ...], Terms] = {}
        for monomial, number in expanded.as_dict(native=True).items():
            term = fraction(number), flat_exponents([monomial[count:]])
            terms.setdefault(monomial[:count], []).append(term)
        return terms

    def _divisors(self, value: Any) -> list[Any]:
        """What an expression divides by, apart from numbers. A variable such as `1/x` is not looked into."""
        import sympy

        found = []
        pending = [value]
        while pending:
            part = pending.pop()
            if part.is_Atom or part in self.gens or part in self.constants:
                continue
            if part.is_Pow and part.exp.is_Integer and part.exp < 0:
                found.append(part.base)
            if isinstance(part, sympy.Add | sympy.Mul | sympy.Pow):
                pending += part.args
        return found

    def _source(self, numerator: Any, denominator: Any, entry: Any) -> Source:
        """A quotient whose denominator is free of the variables."""
        terms = self._terms(numerator, entry)
        if not self.constants and denominator == 1:
            return [number for [(number, _)] in terms.values()], flat_exponents(terms)
        divisor = self._terms(denominator, entry)
        if any(map(any, divisor)):
            raise self._refusal(entry)
        constant = divisor.get((0,) * len(self.gens), [])
        return [(coefficient, constant) for coefficient in terms.values()], flat_exponents(terms)

    def source(self, polynomial: Any) -> Source:
        left, right = self._sides(polynomial)
        if getattr(polynomial, "rel_op", None) == "!=":
            raise self._refusal(polynomial)
        value = left - right
        numerator, denominator = value.as_numer_denom() if self._divisors(value) else (value, 1)
        return self._source(numerator, denominator, polynomial)

    def system(self, entries: Iterable[Any]) -> System:
        system = System([], [], [])
        for entry in entries:
            left, right = self._sides(entry)
            divisors = self._divisors(left) + self._divisors(right)
            numerator, denominator = (left - right).as_numer_denom() if divisors else (left - right, 1)
            system.divisors += [self._source(d.as_numer_denom()[0], 1, entry) for d in divisors]
            if any(divisor.has(*self.gens) for divisor in divisors):
                denominator = 1
            side = system.nonzero if getattr(entry, "rel_op", None) == "!=" else system.entries
            side.append(self._source(numerator, denominator, entry))
        return system

    def _number(self, numerator: int, denominator: int) -> Any:
        import sympy

        # SymPy shows residues from -p/2 to p/2.
        p = self.characteristic
        return sympy.Rational(numerator - p if p and numerator > p // 2 else numerator, denominator)

    @staticmethod
    def _sum(coefficients: Iterable[Any], rows: Iterable[Sequence[int]], gens: Sequence[Any]) -> Any:
        import sympy

        terms = []
        for coefficient, row in zip(coefficients, rows, strict=True):
            powers = (gen**exponent for gen, exponent in zip(gens, row, strict=True) if exponent)
            terms.append(sympy.Mul(coefficient, *powers))
        return sympy.Add(*terms)

    def _in_constants(self, terms: Terms) -> Any:
        numbers = (self._number(number.numerator, number.denominator) for number, _ in terms)
        return self._sum(numbers, (row for _, row in terms), self.constants)

    def element(self, element: _native.Element) -> Any:
        numerator, denominator = element.parts()
        return self._in_constants(numerator) / self._in_constants(denominator)

    def result(self, polynomial: _native.Polynomial) -> Any:
        if self.field.is_plain():
            numerators, denominator = polynomial.numerators()
            coefficients = [self._number(numerator, denominator) for numerator in numerators]
        else:
            coefficients = [self.element(element) for element in polynomial.coefficients()]
        return self._sum(coefficients, monomials(polynomial, len(self.gens)), self.gens)

    def latex(self, polynomial: _native.Polynomial) -> str:
        import sympy

        return str(sympy.latex(self.result(polynomial)))
