"""Values that a refutation can rest on: exact fractions, or intervals that are certain to hold the value."""

import math
from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from typing import Any

from mpmath import libmp
from mpmath.ctx_iv import MPIntervalContext
from sympy import integer_nthroot

from hbvsym.evaluation.evaluator import Evaluator, OutOfReach, Point, Undefined, Value
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.logic import signs
from hbvsym.proof.spelling import spell
from hbvsym.solvers.claims.numerals import Bounds
from hbvsym.solvers.scope import vocabulary
from hbvsym.syntax.vocabulary import Proofs, Vocabulary

DIGITS = (80, 400, 5000)
"""The precisions that are tried in turn."""

_REPORTED_DIGITS = 18
STEPS = 1500
_EXACT_BITS_FOR_EACH_DIGIT = 25
_WIDEST_SCALE = 4000
_LONGEST_DEFINING_SUM = 2
_MOST_BITS_IN_AN_EXPONENT = 1000
# mpmath's exp and log are good to about one unit in the last place, but do not round outward reliably.
_SLACK_BITS = 10


class Pole(Undefined):
    """Undefined by any reader's conventions: a division by zero, or the logarithm of 0 or less."""


class Unclear(OutOfReach):
    """A higher precision might tell."""


@cache
def _intervals(digits: int) -> Any:
    context = MPIntervalContext()
    context.dps = digits
    return context


def ends(value: Value) -> tuple[Any, Any]:
    """The ends of an interval, as mpmath's raw numbers."""
    return value._mpi_


def sign_of(value: Value) -> int:
    if isinstance(value, Fraction):
        return (value > 0) - (value < 0)
    low, high = map(libmp.mpf_sign, ends(value))
    if low != high:
        raise Unclear("the sign cannot be told at this precision")
    return low


def roughly(value: Value) -> Fraction:
    """A fraction near the value, with a bounded number of digits. It guides searches and shows nothing."""
    if isinstance(value, Fraction):
        return value
    negative, mantissa, exponent, _ = ends(value)[0]
    scale = max(-_WIDEST_SCALE, min(exponent, _WIDEST_SCALE))
    return (-1 if negative else 1) * int(mantissa) * Fraction(2) ** scale


def magnitude(value: Value) -> float:
    """About the binary logarithm of the value's size."""
    if isinstance(value, Fraction):
        return math.log2(abs(value.numerator)) - math.log2(value.denominator) if value else -math.inf
    _, mantissa, exponent, _ = ends(value)[0]
    return math.log2(mantissa) + max(-1e300, min(exponent, 1e300)) if mantissa else -math.inf


