"""The value of a term at a point: exact, or a ball that is certain to hold it. Rounding decides nothing.

>>> x = t.Var("x")
>>> Evaluator().value(x**2 / 3, {x: 2}), Evaluator().holds(t.Exp(x) > 1 + x, {x: Fraction(1, 10**9)})
(Fraction(4, 3), True)
"""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction

from flint import arb, fmpq

from hbvsym.evaluation.arithmetic import Arithmetic, is_whole
from hbvsym.evaluation.balls import (
    OutOfReach,
    Pole,
    Unclear,
    Undefined,
    Value,
    ball,
    precision,
    refined,
    sign_of,
)
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.spelling import spell
from hbvsym.proof.standard import harmonic

__all__ = ["Evaluator", "OutOfReach", "Point", "Undefined", "Value", "value_of"]

Point = Mapping[t.Var, Value]

_MOST_STEPS = 2_000_000
_MOST_EXACT_BITS = 4_000_000
_MOST_BITS_TO_REDUCE = 100_000
_EXAMPLE_DIGITS = (60, 150, 600, 2400)
_EXAMPLE_STEPS = 400_000
_EXAMPLE_EXACT_BITS = 8000
_GOOD_BITS = 70
_SIGNS = {"=": (0,), "!=": (-1, 1), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}


