import math
import re
from pathlib import Path

import pytest

from hbvsym import study
from hbvsym.study import _assumptions, _findings
from hbvsym.study._assumptions import PAPERS_CASE, variations


@pytest.mark.parametrize(
    ("label", "needed", "place"),
    [
        ("its own assumptions", 5.574288207, "within"),
        ("ages 0, 1, 3, 5", 10.41107493, "within"),
        ("22.5% of carriers infect", 21.3776942629, "above"),
        ("correlation 0.1 within groups", 6.8114081001, "within"),
        ("one use cleans it", math.inf, "above"),
    ],
)
def test_the_group_size_needed_under_each_assumption(label, needed, place):
    (case,) = (case for case in variations() if case.label == label)
    assert (case.size_needed, case.against_testimony) == (pytest.approx(needed, rel=1e-9), place)


def test_the_largest_groups_explain_the_rise_exactly_where_the_size_needed_is_no_larger():
    assert PAPERS_CASE.explained == pytest.approx(81 / 146)
    assert all(case.suffices == (case.at_largest_testified >= 0.0146) for case in variations())


def test_the_conclusion_names_each_single_change_that_undoes_it_and_no_other():
    said = _findings.conclusion(study.audit())
    assert "stands on its own assumptions" in said
    assert [case.label in said for case in variations()[1:-1]] == [
        not x.bears_out for x in variations()[1:-1]
    ]


def test_the_manual_quotes_the_table():
    page = (Path(__file__).parents[2] / "docs" / "paper.md").read_text("utf-8")
    rows = re.search(r"\| whole group needed \|\n.*?\n(.*?)\n\n", page, re.S)[1].splitlines()
    quoted = [row.split("|")[2].strip() for row in rows]
    sizes = [
        next(case.size_needed for case in variations() if case.label.startswith(start))
        for start in ("its own", "correlation 0.1", "ages 0", "22.5%", "1.8%", "one use")
    ]
    assert quoted == [str(math.ceil(size)) if size < math.inf else "none is enough" for size in sizes]


def test_the_conclusion_follows_the_testimony(monkeypatch):
    monkeypatch.setattr(_assumptions, "TESTIFIED_SIZES", (2, 3))
    assert "does not follow on its own assumptions" in _findings.conclusion(study.audit())
