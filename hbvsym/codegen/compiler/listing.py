"""A list of operations on doubles, in which nothing is done twice and each result has a known interval.

Rounding is monotone, so the same operations on the ends of the intervals enclose the computed values.

>>> p = Listing(1).argument(0).within(0, 1)
>>> (p * (1 - p)).low, abs(1 - p) == 1 - p
(0.0, True)
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import sympy
from sympy.codegen import cfunctions

from hbvsym.codegen.routines import Routine

Key = int | tuple[float]
"""The place of an argument or of an operation's result, or a constant."""


@dataclass(frozen=True)
class Register:
    """A double in a listing. Arithmetic on registers adds to the listing."""

    key: Key
    listing: Listing = field(compare=False, repr=False)
    low: float = field(default=-math.inf, compare=False)
    high: float = field(default=math.inf, compare=False)

    @property
    def fixed(self) -> float | None:
        return self.key[0] if isinstance(self.key, tuple) else None

    @property
    def reach(self) -> float:
        return max(-self.low, self.high)

    @property
    def sign(self) -> int:
        """1 if it is never negative, -1 if it is never positive, and otherwise 0."""
        return 1 if self.low >= 0 else -1 if self.high <= 0 else 0

    def within(self, low: float, high: float) -> Register:
        """The same register, with what is known of it from elsewhere."""
        return replace(self, low=float(max(self.low, low)), high=float(min(self.high, high)))

    def _negated(self) -> Register | None:
        """x, if this is -x. Signs are carried outward until a sum takes them in."""
        operation, *operands = self.listing.source(self.key)
        return Register(operands[0], self.listing, -self.high, -self.low) if operation == "negate" else None

    def __neg__(self) -> Register:
        return self._negated() or self.listing.emit("negate", [self], -self.high, -self.low)

    def __abs__(self) -> Register:
        if self.sign:
            return self if self.sign > 0 else -self
        return self.listing.emit("Abs", [self._negated() or self], 0, self.reach)

    def __add__(self, operand: Register | float) -> Register:
        other = self.listing.register(operand)
        if self.fixed == 0 or other.fixed == 0:
            return other if self.fixed == 0 else self
        first, second = self._negated(), other._negated()
        if first and second:
            return -(first + second)
        ends = self.low + other.low, self.high + other.high
        if first or second:
            return self.listing.emit("subtract", [other, first] if first else [self, second or other], *ends)
        return self.listing.emit("add", [self, other], *ends)

    def __mul__(self, operand: Register | float) -> Register:
        other = self.listing.register(operand)
        for one, rest in ((self, other), (other, self)):
            if one.fixed in (1, -1):
                return rest if one.fixed == 1 else -rest
            if positive := one._negated():
                return -(positive * rest)
        ends = [a * b if a and b else 0.0 for a in (self.low, self.high) for b in (other.low, other.high)]
        least = max(0.0, min(ends)) if self == other else min(ends)
        return self.listing.emit("multiply", [self, other], least, max(ends))

    def __truediv__(self, operand: Register | float) -> Register:
        other = self.listing.register(operand)
        if positive := self._negated():
            return -(positive / other)
        if positive := other._negated():
            return -(self / positive)
        sign = self.sign * other.sign
        ends = [0.0 if sign > 0 else -math.inf, 0.0 if sign < 0 else math.inf]
        if (other.low > 0 or other.high < 0) and self.reach < math.inf:
            ends = [a / b for a in (self.low, self.high) for b in (other.low, other.high)]
        return self.listing.emit("divide", [self, other], min(ends), max(ends))

    def __sub__(self, other: Register | float) -> Register:
        return self + -other

    def __rsub__(self, other: float) -> Register:
        return self.listing.register(other) + -self

    def __rtruediv__(self, other: float) -> Register:
        return self.listing.register(other) / self

    __radd__, __rmul__ = __add__, __mul__

    def least(self, operand: Register | float) -> Register:
        other = self.listing.register(operand)
        return self.listing.emit("Min", [self, other], min(self.low, other.low), min(self.high, other.high))

    def most(self, operand: Register | float) -> Register:
        other = self.listing.register(operand)
        return self.listing.emit("Max", [self, other], max(self.low, other.low), max(self.high, other.high))

    def if_negative(self, if_so: Register | float, if_not: Register | float) -> Register:
        a, b = map(self.listing.register, (if_so, if_not))
        if self.high < 0 or self.low >= 0 or a == b:
            return a if self.high < 0 else b
        return self.listing.emit("if_negative", [self, a, b], min(a.low, b.low), max(a.high, b.high))

    def call(self, name: str, *others: Register, low: float = -math.inf, high: float = math.inf) -> Register:
        return self.listing.emit(name, [self, *others], low, high)


_FOLDED = ("negate", "add", "subtract", "multiply", "divide", "Min", "Max")


