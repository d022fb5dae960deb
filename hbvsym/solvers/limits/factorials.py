"""The leading terms of rising factorials and binomial coefficients."""

from functools import cache

from hbvsym._errors import NoClosedForm
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import atoms, canonical
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import fact, flipped, instance, solved, whole_constant
from hbvsym.proof.tactics.context import assuming
from hbvsym.proof.tactics.establish import establish
from hbvsym.proof.tactics.exponentials import exp_of_log
from hbvsym.proof.tactics.factorials import evident_products, in_factorials, rising_in_two
from hbvsym.proof.tactics.products import equal
from hbvsym.proof.tactics.summation import last_term_apart
from hbvsym.solvers.limits.approach import LimitStep
from hbvsym.solvers.limits.constants import neat
from hbvsym.solvers.limits.functions import generator
from hbvsym.solvers.limits.growth import STANDARD
from hbvsym.solvers.limits.products import ONE, ZERO
from hbvsym.solvers.limits.scales import Expansions, Lead, Scale

_FARTHEST_SHIFT = 24


def of_product(solver: Expansions, atom: t.Binomial | t.Rising) -> Lead:
    near, (base, count) = solver.near, atom.parts
    if near.x not in canonical(count).free:
        return _of_fixed_length(solver, atom)
    if near.side != "infinity":
        raise NoClosedForm(f"{spell(atom)} is defined only for a whole number of factors")
    if isinstance(atom, t.Rising):
        laws = (_shifted(solver, atom, other) for other in solver.generators if isinstance(other, t.Rising))
        law = next(filter(None, laws), None)
        return solver.rough(law.relation.rhs).of(atom, law) if law else generator(solver, atom)
    if near.x not in (rest := neat(base - count)).free:
        return solver.rough(t.Binomial(base, rest)).of(atom, fact("choose_the_rest", n=base, k=count))
    if not (law := in_factorials(near.context.assuming(count >= 0, base - count >= 0), atom)):
        raise NoClosedForm(f"no method finds how fast {spell(atom)} grows")
    return solver.rough(law.relation.rhs).of(atom, law)


def _shifted(solver: Expansions, atom: t.Rising, other: t.Rising) -> Sequent | None:
    """A step towards a generator whose base or length differs by a constant."""
    (base, count), (start, length) = atom.parts, other.parts
    later, longer = whole_constant(base - start), neat(count - length)
    if later is None or abs(later) > _FARTHEST_SHIFT or solver.near.x in longer.free:
        return None
    if later < 0:
        return instance(rising_in_two(), x=base, j=-later, k=neat(count + later))
    if later > 0:
        return _for_a_factor(
            instance(rising_in_two(), x=start, j=later, k=count), atom, t.Rising(start, t.term(later))
        )
    if longer is ZERO:
        return None
    if solver.constants.knows(longer >= 0):
        return instance(rising_in_two(), x=base, j=length, k=longer)
    if solver.constants.knows(longer <= 0):
        law = instance(rising_in_two(), x=base, j=count, k=neat(-longer))
        return _for_a_factor(law, atom, t.Rising(neat(base + count), neat(-longer)))
    return None


def _for_a_factor(law: Sequent, atom: t.Term, other: t.Term) -> Sequent:
    """``atom = whole/other`` from ``whole = atom*other``."""
    return solved(flipped(law), atom, law.relation.lhs / other, other)


def _of_fixed_length(solver: Expansions, atom: t.Binomial | t.Rising) -> Lead:
    """k factors near a growing u are about ``u^k``."""
    near, (base, count) = solver.near, atom.parts
    if near.x in count.free:
        return solver.rough(type(atom)(base, neat(count))).of(atom)
    if whole_constant(count) is not None and (law := evident_products(near.context, atom)):
        return solver.rough(law.relation.rhs).of(atom, law)
    if solver.is_finite(base):
        if isinstance(atom, t.Rising):
            return Lead(atom, Scale(), atom)
        raise NoClosedForm(f"{spell(atom)} is defined only where {spell(base)} is whole")
    part, size = atom / base**count, base**count
    if part not in near.known:
        opened = logic.replace(part, _smooth(solver, atom))
        near.record(
            [LimitStep(near.same(part, solver.lines(opened.relation.rhs)[0].theorem, opened), STANDARD)]
        )
    return solver.rough(t.Mul((size, part))).of(atom)


def smoothed(solver: Expansions, term: t.Term) -> Sequent | None:
    """The term with its products of growing factors in a form that can be differentiated at the limit."""
    x = solver.near.x
    laws = [
        _smooth(solver, atom)
        for atom in atoms(term)
        if isinstance(atom, t.Binomial | t.Rising)
        and x in atom.parts[0].free - atom.parts[1].free
        and not solver.is_finite(atom.parts[0])
    ]
    return logic.replace(term, *laws) if laws else None


def _smooth(solver: Expansions, atom: t.Binomial | t.Rising) -> Sequent:
    base, count = atom.parts
    if isinstance(atom, t.Rising):
        return instance(_rising_by_logs(), x=base, k=count)
    law, sizes = instance(_rising_by_logs(), x=neat(base - count + 1), k=count), t.Rising(ONE, count)
    context = solver.near.context.assuming(t.Whole(base), count >= 0, base - count >= 0)
    quotient = equal(context, t.Eq(atom, law.relation.lhs / sizes))
    gaps = t.Add((quotient.relation.gap, law.relation.gap / sizes))
    return logic.certify(t.Eq(atom, law.relation.rhs / sizes), gaps, quotient, law)


@cache
def _rising_by_logs() -> Sequent:
    """``rf(x, k) = x^k*exp(sum(log(1 + j/x), j, 0, k - 1))`` for positive x, by induction on k."""
    x, j, k = map(t.Var, "xjk")
    logs, context = t.summation(t.Log(1 + j / x), j, 0, k - 1), assuming(x > 0, t.Whole(k), k >= 0)
    goal = t.Eq(t.Rising(x, k), x**k * t.Exp(logs))
    first, following = (t.substitute(goal, {k: value}) for value in (ZERO, k + 1))
    means = [
        fact("rising_once_more"),
        last_term_apart(t.substitute(logs, {k: k + 1})),
        fact("exp_of_sum", x=logs, y=t.Log(1 + k / x)),
        exp_of_log(1 + k / x),
        logic.assume(goal),
    ]
    base, step = (
        establish(assuming(x > 0), first, [fact("rising_none")]),
        establish(context.assuming(goal), following, means),
    )
    return context.close(logic.induction(goal, k, ZERO, base, step))
