"""What a notebook shows."""

from types import SimpleNamespace

import escalier
import pytest
from IPython.core.interactiveshell import InteractiveShell
from sympy.abc import a, x
from systems import cyclic


@pytest.fixture
def notebook(monkeypatch, tmp_path):
    """A shell that passes for a kernel, and what it sends to the front end."""
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    shell = InteractiveShell.instance()
    sent = []
    shell.kernel = object()
    monkeypatch.setattr(shell.display_pub, "publish", lambda data, **rest: sent.append((data, rest)))
    yield SimpleNamespace(format=shell.display_formatter.format, sent=sent)
    del shell.kernel


def test_results_show_as_mathematics(notebook):
    basis, _ = notebook.format(escalier.groebner([a * x - 1], parameters=a))
    assert r"x - \frac{1}{a}" in basis["text/latex"]
    solutions, _ = notebook.format(escalier.solve(["x^2 + x + 1"], field="GF(4)"))
    assert "a+1 & 1" in solutions["text/latex"]


def test_a_long_call_shows_one_line_and_empties_it(notebook):
    with pytest.raises(TimeoutError):
        escalier.groebner(cyclic(11), modulus=32003, timeout=2.5)
    lines = [data["text/plain"] for data, _ in notebook.sent]
    assert lines[0].startswith("escalier, ") and "degree" in lines[-2] and lines[-1] == ""
    assert len({rest["transient"]["display_id"] for _, rest in notebook.sent}) == 1
