"""Error bounds for arithmetic, worked out while the code is generated.

Whatever can be bounded from signs and intervals costs nothing when the code runs. Only a sum that may cancel
starts a running bound. The rules are exact to first order, and a margin rejects any point at which the second
order could reach 0.1%; ``TOLERANCE`` leaves room for that.
"""

import math
import operator
import sys
from collections.abc import Iterable
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from hbvsym.codegen.compiler.listing import Listing, Register

UNIT = 2.0**-53
"""The relative error of one rounding."""
TOLERANCE = 2.0**-40
"""The largest bound on the relative error that is accepted: nine tenths of the promised 1e-12."""
TINY = 2.0**-1021
"""More than a library function can lose to underflow."""
FIRST_ORDER = 2.0**-20 / UNIT

_SPACING = 2.0**-1074  # Of the subnormal numbers. A product or quotient loses half of it at most.
_LARGEST_FLOOR = 2.0**-400
_LEAST_DIVISOR = 2.0**-200
_EXACT_UP_TO = 2.0**53


class NoForm(Exception):
    """This way of computing the formula is not open."""


class Ball(NamedTuple):
    """The true value is within ``UNIT * (roundings * |value| + slack) + floor`` of ``value``.

    Only ``slack`` is computed point by point. ``floor`` is what underflow may have lost. Wherever one of
    ``zeros`` is 0, so are the value and the true value.
    """

    value: Register
    roundings: float = 0
    slack: Register | None = None
    floor: float = 0
    zeros: frozenset[Register] = frozenset()
    whole: bool = False

    @property
    def relative(self) -> bool:
        """Whether the error is a fixed share of the value, so that its sign is the true one."""
        return self.slack is None and not self.floor

    @property
    def exact(self) -> bool:
        return self.relative and not self.roundings

    def error(self, more_roundings: float = 0) -> Register | None:
        """The bound in units, without the floor; None if it is 0."""
        count = self.roundings + more_roundings
        return plus(abs(self.value) * count if count else None, self.slack)

    def full_error(self) -> Register | None:
        return plus(self.error(), self.value.listing.register(self.floor / UNIT) if self.floor else None)

    def witnesses(self) -> frozenset[Register]:
        """Registers, never negative, of which any one shows by being 0 that the value is exactly 0."""
        return frozenset({abs(self.value)}) if self.relative else self.zeros

    def __neg__(self) -> "Ball":
        return self._replace(value=-self.value)


def plus(*errors: Register | None) -> Register | None:
    present = [error for error in errors if error is not None]
    return reduce(operator.add, present) if present else None


def times(error: Register | None, factor: Register | float) -> Register | None:
    return None if error is None else error * factor


def in_order(registers: Iterable[Register]) -> list[Register]:
    return sorted(registers, key=lambda register: str(register.key))


