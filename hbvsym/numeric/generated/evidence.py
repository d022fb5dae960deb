"""Binomial chances of any size, the people behind a carrier, and a round in which some infections clear.

Generated from proved theorems by ``make generate``. Do not edit.
"""
# fmt: off
# ruff: noqa

from typing import Any

import numpy
from hbvsym.arrays.primitives import nonzero
from numpy import less, log1p, where


def log_ratio(ratio: Any, gap: Any) -> Any:
    """log(ratio), where gap = ratio - 1."""
    return where(less(ratio, 0.5), numpy.log(ratio), log1p(gap))


def log_below_peak(k: Any, n: Any, p: Any, q: Any) -> Any:
    """log(B(k, n, p)/B(k, n, k/n)), by the lemma binomial_from_peak."""
    excess = p * (n - k) - q * k
    return k * log_ratio(n * p / k, excess / k) + (n - k) * log_ratio(n * q / (n - k), -excess / (n - k))


def tail_slope(k: Any, p: Any, binomial: Any) -> Any:
    """diff(B_tail(k, n, p), p), by the theorem tail_slope."""
    return k * binomial / p


def score(k: Any, n: Any, p: Any, q: Any) -> Any:
    """The slope of log B(k, n, p) in p, by the lemma binomial_slope."""
    return (k - n * p) / (p * q)


def followers(j: Any, n: Any, p: Any) -> Any:
    """The chance that j people follow the first carrier, by the lemma followers_total."""
    return p * numpy.exp((n - 1.0 - j) * log1p(-p))


def infected(incidence: Any, p: Any, z: Any) -> Any:
    """X(n, p, r, z), by the theorem immune_round."""
    q = 1.0 - p
    return incidence * ((1.0 - p - z) / nonzero(q))


def carriers_after(p: Any, c: Any, x: Any) -> Any:
    """The carriers after a round, by the lemma immune_balance."""
    return p + c * x


def immune_after(z: Any, c: Any, x: Any) -> Any:
    """The immune after a round, by the lemma immune_balance."""
    return z + (1.0 - c) * x
