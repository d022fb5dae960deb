"""A table read as one scenario a row.

Nothing may be written until the last row is known to be good, and a unit depends on its whole column. So
the rows are read once into a temporary file, and from there checked, and then handed out.
"""

import pickle
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from functools import partial
from typing import IO, NamedTuple

import numpy as np

from hbvsym._errors import InputError
from hbvsym._quantities import counted, quoted
from hbvsym.tables.cells import Cells
from hbvsym.tables.columns import Column, Fault, Reading, Wanted
from hbvsym.tables.denominators import counts_advice
from hbvsym.tables.estimates import COUNT, PAIRS, combined
from hbvsym.tables.headers import Header, letter
from hbvsym.tables.layout import Body
from hbvsym.tables.numerals import CENSORED, COMMA, FOOTNOTE, MISSING, POINT
from hbvsym.tables.rows import NumberedRow, Row, filled_width, whole
from hbvsym.tables.sources import Source
from hbvsym.tables.statements import Unit
from hbvsym.tables.unit_columns import find_unit_columns
from hbvsym.tables.units import Choice, Surroundings, decide_units

Advance = Callable[[int], object]  # Told of each further number of rows done.

_TOTAL = re.compile(r"(grand )?totals?:?|sum|summe|gesamt|[合総]?計|総数", re.IGNORECASE)
_FAULTS_LISTED = 50
_ROWS_NAMED = 5
_FAR = 10  # A prevalence that misses its interval by this factor is likely to be in another unit.


@dataclass(frozen=True)
class _Block:
    numbers: np.ndarray
    pickled_rows: bytes  # Left packed, since checking seldom needs them.
    numerals: dict[str, Cells]
    units: np.ndarray | None  # Those that the rows state.
    overlong: np.ndarray

    def having(self, bit: int, but: Iterable[str] = ()) -> np.ndarray:
        return np.any([read.having(bit) for role, read in self.numerals.items() if role not in but], axis=0)


@dataclass
class _RowCount:
    """How many rows something holds for, and the first few."""

    total: int = 0
    first: list[int] = field(default_factory=list)

    def add(self, numbers: list[int]) -> None:
        self.total += len(numbers)
        self.first += numbers[: _ROWS_NAMED - len(self.first)]

    def __str__(self) -> str:
        named = ", ".join(map(str, self.first)) + ", ..." * (self.total > len(self.first))
        return f"{counted(self.total, 'row')} (row{'s' * (self.total > 1)} {named})"


class _Findings(NamedTuple):
    invalid: _RowCount
    missing: _RowCount  # This and the next count only rows that are not invalid.
    astray: _RowCount  # The prevalence is outside its interval.
    marked: _RowCount  # With a footnote mark.
    censored: _RowCount
    lines: list[str]  # One for each bad value.


