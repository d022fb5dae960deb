from math import comb

import pytest
import sympy
from sympy.abc import a, n, p, r, x

import hbvsym


def test_the_series_of_formula_1_has_the_coefficients_of_its_defining_polynomial():
    found = hbvsym.series("K(n,p,r)", "p", order=3)
    for size in (1, 2, 3, 7):
        terms = (comb(size, i) * p**i * (1 - p) ** (size - i) * i * (size - i) / (i + 1) for i in range(size))
        exact = sympy.Poly(r * sum(terms), p)
        assert sympy.expand(found.polynomial.subs(n, size) - sum(exact.nth(k) * p**k for k in range(3))) == 0
        assert sympy.expand(found.rhs.subs(n, size) - exact.nth(3)) == 0


@pytest.mark.parametrize(
    ("expression", "variable", "options", "polynomial", "following"),
    [
        ("exp(x)", "x", {}, 1 + x + x**2 / 2, "1/6"),
        ("1/(exp(x)-1)", x, {"order": 2}, 1 / x - sympy.S.Half + x / 12, 0),
        ("log(x)", "x", {"at": 1}, (x - 1) - (x - 1) ** 2 / 2, "1/3"),
        ("(1+a/n)^n", "n", {"order": 1}, sympy.exp(a), -(a**2) * sympy.exp(a) / 2),
        ("K(n,p,r)", "n", {"at": sympy.oo, "order": 2}, r * (1 - p) * (n - 1 / p), 0),
        ("K(n,p,r)", "p", {"at": 1, "order": 2, "assume": ["n >= 2"]}, r * (n - 1) * (1 - p), -r),
    ],
)
def test_a_series_has_its_textbook_terms(expression, variable, options, polynomial, following):
    found = hbvsym.series(expression, variable, **options)
    assert (
        sympy.simplify(found.polynomial - polynomial) == sympy.simplify(found.rhs - sympy.S(following)) == 0
    )


def test_a_series_at_one_leaves_out_the_groups_for_which_it_is_wrong():
    found = hbvsym.series("K(n,p,r)", "p", at=1)
    assert not all(h.subs({n: 1, r: 1}) for h in found.hypotheses)


def test_a_function_with_no_power_series_is_refused():
    with pytest.raises(hbvsym.NoClosedForm, match="no term of order 1"):
        hbvsym.series("p*log(p)", "p")


@pytest.mark.parametrize(("variable", "order"), [("p", 9), ("p", -1), ("p", 2.5), ("2*p", 2)])
def test_a_bad_order_or_variable_is_refused(variable, order):
    with pytest.raises(hbvsym.InputError, match=r"from 0 to 8|is not one"):
        hbvsym.series("exp(p)", variable, order)


@pytest.mark.parametrize("at", ["x", "2x", "x+"])
def test_a_point_that_holds_the_variable_is_refused(at):
    with pytest.raises(hbvsym.InputError, match="part of its point"):
        hbvsym.series("exp(x)", "x", 2, at=at)


def test_a_remainder_whose_sides_differ_names_the_expression():
    with pytest.raises(hbvsym.NoClosedForm, match=r"no series was found for \(x\^2\)"):
        hbvsym.series("sqrt(x^2)", "x", 1)


@pytest.mark.parametrize("at", ["-oo", -sympy.oo])
def test_a_series_at_minus_infinity_is_in_the_users_variable(at):
    found = hbvsym.series("x/(x - 1) + exp(x)", "x", at=at)
    assert sympy.simplify(found.polynomial - (1 + 1 / x + 1 / x**2)) == 0


def test_a_symbols_declared_sign_counts():
    y = sympy.Symbol("y", negative=True)
    assert str(hbvsym.series(sympy.sqrt(y**2 + y**4), y, 2).polynomial) == "-y"
