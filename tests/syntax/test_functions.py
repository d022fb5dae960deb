"""The table of functions, and the notation for factorials, infinite sums, limits and derivatives."""

import re
from pathlib import Path

import pytest
import sympy

import hbvsym
from hbvsym import InputError, syntax
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.spelling import spell
from hbvsym.syntax.functions import FUNCTIONS
from hbvsym.syntax.translation import to_sympy
from hbvsym.syntax.vocabulary import PLAIN, Vocabulary
from tests.paper import read_formulas, read_term

n, p, k, x = sympy.symbols("n p k x")
every_function = pytest.mark.parametrize("row", FUNCTIONS, ids=lambda row: row.name)


@pytest.mark.parametrize(
    ("text", "echo"),
    [
        ("2n!", "2*factorial(n)"),
        ("(n-1)!^2", "factorial(n - 1)^2"),
        ("2^n!", "2^factorial(n)"),
        ("nC(n,k)", "n*binomial(n, k)"),
        ("C(1-p)", "C*(1 - p)"),
        ("rf(a,n)", "rf(a, n)"),
        ("rf(1-p)", "r*f*(1 - p)"),
        ("gamma(n+1)", "gamma(n + 1)"),
        ("gamma*(n+1)", "gamma*(n + 1)"),
        ("beta(1-p)", "beta*(1 - p)"),
        ("r_e(1-p)", "r_e*(1 - p)"),
        ("p_1q", "p_1*q"),
        ("nlog1p(-p)", "n*log(1 - p)"),
        ("aexp (x)", "a*exp(x)"),
        ("Sum(k j, (k, 0, j), (j, 1, n))", "sum(sum(k*j, k, 0, j), j, 1, n)"),
        ("sum(p^k, k, 0, ∞)", "sum(p^k, k, 0, oo)"),
        ("limit(q^n, n, +oo)", "limit(q^n, n, oo)"),
        ("limit(exp(x), x, -oo)", "limit(exp(-x_1), x_1, oo)"),
        ("limit(q, p, 1-)", "limit(q, p, 1-)"),
        ("limit(x, x, (a+1)+)", "limit(x, x, a + 1+)"),
        ("limit(x, x, 0)", "limit(x, x, 0)"),
        ("diff(q^n, p, 2)", "diff(diff(q^n, p), p)"),
        ("diff(q^n, p = 1/2)", "diff(q^n, p = 1/2)"),
    ],
)
def test_the_echo_shows_how_a_text_was_read_and_reads_back(text, echo):
    assert spell(read_term(text)).replace("+ -", "- ").replace("+ (-p)", "- p") == echo
    assert spell(read_term(echo)) == echo


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("gamma(n) = gamma*n", "both as a function and as a parameter"),
        ("lgamma(n) > 0", "not a known function"),
        ("acosh(n) > 0", "not a known name"),
        ("zeta(2) > 1", "zeta is not a known function"),
        ("f(a,b) > 1", "f is not a known function"),
        ("beta(a,b) > 0", "beta is not a known function"),
        ("pi > 3", "pi cannot be used in a proof"),
        ("(n+1)!=(n+1)n!", "two ways"),
        ("5!=121", "two ways"),
        ("C(n,2)*2!=n^2", "two ways"),
        ("n!! > 0", "double"),
        ("n < oo", "infinity can only"),
        ("limit(q, q, 0) = 0", "abbreviation"),
        ("limit(p, p) = 0", "limit(term, x, to)"),
        ("limit(p, p, p+1) = 0", "both the variable"),
        ("(p+) = 0", "expected a number"),
        ("diff(p, p, 1/2) = 0", "order"),
        ("(10^9)! > 0", "too many factors"),
    ],
)
def test_what_could_be_misread_is_refused_by_name(text, words):
    with pytest.raises(InputError, match=re.escape(words)):
        read_formulas(text)


def _call(row):
    return f"{row.name}({', '.join(['1/3', '2'][: row.arity])})" if row.arity else row.name


