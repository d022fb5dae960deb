"""The series whose sums are known, and which of them has a given ratio of terms."""

from dataclasses import dataclass
from functools import cache
from math import isqrt

from hbvsym.proof.kernel import calculus, logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.standard import factorial
from hbvsym.proof.tactics.analysis import at_infinity
from hbvsym.proof.tactics.basics import add_up, fact, instance, whole_constant
from hbvsym.proof.tactics.context import Context, assuming
from hbvsym.proof.tactics.products import equal
from hbvsym.solvers.sums import caps
from hbvsym.solvers.sums.notation import factored, respelled, spelling_for
from hbvsym.solvers.sums.quotients import Quotient
from hbvsym.solvers.tidy import multiplied

_k, _n, _x = map(t.Var, "knx")
_ZERO = t.term(0)


@dataclass(frozen=True)
class Standard:
    """The series of ``x^j/j!`` or, given a, of ``rf(a, j)·x^j/j!``; its j is the index plus the shift.

    Given a parity, 0 or 1, it has every other term of the first, with ``2·j + parity`` for j.
    """

    x: t.Term
    shift: t.Term
    a: t.Term | None = None
    parity: int | None = None

    @property
    def name(self) -> str:
        return "exponential" if self.a is None else "negative-binomial"

    def term(self, j: t.Term) -> t.Term:
        j = j if self.parity is None else respelled(2 * j + self.parity)
        return multiplied([*([] if self.a is None else [t.Rising(self.a, j)]), self.x**j], [factorial(j)])

    @property
    def fact(self) -> Sequent:
        if self.parity is not None:
            return instance(_every_other_term(self.parity), x=self.x)
        if self.a is None:
            return fact("exponential_series", x=self.x)
        return fact("negative_binomial_series", a=self.a, x=self.x)


def with_ratio_of(context: Context, ratio: Quotient, k: t.Var) -> Standard | None:
    above, below = ratio.numerator.coefficients(k), ratio.denominator.coefficients(k)
    found = None
    with spelling_for(context):
        if len(below) == 2 and len(above) <= 2:
            shift = below[0] / below[1] - 1
            a = factored(above[0] / above[1] - shift) if above[1:] else None
            if whole_constant(a or k) not in range(-caps.MOST_DISTANCE, 1):
                found = Standard(factored(above[-1] / below[-1]), factored(shift), a)
        elif len(below) == 3 and (start := ((below[1] * 2 / below[2] - 3) / 2).whole) is not None:
            steps, odd = divmod(start, 2)
            j = ratio.ring.read(2 * k + start)
            square = ratio * (j + 1) * (j + 2)
            if not square.has(k) and (root := _root(square)):
                found = Standard(factored(root), factored(ratio.ring.of(steps)), parity=odd)
    return found if found and context.attempt(t.Whole(found.shift)) else None


def _root(square: Quotient) -> Quotient | None:
    number, factors = square.factors()
    top, bottom = (isqrt(abs(x.whole or 1)) for x in (number.numerator, number.denominator))
    root = square.ring.product(factor ** (power // 2) for factor, power in factors) * top / bottom
    return None if root**2 - square else root


def same_limit(near: Context, limit: t.Limit, margin: t.Term, equation: Sequent, known: Sequent) -> Sequent:
    """The limit, from an equation between its body and that of a known limit."""
    other, value = known.relation.lhs.children[1], known.relation.rhs
    assert isinstance(other, t.Term)
    above, below = (near.close(add_up(x, [equation])) for x in (limit.body >= other, limit.body <= other))
    itself = add_up(t.Eq(value, value), [known], [known])
    return logic.discharge(calculus.squeeze(limit, margin, (above, known), (below, known)), itself)


def ending_at(
    near: Context, known: Sequent, last: t.Var, end: t.Term, lag: t.Term, margin: t.Term
) -> Sequent:
    """A series' value as the limit of its sums up to a whole ``end >= last - lag``."""
    series = known.relation.lhs
    assert isinstance(series, t.Limit)
    limit = at_infinity(t.substitute(series.body, {series.variable: end}), last)
    arrives = near.prove(t.Rel(end, ">=", t.Add((last, t.Neg(lag)))))
    return calculus.change_variable(limit, margin, known, near.prove(t.Whole(end)), arrives)


@cache
def _every_other_term(parity: int) -> Sequent:
    """Half the sum, or half the difference, of the series of exp(x) and exp(-x)."""
    margin, empty = t.term(1), assuming()
    total = t.Sum(_k, _x ** (2 * _k + parity) / factorial(2 * _k + parity), _ZERO, _n)
    limit, sizes = at_infinity(total, _n), assuming(t.Whole(_n), _n >= 0)
    near = assuming(*calculus.nearby(limit, margin))
    both = [
        empty.close(
            ending_at(near, empty.close(fact("exponential_series", x=x)), _n, 2 * _n + 1, _ZERO, margin)
        )
        for x in (_x, -_x)
    ]
    first, second = (known.relation.lhs.parts[1] for known in both)
    goal = t.Eq(total, t.Add((first, -second if parity else second)) / 2)
    following = t.substitute(goal, {_n: _n + 1})
    step = add_up(following, [equal(sizes, t.Eq(following.gap, goal.gap)), logic.assume(goal)])
    partial = logic.induction(goal, _n, _ZERO, equal(empty, t.substitute(goal, {_n: 0})), step)
    halves = empty.close(calculus.continuity(at_infinity(goal.rhs, _n), *both))
    return empty.close(same_limit(near, limit, margin, sizes.close(partial), halves))
