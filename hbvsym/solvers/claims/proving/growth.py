"""A goal as a sum of terms that each grow by a constant factor when a whole variable rises by one."""

from dataclasses import dataclass

from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import canonical
from hbvsym.solvers.claims.proving.goal import Goal
from hbvsym.syntax.translation import product


@dataclass(frozen=True)
class Exponential:
    """The summand ``coefficient * power``, in which the power is multiplied by ``rate`` at each step."""

    coefficient: t.Term
    power: t.Term
    rate: t.Term
    """1 for a sum that merely gains a term."""


def exponentials(goal: Goal, x: t.Var) -> list[Exponential]:
    field, (top, bottom) = goal.field, goal.quotient
    rates = {place: rate for place, atom in enumerate(field.atoms) if (rate := _rate(atom, x)) is not None}
    coefficients: dict[tuple[int, ...], dict[tuple[int, ...], object]] = {}
    for powers, number in top.terms():
        others = tuple(0 if place in rates else power for place, power in enumerate(powers))
        coefficients.setdefault(tuple(powers[place] for place in rates), {})[others] = number
    return [
        Exponential(
            canonical(field.write(top.ring(coefficient)) / field.write(bottom)),
            product([field.atoms[place] ** k for place, k in zip(rates, powers, strict=True) if k]),
            canonical(product([rate**k for rate, k in zip(rates.values(), powers, strict=True) if k])),
        )
        for powers, coefficient in coefficients.items()
    ]


def _rate(atom: t.Term, x: t.Var) -> t.Term | None:
    if isinstance(atom, t.Pow) and x in atom.exponent.free - atom.base.free:
        rise = canonical(t.substitute(atom.exponent, {x: x + 1}) - atom.exponent)
        return None if x in rise.free else atom.base**rise
    return t.term(1) if isinstance(atom, t.Sum) and x in atom.upper.free - atom.body.free else None