class Enclosure(Evaluator):
    """An evaluator that raises ``OutOfReach`` wherever rounding could decide the outcome."""

    def __init__(self, digits: int = DIGITS[0], steps: int = STEPS) -> None:
        super().__init__(steps=steps)
        self.mp = _intervals(digits)
        self._most_bits = digits * _EXACT_BITS_FOR_EACH_DIGIT
        self.work = 0

    def inexact(self, number: Value) -> Value:
        if not isinstance(number, Fraction):
            return number
        roundings = (libmp.round_floor, libmp.round_ceiling)
        return self.mp.make_mpf(
            tuple(libmp.from_rational(*number.as_integer_ratio(), self.mp.prec, x) for x in roundings)
        )

    def value(self, term: t.Term, point: Point) -> Value:
        self.work += 1
        match term:
            case t.Div(top, bottom):
                above, below = self.value(top, point), self.value(bottom, point)
                if not sign_of(below):
                    raise Pole(f"the denominator {spell(bottom)} is zero")
                above, below = self._alike(above, below)
                number = above / below
            case t.Exp(inner):
                number = self._exp(self.value(inner, point))
            case t.Log(inner):
                if sign_of(number := self.value(inner, point)) <= 0:
                    raise Pole(f"{spell(inner)} is not positive, so it has no logarithm")
                number = self._log(number)
            case t.Call(_, arguments):
                number = self._call(term, [self.value(argument, point) for argument in arguments])
            case _:
                number = super().value(term, point)
        return (
            self.inexact(number)
            if isinstance(number, Fraction) and _bits(number) > self._most_bits
            else number
        )

    def difference(self, relation: t.Rel, point: Point) -> tuple[Value, Value, Value]:
        """Both sides, and the left less the right."""
        left, right = self.value(relation.lhs, point), self.value(relation.rhs, point)
        ours, theirs = self._alike(left, right)
        return left, right, ours - theirs

    def holds(self, formula: t.Formula, point: Point) -> bool:
        if not isinstance(formula, t.Rel):
            return super().holds(formula, point)
        try:
            return sign_of(self.difference(formula, point)[2]) in signs(formula.op)
        except Undefined:
            return False

    def _call(self, call: t.Call, values: list[Value]) -> Value:
        words, function = vocabulary(), call.function
        point = dict(zip(function.parameters, values, strict=True))
        forms = _closed_forms(words).get(function)
        if forms and roughly(values[0]) > _LONGEST_DEFINING_SUM:
            closed = forms[0]()
            if all(self.holds(hypothesis, point) for hypothesis in closed.hypotheses):
                return self.value(closed.statement.rhs, point)
        try:
            return self.value(function.body, point)
        except Undefined as fault:
            if isinstance(fault, Pole) and function == words.binomial_law:
                # n + 1 successes in n certain trials is 0 times 1/0 as defined, but most would call it 0.
                raise Undefined(f"{spell(call)} holds a negative power of zero") from None
            if function in words.needs:
                raise Undefined(f"{spell(call)} needs {words.needs[function]}") from None
            raise

    def _whole(self, term: t.Term, point: Point) -> int:
        number = self.value(term, point)
        if not isinstance(number, Fraction):
            raise OutOfReach(f"{spell(term)} is not known exactly")
        if number.denominator != 1:
            raise Undefined(f"{spell(term)} is not a whole number")
        return int(number)

    def _power(self, term: t.Term, base: Value, exponent: Value) -> Value:
        if isinstance(exponent, Fraction) and exponent.denominator == 1:
            if exponent < 0 and not sign_of(base):
                raise Pole(f"{spell(term)} divides by zero")
            if isinstance(base, Fraction) and (_bits(base) - 1) * abs(exponent) <= self._most_bits:
                return base ** int(exponent)
            if _bits(exponent) > _MOST_BITS_IN_AN_EXPONENT:
                raise OutOfReach(f"{spell(term)} has too many digits")
            return self.mp.make_mpf(libmp.mpi_pow_int(ends(self.inexact(base)), int(exponent), self.mp.prec))
        if sign_of(base) <= 0:
            if not isinstance(exponent, Fraction):
                raise OutOfReach(f"the exponent of {spell(term)} is not known exactly")
            raise Undefined(f"{spell(term)} needs a positive base or a whole exponent")
        if (
            isinstance(base, Fraction)
            and isinstance(exponent, Fraction)
            and exponent.denominator <= _bits(base)
        ):
            (top, exact), (bottom, also) = (
                integer_nthroot(x, exponent.denominator) for x in base.as_integer_ratio()
            )
            if exact and also:
                return self._power(term, Fraction(top, bottom), Fraction(exponent.numerator))
        logarithm, times = self._alike(self._log(base), exponent)
        return self._exp(logarithm * times)

    def _exp(self, number: Value) -> Value:
        if isinstance(number, Fraction) and not number:
            return Fraction(1)
        number = self.inexact(number)
        if any(scale + bits > _MOST_BITS_IN_AN_EXPONENT for _, _, scale, bits in ends(number)):
            raise OutOfReach("an exponential has too many digits")
        return self._widened(self.mp.exp(number))

    def _log(self, number: Value) -> Value:
        if isinstance(number, Fraction) and number == 1:
            return Fraction(0)
        return self._widened(self.mp.ln(self.inexact(number)))

    def _widened(self, interval: Value) -> Value:
        return interval * (1 + self.mp.mpf([-1, 1]) / 2 ** (self.mp.prec - _SLACK_BITS))


@cache
def _closed_forms(words: Vocabulary) -> Mapping[t.Function, Proofs]:
    return words.known().closed_forms


def _bits(number: Fraction) -> int:
    return max(abs(number.numerator), number.denominator).bit_length()


def holds(formula: t.Formula, point: Point) -> bool:
    """Whether the formula is certain to hold at the point."""
    for digits in DIGITS[:2]:
        try:
            return Enclosure(digits).holds(formula, point)
        except Unclear:
            continue
        except OutOfReach:
            break
    return False


def reported(value: Value) -> Fraction | Bounds:
    """An exact value as it is, and an interval as decimals that are rounded outward."""
    if isinstance(value, Fraction):
        return value
    intervals = _intervals(DIGITS[0])
    wider = intervals.make_mpf(ends(value)) * (1 + intervals.mpf([-1, 1]) / 10 ** (_REPORTED_DIGITS - 1))
    low, high = (libmp.to_str(end, _REPORTED_DIGITS) for end in ends(wider))
    return low, high
