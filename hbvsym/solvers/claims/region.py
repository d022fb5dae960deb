"""Exact points that meet some hypotheses: plain ones first, then ones at the edges and far away."""

import math
import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache
from itertools import count, pairwise

from hbvsym.evaluation.balls import OutOfReach, Undefined, sign_of
from hbvsym.evaluation.evaluator import Point
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.logic import signs
from hbvsym.solvers.claims.landmarks import landmarks
from hbvsym.solvers.claims.values import QuickEvaluator, holds
from hbvsym.solvers.scope import remembered, vocabulary

_SHARES = (Fraction(1, 2), Fraction(1, 3), Fraction(3, 4), Fraction(1, 10), Fraction(9, 10))
_SLIVERS = tuple(Fraction(1, 10**k) for k in (2, 3, 6, 20, 70))
_STRIDES = tuple(map(Fraction, (1, 2, 3, 4, 5, 7, 20, 50, *(10**k for k in (1, 2, 3, 4, 6, 9, 20, 70)))))
_REAL_STRIDES = (*_SLIVERS[::2], _SHARES[0], *map(Fraction, (1, 2, 3, 10, 100, 10**6, 10**70)))
_PLAIN_POINTS = 4


def height(number: Fraction) -> tuple[int, bool]:
    """Orders numbers from the plainest."""
    return abs(number.numerator) + number.denominator, number < 0


