"""The count in one group and in many."""

from functools import partial

import numpy as np

import hbvsym
from hbvsym.numeric.followers import followers
from tests.benchmarks.measure import Row, best_times


def rows():
    cases = [(0.0065, 0.1), (0.3, 0.1), (1e-300, 1e-300)]
    slowest = max(
        best_times(*(lambda case=case: hbvsym.distribution(10**4, *case) for case in cases), repeats=3)
    )
    yield Row("distribution at n = 10⁴, the slowest of three cases", slowest, "s", at_most=1)

    random = np.random.default_rng(0)
    inputs = random.integers(2, 10**4, 10**5, endpoint=True), 10 ** random.uniform(-6, 0, 10**5), 0.1
    functions = (hbvsym.new_infections, hbvsym.variance, hbvsym.probability_of_any)
    mean, *others = best_times(*(lambda function=function: function(*inputs) for function in functions))
    for function, seconds in zip(functions[1:], others, strict=True):
        yield Row(f"{function.__name__} on 10⁵ points, n up to 10⁴: time over new_infections", seconds / mean)

    few, many = best_times(
        lambda: hbvsym.outbreak(800, 8, 0.0065, 0.1), lambda: hbvsym.outbreak(8 * 10**9, 8, 0.0065, 0.1)
    )
    yield Row("outbreak among 8 billion people: time over that among 800", many / few)

    def estimate(*problem):
        followers.cache_clear()
        return hbvsym.estimate_risk(*problem)

    for n, cases, p in [(10, 1750, 0.03), (1000, 20_000, 1e-3), (20_000, 9000, 1e-4)]:
        (seconds,) = best_times(partial(estimate, cases, 10**5, n, p), repeats=3)
        yield Row(f"estimate_risk among 10⁵ people, {n:,} to a needle", seconds, "s", at_most=2)

    tested = random.integers(100, 5 * 10**6, 10**5)
    (seconds,) = best_times(
        partial(hbvsym.survey_prevalence, random.binomial(tested, 0.01), tested), repeats=3
    )
    yield Row("survey_prevalence on 10⁵ surveys of up to 5 million people", seconds, "s")
