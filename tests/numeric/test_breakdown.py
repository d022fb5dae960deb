import numpy as np
import pandas as pd
import pytest

from hbvsym import Cumulative, Flushing, InputError, Persistent, attribute, reference
from hbvsym._summaries import SurveyCounts, interval_method
from hbvsym.numeric.binomial import survey_prevalence
from hbvsym.numeric.breakdown import breakdown

RESULTS = ["vertical", "sharing", "other", "predicted", "overshoot", "share"]
BOXES = [
    ((0.004, 0.009), (0.012, 0.017), (4, 6), (0.08, 0.12)),
    ((0.001, 0.02), (0.01, 0.0146), (8, 8), (0.1, 0.1)),
    ((0.05, 0.9), (0.97, 1.0), (5, 9), (0.2, 0.3)),
    ((0.0, 0.01), (0.0, 0.03), (2, 5), (0.0, 0.1)),
    ((0.02, 0.03), (0.01, 0.015), (5, 16), (0.1, 0.1)),
]


@pytest.mark.parametrize("model", [Persistent(), Flushing(0.5), Cumulative()], ids=repr)
@pytest.mark.parametrize("box", BOXES)
def test_each_interval_is_the_range_over_a_fine_grid(box, model):
    axes = [np.linspace(*ends, steps) for ends, steps in zip(box, (201, 201, 2, 2), strict=True)]
    grid, found = attribute(*np.ix_(*axes), 4, model=model), breakdown(*box, 4, model=model)
    for name in RESULTS:
        (_, low, high), values = getattr(found, name), getattr(grid, name)
        assert low == pytest.approx(np.nanmin(values), abs=1e-15), name
        assert np.nanmax(values) - 1e-15 <= high <= 1.02 * np.nanmax(values), name


@pytest.mark.parametrize(
    "given", [(SurveyCounts(13, 2000), SurveyCounts(29, 2000), (5, 4, 6), 0.1), BOXES[1], BOXES[2]]
)
def test_every_result_matches_the_reference(given):
    found, exact = (
        f(*given, 4, population=9e6)
        for f in (breakdown, lambda *a, **k: reference.breakdown(*a, **k, digits=14))
    )
    np.testing.assert_allclose(np.array(found), np.array(exact, float), rtol=1e-12, atol=0)


def test_two_surveys_share_the_error_rate():
    found = breakdown(SurveyCounts(13, 2000), SurveyCounts(290, 2000), 5, 0.1, 4)
    assert found.vertical == survey_prevalence(13, 2000, 0.975)
    assert "97.5%" in interval_method(2) and "at least 95%" in interval_method(2)


def test_single_values_give_the_attribution_and_head_counts():
    found = breakdown(0.5, 0.75, 2, 1, 1, population=800)
    assert [part.estimate for part in found] == [0.5, 0.125, 0.125, 0.625, 0, 1 / 6, 400, 100, 100]
    assert all(part.low == part.estimate == part.high for part in found)


def test_labels_and_gaps_are_kept():
    positive = pd.Series({"a": 146, "b": None})
    for part in breakdown(0.0065, SurveyCounts(positive, 10_000), 5, 0.1, 4, population=1e6):
        assert all(column.isna().to_dict() == {"a": False, "b": True} for column in part)


@pytest.mark.parametrize(
    ("birth", "message"),
    [((0.2, 0.1), r"birth = \(0.2, 0.1\) is reversed"), ((0.3, 0.1, 0.2), "outside its own interval")],
)
def test_an_interval_in_disorder_is_refused(birth, message):
    with pytest.raises(InputError, match=message):
        breakdown(birth, 0.5, 5, 0.1, 4)
