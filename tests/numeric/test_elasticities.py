import math

import numpy as np
import pytest

from hbvsym import InputError, elasticities, peak_prevalence, reference
from hbvsym.reference import error_in_ulp

RESULTS = [("new_infections", 1), ("incidence", 1), ("prevalence_after", 1), ("prevalence_after", 5)]
POINTS = [
    (8, 0.0065, 0.1),
    (7.5, 1e-30, 1e-20),
    (1 + 1e-12, 0.3, 1),
    (2, 1 - 1e-12, 1),
    (50, 0.05, 0.9),
    (2.0**53, 1e-16, 0.5),
    (1e6, 0.4, 1),
]


def worst(*inputs, of):
    return max(
        map(error_in_ulp, elasticities(*inputs, of=of), reference.elasticities(*inputs, of=of, digits=20))
    )


@pytest.mark.parametrize(("of", "rounds"), RESULTS)
@pytest.mark.parametrize("point", POINTS)
def test_they_agree_with_differences_in_high_precision(point, of, rounds):
    assert worst(*point, rounds, of=of) <= 64


@pytest.mark.parametrize("n", [1.5, 5, 80, 1e12])
@pytest.mark.parametrize("nudge", [1, 1 + 1e-9, 0.93, 1.15])
def test_digits_are_kept_where_the_elasticity_to_p_passes_through_zero(n, nudge):
    assert worst(n, peak_prevalence(n) * nudge, 0.1, of="new_infections") <= 64


def test_with_no_carriers_they_are_the_limits_for_a_rare_infection():
    # Then K/p is r·n(n − 1)/2, and a round multiplies p by 1 + r(n − 1)/2.
    assert max(map(error_in_ulp, elasticities(5, 0, 0.5, of="new_infections"), (2.25, 1, 1))) <= 8
    assert max(map(error_in_ulp, elasticities(5, 0, 0.5, 4), (2.5, 1, 2))) <= 8


def test_at_the_other_ends_they_are_limits_too():
    assert elasticities(1, 0.1, 0.1, of="incidence").n == math.inf
    assert elasticities(5, 1, 0.1, of="incidence").p == -math.inf
    assert max(map(error_in_ulp, elasticities(5, 1, 0.5), (0, 0.6, 0))) <= 8
    assert elasticities(5, 0.1, 0.1, rounds=0) == (0, 1, 0)


def test_rounds_broadcast_and_gaps_pass_through():
    found = elasticities(8, [0.01, 0.01, np.nan], 0.1, [1, 3, 2]).n
    assert found[:2].tolist() == [elasticities(8, 0.01, 0.1, rounds).n for rounds in (1, 3)]
    assert np.isnan(found[2])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"of": "K"}, "give 'prevalence_after'"),
        ({"of": "incidence", "rounds": 4}, "one round"),
        ({"rounds": 1001}, "0 to 1,000"),
    ],
)
def test_bad_input_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        elasticities(8, 0.01, 0.1, **options)
