import json
import re

import hbvsym


def test_the_statement_alone_keeps_its_label_and_the_notation_that_it_needs():
    source = hbvsym.theorem("closed_form").latex(proof=False)
    assert re.findall(r"\\label\{(.*?)\}", source) == ["hbvsym:closed_form"]
    assert r"\begin{proof}" not in source and "q = 1 - p" in source
    page = hbvsym.theorem("closed_form").text(proof=False)
    assert "Theorem 1." in page and "Proof" not in page and "Lemma" not in page


def test_a_sum_of_ones_own_states_standard_lemmas_and_proves_them_only_in_detail():
    theorem = hbvsym.closed_form("K(n,p,r)/n")
    short, full = theorem.latex(), theorem.latex(detail=True)
    assert short.count(r"\begin{proof}") == 1 < full.count(r"\begin{proof}")
    labels, cited = (set(re.findall(rf"\\{word}\{{(.*?)\}}", short)) for word in ("label", "ref"))
    assert cited and len(labels - cited) == 1 and cited < labels
    assert all(result["proof"] for result in json.loads(theorem.json())["theorems"])


def test_a_theorem_of_the_paper_comes_with_the_proofs_of_its_lemmas():
    source = hbvsym.theorem("closed_form").latex()
    assert source.count(r"\begin{proof}") == source.count(r"\label") == 5
