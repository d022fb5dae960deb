"""The sizes of the numbers in a column, and the unit that they suggest."""

import math
from dataclasses import dataclass

import numpy as np

from hbvsym._numerals import number
from hbvsym.tables.statements import Unit

_LOW_ONLY_IN_PERCENT = 0.05  # Nobody withholds a prevalence for being under 5%.
_NEAR = 3  # As a factor.
_WIDEST_GAP, _FEW = 15, 6  # Among this few values, neighbours may differ by this factor; among more, by less.


@dataclass
class _Extent:
    least: float = math.inf
    most: float = -math.inf
    count: int = 0

    def add(self, values: np.ndarray) -> None:
        self.least = min(self.least, values.min(initial=math.inf))
        self.most = max(self.most, values.max(initial=-math.inf))
        self.count += values.size


class Tally:
    """What a column of probabilities holds. Bare numbers are those without a unit of their own.

    Numbers outside 0 to 100, such as a code 999, have no say in a guess.
    """

    def __init__(self, heading: str) -> None:
        self.heading = heading
        self.own: set[Unit] = set()
        self.all_whole = self._only_bounds = True
        self.marked = 0
        self._highest_bound = 0.0
        self.highest_end = 0.0  # Of the intervals in cells without a unit.
        self._any, self._extent, self._positive, self._percentages = (_Extent() for _ in range(4))
        self._small, self._large = _Extent(), _Extent()

    @property
    def matters(self) -> bool:
        """Zeros are zeros in any unit."""
        return self._any.most > 0

    @property
    def most(self) -> float:
        """The greatest bare number that could be a percentage."""
        return self._extent.most

    @property
    def mostly_above_one(self) -> bool:
        return self._large.count > self._small.count

    def add(self, values: np.ndarray, units: np.ndarray, bounds: np.ndarray) -> None:
        marked = units >= 0
        self._highest_bound = values[bounds & ~marked].max(initial=self._highest_bound)
        self._only_bounds &= not (~marked & ~bounds & (values > 0)).any()
        self._any.add(values[~marked & (values >= 0)])
        self.all_whole &= not (values[~marked & np.isfinite(values)] % 1).any()
        bare = values[~marked & (values >= 0) & (values <= 100)]
        self._extent.add(bare)
        self._positive.add(bare[bare > 0])
        self._small.add(bare[bare <= 1])
        self._large.add(bare[bare > 1])
        if marked.any():
            self.marked += int(marked.sum())
            self.own.update(map(Unit, np.unique(units[marked]).tolist()))
            percentages = values[marked] * 10.0 ** (Unit.PERCENT - units[marked])
            self._percentages.add(percentages[(percentages > 0) & (percentages <= 100)])

    def take_upper_ends(self, high: "Tally") -> None:
        """Let a column of upper ends rule out fractions, if it goes past 1 from values that are near."""
        guess = high.unit_of_values()
        if guess and guess[0] == Unit.PERCENT and high.most <= _WIDEST_GAP * self.most:
            self.highest_end = max(self.highest_end, high.most)

    def unit_of_values(self) -> tuple[Unit, str] | None:
        small, large = self._small, self._large
        if self.most <= 0.5 < self.highest_end:
            return (Unit.PERCENT, "an interval passes 1") if self.highest_end > 1 else None
        if self.most <= 0.5 and self._highest_bound >= _LOW_ONLY_IN_PERCENT:
            return None
        if self.most <= 0.5:
            return Unit.FRACTION, "no value is above 0.5"
        if 4 * large.count >= self._extent.count:
            return Unit.PERCENT, "a quarter or more are above 1"
        if not large.count:
            return None
        if large.least <= small.most * _WIDEST_GAP ** min(1, math.sqrt(_FEW * large.count / small.count)):
            return Unit.PERCENT, "values above 1 fit the rest"
        is_stray = large.count == 1 and small.most <= 0.5
        return (Unit.FRACTION, "no value but one stray is above 0.5") if is_stray else None

    def unit_like_marked(self) -> Unit | None:
        """The one unit, if there is one, that puts the bare numbers near the cells that have their own."""
        if self._only_bounds and len(self.own) == 1 and Unit.FRACTION not in self.own:  # <0.1 beside 0.3%
            return min(self.own)
        low, high = self._percentages.least / _NEAR, min(self._percentages.most * _NEAR, 100)
        fitting = [
            unit
            for unit in {Unit.PERCENT, Unit.FRACTION, *self.own}
            if low <= (scale := 10.0 ** (Unit.PERCENT - unit)) * self._positive.least
            and scale * self._positive.most <= high
        ]
        return fitting[0] if len(fitting) == 1 else None

    def span(self, unit: Unit = Unit.UNSTATED) -> str:
        extent = self._extent if unit <= Unit.PERCENT and self._extent.count else self._any
        ends = dict.fromkeys([number(extent.least, 6), number(extent.most, 6)])
        return " to ".join(end + "%" * (unit == Unit.PERCENT) for end in ends)
