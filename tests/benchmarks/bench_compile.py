"""``compile`` against plain ``lambdify``, for rare infections and where nothing cancels; its last stage."""

import os
import tracemalloc
from unittest import mock

import numpy as np
import sympy

import hbvsym
from hbvsym.evaluation.programs import quick_values
from tests.benchmarks.measure import Row, best_times, on

POINTS = 1_000_000
SUMS = {
    "Formula (1)": ("r*(n-i)*i/(i+1)", 1, "n-1"),
    "the tutorial's": ("r*(n-i)*(i-1)/(i+1)", 1, "n-1"),
    "Reed-Frost": ("(n-i)*(1-(1-r)^i)", 0, "n"),
    "three carriers": ("r*(n-i)*(i-1)*(i-2)/((i+1)*(i+2))", 2, "n-1"),
    "at least two carriers": ("1", 2, "n"),
    "(n-i)/(i+2)": ("(n-i)/(i+2)", 0, "n"),
    "(n-i)(1-(1-r)^i)^2": ("(n-i)*(1-(1-r)^i)^2", 0, "n"),
}
n, p, r = sympy.symbols("n p r")


def sample(size):
    random = np.random.default_rng(0)
    return random.integers(3, 101, size).astype(float), 10 ** random.uniform(-9, 0, size), 0.1


def rivals(source):
    return sympy.lambdify((n, p, r), getattr(source, "rhs", source), "numpy"), hbvsym.compile(source, "n p r")


def rows():
    theorems = {name: hbvsym.derive(*arguments) for name, arguments in SUMS.items()}
    with mock.patch.dict(os.environ):
        yield from _rare(theorems)
        yield from _ordinary(theorems)
        yield from _ten_million(hbvsym.compile(theorems["the tutorial's"], "n p r"))
    yield from _last_stage(theorems)


def _rare(theorems):
    columns = sample(POINTS)
    for name, theorem in theorems.items():
        plain, compiled = rivals(theorem)
        jobs = on("numba", compiled, *columns), on("numpy", compiled, *columns), on("", plain, *columns)
        fast, ours, theirs = best_times(*jobs, repeats=4, burst=3)
        yield Row(f"rare, {name}: numba, speed over lambdify", theirs / fast, at_least=1)
        yield Row(f"rare, {name}: NumPy, time over lambdify", ours / theirs, at_most=5)


def _ordinary(theorems):
    columns = sample(POINTS)[0], *np.random.default_rng(1).uniform(0.05, 0.95, (2, POINTS))
    expressions = (r * p * (1 - p) * n * (n - 1) / 2, 1 - sympy.exp(-n * p * r), (1 - p) ** n, n * p + r)
    sources = {name: theorems[name] for name in ("Formula (1)", "(n-i)/(i+2)")} | {
        "i^2": hbvsym.derive("i^2")
    }
    for name, source in (sources | {str(x): x for x in (*expressions, sympy.sin(p) * sympy.log(n))}).items():
        theirs, ours = best_times(*(on("numpy", f, *columns) for f in rivals(source)), repeats=5)
        yield Row(f"nothing cancels, {name}: NumPy, time over lambdify", ours / theirs, at_most=5)


def _ten_million(compiled):
    small, large = sample(POINTS), sample(10 * POINTS)
    for backend in ("numpy", "numba"):
        jobs = [on(backend, compiled, *columns) for columns in (small, large)]
        one, ten = best_times(*jobs, repeats=3, burst=2)
        yield Row(f"compiled, 10⁷ points: {backend}, time over 10⁶ points", ten / one, at_most=13)
        tracemalloc.start()
        result = jobs[1]()
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        yield Row(
            f"compiled, 10⁷ points: {backend}, memory over the result", peak / result.nbytes, at_most=1.3
        )


def _last_stage(theorems):
    """Called directly, since few points of a derived sum get there; then for a formula that no form suits."""
    sizes, prevalences, risk = sample(5000)
    points = [
        (size + 0.5, rare, risk) for size, rare in zip(sizes.tolist(), prevalences.tolist(), strict=True)
    ]
    for name in ("Formula (1)", "three carriers"):
        program = hbvsym.compile(theorems[name], "n p r")._kernel.function.plan.program
        (seconds,) = best_times(lambda program=program: quick_values(program, points), repeats=3)
        yield Row(f"a point at the last stage, {name}", seconds / len(points) * 1e6, "µs", at_most=20)
    stubborn = hbvsym.compile("sin(n + p) - sin(n)")
    (seconds,) = best_times(lambda: stubborn(sizes, prevalences * 1e-9), repeats=3)
    yield Row("a point at the last stage, sin(n + p) - sin(n)", seconds / len(points) * 1e6, "µs", at_most=20)
