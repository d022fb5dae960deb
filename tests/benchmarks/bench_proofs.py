"""Proving from cold: a new process, imports included."""

import subprocess
import sys

from tests.benchmarks.measure import Row, best_times


def cold(statement):
    script = f"from hbvsym.theory import catalogue; {statement}"
    return lambda: subprocess.run([sys.executable, "-c", script], check=True)


def rows():
    everything, one = best_times(
        cold("[catalogue.derivation(name) for name in catalogue.names()]"),
        cold("catalogue.derivation('closed_form')"),
        repeats=2,
    )
    yield Row("proving every theorem, from cold", everything, "s", at_most=20)
    yield Row("proving closed_form alone, as a share of that", one / everything)
