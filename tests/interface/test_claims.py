import json
import pickle
import subprocess
import sys
from fractions import Fraction

import pytest
import sympy

import hbvsym
from hbvsym import InputError


def test_a_proved_claim_comes_with_its_derivation(tmp_path):
    verdict = hbvsym.check("q^n < 1/(1+n*p)", timeout=60)
    assert verdict and verdict.status == "proved" and verdict.counterexample is None
    assert "induction" in str(verdict)
    assert json.loads(verdict.derivation("json"))["theorems"][-1]["rhs"]["text"] == "1/(1 + n*p)"
    verdict.save(tmp_path / "proof.tex")
    assert (tmp_path / "proof.tex").read_text() == verdict.derivation("latex")
    assert pickle.loads(pickle.dumps(verdict)).derivation() == verdict.derivation()


@pytest.mark.parametrize(
    ("claim", "line"),
    [
        ("a^2 + b^2 + c^2 >= a b + b c + a c", "(a − b)^2"),
        ("n^3 + 3n + 1 > 3n^2", "2 + (n − 1)^3"),
        ("q^n <= 1/(1+n p)", "p + (1 − p)·(1 − q^n)"),
        ("sum(B(i,n,p)/(i+1)^2, i, 0, n) <= 1", "∑[i=0..n] i·(i + 2)·B(i; n, p)/(i + 1)^2"),
    ],
)
def test_a_proof_shows_the_form_that_makes_a_sign_evident(claim, line):
    assert line in hbvsym.check(claim, timeout=60).derivation()


def test_a_refuted_claim_comes_with_both_sides_and_no_derivation():
    verdict = hbvsym.check("K(n,p,r) = r*p*n*(n-1)/2", assume="n < 3", timeout=60)
    n, p, r = verdict.counterexample.values()
    assert not verdict and (n, verdict.lhs, verdict.rhs) == (2, r * p * (1 - p), r * p)
    with pytest.raises(InputError, match="refuted"):
        verdict.derivation()


def test_an_irrational_side_is_given_by_bounds():
    verdict = hbvsym.check("sqrt(2) <= 1.414", timeout=60)
    low, high = map(Fraction, verdict.lhs)
    assert low**2 < 2 < high**2


def test_sympy_relations_are_accepted():
    n, p = sympy.symbols("n p")
    assert hbvsym.check((1 - p) ** n > 1 - n * p, assume=[n >= 2], timeout=60).status == "proved"


def test_the_time_limit_leaves_a_claim_undecided():
    verdict = hbvsym.check("(a+b+c+d+n+p)^900 >= 0", timeout=0.2)
    assert verdict.status == "undecided" and "time limit" in verdict.reason


@pytest.mark.parametrize(
    "arguments",
    [
        {"claim": "n >"},
        {"claim": True},
        {"claim": "gamma(n) > 0", "assume": ["gamma > 1"]},
        {"models": ["Flushing"]},
        {"claim": "n is whole"},
        {"assume": ["n"]},
        {"assume": ["n > 0"] * 99},
        {"assume": ["n < 1"]},
        {"timeout": 0},
        {"timeout": float("nan")},
        {"timeout": "5"},
    ],
)
def test_bad_input_is_refused(arguments):
    with pytest.raises(InputError):
        hbvsym.check(**{"claim": "n > 0", "timeout": 60} | arguments)


def test_only_the_worker_waits_for_sympy():
    program = "import sys, hbvsym.cli.check; sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0


def test_a_claim_may_call_the_built_in_models_and_a_users():
    weak = hbvsym.define("h*K(n,p,r)", assume=["0 < h <= 1"], name="Weak")
    verdict = hbvsym.check("Weak(n,p,r,h) <= Persistent(n,p,r)", models=[weak], timeout=60)
    assert verdict and "h <= 1" in verdict.hypotheses
    assert hbvsym.check("Flushing(n,p,r,s) >= K(n,p,r)", timeout=60).status == "refuted"
    with pytest.raises(InputError, match="needs 2 <= 1"):
        hbvsym.check("Weak(n,p,r,2) >= 0", models=[weak])


def test_a_proof_takes_other_symbols_and_can_be_left_out():
    verdict = hbvsym.check("q^n < 1", timeout=60)
    assert "q^m < 1" in verdict.derivation(symbols={"n": "m"})
    assert "Proof" in verdict.derivation() and "Proof" not in verdict.derivation(proof=False)
    with pytest.raises(InputError, match="Word"):
        verdict.derivation("docx")


@pytest.mark.parametrize(("claim", "words"), [("q^n < 1", "Proved"), ("q^n < 1/2", "false at n = 1")])
def test_a_verdict_typesets_itself(claim, words):
    shown = hbvsym.check(claim, timeout=60)._repr_latex_()
    assert words in shown and "q^{n} <" in shown
