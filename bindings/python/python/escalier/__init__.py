"""Gröbner bases over the rationals, finite fields, number fields and parameters, with verified results.

Polynomials are SymPy expressions or strings, and results are of the same kind.

>>> import escalier
>>> list(escalier.groebner(["x^2 + y^2 - 4", "x*y - 1"], "x", "y", order="lex"))
['y^4-4*y^2+1', 'x+y^3-4*y']
"""

from ._basis import Arrays, Basis
from ._components import Component, Factorization, Multiplicity, decompose, factor, multiplicity, radical
from ._errors import EscalierError, InputError, LimitError, TimeLimitError
from ._fan import Cone, fan, universal_basis
from ._ideals import eliminate, groebner, quotient, saturate
from ._listing import Listing
from ._native import __version__
from ._solve import Coordinate, FieldPoints, Solution, Solutions, field_points, solve

__all__ = [
    "Arrays",
    "Basis",
    "Component",
    "Cone",
    "Coordinate",
    "EscalierError",
    "Factorization",
    "FieldPoints",
    "InputError",
    "LimitError",
    "Listing",
    "Multiplicity",
    "Solution",
    "Solutions",
    "TimeLimitError",
    "__version__",
    "decompose",
    "eliminate",
    "factor",
    "fan",
    "field_points",
    "groebner",
    "multiplicity",
    "quotient",
    "radical",
    "saturate",
    "solve",
    "universal_basis",
]
