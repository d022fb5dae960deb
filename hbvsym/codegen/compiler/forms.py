"""A program as generated code for doubles, which gives NaN at the points where its error bound fails.

>>> from hbvsym.codegen.compiler.program import assemble
>>> import sympy
>>> x = sympy.Symbol("x")
>>> form = Form(assemble(sympy.exp(x) - 1, ["x"]), [Extent("x")])
>>> round(form.function(1.0), 9), form.function(1e-9)
(1.718281828, nan)
"""

import math
import operator
import sys
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property, partial, reduce
from types import FunctionType
from typing import Any, NamedTuple

import numpy as np

from hbvsym.arrays import counting, primitives
from hbvsym.arrays import elementary as straight
from hbvsym.arrays.library import LIBRARY, erf, for_floats_too
from hbvsym.codegen.compiler import elementary, gammas, tails
from hbvsym.codegen.compiler.bounds import Ball, Bounds, NoForm, in_order, plus
from hbvsym.codegen.compiler.listing import Listing, Register
from hbvsym.codegen.routines import Routine
from hbvsym.codegen.targets.python import function_of
from hbvsym.evaluation.programs import MAX_TERMS, Instruction, Program

_LARGEST_ARGUMENT, _LARGEST_COUNT = 2.0**64, 2.0**16
_MAY_HIDE_NAN = ("power", "choose", "minimum", "maximum", "total", "binomial", "rising")
_CONSTANTS = {"pi": math.pi, "const_e": math.e, "const_euler": 0.5772156649015329}
_NAMES: dict[str, Any] = {
    **{ufunc.__name__.replace("arc", "a"): for_floats_too(ufunc) for ufunc in (*LIBRARY, np.sqrt)},
    **vars(primitives),
    "floor": primitives.whole_part,
}
_STRAIGHT = {name: getattr(straight, name) for name in ("exp", "expm1", "log", "log1p")}
_ARRAYS_ONLY: dict[str, Any] = {
    "_factorial": counting.factorial,
    "_binomial": counting.binomial,
    "_rising": counting.rising,
    "_first": operator.itemgetter(0),
    "_second": operator.itemgetter(1),
    "erf": erf,
}


class Extent(NamedTuple):
    """An argument's name, and the interval that it is known to lie in."""

    name: str
    low: float = -math.inf
    high: float = math.inf


class Options(NamedTuple):
    """What a form takes for granted. It checks each of these, and leaves other points to other forms."""

    wide: bool = False
    """Whether arguments beyond 2⁶⁴, and divisors below 2⁻²⁰⁰, are taken too. That costs running bounds."""
    assumed: tuple[Extent, ...] = ()
    whole: frozenset[int] = frozenset()
    most_terms: int = MAX_TERMS
    straight: bool = False
    """Whether exp and log are ours, which numba vectorises, rather than NumPy's."""


class Form:
    """Making one raises ``NoForm`` if doubles cannot run the program."""

    def __init__(self, program: Program, extents: Sequence[Extent], options: Options = Options()) -> None:  # noqa: B008
        self._writer = writer = _FormWriter(program, [extent.name for extent in extents], options)
        self._names = [extent.name for extent in extents]
        self.whole = options.whole
        known = [writer.listing.argument(place).within(*extent[1:]) for place, extent in enumerate(extents)]
        self._value = writer.accept(writer.run([writer.admit(k, x) for k, x in enumerate(known)]))
        if options.straight:  # Rewriting moves signs about, and 0 should not come out as -0.
            self._value = writer.listing.emit(
                "add", [self._value, writer.listing.register(0)], -math.inf, math.inf
            )
        self._margins = in_order(writer.margins)
        places = writer.listing.needed([self._value, *self._margins])
        self.length = len(places) + len(self._margins)
        self.operations = {writer.listing.source(place)[0] for place in places}
        if any(margin.high < 0 for margin in self._margins):
            raise NoForm

    @property
    def on_tape(self) -> bool:
        """Whether its function can be recorded, and takes floats. If not, it takes arrays only."""
        return not any(name in _ARRAYS_ONLY for name in self.operations)

    def routine(self, name: str) -> Routine:
        return self._writer.listing.routine(name, [self._value], self._margins, self._names)

    @cached_property
    def function(self) -> Callable[..., Any]:
        function = self._writer.function([self._value], self._margins)
        try:
            with np.errstate(all="ignore"):
                function(*np.ones((len(self._names), 1)))
        except ArithmeticError:  # Only constants are Python's floats, so a constant part has no value.
            return lambda x, *_: x * math.nan
        return function

    @cached_property
    def tested(self) -> Callable[..., Any]:
        """The same function for the NumPy back end, which has a quicker way with its tests."""
        function: Any = self.function
        return FunctionType(function.__code__, function.__globals__ | {"only_if": primitives.only_if_tested})

    @cached_property
    def region(self) -> Callable[..., Any] | None:
        """If it has series: a quick function that is negative where they do not reach."""
        margins = [margin for margin in self._writer.region if margin.fixed is None]
        return self._writer.function([reduce(Register.least, margins)], []) if margins else None


