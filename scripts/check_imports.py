"""Fail if the top-level modules of a crate import one another in a circle."""

import graphlib
import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CRATES = ["crt", "algebra", "format"]


def owners(library: str) -> dict[str, str]:
    """For each name at the root of a crate, the module that it is or that it comes from."""
    found = {name: name for name in re.findall(r"mod (\w+);", library)}
    for module, names in re.findall(r"pub use (\w+)::(.*?);", library, re.DOTALL):
        if module in found:
            found |= {name: module for name in re.findall(r"\w+", names) if name not in found}
    return found


def imported(source: str) -> set[str]:
    """The names that a file takes from the root of its crate, outside its tests."""
    code = re.sub(r"//.*", "", source.split("#[cfg(test)]\nmod tests {")[0])
    paths = re.findall(r"\bcrate::(\{[^;]*|\w+)", code)
    return {name for path in paths for name in re.findall(r"(?<![:\w])\w+", path)}


def circle(crate: str) -> list[str]:
    """Modules that import one another in a circle, if there are any."""
    folder = ROOT / crate / "src"
    names = owners((folder / "lib.rs").read_text())
    graph: dict[str, set[str]] = {}
    for file in folder.rglob("*.rs"):
        module = file.relative_to(folder).parts[0].removesuffix(".rs")
        if module in names and file.name != "tests.rs":
            used = {names[name] for name in imported(file.read_text()) if name in names}
            graph.setdefault(module, set()).update(used - {module})
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        return list(reversed(error.args[1]))
    return []


def main() -> None:
    """Name the first circle."""
    for crate in CRATES:
        if modules := circle(crate):
            sys.exit(f"{crate}: a circle of imports: {' -> '.join(modules)}")


if __name__ == "__main__":
    main()
