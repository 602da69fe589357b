"""Times `escalier betti` beside Singular's `fres` and Macaulay2's `minimalBetti`, modulo 32003.

    python scripts/bench_resolutions.py ESCALIER SECONDS [NAME...]

`Singular` and `M2` must be on the PATH. Ours is a whole process on one thread; theirs is the processor
time of the calls alone. The memory is the peak of each process. All must find the same totals.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass

SUITE = [
    "minors-6",
    "grassmannian-7",
    "normal-16",
    "secant-15",
    "veronese-4",
    "artinian-10",
    "gorenstein-11",
]
CALLS = {
    "singular": """system("--ticks-per-sec", 1000); int start = timer;
        intmat table = betti(fres(std(polys), 0), 1); int spent = timer - start;
        int i; int j; int total;
        for (j = 1; j <= ncols(table); j++) {
            total = 0; for (i = 1; i <= nrows(table); i++) { total = total + table[i, j]; } print(total);
        }
        print(spent); quit;""",
    "macaulay2": """start = cpuTime(); found = minimalBetti polys; spent = cpuTime() - start;
        for i from 0 to pdim found do print sum(select(pairs found, entry -> entry#0#0 == i), last);
        print round(1000 * spent);""",
}
COMMANDS = {"singular": ["Singular", "-q"], "macaulay2": ["M2", "--script"]}


@dataclass
class Run:
    """The total Betti numbers, which are none if the time ran out; the seconds; and the MiB."""

    totals: list[int]
    seconds: float
    memory: int

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.memory} MiB" if self.totals else "unfinished"


def execute(command: list[str], text: str, limit: float) -> tuple[str, float, int]:
    """The output of a command on a file with this text, its seconds and its MiB."""
    with tempfile.NamedTemporaryFile("w") as file:
        print(text, file=file, flush=True)
        start = time.perf_counter()
        null = subprocess.DEVNULL
        process = subprocess.Popen([*command, file.name], stdin=null, stdout=subprocess.PIPE, stderr=null)
        timer = threading.Timer(limit, process.kill)
        timer.start()
        output = process.stdout.read().decode() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)
        timer.cancel()
    return "" if status else output, time.perf_counter() - start, usage.ru_maxrss // 1024


def race(program: str, limit: float, name: str) -> None:
    def system(notation: str) -> str:
        return subprocess.check_output(
            [program, "gen", name, "--char=32003", "--format", notation], text=True
        )

    output, seconds, memory = execute(
        [program, "betti", "--threads=1", "--format=json"], system("plain"), limit
    )
    table = json.loads(output)["betti"] if output else []
    totals = [sum(count for i, _, count in table if i == index) for index in sorted({i for i, _, _ in table})]
    runs = [Run(totals, seconds, memory)]
    for peer, command in COMMANDS.items():
        output, _, memory = execute(command, system(peer) + CALLS[peer], limit)
        *totals, spent = map(int, re.findall(r"^\d+$", output, re.MULTILINE) or ["0"])
        runs.append(Run(totals, spent / 1000, memory))
    if len({tuple(run.totals) for run in runs if run.totals}) > 1:
        sys.exit(f"{name}: the totals differ: {[run.totals for run in runs]}")
    print(f"| {name} | {' | '.join(map(str, runs))} |", flush=True)


if __name__ == "__main__":
    for family in sys.argv[3:] or SUITE:
        race(sys.argv[1], float(sys.argv[2]), family)
