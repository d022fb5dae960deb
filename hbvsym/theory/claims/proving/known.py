"""Claims that follow at once from one known theorem."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations

from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import atoms, canonical
from hbvsym.proof.kernel.theorem import Theorem
from hbvsym.proof.tactics.calc import Calc, Result
from hbvsym.theory import bounds, shape
from hbvsym.theory.claims.proving import lemmas
from hbvsym.theory.claims.proving.bounding import by_fact
from hbvsym.theory.claims.proving.goal import Goal
from hbvsym.theory.claims.proving.writing import readable
from hbvsym.theory.notation import B, K, k

_BY_FUNCTIONS: dict[tuple[t.Function, ...], tuple[Result, ...]] = {
    (B,): (lemmas.chance_at_most_one,),
    (K,): (bounds.bounds_nonnegative, bounds.bounds, bounds.bounds_pairs),
    (K, K): (
        shape.grows_with_group,
        lemmas.larger_group,
        lemmas.no_smaller_group,
        shape.grows_with_group_incidence,
        shape.grows_with_prevalence,
    ),
}


def by_known_theorem(goal: Goal) -> Iterator[Calc | None]:
    """The goal is a multiple of an instance of the theorem, plus a term whose sign is easy."""
    calls = _calls(goal.term)
    for result in _BY_FUNCTIONS.get(tuple(x.function for x in calls), ()) if goal.op in (">", ">=") else ():
        for found in _instances(result().theorem, calls):
            relations = [x for x in found.hypotheses if isinstance(x, t.Rel)]
            if all(map(goal.samples.allow, relations)):
                needed = [goal.prover.prove(goal.context, x) for x in found.hypotheses]
                if all(needed):
                    theorem = logic.discharge(found, *filter(None, needed))
                    yield from by_fact(replace(goal, depth=0), theorem, [calls[0]])


def _calls(term: t.Term) -> list[t.Call]:
    return list({canonical(x): x for x in atoms(term) if isinstance(x, t.Call)}.values())


def _instances(theorem: Theorem, calls: list[t.Call]) -> Iterator[Theorem]:
    """The theorem's instances that speak of just these calls; k is the gap in their first arguments."""
    patterns = _calls(theorem.relation.gap)
    for ordered in permutations(calls):
        values = {
            pattern: value
            for ours, theirs in zip(patterns, ordered, strict=True)
            for pattern, value in zip(ours.arguments, theirs.arguments, strict=True)
            if isinstance(pattern, t.Var)
        }
        if k in theorem.statement.free:
            values[k] = readable(ordered[0].arguments[0] - ordered[-1].arguments[0])
        found = logic.instantiate(theorem, values)
        if set(map(canonical, _calls(found.relation.gap))) == set(map(canonical, calls)):
            yield found
