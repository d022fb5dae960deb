"""The forward functions, with their input checks, against the shortcuts that lose accuracy."""

import os
import subprocess
import sys
import time
import tracemalloc
from unittest import mock

import numba
import numexpr
import numpy as np
import sympy
from scipy.stats import binom

import hbvsym
from tests.benchmarks.measure import Row, best_times, on

R = 0.1


def sample(size):
    rng = np.random.default_rng(0)
    return rng.uniform(2, 100, size), 10 ** rng.uniform(-6, 0, size)


def rows():
    closed_form = hbvsym.theorem("closed_form").rhs
    plain = sympy.lambdify(sympy.symbols("n p r"), closed_form, "numpy")
    with mock.patch.dict(os.environ):
        yield from _one_round(plain, closed_form)
        yield from _rare(plain)
        yield from _four_rounds(plain)
        yield from _ten_million()
    yield from _one_call()


def _one_round(plain, closed_form):
    real, p = sample(10**6)
    parallel = numba.njit(parallel=True)(plain)
    for kind, n in [("real", real), ("whole", np.floor(real))]:
        parallel(n, p, R)
        jobs = [
            on("numba", hbvsym.new_infections, n, p, R),
            on("numpy", hbvsym.new_infections, n, p, R),
            lambda n=n: plain(n, p, R),
            lambda n=n: n + p,
            lambda n=n: numexpr.evaluate(str(closed_form), {"n": n, "p": p, "r": R}),
            lambda n=n: parallel(n, p, R),
            lambda: time.sleep(0.003),  # Parallel numba keeps a core busy for some 12 ms after it returns.
        ]
        fast, ours, shortcut, one_pass, *rivals, _ = best_times(*jobs, repeats=12, burst=10)
        what = f"K, 10⁶ points, {kind} n"
        yield Row(f"{what}: numba, time a point", fast * 1e3, "ns")
        yield Row(f"{what}: NumPy, time a point", ours * 1e3, "ns")
        yield Row(f"{what}: numba, speed over plain lambdify", shortcut / fast, at_least=4)
        yield Row(
            f"{what}: numba, speed over the best of numexpr and parallel numba",
            min(rivals) / fast,
            at_least=2,
        )
        yield Row(f"{what}: NumPy, time over plain lambdify", ours / shortcut, at_most=2.5)
        yield Row(f"{what}: numba, time over one pass through the same memory", fast / one_pass)


def _rare(plain):
    """No block needs a range reduction."""
    n, p = sample(10**6)
    rare = p / 200
    ours, shortcut = best_times(on("numpy", hbvsym.new_infections, n, rare, R), lambda: plain(n, rare, R))
    yield Row("K, 10⁶ points, p below 0.5%: NumPy, time over plain lambdify", ours / shortcut)


def _four_rounds(plain):
    n, start = sample(10**6)

    def loop():
        p = start
        for _ in range(4):
            p = p + plain(n, p, R) / n

    fast, shortcut = best_times(on("numba", hbvsym.prevalence_after, n, start, R, 4), loop, burst=5)
    yield Row(
        "prevalence_after, 4 rounds: numba, speed over plain lambdify in a loop", shortcut / fast, at_least=5
    )


def _ten_million():
    small, large = sample(10**6), sample(10**7)
    for backend in ("numpy", "numba"):
        jobs = [on(backend, hbvsym.new_infections, *columns, R) for columns in (small, large)]
        one, ten = best_times(*jobs, burst=4)
        yield Row(f"K, 10⁷ points: {backend}, time over 10⁶ points", ten / one, at_most=13)
        tracemalloc.start()
        result = jobs[1]()
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        yield Row(f"K, 10⁷ points: {backend}, peak memory over the result", peak / result.nbytes, at_most=1.3)


def _one_call():
    def defining_sum(n, p, r):
        i = np.arange(1, n)
        return r * np.sum(binom.pmf(i, n, p) * i * (n - i) / (i + 1))

    def many(function):
        return lambda: [function(20, 0.01, R) for _ in range(1000)]

    ours, theirs = best_times(many(hbvsym.new_infections), many(defining_sum))
    yield Row("one scalar call: time", ours * 1e3, "µs")
    yield Row(
        "one scalar call: speed over the defining sum with scipy.stats.binom", theirs / ours, at_least=10
    )

    def fresh(code):
        return lambda: subprocess.run([sys.executable, "-c", code], check=True)

    ours, theirs = best_times(
        fresh("import hbvsym; hbvsym.new_infections(8, 0.0065, 0.1)"), fresh("import numpy")
    )
    yield Row("import hbvsym and one scalar call: time over import numpy", ours / theirs, at_most=2)
