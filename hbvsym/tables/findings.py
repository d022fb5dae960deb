"""What the check of a table finds: its bad values, and the rows that call for a notice."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hbvsym._errors import InputError
from hbvsym._numerals import counted
from hbvsym.tables.rows import Row

_FAULTS_LISTED = 50
_ROWS_NAMED = 5


class Fault(NamedTuple):
    """Which rows of a block have one kind of fault, and what to say of such a row."""

    rows: np.ndarray
    describe: Callable[[Row], str]


def bad_rows(faults: Sequence[Fault]) -> np.ndarray:
    return np.any([fault.rows for fault in faults], axis=0)


@dataclass
class RowCount:
    """How many rows something holds for, and the first few."""

    total: int = 0
    first: list[int] = field(default_factory=list)

    def add(self, numbers: list[int]) -> None:
        self.total += len(numbers)
        self.first += numbers[: _ROWS_NAMED - len(self.first)]

    def __str__(self) -> str:
        named = ", ".join(map(str, self.first)) + ", ..." * (self.total > len(self.first))
        return f"{counted(self.total, 'row')} (row{'s' * (self.total > 1)} {named})"


class Findings:
    """Gathered block by block. The public counts are of rows that have no bad value."""

    def __init__(self) -> None:
        self.missing, self.footnoted, self.censored, self.outside_interval = (RowCount() for _ in range(4))
        self._bad_rows = self._bad_values = 0
        self._listed: list[str] = []

    def add_faults(self, numbers: np.ndarray, faults: Sequence[Fault], rows: Callable[[], list[Row]]) -> None:
        """``rows`` is called only if a cell has to be quoted."""
        bad = bad_rows(faults)
        self._bad_rows += int(bad.sum())
        self._bad_values += sum(int(fault.rows.sum()) for fault in faults)
        if bad.any() and len(self._listed) < _FAULTS_LISTED:
            cells = rows()
            for index in np.flatnonzero(bad)[:_FAULTS_LISTED]:
                said = [fault.describe(cells[index]) for fault in faults if fault.rows[index]]
                self._listed += [f"  row {numbers[index]}, {words}" for words in said]
            del self._listed[_FAULTS_LISTED:]

    def above_list(self, headline: str) -> str:
        """The headline, and under it a line for each bad value."""
        unlisted = self._bad_values - len(self._listed)
        return "\n".join([headline, *self._listed, *[f"  and {unlisted:,} more"] * bool(unlisted)])

    def refuse_bad_values(self) -> None:
        if self._bad_rows:
            rows = counted(self._bad_rows, "row")
            raise InputError(self.above_list(f"bad values in {rows}; correct them, or give --skip-invalid"))

    def notices(self) -> Iterator[str]:
        if self._bad_rows:
            yield self.above_list(f"skipped {counted(self._bad_rows, 'row')} with bad values")
        if self.missing.total:
            yield f"missing values in {self.missing}; the results that need them are empty"
        if self.footnoted.total:
            yield f"dropped footnote marks in {self.footnoted}"
        if self.censored.total:
            meaning = "it gives a range from 0, and no estimate"
            yield f"only an upper bound such as <0.1 in {self.censored}; {meaning}"
        if self.outside_interval.total:
            rows = self.outside_interval
            yield f"the prevalence is outside its interval in {rows}; both are used as they are"
