"""The options that every computation takes."""

import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from typing import Any

from ._cluster import Dispatcher
from ._errors import InputError
from ._progress import ProgressLine, in_notebook


def word(name: str, value: int, bits: int = 64) -> int:
    """`value`, if it is a whole number of at most so many bits."""
    if not hasattr(value, "__index__"):
        raise InputError(f"{name} must be a whole number from 0 to 2^{bits} - 1, not {value!r}")
    number = int(value)
    if not 0 <= number < 2**bits:
        shown = number if number.bit_length() <= 128 else f"one of {number.bit_length()} bits"
        raise InputError(f"{name} must be a whole number from 0 to 2^{bits} - 1, not {shown}")
    return number


@dataclass(frozen=True)
class Settings:
    """What the extension module reads."""

    verify: str | None = None
    threads: int | None = None
    seed: int = 0
    timeout: float | None = None
    max_memory: int | None = None
    checkpoint: str | os.PathLike[str] | None = None
    dispatcher: Dispatcher | None = None
    progress: ProgressLine | None = None
    route: str | None = None
    cancel: Any = None

    def __post_init__(self) -> None:
        for name in ("threads", "seed", "max_memory"):
            word(name, getattr(self, name) or 0)

    @contextmanager
    def running(self, executor: Any = None) -> Iterator["Settings"]:
        """These settings with primes and checks sent to `executor`, and progress to a notebook.

        Leaving cancels what is under way.
        """
        if executor is None and not in_notebook():
            yield self
            return
        with ExitStack() as stack:
            dispatcher = None
            if executor is not None:
                dispatcher = stack.enter_context(closing(Dispatcher(executor, self.threads)))
            progress = stack.enter_context(closing(ProgressLine())) if in_notebook() else None
            yield replace(self, dispatcher=dispatcher, progress=progress)

    def lasting(self) -> "Settings":
        """Those that a result keeps for its own methods."""
        return replace(self, cancel=None, checkpoint=None, dispatcher=None, progress=None)


def weight_list(weights: Iterable[int] | None) -> list[int] | None:
    """The degrees of the variables, if they are given."""
    return None if weights is None else [word("weights", weight) for weight in weights]
