import pickle
import random
import warnings
from fractions import Fraction
from math import comb, factorial, prod

import pytest
import sympy

import hbvsym
from hbvsym import InputError, NoClosedForm
from hbvsym.evaluation.evaluator import Evaluator
from hbvsym.interface.theorems import derivation_of
from hbvsym.proof.kernel.terms import Var
from hbvsym.proof.spelling import spell
from hbvsym.solvers.claims.claim import read_claim
from hbvsym.solvers.claims.deciding import findings
from hbvsym.theory.vocabulary import PAPER
from tests.solvers.sums.corpus import given, identities

n = Var("n")


def decided(claim, assumptions=()):
    *_, last = findings(read_claim(claim, PAPER, assumptions))
    return "proved" if last.derivations else "refuted" if last.failure else "undecided"


def closed(expression, assumptions=""):
    return derivation_of(hbvsym.closed_form(expression, list(given(assumptions))))


@pytest.mark.parametrize(("claim", "assumptions"), [row[:2] for row in identities()[5::14]])
def test_a_spread_of_the_identities_is_proved(claim, assumptions):
    """The benchmarks take them all."""
    assert decided(claim, assumptions) == "proved"


@pytest.mark.parametrize(
    ("expression", "assumptions", "form"),
    [
        ("sum(k*2^k,k,1,n)", "", "(n - 1)*2^(n + 1) + 2"),
        ("sum(k*k!,k,0,n)", "", "factorial(n + 1) - 1"),
        ("sum(C(k,m),k,0,n)", "m: 0", "binomial(n + 1, m + 1)"),
        ("sum(C(a,k)*C(b,n-k),k,0,n)", "a: 0, b: 0", "binomial(a + b, n)"),
        ("sum((-1)^k*C(2*n,n+k)^3,k,-n,n)", "", "factorial(3*n)/factorial(n)^3"),
        ("sum((-1)^k*C(n,k)/(2*k+1),k,0,n)", "", "4^n/((2*n + 1)*binomial(2*n, n))"),
        ("sum(C(n+k,2*k)*(-4)^k,k,0,n)", "", "(-1)^n*(2*n + 1)"),
        ("sum(B(i,n,p)*(i-n*p),i,m,n)", "m: 1, m <= n", "m*q*B(m, n, p)"),
        ("sum(harmonic(k),k,1,n)", "", "(n + 1)*harmonic(n) - n"),
        ("sum(harmonic(n-k),k,0,n)", "", "(n + 1)*harmonic(n) - n"),
        ("sum((-1)^(k-1)*C(n,k)/k,k,1,n)", "", "harmonic(n)"),
        ("sum(log(k+1)-log(k),k,1,n)", "", "log(n + 1)"),
        ("sum(k*exp(-a*k),k,0,oo)", "a > 0", "exp(-a)/(1 - exp(-a))^2"),
        ("sum(C(k,m)*p^k,k,0,oo)", "m: 0", "p^m/q^(m + 1)"),
        ("sum(x^(2*k)/(2*k)!,k,0,oo)", "", "(exp(x) + exp(-x))/2"),
    ],
)
def test_the_form_is_the_one_that_a_textbook_prints(expression, assumptions, form):
    assert spell(closed(expression, assumptions).statement.rhs) == form


@pytest.mark.parametrize(
    ("expression", "hypotheses"),
    [
        ("sum(x^k,k,0,n)", ["n >= 1", "x != 1"]),
        ("sum(C(3,k),k,0,n)", ["n >= 3"]),
        ("sum((-1)^k*k*C(n,k),k,0,n)", ["n >= 2"]),
        ("sum(C(n,k)*x^k*k*(k-1),k,0,n)", ["n >= 1", "x != -1"]),
    ],
)
def test_what_the_form_cannot_do_without_becomes_a_hypothesis(expression, hypotheses):
    assert [spell(x) for x in closed(expression).hypotheses[1:]] == hypotheses


def test_a_value_at_which_only_a_step_divides_by_zero_is_not_excluded():
    theorem = derivation_of(hbvsym.derive("(n-i)*(1 - (1-(1-h)^(i+1))/(h*(i+1)))"))
    assert [spell(x) for x in theorem.hypotheses[1:]] == ["n >= 1", "p > 0", "h != 0"]


def rising(x, count):
    return prod((x + j for j in range(count)), start=Fraction(1))


