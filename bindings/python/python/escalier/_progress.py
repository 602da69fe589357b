"""A line of progress under a notebook's cell."""

import sys
import time
from typing import Any

# A call this short shows nothing.
_PATIENCE_SECONDS = 1.0
_INTERVAL_SECONDS = 0.5


def in_notebook() -> bool:
    """Whether this process is the kernel of a notebook."""
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


class ProgressLine:
    """The extension module calls it many times a second with the latest news."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._due = _PATIENCE_SECONDS
        self._handle: Any = None

    def __call__(self, news: str | None) -> None:
        elapsed = time.monotonic() - self._start
        if elapsed < self._due:
            return
        self._due = elapsed + _INTERVAL_SECONDS
        line = {"text/plain": f"escalier, {elapsed:.0f} s: {news or 'working'}"}
        if self._handle is None:
            from IPython.display import display

            self._handle = display(line, raw=True, display_id=True)
        else:
            self._handle.update(line, raw=True)

    def close(self) -> None:
        """Empties the line, if it was shown."""
        if self._handle is not None:
            self._handle.update({"text/plain": ""}, raw=True)
