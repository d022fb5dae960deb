"""The rows of a CSV or TSV file, and the separator that it uses."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import TextIO

from hbvsym._errors import InputError
from hbvsym.tables import caps
from hbvsym.tables.header_search import find_header, likeliest_headings, unknown_columns
from hbvsym.tables.headers import Header
from hbvsym.tables.layout import head_of
from hbvsym.tables.rows import NumberedRow, Row, filled_width

_SEPARATORS = ",;\t|"
_NO_SEPARATOR = "\x1f"  # For a file of one column, in which a comma is a decimal comma.
_START = 1 << 12
_SEP_LINE = re.compile(r'"?sep=(.)"?[\t;, ]*[\r\n]', re.IGNORECASE)


@dataclass(frozen=True)
class Dialect:
    """How cells are set apart. ``padded`` means that a space follows every separator."""

    separator: str
    padded: bool = False


class _Lines:
    """Feeds lines to the CSV reader and keeps those of the current row, up to the limit on its length."""

    def __init__(self, text: TextIO) -> None:
        self.text = text
        self.of_row: list[str] = []
        self.ended = False

    def __iter__(self) -> Iterator[str]:
        read, of_row, room = self.text.readline, self.of_row, 0
        while line := read(caps.ROW_CHARACTERS + 1):
            room = (room if of_row else caps.ROW_CHARACTERS) - len(line)
            if room < 0:
                raise OverflowError
            of_row.append(line)
            yield line
        self.ended = True


def read_rows(text: TextIO, dialect: Dialect) -> Iterator[NumberedRow]:
    """Every row from the top of the file. A quotation mark left open is an error, as it swallows rows."""
    text.seek(0)
    if text.read(1) != "\ufeff":
        text.seek(0)
    lines = _Lines(text)
    reader = csv.reader(lines, delimiter=dialect.separator, skipinitialspace=dialect.padded, strict=True)
    number = 0
    while True:
        try:
            for row in reader:
                number += 1
                lines.of_row.clear()
                yield number, row
            return
        except OverflowError:
            raise InputError(
                f"row {number + 1:,} is longer than the limit of {caps.ROW_CHARACTERS:,} characters"
            ) from None
        except csv.Error as error:
            number += 1
            if lines.ended or len(lines.of_row) > 1:
                raise InputError(f"row {number:,} opens a quotation mark that is not closed") from None
            if "limit" in str(error):
                raise InputError(
                    f"row {number:,} has a cell past the limit of {csv.field_size_limit():,} characters"
                ) from None
            yield number, _split_loosely(lines.of_row.pop(), dialect)


def _split_loosely(line: str, dialect: Dialect) -> Row:
    """A line such as ``"Big" study,0.5``, where quotation marks that enclose no whole cell are text."""
    separator = re.escape(dialect.separator)
    cell = (
        rf'(?:^|(?<={separator}))(?:"((?:[^"]|"")*+)" *(?={separator}|$)|([^{separator}]*))(?:{separator}|$)'
    )
    return [inside.replace('""', '"') or bare for inside, bare in re.findall(cell, line.rstrip("\r\n"))]


def find_dialect(text: TextIO, wanted: Sequence[str]) -> tuple[Dialect, Header]:
    """The dialect under which the file has the widest header with the wanted columns, and that header."""
    heads = _heads(text)
    found = {dialect: header for dialect, head in heads.items() if (header := find_header(head, wanted))}
    if not found:
        guesses = [likeliest_headings(head, wanted) for head in heads.values()]
        raise unknown_columns([max(guesses, key=filled_width)], wanted)
    dialect = max(found, key=lambda each: (filled_width(found[each].cells), len(found[each].cells)))
    header = found[dialect]
    if len(header.cells) == 1:  # One column: 0,65 is one cell, unless commas are seen to trail rows.
        trailing = (
            other
            for other in found
            if any(len(row) > filled_width(row) for number, row in heads[other] if number > header.number)
        )
        dialect = next(trailing, Dialect(_NO_SEPARATOR))
    return dialect, header


def _heads(text: TextIO) -> dict[Dialect, list[NumberedRow]]:
    """The first rows under each dialect that the file may be in."""
    start = text.read(_START).lstrip("\ufeff")
    stated = _SEP_LINE.match(start)
    separators = stated[1] if stated else _SEPARATORS
    heads = {}
    for separator in separators:
        try:
            dialect = _with_padding(text, Dialect(separator))
            heads[dialect] = head_of(islice(read_rows(text, dialect), bool(stated), None))
        except InputError:  # Under a wrong separator a sound file may seem broken, so trust the commonest.
            if separator == max(separators, key=start.count):
                raise
    return heads


def _with_padding(text: TextIO, dialect: Dialect) -> Dialect:
    rows = [row for _, row in head_of(read_rows(text, dialect)) if filled_width(row) > 1]
    padded = [row for row in rows if all(cell.startswith(" ") for cell in row[1:] if cell)]
    return replace(dialect, padded=len(padded) > max(1, len(rows) / 2))
