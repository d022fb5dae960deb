"""The count of new infections in one group.

Generated from proved theorems by ``make generate``. Do not edit.
"""
# fmt: off
# ruff: noqa

from typing import Any

import numpy
from hbvsym.arrays.primitives import maximum, minimum, nonzero
from hbvsym.numeric.generated.remainders import places_behind, spread, two_carriers
from numpy import log1p


def variance(n: Any, p: Any, r: Any) -> Any:
    """Var(n, p, r), by the theorem count_variance."""
    q = 1.0 - p
    theta = q * r
    return ((1.0 - r + p * r) * places_behind(n, p) + theta * spread(n, p)) * p * q * r


def divided_difference(n: Any, x: Any, y: Any) -> Any:
    """H(n, x, y), by the theorem count_any_stable."""
    delta = (y - x) / (1.0 - x)
    return (
        x / nonzero(y) * two_carriers(n, x) + (y - x) / nonzero(y) * numpy.exp((n - 2.0) * log1p(-x)) *
        places_behind(n, delta)
    )


def probability_of_any(n: Any, p: Any, r: Any) -> Any:
    """P_any(n, p, r), by the theorem count_any."""
    q = 1.0 - p
    theta = q * r
    return divided_difference(n, minimum(p, theta), maximum(p, theta)) * p * q * r


def first_binomial(n: Any, p: Any, r: Any) -> Any:
    """B(0, n, theta), by the lemma binomial_none."""
    return numpy.power(1 - r + p * r, n)


def next_binomial(k: Any, n: Any, p: Any, r: Any, binomial: Any) -> Any:
    """B(k + 1, n, theta), by the lemma binomial_next."""
    return (n - k) * ((1 - p) * r) / ((k + 1) * (1 - r + p * r)) * binomial


def no_case(n: Any, p: Any, r: Any) -> Any:
    """R(0, n, p, r), by the lemma count_none."""
    return p * (numpy.power(1 - r + p * r, n) - numpy.power(1 - p, n)) / (p - (1 - p) * r)


def one_case_fewer(p: Any, r: Any, binomial: Any, chance: Any) -> Any:
    """R(k - 1, n, p, r), by the lemma count_step_down."""
    return (p * binomial - (p - (1 - p) * r) * chance) / ((1 - p) * r)


def one_case_more(p: Any, r: Any, binomial: Any, chance: Any) -> Any:
    """R(k, n, p, r), by the lemma count_step_up."""
    return (p * binomial - (1 - p) * r * chance) / (p - (1 - p) * r)
