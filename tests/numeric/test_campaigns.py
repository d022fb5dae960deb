import itertools
import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from hbvsym import Cumulative, Flushing, InputError, Mix, Persistent, campaign, reference, trajectory
from hbvsym.reference import error_in_ulp
from tests import queues


@pytest.mark.parametrize("function", [campaign, reference.campaign])
@pytest.mark.parametrize("model", [Persistent(), Flushing(0.5), Cumulative()])
def test_each_round_takes_its_own_size_and_risk(function, model):
    start = Fraction(1, 64)
    middle = queues.prevalence_after(4, start, 0.25, 1, model)
    exact = [start, middle, queues.prevalence_after(3, middle, 0.75, 1, model)]
    assert max(map(error_in_ulp, function(start, [(4, 0.25), (3, 0.75)], model=model), exact)) <= 8


@pytest.mark.parametrize("function", [campaign, reference.campaign])
@pytest.mark.parametrize("mix", [Mix({2: 0.75, 6: 0.25}, of="needles"), Mix({2: 0.5, 6: 0.5}, of="people")])
def test_a_mix_is_its_groups_side_by_side(function, mix):
    p, r = Fraction(1, 8), Fraction(1, 2)
    cases = 3 * queues.mean(2, p, r) + queues.mean(6, p, r)  # Three pairs and one group of six.
    assert error_in_ulp(function(p, [(mix, r)])[1], p + cases / 12) <= 8
    assert mix.people_per_needle == 3


def test_equal_rounds_are_the_trajectory():
    assert campaign(0.0065, [(7.5, 0.1)] * 100).tolist() == trajectory(7.5, 0.0065, 0.1, 100).tolist()
    assert campaign(0.0065, []).tolist() == [0.0065]


def test_values_broadcast_and_keep_their_labels():
    found = campaign(
        pd.Series([0.01, None, 0.2], index=list("abc")), [([2, 3, 4], 0.1), (10, [0.1, 0.2, 0.3])]
    )
    assert found.loc["c"].tolist() == campaign(0.2, [(4, 0.1), (10, 0.3)]).tolist()
    assert np.isnan(found.loc["b"]).all()


def test_a_mix_pickles():
    mix = Mix({5: 0.1, 6: 0.2, 7.5: 0.7}, of="people")
    assert pickle.loads(pickle.dumps(mix)) == mix


@pytest.mark.parametrize(
    ("shares", "of", "message"),
    [
        ({5: 0.3, 10: 0.6}, "people", "add up to 90%"),
        ({}, "needles", "add up to 0%"),
        ({5: 30, 10: 70}, "people", "fraction from 0 to 1"),
        ({5: 1.0, 6: np.nan}, "people", "share of size 6"),
        ({0: 1}, "people", "at least 1"),
        ({5: 1}, "groups", "'needles' or of 'people'"),
        ([5, 10], "people", "size: share"),
    ],
)
def test_a_bad_mix_is_refused(shares, of, message):
    with pytest.raises(InputError, match=message):
        Mix(shares, of=of)


@pytest.mark.parametrize(
    ("rounds", "message"),
    [
        ([(8, 0.1), (10, 20)], "round 2's r = 20: did you mean"),
        ([8, 10], "pair"),
        (4, "pair"),
        (itertools.repeat((8, 0.1)), "at most 10,000 rounds"),
    ],
)
def test_bad_rounds_are_refused(rounds, message):
    with pytest.raises(InputError, match=message):
        campaign(0.01, rounds)
