import math
from fractions import Fraction

import pytest

from hbvsym import Cumulative, Flushing, InputError, reference
from tests import queues
from tests.reference.test_forward import MODELS, THIRD, agrees

TENTH, TINY = Fraction(1, 10), Fraction(1, 10**120)


@pytest.mark.parametrize("model", MODELS, ids=repr)
@pytest.mark.parametrize("p", [THIRD, Fraction(1, 10**40)], ids=float)
def test_each_inverse_recovers_the_input_of_an_enumerated_prevalence(model, p):
    target = queues.prevalence_after(3, p, TENTH, 2, model)
    assert agrees(reference.group_size_for(target, p, TENTH, 2, model=model), 3, 50)
    assert agrees(reference.transmission_for(target, 3, p, 2, model=model), TENTH, 50)
    for shift, extra in [(-TINY, 0), (0, 0), (TINY, 1)]:
        assert reference.min_group_size(target + shift, p, TENTH, 2, model=model) == 3 + extra
        assert reference.rounds_for(target + shift, 3, p, TENTH, model=model) == 2 + extra


def test_the_ceiling_is_out_of_reach_and_anything_below_it_is_not():
    ceiling = 1 - (1 - THIRD) * (1 - TENTH) ** 2
    assert reference.group_size_for(ceiling, THIRD, TENTH, 2) == math.inf
    assert 1e118 < reference.group_size_for(ceiling - TINY, THIRD, TENTH, 2) < 1e121
    assert reference.min_group_size("1.46%", "0.65%", "10%", 4, model=Flushing(0)) == math.inf


def test_a_huge_whole_answer_has_every_digit():
    # With p = 1/2 and r = 1 the prevalence is 1 − (1 − 2⁻ⁿ)/n, a hair above 1 − 1/n.
    assert reference.min_group_size(1 - Fraction(2, 2 * 10**70 + 1), "1/2", 1, digits=5) == 10**70 + 1


def test_the_risk_may_be_exactly_one():
    assert reference.transmission_for("5/8", 2, "1/2") == 1
    assert reference.transmission_for(Fraction(5, 8) + TINY, 2, "1/2") == math.inf
    assert agrees(reference.transmission_for(Fraction(1, 2) + TINY, 2, "1/2"), 8 * TINY, 50)


@pytest.mark.parametrize("target", [0, "1/4", "1/2"])
def test_a_target_already_reached_needs_nothing(target):
    assert reference.group_size_for(target, 0.5, 0, 0) == reference.min_group_size(target, 0.5, 0.1) == 1
    assert reference.transmission_for(target, 1, 0.5) == reference.rounds_for(target, 1, 0.5, 0) == 0


def test_nothing_is_reached_without_carriers_risk_sharing_or_rounds():
    answers = [
        *(reference.min_group_size(0.5, *rest) for rest in [(0, 1, 1), (0.1, 0, 1), (0.1, 1, 0)]),
        *(reference.transmission_for(0.5, *rest) for rest in [(1, 0.1, 1), (5, 0, 1), (5, 0.1, 0)]),
        *(reference.rounds_for(0.5, *rest) for rest in [(1, 0.1, 1), (5, 0, 1), (5, 0.1, 0)]),
        reference.group_size_for(1, 0.5, 1, model=Cumulative()),
        reference.rounds_for(1, 50, 0.5, 1),
    ]
    assert set(answers) == {math.inf}


def test_an_answer_past_the_limit_on_rounds_is_refused_not_infinite():
    with pytest.raises(InputError, match="more than 10,000 rounds"):
        reference.rounds_for(0.5, 2, 0.01, 1e-6)


def test_the_peak_is_the_known_root():
    assert agrees(reference.peak_prevalence(2), Fraction(1, 2), 50)
    assert agrees((1 - reference.peak_prevalence(3)) * 3 + 1, Fraction(math.isqrt(7 * 10**120), 10**60), 49)
    assert agrees(reference.peak_prevalence(10**200), Fraction(1, 10**100), 50)
    with pytest.raises(InputError, match="no peak"):
        reference.peak_prevalence(1)
    with pytest.raises(InputError, match="so give r"):
        reference.peak_prevalence(5, model=Cumulative())


@pytest.mark.parametrize(
    ("observed", "parts"),
    [
        ("3/4", (0.5, 0.125, 0.125)),
        ("5/8", (0.5, 0.125, 0)),
        ("9/16", (0.5, 0.0625, 0)),
        ("1/4", (0.25, 0, 0)),
    ],
)
def test_attribution_gives_each_route_no_more_than_is_left(observed, parts):
    assert reference.attribute("1/2", observed, 2, 1, 1) == parts
