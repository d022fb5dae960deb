"""What it means in Coq that a formula holds.

Coq's operators are total, so a formula becomes several propositions: one for each condition of its terms,
and its own truth. Their terms are *plain*, which makes propositions that Coq cannot tell apart equal here.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions

PRIVATE = "\0"
_remembered = lru_cache(maxsize=1 << 16)


def private(name: str) -> t.Var:
    """A variable that no theorem has."""
    return t.Var(PRIVATE + name)


@dataclass(frozen=True)
class Way:
    """How a variable moves: a limit's side, or all ``around`` a point."""

    side: str
    point: t.Term | None


@dataclass(frozen=True)
class Conjunction:
    parts: tuple[Proposition, ...]


@dataclass(frozen=True)
class Every:
    variable: t.Var
    guards: tuple[Proposition, ...]
    body: Proposition


@dataclass(frozen=True)
class Near:
    """The body is true once the variable has gone far enough on its way."""

    way: Way
    variable: t.Var
    body: Proposition


Proposition = t.Formula | Conjunction | Every | Near


@_remembered
def _depth(node: t.Node) -> int:
    inside = [_depth(node.body) + 1] if isinstance(node, t.Binder) else []
    return max([0, *inside, *map(_depth, node.children)])


@_remembered
def plain(node: Any) -> Any:
    """The node with no abbreviation, no needless bracket, and bound variables that are named by depth."""
    if isinstance(node, t.Named):
        return plain(node.value)
    if isinstance(node, t.Binder):
        node = node.renamed(private(f"b{_depth(node.body)}"))
    node = node.map(plain) if node.children else node
    if isinstance(node, t.Add | t.Mul):
        if len(parts := node.children) < 2:
            return parts[0] if parts else t.term(int(isinstance(node, t.Mul)))
        if type(parts[0]) is type(node):
            return type(node)((*parts[0].children, *parts[1:]))  # type: ignore[arg-type]
    return node


def _nesting(*propositions: Proposition) -> int:
    return max((_nesting(*_inner(x)) + isinstance(x, Every | Near) for x in propositions), default=0)


def _inner(proposition: Proposition) -> tuple[Proposition, ...]:
    match proposition:
        case Conjunction(parts):
            return parts
        case Every(_, guards, body):
            return (*guards, body)
        case Near(_, _, body):
            return (body,)
    return ()


def every(variable: t.Var, guards: Iterable[Proposition], body: Proposition) -> Every:
    given = tuple(guards)
    bound = {variable: private(f"p{_nesting(body, *given)}")}
    return Every(bound[variable], tuple(put(guard, bound) for guard in given), put(body, bound))


def near(way: Way, variable: t.Var, body: Proposition) -> Near:
    bound = private(f"p{_nesting(body)}")
    return Near(way, bound, put(body, {variable: bound}))


def way_of(node: t.Limit | t.Derivative) -> Way:
    side, point = ("around", node.at) if isinstance(node, t.Derivative) else (node.side, node.point)
    return Way(side, point and plain(point))


def put(proposition: Proposition, values: Mapping[t.Var, t.Term]) -> Proposition:
    """Substitute. Nothing is captured, as the bound variables are private and differ from level to level."""
    return _put(proposition, tuple(values.items()))


@_remembered
def _put(proposition: Proposition, values: tuple[tuple[t.Var, t.Term], ...]) -> Proposition:
    match proposition:
        case Conjunction(parts):
            return Conjunction(tuple(_put(part, values) for part in parts))
        case Every(variable, guards, body):
            return Every(variable, tuple(_put(guard, values) for guard in guards), _put(body, values))
        case Near(way, variable, body):
            point = way.point and plain(t.substitute(way.point, dict(values)))
            return Near(replace(way, point=point), variable, _put(body, values))
    result: t.Formula = plain(t.substitute(proposition, dict(values)))
    return result


def free(proposition: Proposition) -> frozenset[t.Var]:
    if isinstance(proposition, t.Formula):
        return proposition.free
    found = frozenset().union(*map(free, _inner(proposition)))
    found -= {proposition.variable} if isinstance(proposition, Every | Near) else set()
    point = proposition.way.point if isinstance(proposition, Near) else None
    return found | point.free if point else found


@_remembered
def meaning(node: t.Node) -> tuple[Proposition, ...]:
    """That the terms of the node are defined and, if it is a formula, that it is true, which comes last."""
    own = [node] if isinstance(node, t.Formula) else []
    return tuple(dict.fromkeys(x for formula in (*conditions(node), *own) for x in _truth(formula)))


def meanings(nodes: Iterable[t.Node]) -> tuple[Proposition, ...]:
    return tuple(dict.fromkeys(x for node in nodes for x in meaning(node)))


def _truth(formula: t.Formula) -> Iterator[Proposition]:
    match formula:
        case t.Implies():
            yield from _truth(t.ForAll(private("unused"), formula))
        case t.ForAll(variable, t.Implies(guards, conclusion)):
            yield from (every(variable, meanings(guards), x) for x in meaning(conclusion))
        case t.Defined(t.Limit() | t.Derivative() as node):
            yield from (near(way_of(node), node.variable, x) for x in meaning(node.body))
            yield plain(formula)
        case t.Rel() | t.Whole() | t.Defined(t.Pow()):
            yield plain(formula)


def in_range(index: t.Var, lower: t.Term, upper: t.Term) -> tuple[Proposition, ...]:
    return t.Whole(index), plain(index >= lower), plain(index <= upper)
