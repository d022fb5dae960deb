import csv
import os
import subprocess
import sys
import zipfile

import openpyxl
import pytest

import hbvsym
from hbvsym.tables import caps
from tests.programs import program

FORMULAS = ["=1+1", "+1+1", "-1+1", "@SUM(A1)", " =1+1"]
OTHERS = [
    "-5",
    "-0.50",
    "-1.5E-03",
    "-5%",
    "-",
    "+",
    "+/-",
    "007",
    "1E5",
    "12345678901234567890",
    "#N/A",
    "東京",
]
CONTENT = "=a,p\n" + "".join(f"{cell},0.0065\n" for cell in FORMULAS + OTHERS)
GUARDED = [f"'{cell}" for cell in ["=a", *FORMULAS]] + OTHERS


def first_column(path, separator=","):
    with open(path, encoding="utf-8", newline="") as file:
        return [row[0] for row in csv.reader(file, delimiter=separator)]


def test_csv_keeps_formulas_as_text_and_negative_numbers_as_they_are(table, tmp_path):
    for name, separator in (("out.csv", ","), ("out.tsv", "\t")):
        assert table.rows(CONTENT, "-o", tmp_path / name) == []
        assert "put ' before 6 cells" in table.notices
        assert first_column(tmp_path / name, separator) == GUARDED


def test_a_pipe_gets_formulas_as_written_but_a_redirected_file_does_not(table, tmp_path, monkeypatch):
    source, sink = os.pipe()
    for destination, notice in ((sink, "passed on 6 cells"), (tmp_path / "out.csv", "put ' before 6 cells")):
        with open(destination, "w") as stream, monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", stream)
            assert notice in table.run(CONTENT).err
    assert first_column(source) == ["=a", *FORMULAS, *OTHERS]
    assert first_column(tmp_path / "out.csv") == GUARDED


def test_xlsx_holds_text_as_text_and_every_digit_of_the_results(table, tmp_path):
    table.rows(CONTENT, "-o", tmp_path / "out.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert [cell.value for cell in sheet["A"]] == ["=a", *FORMULAS, -5, -0.5, -0.0015, -0.05, *OTHERS[4:]]
    assert {cell.data_type for cell in sheet["A"]} == {"s", "n"}
    assert sheet["C2"].value == hbvsym.new_infections(8, 0.0065, 0.1)


def test_xlsx_has_numbers_for_decimal_commas(table, tmp_path):
    table.rows("a;b;p\n-0,5;1.234;0,1\n", "-o", tmp_path / "out.xlsx")
    assert [c.value for c in openpyxl.load_workbook(tmp_path / "out.xlsx").active[2][:3]] == [
        -0.5,
        "1.234",
        0.1,
    ]


def test_a_control_character_survives_a_workbook(table, tmp_path):
    table.rows("a,p\nx\x07y,0.1\n", "-o", tmp_path / "out.xlsx")
    assert table.rows((tmp_path / "out.xlsx").read_bytes())[1][0] == "x\x07y"


def test_libreoffice_shows_each_cell_as_it_was_written(table, tmp_path):
    table.rows(CONTENT, "-o", tmp_path / "out.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    as_shown = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,true,true"
    command = [program("soffice"), profile, "--headless", "--convert-to", as_shown, "out.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=180)
    assert first_column(tmp_path / "out.csv") == ["=a", *FORMULAS, *OTHERS]


def test_what_a_sheet_cannot_hold_is_refused(table, tmp_path, monkeypatch):
    output = tmp_path / "out.xlsx"
    assert "write CSV" in table.refusal(f"a,p\n{'x' * 40_000},0.1\n", "-o", output)
    monkeypatch.setattr(caps, "SHEET_ROWS", 2)
    assert "write CSV" in table.refusal("p\n0.1\n0.2\n", "-o", output)
    assert os.listdir(tmp_path) == ["input"]


def test_an_added_name_never_takes_the_place_of_a_column(table):
    header, row = table.rows("p,Incidence,incidence_2\n0.1,a,b\n")
    assert header[1:5] == ["Incidence", "incidence_2", "new_infections", "incidence_3"]
    assert row[1:3] == ["a", "b"]


def test_a_bad_row_leaves_an_earlier_output_as_it_was(table, tmp_path):
    output = tmp_path / "out.csv"
    output.write_text("before")
    table.refusal("p\n0.1\n5-10\n", "-o", output)
    assert output.read_text() == "before"


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_the_input_is_not_replaced_under_any_name(table, tmp_path, link):
    table.path.touch()
    link(table.path, tmp_path / "alias.csv")
    for name in ("input", "alias.csv"):
        assert "is the input file" in table.refusal("p\n0.1\n", "-o", tmp_path / name)
    assert table.path.read_text() == "p\n0.1\n"


def test_an_unknown_kind_of_output_is_refused(table, tmp_path):
    assert ".csv, .tsv or .xlsx" in table.refusal("p\n0.1\n", "-o", tmp_path / "out.xls")


@pytest.mark.parametrize(("suffix", "other"), [("csv", ";"), ("csv", "\t"), ("tsv", ";"), ("tsv", ",")])
def test_no_formula_comes_alive_under_another_list_separator(table, tmp_path, suffix, other):
    cells = [f"x{other}=1+1{other}y", f'x{other} ""@A1""', "x\n+1+1", f"a{other}-2{other}b"]
    output = tmp_path / f"out.{suffix}"
    assert table.run("a,p\n" + "".join(f'"{cell}",0.1\n' for cell in cells), "-o", output).status == 0
    pieces = [x.strip(' "') for line in output.read_text().splitlines() for x in line.split(other)]
    assert [piece for piece in pieces if piece.startswith(tuple("=+-@"))] == ["-2"]


def test_more_digits_than_a_sheet_shows_stay_as_written(table, tmp_path):
    cells = ["0.12345678901234566", "1234567.123456789", "0.123456789012345"]
    table.run("a,p\n" + "".join(f"{cell},0.1\n" for cell in cells), "-o", tmp_path / "out.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert [cell.value for cell in sheet["A"][1:]] == [*cells[:2], 0.123456789012345]


@pytest.mark.parametrize("serial", [99999999, -700000, 60, 0, 45000.123456789])
def test_a_number_in_the_format_of_a_date_is_passed_through(table, tmp_path, serial):
    book = openpyxl.Workbook()
    book.active.append(["a", "p"])
    book.active.append([serial, 0.1])
    book.active["A2"].number_format = "yyyy-mm-dd"
    assert "#VALUE" not in table.rows(book)[1][0]
    table.run(book, "-o", tmp_path / "out.xlsx")
    assert (
        f"<v>{serial}</v>" in zipfile.ZipFile(tmp_path / "out.xlsx").read("xl/worksheets/sheet1.xml").decode()
    )
