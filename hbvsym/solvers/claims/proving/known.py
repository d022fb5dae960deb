"""Claims that follow at once from one known theorem."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations

from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import atoms, canonical
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.calc import Calc
from hbvsym.solvers.claims.proving.bounding import by_fact
from hbvsym.solvers.claims.proving.goal import Goal
from hbvsym.solvers.scope import vocabulary
from hbvsym.solvers.writing import readable


def by_known_theorem(goal: Goal) -> Iterator[Calc | None]:
    """The goal is a multiple of an instance of the theorem, plus a term whose sign is easy."""
    calls, known = _calls(goal.term), vocabulary().known().inequalities
    for result in known.get(tuple(x.function for x in calls), ()) if goal.op in (">", ">=") else ():
        for found in _instances(result().theorem, calls):
            relations = [x for x in found.hypotheses if isinstance(x, t.Rel)]
            if all(map(goal.samples.allow, relations)):
                needed = [goal.prover.prove(goal.context, x) for x in found.hypotheses]
                if all(needed):
                    theorem = logic.discharge(found, *filter(None, needed))
                    yield from by_fact(replace(goal, depth=0), theorem, [calls[0]])


def _calls(term: t.Term) -> list[t.Call]:
    return list({canonical(x): x for x in atoms(term) if isinstance(x, t.Call)}.values())


def _instances(theorem: Sequent, calls: list[t.Call]) -> Iterator[Sequent]:
    """The theorem's instances that speak of just these calls; a further variable is their distance."""
    patterns = _calls(theorem.relation.gap)
    for ordered in permutations(calls):
        values = {
            pattern: value
            for ours, theirs in zip(patterns, ordered, strict=True)
            for pattern, value in zip(ours.arguments, theirs.arguments, strict=True)
            if isinstance(pattern, t.Var)
        }
        for gap in theorem.statement.free - set(values):
            values[gap] = readable(ordered[0].arguments[0] - ordered[-1].arguments[0])
        found = logic.instantiate(theorem, values)
        if set(map(canonical, _calls(found.relation.gap))) == set(map(canonical, calls)):
            yield found
