import json
import subprocess

import pytest

import hbvsym
from tests.programs import program


def test_a_theorem_is_printed_with_its_steps_and_reasons(cli):
    outcome = cli("derive", "closed_form")
    assert (outcome.status, outcome.err) == (0, "")
    assert "K(n, p, r) = r·q·(n − (1 − q^n)/p)" in outcome.out
    assert "(Lemma 2)" in outcome.out


def test_with_no_name_the_whole_theory_is_printed(cli):
    names = [entry["name"] for entry in json.loads(cli("derive", "--format", "json").out)["theorems"]]
    assert set(names) >= set(hbvsym.theorems())


def test_list_names_every_theorem(cli):
    listed = [line.split()[0] for line in cli("derive", "--list").out.splitlines() if line.startswith(" ")]
    entries = json.loads(cli("derive", "--list", "--format", "json").out)["theorems"]
    assert listed == [entry["name"] for entry in entries] == list(hbvsym.theorems())


def test_latex_is_a_document_unless_a_fragment_is_asked_for(cli):
    whole = cli("derive", "closed_form", "--format", "latex").out
    fragment = cli("derive", "closed_form", "--fragment").out
    assert whole.startswith(r"\documentclass") and fragment in whole
    assert r"\begin{document}" not in fragment and r"\label{hbvsym:closed_form}" in fragment


def test_a_worked_example_shows_formula_substitution_and_result(cli):
    example = cli("derive", "closed_form", "--at", "n=8", "p=0.65%", "r=10%").out.partition("Worked example")[
        2
    ]
    assert "= 0.1·0.9935·(8 − (1 − 0.9935^8)/0.0065)" in example
    assert "≈ 0.0178485378804." in example
    assert "the left side gives the same" in example


def test_an_exact_result_is_not_marked_as_rounded(cli):
    assert "= 0.125." in cli("derive", "closed_form", "--at", "n=2,", "p = 1/2", "--at", "r=50%").out


