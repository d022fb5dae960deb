"""The bounds that were worked out in advance, against the errors that occur."""

import math
import sys

import mpmath
import numpy as np
import pytest

from hbvsym.arrays import elementary, library
from hbvsym.codegen.compiler import forms, gammas, tails
from hbvsym.codegen.compiler.bounds import UNIT, Ball, Bounds
from hbvsym.codegen.compiler.elementary import LIBRARY_ROUNDINGS
from hbvsym.codegen.compiler.listing import Listing
from hbvsym.codegen.targets.python import function_of

RANDOM = np.random.default_rng(0)
SIZE = 300


def assert_within_its_bound(build, columns, exact):
    listing = Listing(len(columns))
    known = [listing.argument(k).within(min(x.min(), 0), max(x.max(), 0)) for k, x in enumerate(columns)]
    bounds = Bounds(listing, wide=False)
    ball = build(bounds, *map(Ball, known))
    routine = listing.routine("f", [ball.value, ball.error()], list(bounds.margins))
    with np.errstate(all="ignore"):
        values, errors = function_of(routine, forms._NAMES | vars(elementary))(*columns)
    given = np.flatnonzero(~np.isnan(values))
    assert given.size > 20
    with mpmath.workprec(400):
        for place in given:
            assert (
                abs(values[place] - exact(*(mpmath.mpf(x[place]) for x in columns))) <= errors[place] * UNIT
            )


def test_the_slope_of_a_rising_factorial():
    z = 10 ** RANDOM.uniform(-4, 5, SIZE)
    w = z * (1 + 10 ** RANDOM.uniform(-15, 4, SIZE)) ** RANDOM.choice([-1, 1], SIZE)

    def exact(z, w, n):
        return mpmath.log(mpmath.rf(z, n) / mpmath.rf(w, n)) / (z - w)

    assert_within_its_bound(gammas.slope, [z, w, 10 ** RANDOM.uniform(-3, 6, SIZE)], exact)


def test_the_gamma_function_of_an_exact_and_of_a_rounded_argument():
    z = np.concatenate([10 ** RANDOM.uniform(-30, 0, SIZE), RANDOM.uniform(0, 160, SIZE)])
    assert_within_its_bound(gammas.gamma, [z], mpmath.gamma)
    assert_within_its_bound(
        lambda bounds, a, b: gammas.gamma(bounds, bounds.add(bounds.multiply(a, b), -b)),
        [1 + 10 ** RANDOM.uniform(-6, 1, SIZE), RANDOM.uniform(0, 15, SIZE)],
        lambda a, b: mpmath.gamma(a * b - b),
    )


@pytest.mark.parametrize("scipy", [True, False])
def test_erf_is_within_the_error_allowed_to_a_library(scipy, monkeypatch):
    if not scipy:
        monkeypatch.setitem(sys.modules, "scipy.special", None)
    x = np.concatenate([10 ** RANDOM.uniform(-300, 0, SIZE), RANDOM.uniform(-6, 6, 5 * SIZE)])
    erf = library._best_erf.__wrapped__()
    assert isinstance(erf, np.ufunc) == scipy
    with mpmath.workprec(100):
        errors = [abs(value / mpmath.erf(point) - 1) for point, value in zip(x, erf(x).tolist(), strict=True)]
    assert max(errors) <= LIBRARY_ROUNDINGS * UNIT


@pytest.mark.parametrize("order", [2, 3, 6, 12])
@pytest.mark.parametrize(("long", "low"), [(False, 0), (False, -1), (True, -1)])
def test_the_tail_of_the_binomial_series_up_to_the_edge_of_its_region(order, long, low):
    x = -RANDOM.uniform(low, 1, SIZE) * (0.55 if long else 0.05 if order == 2 else 0.18)
    a = -RANDOM.uniform(low, 1, SIZE) * order * (0.65 if long else 0.07 if order == 2 else 0.35)

    def exact(a, x):
        terms = [mpmath.binomial(a / x, i) * x**i for i in range(order + 1)]
        return ((1 + x) ** (a / x) - sum(terms[:-1])) / terms[-1]

    assert_within_its_bound(lambda b, a, x: tails.binomial_tail(b, order, long, a, x)[0], [a, x], exact)


@pytest.mark.parametrize("name", tails.TAYLOR)
def test_the_taylor_coefficients_add_up_to_the_function(name):
    total = sum(c * 0.3**k for k, c in enumerate(tails.taylor_coefficients(name, 32)))
    assert total == pytest.approx(getattr(math, name)(0.3), rel=1e-15, abs=0)
