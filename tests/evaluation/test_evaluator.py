from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import flint
import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hbvsym.evaluation.arithmetic import Arithmetic
from hbvsym.evaluation.balls import Pole, Unclear, enclosing_decimals, leading_digits, precision
from hbvsym.evaluation.evaluator import Evaluator, value_of
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.standard import harmonic
from hbvsym.theory.notation import K, n, p, q, r
from tests import queues
from tests.evaluation.by_mpmath import MpmathEvaluator
from tests.paper import read_formulas, read_term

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
    assert value_of(curvature, at(3, "1/2")) == -5


def test_a_limit_or_a_vast_sum_has_no_value():
    assert value_of(t.Limit(p, p, "above", t.term(0)), {}) is None
    assert value_of(K(n, p, r), at(10**9, "1/3")) is None


@pytest.mark.parametrize("size", [1, 2, 5])
def test_the_value_of_k_is_the_mean_over_all_queues(size):
    point = at(size, "2/7")
    assert Evaluator().value(K(n, p, r), point) == queues.mean(size, point[p], point[r])


@given(
    st.sampled_from(
        [
            *map(read_term, ["q^n", "exp(-p) - q", "log(q)/p", "p^p", "(1 - q^n)/p", "(-p)^(n+1)"]),
            *(t.Rising(p, n), t.Rising(p - 8, n), t.Binomial(2 * n, n), harmonic(n), harmonic(n - 280)),
        ]
    ),
    st.fractions(Fraction(1, 1000), Fraction(999, 1000), max_denominator=1000),
)
def test_the_bounds_hold_mpmaths_value_and_are_close(term, chance):
    point, precise = at(300, chance), MpmathEvaluator(digits=200)
    with mpmath.workdps(200):
        low, high = map(mpmath.mpf, enclosing_decimals(Evaluator(exact_bits=100).value(term, point), 18))
        value = mpmath.mpf(precise.inexact(precise.value(term, point)))
        assert low <= value <= high < low + abs(value) / 10**15


def test_a_vast_value_is_written_with_its_exponent():
    vast = Evaluator().value(t.term(10) ** n / 3, {n: 10**30})
    assert enclosing_decimals(vast, 3) == (f"3.33e+{10**30 - 1}", f"3.34e+{10**30 - 1}")
    assert leading_digits(Fraction(-9996, 100), 3) == (-1, 2)


@pytest.mark.parametrize("text", ["exp(log(3)) != 3", "exp(log(3)) = 3", "0/(sqrt(2)^2 - 2) = 0"])
def test_rounding_never_decides_a_relation(text):
    with pytest.raises(Unclear):
        Evaluator().holds(read_formulas(text)[0], {})


def test_a_power_of_a_negative_number_keeps_its_sign_however_vast():
    assert Evaluator().holds(t.term(-3) ** n < 0, {n: 10**40 + 1})


def test_functions_are_exact_where_they_can_be_and_refuse_their_poles():
    function = Arithmetic(1000).function
    with precision(64):
        assert function("gamma", Fraction(6)) == 120
        assert function("sqrt", Fraction(9, 4)) == Fraction(3, 2)
        assert float(function("log", 1 + Fraction(1, 10**40))) == pytest.approx(1e-40, rel=1e-15, abs=0)
        for name in ("gamma", "log1p"):
            with pytest.raises(Pole):
                function(name, Fraction(-1))


def test_threads_keep_their_own_precision_and_leave_the_users_alone():
    def good_bits(digits):
        return Evaluator(digits).value(t.summation(t.Exp(p), p, 1, 200), {}).rel_accuracy_bits()

    before, wanted = flint.ctx.prec, [10, 300] * 20
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(good_bits, wanted)) == list(map(good_bits, wanted))
    assert flint.ctx.prec == before
