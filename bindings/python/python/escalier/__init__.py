"""Gröbner bases over the rationals, finite fields, number fields and parameters, with verified results.

Polynomials are SymPy expressions or strings, and results are of the same kind.

>>> import escalier
>>> list(escalier.groebner(["x^2 + y^2 - 4", "x*y - 1"], "x", "y", order="lex"))
['y^4-4*y^2+1', 'x+y^3-4*y']
"""

from ._basis import Arrays, Basis, Multiplication, Statistics
from ._components import Component, Factorization, Multiplicity, decompose, factor, multiplicity, radical
from ._errors import EscalierError, InputError, LimitError, TimeLimitError
from ._fan import Cone, fan, universal_basis
from ._ideals import (
    Trace,
    Truncation,
    eliminate,
    eliminate_up_to,
    envelope,
    groebner,
    groebner_up_to,
    implicitize,
    implicitize_up_to,
    intersect,
    quotient,
    saturate,
    singular_locus,
)
from ._listing import Listing
from ._modules import (
    Betti,
    betti,
    hilbert_numerator,
    mingens,
    module_basis,
    module_reduce,
    resolution,
    syzygies,
)
from ._native import __version__
from ._polynomials import discriminant, divide, eliminant, gcd, resultant
from ._questions import Answer, Certificate, certificate, check, check_certificate, cofactors, equal, member
from ._real import Optimum, Sample, maximize, minimize, sample
from ._solve import (
    Coordinate,
    Count,
    FieldPoints,
    Solution,
    Solutions,
    count,
    field_points,
    solve,
)

__all__ = [
    "Answer",
    "Arrays",
    "Basis",
    "Betti",
    "Certificate",
    "Component",
    "Cone",
    "Coordinate",
    "Count",
    "EscalierError",
    "Factorization",
    "FieldPoints",
    "InputError",
    "LimitError",
    "Listing",
    "Multiplication",
    "Multiplicity",
    "Optimum",
    "Sample",
    "Solution",
    "Solutions",
    "Statistics",
    "TimeLimitError",
    "Trace",
    "Truncation",
    "__version__",
    "betti",
    "certificate",
    "check",
    "check_certificate",
    "cofactors",
    "count",
    "decompose",
    "discriminant",
    "divide",
    "eliminant",
    "eliminate",
    "eliminate_up_to",
    "envelope",
    "equal",
    "factor",
    "fan",
    "field_points",
    "gcd",
    "groebner",
    "groebner_up_to",
    "hilbert_numerator",
    "implicitize",
    "implicitize_up_to",
    "intersect",
    "maximize",
    "member",
    "mingens",
    "minimize",
    "module_basis",
    "module_reduce",
    "multiplicity",
    "quotient",
    "radical",
    "resolution",
    "resultant",
    "sample",
    "saturate",
    "singular_locus",
    "solve",
    "syzygies",
    "universal_basis",
]
