import math
from fractions import Fraction

import numpy as np
import pytest

from hbvsym import Flushing, InputError, distribution, reference
from hbvsym.numeric.estimation import chance_of_at_least, estimate_risk, relative_likelihood
from hbvsym.numeric.followers import followers


def total(people, n, p, r):
    """The chance of each total, from the distribution of each group."""
    chances = np.ones(1)
    for size in filter(None, [n] * (people // n) + [people % n]):
        chances = np.convolve(chances, distribution(size, p, r))
    return chances


def test_seven_cases_among_four_hundred():
    assert chance_of_at_least(7, 400, 10, 0.03, 0.1) == pytest.approx(0.24255189060255951, rel=1e-14)
    estimate, low, high = estimate_risk(7, 400, 10, 0.03)
    assert (round(estimate, 7), round(low, 11), round(high, 11)) == (0.1414992, 0.05197755656, 0.42954468999)


def test_no_cases_give_an_upper_bound():
    assert estimate_risk(0, 400, 10, 0.03) == (0, 0, pytest.approx(0.09214122048, rel=1e-10))


@pytest.mark.parametrize("level", [0.5, 0.95])
@pytest.mark.parametrize(("people", "n", "p"), [(63, 10, 0.03), (40, 2, 0.4), (50, 50, 0.1)])
def test_the_exact_coverage_is_at_least_the_level(people, n, p, level):
    intervals = [estimate_risk(cases, people, n, p, level) for cases in range(len(total(people, n, p, 1)))]
    ends = {end for found in intervals if found.explained for end in found[1:]}
    # The coverage is least just outside the end of some interval.
    for r in {min(end * (1 + side * 1e-9), 1) for end in ends for side in (-1, 1)} | {0.1, 1}:
        covers = [found.low <= r <= found.high for found in intervals]
        assert total(people, n, p, r) @ covers >= level


@pytest.mark.parametrize(
    "problem",
    [
        (7, 400, 10, 0.03),
        (1, 25, 7, 0.2),
        (12, 30, 30, 0.05),
        (3, 10**5, 8, 1e-3),
        (9, 20, 10, 0.3),
        (30, 40, 10, 0.03),
    ],
)
def test_the_estimate_matches_the_reference(problem):
    exact = tuple(map(float, reference.estimate_risk(*problem, digits=14)))
    assert estimate_risk(*problem) == pytest.approx(exact, rel=1e-11, abs=0)


@pytest.mark.parametrize(
    "problem",
    [
        (150, 400, 10, 0.03, 0.01),
        (100, 303, 100, 1e-30, 0.5),
        (9, 10, 10, 1e-20, 1),
        (2, 50, 5, 1 - 1e-12, 1e-100),
        (40, 10**5, 10, 0.001, 0.001),
        (1, 10**5, 10, 0.5, 1),
    ],
)
def test_the_tail_keeps_its_digits(problem):
    exact = float(reference.chance_of_at_least(*problem, digits=17))
    assert exact > 0
    assert chance_of_at_least(*problem) == pytest.approx(exact, rel=1e-12, abs=0)


def test_the_reference_agrees_with_exact_fractions():
    one_case = Fraction(1, 3) * Fraction(2, 3) * Fraction(1, 5)  # In a pair.
    exact = sum(math.comb(6, k) * one_case**k * (1 - one_case) ** (6 - k) for k in range(4, 7))
    assert abs(reference.chance_of_at_least(4, 13, 2, "1/3", "1/5") / exact - 1) < 1e-48


@pytest.mark.parametrize("cases", [60, 150])
@pytest.mark.parametrize("p", [0.004, 0.01, 0.02])
def test_the_highest_of_several_peaks_is_found(cases, p):
    risks = np.linspace(0.02, 1, 50)
    found = estimate_risk(cases, 600, 200, p, 0.999).estimate
    heights = np.array([total(600, 200, p, r)[cases] for r in (found, *risks)])
    assert heights.argmax() == 0
    assert relative_likelihood(cases, 600, 200, p, risks) == pytest.approx(
        heights[1:] / heights[0], abs=1e-11
    )


def test_long_laws_are_convolved_term_by_term():
    group = followers(5000, 5000, 0.001).chances
    np.testing.assert_allclose(followers(10_000, 5000, 0.001).chances, np.convolve(group, group), rtol=1e-12)


@pytest.mark.parametrize(
    "problem", [(200, 400, 10, 0.03), (1, 400, 1, 0.5), (1, 400, 10, 0), (1, 400, 10, 1)]
)
def test_a_count_that_no_risk_explains_is_said_to_be_so(problem):
    found = estimate_risk(*problem)
    assert found == (math.inf,) * 3 and not found.explained
    assert "Even r = 1 cannot explain" in repr(found)


def test_a_count_that_could_not_have_been_otherwise_rules_nothing_out():
    assert estimate_risk(0, 400, 1, 0.5) == (0, 0, 1)


def test_the_chance_broadcasts_and_keeps_gaps():
    np.testing.assert_array_equal(chance_of_at_least([0, 1, np.nan, 2], 2, 2, 0.5, 1), [1, 0.25, np.nan, 0])


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        ((401, 400, 10, 0.03), "more cases than people"),
        ((7, 10**6 + 1, 10, 0.03), "1 to 1,000,000"),
        ((7, 10**6, 101, 0.03), "the limit is 100"),
        ((7, 400, 7.5, 0.03), "whole number"),
        ((7, 400, 10, 0.03, 95), "level"),
        (([7, 8], 400, 10, 0.03), "single numbers"),
    ],
)
def test_bad_input_is_named(problem, message):
    with pytest.raises(InputError, match=message):
        estimate_risk(*problem)


def test_another_needle_is_refused():
    with pytest.raises(InputError, match="does not support"):
        estimate_risk(7, 400, 10, 0.03, model=Flushing(0.5))
