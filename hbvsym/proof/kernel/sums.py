"""The rules for finite sums. Each asks that every sum in its conclusion be defined."""

from collections.abc import Sequence

from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.theorem import Conclusion, Sequent, _apart_from, _rule, require


def _identity(lhs: t.Term, rhs: t.Term, *hypotheses: t.Formula) -> Conclusion:
    return t.Eq(lhs, rhs), [*conditions(t.Eq(lhs, rhs)), *hypotheses]


@_rule
def empty(total: t.Sum) -> Conclusion:
    _, _, lower, upper = total.parts
    return _identity(total, t.term(0), t.Eq(upper, lower - 1))


@_rule
def single(total: t.Sum) -> Conclusion:
    index, body, lower, upper = total.parts
    return _identity(total, t.substitute(body, {index: lower}), t.Eq(upper, lower))


@_rule
def split(total: t.Sum, after: t.Term) -> Conclusion:
    """Cut the range in two, after the given value of the index."""
    index, body, lower, upper = total.parts
    return _identity(total, t.Sum(index, body, lower, after) + t.Sum(index, body, after + 1, upper))


@_rule
def linear(index: t.Var, lower: t.Term, upper: t.Term, parts: Sequence[tuple[t.Term, t.Term]]) -> Conclusion:
    """Sum each ``(constant, summand)`` part by itself, with its constant in front."""
    require(all(index not in constant.free for constant, _ in parts), "a constant depends on the index")
    together = t.Sum(index, t.Add(tuple(t.Mul((c, summand)) for c, summand in parts)), lower, upper)
    apart = t.Add(tuple(t.Mul((c, t.Sum(index, summand, lower, upper))) for c, summand in parts))
    return _identity(together, apart)


@_rule
def reindex(total: t.Sum, offset: t.Term, backwards: bool = False) -> Conclusion:
    """Put ``index + offset`` for the index or, backwards, ``offset - index``."""
    index, body, lower, upper = total.parts
    require(index not in offset.free, "the offset depends on the index")
    if backwards:
        new = t.Sum(index, t.substitute(body, {index: offset - index}), offset - upper, offset - lower)
    else:
        new = t.Sum(index, t.substitute(body, {index: index + offset}), lower - offset, upper - offset)
    return _identity(total, new, t.Whole(offset))


@_rule
def compare(termwise: Sequent, index: t.Var, lower: t.Term, upper: t.Term) -> Conclusion:
    """Add up a relation that holds at every index of the range; a strict one needs at least one term."""
    lhs, op, rhs = termwise.relation.parts
    require(op != "!=", "unequal terms can have equal sums")
    bare = t.Sum(index, t.term(0), lower, upper)
    hypotheses = [*conditions(bare), *_apart_from(termwise, bare.range, index)]
    hypotheses += [upper >= lower] if op in ("<", ">") else []
    statement = t.Rel(t.Sum(index, lhs, lower, upper), op, t.Sum(index, rhs, lower, upper))
    return statement, hypotheses
