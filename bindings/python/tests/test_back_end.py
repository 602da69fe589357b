"""Whatever the command does, from Python, with polynomials as other libraries hold them."""

import inspect
import re
import shutil
import subprocess
import sys
import threading
import typing
from fractions import Fraction
from pathlib import Path

import escalier
import flint
import numpy
import pytest
import sympy
from sympy.abc import t, x, y, z

ROOT = Path(__file__).parents[3]
SYSTEM = [x**2 + y**2 - 4, x * y - 1]
# These run the program or describe it, and compute nothing.
OF_THE_PROGRAM = {"gen", "bench", "msolve", "completions", "man", "help"}
OTHER_NAMES = {
    "gb": "groebner",
    "info": "Basis.hilbert_numerator",
    "reduce": "Basis.normal_forms",
    "mulmatrix": "Basis.multiplication",
}


def test_every_command_has_a_counterpart_in_python_and_in_c():
    program = shutil.which("escalier", path=Path(sys.executable).parent)
    listing = (
        subprocess.check_output([program, "--help"], text=True).partition("Commands:")[2].partition("\n\n")[0]
    )
    commands = set(re.findall(r"^  ([a-z-]+) ", listing, re.MULTILINE)) - OF_THE_PROGRAM
    assert len(commands) > 20
    source = "".join(path.read_text() for path in (ROOT / "bindings/c/src/commands").iterdir())
    for command in commands:
        found = escalier
        for name in OTHER_NAMES.get(command, command.replace("-", "_")).split("."):
            found = getattr(found, name)
        assert re.search(rf'"{command}"( \| "[^"]+")* =>|\| "{command}" =>|\(\["{command}"\], ', source), (
            command
        )


def test_signatures_show_the_keywords():
    for function in filter(inspect.isfunction, vars(escalier).values()):
        assert typing.get_type_hints(function) and "timeout" in inspect.signature(function).parameters


def test_operations():
    assert list(escalier.intersect([x], [y])) == [x * y]
    assert escalier.resultant(x - t**2, y - t, t) == x - y**2
    assert escalier.discriminant("t^2 + x*t + y", "t") == "x^2-4*y"
    assert escalier.gcd([x**2 - y**2, x * y + y**2]) == x + y
    assert escalier.eliminant(SYSTEM, y) == y**4 - 4 * y**2 + 1
    assert escalier.divide(x**2 + y, [x - 1]) == ([x + 1], y + 1)
    assert list(escalier.singular_locus([y**2 - x**3 - x**2])) == [y, x]
    assert list(escalier.envelope(y - 2 * t * x + t**2, t)) == [x**2 - y]
    assert list(escalier.implicitize({x: (1 - t**2) / (1 + t**2), y: 2 * t / (1 + t**2)})) == [
        x**2 + y**2 - 1
    ]
    assert list(escalier.implicitize({"x": "2*a", "y": "b"}, ["a^2 + b^2 = 1"])) == ["x^2+4*y^2-4"]
    assert (
        escalier.count(SYSTEM, where=[x > 1]).selected
        == escalier.count(["x^2-2"], where=["x<0"]).selected
        == 1
    )
    assert not escalier.groebner_up_to(SYSTEM, 2).complete
    basis = escalier.groebner([x**2 - 2], route="direct")
    assert (basis.hilbert_numerator(), basis.standard_monomials()) == ({0: 1, 2: -1}, [1, x])
    assert (basis.multiplication(x).minimal, basis.statistics.routes) == ({2: 1, 0: -2}, ("direct",))


def test_questions_and_their_proofs():
    assert escalier.member([x**2], x, radical=True) and not escalier.member([x**2], x)
    assert escalier.equal([x, y], [x + y, y]) and "reduce" in escalier.check(SYSTEM, SYSTEM).reason
    assert (
        escalier.cofactors([x, y], x * y + y) in ([y, 1], [0, x + 1]) and escalier.cofactors([x], y) is None
    )
    system = [x * y - 1, z, x**2]
    proof = escalier.certificate(system, 1)
    known = list(system)
    for polynomial, parts in proof.steps:
        assert sympy.expand(sum(times * known[index] for index, times in parts)) == polynomial
        known.append(polynomial)
    assert (known[-1], proof.core) == (1, (0, 2))
    assert escalier.check_certificate(system, proof) and not escalier.check_certificate(
        [x * y - 2, z, x**2], proof
    )


def test_answers_are_of_the_kind_of_the_input():
    rings = [
        flint.fmpq_mpoly_ctx.get(("a", "b"), "lex").gens(),
        flint.nmod_mpoly_ctx.get(("a", "b"), modulus=7).gens(),
        flint.fmpz_mod_mpoly_ctx.get(("a", "b"), modulus=2**127 - 1).gens(),
        sympy.ring("a,b", sympy.QQ)[1:],
        sympy.ring("a,b", sympy.GF(7))[1:],
    ]
    for a, b in rings:
        assert list(escalier.groebner([a * b - 1, 2 * a - 2 * b])) == [a - b, b**2 - 1]
        assert list(escalier.eliminate([a * b - 1, a - b], b)) == [a**2 - 1]
    assert list(escalier.groebner([{(1, 0): 2, (0, 0): 1}], "a,b")) == [{(1, 0): 1, (0, 0): Fraction(1, 2)}]
    for polys, gens in (([{(1,): 1}], ()), ([{(1,): 1}], ("a", "b")), ([{(1,): 0.5}], ("a",))):
        with pytest.raises(escalier.InputError):
            escalier.groebner(polys, *gens)


def test_solutions_are_numbers():
    found = escalier.solve(SYSTEM, real=True)
    assert numpy.allclose(numpy.asarray(found).prod(axis=1), [1] * 4)
    assert float(found[0][x]) * float(found[0]["y"]) == pytest.approx(1)
    assert numpy.asarray(escalier.solve([x**2 + 1])).tolist() == [[-1j], [1j]]
    assert numpy.asarray(escalier.solve([x**2 + 1], real=True)).shape == (0, 1)


def test_a_basis_is_extended_and_a_trace_replayed():
    basis = escalier.groebner(SYSTEM, x, y, z)
    assert basis.extend([z - x - y]) == escalier.groebner([*SYSTEM, z - x - y]) and len(basis) == 3
    trace = escalier.Trace([x**2 + 3 * y + 5, x * y + 7 * x + 11], modulus=65521)
    other = [x**2 + 2 * y + 9, x * y + 4 * x + 6]
    assert trace.replay(other) == escalier.groebner(other, modulus=65521)


def test_an_event_cancels_a_call():
    event = threading.Event()
    threading.Timer(0.1, event.set).start()
    names = [f"x{i}" for i in range(14)]
    system = [
        "+".join(f"{i + j * j}*{a}*{names[(i + j) % 14]}^2" for j, a in enumerate(names)) + "-1"
        for i in range(14)
    ]
    with pytest.raises(escalier.EscalierError, match="cancelled"):
        escalier.groebner(system, cancel=event, timeout=60)
