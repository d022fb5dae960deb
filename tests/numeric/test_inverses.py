import math
import pickle

import dask.array
import numpy as np
import pandas as pd
import pytest
import xarray

import hbvsym
from hbvsym import (
    Cumulative,
    Flushing,
    InputError,
    Persistent,
    group_size_for,
    min_group_size,
    peak_prevalence,
    prevalence_after,
    reference,
    rounds_for,
    transmission_for,
)

each_model = pytest.mark.parametrize(
    "model", [Persistent(), Flushing(0), Flushing(0.7), Cumulative()], ids=repr
)


def relative_error(value, truth):
    return float(abs(value / truth - 1))


def log_uniform(random, low, high, size):
    return np.exp(random.uniform(math.log(low), math.log(high), size))


def test_the_papers_crossings_are_recomputed():
    sizes = group_size_for([0.0146] * 4 + [0.05] * 2, 0.0065, 0.1, [1, 2, 3, 4, 4, 5])
    expected = [27.4929631952, 11.3118696882, 7.34470107011, 5.57428820695, 15.5714811935, 11.857734188]
    assert sizes == pytest.approx(expected, rel=1e-11)
    assert min_group_size(0.0146, 0.0065, 0.1, 4) == 6
    assert transmission_for(0.0146, 5, 0.0065, 4) == pytest.approx(0.11416000849378277, rel=1e-14)
    peaks = [0.5, 0.385698201166, 0.219306048485, 0.11176100344]
    assert peak_prevalence([2, 5, 20, 80]) == pytest.approx(peaks, rel=1e-11)


@each_model
@pytest.mark.parametrize(
    ("n", "p", "r", "rounds"),
    [
        (5.5, 0.0065, 0.1, 4),
        (1.001, 0.3, 1, 30),
        (3, 1e-250, 0.5, 2),
        (8, 0.9, 0.6, 1),
        (2.5, 1e-9, 0.05, 150),
    ],
)
def test_real_answers_match_the_reference(model, n, p, r, rounds):
    target = prevalence_after(n, p, r, rounds, model=model)
    size = reference.group_size_for(target, p, r, rounds, model=model, digits=17)
    assert relative_error(group_size_for(target, p, r, rounds, model=model), size) < 1e-12
    if r < 1:
        risk = reference.transmission_for(target, n, p, rounds, model=model, digits=17)
        assert relative_error(transmission_for(target, n, p, rounds, model=model), risk) < 1e-12


@each_model
def test_a_real_group_size_rounds_up_to_the_whole_group_that_gave_the_target(model):
    sizes = np.arange(2.0, 200.0)
    targets = prevalence_after(sizes, 0.0065, 0.1, 4, model=model)
    assert np.ceil(group_size_for(targets, 0.0065, 0.1, 4, model=model)).tolist() == sizes.tolist()


@pytest.mark.parametrize("p", [1e-12, 1e-100, 1e-290])
def test_a_huge_answer_is_found(p):
    size = reference.group_size_for(0.05, p, 0.1, digits=17)
    assert size > 1 / p
    assert relative_error(group_size_for(0.05, p, 0.1), size) < 1e-14
    assert relative_error(min_group_size(0.05, p, 0.1), size) < 1e-12


@each_model
def test_real_answers_reach_the_target_and_slightly_less_does_not_pass_it(model):
    random, size = np.random.default_rng(1), 2000
    n, r = 1 + log_uniform(random, 1e-12, 1e18, size), log_uniform(random, 1e-12, 1, size)
    p, rounds = log_uniform(random, 1e-30, 1, size), random.integers(1, 4, size)
    target = prevalence_after(n, p, r, rounds, model=model)
    top = prevalence_after(1e300, p, r, rounds, model=model)

    found = group_size_for(target, p, r, rounds, model=model)
    assert np.all(np.isfinite(found) | (target > top * (1 - 1e-14)))
    found[np.isinf(found)] = n[np.isinf(found)]
    assert np.all(prevalence_after(found, p, r, rounds, model=model) >= target)
    less = np.maximum(found * (1 - 1e-13), 1)
    assert np.all(prevalence_after(less, p, r, rounds, model=model) <= target * (1 + 1e-14))

    risk = transmission_for(target, n, p, rounds, model=model)
    assert np.array_equal(np.isinf(risk), target == 1)
    risk[target == 1] = r[target == 1]
    assert np.all(prevalence_after(n, p, risk, rounds, model=model) >= target)
    assert np.all(prevalence_after(n, p, risk * (1 - 1e-13), rounds, model=model) <= target * (1 + 1e-14))


