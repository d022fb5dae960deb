"""Exponentials and logarithms as straight lines of arithmetic, which vector instructions can run.

Each is within 8 roundings of the true value: 3 or 4 from the short series, at most doubled when the range is
put back. The series are Taylor's, shortened at a cost of less than a tenth of a rounding.

>>> log1p(expm1(1e-20)), round(log(exp(500.0)), 12)
(1e-20, 500.0)
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from hbvsym.arrays.primitives import maximum, nearest_power, power_below

_LOG_2 = math.log(2)
_LOG_2_HEAD = 2977044471 / 2**32  # Its product with any exponent of a double is exact.
_LOG_2_TAIL = 1.9082149292705877e-10


def economised(series: Sequence[Fraction], end: Fraction, terms: int) -> list[float]:
    """A shorter polynomial that stays near this one from 0 to ``end``, by Lanczos's method.

    Each step takes away a multiple of a Chebyshev polynomial. Dropping c·xᵈ costs at most 2·|c|·(end/4)ᵈ.
    """
    kept = list(series)
    for degree in reversed(range(terms, len(series))):
        top = kept.pop()
        for k in range(degree):
            share = Fraction(2 * degree * math.comb(degree + k, 2 * k), degree + k)
            kept[k] -= top * share * (-end / 4) ** (degree - k)
    return [float(coefficient) for coefficient in kept]


_BERNOULLI = ("1/6", "-1/30", "1/42", "-1/30", "5/66", "-691/2730", "7/6")
BERNOULLI = {2 * k: Fraction(text) for k, text in enumerate(_BERNOULLI, 1)}
_COTH = economised([b / math.factorial(k) for k, b in BERNOULLI.items()], Fraction(121, 1000), 5)
_ATANH = economised([Fraction(2, odd) for odd in range(3, 27, 2)], Fraction(295, 10_000), 7)


def exp(y: Any) -> Any:
    """For y up to 709. Below -708 it is exp(-708)."""
    scale, rest = _exponential(y)
    return scale * rest + scale


def expm1(y: Any) -> Any:
    """For y up to 709."""
    scale, rest = _exponential(y)
    return scale * rest + (scale - 1.0)


def log(x: Any) -> Any:
    """For x from 2⁻¹⁰²¹ to 2¹⁰²¹."""
    k, inverse = power_below(x * math.sqrt(2))
    return k * _LOG_2 + _small_logarithm(inverse * x - 1.0)


def log1p(x: Any) -> Any:
    """For x above -1, up to 2¹⁰²¹."""
    k, inverse = power_below((1.0 + x) * math.sqrt(2))
    return k * _LOG_2 + _small_logarithm(inverse * x + (inverse - 1.0))


def _exponential(y: Any) -> tuple[Any, Any]:
    """2ᵏ and exp(t) - 1, where y = k·log(2) + t. The second is t/(t/2·coth(t/2) - t/2)."""
    y = maximum(y, -708.0)
    k, scale = nearest_power(y * (1 / _LOG_2))
    t = y - k * _LOG_2_HEAD - k * _LOG_2_TAIL
    return scale, t / (1.0 + t * (t * horner(_COTH, t * t) - 0.5))


def _small_logarithm(f: Any) -> Any:
    """log(1 + f) = 2·atanh(w), with 1 + f within a factor √2 of 1. As 2w = f - w·f, f is the leading term."""
    w = f / (2.0 + f)
    square = w * w
    return f + w * (square * horner(_ATANH, square) - f)


def horner(coefficients: Sequence[float], x: Any) -> Any:
    """The polynomial at x; its lowest coefficient comes first."""
    total = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total = total * x + coefficient
    return total
