import json

import pytest

COHORT = ("--target", "1.46%", "-p", "0.65%")


def strict(text):
    return json.loads(text, parse_constant=pytest.fail)


@pytest.mark.parametrize(
    ("words", "value", "shown"),
    [
        ("group-size --rounds 4", 5.57428820695, "In whole people: 6 (6 give 1.56%; 5 give 1.332%)"),
        ("group-size", 27.4929631952, "Group size: 27.493 per needle"),
        ("transmission -n 5 --rounds 4", 0.11416000849378277, "r = 11.416%"),
        ("rounds -n 5", 5, "after 4 it is 1.332%"),
    ],
)
def test_the_papers_cohort_is_solved(cli, words, value, shown):
    text, data = cli("solve", *words.split(), *COHORT), cli("solve", *words.split(), *COHORT, "--json")
    assert (text.status, data.status, text.err) == (0, 0, "")
    assert shown in text.out
    assert strict(data.out)["value"] == pytest.approx(value, rel=1e-11)


def test_whole_answers_are_json_integers(cli):
    assert '"whole": 6,' in cli("solve", "group-size", *COHORT, "--rounds", 4, "--json").out
    assert '"value": 5,' in cli("solve", "rounds", *COHORT, "-n", 5, "--json").out


def test_a_vast_group_is_not_counted_to_the_person(cli):
    outcome = cli("solve", "group-size", "--target", "5%", "-p", "1e-100")
    assert outcome.out.startswith("Group size: 1.59362e+100 per needle\n\n")


def test_an_assumed_risk_is_said_to_be(cli):
    assert "assumed" in cli("solve", "group-size", *COHORT).out
    assert "assumed" not in cli("solve", "group-size", *COHORT, "-r", "10%").out
    assert "HCV" in cli("solve", "group-size", *COHORT, "--virus", "hcv").out


@pytest.mark.parametrize(
    ("words", "ceiling", "shown"),
    [
        ("group-size --target 1.46% --rounds 4 --model flushing:0", 0.00949, "0.9491%"),
        ("group-size --target 50%", 0.10585, "10.5"),
        ("group-size --target 10.585%", 0.10585, "10.585%,"),
        ("group-size --target 50% --rounds 0", 0.0065, "0.65%"),
        ("transmission --target 1.46% -n 2", 0.009729, "0.9729%"),
        ("rounds --target 1.46% -n 1", 0.0065, "0.65%"),
        ("rounds --target 100% -n 50 -r 100%", 1, "100%"),
    ],
)
def test_out_of_reach_gives_the_ceiling_and_status_1(cli, words, ceiling, shown):
    text, data = (cli("solve", *words.split(), "-p", "0.65%", *extra) for extra in ([], ["--json"]))
    assert (text.status, data.status) == (1, 1)
    assert f"The ceiling is {shown}" in text.out
    assert strict(data.out)["value"] is None
    assert strict(data.out)["ceiling"] == pytest.approx(ceiling, rel=1e-3)


def test_a_target_that_takes_certain_transmission_is_within_reach(cli):
    outcome = cli("solve", "transmission", "--target", "0.405", "-p", "0.3", "-n", 2, "--json")
    assert strict(outcome.out)["value"] == 1  # 0.3 + 0.3·0.7/2, which floats put just below 0.405.


@pytest.mark.parametrize(("words", "value"), [("group-size", 2), ("rounds -n 2", 1)])
def test_a_target_that_is_exactly_reached_needs_no_more(cli, words, value):
    outcome = cli("solve", *words.split(), "--target", "24.912%", "-p", "24%", "--json")
    answer = strict(outcome.out)  # 0.24 + 0.1·0.24·0.76/2, which floats put just below 0.24912.
    assert answer["value"] == answer.get("whole", value) == value


def test_a_near_miss_is_shown_with_the_digits_that_tell_it_from_the_target(cli):
    assert "after 138 it is 1.45998%" in cli("solve", "rounds", *COHORT, "-n", 5, "--virus", "hiv").out


@pytest.mark.parametrize("words", ["group-size", "transmission -n 5", "rounds -n 5"])
def test_a_target_below_the_start_needs_no_sharing(cli, words):
    outcome = cli("solve", *words.split(), "--target", "0.23%", "-p", "0.3%")
    assert outcome.status == 0
    assert "no sharing is needed" in outcome.out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("group-size -n 5", "leave out -n"),
        ("transmission -n 5 -r 0", "leave out -r"),
        ("transmission -n 5 --virus hiv", "leave out --virus"),
        ("rounds -n 5 --rounds 2", "leave out --rounds"),
        ("rounds", "needs -n"),
        ("prevalence", "invalid choice"),
        ("group-size --target 1.46", "did you mean 1.46%"),
        ("group-size --rounds 1e9", "10,000"),
        ("rounds -n 2 -r 1e-30", "limit of 10,000 rounds"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(cli, words, message):
    outcome = cli("solve", *COHORT, *words.split())
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert message in outcome.err
