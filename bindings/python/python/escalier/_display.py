"""How much of a result is shown, and its layout in LaTeX."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import TypeVar

from . import _native
from ._notation import Strings

T = TypeVar("T")

_SHOWN_ITEMS = 30
_SHOWN_BYTES = 4000


def first(items: Iterable[T]) -> list[T]:
    """The first items, as far as their texts are short."""
    shown = []
    size = 0
    for item in islice(items, _SHOWN_ITEMS):
        size += len(str(item))
        if size > _SHOWN_BYTES:
            break
        shown.append(item)
    return shown


def braced(lines: Sequence[str], total: int) -> str:
    """The first lines of so many, in braces."""
    rest = [rf"\text{{({total - len(lines)} more)}}"] if len(lines) < total else []
    return r"\left\{\begin{array}{l}" + r",\\ ".join([*lines, *rest]) + r"\end{array}\right\}"


def polynomials_latex(polynomials: Iterable[_native.Polynomial], total: int, notation: Strings) -> str:
    return braced([notation.latex(f) for f in first(polynomials)], total)
