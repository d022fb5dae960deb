"""The workbook, with inputs typed into it and then recalculated by LibreOffice."""

import io
import re
import subprocess
import time
import zipfile

import openpyxl
import pytest

import hbvsym
from hbvsym import reference
from hbvsym.codegen.targets import workbook
from tests.codegen.targets.domain import PREVALENCES, QUANTITIES, SIZES
from tests.programs import program

INPUTS = ("group_size", "prevalence", "risk", "rounds")
AS_SHIPPED = (8, 0.0065, 0.1, 4)
STARTS = [(0.3, 1, 1), (0.5, 1, 3), (1e-12, 0.1, 2), (1, 1, 2), (0, 1, 5), (1e-12, 1, 30), (0.0065, 0.1, 0)]
STARTS += [(1e-12, 1e-9, 10), (0.1, 0, 3), (1e-12, 0.1, 4)]
SWEPT = [(n, *start) for n, start in zip(SIZES, STARTS, strict=True)]
LONGEST = (3, 1e-12, 0.25, workbook.MOST_ROUNDS)
BAD = {
    (0.5, 0.1, 0.1, 4): ["n"],
    (8, 1.46, 0.1, 0): ["p"],
    (8, 0.1, None, 2.5): ["r", "rounds"],
    ("eight", "=1/0", -0.1, workbook.MOST_ROUNDS + 1): ["n", "p", "r", "rounds"],
}


@pytest.fixture(scope="module")
def content():
    return workbook.content()


@pytest.fixture(scope="module")
def book(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def named(book, name):
    ((sheet, place),) = book.defined_names[name].destinations
    return book[sheet][place.replace("$", "")]


def enter(cell, value):
    cell.value = repr(value) if isinstance(value, float) else value
    if isinstance(value, float):
        cell.data_type = "n"  # Given a float, openpyxl would keep 16 digits of the 17.


def rows_under(sheet, heading):
    rows = list(sheet.values)
    return rows[[row[0] for row in rows].index(heading) + 1 :]


def within_tolerance(values, exact):
    return all(abs(value - right) <= 1e-12 * right for value, right in zip(values, exact, strict=True))


def one_round(n, p, r):
    return [getattr(reference, name)(n, p, r, digits=20) for name in QUANTITIES]


@pytest.fixture(scope="module")
def recalculated(content, tmp_path_factory):
    """A workbook for each scenario. In those of SWEPT, the last rows of the working start at PREVALENCES."""
    office, folder = program("soffice"), tmp_path_factory.mktemp("workbooks")
    files = {inputs: f"{place}.xlsx" for place, inputs in enumerate([AS_SHIPPED, LONGEST, *BAD, *SWEPT])}
    (folder / files[AS_SHIPPED]).write_bytes(content)
    book = openpyxl.load_workbook(io.BytesIO(content))
    for inputs in [LONGEST, *BAD, *SWEPT]:
        for name, value in zip(INPUTS, inputs, strict=True):
            enter(named(book, name), value)
        if inputs in SWEPT:
            for cell, p in zip(book["Working"]["B"][-len(PREVALENCES) :], PREVALENCES, strict=True):
                enter(cell, p)
        book.save(folder / files[inputs])
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", "xlsx", "--outdir", "done", *files.values()]
    subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=280)
    return {
        key: openpyxl.load_workbook(folder / "done" / file, data_only=True) for key, file in files.items()
    }


@pytest.mark.parametrize("inputs", [AS_SHIPPED, LONGEST, *SWEPT], ids=str)
def test_the_results_and_the_row_of_each_round_agree_with_the_reference(inputs, recalculated):
    book, (n, p, r, rounds) = recalculated[inputs], inputs
    path = reference.trajectory(n, p, r, rounds, digits=20)
    results = [named(book, name).value for name in QUANTITIES]
    assert within_tolerance(results, [*one_round(n, p, r)[:2], path[-1]])

    shown = [row for row in rows_under(book["Calculator"], "Round") if any(row)]
    assert [row[0] for row in shown] == list(range(1, rounds + 1))
    assert within_tolerance([row[3] for row in shown], path[1:])
    for (_, infections, incidence, _), before in zip(shown, path, strict=False):
        exact = one_round(n, before, r)[:2]
        if before < 0.999:
            assert within_tolerance([infections, incidence], exact)
        else:  # A stored prevalence so close to 1 leaves few digits of 1 − p.
            assert abs(infections - exact[0]) <= 1e-15 * n
            assert abs(incidence - exact[1]) <= 1e-15


@pytest.mark.parametrize("inputs", SWEPT, ids=str)
def test_a_round_agrees_with_the_reference_from_any_prevalence(inputs, recalculated):
    n, _, r, _ = inputs
    rows = rows_under(recalculated[inputs]["Working"], "round")[-len(PREVALENCES) :]
    for p, row in zip(PREVALENCES, rows, strict=True):
        assert within_tolerance(row[-3:], one_round(n, p, r)), p


@pytest.mark.parametrize("inputs", BAD, ids=str)
def test_bad_input_is_explained_beside_its_cell_and_gives_no_number(inputs, recalculated):
    book = recalculated[inputs]
    notes = [named(book, name).offset(column=1).value for name in INPUTS]
    assert re.findall(r"Error: (\w+) must be", " ".join(notes)) == BAD[inputs]
    assert [named(book, name).value for name in QUANTITIES] == ["#N/A"] * 3
    assert not any(any(row) for row in rows_under(book["Calculator"], "Round"))
    assert all(
        str(value).startswith("#") for row in rows_under(book["Working"], "round") for value in row[-3:]
    )


def test_each_input_has_a_label_and_refuses_what_is_out_of_range(book):
    rules = {str(rule.sqref): rule for rule in book["Calculator"].data_validations.dataValidation}
    found = {}
    for cell in (named(book, name) for name in INPUTS):
        rule = rules[cell.coordinate]
        assert rule.showErrorMessage
        found[cell.offset(column=-1).value] = (rule.type, rule.operator, rule.formula1, rule.formula2)
    assert found == {
        "people per needle, n": ("decimal", "greaterThanOrEqual", "1", None),
        "prevalence at the start, p": ("decimal", "between", "0", "1"),
        "chance that a contaminated needle infects, r": ("decimal", "between", "0", "1"),
        "rounds of injections": ("whole", "between", "0", "100"),
    }


def test_it_is_headed_by_the_formula_and_the_version(book):
    heading = " ".join(cell.value for cell in book["Calculator"]["A"][:6])
    assert "r*q*(n - (1 - q^n)/p)" in heading
    assert f"hbvsym {hbvsym.__version__}" in heading


def test_formulas_use_only_functions_that_every_spreadsheet_has(book):
    formulas = [cell.value for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    used = {name for formula in formulas for name in re.findall(r"([\w.]+)\(", formula)}
    assert used == {"AND", "IF", "INDEX", "INT", "ISNUMBER", "LOG", "MAX", "MIN", "NA", "POWER"}


def test_it_holds_no_macro_and_is_calculated_on_opening(content, book):
    assert all(name.endswith((".xml", ".rels")) for name in zipfile.ZipFile(io.BytesIO(content)).namelist())
    assert book.calculation.fullCalcOnLoad


def test_a_rerun_at_another_time_gives_the_same_bytes(content, book, monkeypatch):
    monkeypatch.setattr(time, "time", lambda: 2e9)
    assert workbook.content() == content
    assert book.properties.created.year == book.properties.modified.year == 1980
