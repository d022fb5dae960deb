"""One point at a time, at whatever precision it takes: exact fractions while they are short, then mpmath."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from threading import RLock
from typing import Any

import mpmath

from hbvsym.codegen.compiler.balls import FIRST_ORDER, LIBRARY_ROUNDINGS, TOLERANCE, Arithmetic, Ball
from hbvsym.codegen.compiler.program import MAX_TERMS, Instruction, Program

PRECISIONS = (256, 1280, 2560, 10_240, 40_960)
"""In bits. An exact zero is recognised once its error bound is below the smallest float."""

_LARGEST_EXPONENT_BITS = 4096
_MOST_GAMMA_BITS = 2560
_EXACT_VALUES = {("exp", 0): 1, ("cos", 0): 1, ("log", 1): 0, ("sqrt", 1): 1}
_ZERO_AT_ZERO = {"expm1", "log1p", "sqrt", "sin", "atan", "tanh", "asinh", "erf"}
_DEFINED_ABOVE = {"log": 0, "log1p": -1, "sqrt": 0, "gamma": 0}

# mpmath changes a context's precision as it works, and fills caches that all contexts share.
_MP = mpmath.mp.clone()
_LOCK = RLock()

Number = Fraction | Ball


class NoValue(ArithmeticError):
    """The point has no value, or none that can be computed. The message completes "NaN is given where"."""


class _TooCoarse(ArithmeticError):
    """More precision may help."""


def precise_value(program: Program, point: Sequence[float]) -> float:
    """The program's value at the point, within the tolerance."""
    arguments = [Fraction(x) for x in point]
    with _LOCK:
        for bits in PRECISIONS:
            _MP.prec = bits
            precise = _Precise()
            try:
                return precise.rounded(precise.run(program, arguments))
            except (_TooCoarse, ZeroDivisionError):
                continue
    raise NoValue(f"{PRECISIONS[-1]:,} bits do not settle its value, as at a singularity")


def leading_bits(number: Fraction | str) -> tuple[int, int]:
    """A constant as a whole number of 128 bits and a power of two."""
    with _LOCK:
        _MP.prec = 128
        precise = _Precise()
        mantissa, exponent = _MP.frexp(precise.ball(precise.constant(number)).value)
        return int(_MP.ldexp(mantissa, 128)), exponent - 128


def _length(number: Fraction) -> int:
    return max(number.numerator.bit_length(), number.denominator.bit_length())


def _is_whole(number: Number) -> bool:
    return isinstance(number, Fraction) and number.denominator == 1


