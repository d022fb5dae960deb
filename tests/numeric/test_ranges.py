import numpy as np
import pytest

import hbvsym
from hbvsym import Cumulative, Flushing, InputError, Mix, Persistent, ranges, reference
from hbvsym.reference import error_in_ulp

MODELS = [Persistent(), Flushing(0.5), Flushing(0), Cumulative()]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("n", [(5, 16), (1, 1.5)])
@pytest.mark.parametrize("p", [(0.005, 0.008), (0.05, 0.9), (0.7, 1)])
def test_a_dense_grid_fills_the_range_and_stays_inside(model, n, p):
    r = (0.05, 0.8)
    grid = np.ix_(np.linspace(*n, 7), np.linspace(*p, 801), np.linspace(*r, 4))
    values = (
        hbvsym.new_infections(*grid, model=model),
        hbvsym.incidence(*grid, model=model),
        hbvsym.prevalence_after(*grid, 3, model=model),
    )
    for (low, high), seen in zip(ranges(n, p, r, 3, model=model), values, strict=True):
        assert low == seen.min()
        assert 0 <= high - seen.max() <= 1e-5 * high


@pytest.mark.parametrize(
    ("n", "p", "model"),
    [
        ((5, 20), (0.01, 0.6), Persistent()),
        (1e12, (0, 1), Persistent()),
        (1e12, (1e-9, 0.9e-6), Persistent()),
        (7.5, (1e-12, 0.49), Cumulative()),
        (Mix({2: 0.9, 50: 0.1}, of="needles"), (0.1, 0.9), Flushing(0.9)),
    ],
)
def test_the_ends_agree_with_the_reference_even_at_the_peak(n, p, model):
    found, exact = (
        ranges(n, p, (0.1, 0.2), 2, model=model),
        reference.ranges(n, p, (0.1, 0.2), 2, model=model, digits=18),
    )
    assert max(map(error_in_ulp, sum(found, ()), sum(exact, ()))) <= 64


def test_the_greatest_value_is_at_the_known_peak():
    peak = hbvsym.new_infections(5, 0.385698201166, 1)
    assert error_in_ulp(ranges(5, (0.1, 0.9), 1).new_infections[1], peak) <= 8


@pytest.mark.parametrize("function", [ranges, reference.ranges])
@pytest.mark.parametrize("n", [1e40, 1e308])
def test_a_peak_too_near_zero_to_bracket_is_still_found(function, n):
    assert error_in_ulp(function(n, (0, 1), 0.5).incidence[1], 0.5) <= 4  # K/n tends to r·q.


def test_ends_may_be_arrays_with_gaps():
    low, high = ranges(2, ([0.1, np.nan, 0.25], [0.25, 0.5, 0.875]), 1).new_infections
    np.testing.assert_allclose([low, high], [[0.09, np.nan, 7 / 64], [3 / 16, np.nan, 1 / 4]], rtol=2e-15)


@pytest.mark.parametrize("function", [ranges, reference.ranges])
@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        (((16, 5), 0.1, 0.1), "reversed"),
        ((5, (0.2, 0.1), 0.1), "reversed"),
        ((5, 0.1, (0, 0.5, 1)), "low, high"),
    ],
)
def test_a_bad_range_is_refused(function, inputs, message):
    with pytest.raises(InputError, match=message):
        function(*inputs)