@every_function
def test_a_function_in_text_is_sympys_of_that_name(row):
    text = _call(row).replace("1/3", "5" if row.parameters[:1] == "n" else "1/3")
    from sympy.codegen import cfunctions

    expected = sympy.sympify(
        text, locals={x: getattr(cfunctions, x) for x in ("log1p", "expm1", "log2", "log10")}
    )
    for computing in (True, False) if row.meaning else (True,):
        value = to_sympy(syntax.read_term(text, PLAIN, computing=computing))
        assert abs(sympy.N(value - expected, 30)) < 1e-25


@every_function
def test_the_manual_lists_the_function_on_the_right_side(row):
    page = (Path(__file__).parents[2] / "docs" / "notation.md").read_text("utf-8")
    (line,) = (x for x in page.splitlines() if x.startswith("| ") and re.search(rf"`{row.name}[`(]", x))
    assert line.startswith("| for `compile` only") == (row.meaning is None)


@pytest.mark.parametrize(
    ("given", "text"),
    [
        (sympy.rf(x, n) / sympy.factorial(n), "rf(x, n)/n!"),
        (sympy.harmonic(n), "harmonic(n)"),
        (sympy.Sum(x**k, (k, 1, sympy.oo)), "sum(x^k, k, 1, oo)"),
        (sympy.Limit(p**n, n, sympy.oo), "limit(p^n, n, oo)"),
        (sympy.Limit(p**n, p, 1, "-"), "limit(p^n, p, 1-)"),
        (sympy.Limit(x**n, x, 1, "+-"), "limit(x^n, x, 1)"),
        (sympy.Derivative(p**n, p, 2), "diff(p^n, p, p)"),
        (sympy.Subs(sympy.Derivative(p**n, p), p, 1), "diff(p^n, p = 1)"),
    ],
)
def test_sympys_objects_and_text_give_the_same_term(given, text):
    assert read_term(given) is read_term(text)
    assert read_term(to_sympy(read_term(text))) is read_term(text)


def test_somebodys_own_function_is_not_taken_for_the_standard_one_of_its_name():
    with pytest.raises(InputError, match="outside the language"):
        read_term(sympy.Function("gamma")(x))


def test_a_vocabulary_may_name_its_functions_freely():
    y = t.Var("y")
    model = t.Function("Model_2b", (y,), y + 1)
    assert syntax.read_term("2Model_2b(y)", Vocabulary("own", (model,))) is 2 * model(y)


def test_in_sympys_limits_and_derivatives_q_moves_with_p():
    q = sympy.Symbol("q")
    assert read_term(sympy.Derivative(q**n, p)) is read_term("diff(q^n, p)")
    assert read_term(sympy.Limit(q**n, p, 0)) is read_term("limit(q^n, p, 0+)")
    assert read_term(sympy.Subs(sympy.Derivative(q**n, p), p, 0)) is read_term("diff(q^n, p = 0)")
    for source in (sympy.Derivative(p * q, q), sympy.Limit(p, q, 0), sympy.Sum(p * q, (p, 1, 2))):
        with pytest.raises(InputError, match="cannot be the"):
            read_term(source)


def test_what_a_parameter_was_declared_to_be_is_assumed():
    a, m = sympy.Symbol("a", positive=True), sympy.Symbol("m", integer=True, nonnegative=True)
    verdict = hbvsym.check(a + 1 / a + m**2 >= m + 2)
    assert (verdict.status, verdict.hypotheses) == ("proved", ("a > 0", "m is whole", "m >= 0"))


def test_an_assumption_is_not_read_the_wrong_way_round_at_minus_infinity():
    with pytest.raises(InputError, match="goes to -oo"):
        hbvsym.check("limit(a + exp(x), x, -oo) > 0", ["a*x > 0"])


def test_a_refutation_by_the_letter_e_says_how_to_write_the_constant():
    assert "exp(1)" in hbvsym.check("log(e) = 1").reason


def test_gamma_is_the_function_and_a_proof_says_where_it_knows_it():
    assert hbvsym.compile("gamma(x)")(5) == 24
    assert hbvsym.check("gamma(n+1) = n*gamma(n)").status == "proved"
    assert "gamma(1/2) needs a whole number" in hbvsym.check("gamma(1/2) > 1").reason


def test_an_argument_q_that_a_text_does_not_use_is_pointed_out():
    with pytest.warns(UserWarning, match="q stands for 1 - p"):
        hbvsym.compile("p + 2q", ["p", "q"])
