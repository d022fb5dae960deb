"""Where a term is defined."""

from collections.abc import Iterator
from functools import lru_cache

from hbvsym.proof.kernel import terms as t


def is_natural(term: t.Term) -> bool:
    """Whether the term is one of the numerals 0, 1, 2, ..."""
    return isinstance(term, t.Num) and term.value.denominator == 1 and term.value >= 0


@lru_cache(maxsize=1 << 16, typed=True)
def conditions(node: t.Node) -> tuple[t.Formula, ...]:
    """Formulas that all hold exactly where every term of the node is defined; inner ones come first."""
    if isinstance(node, t.ForAll | t.Implies):  # They hold where a guard fails, defined or not.
        return ()
    outside = node.children[2:] if isinstance(node, t.Binder) else node.children
    inherited = [condition for child in outside for condition in conditions(child)]
    return tuple(dict.fromkeys([*inherited, *_own(node)]))


def _own(node: t.Node) -> Iterator[t.Formula]:
    match node:
        case t.Div(_, denominator) if not (isinstance(denominator, t.Num) and denominator.value):
            yield t.Ne(denominator, 0)
        case t.Pow(_, exponent) if not is_natural(exponent):
            yield t.Defined(node)
        case t.Log(argument):
            yield argument > 0
        case t.Binomial(top, bottom):
            yield from (t.Whole(top), t.Whole(bottom), top >= 0)
        case t.Rising(_, count):
            yield from (t.Whole(count), count >= 0)
        case t.Call():
            yield from conditions(node.unfolded)
        case t.Sum(index, body, lower, upper):
            yield from (t.Whole(lower), t.Whole(upper), upper >= lower - 1)
            yield from (t.ForAll(index, t.Implies(node.range, inner)) for inner in conditions(body))
        case t.Iterate(variable, body, _, times):
            yield from (t.Whole(times), times >= 0)
            yield from (t.ForAll(variable, t.Implies((), inner)) for inner in conditions(body))
        case t.Limit() | t.Derivative():
            yield t.Defined(node)
