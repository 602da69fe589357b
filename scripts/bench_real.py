"""Compares `sample` and `minimize` with z3. It needs `z3-solver`.

    python scripts/bench_real.py ESCALIER SECONDS NAME...   times systems of `escalier gen`, such as void2-5
    python scripts/bench_real.py ESCALIER --agree COUNT     compares the emptiness of small random sets

Ours is a whole process on one thread. z3's is the call alone, which only decides whether there is a point.
For `sphere-N` it has the easier task of showing that there is none below our minimum.
"""

import itertools
import json
import random
import re
import subprocess
import sys
import time
from fractions import Fraction

import z3

RELATIONS = ["=", "=", ">", ">", ">=", ">=", "!="]


def ours(program: str, arguments: list[str], system: str, seconds: float) -> tuple[str | None, float]:
    """The JSON output, or `None` if the time ran out, and the time."""
    start = time.perf_counter()
    command = [program, *arguments, "-", "--format", "json", "--threads", "1", "--timeout", str(seconds)]
    done = subprocess.run(command, input=system, capture_output=True, text=True, check=False)
    if not done.stdout and "time" not in done.stderr:
        sys.exit(f"{system}\n{done.stderr}")
    return done.stdout or None, time.perf_counter() - start


def theirs(system: str, seconds: float) -> tuple[bool | None, float]:
    """Whether z3 finds a point, or `None` if the time ran out, and the time."""
    header, _, entries = system.split("\n", 2)
    names = {name: z3.Real(name) for name in header.split(",")}
    solver = z3.SolverFor("QF_NRA")
    solver.set("timeout", int(1000 * seconds))
    for entry in entries.split(","):
        side, relation = re.findall(r"([^<>=!]+)([<>=!]*)", entry.strip())[0]
        terms = []
        for sign, term in re.findall(r"([+-]?)([^+-]+)", side.strip()):
            powers = (factor.partition("^") for factor in term.split("*"))
            factors = [
                names[x] if x in names else z3.RealVal(x) for x, _, e in powers for _ in range(int(e or 1))
            ]
            terms.append(z3.Product([z3.RealVal(-1 if sign == "-" else 1), *factors]))
        f = z3.Sum(terms)
        solver.add({">": f > 0, ">=": f >= 0, "<": f < 0, "!=": f != 0}.get(relation, f == 0))
    start = time.perf_counter()
    answer = solver.check()
    return None if answer == z3.unknown else answer == z3.sat, time.perf_counter() - start


def race(program: str, seconds: float, name: str) -> None:
    system = subprocess.check_output([program, "gen", name, "--char", "0"], text=True).strip()
    output, own = ours(
        program, ["minimize", "--poly=t"] if name.startswith("sphere") else ["sample"], system, seconds
    )
    found = json.loads(output) if output else None
    is_inhabited = found and bool(found["solutions"])
    if found and "value" in found:
        below = Fraction(found["value"]["re"]) - Fraction(1, 1000)
        system, is_inhabited = f"{system},t{'+' if below < 0 else '-'}{abs(below)}<0", False
    answer, other = theirs(system, seconds)
    if None not in (answer, is_inhabited) and answer != is_inhabited:
        sys.exit(f"{name}: the answers differ")
    cells = [
        f"{spent:.2f}" if result is not None else f"> {seconds:g}"
        for result, spent in [(found, own), (answer, other)]
    ]
    print(f"| {name} | {found['verified'] if found else ''} | {' | '.join(cells)} |", flush=True)


def random_set(seed: int) -> str:
    """Up to four sparse conditions in two or three variables. Some are squares, which are singular."""
    draw = random.Random(seed)
    names = ["x", "y", "z"][: draw.randint(2, 3)]
    degrees = range(6 - len(names))
    monomials = [m for degree in degrees for m in itertools.combinations_with_replacement(names, degree)]
    entries = []
    for _ in range(draw.randint(2, 4)):
        terms = [(draw.choice([-3, -2, -1, 1, 2, 3]), m) for m in draw.sample(monomials, draw.randint(2, 4))]
        if draw.random() < 0.2:
            terms = [(-a * b, m + n) for a, m in terms[:2] for b, n in terms[:2]]
        entries.append("".join("*".join([f"{c:+}", *m]) for c, m in terms) + draw.choice(RELATIONS) + "0")
    return f"{','.join(names)}\n0\n{','.join(entries)}"


def agree(program: str, count: int) -> None:
    tally = {"empty": 0, "not empty": 0, "z3 gave up": 0, "we gave up": 0}
    for seed in range(count):
        system = random_set(seed)
        (output, _), (answer, _) = ours(program, ["sample"], system, 10), theirs(system, 10)
        if output is None or answer is None:
            tally["z3 gave up" if output else "we gave up"] += 1
            print(f"no answer to compare:\n{system}", flush=True)
        elif answer != bool(json.loads(output)["solutions"]):
            sys.exit(f"the answers differ:\n{system}")
        else:
            tally["not empty" if answer else "empty"] += 1
    print(tally)


if __name__ == "__main__":
    if sys.argv[2] == "--agree":
        agree(sys.argv[1], int(sys.argv[3]))
    else:
        for family in sys.argv[3:]:
            race(sys.argv[1], float(sys.argv[2]), family)
