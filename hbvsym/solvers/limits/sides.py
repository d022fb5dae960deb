"""From where a limit is taken: from within its variable's domain, and two-sided if both sides are open.

This only chooses the statement, which shows the side; nothing here is part of a proof.

>>> from hbvsym.syntax import read_formulas, read_term
>>> from hbvsym.syntax.vocabulary import PLAIN
>>> term, given = read_term("limit(x/a, x, 0)", PLAIN), read_formulas("0 < x < a", PLAIN)
>>> (limit,), left = directed([term], given, PLAIN)
>>> limit.side, [spell(formula) for formula in left]
('above', ['a > 0'])
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, TypeVar

from hbvsym._errors import InputError
from hbvsym.proof.kernel import calculus, logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.normal_form import canonical
from hbvsym.proof.kernel.theorem import Rejected
from hbvsym.proof.spelling import spell
from hbvsym.proof.standard import as_infinite_sum
from hbvsym.proof.tactics.basics import ProofError
from hbvsym.proof.tactics.context import Context, assuming
from hbvsym.proof.tactics.establish import simplify
from hbvsym.proof.tactics.rewriting import Rewritten
from hbvsym.solvers.limits.constants import as_written
from hbvsym.syntax.vocabulary import Vocabulary

N = TypeVar("N", bound=t.Node)
_SIDES = {"above": 1, "below": -1}
_MOST_SLOPES = 4
_ZERO = t.term(0)


def directed(
    nodes: Sequence[N], assumptions: Sequence[t.Formula], vocabulary: Vocabulary
) -> tuple[tuple[N, ...], tuple[t.Formula, ...]]:
    """The nodes with each limit's side chosen, and the assumptions that are left as hypotheses.

    An assumption on a variable that only a limit binds describes the approach. It is no hypothesis, but what
    it asks of the other variables is one. Raises ``InputError`` if it keeps the variable from the point.
    """
    limits = [x for node in nodes for x in t.walk(node) if isinstance(x, t.Limit) and not as_infinite_sum(x)]
    if not limits:
        return tuple(nodes), tuple(assumptions)
    bound = {x.variable for x in limits}.difference(*(node.free for node in nodes))
    kept = [x for x in assumptions if not x.free & bound]
    context = assuming(*vocabulary.domain_of([*nodes, *kept]), *kept)

    def chosen(node: Any) -> Any:
        if not any(isinstance(x, t.Limit) for x in t.walk(node)):
            return node
        node = node.map(chosen)
        if not isinstance(node, t.Limit) or as_infinite_sum(node):
            return node
        x, around = node.variable, context.without(node.variable)
        own = [formula for formula in assumptions if x in formula.free]
        node = _directed(around, node, [*vocabulary.domain.get(x, ()), *own])
        for formula in own if x in bound else ():
            kept.extend(h for h in _asked(around, node, formula) if not h.free & bound)
        return node

    return tuple(chosen(node) for node in nodes), tuple(dict.fromkeys(kept))


def _directed(context: Context, limit: t.Limit, domain: Sequence[t.Formula]) -> t.Limit:
    x, body, side, point = limit.parts
    if point is None:
        return limit if t.Whole(x) in domain or _counts(context, x, body) else _through_the_reals(limit)
    for formulas in (domain, list(_bounds_of(context, body))) if side == "both" else ():
        sides = [s for s in _SIDES if not any(_fails(context, f, x, point, s) for f in formulas)]
        if len(sides) == 1:
            return t.Limit(x, body, sides[0], point)
    return limit


def _through_the_reals(limit: t.Limit) -> t.Limit:
    return t.Limit(limit.variable, limit.body, "reals", None)


def _counts(context: Context, x: t.Var, body: t.Term) -> bool:
    """Whether the body has a value only at whole x."""
    for condition in conditions(body):
        match condition:
            case t.Whole() if x in condition.free:
                return True
            case t.Defined(t.Pow(base, exponent)) if x in exponent.free - base.free:
                if not context.attempt(base > 0):
                    return True
    return False


def _bounds_of(context: Context, body: t.Term) -> Iterator[t.Formula]:
    """What the body's logarithms and roots ask."""
    for condition in conditions(body):
        match condition:
            case t.Defined(t.Pow(base, exponent)) if not context.attempt(t.Whole(exponent)):
                yield base > 0
            case t.Rel(op=">"):
                yield condition


def _fails(context: Context, formula: t.Formula, x: t.Var, point: t.Term, side: str) -> bool:
    """Whether a relation is evidently false on that side of the point, by its first slope that is not 0."""
    if not isinstance(formula, t.Rel) or x not in formula.free:
        return False
    gap = formula.gap
    with suppress(ProofError, Rejected):
        for order in range(_MOST_SLOPES):
            if (value := _at(context, gap, x, point)) is not _ZERO:
                signed = t.Rel(_SIDES[side] ** order * value, formula.op, _ZERO)
                return bool(context.attempt(logic.negation(signed)))
            gap = calculus.slope(gap, x)
    return False


def _at(context: Context, term: t.Term, x: t.Var, point: t.Term) -> t.Term:
    state = Rewritten(context, t.substitute(term, {x: point}))
    simplify(state)
    return canonical(state.term)


def _asked(context: Context, limit: t.Limit, assumption: t.Formula) -> Iterator[t.Formula]:
    """What it takes of the other variables for an assumption to hold along the approach."""
    x, _, side, point = limit.parts
    if not isinstance(assumption, t.Rel) or assumption.op == "!=":
        return
    rising = ">" if assumption.op in (">", ">=") else "<"
    try:
        slope = canonical(calculus.slope(assumption.gap, x))
        value = slope if point is None else _at(context, assumption.gap, x, point)
    except (ProofError, Rejected):
        return
    if point is None:
        stopped = side == "infinity" and x not in slope.free and not slope.free
        blocked = stopped and not context.attempt(t.Rel(slope, rising, _ZERO))
    else:
        blocked = any(_fails(context, assumption, x, point, s) for s in _SIDES if side in (s, "both"))
    if blocked or assumption.op == "=":
        raise InputError(f"the assumption {spell(assumption)} does not hold on the way to {spell(limit)}")
    helped = side in _SIDES and context.attempt(t.Rel(_SIDES[side] * slope, rising, _ZERO))
    asked = t.Rel(value, rising + "=" * bool(helped), _ZERO)
    if asked.free and x not in asked.free and not context.attempt(asked):
        yield as_written(asked)
