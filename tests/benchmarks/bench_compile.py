"""What the error bound costs where nothing cancels, against plain ``lambdify``."""

import numpy as np
import sympy

import hbvsym
from tests.benchmarks.measure import Row, best_times

POINTS = 1_000_000
n, p, r = sympy.symbols("n p r")


def rows():
    random = np.random.default_rng(0)
    columns = (random.integers(3, 101, POINTS).astype(float), *random.uniform(0.05, 0.95, (2, POINTS)))
    sources = {
        "the closed form of K": hbvsym.theorem("closed_form"),
        "the sum with weight (n-i)/(i+2)": hbvsym.derive("(n-i)/(i+2)"),
        "the sum with weight i^2": hbvsym.derive("i^2"),
        "r*p*(1-p)*n*(n-1)/2": r * p * (1 - p) * n * (n - 1) / 2,
        "1 - exp(-n*p*r)": 1 - sympy.exp(-n * p * r),
        "(1-p)^n": (1 - p) ** n,
        "n*p + r": n * p + r,
    }
    for name, source in sources.items():
        plain = sympy.lambdify((n, p, r), getattr(source, "rhs", source), "numpy")
        compiled = hbvsym.compile(source, ["n", "p", "r"])
        theirs, ours = best_times(lambda f=plain: f(*columns), lambda f=compiled: f(*columns))
        yield Row(f"compile / lambdify, 10^6 points: {name}", ours / theirs, at_most=5)

    closed_form = hbvsym.compile(sources["the closed form of K"], ["n", "p", "r"])
    rare = 10 ** random.uniform(-30, -10, 1000)
    (seconds,) = best_times(lambda: closed_form(50, rare, 0.1), repeats=3)
    yield Row("compile, a point that needs more than a long double", seconds / len(rare) * 1e6, "µs")
