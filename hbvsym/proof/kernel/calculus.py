"""The rules for derivatives and limits."""

from collections.abc import Sequence

from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.theorem import Conclusion, Rejected, Sequent, _apart_from, _needs, _rule, require

Pair = tuple[Sequent, Sequent]
KeptSigns = Sequence[tuple[t.Rel, Sequent]]
"""Strict relations such as ``g > 0``, each with g's limit. What one says of the limit holds nearby."""


def slope(term: t.Term, x: t.Var) -> t.Term:
    """The derivative by the usual table.

    Where a term and its slope are both defined, the term is defined and differentiable all around the
    point: each condition that involves x is then an open one.
    """
    if x not in term.free:
        return t.term(0)
    match term:
        case t.Var():
            return t.term(1)
        case t.Named(_, value):
            return slope(value, x)
        case t.Add() | t.Neg():
            return term.map(lambda part: slope(part, x))
        case t.Mul(fs):
            return t.Add(tuple(t.Mul((*fs[:k], slope(f, x), *fs[k + 1 :])) for k, f in enumerate(fs)))
        case t.Div(top, bottom):
            return (slope(top, x) - term * slope(bottom, x)) / bottom
        case t.Pow(base, exponent) if x not in exponent.free:
            return exponent * base ** (exponent - 1) * slope(base, x)
        case t.Pow(base, exponent):
            return term * slope(exponent * t.Log(base), x)
        case t.Exp(argument):
            return term * slope(argument, x)
        case t.Log(argument):
            return slope(argument, x) / argument
        case t.Rising(base, count) if x not in count.free:
            j = t.fresh(term.free)
            without_one = t.Rising(base, j) * t.Rising(t.Add((base, j, t.term(1))), count - 1 - j)
            return t.summation(without_one, j, 0, count - 1) * slope(base, x)
        case t.Call(_, arguments):  # Times 0, so that even an argument that goes unused must be smooth.
            return slope(term.unfolded, x) + 0 * slope(t.Add(arguments), x)
        case t.Sum(index, body, lower, upper) if x not in lower.free | upper.free:
            return t.Sum(index, slope(body, x), lower, upper)
    raise Rejected(f"the table has no derivative of this {type(term).__name__} by {x.name}")


@_rule
def differentiate(derivative: t.Derivative) -> Conclusion:
    x, body, at = derivative.parts
    value, result = t.substitute(body, {x: at}), t.substitute(slope(body, x), {x: at})
    return t.Eq(derivative, result), _needs([], at, value, result)


@_rule
def same_derivative(around: Sequent, x: t.Var, at: t.Term) -> Conclusion:
    """Two sides that are equal around a point have the same derivative there, if the right one has any.

    Of x, the equation may assume only strict relations between smooth terms, such as ``x > 0``: what such
    a relation says at the point, it says all around it.
    """
    lhs, op, rhs = around.relation.parts
    require(op == "=", "only an equation can be differentiated")
    ours, theirs = t.Derivative(x, lhs, at), t.Derivative(x, rhs, at)
    guards = [
        h for h in around.hypotheses if isinstance(h, t.Rel) and h.op in ("<", ">", "!=") and x in h.free
    ]
    slopes = [t.substitute(slope(guard.gap, x), {x: at}) for guard in guards]
    inside = [*(t.substitute(guard, {x: at}) for guard in guards), *_needs([], *slopes)]
    return t.Eq(ours, theirs), [*_apart_from(around, guards, x), *inside, *conditions(theirs)]


@_rule
def mean_value(sloping: Sequent, left: t.Term, right: t.Term) -> Conclusion:
    """If f' compares with 0 in one way throughout ``[left, right]``, so does f(right) with f(left)."""
    derivative, op, zero = sloping.relation.parts
    require(isinstance(derivative, t.Derivative) and zero is t.term(0), "compare a derivative with 0")
    x, body, at = derivative.parts
    require(at is x and x not in left.free | right.free, "the derivative must range over a fixed interval")
    statement = t.Rel(t.substitute(body, {x: right}), op, t.substitute(body, {x: left}))
    hypotheses = [*_apart_from(sloping, [x >= left, x <= right], x), left < right]
    return statement, hypotheses


