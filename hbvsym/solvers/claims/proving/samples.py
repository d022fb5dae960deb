"""The signs that a term shows at some points of a region. They steer the search and prove nothing."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import islice

from hbvsym.evaluation.balls import Unclear, Value, ball, precision, sign_of
from hbvsym.evaluation.evaluator import OutOfReach, Point, Undefined
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.logic import ANY, Signs, signs
from hbvsym.proof.kernel.normal_form import Field, Polynomial
from hbvsym.solvers.claims.region import Region
from hbvsym.solvers.claims.values import QuickEvaluator
from hbvsym.solvers.scope import remembered

_ATTEMPTS = 56
_REACH = 10**6
_BITS = QuickEvaluator().bits


class Samples:
    def __init__(self, hypotheses: tuple[t.Formula, ...], variables: tuple[t.Var, ...]) -> None:
        self.region = Region(hypotheses, variables, _REACH)
        found = (point for point in islice(self.region.attempts(), _ATTEMPTS) if point is not None)
        self.points = list({tuple(point.values()): point for point in found}.values())
        self._signs: dict[t.Term, Signs] = {}
        self._values: dict[tuple[t.Term, int], Value | None] = {}
        self._unclear: set[t.Term] = set()

    def signs(self, term: t.Term) -> Signs:
        """All three if the term is undefined at one of the points, or shows both strict signs."""
        if term not in self._signs:
            seen: set[int] = set()
            for _, sign in self.each(term):
                seen |= ANY if sign is None else {sign}
                if {-1, 1} <= seen:
                    seen |= ANY
                    break
            self._signs[term] = frozenset(seen or ([0] if term in self._unclear else []))
        return self._signs[term]

    def against(self, relation: t.Rel) -> Iterator[Point]:
        """The points at which the relation does not hold."""
        return (point for point, sign in self.each(relation.gap) if sign not in signs(relation.op))

    def allow(self, relation: t.Rel) -> bool:
        """Where rounding hides the sign at every point, the two sides are taken to be equal."""
        seen = self.signs(relation.gap)
        return (
            next(self.against(relation), None) is None
            if seen == ANY and relation.op == "!="
            else seen <= signs(relation.op)
        )

    def each(self, term: t.Term) -> Iterator[tuple[Point, int | None]]:
        """Each point at which the sign can be told, with the sign, or with None where there is no value."""
        field = Field(term)
        parts = [_monomials(part) for part in field.read(term)]
        for place, point in enumerate(self.points):
            try:
                values = [self._value(atom, place) for atom in field.atoms]
                if any(value is None for value in values):
                    continue
                above, below = (_sign(part, values) for part in parts)
                yield point, above * below or sign_of(QuickEvaluator().value(term, point))
            except Undefined:
                yield point, None
            except Unclear:
                self._unclear.add(term)
            except OutOfReach:
                continue

    def _value(self, atom: t.Term, place: int) -> Value | None:
        if (atom, place) not in self._values:
            self._values[atom, place] = _value(atom, tuple((x, self.points[place][x]) for x in atom.free))
        return self._values[atom, place]


samples_of = remembered(Samples)


@lru_cache(maxsize=1 << 15)
def _value(atom: t.Term, point: tuple[tuple[t.Var, object], ...]) -> Value | None:
    try:
        with precision(_BITS):
            return ball(QuickEvaluator().value(atom, dict(point)))
    except OutOfReach:
        return None


def _monomials(polynomial: Polynomial) -> list[tuple[int, list[tuple[int, int]]]]:
    return [
        (int(number), [(place, power) for place, power in enumerate(powers) if power])
        for powers, number in polynomial.items()
    ]


def _sign(monomials: list[tuple[int, list[tuple[int, int]]]], values: list[Value]) -> int:
    """0 where the balls are too wide to tell."""
    total = 0
    with precision(_BITS):
        for product, powers in monomials:
            for place, power in powers:
                product *= values[place] ** power
            total += product
    return (total > 0) - (total < 0)
