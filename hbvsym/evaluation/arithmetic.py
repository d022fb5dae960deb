"""The operations on values: exact while fractions stay short, and on balls from there on.

Each raises ``Undefined`` only where there certainly is no value, and ``Unclear`` where a ball is too wide to
tell. They work at the precision in force.

>>> from hbvsym.evaluation.balls import precision
>>> with precision(64):
...     Arithmetic(exact_bits=100).power(Fraction(4, 9), Fraction(3, 2))
Fraction(8, 27)
"""

import math
from fractions import Fraction

from flint import arb, fmpz

from hbvsym.evaluation.balls import (
    OutOfReach,
    Pole,
    Unclear,
    Undefined,
    Value,
    ball,
    length,
    magnitude,
    sign_of,
)

MOST_BITS_IN_AN_EXPONENT = 4096
_ZERO, _ONE = Fraction(0), Fraction(1)
_EXACT_VALUES = {
    **{(name, 0): _ZERO for name in ("expm1", "log1p", "sin", "tan", "atan", "sinh", "tanh", "asinh", "erf")},
    **{(name, 0): _ONE for name in ("exp", "cos", "cosh", "erfc")},
    **{(name, 0): _ZERO for name in ("asin", "atanh")},
    ("log", 1): _ZERO,
    ("acos", 1): _ZERO,
}
_DEFINED_ABOVE = {"log": 0, "log1p": -1, "digamma": 0}
_TAKE_ANY_SIZE = ("log", "log1p", "atan", "asinh")


def is_whole(value: Value) -> bool:
    return isinstance(value, Fraction) and value.denominator == 1


def _finite(value: Value) -> Value:
    if not value.is_finite():
        raise Unclear("nothing is known of the value at this precision")
    return value


class Arithmetic:
    """A fraction that outgrows ``exact_bits`` goes on as a ball."""

    def __init__(self, exact_bits: int) -> None:
        self.exact_bits = exact_bits

    def _kept(self, number: Fraction) -> Value:
        return number if length(number) <= self.exact_bits else ball(number)

    def add(self, *values: Value) -> Value:
        exact, inexact = _ZERO, None
        for value in values:
            if isinstance(value, Fraction):
                exact = exact + value if exact else value
            else:
                inexact = value if inexact is None else inexact + value
        return self._kept(exact) if inexact is None else inexact + ball(exact)

    def multiply(self, *values: Value) -> Value:
        exact, inexact = _ONE, None
        for value in values:
            if isinstance(value, Fraction):
                exact = value if exact is _ONE else exact * value
            else:
                inexact = value if inexact is None else inexact * value
        return self._kept(exact) if inexact is None or not exact else inexact * ball(exact)

    def divide(self, top: Value, bottom: Value) -> Value:
        if not sign_of(bottom):
            raise Pole("it divides by zero")
        return self.multiply(top, 1 / bottom)

    def power(self, base: Value, exponent: Value) -> Value:
        """Defined for a positive base; for a whole exponent, for any but 0 to a power below 0."""
        if is_whole(exponent):
            return self._whole_power(base, int(exponent))
        if sign_of(base) <= 0:
            if not isinstance(exponent, Fraction) and exponent.contains_integer():
                raise Unclear("the exponent may be whole")
            raise Undefined("it needs a positive base or a whole exponent")
        exact = isinstance(base, Fraction) and isinstance(exponent, Fraction)
        if exact and (degree := exponent.denominator) <= length(base):
            root = Fraction(*(int(fmpz(part).root(degree)) for part in base.as_integer_ratio()))
            if root**degree == base:
                return self._whole_power(root, exponent.numerator)
        return self.function("exp", self.multiply(exponent, self.function("log", base)))

    def _whole_power(self, base: Value, exponent: int) -> Value:
        if exponent < 0 and not sign_of(base):
            raise Pole("it divides by zero")
        if not exponent:
            return _ONE
        if isinstance(base, Fraction) and (length(base) - 1) * abs(exponent) <= self.exact_bits:
            return base**exponent
        if exponent.bit_length() > MOST_BITS_IN_AN_EXPONENT:
            raise OutOfReach("a power has too many digits")
        if base < 0:  # Arb takes a vast exponent by way of the logarithm.
            return _finite(ball(-base) ** exponent) * (-1 if exponent % 2 else 1)
        return _finite(ball(base) ** exponent)

    def function(self, name: str, value: Value) -> Value:
        """``abs``, ``sqrt``, or one of Arb's real functions by its name there: ``exp``, ``erf``, ..."""
        if name == "abs":
            return abs(value)
        if name == "sqrt":
            return self.power(value, Fraction(1, 2)) if sign_of(value) else _ZERO
        if name in _DEFINED_ABOVE and sign_of(value - _DEFINED_ABOVE[name]) <= 0:
            raise Pole(f"the argument of {name} is not above {_DEFINED_ABOVE[name]}")
        if name in ("asin", "acos", "atanh") and sign_of(1 - abs(value)) < (name == "atanh"):
            raise Undefined(f"the argument of {name} is not between -1 and 1")
        if isinstance(value, Fraction):
            if value.denominator == 1 and (name, value.numerator) in _EXACT_VALUES:
                return _EXACT_VALUES[name, value.numerator]
            if name == "gamma" and is_whole(value):
                if value <= 0:
                    raise Pole("gamma has a pole there")
                return self.rising(_ONE, int(value) - 1)
            if name == "log" and 2 * value > 1:  # Rounding first would lose what sets it apart from 1.
                name, value = "log1p", value - 1
            elif name == "log1p" and 2 * value < -1:
                name, value = "log", value + 1
        if name not in _TAKE_ANY_SIZE and magnitude(value) > MOST_BITS_IN_AN_EXPONENT:
            raise OutOfReach(f"the argument of {name} exceeds 2^{MOST_BITS_IN_AN_EXPONENT}")
        return _finite(getattr(ball(value), name)())

    def binomial(self, top: int, bottom: int) -> Value:
        """For ``top >= 0``. It is 0 unless ``0 <= bottom <= top``."""
        if (fewer := min(bottom, top - bottom)) < 0:
            return _ZERO
        if min(top, fewer * top.bit_length()) <= self.exact_bits:
            return Fraction(math.comb(top, fewer))
        return self.divide(self.rising(Fraction(top - fewer + 1), fewer), self.rising(_ONE, fewer))

    def rising(self, base: Value, count: int) -> Value:
        """``base*(base + 1)*...``, with ``count >= 0`` factors."""
        if not count:
            return _ONE
        if is_whole(base) and -count < base <= 0:
            return _ZERO
        if isinstance(base, Fraction) and count * length(abs(base) + count) <= self.exact_bits:
            top, bottom = base.as_integer_ratio()
            if top == bottom:
                return Fraction(math.factorial(count))
            return Fraction(math.prod(range(top, top + count * bottom, bottom)), bottom**count)
        if count.bit_length() > MOST_BITS_IN_AN_EXPONENT:
            raise OutOfReach("a factorial has too many digits")
        return _finite(ball(base).rising(arb(count)))
