import subprocess
import sys

import pytest

from hbvsym.codegen.targets import c, javascript, r, workbook


@pytest.mark.parametrize(("target", "language"), [("c", c), ("r", r), ("R", r), ("js", javascript)])
def test_source_goes_to_standard_output_or_to_a_file(cli, tmp_path, target, language):
    printed, written = cli("export", target), cli("export", target, "-o", tmp_path / "file")
    assert (printed.status, printed.out, printed.err) == (0, language.source(), "")
    assert (written.status, written.out, written.err) == (0, "", f"wrote {tmp_path / 'file'}\n")
    assert (tmp_path / "file").read_text() == printed.out


def test_a_workbook_is_the_same_in_a_file_and_through_a_pipe_from_another_process(cli, tmp_path):
    assert cli("export", "xlsx", "-o", tmp_path / "a.xlsx").status == 0
    piped = subprocess.run(
        [sys.executable, "-m", "hbvsym", "export", "xlsx"], capture_output=True, check=True
    )
    assert piped.stdout == (tmp_path / "a.xlsx").read_bytes() == workbook.content()


def test_a_workbook_is_not_poured_onto_a_terminal(cli, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    outcome = cli("export", "xlsx")
    assert (outcome.status, outcome.out) == (2, "")
    assert "add -o" in outcome.err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([], "required: target"),
        (["fortran"], "invalid choice"),
        (["c", "-o", "hbvsym.R"], ".r is another format"),
        (["xlsx", "-o", "hbvsym.csv"], "end it in .xlsx"),
        (["xlsx", "-o", "a.xlsx", "--model", "cumulative"], "the paper's needle only"),
        (["c", "-o", ""], "-o is empty"),
        (["c", "-o", "."], "it names a folder"),
        (["r", "-o", "nowhere/hbvsym.R"], "cannot write nowhere/hbvsym.R"),
    ],
)
def test_bad_input_is_one_line_and_writes_nothing(cli, tmp_path, monkeypatch, words, cause):
    monkeypatch.chdir(tmp_path)
    outcome = cli("export", *words)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert cause in outcome.err
    assert not list(tmp_path.iterdir())
