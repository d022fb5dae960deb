import json
import re

import pytest

import hbvsym
from hbvsym.interface import theorems
from hbvsym.proof.kernel import terms as t
from hbvsym.render import renaming
from hbvsym.render.blocks import parts_of


@pytest.fixture
def closed_form():
    return hbvsym.theorem("closed_form")


def test_variables_and_functions_are_renamed_in_every_format(closed_form):
    symbols = {"n": "m", "p": "pi", "K": "Cases", "B": "b"}
    assert "Cases(m, π, r) = r·q·(m − (1 − q^m)/π)" in closed_form.text(symbols=symbols)
    for written in closed_form.latex(symbols=symbols), closed_form.markdown(symbols=symbols):
        assert r"b(i; m, \pi)" in written and r"q = 1 - \pi" in written
    assert not re.search("<mi>[npKB]</mi>", closed_form.html(symbols=symbols))
    result = json.loads(closed_form.json(symbols=symbols))["theorems"][-1]
    assert result["rhs"]["text"] == "r*q*(m - (1 - q^m)/pi)"


def test_two_symbols_can_be_exchanged(closed_form):
    assert "K(p, n, r) = r·q·(p − (1 − q^p)/n)" in closed_form.text(symbols={"n": "p", "p": "n"})


def test_a_letter_that_only_a_lemma_uses_makes_way():
    page = hbvsym.theorem("queue_form").text(symbols={"n": "x"})
    assert "(1 − x′)·∑[j=1..x−1] x′^j" in page.replace("(x′)", "x′")


@pytest.mark.parametrize(
    ("name", "symbols", "message"),
    [
        ("closed_form", {"n": "p"}, "both be written p"),
        ("closed_form", {"n": "i"}, "both be written i"),
        ("closed_form", {"n": "q"}, "both be written q"),
        ("closed_form", {"K": "B"}, "both be written B"),
        ("closed_form", {"n": "pi", "p": "π"}, "both be written"),
        ("poisson_limit", {"r": "λ"}, "both be written"),
        ("poisson_limit", {"r": "e"}, "base of the exponential"),
        ("closed_form", {"K": "ln"}, "standard function"),
        ("closed_form", {"z": "m"}, "no symbol z"),
        ("closed_form", {"n": r"\input{x}"}, "never LaTeX"),
        ("closed_form", {"n": "m+1"}, "not a symbol"),
        ("closed_form", {"n": "2"}, "not a symbol"),
        ("closed_form", {"n": ""}, "not a symbol"),
        ("closed_form", ["n"], "old and new names"),
    ],
)
@pytest.mark.parametrize("proof", [True, False])
def test_a_renaming_that_could_mislead_is_refused(name, symbols, message, proof):
    with pytest.raises(hbvsym.InputError, match=message):
        hbvsym.theorem(name).latex(symbols=symbols, proof=proof)


def test_no_symbol_hides_in_the_words_of_the_paper():
    paper = theorems.paper()
    letters = {x.name for node in parts_of(paper, t.Node) for x in node.free} - {"a", "A", "I"}
    words = [x for x in parts_of(paper, str) if " " in x and "doi:" not in x and "Appendices" not in x]
    assert [x for x in words if letters & set(re.findall(r"(?<![\w'’-])\w(?![\w'’-])", x))] == []
    assert renaming.renamed(paper, {}) == paper
