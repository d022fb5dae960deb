import random
from fractions import Fraction
from math import factorial
from pathlib import Path

import pytest
import sympy

import hbvsym
from hbvsym.solvers.claims.claim import read_claim
from hbvsym.solvers.claims.deciding import findings
from hbvsym.syntax import read_term
from hbvsym.syntax.translation import to_sympy
from hbvsym.theory.vocabulary import PAPER

LINES = Path(__file__).with_name("statements.txt").read_text("utf-8").splitlines()[1:]
STATEMENTS = [[part.strip() for part in f"{line}|".split("|")][:3] for line in LINES]
POINT = {
    "n": 5,
    "k": 2,
    "m": 3,
    "i": 2,
    "p": "2/7",
    "r": "1/3",
    "a": "3/7",
    "b": "5/3",
    "h": "2/5",
    "x": "4/3",
}


def number(expression):
    return sympy.N(
        expression.subs({sympy.Symbol(x): sympy.S(value) for x, value in POINT.items()}).doit(), 30
    )


def verdict(claim, *assumptions):
    *_, last = findings(read_claim(claim, PAPER, assumptions))
    return "proved" if last.derivations else "refuted" if last.failure else "undecided"


@pytest.mark.parametrize(("expression", "value", "given"), STATEMENTS, ids=[row[0] for row in STATEMENTS])
def test_a_textbook_limit_or_derivative_has_its_known_value(expression, value, given):
    assume = given.split(";") if given else []
    if value.startswith("!"):
        with pytest.raises(hbvsym.NoClosedForm, match=value[1:]):
            hbvsym.closed_form(expression, assume)
    else:
        found = hbvsym.closed_form(expression, assume).rhs
        assert abs(number(found) - number(to_sympy(read_term(value, PAPER)))) < 1e-20


def known_series(chance):
    """A function of x as text, and its first coefficients by the textbook's formula."""
    c, power = (
        Fraction(chance.choice([-3, -1, 1, 2]), chance.choice([1, 2])),
        Fraction(chance.choice([-1, 1, 3]), 2),
    )
    root = [Fraction(1)]
    for k in range(5):
        root.append(root[-1] * c * (power - k) / (k + 1))
    return chance.choice(
        [
            (f"exp({c}*x)", [c**k / factorial(k) for k in range(6)]),
            (f"log(1+({c})*x)", [0, *(-((-c) ** k) / k for k in range(1, 6))]),
            (f"(1+({c})*x)^({power})", root),
        ]
    )


@pytest.mark.parametrize("seed", range(6))
def test_a_generated_quotient_has_the_limit_that_exact_series_give(seed):
    chance = random.Random(seed)
    (f, ours), (g, theirs), order = known_series(chance), known_series(chance), chance.randint(1, 4)
    terms = [sum(ours[j] * theirs[k - j] for j in range(k + 1)) for k in range(6)]
    rest = f"({f}*{g}" + "".join(f"-({terms[k]})*x^{k}" for k in range(order)) + ")"
    assert verdict(f"limit({rest}/x^{order}, x, 0) = {terms[order]}") == "proved"
    assert verdict(f"limit({rest}/x^{order}, x, 0) = {terms[order] + Fraction(1, 10**9)}") == "refuted"
    if terms[order]:
        with pytest.raises(hbvsym.NoClosedForm, match="infinite"):
            hbvsym.closed_form(f"limit({rest}/x^{order + 1}, x, 0)")


@pytest.mark.parametrize("seed", range(6))
def test_a_generated_sequence_follows_its_fastest_terms(seed):
    chance = random.Random(seed)
    kinds = [(base, power) for base in (Fraction(1, 2), 1, 3) for power in (0, 2)]
    top, bottom = ({kind: chance.randint(1, 9) for kind in chance.sample(kinds, 3)} for _ in range(2))
    above, below = ("+".join(f"{c}*({b})^n*n^{k}" for (b, k), c in side.items()) for side in (top, bottom))
    limit = f"limit(({above})/({below}), n, oo)"
    if max(top) > max(bottom):
        with pytest.raises(hbvsym.NoClosedForm, match="is infinite"):
            hbvsym.closed_form(limit)
    else:
        assert hbvsym.closed_form(limit).rhs == sympy.Rational(top.get(max(bottom), 0), bottom[max(bottom)])


def test_the_limit_of_a_fixed_number_of_terms_may_keep_its_sum():
    poisson = "sum(exp(-a)*a^i/factorial(i), i, 0, m)"
    assert (
        verdict(f"limit(sum(B(i,n,a/n), i, 0, m), n, oo) = {poisson}", "a > 0", "m is whole", "m >= 0")
        == "proved"
    )


def test_the_slope_of_a_rising_factorial_is_a_sum_of_reciprocals():
    assert verdict("diff(rf(x,n), x) = rf(x,n)*sum(1/(x+j), j, 0, n-1)", "x > 0") == "proved"


def test_small_groups_are_not_swept_into_the_general_case():
    third = "limit(diff(diff(diff(K(n,p,r),p),p),p), p, 1)"
    assert verdict(f"{third} = 6*r") == "refuted"
    assert verdict(f"{third} = 6*r", "n >= 3") == "proved"
    found = hbvsym.closed_form(third)
    assert [found.rhs.subs({"n": size, "r": 1}) for size in (2, 3, 4)] == [0, 6, 6]


@pytest.mark.parametrize(
    "claim", ["limit(1/x, x, 0) = 0", "limit((-1)^n, n, oo) <= 1", "0*limit(n, n, oo) = 0"]
)
def test_nothing_is_proved_of_a_limit_that_has_no_value(claim):
    assert verdict(claim) != "proved"


@pytest.mark.parametrize(
    ("expression", "obstacle"),
    [
        ("limit((exp(x^13)-1)/x^13, x, 0)", "order above 12"),
        ("limit(harmonic(n)-log(n), n, oo)", "no term names"),
        ("limit(sum(1/(n^2+k^2), k, 1, n), n, oo)", "grows longer"),
        ("diff(K(n,p,r), n)", "only for whole n"),
        ("diff(K(n,p,r), n, 2)", "only for whole n"),
        ("diff(K(n,p,r)^5/log(1+p), p, 8)", "past 10,000 characters"),
    ],
)
def test_a_refusal_names_the_obstacle(expression, obstacle):
    with pytest.raises(hbvsym.NoClosedForm, match=obstacle):
        hbvsym.closed_form(expression)
