"""Binomial chances for any number of trials, and the exact interval for a surveyed prevalence.

The interval is that of Clopper and Pearson (Biometrika 26:404, 1934): its lower end is the p at which
k positives or more have the chance (1 − level)/2, and its upper end likewise for k or fewer.
"""

import math
from collections.abc import Callable
from functools import partial
from statistics import NormalDist
from typing import Any

import numpy as np

from hbvsym._errors import InputError
from hbvsym._numerals import number
from hbvsym._summaries import Estimate
from hbvsym.arrays.arguments import Domain
from hbvsym.arrays.elementwise import apply
from hbvsym.numeric.generated import evidence as generated
from hbvsym.numeric.roots import Array, among
from hbvsym.numeric.single_values import tail_for

_POSITIVE = Domain(0, 1e12, "give a whole number of people, from 0 to 10^12", whole=True)
_TESTED = Domain(1, 1e12, "give a whole number of people, from 1 to 10^12", whole=True)

_SERIES_FROM = 24  # From here on, the first term left out of Stirling's series is below 10⁻¹⁷.
_SMALL_CORRECTIONS = np.array(
    [0.0]
    + [
        math.log(math.factorial(m) / m**m * math.exp(m) / math.sqrt(math.tau * m))
        for m in range(1, _SERIES_FROM)
    ]
)
_STEPS_AT_ONCE = 4
_SETTLED = 1e-8  # Of a standard error. Newton's next step would be the square of this.


def _stirling_correction(m: Any) -> Array:
    """log m! less the logarithm of Stirling's formula (DLMF 5.11.1)."""
    x = 1 / (m * m)
    series = (1 / 12 - x * (1 / 360 - x * (1 / 1260 - x * (1 / 1680 - x / 1188)))) / m
    return np.where(m < _SERIES_FROM, _SMALL_CORRECTIONS[np.minimum(m, _SERIES_FROM - 1).astype(int)], series)


def _log_peak(k: Any, n: Any) -> Array:
    """log B(k; n, k/n), for 0 < k < n."""
    corrections = _stirling_correction(n) - _stirling_correction(k) - _stirling_correction(n - k)
    return corrections - np.log(math.tau * k * ((n - k) / n)) / 2


def log_binomial(k: float, n: Array) -> Callable[[Any, Any], Array]:
    """log B(k; n, p) for each whole n ≥ k, as a function of p and q = 1 − p. Both must be positive."""
    with np.errstate(all="ignore"):
        peak = _log_peak(np.float64(k), n)
    certain = n == k

    def at(p: Any, q: Any) -> Array:
        with np.errstate(all="ignore"):
            if k == 0:
                return n * generated.log_ratio(q, -p)
            inside = peak + generated.log_below_peak(k, n, p, q)
            return np.where(certain, k * generated.log_ratio(p, -q), inside)

    return at


def _tail_over_first_term(k: Array, n: Array, odds: Array) -> Array:
    """P(X ≥ k)/P(X = k), for a mean below k.

    The series is F(k − n, 1; k + 1; −odds). Gauss's continued fraction for it (DLMF 15.7) is run forwards
    by Lentz's method. At a fixed distance into the tail its length does not grow with n.
    """
    answer, places = np.empty(k.size), np.arange(k.size)
    tolerance = 1e-15 * np.sqrt(np.minimum(k, n - k))  # The first step cancels as much.
    above, below, value, m = np.ones(k.size), np.zeros(k.size), np.ones(k.size), 0
    while places.size:
        for _ in range(_STEPS_AT_ONCE):
            middle = k + (2 * m + 1)
            shared = odds / middle
            falling = shared * (k + m) * np.minimum(k + m - n, 0) / (middle - 1)
            for part in (falling, shared * (m + 1) * (n + (m + 1)) / (middle + 1)):
                above, below = 1 + part / above, 1 / (1 + part * below)
                value *= (change := above * below)
            m += 1
        answer[places] = 1 / value
        places, k, n, odds, tolerance, above, below, value = among(
            np.abs(change - 1) > tolerance, [places, k, n, odds, tolerance, above, below, value]
        )
    return answer


def _lowest_odds(k: Array, n: Array, tail: float) -> Array:
    """The odds p/q at which k successes or more have the chance ``tail``, which is below ½.

    The logarithm of the tail is concave in that of the odds, so Newton's method cannot stray.
    """
    answer = np.where(k == 0, 0.0, 1 / np.expm1(-math.log(tail) / n))
    places = np.flatnonzero((k > 0) & (k < n))
    k, n = k[places], n[places]
    z, spread, peak = NormalDist().inv_cdf(tail), np.sqrt(1 / k + 1 / (n - k + 1)), _log_peak(k, n)
    odds = k / (n - k + 1) * np.exp(z * spread - (z * z + 2) / 6 * (1 / k - 1 / (n - k + 1)))
    while places.size:
        p, q = odds / (1 + odds), 1 / (1 + odds)
        ratio = _tail_over_first_term(k, n, odds)
        excess = peak + generated.log_below_peak(k, n, p, q) + np.log(ratio / tail)
        step = -excess / (p * q * generated.tail_slope(k, p, 1 / ratio))
        answer[places] = odds = odds * np.exp(step)
        places, k, n, odds, spread, peak = among(
            np.abs(step) > _SETTLED * spread, [places, k, n, odds, spread, peak]
        )
    return answer


def _share(positive: Array, tested: Array) -> Array:
    if (too_many := positive > tested).any():
        k, n = positive[too_many][0], tested[too_many][0]
        raise InputError(
            f"{number(k)} positive of {number(n)} tested: there cannot be more positive than tested"
        )
    return positive / tested


def _low(tail: float, positive: Array, tested: Array) -> Array:
    _share(positive, tested)
    odds = _lowest_odds(positive, tested, tail)
    return odds / (1 + odds)


def _high(tail: float, positive: Array, tested: Array) -> Array:
    _share(positive, tested)
    return 1 / (1 + _lowest_odds(tested - positive, tested, tail))


def survey_prevalence(positive: Any, tested: Any, level: float = 0.95) -> Estimate:
    """positive/tested as ``.estimate``, and its exact (Clopper–Pearson) interval, ``.low`` to ``.high``.

    The counts are whole, up to 10¹², and broadcast. The people are taken to be a simple random sample.

    >>> [round(x, 6) for x in survey_prevalence(358, 18152)]
    [0.019722, 0.017749, 0.021851]
    """
    tail = tail_for("survey_prevalence", level)
    counts = {"positive": (positive, _POSITIVE), "tested": (tested, _TESTED)}
    return Estimate(*(apply(part, counts) for part in (_share, partial(_low, tail), partial(_high, tail))))
