"""The unit of the numbers in a column that have none of their own.

A mistake is a factor of 100 or more. So ``--unit`` comes first, then what the file states, and last a guess
from the sizes. What is unclear is refused, and every choice is announced with what it went by.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from hbvsym._errors import InputError
from hbvsym._numerals import counted
from hbvsym.tables.denominators import counts_advice
from hbvsym.tables.rows import whole
from hbvsym.tables.statements import Unit, is_bare_rate, stated_in
from hbvsym.tables.surroundings import Said, Surroundings
from hbvsym.tables.tally import Tally

EVERY_ROLE = ""  # The key of a unit that was given for no column in particular.

_OF_THE_ROW = ("p", "low", "high", "observed")  # The roles that a row's indicator speaks of.
_BY_HEADING = "its heading says so"


@dataclass(frozen=True)
class Choice:
    """The unit of a column. If it goes ``by_row``, this one serves the rows that state none."""

    unit: Unit = Unit.FRACTION
    by_row: bool = False


def decide_units(
    tallies: Mapping[str, Tally],
    given: Mapping[str, Unit],
    around: Surroundings,
    notify: Callable[[str], None],
) -> dict[str, Choice]:
    """The unit of each column by role, from ``given`` (``--unit``) and the file. The first is p."""
    p, high = tallies.get("p"), tallies.get("high")
    if p and high and not stated_in(high.heading):
        p.take_upper_ends(high)
    of_cells = Choice(max(p.own)) if p and p.own - {Unit.FRACTION} else None
    chosen: dict[str, Choice] = {}
    for role, tally in tallies.items():
        if choice := _Decision(role, tally, around, notify).choice(given, chosen.get("p", of_cells)):
            chosen[role] = choice
    return chosen


def _definite(said: Said) -> Said:
    return {unit: words for unit, words in said.items() if unit >= 0}


def _spelled_out(unit: Unit, words: str) -> str:
    return f"its heading says {unit.words}" if words == _BY_HEADING else words


class _Decision:
    """That of one column."""

    def __init__(self, role: str, tally: Tally, around: Surroundings, notify: Callable[[str], None]) -> None:
        self._role, self._tally, self._around, self._notify = role, tally, around, notify
        self._name = whole(tally.heading)
        self._option = "--unit " if role == "p" else f"--unit {role}="
        self._heading: Said = dict.fromkeys(stated_in(tally.heading), _BY_HEADING)
        self._rows = around.rows if role in _OF_THE_ROW else {}
        self._titles = around.said_of_table(tally) if role != "r" else {}

    def choice(self, given: Mapping[str, Unit], of_p: Choice | None) -> Choice | None:
        """None if no number depends on it. ``of_p`` is the choice for the prevalence."""
        unit = self._given(given)
        if unit is None:
            self._refuse_cells_against_heading()
        if not self._tally.matters:
            return None
        if unit is not None:
            return self._as_given(unit)
        self._refuse_counts()
        return self._stated(of_p) or self._guessed(of_p)

    def _given(self, given: Mapping[str, Unit]) -> Unit | None:
        """People write r = 0.1 beside a prevalence in percent, so a general --unit may not be meant for r."""
        unit, tally = given.get(self._role, given.get(EVERY_ROLE)), self._tally
        if self._role != "r" or "r" in given or unit is None or not tally.matters:
            return unit
        if self._heading:
            return None
        if unit != Unit.FRACTION and tally.most <= 1 and not tally.marked:
            raise self._undecided(f"look like fractions, though --unit says {unit.option}")
        return unit

    def _as_given(self, unit: Unit) -> Choice:
        """Rows that differ in unit keep their own. Any other statement is overruled, with a notice."""
        stated = self._rows.keys() - {Unit.UNSTATED}
        if len(stated) > 1 or (Unit.COUNT in stated and len(self._rows) > 1):
            return self._by_row(unit, f"{unit.words} in any other row, as --unit says")
        fitting = {unit, Unit.NO_BASE, *([Unit.PROPORTION] if unit == Unit.FRACTION else [])}
        against = ["its heading"] if self._heading.keys() - fitting else []
        against += [f"the fact that {words}" for x, words in _definite(self._rows).items() if x != unit]
        if not self._heading and not self._rows and _definite(self._titles).keys() - {unit}:
            against.append("the title")
        if against:
            self._notify(f"read {self._name} as {unit.words}, as --unit says, in spite of {against[0]}")
        return Choice(unit)

    def _refuse_cells_against_heading(self) -> None:
        rates = {unit for unit in self._heading if unit > 0}
        if len(rates) == 1 and (others := self._tally.own - rates - {Unit.FRACTION}):
            raise self._conflict(f"its heading says {min(rates).words} but cells say {min(others).words}")

    def _refuse_counts(self) -> None:
        tally, around = self._tally, self._around
        if (
            self._role not in ("p", "observed")
            or tally.marked
            or not tally.all_whole
            or _definite(self._rows)
        ):
            return
        place = around.places[self._role]
        if advice := counts_advice(around.header, place, around.places.values(), bool(self._titles)):
            option = "-p" if self._role == "p" else f"--{self._role}"
            raise InputError(
                f"{self._name} seems to hold counts; give {option} {advice} to divide them by the number "
                f"tested, or {self._option}percent if they are percentages"
            )

    def _stated(self, of_p: Choice | None) -> Choice | None:
        """By the heading, the rows and the title, which must agree."""
        if Unit.CONFLICT in self._rows:
            raise self._conflict(self._rows[Unit.CONFLICT])
        if self._role != "p" and self._heading:  # A title, or a row's indicator, speaks of the prevalence.
            return self._agreed(self._heading)
        if self._role in ("low", "high") and of_p and not self._tally.marked:
            return of_p if of_p.by_row else self._announce(of_p.unit, "the prevalence is in that unit")
        nearer = {*self._heading, *self._rows} - {Unit.NO_BASE, Unit.UNSTATED, Unit.COUNT}
        titles = self._around.said_of_column(self._tally, nearer) if self._titles else {}
        if len(self._rows) > 1 and self._rows.keys() - {Unit.UNSTATED, Unit.PROPORTION}:
            return self._rows_differ(_definite(titles | self._heading))
        said = titles | self._rows | self._heading
        said.pop(Unit.UNSTATED, None)
        return self._agreed(said) if said else None

    def _rows_differ(self, general: Said) -> Choice:
        """``general`` is what the heading and the title say. It serves the rows that state no unit."""
        clashes = [words for unit, words in _definite(self._rows).items() if unit not in general]
        rows_are_mixed = len(self._rows.keys() - {Unit.UNSTATED, Unit.COUNT}) > 1
        unit = min(general, default=Unit.UNSTATED)
        if general and clashes and (self._heading or not rows_are_mixed):
            raise self._conflict(f"{_spelled_out(unit, general[unit])} but {clashes[0]}")
        open_rows = [words for x, words in self._rows.items() if x in (Unit.UNSTATED, Unit.NO_BASE)]
        if not open_rows:
            return self._by_row(Unit.FRACTION)
        if len(general) != 1 or (Unit.NO_BASE in self._rows and unit <= Unit.PERCENT):
            raise self._undecided(f"differ in unit by row, and {open_rows[0]}", rates=True)
        return self._by_row(unit, f"{unit.words} in any other row, since {general[unit]}")

    def _agreed(self, said: Said) -> Choice:
        """The one unit that the statements come to."""
        if Unit.COUNT in said and not self._heading:
            raise self._undecided(f"are counts, not prevalences, since {said[Unit.COUNT]}")
        units = _definite(said)
        is_meant_strictly = not units or (Unit.PROPORTION in self._heading and self._tally.most <= 1)
        if Unit.PROPORTION in said and is_meant_strictly:
            units.setdefault(Unit.FRACTION, said[Unit.PROPORTION])
        if len(units) > 1:
            raise self._conflict(" but ".join(_spelled_out(unit, words) for unit, words in units.items()))
        if not units:
            raise self._undecided(f"are a rate with no known base, since {said[Unit.NO_BASE]}", rates=True)
        ((unit, reason),) = units.items()
        if unit == Unit.FRACTION and self._tally.mostly_above_one:
            raise self._undecided(f"should be fractions, since {reason}, but many are above 1", rates=True)
        return self._announce(unit, reason)

    def _guessed(self, of_p: Choice | None) -> Choice:
        """By the cells that have a unit, or else by the sizes."""
        tally = self._tally
        guess = tally.unit_of_values()
        all_say_percent = guess and {guess[0], *tally.own} == {Unit.PERCENT}
        if tally.marked and not all_say_percent:
            if (unit := tally.unit_like_marked()) is not None:
                return self._announce(unit, "that puts them near the cells that have a unit")
            raise self._undecided(f"have no %, unlike {counted(tally.marked, 'other cell')}")
        if is_bare_rate(tally.heading) and not 0 < tally.most <= 0.5:
            raise self._undecided("are a rate with no known base", rates=True)
        if guess is None:
            raise self._undecided("could be percent or fractions")
        unit, reason = guess
        if of_p and unit != of_p.unit and self._role == "observed":
            raise self._undecided(f"look like {unit.words}, unlike the prevalence at the start", rates=True)
        if of_p and unit != of_p.unit and self._role == "target":
            reason += ", although the prevalence is in the other unit"
        return self._announce(unit, reason)

    def _announce(self, unit: Unit, reason: str) -> Choice:
        span = self._tally.span(unit)
        self._notify(f"read {self._name} as {unit.words}, {span}, since {reason}; --unit overrides")
        return Choice(unit)

    def _by_row(self, default: Unit, *others: str) -> Choice:
        reasons = [
            f"{x.words} where {words}" for x, words in self._rows.items() if x >= 0 or x == Unit.PROPORTION
        ]
        self._notify(f"read {self._name} row by row: {'; '.join([*reasons, *others])}")
        return Choice(default, by_row=True)

    def _undecided(self, why: str, rates: bool = False) -> InputError:
        units = (Unit.PERCENT, Unit.FRACTION, *([Unit.PER_1000, Unit.PER_100K] if rates else []))
        options = " or ".join(self._option + unit.option for unit in units)
        return InputError(f"the values in {self._name} ({self._tally.span()}) {why}; give {options}")

    def _conflict(self, statements: str) -> InputError:
        return InputError(
            f"the file states different units for {self._name}: {statements}; "
            f"give {self._option}percent, fraction, per-1000 or per-100k"
        )