def edge(inside: Fraction, outside: Fraction, test: Callable[[Fraction], object]) -> Fraction:
    """A whole number that passes the test, next to one that does not, by bisection between two such."""
    while abs(inside - outside) > 1:
        middle = Fraction((inside + outside) // 2)
        inside, outside = (middle, outside) if test(middle) else (inside, middle)
    return inside


@cache
def _within(reach: int, whole: bool) -> list[Fraction]:
    return [x for x in (_STRIDES if whole else _REAL_STRIDES) if max(x, 1 / x) <= reach]


def _plainest(low: Fraction, high: Fraction) -> Fraction:
    """A short decimal strictly between the two."""
    scales = (10**digits for digits in count())
    return next(x for scale in scales if (x := Fraction(math.floor(low * scale) + 1, scale)) < high)


class Region:
    """The points at which all the hypotheses hold.

    The values tried come as near to an edge as one part in ``reach``, and go ``reach`` beyond the last.
    """

    def __init__(
        self, hypotheses: Sequence[t.Formula], variables: Sequence[t.Var] = (), reach: int = 10**70
    ) -> None:
        self.hypotheses = tuple(hypotheses)
        self.variables = vocabulary().variables_of([*variables, *hypotheses])
        self._reach = reach

    def is_whole(self, x: t.Var) -> bool:
        return t.Whole(x) in self.hypotheses

    def contains(self, point: Point) -> bool:
        return all(holds(hypothesis, point) for hypothesis in self.hypotheses)

    def _line(self, x: t.Var, point: Point) -> "_Line":
        bearing = tuple(h for h in self.hypotheses if x in h.free and h.free <= {x, *point})
        others = tuple((y, point[y]) for y in vocabulary().variables_of(bearing) if y is not x)
        return _line(x, bearing, others, self._reach)

    def values(self, x: t.Var, point: Point, marks: Iterable[Fraction] = ()) -> list[Fraction]:
        """Values of x, from the plainest, that meet those hypotheses whose other variables have a value.

        They lie around the edges of the region and around the given marks.
        """
        return self._line(x, point).values(marks)

    def whole_range(self, x: t.Var, point: Point) -> tuple[Fraction | None, Fraction | None]:
        """What seem to be the least and the greatest value of a whole variable; None where it has none."""
        line = self._line(x, point)
        if not line.usual:
            return None, None
        low, high = min(line.usual), max(line.usual)
        return None if line.admits(low - 1) else low, None if line.admits(high + 1) else high

    def attempts(self) -> Iterator[Point | None]:
        """Endless attempts at a point, the same in every run."""
        chance = random.Random(0)
        constant = all(holds(h, {}) for h in self.hypotheses if not h.free)
        equations = [h for h in self.hypotheses if isinstance(h, t.Rel) and h.op == "="]
        fixed = {x for h in equations if len(h.free) == 1 for x in h.free}
        for attempt in count():
            order = list(self.variables)
            if attempt % 2 and attempt >= _PLAIN_POINTS:
                chance.shuffle(order)
            order.sort(key=lambda x: x not in fixed)
            point: dict[t.Var, Fraction] = {}
            for x in order:
                if not (choices := self.values(x, point)):
                    break
                place = int(chance.random() ** (1 + attempt % 3 / 2) * len(choices))
                plain = min(attempt if x is order[0] else 0, len(choices) - 1)
                point[x] = choices[plain if attempt < _PLAIN_POINTS else place]
            yield {x: point[x] for x in self.variables} if constant and len(point) == len(order) else None


class _Line:
    """The values of one variable that meet some hypotheses, while the others stand still."""

    def __init__(
        self,
        x: t.Var,
        hypotheses: tuple[t.Formula, ...],
        others: tuple[tuple[t.Var, Fraction], ...],
        reach: int,
    ) -> None:
        self._x, self._others, self._reach = x, dict(others), reach
        self._whole = t.Whole(x) in hypotheses
        relations = [h for h in hypotheses if isinstance(h, t.Rel)]
        bounds = {h: bound for h in relations if (bound := _as_a_bound(h, x, self._others))}
        self._bounds = list(bounds.values())
        self._hypotheses = [h for h in hypotheses if h not in bounds and h is not t.Whole(x)]
        self._edges = [root for root, _ in self._bounds]
        self._edges += [
            root for h in relations if h not in bounds for root in landmarks(h.gap, x, self._others)
        ]
        admitted = {value: self.admits(value) for value in sorted(self._around(self._edges))}
        found = {value for value in admitted if admitted[value]}
        for pair in pairwise(admitted) if self._whole else ():
            outside, inside = sorted(pair, key=admitted.__getitem__)
            if admitted[inside] and not admitted[outside]:
                found.add(edge(inside, outside, self.admits))
        self.usual = sorted(found, key=height)

    def admits(self, value: Fraction) -> bool:
        if self._whole and value.denominator != 1:
            return False
        within = all((-1 if value < root else value != root) in sides for root, sides in self._bounds)
        return within and all(holds(h, {**self._others, self._x: value}) for h in self._hypotheses)

    def values(self, marks: Iterable[Fraction]) -> list[Fraction]:
        inner = [mark for mark in marks if self._whole or self.admits(mark)]
        further = self._around([*self._edges, *inner]) - set(self.usual) if inner else ()
        return sorted([*self.usual, *filter(self.admits, further)], key=height) if further else self.usual

    def _around(self, marks: Iterable[Fraction]) -> set[Fraction]:
        """The marks, and values beside, between and beyond them."""
        cuts = sorted({Fraction(math.floor(x)) if self._whole else x for x in marks} or {Fraction(0)})
        strides = _within(self._reach, self._whole)
        found = {*cuts, *(end for stride in strides for end in (cuts[0] - stride, cuts[-1] + stride))}
        if self._whole:
            found |= {cut + step for cut in cuts for step in (-1, 1, 2)}
            found |= {Fraction((low + high) // 2) for low, high in pairwise(cuts)}
            return found | {cut + stride for cut in cuts[:2] for stride in strides}
        slivers = [sliver for sliver in _SLIVERS if sliver * self._reach >= 1]
        for low, high in pairwise(cuts):
            near = slivers if len(cuts) < 4 or low is cuts[0] or high is cuts[-1] else []
            shares = [*_SHARES[: None if near else 1], *near, *(1 - sliver for sliver in near)]
            found |= {_plainest(low, high), *(low + share * (high - low) for share in shares)}
        return found


_line = remembered(_Line)


def _as_a_bound(relation: t.Rel, x: t.Var, point: Point) -> tuple[Fraction, set[int]] | None:
    """For a relation that is linear in x: its root, and the signs of ``x - root`` at which it holds."""
    with suppress(Undefined, OutOfReach):
        if _degree(relation.gap, x) == 1:
            at_zero, at_one = (QuickEvaluator().value(relation.gap, {**point, x: k}) for k in (0, 1))
            if isinstance(at_zero, Fraction) and isinstance(at_one, Fraction) and (slope := at_one - at_zero):
                return -at_zero / slope, {sign * sign_of(slope) for sign in signs(relation.op)}
    return None


def _degree(node: t.Node, x: t.Var) -> float:
    """As the term is written; infinite unless it is built from x by sums and products."""
    if x not in node.free or node is x:
        return node is x
    if isinstance(node, t.Add | t.Neg | t.Named):
        return max(_degree(child, x) for child in node.children)
    if isinstance(node, t.Mul) or (isinstance(node, t.Div) and x not in node.denominator.free):
        return sum(_degree(child, x) for child in node.children)
    return math.inf
