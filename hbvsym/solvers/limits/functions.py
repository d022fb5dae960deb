"""The leading terms of exponentials, logarithms and powers, from those of their arguments."""

from contextlib import suppress

from hbvsym.proof.derivation import say
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import canonical, is_zero
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.basics import add_up, fact, whole_constant
from hbvsym.solvers.forks import DependsOn
from hbvsym.solvers.limits.approach import LimitStep
from hbvsym.solvers.limits.constants import neat
from hbvsym.solvers.limits.growth import LEVELS, is_natural, natural_power
from hbvsym.solvers.limits.products import ONE, ZERO, Products
from hbvsym.solvers.limits.scales import Expansions, Lead, Scale


def generator(solver: Expansions, atom: t.Term) -> Lead:
    """An atom as a scale of its own, in the spelling that was met first."""
    known = next((x for x in solver.generators if canonical(x) is canonical(atom)), atom)
    if known not in solver.generators:
        solver.generators.append(known)
    return Lead(atom, Scale.of([(known, 1)]), ONE)


def of_exp(solver: Expansions, atom: t.Exp) -> Lead:
    return Lead(atom, Scale(), atom) if solver.is_finite(atom.argument) else generator(solver, atom)


def of_log(solver: Expansions, atom: t.Log) -> Lead:
    for level in range(1, LEVELS):
        for sign in (ONE, -ONE):
            if is_zero(atom - sign * solver.tower(level)):
                return Lead(atom, Scale.of([(solver.tower(level), 1)]), sign)
    if _is_apart_from_zero(solver, atom.argument):
        return Lead(atom, Scale(), atom)
    return by_laws_of_log(solver, atom, solver.sharp(atom.argument))


def by_laws_of_log(solver: Expansions, atom: t.Log, lead: Lead) -> Lead:
    """``log(scale*unit)`` as a sum of logarithms."""
    opened = Products([*lead.scale.bases, lead.unit]).logarithm(lead.written)
    return solver.rough(opened.relation.rhs).of(atom, *_within(atom, lead), opened)


def of_power(solver: Expansions, atom: t.Pow) -> Lead:
    near, (base, exponent) = solver.near, atom.parts
    if near.x not in exponent.free:
        if not _is_apart_from_zero(solver, base):
            return _of_root(solver, atom)
        if may_be_zero_to_zero(solver, atom):
            near.record([LimitStep(natural_power(solver, base, exponent), "By continuity.")])
        return Lead(atom, Scale(), atom)
    if solver.is_finite(exponent) and _is_apart_from_zero(solver, base):
        return Lead(atom, Scale(), atom)
    if near.x not in base.free and near.side == "infinity":
        return _of_whole_power(solver, atom)
    equation = fact("power_as_exp", b=base, x=exponent)
    power = equation.relation.rhs
    assert isinstance(power, t.Exp)
    if not solver.is_finite(power.argument):
        return generator(solver, atom)
    last = near.by_continuity(power)
    why = say("Write the power as an exponential.")
    near.record([LimitStep(near.same(atom, last.theorem, equation), why), last], shown=True)
    return Lead(atom, Scale(), atom)


def may_be_zero_to_zero(solver: Expansions, power: t.Pow) -> bool:
    """Whether a whole power of a plain term is continuous, but its slope by the table may have no value."""
    knows, (base, exponent) = solver.constants.knows, power.parts
    if solver.near.x in exponent.free:
        return False
    return (
        is_natural(solver, exponent)
        and not knows(exponent > 0)
        and not knows(t.Ne(solver.near.value(base), 0))
    )


def _of_whole_power(solver: Expansions, atom: t.Pow) -> Lead:
    """A constant to a power that grows, as a multiple of such a generator if there is one already."""
    (base, exponent), constants = atom.parts, solver.constants
    for other in solver.generators:
        if isinstance(other, t.Pow) and canonical(other.base) is canonical(base):
            rest = neat(exponent - other.exponent)
            is_shift = rest is not ZERO and solver.near.x not in rest.free
            if is_shift and (constants.knows(t.Ne(base, 0)) or constants.knows(rest >= 0)):
                law = fact("power_to_sum", b=base, x=other.exponent, y=rest)
                return Lead(law.relation.rhs, Scale.of([(other, 1)]), base**rest).of(atom, law)
    return generator(solver, atom)


def sign_of(solver: Expansions, scale: Scale, op: str) -> Sequent:
    """That a scale is positive, or at least not 0, under conditions on its bases and factorials."""
    odd: list[t.Term] = [g for g, _ in scale.powers if isinstance(g, t.Rising)]
    if op == "!=":
        odd += [g for g, _ in scale.powers if isinstance(g, t.Pow) and solver.near.x not in g.base.free]
    known = [_apart_from_zero(g, op) for g in odd]
    rest = Scale(tuple(entry for entry in scale.powers if entry[0] not in odd))
    known.append(rest.laws.positive(rest.term))
    powers = [*(scale.exponent(g) for g in odd), ONE]
    gaps = t.Mul(tuple(x.relation.gap**k for x, k in zip(known, powers, strict=True)))
    if op == "!=" and any(whole_constant(k) is None for k in powers):
        return add_up(t.Ne(scale.term, 0), [sign_of(solver, scale, ">")])
    return logic.certify(t.Rel(scale.term, op, ZERO), gaps, *known)


def _apart_from_zero(atom: t.Term, op: str) -> Sequent:
    base = logic.assume(t.Rel(atom.parts[0], op if isinstance(atom, t.Pow) else ">", ZERO))
    spelled = type(atom)(base.relation.gap, atom.parts[1])
    return logic.certify(t.Rel(atom, base.relation.op, ZERO), spelled, base)


def _of_root(solver: Expansions, atom: t.Pow) -> Lead:
    """A constant power of a term that vanishes or grows: ``(scale*unit)^a = scale^a*unit^a``."""
    lead, exponent = solver.sharp(atom.base), atom.exponent
    if lead.unit is ZERO:
        return Lead(ZERO**exponent, Scale(), ZERO**exponent).of(atom, *_within(atom, lead))
    raised = lead.scale**exponent
    law = lead.scale.laws.equal(lead.scale.term**exponent, raised.term)
    if canonical(lead.unit) is ONE:
        return Lead(raised.term, raised, ONE).of(atom, *_within(atom, lead), law)
    unit = lead.unit**exponent
    split = fact("power_of_product", b=lead.scale.term, c=lead.unit, x=exponent)
    result = Lead(split.relation.rhs, raised, unit)
    scaled = logic.certify(t.Eq(result.term, result.written), unit * law.relation.gap, law)
    return Lead(result.term, raised, unit, scaled).of(atom, *_within(atom, lead), split)


def _is_apart_from_zero(solver: Expansions, term: t.Term) -> bool:
    with suppress(DependsOn):  # The scale will do, whichever way it goes.
        return solver.is_finite(term) and solver.near.value(term) is not ZERO
    return False


def _within(atom: t.Term, lead: Lead) -> list[Sequent]:
    """The atom with its first argument as a scale times a unit, unless algebra sees to that."""
    return [logic.replace(atom, equation) for equation in lead.equations]