def test_formula_one_closes_under_the_beta_binomial_law():
    theorem = closed("sum((n-i)*i/(i+1)*C(n,i)*rf(a,i)*rf(b,n-i)/rf(a+b,n),i,0,n)", "a > 1, b > 0")
    a, b = Fraction(3, 2), Fraction(7, 3)
    chances = (comb(6, i) * rising(a, i) * rising(b, 6 - i) / rising(a + b, 6) for i in range(7))
    exact = sum(chance * (6 - i) * i / (i + 1) for i, chance in enumerate(chances))
    assert Evaluator().value(theorem.statement.rhs, {n: 6, Var("a"): a, Var("b"): b}) == exact


def test_formula_one_closes_under_the_hypergeometric_law_wherever_that_is_defined():
    theorem = closed("sum((n-i)*i/(i+1)*C(M,i)*C(N-M,n-i)/C(N,n),i,0,n)", "N: 0, M: 0, M < N, n <= N")
    for size, carriers in [(1, 0), (3, 2), (5, 6), (7, 3)]:
        ways = (comb(carriers, i) * comb(7 - carriers, size - i) for i in range(size + 1))
        exact = sum(Fraction(x * (size - i) * i, i + 1) for i, x in enumerate(ways)) / comb(7, size)
        point = {n: size, Var("M"): carriers, Var("N"): 7}
        assert all(Evaluator().holds(x, point) for x in theorem.hypotheses)
        assert Evaluator().value(theorem.statement.rhs, point) == exact


def test_a_certificate_that_divides_by_a_parameter_and_a_rising_factorial_assumes_only_the_first():
    theorem = closed("sum(rf(q*(1-rho)/rho + 1, j)/rf(1/rho, j), j, 0, n-1)", "rho > 0, rho < 1")
    assert spell(theorem.hypotheses[-1]) == "rho*(1 + p) - p != 0"
    point = {n: 4, Var("p"): Fraction(1, 5), Var("rho"): Fraction(1, 3)}
    exact = sum(rising(Fraction(13, 5), j) / rising(3, j) for j in range(4))
    assert Evaluator().value(theorem.statement.rhs, point) == exact


def test_formula_one_closes_over_poisson_group_sizes():
    theorem = closed("sum(exp(-a)*a^k/k!*K(k,p,r),k,1,oo)", "a > 0")
    assert spell(theorem.statement.rhs) == "r*q*(a - (1 - exp(-a*p))/p)"


FACTORS = {
    "C(n,k)": lambda n, k: comb(n, k),
    "C(n+k,k)": lambda n, k: comb(n + k, k),
    "C(2*n,k)": lambda n, k: comb(2 * n, k),
    "C(n,k+1)": lambda n, k: comb(n, k + 1),
    "C(2*k,k)/4^k": lambda n, k: Fraction(comb(2 * k, k), 4**k),
    "(-1)^k": lambda n, k: (-1) ** k,
    "2^k": lambda n, k: 2**k,
    "k": lambda n, k: k,
    "(n-k)": lambda n, k: n - k,
    "1/(k+1)": lambda n, k: Fraction(1, k + 1),
    "1/k!": lambda n, k: Fraction(1, factorial(k)),
}
RANGES = {"0,n": (0, 1, 0), "1,n": (1, 1, 0), "0,n-1": (0, 1, -1), "0,n+1": (0, 1, 1), "0,2*n": (0, 2, 0)}


@pytest.mark.parametrize("seed", range(8))
def test_a_generated_sum_has_its_exact_values_by_its_closed_form_or_its_recurrence(seed):
    source = random.Random(seed)
    factors, ends = source.sample(sorted(FACTORS), source.choice([2, 2, 3])), source.choice(sorted(RANGES))
    text, (lower, times, more) = f"sum({'*'.join(factors)},k,{ends})", RANGES[ends]
    try:
        theorem, is_closed = hbvsym.closed_form(text), True
    except NoClosedForm as failure:
        theorem, is_closed = failure.recurrence, False
    statement, hypotheses = derivation_of(theorem).statement, derivation_of(theorem).hypotheses
    sizes = [size for size in range(1, 8) if all(Evaluator().holds(x, {n: size}) for x in hypotheses)]
    assert len(sizes) > 3 and all(Evaluator().holds(statement, {n: size}) for size in sizes)
    if is_closed:
        for size in sizes:
            terms = (
                prod(FACTORS[x](size, k) for x in factors) for k in range(lower, times * size + more + 1)
            )
            assert Evaluator().value(statement.rhs, {n: size}) == sum(terms)
        assert decided(f"{text} = {spell(statement.rhs)} + C(n,5)", [f"n >= {sizes[0]}"]) == "refuted"


