import random
import re
from fractions import Fraction
from math import comb, prod

import numpy as np
import pytest
import sympy

from hbvsym import InputError, NoClosedForm
from hbvsym.evaluation.evaluator import Evaluator
from hbvsym.proof.derivation import with_citations
from hbvsym.proof.kernel.terms import Var
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.context import assuming
from hbvsym.solvers.claims.proving.depth_first import DepthFirst
from hbvsym.solvers.forks import DependsOn
from hbvsym.solvers.sums.values import closed_sum
from hbvsym.solvers.tidy import tidy
from hbvsym.theory.notation import GROUP, n, p, r
from hbvsym.theory.weights import weighted_sum
from tests.paper import read_term

a, c = Var("a"), Var("c")


def derive(*arguments):
    return weighted_sum(*arguments).closed_form()


def stated(derivation):
    return spell(derivation.statement.rhs), [spell(h) for h in derivation.hypotheses[1:]]


@pytest.mark.parametrize(
    ("arguments", "form", "hypotheses"),
    [
        (("i*(n-i)/(i+1)", 1, "n-1"), "q*(n - (1 - q^n)/p)", ["n >= 1", "p > 0"]),
        (("n + 1 - i - (2n+2)/(2i+2)",), "q*(n - (1 - q^n)/p)", ["n >= 1", "p > 0"]),
        (("1",), "1", ["n >= 1"]),
        (("i^2",), "n*p*(n*p + q)", ["n >= 1"]),
        (("(i+1)/(i+1)^2",), "(1 - q^(n + 1))/((n + 1)*p)", ["n >= 1", "p > 0"]),
        (("1/(n-i+1)",), "(1 - p^(n + 1))/((n + 1)*q)", ["n >= 1", "p < 1"]),
        (("(n-i)*(1-(1-r)^i)",), "n*q*(1 - (1 - r*p)^(n - 1))", ["n >= 1"]),
        (("2^(n-i)*3^i",), "(2 + p)^n", ["n >= 1"]),
        (("c^(2i+1)",), "c*(q + c^2*p)^n", ["n >= 1"]),
        (("exp(-a*i)",), "(q + p*exp(-a))^n", ["n >= 1"]),
        (("c^i/(i+1)",), "((q + c*p)^(n + 1) - q^(n + 1))/(c*(n + 1)*p)", ["n >= 1", "p > 0", "c != 0"]),
        (("(-1)^i*i^2",), "n*p*(1 - 2*p)^(n - 2)*(n*p - q)", ["n >= 1", "p != 1/2"]),
        (("(-1)^i*(-2)^i - 2^i",), "0", ["n >= 1"]),
        (("binomial(i,2)/binomial(n,2)",), "p^2", ["n >= 2"]),
        (("i^2/i", 1), "n*p", ["n >= 1"]),
        (("(4i^2-1)/(2i-1)",), "2*n*p + 1", ["n >= 1"]),
        (("(2^i)^n",), "(q + p*2^n)^n", ["n >= 1"]),
        (("i/a",), "n*p/a", ["n >= 1", "a != 0"]),
        (("0^i/(i+2)",), "q^n/2", ["n >= 1"]),
        (("1", 2), "1 - q^(n - 1)*(n*p + q)", ["n >= 1"]),
    ],
)
def test_the_result_is_tidy_and_assumes_only_what_it_needs(arguments, form, hypotheses):
    assert stated(derive(*arguments)) == (form, hypotheses)


def test_a_distant_pole_has_its_exact_sum():
    chance = Fraction(2, 7)
    exact = sum(comb(3, k) * chance**k * (1 - chance) ** (3 - k) * 2**k / (3 - k + 25) for k in range(4))
    assert Evaluator().value(derive("2^i/(n-i+25)").statement.rhs, {n: 3, p: chance}) == exact


def test_formula_one_takes_five_steps_and_cites_general_lemmas():
    derivation = derive("i*(n-i)/(i+1)", 1, "n-1")
    assert len(derivation.steps) == 5 and all(step.why for step in derivation.steps)
    assert {"binomial_moment", "first_reciprocal"} <= {x.name for x in with_citations([derivation])}


