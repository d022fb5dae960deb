"""The export for spreadsheets: a sheet to use, and a sheet with the working of each round."""

import io
import zipfile
from dataclasses import replace
from datetime import datetime
from typing import Any

import openpyxl
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import absolute_coordinate, get_column_letter
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.writer.excel import ExcelWriter

from hbvsym.arrays.arguments import FINITE
from hbvsym.codegen.targets import description
from hbvsym.codegen.targets.cell_formulas import CellPrinter, membership
from hbvsym.codegen.targets.description import Input

MOST_ROUNDS = 100

_FRONT, _WORKING = "Calculator", "Working"
_NAMES = {"n": "group_size", "p": "prevalence", "r": "risk", "rounds": "rounds"}  # Excel reserves "r".
_VALID = "inputs_valid"
_GAPS = ("m", "q")  # The steps that subtract an input from its bound, or the bound from it.
_FIRST_WORKING_ROW = 6

_PERCENT = "[=0]0%;[<0.00001]0.000E+00;0.0000%"
_COUNT = "[=0]0;[<0.001]0.000E+00;#,##0.000000"
_STEP = "0.0000E+00"
_RESULTS = {
    "new_infections": ("new infections per group", _COUNT),
    "incidence": ("incidence", _PERCENT),
    "prevalence_after": ("prevalence after", _PERCENT),
}

_BOLD = Font(name="Calibri", size=11, bold=True)
_TITLE = Font(name="Calibri", size=15, bold=True)
_NOTE = Font(name="Calibri", size=10, color="555555")
_CODE = Font(name="Courier New", size=10)
_ALARM = Font(bold=True, color="C00000")
_LEFT, _RIGHT = Alignment(horizontal="left"), Alignment(horizontal="right")
_HEADING_FILL = PatternFill("solid", start_color="DDE6F0")
_INPUT_FILL = PatternFill("solid", start_color="FFF7D6")
_BOX = Border(*[Side("thin", color="999999")] * 4)


def content() -> bytes:
    """An XLSX file with live formulas and no macros; always the same bytes."""
    book = openpyxl.Workbook()
    front = book.active
    front.title = _FRONT
    columns = _fill_working(book.create_sheet(_WORKING))
    _fill_front(front, columns)
    for sheet in book:
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.fitToHeight = 0
    book.properties.title, book.properties.creator = description.TITLE, "hbvsym"
    return _saved(book)


def _fill_working(sheet: Any) -> dict[str, str]:
    """Write a row for each round and a column for each step. Return the letter of each column."""
    formulas = description.formulas()
    steps = {symbol.name: value for symbol, value in description.exposed().steps} | {
        description.exposed().name: description.exposed().result,
        "new_infections": formulas.new_infections.result,
        "incidence": formulas.incidence.result,
        "prevalence_after": formulas.next_prevalence.result,
    }
    columns = {name: get_column_letter(place) for place, name in enumerate(["round", "p", *steps], 1)}

    _head_working(sheet, columns)
    before = f"=IF({_VALID},{_NAMES['p']},NA())"
    for done in range(MOST_ROUNDS):
        cells = {name: f"{letter}{_FIRST_WORKING_ROW + done}" for name, letter in columns.items()}
        printer = CellPrinter(_NAMES | cells | {"x": cells["p"]})
        row = [(printer.gap if name in _GAPS else printer.formula)(value) for name, value in steps.items()]
        sheet.append([done + 1, before, *row])
        sheet[cells["round"]].alignment = _LEFT
        for name in ("p", *steps):
            sheet[cells[name]].number_format = _STEP
        before = f"={cells['prevalence_after']}"
    return columns


def _head_working(sheet: Any, columns: dict[str, str]) -> None:
    exposed = description.exposed()
    notes = description.step_notes() | dict.fromkeys(
        _GAPS, "The offset keeps a tiny difference from being rounded to 0."
    )
    _add_line(sheet, "The working of each round. There is nothing to change here.", _TITLE)
    _add_line(sheet, description.method(), _NOTE)
    _add_line(sheet, f"The column '{exposed.name}' is {exposed.summary} Here x = p.", _NOTE)
    sheet.append([notes.get(name) for name in columns])
    sheet.row_dimensions[sheet.max_row].height = 70
    for cell in sheet[sheet.max_row]:
        cell.font, cell.alignment = _NOTE, Alignment(horizontal="right", wrap_text=True)
    _add_headings(sheet, list(columns))
    for name, letter in columns.items():
        sheet.column_dimensions[letter].width = 20 if name in notes or name in _RESULTS else 13
    sheet.freeze_panes = f"B{_FIRST_WORKING_ROW}"
    sheet.page_setup.orientation = "landscape"


def _fill_front(sheet: Any, columns: dict[str, str]) -> None:
    _add_line(sheet, description.TITLE, _TITLE)
    _add_line(sheet, f"{description.CITATION}:", _NOTE)
    for line in description.statement():
        _add_line(sheet, f"  {line}", _CODE)
    _add_line(
        sheet, f"{description.ORIGIN} The sheet {_WORKING} has it in a form that keeps its digits.", _NOTE
    )
    sheet.append([None])
    _add_inputs(sheet)
    sheet.append([None])
    _add_results(sheet, columns)
    sheet.append([None])
    _add_rounds(sheet, columns)
    for letter, width in zip("ABCD", (44, 26, 26, 34), strict=True):
        sheet.column_dimensions[letter].width = width
    sheet.sheet_view.showGridLines = False


