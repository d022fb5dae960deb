import datetime
import io
import zipfile

import openpyxl
import pytest

from hbvsym.tables import caps


def workbook(**sheets):
    """A cell is a value, or a value and its format."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for number, row in enumerate(rows, start=1):
            for place, cell in enumerate(row, start=1):
                value, number_format = cell if isinstance(cell, tuple) else (cell, None)
                written = sheet.cell(number, place, value)
                written.number_format = number_format or written.number_format
    return book


def edited(book, *changes):
    """The workbook's bytes, with changes to its XML."""
    saved, result = io.BytesIO(), io.BytesIO()
    book.save(saved)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as copy:
        parts = {name: source.read(name).replace(b" />", b"/>") for name in source.namelist()}
        for old, new in changes:
            assert any(old in part for part in parts.values())
            parts = {name: part.replace(old, new) for name, part in parts.items()}
        for name, part in parts.items():
            copy.writestr(name, part)
    return result.getvalue()


def test_a_workbook_gives_the_output_of_the_clean_file(table):
    rows = [["Carriers"], [], [None, "id", "p"], [None, "007", 0.0065], [], [None, (8, "000"), "0.0146"]]
    book = workbook(about=[["column"], ["p"], ["the prevalence"]], data=[*rows, [], ["Source: Okamoto"]])
    assert table.rows(book) == table.rows("id,p\n007,0.0065\n008,0.0146\n")


def test_the_sheet_option_settles_a_tie(table):
    book = workbook(Old=[["p"], [0.1]], New=[["p"], [0.2]])
    assert "'Old', 'New' all have these columns; choose one with --sheet" in table.refusal(book)
    assert table.prevalences(book, "--sheet", "new") == [0.2]
    assert "no sheet 'x'; the sheets are 'Old', 'New'" in table.refusal(book, "--sheet", "x")
    assert "no column 'z'; the columns are 'p'" in table.refusal(book, "-p", "z")


@pytest.mark.parametrize("options", [[], ["--unit", "percent"], ["--unit", "fraction"]])
@pytest.mark.parametrize(
    "cell", [(0.0065, "0%"), (0.0065, "[Red]0.0%;-0.0%"), (0.65, '0.00"%"'), (0.65, r"0.00\%"), "0,65 %"]
)
def test_a_cell_is_the_percentage_that_it_shows(table, cell, options):
    assert table.prevalences(workbook(a=[["p (%)"], [cell]]), "-p", "p (%)", *options) == [0.0065]


def test_a_stored_number_is_never_in_thousands(table):
    book = workbook(a=[["p", "n"], ["0,1", 1.234]])
    assert table.rows(book, "-n", "n")[1][2:] == table.rows("p,n\n0.1,1.234\n", "-n", "n")[1][2:]


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        (datetime.datetime(2024, 5, 1), "'2024-05-01' is a date"),
        ((0.5, "h:mm"), "'12:00:00' is a date or a time"),
        (True, "'TRUE' is not a number"),
        ("#DIV/0!", "is not a number"),
        ("=A3/100", "'=A3/100' is a formula saved without its value"),
    ],
)
def test_what_is_stored_as_a_number_but_is_none_is_reported(table, cell, message):
    assert message in table.refusal(workbook(a=[["a", "p"], ["x", 0.1], ["y", cell]]))


def test_a_formula_is_read_by_its_saved_value(table):
    book = workbook(a=[["a", "p"], ["x", "=1/10"]])
    assert table.prevalences(edited(book, (b"<v/>", b"<v>0.1</v>"))) == [0.1]
    assert table.prevalences(edited(book, (b'<c r="B2">', b'<c r="B2" t="str">'))) == [None]
    zero = (b"<v/>", b"<v>0</v>")
    assert "without its value" in table.refusal(edited(book, zero))
    assert table.prevalences(edited(book, zero, (b'fullCalcOnLoad="1"', b""))) == [0]


def test_a_cell_merged_downwards_holds_for_each_row(table):
    book = workbook(a=[["a", "p"], ["x", 0.1], ["y"], ["z"]])
    book["a"].merge_cells("B2:B3")
    assert table.prevalences(book) == [0.1, 0.1, None]


def test_a_header_of_two_rows_may_have_merged_cells(table):
    book = workbook(a=[["p", "people"], [None, "n", "all"], [0.1, 8, 100]])
    book["a"].merge_cells("A1:A2")
    book["a"].merge_cells("B1:C1")
    assert table.prevalences(book, "-n", "n") == [0.1]


def test_a_wrong_stated_size_cuts_off_no_rows(table):
    content = edited(workbook(a=[["p"], [0.1], [0.2]]), (b'ref="A1:A3"', b'ref="A1:A2"'))
    assert table.prevalences(content) == [0.1, 0.2]


def test_a_damaged_workbook_is_refused(table):
    book = workbook(a=[["p"], [0.1]])
    entities = (b"<worksheet", b'<!DOCTYPE x [<!ENTITY e "text">]><worksheet')
    for content in (edited(book)[:900], edited(book, (b"</sheetData>", b"")), edited(book, entities)):
        assert "not a readable XLSX workbook" in table.refusal(content)


def test_a_workbook_past_the_limit_is_refused(table, monkeypatch):
    monkeypatch.setattr(caps, "UNPACKED_BYTES", 10**6)
    content = edited(workbook(a=[["p"], [0.1]]), (b"</sheetData>", b" " * 10**6 + b"</sheetData>"))
    assert "past the limit of 1 MB" in table.refusal(content)


def test_dates_and_formats_survive_from_workbook_to_workbook(table, tmp_path):
    cells = [datetime.datetime(2024, 5, 1), True, "12", -3, 0.0065]
    table.rows(workbook(a=[[*"abcdp"], [*cells[:-1], (0.0065, "0.00%")]]), "-o", tmp_path / "out.xlsx")
    written = openpyxl.load_workbook(tmp_path / "out.xlsx").active[2][:5]
    assert [cell.value for cell in written] == cells
    assert written[-1].number_format == "0.00%"


def test_a_format_that_shows_per_mille_gives_the_unit(table):
    assert table.prevalences(workbook(a=[["p"], [(6.5, '0.0"‰"')]])) == [0.0065]
