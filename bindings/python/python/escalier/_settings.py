"""The options that every computation takes."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from ._cluster import Dispatcher
from ._errors import InputError


def word(name: str, value: int, bits: int = 64) -> int:
    """`value`, if it is a whole number that fits a machine word."""
    if not hasattr(value, "__index__") or not 0 <= value < 2**bits:
        raise InputError(f"{name} must be a whole number from 0 to 2^{bits} - 1, not {value!r}")
    return int(value)


@dataclass(frozen=True)
class Settings:
    """What the extension module reads."""

    verify: str
    threads: int | None
    seed: int
    timeout: float | None
    max_memory: int | None
    checkpoint: str | os.PathLike[str] | None
    dispatcher: Dispatcher | None = None

    def __post_init__(self) -> None:
        for name in ("threads", "seed", "max_memory"):
            word(name, getattr(self, name) or 0)

    @contextmanager
    def on(self, executor: Any) -> Iterator["Settings"]:
        """These settings with primes and checks sent to `executor`. Leaving cancels what is under way."""
        dispatcher = None if executor is None else Dispatcher(executor)
        try:
            yield replace(self, dispatcher=dispatcher)
        finally:
            if dispatcher is not None:
                dispatcher.close()