class _Precise(Arithmetic):
    def __init__(self) -> None:
        self.unit = _MP.ldexp(1, -_MP.prec)
        self._longest = 4096 + 4 * _MP.prec
        self._allowance = MAX_TERMS

    def ball(self, number: Number) -> Ball:
        if isinstance(number, Ball):
            return number
        return Ball(_MP.mpf(number.numerator) / number.denominator, 2)

    def rounded(self, number: Number) -> float:
        ball = self.ball(number)
        error = ball.error(1) * self.unit
        if error <= TOLERANCE * abs(ball.value):
            return float(ball.value)
        if abs(ball.value) + error < _MP.ldexp(1, -1075):
            return 0.0
        raise _TooCoarse

    def sign(self, number: Number) -> int:
        if isinstance(number, Fraction):
            return (number > 0) - (number < 0)
        if 2 * self.unit * number.error(1) < abs(number.value):
            return 1 if number.value > 0 else -1
        raise _TooCoarse

    def small(self, change: Any) -> Any:
        if change * self.unit > FIRST_ORDER:
            raise _TooCoarse
        return change

    def perform(self, step: Instruction, operands: Sequence[Any]) -> Number:
        result = super().perform(step, operands)
        too_long = isinstance(result, Fraction) and _length(result) > self._longest
        return self.ball(result) if too_long else result

    def argument(self, given: Number, is_count: bool) -> Number:
        return given

    def constant(self, number: Fraction | str) -> Number:
        return number if isinstance(number, Fraction) else Ball(+getattr(_MP, number), 2)

    def undefined(self, reason: str) -> Number:
        raise NoValue(reason)

    def choose(self, gap: Number, branches: Sequence[int], compute: Callable[[int], Number]) -> Number:
        return compute(branches[self.sign(gap) + 1])

    def negate(self, number: Any) -> Any:
        return -number if isinstance(number, Fraction) else super().negate(number)

    def add(self, *numbers: Any) -> Any:
        exact = sum((x for x in numbers if isinstance(x, Fraction)), Fraction(0))
        balls = [x for x in numbers if isinstance(x, Ball)]
        return super().add(self.ball(exact), *balls) if balls else exact

    def multiply(self, *numbers: Any) -> Any:
        exact = math.prod((x for x in numbers if isinstance(x, Fraction)), start=Fraction(1))
        balls = [x for x in numbers if isinstance(x, Ball)]
        return super().multiply(self.ball(exact), *balls) if balls and exact else exact

    def divide(self, a: Any, b: Any) -> Any:
        if not self.sign(b):
            raise NoValue("it divides by zero")
        if isinstance(a, Fraction) and isinstance(b, Fraction):
            return a / b
        return a if a == 0 else super().divide(self.ball(a), self.ball(b))

    def power(self, base: Any, exponent: Any) -> Any:
        if exponent == 0 or base == 1:
            return Fraction(1)
        if base == 0:
            if self.sign(exponent) < 0:
                raise NoValue("it divides by zero")
            return base
        if not _is_whole(exponent):
            if self.sign(base) > 0:
                return self.function("exp", self.multiply(exponent, self.function("log", base)))
            if isinstance(exponent, Ball):
                raise _TooCoarse
            raise NoValue("it raises a negative number to a power that is not whole")
        if isinstance(base, Fraction) and (_length(base) - 1) * abs(exponent) <= 4 * _MP.prec:
            return base ** int(exponent)
        return super().power(self.ball(base), Ball(int(exponent)))

    def library(self, name: str, value: Any) -> Any:
        if (
            name in ("exp", "expm1", "sin", "cos", "tanh", "erf", "gamma")
            and _MP.mag(value) > _LARGEST_EXPONENT_BITS
        ):
            raise NoValue(f"the argument of {name} exceeds 2^{_LARGEST_EXPONENT_BITS}")
        if name == "gamma" and _MP.prec > _MOST_GAMMA_BITS:
            raise NoValue(f"it needs gamma to more than {_MOST_GAMMA_BITS:,} bits")
        return getattr(_MP, name)(value)

    def function(self, name: str, number: Any) -> Any:
        if isinstance(number, Fraction):
            if name == "abs" or (number == 0 and name in _ZERO_AT_ZERO):
                return abs(number)
            if (name, number) in _EXACT_VALUES:
                return Fraction(_EXACT_VALUES[name, int(number)])
            if name == "gamma" and _is_whole(number) and 0 < number < self._longest:
                return Fraction(math.factorial(int(number) - 1))
        if name in _DEFINED_ABOVE and self.sign(self.add(number, Fraction(-_DEFINED_ABOVE[name]))) <= 0:
            raise NoValue(f"the argument of {name} is not above {_DEFINED_ABOVE[name]}")
        if name == "log1p" and self.ball(number).value < -0.5:
            return self.function("log", self.add(number, Fraction(1)))
        return super().function(name, self.ball(number))

    def binomial(self, top: Any, bottom: Any) -> Number:
        if not (_is_whole(top) and _is_whole(bottom) and top >= 0):
            raise NoValue("binomial(n, k) is not given whole numbers with n >= 0")
        n, k = int(top), int(min(bottom, top - bottom))
        if k * n.bit_length() <= self._longest:
            return Fraction(math.comb(n, k) if k >= 0 else 0)
        with _MP.extraprec(n.bit_length() + 32):
            above, *below = (self.library("gamma", x + 1) for x in (n, k, n - k))
        return Ball(above / below[0] / below[1], LIBRARY_ROUNDINGS)

    def total(self, summand: Program, lower: Any, upper: Any, *outer: Number) -> Number:
        if not (_is_whole(lower) and _is_whole(upper)):
            raise NoValue("a limit of a sum is not whole")
        if upper < lower - 1:
            raise NoValue("the range of a sum is reversed")
        self._allowance -= upper - lower + 1
        if self._allowance < 0:
            raise NoValue(f"it needs a sum of more than {MAX_TERMS:,} terms")
        terms = (self.run(summand, [Fraction(index), *outer]) for index in range(int(lower), int(upper) + 1))
        return self.add(*terms)
