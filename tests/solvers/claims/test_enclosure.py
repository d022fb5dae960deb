from fractions import Fraction

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hbvsym.evaluation.evaluator import Evaluator
from hbvsym.solvers.claims.enclosure import Enclosure, Unclear, holds, reported
from hbvsym.solvers.claims.numerals import numeral, ratio
from hbvsym.theory.notation import n, p, r
from tests import queues
from tests.paper import read_formulas, read_term

CHANCES = st.fractions(Fraction(1, 1000), Fraction(999, 1000), max_denominator=1000)


@pytest.mark.parametrize("size", [1, 2, 5])
def test_the_value_of_k_is_the_mean_over_all_queues(size):
    point = {n: Fraction(size), p: Fraction(2, 7), r: Fraction(1, 3)}
    assert Enclosure().value(read_term("K(n,p,r)"), point) == queues.mean(size, point[p], point[r])


@given(st.sampled_from(["q^n", "exp(-p) - q", "log(q)/p", "p^p", "(1 - q^n)/p"]), CHANCES)
def test_the_reported_bounds_hold_the_value_and_are_close(text, chance):
    term, point = read_term(text), {n: Fraction(5000), p: chance}
    precise = Evaluator(digits=200)
    with mpmath.workdps(200):
        low, high = map(mpmath.mpf, reported(Enclosure().value(term, point)))
        value = mpmath.mpf(precise.inexact(precise.value(term, point)))
        assert low < value < high < low + abs(value) / 10**15


def test_rounding_never_decides_a_relation():
    for text in ("exp(log(3)) != 3", "exp(log(3)) = 3", "0/(sqrt(2)^2 - 2) = 0"):
        assert not holds(read_formulas(text)[0], {})
    with pytest.raises(Unclear):
        Enclosure().value(read_term("1/(sqrt(2)^2 - 2)"), {})


@given(st.fractions(), st.integers(-80, 80), st.integers(-2, 2))
def test_a_numeral_is_exact(number, scale, shift):
    value = shift + number * Fraction(10) ** scale
    assert Evaluator().value(read_term(numeral(value)), {}) == value


def test_a_ratio_may_be_longer_than_python_prints():
    assert ratio(Fraction(1, 10**5000)) == "1/1" + "0" * 5000