def _add_inputs(sheet: Any) -> None:
    _add_headings(sheet, ["Inputs: change the yellow cells", "value", None, None])
    conditions = []
    for each in description.INPUTS:
        if each.domain.whole:
            each = replace(each, domain=replace(each.domain, high=MOST_ROUNDS))
        name = _NAMES[each.name]
        conditions.append(membership(name, each.domain))
        hint = f'=IF({conditions[-1]},"{_hint(each)}","Error: {each.name} must be {each.accepted}")'
        label = each.meaning if each.name in each.meaning.split() else f"{each.meaning}, {each.name}"
        cell, beside = _add_labelled(sheet, label, each.example, hint, name)
        cell.fill, cell.border = _INPUT_FILL, _BOX
        sheet.add_data_validation(_validation(each, cell))
        failing = FormulaRule([f"NOT({membership(cell.coordinate, each.domain)})"], font=_ALARM)
        sheet.conditional_formatting.add(beside.coordinate, failing)
    _add_labelled(sheet, "all inputs are valid", f"=AND({','.join(conditions)})", None, _VALID)


def _hint(each: Input) -> str:
    if each.name == "r":
        return f"{each.accepted}; the paper assumes {each.example:g}"
    if each.name == "p":
        return f"{each.accepted}; {each.example:.2%} is {each.example:g}"
    return each.accepted


def _validation(each: Input, cell: Any) -> Any:
    bounded = each.domain.high < FINITE.high
    return DataValidation(
        sqref=cell.coordinate,
        type="whole" if each.domain.whole else "decimal",
        operator="between" if bounded else "greaterThanOrEqual",
        formula1=f"{each.domain.low:g}",
        formula2=f"{each.domain.high:g}" if bounded else None,
        showErrorMessage=True,
        errorTitle="Out of range",
        error=f"{each.name} must be {each.accepted}.",
    )


def _add_results(sheet: Any, columns: dict[str, str]) -> None:
    _add_headings(sheet, ["Results", "value", None, None])
    letter, rounds = columns["prevalence_after"], _NAMES["rounds"]
    path = f"{_WORKING}!{letter}{_FIRST_WORKING_ROW}:{letter}{_FIRST_WORKING_ROW + MOST_ROUNDS - 1}"
    values = {name: f"{_WORKING}!{columns[name]}{_FIRST_WORKING_ROW}" for name in _RESULTS}
    values["prevalence_after"] = f"IF({rounds}=0,{_NAMES['p']},INDEX({path},{rounds}))"
    for name, (label, number_format) in _RESULTS.items():
        when = "the last round" if name == "prevalence_after" else "in the first round"
        formula = f"=IF({_VALID},{values[name]},NA())"
        cell, _ = _add_labelled(sheet, f"{label} {when}", formula, description.SUMMARIES[name], name)
        cell.font, cell.number_format = _BOLD, number_format


def _add_rounds(sheet: Any, columns: dict[str, str]) -> None:
    """A row for each round; those past the last one that was asked for show nothing."""
    _add_headings(sheet, ["Round", *(label for label, _ in _RESULTS.values())])
    for done in range(MOST_ROUNDS):
        row = sheet.max_row + 1
        number = sheet.cell(row, 1, f'=IF({_VALID},IF({done + 1}<={_NAMES["rounds"]},{done + 1},""),"")')
        number.alignment = _LEFT
        for place, (name, (_, number_format)) in enumerate(_RESULTS.items(), 2):
            value = f"{_WORKING}!{columns[name]}{_FIRST_WORKING_ROW + done}"
            sheet.cell(row, place, f'=IF({number.coordinate}="","",{value})').number_format = number_format


def _add_line(sheet: Any, text: str, font: Any) -> None:
    sheet.append([text])
    sheet.cell(sheet.max_row, 1).font = font


def _add_headings(sheet: Any, headings: list[str | None]) -> None:
    sheet.append(headings)
    for cell in sheet[sheet.max_row]:
        cell.font, cell.fill = _BOLD, _HEADING_FILL
        cell.alignment = _LEFT if cell.column == 1 else _RIGHT


def _add_labelled(sheet: Any, label: str, value: object, note: str | None, name: str) -> tuple[Any, Any]:
    """Add a row whose value other formulas call ``name``. Return the cells of the value and the note."""
    sheet.append([label, value, note])
    cell, beside = (sheet.cell(sheet.max_row, column) for column in (2, 3))
    cell.alignment = _RIGHT
    beside.font, beside.alignment = _NOTE, Alignment(horizontal="left", indent=1)
    sheet.parent.defined_names.add(
        DefinedName(name, attr_text=f"{sheet.title}!{absolute_coordinate(cell.coordinate)}")
    )
    return cell, beside


def _saved(book: Any) -> bytes:
    """The file, with every date in it set to the first that a ZIP file can hold."""
    book.properties.created = book.properties.modified = datetime(*zipfile.ZipInfo().date_time)
    draft, result = io.BytesIO(), io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(draft, "w")).save()
    with zipfile.ZipFile(draft) as dated, zipfile.ZipFile(result, "w") as undated:
        for name in dated.namelist():
            undated.writestr(zipfile.ZipInfo(name), dated.read(name), zipfile.ZIP_DEFLATED)
    return result.getvalue()
