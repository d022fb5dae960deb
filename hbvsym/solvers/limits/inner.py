"""The closed forms of the sums, calls, limits and derivatives that stand under a limit or a derivative."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from hbvsym.proof.derivation import Prose, say
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.normal_form import Field
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.calc import calc
from hbvsym.proof.tactics.context import Context
from hbvsym.proof.tactics.factoring import factored
from hbvsym.solvers.forks import DependsOn
from hbvsym.solvers.justifier import Justifier

_MOST_CASES = 8


@dataclass(frozen=True)
class Closed:
    """An equation whose hypotheses on the variable are still open."""

    equation: Sequent
    why: Prose


def closable(term: t.Node, x: t.Var) -> list[t.Term]:
    """The outermost sums, calls, limits and derivatives. A call that depends on x may hide another."""
    if isinstance(term, t.Call | t.Sum | t.Limit | t.Derivative):
        return [term] if x in term.free else []
    return list(dict.fromkeys(atom for child in term.children for atom in closable(child, x)))


def reasons(closed: Sequence[Closed]) -> Prose:
    distinct = list(dict.fromkeys(one.why for one in closed))
    return distinct[0] if len(distinct) == 1 else say("Put in the closed forms.")


def assuming_defined(context: Context, needed: Iterable[t.Formula], x: t.Var) -> Context:
    """The context, with those conditions on x that are not routine in it."""
    for condition in needed:
        exists = isinstance(condition, t.Defined) and isinstance(condition.argument, t.Binder)
        if x in condition.free and not exists and not context.attempt(condition):
            if isinstance(condition, t.Defined) and isinstance(power := condition.argument, t.Pow):
                whole = context.attempt(t.Whole(power.exponent))
                condition = t.Ne(power.base, 0) if whole else power.base > 0
            context = context.assuming(condition) if not isinstance(condition, t.ForAll) else context
    return context


def critical_factors(node: t.Node, x: t.Var) -> list[t.Term]:
    """The factors in x of the divisors, bases and signs that sums ask for, at each end of their ranges."""
    found: dict[t.Term, None] = {}
    for formula in (f for f in (node, *conditions(node)) if isinstance(f, t.ForAll)):
        index, (guards, conclusion) = formula.variable, formula.body.parts
        ends = [guard.rhs for guard in guards if isinstance(guard, t.Rel) and guard.lhs is index]
        parts = (part for inside in t.walk(conclusion) for part in _critical(inside) if x in part.free)
        for part in (t.substitute(part, {index: end}) for part in parts for end in ends):
            field = Field(part)
            sides = (side for side in field.reduced(part) if side)
            found |= dict.fromkeys(field.write(factor) for side in sides for factor, _ in factored(side)[1])
    return [factor for factor in found if x in factor.free and factor.free <= node.free]


def _critical(node: t.Node) -> list[t.Term]:
    match node:
        case t.Div(_, part) | t.Pow(part) | t.Rel(part, ">" | "!=", t.Num()):
            return [part]
    return []


def closed_form(
    prover: Justifier, context: Context, atom: t.Term, x: t.Var, case: Callable[[t.Rel], t.Rel]
) -> Closed | None:
    """The closed form, if any. Where that depends on x, ``case`` picks the relation or its negation."""
    context = assuming_defined(context, conditions(atom), x)
    for _ in range(_MOST_CASES):
        try:
            chain = prover.closed(calc(atom, context))
        except DependsOn as fork:
            if x not in fork.relation.free:
                raise
            context = context.assuming(case(fork.relation))
            continue
        if len(chain.steps) == 1:
            return Closed(chain.steps[0].theorem, chain.steps[0].why)
        return Closed(prover.remember(chain.qed()), say("Put in the closed form.")) if chain.steps else None
    return None
