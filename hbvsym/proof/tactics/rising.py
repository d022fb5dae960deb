"""What induction on the number of factors shows of a rising factorial. The variables are x and k."""

from functools import cache

from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.basics import add_up, carried, fact, flipped

_x, _k = t.Var("x"), t.Var("k")
_RISING = t.Rising(_x, _k)


@cache
def rising_is_whole() -> Sequent:
    """For whole x."""
    none, more = fact("rising_none"), fact("rising_once_more")
    base, step = (carried(logic.whole(law.relation.rhs), flipped(law)) for law in (none, more))
    return _by_induction(t.Whole(_RISING), base, step)


@cache
def rising_at_least(least: int) -> Sequent:
    """For ``x >= least``, which is 0 or 1."""
    none, more = fact("rising_none"), fact("rising_once_more")
    before, start, count = (logic.assume(x) for x in (_RISING >= least, _x >= least, _k >= 0))
    excess = t.Add((start.relation.gap, count.relation.gap))
    spare = t.Add((more.relation.gap, before.relation.gap * (excess + least), least * excess))
    base = logic.certify(none.relation.lhs >= least, (1 - least) + none.relation.gap, none)
    step = logic.certify(more.relation.lhs >= least, spare, more, before, start, count)
    return _by_induction(_RISING >= least, base, step)


def _by_induction(goal: t.Formula, base: Sequent, step: Sequent) -> Sequent:
    zero, count = t.term(0), logic.assume(_k >= 0)
    following = logic.whole(_k + 1), logic.certify(_k + 1 >= 0, 1 + count.relation.gap, count)
    theorem = logic.induction(goal, _k, zero, base, logic.discharge(step, *following))
    return logic.discharge(theorem, logic.whole(zero), add_up(zero >= 0))


@cache
def rising_short_of_zero() -> Sequent:
    """It is not 0 if its last factor is negative: for ``x + k < 1``."""
    goal = t.ForAll(_x, t.Implies((_x + _k < 1,), t.Ne(_RISING, 0)))
    first, following = (t.substitute(goal, {_k: count}) for count in (0, _k + 1))
    none, more, last = fact("rising_none"), fact("rising_once_more"), logic.assume(_x + _k < 0)
    base = logic.certify(t.Ne(none.relation.lhs, 0), 1 + none.relation.gap, none)
    before = logic.specialize(logic.assume(goal), _x)
    product = t.Add((more.relation.gap, before.relation.gap * last.relation.gap))
    step = logic.certify(t.Ne(more.relation.lhs, 0), product, more, before, last)
    guard = logic.assume(following.body.guards[0])
    weaker = logic.certify(_x + _k < 1, t.Add((guard.relation.gap, t.term(-1))), guard)
    step = logic.discharge(step, add_up(_x + _k < 0, [guard]), weaker)
    cases = logic.generalize(base, first, _x), logic.generalize(step, following, _x)
    return logic.specialize(_by_induction(goal, *cases), _x)
