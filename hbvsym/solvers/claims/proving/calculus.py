"""A goal that holds at one end of an interval, and whose slope leads away from 0, holds throughout."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from hbvsym.proof.derivation import say
from hbvsym.proof.kernel import calculus, logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.theorem import Rejected, Sequent
from hbvsym.proof.tactics.basics import ProofError, add_up
from hbvsym.proof.tactics.calc import Calc, calc
from hbvsym.solvers.claims.proving import cases
from hbvsym.solvers.claims.proving.bounding import divided
from hbvsym.solvers.claims.proving.goal import ZERO, Goal
from hbvsym.solvers.scope import vocabulary
from hbvsym.solvers.writing import readable


def by_slope(goal: Goal) -> Iterator[Calc | None]:
    """Only for what induction cannot reach: logarithms, exponentials and powers that need not be whole."""
    smooth = [
        atom
        for atom in goal.atoms
        if isinstance(atom, t.Exp | t.Log)
        or (isinstance(atom, t.Pow) and not goal.context.attempt(t.Whole(atom.exponent)))
    ]
    for x in vocabulary().variables_of(smooth) if goal.op in (">", ">=") else ():
        if x not in goal.setting.whole_variables:
            roots = (divided(x, known.relation.gap, x) for known in goal.setting.facts)
            for end in dict.fromkeys(
                readable(parts[1]) for parts in roots if parts and x not in parts[1].free
            ):
                with suppress(ProofError, Rejected):
                    yield _from_an_end(goal, x, end)


def _from_an_end(goal: Goal, x: t.Var, end: t.Term) -> Calc | None:
    prover, at_end = goal.prover, t.substitute(goal.term, {x: end})
    if not goal.samples.allow(at_end >= 0):
        return None
    if not goal.context.attempt(t.Ne(x, end)):
        return cases.split(replace(goal, depth=goal.depth + 1), t.Ne(x, end))
    for op in dict.fromkeys([">=", goal.op]):
        if not (there := prover.prove(goal.context, t.Rel(at_end, op, ZERO), goal.depth)):
            return None
        if op == goal.op and (rise := _rise(goal, x, end, x, ">=")):
            steps = [rise]
        elif op != goal.op and (near := _rise(goal, x, end, readable((x + end) / 2), ">=")):
            steps = [near, *filter(None, [_rise(goal, x, readable((x + end) / 2), x, ">")])]
        else:
            continue
        with suppress(Rejected):
            compared = add_up(t.Rel(goal.term, steps[-1].relation.op, at_end), steps)
            chain = goal.by(compared, say("By the sign of the slope in {}.", x))
            return prover.extend(chain, there, prover.why(there))
    return None


def _rise(goal: Goal, x: t.Var, start: t.Term, stop: t.Term, op: str) -> Sequent | None:
    """That the goal's term is greater, or no less, where x is ``stop`` than where it is ``start``."""
    prover, forwards = goal.prover, bool(goal.context.attempt(start < stop))
    left, right = (start, stop) if forwards else (stop, start)
    y = goal.context.unused(t.Var("x"), goal.term)
    derivative = t.Derivative(y, t.substitute(goal.term, {x: y}), y)
    slope, inside = calculus.differentiate(derivative), goal.context.assuming(y >= left, y <= right)
    wanted = t.Rel(readable(slope.relation.rhs), op if forwards else op.replace(">", "<"), ZERO)
    if not (signed := prover.prove(inside, wanted, goal.depth)):
        return None
    chain = prover.extend(
        calc(derivative, inside), add_up(t.Eq(derivative, wanted.lhs), [slope]), "Differentiate."
    )
    sloping = prover.remember(prover.extend(chain, signed, prover.why(signed)).qed())
    found = calculus.mean_value(sloping, left, right)
    if forwards:
        return found
    return logic.certify(t.Rel(found.relation.rhs, op, found.relation.lhs), -found.relation.gap, found)
