"""The value of a term for a worked example: exact, or good to more digits than are printed, or none."""

from fractions import Fraction
from math import comb
from random import Random

from hbvsym.evaluation.evaluator import Evaluator, OutOfReach, Point, Undefined, Value
from hbvsym.proof.kernel import terms as t

_PRECISIONS = (60, 150, 600, 2400)
_AGREEING_DIGITS = 20
_MOST_EXACT_BITS = 8000
_JIGGLE = 2**20  # Units in the last place.
_LARGEST_EXPONENT = 10**30
_MOST_STEPS = 400_000


def _bits(number: Fraction) -> int:
    return max(abs(number.numerator), number.denominator).bit_length()


class _Rounding(Evaluator):
    """Rounds fractions that grow long, and jiggles the last digits of every number that meets an inexact one.

    Without the jiggle, a small term could be lost at two precisions alike, and they would agree on a wrong
    value. With it, they agree only on digits that rounding cannot change.
    """

    def __init__(self, digits: int) -> None:
        super().__init__(digits, _MOST_STEPS)
        self._digits = digits
        self._chance = Random(digits)

    def inexact(self, number: Value) -> Value:
        return super().inexact(number) * (1 + self.mp.eps * self._chance.randint(-_JIGGLE, _JIGGLE))

    def value(self, term: t.Term, point: Point) -> Value:
        if isinstance(term, t.Derivative):
            return self._slope(term, point)
        number = super().value(term, point)
        short = isinstance(number, Fraction) and _bits(number) <= _MOST_EXACT_BITS
        return number if short else self.inexact(number)

    def _power(self, term: t.Term, base: Value, exponent: Value) -> Value:
        if abs(exponent) > _LARGEST_EXPONENT:
            raise OutOfReach("the exponent is too large")
        long = not isinstance(base, Fraction) or (_bits(base) - 1) * abs(exponent) > _MOST_EXACT_BITS
        if long and base and isinstance(exponent, Fraction) and exponent.denominator == 1:
            return self.inexact(base) ** int(exponent)  # Kept whole, since the base may be negative.
        return super()._power(term, base, exponent)

    def _slope(self, derivative: t.Derivative, point: Point) -> Value:
        """A central difference, whose step shrinks with the precision. The result counts as inexact."""
        order, body = 1, derivative.body
        while isinstance(body, t.Derivative) and body.variable is body.at is derivative.variable:
            order, body = order + 1, body.body
        centre, step = self.value(derivative.at, point), Fraction(1, 10 ** (self._digits // (order + 3)))
        samples = [
            self.value(body, {**point, derivative.variable: sum(self._alike(centre, (order - 2 * k) * step))})
            for k in range(order + 1)
        ]
        total = sum((-1) ** k * comb(order, k) * sample for k, sample in enumerate(self._alike(*samples)))
        return self.inexact(total) / self.inexact(2 * step) ** order


def value_of(term: t.Term, point: Point) -> Value | None:
    """A ``Fraction``, or an mpf on which two precisions agree; None for a limit or if too costly."""
    earlier = None
    for digits in _PRECISIONS:
        evaluator = _Rounding(digits)
        try:
            number = evaluator.value(term, point)
        except OutOfReach:
            return None
        except Undefined:  # Rounding can empty a denominator, and a difference can step out of the domain.
            continue
        if isinstance(number, Fraction):
            return number
        if earlier is not None and abs(number - earlier) * 10**_AGREEING_DIGITS <= abs(number):
            return number
        earlier = number
    return None
