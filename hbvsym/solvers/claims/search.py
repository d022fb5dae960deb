"""The search for a point at which a claim fails.

From each starting point it moves along one variable at a time, through the roots, turning points and poles
of the claim on that line, to where the claim has least to spare.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import cycle, islice

from hbvsym._numerals import numeral
from hbvsym.evaluation.balls import Pole, Unclear, magnitude, roughly, sign_of
from hbvsym.evaluation.evaluator import OutOfReach, Point, Undefined, Value
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.logic import signs
from hbvsym.solvers.claims.claim import Claim
from hbvsym.solvers.claims.landmarks import landmarks
from hbvsym.solvers.claims.region import Region, edge, height
from hbvsym.solvers.claims.values import DIGITS, STEPS, QuickEvaluator, holds

_STARTS_FOR_EACH_DESCENT = 8
_ROUNDS_OF_A_DESCENT = 2
_WORK_FOR_EACH_DESCENT = 25_000
_SHARE_OF_ONE_EVALUATION = 20
_LARGEST_USUAL_NUMBER = 5
_NARROWINGS = 12
_ROUNDED_DIGITS = 10
_LARGEST_COUNTED = 10**12
"""Up to here a counterexample is brought down to the first that fails; beyond, a round number is plainer."""

Margin = tuple[float, float]
StandIn = tuple[Sequence[t.Rel], t.Rel]
"""A case, and a relation whose sides are proved equal to those of the claim in that case."""


@dataclass(frozen=True)
class Failure:
    """A relation is false at a point, with its sides and their difference; or undefined, with the reason."""

    relation: t.Rel
    point: Point
    values: tuple[Value, Value, Value] | None = None
    undefined: str = ""

    @property
    def where(self) -> str:
        """Words such as " at n = 2, p = 1/2", or none if the claim has no variables."""
        values = ", ".join(f"{x.name} = {numeral(value)}" for x, value in self.point.items())
        return values and f" at {values}"


class _Found(Exception):
    def __init__(self, failure: Failure) -> None:
        self.failure = failure


class Search:
    """Each call of ``run`` goes on from where the last one stopped."""

    def __init__(self, claim: Claim) -> None:
        self._region = Region(claim.hypotheses, claim.variables)
        self._attempts = self._region.attempts()
        self._margins: dict[tuple[object, ...], Margin | None] = {}
        self._descended: set[tuple[object, ...]] = set()
        self._stand_ins: dict[t.Rel, Sequence[StandIn]] = dict.fromkeys(claim.relations, ())
        self._directions = cycle((1, 1, -1))
        self._work_left = 0
        self.witness: Point | None = None
        """A point that meets the hypotheses."""
        self.hole: Failure | None = None
        """A point at which the claim leaves the language, as with a sum that runs backwards."""

    @property
    def points_tried(self) -> int:
        return len({key[1:] for key, margin in self._margins.items() if margin})

    def stand_in(self, relation: t.Rel, equivalents: Sequence[StandIn]) -> None:
        """From now on evaluate these in place of the relation. Only so does a limit get a value."""
        self._stand_ins[relation] = equivalents

    def _stand_in(self, relation: t.Rel, point: Point) -> t.Rel:
        fitting = (x for case, x in self._stand_ins[relation] if all(holds(guard, point) for guard in case))
        return next(fitting, relation)

    def run(self, descents: int) -> Failure | None:
        """Try some new points, and descend from that many of them. Longer runs also add up longer sums."""
        if not descents and any(next(_scales(relation), None) for relation in self._stand_ins):
            descents = 1  # A claim with numbers of its own is likely to break near them.
        if not all(self._margins.values()):  # What was out of reach may be within it now.
            self._margins = {key: margin for key, margin in self._margins.items() if margin}
            self._descended.clear()
        self._work_left = _WORK_FOR_EACH_DESCENT * (descents + 1)
        try:
            for turn in range(descents or 1):
                starts = [x for x in islice(self._attempts, _STARTS_FOR_EACH_DESCENT) if x is not None]
                if starts and self.witness is None:
                    self.witness = starts[0]
                for relation in self._stand_ins:
                    tried = [start for start in starts if self._margin(relation, start)]
                    fresh = [start for start in tried if _key(relation, start) not in self._descended]
                    if fresh and descents and self._work_left > 0:
                        closest = min(fresh, key=lambda start: self._margins[_key(relation, start)] or ())
                        self._descend(relation, closest if turn % 2 else fresh[0])
        except _Found as found:
            self._work_left = _WORK_FOR_EACH_DESCENT * (descents + 1)
            return found.failure
        return None

    def _margin(self, relation: t.Rel, point: Point) -> Margin | None:
        """How much the relation has to spare, in logarithms: beside its sides, and outright."""
        key = _key(relation, point)
        if key not in self._margins:
            self._margins[key] = self._evaluate(relation, point)
        return self._margins[key]

    def _evaluate(self, relation: t.Rel, point: Point) -> Margin | None:
        for digits in DIGITS[: 1 if self._work_left < 0 else 2 if self._margins else None]:
            evaluator = QuickEvaluator(digits, max(STEPS, self._work_left // _SHARE_OF_ONE_EVALUATION))
            try:
                left, right, gap = values = evaluator.difference(self._stand_in(relation, point), point)
                if sign_of(gap) not in signs(relation.op):
                    raise _Found(Failure(relation, point, values))
                if not sign_of(gap):  # A tie, as at n = 1, may last along a line and trap a descent.
                    return math.inf, math.inf
                return magnitude(gap) - max(magnitude(left), magnitude(right)), magnitude(gap)
            except Unclear:
                continue
            except Pole as pole:
                raise _Found(Failure(relation, point, undefined=str(pole))) from None
            except Undefined as reason:
                self.hole = self.hole or Failure(relation, point, undefined=str(reason))
                break
            except OutOfReach:
                break
            finally:
                self._work_left -= evaluator.work * digits // DIGITS[0]
        return None

    def _descend(self, relation: t.Rel, point: Point) -> None:
        order = self._region.variables[:: next(self._directions)]
        for _ in range(_ROUNDS_OF_A_DESCENT):
            if _key(relation, point) in self._descended:
                return
            self._descended.add(_key(relation, point))
            for x in order:
                point = {**point, x: self._lowest(relation, x, point)}

    def _lowest(self, relation: t.Rel, x: t.Var, point: Point) -> Fraction:
        marks = landmarks(self._stand_in(relation, point).gap, x, point, turns=True)
        for case, _ in self._stand_ins[relation]:
            marks += [mark for guard in case for mark in landmarks(guard.gap, x, point)]
        if self._region.is_whole(x):
            marks += _scales(relation)
        others = (value for y, value in point.items() if y is not x and value)
        marks += [1 / value for value in others if abs(magnitude(value)) > 4]  # Much happens near n·p = 1.
        margins = {point[x]: self._margin(relation, point)}

        def visit(value: Fraction) -> None:
            margins[value] = self._margin(relation, {**point, x: value})

        def lowest() -> Fraction:
            return min(margins, key=lambda value: (not margins[value], margins[value], height(value)))

        for value in self._region.values(x, point, marks):
            visit(value)
        for _ in range(_NARROWINGS if relation.op != "=" and x in relation.free else 0):
            best, row = lowest(), sorted(margins)
            if best in (row[0], row[-1]) or self._work_left < 0:
                break
            for neighbour in row[row.index(best) - 1], row[row.index(best) + 1]:
                middle = _between(best, neighbour)
                middle = Fraction(int(middle)) if self._region.is_whole(x) else middle
                if middle not in margins and self._region.contains({**point, x: middle}):
                    visit(middle)
        return lowest()

    def _failure_at(self, relation: t.Rel, point: Point) -> Failure | None:
        try:
            if self._region.contains(point):
                self._evaluate(relation, point)
        except _Found as found:
            return found.failure
        return None

    def plainer(self, failure: Failure) -> Failure:
        """The same failure at a point that is easier to check, if there is one nearby."""
        for x in self._region.variables * 3:
            failure = self._plainer_along(x, failure)
        if failure.values and not all(isinstance(value, Fraction) for value in failure.values):
            with suppress(OutOfReach):
                values = QuickEvaluator(DIGITS[-1]).difference(
                    self._stand_in(failure.relation, failure.point), failure.point
                )
                return replace(failure, values=values)
        return failure

    def _plainer_along(self, x: t.Var, failure: Failure) -> Failure:
        def at(value: Fraction) -> Failure | None:
            return self._failure_at(failure.relation, {**failure.point, x: value})

        value = failure.point[x]
        countable = self._region.is_whole(x) and abs(value) <= _LARGEST_COUNTED
        usual = self._region.values(x, failure.point)
        scale = math.ceil(magnitude(value) * math.log10(2)) if value else 0
        rounded = [] if countable else [round(value, digits - scale) for digits in range(1, _ROUNDED_DIGITS)]
        plainer = sorted((y for y in {*usual, *rounded} if height(y) < height(value)), key=height)
        failure = next(filter(None, map(at, plainer)), failure)
        return (countable and usual and at(edge(failure.point[x], usual[0], at))) or failure


def _between(one: Fraction, other: Fraction) -> Fraction:
    """The middle: by ratio if the two differ in scale, else by distance."""
    if one * other > 0 and abs(apart := magnitude(other) - magnitude(one)) > 2:
        return one * Fraction(2) ** round(apart / 2)
    return (one + other) / 2


def _key(relation: t.Rel, point: Point) -> tuple[object, ...]:
    return relation, *point.values()


def _scales(node: t.Node) -> Iterator[Fraction]:
    """The sizes that the claim's own numbers suggest for a whole variable."""
    if isinstance(node, t.Term) and not node.free:
        with suppress(Undefined, OutOfReach):
            number = abs(roughly(QuickEvaluator().value(node, {})))
            if number and (size := max(number, 1 / number)) > _LARGEST_USUAL_NUMBER:
                yield from (size, size**2, size**3)
                return
    for child in node.children:
        yield from _scales(child)
