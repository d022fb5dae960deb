"""One claim for each method. The whole of ``inequalities.txt`` runs among the benchmarks."""

import random
from fractions import Fraction
from pathlib import Path

import pytest

from hbvsym.evaluation.evaluator import OutOfReach, Undefined
from hbvsym.proof.kernel import terms as t
from hbvsym.solvers.claims.claim import Claim, read_claim
from hbvsym.solvers.claims.deciding import findings
from hbvsym.theory.vocabulary import PAPER
from tests.evaluation.by_mpmath import MpmathEvaluator

LINES = Path(__file__).with_name("inequalities.txt").read_text("utf-8").splitlines()
CORPUS = [line for line in LINES if line and not line.startswith("#")]
VALUES = [Fraction(x) for x in ("-3", "-1", "-1/2", "0", "1/50", "1/3", "9/10", "1", "2", "3", "5", "12")]


def read(text):
    stated, *assumptions = text.split("|")
    return read_claim(stated, PAPER, assumptions)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("log(exp(x)/(1+exp(x))) = -log(1+exp(-x))", "laws of exp and log"),
        ("exp(n*log(q)) = q^n", "laws of exp and log"),
        ("a^log(b) = b^log(a) | a > 0, b > 0", "Take logarithms"),
        ("1-p >= exp(-p/(1-p))", "Take logarithms"),
        ("(1+1/n)^n < 3", "Take logarithms"),
        ("(1+1/(n+1))^(n+1) > (1+1/n)^n", "tangent"),
        ("exp(x) >= 1+x", "tangent"),
        ("log(1+exp(x)) > x", "logarithm of that"),
        ("exp(x) >= 1+x+x^2/2+x^3/6", "slope"),
        ("log(1+x) > 2*x/(2+x) | x > 0", "slope"),
        ("x*log(x) >= -1/exp(1) | x > 0", "slope"),
        ("exp(p) <= 1+2*p", "cases"),
        ("log(p*a+q*b) >= p*log(a)+q*log(b) | a > 0, b > 0", "slope"),
        ("log(1+1/n) > 2/(2*n+1)", "Put"),
        ("exp(1) > 2.718281828", "Since"),
        ("log(log(3)) < 0.1", "Since"),
        ("sqrt(p)+sqrt(q) <= sqrt(2)", "Raise"),
        ("(a+b+c)/3 >= (a*b*c)^(1/3) | a > 0, b > 0, c > 0", "Raise"),
        ("a^4+b^4+c^4+d^4 >= 4*a*b*c*d", "sum of squares"),
        ("(a*x+b*y+c*z)^2 <= (a^2+b^2+c^2)*(x^2+y^2+z^2)", "sum of squares"),
        ("(1+x)^n >= 1+n*x | x >= -2", "Put"),
        ("factorial(n) >= 2^(n-1)", "induction"),
        ("factorial(n) >= (n/exp(1))^n", "induction"),
        ("harmonic(n) <= 1+log(n)", "induction"),
        ("harmonic(2^n) >= 1+n/2", "Put"),
        ("sum(1/k^2,k,1,n) < 2", "induction"),
        ("sum(1/factorial(k),k,0,n) < exp(1)", "no later term"),
        ("sum(B(i,n,p),i,m,n) <= n*p/m | m is whole, m >= 1, m <= n", "Add the other terms"),
        ("sum(B(i,n,p)*log(i+1),i,0,n) <= log(n*p+1)", "Term by term"),
    ],
)
def test_a_textbook_inequality_is_proved_by_its_method(text, words):
    claim = read(text)
    *_, last = findings(claim)
    (derivation,) = last.derivations
    assert (derivation.statement, derivation.hypotheses) == (*claim.relations, claim.hypotheses)
    assert any(words in part for step in derivation.steps for part in step.why if isinstance(part, str))


def perturbed(claim, chance):
    ((lhs, op, rhs),) = (relation.parts for relation in claim.relations)
    nudge = chance.choice([1, -1]) * Fraction(1, chance.choice([10, 1000]))
    relation = chance.choice(
        [t.Rel(lhs + nudge, op, rhs), t.Rel(lhs * (1 + nudge), op, rhs), t.Rel(rhs, op, lhs)]
    )
    return Claim(PAPER, (relation,), claim.assumptions)


def sign_by_mpmath(relation, point):
    """None where 100 digits cannot tell."""
    evaluator = MpmathEvaluator(digits=100, steps=20_000)
    gap = evaluator.value(relation.gap, point)
    return (gap > 0) - (gap < 0) if isinstance(gap, Fraction) or abs(gap) > 1e-80 else None


@pytest.mark.parametrize("seed", range(20))
def test_the_verdict_on_a_perturbed_inequality_agrees_with_mpmath(seed):
    chance = random.Random(seed)
    claim = perturbed(read(chance.choice([line for line in CORPUS if "sum" not in line])), chance)
    (relation,), (*_, last) = claim.relations, findings(claim, failures=8)
    allowed = {"<": {-1}, "<=": {-1, 0}, "=": {0}, ">=": {0, 1}, ">": {1}}[relation.op]
    points = ({x: chance.choice(VALUES) for x in claim.variables} for _ in range(300))
    inside = [x for x in points if all(MpmathEvaluator().holds(h, x) for h in claim.hypotheses)]
    if last.failure:
        assert all(MpmathEvaluator().holds(h, last.failure.point) for h in claim.hypotheses)
        try:
            assert sign_by_mpmath(relation, last.failure.point) not in allowed
        except (OutOfReach, Undefined):
            assert max(map(abs, last.failure.point.values())) > 1000
    else:  # Proved or undecided: the search must not have missed so plain a counterexample.
        assert inside and {sign_by_mpmath(relation, point) for point in inside[:30]} <= {*allowed, None}
