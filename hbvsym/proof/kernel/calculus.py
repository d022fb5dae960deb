"""The rules for derivatives and limits."""

from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.theorem import Rejected, Theorem, _apart_from, _conclude, _needs, _parts, require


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


def differentiate(derivative: t.Derivative) -> Theorem:
    x, body, at = _parts(derivative, t.Derivative)
    value, result = t.substitute(body, {x: at}), t.substitute(slope(body, x), {x: at})
    return _conclude("differentiate", t.Eq(derivative, result), _needs([], at, value, result))


def same_derivative(everywhere: Theorem, x: t.Var, at: t.Term) -> Theorem:
    """Two sides that are equal for every x have the same derivative, if the right one has any."""
    lhs, op, rhs = everywhere.relation.parts
    require(op == "=", "only an equation can be differentiated")
    ours, theirs = t.Derivative(x, lhs, at), t.Derivative(x, rhs, at)
    hypotheses = [*_apart_from(everywhere, [], x), *conditions(theirs)]
    return _conclude("same_derivative", t.Eq(ours, theirs), hypotheses, [everywhere])


def mean_value(sloping: Theorem, left: t.Term, right: t.Term) -> Theorem:
    """If f' compares with 0 in one way throughout ``[left, right]``, so does f(right) with f(left)."""
    derivative, op, zero = sloping.relation.parts
    require(isinstance(derivative, t.Derivative) and zero is t.term(0), "compare a derivative with 0")
    x, body, at = derivative.parts
    require(at is x and x not in left.free | right.free, "the derivative must range over a fixed interval")
    statement = t.Rel(t.substitute(body, {x: right}), op, t.substitute(body, {x: left}))
    hypotheses = [*_apart_from(sloping, [x >= left, x <= right], x), left < right]
    return _conclude("mean_value", statement, hypotheses, [sloping])


def _value_of(known: Theorem, like: t.Limit) -> tuple[t.Term, t.Term]:
    """The body and the value of a proved limit that is taken in the same way as ``like``."""
    limit, op, value = known.relation.parts
    require(op == "=" and isinstance(limit, t.Limit), "the premise does not give a limit")
    require(limit.parts[2:] == like.parts[2:], "the limits are not taken in the same way")
    return limit.renamed(like.variable).body, value


def continuity(limit: t.Limit, *known: Theorem) -> Theorem:
    """A smooth function of parts with known limits tends to its value at those limits."""
    x, body, _, point = _parts(limit, t.Limit)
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
    return _conclude("continuity", t.Eq(limit, result), hypotheses, known)


def nearby(limit: t.Limit, margin: t.Term) -> tuple[t.Formula, ...]:
    """Within ``margin`` of the point, on the limit's side; at infinity, whole and past ``margin``."""
    x, _, side, point = _parts(limit, t.Limit)
    require(x not in margin.free | (point.free if point else set()), "the neighbourhood must be fixed")
    if point is None:
        return t.Whole(x), x > margin
    return (x > point, x < point + margin) if side == "above" else (x < point, x > point - margin)


def squeeze(limit: t.Limit, margin: t.Term, *bounds: tuple[Theorem, Theorem]) -> Theorem:
    """A body that lies, ``nearby``, between two terms with the same limit has that limit.

    The two bounds are ``(body >= lower, limit of lower)`` and ``(body <= upper, limit of upper)``.
    """
    hypotheses: list[t.Formula] = [margin > 0]
    values, premises = [], []
    for op, (bound, known) in zip((">=", "<="), bounds, strict=True):
        other, value = _value_of(known, limit)
        require(bound.statement is t.Rel(limit.body, op, other), "the bound does not fit the limits")
        hypotheses += [*known.hypotheses, *_apart_from(bound, nearby(limit, margin), limit.variable)]
        values.append(value)
        premises += [bound, known]
    return _conclude("squeeze", t.Eq(limit, values[0]), [*hypotheses, t.Eq(*values)], premises)
