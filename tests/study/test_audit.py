import json

import pytest

from hbvsym import study
from hbvsym.study import _audit, _findings
from hbvsym.study._verdicts import PaperClaim, Quantity, Relation

EXPECTED = {
    "five_or_more": (0.0146, 0.013324017, "does not hold"),
    "as_few_as_five": (5, 6, "does not hold"),
    "observed_size_rounds_1": (20, 27.4929631952, "holds as a bound"),
    "observed_size_rounds_2": (10, 11.3118696882, "holds as a bound"),
    "observed_size_rounds_3": (7, 7.34470107011, "holds as a bound"),
    "observed_size_rounds_4": (5, 5.57428820695, "holds as a bound"),
    "hypothetical_size_rounds_4": (15, 15.5714811935, "holds as a bound"),
    "hypothetical_size_rounds_5": (10, 11.857734188, "holds as a bound"),
    "more_than_doubled": (2, 146 / 65, "holds as a bound"),
    "horizontal": (0.0081, 0.0081, "holds"),
    "more_than_half": (0.5, 81 / 146, "holds as a bound"),
    "other_routes": (0.0354, 0.0354, "holds"),
    "youngest_in_2000": (0.0023, 0.003040875, "holds"),
    "youngest_in_2005": (0.0015, 0.003040875, "holds"),
    "incidence_5": (0.02, 0.01960298802, "holds as rounded"),
    "prevalence_5": (0.03, 0.02960298802, "holds as rounded"),
    "incidence_20": (0.09, 0.088639341106292811, "holds as rounded"),
    "prevalence_20": (0.1, 0.098639341106292811, "holds as rounded"),
    "incidence_80": (0.8, 0.78752457838130944, "holds as rounded"),
    "uninfected_80": (0.1, 0.11247542161869056, "holds as rounded"),
    "peak_2": (None, 0.5, "holds"),
    "peak_5": (None, 0.385698201166, "holds"),
    "peak_20": (None, 0.219306048485, "holds"),
    "peak_80": (None, 0.11176100344, "holds"),
    "mothers_1951": (0.0351, 0.0351, "holds"),
    "yearly_fall": (0.0006, 0.0006, "holds"),
    "newborns_1951": (0.0067, 0.006712875, "holds as rounded"),
    "one_in_150": (150, 1 / 0.006712875, "holds as rounded"),
    "yokohama": (0.02, 358 / 18152, "holds as rounded"),
    "generation": (0.2, 0.19125, "holds as rounded"),
    "newborns_1985": (0.0026, 0.002601, "holds as rounded"),
    "at_birth_1951": (0.0065, 0.006483375, "holds as rounded"),
    "at_birth_1981": (0.003, 0.003040875, "holds as rounded"),
    "replies_of_municipalities": (0.675, 1149 / 1701, "holds as rounded"),
    "replies_of_directors": (0.607, 37 / 61, "holds as rounded"),
    "r_squared": (0.962, None, "cannot be checked"),
    "injections": (2, None, "cannot be checked"),
}


def test_the_json_has_each_claim_with_its_values_and_verdict():
    records = json.loads(_audit.as_json(study.audit()))["claims"]
    assert [record["name"] for record in records] == list(EXPECTED)
    for record in records:
        paper, recomputed, verdict = EXPECTED[record["name"]]
        assert (record["paper_value"], record["verdict"]) == (paper, verdict), record["name"]
        assert record["recomputed"] == (recomputed and pytest.approx(recomputed, rel=4e-8, abs=0))
        assert record["section"]


def test_six_people_or_a_higher_risk_would_do():
    related = [quantity.value for quantity in study.audit()[0].related]
    assert related == pytest.approx([0.015597789, 0.11416000849378277], rel=1e-7)


@pytest.mark.parametrize(
    ("relation", "printed", "value", "verdict"),
    [
        ("equals", "0.3", 0.1 + 0.2, "holds"),
        ("equals", "2%", 0.0249, "holds as rounded"),
        ("equals", "2%", 0.0251, "does not hold"),
        ("equals", "2.0%", 0.0206, "does not hold"),
        ("equals", "80%", 0.751, "holds as rounded"),
        ("equals", "80%", 0.749, "does not hold"),
        ("equals", "150", 144.9, "does not hold"),
        ("equals", "5", float("inf"), "does not hold"),
        ("equals", "5", float("nan"), "does not hold"),
        ("equals", "5", None, "cannot be checked"),
        ("at least", "1.46%", 0.02, "holds"),
        ("at least", "1.46%", 0.01456, "holds as rounded"),
        ("at least", "1.46%", 0.01454, "does not hold"),
        ("more than", "5", 5.001, "holds as a bound"),
        ("more than", "5", 5.0, "does not hold"),
        ("more than", "5", 4.9, "does not hold"),
        ("strictly between 0 and 1", None, 0.5, "holds"),
        ("strictly between 0 and 1", None, 1.0, "does not hold"),
    ],
)
def test_the_verdict_follows_the_rule(relation, printed, value, verdict):
    recomputed = None if value is None else Quantity("x", value)
    assert PaperClaim("x", "", "", Relation(relation), printed, recomputed).verdict == verdict


def test_the_finding_is_fair_to_each_wording():
    assert _findings.headline() == "Five people sharing four times reach 1.33%, not 1.46%; it takes six."
    text = _findings.assessment(study.audit())
    for part in (
        "5.57",
        "“more than five” holds as a bound",
        "enough, does not hold",
        "“as few as five”, also in the Results, does not hold",
    ):
        assert part in text


def test_the_finding_follows_the_numbers(monkeypatch):
    monkeypatch.setattr(_findings, "PAPER_TRANSMISSION", 0.2)
    assert "enough for the 1.46% observed" in _findings.headline()
    assert "enough, holds." in _findings.assessment(study.audit())
