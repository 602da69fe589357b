"""SymPy's own functions, with their signatures, defaults and results, on this engine.

>>> from escalier.sympy import groebner
>>> from sympy.abc import x, y
>>> groebner([x**2 + y**2 - 4, x*y - 1])
GroebnerBasis([x + y**3 - 4*y, y**4 - 4*y**2 + 1], x, y, domain='ZZ', order='lex')
"""

import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

import sympy
from sympy.polys import groebnertools, polytools
from sympy.polys.rings import PolyRing

from . import _solve
from ._domains import Bridge, Unsupported
from ._notation import System
from ._problem import Options
from ._settings import Settings

__all__ = ["engine", "groebner", "reduced", "solve_poly_system"]


@dataclass(frozen=True)
class _Use:
    """How the current thread or task has asked for the engine."""

    settings: Settings
    warns: bool


_use: ContextVar[_Use | None] = ContextVar("escalier.sympy", default=None)


def _settings() -> Settings:
    use = _use.get()
    return Settings() if use is None else use.settings


def _warn(lack: Unsupported) -> None:
    warnings.warn(f"SymPy does this itself, since escalier lacks {lack}", RuntimeWarning, stacklevel=2)


def _basis(polys: list[Any], ring: Any, method: str | None = None) -> Any:
    """What stands in for the function through which SymPy computes all its bases."""
    use = _use.get()
    # SymPy refuses any other method.
    if use is None or method not in (None, "buchberger", "f5b"):
        return groebnertools.groebner(polys, ring, method=method)
    try:
        bridge = Bridge(ring, use.settings)
    except Unsupported as lack:
        if use.warns:
            _warn(lack)
        return groebnertools.groebner(polys, ring, method=method)
    with use.settings.running() as settings:
        system = System([bridge.source(f) for f in polys], [], [])
        found = bridge.native.ideal(system, settings).groebner(settings)
    basis = [bridge.result(found.polynomial(index)) for index in reversed(range(len(found)))]
    return basis if ring.domain.is_Field else [g.clear_denoms()[1].set_ring(ring) for g in basis]


class _Hook:
    """Keeps `_basis` in SymPy for as long as any thread needs it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0
        self._displaced: Any = None

    @contextmanager
    def held(self, use: _Use) -> Iterator[None]:
        with self._lock:
            if self._users == 0:
                self._displaced, polytools._groebner = polytools._groebner, _basis
            self._users += 1
        token = _use.set(use)
        try:
            yield
        finally:
            _use.reset(token)
            with self._lock:
                self._users -= 1
                if self._users == 0:
                    polytools._groebner = self._displaced


_hook = _Hook()


@contextmanager
def engine(
    *,
    verify: str | None = None,
    threads: int | None = None,
    seed: int = 0,
    timeout: float | None = None,
    max_memory: int | None = None,
) -> Iterator[None]:
    """Within it, `sympy.solve`, `nonlinsolve` and the rest of SymPy get their bases from escalier.

    It holds for the current thread or task. The keywords are those of `escalier.groebner`; they hold for
    each basis, and for the functions of this module. A ring that escalier lacks is left to SymPy.
    """
    with _hook.held(_Use(Settings(verify, threads, seed, timeout, max_memory), warns=False)):
        yield


def groebner(F: Iterable[Any], *gens: Any, **args: Any) -> Any:
    """`sympy.groebner`. A ring that escalier lacks is left to SymPy, with a warning."""
    with _hook.held(_Use(_settings(), warns=True)):
        return sympy.groebner(F, *gens, **args)


def reduced(f: Any, G: Iterable[Any], *gens: Any, **args: Any) -> Any:
    """`sympy.reduced`: the quotients and the remainder of `f` by the polynomials `G`, tried in turn."""
    divisors = list(G)
    try:
        polys, options = sympy.parallel_poly_from_expr([f, *divisors], *gens, **args)
        if not (options.auto or options.domain.is_Field):
            raise Unsupported(f"division within {options.domain}")
        ring = PolyRing(options.gens, options.domain, options.order)
        bridge = Bridge(ring, _settings())
    except sympy.PolificationFailed:
        return sympy.reduced(f, divisors, *gens, **args)
    except Unsupported as lack:
        _warn(lack)
        return sympy.reduced(f, divisors, *gens, **args)
    if any(divisor.is_zero for divisor in polys[1:]):
        raise ZeroDivisionError("polynomial division")
    dividend, *sources = (bridge.source(ring.from_dict(poly.as_dict(native=True))) for poly in polys)
    with _settings().running() as settings:
        quotients, remainder = bridge.native.divide(dividend, sources, settings)
    results = [bridge.result(part) for part in (*quotients, remainder)]
    if not options.polys:
        converted = [part.as_expr() for part in results]
    else:
        # As in SymPy, results stay in a ring of coefficients if all of them can.
        if not ring.domain.is_Field and all(part.clear_denoms()[0] == 1 for part in results):
            results = [part.set_ring(ring) for part in results]
        converted = [
            sympy.Poly.from_dict(dict(part), *options.gens, domain=part.ring.domain) for part in results
        ]
    return converted[:-1], converted[-1]


def _number(coordinate: _solve.Coordinate, digits: int) -> Any:
    if coordinate.exact is not None:
        return sympy.Rational(*coordinate.exact.as_integer_ratio())
    re, im = (sympy.Float(str(part), digits) if part else 0 for part in (coordinate.re, coordinate.im))
    return re + im * sympy.I


def solve_poly_system(
    seq: Iterable[Any], *gens: Any, strict: bool = False, digits: int = 15, **args: Any
) -> Any:
    """`sympy.solve_poly_system` with numbers in place of radicals, so that no solution is left out.

    With rational or floating coefficients, a coordinate is a `Rational` if it was recognised as one, and is
    otherwise given to `digits` digits. With others, SymPy finds the roots, and escalier only the bases.
    """
    equations = list(seq)
    try:
        polys, options = sympy.parallel_poly_from_expr(equations, *gens, **args)
    except sympy.PolificationFailed as error:
        raise sympy.ComputationFailed("solve_poly_system", len(equations), error) from error
    if not (options.domain.is_ZZ or options.domain.is_QQ or options.domain.is_RealField):
        with _hook.held(_Use(_settings(), warns=False)):
            return sympy.solve_poly_system(equations, *gens, strict=strict, **args)
    settings = _settings()
    limits = Options(
        verify=settings.verify,
        threads=settings.threads,
        seed=settings.seed,
        timeout=settings.timeout,
        max_memory=settings.max_memory,
    )
    found = _solve.listed_solutions(polys, options.gens, limits, digits)
    if found.dimension > 0:
        raise NotImplementedError("only zero-dimensional systems supported (finite number of solutions)")
    points = [tuple(_number(coordinate, digits) for coordinate in solution.point) for solution in found]
    return sorted(points, key=sympy.default_sort_key) or None
