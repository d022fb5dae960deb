import pickle

import numpy as np
import pandas as pd
import pytest

from hbvsym import Cumulative, Flushing, InputError, Persistent, attribute, prevalence_after, reference


@pytest.mark.parametrize(
    ("observed", "parts"),
    [(0.75, (0.5, 0.125, 0.125)), (0.625, (0.5, 0.125, 0)), (0.5625, (0.5, 0.0625, 0)), (0.25, (0.25, 0, 0))],
)
def test_each_route_explains_no_more_than_is_left(observed, parts):
    assert attribute(0.5, observed, 2, 1, 1) == parts


@pytest.mark.parametrize("model", [Persistent(), Flushing(0.5), Cumulative()], ids=repr)
def test_the_papers_cohort_matches_the_reference(model):
    arguments = 0.0065, 0.05, 6, 0.1, 4
    pairs = zip(attribute(*arguments, model=model), reference.attribute(*arguments, model=model), strict=True)
    assert max(reference.error_in_ulp(*pair) for pair in pairs) <= 8


def test_parts_are_never_negative_and_add_up():
    random = np.random.default_rng(0)
    birth, observed, r = random.random((3, 2000)) ** 6
    parts = attribute(birth, observed, random.uniform(1, 30, 2000), r, random.integers(0, 6, 2000))
    assert np.min(parts) == 0
    assert np.all(np.abs(sum(parts) - observed) <= np.spacing(observed))


def test_nothing_is_left_over_when_the_model_gives_exactly_what_was_observed():
    assert attribute(0.0065, prevalence_after(7.5, 0.0065, 0.1, 4), 7.5, 0.1, 4).other == 0


def test_every_part_broadcasts_and_keeps_labels_and_gaps():
    n = pd.Series([5, None, 16], index=["a", "b", "c"], dtype=float)
    for part in attribute(0.0065, 0.0146, n, 0.1, 4):
        assert part.isna().to_dict() == {"a": False, "b": True, "c": False}


def test_bad_input_is_named():
    with pytest.raises(InputError, match=r"observed = 1\.46: did you mean"):
        attribute(0.0065, 1.46, 5, 0.1, 4)
    with pytest.raises(InputError, match=r"birth\[1\] = -1"):
        attribute([0.1, -1], 0.5, 5, 0.1, 4)


def test_the_parts_hide_an_overshoot_that_the_prediction_shows():
    six, hundred = (attribute(0.0065, 0.0146, n, 0.1, 4) for n in (6, 100))
    assert tuple(six) == tuple(hundred) and round(hundred.share, 3) == 0.555
    assert round(hundred.predicted, 3) == 0.259
    exact = reference.attribute(0.0065, 0.0146, 100, 0.1, 4)
    for name in ("predicted", "overshoot", "share"):
        assert reference.error_in_ulp(getattr(hundred, name), getattr(exact, name)) <= 8


def test_the_result_is_still_a_named_tuple_of_three():
    parts = pickle.loads(pickle.dumps(attribute(0.5, 0.5625, 2, 1, 1)))
    assert parts._asdict() == {"vertical": 0.5, "sharing": 0.0625, "other": 0}
    assert (parts.predicted, parts.overshoot) == (0.625, 0.0625)