def test_the_inductions_start_their_cases_as_a_reader_would():
    lemmas = with_citations([derive("i^2/(i+2) + i")])
    starts = [spell(chain.steps[0].relation.lhs) for lemma in lemmas for chain in lemma.chains]
    assert "x^(k + 2)*sum(binomial(n, i)*(x^i*y^(n - i)/(i + k + 2)), i, 0, n)" in starts
    assert [start for start in starts if re.search(r"\b0 \+|\+ 1\)? \+ 1", start)] == []


def test_sympy_input_is_read_whatever_its_symbols_assume():
    i, size = sympy.symbols("i n", integer=True, positive=True)
    weight = sympy.expand(i * (size - i) / (i + 1))
    assert stated(derive(weight, sympy.Integer(1), size - 1))[0] == "q*(n - (1 - q^n)/p)"


def test_a_numpy_integer_is_a_limit():
    assert stated(derive("i", np.int64(2))) == stated(derive("i", 2))


def test_sympy_input_keeps_variables_of_one_name_apart():
    i, size = sympy.symbols("i n")
    assert stated(derive(sympy.Dummy("i") * i))[0] == "i_1*n*p"
    assert spell(read_term(sympy.Sum(i * size, (i, 1, i - 1)))) == "sum(j*n, j, 1, i - 1)"


BASES = ["2", "(-1)", "(1/2)", "(-2/3)", "r", "(1-r)", "c", "q", "(1+p)", "(q/p)", "(-q/p)", "0"]
EXPONENTS = ["i", "i", "(n-i)", "(n-i)", "(2*i+1)", "(n+i)"]
FACTORS = ["i", "(n-i)", "(i-1)", "(a*i+n)", "(2*i-c)", "(i+1)", "(n-i+2)", "r"]
POLES = ["(i+1)", "(2*i+4)", "(i+3)", "(n-i+1)", "(i-n-2)"]


def generated_weight(source):
    def term():
        above = source.choices(FACTORS, k=source.randrange(4))
        above += [f"{source.choice(BASES)}^{source.choice(EXPONENTS)}" for _ in range(source.randrange(3))]
        below = source.sample(POLES, source.choice([0, 1, 1, 2]))
        return f"{'*'.join(above) or 1}/({'*'.join(below) or 1})"

    return " - ".join(term() for _ in range(source.choice([1, 1, 2])))


def python_function(weight):
    """The weight in Python's own exact arithmetic, which owes nothing to the parser."""
    code = re.sub(r"\d+", r"F(\g<0>)", weight.replace("^", "**"))
    return eval(f"lambda i, n, p, q, r, a, c: {code}", {"F": Fraction})


def check_generated(seed):
    source = random.Random(seed)
    weight, first, last = generated_weight(source), source.choice([0, 0, 1, 2]), source.choice([0, 0, 1, 2])
    derivation, exact = derive(weight, first, f"n - {last}"), python_function(weight)
    chances = [Fraction(0), Fraction(1), Fraction(1, 2), Fraction(2, 7), Fraction(3, 11)]
    checked = 0
    for size in [*range(1, 7)] * 8:
        point = {n: Fraction(size), p: source.choice(chances), r: source.choice(chances)}
        point |= {x: Fraction(source.randrange(-3, 6), 3) for x in (a, c)}
        if all(Evaluator().holds(hypothesis, point) for hypothesis in derivation.hypotheses):
            x = point[p]
            others = (point[n], x, 1 - x, point[r], point[a], point[c])
            terms = (
                (comb(size, k), x**k, (1 - x) ** (size - k), exact(Fraction(k), *others))
                for k in range(first, size - last + 1)
            )
            assert Evaluator().value(derivation.statement.rhs, point) == sum(map(prod, terms)), weight
            checked += 1
    assert checked, f"the hypotheses for {weight} exclude every point"


@pytest.mark.parametrize("seed", range(20))
def test_generated_weights_agree_with_exact_sums_wherever_the_hypotheses_hold(seed):
    check_generated(seed)


