"""Rows and cells, as every kind of file gives them."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any, Self

from hbvsym._quantities import quoted

_LONGEST_HEADING = 400
_TOTAL = re.compile(r"(grand )?totals?:?|sum|summe|gesamt|[合総]?計|総数", re.IGNORECASE)

Row = list[str]
NumberedRow = tuple[int, Row]  # Counted from 1 at the top of the file, as a spreadsheet shows it.


class StoredCell(str):
    """The text of a workbook's cell that is not itself text, with what is needed to write it back."""

    value: Any
    number_format: str
    is_date: bool

    def __new__(
        cls, text: str, value: Any = None, number_format: str = "General", is_date: bool = False
    ) -> Self:
        cell = super().__new__(cls, text)
        cell.value, cell.number_format, cell.is_date = value, number_format, is_date
        return cell


class SpannedCell(str):
    """An empty cell that is merged with the one on its left."""


class UncomputedFormula(str):
    """A formula that was saved without its value."""


def cell_at(row: Row, place: int) -> str:
    return row[place] if place < len(row) else ""


def holds_totals(row: Row) -> bool:
    return any(_TOTAL.fullmatch(cell.strip()) for cell in row)


def whole(heading: str) -> str:
    """A heading for a message: on one line, and cut only if it is as long as a paragraph."""
    return quoted(heading, _LONGEST_HEADING)


def filled_width(row: Row) -> int:
    """The number of cells up to the last that holds something."""
    width = len(row)
    while width and not row[width - 1].strip():
        width -= 1
    return width


def folded(heading: str) -> str:
    """A heading without the differences that people overlook: case, width, spaces, hyphens, underscores.

    >>> folded(" Group_Size（ｎ） ") == folded("group size (n)")
    True
    """
    plain = unicodedata.normalize("NFKC", heading).casefold()
    return "".join(plain.replace("_", " ").replace("-", " ").replace("\ufeff", " ").split()) or plain.strip()


def listed(cells: Iterable[str], most: int = 60) -> str:
    """The names of sheets, for a message."""
    names = [quoted(cell) for cell in cells if cell.strip()]
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")
