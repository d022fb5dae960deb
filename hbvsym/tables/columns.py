"""One column that the model reads: what it holds as a whole, and then what each cell means."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, Protocol

import numpy as np

from hbvsym._numerals import percent
from hbvsym._quantities import quoted
from hbvsym.tables import numerals
from hbvsym.tables.cells import Cells, read_cell, read_cells
from hbvsym.tables.findings import Fault
from hbvsym.tables.numerals import COMMA, MAYBE_GROUPED, POINT
from hbvsym.tables.rows import Row, StoredCell, UncomputedFormula, whole
from hbvsym.tables.statements import Unit
from hbvsym.tables.tally import Tally
from hbvsym.tables.units import Choice

_THOUSANDS_MARK = re.compile(r"100([,.])000")


class Reading(NamedTuple):
    """A column's values in a block, with the interval or the counts of those cells that have one."""

    value: np.ndarray
    low: np.ndarray
    high: np.ndarray
    cases: np.ndarray
    people: np.ndarray


class Bounded(Protocol):
    """The values that a column may hold, and the rule in words."""

    @property
    def rule(self) -> str: ...

    def excludes(self, values: Any) -> Any: ...


@dataclass(frozen=True)
class Wanted:
    """A column as the user named it."""

    name: str
    domain: Bounded
    is_probability: bool
    is_count: bool = False


