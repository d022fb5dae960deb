"""Balls of NumPy floats: fast, and honest about the points where they are not good enough."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any

import numpy as np

from hbvsym.codegen.compiler.balls import FIRST_ORDER, TOLERANCE, Arithmetic, Ball, plus
from hbvsym.codegen.compiler.precise import leading_bits
from hbvsym.codegen.compiler.program import MAX_TERMS, Instruction, Program

FORMATS = (np.float64, np.longdouble) if np.finfo(np.longdouble).nmant in (63, 112) else (np.float64,)
"""The formats to try in turn. Long doubles are used only where they are IEEE formats wider than a double."""

_EXACT_UP_TO = 2.0**53
_TERMS_AT_ONCE = 1 << 14
_UFUNCS = {"atan": np.arctan, "asinh": np.arcsinh} | {
    name: getattr(np, name) for name in ("exp", "expm1", "log", "log1p", "sqrt", "sin", "cos", "tanh")
}


def estimate(program: Program, columns: Sequence[np.ndarray], dtype: Any) -> tuple[Any, Any]:
    """The program's values, and which of them are proved accurate. Either may be one value for all points."""
    floats = _Floats(dtype)
    with np.errstate(all="call", call=floats.note_exception):
        ball = floats.run(program, [Ball(column.astype(dtype, copy=False)) for column in columns])
        room = TOLERANCE / float(floats.unit) - ball.roundings
        if room <= 0 or ball.slack is None:
            return ball.value, np.bool_(room > 0)
        accurate = ball.slack / room <= abs(ball.value)
        if dtype is not np.float64:
            accurate |= abs(ball.value) + ball.slack * floats.unit < np.ldexp(dtype(1), -1075)  # Rounds to 0.
        return ball.value, accurate


