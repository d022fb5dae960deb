"""Sums that have no closed form, but a fixed range: their limits and slopes are taken term by term.

The slope of ``p^i`` is ``i*p^(i - 1)``, which has no value at 0 if i is 0. So such terms are taken out first.
"""

from collections.abc import Iterator

from hbvsym._errors import NoClosedForm
from hbvsym.proof.kernel import calculus, logic, sums
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import add_up, whole_constant
from hbvsym.proof.tactics.summation import first_term_apart, last_term_apart
from hbvsym.solvers.limits.approach import LimitStep
from hbvsym.solvers.limits.constants import Constants, neat
from hbvsym.solvers.limits.products import ZERO
from hbvsym.solvers.limits.scales import Expansions, Infinite, Lead, Scale

_WHY = "The limit of a fixed number of terms is the sum of their limits."


def is_smooth(solver: Expansions, total: t.Sum) -> bool:
    """Whether the sum has no closed form, and can be differentiated at the point as it stands."""
    near = solver.near
    if near.point is None or near.x in total.lower.free | total.upper.free or near.closed_forms.get(total):
        return False
    divisors = (x.denominator for x in t.walk(total.body) if isinstance(x, t.Div) and near.x in x.free)
    return all(map(solver.is_plain, (1 / x for x in divisors))) and not _rough_end(solver, total)


def of_sum(solver: Expansions, total: t.Sum) -> Lead:
    near = solver.near
    if near.x in total.lower.free | total.upper.free:
        if near.point is not None:
            raise NoClosedForm(
                f"{near.x.name} counts the terms of {spell(total)}, so it cannot approach {spell(near.point)}"
            )
        raise NoClosedForm(f"{spell(total)} grows longer, and has no closed form")
    if near.point is not None and (end := _rough_end(solver, total)):
        return solver.rough(end.relation.rhs).of(total, end)
    try:
        near.record([LimitStep(_term_by_term(solver, total), _WHY)])
    except Infinite:
        raise NoClosedForm(f"{spell(total)} has no closed form, and its terms have no limits") from None
    return Lead(total, Scale(), total)


def _term_by_term(solver: Expansions, total: t.Sum) -> Sequent:
    """The limit of the sum, by induction on its last index."""
    near, context = solver.near, solver.constants.context

    def given(*formulas: t.Formula) -> Expansions:
        return solver.another(
            Constants(solver.constants.prover, context.assuming(*formulas)), near.limit(ZERO)
        )

    index, body, lower, upper = total.renamed(context.unused(total.variable, near.limit(total))).parts
    last, start = t.fresh(context.variables, total.free, [index]), neat(lower - 1)
    each = given(t.Whole(index), index >= lower).lines(body)[0].theorem
    ours, theirs = (t.Sum(index, summand, lower, last) for summand in (body, each.relation.rhs))
    goal = t.Eq(near.limit(ours), theirs)

    def case(within: Expansions, end: t.Term, laws: list[Sequent], *parts: Sequent) -> Sequent:
        apart = calculus.continuity(near.limit(laws[0].relation.rhs), *parts)
        found = within.near.same(t.substitute(ours, {last: end}), apart, laws[0])
        return within.constants.close(add_up(t.substitute(goal, {last: end}), [found], laws[1:]))

    base = case(solver, start, [sums.empty(t.substitute(x, {last: start})) for x in (ours, theirs)])
    longer = (t.substitute(x, {last: last + 1}) for x in (ours, theirs))
    laws = [
        add_up(t.Eq(x, t.Add((shorter, t.substitute(shorter.body, {index: last + 1})))), [last_term_apart(x)])
        for x, shorter in zip(longer, (ours, theirs), strict=True)
    ]
    parts = logic.assume(goal), logic.instantiate(each, {index: last + 1})
    exists = t.Defined(goal.lhs)
    onwards = given(t.Whole(last), last >= start)
    onwards.constants.existing |= {goal: parts[0], exists: logic.defined(parts[0], exists)}
    step = case(onwards, last + 1, laws, *parts)
    proved = logic.induction(goal, last, start, base, step)
    known = solver.constants.close(logic.instantiate(proved, {last: upper}))
    return near.valued(near.same(total, known))


def _rough_end(solver: Expansions, total: t.Sum) -> Sequent | None:
    """The sum with an end term apart, if that term raises something that vanishes to a power below 1."""
    near, (index, body, lower, upper) = solver.near, total.parts
    for power in _powers(body):
        if index in power.exponent.free - power.base.free and near.x in power.base.free:
            for end, apart in ((lower, first_term_apart), (upper, last_term_apart)):
                least = whole_constant(t.substitute(power.exponent, {index: end}))
                if (
                    least is not None
                    and least < 1
                    and solver.is_finite(power.base)
                    and near.value(power.base) is ZERO
                ):
                    return apart(total)
    return None


def _powers(term: t.Term) -> Iterator[t.Pow]:
    for node in t.walk(term):
        if isinstance(node, t.Call):
            yield from _powers(node.unfolded)
        elif isinstance(node, t.Pow):
            yield node
