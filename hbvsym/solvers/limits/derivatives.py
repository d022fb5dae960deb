"""A derivative: first the closed form of what is differentiated, which must hold all around the point."""

from contextlib import suppress

from hbvsym._errors import NoClosedForm
from hbvsym.proof.derivation import say
from hbvsym.proof.kernel import calculus, logic, sums
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.normal_form import Field, atoms
from hbvsym.proof.kernel.theorem import Rejected, Sequent
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import ProofError, add_up, fact, instance
from hbvsym.proof.tactics.calc import calc
from hbvsym.proof.tactics.context import Context
from hbvsym.proof.tactics.factorials import rising_in_two
from hbvsym.proof.tactics.products import align, equal
from hbvsym.proof.tactics.rewriting import Rewritten
from hbvsym.solvers.justifier import Justifier
from hbvsym.solvers.limits import inner
from hbvsym.solvers.limits.constants import Constants, neat
from hbvsym.solvers.limits.products import ZERO
from hbvsym.solvers.tidy import length, tidy

_MOST_MERGED_TERMS = 30
_MOST_CHARACTERS = 10_000
_STRICT = {">=": ">", "<=": "<", "=": "!="}


def value_of(prover: Justifier, context: Context, derivative: t.Derivative) -> Sequent:
    constants, (x, body, _) = Constants(prover, context), derivative.parts
    for condition in conditions(body):
        if isinstance(condition, t.Whole) and x in condition.free:
            raise NoClosedForm(
                f"{spell(body)} is defined only for whole {x.name}; type its closed form instead"
            )
    steps = []
    if closed := _closed(constants, derivative):
        steps.append((closed.equation, closed.why))
    last = closed.equation.relation.rhs if closed else derivative
    assert isinstance(last, t.Derivative)
    for unknown in (part for part in inner.closable(last.body, x) if isinstance(part, t.Derivative)):
        value_of(prover, context, unknown)  # What stopped it is what stops this one.
    if len(spell(last)) > _MOST_CHARACTERS:
        raise NoClosedForm(f"what is to be differentiated has grown past {_MOST_CHARACTERS:,} characters")
    found = calculus.differentiate(last)
    trail = constants.simplified(found.relation.rhs)
    shorter = shortened(context, (trail or [found])[-1].relation.rhs, x)
    sloped = constants.close(add_up(t.Eq(last, shorter.relation.rhs), [found, *trail, shorter]))
    exists = logic.defined(sloped, t.Defined(last))
    steps = [(constants.close(logic.discharge(step, exists)), why) for step, why in steps]
    steps.append((sloped, say("Differentiate.")))
    known = (logic.defined(step, t.Defined(step.relation.lhs)) for step, _ in steps)
    chain = calc(derivative, context.knowing(*known))
    for step, why in steps:
        chain = prover.extend(chain, step, why)
    return prover.remember(chain.qed())


def shortened(context: Context, slope: t.Term, x: t.Var) -> Sequent:
    """A slope in a short spelling, with ``q*q^(n - 1)`` as ``q^n`` if that helps. Conditions stay open."""
    if laws := [law for atom in atoms(slope) if (law := _by_reciprocals(context, atom))]:
        opened = logic.replace(slope, *laws)
        rest = shortened(context, opened.relation.rhs, x)
        return add_up(t.Eq(slope, rest.relation.rhs), [opened, rest])
    plain = neat(slope)
    if any(isinstance(atom, t.Pow) and x in atom.base.free for atom in atoms(plain)):
        with suppress(ProofError, Rejected):
            state = Rewritten(inner.assuming_defined(context, conditions(plain), x), plain)
            align(state)
            if sum(map(len, Field(state.term).reduced(state.term))) <= _MOST_MERGED_TERMS:
                merged = tidy(neat(state.term), merge_powers=True)
                if length(merged) < length(plain):
                    return add_up(t.Eq(slope, merged), [equal(state.context, t.Eq(plain, merged))])
    return add_up(t.Eq(slope, plain))


def _by_reciprocals(context: Context, atom: t.Term) -> Sequent | None:
    """The table's slope of ``rf(b, k)`` as ``rf(b, k)*sum(1/(b + j), j, 0, k - 1)``, where b is positive."""
    match atom:
        case t.Sum(_, t.Mul((t.Rising(base), t.Rising())), lower, upper) if lower is ZERO and context.attempt(
            base > 0
        ):
            j, body, _, _ = (renamed := atom.renamed(context.unused(atom.variable, atom))).parts
            whole, share = t.Rising(base, neat(upper + 1)), 1 / (base + j)
            split, last = (
                instance(rising_in_two(), x=base, j=j + 1, k=upper - j),
                fact("rising_once_more", x=base, k=j),
            )
            gaps = t.Add((split.relation.gap, last.relation.gap * split.relation.rhs.parts[0][1]))
            with suppress(ProofError, Rejected):
                each = logic.certify(t.Eq(body, whole * share), -gaps * share, split, last)
                summed = sums.compare(context.assuming(*renamed.range).close(each), j, lower, upper)
                apart = sums.linear(j, lower, upper, [(whole, share)])
                return context.close(add_up(t.Eq(atom, apart.relation.rhs), [summed, apart]))
    return None


def _closed(constants: Constants, derivative: t.Derivative) -> inner.Closed | None:
    (x, body, at), prover, context = derivative.parts, constants.prover, constants.context
    strict = (h for h in context.hypotheses if isinstance(h, t.Rel) and h.op not in _STRICT and x in h.free)
    around = context.without(x).assuming(*(h for h in strict if at is x))

    def case(relation: t.Rel) -> t.Rel:
        denial = logic.negation(relation)
        chosen = denial if constants.knows(t.substitute(denial, {x: at})) else relation
        return t.Rel(chosen.lhs, _STRICT.get(chosen.op, chosen.op), chosen.rhs)

    found = (inner.closed_form(prover, around, atom, x, case) for atom in inner.closable(body, x))
    if not (closed := [one for one in found if one]):
        return None
    equation = logic.replace(body, *(one.equation for one in closed))
    own = (h for one in closed for h in one.equation.hypotheses if x in h.free)
    around = inner.assuming_defined(around.assuming(*own), equation.hypotheses, x)
    return inner.Closed(
        calculus.same_derivative(Constants(prover, around).close(equation), x, at), inner.reasons(closed)
    )
