"""A formula laid out for a computer: named steps and a result, in SymPy, in the order they were written.

In floating point the order of operations is part of the formula, so nothing here lets SymPy rearrange it.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy

from hbvsym.proof.kernel import terms as t
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.calc import Result
from hbvsym.syntax.translation import to_sympy


@dataclass(frozen=True)
class Routine:
    """A function to generate. Each step gives a symbol its value, for later steps and the result to use."""

    name: str
    arguments: tuple[Any, ...]
    result: Any
    summary: str
    steps: tuple[tuple[Any, Any], ...] = ()


Meanings = Mapping[Any, Any]


def routine(
    name: str, arguments: Sequence[t.Var], term: t.Term, summary: str, meanings: Meanings | None = None
) -> Routine:
    """The routine that computes a term as it is written, with a step for each abbreviation in it.

    ``meanings`` says how to compute a subterm, or calls of a function, if not by the definition. A subterm
    maps to another term, or to a name, which gives it a step. A function maps to a ``primitive``.

    >>> x = t.Var("x")
    >>> y = t.Named("y", 1 - x)
    >>> routine("f", [x], y * (1 - y), "An example.").steps
    ((y, 1 - x),)
    """
    writer = _Writer(arguments, meanings or {})
    result = writer.write(term)
    return Routine(name, tuple(map(to_sympy, arguments)), result, summary, tuple(writer.steps.items()))


def summary_of(result: Result) -> str:
    """A routine's docstring: what it computes, and the theorem that it comes from."""
    return f"{spell(result().statement.lhs)}, by the {result.kind.lower()} {result.name}."


def for_decimals(name: str, arguments: Sequence[t.Var], value: t.Term, summary: str) -> Routine:
    """A routine that takes ``Decimal``. That type refuses to meet a float, so numerals are kept as spelt."""
    numerals: dict[t.Term, t.Var] = {
        node: t.Var(spell(node)) for node in t.walk(value) if isinstance(node, t.Num)
    }
    written = routine(name, [*arguments, *numerals.values()], t.exchange(value, numerals), summary)
    return replace(written, arguments=written.arguments[: len(arguments)])


def primitive(name: str, *parameters: str) -> t.Function:
    """A function that generated code calls by name: a routine, or from ``arrays.primitives`` or NumPy."""
    return t.Function(name, tuple(map(t.Var, parameters)), _OPAQUE)


def guarded(term: t.Term, *divisors: t.Term) -> t.Term:
    """The term, made to give 0 and not NaN for 0/0. Only the divisors named are guarded, if any are."""
    if isinstance(term, t.Div) and term.denominator.free and (not divisors or term.denominator in divisors):
        return guarded(term.numerator, *divisors) / primitive("nonzero", "x")(term.denominator)
    return term.map(lambda part: guarded(part, *divisors))


_OPAQUE = t.term(0) / 0
log1p, minimum = primitive("log1p", "x"), primitive("minimum", "x", "bound")


class _Writer:
    def __init__(self, arguments: Sequence[t.Var], meanings: Meanings) -> None:
        self._meanings = meanings
        self._written: dict[t.Term, Any] = {argument: to_sympy(argument) for argument in arguments}
        self._taken = {argument.name for argument in arguments}
        self.steps: dict[Any, Any] = {}

    def write(self, term: t.Term) -> Any:
        if term not in self._written:
            meaning = self._meanings.get(term, term)
            named = isinstance(meaning, str)
            value = self._translate(term if named else meaning)
            self._written[term] = self._step(meaning, value) if named else value
        return self._written[term]

    def _translate(self, term: t.Term) -> Any:
        match term:
            case _ if not term.free:
                number = to_sympy(term)
                return number if number.is_Rational else sympy.Float(float(number.evalf(30)))
            case t.Var(name):
                raise ValueError(f"{name} is neither an argument nor given a meaning")
            case t.Named(name, value):
                return self._step(name, self.write(value))
            case t.Call(function, arguments) if function in self._meanings or function.body is _OPAQUE:
                return sympy.Function(self._meanings.get(function, function).name)(
                    *map(self.write, arguments)
                )
            case t.Call():
                return self.write(term.unfolded)
            case t.Add(summands):
                return sympy.Add(*map(self.write, summands), evaluate=False)
            case t.Neg(argument):
                return sympy.Mul(-1, self.write(argument), evaluate=False)
            case t.Mul(factors):
                return sympy.Mul(*map(self.write, factors), evaluate=False)
            case t.Div(top, bottom):
                return sympy.Mul(
                    self.write(top), sympy.Pow(self.write(bottom), -1, evaluate=False), evaluate=False
                )
            case t.Pow(base, exponent):
                return sympy.Pow(self.write(base), self.write(exponent), evaluate=False)
            case t.Exp(argument) | t.Log(argument):
                return (sympy.exp if isinstance(term, t.Exp) else sympy.log)(self.write(argument))
        raise ValueError(f"a routine cannot compute a {type(term).__name__}")

    def _step(self, name: str, value: Any) -> Any:
        name = name if name.isidentifier() else "step"
        while name in self._taken:
            name += "_"
        self._taken.add(name)
        self.steps[sympy.Symbol(name)] = value
        return sympy.Symbol(name)


class AsWritten:
    """For a SymPy code printer: sums and products go left to right as they stand, and numbers are floats."""

    _print: Callable[[Any], str]

    def _print_Add(self, expression: Any, order: object = None) -> str:
        first, *rest = expression.args
        text = self._print(first)
        for summand in rest:
            sign, size = ("-", _without_sign(summand)) if _is_negated(summand) else ("+", summand)
            text += f" {sign} {self._bracketed(size, size.is_Add)}"
        return text

    def _print_Mul(self, expression: Any) -> str:
        if _is_negated(expression):
            size = _without_sign(expression)
            return f"-{self._bracketed(size, size.is_Add or _is_negated(size))}"
        text = ""
        for factor in expression.args:
            sign, part = ("/", factor.base) if factor.is_Pow and factor.exp == -1 else ("*", factor)
            opens = not text and sign == "*"
            compound = part.is_Add or (not opens and (part.is_Mul or part.is_Pow or _is_negated(part)))
            text += ("" if opens else f"{'' if text else '1.0'} {sign} ") + self._bracketed(part, compound)
        return text

    def _print_Rational(self, number: Any) -> str:
        return repr(int(number.p) / int(number.q))

    _print_Integer = _print_Half = _print_Zero = _print_One = _print_NegativeOne = _print_Rational

    def _print_Float(self, number: Any) -> str:
        return repr(float(number))

    def _bracketed(self, expression: Any, needed: bool) -> str:
        return f"({self._print(expression)})" if needed else self._print(expression)


def _is_negated(expression: Any) -> bool:
    return bool(expression.args[0] == -1 if expression.is_Mul else expression.is_Number and expression < 0)


def _without_sign(expression: Any) -> Any:
    return sympy.Mul(*expression.args[1:], evaluate=False) if expression.is_Mul else -expression
