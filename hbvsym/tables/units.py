"""The unit of the numbers in a column that have none of their own.

A mistake is a factor of 100 or more. So what the file states comes first, what is unclear is refused, and
every choice is announced with what it went by.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from hbvsym._errors import InputError
from hbvsym._quantities import counted
from hbvsym.tables.rows import whole
from hbvsym.tables.statements import Unit, is_bare_rate, is_note_on_units, plain, stated_in, stated_of_table
from hbvsym.tables.tally import Tally

EVERY_ROLE = ""  # The key of a unit that was given for no column in particular.
_OF_THE_ROW = ("p", "low", "high", "observed")  # The roles that a row's indicator speaks of.

_OTHER_MEASURE = re.compile("rate|incidence|notification|death|mortality|cases|罹患|死亡")


@dataclass(frozen=True)
class Surroundings:
    """What the file says outside the column: its title, notes and headings, and its rows' own units."""

    titles: Sequence[str] = ()
    sheet: str = ""
    notes: Sequence[str] = ()
    headings: Sequence[str] = ()
    rows: Mapping[Unit, str] = field(default_factory=dict)
    counts: Callable[[str, bool], str | None] = lambda role, has_title_unit: None
    """How to name the role's column with its denominator, if its whole numbers seem to be counts."""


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
    if "p" in tallies and "high" in tallies and not stated_in(tallies["high"].heading):
        tallies["p"].take_upper_ends(tallies["high"])
    chosen: dict[str, Choice] = {}
    for role, tally in tallies.items():
        of_p = chosen.get("p") or (
            Choice(max(tallies["p"].own)) if tallies["p"].own - {Unit.FRACTION} else None
        )
        if choice := _Decision(role, tally, given, around, notify).choice(of_p):
            chosen[role] = choice
    return chosen


