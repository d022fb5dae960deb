"""Users' models: from text to the first number, and then four rounds against the built-in model."""

import subprocess
import sys
from functools import partial

import numpy as np

import hbvsym
from tests.benchmarks.measure import Row, best_times

POINTS = 1_000_000
MODELS = {
    "infectious": "hbvsym.load_model('infectious')",
    "clustered": "hbvsym.load_model('clustered')",
    "Flushing as a double sum": "hbvsym.define('r*q*sum(sum(p*(s*q)^k,k,0,j-1),j,0,n-1)', '0<=s<=1')(0.5)",
}


def rows():
    random = np.random.default_rng(0)
    columns = random.integers(3, 101, POINTS).astype(float), 10 ** random.uniform(-9, 0, POINTS), 0.1, 4
    for name, source in MODELS.items():
        script = f"import hbvsym; hbvsym.prevalence_after(8, 0.0065, 0.1, 4, model={source})"
        (seconds,) = best_times(
            partial(subprocess.run, [sys.executable, "-c", script], check=True), repeats=2
        )
        yield Row(f"from a cold start to the first number: {name}", seconds, "s", at_most=5)
        jobs = (
            partial(hbvsym.prevalence_after, *columns, model=x) for x in (hbvsym.Persistent(), eval(source))
        )
        built_in, ours = best_times(*jobs)
        yield Row(f"four rounds on 10^6 points / the built-in model: {name}", ours / built_in, at_most=5)
