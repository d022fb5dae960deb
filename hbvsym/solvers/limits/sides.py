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
from hbvsym.proof.kernel.normal_form import Field, canonical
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
_MOST_SLOPES = 6
_ZERO = t.term(0)


def directed(
    nodes: Sequence[N], assumptions: Sequence[t.Formula], vocabulary: Vocabulary
) -> tuple[tuple[N, ...], tuple[t.Formula, ...]]:
    """The nodes with each limit's side chosen, and the assumptions that are left as hypotheses.

    An assumption on a variable that only a limit binds describes the approach. It is no hypothesis, but what
    it asks of the other variables is one. Raises ``InputError`` if it keeps the variable from the point,
    or if what it asks cannot be told.
    """
    limits = [x for node in nodes for x in t.walk(node) if isinstance(x, t.Limit) and not as_infinite_sum(x)]
    if not limits:
        return tuple(nodes), tuple(assumptions)
    free = {x for node in nodes for x in node.free}
    bound = {x.variable for x in limits} - free
    kept = [x for x in assumptions if not x.free & bound]
    stems = {t.Var(x.variable.name.rpartition("_")[0]) for x in limits if x.point is None}
    for formula in kept:  # A limit as x → −∞ arrives as one in x_1 = −x.
        for x in (formula.free - free) & stems:
            raise InputError(
                f"the assumption {spell(formula)} is about {x.name}, which goes to -oo: leave it out"
            )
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
            asked = _asked(around, node, formula)
            if formula.free & bound != {x} or any(h.free - free - formula.free for h in asked):
                raise _unclear(node, formula)
            kept.extend(asked)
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


def _asked(context: Context, limit: t.Limit, assumption: t.Formula) -> list[t.Formula]:
    """Exactly what it takes of the other variables for an assumption to hold along the approach."""
    if assumption == t.Whole(limit.variable):
        return []
    if not isinstance(assumption, t.Rel):
        raise _unclear(limit, assumption)
    if assumption.op == "=":
        raise _barred(limit, assumption)
    sides = _SIDES if limit.side == "both" else [limit.side]
    asked = [x for side in sides for x in _asked_from(context, limit, assumption, side)]
    if len({x.lhs for x in asked}) > 1:
        raise _barred(limit, assumption)
    strictest = sorted(asked, key=lambda x: x.op == ">=")[:1]
    return [as_written(x) for x in strictest if not context.attempt(x)]


def _asked_from(context: Context, limit: t.Limit, assumption: t.Rel, side: str) -> list[t.Rel]:
    """The first coefficient decides; the second says whether the first may be 0."""
    gap = -assumption.gap if assumption.op in ("<", "<=") else assumption.gap
    found, is_all = _coefficients(context, gap, limit, 1 if assumption.op == "!=" else _SIDES.get(side, 1))
    if assumption.op == "!=":
        if any(context.attempt(t.Ne(x, 0)) for x in found):
            return []
        if is_all and len(found) == 1:
            return [t.Ne(found[0], 0)]
    elif found:
        first, *rest = found
        if context.attempt(first > 0):
            return []
        if context.attempt(first < 0):
            raise _barred(limit, assumption)
        if context.attempt(first <= 0):
            raise _unclear(limit, assumption)
        if is_all and not rest:
            return [first >= 0 if assumption.op in ("<=", ">=") else first > 0]
        if rest and context.attempt(rest[0] > 0):
            return [first >= 0]
        if rest and context.attempt(rest[0] < 0):
            return [first > 0]
    raise _unclear(limit, assumption)


def _coefficients(context: Context, gap: t.Term, limit: t.Limit, sign: int) -> tuple[list[t.Term], bool]:
    """The signed slopes that are not 0, the weightiest on the approach first, and whether they are all."""
    x, point = limit.variable, limit.point
    place = _ZERO if point is None else point
    found: list[t.Term] = []
    with suppress(ProofError, Rejected, ZeroDivisionError):
        field = Field(gap)
        top, bottom = map(field.write, field.reduced(gap))
        gap = top * bottom if x in bottom.free else gap
        for order in range(_MOST_SLOPES):
            slope = canonical(calculus.slope(gap, x))
            if not all(context.attempt(t.substitute(c, {x: place})) for c in conditions(gap) if x in c.free):
                break
            if (value := _at(context, sign**order * gap, x, place)) is not _ZERO:
                found.append(value)
            if (gap := slope) is _ZERO:
                return found[:: -1 if point is None else 1], True
    return [] if point is None else found, False


def _barred(limit: t.Limit, assumption: t.Formula) -> InputError:
    return InputError(f"the assumption {spell(assumption)} does not hold on the way to {spell(limit)}")


def _unclear(limit: t.Limit, assumption: t.Formula) -> InputError:
    return InputError(
        f"cannot tell when the assumption {spell(assumption)} holds on the way to {spell(limit)}: the other "
        "variables stay fixed, so assume something of them alone, or write their change into the expression"
    )