def first_to_reach(values, targets):
    return np.argmax(values >= targets[:, np.newaxis], axis=1)


@each_model
@pytest.mark.parametrize(
    ("p", "r", "rounds"),
    [(0.0065, 0.1, 4), (1e-200, 0.3, 1), (0.5, 1e-15, 3), (0.3, 1, 9), (1 - 1e-14, 0.5, 2)],
)
def test_whole_group_sizes_are_the_first_to_reach_a_value_or_its_neighbours(model, p, r, rounds):
    values = prevalence_after(np.arange(1, 301), p, r, rounds, model=model)
    targets = np.concatenate([values, np.nextafter(values, 0), np.nextafter(values, 1)])
    targets = targets[targets <= values.max()]
    assert np.array_equal(
        min_group_size(targets, p, r, rounds, model=model), 1 + first_to_reach(values, targets)
    )


@each_model
@pytest.mark.parametrize(
    ("n", "p", "r"), [(5, 0.0065, 0.1), (2.5, 1e-200, 0.3), (8, 0.5, 1e-15), (50, 0.3, 1)]
)
def test_rounds_are_the_first_to_reach_a_value_or_its_neighbours(model, n, p, r):
    values = hbvsym.trajectory(n, p, r, 300, model=model)
    targets = np.concatenate([values, np.nextafter(values, 0), np.nextafter(values, 1)])
    targets = targets[targets <= values.max()]
    assert np.array_equal(rounds_for(targets, n, p, r, model=model), first_to_reach(values, targets))


@each_model
def test_a_large_whole_answer_reaches_the_target_and_one_fewer_does_not(model):
    random = np.random.default_rng(2)
    n, p = log_uniform(random, 1e3, 1e9, 500).round(), log_uniform(random, 1e-12, 1e-2, 500)
    target = prevalence_after(n, p, 0.1, 2, model=model)
    found = min_group_size(target, p, 0.1, 2, model=model)
    assert np.all(prevalence_after(found, p, 0.1, 2, model=model) >= target)
    assert np.all(prevalence_after(found - 1, p, 0.1, 2, model=model) < target)
    assert np.array_equal(found[n < 1e6], n[n < 1e6])


@pytest.mark.parametrize(("target", "p"), [(0, 0), (0.1, 0.5), (0.5, 0.5), (1, 1)])
def test_a_target_already_reached_needs_nothing(target, p):
    assert group_size_for(target, p, 0, 0) == min_group_size(target, p, 0.1) == 1
    assert transmission_for(target, 1, p) == rounds_for(target, 1, p, 0) == 0


@each_model
def test_nothing_is_reached_without_carriers_risk_sharing_or_rounds(model):
    answers = [
        group_size_for(0.5, [0, 0.1, 0.1], [1, 0, 1], [1, 1, 0], model=model),
        min_group_size(0.5, [0, 0.1, 0.1], [1, 0, 1], [1, 1, 0], model=model),
        transmission_for(0.5, [1, 5, 5], [0.1, 0, 0.1], [1, 1, 0], model=model),
        rounds_for(0.5, [1, 5, 5], [0.1, 0, 0.1], [1, 1, 0], model=model),
    ]
    assert np.all(np.isposinf(answers))


@pytest.mark.parametrize(
    ("ceiling", "rounds", "model"),
    [(0.75, 1, Persistent()), (0.875, 2, Persistent()), (0.625, 1, Flushing(0)), (1, 1, Cumulative())],
)
def test_the_ceiling_is_out_of_reach_and_just_below_it_is_not(ceiling, rounds, model):
    for inverse in (group_size_for, min_group_size):
        assert inverse(ceiling, 0.5, 0.5, rounds, model=model) == math.inf
        assert 1e13 < inverse(math.nextafter(ceiling, 0), 0.5, 0.5, rounds, model=model) < 1e18


