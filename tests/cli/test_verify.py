"""``hbvsym verify`` succeeds only when Coq accepts a proof that rests on the standard axioms."""

import json

import pytest

from hbvsym.interface import coq
from hbvsym.proof.derivation import Derivation
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.render.coq import checking
from tests.programs import program


@pytest.fixture
def verify(cli, tmp_path):
    program("coqc")

    def run(text):
        (tmp_path / "my proof.v").write_text(text, encoding="utf-8")
        return cli("verify", tmp_path / "my proof.v")

    return run


def test_the_closed_form_and_its_corollary_rest_on_the_standard_axioms(cli):
    program("coqc")
    outcome = cli("verify", "closed_form", "--json")
    answer = json.loads(outcome.out)
    assert outcome.status == 0 and answer["accepted"]
    theorem, corollary = answer["theorems"]
    assert (theorem["name"], theorem["statement"]) == ("closed_form", "Claim.closed_form")
    assert "sum_f_R0" in corollary["statement"] and "Claim" not in corollary["statement"]
    assert (
        {"ClassicalDedekindReals.sig_forall_dec"} <= set(theorem["assumptions"]) <= checking.STANDARD_AXIOMS
    )


def test_a_file_is_reported_with_what_it_states(verify):
    outcome = verify('(* Admitted (* "*)" Axiom *) *) Theorem easy : True. Proof. exact I. Qed.')
    assert outcome.status == 0
    assert outcome.out.startswith("accepted  easy : True\n          assumes nothing\n")


LOOP = "Fixpoint loop (n : nat) : False := loop n. Theorem bad : False. exact (loop 0). Qed."
PRETENCE = 'Goal True. idtac "Closed under the global context". exact I. Qed.'


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("Theorem bad : False. Proof. exact I. Qed.", "Coq rejects it: line 1"),
        ("Theorem bad : False.\nAdmitted.", "line 2 leaves a step unproved"),
        ("Axiom unused : False. Theorem easy : True. exact I. Qed.", "declares an axiom"),
        (f"Unset Guard Checking. {LOOP}", "turns off one of Coq's checks"),
        ('Redirect "assumes0" Print nat.', "reaches outside the file"),
        (f"{PRETENCE} Hypothesis given : False. Theorem bad : False. exact given. Qed.", "given"),
        (
            "Require Import JMeq Eqdep. Theorem far : True. pose (eq_rect_eq nat). exact I. Defined.",
            "eq_rect_eq",
        ),
        ("", "proves no theorem"),
    ],
)
def test_a_file_that_does_not_prove_its_theorems_fails(verify, text, reason):
    outcome = verify(text)
    assert outcome.status == 1
    assert outcome.out.startswith("FAILED") and reason in outcome.out


@pytest.mark.parametrize(
    "text",
    [
        f"Unset Guard Checking. {LOOP}",
        f"{PRETENCE} Theorem bad : False. Admitted.",
        "Module Classical_Prop. Lemma classic : False. Admitted. End Classical_Prop. Export Classical_Prop. "
        "Theorem bad : False. exact classic. Qed.",
    ],
)
def test_coq_finds_the_fault_even_where_the_words_are_overlooked(verify, monkeypatch, text):
    monkeypatch.setattr(checking, "FORBIDDEN", {})
    outcome = verify(text)
    assert outcome.status == 1 and "it rests on Checked." in outcome.out


def test_one_rejected_theorem_is_told_from_the_others(monkeypatch):
    program("coqc")
    monkeypatch.setenv("HBVSYM_THREADS", "1")
    x = t.Var("x")
    sound = Derivation("sound", (), (), logic.assume(x > 0), ())
    with monkeypatch.context() as planted:
        planted.setattr(logic, "_apart_from", lambda *given: [])
        false = logic.generalize(logic.assume(x > 0), t.ForAll(x, t.Implies((), x > 0)), x)
    with pytest.warns(UserWarning, match="Coq will reject"):
        rulings = coq.recheck([Derivation("false", (), (), false, ()), sound], lambda share: None)
    assert [(ruling.name, ruling.problem is None) for ruling in rulings] == [
        ("false", False),
        ("sound", True),
    ]


def test_without_coq_it_says_what_to_install_and_still_writes_a_file(cli, monkeypatch):
    monkeypatch.setenv("PATH", "")
    outcome = cli("verify", "closed_form")
    assert outcome.status == 2 and "apt install coq" in outcome.err
    assert "Theorem closed_form" in cli("derive", "closed_form", "--format", "coq").out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["closed_from"], "did you mean closed_form"),
        (["none.v"], "none.v"),
        (["closed_form", "a.v"], "by itself"),
    ],
)
def test_bad_input_is_named(cli, words, message):
    program("coqc")
    outcome = cli("verify", *words)
    assert outcome.status == 2 and message in outcome.err