def test_sums_with_one_recurrence_and_other_first_values_are_not_equal():
    assert decided("sum(C(n,k)^3,k,0,n) = sum(C(n,k)^2*C(2*k,n),k,0,n)") == "proved"
    assert decided("sum(C(n,k)^3,k,0,n) = 2*sum(C(n,k)^2*C(2*k,n),k,0,n)") == "refuted"


def test_a_sum_without_a_closed_form_comes_with_its_recurrence():
    with pytest.raises(NoClosedForm, match="no hypergeometric solution") as raised:
        hbvsym.closed_form("sum(C(n,k)^3,k,0,n)")
    size = sympy.Symbol("n")
    totals = sorted(raised.value.recurrence.lhs.atoms(sympy.Sum), key=lambda x: x.limits[0][2] - size)
    coefficients = [raised.value.recurrence.lhs.coeff(total).expand() for total in totals]
    franel = [-8 * (size + 1) ** 2, -7 * size**2 - 21 * size - 16, (size + 2) ** 2]
    assert coefficients == [x.expand() for x in franel] and raised.value.recurrence.rhs == 0
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)


@pytest.mark.parametrize(
    "expression", ["n!*sum((-1)^k/k!,k,0,n)", "K(n,1/3,1)", "sum(C(n-k,k),k,0,n)", "C(2*n,n)"]
)
def test_a_recurrence_holds_at_exact_values(expression):
    statement = derivation_of(hbvsym.recurrence(expression)).statement
    assert all(Evaluator().holds(statement, {n: size}) for size in range(1, 7))


@pytest.mark.parametrize(
    ("expression", "error", "reason"),
    [
        ("sum(1/k^2,k,1,n)", NoClosedForm, "by Gosper's algorithm, it does not telescope"),
        ("sum(C(n,k)^10,k,0,n)", NoClosedForm, "no recurrence in n of order 4 or less"),
        ("sum(k^200,k,0,n)", NoClosedForm, "degree of a certificate exceeds 40"),
        ("sum(2^k,k,0,oo)", NoClosedForm, "is infinite"),
        ("sum(1/k^2,k,1,oo)", NoClosedForm, "partial sums have no closed form"),
        ("sum(1/(k-3),k,1,n)", InputError, "pole at k = 3"),
        ("sum(1/(k-3)-1/(k-2),k,1,n)", InputError, "pole at k = 3"),
    ],
)
def test_a_refusal_names_its_cause(expression, error, reason):
    with pytest.raises(error, match=reason):
        hbvsym.closed_form(expression)


@pytest.mark.parametrize("case", ["x > 1", "x = 1"])
def test_a_series_that_diverges_names_the_case_in_which_it_does(case):
    with pytest.raises(NoClosedForm, match=f"where {case}.*is infinite"):
        hbvsym.closed_form("sum(x^k,k,0,oo)", [case])


def test_contradictory_assumptions_prove_nothing():
    with pytest.raises(InputError, match="contradictory"):
        hbvsym.closed_form("sum(k,k,1,n)", ["n < 0"])


def test_a_long_certificate_is_named_and_shown_once():
    text = hbvsym.closed_form("sum((-1)^k*C(2*n,k)^3,k,0,2*n)").text()
    assert "G(k + 1, n) − G(k, n)" in text and text.count("G(k, n) =") == 1


def test_a_weight_in_another_letter_is_warned_of_or_summed_over_it():
    with pytest.warns(UserWarning, match='index="k"'):
        assert spell(derivation_of(hbvsym.derive("1/(k+1)")).statement.rhs) == "1/(1 + k)"
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert hbvsym.derive("1/(k+1)", index="k").rhs == hbvsym.derive("1/(i+1)").rhs
    with pytest.raises(InputError, match="index = 'n'"):
        hbvsym.derive("n", index="n")


def test_derive_closes_what_only_the_general_methods_do():
    theorem = derivation_of(hbvsym.derive("1/C(n,i)"))
    point = {n: 2, Var("p"): Fraction(1, 3)}
    assert Evaluator().value(theorem.statement.rhs, point) == Fraction(4 + 2 + 1, 9)


@pytest.mark.parametrize("assumptions", [["log(x) = 0"], ["x^2 = 2", "x^4 = 5"]])
def test_a_closed_form_is_not_given_for_no_point_at_all(assumptions):
    with pytest.raises((hbvsym.NoClosedForm, hbvsym.InputError)):
        hbvsym.closed_form("sum(x^k, k, 0, n)", assumptions)
