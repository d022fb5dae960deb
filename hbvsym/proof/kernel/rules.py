"""Every rule of the kernel. With ``facts.FACTS``, these are the only sources of a theorem.

Logic::

    assume(formula: Formula)
    weaken(theorem: Theorem, hypotheses: Sequence[Formula])
    discharge(theorem: Theorem, *proofs: Theorem)
    instantiate(theorem: Theorem, values: Mapping[Var, Term | int | Fraction])
    generalize(theorem: Theorem, goal: ForAll, variable: Var)
    defined(theorem: Theorem, condition: Formula)
    whole(term: Term)
    unfold(call: Call)
    replace(term: Term, *equations: Theorem)
    certify(goal: Rel, certificate: Term, *premises: Theorem)
    cases(relation: Rel, if_so: Theorem, if_not: Theorem)
    induction(goal: Formula, n: Var, start: Term, base: Theorem, step: Theorem)
    iterate_never(iteration: Iterate)
    iterate_once_more(iteration: Iterate)

Finite sums::

    empty(total: Sum)
    single(total: Sum)
    split(total: Sum, after: Term)
    linear(index: Var, lower: Term, upper: Term, parts: Sequence[tuple[Term, Term]])
    reindex(total: Sum, offset: Term, backwards: bool = False)
    compare(termwise: Theorem, index: Var, lower: Term, upper: Term)

Calculus::

    differentiate(derivative: Derivative)
    same_derivative(around: Theorem, x: Var, at: Term)
    mean_value(sloping: Theorem, left: Term, right: Term)
    continuity(limit: Limit, *known: Theorem)
    squeeze(limit: Limit, margin: Term, *bounds: tuple[Theorem, Theorem])
    lhopital(limit: Limit, margin: Term, ratio: Theorem, *sides: tuple[Theorem, Theorem])
    change_variable(limit: Limit, margin: Term, outer: Theorem, stays: Theorem, arrives: Theorem)
"""

from collections.abc import Callable, Mapping
from types import MappingProxyType

from hbvsym.proof.kernel import calculus, logic, sums
from hbvsym.proof.kernel.facts import FACTS
from hbvsym.proof.kernel.theorem import Theorem

RULES: Mapping[str, Callable[..., Theorem]] = MappingProxyType(
    {
        name: rule
        for module in (logic, sums, calculus)
        for name, rule in vars(module).items()
        if getattr(rule, "__module__", None) == module.__name__ and hasattr(rule, "__wrapped__")
    }
)


def replay(theorem: Theorem) -> Theorem:
    """Take the last step of a proof again, from what the theorem has kept."""
    return FACTS[theorem.rule] if theorem.rule in FACTS else RULES[theorem.rule](*theorem.arguments)
