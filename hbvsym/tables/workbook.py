"""The rows of an XLSX workbook, as text, and the sheet that holds the data."""

import datetime
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from decimal import Decimal
from functools import cached_property, lru_cache
from itertools import repeat
from typing import Any, BinaryIO

import openpyxl
from openpyxl.styles.numbers import is_date_format, is_timedelta_format
from openpyxl.utils import range_boundaries
from openpyxl.utils.datetime import WINDOWS_EPOCH, from_excel

from hbvsym._errors import InputError
from hbvsym._quantities import quoted
from hbvsym.tables import caps
from hbvsym.tables.header_search import find_header, likeliest_headings, unknown_columns
from hbvsym.tables.headers import Header
from hbvsym.tables.layout import head_of
from hbvsym.tables.rows import (
    NumberedRow,
    Row,
    SpannedCell,
    StoredCell,
    UncomputedFormula,
    filled_width,
    folded,
    listed,
)

_MERGE = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_RECALCULATE = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")
_FORMAT_LITERAL = re.compile(r'"[^"]*"|\\.|\[[^]]*]')
_FORMAT_SPACING = re.compile(r"[_*].")
_ESCAPED_CONTROL = re.compile(r"_x(00[01][0-9A-Fa-f]|005F)_")

_Merges = dict[int, list[tuple[int, int]]]


@contextmanager
def _reading() -> Iterator[None]:
    """Turn whatever a damaged file makes the zip, XML and workbook readers raise into one error."""
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            yield
    except InputError:
        raise
    except Exception as error:
        reason = str(error.__cause__ or error).partition("\n")[0][:100] or type(error).__name__
        raise InputError(f"this is not a readable XLSX workbook ({reason}); save it as XLSX or CSV") from None


class Workbook:
    """A workbook open for reading, until ``stack`` closes."""

    def __init__(self, file: BinaryIO, stack: ExitStack) -> None:
        self._file, self._stack = file, stack
        with _reading():
            self._archive = stack.enter_context(zipfile.ZipFile(file))
            self._check_size()
            self._values = self._load(data_only=True)
            # A library that cannot compute stores 0 for each formula, and asks Excel to recalculate.
            self._zeros_are_stale = any(
                _RECALCULATE.search(self._archive.read(name))
                for name in self._archive.namelist()
                if name.endswith("workbook.xml")
            )

    def _check_size(self) -> None:
        parts = self._archive.infolist()  # zipfile unpacks no more than the size that a part declares.
        others = [part.file_size for part in parts if not re.search("worksheets/|media/", part.filename)]
        for what, size, limit in (
            ("the workbook", sum(part.file_size for part in parts), caps.UNPACKED_BYTES),
            ("the workbook's text or styles", max(others, default=0), caps.UNPACKED_PART_BYTES),
        ):
            if size > limit:
                raise InputError(
                    f"{what} would unpack to {size / 1e6:,.0f} MB, past the limit of {limit // 10**6} MB; "
                    "save the sheet as CSV"
                )

    def _load(self, data_only: bool) -> Any:
        book = openpyxl.load_workbook(self._file, read_only=True, data_only=data_only, keep_links=False)
        book._date_formats = set()  # openpyxl would turn a number too large for a date into #VALUE!.
        return self._stack.enter_context(closing(book))

    @cached_property
    def _formulas(self) -> Any:
        return self._load(data_only=False)

    def find_sheet(self, wanted: Sequence[str], given: str | None) -> tuple[str, Header]:
        """The one sheet that has the wanted columns, and its header."""
        titles = [sheet.title for sheet in self._values.worksheets]
        if given is not None:
            named = [title for title in titles if folded(title) == folded(given)]
            if not named:
                raise InputError(f"no sheet {quoted(given)}; the sheets are {listed(titles)}")
            titles = [given] if given in named else named
        heads = {title: head_of(self.rows(title)) for title in titles}
        headers = {title: header for title, head in heads.items() if (header := find_header(head, wanted))}
        found = [title for title, header in headers.items() if header.has_values(wanted[0])] or list(headers)
        if len(found) > 1:
            raise InputError(f"the sheets {listed(found)} all have these columns; choose one with --sheet")
        if not found:
            guesses = [likeliest_headings(head, wanted) for head in heads.values()]
            raise unknown_columns(guesses, wanted)
        return found[0], headers[found[0]]

    def rows(self, title: str) -> Iterator[NumberedRow]:
        """Every row of a sheet. A cell merged downwards is repeated in each row that it spans."""
        with _reading():
            merges, spans, has_formulas = self._scan(title)
            formulas = _cells(self._formulas[title]) if has_formulas else repeat(())
            pairs = enumerate(zip(_cells(self._values[title]), formulas, strict=False), start=1)
        spanning: dict[int, tuple[str, int]] = {}
        while True:
            with _reading():
                number, (cells, sources) = next(pairs, (0, ((), ())))
                if not number:
                    return
                if number > caps.SHEET_ROWS:
                    raise InputError(f"the sheet has more than the limit of {caps.SHEET_ROWS:,} rows")
                row = self._texts(cells, sources)
            if row:
                _fill_merged(row, number, spanning, merges.get(number, []))
                _mark_spanned(row, spans.get(number, []))
                yield number, row

    def _scan(self, title: str) -> tuple[_Merges, _Merges, bool]:
        """What openpyxl does not tell when it streams: the merges, and whether there are formulas.

        Merges are by first row: those downwards as first column and last row, those across as both columns.
        """
        merges: _Merges = {}
        spans: _Merges = {}
        has_formulas, tail = False, b""
        with self._archive.open(self._values[title]._worksheet_path) as part:
            while chunk := part.read(1 << 20):
                text, tail = tail + chunk, chunk[-80:]
                has_formulas = has_formulas or bool(_FORMULA.search(text))
                for reference in _MERGE.findall(text) if b"mergeCell" in text else []:
                    left, top, right, bottom = range_boundaries(reference.decode())
                    if bottom > top:
                        merges.setdefault(top, []).append((left - 1, bottom))
                    if right > left and top <= caps.HEADER_ROWS * 2:
                        spans.setdefault(top, []).append((left - 1, min(right, caps.COLUMNS)))
        return merges, spans, has_formulas

    def _texts(self, cells: Sequence[Any], sources: Sequence[Any]) -> Row:
        row = [_text(cell, self._values.epoch) for cell in cells]
        for place, source in enumerate(sources):
            cell = cells[place]
            absent = cell.value is None and cell.data_type != "str"  # "str": the value is an empty text.
            if source.data_type == "f" and (absent or (cell.value == 0 and self._zeros_are_stale)):
                row[place] = UncomputedFormula(getattr(source.value, "text", source.value))
        return row[: filled_width(row)]


