from contextlib import suppress
from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from hbvsym import InputError
from hbvsym.evaluation.evaluator import Evaluator
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.spelling import spell
from hbvsym.theory.notation import B, K, i, n, p, q, r
from tests.paper import read_formulas, read_term

POINT = {n: 3, p: Fraction(1, 4), r: Fraction(1, 10), i: 2}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2n", 6),
        ("r(1-p)", Fraction(3, 40)),
        ("npq(n-1)", Fraction(9, 8)),
        ("npq", Fraction(9, 16)),
        ("(n+1)(n-1)", 8),
        ("n2^(n-1)", 12),
        ("1/2 n", Fraction(3, 2)),
        ("0.1 + .2", Fraction(3, 10)),
        ("1e-60", Fraction(1, 10**60)),
        ("10⁻⁶⁰", Fraction(1, 10**60)),
        ("0.65%", Fraction(65, 10000)),
        ("-n^2", -9),
        ("2^3^2", 512),
        ("2**-n", Fraction(1, 8)),
        ("p^2q", Fraction(3, 64)),
        ("8 - n - 1", 4),
        ("12/n/2", 2),
        ("qⁿ⁻¹ × [n − 1]", Fraction(9, 8)),
        ("B(i;n,p)", Fraction(9, 64)),
        ("2K(2,p,r)", Fraction(3, 80)),
        ("sum(binomial(n,i), i, 0, n)", 8),
    ],
)
def test_text_has_the_value_that_a_reader_gives_it(text, value):
    assert Evaluator().value(read_term(text), POINT) == value


def test_nothing_cancels():
    assert read_term("(n-1)/(n-1)") is (n - 1) / (n - 1)


@pytest.mark.parametrize("name", ["N", "S", "E", "I", "e", "gamma", "lambda", "λ", "p_1"])
def test_any_other_name_is_a_parameter(name):
    assert read_term(name) is t.Var(name)


def test_chains_and_conjunctions_give_one_formula_each():
    assert read_formulas("0 < p ≤ r, n ≠ 2 and i is whole") == (t.term(0) < p, p <= r, t.Ne(n, 2), t.Whole(i))


def test_sympy_input_is_read_by_the_names_of_its_symbols():
    size, rest = sympy.Symbol("n", positive=True), sympy.Symbol("q")
    assert read_formulas(rest**size < 1) == (q**n < 1,)
    assert read_term(0.1) is t.Num(Fraction(1, 10))


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("", 1, "found the end"),
        ("n + * 2 = 1", 5, "found '*'"),
        ("(n + 1 = 2", 8, "to close column 1"),
        ("n) = 2", 2, "found ')'"),
        ("n + 1", 6, "a comparison"),
        ("1 < K(n,p)", 5, "K(n, p, r)"),
        ("sin(p) < p", 1, "sin cannot be used in a proof"),
        ("1 < Exp(p)", 5, "not a known name"),
        ("sign(p) = 1", 1, "sign cannot be used in a proof"),
        ("__import__('os')", 1, "no meaning"),
        ("1/2n < 1", 4, "two ways"),
        ("p2 < 1", 2, "p^2"),
        ("1 000 > n", 3, "two numbers"),
        ("sum(i,i,1,i) = 1", 1, "both the index"),
        ("sum(q,p,1,2) = 1", 1, "the index"),
        ("n < 9^9^9", 5, "too large"),
        ("n < (10^999)^999", 5, "too long"),
        ("n < 1e99999999", 5, "too long"),
        ("(n^40)^40 > 0", 1, "degree"),
        ("2^(10^9 n) > 0", 1, "too large"),
        ("2^binomial(10^9, 10^8) > 0", 1, "too large"),
        ("(" * 500 + "n" + ")" * 500, 52, "nested"),
        ("-" * 500 + "n", 52, "nested"),
        ("n" + "/2" * 500, 1, "nested"),
    ],
)
def test_a_mistake_is_named_with_its_column(text, column, words):
    with pytest.raises(InputError, match=f"^claim, column {column}: ") as caught:
        read_formulas(text)
    assert words in str(caught.value)


@pytest.mark.parametrize(
    "source", ["n+" * 5000 + "n", None, True, float("nan"), sympy.sin(sympy.Symbol("p"))]
)
def test_other_input_is_refused(source):
    with pytest.raises(InputError):
        read_term(source)


def _compounds(parts):
    two = st.tuples(parts, parts)
    return st.one_of(
        two.map(lambda x: x[0] + x[1]),
        two.map(lambda x: x[0] - x[1]),
        two.map(lambda x: x[0] * x[1]),
        two.filter(lambda x: not isinstance(x[0], t.Num)).map(lambda x: x[0] / x[1]),
        st.tuples(parts, st.sampled_from([t.term(2), n, -n, n - i])).map(lambda x: x[0] ** x[1]),
        two.map(lambda x: K(*x, r) + B(i, *x) * t.Binomial(*x)),
        parts.map(lambda x: -t.summation(x, i, 1, n - 1)),
        parts.map(t.Exp),
    )


LEAVES = st.sampled_from([n, p, q, r, i, t.Var("a_1")]) | st.fractions(0, 99, max_denominator=9).map(t.Num)


@given(st.recursive(LEAVES, _compounds, max_leaves=8))
def test_printing_and_then_parsing_returns_the_same_term(term):
    assert read_term(spell(term)) is term


PIECES = [
    *"npqrijKBe0129.+-*/^()[],;=<>≤²ⁿ⁻%_ ",
    "sum(",
    "K(",
    "binomial(",
    "exp(",
    "log(",
    "**",
    " and ",
    "1e9",
]


@settings(max_examples=300)
@given(st.text(max_size=20) | st.lists(st.sampled_from(PIECES), max_size=14).map("".join))
def test_any_text_gives_a_term_that_survives_printing_or_a_clean_error(text):
    with suppress(InputError):
        read_formulas(text)
    try:
        term = read_term(text)
    except InputError as error:
        assert "column" in str(error) and "\n" not in str(error)
    else:
        assert read_term(spell(term)) is term
