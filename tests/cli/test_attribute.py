import json

import pytest

from hbvsym._summaries import POPULATION_CAVEAT

COHORT = ("attribute", "--birth", "0.65%", "--observed", "1.46%", "--rounds", 4, "-n", 5)


def test_json_has_the_parts_and_the_prediction(cli):
    answer = json.loads(cli(*COHORT, "--population", 1e6, "--json").out)
    found = [answer[key] for key in ("vertical", "sharing", "other", "predicted", "sharing_people")]
    assert found == pytest.approx([0.0065, 0.006824017, 0.001275983, 0.013324017, 6824.017], rel=1e-6)
    assert (answer["overshoot"], answer["warning"], answer["intervals"]) == (0, None, None)


def test_an_overshoot_is_said_plainly(cli):
    fitting, overshooting = (" ".join(cli(*COHORT, "-n", n).out.split()) for n in (5, 100))
    assert "overshoots" not in fitting
    assert "The model overshoots: it predicts 25.91% where 1.46% was observed" in overshooting
    assert POPULATION_CAVEAT in fitting and POPULATION_CAVEAT in overshooting


def test_survey_counts_give_an_interval_by_a_stated_method(cli):
    answer = json.loads(cli(*COHORT, "--observed", "146/10000", "--json").out)
    assert answer["intervals"]["share"]["low"] < answer["share"] < answer["intervals"]["share"]["high"]
    assert "Clopper-Pearson" in answer["method"]
    assert "part of the inputs' intervals" in answer["warning"]


def test_a_range_gives_an_interval_and_no_estimate(cli):
    answer = json.loads(cli(*COHORT, "-n", "2..5", "--json").out)
    assert answer["sharing"] is None
    assert answer["intervals"]["sharing"]["high"] == pytest.approx(0.006824017, rel=1e-6)


def test_with_no_carriers_there_is_no_share(cli):
    assert "no carriers were observed" in cli(*COHORT, "--observed", 0).out
    assert json.loads(cli(*COHORT, "--observed", 0, "--json").out)["share"] is None


@pytest.mark.parametrize(("observed", "message"), [("1.46", "did you mean"), ("100/3", "positive/tested")])
def test_bad_input_is_refused(cli, observed, message):
    outcome = cli(*COHORT, "--observed", observed)
    assert outcome.status == 2 and message in outcome.err
