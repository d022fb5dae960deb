import copy
import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from hbvsym import Cumulative, Flushing, InputError, Persistent, reference
from hbvsym.reference._inputs import exact_number
from hbvsym.reference._needles import needle_of
from hbvsym.reference._precision import evaluate
from tests import queues

MODELS = [Persistent(), Flushing(0), Flushing(0.3), Flushing(1), Cumulative()]
THIRD = Fraction(1, 3)


def agrees(value, truth, digits):
    return abs(exact_number("value", value) - truth) <= abs(truth) / 10**digits


@pytest.mark.parametrize("model", MODELS, ids=repr)
@pytest.mark.parametrize("n", [1, 2, 3, 6])
def test_both_forms_equal_the_enumeration_of_every_queue_exactly(model, n):
    needle, parameters = needle_of(model)
    for p, r in [(THIRD, Fraction(2, 7)), (Fraction(0), THIRD), (Fraction(1), THIRD), (THIRD, Fraction(1))]:
        truth = queues.mean(n, p, r, model)
        assert needle.defining_sum(n, p, r, *parameters) == truth
        assert needle.closed_form(Fraction(n), p, r, *parameters) == truth
        assert agrees(reference.new_infections(n, p, r, model=model, digits=80), truth, 80)


def test_the_enumeration_gives_the_known_moments():
    chances = queues.distribution(8, "0.0065", "0.1")
    assert sum(chances) == 1
    assert float(sum(k * chance for k, chance in enumerate(chances))) == 0.017848537880405847
    assert float(1 - chances[0]) == 0.01469497822545852


@pytest.mark.parametrize("model", MODELS, ids=repr)
@pytest.mark.parametrize("p", [Fraction(1, 10**30), Fraction(1, 2), 1 - Fraction(1, 10**70)], ids=float)
@pytest.mark.parametrize("n", [100, 1001])
def test_sum_and_closed_form_give_every_digit_where_terms_cancel(model, p, n):
    needle, parameters = needle_of(model)
    truth = needle.closed_form(Fraction(n), p, THIRD, *parameters)
    assert agrees(reference.new_infections(n, p, THIRD, model=model), truth, 50)


def test_a_fractional_group_size_is_exact_where_the_power_is_rational():
    root = 1 - Fraction(1, 10**40)
    p, n = 1 - root**2, Fraction(15, 2)
    assert agrees(reference.new_infections(n, p, 1), root**2 * (n - (1 - root**15) / p), 50)


def test_extremes_follow_the_limits():
    assert agrees(reference.new_infections(7.5, "1e-400", 1), Fraction(195, 8) / 10**400, 50)
    assert agrees(reference.incidence(1e300, "1/4", "1/2"), Fraction(3, 8), 50)
    assert agrees(reference.new_infections(100, 0.5, 1), 49 + Fraction(1, 2**100), 50)
    barely = reference.new_infections(1 + Fraction(1, 10**80), "1/2", 1) * 10**80
    assert float(barely) == pytest.approx((1 - math.log(2)) / 2, rel=1e-15)


@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_rounds_repeat_the_enumerated_step(model):
    path = reference.trajectory(3, THIRD, "0.1", 3, model=model)
    truths = [queues.prevalence_after(3, THIRD, "0.1", k, model) for k in range(4)]
    assert all(agrees(value, truth, 50) for value, truth in zip(path, truths, strict=True))
    assert reference.prevalence_after(3, THIRD, "0.1", 3, model=model) == path[-1]


def test_a_saturated_population_stays_at_one():
    assert reference.prevalence_after(50.5, 0.5, 1, 200, model=Cumulative()) == 1


