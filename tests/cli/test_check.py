import json
from fractions import Fraction

import pytest

PATIENT = ("--timeout", 60)


@pytest.mark.parametrize(
    ("words", "status", "start"),
    [
        (["K(n,p,r) > 0", "--assume", "n >= 2"], 0, "proved: K(n, p, r) > 0"),
        (["--assume", "n >= 2", "--assume", "p < 1/2", "n q > 1"], 0, "proved"),
        (["K(n,p,r) > 0"], 1, "refuted"),
        (["(p-p)^(1/2) = 0"], 3, "undecided"),
    ],
)
def test_the_status_tells_the_verdict(cli, words, status, start):
    outcome = cli("check", *PATIENT, *words)
    assert (outcome.status, outcome.err) == (status, "") and outcome.out.startswith(start)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["n + > 1"], "column 5"),
        (["n > 0", "--assume", "p > 1"], "contradictory"),
        (["n > 0", "--json", "--format", "latex"], "--json"),
        (["--assume", "n > 1", "--assume", "n > 0"], "give a claim"),
    ],
)
def test_bad_input_is_one_line(cli, words, cause):
    outcome = cli("check", *PATIENT, *words)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1) and cause in outcome.err


def test_json_gives_the_counterexample_exactly(cli):
    answer = json.loads(cli("check", "p q < 1/4 - 10^-60", "--json", *PATIENT).out)
    p = Fraction(answer["counterexample"]["p"])
    assert answer["status"] == "refuted" and answer["derivation"] is None
    assert (
        Fraction(answer["lhs"])
        == p * (1 - p)
        >= Fraction(answer["rhs"])
        == Fraction(1, 4) - Fraction(1, 10**60)
    )


def test_a_document_on_standard_output_stands_alone(cli):
    outcome = cli("check", "q^n <= q", "--format", "latex", *PATIENT)
    assert outcome.out.rstrip().endswith(r"\end{document}") and "proved:" not in outcome.out
    assert outcome.err.startswith("proved")


def test_no_file_is_written_without_a_proof(cli, tmp_path):
    outcome = cli("check", "n < 5", "-o", tmp_path / "proof.md", *PATIENT)
    assert outcome.status == 1 and not list(tmp_path.iterdir())
