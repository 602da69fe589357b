"""Systems that several tests use."""


def cyclic(n):
    names = [f"x{i}" for i in range(n)]
    sums = ["+".join("*".join((names * 2)[i : i + length]) for i in range(n)) for length in range(1, n)]
    return [*sums, "*".join(names) + "-1"]
