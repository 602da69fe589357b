"""Lists of results."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar, overload

T = TypeVar("T")


@dataclass(frozen=True)
class Listing(Sequence[T]):
    """Results in a sequence, with what was established about them."""

    gens: tuple[Any, ...]
    verified: str
    items: tuple[T, ...]
    _latex: str = field(compare=False, repr=False)

    def __iter__(self) -> Iterator[T]:
        return iter(self.items)

    def __len__(self) -> int:
        return len(self.items)

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[T]: ...
    def __getitem__(self, index: int | slice) -> T | Sequence[T]:
        return self.items[index]

    def _repr_latex_(self) -> str:
        return f"$${self._latex}$$"
