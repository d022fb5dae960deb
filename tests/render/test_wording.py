import pytest

from hbvsym.proof.kernel import terms as t
from hbvsym.render.text import plain
from hbvsym.render.wording import Citation, cited, conditions, domain
from hbvsym.theory.notation import GROUP, i, n, p, q, r

x = t.Var("x")


@pytest.mark.parametrize(
    ("formulas", "expected"),
    [
        ((), ""),
        ((*GROUP, p > 0, p <= 1), "for whole n ≥ 1 and 0 < p ≤ 1"),
        ((t.term(0) < p, t.term(1) >= p), "for 0 < p ≤ 1"),
        ((*GROUP, t.Ne(p, 0), t.Ne(1 - r * q, 0)), "for whole n ≥ 1 and p ≠ 0, provided that 1 − r·q ≠ 0"),
        ((t.Whole(n), t.Whole(i), i >= 0, i <= n), "for whole n and i with 0 ≤ i ≤ n"),
        (
            (t.Whole(n), t.Whole(i), i >= 0, i <= n - 1, p > 0),
            "for whole n and i with 0 ≤ i ≤ n − 1, and p > 0",
        ),
        ((t.Whole(n), t.Whole(i), i >= 0, i <= n + 1), "for any integer n and whole i with 0 ≤ i ≤ n + 1"),
        ((*GROUP, t.Whole(i), i > n), "for whole n ≥ 1 and whole i > n"),
        ((p >= 0, p <= x, x <= 1), "for 0 ≤ p ≤ x ≤ 1"),
        ((*GROUP, n >= 3), "for whole n ≥ 1, provided that n ≥ 3"),
        ((p > 0, t.Ne(p, 1)), "for p > 0, provided that p ≠ 1"),
        ((t.Whole(i), i >= -1), "for any integer i ≥ −1"),
        ((t.Whole(n / 2), t.Eq(p, 0)), "if n/2 is an integer and p = 0"),
    ],
)
def test_hypotheses_are_grouped_and_none_is_lost(formulas, expected):
    assert plain(domain(formulas)) == expected


def test_conditions_on_one_range_share_its_mention():
    total = t.summation(i, i, 0, n)
    each = [t.ForAll(i, t.Implies(total.range, formula)) for formula in (t.Ne(i + 1, 0), t.Defined(p**i))]
    assert plain(conditions([n >= t.term(0) - 1, *each])) == (
        "n ≥ −1; for every whole i with 0 ≤ i ≤ n: i + 1 ≠ 0 and p^i is defined"
    )


def test_citations_of_one_kind_share_their_noun():
    first, second, third = (
        Citation("a", "Lemma", "2"),
        Citation("b", "Lemma", "4"),
        Citation("c", "Theorem", "5"),
    )
    assert plain(cited([first, second])) == "Lemmas 2 and 4"
    assert plain(cited([first, third])) == "Lemma 2 and Theorem 5"
