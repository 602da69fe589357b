"""The cost of a tiny call, and the client's share of the work on a Dask cluster: python measure.py."""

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


def cyclic(n: int) -> list[str]:
    names = [f"x{i}" for i in range(n)] * 2
    polys = ["+".join("*".join(names[i : i + length]) for i in range(n)) for length in range(1, n)]
    return [*polys, "*".join(names[:n]) + "-1"]


def katsura(n: int) -> list[str]:
    def products(m: int) -> str:
        return "+".join(f"x{abs(i)}*x{abs(m - i)}" for i in range(1 - n, n) if abs(m - i) < n)

    linear = "+".join(f"x{abs(i)}" for i in range(1 - n, n)) + "-1"
    return [linear, *(f"{products(m)}-x{m}" for m in range(n - 1))]


def cluster(name: str, polys: list[str]) -> None:
    """The scheduler runs in this process, so its time counts as the client's."""
    local = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with local, Client(local) as client:
        before = sum(client.run(time.process_time).values())
        start, own = time.perf_counter(), time.process_time()
        basis = escalier.groebner(polys, executor=client, threads=1)
        seconds, own = time.perf_counter() - start, time.process_time() - own
        workers = sum(client.run(time.process_time).values()) - before
    print(f"{name} over Q on two workers, {basis.verified}: {seconds:.1f} s")
    share = own / (own + workers)
    print(f"  processor time: client {own:.1f} s, workers {workers:.1f} s, client's share {share:.0%}")


if __name__ == "__main__":
    tiny()
    cluster("cyclic-8", cyclic(8))
    cluster("katsura-12", katsura(12))
