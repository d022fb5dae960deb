"""Running error bounds: each value travels with a bound on its distance from the true one.

The rules are written once, for NumPy's arrays and for mpmath's numbers. They are exact to first order, and
``small`` gives up on a point before the second order reaches 0.1%; ``TOLERANCE`` leaves room for that.
"""

import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any, NamedTuple

from hbvsym.codegen.compiler.program import Instruction, Program

TOLERANCE = 2.0**-41
"""The largest bound on the relative error that is accepted: under half of the promised 1e-12."""

FIRST_ORDER = 2.0**-10
LIBRARY_ROUNDINGS = 8  # NumPy's vectorised functions are documented to within 4 ULP.


class Ball(NamedTuple):
    """The true value is within ``unit * (roundings * |value| + slack)`` of ``value``.

    ``roundings`` is one number for a whole array, so products and quotients are bounded at no cost. ``slack``
    is None until an error has to be followed point by point; it is NaN where nothing is known.
    """

    value: Any
    roundings: float = 0
    slack: Any = None
    whole_up_to: float | None = None  # If given: the values are exact whole numbers, none larger than this.

    @property
    def exact(self) -> bool:
        return not self.roundings and self.slack is None

    def error(self, more_roundings: float = 0) -> Any:
        """The bound in units, or None if there is no error."""
        count = self.roundings + more_roundings
        scaled = None if not count else abs(self.value) if count == 1 else abs(self.value) * count
        return plus(scaled, self.slack)

    def relative_error(self) -> Any:
        return self.roundings if self.slack is None else self.slack / abs(self.value) + self.roundings


def plus(*errors: Any) -> Any:
    present = [error for error in errors if error is not None]
    return reduce(operator.add, present) if present else None


class Arithmetic(ABC):
    """Runs programs on balls. ``unit`` is the relative error of one rounding."""

    unit: Any

    def run(self, program: Program, arguments: Sequence[Any]) -> Any:
        """The program's result. A branch that is not chosen is not computed."""
        results: dict[int, Any] = {}
        return self._result(program, program.result, arguments, results)

    def _result(self, program: Program, place: int, arguments: Sequence[Any], results: dict[int, Any]) -> Any:
        if place in results:
            return results[place]

        def operand(earlier: int) -> Any:
            return self._result(program, earlier, arguments, results)

        step = program.instructions[place]
        if step.operation == "argument":
            result = self.argument(arguments[step.detail], step.detail in program.counts)
        elif step.operation == "choose":
            result = self.choose(operand(step.operands[0]), step.operands[1:], operand)
        else:
            result = self.perform(step, [operand(earlier) for earlier in step.operands])
        if place in program.shared:
            results[place] = result
        return result

    def perform(self, step: Instruction, operands: Sequence[Any]) -> Any:
        details = () if step.detail is None else (step.detail,)
        return getattr(self, step.operation)(*details, *operands)

    @abstractmethod
    def argument(self, given: Any, is_count: bool) -> Any:
        """An argument as an operand."""

    @abstractmethod
    def choose(self, gap: Any, branches: Sequence[int], compute: Callable[[int], Any]) -> Any:
        """The first, second or third branch, as the gap is negative, zero or positive."""

    @abstractmethod
    def library(self, name: str, value: Any) -> Any:
        """The library's value of a function."""

    @abstractmethod
    def small(self, change: Any) -> Any:
        """A change in units, provided that it is small enough for a bound of first order."""

    def negate(self, ball: Ball) -> Ball:
        return ball._replace(value=-ball.value)

    def add(self, *balls: Ball) -> Ball:
        value = reduce(operator.add, (ball.value for ball in balls))
        return Ball(value, 1, plus(*(ball.error(len(balls) - 2) for ball in balls)))

    def multiply(self, *balls: Ball) -> Ball:
        return reduce(self._times, balls)

    def _times(self, a: Ball, b: Ball) -> Ball:
        slack = None if b.slack is None else b.slack * abs(a.value)
        if a.slack is not None:
            reach = abs(b.value) if b.slack is None else abs(b.value) + b.slack * self.unit
            slack = plus(slack, a.slack * reach)
        return Ball(a.value * b.value, a.roundings + b.roundings + 1, slack)

    def divide(self, a: Ball, b: Ball) -> Ball:
        drift = None if b.slack is None else self.small(b.slack / abs(b.value))
        value = a.value / b.value
        slack = plus(
            None if a.slack is None else a.slack / abs(b.value), None if drift is None else drift * abs(value)
        )
        return Ball(value, a.roundings + b.roundings + 1, slack)

    def power(self, base: Ball, exponent: Ball) -> Ball:
        """An error in ``exponent * log(base)`` is a relative error of the power."""
        change = None
        if not base.exact:
            change = self.small(base.relative_error()) * abs(exponent.value)
        if not exponent.exact:
            reach = abs(self.library("log", base.value)) + base.relative_error() * self.unit
            change = plus(change, exponent.error() * reach)
        change = None if change is None else self.small(change)
        value = base.value**exponent.value
        return Ball(value, LIBRARY_ROUNDINGS, None if change is None else change * abs(value))

    def function(self, name: str, ball: Ball) -> Ball:
        if name == "abs":
            return ball._replace(value=abs(ball.value))
        value = self.library(name, ball.value)
        return Ball(value, LIBRARY_ROUNDINGS, None if ball.exact else self._passed_on(name, ball, value))

    def _passed_on(self, name: str, ball: Ball, value: Any) -> Any:
        """The error that a function inherits: its argument's, times a bound on the slope."""
        x = ball.value
        match name:
            case "exp":
                return self.small(ball.error()) * value
            case "expm1":
                return self.small(ball.error()) * (value + 1)
            case "log":
                return self.small(ball.relative_error())
            case "log1p":
                return self.small(ball.error() / (1 + x))
            case "sqrt":
                return self.small(ball.relative_error()) * value
            case "sin" | "cos":
                return ball.error()
            case "atan" | "tanh" | "asinh" | "erf":  # Each slope is below 2 / (1 + |x|).
                return 2 * self.small(ball.error() / (1 + abs(x)))
            case "gamma":  # For x > 0, |digamma(x)| < |log(x)| + 1/x.
                return self.small(ball.error() * (abs(self.library("log", x)) + 1 / x)) * value
        raise NotImplementedError(name)
