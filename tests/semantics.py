"""What formulas mean at a point, found without the kernel: by fractions, differences and extrapolation."""

from contextlib import suppress
from fractions import Fraction
from functools import cache
from math import prod

from hbvsym.evaluation.evaluator import OutOfReach, Undefined
from hbvsym.proof.kernel import terms as t
from tests.evaluation.by_mpmath import MpmathEvaluator

TINY = Fraction(1, 10**20)
WHOLES = [Fraction(k) for k in range(-1, 8)]
_REALS = "0 1 1/2 1/3 2/7 3/5 7/10 9/10 1/50 13/20 2 3 5/2 -1 -1/2 -3"
REALS = [Fraction(x) for x in _REALS.split()]
_ALLOWED = {"=": {0}, "!=": {-1, 1}, "<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}}


class Semantics(MpmathEvaluator):
    """Adds derivatives, limits and quantifiers to the evaluator. ``slack`` bounds the error so far."""

    def __init__(self):
        super().__init__(digits=100, steps=60_000)
        self.slack = 1e-80

    def value(self, term, point):
        match term:
            case t.Derivative(x, body, at):
                self.slack = max(self.slack, 1e-25)
                centre = self.inexact(self.value(at, point))
                ahead, behind = (self._at(body, point, x, centre + self.inexact(h)) for h in (TINY, -TINY))
                return (ahead - behind) / self.inexact(2 * TINY)
            case t.Limit(x, body, "infinity" | "reals"):
                self.slack = max(self.slack, 1e-5)
                value = _at_infinity(x, body, frozenset((y, point[y]) for y in term.free))
                if value is None:
                    raise OutOfReach("the limit is approached too slowly")
                return value
            case t.Limit(x, body, side, goal):
                self.slack = max(self.slack, 1e-12)
                centre, step = (
                    self.inexact(self.value(goal, point)),
                    self.inexact(TINY if side == "above" else -TINY),
                )
                if not centre:  # Where there is room for a step so small that even 1/log x has arrived.
                    step **= 10**15 + 1 if body is 1 / t.Log(x) else 1
                return self._at(body, point, x, centre + step)
            case t.Iterate(x, body, start, times):  # Exact iterates would have millions of digits.
                if (count := self._whole(times, point)) < 0:
                    raise Undefined("a negative count")
                value = self.inexact(self.value(start, point))
                for _ in range(count):
                    if abs(value := self._at(body, point, x, value)) > 1e9:
                        raise OutOfReach("the iterates run away")
                return value
            case t.Rising(base, count):
                if (factors := self._whole(count, point)) < 0:
                    raise Undefined("a negative count")
                first = self.value(base, point)
                return prod((first + k for k in range(factors)), start=first**0)
        return super().value(term, point)

    def _at(self, body, point, x, value):
        return self.inexact(self.value(body, {**point, x: value}))

    def holds(self, formula, point):
        match formula:
            case t.ForAll(x, t.Implies(guards, conclusion)):
                values = [*map(Fraction, range(-3, 11)), *REALS[2:4]] if guards else REALS
                places = ({**point, x: value} for value in values)
                return all(
                    self.holds(conclusion, at) for at in places if all(self.holds(g, at) for g in guards)
                )
            case t.Rel(lhs, op, rhs):
                try:
                    left, right = self._alike(self.value(lhs, point), self.value(rhs, point))
                except Undefined:
                    return False
                slack = 0 if isinstance(left, Fraction) else self.slack * (1 + abs(left) + abs(right))
                return (left - right > slack) - (left - right < -slack) in _ALLOWED[op]
        return super().holds(formula, point)


@cache
def _at_infinity(x, body, known):
    semantics = Semantics()
    point = {y: value if value == int(value) else semantics.inexact(value) for y, value in known}
    with suppress(OutOfReach):
        values = {size: semantics._at(body, point, x, Fraction(size)) for size in range(60, 120, 12)}
        coarse, fine = _extrapolated(dict(list(values.items())[1:])), _extrapolated(values)
        return fine if abs(coarse - fine) < 1e-7 else None
    return None


def _extrapolated(values):
    """The value at 1/n = 0 of the polynomial in 1/n through the given values."""
    total = 0
    for size, value in values.items():
        for other in values.keys() - {size}:
            value = value * size / (size - other)
        total += value
    return total


def holds(formula, point):
    """True or False, or None where that cannot be worked out."""
    try:
        return Semantics().holds(formula, point)
    except OutOfReach:
        return None


def points(hypotheses, about, random, tries=4000):
    """Distinct seeded points that meet the hypotheses, with values for the variables of ``about`` too."""
    variables = sorted(about.free.union(*(h.free for h in hypotheses)), key=lambda x: x.name)
    pools = {x: WHOLES if t.Whole(x) in hypotheses else REALS for x in variables}
    for x in variables:
        own = [h for h in hypotheses if h.free == {x}]
        pools[x] = [value for value in pools[x] if all(holds(h, {x: value}) for h in own)]
    rest = [h for h in hypotheses if len(h.free) != 1]
    if all(pools.values()):
        for values in dict.fromkeys(tuple(random.choice(pools[x]) for x in variables) for _ in range(tries)):
            point = dict(zip(variables, values, strict=True))
            if all(holds(h, point) for h in rest):
                yield point