class _Floats(Arithmetic):
    def __init__(self, dtype: Any) -> None:
        self.dtype, self.format = dtype, np.finfo(dtype)
        self.unit = self.format.eps / 2
        self._exception = False
        self._allowance = MAX_TERMS

    def note_exception(self, *_: object) -> None:
        self._exception = True

    def _watched(self, operation: Callable[..., Ball], *operands: Any) -> Ball:
        """The result, with its bound widened if anything overflowed, underflowed or was invalid."""
        self._exception = False
        ball = operation(*operands)
        if not self._exception:
            return ball
        unknown_if_not_finite = ball.value - ball.value
        return ball._replace(slack=plus(ball.slack, unknown_if_not_finite + 16 * self.format.smallest_normal))

    def perform(self, step: Instruction, operands: Sequence[Any]) -> Ball:
        ball = self._watched(super().perform, step, operands)
        sizes = [operand.whole_up_to for operand in operands]
        if step.operation in ("add", "multiply") and None not in sizes:
            size = sum(sizes) if step.operation == "add" else math.prod(max(1, size) for size in sizes)
            return Ball(ball.value, whole_up_to=size) if size < _EXACT_UP_TO else ball
        return ball

    def _times(self, a: Ball, b: Ball) -> Ball:
        return self._watched(super()._times, a, b)

    def _in_range(self, ball: Ball) -> Ball:
        """Library functions do not all raise the processor's flags, so look at their values."""
        least, most = ball.value.min(), ball.value.max()
        if least < 0:
            least, most = abs(ball.value).min(), max(most, -least)
        self._exception |= not (least >= self.format.smallest_normal and most <= self.format.max)
        return ball

    def small(self, change: Any) -> Any:
        most = FIRST_ORDER / self.unit
        return change if np.max(change) <= most else np.where(change <= most, change, np.nan)

    def argument(self, given: Ball, is_count: bool) -> Ball:
        if is_count and given.exact and (np.floor(given.value) == given.value).all():
            return Ball(given.value, whole_up_to=float(abs(given.value).max()))
        return given

    def constant(self, number: Fraction | str) -> Ball:
        ball = _constant(number, self.dtype)
        return ball if ball.exact else self._in_range(ball)

    def undefined(self, reason: str) -> Ball:
        return Ball(self.dtype("nan"), slack=self.dtype("nan"))

    def library(self, name: str, value: Any) -> Any:
        return _UFUNCS[name](value) if name in _UFUNCS else value * np.nan

    def add(self, *balls: Ball) -> Ball:
        if all(ball.slack is None for ball in balls) and all(ball.value.min() >= 0 for ball in balls):
            value = plus(*(ball.value for ball in balls))  # Nothing can cancel.
            return Ball(value, max(ball.roundings for ball in balls) + len(balls) - 1)
        return super().add(*balls)

    def power(self, base: Ball, exponent: Ball) -> Ball:
        return self._in_range(super().power(base, exponent))

    def function(self, name: str, ball: Ball) -> Ball:
        result = super().function(name, ball)
        return result if name == "abs" else self._in_range(result)

    def choose(self, gap: Ball, branches: Sequence[int], compute: Callable[[int], Ball]) -> Ball:
        if gap.slack is None and gap.value.min() >= 0 and (branches[1] == branches[2] or gap.value.min() > 0):
            return compute(branches[2])
        signs = (gap.value < 0, gap.value == 0, gap.value > 0)
        regions: dict[int, Any] = {}
        for place, region in zip(branches, signs, strict=True):
            regions[place] = regions[place] | region if place in regions else region
        if gap.slack is not None:
            certain = 2 * self.unit * gap.slack < abs(gap.value)
            regions = {place: region & certain for place, region in regions.items()}
        value = error = self.dtype("nan")
        for place, region in regions.items():
            if region.all():
                return compute(place)
            if region.any():
                ball = compute(place)
                value = np.where(region, ball.value, value)
                error = np.where(region, 0 if ball.exact else ball.error(), error)
        return Ball(value, slack=error)

    def _counting(self, *balls: Ball) -> Any:
        """Where all the values are certainly whole, and small enough to count with."""
        whole = [(np.floor(b.value) == b.value) & (abs(b.value) < _EXACT_UP_TO / 4) & b.exact for b in balls]
        return np.logical_and.reduce(np.broadcast_arrays(*whole))

    def binomial(self, top: Ball, bottom: Ball) -> Ball:
        known = self._counting(top, bottom) & (top.value >= 0) & (top.value <= MAX_TERMS)
        inside = known & (bottom.value >= 0) & (bottom.value <= top.value)
        n, k = (np.where(inside, ball.value, 0).astype(np.intp) for ball in (top, bottom))
        mantissa, exponent = _factorials(int(n.max()).bit_length(), self.dtype)
        value = np.ldexp(
            mantissa[n] / mantissa[k] / mantissa[n - k], exponent[n] - exponent[k] - exponent[n - k]
        )
        return self._in_range(Ball(np.where(inside, value, np.where(known, 0, np.nan)), 8))

    def total(self, summand: Program, lower: Ball, upper: Ball, *outer: Ball) -> Ball:
        """The terms of many points are laid end to end, so that short sums are vectorised too."""
        (size,) = np.broadcast_shapes((1,), *(np.shape(ball.value) for ball in (lower, upper, *outer)))
        counts = np.broadcast_to(upper.value - lower.value + 1, size)
        known = self._counting(lower, upper) & (counts >= 0) & (counts <= self._allowance)
        counts = np.where(known, counts, 0).astype(np.intp)
        value = np.where(known, 0, np.nan).astype(self.dtype)
        slack = value.copy()
        points, allowance = np.flatnonzero(counts), self._allowance
        self._allowance = allowance // max(1, counts.max())
        batches = np.flatnonzero(np.diff(np.cumsum(counts[points]) // _TERMS_AT_ONCE)) + 1
        for batch in np.split(points, batches) if points.size else ():
            owners = np.repeat(batch, counts[batch])
            starts = np.cumsum(counts[batch]) - counts[batch]
            steps = np.arange(owners.size) - np.repeat(starts, counts[batch])
            index = Ball(_gather(lower.value, size, owners) + steps)
            arguments = [
                Ball(_gather(b.value, size, owners), b.roundings, _gather(b.slack, size, owners))
                for b in outer
            ]
            terms = self.run(summand, [index, *arguments])
            values = np.broadcast_to(terms.value, owners.size)
            value[batch] = np.add.reduceat(values, starts)
            slack[batch] = np.add.reduceat(plus(abs(values) * counts[owners], terms.error()), starts)
        self._allowance = allowance
        return self._in_range(Ball(value, slack=slack))


def _gather(values: Any, size: int, places: np.ndarray) -> Any:
    return None if values is None else np.broadcast_to(values, size)[places]


def _rounded(bits: int, dtype: Any) -> Any:
    """A whole number of up to 128 bits, from two doubles."""
    return dtype(float(bits)) + dtype(float(bits - int(float(bits))))


@lru_cache(maxsize=4096)
def _constant(number: Fraction | str, dtype: Any) -> Ball:
    if isinstance(number, Fraction) and abs(number) < _EXACT_UP_TO and float(number) == number:
        return Ball(dtype(float(number)), whole_up_to=abs(float(number)) if number.denominator == 1 else None)
    bits, exponent = leading_bits(number)
    roundings = 2 + 2.0**-105 / float(np.finfo(dtype).eps)
    return Ball(np.ldexp(_rounded(bits, dtype), np.clip(exponent, -(10**6), 10**6)), roundings)


@cache
def _factorials(bit_length: int, dtype: Any) -> tuple[np.ndarray, np.ndarray]:
    """The factorials of all numbers of this length, as mantissas and powers of two."""
    mantissas, exponents, bits, exponent = [], [], 1, 0
    for k in range(1 << bit_length):
        bits *= max(k, 1)
        dropped = max(0, bits.bit_length() - 160)
        bits, exponent = bits >> dropped, exponent + dropped
        high = _rounded(bits, dtype)
        mantissas.append(high + dtype(float(bits - int(high))))
        exponents.append(exponent)
    return np.array(mantissas, dtype), np.array(exponents, np.intc)
