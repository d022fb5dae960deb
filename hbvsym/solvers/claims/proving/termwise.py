"""Sums that have no closed form, compared term by term."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from hbvsym.proof.kernel import logic, sums
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import atoms, canonical, is_zero
from hbvsym.proof.kernel.theorem import Rejected, Sequent
from hbvsym.proof.tactics.basics import ProofError, add_up
from hbvsym.proof.tactics.calc import Calc
from hbvsym.proof.tactics.context import Context
from hbvsym.proof.tactics.rewriting import Rewritten, by_equation
from hbvsym.proof.tactics.summation import (
    first_term_apart,
    gathered,
    last_term_apart,
    reflected,
    shifted,
    spread,
)
from hbvsym.solvers.claims.proving.goal import ZERO, Goal
from hbvsym.solvers.scope import vocabulary
from hbvsym.solvers.writing import readable


def by_terms(goal: Goal) -> Iterator[Calc | None]:
    """Make one sum of all that the goal holds, and compare its summand with 0."""
    totals = [atom for atom in goal.atoms if isinstance(atom, t.Sum)]
    if goal.op == "!=" or not totals:
        return
    for aligned in _alignments(goal, totals):
        with suppress(ProofError, Rejected):
            equation, total, rest = gathered(goal.context, aligned.last)
            merged, total = _continued(goal, aligned, equation, total, rest, "Gather the sums.")
            yield _summand_and_rest(goal, merged, total, rest)
            wanted = t.Rel(merged.last, goal.op, ZERO)  # The one sum may have a closed form.
            if len(totals) > 1 and (found := goal.prover.prove(goal.context, wanted, goal.depth)):
                yield goal.prover.extend(merged, found, goal.prover.why(found))
            for shared, everything in (
                _shared_out(goal, total, rest)
                if not is_zero(rest) and (len(totals) > 1 or aligned is goal.chain)
                else ()
            ):
                why = "Share the rest out among the terms."
                yield _summand_and_rest(goal, *_continued(goal, merged, shared, everything, ZERO, why), ZERO)


def _continued(
    goal: Goal, chain: Calc, equation: Sequent, total: t.Sum, rest: t.Term, why: str
) -> tuple[Calc, t.Sum]:
    """The chain taken on to ``total + rest``, spelled for a reader, and the sum as it is spelled there."""
    total = t.Sum(total.variable, readable(total.body), readable(total.lower), readable(total.upper))
    result = total if is_zero(rest) else t.Add((readable(rest), total))
    if result is chain.last:
        return chain, total
    return goal.prover.extend(chain, add_up(t.Eq(chain.last, result), [equation]), why), total


def _alignments(goal: Goal, totals: list[t.Sum]) -> Iterator[Calc]:
    """The goal's chain as it is, then with an end term apart, or with one sum joined or fitted to another."""
    yield goal.chain
    first, last = totals[0], totals[-1]
    moves = []
    if first is last and any(not isinstance(x, t.Var) and x is not first for x in goal.atoms):
        moves = [("Take a term apart.", apart(first)) for apart in (first_term_apart, last_term_apart)]
    elif first is not last:
        moves = [("Reverse a sum.", reflected(last, canonical(last.upper + first.lower)))]
        if not is_zero(last.lower - first.lower):
            moves.insert(0, ("Shift an index.", shifted(last, canonical(last.lower - first.lower))))
        for head, tail in (first, last), (last, first):
            if canonical(t.Sum(head.variable, head.body, head.upper + 1, tail.upper)) is canonical(tail):
                both = t.Sum(head.variable, head.body, head.lower, tail.upper)
                joined = add_up(t.Eq(tail, both - head), minus=[sums.split(both, head.upper)])
                moves.insert(0, ("Join two ranges.", joined))
    for why, move in moves:
        state = Rewritten(goal.context, goal.term)
        if state.apply(by_equation(move)):
            yield goal.prover.extend(goal.chain, state.trail[0], why)


def _shared_out(goal: Goal, total: t.Sum, rest: t.Term) -> Iterator[tuple[Sequent, t.Sum]]:
    """``total + rest`` as one sum: in shares by the binomial chances that it holds, or in equal ones."""
    index, body, lower, upper = total.parts
    law = vocabulary().binomial_law
    for chance in (x for x in atoms(body) if isinstance(x, t.Call) and x.function == law):
        merged = sums.linear(index, lower, upper, [(t.term(1), body), (rest, chance)])
        one = goal.prover.prove(goal.context, t.Eq(t.Sum(index, chance, lower, upper), 1), 0)
        if one and isinstance(together := merged.relation.lhs, t.Sum):
            certificate = t.Add((-merged.relation.gap, -(rest * one.relation.gap)))
            yield logic.certify(t.Eq(total + rest, together), certificate, merged, one), together
    yield spread(goal.context, total, rest)


def _summand_and_rest(goal: Goal, chain: Calc, total: t.Sum, rest: t.Term) -> Calc | None:
    prover, weak = goal.prover, ">=" if goal.op == ">" else goal.op

    def summand(inside: Context, relation: t.Rel) -> Sequent:
        if not (found := prover.prove(inside, relation, goal.depth)):
            raise ProofError("the summand has no evident sign")
        return found

    for inside, outside in dict.fromkeys([(weak, goal.op), (goal.op, weak)]):
        with suppress(ProofError):
            if others := prover.prove(chain.context, t.Rel(readable(rest), outside, ZERO), goal.depth):
                parts = [chain.context.termwise(total, inside, summand), others]
                return prover.extend(chain, add_up(t.Rel(chain.last, goal.op, ZERO), parts), "Term by term.")
    return None