class Bounds:
    """Arithmetic on balls. It notes ``margins``: a result holds only where none is negative or NaN.

    Unless it is ``wide``, it rejects very small divisors, and so knows more of its intervals.
    """

    def __init__(self, listing: Listing, wide: bool) -> None:
        self.listing, self.wide = listing, wide
        self.margins: set[Register] = set()

    def require(self, margin: Register) -> None:
        if margin.low < 0:
            self.margins.add(margin)

    def kept(self, x: Register, low: float = -math.inf, high: float = math.inf) -> Register:
        """x, for the points at which it lies in this interval."""
        if low == -high and not x.sign:
            self.require(high - abs(x))
        else:
            if x.low < low:
                self.require(x - low)
            if x.high > high:
                self.require(high - x)
        return x.within(low, high) if x.low <= high and low <= x.high else x

    def finite(self, ball: Ball) -> Ball:
        """For an operation that could hide an overflow, or a NaN, in its operand."""
        if ball.value.reach == math.inf:
            self.require(sys.float_info.max - abs(ball.value))
        return ball

    def small(self, change: Register) -> Register:
        """A relative change in units, provided that it is small enough for a bound of first order."""
        self.require(FIRST_ORDER - change)
        return change

    def without_floor(self, ball: Ball) -> Ball:
        """The ball, for the points at which its floor is less than a rounding, or it is exactly 0."""
        if not ball.floor:
            return ball
        self.require(self._or_zero(abs(ball.value) - ball.floor / UNIT, ball))
        return ball._replace(roundings=ball.roundings + 1, floor=0)

    def constant(self, number: Fraction | float) -> Ball:
        """A float stands for a number that has been rounded to it."""
        if number and not TINY <= max(number, -number) <= sys.float_info.max:
            raise NoForm
        exact = isinstance(number, Fraction) and float(number) == number
        return Ball(self.listing.register(float(number)), 0 if exact else 1, whole=exact and number % 1 == 0)

    def add(self, *balls: Ball) -> Ball:
        """Exact terms first, as in 1 - p; then those of like sign; and last what may cancel."""
        exact = sorted((ball for ball in balls if ball.exact), key=lambda ball: not ball.whole)
        rest = [ball for ball in balls if not ball.exact]
        while len(exact) > 1:
            first = exact.pop(0)
            opposed = [k for k, x in enumerate(exact) if x.value.sign * first.value.sign <= 0]
            pair = self._sum(first, exact.pop(0 if exact[0].whole or not opposed else opposed[0]))
            (exact if pair.exact else rest).insert(0, pair)
        rest += exact
        groups = ([ball for ball in rest if ball.value.sign == sign] for sign in (1, -1))
        parts = [reduce(self._sum, group) for group in groups if group]
        return reduce(self._sum, [*parts, *(ball for ball in rest if not ball.value.sign)])

    def _sum(self, a: Ball, b: Ball) -> Ball:
        value = a.value + b.value
        if a.whole and b.whole and value.reach < _EXACT_UP_TO:
            return Ball(value, whole=True)
        floor, zeros = a.floor + b.floor, a.witnesses() & b.witnesses()
        if a.value.sign * b.value.sign > 0:
            return Ball(value, max(a.roundings, b.roundings) + 1, plus(a.slack, b.slack), floor, zeros)
        return Ball(value, 1, plus(a.error(), b.error()), floor, zeros)

    def multiply(self, *balls: Ball) -> Ball:
        """Large factors first, so that little of what underflows is magnified."""
        return reduce(
            self._product, sorted(balls, key=lambda ball: (ball.slack is not None, -ball.value.reach))
        )

    def _product(self, a: Ball, b: Ball) -> Ball:
        value = a.value * b.value
        if a.whole and b.whole and value.reach < _EXACT_UP_TO:
            return Ball(value, whole=True)
        for scale, other in ((a, b), (b, a)):
            if scale.whole and other.relative and math.frexp(abs(scale.value.fixed or 0))[0] == 0.5:
                return Ball(value, other.roundings)
        slack = times(b.slack, abs(a.value))
        if a.slack is not None:
            slack = plus(
                slack, a.slack * (abs(b.value) if b.slack is None else abs(b.value) + b.slack * UNIT)
            )
        floor = 0.0 if (a.whole or b.whole or abs(value).low > TINY) else _SPACING
        for low, other in ((a, b), (b, a)):
            if low.floor:
                size = abs(other.value) if other.slack is None else abs(other.value) + other.slack * UNIT
                if max(low.floor, TINY) * size.high <= _LARGEST_FLOOR:
                    floor += low.floor * math.ceil(max(size.high, 1))
                else:
                    slack, floor = (
                        plus(slack, size * (max(low.floor, TINY) / UNIT)),
                        floor + _SPACING * (not floor),
                    )
        return Ball(value, a.roundings + b.roundings + 1, slack, floor, a.witnesses() | b.witnesses())

    def divide(self, a: Ball, b: Ball) -> Ball:
        size = (
            abs(self.finite(b).value) if self.wide else self.kept(abs(self.finite(b).value), _LEAST_DIVISOR)
        )
        b = self.without_floor(b._replace(value=size))._replace(value=b.value)
        value = a.value / b.value
        most = (abs(a.value) / size).high
        value = value.within(-most, most)
        slack = None if a.slack is None else a.slack / size
        if b.slack is not None:
            slack = plus(slack, self.small(b.slack / size) * abs(value))
        floor = 0.0 if abs(value).low > TINY else _SPACING
        if a.floor and max(a.floor, TINY) <= _LARGEST_FLOOR * size.low:
            floor += a.floor * math.ceil(1 / min(size.low, 1))
        elif a.floor:
            slack, floor = plus(slack, (max(a.floor, TINY) / UNIT) / size), _SPACING
        return Ball(value, a.roundings + b.roundings + 1, slack, floor, a.witnesses())

    def require_sign(self, gap: Ball, signs: frozenset[int]) -> None:
        """Keep the points at which the true value certainly has one of these signs."""
        doubt = plus(times(gap.slack, 2 * UNIT), self.listing.register(gap.floor + (0 not in signs) * TINY))
        assert doubt is not None
        if {-1, 1} <= signs:
            self.require(abs(gap.value) - doubt)
        if 1 not in signs:
            self.require(-gap.value - doubt)
        if -1 not in signs:
            self.require(gap.value - doubt)

    def accept(self, ball: Ball) -> Register:
        """The value, for the points at which it is within the tolerance."""
        room = TOLERANCE / UNIT - ball.roundings
        if room < 1:
            raise NoForm
        if ball.floor <= _SPACING:  # No double could be nearer.
            ball = ball._replace(floor=0)
        if not self.finite(ball).relative:
            margin = abs(ball.value) - (ball.floor / (UNIT * room) + (times(ball.slack, 1 / room) or 0.0))
            self.require(self._or_zero(margin, ball))
        return ball.value

    def _or_zero(self, margin: Register, ball: Ball) -> Register:
        witness = self.witness(ball)
        return margin if witness is None or margin.low >= 0 else margin.most(-witness)

    def witness(self, ball: Ball) -> Register | None:
        """A register that is 0 only where the true value is."""
        zeros = in_order(zero for zero in ball.witnesses() if zero.low == 0)
        return reduce(Register.least, zeros) if zeros else None
