from fractions import Fraction
from math import inf
from random import Random

import pytest

from hbvsym.evaluation.evaluator import Undefined
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.standard import factorial, harmonic, infinite_sum
from hbvsym.render import boxes, text
from hbvsym.render.breaking import broken
from hbvsym.render.layout import Layout, Style
from hbvsym.render.tex import Tex
from hbvsym.theory.notation import B, K, i, j, n, p, q, r
from tests.evaluation.by_mpmath import MpmathEvaluator
from tests.render.reader import read
from tests.render.samples import random_term

x = t.Var("x")
POINT = {n: Fraction(3), p: Fraction(2, 7), r: Fraction(5, 11)}


def tex(term, style=Style.DISPLAY, room=inf):
    return Tex().row(Layout(style, room, distributions=frozenset("B")).row(term))


def on_narrow_lines(term):
    return " ".join(map(Tex().row, broken(Layout(Style.DISPLAY, 4).row(term), 8)))


@pytest.mark.parametrize(
    "printed",
    [
        tex,
        text.inline,
        on_narrow_lines,
        lambda term: Tex(portable=True).row(Layout(Style.DISPLAY).row(term)),
        lambda term: Tex(loose=True).row(Layout(Style.INLINE, 3).row(term)),
    ],
    ids=["display", "terminal", "broken", "markdown", "inline"],
)
def test_a_printed_term_reads_back_to_its_value(printed):
    chance, compared = Random(1), 0
    for _ in range(250):
        term, evaluator = random_term(chance, 3), MpmathEvaluator()
        try:
            value = evaluator.inexact(evaluator.value(term, POINT))
        except Undefined:
            continue
        again = evaluator.inexact(evaluator.value(read(printed(term)), POINT))
        assert abs(again - value) <= 1e-30 * (1 + abs(value)), printed(term)
        compared += 1
    assert compared > 200


@pytest.mark.parametrize("ambiguous", ["a/b c", r"2\frac{1}{3}", "a^b^c", r"\ln a b", "a 2"])
def test_the_reader_refuses_what_has_two_readings(ambiguous):
    with pytest.raises(AssertionError):
        read(ambiguous)


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        (1 - p, "1 - p"),
        (r * q * (n - (1 - q**n) / p), r"rq\biggl(n - \frac{1 - q^{n}}{p}\biggr)"),
        (B(i, n, p), "B(i; n, p)"),
        (t.Binomial(n, i) * p**i, r"\binom{n}{i}p^{i}"),
        (t.summation(j, j, 1, n) * r, r"\biggl(\sum_{j = 1}^{n} j\biggr)r"),
        (t.summation(j, j, 1, n + 1 - 1), r"\sum_{j = 1}^{n} j"),
        (t.term(2) * 3 * (t.term(1) / n), r"2 \cdot 3 \cdot \frac{1}{n}"),
        (r * (1 - p / n) / q, r"\frac{r}{q}\,\biggl(1 - \frac{p}{n}\biggr)"),
        (t.term(-2) ** n, "(-2)^{n}"),
        (n * t.Log(q), r"n\ln q"),
        (t.Derivative(p, 1 - p, p), r"\frac{\partial}{\partial p}\,(1 - p)"),
        (
            t.Derivative(p, t.Derivative(p, K(n, p, r), p), t.term(0)),
            r"\frac{\partial^{2}}{\partial p^{2}}\,K(n, p, r)\biggr\vert_{p = 0}",
        ),
        (t.Limit(p, 1 + p, "below", t.term(1)), r"\lim_{p \to 1^{-}} (1 + p)"),
        (t.Limit(n, q**n, "infinity", None), r"\lim_{n \to \infty} q^{n}"),
        (t.Var("lambda") * t.Var("x_1") ** 2, r"\lambda x_{1}^{2}"),
        (t.Var("q'") ** 2, r"(q^{\prime})^{2}"),
        (t.Var("rate") * p, r"\mathit{rate} \cdot p"),
        (t.term(Fraction(13, 2000)), "0.0065"),
        (t.term(Fraction(1, 10**60)) * p, "10^{-60}p"),
        (factorial(j) * factorial(n - j), r"j!\,(n - j)!"),
        (factorial(factorial(n)) / factorial(2 * n) ** 2, r"\frac{(n!)!}{\bigl((2n)!\bigr)^{2}}"),
        (t.Rising(x + 1, j) / t.Rising(t.term(1), j), r"\frac{(x + 1)_{j}}{j!}"),
        (harmonic(n + 1) ** 2, "H_{n + 1}^{2}"),
        (infinite_sum(x**j, j, 0), r"\sum_{j = 0}^{\infty} x^{j}"),
        (t.Limit(x, x**2, "both", t.term(-1)), r"\lim_{x \to -1} x^{2}"),
        (p ** (n - 1 + 1) * factorial(n + 1 + 1), r"p^{n}\,(n + 2)!"),
        (t.Var("r_e"), "r_{e}"),
        (t.Function("Half-clean", (x,), x)(p), r"\mathrm{Half\text{-}clean}(p)"),
    ],
)
def test_terms_are_set_as_in_a_textbook(term, expected):
    assert tex(term) == expected


def test_no_letter_is_a_distribution_unless_the_layout_is_told():
    assert (text.inline(B(i, n, p)), text.inline(B(i, n, p), frozenset("B"))) == ("B(i, n, p)", "B(i; n, p)")


def test_an_evaluation_bar_covers_only_its_derivative():
    assert text.inline(p + t.Derivative(p, p**2, x)) == "p + ((∂/∂p) p^2|_(p=x))"


def test_a_derivative_at_another_point_is_not_merged_with_the_next():
    assert "^2" not in text.inline(t.Derivative(p, t.Derivative(p, p * r, 2 * p), p))


def test_a_number_keeps_every_digit_however_long():
    value = Fraction(7**6000, 3)
    assert text.inline(t.term(value)).replace(" ", "").endswith(f"{7**6000 % 10**40:040}/3")


def test_a_line_breaks_at_a_plus_outside_brackets():
    addend = r * p * (n + p + 1)
    lines = broken(Layout(Style.DISPLAY).row(t.Add((addend,) * 4)), 18)
    assert list(map(Tex().row, lines)) == ["rp(n + p + 1) + rp(n + p + 1)", "+ rp(n + p + 1) + rp(n + p + 1)"]


def test_a_product_that_goes_on_says_so():
    lines = broken(Layout(Style.DISPLAY).row(t.Mul((n + 1,) * 6)), 12)
    assert Tex().row(lines[1]).startswith(r"\times (n + 1)")


def test_no_line_of_a_long_term_is_wider_than_the_room():
    chance = Random(2)
    for _ in range(30):
        row = Layout(Style.DISPLAY, 14).row(random_term(chance, 6))
        assert max(map(boxes.width, broken(row, 20))) <= 20