def test_every_spelling_of_a_number_is_read_exactly():
    spellings = ["0.65%", "0.0065", " 6.5e-3 ", "13/2000", Decimal("0.0065"), Fraction(13, 2000)]
    assert {exact_number("p", p) for p in spellings} == {Fraction(13, 2000)}
    floats = [0.0065, np.float64(0.0065), np.array(0.0065), mpmath.mpf(0.0065)]
    assert {exact_number("p", p) for p in floats} == {Fraction(0.0065)}
    assert exact_number("p", np.float32(0.1)) == Fraction(float(np.float32(0.1)))
    assert reference.new_infections(np.int8(100), 0.5, 1) == reference.new_infections(100, 0.5, 1)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"p": 1.46}, r"p = 1.46: did you mean 1.46% = 0.0146\?"),
        ({"p": "146%"}, "p = '146%' is not a probability"),
        ({"r": -0.1}, "r = -0.1"),
        ({"n": 0}, "n = 0"),
        ({"n": math.inf}, "n = inf"),
        ({"p": math.nan}, "p = nan"),
        ({"p": mpmath.nan}, "nan"),
        ({"p": [0.1, 0.2]}, "one finite number"),
        ({"p": np.array([0.1, 0.2])}, "one finite number"),
        ({"p": "one"}, "p = 'one'"),
        ({"p": "1/0"}, "p = '1/0'"),
        ({"p": 1j}, "p = 1j"),
        ({"p": "1e-999999999"}, "30,000 digits"),
        ({"n": "800%"}, "people per needle"),
        ({"rounds": "400%"}, "whole number"),
        ({"rounds": 1.5}, "rounds = 1.5"),
        ({"rounds": 10**9}, "whole number from 0 to"),
        ({"digits": 0}, "digits = 0"),
        ({"digits": 10**9}, "digits = 1000000000"),
        ({"model": "flushing"}, "model = 'flushing'"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        reference.prevalence_after(**({"n": 5, "p": 0.1, "r": 0.1} | changes))


def test_an_array_is_not_one_computed_value():
    with pytest.raises(InputError, match="loop over an array"):
        reference.error_in_ulp(np.ones(2), 1)


def test_a_value_that_never_settles_is_refused():
    with pytest.raises(InputError, match="does not settle"):
        evaluate(lambda mp: +mp.eps, [], 10)


def test_the_users_precision_is_neither_read_nor_changed():
    expected = reference.new_infections(7.5, 0.1, 0.1)
    with mpmath.workdps(5):
        assert reference.new_infections(7.5, 0.1, 0.1) == expected
        assert mpmath.mp.dps == 5
    assert mpmath.mp.dps == 15


def test_threads_keep_their_own_precision():
    def value(digits):
        return reference.prevalence_after(7.5, 0.1, 0.1, 20, digits=digits)

    asked = [10, 200, 30, 100] * 3
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(value, asked)) == [value(digits) for digits in asked]


def test_a_result_is_an_mpf_that_keeps_its_digits():
    value = reference.new_infections(2, THIRD, 1)
    ninths = "0." + "2" * 50
    assert isinstance(value, mpmath.mpf)
    assert str(value) == f"{value}" == mpmath.nstr(value, 50) == f"{value:.50f}" == ninths
    for same in [pickle.loads(pickle.dumps(value)), copy.deepcopy(value), abs(-value), 1 - (1 - value)]:
        assert str(same) == ninths
    for result in [value * 9, 9.0 * value, mpmath.mpf(9) * value, value / Fraction(1, 9), (4 / value) / 9]:
        assert agrees(result, 2, 50)
    assert agrees(value**2, Fraction(4, 81), 50)
    assert Fraction(2, 9) - Fraction(1, 10**50) < value < Fraction(2, 9) + Fraction(1, 10**50)
    assert reference.new_infections(2, 0.5, 1) == Fraction(1, 4) != value
    assert hash(reference.new_infections(2, 0.5, 1)) == hash(0.25)


@pytest.mark.parametrize(
    ("computed", "exact", "error"),
    [
        (1.0, 1, 0),
        (1 + 2**-52, 1, 1),
        (1.0, 1 - Fraction(1, 2**53), 1),
        (1.0, 1 + Fraction(1, 2**54), 0.25),
        (-3.0, -3 - 2**-50, 2),
        (5e-324, 0, 1),
        (0.0, Fraction(1, 2**1076), 0.25),
        (math.inf, mpmath.inf, 0),
        (1.0, math.inf, math.inf),
        (math.inf, 1, math.inf),
        (math.nan, 1, math.inf),
        (math.nan, math.nan, math.inf),
    ],
)
def test_error_in_ulp(computed, exact, error):
    assert reference.error_in_ulp(computed, exact) == error
