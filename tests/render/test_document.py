import re

from hbvsym.interface import theorems as _theorems
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.tactics.calc import calc
from hbvsym.render import glossary, text
from hbvsym.render.blocks import Calculation
from hbvsym.theory import catalogue
from hbvsym.theory.notation import n, p, q


def printed(proof):
    return text.write(_theorems.excerpt([proof.titled("sample", "A sample")]))


def test_the_paper_shows_every_theorem_once_with_every_checked_step():
    results = [result for section in _theorems.paper().sections for result in section.results]
    shown = {result.label.name: result for result in results}
    assert len(shown) == len(results) == len({result.label.number for result in results})
    for name in catalogue.names():
        moves = [
            move for block in shown[name].proof if isinstance(block, Calculation) for move in block.moves
        ]
        steps = catalogue.derivation(name).steps
        assert [move.relation for move in moves] == [step.relation.op for step in steps]
        assert len(shown[name].hypotheses) == len(catalogue.derivation(name).hypotheses)


def test_appendices_are_lettered_and_the_preface_says_so():
    paper = _theorems.paper()
    body, appendices = paper.sections[: len(catalogue.BODY)], paper.sections[len(catalogue.BODY) :]
    assert [section.number for section in body] == list("1234567")
    assert appendices[1].heading == "Appendix B. Forms without cancellation"
    assert appendices[1].results[0].label.number == "B.1"
    assert f"Appendices A to {appendices[-2].number}" in text.plain(paper.preface[0])


def test_the_body_holds_only_theorems_and_the_paper_ends_with_references():
    sections = _theorems.paper().sections
    assert {x.label.kind for section in sections[: len(catalogue.BODY)] for x in section.results} == {
        "Theorem"
    }
    assert sections[-1].heading == "References"
    assert any("10.1186/2049-9957-2-28" in text.plain(entry) for entry in sections[-1].remarks)


def test_formula_one_is_displayed_and_credited_where_it_is_used():
    page = text.write(_theorems.excerpt([catalogue.derivation("edge_cases")]))
    assert re.search(r"is given by\n +K\(n, p, r\) = r·∑.* Formula \(1\)\n", page)
    assert "Okamoto" in page and "Okamoto" not in printed(calc(q + p).equals(1).qed())


def test_repeated_rounds_are_defined_by_a_recurrence():
    page = text.write(_theorems.excerpt([catalogue.derivation("next_round")])).partition("Lemma")[0]
    assert "P(0, n, p, r) = p," in page
    assert "P(k + 1, n, p, r) = P(k, n, p, r) + K(n, P(k, n, p, r), r)/n." in page


def test_a_theorem_follows_its_lemmas_and_cites_them_by_number():
    (section,) = _theorems.excerpt([catalogue.derivation("closed_form")]).sections
    *lemmas, last = section.results
    assert last.label.name == "closed_form"
    cited = {part for result in section.results for move in result.proof[-1].moves for part in move.reason}
    assert lemmas and all(lemma.label in cited for lemma in lemmas)


def test_an_excerpt_explains_the_symbols_that_it_uses_and_no_others():
    page = printed(calc(q + p).equals(1).qed())
    assert "q = 1 − p is the share" in page
    assert "K(" not in page and "r is" not in page


def test_an_abbreviation_or_function_of_no_chapter_is_defined_where_it_is_used():
    m, x = t.Named("m", n - 1), t.Var("x")
    f = t.Function("f", (x,), x + 1)
    assert "where f(x) = x + 1 and m = n − 1." in printed(calc(f(m)).equals(n, using=[f]).qed())
    assert "Write m = n − 1." in printed(calc(n - 1 + 1).equals(m + 1).equals(n).qed())


def test_an_abbreviation_is_written_out_if_its_letter_is_also_a_variable():
    letter = t.Var("q")
    page = printed(calc(letter + q).equals(q + letter).qed())
    assert "q + (1 − p) = 1 − p + q" in page
    assert "q = 1 − p is" not in page


def test_a_step_between_two_spellings_that_print_alike_is_left_out():
    page = printed(
        calc(t.Mul((n, t.Mul((p, q))))).equals(n * p * q, "Regroup.").equals(q * p * n, "Turn.").qed()
    )
    assert "Turn." in page and "Regroup." not in page


def test_what_a_chain_assumes_is_shown():
    page = text.write(_theorems.excerpt([catalogue.derivation("geometric_sum")]))
    assert "if (1 − x)·∑[j=1..n−1] x^j = x − x^n, then" in page


def test_side_conditions_are_folded_away_unless_asked_for():
    derivations = [catalogue.derivation("closed_form")]
    assert "Checked:" not in text.write(_theorems.excerpt(derivations))
    assert "i + 1 ≠ 0" in text.write(_theorems.excerpt(derivations, detail=True))


def test_a_chapters_definitions_use_only_what_has_been_defined():
    defined = set()
    for chapter in catalogue.CHAPTERS:
        own = {definition.subject for definition in chapter.definitions}
        defined |= own
        equations = [
            x for subject in own if not isinstance(subject, t.Var) for x in glossary.defining(subject)
        ]
        assert {x for x in glossary.subjects(equations) if not isinstance(x, t.Var)} <= defined