def _misses_interval(values: Mapping[str, np.ndarray], factor: float) -> np.ndarray:
    return (values["low"] > factor * values["p"]) | (values["p"] > factor * values["high"])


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
        body, short = Body(self._source.rows, header, self._places, even=separator is not None), _RowCount()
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
        self._announce_layout(body.notes, short, last=block[-1])

    def _announce_layout(self, notes: list[NumberedRow], short: _RowCount, last: NumberedRow) -> None:
        header = self._source.header
        if header.titles:
            self._notify(f"left out {counted(len(header.titles), 'row')} above the header")
        if header.above:
            self._notify(f"read {counted(len(header.above), 'row')} above the header as part of it")
        if header.below:
            first = header.number - len(header.below) - bool(header.units)
            self._notify(f"joined the headings in rows {first} to {header.number}")
        if header.units:
            self._notify(f"took row {header.number} for the units of the columns, and left it out")
        if notes:
            number, row = notes[0]
            self._notify(
                f"left out {counted(len(notes), 'row')} of notes below the data, "
                f"from row {number}: {quoted(' '.join(row))}"
            )
        if short.total:
            self._notify(f"fewer cells than the header in {short}; the last cells are taken as empty")
        if any(_TOTAL.fullmatch(cell.strip()) for cell in last[1]):
            self._notify(f"row {last[0]} seems to hold totals, and is computed like any other row")

    def _survey(self, block: list[NumberedRow]) -> _Block:
        rows = [row for _, row in block]
        overlong = np.zeros(len(rows), dtype=bool)
        if {*map(len, rows)} != {self._named_width}:
            for index, row in enumerate(rows):
                if len(row) > self._named_width:
                    overlong[index] = self._is_overlong(row)
                    self._width = max(self._width, filled_width(row))
                row.extend([""] * (self._named_width - len(row)))
        while self._margin and any(cell.strip() for row in rows for cell in row[: self._margin]):
            self._margin -= 1
        numerals = {}
        for role, column in self._columns.items():
            cells = [row[column.place] for row in rows]
            for place in self._source.header.matches(f"{column.heading} prefix")[:1]:  # WHO keeps < apart.
                cells = [
                    row[place].strip() + cell if row[place].strip() and cell else cell
                    for row, cell in zip(rows, cells, strict=True)
                ]
            for index in np.flatnonzero(overlong).tolist():  # Its cells may have moved, so they have no say.
                cells[index] = ""
            numerals[role] = column.survey(cells)
        bare = np.zeros(len(rows), dtype=bool)
        for read in (numerals[role] for role in PAIRS if role in numerals):
            bare |= (read.units < 0) & ~np.isnan(read.values)
        units = self._unit_columns.survey(rows, bare)
        return _Block(
            np.array([number for number, _ in block]), pickle.dumps(rows), numerals, units, overlong
        )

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
        tallies = {
            role: column.tally for role, column in self._columns.items() if column.wanted.is_probability
        }
        try:
            for role, choice in decide_units(tallies, units, self._surroundings(), self._notify).items():
                self._columns[role].choice = choice
        except InputError as undecided:
            raise InputError("\n".join([str(undecided), *self._faults_in_any_unit(tallies)])) from None
        invalid, missing, astray, marked, censored, lines = self._find_faults()
        if invalid.total and not skip_invalid:
            advice = "; correct them, or give --skip-invalid"
            raise InputError("\n".join([f"bad values in {counted(invalid.total, 'row')}{advice}", *lines]))
        if invalid.total:
            self._notify("\n".join([f"skipped {counted(invalid.total, 'row')} with bad values", *lines]))
        if missing.total:
            self._notify(f"missing values in {missing}; the results that need them are empty")
        if marked.total:
            self._notify(f"dropped footnote marks in {marked}")
        if censored.total:
            self._notify(
                f"only an upper bound such as <0.1 in {censored}; it gives a range from 0, and no estimate"
            )
        if astray.total:
            self._notify(f"the prevalence is outside its interval in {astray}; both are used as they are")

    def _surroundings(self) -> Surroundings:
        header, separator = self._source.header, self._source.separator or " "
        titles = [separator.join(row).strip(separator) for row in header.titles]
        titles += [
            row[self._margin]
            for row in header.above
            if row[self._margin : self._margin + 1] and self._margin != self._first.place
        ]
        return Surroundings(
            titles,
            self._source.sheet,
            self._notes,
            header.headings,
            self._unit_columns.said,
            lambda role, titled: counts_advice(header, self._columns[role].place, self._places, titled),
        )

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

    def _faults_in_any_unit(self, roles: Iterable[str]) -> list[str]:
        for role in roles:
            self._columns[role].choice = Choice(max(Unit))  # What is out of range in this unit is so in all.
        return self._find_faults(intervals=False).lines

    def _find_faults(self, intervals: bool = True) -> _Findings:
        invalid, missing, astray, marked, censored = (_RowCount() for _ in range(5))
        lines, unlisted = list[str](), 0
        for block in self._blocks():
            values, faults = self._resolve(block, intervals)
            bad = np.any([rows for rows, _ in faults], axis=0)
            absent = block.having(MISSING)
            for people in (values[f"{role}_people"] for role in PAIRS if f"{role}_people" in values):
                absent |= people == 0
            marked.add(block.numbers[block.having(FOOTNOTE) & ~bad].tolist())
            censored.add(block.numbers[block.having(CENSORED, but=("low", "high")) & ~bad].tolist())
            invalid.add(block.numbers[bad].tolist())
            missing.add(block.numbers[absent & ~bad].tolist())
            if "low" in values:
                astray.add(block.numbers[_misses_interval(values, factor=1) & ~bad].tolist())
            unlisted += sum(int(rows.sum()) for rows, _ in faults)
            if bad.any() and len(lines) < _FAULTS_LISTED:
                cells = pickle.loads(block.pickled_rows)
                for index in np.flatnonzero(bad)[:_FAULTS_LISTED]:
                    said = [say(cells[index]) for rows, say in faults if rows[index]]
                    lines += [f"  row {block.numbers[index]}, {fault}" for fault in said]
        lines = lines[:_FAULTS_LISTED]
        unlisted -= len(lines)
        return _Findings(
            invalid, missing, astray, marked, censored, lines + [f"  and {unlisted:,} more"] * bool(unlisted)
        )

    def _resolve(self, block: _Block, intervals: bool = True) -> tuple[dict[str, np.ndarray], list[Fault]]:
        readings, faults = dict[str, Reading](), [Fault(block.overlong, self._why_overlong)]
        for role, column in self._columns.items():
            readings[role], found = column.resolve(block.numerals[role], block.overlong, block.units)
            faults += found
        bounds = {role: read.having(CENSORED) for role, read in block.numerals.items()}
        values = combined(readings, bounds, [role for role in PAIRS if self.has_interval(role)])
        for role in (role for role in PAIRS if f"{role}_cases" in self._columns):
            faults.append(
                Fault(values[f"{role}_cases"] > values[f"{role}_people"], partial(self._why_too_many, role))
            )
        for role in (role for role in self._columns if role not in (*PAIRS, "low", "high")):
            faults.append(Fault(~np.isnan(readings[role].low), partial(self._why_no_interval, role)))
        if intervals and "low" in values:
            backwards = values["low"] > values["high"]
            far = _misses_interval(values, _FAR) & (values["p"] > 0) & (values["high"] > 0) & ~backwards
            faults += [Fault(backwards, self._why_reversed), Fault(far, self._why_far_from_interval)]
        return values, faults

    def _why_overlong(self, row: Row) -> str:
        return (
            f"column {filled_width(row)}: the header has only {counted(self._named_width, 'column')}; "
            f"put quotation marks round a cell that holds {self._source.separator!r}"
        )

    def _why_too_many(self, role: str, row: Row) -> str:
        cases, people = self._columns[f"{role}_cases"], self._columns[f"{role}_people"]
        positive, tested = quoted(row[cases.place]), quoted(row[people.place])
        return f"column {whole(cases.heading)}: {positive} is more than the {tested} tested"

    def _why_no_interval(self, role: str, row: Row) -> str:
        column = self._columns[role]
        cell = quoted(row[column.place])
        return f"column {whole(column.heading)}: {cell} is a range, and {role} must be one number"

    def _why_reversed(self, row: Row) -> str:
        low, high = self._columns["low"], self._columns["high"]
        return f"column {whole(low.heading)}: {low.as_read(row)} is above the upper end, {high.as_read(row)}"

    def _why_far_from_interval(self, row: Row) -> str:
        shown = [self._columns[role].as_read(row) for role in ("low", "high") if role in self._columns]
        p = self._first.as_read(row) if shown and "p" in self._columns else quoted(row[self._first.place])
        interval = f", {' to '.join(shown)}" if shown else ""
        return (
            f"column {whole(self._first.heading)}: {p} is far from its interval{interval}; check their units"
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
            bad = np.any([fault.rows for fault in faults], axis=0)
            rows = pickle.loads(block.pickled_rows)
            if self._margin or {*map(len, rows)} != {self._width}:
                rows = [self._squared(row) for row in rows]
            yield rows, {role: np.where(bad, np.nan, column) for role, column in values.items()}
