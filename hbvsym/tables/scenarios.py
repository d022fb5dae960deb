"""A table read as one scenario a row.

Nothing may be written until the last row is known to be good, and a unit depends on its whole column. So
the rows are read once into a temporary file, and from there checked, and then handed out.
"""

import pickle
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import IO

import numpy as np

from hbvsym._errors import InputError
from hbvsym._numerals import counted
from hbvsym.tables.cells import Cells
from hbvsym.tables.columns import Column, Reading, Wanted
from hbvsym.tables.estimates import COUNT, PAIRS, combined
from hbvsym.tables.findings import Fault, Findings, RowCount, bad_rows
from hbvsym.tables.headers import Header, letter
from hbvsym.tables.layout import Body, layout_notices
from hbvsym.tables.numerals import CENSORED, COMMA, FOOTNOTE, MISSING, POINT
from hbvsym.tables.row_checks import faults_in_any_unit, faults_of_interval, misses_interval
from hbvsym.tables.rows import NumberedRow, Row, cell_at, filled_width, holds_totals, whole
from hbvsym.tables.sources import Source
from hbvsym.tables.statements import Unit
from hbvsym.tables.surroundings import Surroundings
from hbvsym.tables.unit_columns import find_unit_columns
from hbvsym.tables.units import Choice, decide_units

Advance = Callable[[int], object]  # Told of each further number of rows done.


@dataclass(frozen=True)
class _Block:
    numbers: np.ndarray
    pickled_rows: bytes  # Left packed, since checking seldom needs them.
    numerals: dict[str, Cells]
    units: np.ndarray | None  # Those that the rows state.
    overlong: np.ndarray

    def having(self, bit: int, but: Iterable[str] = ()) -> np.ndarray:
        return np.any([read.having(bit) for role, read in self.numerals.items() if role not in but], axis=0)

    def rows(self) -> list[Row]:
        return pickle.loads(self.pickled_rows)


def _columns(
    header: Header, wanted: Mapping[str, Wanted], notify: Callable[[str], None]
) -> Iterator[tuple[str, Column]]:
    """The column for each role; for ``positive/tested``, one for the cases and one for the people."""
    for role, column in wanted.items():
        names = header.names_in(column.name)
        if len(names) > 1 and role not in PAIRS:
            raise InputError(f"no column {whole(column.name)}; only a prevalence can be named as two columns")
        for name, part in zip(names, ("_cases", "_people") if len(names) > 1 else ("",), strict=True):
            place = header.place_of(name)
            if not header.matches(name):
                notify(f"took {letter(place)} for a column's letter: {whole(header.headings[place])}")
            kind = Wanted(name, COUNT, is_probability=False, is_count=True) if part else column
            yield role + part, Column(kind, place, header.headings[place])


