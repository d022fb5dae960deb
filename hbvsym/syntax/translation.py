"""Between the kernel's terms and SymPy's expressions.

SymPy cancels as it builds, so a translation forgets side conditions. It serves users and searches, and
never justifies a step.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache, reduce
from importlib import import_module
from itertools import count
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from hbvsym.proof.kernel import terms as t
from hbvsym.proof.standard import as_infinite_sum, infinite_sum
from hbvsym.syntax.functions import BY_SPELLING, StandardFunction, at_minus_infinity, beyond_proof, row_of

_RELATIONS = {"=": sympy.Eq, "!=": sympy.Ne, "<": sympy.Lt, "<=": sympy.Le, ">": sympy.Gt, ">=": sympy.Ge}
_DIRECTIONS = {"above": "+", "below": "-", "both": "+-"}


def _counterpart(row: StandardFunction) -> Any:
    name = row.in_sympy or row.name
    return getattr(sympy, name, None) or getattr(import_module("sympy.codegen.cfunctions"), name)


class iterate(sympy.Function):
    """``iterate(f, start, times)``: the Lambda f applied repeatedly, once ``times`` is a number."""

    @classmethod
    def eval(cls, step: Any, start: Any, times: Any) -> Any:
        if not (times.is_Integer and times >= 0):
            return None
        for _ in range(times):
            start = step(start).doit()
        return start


@lru_cache(maxsize=4096)
def to_sympy(node: t.Node) -> Any:
    """The node as an ordinary SymPy object in plain symbols, with all but standard functions written out."""
    if isinstance(node, t.Call):
        if row := row_of(node.function):
            named = _counterpart(row)
            return named(*map(to_sympy, node.arguments)) if row.arity else named
        return to_sympy(node.unfolded)
    if series := as_infinite_sum(node):
        summand, index, lower = map(to_sympy, series)
        return sympy.Sum(summand, (index, lower, sympy.oo))
    parts = [to_sympy(child) for child in node.children]
    match node:
        case t.Num(value):
            return sympy.Rational(value.numerator, value.denominator)
        case t.Var(name):
            return sympy.Symbol(name)
        case t.Named():
            return parts[0]
        case t.Add():
            return sympy.Add(*parts)
        case t.Neg():
            return -parts[0]
        case t.Mul():
            return sympy.Mul(*parts)
        case t.Div():
            return parts[0] / parts[1]
        case t.Pow():
            return parts[0] ** parts[1]
        case t.Exp():
            return sympy.exp(*parts)
        case t.Log():
            return sympy.log(*parts)
        case t.Binomial():
            return sympy.binomial(*parts)
        case t.Rising():
            return sympy.RisingFactorial(*parts)
        case t.Sum():
            return sympy.Sum(parts[1], (parts[0], parts[2], parts[3]))
        case t.Derivative(variable, _, at):
            derivative = sympy.Derivative(parts[1], parts[0])
            return derivative if at is variable else sympy.Subs(derivative, parts[0], parts[2])
        case t.Limit(point=None):
            return sympy.Limit(parts[1], parts[0], sympy.oo)
        case t.Limit(side=side):
            return sympy.Limit(parts[1], parts[0], parts[2], _DIRECTIONS[side])
        case t.Iterate():
            return iterate(sympy.Lambda(parts[0], parts[1]), parts[2], parts[3])
        case t.Rel(op=op):
            return _RELATIONS[op](*parts, evaluate=False)
        case t.Whole():
            return sympy.Contains(parts[0], sympy.S.Integers, evaluate=False)
    raise TypeError(f"SymPy has no counterpart of {type(node).__name__}")


def named_apart(expression: Any) -> Any:
    """The expression, in which a name is enough to tell variables apart.

    Symbols of one name are one variable, whatever their assumptions. A ``Dummy`` is a variable of its own,
    so one that shares its name gets a subscript.
    """
    symbols = expression.atoms(sympy.Symbol)
    names = [symbol.name for symbol in symbols]
    renamed = {}
    for dummy in sorted(expression.atoms(sympy.Dummy), key=lambda dummy: dummy.dummy_index):
        if names.count(dummy.name) > 1:
            names.append(next(x for k in count(1) if (x := f"{dummy.name}_{k}") not in names))
            renamed[dummy] = sympy.Symbol(names[-1])
    return expression.xreplace(renamed)


def from_sympy(
    expression: Any, atoms: Mapping[Any, t.Term] | None = None, abbreviations: Iterable[t.Named] = ()
) -> t.Term:
    """A SymPy expression as a term. ``atoms`` gives the terms that some of its parts stand for.

    Symbols are matched by name, whatever their assumptions, and a ``Float`` is read as the decimal shown.
    """
    known, names = atoms or {}, {t.Var(x.name): x for x in abbreviations}

    def moving(body: Any, *symbols: Any) -> t.Term:
        """The body of a limit or a derivative, in which an abbreviation moves with its variable."""
        for symbol in symbols:
            if t.Var(symbol.name) in names:
                raise ValueError(f"{symbol} is an abbreviation, so it cannot be the variable here")
        return t.substitute(read(body), names)

    def read(part: Any) -> t.Term:
        if part in known:
            return known[part]
        if part.is_Rational:
            return _signed(Fraction(int(part.p), int(part.q)))
        if part.is_Float:
            return _signed(Fraction(str(part)))
        if part.is_Symbol:
            return t.Var(part.name)
        if part.is_Add:
            summands = sorted(
                part.as_ordered_terms(), key=lambda summand: bool(summand.as_coeff_Mul()[0] < 0)
            )
            return t.Add(tuple(read(summand) for summand in summands))
        if part.is_Mul or (part.is_Pow and _divides(part)):
            return quotient(part)
        if part.is_Pow:
            return read(part.base) ** read(part.exp)
        if part is sympy.E:
            return t.Exp(t.term(1))
        if isinstance(part, sympy.Sum):
            body = read(part.function)
            for index, lower, upper in part.limits:
                if any(t.Var(index.name) in names[x].free for x in body.free & names.keys()):
                    raise ValueError(f"{index} cannot be the index of this sum: take a letter such as i")
                body = _sum(t.Var(index.name), body, read(lower), None if upper is sympy.oo else read(upper))
            return body
        if isinstance(part, sympy.Limit):
            return limit(moving(*part.args[:2]), t.Var(part.args[1].name), *part.args[2:])
        if isinstance(part, sympy.Derivative) and all(
            x.is_Symbol and k.is_Integer for x, k in part.variable_count
        ):
            return reduce(
                lambda body, x: t.Derivative(x, body, x),
                (t.Var(x.name) for x in part.variables),
                moving(part.expr, *part.variables),
            )
        if isinstance(part, sympy.Subs):
            return t.substitute(
                moving(part.expr, *part.variables),
                {t.Var(x.name): read(at) for x, at in zip(part.variables, part.point, strict=True)},
            )
        name = str(part) if part.is_Atom else type(part).__name__
        if (row := BY_SPELLING.get(name)) and not isinstance(part, AppliedUndef):
            if not row.meaning:
                raise ValueError(beyond_proof(name))
            if len(part.args) == row.arity:
                return row.meaning(*map(read, part.args))
        raise ValueError(f"{part} is outside the language of the proof kernel")

    def limit(body: t.Term, x: t.Var, point: Any, direction: Any) -> t.Term:
        if point in (sympy.oo, -sympy.oo):
            return t.Limit(x, body, "infinity", None) if point > 0 else at_minus_infinity(body, x)
        return t.Limit(
            x, body, next(side for side, sign in _DIRECTIONS.items() if sign == str(direction)), read(point)
        )

    def quotient(part: Any) -> t.Term:
        number, rest = part.as_coeff_Mul(rational=True)
        factors = rest.as_ordered_factors()
        above = [read(factor) for factor in factors if not _divides(factor)]
        below = [read(factor.base**-factor.exp) for factor in factors if _divides(factor)]
        value = product([t.term(abs(int(number.p))), *above])
        if below or number.q != 1:
            value /= product([t.term(int(number.q)), *below])
        return -value if number < 0 else value

    return t.substitute(read(named_apart(expression)), names)


def _signed(number: Fraction) -> t.Term:
    return -t.Num(-number) if number < 0 else t.Num(number)


def _sum(index: t.Var, body: t.Term, lower: t.Term, upper: t.Term | None) -> t.Term:
    """SymPy lets a limit name the index, and means the variable outside the sum. The kernel does not."""
    total = t.Sum(index, body, lower, lower if upper is None else upper)
    if index in total.free:
        total = total.renamed(t.fresh(body.free, total.free))
    return infinite_sum(total.body, total.variable, lower) if upper is None else total


def _divides(factor: Any) -> bool:
    return bool(factor.is_Pow and factor.exp.is_Integer and factor.exp < 0)


def product(factors: list[t.Term]) -> t.Term:
    """The product of the factors, written without any 1."""
    kept = tuple(factor for factor in factors if factor is not t.term(1))
    return t.Mul(kept) if len(kept) > 1 else kept[0] if kept else t.term(1)
