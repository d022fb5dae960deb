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
_NOISE = 256 * _EPSILON  # Two values that are closer than this give a slope of rounding error.


def among(chosen: Array, columns: Sequence[Array]) -> list[Array]:
    """Each column's elements where ``chosen`` is true."""
    places = np.flatnonzero(chosen)
    return [column[places] for column in columns]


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
        open_ = (low < middle) & (middle < high)
        if not open_.all():
            answer[places] = high
            places, low, middle, high, *parameters = among(open_, [places, low, middle, high, *parameters])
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
    parameters: Sequence[Array],
    *,
    bracket: tuple[float, float],
    levels: tuple[Array, Array],
    guess: Array,
    power: Array,
) -> Array:
    """The x in a bracket at which a rising function reaches the target, to the last few bits.

    The function must be below the target at the bracket's start and have reached it at the end; it has
    reached it at the x returned. ``levels`` are its value at the start, and a bound above the target that it
    levels off towards. The odds (value − floor)/(ceiling − value) are then nearly a power of x − start, so
    secant steps on their logarithms converge fast from a ``guess`` at x and at that ``power``. A step that
    leaves the bracket gives way to a halving, as all do once the secant steps have run out.
    """
    (start, end), (floor, ceiling) = bracket, levels
    answer, places = np.empty(target.size), np.arange(target.size)
    low, high = np.full(target.size, start), np.full(target.size, end)
    scale = (ceiling - floor) / (target - floor)
    x = guess
    earlier = [np.full(target.size, np.nan)] * 3
    for _ in range(_SECANT_STEPS):
        if not places.size:
            return answer
        strays = np.flatnonzero(~((low < x) & (x < high)))
        x[strays] = _midway(low[strays], high[strays])
        value = rising(x, *parameters)
        reached = value >= target
        low, high = np.maximum(low, x * ~reached), np.minimum(high, x / reached)  # np.where is slower.

        span, excess = x - start, (value - target) / target
        log_odds = np.log1p((value - target) * scale / (ceiling - value))
        secant = (log_odds - earlier[2]) / np.log(span / earlier[0])
        sound = (np.abs(excess - earlier[1]) > _NOISE) & (secant > 0) & (secant < np.inf)
        power = np.where(sound, secant, power)
        step = span * np.expm1(-log_odds / power)
        earlier = [span, excess, log_odds]

        tolerance = _RESOLUTION * x
        done = reached & ((excess <= _EPSILON) | (step >= -tolerance)) | (high - low <= tolerance)
        x = x + (step + tolerance / 4)  # Aiming a little high saves a step from just below the target.
        if done.any():
            answer[places] = high
            state = [places, low, high, x, power, target, ceiling, scale]
            places, low, high, x, power, target, ceiling, scale = among(~done, state)
            earlier, parameters = among(~done, earlier), among(~done, parameters)
    answer[places] = bisect(lambda x, goal, *rest: rising(x, *rest) >= goal, low, high, [target, *parameters])
    return answer
