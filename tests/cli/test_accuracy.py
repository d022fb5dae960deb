import json
import os

import pytest

import hbvsym
from hbvsym.cli import accuracy


@pytest.fixture
def few_functions(monkeypatch):
    monkeypatch.setattr(accuracy, "SUBJECTS", accuracy.SUBJECTS[:3])


def test_every_function_keeps_its_bound(cli, monkeypatch):
    monkeypatch.delenv("HBVSYM_BACKEND", raising=False)
    outcome = cli("accuracy", "--json", "--seed", 7)
    report = json.loads(outcome.out, parse_constant=pytest.fail)
    for row in report["functions"]:
        assert row["points"] > 0
        assert row["mean_ulp"] <= row["worst_ulp"] <= row["bound_ulp"], row
    assert (outcome.status, report["backend"]) == (0, "numpy")
    assert report["plain_lambdify"]["regions"]["rare"]["worst_ulp"] > 1e11
    assert "HBVSYM_BACKEND" not in os.environ


@pytest.mark.usefixtures("few_functions")
def test_the_report_names_the_back_end_and_each_region(cli, monkeypatch, tmp_path):
    monkeypatch.setenv("HBVSYM_BACKEND", "numba")
    outcome = cli("accuracy", "--points", 5, "--plot", tmp_path / "errors.svg")
    assert outcome.status == 0
    for words in ["Back end: numba", "plain lambdify", "worst / mean", "huge n", "prevalence_after"]:
        assert words in outcome.out
    assert "<svg" in (tmp_path / "errors.svg").read_text()
    assert os.environ["HBVSYM_BACKEND"] == "numba"


@pytest.mark.usefixtures("few_functions")
def test_a_function_past_its_bound_is_named_with_status_1(cli, monkeypatch):
    monkeypatch.setattr(hbvsym, "incidence", lambda n, p, r, model: n * float("nan"))
    text, data = cli("accuracy", "--points", 2), cli("accuracy", "--points", 2, "--json")
    assert (text.status, data.status) == (1, 1)
    assert "PAST ITS BOUND: incidence." in text.out
    row = json.loads(data.out, parse_constant=pytest.fail)["functions"][1]
    assert (row["within_bound"], row["worst_ulp"]) == (False, None)


@pytest.mark.parametrize(
    ("words", "message"),
    [("--points 0", "at least 1"), ("--points 1e9", "at most 20,000"), ("--plot errors.txt", ".png")],
)
def test_bad_input_gets_one_line_and_status_2(cli, words, message):
    outcome = cli("accuracy", *words.split())
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert message in outcome.err
