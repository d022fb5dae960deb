"""Identities between sums and products, by a recurrence that both sides obey and their first values."""

from collections.abc import Iterator
from contextlib import suppress

from hbvsym._errors import NoClosedForm
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.tactics.calc import Calc
from hbvsym.proof.tactics.rewriting import combination
from hbvsym.solvers.claims.proving import cases
from hbvsym.solvers.claims.proving.goal import Goal
from hbvsym.solvers.forks import DependsOn
from hbvsym.solvers.sums.conditions import granted, identity, plainly
from hbvsym.solvers.sums.hypergeometric import Product, collected, products_of
from hbvsym.solvers.sums.induction import by_recurrence, variables_for
from hbvsym.solvers.sums.notation import spelled, spelling_for
from hbvsym.solvers.sums.quotients import Generators
from hbvsym.solvers.sums.shortening import written
from hbvsym.solvers.sums.zeilberger import operator_for


def by_common_recurrence(goal: Goal) -> Iterator[Calc | None]:
    """Solve the equation for one sum or, if it has none, for one product."""
    if goal.op != "=" or not any(isinstance(x, t.Sum | t.Binomial | t.Rising | t.Call) for x in goal.atoms):
        return
    try:
        with suppress(NoClosedForm):
            yield _solved(goal)
    except DependsOn as fork:
        yield cases.split(goal, fork.relation)
    for question in _open_questions(goal):
        yield cases.split(goal, question)
        return


def _solved(goal: Goal) -> Calc | None:
    prover, context, ring = goal.prover, goal.context, Generators()
    products = collected(products_of(goal.term, ring))
    totals = [x for x in goal.atoms if isinstance(x, t.Sum)]
    if totals:
        subject: t.Term = max(totals, key=lambda x: _order(goal, x))
        unit = products_of(subject, ring)[0]
        ours = [one for one in products if unit.atoms.keys() <= one.atoms.keys()]
        if len(ours) != 1 or (ours[0] * unit**-1).atoms.keys() & unit.atoms.keys():
            return None
    elif len(products) > 1:
        ours = products[:1]
        unit = Product(ring.of(1), ours[0].atoms)
        with spelling_for(context):
            subject = spelled(unit)
    else:
        return None
    factor = ours[0] * unit**-1
    with spelling_for(context):
        multiple = spelled(factor)
    context = granted(prover, context, [*conditions(multiple), t.Ne(multiple, 0)])
    value = written(context, [one * factor**-1 * -1 for one in products if one is not ours[0]])
    same = prover.remember(by_recurrence(prover, context, subject, value))
    parted = identity(prover, context, t.Eq(goal.term, multiple * (subject - value)))
    return goal.by(
        context.close(combination(goal.relation, (1, parted), (multiple, same))), "By that induction."
    )


def _order(goal: Goal, total: t.Sum) -> int:
    with suppress(NoClosedForm):
        for n in variables_for(goal.context, total):
            return operator_for(total, n).order
    return 0


def _open_questions(goal: Goal) -> Iterator[t.Rel]:
    """Whether a binomial coefficient lies inside Pascal's triangle, where the hypotheses do not say."""
    for atom in (x for x in goal.atoms if isinstance(x, t.Binomial)):
        for inside in (atom.bottom >= 0, atom.top - atom.bottom >= 0):
            if not (goal.context.attempt(inside) or goal.context.attempt(logic.negation(inside))):
                yield plainly(goal.context, inside)
