"""Rows and cells, as every kind of file gives them."""

import unicodedata
from collections.abc import Iterable
from typing import Any, Self

from hbvsym._quantities import quoted

Row = list[str]
NumberedRow = tuple[int, Row]  # Counted from 1 at the top of the file, as a spreadsheet shows it.


class StoredCell(str):
    """The text of a workbook's cell that is not itself text, with what is needed to write it back."""

    value: Any
    number_format: str

    def __new__(cls, text: str, value: Any = None, number_format: str = "General") -> Self:
        cell = super().__new__(cls, text)
        cell.value, cell.number_format = value, number_format
        return cell


class UncomputedFormula(str):
    """A formula that was saved without its value."""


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
    """Headings or sheet names for a message."""
    names = [quoted(cell) for cell in cells if cell.strip()]
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")
