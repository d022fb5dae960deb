"""Every rule of the kernel. With ``facts.FACTS``, these are the only sources of a theorem.

Logic::

    assume(formula: Formula)
    weaken(theorem: Sequent, hypotheses: Sequence[Formula])
    discharge(theorem: Sequent, *proofs: Sequent)
    instantiate(theorem: Sequent, values: Mapping[Var, Term | int | Fraction])
    generalize(theorem: Sequent, goal: ForAll, variable: Var)
    specialize(theorem: Sequent, value: Term)
    defined(theorem: Sequent, condition: Formula)
    whole(term: Term)
    unfold(call: Call)
    replace(term: Term, *equations: Sequent)
    certify(goal: Rel, certificate: Term, *premises: Sequent)
    cases(relation: Rel, if_so: Sequent, if_not: Sequent)
    induction(goal: Formula, n: Var, start: Term, base: Sequent, step: Sequent)
    iterate_never(iteration: Iterate)
    iterate_once_more(iteration: Iterate)

Finite sums::

    empty(total: Sum)
    single(total: Sum)
    split(total: Sum, after: Term)
    linear(index: Var, lower: Term, upper: Term, parts: Sequence[tuple[Term, Term]])
    reindex(total: Sum, offset: Term, backwards: bool = False)
    compare(termwise: Sequent, index: Var, lower: Term, upper: Term)

Calculus, where a Pair is two sequents, and KeptSigns are relations, each with a sequent::

    differentiate(derivative: Derivative)
    same_derivative(around: Sequent, x: Var, at: Term)
    mean_value(sloping: Sequent, left: Term, right: Term)
    continuity(limit: Limit, *known: Sequent)
    squeeze(limit: Limit, margin: Term, lower: Pair, upper: Pair, signs: KeptSigns = ())
    monotone(limit: Limit, margin: Term, falls: Sequent, above: Sequent, signs: KeptSigns = ())
    lhopital(limit: Limit, margin: Term, ratio: Sequent, top: Pair, bottom: Pair, signs: KeptSigns = ())
    change_variable(limit: Limit, margin: Term, outer: Sequent, stays: Sequent, arrives: Sequent,
        signs: KeptSigns = ())
    both_sides(limit: Limit, above: Sequent, below: Sequent)
"""

from collections.abc import Callable, Mapping
from types import MappingProxyType

from hbvsym.proof.kernel import calculus, logic, sums
from hbvsym.proof.kernel.facts import FACTS
from hbvsym.proof.kernel.theorem import Sequent

RULES: Mapping[str, Callable[..., Sequent]] = MappingProxyType(
    {
        name: rule
        for module in (logic, sums, calculus)
        for name, rule in vars(module).items()
        if getattr(rule, "__module__", None) == module.__name__ and hasattr(rule, "__wrapped__")
    }
)


def replay(theorem: Sequent) -> Sequent:
    """Take the last step of a proof again, from what the theorem has kept."""
    return FACTS[theorem.rule] if theorem.rule in FACTS else RULES[theorem.rule](*theorem.arguments)