def test_a_needle_that_is_flushed_clean_cannot_explain_the_papers_cohort():
    assert (
        group_size_for([0.00949, 0.0095, 0.0146], 0.0065, 0.1, 4, model=Flushing(0)).tolist()[1:]
        == [math.inf] * 2
    )
    assert group_size_for(0.00949, 0.0065, 0.1, 4, model=Flushing(0)) < math.inf


def test_everyone_is_never_infected():
    assert group_size_for(1, 0.5, 1, 100) == transmission_for(1, 50, 0.5, 100) == math.inf
    assert rounds_for(1, [5, 2], 0.0065, [0.1, 1e-9]).tolist() == [math.inf] * 2


def test_the_risk_may_be_exactly_one():
    assert transmission_for(0.625, 2, 0.5) == pytest.approx(1, rel=2e-15)
    assert transmission_for(math.nextafter(0.625, 1), 2, 0.5) == math.inf


def test_rounds_are_found_up_to_the_limit_and_refused_past_it():
    target = prevalence_after(2, 0.01, 1e-4, 10_000)
    assert rounds_for(target, 2, 0.01, 1e-4) == 10_000
    for r in (1e-4, 1e-30):
        with pytest.raises(InputError, match=r"target = .* limit of 10,000 rounds, from n = 2, p = 0\.01"):
            rounds_for([0.005, math.nextafter(target, 1)], 2, 0.01, r)


@pytest.mark.parametrize("n", [1 + 2**-52, 1 + 1e-8, 1.5, 2, 3, 7.5, 1e3, 1e9, 2.0**53, 1e40, 1.7e308])
def test_the_peak_matches_the_reference(n):
    assert reference.error_in_ulp(peak_prevalence(n), reference.peak_prevalence(n, digits=20)) <= 8


def test_the_peak_is_where_infections_are_greatest():
    n = np.array([[1.5], [2], [20], [1e4]])
    around = hbvsym.new_infections(n, peak_prevalence(n) * [1 - 1e-5, 1, 1 + 1e-5], 0.3)
    assert np.all(around.argmax(axis=1) == 1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: group_size_for(1.46, 0.0065, 0.1), r"target = 1.46: did you mean 1.46% = 0.0146\?"),
        (lambda: min_group_size(0.1, 0.01, [0.1, -1]), r"r\[1\] = -1"),
        (lambda: transmission_for(0.1, 0, 0.01), "n = 0"),
        (lambda: group_size_for(0.1, 0.01, 0.1, 2.5), "rounds = 2.5"),
        (lambda: transmission_for(0.1, 5, 0.01, 10**9), "10,000"),
        (lambda: rounds_for(0.1, 5, 0.01, 0.1, model="flushing"), "model = 'flushing'"),
        (lambda: peak_prevalence([2, 1]), r"n\[1\] = 1: K has a peak only"),
        (lambda: peak_prevalence(5, model=Cumulative()), "so give r"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize(
    ("inverse", "rest"),
    [
        (group_size_for, (0.0065, 0.1, 4)),
        (min_group_size, (0.0065, 0.1, 4)),
        (transmission_for, (5, 0.0065, 4)),
        (rounds_for, (5, 0.0065, 0.1)),
    ],
)
def test_an_inverse_behaves_like_a_ufunc(inverse, rest):
    targets = np.array([0.0146, np.nan, 0.001, 0.9, 0.03] * 4)
    expected = [inverse(float(target), *rest) for target in targets]
    assert {type(value) for value in expected} == {float}
    assert np.array_equal(np.isnan(expected), np.isnan(targets))
    assert inverse(np.empty((0, 3)), *rest).shape == (0, 3)
    assert inverse(np.ma.masked_invalid(targets), *rest).mask.tolist() == np.isnan(targets).tolist()
    for wrap in (np.array, pd.Series, xarray.DataArray, dask.array.from_array):
        result = pickle.loads(pickle.dumps(inverse(wrap(targets), *rest)))
        assert type(result) is type(wrap(targets))
        assert np.array_equal(np.asarray(result), expected, equal_nan=True)
