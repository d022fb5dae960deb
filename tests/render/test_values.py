from fractions import Fraction

import pytest

from hbvsym.proof.kernel import terms as t
from hbvsym.render.values import value_of
from hbvsym.theory.notation import K, n, p, q, r

CLOSED = r * q * (n - (1 - q**n) / p)


def at(size, prevalence):
    return {n: Fraction(size), p: Fraction(prevalence), r: Fraction(1)}


def test_a_small_case_is_exact():
    assert value_of(CLOSED, at(2, "1/4")) == Fraction(3, 16)


def test_cancellation_of_hundreds_of_digits_is_overcome():
    assert float(value_of(CLOSED, at(100, "1e-200"))) == pytest.approx(4950e-200, rel=1e-15, abs=0)


@pytest.mark.parametrize("size", [300, 3000, 10**6])
def test_a_term_that_rounding_loses_gives_the_right_value_or_none(size):
    value = value_of(((1 + q**n) - 1) / q**n + 1, at(size, "0.123456789"))
    assert (value is None and size == 10**6) or abs(value - 2) < 1e-20


def test_a_second_derivative_is_computed():
    # K(3, p, 1) = 3p - 4p² + p³.
    curvature = t.Derivative(p, t.Derivative(p, K(n, p, r), p), p)
    assert abs(value_of(curvature, at(3, "1/2")) + 5) < 1e-20


def test_a_limit_or_a_vast_sum_has_no_value():
    assert value_of(t.Limit(p, p, "above", t.term(0)), {}) is None
    assert value_of(K(n, p, r), at(10**9, "1/3")) is None