class Scenarios:
    """The rows of a table, with the wanted columns as numbers. Call `read`, then `check`, then iterate."""

    def __init__(
        self, source: Source, wanted: Mapping[str, Wanted], spool: IO[bytes], notify: Callable[[str], None]
    ) -> None:
        """``wanted`` is by role, with ``p`` first. ``spool`` is an empty temporary file."""
        self._source, self._spool, self._notify = source, spool, notify
        self._columns = dict(_columns(source.header, wanted, notify))
        self._first = next(iter(self._columns.values()))
        self._places = [column.place for column in self._columns.values()]
        self._unit_columns = find_unit_columns(source.header, self._places, self._first.place)
        self._notes: list[str] = []
        self._named_width = self._width = filled_width(source.header.cells)
        self._margin = next(place for place, cell in enumerate(source.header.cells) if cell.strip())
        self._block_count = 0
        self.row_count = 0

    @property
    def headings(self) -> Row:
        return self._squared(self._source.header.cells)

    @property
    def used_places(self) -> set[int]:
        return {column.place - self._margin for column in self._columns.values()}

    @property
    def decimal_mark(self) -> str | None:
        return self._source.separator and ("," if self._marks() == COMMA else ".")

    def read(self, progress: Callable[[], AbstractContextManager[Advance]]) -> None:
        """Take in every row."""
        header, separator = self._source.header, self._source.separator
        body, short = Body(self._source.rows, header, self._places, even=separator is not None), RowCount()
        with progress() as advance:
            for block in body:
                if separator:
                    short.add([number for number, row in block if len(row) < self._named_width])
                pickle.dump(self._survey(block), self._spool)
                self._block_count += 1
                self.row_count += len(block)
                advance(len(block))
        if not self.row_count:
            raise InputError(f"there are no rows of data below the header in row {header.number}")
        self._notes = [" ".join(row) for _, row in body.notes]
        for notice in layout_notices(header, body.notes):
            self._notify(notice)
        self._announce_odd_rows(short, last=block[-1])

    def _announce_odd_rows(self, short: RowCount, last: NumberedRow) -> None:
        if short.total:
            self._notify(f"fewer cells than the header in {short}; the last cells are taken as empty")
        if holds_totals(last[1]):
            self._notify(f"row {last[0]} seems to hold totals, and is computed like any other row")

    def _survey(self, block: list[NumberedRow]) -> _Block:
        rows = [row for _, row in block]
        overlong = self._measure(rows)
        numerals = {role: x.survey(self._cells(x, rows, overlong)) for role, x in self._columns.items()}
        bare = np.zeros(len(rows), dtype=bool)
        for read in (numerals[role] for role in PAIRS if role in numerals):
            bare |= (read.units < 0) & ~np.isnan(read.values)
        units = self._unit_columns.survey(rows, bare)
        return _Block(
            np.array([number for number, _ in block]), pickle.dumps(rows), numerals, units, overlong
        )

    def _measure(self, rows: list[Row]) -> np.ndarray:
        """Widen the table to hold the rows, and pad the short ones. Returns which are overlong."""
        overlong = np.zeros(len(rows), dtype=bool)
        if {*map(len, rows)} != {self._named_width}:
            for index, row in enumerate(rows):
                if len(row) > self._named_width:
                    overlong[index] = self._is_overlong(row)
                    self._width = max(self._width, filled_width(row))
                row.extend([""] * (self._named_width - len(row)))
        while self._margin and any(cell.strip() for row in rows for cell in row[: self._margin]):
            self._margin -= 1
        return overlong

    def _cells(self, column: Column, rows: list[Row], overlong: np.ndarray) -> list[str]:
        cells = [row[column.place] for row in rows]
        for place in self._source.header.matches(f"{column.heading} prefix")[:1]:  # WHO keeps < apart.
            for index, row in enumerate(rows):
                if cells[index] and (prefix := row[place].strip()):
                    cells[index] = prefix + cells[index]
        for index in np.flatnonzero(overlong).tolist():  # Its cells may have moved, so they have no say.
            cells[index] = ""
        return cells

    def _is_overlong(self, row: Row) -> bool:
        """Whether a row has a separator too many, which may have moved its cells to other columns."""
        if self._source.separator is None or filled_width(row) <= self._named_width:
            return False
        may_be_decimals = self._source.separator == "," and row[self._named_width].rstrip("% ").isdigit()
        return len(row) > len(self._source.header.cells) or may_be_decimals

    def _marks(self) -> int:
        return int(np.bitwise_or.reduce([column.marks for column in self._columns.values()]))

    def check(self, units: Mapping[str, Unit], skip_invalid: bool) -> None:
        """Settle the units and decimal marks, and report every bad cell together."""
        usual = 0 if self._source.separator == ";" else POINT
        for column in self._columns.values():
            if notice := column.settle_mark(self._marks(), usual):
                self._notify(notice)
        self._settle_units(units)
        findings = self._findings()
        if not skip_invalid:
            findings.refuse_bad_values()
        for notice in findings.notices():
            self._notify(notice)

    def _settle_units(self, given: Mapping[str, Unit]) -> None:
        tallies = {role: x.tally for role, x in self._columns.items() if x.wanted.is_probability}
        try:
            for role, choice in decide_units(tallies, given, self._surroundings(), self._notify).items():
                self._columns[role].choice = choice
        except InputError as undecided:
            for role in tallies:
                self._columns[role].choice = Choice(max(Unit))  # Out of range in this unit is so in all.
            raise InputError(self._findings(units_known=False).above_list(str(undecided))) from None

    def _surroundings(self) -> Surroundings:
        header, separator = self._source.header, self._source.separator or " "
        titles = [separator.join(row).strip(separator) for row in header.titles]
        if self._margin != self._first.place:  # A title may share a row with the names of groups.
            titles += [cell_at(row, self._margin) for row in header.above]
        places = {role: column.place for role, column in self._columns.items()}
        return Surroundings(header, places, titles, self._notes, self._source.sheet, self._unit_columns.said)

    def has_interval(self, role: str) -> bool:
        """Whether the role's column, in any row, gives an interval or counts."""
        column = self._columns.get(role)
        return (
            self.has_counts(role)
            or bool(column and column.has_intervals)
            or (role == "p" and "low" in self._columns)
        )

    def has_counts(self, role: str) -> bool:
        return f"{role}_cases" in self._columns or (role in self._columns and self._columns[role].has_counts)

    def _findings(self, units_known: bool = True) -> Findings:
        found = Findings()
        for block in self._blocks():
            values, faults = self._resolve(block, units_known)
            found.add_faults(block.numbers, faults, block.rows)
            good = ~bad_rows(faults)
            missing = block.having(MISSING)
            for people in (values[f"{role}_people"] for role in PAIRS if f"{role}_people" in values):
                missing |= people == 0
            found.missing.add(block.numbers[good & missing].tolist())
            found.footnoted.add(block.numbers[good & block.having(FOOTNOTE)].tolist())
            found.censored.add(block.numbers[good & block.having(CENSORED, but=("low", "high"))].tolist())
            if "low" in values:
                found.outside_interval.add(block.numbers[good & misses_interval(values)].tolist())
        return found

    def _resolve(self, block: _Block, units_known: bool = True) -> tuple[dict[str, np.ndarray], list[Fault]]:
        readings, faults = dict[str, Reading](), [Fault(block.overlong, self._why_overlong)]
        for role, column in self._columns.items():
            readings[role], found = column.resolve(block.numerals[role], block.overlong, block.units)
            faults += found
        bounds = {role: read.having(CENSORED) for role, read in block.numerals.items()}
        values = combined(readings, bounds, [role for role in PAIRS if self.has_interval(role)])
        faults += faults_in_any_unit(self._columns, readings)
        if units_known:
            faults += faults_of_interval(self._columns, values)
        return values, faults

    def _why_overlong(self, row: Row) -> str:
        return (
            f"column {filled_width(row)}: the header has only {counted(self._named_width, 'column')}; "
            f"put quotation marks round a cell that holds {self._source.separator!r}"
        )

    def _blocks(self) -> Iterator[_Block]:
        self._spool.seek(0)
        return (pickle.load(self._spool) for _ in range(self._block_count))

    def _squared(self, row: Row) -> Row:
        return (row + [""] * (self._width - len(row)))[self._margin : self._width]

    def __iter__(self) -> Iterator[tuple[list[Row], dict[str, np.ndarray]]]:
        """Blocks of rows, with the values that `combined` names: NaN if missing, and all along a bad row."""
        for block in self._blocks():
            values, faults = self._resolve(block)
            bad, rows = bad_rows(faults), block.rows()
            if self._margin or {*map(len, rows)} != {self._width}:
                rows = [self._squared(row) for row in rows]
            yield rows, {role: np.where(bad, np.nan, column) for role, column in values.items()}
