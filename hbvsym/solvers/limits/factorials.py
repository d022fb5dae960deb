"""The leading terms of rising factorials and binomial coefficients."""

from hbvsym._errors import NoClosedForm
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import canonical
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import add_up, fact, flipped, instance, solved, whole_constant
from hbvsym.proof.tactics.factorials import in_factorials, rising_in_two
from hbvsym.proof.tactics.products import equal
from hbvsym.solvers.limits.approach import Line
from hbvsym.solvers.limits.constants import Constants, neat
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
