"""What a polynomial and a variety are made of."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from ._basis import Basis
from ._display import braced, first
from ._listing import Listing
from ._problem import Options, Unpack, listed, posed, with_options


@dataclass(frozen=True)
class Factorization:
    """A polynomial as a unit times powers of distinct irreducible factors."""

    unit: Any
    """The leading coefficient, which for zero is zero."""
    factors: tuple[tuple[Any, int], ...]
    """Each factor, which is monic, with its multiplicity."""
    verified: str
    _latex: str = field(compare=False, repr=False)

    def _repr_latex_(self) -> str:
        return f"$${self._latex}$$"


@dataclass(frozen=True)
class Component:
    """A prime or a primary ideal."""

    basis: Basis
    dimension: int
    degree: int
    prime: Basis | None
    """In a primary decomposition, the basis of its radical."""

    def _repr_latex_(self) -> str:
        return f"$${_component_latex(self)}$$"


@dataclass(frozen=True)
class Multiplicity:
    """The dimension of the local ring at a point."""

    value: int | None
    """0 if the point is no solution, and `None` if it is not isolated."""
    verified: str


def _component_latex(component: Component) -> str:
    facts = rf"\text{{dimension {component.dimension}, degree {component.degree}: }}"
    return facts + component.basis._repr_latex_().strip("$")


@with_options
def factor(poly: Any, *gens: Any, order: str = "grevlex", **options: Unpack[Options]) -> Factorization:
    """The irreducible factors of a polynomial over the field. The other arguments are those of `groebner`."""
    with posed([poly], gens, order, options) as problem:
        notation = problem.notation
        unit, factors, verified = problem.ring().factor(notation.source(poly), problem.settings)
    shown = first(f for f, _ in factors)
    parts = [] if str(unit) == "1" and factors else [notation.latex(unit)]
    for f, multiplicity in factors[: len(shown)]:
        parts.append(
            rf"\left({notation.latex(f)}\right)" + (f"^{{{multiplicity}}}" if multiplicity > 1 else "")
        )
    parts += [r"\ldots"] if len(shown) < len(factors) else []
    return Factorization(
        unit=notation.result(unit),
        factors=tuple((notation.result(f), multiplicity) for f, multiplicity in factors),
        verified=verified,
        _latex=r" \cdot ".join(parts),
    )


@with_options
def radical(polys: Iterable[Any], *gens: Any, order: str = "grevlex", **options: Unpack[Options]) -> Basis:
    """The basis of all polynomials that vanish on the solutions. The arguments are those of `groebner`."""
    polys = listed(polys)
    with posed(polys, gens, order, options) as problem:
        return problem.basis(problem.ideal(polys).radical(problem.settings))


@with_options
def decompose(
    polys: Iterable[Any],
    *gens: Any,
    primary: bool = False,
    order: str = "grevlex",
    **options: Unpack[Options],
) -> Listing[Component]:
    """The minimal primes over the field, by decreasing dimension: the irreducible pieces of the solutions.

    With `primary`, primary ideals whose intersection is the ideal, one for each associated prime.
    The other arguments are those of `groebner`.
    """
    polys = listed(polys)
    with posed(polys, gens, order, options) as problem:
        found, verified = problem.ideal(polys).decompose(primary, problem.settings)
    components = tuple(
        Component(problem.basis(basis), dimension, degree, None if prime is None else problem.basis(prime))
        for basis, dimension, degree, prime in found
    )
    latex = braced(first(map(_component_latex, components)), len(components))
    return Listing(problem.notation.gens, verified, components, latex)


@with_options
def multiplicity(
    polys: Iterable[Any], at: Iterable[Any], *gens: Any, **options: Unpack[Options]
) -> Multiplicity:
    """The multiplicity of the solution `at`, which has one coordinate for each variable, in their sequence.

    For the derivatives of a polynomial this is its Milnor number. The other arguments are those of
    `groebner`.
    """
    polys, at = listed(polys), listed(at)
    with posed(polys + at, gens, "grevlex", options) as problem:
        point = [problem.notation.source(value) for value in at]
        return Multiplicity(*problem.ideal(polys).multiplicity(point, problem.settings))
