from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hbvsym import InputError, check
from hbvsym.evaluation.evaluator import Evaluator
from hbvsym.proof.derivation import with_citations
from hbvsym.solvers.claims.claim import read_claim
from hbvsym.solvers.claims.deciding import findings
from hbvsym.theory.vocabulary import PAPER


def decide(text):
    """Assumptions follow a bar."""
    stated, *assumptions = text.split("|")
    claim = read_claim(stated, PAPER, assumptions)
    *_, last = findings(claim)
    return claim, last


def assert_is_a_counterexample(claim, failure):
    """By the plain evaluator, which adds up Formula (1) term by term."""
    assert all(isinstance(value, Fraction) for value in failure.point.values())
    assert all(Evaluator().holds(hypothesis, failure.point) for hypothesis in claim.hypotheses)
    assert not Evaluator().holds(failure.relation, failure.point)


@pytest.mark.parametrize(
    "text",
    [
        "K(n+1,p,r) > K(n,p,r)",
        "K(n,p,r) <= r*(n-1)",
        "q^n <= 1/(1+n*p)",
        "0 <= K(n,p,r) < n",
        "K(3n,p,r) = r*q*(3n - (1-q^(3n))/p)",
        "K(n,p^2,r) = r(1-p^2)(n - (1-q^n (1+p)^n)/p^2)",
        "K(n,a,r) = r*a*sum((n-j)*(1-a)^j, j, 1, n-1)",
        "K(n,p,r) = q K(n-1,p,r) + r(n-1)p q | n >= 2",
        "sum(B(j,2n,p) (j-2n p)^2, j, 0, 2n) = 2n p q",
        "sum(sum(j,j,1,i), i, 1, n) = n(n+1)(n+2)/6",
        "sum(1/i^2, i, 1, n) <= 2 - 1/n",
        "sum(B(i,n,p)/(i+1)^2, i, 0, n) <= 1",
        "B(i+1,n+1,p) = p B(i,n,p) + q B(i+1,n,p) | 0 <= i < n",
        "K(2n,p,r) > 2K(n,p,r)",
        "K(m,p,r) >= K(n,p,r) | m is whole | m >= n",
        "K(n,p,r) != 0 | n > 1",
        "K(n,p,r) < 0.02 | n = 8, p = 0.65%, r = 0.1",
        "1 - q^n >= n p/2 | n p <= 1",
        "(1+a)^n >= 1 + n a | a >= -1",
        "p^n + q^n >= 2^(1-n)",
        "3^n >= n^3",
        "(n-1000)(n-1001) >= 0",
        "p^3 - p + 0.39 > 0",
        "(p - 1/3)^2 + 10^-60 > 0",
        "p < 0.71 | p^2 < 1/2",
        "p^r >= p",
        "sum((-1)^j j, j, 1, 2n) = n",
        "sum(1/(i+1), i, 0, n-1) = sum(1/i, i, 1, n)",
        "q^n <= exp(-n p)",
        "(1+1/n)^n >= 2",
        "sum(K(j+1,p,r) - K(j,p,r), j, 1, n) = K(n+1,p,r)",
        "K(n^2,p,r) >= K(n,p,r)",
        "B(i,n,p) <= 1 | 0 <= i <= n",
        "sum(B(i-1,n-1,p), i, 1, n) = 1",
        "(-1)^n <= 1",
        "log(1+p) > p/(1+p)",
        "0.1 + 0.2 = 0.3",
        "K(2^n,p,r) > 0",
        "limit(K(n,p,r)/p,p,0) = r*n*(n-1)/2",
        "limit((1-q^n)/p*r^n,p,0) = 3*r^3 | n = 3",
        "1/limit((exp(x)-1)/x,x,0) = 1",
        "diff(K(n,p,r),r) >= 0",
        "sum(p^i,i,0,oo) > 1",
        "K(n(n+1)/2,p,r) <= r n^2",
        "K(n/2,p,r) >= 0 | n = 2m, m is whole",
        "(-1)^(n(n+1)) = 1",
        "sum(B(i,n,p) i, i, -1, n+2) = n p",
        "sum(B(i,n,p), i, 0, j) + sum(B(i,n,p), i, j+1, n) = 1 | 0 <= j <= n",
    ],
)
def test_a_true_claim_gets_a_theorem_that_states_it_under_its_hypotheses(text):
    claim, finding = decide(text)
    assert [derivation.statement for derivation in finding.derivations] == list(claim.relations)
    assert all(derivation.hypotheses == claim.hypotheses for derivation in finding.derivations)
    assert all(derivation.steps for derivation in finding.derivations)


