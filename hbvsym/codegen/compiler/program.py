"""A SymPy expression as a program of a few kinds of instruction, in which nothing is computed twice."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import sympy
from sympy.core.function import AppliedUndef

from hbvsym._errors import InputError
from hbvsym.evaluation.programs import Instruction, Precondition, Program
from hbvsym.proof.kernel.logic import signs
from hbvsym.syntax.functions import FUNCTIONS

MAX_DEPTH = 200

_LARGEST_FLOAT = sympy.Float("1e10000")
_LARGEST_MULTIPLIED_POWER = 64
_CONSTANTS = {sympy.pi: "pi", sympy.E: "const_e", sympy.EulerGamma: "const_euler"}
_OF_ONE_ARGUMENT = {row.name for row in FUNCTIONS if row.arity == 1}


class StablePart(sympy.Function):
    """A part of a rewritten formula that only doubles compute. Its first ``details`` arguments are fixed."""

    details = 0


class exprel(StablePart):
    """expm1(y)/y, and 1 at 0."""


class logrel(StablePart):
    """log1p(x)/x, and 1 at 0."""


class slope(StablePart):
    """Of z, w and n: see ``gammas``."""


class binomial_tail(StablePart):
    """Of the order, whether the series is long, a and x: see ``tails``."""

    details = 2


class taylor_tail(StablePart):
    """Of the function's name, the order and x: see ``tails``."""

    details = 2


class Requirement(NamedTuple):
    """The condition that ``gap op 0``, and the words for its failure."""

    gap: Any
    op: str
    failure: str


def assemble(expression: Any, names: Sequence[str], requirements: Sequence[Requirement] = ()) -> Program:
    """The program for the expression, where the requirements hold."""
    assembler = _Assembler(names)
    result = assembler.value(expression)
    checks = (Precondition(assembler.value(gap), signs(op), failure) for gap, op, failure in requirements)
    preconditions = tuple(checks)
    return Program(tuple(assembler.places), result, preconditions)


def without_floats(expression: Any) -> Any:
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

    def branch(self, gap: Any, op: str, if_so: int, if_not: int) -> int:
        branches = (if_so if sign in signs(op) else if_not for sign in (-1, 0, 1))
        return self.emit("choose", self.value(gap), *branches)

    def _translate(self, part: Any) -> int:
        name = type(part).__name__
        if part.is_Symbol:
            return self.emit("argument", detail=self.names.index(part.name))
        if part.is_Rational:
            return self.emit("constant", detail=Fraction(int(part.p), int(part.q)))
        if part in _CONSTANTS:
            return self.emit("constant", detail=_CONSTANTS[part])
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
            return self._cases(part)
        if isinstance(part, sympy.Derivative | sympy.Subs):
            done = part.doit(deep=isinstance(part, sympy.Subs))
            if not done.has(sympy.Derivative):
                return self.value(done)
        known_call = isinstance(part, sympy.Function) and not isinstance(part, AppliedUndef)
        if known_call and (place := self._call(part)) is not None:
            return place
        if part.is_Atom:
            raise InputError(f"the expression contains {part}, which is not a finite real number")
        known = ", ".join(sorted((row.name for row in FUNCTIONS), key=str.lower))
        raise InputError(f"cannot compile {name}: use arithmetic, powers, Sum, Piecewise, {known}")

    def _call(self, call: Any) -> int | None:
        """Functions are defined here by instructions: SymPy would try to evaluate what was built for it."""
        name, (x, *others) = type(call).__name__, call.args
        if isinstance(call, StablePart):
            details = tuple(int(d) if d.is_Integer else str(d) for d in call.args[: call.details])
            return self.emit(name, *map(self.value, call.args[call.details :]), detail=details)
        if name == "RisingFactorial":
            return self.emit("rising", *map(self.value, call.args))
        if name == "polygamma" and x.is_Integer and 0 <= x <= _LARGEST_MULTIPLIED_POWER:
            operation, detail = ("polygamma", int(x)) if x else ("function", "digamma")
            return self.emit(operation, self.value(others[0]), detail=detail)
        if others or name not in {*_OF_ONE_ARGUMENT, "re"}:
            return None
        place, one = self.value(x), self.value(sympy.S.One)
        match name:
            case "re":  # SymPy writes Abs(exp(x)) as exp(re(x)).
                return place
            case "sign":
                return self.emit("choose", place, *(self.value(sympy.Integer(k)) for k in (-1, 0, 1)))
            case "log2" | "log10":
                below = self.emit("function", self.value(sympy.Integer(name[3:])), detail="log")
                return self.emit("divide", self.emit("function", place, detail="log"), below)
            case "factorial":
                return self.emit("function", self.emit("add", place, one), detail="gamma")
            case "harmonic":
                return self.emit("harmonic", place)
        return self.emit("function", place, detail=name.lower())

    def _cases(self, part: Any) -> int:
        first, *others = map(self.value, part.args)
        if isinstance(part, sympy.Heaviside):
            return self.emit("choose", first, self.value(sympy.S.Zero), others[0], self.value(sympy.S.One))
        for other in others:
            first = self.emit(type(part).__name__.lower() + "imum", first, other)
        return first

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
        return self.emit("power", self.value(base), self.value(exponent))

    def _binomial(self, top: Any, bottom: Any) -> int:
        if bottom.is_Integer and 0 <= bottom <= _LARGEST_MULTIPLIED_POWER:
            above = self._product([self.value(top - k) for k in range(bottom)])
            return self.emit("divide", above, self.value(sympy.factorial(bottom)))
        return self.emit("binomial", self.value(top), self.value(bottom))

    def _sum(self, total: Any) -> int:
        *inner, (index, lower, upper) = total.limits
        if upper is sympy.oo:
            raise InputError("cannot compile an infinite sum that has no closed form")
        body = sympy.Sum(total.function, *inner) if inner else total.function
        outer = sorted((symbol for symbol in body.free_symbols if symbol.name != index.name), key=str)
        summand = assemble(body, [symbol.name for symbol in (index, *outer)])
        return self.emit(
            "total", self.value(lower), self.value(upper), *map(self.value, outer), detail=summand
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
