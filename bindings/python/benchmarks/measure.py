"""The cost of a tiny call, and the gain from a second Dask worker: python measure.py."""

import time
import timeit

import escalier
import sympy
from distributed import Client, LocalCluster


def tiny() -> None:
    texts = ["x + 2*y + 2*z - 1", "x^2 + 2*y^2 + 2*z^2 - x", "2*x*y + 2*y*z - y"]
    for kind, polys in (("strings", texts), ("SymPy", [sympy.sympify(text) for text in texts])):
        names = {"escalier": escalier, "polys": polys}
        seconds = min(timeit.repeat("list(escalier.groebner(polys))", globals=names, number=100)) / 100
        print(f"katsura-3 over Q from {kind}: {1000 * seconds:.2f} ms")


def cluster(workers: int) -> tuple[float, list[str]]:
    names = [f"x{i}" for i in range(8)] * 2
    polys = ["+".join("*".join(names[i : i + length]) for i in range(8)) for length in range(1, 8)]
    polys.append("*".join(names[:8]) + "-1")
    local = LocalCluster(n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with local, Client(local) as client:
        times = []
        for seed in range(5):
            start = time.perf_counter()
            basis = escalier.groebner(polys, verify="modular", seed=seed, executor=client)
            times.append(time.perf_counter() - start)
    print(f"cyclic-8 over Q on {workers} of the Dask workers: {min(times):.2f} s")
    return min(times), list(basis)


if __name__ == "__main__":
    tiny()
    (one, first), (two, second) = cluster(1), cluster(2)
    print(f"ratio {one / two:.2f}, {'same basis' if first == second else 'DIFFERENT BASES'}")
