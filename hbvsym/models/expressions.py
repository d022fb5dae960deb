"""A model's formulas as plain data, for those who may import neither SymPy nor the proof kernel.

An expression is a ``Fraction``, a variable's name, or a tuple of an operation and its operands.

>>> squares = read("sum(j^2, j, 1, n)")
>>> squares
('sum', ('^', 'j', Fraction(2, 1)), 'j', Fraction(1, 1), 'n')
>>> value(squares, {"n": Fraction(3)}, Operations())
Fraction(14, 1)
"""

import ast
import math
import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache
from typing import Any, TypeAlias

Expression: TypeAlias = Fraction | str | tuple[Any, ...]

_SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
_OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
RELATIONS: dict[str, Callable[..., Any]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "whole": lambda x: x % 1 == 0,
}
_Q = ("-", Fraction(1), "p")


@cache
def read(text: str) -> Expression:
    """The formula in a built-in record. Users' text goes through ``syntax``, and never comes here."""

    def converted(node: ast.expr) -> Expression:
        match node:
            case ast.Constant(int(number)):
                return Fraction(number)
            case ast.Name(name):
                return _Q if name == "q" else name
            case ast.BinOp(left, sign, right):
                return _SIGNS[type(sign)], converted(left), converted(right)
            case ast.Call(ast.Name(name), operands):
                return name, *map(converted, operands)
        raise ValueError(f"a record cannot hold {ast.unparse(node)}")

    return converted(ast.parse(text.replace("^", "**"), mode="eval").body)


def variables(expression: Expression) -> frozenset[str]:
    """The names on which it depends."""
    if not isinstance(expression, tuple):
        return frozenset([expression] if isinstance(expression, str) else [])
    if expression[0] == "sum":
        _, body, index, lower, upper = expression
        return (variables(body) - {index}) | variables(lower) | variables(upper)
    return frozenset().union(*map(variables, expression[1:]))


def degree(expression: Expression, name: str) -> int | None:
    """The power of the variable to which the expression is evidently proportional, if there is one."""
    if name not in variables(expression):
        return 0
    if not isinstance(expression, tuple):
        return 1
    operation, *operands = expression
    if operation == "sum":
        return degree(operands[0], name) if name not in variables(("+", *operands[2:])) else None
    degrees = [degree(operand, name) for operand in operands]
    match operation, degrees:
        case "*", [int(first), int(second)]:
            return first + second
        case "/", [int(first), int(second)]:
            return first - second
        case "^", [int(first), 0] if isinstance(operands[1], Fraction) and operands[1].denominator == 1:
            return first * int(operands[1])
        case "+" | "-", [first, second] if first == second or operands[0] == 0:
            return second
    return None


class Inexact(ArithmeticError):
    """The value is not a fraction."""


class Operations:
    """The operations beyond + − × ÷, on fractions. Each raises ``ArithmeticError`` where it has no value."""

    def number(self, exact: Fraction | int) -> Any:
        return Fraction(exact)

    def power(self, base: Any, exponent: Any) -> Any:
        return base ** self.count(exponent)

    def exp(self, x: Any) -> Any:
        if x:
            raise Inexact
        return self.number(1)

    def log(self, x: Any) -> Any:
        if x != 1:
            raise Inexact
        return self.number(0)

    def binomial(self, top: Any, bottom: Any) -> Any:
        top, bottom = self.count(top), self.count(bottom)
        if top < 0:
            raise ArithmeticError
        return self.number(math.comb(top, bottom) if bottom >= 0 else 0)

    def rf(self, base: Any, count: Any) -> Any:
        if count < 0:
            raise ArithmeticError
        return math.prod((base + k for k in range(self.count(count))), start=self.number(1))

    def harmonic(self, count: Any) -> Any:
        if count < 0:
            raise ArithmeticError
        return sum((Fraction(1, k + 1) for k in range(self.count(count))), start=Fraction(0))

    def count(self, x: Any) -> int:
        if x != int(x):
            raise Inexact
        return int(x)


def value(expression: Expression, point: Mapping[str, Any], operations: Operations) -> Any:
    """The expression as it is written, in the numbers of the operations."""
    return _Walk(operations).value(expression, point)


def holds(condition: tuple[Any, ...], point: Mapping[str, Any], operations: Operations) -> Any:
    """Whether a condition, which is one of the ``RELATIONS`` followed by its sides, is met."""
    relation, *sides = condition
    return RELATIONS[relation](*(value(side, point, operations) for side in sides))


class _Walk:
    """One evaluation. It keeps partial sums, so that a sum within a sum is not started anew for each term."""

    def __init__(self, operations: Operations) -> None:
        self._operations = operations
        self._partial_sums: dict[tuple[Any, ...], list[Any]] = {}
        self._variables: dict[int, frozenset[str]] = {}

    def value(self, expression: Expression, point: Mapping[str, Any]) -> Any:
        if isinstance(expression, str):
            return point[expression]
        if not isinstance(expression, tuple):
            return self._operations.number(expression)
        name, *operands = expression
        if name == "sum":
            return self._sum(point, *operands)
        operation = _OPERATIONS.get(name) or getattr(self._operations, "power" if name == "^" else name)
        return operation(*[self.value(operand, point) for operand in operands])

    def _sum(self, point: Mapping[str, Any], body: Expression, index: str, *limits: Expression) -> Any:
        lower, upper = (self._operations.count(self.value(limit, point)) for limit in limits)
        if upper < lower - 1:
            raise ArithmeticError
        if id(body) not in self._variables:
            self._variables[id(body)] = variables(body)
        key = (id(body), index, lower, *(point[name] for name in self._variables[id(body)] if name != index))
        totals = self._partial_sums.setdefault(key, [self._operations.number(0)])
        for place in range(lower + len(totals) - 1, upper + 1):
            totals.append(totals[-1] + self.value(body, {**point, index: self._operations.number(place)}))
        return totals[upper - lower + 1]