@pytest.mark.parametrize(
    ("arguments", "pole"),
    [
        (("1/i",), "i = 0"),
        (("1/(n-i)", 1), "i = n"),
        (("1/(n-i-1)", 0, "n-1"), "i = n - 1"),
        (("1/(i^2-1)",), "i = 1"),
        (("(i^2-4)/(i-2)",), "i = 2"),
        (("1/(i-1000)",), "i = 1000"),
        (("1/(2i-n)",), "i = n/2"),
        (("1/(2^i-8)",), "i = 3"),
        (("1/((i+1)^2*(i-5))",), "i = 5"),
        (("i^(-1)",), "i = 0"),
    ],
)
def test_a_pole_in_the_range_is_named(arguments, pole):
    with pytest.raises(InputError, match=f"pole at {pole},"):
        derive(*arguments)


@pytest.mark.parametrize(
    ("arguments", "why"),
    [
        (("1/(i+1)^2",), "is repeated"),
        (("1/i", 1), "factor i of the denominator"),
        (("1/(2i+1)",), r"factor 2\*i \+ 1"),
        (("1/(i+a)",), r"i \+ a != 0"),
        (("1/(2^i+1)",), "adds up different powers"),
        (("2^(i^2)",), "not linear"),
        (("sqrt(i)",), "is defined"),
        (("log(i+1)",), "neither a polynomial"),
        (("binomial(n,i)",), "exactly once"),
        (("(i+a)/(i+a)",), r"i \+ a != 0"),
    ],
)
def test_outside_the_class_the_reason_is_given(arguments, why):
    with pytest.raises(NoClosedForm, match=f"no closed form was found.*{why}"):
        derive(*arguments)


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (("i/(p-p)",), "always 0"),
        (("(-2)^(i/2)",), "must be positive"),
        (("log(a) + log(-a)",), "cannot all hold"),
        (("1", 0, "n+1"), "outside 0..n"),
        (("1", -1), "outside 0..n"),
        (("1", "1/2"), "whole"),
        (("1", 0, "i"), "whole"),
        (("i^31",), "degree in i"),
        (("1/(i+61)",), "at most 60"),
        (("1", 31), "end terms"),
        (("(a+b+c+d+i)^900",), "number of terms"),
        (("(1-r)^(999i)",), "its degree"),
        (("2^(999i)",), "digits"),
        (("(1+2^i)^20",), "different powers"),
        (("1/((i+59)(i+60)(n-i+60))",), "units of work"),
    ],
)
def test_bad_or_oversized_input_is_refused(arguments, complaint):
    with pytest.raises(InputError, match=complaint):
        derive(*arguments)


@pytest.mark.parametrize(
    "text",
    [
        "sum(B(j,2n,p/2)*j/(j+1), j, 0, 2n)",
        "sum(binomial(n,i)*p^i*q^(n-i)*i^2, i, 0, n)",
        "sum(binomial(n,k)*(-1)^k/(k+1), k, 0, n)",
        "sum(B(n-r,n,p)*r, r, 1, n)",
        "sum(B(i,n+1,q)/(n-i+3), i, 1, n)",
        "sum(B(i,5,p)/(i+1), i, 0, 5)",
    ],
)
def test_a_sum_at_any_arguments_is_closed_in_a_given_context(text):
    total = read_term(text)
    statement = closed_sum(DepthFirst(), assuming(*GROUP, p > 0, p < 1, r > 0), total).theorem.relation
    assert statement.lhs is total and "sum" not in spell(statement.rhs)
    assert all(Evaluator().holds(statement, {n: size, p: Fraction(2, 7)}) for size in range(1, 5))


def test_a_context_that_allows_division_by_zero_proves_nothing():
    with pytest.raises(DependsOn) as fork:
        closed_sum(DepthFirst(), assuming(*GROUP), read_term("sum(B(i,n,p)/(i+1), i, 0, n)"))
    assert spell(fork.value.relation) == "p != 0"


@pytest.mark.parametrize(
    ("text", "spelled"),
    [
        ("1 - p", "q"),
        ("c*p - p + 1", "q + c*p"),
        ("1 + n - i", "n - i + 1"),
        ("(n^2 - n)*(p - p^2)/2", "n*(n - 1)*p*q/2"),
        ("q^n - p*q^n", "q^(n + 1)"),
        ("-1 - n", "-(n + 1)"),
    ],
)
def test_tidy_spellings_read_naturally(text, spelled):
    assert spell(tidy(read_term(text), merge_powers=True)) == spelled
