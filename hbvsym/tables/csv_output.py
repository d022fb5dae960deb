"""Results as UTF-8 CSV."""

import csv
import io
import re
from collections.abc import Callable
from typing import Any, BinaryIO

import numpy as np

from hbvsym._quantities import counted
from hbvsym.tables.numerals import UNREADABLE, read_numeral
from hbvsym.tables.results import Results
from hbvsym.tables.rows import Row

_SIGNS = "=+-@＝＋－＠"
_FORMULA_START = re.compile(rf"\s*[{re.escape(_SIGNS)}]")
_ANY_FORMULA_START = re.compile("\0" + _FORMULA_START.pattern)


def write_csv(
    results: Results, file: BinaryIO, notify: Callable[[str], None], *, guarded: bool, separator: str = ","
) -> None:
    """Write the table. If ``guarded``, text that a spreadsheet would run gets an apostrophe before it."""
    header, prefix = [results.headings + results.added], "'" if guarded else ""
    formulas = _prefix_formulas(header, prefix)
    file.write(_lines(header, separator))
    for rows, columns in results.blocks:
        formulas += _prefix_formulas(rows, prefix)
        for row, added in zip(rows, zip(*map(_texts, columns), strict=True), strict=True):
            row.extend(added)
        file.write(_lines(rows, separator))
    if formulas:
        cells = f"{counted(formulas, 'cell')} that a spreadsheet would run as a formula"
        notify(f"put ' before {cells}" if guarded else f"passed on {cells}; for a spreadsheet, use -o FILE")


def _texts(values: np.ndarray) -> list[str]:
    texts = [*map(repr, values.tolist())]
    for index in np.flatnonzero(np.isnan(values)):
        texts[index] = ""
    return texts


def _prefix_formulas(rows: list[Row], prefix: str) -> int:
    """Put a prefix before each formula, and count them. Numbers, and signs alone such as +/-, are none."""
    formulas = 0
    if _ANY_FORMULA_START.search("\0" + "\0".join(map("\0".join, rows))):
        for row in rows:
            for place, cell in enumerate(row):
                if _FORMULA_START.match(cell) and read_numeral(cell)[1] & UNREADABLE and cell.strip("+-/ "):
                    row[place] = prefix + cell
                    formulas += 1
    return formulas


def _lines(rows: list[Row], separator: str) -> bytes:
    text = _joined(rows, separator, csv.QUOTE_MINIMAL)
    if "\r" in text:  # Before Python 3.13 the csv module leaves a lone \r unquoted.
        text = _joined(rows, separator, csv.QUOTE_ALL)
    return text.encode(errors="replace")


def _joined(rows: list[Row], separator: str, quoting: Any) -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n", quoting=quoting).writerows(rows)
    return text.getvalue()
