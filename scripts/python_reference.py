"""Write docs/python.md from the signatures and docstrings of the Python package.

The source is parsed and not imported, so nothing has to be built, and the docstrings of fields are seen.
"""

import ast
import copy
import textwrap
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PACKAGE = ROOT / "bindings/python/python/escalier"
PAGE = ROOT / "docs/python.md"
WIDTH = 120

# Each section shows the public names of some modules. Those of any other module go under `OTHERS`.
OTHERS = "Other functions and types"
SECTIONS = {
    "Bases and operations on ideals": ["_ideals", "_basis"],
    "Solutions": ["_solve"],
    "Real points": ["_real"],
    "Modules and resolutions": ["_modules"],
    "Questions and certificates": ["_questions"],
    "Factors and components": ["_components"],
    "Operations on polynomials": ["_polynomials"],
    "All orders at once": ["_fan"],
    OTHERS: [],
    "Errors": ["_errors"],
    "In place of SymPy": ["sympy"],
}
SPECIAL_METHODS = {"__getitem__", "__array__", "__float__", "__complex__"}

INTRODUCTION = """\
# Python reference

This page lists the public names of the package `escalier`. [library.md](library.md#python) introduces it with
examples. `**options` stands for the keywords of [`groebner`](#groebner) from `modulus` on.

`python3 scripts/python_reference.py` writes this page from the docstrings, so make any change there."""

Definition = ast.FunctionDef | ast.ClassDef


def statements(module: str) -> list[ast.stmt]:
    return ast.parse((PACKAGE / f"{module}.py").read_text(encoding="utf-8")).body


def exported(module: str) -> set[str]:
    """The names in the `__all__` of a module."""
    assignments = (node for node in statements(module) if isinstance(node, ast.Assign))
    value = next(node.value for node in assignments if ast.unparse(node.targets[0]) == "__all__")
    return set(ast.literal_eval(value))


def definitions(module: str) -> list[Definition]:
    """What a module defines for users: its functions, and then its classes."""
    public = exported("__init__" if module.startswith("_") else module)
    found = [node for node in statements(module) if isinstance(node, Definition) and node.name in public]
    return sorted(found, key=lambda node: isinstance(node, ast.ClassDef))


def filled(text: str, indent: str = "") -> str:
    words = " ".join(text.split())
    return textwrap.fill(
        words, WIDTH, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )


def paragraphs(node: Definition) -> Iterator[str]:
    for paragraph in filter(None, (ast.get_docstring(node) or "").split("\n\n")):
        yield f"```pycon\n{paragraph}\n```" if paragraph.startswith(">>>") else filled(paragraph)


def call(name: str, function: ast.FunctionDef) -> str:
    """How a function is called, with its defaults and without the types of its arguments."""
    arguments = copy.deepcopy(function.args)
    arguments.args = [argument for argument in arguments.args if argument.arg != "self"]
    for node in ast.walk(arguments):
        if isinstance(node, ast.arg):
            node.annotation = None
    return f"{name}({ast.unparse(arguments)})"


def returned(function: ast.FunctionDef) -> str:
    return ast.unparse(function.returns).strip("'") if function.returns else "Any"


def code(text: str) -> str:
    return f"```python\n{filled(text, '    ')}\n```"


def members(owner: ast.ClassDef) -> Iterator[tuple[str, str]]:
    """The heading and the docstring of each public field, property and method."""
    for node, following in zip(owner.body, [*owner.body[1:], None], strict=True):
        if isinstance(node, ast.AnnAssign) and not ast.unparse(node.target).startswith("_"):
            text = ast.literal_eval(following.value) if isinstance(following, ast.Expr) else ""
            yield f"{ast.unparse(node.target)}: {ast.unparse(node.annotation)}", text
        elif isinstance(node, ast.FunctionDef):
            text = ast.get_docstring(node) or ""
            if "property" in map(ast.unparse, node.decorator_list) and not node.name.startswith("_"):
                yield f"{node.name}: {returned(node)}", text
            elif not node.name.startswith("_") or (node.name in SPECIAL_METHODS and text):
                yield f"{call(node.name, node)} -> {returned(node)}", text


def declaration(name: str, owner: ast.ClassDef) -> str:
    """The call that makes an instance if users make their own, and otherwise the class with its bases."""
    for method in (node for node in owner.body if isinstance(node, ast.FunctionDef)):
        # Only the package can call a constructor that takes an object of the extension module.
        if method.name == "__init__" and "_native" not in ast.unparse(method.args):
            return call(name, method)
    bases = ", ".join(map(ast.unparse, owner.bases))
    return f"class {name}({bases})" if bases else f"class {name}"


def entry(module: str, node: Definition) -> Iterator[str]:
    name = node.name if module.startswith("_") else f"{module}.{node.name}"
    yield f"### `{name}`"
    if isinstance(node, ast.FunctionDef):
        yield code(f"{call(f'escalier.{name}', node)} -> {returned(node)}")
        yield from paragraphs(node)
        return
    yield code(declaration(f"escalier.{name}", node))
    yield from paragraphs(node)
    if items := [filled(f"- `{head}`{'. ' if text else ''}{text}", "  ") for head, text in members(node)]:
        yield "\n".join(items)


def sections() -> dict[str, list[tuple[str, Definition]]]:
    """The definitions under each title, with their modules."""
    placed = {module for modules in SECTIONS.values() for module in modules}
    others = sorted(path.stem for path in PACKAGE.glob("_*.py") if path.stem not in placed)
    found = {
        title: [(module, node) for module in modules for node in definitions(module)]
        for title, modules in (SECTIONS | {OTHERS: others}).items()
    }
    return {title: entries for title, entries in found.items() if entries}


def page() -> str:
    grouped = sections()
    contents = (f"- [{title}](#{title.lower().replace(' ', '-')})" for title in grouped)
    blocks = [INTRODUCTION, "\n".join(contents)]
    for title, entries in grouped.items():
        blocks.append(f"## {title}")
        blocks.extend(block for module, node in entries for block in entry(module, node))
    return "\n\n".join(blocks) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
