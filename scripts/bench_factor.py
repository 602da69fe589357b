"""Times `escalier factor` beside FLINT: python scripts/bench_factor.py [ESCALIER [NAME...]].

It needs `python-flint`. Ours is a whole process on one thread, reading and writing included. FLINT's is the
call alone. Both must find the same number of distinct factors.
"""

import itertools
import json
import math
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from typing import Any

import flint

PRIME = 2**31 - 1
REPEATS = 3


def dense(degree: int, bits: int, count: int) -> Any:
    bound = 2**bits
    factors = ([random.randint(-bound, bound) for _ in range(degree)] + [1] for _ in range(count))
    return math.prod(map(flint.fmpz_poly, factors))


def modular(degree: int, p: int) -> Any:
    return flint.nmod_poly([random.randrange(p) for _ in range(degree)] + [1], p)


def ring(variables: int, p: int = 0) -> Any:
    if p:
        return flint.nmod_mpoly_ctx.get(("x", variables), modulus=p)
    return flint.fmpz_mpoly_ctx.get(("x", variables))


def sparse(context: Any, degree: int, terms: int, count: int) -> Any:
    def monomial() -> tuple[int, ...]:
        return tuple(random.randint(0, degree) for _ in range(context.nvars()))

    factors = ({monomial(): random.randint(1, 1000) for _ in range(terms)} for _ in range(count))
    return math.prod(map(context.from_dict, factors))


def full(context: Any, degree: int, count: int) -> Any:
    cube = itertools.product(range(degree + 1), repeat=context.nvars())
    monomials = [monomial for monomial in cube if sum(monomial) <= degree]
    factors = ({monomial: random.randint(1, 1000) for monomial in monomials} for _ in range(count))
    return math.prod(map(context.from_dict, factors))


def vandermonde(size: int) -> Any:
    return math.prod(a - b for a, b in itertools.combinations(ring(size).gens(), 2))


CASES: dict[str, Callable[[], Any]] = {
    "dense, 2 factors of degree 300": lambda: dense(300, 30, 2),
    "dense, 60 factors of degree 8": lambda: dense(8, 10, 60),
    "Swinnerton-Dyer, degree 128": lambda: flint.fmpz_poly.swinnerton_dyer(7),
    "Swinnerton-Dyer, degree 256": lambda: flint.fmpz_poly.swinnerton_dyer(8),
    "x^720 - 1": lambda: flint.fmpz_poly([-1] + [0] * 719 + [1]),
    "degree 2000 modulo 2^31 - 1": lambda: modular(2000, PRIME),
    "degree 3000 modulo 2": lambda: modular(3000, 2),
    "dense, 2 variables, 3 of degree 30": lambda: full(ring(2), 30, 3),
    "dense, 4 variables, 2 of degree 10": lambda: full(ring(4), 10, 2),
    "dense, 3 variables, 3 of degree 12, modulo 2^31 - 1": lambda: full(ring(3, PRIME), 12, 3),
    "sparse, 8 variables, 2 of 40 terms": lambda: sparse(ring(8), 5, 40, 2),
    "sparse, 6 variables, 4 of 12 terms": lambda: sparse(ring(6), 5, 12, 4),
    "sparse, 8 variables, 3 of 25 terms, modulo 32003": lambda: sparse(ring(8, 32003), 5, 25, 3),
    "sparse, 5 variables, 3 of 40 terms, modulo 2": lambda: sparse(ring(5, 2), 5, 40, 3),
    "Vandermonde, 8 variables": lambda: vandermonde(8),
}


def fastest(work: Callable[[], int]) -> tuple[float, int]:
    """The least time of some runs, and the answer. A slow run is not repeated."""
    runs: list[tuple[float, int]] = []
    while len(runs) < REPEATS and sum(run[0] for run in runs) < 2:
        start = time.perf_counter()
        answer = work()
        runs.append((time.perf_counter() - start, answer))
    return min(runs)


def compare(escalier: str, f: Any) -> tuple[float, float]:
    context = f.context() if hasattr(f, "context") else f
    characteristic = context.modulus() if hasattr(context, "modulus") else 0
    with tempfile.NamedTemporaryFile("w", suffix=".ms") as file:
        variables = ",".join(context.names()) if hasattr(context, "names") else "x"
        print(variables, characteristic, str(f).replace(" ", ""), sep="\n", file=file, flush=True)
        command = [escalier, "factor", file.name, "--format=json", "--threads=1", "-q"]

        def own() -> int:
            return len(json.loads(subprocess.check_output(command))["factorizations"][0]["factors"])

        (ours, count), (theirs, expected) = fastest(own), fastest(lambda: len(f.factor()[1]))
    if count != expected:
        sys.exit(f"{count} factors, but FLINT finds {expected}")
    return ours, theirs


def main() -> None:
    escalier, *wanted = sys.argv[1:] or ["escalier"]
    ratios = []
    print("| Polynomial | escalier s | FLINT s | Ours over FLINT's |\n| --- | ---: | ---: | ---: |")
    for name, make in CASES.items():
        if not wanted or any(word in name for word in wanted):
            random.seed(name)
            ours, theirs = compare(escalier, make())
            ratios.append(ours / theirs)
            print(f"| {name} | {ours:.3f} | {theirs:.3f} | {ratios[-1]:.2f} |", flush=True)
    print(f"geometric mean {statistics.geometric_mean(ratios):.2f}, most {max(ratios):.2f}")


if __name__ == "__main__":
    main()
