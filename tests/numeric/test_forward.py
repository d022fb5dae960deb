import itertools
import sys
from fractions import Fraction

import numpy as np
import pytest

import hbvsym
from hbvsym import Cumulative, Flushing, InputError, Persistent, reference
from tests import queues

MODELS = [Persistent(), Cumulative(), Flushing(0), Flushing(0.5), Flushing(1 - 1e-12)]
EDGE_SIZES = [1, 1 + 2**-52, 1.5, 2, 3, 7.5, 100, 1e9, 2.0**53]
EDGE_PREVALENCES = [
    0,
    1e-280,
    1e-170,
    1e-17,
    1e-6,
    0.25,
    0.5 - 2**-54,
    0.5,
    0.5 + 2**-53,
    0.75,
    1 - 2**-53,
    1,
]


def points(count):
    """The edges, then each kind of n with each kind of p, then n·p about where the exponential is reduced."""
    rng = np.random.default_rng(2013)
    u = rng.uniform
    sizes = [1 + 10 ** u(-15, 0, count), rng.integers(2, 30, count), u(2, 100, count), 2 ** u(0, 53, count)]
    prevalences = [
        10 ** u(-280, -17, count),
        10 ** u(-17, 0, count),
        u(0, 1, count),
        1 - 10 ** u(-16, 0, count),
    ]
    pairs = [np.array(list(itertools.product(EDGE_SIZES, EDGE_PREVALENCES))).T]
    pairs += map(np.array, itertools.product(sizes, prevalences))
    pairs.append(np.array([1 + sizes[3], np.minimum(u(0, 3, count) / sizes[3], 1)]))
    n, p = np.hstack(pairs)
    return n, p, u(0.01, 1, len(n))


def worst_error(values, twin, *columns, **options):
    rows = zip(values, *(column.tolist() for column in columns), strict=True)
    return max(reference.error_in_ulp(value, twin(*row, digits=20, **options)) for value, *row in rows)


def test_new_infections_are_within_8_ulp(backend):
    columns = points(60)
    assert worst_error(hbvsym.new_infections(*columns), reference.new_infections, *columns) <= 8


def test_no_product_underflows_on_the_way_to_a_normal_result():
    point = 2.0**53, 1 - 2**-53, 1e-300
    assert reference.error_in_ulp(hbvsym.new_infections(*point), reference.new_infections(*point)) <= 8


def test_the_plain_closed_form_fails_the_same_measure():
    n, p, r = np.array([[10.0], [1e-6], [0.1]])
    assert worst_error(r * (1 - p) * (n - (1 - (1 - p) ** n) / p), reference.new_infections, n, p, r) > 1e9


@pytest.mark.parametrize("model", MODELS, ids=repr)
@pytest.mark.parametrize("name", ["new_infections", "incidence", "prevalence_after"])
def test_every_model_is_within_16_ulp(name, model):
    columns = points(5)
    options = {"model": model, **({"rounds": 3} if name == "prevalence_after" else {})}
    values = getattr(hbvsym, name)(*columns, **options)
    assert worst_error(values, getattr(reference, name), *columns, **options) <= 16


@pytest.mark.parametrize("model", MODELS[:4], ids=repr)
def test_new_infections_are_the_mean_over_every_queue(model):
    for n, p, r in itertools.product([1, 2, 5], [0, 1 / 1024, 0.75, 1], [0, 0.125, 1]):
        exact = queues.mean(n, Fraction(p), Fraction(r), model=model)
        assert reference.error_in_ulp(hbvsym.new_infections(n, p, r, model=model), exact) <= 4


@pytest.mark.parametrize("model", [Persistent(), Cumulative(), Flushing(0.5)], ids=repr)
def test_floats_and_arrays_give_the_same_bits(backend, model):
    n, p, r = points(20)
    for function in (hbvsym.new_infections, hbvsym.prevalence_after):
        one_by_one = [function(*point, model=model) for point in zip(n, p, r, strict=True)]
        assert function(n, p, r, model=model).tolist() == one_by_one


def test_a_needle_that_is_never_flushed_gives_the_papers_bits():
    columns = points(20)
    assert np.array_equal(hbvsym.new_infections(*columns, model=Flushing(1)), hbvsym.new_infections(*columns))


@pytest.mark.parametrize("model", [*MODELS, Flushing(1)], ids=repr)
def test_prevalence_stays_between_its_start_and_one_at_the_extremes(model):
    rng = np.random.default_rng(0)
    n = np.array([1, 2, 2.0**53, 1e17, 3e20, 1e300, sys.float_info.max])[:, None, None]
    p = np.array([0, 5e-324, 1e-310, 1, *rng.uniform(0, 1, 300)])[:, None]
    after = hbvsym.prevalence_after(n, p, [0, 5e-324, 1], model=model)
    assert ((p <= after) & (after <= 1)).all()


@pytest.mark.parametrize(
    ("model", "percent"), [(Persistent(), 2.0895), (Cumulative(), 2.1304), (Flushing(0), 0.9070)], ids=repr
)
def test_four_rounds_of_eight(model, percent):
    assert round(100 * hbvsym.prevalence_after(8, 0.0065, 0.1, 4, model=model), 4) == percent


def test_rounds_are_single_rounds_in_turn_however_they_are_asked_for(backend):
    n, p, r = points(2)
    steps = [p]
    for _ in range(10):
        steps.append(steps[-1] + hbvsym.incidence(n, steps[-1], r))
    expected = np.minimum(np.transpose(steps), 1)
    assert np.array_equal(hbvsym.trajectory(n, p, r, 10), expected)
    assert np.array_equal(hbvsym.prevalence_after(n, p, r, 10), expected[:, 10])
    assert np.array_equal(
        hbvsym.prevalence_after(n[:, None], p[:, None], r[:, None], np.arange(11)), expected
    )


def test_no_rounds_change_nothing():
    assert hbvsym.prevalence_after(8, 0.0065, 0.1, 0) == 0.0065
    assert hbvsym.trajectory(8, 0.0065, 0.1, 0).tolist() == [0.0065]


@pytest.mark.parametrize("function", [hbvsym.prevalence_after, hbvsym.trajectory])
@pytest.mark.parametrize("rounds", [-1, 2.5, 10_001, 10**12, float("inf")])
def test_rounds_past_the_limit_or_not_whole_are_refused(function, rounds):
    with pytest.raises(InputError, match="whole number from 0 to 10,000"):
        function(8, 0.0065, 0.1, rounds)


@pytest.mark.parametrize("rounds", [[1, 2], np.nan, np.ma.masked])
def test_a_trajectory_has_one_length(rounds):
    with pytest.raises(InputError, match="one whole number"):
        hbvsym.trajectory(8, 0.0065, 0.1, rounds)


@pytest.mark.parametrize("size", [1, 100])
@pytest.mark.parametrize("model", [Persistent(), Cumulative(), Flushing(0)], ids=repr)
def test_a_missing_argument_gives_a_missing_result_even_where_it_would_not_matter(backend, model, size):
    for point in [(1, 0, 0, 0), (1, 0, 0, 1), (8, 1, 0.5, 2)]:
        for place in range(4):
            arguments = [*point[:place], np.full(size, np.nan), *point[place + 1 :]]
            assert np.isnan(hbvsym.prevalence_after(*arguments, model=model)).all()
            if place < 3:
                assert np.isnan(hbvsym.new_infections(*arguments[:3], model=model)).all()
