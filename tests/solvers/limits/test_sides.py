import pytest

from hbvsym import InputError
from hbvsym.proof.spelling import spell
from hbvsym.solvers.limits.sides import directed
from hbvsym.syntax import read_formulas, read_term
from hbvsym.theory.vocabulary import PAPER


def read(text, *assumptions):
    given = [formula for source in assumptions for formula in read_formulas(source, PAPER)]
    (limit,), left = directed([read_term(text, PAPER)], given, PAPER)
    return limit, [spell(formula) for formula in left]


@pytest.mark.parametrize(
    ("text", "given", "side", "left"),
    [
        ("limit(p, p, 0)", [], "above", []),
        ("limit(p, p, 1)", [], "below", []),
        ("limit(p, p, 1/2)", [], "both", []),
        ("limit(p, p, 1/2)", ["p < 1/2"], "below", []),
        ("limit(x, x, 0)", [], "both", []),
        ("limit(x, x, 0)", ["x != 0"], "both", []),
        ("limit(x*log(x), x, 0)", [], "above", []),
        ("limit(sqrt(1 - x), x, 1)", [], "below", []),
        ("limit(x*a, x, 0)", ["0 < x < a"], "above", ["a > 0"]),
        ("limit(x, x, a)", ["x > 0"], "both", ["a > 0"]),
        ("limit(1/n, n, oo)", ["n > 5"], "infinity", []),
        ("limit(1/x, x, oo)", [], "reals", []),
        ("limit(1/x, x, oo)", ["x is whole"], "infinity", []),
        ("limit(1/factorial(m), m, oo)", [], "infinity", []),
        ("limit((-1)^m/m, m, oo)", [], "infinity", []),
    ],
)
def test_a_limit_is_taken_from_within_the_domain(text, given, side, left):
    limit, hypotheses = read(text, *given)
    assert (limit.side, hypotheses) == (side, left)


def test_an_assumption_stays_a_hypothesis_where_its_variable_is_also_free():
    assert read("x + limit(x, x, 0)", "x > 0")[1] == ["x > 0"]


@pytest.mark.parametrize(("text", "given"), [("limit(x, x, 0)", "x > 1"), ("limit(1/n, n, oo)", "n < 5")])
def test_an_assumption_that_bars_the_way_is_refused(text, given):
    with pytest.raises(InputError, match="does not hold on the way"):
        read(text, given)


@pytest.mark.parametrize(
    ("text", "given", "left"),
    [
        ("limit(a + 1/n, n, oo)", "a > 1/n", ["a > 0"]),
        ("limit(a + 1/n, n, oo)", "a > -1/n", ["a >= 0"]),
        ("limit(a*x, x, oo)", "a*x >= 0", ["a >= 0"]),
        ("limit(a*x, x, 0+)", "a*x > 0", ["a > 0"]),
        ("limit(a*x, x, 0-)", "a*x > 0", ["a < 0"]),
        ("limit(a*x, x, 0)", "a*x != 0", ["a != 0"]),
        ("limit(a/n, n, oo)", "n^2 > a", []),
        ("limit(a*x, x, oo)", "a*x > -1", ["a >= 0"]),
        ("limit(a + x, x, 0)", "x^2 + a > 0", ["a >= 0"]),
        ("limit((1 - a/n)^n, n, oo)", "0 < a/n < 1", ["a > 0"]),
    ],
)
def test_an_assumption_leaves_what_it_asks_of_the_other_variables(text, given, left):
    assert read(text, given)[1] == left


@pytest.mark.parametrize(
    ("text", "given"),
    [
        ("limit(q^n, n, oo)", "p < 1/n"),
        ("limit(1/x, x, oo)", "x <= 10"),
        ("limit(a + x, x, 0+)", "log(x) < log(a)"),
        ("limit(1/n, n, oo)", "n^2 <= 10"),
        ("limit((-1)^n, n, oo)", "n/2 is whole"),
        ("limit(a + x, x, 0)", "a*x > 0"),
        ("limit(a + 1/x, x, oo)", "a*x + b > 0"),
        ("limit(a + 1/x, x, oo)", "a > exp(-x)"),
        ("limit(limit(x + y, x, 0), y, 0)", "x < y"),
    ],
)
def test_an_assumption_that_can_be_no_hypothesis_is_refused(text, given):
    with pytest.raises(InputError, match="on the way to"):
        read(text, given)