class Listing:
    def __init__(self, arity: int) -> None:
        self.arity = arity
        self._sources: list[tuple[Any, ...]] = [("argument",)] * arity
        self._places: dict[tuple[Any, ...], int] = {}

    def argument(self, place: int) -> Register:
        return Register(place, self)

    def register(self, value: Register | float) -> Register:
        return value if isinstance(value, Register) else Register((float(value),), self, value, value)

    def source(self, key: Key) -> tuple[Any, ...]:
        """The operation that gives a register, and the keys of its operands."""
        return ("constant",) if isinstance(key, tuple) else self._sources[key]

    def emit(self, operation: str, operands: Sequence[Register], low: float, high: float) -> Register:
        low, high = (-math.inf if low != low else low), (math.inf if high != high else high)
        keys = [operand.key for operand in operands]
        if (
            operation in _FOLDED
            and low == high
            and math.isfinite(low)
            and all(x.fixed is not None for x in operands)
        ):
            return self.register(low)
        if operation in ("add", "multiply"):
            keys.sort(key=str)
        source = (operation, *keys)
        if source not in self._places:
            self._places[source] = len(self._sources)
            self._sources.append(source)
        return Register(self._places[source], self, low, high)

    def needed(self, results: Sequence[Register]) -> list[int]:
        """The places of the operations that the results depend on, in order."""
        live = {result.key for result in results}
        for place in reversed(range(self.arity, len(self._sources))):
            if place in live:
                live.update(self._sources[place][1:])
        return [place for place in range(self.arity, len(self._sources)) if place in live]

    def _sides(self, margin: Register) -> tuple[Key, Key]:
        """Two keys, one of them a constant's, such that the margin has the sign of their difference."""
        match self.source(margin.key):
            case ("add", (constant,), int(key)):
                return key, (-constant,)
            case ("subtract", first, second) if isinstance(first, tuple) or isinstance(second, tuple):
                return first, second
        return margin.key, (0.0,)

    def _homes(self, places: Sequence[int], kept: set[Key]) -> dict[int, int]:
        """A number for each place, which passes to another once the place has been read for the last time."""
        last_reader = {key: place for place in places for key in self._sources[place][1:]}
        homes: dict[int, int] = {}
        free: list[int] = []
        for place in places:
            read = dict.fromkeys(self._sources[place][1:])
            free += [
                homes[key] for key in read if key in homes and last_reader[key] == place and key not in kept
            ]
            homes[place] = free.pop() if free else len(homes)
        return homes

    def routine(
        self, name: str, values: Sequence[Register], margins: Sequence[Register], names: Sequence[str] = ()
    ) -> Routine:
        """The routine that gives the first value if no margin is negative, or else NaN; then any others.

        Without ``names`` it is not for reading, and reuses its variables, so that spent arrays are freed.
        """
        readable = bool(names)
        names, prefix = names or [f"x{place}" for place in range(self.arity)], "t"
        while any(argument.startswith(prefix) and argument[len(prefix) :].isdigit() for argument in names):
            prefix += "t"
        pairs = [self._sides(margin) for margin in margins]
        results = [*values, *(Register(key, self) for pair in pairs for key in pair)]
        places = self.needed(results)
        numbers = {place: count for count, place in enumerate(places)}
        homes = numbers if readable else self._homes(places, {result.key for result in results})
        symbols = {place: sympy.Symbol(argument) for place, argument in enumerate(names)}
        symbols |= {place: sympy.Symbol(f"{prefix}{home}") for place, home in homes.items()}

        def symbol(key: Key) -> Any:
            return sympy.Float(key[0], 17) if isinstance(key, tuple) else symbols[key]

        sources = ((place, self._sources[place]) for place in places)
        steps = tuple(
            (symbols[place], _written(kind, *map(symbol, keys))) for place, (kind, *keys) in sources
        )
        first, *others = (symbol(value.key) for value in values)
        if margins:
            tests = [sympy.Ge(*map(symbol, pair), evaluate=False) for pair in pairs]
            first = _cases(first, sympy.And(*tests, evaluate=False) if tests[1:] else tests[0], sympy.nan)
        result = sympy.Tuple(first, *others) if others else first
        arguments = tuple(symbols[place] for place in range(self.arity))
        return Routine(name, arguments, result, "NaN where the bound on its error fails.", steps)


def _cases(if_so: Any, condition: Any, if_not: Any) -> Any:
    return sympy.Piecewise((if_so, condition), (if_not, True), evaluate=False)


def _written(operation: str, *x: Any) -> Any:
    match operation:
        case "negate":
            return sympy.Mul(-1, x[0], evaluate=False)
        case "add":
            return sympy.Add(*x, evaluate=False)
        case "subtract":
            return sympy.Add(x[0], sympy.Mul(-1, x[1], evaluate=False), evaluate=False)
        case "multiply":
            return sympy.Mul(*x, evaluate=False)
        case "divide":
            return sympy.Mul(x[0], sympy.Pow(x[1], -1, evaluate=False), evaluate=False)
        case "power" | "sqrt":
            return sympy.Pow(x[0], x[1] if x[1:] else sympy.S.Half, evaluate=False)
        case "if_negative":
            return _cases(x[1], sympy.Lt(x[0], 0, evaluate=False), x[2])
    if operation.startswith("_"):  # The caller supplies these.
        return sympy.Function(operation)(*x)
    return (getattr(sympy, operation, None) or getattr(cfunctions, operation))(*x, evaluate=False)
