"""Claims that follow at once from one theorem of the catalogue."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations

from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import atoms, canonical
from hbvsym.proof.kernel.theorem import Theorem
from hbvsym.proof.tactics.calc import Calc
from hbvsym.theory import catalogue
from hbvsym.theory.claims.proving.bounding import by_fact
from hbvsym.theory.claims.proving.goal import Goal
from hbvsym.theory.notation import K

_BY_NUMBER_OF_CALLS = {
    1: ("bounds_nonnegative", "bounds", "bounds_pairs"),
    2: ("grows_with_group", "grows_with_group_incidence", "grows_with_prevalence"),
}


def by_known_theorem(goal: Goal) -> Iterator[Calc | None]:
    """The goal is a multiple of an instance of the theorem, plus a term that is free of K."""
    calls = _calls(goal.term)
    for name in _BY_NUMBER_OF_CALLS.get(len(calls), ()) if goal.op in (">", ">=") else ():
        for found in _instances(catalogue.derivation(name).theorem, calls):
            relations = [x for x in found.hypotheses if isinstance(x, t.Rel)]
            if all(map(goal.samples.allow, relations)):
                needed = [goal.prover.prove(goal.context, x) for x in found.hypotheses]
                if all(needed):
                    theorem = logic.discharge(found, *filter(None, needed))
                    yield from by_fact(replace(goal, depth=0), theorem, calls[:1])


def _calls(term: t.Term) -> list[t.Term]:
    return [atom for atom in atoms(term) if isinstance(atom, t.Call) and atom.function == K]


def _instances(theorem: Theorem, calls: list[t.Term]) -> Iterator[Theorem]:
    """The instances of the theorem that speak of just these values of K."""
    patterns = _calls(theorem.relation.gap)
    for ordered in permutations(calls):
        values = {
            pattern: value
            for ours, theirs in zip(patterns, ordered, strict=True)
            for pattern, value in zip(ours.children, theirs.children, strict=True)
            if isinstance(pattern, t.Var) and isinstance(value, t.Term)
        }
        found = logic.instantiate(theorem, values)
        if set(map(canonical, _calls(found.relation.gap))) == set(map(canonical, calls)):
            yield found
