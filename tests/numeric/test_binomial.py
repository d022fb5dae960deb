import math
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from hbvsym import InputError, reference
from hbvsym.numeric.binomial import log_binomial, survey_prevalence

SURVEYS = [
    (0, 1),
    (1, 1),
    (1, 2),
    (0, 50),
    (3, 10),
    (9, 10),
    (23, 48),
    (358, 18152),
    (1, 10**9),
    (10**6 - 2, 10**6),
]


@pytest.mark.parametrize("level", [0.01, 0.95, 0.999999])
@pytest.mark.parametrize("counts", SURVEYS)
def test_the_interval_matches_the_reference(counts, level):
    pairs = zip(
        survey_prevalence(*counts, level), reference.survey_prevalence(*counts, level, digits=20), strict=True
    )
    assert max(reference.error_in_ulp(*pair) for pair in pairs) <= 64


def test_a_survey_of_millions_matches_the_reference():
    exact = reference.survey_prevalence(22_018, 3_485_648, digits=17)
    assert survey_prevalence(22_018, 3_485_648) == pytest.approx(tuple(map(float, exact)), rel=1e-14, abs=0)


def test_each_tail_has_the_stated_chance_in_exact_arithmetic():
    def chance(counts, p):
        return float(sum(math.comb(30, k) * Fraction(p) ** k * (1 - Fraction(p)) ** (30 - k) for k in counts))

    _, low, high = survey_prevalence(7, 30, 0.9)
    assert [chance(range(7, 31), low), chance(range(8), high)] == pytest.approx([0.05, 0.05], rel=1e-13)


def test_the_limits_rise_with_the_count_up_to_the_largest_survey():
    counts = np.unique(np.geomspace(1, 10**12, 400).round())
    estimate, low, high = survey_prevalence(counts, 10**12)
    assert np.all((low < estimate) & (estimate <= high))
    assert np.all(np.diff(low) > 0) and np.all(np.diff(high) > 0)


def test_labels_and_gaps_are_kept():
    for column in survey_prevalence(pd.Series({"a": 3, "b": None}), 10):
        assert column.isna().to_dict() == {"a": False, "b": True}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((11, 10), "11 positive of 10"),
        ((0, 0), "tested = 0"),
        ((1.5, 9), "positive = 1.5"),
        ((1, 9, 95), "level"),
    ],
)
def test_impossible_counts_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        survey_prevalence(*arguments)


@pytest.mark.parametrize("k", [0, 1, 23, 24, 300])
@pytest.mark.parametrize("p", [2.0**-40, 0.25, 1 - 2.0**-40])
def test_the_logarithm_of_a_chance_is_accurate(k, p):
    sizes = [k, k + 1, k + 30, k + 2000]
    exact = [math.log(math.comb(n, k)) + k * math.log(p) + (n - k) * math.log1p(-p) for n in sizes]
    assert log_binomial(k, np.array(sizes, float))(p, 1 - p) == pytest.approx(exact, rel=1e-13, abs=1e-13)
