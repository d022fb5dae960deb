import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

from hbvsym import Cumulative, InputError, outbreak, reference
from hbvsym.reference import error_in_ulp
from tests import queues


@pytest.mark.parametrize("function", [outbreak, reference.outbreak])
def test_a_last_smaller_group_is_counted_as_it_is(function):
    p, r = Fraction(1, 4), Fraction(3, 4)
    total = np.array([Fraction(1)])
    for size in (5, 5, 5, 5, 3):
        total = np.convolve(total, np.array(queues.distribution(size, p, r)))
    low, high = (int(np.argmax(np.cumsum(total) >= Fraction(mark, 40))) for mark in (1, 39))
    mean = sum(k * chance for k, chance in enumerate(total))
    found = function(23, 5, p, r)
    assert (found.low, found.high) == (low, high)
    exact = (mean, mean * 100_000 / 23, sum(total[low : high + 1]), 1 - total[0])
    assert max(map(error_in_ulp, (*found[:2], *found[4:]), exact)) <= 64


@pytest.mark.parametrize(
    "case",
    [(800, 8, 0.0065, 0.1), (3, 8, 0.5, 1), (10**10, 9, 1e-9, 0.1), (1000, 60, 0.001, 1), (9, 1, 0.5, 1)],
)
def test_the_answer_agrees_with_the_reference(case):
    found, exact = outbreak(*case), reference.outbreak(*case, digits=20)
    assert (found.low, found.high) == (exact.low, exact.high)
    assert abs(found.coverage - exact.coverage) < 1e-12
    assert error_in_ulp(found.expected, exact.expected) <= 64
    assert error_in_ulp(found.probability_of_any, exact.probability_of_any) <= 64


@pytest.mark.parametrize("people", [2, 2000, 10**7, 10**10])
@pytest.mark.parametrize("level", [0.8, 0.95])
def test_cases_in_pairs_are_binomial(people, level):
    cases = stats.binom(people // 2, 0.3 * 0.25 * 0.75)
    found = outbreak(people, 2, 0.25, 0.3, level=level)
    assert (found.low, found.high) == cases.interval(level)
    assert abs(found.coverage - (cases.cdf(found.high) - cases.cdf(found.low - 1))) < 1e-9


def test_a_quantile_that_is_met_exactly_counts():
    assert outbreak(2, 2, 0.5, 1, level=0.5)[2:4] == (0, 0)  # P(0) = 3/4


@pytest.mark.parametrize(("p", "r"), [(0, 1), (1, 1), (0.5, 0)])
def test_where_nobody_can_be_infected_that_is_certain(p, r):
    assert outbreak(800, 8, p, r) == (0, 0, 0, 0, 1, 0)


@pytest.mark.parametrize("p", [math.nan, np.ma.masked], ids=["NaN", "masked"])
def test_a_missing_input_gives_a_missing_answer(p):
    assert all(map(math.isnan, outbreak(800, 8, p, 0.1)))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"people": 0}, "people = 0"),
        ({"n": 7.5}, "whole number"),
        ({"p": [0.1, 0.2]}, "single numbers"),
        ({"level": 95}, "such as 0.95"),
        ({"model": Cumulative()}, "does not support"),
        ({"people": 10**10, "n": 10**6}, "spreads over more than"),
    ],
)
def test_bad_input_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        outbreak(**{"people": 800, "n": 8, "p": 0.01, "r": 0.1} | changes)
