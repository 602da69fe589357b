"""Settling the notation, the variables and the field of a call."""

import re
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from . import _native
from ._errors import InputError
from ._expressions import Sympy, own_modulus, symbols, unknowns
from ._notation import Strings, field_names, text_of, with_parameters
from ._settings import Settings, word
from ._structured import Structured, home, is_structured

_MODULUS_BITS = 4096


def prime_field(modulus: int, settings: Settings) -> _native.Field:
    """The integers modulo a prime, or for 0 the rationals."""
    text = str(word("the modulus", modulus, _MODULUS_BITS))
    try:
        return _native.Field(text, settings)
    except InputError as error:
        raise InputError(f"the modulus gives no field: {error}") from None


def anonymous_parameters(field: _native.Field, count: int, settings: Settings) -> _native.Field:
    """Rational functions over the constants of a field, in parameters whose names only the engine sees."""
    names = (f"{field.generator() or ''}p{index}" for index in range(count))
    return _native.Field(with_parameters(field, names), settings)


@dataclass(frozen=True)
class Request:
    """What the arguments say about the ring."""

    gens: list[Any]
    parameters: list[Any]
    modulus: int | None
    field: Any

    def _field_text(self, implied: int, settings: Settings) -> str:
        if self.field is None:
            return str(prime_field(implied if self.modulus is None else self.modulus, settings))
        if self.modulus is not None:
            raise InputError("give `modulus` or `field`, not both")
        return str(self.field)

    def _strings(self, polys: Sequence[Any], settings: Settings) -> Strings:
        names, field = _native.Ring.settle(
            [text_of(f) for f in polys],
            [str(gen) for gen in self.gens],
            self._field_text(0, settings),
            [str(parameter) for parameter in self.parameters],
            settings,
        )
        return Strings(self.gens or names, field, field_names(field))

    def _sympy(self, expressions: Sequence[Any], settings: Settings) -> Sympy:
        occurring = unknowns(expressions)
        gens = symbols(self.gens, occurring)
        # A generator that the text leaves unnamed must not take the name of a variable.
        taken = sorted({str(gen) for gen in gens if re.fullmatch(r"a\d*", str(gen))})
        text = self._field_text(max(map(own_modulus, expressions)), settings)
        _, field = _native.Ring.settle([], taken or ["_variable"], text, [], settings)
        constants = symbols([*field_names(field), *self.parameters], occurring)
        first_parameter = int(field.generator() is not None)
        if len(constants) > first_parameter:
            field = anonymous_parameters(field, len(constants) - first_parameter, settings)
        for index, constant in enumerate(constants):
            if (
                not getattr(constant, "is_scalar", False)
                or constant.is_Number
                or constant.is_Add
                or constant.is_Mul
            ):
                raise InputError(f"{constant} cannot be a parameter; use a symbol")
            if constant in gens:
                role = "a parameter" if index >= first_parameter else "the generator"
                raise InputError(f"`{constant}` is both a variable and {role} of the field")
            if constant in constants[:index]:
                raise InputError(f"the parameter `{constant}` is declared twice")
        gens = gens or [symbol for symbol in occurring if symbol not in constants]
        if not gens:
            raise InputError("a ring needs at least one variable")
        return Sympy(gens, field, constants)

    def _structured(self, first: Any, settings: Settings) -> Structured:
        names, modulus, make = home(first, self.gens)
        field = _native.Field(self._field_text(modulus, settings), settings)
        if self.parameters or field_names(field) or (modulus and field.characteristic() != modulus):
            raise InputError("these polynomials take only the rationals or the prime field of their ring")
        return Structured([str(gen) for gen in self.gens] or names, field, names, make)

    def notation(self, polys: Sequence[Any], settings: Settings) -> Strings:
        """The notation that some polynomials are written in."""
        for first in filter(is_structured, polys):
            return self._structured(first, settings)
        sympy = sys.modules.get("sympy")
        expressions = [f for f in polys or self.gens if sympy is not None and isinstance(f, sympy.Basic)]
        return self._sympy(expressions, settings) if expressions else self._strings(polys, settings)
