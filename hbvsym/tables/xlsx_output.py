"""Results as an XLSX workbook."""

import math
import re
import sys
from decimal import Decimal
from typing import Any, BinaryIO

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from hbvsym._errors import InputError
from hbvsym._quantities import quoted
from hbvsym.tables import caps
from hbvsym.tables.results import Results
from hbvsym.tables.rows import StoredCell
from hbvsym.tables.terminal import shown_width

# Not 007, and not a whole number of more than the 15 digits that Excel keeps.
_NUMBER = re.compile(r"(-?(?:0|[1-9]\d{0,14})(?:\.(\d{1,24}))?)(?:([eE][+-]\d{1,2})|( ?%))?", re.ASCII)
_SWAP_MARKS = str.maketrans(",.", ".,")
_TO_ESCAPE = re.compile("[\0-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_DIGITS_KEPT = 15  # Excel shows zeros in place of any further digit.
_NARROWEST, _WIDEST = 12, 40


def write_xlsx(results: Results, file: BinaryIO) -> None:
    """Write one sheet. Numbers are numbers where they show as they were written; all else is text."""
    if results.row_count >= caps.SHEET_ROWS:
        raise InputError(f"a sheet holds {caps.SHEET_ROWS - 1:,} rows of data, fewer than these; write CSV")
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("results")
    try:
        for index, (rows, columns) in enumerate(results.blocks):
            if not index:
                _start(sheet, results.headings + results.added, rows)
            for row, added in zip(rows, zip(*(c.tolist() for c in columns), strict=True), strict=True):
                cells = [_original(sheet, cell, results.decimal_mark) for cell in row]
                sheet.append(
                    cells + [None if math.isnan(value) else _number(sheet, value) for value in added]
                )
    finally:
        sheet.close()
    book.save(file)


def _start(sheet: Any, headings: list[str], first_rows: list[list[str]]) -> None:
    for place, heading in enumerate(headings):
        widest = max(shown_width(cell) for cell in [heading, *(c for r in first_rows for c in r[place:][:1])])
        sheet.column_dimensions[get_column_letter(place + 1)].width = min(
            max(widest + 3, _NARROWEST), _WIDEST
        )
    sheet.freeze_panes = "A2"
    cells = [_text(sheet, heading) for heading in headings]
    for cell in cells:
        cell.font = Font(name="Calibri", size=11, bold=True)
    sheet.append(cells)


def _original(sheet: Any, text: str, decimal_mark: str | None) -> Any:
    if isinstance(text, StoredCell):
        if type(text.value) in (int, float):
            return _number(sheet, text.value, text.number_format)
        cell = WriteOnlyCell(sheet, text.value)
        cell.number_format = text.number_format
        return cell
    found = decimal_mark and _NUMBER.fullmatch(text.translate(_SWAP_MARKS) if decimal_mark == "," else text)
    if found:
        digits, decimals, exponent, percent = found.groups("")
        exact = Decimal(digits + exponent) / (100 if percent else 1)
        if len(digits.replace(".", "").strip("-0")) <= _DIGITS_KEPT and Decimal(repr(float(exact))) == exact:
            shown = f"0.{'0' * len(decimals)}".rstrip(".") + ("E+00" if exponent else percent)
            return _number(sheet, float(exact), shown)
    return _text(sheet, text) if text else None


def _number(sheet: Any, value: float, number_format: str = "General") -> Any:
    cell = WriteOnlyCell(sheet, repr(value).removesuffix(".0"))
    if abs(value) <= sys.float_info.max:
        cell.data_type = "n"  # Given a float, openpyxl would keep 16 digits of the 17.
        if number_format != "General":
            cell.number_format = number_format
    return cell


def _text(sheet: Any, text: str) -> Any:
    escaped = _TO_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
    if len(escaped) > caps.SHEET_CELL_CHARACTERS:
        raise InputError(
            f"{quoted(text)} is longer than the {caps.SHEET_CELL_CHARACTERS:,} characters "
            "that a workbook's cell holds; write CSV"
        )
    cell = WriteOnlyCell(sheet, escaped)
    cell.data_type = "s"  # Never a formula or an error, whatever it starts with.
    return cell