class Evaluator:
    """Evaluates terms within a budget of steps, of which ``work`` are spent. Balls carry ``digits``."""

    def __init__(
        self, digits: int = 60, steps: int = _MOST_STEPS, exact_bits: int = _MOST_EXACT_BITS
    ) -> None:
        self.bits = math.ceil(digits * math.log2(10))
        self.work = 0
        self._steps = steps
        self._arithmetic = Arithmetic(exact_bits)

    def value(self, term: t.Term, point: Point) -> Value:
        """Raises ``Undefined`` where there is certainly none, and ``OutOfReach`` where it is not found."""
        with precision(self.bits):
            return self._value(term, point)

    def difference(self, relation: t.Rel, point: Point) -> tuple[Value, Value, Value]:
        """Both sides, and the left less the right."""
        with precision(self.bits):
            left, right = self._value(relation.lhs, point), self._value(relation.rhs, point)
            return left, right, self._arithmetic.add(left, -right)

    def holds(self, formula: t.Formula, point: Point) -> bool:
        """Whether a relation, ``Whole`` or ``Defined`` holds. Raises ``OutOfReach`` if that is in doubt."""
        try:
            if isinstance(formula, t.Rel):
                return sign_of(self.difference(formula, point)[2]) in _SIGNS[formula.op]
            if not isinstance(formula, t.Whole | t.Defined):
                raise OutOfReach(f"'{spell(formula)}' cannot be decided at a point")
            with precision(self.bits):
                (self._whole if isinstance(formula, t.Whole) else self._value)(formula.argument, point)
        except Undefined:
            return False
        return True

    def _require(self, steps: int) -> None:
        if self.work + steps > self._steps:
            raise OutOfReach("too many steps to evaluate")

    def _whole(self, term: t.Term, point: Point) -> int:
        if is_whole(number := self._value(term, point)):
            return int(number)
        if not isinstance(number, Fraction) and number.contains_integer():
            raise OutOfReach(f"{spell(term)} is not known exactly")
        raise Undefined(f"{spell(term)} is not a whole number")

    def _count(self, term: t.Term, point: Point) -> int:
        if (count := self._whole(term, point)) < 0:
            raise Undefined(f"{spell(term)} is negative")
        return count

    def _value(self, term: t.Term, point: Point) -> Value:
        self._require(1)
        self.work += 1
        arithmetic = self._arithmetic
        match term:
            case t.Var():
                return Fraction(point[term]) if isinstance(point[term], int) else point[term]
            case t.Num(number):
                return number
            case t.Add(parts):
                return arithmetic.add(*[self._value(part, point) for part in parts])
            case t.Mul(parts):
                return arithmetic.multiply(*[self._value(part, point) for part in parts])
            case t.Neg(inner):
                return -self._value(inner, point)
            case t.Named(_, inner):
                return self._value(inner, point)
            case t.Div(top, bottom):
                above, below = self._value(top, point), self._value(bottom, point)
                if not sign_of(below):
                    raise Pole(f"the denominator {spell(bottom)} is zero")
                return arithmetic.divide(above, below)
            case t.Pow(base, exponent):
                return self._power(term, self._value(base, point), self._value(exponent, point))
            case t.Exp(inner):
                return arithmetic.function("exp", self._value(inner, point))
            case t.Log(inner):
                if sign_of(number := self._value(inner, point)) <= 0:
                    raise Pole(f"{spell(inner)} is not positive, so it has no logarithm")
                return arithmetic.function("log", number)
            case t.Binomial(top, bottom):
                size, chosen = self._whole(top, point), self._whole(bottom, point)
                if size < 0:
                    raise Undefined(f"{spell(term)} chooses from fewer than none")
                return arithmetic.binomial(size, chosen)
            case t.Rising(base, count):
                return arithmetic.rising(self._value(base, point), self._count(count, point))
            case t.Call(_, arguments):
                return self._call(term, [self._value(argument, point) for argument in arguments])
            case t.Sum(index, body, lower, upper):
                first, last = self._whole(lower, point), self._whole(upper, point)
                if last < first - 1:
                    raise Undefined(f"the range from {first} to {last} is reversed")
                self._require(2 * (last - first + 1))
                total = Fraction(0)
                for k in range(first, last + 1):
                    total = arithmetic.add(total, self._value(body, {**point, index: Fraction(k)}))
                return total
            case t.Iterate(variable, body, start, times):
                self._require(rounds := self._count(times, point))
                number = self._value(start, point)
                for _ in range(rounds):
                    number = self._value(body, {**point, variable: number})
                return number
            case t.Derivative():
                return self._derivative(term, point)
        raise OutOfReach(f"{spell(term)} cannot be evaluated at a point")

    def _call(self, call: t.Call, values: Sequence[Value]) -> Value:
        if call.function is harmonic and is_whole(count := values[0]) and count >= 0:
            if 2 * count <= min(self._arithmetic.exact_bits, _MOST_BITS_TO_REDUCE):
                exact = fmpq.harmonic(int(count))
                return Fraction(int(exact.p), int(exact.q))
            return ball(count + 1).digamma() + arb.const_euler()
        return self._value(call.function.body, dict(zip(call.function.parameters, values, strict=True)))

    def _power(self, term: t.Pow, base: Value, exponent: Value) -> Value:
        try:
            return self._arithmetic.power(base, exponent)
        except Undefined as fault:
            raise type(fault)(str(fault).replace("it", spell(term), 1)) from None

    def _derivative(self, derivative: t.Derivative, point: Point) -> Value:
        """The slope by the kernel's table, which is the derivative wherever it and the term have values."""
        from hbvsym.proof.kernel.calculus import slope  # Reading a text must not wait for SymPy.
        from hbvsym.proof.kernel.theorem import Rejected

        x, body, order = derivative.variable, derivative.body, 1
        while isinstance(body, t.Derivative) and body.variable is body.at is x:
            body, order = body.body, order + 1
        there = {**point, x: self._value(derivative.at, point)}
        try:
            number = self._value(body, there)
            for _ in range(order):
                number = self._value(body := slope(body, x), there)
        except (Rejected, Undefined):
            raise OutOfReach(f"the table of derivatives does not give {spell(derivative)} here") from None
        return number


def value_of(term: t.Term, point: Point) -> Value | None:
    """A ``Fraction``, or a ball that is good to 20 digits; None if there is no value within reach."""

    def attempt(digits: int) -> Value:
        number = Evaluator(digits, _EXAMPLE_STEPS, _EXAMPLE_EXACT_BITS).value(term, point)
        if not isinstance(number, Fraction) and number.rel_accuracy_bits() < _GOOD_BITS:
            raise Unclear
        return number

    try:
        return refined(attempt, _EXAMPLE_DIGITS)
    except (Undefined, OutOfReach):
        return None
