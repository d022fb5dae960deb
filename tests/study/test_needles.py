import math

import pytest

import hbvsym
from hbvsym.study import _needles


def test_a_needle_that_one_use_cleans_cannot_explain_the_cohort():
    ceiling = 0.0065
    for _ in range(4):
        ceiling += 0.1 * ceiling * (1 - ceiling)
    assert _needles.reached(math.inf, hbvsym.Flushing(0)) == pytest.approx(ceiling, rel=1e-12)


def test_the_least_survival_is_where_the_target_is_just_reached():
    model = hbvsym.Flushing(_needles.least_survival(16))
    assert float(hbvsym.reference.prevalence_after(16, 0.0065, 0.1, 4, model=model)) == pytest.approx(
        0.0146, rel=1e-10
    )
    assert _needles.least_survival(5) is None
