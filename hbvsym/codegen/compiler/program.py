"""A SymPy expression as a list of a few kinds of instruction, in which nothing is computed twice."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import sympy
from sympy.codegen.cfunctions import expm1, log1p

from hbvsym._errors import InputError
from hbvsym.proof.kernel.logic import signs

MAX_TERMS = 10_000
"""The most terms that are added up for one point, in a sum and the sums inside it."""

MAX_DEPTH = 200

_LARGEST_FLOAT = sympy.Float("1e10000")
_LARGEST_MULTIPLIED_POWER = 64
_PRIMITIVES = {"exp", "expm1", "log", "log1p", "sin", "cos", "atan", "tanh", "asinh", "erf", "gamma", "Abs"}
_DEFINITIONS = {
    "tan": lambda x: sympy.sin(x) / sympy.cos(x),
    "sinh": lambda x: (expm1(x) - expm1(-x)) / 2,
    "cosh": lambda x: (sympy.exp(x) + sympy.exp(-x)) / 2,
    "atanh": lambda x: (log1p(x) - log1p(-x)) / 2,
    "asin": lambda x: 2 * sympy.atan(x / (1 + sympy.sqrt((1 - x) * (1 + x)))),
    "acos": lambda x: sympy.pi / 2 - sympy.asin(x),
    "log2": lambda x: sympy.log(x) / sympy.log(2),
    "log10": lambda x: sympy.log(x) / sympy.log(10),
    "re": lambda x: x,  # SymPy writes Abs(exp(x)) as exp(re(x)).
    "factorial": lambda x: sympy.gamma(x + 1),
    "RisingFactorial": lambda x, k: sympy.gamma(x + k) / sympy.gamma(x),
    "sign": lambda x: sympy.Piecewise((-1, x < 0), (1, x > 0), (0, True)),
}


class Instruction(NamedTuple):
    """An operation, the places of the earlier instructions that it works on, and a fixed detail."""

    operation: str
    operands: tuple[int, ...] = ()
    detail: Any = None


@dataclass(frozen=True)
class Program:
    """``counts`` are the arguments for which it matters to be exactly whole, as in an exponent."""

    instructions: tuple[Instruction, ...]
    result: int
    counts: frozenset[int]

    @cached_property
    def shared(self) -> frozenset[int]:
        """The places that are read more than once. Other values are dropped, which spares the cache."""
        uses = Counter(place for step in self.instructions for place in step.operands)
        return frozenset(place for place, count in uses.items() if count > 1)


class Requirement(NamedTuple):
    """The condition that ``gap op 0``, and the words for its failure."""

    gap: Any
    op: str
    failure: str


def assemble(
    expression: Any, names: Sequence[str], guards: Sequence[Requirement] = (), otherwise: Any = None
) -> Program:
    """The program for the expression where the guards hold, and for ``otherwise`` or nothing elsewhere."""
    assembler = _Assembler(names)
    result = assembler.value(_without_floats(expression))
    for gap, op, failure in reversed(guards):
        other = (
            assembler.emit("undefined", detail=failure) if otherwise is None else assembler.value(otherwise)
        )
        result = assembler.branch(gap, op, result, other)
    return Program(tuple(assembler.places), result, frozenset(assembler.counts))


def _without_floats(expression: Any) -> Any:
    """Each float as its exact value. SymPy would round it again in every sum that is built from it here."""
    floats = expression.atoms(sympy.Float)
    for number in filter(None, floats):
        if not 1 / _LARGEST_FLOAT < abs(number) < _LARGEST_FLOAT:
            raise InputError(f"the expression contains {number!s}: a float may be from 1e-10000 to 1e10000")
    return expression.xreplace({x: sympy.Rational(x) for x in floats})


class _Assembler:
    def __init__(self, names: Sequence[str]) -> None:
        self.names = list(names)
        self.places: dict[Instruction, int] = {}
        self.counts: set[int] = set()
        self._depths: dict[int, int] = {}
        self._done: dict[Any, int] = {}

    def emit(self, operation: str, *operands: int, detail: Any = None) -> int:
        place = self.places.setdefault(Instruction(operation, operands, detail), len(self.places))
        self._depths[place] = 1 + max((self._depths[operand] for operand in operands), default=0)
        if self._depths[place] > MAX_DEPTH:
            raise RecursionError
        return place

    def value(self, part: Any) -> int:
        if part not in self._done:
            self._done[part] = self._translate(part)
        return self._done[part]

    def count(self, part: Any) -> int:
        self.counts.update(self.names.index(symbol.name) for symbol in part.free_symbols)
        return self.value(part)

    def branch(self, gap: Any, op: str, if_so: int, if_not: int) -> int:
        branches = (if_so if sign in signs(op) else if_not for sign in (-1, 0, 1))
        return self.emit("choose", self.value(gap), *branches)

    def _translate(self, part: Any) -> int:
        name = type(part).__name__
        if part.is_Symbol:
            return self.emit("argument", detail=self.names.index(part.name))
        if part.is_Rational:
            return self.emit("constant", detail=Fraction(int(part.p), int(part.q)))
        if part is sympy.pi or part is sympy.E:
            return self.emit("constant", detail="pi" if part is sympy.pi else "e")
        if part.is_Add:
            return self.emit("add", *map(self.value, part.args))
        if part.is_Mul or (part.is_Pow and _divides(part)):
            return self._quotient(sympy.Mul.make_args(part))
        if part.is_Pow:
            return self._power(*part.args)
        if isinstance(part, sympy.binomial):
            return self._binomial(*part.args)
        if isinstance(part, sympy.Sum):
            return self._sum(part)
        if isinstance(part, sympy.Piecewise):
            result = undefined = self.emit("undefined", detail="none of its cases gives a number")
            for branch, condition in reversed(part.args):
                chosen = undefined if branch is sympy.nan else self.value(branch)
                result = self._choose(condition, chosen, result)
            return result
        if isinstance(part, sympy.Min | sympy.Max | sympy.Heaviside):
            return self.value(part.rewrite(sympy.Piecewise, deep=False))
        if isinstance(part, sympy.Derivative) and not (done := part.doit(deep=False)).has(sympy.Derivative):
            return self.value(done)
        if isinstance(part, sympy.Function) and not isinstance(part, sympy.core.function.AppliedUndef):
            if name in _PRIMITIVES and len(part.args) == 1:
                return self.emit("function", self.value(part.args[0]), detail=name.lower())
            if name in _DEFINITIONS:
                return self.value(_DEFINITIONS[name](*part.args))
        if part.is_Atom:
            raise InputError(f"the expression contains {part}, which is not a finite real number")
        known = ", ".join(sorted({*_PRIMITIVES, *_DEFINITIONS, "binomial", "Min", "Max"}, key=str.lower))
        raise InputError(f"cannot compile {name}: use arithmetic, powers, Sum, Piecewise, {known}")

    def _product(self, places: Sequence[int]) -> int:
        if len(places) > 1:
            return self.emit("multiply", *places)
        return places[0] if places else self.value(sympy.S.One)

    def _quotient(self, factors: Sequence[Any]) -> int:
        above = [self.value(f) for f in factors if not _divides(f) and f is not sympy.S.NegativeOne]
        below = [self._power(f.base, -f.exp) for f in factors if _divides(f)]
        result = self._product(above)
        if below:
            result = self.emit("divide", result, self._product(below))
        return self.emit("negate", result) if factors.count(sympy.S.NegativeOne) % 2 else result

    def _power(self, base: Any, exponent: Any) -> int:
        if exponent is sympy.S.Half:
            return self.emit("function", self.value(base), detail="sqrt")
        if exponent is sympy.S.One:
            return self.value(base)
        if exponent.is_Integer and 1 < exponent <= _LARGEST_MULTIPLIED_POWER:
            half = self._power(base, exponent // 2)
            return self._product([half, half, self.value(base)] if exponent % 2 else [half, half])
        return self.emit("power", self.value(base), self.count(exponent))

    def _binomial(self, top: Any, bottom: Any) -> int:
        if bottom.is_Integer and 0 <= bottom <= _LARGEST_MULTIPLIED_POWER:
            return self.value(sympy.Mul(*((top - k) / (k + 1) for k in range(bottom))))
        return self.emit("binomial", self.count(top), self.count(bottom))

    def _sum(self, total: Any) -> int:
        *inner, (index, lower, upper) = total.limits
        body = sympy.Sum(total.function, *inner) if inner else total.function
        outer = sorted((symbol for symbol in body.free_symbols if symbol.name != index.name), key=str)
        summand = assemble(body, [symbol.name for symbol in (index, *outer)])
        return self.emit(
            "total", self.count(lower), self.count(upper), *map(self.value, outer), detail=summand
        )

    def _choose(self, condition: Any, if_so: int, if_not: int) -> int:
        """Every condition comes down to the sign of a difference."""
        if condition in (sympy.true, sympy.false):
            return if_so if condition else if_not
        if condition.is_Relational:
            return self.branch(
                condition.lhs - condition.rhs, condition.rel_op.replace("==", "="), if_so, if_not
            )
        if isinstance(condition, sympy.And):
            for part in condition.args:
                if_so = self._choose(part, if_so, if_not)
            return if_so
        if isinstance(condition, sympy.Or):
            for part in condition.args:
                if_not = self._choose(part, if_so, if_not)
            return if_not
        if isinstance(condition, sympy.Not | sympy.ITE | sympy.Xor | sympy.Implies):
            plain = condition.to_nnf(simplify=False)
            if plain != condition:
                return self._choose(plain, if_so, if_not)
        raise InputError(f"cannot compile the condition {condition}: use comparisons, And, Or and Not")


def _divides(factor: Any) -> bool:
    return bool(factor.is_Pow and factor.exp.is_Rational and factor.exp < 0)
