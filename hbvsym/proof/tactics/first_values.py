"""Induction from several first values, and as far as some guards on the variable hold."""

from collections.abc import Sequence

from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import canonical
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.basics import add_up
from hbvsym.proof.tactics.context import Context


def from_first_values(
    context: Context,
    goal: t.Rel,
    n: t.Var,
    start: t.Term,
    guards: Sequence[t.Formula],
    bases: Sequence[Sequent],
    step: Sequent,
) -> Sequent:
    """An equation for every whole ``n >= start`` that meets the guards; the context assumes just that of n.

    The d bases state it at ``start, start + 1, ...``. The step states it at ``n + d``, and may assume it at
    ``n ... n + d - 1``, and the guards at ``n + d``. A guard must hold wherever it holds further on. Each
    statement may be spelled in any way that algebra allows.
    """
    order, outer = len(bases), context.without(n)
    cases = {canonical(t.substitute(goal, {n: n + j}).gap): j for j in range(order)}
    assumed = {
        x: cases.get(canonical(x.gap)) for x in step.hypotheses if isinstance(x, t.Rel) and x.op == "="
    }
    hypotheses = {x: j for x, j in assumed.items() if j is not None}
    if order == 1 and not guards:
        step = logic.discharge(step, *(add_up(x, [logic.assume(goal)]) for x in hypotheses))
        base = outer.close(add_up(t.substitute(goal, {n: start}), bases))
        step = context.assuming(goal).close(add_up(t.substitute(goal, {n: n + 1}), [step]))
        return context.close(logic.induction(goal, n, start, base, step))

    bound = context.unused(n, goal, step.statement)
    so_far = t.ForAll(n, t.Implies((t.Whole(n), n >= start, n <= bound, *guards), goal))
    reach = outer.assuming(t.Whole(bound), bound >= start, so_far)

    def from_the_first(inside: Context, place: int) -> Sequent:
        def there(case: Context) -> Sequent:
            moved = logic.replace(goal.gap, case.prove(t.Eq(n, start + place)))
            known = case.close(bases[place])
            return case.close(add_up(goal, [moved, known]))

        if place == order:
            return onwards(inside)
        if inside.attempt(n <= start + place):
            return there(inside)
        here = n <= start + place
        later = from_the_first(inside.assuming(logic.negation(here)), place + 1)
        return inside.close(logic.cases(here, there(inside.assuming(here)), later))

    def onwards(inside: Context) -> Sequent:
        earlier = [
            add_up(t.substitute(x, {n: n - order}), [logic.specialize(logic.assume(so_far), n - (order - j))])
            for x, j in hypotheses.items()
        ]
        moved = logic.discharge(logic.instantiate(step, {n: n - order}), *earlier)
        return inside.close(add_up(goal, [moved]))

    def for_all(known: Context, last: t.Term) -> Sequent:
        statement = t.substitute(so_far, {bound: last})
        return logic.generalize(from_the_first(known.assuming(*statement.body.guards), 0), statement, n)

    proved = logic.induction(so_far, bound, start, for_all(outer, start), for_all(reach, bound + 1))
    general = outer.assuming(t.Whole(bound), bound >= start).close(proved)
    return context.close(logic.instantiate(logic.specialize(general, n), {bound: n}))