def _value_of(known: Sequent, like: t.Limit) -> tuple[t.Term, t.Term]:
    """The body and the value of a proved limit that is taken in the same way as ``like``."""
    limit, op, value = known.relation.parts
    require(op == "=" and isinstance(limit, t.Limit), "the premise does not give a limit")
    require(limit.parts[2:] == like.parts[2:], "the limits are not taken in the same way")
    return limit.renamed(like.variable).body, value


@_rule
def continuity(limit: t.Limit, *known: Sequent) -> Conclusion:
    """A smooth function of parts with known limits tends to its value at those limits."""
    x, body, _, point = limit.parts
    values = {} if point is None else {x: point}
    holes: dict[t.Term, t.Term] = {}
    for premise in known:
        part, value = _value_of(premise, limit)
        hole = holes[part] = t.fresh((node for node in t.walk(limit) if isinstance(node, t.Var)), values)
        values[hole] = value
    outer = t.exchange(body, holes)
    require(x in values or x not in outer.free, f"the limit of a part that contains {x.name} is not known")
    result = t.substitute(outer, values)
    slopes = [t.substitute(slope(outer, variable), values) for variable in values]
    hypotheses = _needs(known, *values.values(), result, *slopes)
    return t.Eq(limit, result), hypotheses


def nearby(limit: t.Limit, margin: t.Term) -> tuple[t.Formula, ...]:
    """Within ``margin`` of the point, on the limit's side; at infinity, past ``margin``."""
    x, _, side, point = limit.parts
    require(side != "both", "take the limit from each side by itself")
    require(x not in margin.free | (point.free if point else set()), "the neighbourhood must be fixed")
    if point is None:
        return (x > margin,) if side == "reals" else (t.Whole(x), x > margin)
    return (x > point, x < point + margin) if side == "above" else (x < point, x > point - margin)


def _held_nearby(limit: t.Limit, margin: t.Term, signs: KeptSigns, *theorems: Sequent) -> list[t.Formula]:
    """What it takes for theorems to hold near the limit, when they assume only ``nearby`` and the signs."""
    guards: list[t.Formula] = [*nearby(limit, margin)]
    hypotheses: list[t.Formula] = [margin > 0]
    for guard, known in signs:
        body, value = _value_of(known, limit)
        require(guard.lhs is body and limit.variable not in guard.rhs.free, "the sign does not fit its limit")
        require(guard.op in ("<", ">", "!="), "only a strict relation is kept near a limit")
        guards.append(guard)
        hypotheses += [*known.hypotheses, t.Rel(value, guard.op, guard.rhs)]
    return hypotheses + [h for theorem in theorems for h in _apart_from(theorem, guards, limit.variable)]


@_rule
def squeeze(limit: t.Limit, margin: t.Term, lower: Pair, upper: Pair, signs: KeptSigns = ()) -> Conclusion:
    """A body that lies, ``nearby``, between two terms with the same limit has that limit.

    The pairs are ``(body >= f, limit of f)`` and ``(body <= g, limit of g)``.
    """
    hypotheses, values = _held_nearby(limit, margin, signs, lower[0], upper[0]), []
    for op, (bound, known) in (">=", lower), ("<=", upper):
        other, value = _value_of(known, limit)
        require(bound.statement is t.Rel(limit.body, op, other), "the bound does not fit the limits")
        hypotheses += known.hypotheses
        values.append(value)
    return t.Eq(limit, values[0]), [*hypotheses, t.Eq(*values)]


@_rule
def monotone(
    limit: t.Limit, margin: t.Term, falls: Sequent, above: Sequent, signs: KeptSigns = ()
) -> Conclusion:
    """A sequence that, ``nearby``, never rises and is never negative has a limit."""
    x, body, side, _ = limit.parts
    require(side == "infinity", "the rule is for sequences")
    require(falls.statement is (t.substitute(body, {x: x + 1}) <= body), "the sequence is not shown to fall")
    require(above.statement is (body >= 0), "the sequence is not shown to stay at or above 0")
    return t.Defined(limit), _held_nearby(limit, margin, signs, falls, above)