def test_a_proof_cites_the_theorem_that_it_follows_from():
    _, finding = decide("K(n+3,p/2,r) > K(n+2,p/2,r)")
    assert "grows_with_group" in [derivation.name for derivation in with_citations(finding.derivations)]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("K(n,p,r) = r*p*n*(n-1)/2", {"n": 2}),
        ("K(n,p,r) > 0", {"n": 1}),
        ("K(n,p,r) = r*q*(n - (1-q^n)/p) + 10^-60", {}),
        ("K(n+1,p,r) - K(n,p,r) > 10^-60", {}),
        ("K(5,p,1) < 1.6", {}),
        ("K(n,p,r) < 50 | n <= 100, p <= 0.02", {}),
        ("K(n,p,r) < 0.3 | n p = 1", {}),
        ("n^2 < 1000n", {"n": 1000}),
        ("sum(i,i,1,n) = n(n+1)/2 + binomial(n,1000)", {"n": 1000}),
        ("q^n >= 10^-60 | p = 1/2", {"n": 200}),
        ("(p-0.123456789)^2 + (n-37)^2 > 0", {"n": 37, "p": Fraction(123456789, 10**9)}),
        ("(p^2-1/2)^2 > 10^-60", {}),
        ("p < 1 - 10^-100", {}),
        ("r < 1", {"r": 1}),
        ("(1+a)^n >= 1 + n a", {}),
        ("0 <= K(n,p,r) < r(n-1)", {"n": 1}),
        ("(n-1000)/(n-1000) = 1", {"n": 1000}),
        ("1/(7p-3)^2 > 0", {"p": Fraction(3, 7)}),
        ("K(n,p,r)/K(n,p,r) = 1", {"n": 1}),
        ("K(n,p,r) <= (1 - 10^-60) r p n(n-1)/2", {"n": 2}),
        ("sum(1/i, i, 1, n) < 7.4854", {"n": 1000}),
        ("sum(1/(i-1000)^2, i, 1, n) > 0", {"n": 1000}),
    ],
)
def test_a_false_claim_gets_an_exact_counterexample(text, values):
    claim, finding = decide(text)
    assert_is_a_counterexample(claim, finding.failure)
    assert values.items() <= {x.name: value for x, value in finding.failure.point.items()}.items()


@pytest.mark.parametrize(
    ("text", "side"),
    [
        ("sum(p^i,i,0,oo) = 1/q - 1e-50", 2),
        ("limit(K(n,p,1)/p,p,0) = n^2 | n >= 4", 6),
        ("diff(p^3,p) = p^2", 0.75),
    ],
)
def test_a_wrong_limit_is_refuted_by_the_exact_value(text, side):
    assert decide(text)[1].failure.values[0] == side


def test_an_undecided_claim_says_where_each_method_stopped():
    *_, last = findings(read_claim("(1+1/n)^n <= 3 - 1/n", PAPER), failures=8)
    assert any(line.startswith("taking logarithms: it leaves") for line in last.tried)


@pytest.mark.parametrize("margin", ["1e-6", "1e-60"])
def test_a_claim_that_fails_only_for_huge_groups_is_refuted_there(margin):
    _, finding = decide(f"K(n,p,r) <= (1 - {margin}) n")
    n, p, r = finding.failure.point.values()
    assert r * (1 - p) * (n - 1 / p) > (1 - Fraction(margin)) * n  # The left side is a lower bound of K.


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("(p-p)^(1/2) = 0", "needs a positive base"),
        ("K(n(n+1)/4,1,1) = 0", "at n = 1: K(n*(n + 1)/4, 1, 1) needs a whole number"),
        ("B(2,1,1) = 0", "negative power of zero"),
        ("(2p^2-1)^2 > 0", "no method proves"),
        ("limit(1/p,p,0) = 1", "is infinite"),
        ("sum(1/i,i,1,oo) < 100", "is infinite"),
        ("n >= 1 | p^2 = 1/2", "no point was found"),
    ],
)
def test_what_has_no_exact_witness_is_neither_proved_nor_refuted(text, words):
    _, finding = decide(text)
    assert not finding.derivations and finding.failure is None
    assert words in finding.obstacle and finding.tried


@pytest.mark.parametrize(
    "facts", ["n >= 3, n <= 2", "p > 1", "1 < n < 2", "2n = 3", "K(n,p,r) < 0", "p q > 1/4", "1 > 2"]
)
def test_contradictory_assumptions_are_reported_and_prove_nothing(facts):
    with pytest.raises(InputError, match="contradictory"):
        decide(f"1 = 2 | {facts}")


def test_a_contradiction_is_stated_without_the_variables_that_have_no_part_in_it():
    with pytest.raises(InputError, match=r"b < a cannot hold, given a < b$"):
        decide("p < n | a < b | b < a")


PARTS = st.sampled_from(
    ["n", "p", "q", "r", "1", "q^n", "n p", "K(n,p,r)", "p^2", "(n-2)", "1/(n+1)", "q/(2p-1)"]
)
SIDES = st.lists(st.tuples(PARTS, PARTS).map("{0[0]}*{0[1]}".format) | PARTS, min_size=1, max_size=2).map(
    "+".join
)
GRID = {"n": [1, 2, 3, 9], "p": [Fraction(1, 50), Fraction(1, 2), Fraction(9, 10)], "r": [Fraction(1, 7), 1]}


@settings(max_examples=40)
@given(
    SIDES, st.sampled_from(["<", "<=", ">=", ">", "="]), SIDES, st.sampled_from(["", "|n >= 2", "|p < 1/2"])
)
def test_every_verdict_agrees_with_exact_evaluation(lhs, op, rhs, assumption):
    claim = read_claim(f"{lhs} {op} {rhs}", PAPER, assumption.split("|")[1:])
    for finding in findings(claim, failures=6):
        if finding.failure:
            assert_is_a_counterexample(claim, finding.failure)
        for values in product(*(GRID[x.name] for x in claim.variables)) if finding.derivations else ():
            point = dict(zip(claim.variables, values, strict=True))
            if all(Evaluator().holds(hypothesis, point) for hypothesis in claim.hypotheses):
                assert Evaluator().holds(claim.relations[0], point)


def test_a_value_that_the_assumptions_pin_is_written_plainly():
    assert "Since b = 1 − a." in check("a*x + b*x = x", ["a + b = 1"]).derivation()
