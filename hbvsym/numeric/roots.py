"""Bracketed searches, each for a whole block of problems at once.

A search calls ``function(x, *parameters)`` on the problems that are still open, with their own parameters.
"""

import sys
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

Array = np.ndarray

_EPSILON = sys.float_info.epsilon
_RESOLUTION = 4 * _EPSILON
_SECANT_STEPS = 24
_NOISE = 256 * _EPSILON  # Two values that are closer than this give a slope of rounding error.

# glibc returns freed memory to the system once there is twice as much as the largest array yet freed, and a
# search would then spend a quarter of its time faulting its blocks in again. Free one that is large enough.
np.empty(1 << 19)


def among(chosen: Array, columns: Sequence[Array]) -> list[Array]:
    """Each column's elements where ``chosen`` is true."""
    places = np.flatnonzero(chosen)
    return [column.take(places) for column in columns]


def _midway(low: Array, high: Array) -> Array:
    """The middle one of the floats between two that are not negative: 63 halvings close any bracket."""
    start = low.view(np.int64)
    return (start + ((high.view(np.int64) - start) >> 1)).view(np.float64)


def bisect(
    holds: Callable[..., Array], low: Array, high: Array, parameters: Sequence[Array], *, whole: bool = False
) -> Array:
    """The float, or whole number, at which a test turns true. It must fail at low and hold at high."""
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
    """The whole number at which a test turns true, from a guess. It must fail at 1 and hold at ``most``."""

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


class _Memory(NamedTuple):
    """What the secant method keeps of each problem. The odds are (value − floor)/(ceiling − value)."""

    room: Array  # From the target to the ceiling.
    scale: Array
    power: Array  # The slope of log odds against log span.
    span: Array  # These three are of the last point: x − start, value − target, and the log odds.
    excess: Array
    odds: Array


def _secant_step(span: Array, excess: Array, target: Array, last: _Memory) -> tuple[Array, _Memory]:
    odds = np.log1p(excess * last.scale / (last.room - excess))  # Relative to those at the target.
    secant = (odds - last.odds) / np.log(span / last.span)
    sound = (np.abs(excess - last.excess) > _NOISE * target) & (secant > 0) & (secant < np.inf)
    power = np.where(sound, secant, last.power)
    return span * np.expm1(-odds / power), _Memory(last.room, last.scale, power, span, excess, odds)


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
    x, low, high = guess.copy(), np.full(target.size, start), np.full(target.size, end)
    unknown = np.full(target.size, np.nan)
    memory = _Memory(ceiling - target, (ceiling - floor) / (target - floor), power, unknown, unknown, unknown)
    for _ in range(_SECANT_STEPS):
        if not places.size:
            return answer
        strays = np.flatnonzero(~((low < x) & (x < high)))
        x[strays] = _midway(low[strays], high[strays])
        excess = rising(x, *parameters) - target
        reached = excess >= 0
        np.maximum(low, x * ~reached, out=low)  # These two choose without branches, unlike np.where.
        np.fmin(high, x / reached, out=high)
        step, memory = _secant_step(x - start, excess, target, memory)
        tolerance = _RESOLUTION * x
        x += step + tolerance / 4  # Aiming a little high saves a step from just below the target.
        # A short step counts only beside a value that is near: the slope behind it is an estimate.
        close = (step >= -tolerance) & (excess <= _NOISE * target)
        close |= (excess <= _EPSILON * target) & (excess < memory.room)
        done = (reached & close) | (high - low <= tolerance)
        if done.any():
            answer[places] = high
            places, x, low, high, target, *parameters = among(
                ~done, [places, x, low, high, target, *parameters]
            )
            memory = _Memory(*among(~done, memory))
    answer[places] = bisect(lambda x, goal, *rest: rising(x, *rest) >= goal, low, high, [target, *parameters])
    return answer
