"""One column that the model reads: what it holds as a whole, and then what each cell means."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, Protocol

import numpy as np

from hbvsym._quantities import percent, quoted
from hbvsym.tables import numerals
from hbvsym.tables.numerals import COMMA, MAYBE_GROUPED, POINT, Numerals
from hbvsym.tables.rows import Row, StoredCell, UncomputedFormula
from hbvsym.tables.units import FRACTION, PERCENT, Tally


class Fault(NamedTuple):
    """Which rows of a block have one kind of fault, and what to say of such a row."""

    rows: np.ndarray
    describe: Callable[[Row], str]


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


class Column:
    """A wanted column in a table. `survey` sees every block before `resolve` sees any."""

    def __init__(self, wanted: Wanted, place: int, heading: str) -> None:
        self.wanted, self.place, self.heading = wanted, place, heading
        self.tally = Tally(heading)
        self.unit = FRACTION
        self.marks = 0  # The decimal marks, POINT and COMMA, that cells show beyond doubt.
        self._doubtful_marks = 0
        self._mark = 0  # That by which 1,234 and 1.234 are read, if there is one.

    def survey(self, cells: Sequence[str]) -> Numerals:
        read = numerals.read_numerals(cells)
        doubtful = read.having(MAYBE_GROUPED)
        self.marks |= int(np.bitwise_or.reduce(read.bits[~doubtful])) & (POINT | COMMA)
        self._doubtful_marks |= int(np.bitwise_or.reduce(read.bits[doubtful])) & (POINT | COMMA)
        self.tally.add(read.values, read.having(numerals.PERCENT))
        return read

    def settle_mark(self, of_table: int, usual: int) -> str | None:
        """Choose the decimal mark from the column, else the table, else what is usual in such a file.

        Returns a notice if some cells are then read as thousands.
        """
        if self.wanted.is_probability:  # It is never in thousands, so any mark that it has is decimal.
            self._mark = self.marks or self._doubtful_marks
            return None
        self._mark = self.marks or of_table or usual & self._doubtful_marks
        if self._mark in (POINT, COMMA) and self._doubtful_marks & ~self._mark:
            example, mark = ("1,234", "point") if self._mark == POINT else ("1.234", "comma")
            return f"read {example} in {quoted(self.heading)} as 1234, since the decimal mark is a {mark}"
        return None

    def resolve(self, read: Numerals, ignored: np.ndarray) -> tuple[np.ndarray, list[Fault]]:
        """The good values, with probabilities as fractions, and the faults of rows not ``ignored``."""
        values, marked = read.values + 0.0, read.having(numerals.PERCENT)  # Adding 0 turns -0 into 0.
        doubtful, has_mark = read.having(MAYBE_GROUPED), self._mark in (POINT, COMMA)
        if has_mark:
            doubtful &= ~read.having(self._mark)
        if self.wanted.is_probability:
            scaled = marked | (self.unit == PERCENT)
            values[scaled] = numerals.hundredths(values[scaled])
        elif has_mark:
            values[doubtful] = np.rint(values[doubtful] * 1000)
            doubtful[:] = False
        faults, bad = [], ignored.copy()
        for rows, why in (
            (read.having(numerals.UNREADABLE), _why_unreadable),
            (marked & (not self.wanted.is_probability), lambda _: "is a percentage, not a count"),
            (doubtful, _why_doubtful),
            (self.wanted.domain.excludes(values), self._why_outside),
        ):
            faults.append(Fault(rows & ~bad, partial(self._describe, why)))
            bad |= rows
        return np.where(bad, np.nan, values), faults

    def as_read(self, row: Row) -> str:
        """The probability in a row, as a percentage, so that a wrong unit shows."""
        value, bits = numerals.read_numeral(row[self.place])
        if bits & (numerals.MISSING | numerals.UNREADABLE):
            return quoted(row[self.place])
        return percent(value / 100 if self.unit == PERCENT or bits & numerals.PERCENT else value, 8)

    def _describe(self, why: Callable[[str], str], row: Row) -> str:
        return f"column {quoted(self.heading)}: {quoted(row[self.place])} {why(row[self.place])}"

    def _why_outside(self, cell: str) -> str:
        in_percent = self.unit == PERCENT or numerals.read_numeral(cell)[1] & numerals.PERCENT
        rule = "a percentage must be from 0 to 100" if in_percent else self.wanted.domain.rule
        return f"is out of range: {rule}"


def _why_unreadable(cell: str) -> str:
    if isinstance(cell, UncomputedFormula):
        return "is a formula saved without its value; recalculate and save the workbook in a spreadsheet"
    if isinstance(cell, StoredCell) and not isinstance(cell.value, int | float):
        return "is a date or a time, not a number"
    return "is not a number"


def _why_doubtful(cell: str) -> str:
    text = cell.strip()
    whole, decimal = text.replace(",", "").replace(".", ""), text.replace(",", ".")
    return f"could be {whole} or {decimal}; write it without a thousands mark, or with one more decimal"
