"""The manual's Python: the reference is up to date, and the examples print what they show."""

import doctest
import re
import runpy
from pathlib import Path

import escalier
import pytest

ROOT = Path(__file__).parents[3]
REFERENCE = ROOT / "docs/python.md"
SESSION = re.compile(r"^```pycon\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [page for page in sorted(ROOT.glob("docs/*.md")) if SESSION.search(page.read_text(encoding="utf-8"))]


def test_the_reference_is_up_to_date() -> None:
    written = runpy.run_path(str(ROOT / "scripts/python_reference.py"))["page"]()
    assert REFERENCE.read_text(encoding="utf-8") == written, "run python3 scripts/python_reference.py"


def test_the_reference_has_every_public_name() -> None:
    listed = set(re.findall(r"^### `(\w+)`$", REFERENCE.read_text(encoding="utf-8"), re.MULTILINE))
    assert listed == set(escalier.__all__) - {"__version__"}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_manual_prints_what_it_shows(page: Path) -> None:
    sessions = "\n".join(SESSION.findall(page.read_text(encoding="utf-8")))
    examples = doctest.DocTestParser().get_doctest(sessions, {}, page.name, None, None)
    failed, attempted = doctest.DocTestRunner(verbose=False).run(examples)
    assert attempted and not failed
