"""Between the kernel's terms and SymPy's expressions.

SymPy cancels as it builds, so a translation forgets side conditions. It serves users and searches, and
never justifies a step.
"""

from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from itertools import count
from typing import Any

import sympy

from hbvsym.proof.kernel import terms as t

_RELATIONS = {"=": sympy.Eq, "!=": sympy.Ne, "<": sympy.Lt, "<=": sympy.Le, ">": sympy.Gt, ">=": sympy.Ge}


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
    """The node as an ordinary SymPy object in plain symbols, with definitions written out."""
    if isinstance(node, t.Call):
        return to_sympy(node.unfolded)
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
        case t.Sum():
            return sympy.Sum(parts[1], (parts[0], parts[2], parts[3]))
        case t.Derivative(variable, _, at):
            derivative = sympy.Derivative(parts[1], parts[0])
            return derivative if at is variable else sympy.Subs(derivative, parts[0], parts[2])
        case t.Limit(side="infinity"):
            return sympy.Limit(parts[1], parts[0], sympy.oo)
        case t.Limit(side=side):
            return sympy.Limit(parts[1], parts[0], parts[2], "+" if side == "above" else "-")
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


def from_sympy(expression: Any, atoms: Mapping[Any, t.Term] | None = None) -> t.Term:
    """A SymPy expression as a term. ``atoms`` gives the terms that some of its parts stand for.

    Symbols are matched by name, whatever their assumptions, and a ``Float`` is read as the decimal shown.
    """
    known = atoms or {}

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
                body = _sum(t.Var(index.name), body, read(lower), read(upper))
            return body
        for function, kind in ((sympy.exp, t.Exp), (sympy.log, t.Log), (sympy.binomial, t.Binomial)):
            if isinstance(part, function):
                return kind(*map(read, part.args))
        raise ValueError(f"{part} is outside the language of the proof kernel")

    def quotient(part: Any) -> t.Term:
        number, rest = part.as_coeff_Mul(rational=True)
        factors = rest.as_ordered_factors()
        above = [read(factor) for factor in factors if not _divides(factor)]
        below = [read(factor.base**-factor.exp) for factor in factors if _divides(factor)]
        value = product([t.term(abs(int(number.p))), *above])
        if below or number.q != 1:
            value /= product([t.term(int(number.q)), *below])
        return -value if number < 0 else value

    return read(named_apart(expression))


def _signed(number: Fraction) -> t.Term:
    return -t.Num(-number) if number < 0 else t.Num(number)


def _sum(index: t.Var, body: t.Term, lower: t.Term, upper: t.Term) -> t.Sum:
    """SymPy lets a limit name the index, and means the variable outside the sum. The kernel does not."""
    total = t.Sum(index, body, lower, upper)
    return total.renamed(t.fresh(body.free, total.free)) if index in total.free else total


def _divides(factor: Any) -> bool:
    return bool(factor.is_Pow and factor.exp.is_Integer and factor.exp < 0)


def product(factors: list[t.Term]) -> t.Term:
    """The product of the factors, written without any 1."""
    kept = tuple(factor for factor in factors if factor is not t.term(1))
    return t.Mul(kept) if len(kept) > 1 else kept[0] if kept else t.term(1)
