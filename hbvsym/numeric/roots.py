"""Bracketed searches, each for a whole block of problems at once.

A search calls ``function(x, *parameters)`` on the problems that are still open, with their own parameters.
"""

import sys
from collections.abc import Callable, Sequence

import numpy as np

Array = np.ndarray

_EPSILON = sys.float_info.epsilon
_RESOLUTION = 4 * _EPSILON
_SECANT_STEPS = 24
_LEAST_RISE = 2.0**-30  # Two points that are closer than this give a slope of rounding noise.


def _midway(low: Array, high: Array) -> Array:
    """The middle one of the floats between two that are not negative: 63 halvings close any bracket."""
    start = low.view(np.int64)
    return (start + ((high.view(np.int64) - start) >> 1)).view(np.float64)


def bisect(
    holds: Callable[..., Array], low: Array, high: Array, parameters: Sequence[Array], *, whole: bool = False
) -> Array:
    """The float, or whole number, at which a test turns true, given that it fails at low and holds at high."""
    answer = high.copy()
    places = np.arange(answer.size)
    while True:
        middle = np.maximum(np.floor(_midway(low, high)), low + 1) if whole else _midway(low, high)
        open_ = np.flatnonzero((low < middle) & (middle < high))
        if open_.size < places.size:
            answer[places] = high
            places, low, middle, high, *parameters = (
                a[open_] for a in (places, low, middle, high, *parameters)
            )
        if not places.size:
            return answer
        held = holds(middle, *parameters)
        low, high = np.where(held, low, middle), np.where(held, middle, high)


def least_whole(holds: Callable[..., Array], guess: Array, most: float, parameters: Sequence[Array]) -> Array:
    """The whole number at which a test turns true, sought from a guess. It must fail at 1 and hold at most."""

    def test(x: Array, places: Array) -> Array:
        return holds(x[places], *(parameter[places] for parameter in parameters))

    high = np.clip(np.ceil(guess), 2.0, most)
    step = np.maximum(np.spacing(high), 1.0)
    low = high - step
    places = np.flatnonzero(high < most)
    while places.size:
        places = places[~test(high, places)]
        step[places] *= 4
        low[places], high[places] = high[places], np.minimum(high[places] + step[places], most)
        places = places[high[places] < most]
    places = np.flatnonzero(low > 1)
    while places.size:
        places = places[test(low, places)]
        step[places] *= 4
        high[places], low[places] = low[places], np.maximum(low[places] - step[places], 1.0)
        places = places[low[places] > 1]
    return bisect(holds, low, high, parameters, whole=True)


def crossing(
    rising: Callable[..., Array],
    target: Array,
    bracket: tuple[float, float],
    levels: tuple[Array, Array],
    guess: Array,
    parameters: Sequence[Array],
) -> Array:
    """The x in a bracket at which a rising function reaches the target, to the last few bits.

    The function must be below the target at the bracket's start and have reached it at the end. The x
    returned is always one at which it has reached it. ``levels`` are the function's value at the start,
    and a bound above the target that it levels off towards. The odds (value − floor)/(ceiling − value)
    are then nearly a power of x − start, so secant steps on their logarithms converge in a few steps.
    A step that leaves the bracket is replaced by a halving, and so are all steps after the first 24.
    """
    if not target.size:
        return target
    start, end = bracket
    floor, ceiling = levels
    answer = np.empty(target.size)
    places = np.arange(target.size)
    low, high = np.full(target.size, start), np.full(target.size, end)
    scale = (ceiling - floor) / (target - floor)
    x, slope = guess, np.ones(target.size)
    earlier = None
    for _ in range(_SECANT_STEPS):
        strays = np.flatnonzero(~((low < x) & (x < high)))
        x[strays] = _midway(low[strays], high[strays])
        value = rising(x, *parameters)
        excess = value - target
        reached = excess >= 0
        low, high = np.maximum(low, x * ~reached), np.where(reached, x, high)
        span = x - start
        log_odds = np.log1p(excess * scale / (ceiling - value))
        if earlier is not None:
            rise = log_odds - earlier[1]
            secant = rise / np.log(span / earlier[0])
            np.copyto(
                slope, secant, where=(np.abs(rise) > _LEAST_RISE * scale) & (secant > 0) & (secant < np.inf)
            )
        step = span * np.expm1(-log_odds / slope)
        tolerance = _RESOLUTION * x
        done = reached & ((excess <= _EPSILON * target) | (step >= -tolerance)) | (high - low <= tolerance)
        x = x + step + 0.5 * _EPSILON * x
        earlier = span, log_odds
        if done.any():
            answer[places] = high
            open_ = np.flatnonzero(~done)
            if not open_.size:
                return answer
            state = (places, low, high, x, slope, target, ceiling, scale, *earlier, *parameters)
            places, low, high, x, slope, target, ceiling, scale, span, log_odds, *parameters = (
                array[open_] for array in state
            )
            earlier = span, log_odds
    answer[places] = bisect(
        lambda x, target, *rest: rising(x, *rest) >= target, low, high, [target, *parameters]
    )
    return answer
