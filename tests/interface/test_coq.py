"""What users prove, Coq accepts."""

from random import Random

import hbvsym
from hbvsym.interface import coq
from hbvsym.interface.theorems import derivation_of
from hbvsym.render.coq.checking import judge
from tests.programs import program
from tests.render.coq.running import complaint_about


def generated_expressions(random):
    a, b, c = (random.randint(1, 4) for _ in "abc")
    yield f"sum(binomial(n,k)*({a}*k+{b})*{c + 1}^k, k, 0, n)"
    yield f"sum({a}/((k+{b})*(k+{b + 1})), k, 1, oo)"
    yield f"limit((1-(1-{a}*p)^n)/({b}*p), p, 0)"
    yield f"diff(exp({a}*p)*log(p+{c})/(p+{b}), p)"


def test_coq_accepts_generated_sums_limits_and_derivatives_a_recurrence_and_a_model(tmp_path):
    model = hbvsym.define("r*q*sum(1-(1-h*p)^j, j, 0, n-1)", assume=["0 < h <= 1"], name="Infectious")
    theorems = [
        *map(hbvsym.closed_form, generated_expressions(Random(0))),
        hbvsym.recurrence("sum(binomial(n,k)^3, k, 0, n)"),
        model.theorems()["closed_form"],
    ]
    text = coq.source([derivation_of(theorem) for theorem in theorems], assumptions=False)
    assert "Definition Infectious (n p r h : real)" in text and "library_terms" not in text
    assert complaint_about(text, tmp_path) is None


def test_a_generated_claim_is_saved_with_its_text_and_verified(tmp_path):
    a, b, c = (Random(seed).randint(2, 9) for seed in range(3))
    claim = f"1+{a}*n*p <= (1+{a}*p)^n < (1+{a}*p)^n + {b}*exp(r)/{c}"
    hbvsym.check(claim, timeout=120).save(tmp_path / "claim.v")
    content = (tmp_path / "claim.v").read_bytes()
    assert f"(* As typed: {claim} *)".encode() in content
    program("coqc")
    rulings = judge(content)
    assert rulings and [ruling.problem for ruling in rulings] == [None] * len(rulings)
