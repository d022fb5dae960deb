"""Functions of whole numbers, and finite sums. They take arrays, and cannot be put on a tape."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

BINOMIAL_ROUNDINGS = 6
LARGEST_TOP = 1 << 14
MOST_FACTORS = 170
_TERMS_AT_ONCE = 1 << 13


def factorial(n: Any) -> Any:
    """Correctly rounded, for whole n from 0 to 170."""
    return np.ldexp(*(table[_places(n, MOST_FACTORS)] for table in _factorials(8)))


def binomial(top: Any, bottom: Any) -> Any:
    """For a whole top from 0 to ``LARGEST_TOP``, and any whole bottom."""
    inside = (bottom >= 0) & (bottom <= top)
    n, k = _places(top, LARGEST_TOP), _places(bottom, LARGEST_TOP)
    rest = abs(n - k)
    mantissa, exponent = _factorials(int(max(np.max(n), np.max(k))).bit_length())
    value = np.ldexp(mantissa[n] / mantissa[k] / mantissa[rest], exponent[n] - exponent[k] - exponent[rest])
    return np.where(inside, np.where(value < 2.0**48, np.rint(value), value), 0.0)


def rising(base: Any, count: Any) -> Any:
    """base·(base + 1)···, for a whole count from 0 to 170."""
    product = np.ones(np.broadcast(base, count).shape)
    for step in range(np.max(_places(count, MOST_FACTORS))):
        product *= np.where(step < count, base + step, 1.0)
    return product


def total(summand: Callable[..., Any], most: int, lower: Any, upper: Any, *outer: Any) -> tuple[Any, Any]:
    """A sum and its error in roundings, from a function that gives both for a term. NaN past ``most`` terms.

    The terms of many points are laid end to end, so that short sums are vectorised too.
    """
    lower, upper, *columns = np.broadcast_arrays(*map(np.atleast_1d, (lower, upper, *outer)))
    counts = upper - lower + 1
    known = (counts >= 0) & (counts <= most) & (np.floor(counts) == counts)
    counts = np.where(known, counts, 0).astype(np.intp)
    value = np.where(known, 0.0, np.nan)
    error, points = value.copy(), np.flatnonzero(counts)
    batches = np.flatnonzero(np.diff(np.cumsum(counts[points]) // _TERMS_AT_ONCE)) + 1
    for batch in np.split(points, batches) if points.size else ():
        owners = np.repeat(batch, counts[batch])
        starts = np.cumsum(counts[batch]) - counts[batch]
        index = lower[owners] + (np.arange(owners.size) - np.repeat(starts, counts[batch]))
        terms, errors, _ = np.broadcast_arrays(*summand(index, *(c[owners] for c in columns)), index)
        value[batch] = np.add.reduceat(terms, starts)
        error[batch] = np.add.reduceat(abs(terms) * counts[owners] + errors, starts)
    return value, error


def _places(x: Any, most: int) -> Any:
    """Something within the table, even where the point is one that will be discarded."""
    return np.fmin(np.fmax(x, 0), most).astype(np.intp)


@cache
def _factorials(bit_length: int) -> tuple[np.ndarray, np.ndarray]:
    """The factorials of all numbers of this length, as mantissas and powers of two."""
    mantissas, exponents, bits, exponent = [], [], 1, 0
    for k in range(1 << bit_length):
        bits *= max(k, 1)
        dropped = max(0, bits.bit_length() - 160)
        bits, exponent = bits >> dropped, exponent + dropped
        mantissa, shift = math.frexp(bits)
        mantissas.append(mantissa)
        exponents.append(exponent + shift)
    return np.array(mantissas), np.array(exponents, np.intc)
