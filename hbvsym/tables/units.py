"""Percent or fraction: how to read the numbers in a column that have no % of their own.

A mistake is a factor of 100, so what is unclear is refused, and every guess is announced.
"""

import math
import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from hbvsym._errors import InputError
from hbvsym._quantities import counted, number, quoted

PERCENT, FRACTION = UNITS = ("percent", "fraction")
EVERY_ROLE = ""  # The key of a unit that was given for no column in particular.

_NEAR = 3  # As a factor.
_LEVEL = re.compile(r"(?<![\d.])(80|9\d|2[.,]5|97[.,]5) ?%|%ile")  # The % of "95% CI" is no unit.
_PERCENT_HEADING = re.compile(
    r"%|(?<![a-z])(per ?cent(age)?s?|per[ _]100(?![, .]?[\dk])|pct|perc|prozent|pourcentage)(?![a-z])"
    r"|パーセント"
)
_RATE_HEADING = re.compile(
    r"‰|(?<![a-z])per[ _]?(mille|million|thousand|10{0,2}([, .]?000|k))|/ ?10{0,2}[, .]?000|[千万]対"
)


@dataclass
class _Extent:
    least: float = math.inf
    most: float = -math.inf

    def add(self, values: np.ndarray) -> None:
        self.least = min(self.least, values.min(initial=math.inf))
        self.most = max(self.most, values.max(initial=-math.inf))


class Tally:
    """What a column of probabilities holds. Bare numbers are those without a % of their own.

    Numbers outside 0 to 100, such as a code 999, are wrong in either unit and have no say in it.
    """

    def __init__(self, heading: str) -> None:
        self.heading = heading
        self.marked = self._bare = self._above_one = 0
        self._extent, self._positive, self._percentages = _Extent(), _Extent(), _Extent()

    @property
    def most(self) -> float:
        """The greatest bare number."""
        return self._extent.most

    def add(self, values: np.ndarray, marked: np.ndarray) -> None:
        possible = (values >= 0) & (values <= 100)
        bare = values[possible & ~marked]
        self.marked += int(marked.sum())
        self._bare += bare.size
        self._above_one += int((bare > 1).sum())
        self._extent.add(bare)
        self._positive.add(bare[bare > 0])
        self._percentages.add(values[possible & marked & (values > 0)])

    def unit_of_values(self) -> str | None:
        if self.most <= 0.5:
            return FRACTION
        return PERCENT if 4 * self._above_one >= self._bare else None

    def unit_like_marked(self) -> str | None:
        """The one unit, if there is one, that puts the bare numbers near the cells that have a %."""
        low, high = self._percentages.least / _NEAR, min(self._percentages.most * _NEAR, 100)
        fitting = [
            unit
            for unit, scale in ((PERCENT, 1), (FRACTION, 100))
            if low <= scale * self._positive.least and scale * self._positive.most <= high
        ]
        return fitting[0] if len(fitting) == 1 else None

    def span(self, unit: str | None = None) -> str:
        ends = dict.fromkeys([number(self._extent.least, 6), number(self._extent.most, 6)])
        return " to ".join(end + "%" * (unit == PERCENT) for end in ends)


def _plain(heading: str) -> str:
    return unicodedata.normalize("NFKC", heading).casefold()


def _unit_named_in(heading: str) -> str | None:
    return PERCENT if _PERCENT_HEADING.search(_LEVEL.sub("", _plain(heading))) else None


def decide_units(
    tallies: Mapping[str, Tally], given: Mapping[str, str], titles: str, notify: Callable[[str], None]
) -> dict[str, str]:
    """The unit of each column by role, from ``given`` (``--unit``) and the columns. The first is p."""
    units: dict[str, str] = {}
    for role, tally in tallies.items():
        if tally.most <= 0:  # Zeros are zeros in either unit.
            continue
        stated = _stated(role, tally, given, notify)
        if stated:
            units[role] = stated
            continue
        of_p = units.get("p") or (PERCENT if tallies["p"].marked else None)
        units[role], reason = _guessed(role, tally, of_p)
        if units[role] == FRACTION and _unit_named_in(titles):
            reason += ", although the title speaks of percent"
        elif _RATE_HEADING.search(_plain(titles)):
            reason += ", although the title speaks of another rate"
        reading = f"{'fractions' if units[role] == FRACTION else 'percent'}, {tally.span(units[role])}"
        notify(f"read {quoted(tally.heading)} as {reading}, since {reason}; --unit overrides")
    return units


def _stated(role: str, tally: Tally, given: Mapping[str, str], notify: Callable[[str], None]) -> str | None:
    heading, general = _unit_named_in(tally.heading), given.get(EVERY_ROLE)
    if role == "r" and role not in given:  # People write r = 0.1 beside a prevalence in percent.
        if not heading and general == PERCENT and tally.most <= 1 and not tally.marked:
            raise _undecided(role, tally, "look like fractions, though --unit says percent")
        return heading or general
    unit = given.get(role) or general
    if unit == FRACTION and heading:
        notify(f"read {quoted(tally.heading)} as fractions, as --unit says, in spite of its heading")
    return unit or heading


def _guessed(role: str, tally: Tally, of_p: str | None) -> tuple[str, str]:
    """The unit and the reason for it. ``of_p`` is that of the prevalence, if it is known."""
    own = tally.unit_of_values()
    if _RATE_HEADING.search(_plain(tally.heading)):
        raise InputError(
            f"the heading {quoted(tally.heading)} names a rate that is neither percent nor a fraction; "
            "convert the column, or give --unit if the heading is wrong"
        )
    if tally.marked and own != PERCENT:
        if unit := tally.unit_like_marked():
            return unit, "that puts them near the cells that have a %"
        raise _undecided(role, tally, f"have no %, unlike {counted(tally.marked, 'other cell')}")
    if of_p and role in ("low", "high") and not tally.marked:  # Each row is checked against its interval.
        return of_p, "the prevalence is in that unit"
    if own is None:
        raise _undecided(role, tally, "could be percent or fractions")
    reason = "no value is above 0.5" if own == FRACTION else "a quarter or more are above 1"
    if of_p and role == "target" and own != of_p:
        reason += ", although the prevalence is in the other unit"
    return own, reason


def _undecided(role: str, tally: Tally, why: str) -> InputError:
    option = "--unit " if role == "p" else f"--unit {role}="
    return InputError(
        f"the values in {quoted(tally.heading)} ({tally.span()}) {why}; "
        f"give {option}{PERCENT} or {option}{FRACTION}"
    )
