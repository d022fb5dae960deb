"""Numbers that never mislead: exact fractions, and Arb's balls, each of which is certain to hold its value.

>>> with precision(100):
...     third = ball(Fraction(1, 3))
...     sign_of(third.exp() - 1), enclosing_decimals(third, 5)
(1, ('0.33333', '0.33334'))
"""

import math
import os
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

from flint import arb, ctx

Value = Any
"""A ``Fraction`` where the value is known exactly, else an ``arb``."""
Answer = TypeVar("Answer")

_WIDEST_SCALE = 4000
_GUARD_DIGITS = 10
_LONGEST_PLAIN_DECIMAL = 10**6
_lock = threading.RLock()


class Undefined(ArithmeticError):
    """There is no value at this point."""


class Pole(Undefined):
    """Undefined by any reader's conventions: a division by zero, or the logarithm of 0 or less."""


class OutOfReach(ArithmeticError):
    """The value is not computed: it would take too long, or it is a limit."""


class Unclear(OutOfReach):
    """A higher precision might tell."""


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Arb's precision is one for the whole process, so threads take turns, and the caller's is put back.

    A thread of the user's that changes it meanwhile can widen a ball, but cannot make it wrong.
    """
    with _lock:
        before, ctx.prec = ctx.prec, bits
        try:
            yield
        finally:
            ctx.prec = before


def _unlock() -> None:
    """A child process has none of the threads that may have held the lock."""
    global _lock
    _lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_unlock)


def refined(attempt: Callable[[int], Answer], precisions: Sequence[int]) -> Answer:
    """The answer at the first of the precisions at which it is not ``Unclear``."""
    for each in precisions[:-1]:
        with suppress(Unclear):
            return attempt(each)
    return attempt(precisions[-1])


def ball(value: Value) -> Value:
    """The value as a ball, at the precision in force."""
    return arb(value.numerator) / value.denominator if isinstance(value, Fraction) else value


def length(number: Fraction) -> int:
    """In bits, of the longer of numerator and denominator."""
    return max(number.numerator.bit_length(), number.denominator.bit_length())


def sign_of(value: Value) -> int:
    if value > 0:
        return 1
    if value < 0:
        return -1
    if value == 0:
        return 0
    raise Unclear("the sign cannot be told at this precision")


def _midpoint(value: Value) -> tuple[int, int]:
    if not value.is_finite():
        raise Unclear("nothing is known of the value at this precision")
    mantissa, exponent = value.mid().man_exp()
    return int(mantissa), int(exponent)


def roughly(value: Value) -> Fraction:
    """A fraction near the value, with a bounded number of digits. It guides searches and shows nothing."""
    if isinstance(value, Fraction):
        return value
    mantissa, exponent = _midpoint(value)
    return mantissa * Fraction(2) ** max(-_WIDEST_SCALE, min(exponent, _WIDEST_SCALE))


def magnitude(value: Value) -> float:
    """About the binary logarithm of the value's size."""
    if isinstance(value, Fraction):
        return math.log2(abs(value.numerator)) - math.log2(value.denominator) if value else -math.inf
    mantissa, exponent = _midpoint(value)
    return math.log2(abs(mantissa)) + max(-1e300, min(exponent, 1e300)) if mantissa else -math.inf


def _in_decimal(value: Value, digits: int) -> tuple[int, int, int]:
    """A centre with more than that many digits, a radius, and the power of ten that scales both."""
    with precision(4 * (digits + _GUARD_DIGITS)):
        centre, radius, power = ball(value).mid_rad_10exp(digits + _GUARD_DIGITS)
    return int(centre), int(radius), int(power)


def leading_digits(value: Value, digits: int) -> tuple[Fraction, int]:
    """The value, rounded, as a number from 1 to under 10 in size (or 0) and a power of ten."""
    centre, _, power = _in_decimal(value, digits)
    rounded = round(centre, digits - 1 - Decimal(centre).adjusted())
    shift = Decimal(rounded).adjusted()
    return Fraction(rounded, 10**shift), power + shift if rounded else 0


def enclosing_decimals(value: Value, digits: int) -> tuple[str, str]:
    """Two numerals of about that many digits, between which the value is certain to lie."""
    centre, radius, power = _in_decimal(value, digits)
    dropped = max(0, Decimal(abs(centre) + radius).adjusted() + 1 - digits)
    low, high = (centre - radius) // 10**dropped, -((-centre - radius) // 10**dropped)
    return _numeral(low, power + dropped), _numeral(high, power + dropped)


def _numeral(mantissa: int, power: int) -> str:
    if abs(power) <= _LONGEST_PLAIN_DECIMAL:
        return str(Decimal(f"{mantissa}e{power}")).lower()
    leading, _, shift = f"{Decimal(mantissa):e}".partition("e")  # Too vast for a Decimal.
    return f"{leading}e{power + int(shift):+}"
