import numpy as np
import pytest

from hbvsym.numeric.roots import bisect, crossing, least_whole

THRESHOLDS = np.array([2, 3, 17, 1e6 + 1, 2.0**53, 1e200])


def test_bisection_finds_the_very_float():
    thresholds = np.array([5e-324, 1e-100, 0.1, 1e300])
    found = bisect(np.greater_equal, np.zeros(4), np.full(4, 1e300), [thresholds])
    assert np.array_equal(found, thresholds)


@pytest.mark.parametrize("guess", [1, 16.5, 1e6, 2.0**60, 1e300])
def test_the_least_whole_number_is_found_from_any_guess(guess):
    found = least_whole(np.greater_equal, np.full(THRESHOLDS.size, guess, float), 1e200, [THRESHOLDS])
    assert np.array_equal(found, THRESHOLDS)


@pytest.mark.parametrize("guess", [0.5, -1, np.nan, np.inf])
def test_a_crossing_is_found_where_secant_steps_are_useless(guess):
    jumps = np.array([1e-200, 0.3, 1])
    ones = np.ones(3)
    with np.errstate(all="ignore"):
        found = crossing(
            lambda x, jump: 0.75 * (x >= jump),
            ones / 2,
            [jumps],
            bracket=(0.0, 1.0),
            levels=(0 * ones, ones),
            guess=guess * ones,
            power=ones,
        )
    assert np.all((jumps <= found) & (found <= jumps * (1 + 1e-15)))
