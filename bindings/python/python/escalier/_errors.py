"""The exceptions."""


class EscalierError(Exception):
    """The base of all errors of this package."""


class InputError(EscalierError, ValueError):
    """The input or an argument is wrong."""


class LimitError(EscalierError):
    """The memory limit, or a documented limit on sizes, was reached."""


class TimeLimitError(LimitError, TimeoutError):
    """The time limit was reached."""
