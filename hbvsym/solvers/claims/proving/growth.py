"""A goal as a sum of terms that each grow by a known factor when a whole variable rises by one."""

from dataclasses import dataclass

from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import canonical
from hbvsym.proof.standard import factorial, harmonic
from hbvsym.proof.tactics.basics import whole_constant
from hbvsym.solvers.claims.proving.goal import Goal
from hbvsym.syntax.translation import product

_MOST_FACTORS = 6


@dataclass(frozen=True)
class Exponential:
    """The summand ``coefficient * power``, in which the power is multiplied by ``rate`` at each step."""

    coefficient: t.Term
    power: t.Term
    rate: t.Term
    """1 for a sum that merely gains a term."""


def exponentials(goal: Goal, x: t.Var) -> list[Exponential]:
    rates = {atom: rate for atom in goal.field.atoms if (rate := _rate(atom, x)) is not None}
    return [
        Exponential(canonical(coefficient), power, canonical(t.exchange(power, rates)))
        for coefficient, power in goal.parts(list(rates))
    ]


def is_a_sum(atom: t.Term) -> bool:
    return isinstance(atom, t.Sum) or (isinstance(atom, t.Call) and atom.function is harmonic)


def _rate(atom: t.Term, x: t.Var) -> t.Term | None:
    """What the atom is multiplied by when x rises by one, where that is known."""
    if x not in atom.free:
        return None
    match atom:
        case t.Pow(base, exponent) if x not in base.free and x not in (rise := _rise(exponent, x)).free:
            return base**rise
        case t.Exp(argument) if x not in (rise := _rise(argument, x)).free:
            return t.Exp(rise)
        case t.Rising(base, count) if x not in base.free:
            return _ratio_of_factorials(base + count - 1, x)
        case t.Binomial(top, bottom):
            whole, one, other = (_ratio_of_factorials(y, x) for y in (top, bottom, top - bottom))
            return whole / (one * other) if whole and one and other else None
        case t.Call(function) if function in (factorial, harmonic):
            return _rate(atom.unfolded, x)
        case t.Sum() if x in atom.upper.free - atom.body.free:
            return t.term(1)
    return None


def _rise(term: t.Term, x: t.Var) -> t.Term:
    return canonical(t.substitute(term, {x: x + 1}) - term)


def _ratio_of_factorials(argument: t.Term, x: t.Var) -> t.Term | None:
    steps = whole_constant(_rise(argument, x))
    if steps is None or abs(steps) > _MOST_FACTORS:
        return None
    return product([argument + k + 1 for k in range(steps)]) / product([argument - k for k in range(-steps)])
