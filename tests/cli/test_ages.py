import json

import pytest

RISK = ("risk", "-n", 8, "-p", "0.65%")
SOLVE = ("--target", "1.46%", "-p", "0.65%")


def test_risk_shows_carriers_and_infections_apart(cli, tmp_path):
    answer = json.loads(cli(*RISK, "--age", "0,1,3,5", "--json").out)
    assert (answer["rounds"], answer["prevalence_after"]) == (4, pytest.approx(0.0121450610963))
    assert answer["ever_infected"][-1] > 1.5 * answer["prevalence_after"]
    out = cli(*RISK, "--age", 3, "--rounds", 4, "--plot", tmp_path / "ages.png").out
    assert "1.015% (ever infected:" in out and "Edmunds" in out
    assert (tmp_path / "ages.png").read_bytes().startswith(b"\x89PNG")


def test_a_range_with_ages_runs_from_the_lowest_inputs_to_the_highest(cli):
    answer = json.loads(cli(*RISK, "-n", "1..8", "--age", "0,1,3,5", "--json").out)
    assert answer["prevalence_after"] == {"low": 0.0065, "high": pytest.approx(0.0121450610963)}


def test_solve_takes_the_ages(cli):
    answer = json.loads(cli("solve", "group-size", *SOLVE, "--age", "0,1,3,5", "--json").out)
    assert (answer["value"], answer["whole"], answer["rounds"]) == (pytest.approx(10.41107493), 11, 4)
    risk = cli("solve", "transmission", *SOLVE, "-n", 14.6786825, "--age", 3, "--rounds", 4, "--json")
    assert json.loads(risk.out)["value"] == pytest.approx(0.1)
    assert cli("solve", "rounds", *SOLVE, "-n", 15, "--age", 3).out.startswith("Rounds: 4 ")


@pytest.mark.parametrize("words", [("group-size",), ("transmission", "-n", 8), ("rounds", "-n", 8)])
def test_adults_cannot_make_most_people_carriers(cli, words):
    outcome = cli("solve", *words, "--target", "50%", "-p", "1%", "--age", 30)
    assert outcome.status == 1 and "The ceiling is" in outcome.out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ((*RISK, "--age", 3, "--virus", "hcv"), "hepatitis B only"),
        (("solve", "group-size", *SOLVE, "--age", 3, "--virus", "hiv"), "hepatitis B only"),
        ((*RISK, "--age", "0,5", "--rounds", 4), "lists 2 rounds, not 4"),
        ((*RISK, "-n", "8,9,10", "--age", "0,5"), "lists 2 rounds, not 3"),
        ((*RISK, "--age", "-1"), "0 to 120"),
        ((*RISK, "--age", 3, "--elasticities"), "leave out --age"),
        ((*RISK, "-n", "5..9", "--age", "5,0"), "falls from 5 to 0"),
        (("solve", "rounds", *SOLVE, "-n", 8, "--age", "0,1"), "one age"),
        (("solve", "group-size", *SOLVE, "--age", 3, "--rounds", "1e12"), "10,000"),
    ],
)
def test_ages_that_do_not_fit_are_refused(cli, words, message):
    outcome = cli(*words)
    assert outcome.status == 2 and message in outcome.err


def test_a_target_below_the_start_prompts_the_question_of_an_attack_rate(cli):
    words = "solve", "transmission", "--target", "1.75%", "-p", "3%", "-n", 10
    said = " ".join(cli(*words).out.split())
    assert "attack rate" in said and "--target 4.75%" in said and "hbvsym estimate" in said
    assert "attack rate" in json.loads(cli(*words, "--json").out)["note"]
