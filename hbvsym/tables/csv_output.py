"""Results as UTF-8 CSV."""

import csv
import io
import re
from collections.abc import Callable
from typing import Any, BinaryIO

import numpy as np

from hbvsym._numerals import counted
from hbvsym.tables.numerals import UNREADABLE, read_numeral
from hbvsym.tables.results import Results
from hbvsym.tables.rows import Row

_SIGNS = "=+-@＝＋－＠"
_BREAKS = ";,\t\r\n"  # Where a spreadsheet with another list separator starts a new cell, quoted or not.


def write_csv(
    results: Results, file: BinaryIO, notify: Callable[[str], None], *, guarded: bool, separator: str = ","
) -> None:
    """Write the table. If ``guarded``, text that a spreadsheet would run gets an apostrophe before it."""
    header = [results.headings + results.added]
    formulas = _prefix_formulas(header, guarded, separator)
    file.write(_lines(header, separator))
    for rows, columns in results.blocks:
        formulas += _prefix_formulas(rows, guarded, separator)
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


def _prefix_formulas(rows: list[Row], change: bool, separator: str) -> int:
    """Count the cells with a formula, and put ' before it. Numbers, and signs alone such as +/-, are none."""
    breaks = _BREAKS.replace(separator, "")
    sign = rf"""[ "\xa0\u3000\v\f]*[{re.escape(_SIGNS)}]"""
    start = re.compile(rf"(?:^(?=\s*{sign})(?=(.*))|(?<=[{breaks}])(?={sign})(?=([^{breaks}]*)))", re.DOTALL)

    def guard(found: re.Match[str]) -> str:
        text = found[1] or found[2]
        is_formula = read_numeral(text)[1] & UNREADABLE and text.strip("+-/ ")
        # What ends the cell runs on into the next, whatever that holds.
        return (
            "'" if is_formula or (found[2] and found.end(2) == len(found.string) and separator == ",") else ""
        )

    formulas = 0
    if re.search(rf"[\0{breaks}]\s*{sign}", "\0" + "\0".join(map("\0".join, rows))):
        for row in rows:
            for place, cell in enumerate(row):
                if (safe := start.sub(guard, cell)) != cell:
                    row[place] = safe if change else cell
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
