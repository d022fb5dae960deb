"""The rules for finite sums. Each asks that every sum in its conclusion be defined."""

from collections.abc import Sequence

from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.theorem import Theorem, _apart_from, _conclude, _parts, require


def _identity(rule: str, lhs: t.Term, rhs: t.Term, *hypotheses: t.Formula) -> Theorem:
    return _conclude(rule, t.Eq(lhs, rhs), [*conditions(t.Eq(lhs, rhs)), *hypotheses])


def empty(total: t.Sum) -> Theorem:
    _, _, lower, upper = _parts(total, t.Sum)
    return _identity("empty", total, t.term(0), t.Eq(upper, lower - 1))


def single(total: t.Sum) -> Theorem:
    index, body, lower, upper = _parts(total, t.Sum)
    return _identity("single", total, t.substitute(body, {index: lower}), t.Eq(upper, lower))


def split(total: t.Sum, after: t.Term) -> Theorem:
    """Cut the range in two, after the given value of the index."""
    index, body, lower, upper = _parts(total, t.Sum)
    return _identity("split", total, t.Sum(index, body, lower, after) + t.Sum(index, body, after + 1, upper))


def linear(index: t.Var, lower: t.Term, upper: t.Term, parts: Sequence[tuple[t.Term, t.Term]]) -> Theorem:
    """Sum each ``(constant, summand)`` part by itself, with its constant in front."""
    pairs = tuple(parts)
    require(all(index not in constant.free for constant, _ in pairs), "a constant depends on the index")
    together = t.Sum(index, t.Add(tuple(t.Mul((c, summand)) for c, summand in pairs)), lower, upper)
    apart = t.Add(tuple(t.Mul((c, t.Sum(index, summand, lower, upper))) for c, summand in pairs))
    return _identity("linear", together, apart)


def reindex(total: t.Sum, offset: t.Term, *, backwards: bool = False) -> Theorem:
    """Put ``index + offset`` for the index or, backwards, ``offset - index``."""
    index, body, lower, upper = _parts(total, t.Sum)
    require(index not in offset.free, "the offset depends on the index")
    if backwards:
        new = t.Sum(index, t.substitute(body, {index: offset - index}), offset - upper, offset - lower)
    else:
        new = t.Sum(index, t.substitute(body, {index: index + offset}), lower - offset, upper - offset)
    return _identity("reindex", total, new, t.Whole(offset))


def compare(termwise: Theorem, index: t.Var, lower: t.Term, upper: t.Term) -> Theorem:
    """Add up a relation that holds at every index of the range; a strict one needs at least one term."""
    lhs, op, rhs = termwise.relation.parts
    require(op != "!=", "unequal terms can have equal sums")
    bare = t.Sum(index, t.term(0), lower, upper)
    hypotheses = [*conditions(bare), *_apart_from(termwise, bare.range, index)]
    hypotheses += [upper >= lower] if op in ("<", ">") else []
    statement = t.Rel(t.Sum(index, lhs, lower, upper), op, t.Sum(index, rhs, lower, upper))
    return _conclude("compare", statement, hypotheses, [termwise])
