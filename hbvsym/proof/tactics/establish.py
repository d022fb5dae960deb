"""The tactic behind each step of a proof: rewrite, simplify, then use algebra, signs or term-wise sums."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial

import sympy

from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.normal_form import Field, atoms, is_zero
from hbvsym.proof.kernel.theorem import Rejected, Sequent
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import ProofError, add_up, solved
from hbvsym.proof.tactics.context import Context
from hbvsym.proof.tactics.powers import special_values, splitting_powers
from hbvsym.proof.tactics.rewriting import Conversion, Rewritten, by_equation, is_atom, unfolding
from hbvsym.proof.tactics.summation import gathered, spread, written_out

Means = Sequent | t.Function | Conversion
"""A theorem to use, a definition to write out, or a conversion to apply."""

_MOST_ROUNDS = 80
_ZERO = t.term(0)
_WEAK = {"<": "<=", ">": ">="}


def establish(context: Context, goal: t.Rel, using: Sequence[Means] = ()) -> Sequent:
    """Prove the goal, or raise ``ProofError`` with what is left over.

    The means rewrite both sides, in the order given. One whose side conditions do not hold here is tried
    again inside the sums, where the range of the index is known.
    """
    for condition in conditions(goal):
        if not (isinstance(condition, t.Defined) and isinstance(condition.argument, t.Binder)):
            context.prove(condition)
    state = Rewritten(context, goal.gap)
    for conversion in conversions(using):
        if not is_zero(state.term):
            state.apply(conversion)
    facts = []
    if not is_zero(state.term):
        facts = list(filter(None, (context.try_close(x) for x in using if isinstance(x, Sequent))))
        facts = _simplified(state, facts)
    rest = _settle(state, t.Rel(state.term, goal.op, _ZERO), facts, using)
    return context.close(add_up(goal, [*state.trail, rest]))


def conversions(using: Sequence[Means]) -> Iterator[Conversion]:
    for means in using:
        if isinstance(means, t.Function):
            yield unfolding(means)
        elif callable(means):
            yield means
        elif means.relation.op == "=" and is_atom(means.relation.lhs):
            yield by_equation(means)


def simplify(*states: Rewritten) -> None:
    """Write out short sums and special values, and bring the powers of all the terms to common atoms."""
    for _ in range(_MOST_ROUNDS):
        rounds = (written_out, special_values, splitting_powers([state.term for state in states]))
        if not any(sum(state.apply(conversion) for state in states) for conversion in rounds):
            return


def _simplified(state: Rewritten, facts: list[Sequent]) -> list[Sequent]:
    """Simplify the goal's term, and the facts along with it."""
    others = [Rewritten(state.context, known.relation.gap) for known in facts]
    simplify(state, *others)
    return [
        add_up(t.Rel(other.term, known.relation.op, _ZERO), [known], other.trail)
        for known, other in zip(facts, others, strict=True)
    ]


def _settle(state: Rewritten, goal: t.Rel, facts: list[Sequent], using: Sequence[Means]) -> Sequent:
    context = state.context
    if goal.op == "=" and (found := _by_elimination(context, goal, facts)):
        return found
    if goal.op != "=" and (found := context.knowing(*facts).attempt(goal)):
        return found
    if goal.op != "!=" and any(isinstance(atom, t.Sum) for atom in atoms(goal.lhs)):
        return _by_terms(context, goal, using)
    informed = context.knowing(*facts)
    if found := informed.attempt(goal) or _by_boundary(informed, goal):
        return found
    reasons = "".join(f"; {obstacle}" for obstacle in dict.fromkeys(state.obstacles))
    raise ProofError(f"left over: {_factored(goal.lhs)} {goal.op} 0{reasons}")


def _by_boundary(context: Context, goal: t.Rel) -> Sequent | None:
    """A strict inequality may hold for one reason on the edge of a hypothesis, and for another inside."""
    if goal.op not in _WEAK or not context.attempt(t.Rel(goal.lhs, _WEAK[goal.op], goal.rhs)):
        return None
    for edge in context.hypotheses:
        if isinstance(edge, t.Rel) and edge.op in _WEAK.values() and edge.free <= goal.free:
            with suppress(ProofError):
                return context.by_cases(t.Rel(edge.lhs, edge.op[0], edge.rhs), lambda case: case.prove(goal))
    return None


def _factored(term: t.Term) -> str:
    field = Field(term)
    names = [sympy.Symbol(spell(atom)) for atom in field.atoms]
    top, bottom = (part.as_expr(*names, 0) for part in field.reduced(term))
    return str(sympy.factor(top / bottom)).replace("**", "^")


def _by_elimination(context: Context, goal: t.Rel, facts: Sequence[Sequent]) -> Sequent | None:
    """Solve each equation for an atom of the goal and put the result in, until nothing is left."""
    if is_zero(goal.lhs):
        return add_up(goal)
    for place, known in enumerate(facts):
        for equation in _solutions(context, known, goal.lhs) if known.relation.op == "=" else ():
            state = Rewritten(context, goal.lhs)
            others = [*facts[:place], *facts[place + 1 :]]
            state.apply(by_equation(equation))
            if found := _by_elimination(context, t.Eq(state.term, 0), others):
                return add_up(goal, [*state.trail, found])
    return None


def _solutions(context: Context, equation: Sequent, term: t.Term) -> Iterator[Sequent]:
    """The equation solved for each atom of the term that it is linear in; variables come last."""
    field = Field(term, equation.relation.gap)
    (top, bottom), (present, _) = field.reduced(equation.relation.gap), field.reduced(term)
    places = [x for x in range(len(field.atoms)) if top.degree(x) == 1 and present.degree(x) > 0]
    for place in [x for x in places if not isinstance(field.atoms[x], t.Var)] or places:
        slope, rest = (field.write(top.coeff_wrt(place, power)) for power in (1, 0))
        if found := context.try_close(
            solved(equation, field.atoms[place], -rest / slope, slope / field.write(bottom))
        ):
            yield found


def _by_terms(context: Context, goal: t.Rel, using: Sequence[Means]) -> Sequent:
    """Merge the sums over their common range, then treat the summand and the rest each by itself."""
    equation, total, rest = gathered(context, goal.lhs)
    prove = partial(establish, using=using)
    weak = _WEAK.get(goal.op, goal.op)
    failures = []
    for inside, outside in dict.fromkeys([(goal.op, weak), (weak, goal.op)]):
        try:
            parts = [prove(context, t.Rel(rest, outside, _ZERO)), context.termwise(total, inside, prove)]
            return add_up(goal, [equation, *parts])
        except ProofError as failure:
            failures.append(failure)
    if not is_zero(rest) and not any(isinstance(atom, t.Sum) for atom in atoms(rest)):
        with suppress(ProofError, Rejected):
            shared, together = spread(context, total, rest)
            return add_up(goal, [equation, shared, context.termwise(together, goal.op, prove)])
    raise failures[0]
