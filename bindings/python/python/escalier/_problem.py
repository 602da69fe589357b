"""From the arguments of a call to an ideal of the engine."""

import inspect
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypedDict, TypeVar

from . import _native
from ._basis import Basis
from ._errors import InputError
from ._notation import Source, Strings, flatten
from ._reading import Request
from ._settings import Settings
from ._structured import is_structured

if TYPE_CHECKING:
    from typing_extensions import Unpack as Unpack
elif sys.version_info >= (3, 11):
    from typing import Unpack as Unpack
else:
    from typing import ClassVar

    class Unpack:
        """Stands in for that of later versions, so that the annotations can be evaluated."""

        __class_getitem__: ClassVar = classmethod(lambda _, keywords: Any)


Function = TypeVar("Function", bound=Callable[..., Any])


class Options(TypedDict, total=False):
    """The keywords that every function takes. `groebner` describes them."""

    modulus: int | None
    field: str | int | None
    parameters: Any
    field_equations: bool
    verify: str | None
    route: str | None
    cancel: Any
    threads: int | None
    seed: int
    timeout: float | None
    max_memory: int | None
    checkpoint: str | os.PathLike[str] | None
    executor: Any


def with_options(function: Function) -> Function:
    """Shows the keywords that `**options` stands for in the signature of a function."""
    signature = inspect.signature(function)
    own = [part for part in signature.parameters.values() if part.kind is not part.VAR_KEYWORD]
    defaults = {"seed": 0, "field_equations": False}
    keywords = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=defaults.get(name), annotation=kind)
        for name, kind in Options.__annotations__.items()
    ]
    function.__signature__ = signature.replace(parameters=own + keywords)  # type: ignore[attr-defined]
    return function


@dataclass(frozen=True)
class Problem:
    """A ring, and the settings of a call that is under way."""

    notation: Strings
    order: str
    settings: Settings
    field_equations: bool = False

    def ring(self) -> _native.Ring:
        return self.notation.ring(self.order)

    def ideal(self, entries: Iterable[Any]) -> _native.Ideal:
        system = self.notation.system(entries)
        ideal = self.ring().ideal(system, self.settings)
        return ideal.with_field_equations(self.settings) if self.field_equations else ideal

    def sources(self, polys: Iterable[Any]) -> list[Source]:
        return [self.notation.source(f) for f in polys]

    def name(self, variable: Any) -> str:
        """What the engine calls one variable."""
        names, _ = self.notation.without([variable])
        if len(names) != 1:
            raise InputError(f"expected one variable, not {variable}")
        return names[0]

    def basis(self, native: _native.Basis) -> Basis:
        return Basis(native, self.notation, self.order, self.settings)


def is_list(polys: Any) -> bool:
    return getattr(polys, "is_Matrix", False) or (
        isinstance(polys, Iterable) and not isinstance(polys, str) and not is_structured(polys)
    )


def listed(polys: Iterable[Any]) -> list[Any]:
    if not is_list(polys):
        raise InputError("expected a list of polynomials")
    return list(polys)


@contextmanager
def posed(polys: Sequence[Any], gens: Sequence[Any], order: Any, options: Options) -> Iterator[Problem]:
    """The problem in whose ring all of `polys` lie."""
    for name in options.keys() - Options.__annotations__.keys():
        raise TypeError(f"got an unexpected keyword argument {name!r}")
    settings = Settings(
        verify=options.get("verify"),
        route=options.get("route"),
        cancel=options.get("cancel"),
        threads=options.get("threads"),
        seed=options.get("seed", 0),
        timeout=options.get("timeout"),
        max_memory=options.get("max_memory"),
        checkpoint=options.get("checkpoint"),
    )
    parameters = options.get("parameters")
    request = Request(
        gens=flatten(gens),
        parameters=[] if parameters is None else flatten([parameters]),
        modulus=options.get("modulus"),
        field=options.get("field"),
    )
    notation = request.notation(polys, settings)
    with settings.running(options.get("executor")) as running:
        yield Problem(notation, str(order), running, options.get("field_equations", False))
