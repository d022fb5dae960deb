import decimal
import math
import pickle
from itertools import product

import mpmath
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hbvsym
from hbvsym import InputError, distribution, probability_of_any, reference, variance
from hbvsym.reference import error_in_ulp
from tests import queues

ULP = 64
EDGES = [0.0, 5e-324, 1e-160, 1e-17, 1e-6, 0.0065, 0.3, 0.5, 0.9, 1 - 1e-9, 1 - 2**-53, 1.0]
chances = st.floats(0, 1) | st.floats(-40, 0).map(math.exp) | st.floats(-36, 0).map(lambda x: -math.expm1(x))


def worst(n, p, r):
    return max(
        error_in_ulp(variance(n, p, r), reference.variance(n, p, r, digits=20)),
        error_in_ulp(probability_of_any(n, p, r), reference.probability_of_any(n, p, r, digits=20)),
    )


def worst_entry(n, p, r):
    pairs = zip(distribution(n, p, r), reference.distribution(n, p, r, digits=20), strict=True)
    return max(error_in_ulp(*pair) for pair in pairs)


@pytest.mark.parametrize(
    ("n", "p", "r"), list(product([1, 2, 3, 6], [0, 0.0065, 0.2, 0.75, 1], [0, 0.25, 1]))
)
def test_the_count_is_that_of_every_queue_enumerated(n, p, r):
    exact = queues.distribution(n, p, r)
    mean = sum(k * chance for k, chance in enumerate(exact))
    assert max(map(error_in_ulp, distribution(n, p, r), exact)) <= 1
    assert error_in_ulp(variance(n, p, r), sum((k - mean) ** 2 * x for k, x in enumerate(exact))) <= ULP
    assert error_in_ulp(probability_of_any(n, p, r), 1 - exact[0]) <= ULP


@pytest.mark.parametrize("n", [1, 2, 9, 10**4, 2**53])
def test_tiny_and_extreme_chances_keep_their_digits(n):
    assert max(worst(n, p, r) for p, r in product(EDGES, [1e-300, 1e-9, 0.1, 1.0])) <= ULP


@pytest.mark.parametrize("p", [1e-200, 1e-9, 0.2, 0.5])
@pytest.mark.parametrize("nudge", [1, 1 - 2e-16, 1 - 1e-8])
def test_the_singularity_at_p_equal_to_qr_is_removed(p, nudge):
    r = p / (1 - p) * nudge
    assert max(worst(2, p, r), worst(30, p, r), worst(10**9, p, r), worst_entry(30, p, r)) <= ULP


@given(st.integers(1, 60) | st.integers(3000, 2**53), st.floats(0, 8), chances)
def test_no_digits_are_lost_where_the_series_give_way(n, carriers, r):
    assert worst(n, min(carriers / n, 1), r) <= ULP


@settings(max_examples=40)
@given(st.integers(1, 80), chances, chances)
def test_every_entry_of_the_distribution_is_accurate(n, p, r):
    assert worst_entry(n, p, r) <= 1


def test_the_distribution_is_accurate_at_the_edges():
    assert max(worst_entry(5, p, r) for p, r in product(EDGES, repeat=2)) <= 1


@pytest.mark.parametrize(("p", "r"), [(0.0065, 0.1), (0.3, 0.1), (0.01, 1e-4), (1e-9, 0.999)])
def test_a_large_group_is_accurate_far_into_both_tails(p, r):
    n, mp = 10**4, mpmath.MPContext()
    mp.dps = 30
    found, q = distribution(n, p, r), 1 - mp.mpf(p)
    for k in (*np.flatnonzero(found[1:] > 1e-290)[[0, -1]] + 1, found[1:].argmax() + 1):
        k = int(k)
        exact = term = p * q ** (n - 1 - k) * (q * r) ** k
        ratio = (1 - q * r) / q
        for m in range(k + 1, n):
            term *= ratio * m / (m - k)
            exact += term
        assert error_in_ulp(found[k], exact) <= 1
    assert error_in_ulp(math.fsum(found * np.arange(n)), reference.new_infections(n, p, r)) <= ULP


def test_the_plain_formula_would_fail_this_standard():
    n, p, r = 8, 1e-9, 0.1
    q = 1 - p
    plain = 1 - q**n - p * ((1 - q * r) ** n - q**n) / (p - q * r)
    assert error_in_ulp(plain, reference.probability_of_any(n, p, r)) > 1e6


def test_a_near_certainty_is_never_above_one():
    assert probability_of_any(np.arange(2, 3000)[:, None], np.linspace(0.1, 0.9, 9), 1).max() == 1


def test_the_users_decimal_settings_change_nothing():
    with decimal.localcontext(prec=3, traps=[decimal.Inexact, decimal.FloatOperation]):
        found = distribution(8, 0.0065, 0.1)
    assert found.tolist() == distribution(8, 0.0065, 0.1).tolist()


@pytest.mark.parametrize("function", [variance, probability_of_any, distribution])
def test_they_behave_like_the_other_numeric_functions(function):
    found = pickle.loads(pickle.dumps(function))(4, pd.Series([0.2, None], index=["a", "b"]), 0.5)
    assert np.array_equal(found.loc["a"], function(4, 0.2, 0.5))
    assert np.isnan(found.loc["b"]).all()
    with pytest.raises(InputError, match=r"n = 7\.5: a count needs a whole number"):
        function(7.5, 0.1, 0.1)
    with pytest.raises(InputError, match="does not support the model Flushing"):
        function(8, 0.1, 0.1, model=hbvsym.Flushing(0.5))


@pytest.mark.parametrize("n", [[2, 3], math.nan, 10**6 + 1])
def test_a_distribution_needs_one_size_within_the_limit(n):
    with pytest.raises(InputError, match="whole number"):
        distribution(n, 0.1, 0.1)
