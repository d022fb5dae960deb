"""``check`` on some three hundred true inequalities from textbooks and modelling."""

import statistics
import time

import hbvsym
from tests.benchmarks.measure import Row
from tests.solvers.claims.test_inequalities import CORPUS


def rows():
    hbvsym.check("K(n,p,r) >= 0")  # The worker's start is not counted.
    proved, seconds = 0, []
    for line in CORPUS:
        claim, *assumptions = line.split("|")
        start = time.perf_counter()
        proved += bool(hbvsym.check(claim, assume=assumptions))
        seconds.append(time.perf_counter() - start)
    yield Row(f"of {len(CORPUS)} true inequalities, not proved", len(CORPUS) - proved, "", at_most=0)
    yield Row("the median inequality", statistics.median(seconds), "s", at_most=2)
    yield Row("the slowest inequality", max(seconds), "s", at_most=10)
