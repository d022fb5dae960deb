import csv
import io
import os
import subprocess
import sys
from fractions import Fraction

import pytest

import hbvsym
from hbvsym import reference


@pytest.fixture
def run(cli, tmp_path):
    """The rows, as dictionaries, that the command gives for a text."""

    def rows(content, *options):
        (tmp_path / "in.csv").write_text(content)
        outcome = cli("table", tmp_path / "in.csv", "-p", "p", *options)
        assert outcome.status == 0, outcome.err
        return list(csv.DictReader(io.StringIO(outcome.out)))

    return rows


def close_to(value):
    return pytest.approx(float(value), rel=1e-13, abs=0)


@pytest.mark.parametrize(
    ("name", "model"), [("persistent", hbvsym.Persistent()), ("flushing:0.5", hbvsym.Flushing(0.5))]
)
def test_each_input_may_be_a_column(run, name, model):
    content = "id,p,people,risk,times\n007,0.65%,7.5,20%,4\n"
    (row,) = run(content, "-n", "people", "-r", "risk", "--rounds", "times", "--model", name)
    assert list(row.values())[:5] == ["007", "0.65%", "7.5", "20%", "4"]
    cases = reference.new_infections(7.5, 0.0065, 0.2, model=model)
    assert {name: float(row[name]) for name in list(row)[5:]} == {
        "new_infections": close_to(cases),
        "incidence": close_to(cases / 7.5),
        "prevalence_after": close_to(reference.prevalence_after(7.5, 0.0065, 0.2, 4, model=model)),
        "infections_per_100k": close_to(cases / 7.5 * 100_000),
    }


@pytest.mark.parametrize("cells", [",8,0.1,1", "0.1,,0.1,1", "0.1,8,,1", "0.1,8,0.1,", "0.1,,0.1,0"])
def test_any_missing_input_empties_every_result(run, cells):
    options = ["-n", "n", "-r", "r", "--rounds", "k", "--low", "a", "--high", "b", "--target", "30%"]
    (row,) = run(f"a,b,p,n,r,k\n0.05,0.2,{cells}\n", *options)
    assert list(row.values())[6:] == [""] * 13


def test_the_range_of_new_infections_includes_the_peak(run):
    content = "p,a,b\n30%,25%,90%\n30%,NA,90%\n"
    row, without = run(content, "-n", "2", "-r", "1", "--low", "a", "--high", "b")
    ends = [float(value) for value in list(row.values())[7:]]  # K = p·q for two people.
    assert ends == [close_to(end) for end in (0.09, 0.25, 0.045, 0.125, 0.34375, 0.945, 4500, 12500)]
    assert float(without["new_infections"]) == close_to(0.21)
    assert list(without.values())[7:] == [""] * 8


def test_a_target_adds_the_group_size_that_reaches_it(run):
    options = ["-n", "8", "--rounds", "4", "--target"]
    (row,) = run("p\n0.65%\n", *options, "1.46%")
    assert float(row["group_size_for_target"]) == pytest.approx(5.57428820695, abs=1e-10)
    rows = run("p,t\n0.65%,99%\n0.65%,0.1%\n0.65%,\n", *options, "t")
    assert [row["group_size_for_target"] for row in rows] == ["inf", "1.0", ""]


def test_the_sample_follows_from_the_paper_s_regression(cli):
    def at_birth(year):
        return (
            (Fraction("0.0357") - Fraction("0.0006") * (year - 1950)) * Fraction("0.225") * Fraction("0.85")
        )

    outcome = cli("table", "--sample", "-p", "at_birth", "-n", "8")
    assert "r = 10% (assumed" in outcome.err
    rows = list(csv.DictReader(io.StringIO(outcome.out)))
    assert [row["as_adults"] for row in rows] == ["1.46%", *["NA"] * 5, "0.23%"]
    for row in rows:
        first, last = map(int, row["cohort"].split("-"))
        written = [Fraction(row[name].rstrip("%")) / 100 for name in ("high", "at_birth", "low")]
        assert written == [at_birth(first), at_birth(first + 2), at_birth(last)]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--low", "low"], "give both"),
        (["-r", "10"], "did you mean 10%"),
        (["-n", "0.5"], "at least 1"),
        (["-n", " "], "is empty"),
        (["--rounds", "1e9"], "rounds must be"),
        (["--unit", "permille"], "give percent or fraction"),
        (["--unit", "r=percent"], "none is named for r"),
        (["--sheet", "a"], "for workbooks"),
    ],
)
def test_bad_options_are_refused(cli, options, message):
    outcome = cli("table", "--sample", "-p", "at_birth", "-n", "8", *options)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_a_pipe_is_read_in_any_encoding_and_written_as_utf8():
    command = [sys.executable, "-m", "hbvsym", "table", "-", "-p", "p", "-n", "2", "-r", "1"]
    content = "地域;p\n東京;５０％\n".encode("cp932")
    done = subprocess.run(command, input=content, capture_output=True, env=os.environ | {"LC_ALL": "C"})
    assert done.stdout.decode().splitlines()[1].startswith("東京,５０％,0.2")


def test_a_terminal_gets_a_table_and_a_progress_bar(cli, monkeypatch):
    monkeypatch.setattr("hbvsym.cli.table._SECONDS_BEFORE_A_BAR", 0)
    for stream in (sys.stdout, sys.stderr):
        monkeypatch.setattr(stream, "isatty", lambda: True)
    outcome = cli("table", "--sample", "-p", "at_birth", "-n", "5", "--rounds", "4")
    assert outcome.out.splitlines()[3].split()[:2] == ["1951-1955", "0.6483375%"]
    assert "reading" in outcome.err


def test_a_piped_line_without_end_is_refused_before_it_is_all_read(cli, monkeypatch):
    piped = io.BytesIO(b"x" * 10**7)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(piped))
    assert "longer than the limit" in cli("table", "-", "-p", "p", "-n", "8").err
    assert piped.tell() < 10**7
