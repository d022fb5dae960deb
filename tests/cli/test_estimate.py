import json

import pytest

SEVEN = ("estimate", "--cases", 7, "--people", 400, "-n", 10, "-p", "3%")


def test_json_has_the_estimate_its_interval_and_the_chance_at_the_assumed_risk(cli):
    answer = json.loads(cli(*SEVEN, "--json").out)
    found = [answer[key] for key in ("estimate", "low", "high", "chance_of_at_least")]
    assert found == pytest.approx([0.1414992, 0.05197755656, 0.42954468999, 0.2425518906], rel=1e-6)


def test_no_cases_give_an_upper_bound(cli):
    out = cli(*SEVEN, "--cases", 0).out
    assert "0% to 9.214%" in out and "upper bound" in out


@pytest.mark.parametrize("cases", [200, 400])
def test_a_count_that_no_risk_explains_is_said_to_be_so(cli, cases, tmp_path):
    outcome = cli(*SEVEN, "--cases", cases, "--plot", tmp_path / "likelihood.svg")
    assert outcome.status == 1 and "Even r = 100% cannot explain" in outcome.out
    assert "Most likely" not in outcome.out
    answer = json.loads(cli(*SEVEN, "--cases", cases, "--json").out)
    assert (answer["estimate"], answer["low"], answer["high"], answer["explained"]) == (
        None,
        None,
        None,
        False,
    )


def test_the_plot_has_the_format_of_its_name(cli, tmp_path):
    assert cli(*SEVEN, "--plot", tmp_path / "likelihood.pdf").status == 0
    assert (tmp_path / "likelihood.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("--cases", 401), "more cases than people"),
        (("--people", "1e9"), "1 to 1,000,000"),
        (("--plot", "likelihood.docx"), ".png, .pdf or .svg"),
    ],
)
def test_bad_input_is_refused(cli, words, message):
    outcome = cli(*SEVEN, *words)
    assert (outcome.status, outcome.out) == (2, "") and message in outcome.err
