"""group_size_for against a general root finder on the plain closed form."""

import numpy as np
from scipy.optimize import elementwise

import hbvsym
from hbvsym.study._accuracy.errors import plain_closed_form
from tests.benchmarks.measure import Row, best_times

POINTS, ROUNDS = 10**5, 4
BRACKET = (1.0, 200.0)  # SciPy is told where the answers lie, which hbvsym has to find out.


def rows():
    random = np.random.default_rng(0)
    n, p, r = random.uniform(2, 100, POINTS), 10 ** random.uniform(-6, 0, POINTS), np.full(POINTS, 0.1)
    target = hbvsym.prevalence_after(n, p, r, ROUNDS)
    plain = plain_closed_form()

    def excess(n, target, p, r):
        for _ in range(ROUNDS):
            p = p + plain(n, p, r, model=None) / n
        return p - target

    def ours():
        return hbvsym.group_size_for(target, p, r, ROUNDS)

    def scipys():
        return elementwise.find_root(excess, BRACKET, args=(target, p, r)).x

    assert np.median(np.abs(ours() / scipys() - 1)) < 1e-6
    own, theirs = best_times(ours, scipys, repeats=9)
    what = "group_size_for, 10⁵ points, 4 rounds"
    yield Row(f"{what}: speed over SciPy's find_root on plain lambdify", theirs / own, at_least=5)
    yield Row(f"{what}: time per point", own / POINTS * 1e9, "ns")
