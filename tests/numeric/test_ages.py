import math

import numpy as np
import pandas as pd
import pytest

import hbvsym
from hbvsym import Cumulative, Flushing, InputError, Mix, Persistent, campaign, reference
from hbvsym.numeric import age_inverses
from hbvsym.numeric.ages import carrier_risk
from hbvsym.numeric.campaigns import ever_infected

FOUR = [(8, 0.1)] * 4


@pytest.mark.parametrize(
    ("ages", "carriers", "needed"),
    [
        ([0, 0, 0, 0], 0.0185866946555, 6.179824354),
        ([0, 1, 3, 5], 0.0121450610963, 10.41107493),
        ([3, 3, 3, 3], 0.0101479398788, 14.6786825),
        ([6, 6, 6, 6], 0.0088267197012, 21.79683059),
    ],
)
def test_the_papers_cohort_at_each_schedule_of_ages(ages, carriers, needed):
    assert campaign(0.0065, FOUR, ages=ages)[-1] == pytest.approx(carriers, rel=1e-11)
    question = 0.0146, 0.0065, 0.1, ages, Persistent()
    assert age_inverses.group_size(*question) == pytest.approx(needed, rel=1e-8)
    assert age_inverses.group_size(*question, whole=True) == math.ceil(needed)


@pytest.mark.parametrize("age", [0, 0.4999, 0.5, 1, 5, 32, 120])
def test_the_chance_of_lasting_matches_the_reference(age):
    assert reference.error_in_ulp(carrier_risk(age), reference.carrier_risk(age)) <= 8


@pytest.mark.parametrize("model", [Persistent(), Flushing(0.5), Cumulative()], ids=repr)
@pytest.mark.parametrize("p", [0, 1e-12, 0.3, 1])
@pytest.mark.parametrize("pair", [(campaign, reference.campaign), (ever_infected, reference.ever_infected)])
def test_rounds_by_age_match_the_reference(pair, p, model):
    rounds = [(8, 0.1), (Mix({5: 0.5, 15.5: 0.5}, of="needles"), 0.9), (1000, 1), (3, 0.5)]
    found, exact = (function(p, rounds, ages=[0, 30, 2.5, 5], model=model) for function in pair)
    assert max(map(reference.error_in_ulp, found, exact)) <= 16


def test_the_immune_are_not_infected_again():
    rounds = [(1000, 1)] * 30
    assert campaign(0.1, rounds, ages=5)[-1] == pytest.approx(0.1 + 0.9 * carrier_risk(5), rel=1e-14)
    assert ever_infected(0.1, rounds, ages=5)[-1] == pytest.approx(1, rel=1e-14)


def test_an_age_may_be_a_labelled_column():
    found = campaign(0.0065, FOUR[:2], ages=[pd.Series({"a": 0, "b": np.nan}), 1])
    assert found[2].isna().to_dict() == {"a": False, "b": True}


@pytest.mark.parametrize(
    ("ages", "message"),
    [
        ([0, 1], "2 ages for 4 rounds"),
        (range(10**9), "more than 4"),
        (-1, "age = -1"),
        ({0, 1, 3, 5}, "a set"),
        ("3", "not str"),
    ],
)
def test_bad_ages_are_named(ages, message):
    with pytest.raises(InputError, match=message):
        campaign(0.0065, FOUR, ages=ages)


def test_each_inverse_undoes_the_rounds():
    target = float(reference.campaign(0.0065, FOUR, ages=3)[-1])
    assert age_inverses.transmission(target, 8, 0.0065, [3] * 4, Persistent()) == pytest.approx(
        0.1, rel=1e-13
    )
    assert age_inverses.rounds(0.999 * target, 8, 0.0065, 0.1, 3, Persistent()) == 4


def test_a_target_beyond_those_who_can_become_carriers_is_out_of_reach():
    assert age_inverses.rounds(0.5, 8, 0.0065, 0.1, 5, Persistent()) == math.inf
    assert age_inverses.group_size(0.5, 0.0065, 1, [5] * 4, Persistent()) == math.inf
    assert age_inverses.transmission(0.5, 100, 0.0065, [5] * 4, Persistent()) == math.inf


def test_falling_ages_are_not_inverted_since_more_sharing_can_mean_fewer_carriers():
    fewer, more = (campaign(0.1, [(n, 1)] * 2, ages=[60, 0])[-1] for n in (1000, 10))
    assert fewer < more
    with pytest.raises(InputError, match="falls from 60 to 0"):
        age_inverses.group_size(0.2, 0.1, 1, [60, 0], Persistent())


@pytest.mark.parametrize("function", [campaign, reference.campaign])
def test_a_users_model_that_leaves_the_prevalences_is_not_cut_off_in_silence(function):
    model = hbvsym.define("4*n*p*(r - 1/2)", name="Unbounded")()
    mix = Mix({5: 0.5, 15: 0.5}, of="people")
    for n, r, ages, message in [(mix, 1, None, "outside"), (8, 1, 30, "outside"), (8, 0.4, 30, "negative K")]:
        with pytest.raises(InputError, match=message):
            function(0.5, [(n, r)], ages=ages, model=model)
