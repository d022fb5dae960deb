"""An evaluator on fractions and mpmath, which shares no arithmetic with the package and so can test it."""

import math
import operator
from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from typing import Any

import mpmath

from hbvsym.evaluation.evaluator import OutOfReach, Undefined
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.spelling import spell

Value = Any  # A Fraction when exact, else an mpf.
Point = Mapping[t.Var, Value]

_MOST_STEPS = 2_000_000
_MOST_BITS = 4_000_000
_COMPARE = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


@cache
def _context(digits: int) -> Any:
    context = mpmath.mp.clone()
    context.dps = digits
    return context


class MpmathEvaluator:
    """Evaluates terms within a budget of steps. Inexact values carry ``digits`` working digits."""

    def __init__(self, digits: int = 60, steps: int = _MOST_STEPS) -> None:
        self.mp = _context(digits)
        self._steps = steps

    def inexact(self, number: Value) -> Value:
        if isinstance(number, Fraction):
            return self.mp.mpf(number.numerator) / number.denominator
        return number

    def _alike(self, *numbers: Value) -> list[Value]:
        exact = all(isinstance(number, Fraction) for number in numbers)
        return list(numbers) if exact else [self.inexact(number) for number in numbers]

    def _spend(self, steps: int) -> None:
        self._steps -= steps
        if self._steps < 0:
            raise OutOfReach("too many steps to evaluate")

    def _whole(self, term: t.Term, point: Point) -> int:
        number = self.value(term, point)
        if number != int(number):
            raise Undefined(f"{spell(term)} is not a whole number")
        return int(number)

    def value(self, term: t.Term, point: Point) -> Value:
        self._spend(1)
        match term:
            case t.Num(number):
                return number
            case t.Var():
                return Fraction(point[term]) if isinstance(point[term], int) else point[term]
            case t.Named(_, inner):
                return self.value(inner, point)
            case t.Neg(inner):
                return -self.value(inner, point)
            case t.Add(parts):
                return sum(self._alike(Fraction(0), *(self.value(part, point) for part in parts)))
            case t.Mul(parts):
                return math.prod(self._alike(Fraction(1), *(self.value(part, point) for part in parts)))
            case t.Div(top, bottom):
                above, below = self._alike(self.value(top, point), self.value(bottom, point))
                if not below:
                    raise Undefined(f"the denominator {spell(bottom)} is zero")
                return above / below
            case t.Pow(base, exponent):
                return self._power(term, self.value(base, point), self.value(exponent, point))
            case t.Exp(inner):
                number = self.value(inner, point)
                return self.mp.exp(self.inexact(number)) if number else Fraction(1)
            case t.Log(inner):
                if (number := self.value(inner, point)) <= 0:
                    raise Undefined(f"{spell(inner)} is not positive, so it has no logarithm")
                return Fraction(0) if number == 1 else self.mp.log(self.inexact(number))
            case t.Binomial(top, bottom):
                size, chosen = self._whole(top, point), self._whole(bottom, point)
                if size < 0:
                    raise Undefined(f"{spell(term)} chooses from fewer than none")
                self._spend(max(0, min(chosen, size - chosen)))
                return Fraction(math.comb(size, chosen) if chosen >= 0 else 0)
            case t.Rising(base, count):
                if (factors := self._whole(count, point)) < 0:
                    raise Undefined(f"{spell(count)} is negative")
                self._spend(factors)
                first = self.value(base, point)
                return math.prod((first + k for k in range(factors)), start=Fraction(1))
            case t.Call(function, arguments):
                values = [self.value(argument, point) for argument in arguments]
                return self.value(function.body, dict(zip(function.parameters, values, strict=True)))
            case t.Sum(index, body, lower, upper):
                first, last = self._whole(lower, point), self._whole(upper, point)
                if last < first - 1:
                    raise Undefined(f"the range from {first} to {last} is reversed")
                self._spend(last - first + 1)
                summands = (self.value(body, {**point, index: k}) for k in range(first, last + 1))
                return sum(self._alike(Fraction(0), *summands))
            case t.Iterate(variable, body, start, times):
                if (count := self._whole(times, point)) < 0:
                    raise Undefined(f"{spell(times)} is negative")
                number = self.value(start, point)
                for _ in range(count):
                    number = self.value(body, {**point, variable: number})
                return number
        raise OutOfReach(f"{spell(term)} cannot be evaluated at a point")

    def _power(self, term: t.Term, base: Value, exponent: Value) -> Value:
        whole = exponent == int(exponent)
        if not (base > 0 or (whole and (exponent >= 0 or base))):
            raise Undefined(f"the power {spell(term)} is outside the domain of powers")
        if not (whole and isinstance(base, Fraction)):
            return self.inexact(base) ** self.inexact(exponent)
        if (max(abs(base.numerator), base.denominator).bit_length() - 1) * abs(exponent) > _MOST_BITS:
            raise OutOfReach(f"{spell(term)} has too many digits")
        return base ** int(exponent)

    def holds(self, formula: t.Formula, point: Point) -> bool:
        """Whether a relation, ``Whole`` or ``Defined`` holds. Inexact values are compared as computed."""
        try:
            if isinstance(formula, t.Rel):
                sides = self._alike(self.value(formula.lhs, point), self.value(formula.rhs, point))
                return bool(_COMPARE[formula.op](*sides))
            if not isinstance(formula, t.Whole | t.Defined):
                raise OutOfReach(f"'{spell(formula)}' cannot be decided at a point")
            (self._whole if isinstance(formula, t.Whole) else self.value)(formula.argument, point)
        except Undefined:
            return False
        return True
