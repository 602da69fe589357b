"""Times `decompose` and `radical` beside Singular: python scripts/bench_components.py [ESCALIER [NAME...]].

Each run is a whole process on one thread, over Q. Both must find as many primes, and as many polynomials in
the reduced basis of the radical. For the primes, Singular gets the faster of `minAssGTZ` and `minAssChar`.
"""

import itertools
import json
import shutil
import subprocess
import sys
import time
from collections.abc import Callable

LIMIT_SECONDS = 10
SINGULAR = {
    "decompose": ["size(minAssGTZ(polys))", "size(minAssChar(polys))"],
    "radical": ["size(std(radical(polys)))"],
}
KEYS = {"decompose": "components", "radical": "polynomials"}


def blocks(rows: int, columns: int, sign: str, adjacent: bool) -> str:
    """Minors or permanents of size 2 of a generic matrix."""

    def pairs(count: int) -> list[tuple[int, int]]:
        return [(a, b) for a, b in itertools.combinations(range(count), 2) if b == a + 1 or not adjacent]

    return ",\n".join(
        f"x{a}{c}*x{b}{d}{sign}x{a}{d}*x{b}{c}" for a, b in pairs(rows) for c, d in pairs(columns)
    )


def chain(cranks: int) -> str:
    """Equal cranks on a row of pivots, with their tips joined by bars as long as the pivots are apart."""
    circles = [f"(x{i}-{2 * i})^2+y{i}^2-1" for i in range(cranks)]
    bars = [f"(x{i}-x{i - 1})^2+(y{i}-y{i - 1})^2-4" for i in range(1, cranks)]
    return ",\n".join(circles + bars)


def systems(escalier: str) -> dict[str, Callable[[], str]]:
    def cyclic(size: int) -> Callable[[], str]:
        return lambda: subprocess.check_output([escalier, "gen", f"cyclic-{size}"], text=True)

    return {
        **{f"cyclic-{size}": cyclic(size) for size in range(4, 8)},
        "adjacent minors, 3 by 4": lambda: blocks(3, 4, "-", adjacent=True),
        "adjacent minors, 3 by 5": lambda: blocks(3, 5, "-", adjacent=True),
        "adjacent minors, 4 by 4": lambda: blocks(4, 4, "-", adjacent=True),
        "permanents, 3 by 4": lambda: blocks(3, 4, "+", adjacent=False),
        "permanents, 4 by 4": lambda: blocks(4, 4, "+", adjacent=False),
        "linkage, 3 cranks": lambda: chain(3),
        "linkage, 4 cranks": lambda: chain(4),
        "linkage, 5 cranks": lambda: chain(5),
    }


def timed(command: list[str], text: str) -> tuple[str, str | None]:
    """The seconds and the output, unless the limit was reached."""
    start = time.perf_counter()
    try:
        output = subprocess.check_output(command, input=text, text=True, timeout=LIMIT_SECONDS)
    except subprocess.TimeoutExpired:
        return f"over {LIMIT_SECONDS}", None
    return f"{time.perf_counter() - start:.2f}", output


def compare(escalier: str, task: str, system: str) -> list[str]:
    ours, output = timed([escalier, task, "-", "--format=json", "--threads=1", "-q"], system)
    size = None if output is None else len(json.loads(output)[KEYS[task]])
    if shutil.which("Singular") is None:
        return [str(size), ours, "-"]
    # The input as it stands, with the declaration of its ring from our own output.
    declared = subprocess.check_output(
        [escalier, "gb", "-", "--format=singular", "-q"], input=system, text=True
    )
    ring = next(line for line in declared.splitlines() if line.startswith("ring"))
    polynomials = system.split("\n0\n")[-1]
    declarations = f'LIB "primdec.lib";\n{ring}\nideal polys = {polynomials};\n'
    times = []
    for call in SINGULAR[task]:
        theirs, answer = timed(["Singular", "-q"], f"{declarations}option(redSB);\n{call};\nquit;\n")
        if None not in (size, answer) and str(answer).split()[-1] != str(size):
            sys.exit(f"{task} gives {size}, but Singular {answer}")
        times += [] if answer is None else [float(theirs)]
    return [str(size), ours, f"{min(times):.2f}" if times else theirs]


def main() -> None:
    escalier, *wanted = sys.argv[1:] or ["escalier"]
    print("| System | Primes | `decompose` s | Singular's s | `radical` s | Singular's `radical` s |")
    print("| --- |" + " ---: |" * 5)
    for name, make in systems(escalier).items():
        if not wanted or any(word in name for word in wanted):
            cells = compare(escalier, "decompose", make()) + compare(escalier, "radical", make())[1:]
            print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
