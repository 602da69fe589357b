"""All orders at once: the Gröbner fan and the universal basis."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ._display import braced, first, polynomials_latex
from ._listing import Listing
from ._problem import Options, Unpack, listed, posed, with_options


@dataclass(frozen=True)
class Cone:
    """The positive weights that give one leading ideal."""

    weight: tuple[int, ...]
    """One for each variable, strictly inside the cone."""
    leading: tuple[Any, ...]
    """The leading monomials of the reduced basis there."""
    facets: tuple[tuple[int, ...], ...]
    """The inner normals of the facets that it shares with other cones."""

    @property
    def order(self) -> str:
        """The order for which `groebner` gives the basis of this cone."""
        return "weight:" + ",".join(map(str, self.weight))


@with_options
def fan(
    polys: Iterable[Any], *gens: Any, order: str = "grevlex", **options: Unpack[Options]
) -> Listing[Cone]:
    """One cone for each reduced basis of the ideal. A small system can have millions, so set a `timeout`.

    `order` sorts the leading monomials of a cone. The other arguments are those of `groebner`.
    """
    polys = listed(polys)
    with posed(polys, gens, order, options) as problem:
        found, verified = problem.ideal(polys).fan(problem.settings)
    notation = problem.notation
    cones = tuple(
        Cone(tuple(weight), tuple(map(notation.result, leading)), tuple(map(tuple, facets)))
        for weight, leading, facets in found
    )
    lines = (
        rf"{tuple(weight)}: \langle {', '.join(map(notation.latex, leading))} \rangle"
        for weight, leading, _ in found
    )
    return Listing(notation.gens, verified, cones, braced(first(lines), len(cones)))


@with_options
def universal_basis(
    polys: Iterable[Any], *gens: Any, order: str = "grevlex", **options: Unpack[Options]
) -> Listing[Any]:
    """The union of the reduced bases for all orders, monic and increasing in `order`.

    It takes a walk through the whole `fan`. The other arguments are those of `groebner`.
    """
    polys = listed(polys)
    with posed(polys, gens, order, options) as problem:
        found, verified = problem.ideal(polys).universal_basis(problem.settings)
    notation = problem.notation
    latex = polynomials_latex(found, len(found), notation)
    return Listing(notation.gens, verified, tuple(map(notation.result, found)), latex)
