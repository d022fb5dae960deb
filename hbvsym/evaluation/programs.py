"""Straight-line programs, and their values as floats, with as many bits on the way as that takes.

Many points are first run on bare balls, which is quick. What that leaves open goes through ``Arithmetic``,
which keeps fractions exact and can say why there is no value.

>>> x, one = Instruction("argument", detail=0), Instruction("constant", detail=Fraction(1))
>>> steps = x, one, Instruction("add", (0, 1)), Instruction("function", (2,), "log")
>>> quick_values(Program(steps, result=3), [(1e-30,), (-1.0,)])
[1e-30, nan]
"""

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple

from flint import arb

from hbvsym.evaluation.arithmetic import Arithmetic, is_whole
from hbvsym.evaluation.balls import OutOfReach, Unclear, Undefined, Value, ball, precision, refined, sign_of

MAX_TERMS = 10_000
"""The most terms that are added up for one point, in a sum and the sums inside it."""

PRECISIONS = (256, 1280, 2560, 5120, 10_240, 40_960)
"""In bits. A value is 0 once its whole ball is below the smallest float."""

_QUICK_PRECISIONS = (192, 448, 1280, 3200)
_GOOD_BITS = 56
_POINTS_AT_ONCE = 1024  # Other threads wait for Arb meanwhile.
_MOST_GAMMA_BITS = 10_240
_NEGLIGIBLE = arb((1, -1075))


class Instruction(NamedTuple):
    """An operation, the places of the earlier instructions that it works on, and a fixed detail."""

    operation: str
    operands: tuple[int, ...] = ()
    detail: Any = None


class Precondition(NamedTuple):
    """The signs that the value at a place may have, and the words for any other."""

    place: int
    signs: frozenset[int]
    failure: str


@dataclass(frozen=True)
class Program:
    """The value at the place ``result``, wherever the preconditions hold."""

    instructions: tuple[Instruction, ...]
    result: int
    preconditions: tuple[Precondition, ...] = ()


def careful_value(program: Program, point: Sequence[Fraction | Program]) -> float:
    """The value at a point whose coordinates are fractions or programs without arguments.

    ``Undefined`` or ``OutOfReach`` says why there is none, in words that follow "NaN where".
    """

    def attempt(bits: int) -> float:
        with precision(bits):
            run = _Careful(bits).run
            value = _rounded(ball(run(program, [run(x, ()) if isinstance(x, Program) else x for x in point])))
        if value != value:
            raise Unclear
        return value

    try:
        return refined(attempt, PRECISIONS)
    except Unclear:
        raise OutOfReach(f"{PRECISIONS[-1]:,} bits do not settle its value, as at a singularity") from None


def quick_values(program: Program, points: Sequence[Sequence[float]]) -> list[float]:
    """The values that bare balls settle, and NaN for the others."""
    values = [math.nan] * len(points)
    if any(step.operation not in _BARE for step in program.instructions):
        return values
    for start in range(0, len(points), _POINTS_AT_ONCE):
        places: Sequence[int] = range(start, min(start + _POINTS_AT_ONCE, len(points)))
        for bits in _QUICK_PRECISIONS:
            with precision(bits):
                for place, value in zip(places, _bare(program, [points[k] for k in places]), strict=True):
                    values[place] = _rounded(value)
            if not (places := [place for place in places if values[place] != values[place]]):
                break
    return values


def _rounded(value: Value) -> float:
    if value.rel_accuracy_bits() >= _GOOD_BITS and value.is_finite():
        return float(value)
    return 0.0 if abs(value) < _NEGLIGIBLE else math.nan


def _constant(number: Fraction | str) -> Value:
    return number if isinstance(number, Fraction) else getattr(arb, number)()


def _bare(program: Program, points: Sequence[Sequence[float]]) -> list[Value]:
    """One instruction at a time for all the points, so that the loops run in C."""
    columns: list[list[Value]] = []
    for operation, operands, detail in program.instructions:
        inputs = [columns[place] for place in operands]
        if operation == "argument":
            columns.append([arb(point[detail]) for point in points])
        elif operation in ("constant", "undefined"):
            columns.append([ball(_constant(detail if operation == "constant" else "nan"))] * len(points))
        elif operation in ("add", "multiply"):
            columns.append(reduce(lambda a, b: list(map(_BARE[operation], a, b)), inputs))
        elif operation == "function":
            columns.append(list(map(abs if detail == "abs" else getattr(arb, detail), *inputs)))
        else:
            columns.append(list(map(_BARE[operation], *inputs)))
    values = columns[program.result]
    for place, signs, _ in program.preconditions:
        pairs = zip(values, columns[place], strict=True)
        values = [value if _bare_sign(gap) in signs else arb.nan() for value, gap in pairs]
    return values


def _bare_sign(gap: Value) -> int | None:
    return 1 if gap > 0 else -1 if gap < 0 else 0 if gap == 0 else None