class _FormWriter(Bounds):
    def __init__(self, program: Program, names: Sequence[str], options: Options) -> None:
        super().__init__(Listing(len(names)), options.wide)
        self._program, self._options = program, options
        self._assumed = {names.index(extent.name): extent for extent in options.assumed}
        self._names = _NAMES | _ARRAYS_ONLY | (_STRAIGHT if options.straight else {})
        self._done: dict[int, tuple[Ball, set[Register]]] = {}
        self._arguments: Sequence[Ball] = ()
        self.region: list[Register] = []

    def function(self, values: Sequence[Register], margins: Sequence[Register]) -> Callable[..., Any]:
        return function_of(self.listing.routine("form", values, margins), self._names)

    def admit(self, place: int, x: Register) -> Ball:
        """An argument as a ball. A margin rejects NaN and infinity, unless the arithmetic passes them on."""
        before, whole = len(self.margins), place in self._options.whole
        most = _LARGEST_COUNT if whole else math.inf if self.wide else _LARGEST_ARGUMENT
        low, high = self._assumed[place][1:] if place in self._assumed else (-most, most)
        if most < math.inf or place in self._assumed:
            x = self.kept(x, max(low, -most), min(high, most))
        if whole:
            self.require(x.call("floor") - x)
        plain = not any(step.operation in _MAY_HIDE_NAN for step in self._program.instructions)
        passed_on = plain and place in _arguments_under(self._program, [self._program.result])
        if not passed_on and (len(self.margins) == before or x.reach == math.inf):
            self.margins.add(sys.float_info.max - abs(x))
        return Ball(x, whole=whole)

    def run(self, arguments: Sequence[Ball]) -> Ball:
        self._arguments = arguments
        for place, signs, _ in self._program.preconditions:
            self.require_sign(self._ball(place), signs)
        return self._ball(self._program.result)

    def _ball(self, place: int) -> Ball:
        ball, margins = self._apart(place)
        self.margins |= margins
        return ball

    def _apart(self, place: int) -> tuple[Ball, set[Register]]:
        """A value with the margins that it alone needs: those of a branch count only where it is chosen."""
        if place not in self._done:
            others, self.margins = self.margins, set()
            self._done[place] = self._perform(self._program.instructions[place]), self.margins
            self.margins = others
        return self._done[place]

    def _perform(self, step: Instruction) -> Ball:
        operation, places, detail = step
        if operation == "choose":
            return self._choose(*places)
        balls = [self._ball(place) for place in places]
        match operation:
            case "argument":
                return self._arguments[detail]
            case "constant":
                return self.constant(_CONSTANTS.get(detail, detail))
            case "undefined":
                self.require(self.listing.register(-1))
                return self.constant(Fraction(0))
            case "negate":
                return -balls[0]
            case "add" | "multiply" | "divide":
                return getattr(self, operation)(*balls)
            case "minimum" | "maximum":
                return self._extreme(operation, *map(self.finite, balls))
            case "power":
                return elementary.power(self, *balls)
            case "function" if detail in ("gamma", "digamma"):
                return getattr(gammas, detail)(self, *balls)
            case "function" | "exprel" | "logrel":
                return elementary.function(self, detail or operation, *balls)
            case "rising" | "binomial" | "slope":
                return getattr(gammas, operation)(self, *balls)
            case "harmonic":
                return gammas.slope(self, self.constant(Fraction(1)), self.constant(Fraction(1)), *balls)
            case "binomial_tail" | "taylor_tail":
                ball, region = getattr(tails, operation)(self, *detail, *balls)
                self.region += region
                return ball
            case "total":
                return self._total(detail, *balls)
        raise NoForm

    def _extreme(self, operation: str, a: Ball, b: Ball) -> Ball:
        value = a.value.least(b.value) if operation == "minimum" else a.value.most(b.value)
        roundings = max(a.roundings, b.roundings)
        return Ball(value, roundings, plus(a.slack, b.slack), a.floor + b.floor, whole=a.whole and b.whole)

    def _choose(self, gap_place: int, *branches: int) -> Ball:
        gap = self.finite(self._ball(gap_place))
        if not gap.relative:
            self.require_sign(gap, frozenset({-1, 1}))
        balls, margins = zip(*map(self._apart, branches), strict=True)
        zero = self.listing.register(0)

        def chosen(negative: Register, nothing: Register, positive: Register) -> Register:
            if negative == nothing:
                return (-gap.value).if_negative(positive, negative)
            return gap.value.if_negative(negative, (-gap.value).if_negative(positive, nothing))

        # Each margin adds 0 where it holds, and makes the total negative or NaN where it does not.
        self.require(chosen(*(sum((m - abs(m) for m in in_order(each)), zero) for each in margins)))
        slack = chosen(*(ball.slack or zero for ball in balls))
        witness = chosen(*(self.witness(ball) or self.listing.register(1) for ball in balls))
        roundings, floor = (max(getattr(ball, field) for ball in balls) for field in ("roundings", "floor"))
        value = chosen(*(ball.value for ball in balls))
        return Ball(value, roundings, None if slack == zero else slack, floor, frozenset({witness}))

    def _total(self, summand: Program, lower: Ball, upper: Ball, *outer: Ball) -> Ball:
        if not (lower.whole and upper.whole):
            raise NoForm
        most = min(self._options.most_terms, round(MAX_TERMS ** (1 / (1 + _depth(summand)))))
        options = self._options._replace(assumed=(), most_terms=most)
        inner = _FormWriter(summand, [""] * (1 + len(outer)), options)
        arguments = [Ball(inner.listing.argument(0).within(lower.value.low, upper.value.high), whole=True)]
        for place, ball in enumerate(outer, 1):  # They are arguments or indices, and so are exact.
            arguments.append(
                ball._replace(value=inner.listing.argument(place).within(ball.value.low, ball.value.high))
            )
        term = inner.run(arguments)
        error = inner.finite(term).full_error() or inner.listing.register(0)
        if (witness := inner.witness(term)) is not None:
            error = (-witness).if_negative(error, 0)
        name = f"_total{len(self._names)}"
        self._names[name] = partial(
            counting.total, inner.function([term.value, error], in_order(inner.margins)), most
        )
        both = lower.value.call(name, upper.value, *(ball.value for ball in outer))
        sign = term.value.sign
        value = both.call("_first", low=0 if sign > 0 else -math.inf, high=0 if sign < 0 else math.inf)
        slack = both.call("_second", low=0)
        return self.finite(Ball(value, 0, slack, zeros=frozenset({abs(value) + slack})))


def _depth(program: Program) -> int:
    return max(
        (1 + _depth(step.detail) for step in program.instructions if step.operation == "total"), default=0
    )


def _arguments_under(program: Program, places: Sequence[int]) -> set[int]:
    live = set(places)
    for place in reversed(range(len(program.instructions))):
        if place in live:
            live.update(program.instructions[place].operands)
    return {step.detail for place in live if (step := program.instructions[place]).operation == "argument"}


def counts_in(program: Program, kinds: Sequence[str]) -> frozenset[int]:
    """The arguments in the limits of sums, and in those operands of the named kinds that are often whole."""
    places: list[int] = []
    for operation, operands, detail in program.instructions:
        if operation == "total":
            places += [*operands[:2], *(operands[1 + k] for k in counts_in(detail, kinds) if k)]
        elif operation in kinds or (operation == "function" and detail in kinds):
            places += operands if operation == "binomial" and "gamma" in kinds else operands[-1:]
    return frozenset(_arguments_under(program, places))
