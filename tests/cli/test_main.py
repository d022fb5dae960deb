import subprocess
import sys

import pytest

import hbvsym


def test_python_dash_m_is_the_same_program():
    run = subprocess.run([sys.executable, "-m", "hbvsym", "--version"], capture_output=True, text=True)
    assert (run.returncode, run.stdout) == (0, f"hbvsym {hbvsym.__version__}\n")


def test_no_command_lists_the_commands(cli):
    outcome = cli()
    assert outcome.status == 2
    assert "reproduce" in outcome.err


@pytest.mark.parametrize(
    ("words", "named"),
    [("rsik", "rsik"), ("risk -n 8 -p 1% --round 4", "--round"), ("risk -n 8 -p -1%", "-1%")],
)
def test_a_mistyped_line_gets_one_line_that_names_the_word(cli, words, named):
    outcome = cli(*words.split())
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert named in outcome.err


def test_a_fault_of_ours_is_no_traceback(cli, monkeypatch):
    monkeypatch.delenv("HBVSYM_DEBUG")
    monkeypatch.setattr("hbvsym.cli.risk.run", lambda _: 1 / 0)
    outcome = cli("risk", "-n", 8, "-p", "1%")
    assert (outcome.status, outcome.err.count("\n")) == (70, 1)