@_rule
def lhopital(
    limit: t.Limit, margin: t.Term, ratio: Sequent, top: Pair, bottom: Pair, signs: KeptSigns = ()
) -> Conclusion:
    """From one side of a point, f/g has the limit of f'/g', which ``ratio`` gives, if f and g tend to 0.

    The pairs are ``(diff(f, x) = f', limit of f)`` and the same for g. The derivatives hold ``nearby``.
    """
    x, body, _, point = limit.parts
    slopes, value = _value_of(ratio, limit)
    require(point is not None, "the rule is for limits at a point")
    require(isinstance(body, t.Div) and isinstance(slopes, t.Div), "both limits must be of quotients")
    hypotheses = [*_held_nearby(limit, margin, signs, top[0], bottom[0]), *ratio.hypotheses]
    for part, its_slope, (sloping, known) in zip(body.parts, slopes.parts, (top, bottom), strict=True):
        vanishing, zero = _value_of(known, limit)
        require(vanishing is part, "the limit does not fit the quotient")
        require(sloping.statement is t.Eq(t.Derivative(x, part, x), its_slope), "the derivative does not fit")
        hypotheses += [*known.hypotheses, t.Eq(zero, 0)]
    return t.Eq(limit, value), hypotheses


@_rule
def change_variable(
    limit: t.Limit, margin: t.Term, outer: Sequent, stays: Sequent, arrives: Sequent, signs: KeptSigns = ()
) -> Conclusion:
    """f(g(x)) has the limit of f(y), which ``outer`` gives, if g(x) moves as y does there.

    For y near a point, ``stays`` is ``g > point`` or ``g < point``, nearby, and ``arrives`` is g's limit.
    For y at infinity, where x must go too, they are ``Whole(g)`` and ``g >= x - c``, both nearby.
    """
    x, (known, op, value) = limit.variable, outer.relation.parts
    require(op == "=" and isinstance(known, t.Limit), "the premise does not give a limit")
    require(x not in known.free, f"the outer limit depends on {x.name}")
    y, body, side, point = known.parts
    require(isinstance(stays.statement, t.Rel | t.Whole), "the premise does not say where g stays")
    inner = stays.statement.parts[0]
    require(limit.body is t.substitute(body, {y: inner}), "the limit is not of the outer body, at g")
    hypotheses = [*_held_nearby(limit, margin, signs, stays), *outer.hypotheses]
    if side in ("above", "below"):
        require(
            stays.statement is t.Rel(inner, ">" if side == "above" else "<", point), "g is not on that side"
        )
        moving, reached = _value_of(arrives, limit)
        require(moving is inner, "the premise does not give the limit of g")
        return t.Eq(limit, value), [*hypotheses, *arrives.hypotheses, t.Eq(reached, point)]
    require(
        side == limit.side == "infinity", "the outer limit must be one-sided, or both must be of sequences"
    )
    require(stays.statement is t.Whole(inner), "g is not shown to be whole")
    match arrives.statement:
        case t.Rel(lhs, ">=", t.Add((first, t.Neg(lag)))) if (lhs, first) == (inner, x) and x not in lag.free:
            return t.Eq(limit, value), [*hypotheses, *_held_nearby(limit, margin, signs, arrives)]
    raise Rejected(f"the premise must state g >= {x.name} - c, with a constant c")


@_rule
def both_sides(limit: t.Limit, above: Sequent, below: Sequent) -> Conclusion:
    """A limit that is the same from above and from below is the limit from both sides."""
    x, body, side, point = limit.parts
    require(side == "both", "the limit is not taken from both sides")
    upper, ours = _value_of(above, t.Limit(x, body, "above", point))
    lower, theirs = _value_of(below, t.Limit(x, body, "below", point))
    require(upper is body and lower is body, "the limits are not of this body")
    return t.Eq(limit, ours), [*above.hypotheses, *below.hypotheses, t.Eq(ours, theirs)]