class _Decision:
    def __init__(
        self,
        role: str,
        tally: Tally,
        given: Mapping[str, Unit],
        around: Surroundings,
        notify: Callable[[str], None],
    ) -> None:
        self._role, self._tally, self._around, self._notify = role, tally, around, notify
        self._heading = whole(tally.heading)
        self._said = dict.fromkeys(stated_in(tally.heading), "its heading says so")
        self._rows = dict(around.rows) if role in _OF_THE_ROW else {}
        self._given = given.get(role, given.get(EVERY_ROLE))
        if role == "r" and role not in given and self._given is not None and tally.matters:
            if self._said:  # People write r = 0.1 beside a prevalence in percent.
                self._given = None
            elif self._given != Unit.FRACTION and tally.most <= 1 and not tally.marked:
                raise self._undecided(f"look like fractions, though --unit says {self._given.option}")

    def choice(self, of_p: Choice | None) -> Choice | None:
        if self._given is None:
            self._refuse_cells_against_heading()
        if not self._tally.matters:
            return None
        if self._given is not None:
            return self._as_given(self._given)
        if not self._tally.marked and self._role in ("p", "observed"):
            self._refuse_counts()
        return self._stated(of_p) or self._guessed(of_p)

    def _announce(self, unit: Unit, reason: str) -> Choice:
        self._notify(
            f"read {self._heading} as {unit.words}, {self._tally.span(unit)}, "
            f"since {reason}; --unit overrides"
        )
        return Choice(unit)

    def _by_row(self, default: Unit, others: str = "") -> Choice:
        reasons = [
            f"{unit.words} where {words}"
            for unit, words in self._rows.items()
            if unit >= 0 or unit == Unit.PROPORTION
        ]
        self._notify(f"read {self._heading} row by row: {'; '.join(filter(None, [*reasons, others]))}")
        return Choice(default, by_row=True)

    def _as_given(self, unit: Unit) -> Choice:
        if len(self._rows.keys() - {Unit.UNSTATED, Unit.COUNT}) > 1 or (
            Unit.COUNT in self._rows and len(self._rows) > 1
        ):
            return self._by_row(unit, f"{unit.words} in any other row, as --unit says")
        fitting = {unit, Unit.NO_BASE, *([Unit.PROPORTION] if unit == Unit.FRACTION else [])}
        against = ["its heading"] * bool(self._said.keys() - fitting)
        against += [f"the fact that {words}" for x, words in self._rows.items() if 0 <= x != unit]
        against += [
            "the title" for x in self._of_titles() if 0 <= x != unit and not self._said and not self._rows
        ]
        if against:
            self._notify(f"read {self._heading} as {unit.words}, as --unit says, in spite of {against[0]}")
        return Choice(unit)

    def _refuse_cells_against_heading(self) -> None:
        rates = {unit for unit in self._said if unit > 0}
        if len(rates) == 1 and (others := self._tally.own - rates - {Unit.FRACTION}):
            raise self._conflict(f"its heading says {min(rates).words} but cells say {min(others).words}")

    def _refuse_counts(self) -> None:
        if (
            self._tally.all_whole
            and not any(x >= 0 for x in self._rows)
            and (advice := self._around.counts(self._role, bool(self._of_titles())))
        ):
            option = "-p" if self._role == "p" else f"--{self._role}"
            raise InputError(
                f"{self._heading} seems to hold counts; give {option} {advice} to divide them by the number "
                f"tested, or {self._option}percent if they are percentages"
            )

    def _of_titles(self) -> dict[Unit, str]:
        if self._role == "r":
            return {}
        notes = [x for x in self._around.notes if is_note_on_units(x)]
        places = [
            ("the title", self._around.titles),
            ("a note", notes),
            ("the sheet's name", [self._around.sheet]),
        ]
        found = {
            unit: f"{where} says {whole(text)}"
            for where, texts in places
            for text in texts
            for unit in stated_of_table(text)
        }
        is_loose = len(found) > 1 or self._tally.most > 1
        return {unit: x for unit, x in found.items() if unit != Unit.PROPORTION or not is_loose}

    def _is_of_another_column(self, unit: Unit) -> bool:
        others = [x for x in self._around.headings if x != self._tally.heading]
        return any(
            unit in stated_in(x) or (unit > Unit.PERCENT and _OTHER_MEASURE.search(plain(x))) for x in others
        )

    def _stated(self, of_p: Choice | None) -> Choice | None:
        """By the heading, the rows and the title, which must agree."""
        rows: dict[Unit, str] = {
            unit: words for unit, words in self._rows.items() if unit not in (Unit.UNSTATED, Unit.COUNT)
        }
        if Unit.CONFLICT in rows:
            raise self._conflict(rows[Unit.CONFLICT])
        if self._role != "p" and self._said:  # A title, or a row's indicator, speaks of the prevalence.
            return self._agreed(self._said)
        if self._role in ("low", "high") and of_p and not self._tally.marked and not self._said:
            return of_p if of_p.by_row else self._announce(of_p.unit, "the prevalence is in that unit")
        titles, near = self._of_titles(), {*self._said, *rows} - {Unit.NO_BASE}
        if near & titles.keys():
            titles = {unit: words for unit, words in titles.items() if unit in near}
        elif near:
            titles = {x: words for x, words in titles.items() if x >= 0 and not self._is_of_another_column(x)}
        elif len(titles) > 1:
            titles = {
                x: words
                for x, words in titles.items()
                if not any(x in stated_in(y) for y in self._around.headings)
            } or titles
        if len(self._rows) < 2 or not self._rows.keys() - {Unit.UNSTATED, Unit.PROPORTION}:
            said = titles | {x: words for x, words in self._rows.items() if x != Unit.UNSTATED} | self._said
            return self._agreed(said) if said else None
        return self._rows_differ(rows, titles | self._said)

    def _rows_differ(self, rows: dict[Unit, str], general: dict[Unit, str]) -> Choice:
        known = {unit for unit in general if unit >= 0}
        if any(x >= 0 and x not in known for x in rows) and (known and (self._said or len(rows) < 2)):
            clash = next(words for x, words in rows.items() if x >= 0 and x not in known)
            raise self._conflict(f"{general[min(known)].replace(' so', ' ' + min(known).words)} but {clash}")
        open_rows = [words for x, words in self._rows.items() if x in (Unit.UNSTATED, Unit.NO_BASE)]
        if not open_rows:
            return self._by_row(Unit.FRACTION)
        if len(known) != 1 or (Unit.NO_BASE in rows and min(known) <= Unit.PERCENT):
            raise self._undecided(f"differ in unit by row, and {open_rows[0]}", rates=True)
        return self._by_row(min(known), f"{min(known).words} in any other row, since {general[min(known)]}")

    def _agreed(self, said: dict[Unit, str]) -> Choice:
        units = {unit: words for unit, words in said.items() if unit >= 0}
        if Unit.COUNT in said and not self._said:
            raise self._undecided(f"are counts, not prevalences, since {said[Unit.COUNT]}")
        is_loose = units and (Unit.PROPORTION not in self._said or self._tally.most > 1)
        if Unit.PROPORTION in said and not is_loose:
            units.setdefault(Unit.FRACTION, said[Unit.PROPORTION])
        if len(units) > 1:
            raise self._conflict(
                " but ".join(x.replace("says so", f"says {unit.words}") for unit, x in units.items())
            )
        if not units:
            raise self._undecided(f"are a rate with no known base, since {said[Unit.NO_BASE]}", rates=True)
        ((unit, reason),) = units.items()
        if unit == Unit.FRACTION and self._tally.mostly_above_one:
            raise self._undecided(f"should be fractions, since {reason}, but many are above 1", rates=True)
        return self._announce(unit, reason)

    def _guessed(self, of_p: Choice | None) -> Choice:
        tally = self._tally
        own = tally.unit_of_values()
        if tally.marked and (own is None or own[0] != Unit.PERCENT or tally.own - {Unit.PERCENT}):
            if (unit := tally.unit_like_marked()) is not None:
                return self._announce(unit, "that puts them near the cells that have a unit")
            raise self._undecided(f"have no %, unlike {counted(tally.marked, 'other cell')}")
        if is_bare_rate(tally.heading) and not 0 < tally.most <= 0.5:
            raise self._undecided("are a rate with no known base", rates=True)
        if own is None:
            raise self._undecided("could be percent or fractions")
        unit, reason = own
        if of_p and self._role == "observed" and unit != of_p.unit:
            raise self._undecided(f"look like {unit.words}, unlike the prevalence at the start", rates=True)
        if of_p and self._role == "target" and unit != of_p.unit:
            reason += ", although the prevalence is in the other unit"
        return self._announce(unit, reason)

    @property
    def _option(self) -> str:
        return "--unit " if self._role == "p" else f"--unit {self._role}="

    def _undecided(self, why: str, rates: bool = False) -> InputError:
        units = (Unit.PERCENT, Unit.FRACTION, *([Unit.PER_1000, Unit.PER_100K] if rates else []))
        options = " or ".join(self._option + unit.option for unit in units)
        return InputError(f"the values in {self._heading} ({self._tally.span()}) {why}; give {options}")

    def _conflict(self, statements: str) -> InputError:
        return InputError(
            f"the file states different units for {self._heading}: {statements}; "
            f"give {self._option}percent, fraction, per-1000 or per-100k"
        )