def _bare_choice(gap: Value, *branches: Value) -> Value:
    sign = _bare_sign(gap)
    return arb.nan() if sign is None else branches[sign + 1]


_BARE: dict[str, Callable[..., Value]] = {
    **dict.fromkeys(("argument", "constant", "undefined", "function"), arb),
    "add": operator.add,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "negate": operator.neg,
    "power": lambda base, exponent: base**exponent if base.is_finite() else base,
    "rising": lambda base, count: base.rising(count) if base > 0 and count >= 0 else arb.nan(),
    "choose": _bare_choice,
    "minimum": lambda a, b: _bare_choice(a - b, a, a, b),
    "maximum": lambda a, b: _bare_choice(a - b, b, a, a),
}


class _Careful(Arithmetic):
    """A branch that is not chosen is not computed."""

    def __init__(self, bits: int) -> None:
        super().__init__(exact_bits=4096 + 4 * bits)
        self._bits = bits
        self._allowance = MAX_TERMS

    def run(self, program: Program, arguments: Sequence[Value]) -> Value:
        values: dict[int, Value] = {}

        def value(place: int) -> Value:
            if place not in values:
                operation, operands, detail = program.instructions[place]
                if operation == "argument":
                    values[place] = arguments[detail]
                elif operation == "choose":
                    values[place] = value(operands[2 + sign_of(value(operands[0]))])
                else:
                    details = () if detail is None else (detail,)
                    values[place] = getattr(self, operation)(*details, *map(value, operands))
            return values[place]

        for place, signs, failure in program.preconditions:
            if sign_of(value(place)) not in signs:
                raise Undefined(failure)
        return value(program.result)

    constant = staticmethod(_constant)
    negate = staticmethod(operator.neg)

    def undefined(self, reason: str) -> Value:
        raise Undefined(reason)

    def power(self, base: Value, exponent: Value) -> Value:
        if base == 0 and not is_whole(exponent):
            return super().power(Fraction(0), Fraction(sign_of(exponent)))
        if isinstance(exponent, Fraction) and not is_whole(exponent) and sign_of(base) < 0:
            raise Undefined("it raises a negative number to a power that is not whole")
        return super().power(base, exponent)

    def function(self, name: str, value: Value) -> Value:
        if name == "gamma" and self._bits > _MOST_GAMMA_BITS:
            raise OutOfReach(f"it needs gamma to more than {_MOST_GAMMA_BITS:,} bits")
        return super().function(name, value)

    def binomial(self, top: Value, bottom: Value) -> Value:
        if is_whole(top) and is_whole(bottom) and top >= 0:
            return super().binomial(int(top), int(bottom))
        one = Fraction(1)
        if is_whole(bottom) and bottom < 0:
            return Fraction(0)
        return self.divide(self.rising(self.add(top, -bottom, one), bottom), self.rising(one, bottom))

    def rising(self, base: Value, count: Value) -> Value:
        """With a count that is not a whole number of factors, it is a ratio of gammas."""
        if count == int(count) if isinstance(count, int | Fraction) else False:
            if count >= 0:
                return super().rising(base, int(count))
            return self.divide(Fraction(1), super().rising(self.add(base, count), -int(count)))
        above = self.function("gamma", self.add(base, count))
        return (
            Fraction(0) if is_whole(base) and base <= 0 else self.divide(above, self.function("gamma", base))
        )

    def minimum(self, a: Value, b: Value) -> Value:
        return -self.maximum(-a, -b)

    def maximum(self, a: Value, b: Value) -> Value:
        try:
            return a if sign_of(self.add(a, -b)) >= 0 else b
        except Unclear:
            return ball(a).union(ball(b))

    def harmonic(self, count: Value) -> Value:
        if is_whole(count) and 0 <= count <= self.exact_bits // 16:
            return self.add(*(Fraction(1, k + 1) for k in range(int(count))))
        return self.function("digamma", self.add(count, Fraction(1))) + arb.const_euler()

    def polygamma(self, order: int, value: Value) -> Value:
        if sign_of(value) <= 0:
            raise Undefined("the argument of polygamma is not above 0")
        return (-1) ** (order + 1) * math.factorial(order) * arb(order + 1).zeta(ball(value))

    def total(self, summand: Program, lower: Value, upper: Value, *outer: Value) -> Value:
        if not (is_whole(lower) and is_whole(upper)):
            raise Undefined("a limit of a sum is not whole")
        if upper < lower - 1:
            raise Undefined("the range of a sum is reversed")
        self._allowance -= upper - lower + 1
        if self._allowance < 0:
            raise OutOfReach(f"it needs a sum of more than {MAX_TERMS:,} terms")
        terms = (self.run(summand, [Fraction(index), *outer]) for index in range(int(lower), int(upper) + 1))
        return reduce(self.add, terms, Fraction(0))