@pytest.mark.parametrize(
    ("name", "point", "left", "right"),
    [
        ("closed_form", "n=10 p=1e-30 r=1", 4.5e-29, 4.5e-29),
        ("closed_form", "n=1e9 p=0.5 r=1", None, 499_999_999),
        ("rare_limit", "n=8 r=10%", None, 2.8),
        ("poisson_limit", "λ=1 r=1", None, 0.36787944117144233),
        ("single_peak", "n=3 p=0.5 r=1", -5, 0),
        ("grows_with_group", "n=1 p=0.5 r=1", 0.25, 0),
    ],
)
def test_examples_give_the_value_of_each_side_that_can_be_computed(cli, name, point, left, right):
    example = json.loads(cli("derive", name, "--at", point, "--format", "json").out)["theorems"][-1][
        "example"
    ]
    assert example["lhs"] == (left and pytest.approx(left, rel=1e-15, abs=0))
    assert example["rhs"] == pytest.approx(right, rel=1e-15, abs=0)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("closed_from", "did you mean closed_form"),
        ("closed_form --at n=8 p=0 r=1", "which fails at p = 0; 'hbvsym risk' gives K"),
        ("closed_form --at n=7.5 p=1% r=1", "n is whole, which fails at n = 7.5"),
        ("closed_form --at n=8 p=1.46 r=1", "did you mean 1.46%"),
        ("closed_form --at n=8 p=1%", "needs a value for r"),
        ("closed_form --at n=8 p=1% r=1 z=2", "z is not a free variable"),
        ("closed_form --at n=8 n=9", "n twice"),
        ("closed_form --at n=eight", "is not a number"),
        ("closed_form --at n=1/0", "divides by zero"),
        ("--at n=8 closed_form", "names first"),
        ("--at n=8", "needs a theorem"),
        ("closed_form --format json --fragment", "does not apply to json"),
        ("closed_form --format odt", "invalid choice"),
        ("closed_form -o k.odt", ".odt is another format"),
        ("closed_form --format latex -o k.docx", "end it in .tex"),
        ("--list -o k.docx", "--list goes only with"),
        ("closed_form --symbols n=p", "n and p would both be written p"),
        ("closed_form --symbols n", "such as n=m"),
        ("closed_form --format coq --no-proof", "without its proof"),
        ("closed_form --assume x>0", "goes with --expression"),
        ("closed_form --name mine", "labels your own sum"),
        ("--weight i --name closed_form", "is taken"),
        ("--weight i --expression n", "give one"),
        ("closed_form --list", "--list goes only with"),
        ("closed_form --from 1", "--weight"),
        ("closed_form -o missing/k.tex", "cannot write"),
        ("--weight 1/i", "i = 0"),
        ("--weight i+", "column"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(cli, monkeypatch, tmp_path, words, message):
    monkeypatch.chdir(tmp_path)
    outcome = cli("derive", *words.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err.splitlines()[0]


def test_a_pdf_is_typeset_with_its_references_resolved(cli, tmp_path):
    program("pdflatex")
    outcome = cli("derive", "closed_form", "--at", "n=8", "p=0.65%", "r=10%", "-o", tmp_path / "k.pdf")
    assert (outcome.status, outcome.out) == (0, "")
    words = subprocess.check_output([program("pdftotext"), tmp_path / "k.pdf", "-"], encoding="utf-8")
    assert "0.0178485378804" in words and "??" not in words


def test_without_tex_the_message_says_what_to_install(cli, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    outcome = cli("derive", "--format", "pdf", "-o", tmp_path / "k.pdf")
    assert outcome.status == 2 and "texlive-latex-recommended" in outcome.err
    assert list(tmp_path.iterdir()) == []


def test_without_pandoc_the_message_says_what_to_install(cli, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    outcome = cli("derive", "closed_form", "-o", tmp_path / "k.docx")
    assert outcome.status == 2 and "apt install pandoc" in outcome.err
    assert list(tmp_path.iterdir()) == []


def test_an_expression_is_closed_under_its_assumptions_in_the_authors_symbols(cli):
    words = ["--expression", "sum(x^k, k, 0, n)", "--assume", "x > 1", "--symbols", "n=m", "--name", "mine"]
    (result,) = json.loads(cli("derive", *words, "--no-proof", "--format", "json").out)["theorems"]
    assert (result["name"], result["lhs"]["text"], result["proof"]) == ("mine", "sum(x^k, k, 0, m)", [])
    assert "x > 1" in [hypothesis["text"] for hypothesis in result["hypotheses"]]


def test_a_model_file_gives_a_short_paper_that_says_what_is_false(cli, tmp_path):
    path = tmp_path / "model.toml"
    path.write_text('format = 1\nname = "Double_2"\nK = "2*K(n,p,r)"\n')
    content = json.loads(cli("derive", "--model", path, "--format", "json").out)
    names = [result["name"] for result in content["theorems"]]
    assert len(names) == len(set(names))
    assert content["theorems"][names.index("closed_form")]["lhs"]["text"] == "Double_2(n, p, r)"
    assert any("efuted" in sentence for sentence in content["not_proved"])


def test_coq_gets_the_same_file_from_every_route_and_in_the_authors_symbols(cli, tmp_path):
    theorem = hbvsym.theorem("edge_cases_pair")
    theorem.save(tmp_path / "pair.v")
    assert (tmp_path / "pair.v").read_text("utf-8") == theorem.coq()
    assert cli("derive", "edge_cases_pair", "--format", "coq").out == theorem.coq()
    assert "Cases" in theorem.coq(symbols={"K": "Cases"}) and "Cases" not in theorem.coq()


def test_a_failing_tex_is_reported_and_leaves_the_old_file(cli, monkeypatch, tmp_path):
    (tmp_path / "pdflatex").write_text(
        "#!/bin/sh\necho '! LaTeX Error: File amsmath.sty not found.'\nexit 1\n"
    )
    (tmp_path / "pdflatex").chmod(0o755)
    (tmp_path / "k.pdf").write_text("old")
    monkeypatch.setenv("PATH", str(tmp_path))
    outcome = cli("derive", "closed_form", "-o", tmp_path / "k.pdf")
    assert outcome.status == 2 and "amsmath.sty not found" in outcome.err
    assert (tmp_path / "k.pdf").read_text() == "old"


def test_a_users_sum_is_derived_between_the_limits_given(cli):
    words = ["--weight", "i*(n-i)/(i+1)", "--from", "1", "--to", "n-1", "--at", "n=8", "p=0.65%"]
    example = json.loads(cli("derive", *words, "--format", "json").out)["theorems"][-1]["example"]
    assert example["lhs"] == example["rhs"] == pytest.approx(0.17848537880405847, rel=1e-15)


def test_a_recurrence_is_printed_in_place_of_a_closed_form(cli):
    outcome = cli("derive", "--expression", "sum(binomial(n,k)^3, k, 0, n)", "--format", "json")
    content = json.loads(outcome.out)
    assert outcome.status == 3 and "no closed form" in outcome.err
    assert "binomial(n + 2, k)^3" in content["theorems"][-1]["lhs"]["text"] and content["notation"] == []


def test_a_weight_in_another_letter_gets_a_warning_unless_that_is_the_index(cli):
    assert "--index" in cli("derive", "--weight", "1/(k+1)").err
    outcome = cli("derive", "--weight", "k", "--index", "k", "--no-proof")
    assert outcome.err == "" and "= n·p." in outcome.out


def test_a_sum_without_a_closed_form_has_status_3(cli):
    outcome = cli("derive", "--weight", "log(i+1)")
    assert (outcome.status, outcome.out) == (3, "")
    assert "no closed form" in outcome.err.lower()
