import copy
import pickle
import subprocess
import sys

import pytest
import sympy

import hbvsym
from hbvsym.symbols import B, K, i, n, p, q, r


@pytest.fixture
def closed_form():
    return hbvsym.theorem("closed_form")


def test_the_sides_are_sympy_in_the_exposed_symbols(closed_form):
    assert closed_form.lhs == K(n, p, r)
    assert closed_form.relation == sympy.Eq(closed_form.lhs, closed_form.rhs)
    assert closed_form.rhs.free_symbols == set(sympy.symbols("n p r"))
    assert sympy.cancel((closed_form.rhs - closed_form.lhs).subs(n, 4).doit()) == 0
    assert sympy.Ge(n, 1) in closed_form.hypotheses


def test_every_theorem_translates_and_describes_itself():
    for name, theorem in hbvsym.theorems().items():
        assert (theorem.relation.lhs, theorem.relation.rhs) == (theorem.lhs, theorem.rhs)
        assert all(isinstance(hypothesis, sympy.Basic) for hypothesis in theorem.hypotheses)
        assert theorem.name == name and name in repr(theorem) and str(theorem).startswith(theorem.title)


def test_the_index_of_k_does_not_capture_an_argument():
    assert K(i, p, r).subs(i, 2).doit() == r * p * q
    assert K(2, p, i).doit() == i * p * q


def test_the_symbols_do_not_evaluate_text():
    with pytest.raises(hbvsym.InputError, match="not 'n'"):
        B(1, "n", p)


def test_a_theorem_cannot_be_made_or_changed(closed_form):
    with pytest.raises(TypeError):
        hbvsym.Theorem()
    for name in "rhs", "_derivation", "anything":
        with pytest.raises(AttributeError):
            setattr(closed_form, name, 0)


def test_a_named_theorem_survives_copying_and_pickling(closed_form):
    assert pickle.loads(pickle.dumps(closed_form)) == copy.deepcopy(closed_form) == closed_form
    assert len({closed_form, hbvsym.theorem("closed_form"), hbvsym.theorem("queue_form")}) == 2


def test_an_unknown_name_suggests_the_nearest():
    with pytest.raises(hbvsym.InputError, match="did you mean closed_form"):
        hbvsym.theorem("closed-from")
    assert hbvsym.theorems().get("closed-from") is None


def test_it_typesets_itself_with_its_hypotheses_and_definitions(closed_form):
    shown = closed_form._repr_latex_()
    assert shown.startswith("$$") and shown.endswith("$$") and shown.count("$") == 4
    assert all(part in shown for part in (r"n \ge 1", r"\frac{1 - q^{n}}{p}", "q = 1 - p"))
    assert sympy.latex(closed_form) == r"K(n, p, r) = rq\biggl(n - \frac{1 - q^{n}}{p}\biggr)"


def test_save_chooses_the_format_by_the_suffix(closed_form, tmp_path):
    formats = {"txt": "text", "md": "markdown", "html": "html", "json": "json"}
    for suffix, method in formats.items():
        closed_form.save(tmp_path / f"k.{suffix}")
        assert (tmp_path / f"k.{suffix}").read_text("utf-8") == getattr(closed_form, method)()
    closed_form.save(tmp_path / "k.tex")
    assert closed_form.latex() in (tmp_path / "k.tex").read_text("utf-8") == closed_form.latex(fragment=False)
    with pytest.raises(hbvsym.InputError, match=r"\.tex"):
        closed_form.save(tmp_path / "k.odt")


def test_listing_proves_nothing_and_one_theorem_only_what_it_cites():
    script = """
import json, hbvsym
from hbvsym.interface import theorems as _theorems
from hbvsym.theory.catalogue import CHAPTERS
def proved():
    return {name for c in CHAPTERS for name, result in c.proofs.items() if "_derivation" in vars(result)}
list(hbvsym.theorems()), "closed_form" in hbvsym.theorems(), repr(hbvsym.theorems()), _theorems.titles()
assert not proved()
printed = {entry["name"] for entry in json.loads(hbvsym.theorem("closed_form").json())["theorems"]}
assert proved() == printed, proved() ^ printed
"""
    subprocess.run([sys.executable, "-c", script], check=True)