def _cells(sheet: Any) -> Iterator[Sequence[Any]]:
    sheet.reset_dimensions()  # Some programs state too small a size, which would cut rows off.
    return sheet.iter_rows()


def _fill_merged(
    row: Row, number: int, spanning: dict[int, tuple[str, int]], starting: list[tuple[int, int]]
) -> None:
    for place, (cell, last) in list(spanning.items()):
        if number > last:
            del spanning[place]
        else:
            row.extend([""] * (place + 1 - len(row)))
            row[place] = cell
    spanning.update((place, (row[place], last)) for place, last in starting if place < len(row))


def _mark_spanned(row: Row, spans: list[tuple[int, int]]) -> None:
    for first, end in spans:
        row.extend([""] * (end - len(row)))
        row[first + 1 : end] = [cell or SpannedCell() for cell in row[first + 1 : end]]


def _text(cell: Any, epoch: datetime.datetime) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        return _ESCAPED_CONTROL.sub(lambda code: chr(int(code[1], 16)), value)
    if type(value) in (int, float) and _is_date_format(cell.number_format):
        return _date(value, cell.number_format, epoch)
    if isinstance(value, bool):
        text = str(value).upper()
    elif isinstance(value, int | float):
        text = _number_text(value, cell.number_format)
    else:
        text = _date_text(value)
    return StoredCell(text, value, cell.number_format, is_date=not isinstance(value, int | float))


_is_date_format = lru_cache(maxsize=256)(is_date_format)


def _date(serial: float, number_format: str, epoch: datetime.datetime) -> StoredCell:
    """A number that shows as a date. It is written back as that number, unless days count from 1904."""
    try:
        date = from_excel(serial, epoch, timedelta=is_timedelta_format(number_format))
    except (OverflowError, ValueError):
        return StoredCell(repr(serial), serial, number_format, is_date=True)
    return StoredCell(
        _date_text(date), serial if epoch == WINDOWS_EPOCH else date, number_format, is_date=True
    )


def _date_text(date: object) -> str:
    return date.isoformat(" ").removesuffix(" 00:00:00") if isinstance(date, datetime.datetime) else str(date)


def _number_text(value: float, number_format: str) -> str:
    """Every digit of a number, with what its format adds to the meaning: a unit sign or leading zeros."""
    scaled, sign, digits = _meaning(number_format)
    if scaled:
        return f"{Decimal(repr(value)).scaleb(2):f}%"
    return (f"{value:0{digits}}" if isinstance(value, int) and value >= 0 else repr(value)) + sign


@lru_cache(maxsize=256)
def _meaning(number_format: str) -> tuple[bool, str, int]:
    """Whether a format multiplies by 100, the sign that it shows if not, and the digits that it pads to.

    >>> _meaning("0.00%"), _meaning('0.00"%"'), _meaning("000")
    ((True, '%', 0), (False, '%', 0), (False, '', 3))
    """
    shown = _FORMAT_SPACING.sub("", number_format)
    sign = "%" if re.search("[%％]", shown) else "‰" if "‰" in shown else ""
    digits = len(number_format) if set(number_format) == {"0"} else 0
    return "%" in _FORMAT_LITERAL.sub("", shown), sign, digits
