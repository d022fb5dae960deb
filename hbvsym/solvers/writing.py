"""Spellings of a goal that keep its atoms."""

import math
from fractions import Fraction

from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import Field, atoms, canonical
from hbvsym.solvers.scope import remembered
from hbvsym.solvers.tidy import tidy
from hbvsym.syntax.translation import product

_MOST_TERMS_TO_TIDY = 40
_ZERO = t.term(0)


def size(node: t.Node) -> int:
    return sum(1 for _ in t.walk(node))


def lowest_terms(term: t.Term) -> t.Term:
    field = Field(term)
    top, bottom = field.reduced(term)
    return field.write(top) if bottom == 1 else field.write(top) / field.write(bottom)


@remembered
def readable(term: t.Term) -> t.Term:
    """A short spelling. Powers are masked meanwhile, or ``q*q^n`` would become a new atom ``q^(n + 1)``."""
    if sum(map(len, Field(term).reduced(term))) > _MOST_TERMS_TO_TIDY:
        return lowest_terms(term)
    powers = [atom for atom in atoms(term) if isinstance(atom, t.Pow)]
    kinds = list(dict.fromkeys(map(canonical, powers)))
    masks: dict[t.Term, t.Term] = {x: t.Exp(-t.Var(f"#{kinds.index(canonical(x))}")) for x in powers}
    unmasked = {mask: readable(x.base) ** readable(x.exponent) for x in powers if (mask := masks[x])}
    return _outermost(tidy(_outermost(term, masks)), unmasked)


def unpadded(term: t.Term) -> t.Term:
    """The same sums and products, with the numbers of each product gathered, and no ``+ 0`` or ``* 1``."""
    match term:
        case t.Add() | t.Neg() | t.Mul() | t.Div() if isinstance(value := canonical(term), t.Num):
            return value
        case t.Add(summands):
            parts = [x for summand in map(unpadded, summands) for x in _summands(summand) if x is not _ZERO]
            return parts[0] if len(parts) == 1 else t.Add(tuple(parts))
        case t.Neg(argument):
            return -unpadded(argument)
        case t.Mul(factors):
            return _product([unpadded(factor) for factor in factors])
        case t.Div(top, bottom):
            above, below = unpadded(top), unpadded(bottom)
            return above if below is t.term(1) else above / below
        case t.Pow(base, t.Num()):
            return unpadded(base) ** term.exponent
    return term


def _summands(term: t.Term) -> tuple[t.Term, ...]:
    """Those of a sum; a difference, such as the distance from a bound, is kept as one."""
    difference = isinstance(term, t.Add) and any(isinstance(x, t.Neg) for x in term.terms)
    return term.terms if isinstance(term, t.Add) and not difference else (term,)


def _factors(term: t.Term) -> tuple[t.Term, ...]:
    if isinstance(term, t.Neg):
        return t.term(-1), *_factors(term.argument)
    return term.factors if isinstance(term, t.Mul) else (term,)


def _product(factors: list[t.Term]) -> t.Term:
    flat = [x for factor in factors for x in _factors(factor)]
    number = Fraction(math.prod(x.value for x in flat if isinstance(x, t.Num)))
    rest = [x for x in flat if not isinstance(x, t.Num)]
    unsigned = product([t.term(abs(number)), *rest])
    return -unsigned if number < 0 else unsigned


def _outermost(term: t.Term, swaps: dict[t.Term, t.Term]) -> t.Term:
    if atoms(term) == (term,):
        return swaps.get(term, term)
    if isinstance(term, t.Pow):
        return _outermost(term.base, swaps) ** term.exponent
    return term if isinstance(term, t.Named) else term.map(lambda part: _outermost(part, swaps))