class Column:
    """A wanted column in a table. `survey` sees every block before `resolve` sees any."""

    def __init__(self, wanted: Wanted, place: int, heading: str) -> None:
        self.wanted, self.place, self.heading = wanted, place, heading
        self.tally = Tally(heading)
        self.choice = Choice()
        self.has_intervals = self.has_counts = False
        self.marks = 0  # The decimal marks, POINT and COMMA, that cells show beyond doubt.
        self._doubtful_marks = 0
        self._usual = 0
        self._mark = 0  # That by which 1,234 and 1.234 are read, if there is one.

    def survey(self, cells: Sequence[str]) -> Cells:
        read = read_cells(cells, shares=self.wanted.is_probability)
        doubtful = read.having(MAYBE_GROUPED)
        self.marks |= int(np.bitwise_or.reduce(read.bits[~doubtful])) & (POINT | COMMA)
        self._doubtful_marks |= int(np.bitwise_or.reduce(read.bits[doubtful])) & (POINT | COMMA)
        if self.wanted.is_probability:
            self.tally.add(read.values, read.units, read.having(numerals.CENSORED))
        if read.details is not None:
            ends = read.details[2][(read.units < 0) & (read.details[2] <= 100)]
            self.tally.highest_end = ends.max(initial=self.tally.highest_end)
            self.has_intervals |= not np.isnan(read.details[1]).all()
            self.has_counts |= not np.isnan(read.details[-1]).all()
        return read

    def settle_mark(self, of_table: int, usual: int) -> str | None:
        """Choose the decimal mark from the column, else the table, else what is usual in such a file.

        Returns a notice if some cells are then read as thousands.
        """
        if self.wanted.is_probability:  # Short of rates per 10,000 it is never in thousands.
            self._usual = of_table or usual
            if not self.marks and (spelled := _THOUSANDS_MARK.search(self.heading)):  # As in "per 100,000".
                self.marks = POINT if spelled[1] == "," else COMMA
            self._mark = self.marks or self._doubtful_marks
            return None
        self._mark = (
            self.marks or of_table or usual & (POINT if self.wanted.is_count else self._doubtful_marks)
        )
        if self._mark in (POINT, COMMA) and self._doubtful_marks & ~self._mark:
            example, mark = ("1,234", "point") if self._mark == POINT else ("1.234", "comma")
            return f"read {example} in {whole(self.heading)} as 1234, since the decimal mark is a {mark}"
        return None

    def resolve(
        self, read: Cells, ignored: np.ndarray, of_rows: np.ndarray | None
    ) -> tuple[Reading, list[Fault]]:
        """The good values, with probabilities as fractions, and the faults of rows not ``ignored``.

        ``of_rows`` has the unit that each row states.
        """
        further = np.full((4, len(read.values)), np.nan) if read.details is None else read.details[1:]
        numbers = np.vstack([read.values, further]) + 0.0  # Adding 0 turns -0 into 0.
        reading = Reading(*numbers)
        amounts = numbers[: 1 if read.details is None else 3]  # The value, and the ends of any interval.
        units = self._units(read, of_rows)
        grouped, doubtful = self._thousands(read, units)
        amounts[:, grouped] = np.rint(amounts[:, grouped] * 1000)
        if self.wanted.is_probability:
            for unit in np.unique(units[units > 0]).tolist():
                for part in amounts:
                    part[units == unit] = numerals.hundredths(part[units == unit], unit)
        is_count = (units == Unit.COUNT) & ~np.isnan(reading.value)
        faults, bad = [], ignored.copy()
        for rows, why in (
            (read.having(numerals.UNREADABLE), _why_unreadable),
            ((read.units >= 0) & (not self.wanted.is_probability), lambda _: "is a percentage, not a count"),
            (is_count, lambda _: "is a count, as its row says, and not a prevalence"),
            (doubtful, _why_doubtful),
            (reading.cases > reading.people, lambda _: "has more cases than people"),
            (self.wanted.domain.excludes(amounts).any(axis=0), self._why_outside),
            (reading.low > reading.high, lambda _: "has its interval reversed"),
        ):
            faults.append(Fault(rows & ~bad, partial(self._describe, why)))
            bad |= rows
        numbers[:, bad] = np.nan
        return reading, faults

    def _units(self, read: Cells, of_rows: np.ndarray | None) -> np.ndarray:
        """The unit of each cell: its own, else its row's, else the column's."""
        units = read.units
        if self.choice.by_row and of_rows is not None:
            units = np.where(units >= 0, units, np.where(of_rows == Unit.PROPORTION, Unit.FRACTION, of_rows))
        return np.where((units >= 0) | (units == Unit.COUNT), units, self.choice.unit)

    def _thousands(self, read: Cells, units: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Of the cells like 1,234 and 1.234: those that are in thousands, and those that nothing settles."""
        maybe = read.having(MAYBE_GROUPED)
        none = np.zeros_like(maybe)
        has_mark = self._mark in (POINT, COMMA)
        other_mark = maybe & ~read.having(self._mark) if has_mark else maybe
        if not self.wanted.is_probability:
            return (other_mark, none) if has_mark else (none, maybe)
        may_be_large = maybe & (units > Unit.PER_1000)
        if has_mark and self.marks:
            return other_mark & may_be_large, other_mark & ~may_be_large
        is_unusual = not self.marks and self._mark != self._usual
        return none, other_mark | (may_be_large & is_unusual)

    def as_read(self, row: Row) -> str:
        """The probability in a row, as a percentage, so that a wrong unit shows."""
        cell = read_cell(row[self.place])
        if cell.bits & (numerals.MISSING | numerals.UNREADABLE | numerals.CENSORED) or self.choice.by_row:
            return quoted(row[self.place])
        return percent(cell.value / 10 ** (cell.unit if cell.unit >= 0 else self.choice.unit), 8)

    def _describe(self, why: Callable[[str], str], row: Row) -> str:
        return f"column {whole(self.heading)}: {quoted(row[self.place])} {why(row[self.place])}"

    def _why_outside(self, cell: str) -> str:
        unit = own if (own := read_cell(cell).unit) >= 0 else self.choice.unit
        rule = self.wanted.domain.rule
        if self.choice.by_row and own < 0:
            rule = "in the unit of its row, it is not from 0 to 100%"
        elif unit > 0:
            kind = "a percentage" if unit == Unit.PERCENT else f"a rate {unit.words}"
            rule = f"{kind} must be from 0 to {10**unit:,}"
        return f"is out of range: {rule}"


def _why_unreadable(cell: str) -> str:
    if isinstance(cell, UncomputedFormula):
        return "is a formula saved without its value; recalculate and save the workbook in a spreadsheet"
    if isinstance(cell, StoredCell) and cell.is_date:
        return "is a date or a time, not a number"
    if re.fullmatch(r"[\d,. ]+/[\d,. ]+\([\d,. ]+%?\)", cell.strip()):
        return "has counts that do not give the share beside them"
    return "is not a number"


def _why_doubtful(cell: str) -> str:
    text = cell.strip()
    whole, decimal = text.replace(",", "").replace(".", ""), text.replace(",", ".")
    return f"could be {whole} or {decimal}; write it without a thousands mark, or with one more decimal"
