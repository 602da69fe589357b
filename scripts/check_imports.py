"""Fail if the files and folders within one folder of a crate import one another in a circle.

The `mod.rs` of a folder joins its files, so what it defines and imports itself does not count there.
"""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CRATES = ["matrix", "crt", "base", "rings", "engine", "format", "algebra"]

Module = tuple[str, ...]


def expand(tree: str) -> Iterator[Module]:
    """The paths of an import such as `a::{b, c::d}`."""
    if group := re.search(r"([\w:]*)\{([^{}]*)\}", tree):
        inner = ",".join(group[1] + name.strip() for name in group[2].split(",") if name.strip())
        yield from expand(tree[: group.start()] + inner + tree[group.end() :])
    else:
        yield from (tuple(path.split()[0].split("::")) for path in tree.split(","))


def imports(file: Path, module: Module) -> Iterator[Module]:
    """The paths that a file names outside its tests, from the root of its crate."""
    code = re.sub(r"//.*", "", file.read_text().split("\nmod tests {")[0])
    trees = re.findall(r"\buse ([^;]*);", code) + re.findall(r"\b(?:crate|super)(?:::\w+)+", code)
    for path in (path for tree in trees for path in expand(tree)):
        up = path.count("super")
        yield path[1:] if path[0] == "crate" else module[: len(module) - up] + path[up:]


def circles(crate: str) -> Iterator[list[str]]:
    """For each folder that has one, a circle of its files and folders."""
    source = ROOT / crate / "src"
    used: dict[Module, list[Module]] = {}
    for file in sorted(source.rglob("*.rs")):
        parts = file.relative_to(source).with_suffix("").parts
        module = parts[:-1] if parts[-1] in ("mod", "lib") else parts
        if not file.stem.endswith("tests"):
            used[module] = list(imports(file, module))

    def owner(path: Module) -> Module:
        """The module that defines what a path names."""
        length = max(length for length in range(len(path) + 1) if path[:length] in used)
        module, rest = path[:length], path[length:]
        for passed in used[module]:
            if rest[:1] == passed[-1:] and passed[: length + 1] in used and passed[:length] == module:
                return owner(passed + rest[1:])
        return module

    graphs: dict[Module, dict[str, set[str]]] = {}
    for module, paths in used.items():
        for other in map(owner, paths):
            for depth, (own, others) in enumerate(zip(module, other, strict=False)):
                if own != others:
                    graphs.setdefault(module[:depth], {}).setdefault(own, set()).add(others)
                    break
    for folder, graph in graphs.items():
        try:
            graphlib.TopologicalSorter(graph).prepare()
        except graphlib.CycleError as error:
            yield ["/".join([crate, "src", *folder, name]) for name in reversed(error.args[1])]


def main() -> None:
    """Name the circles."""
    if found := [" -> ".join(circle) for crate in CRATES for circle in circles(crate)]:
        sys.exit("\n".join(f"a circle of imports: {circle}" for circle in found))


if __name__ == "__main__":
    main()
