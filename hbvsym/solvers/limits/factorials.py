"""The leading terms of rising factorials, binomial coefficients and powers whose exponents are whole."""

from hbvsym._errors import NoClosedForm
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.normal_form import canonical
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import add_up, fact, solved, whole_constant
from hbvsym.proof.tactics.products import equal
from hbvsym.solvers.limits.approach import Line
from hbvsym.solvers.limits.constants import Constants, neat
from hbvsym.solvers.limits.functions import generator
from hbvsym.solvers.limits.growth import STANDARD
from hbvsym.solvers.limits.inner import assuming_defined
from hbvsym.solvers.limits.products import ONE, ZERO
from hbvsym.solvers.limits.scales import Expansions, Lead, Scale
from hbvsym.syntax.translation import product

_FARTHEST_SHIFT = 24


def of_product(solver: Expansions, atom: t.Binomial | t.Rising) -> Lead:
    near, (base, count) = solver.near, atom.parts
    if near.x not in canonical(count).free:
        return _of_fixed_length(solver, atom)
    if near.side != "infinity":
        raise NoClosedForm(f"{spell(atom)} is defined only for a whole number of factors")
    if isinstance(atom, t.Binomial) and near.x not in (rest := neat(base - count)).free:
        return solver.rough(t.Binomial(base, rest)).of(atom, fact("choose_the_rest", n=base, k=count))
    for other in solver.generators:
        if type(other) is type(atom) and (ratio := _ratio(atom, other)):
            if ratio is ONE:
                break
            goal = t.Eq(atom, t.Mul((other, ratio)))
            context = assuming_defined(near.context, conditions(goal), near.x)
            return solver.rough(goal.rhs).of(atom, equal(context, goal))
    return generator(solver, atom)


def _gammas(atom: t.Term) -> list[tuple[t.Term, int]]:
    """The atom as a product of values of the gamma function, each to the power 1 or -1."""
    base, count = atom.parts
    if isinstance(atom, t.Rising):
        return [(base + count, 1), (base, -1)]
    return [(base + 1, 1), (count + 1, -1), (base - count + 1, -1)]


def _ratio(atom: t.Term, other: t.Term) -> t.Term | None:
    sides: tuple[list[t.Term], list[t.Term]] = ([], [])
    for (ours, power), (theirs, _) in zip(_gammas(atom), _gammas(other), strict=True):
        if (shift := whole_constant(ours - theirs)) is None or abs(shift) > _FARTHEST_SHIFT:
            return None
        sides[shift * power < 0].extend(neat((theirs if shift > 0 else ours) + k) for k in range(abs(shift)))
    return product(sides[0]) / product(sides[1]) if sides[1] else product(sides[0])


def _of_fixed_length(solver: Expansions, atom: t.Binomial | t.Rising) -> Lead:
    """k factors near a growing u are about ``u^k``, by induction on k."""
    near, (base, count) = solver.near, atom.parts
    if near.x in count.free:
        return solver.rough(type(atom)(base, neat(count))).of(atom)
    if isinstance(atom, t.Rising) and whole_constant(count) is None and solver.is_finite(base):
        return Lead(atom, Scale(), atom)
    if (length := whole_constant(count)) is not None and 0 <= length <= _FARTHEST_SHIFT:
        equation = _one_more(atom, t.term(length - 1)) if length else _none(atom)
        return solver.rough(equation.relation.rhs).of(atom, equation)
    if solver.is_finite(base):
        raise NoClosedForm(f"{spell(atom)} is defined only where {spell(base)} is whole")
    part, size = atom / base**count, base**count
    if part not in near.known:
        near.record([Line(_by_induction(solver, atom), STANDARD)])
    return solver.rough(t.Mul((size, part))).of(atom)


def _none(atom: t.Term) -> Sequent:
    base = atom.parts[0]
    return fact("rising_none", x=base) if isinstance(atom, t.Rising) else fact("choose_none", n=base)


def _one_more(atom: t.Term, k: t.Term) -> Sequent:
    """The atom of k + 1 factors, as that of k times the last."""
    base = atom.parts[0]
    if isinstance(atom, t.Rising):
        return fact("rising_once_more", x=base, k=k)
    step = fact("choose_one_more", n=base, k=k)
    return solved(step, t.Binomial(base, k + 1), step.relation.rhs / (k + 1), k + 1)


def _by_induction(solver: Expansions, atom: t.Binomial | t.Rising) -> Sequent:
    near, constants, (base, count) = solver.near, solver.constants, atom.parts
    k = constants.context.unused(near.x, atom)
    body = type(atom)(base, k) / base**k
    goal = t.Eq(near.limit(body), ONE if isinstance(atom, t.Rising) else 1 / t.Rising(ONE, k))
    first, following = (t.substitute(goal, {k: value}) for value in (ZERO, k + 1))

    def case(within: Expansions, wanted: t.Rel, law: Sequent, *others: Sequent) -> Sequent:
        limit = wanted.lhs
        assert isinstance(limit, t.Limit)
        opened = logic.replace(limit.body, law, *others)
        factor = neat(opened.relation.rhs / body) if others else ONE
        known = within.lines(t.Mul((body, factor)) if others else ONE)[0].theorem
        context = within.constants.context
        value = equal(context, t.Eq(known.relation.rhs, wanted.rhs))
        return within.constants.close(add_up(wanted, [within.near.same(limit.body, known, opened), value]))

    inner = solver.another(
        Constants(constants.prover, constants.context.assuming(t.Whole(k), k >= 0, goal)), near.limit(ZERO)
    )
    inner.near.record([Line(logic.assume(goal), STANDARD)])
    step = case(inner, following, _one_more(atom, k), fact("power_to_sum", b=base, x=k, y=1))
    proved = logic.induction(goal, k, ZERO, case(solver, first, _none(atom)), step)
    return constants.close(logic.instantiate(proved, {k: count}))
