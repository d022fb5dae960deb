"""Every form is right wherever it gives a number, and they leave almost nothing to the last stage."""

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy

import hbvsym
from hbvsym.codegen.compiler import stages

RANDOM = np.random.default_rng(0)
n, p, r, x, y = sympy.symbols("n p r x y")

WEIGHTS = {
    "the tutorial's": ("r*(n-i)*(i-1)/(i+1)", 1, lambda n, i, r: r * (n - i) * (i - 1) / (i + 1)),
    "Reed-Frost": ("(n-i)*(1-(1-r)^i)", 0, lambda n, i, r: (n - i) * (1 - (1 - r) ** i)),
    "three carriers": (
        "r*(i-1)*(i-2)/((i+1)*(i+2))",
        2,
        lambda n, i, r: r * (i - 1) * (i - 2) / (i + 1) / (i + 2),
    ),
    "both ends": ("r/((i+1)*(n-i+1))", 0, lambda n, i, r: r / (i + 1) / (n - i + 1)),
}


def fractions(size):
    """Ordinary, rare, very rare and nearly certain."""
    kinds = [
        RANDOM.random(size),
        *10 ** RANDOM.uniform([[-4], [-40]], 0, (2, size)),
        1 - 10 ** RANDOM.uniform(-15, 0, size),
    ]
    return np.choose(RANDOM.integers(4, size=size), kinds)


def stages_of(compiled):
    return compiled._kernel.function


def assert_right_where_given(compiled, columns, exact):
    """Returns the share of the points that some form took."""
    taken = np.zeros(len(exact), bool)
    for form in (form for stage in stages_of(compiled) for form in stage.forms):
        with np.errstate(all="ignore"):
            values = form.function(*columns)
        given = ~np.isnan(values)
        assert np.all(abs(values - exact)[given] <= np.maximum(abs(exact[given]) * 1e-12, 5e-324))
        taken |= given
    return taken.mean()


@pytest.mark.parametrize("name", WEIGHTS)
def test_each_form_of_a_derived_sum_agrees_with_its_terms_added_exactly(name):
    text, lower, weight = WEIGHTS[name]
    columns = [RANDOM.integers(2, 14, 120).astype(float), fractions(120), fractions(120)]
    exact = [
        float(
            sum(
                math.comb(int(n), i) * p**i * (1 - p) ** (n - i) * weight(n, i, r)
                for i in range(lower, int(n) + 1)
            )
        )
        for n, p, r in zip(*([Fraction(x) for x in column] for column in columns), strict=True)
    ]
    compiled = hbvsym.compile(hbvsym.derive(text, lower), "n p r")
    assert assert_right_where_given(compiled, columns, np.array(exact)) > 0.95


@pytest.mark.parametrize("name", WEIGHTS)
def test_rare_infections_stay_in_doubles(name, monkeypatch):
    left, quick = [], stages.quick_values
    monkeypatch.setattr(
        stages, "quick_values", lambda program, points: left.extend(points) or quick(program, points)
    )
    compiled = hbvsym.compile(hbvsym.derive(*WEIGHTS[name][:2]), "n p r")
    values = compiled(RANDOM.integers(3, 101, 50_000), 10 ** RANDOM.uniform(-9, 0, 50_000), 0.1)
    assert np.all(values > 0) and len(left) <= 5


@pytest.mark.parametrize(
    "expression",
    [
        1 / x - 1 / (sympy.exp(x) - 1),
        (1 + x) ** y - 1 - x * y,
        sympy.log(1 + x) - x,
        (2**x - 1) / x,
        (1 - sympy.cos(x * y)) / x**2,
        sympy.tan(x) - sympy.sinh(x),
        sympy.asin(x) - sympy.atanh(x) + sympy.asinh(x * y) - sympy.atan(x * y),
        sympy.tanh(x) - sympy.sin(x) + x * (sympy.cosh(x) - 1),
        1 - sympy.rf(3 - x, y) / sympy.rf(3, y),
        sympy.harmonic(y) * sympy.gamma(x + y),
        sympy.Piecewise((1 - sympy.exp(-x), x < y / 20), (sympy.Max(x, 1 - x), True)),
    ],
    ids=str,
)
def test_each_form_of_an_expression_agrees_with_mpmath(expression):
    columns = [fractions(60), RANDOM.uniform(1.5, 12, 60)]
    plain = sympy.lambdify([x, y], expression, "mpmath")
    with mpmath.workprec(700):
        exact = [float(plain(*map(mpmath.mpf, point))) for point in zip(*columns, strict=True)]
    assert assert_right_where_given(hbvsym.compile(expression, [x, y]), columns, np.array(exact)) > 0.9


j, k = sympy.symbols("j k")
OPEN_SUMS = [
    r * sympy.Sum(1 - (1 - p) ** sympy.sqrt(j), (j, 0, n - 1)),
    sympy.Sum((1 - (1 - p) ** j) / (p * (j + 1)), (j, 0, n - 1)),
    sympy.Sum((1 - (1 - p) ** j - j * p * (1 - p) ** (j - 1)) / sympy.sqrt(j), (j, 1, n)),
    sympy.Sum(sympy.Sum((1 - sympy.exp(-p * r * k)) / (k + j), (k, 0, j)), (j, 1, n)) / n,
    sympy.log(1 + sympy.Sum(sympy.log(1 + p * j), (j, 1, n))),
    n * (1 - sympy.exp(-r * sympy.Sum(1 - (1 - p) ** (j**2), (j, 1, n)))) / p,
]


@pytest.mark.parametrize("expression", OPEN_SUMS, ids=str)
def test_a_sum_whose_terms_cancel_inside_stays_in_doubles(expression):
    columns = [RANDOM.integers(2, 9, 60).astype(float), fractions(60), RANDOM.uniform(0.1, 1, 60)]
    plain = sympy.lambdify([n, p, r], expression, "mpmath")
    with mpmath.workprec(700):
        exact = [float(plain(int(a), *map(mpmath.mpf, rest))) for a, *rest in zip(*columns, strict=True)]
    compiled = hbvsym.compile(expression, [n, p, r])
    assert assert_right_where_given(compiled, columns, np.array(exact)) > 0.9


def test_a_rewritten_term_has_no_value_where_the_term_has_none():
    compiled = hbvsym.compile("sum((1 - q^(j-2))/(j-2), j, 1, n)", "n p")
    with pytest.warns(RuntimeWarning, match="NaN"):
        values = compiled([1, 2, 5] * 20, 1e-9)
    assert np.isnan(values).tolist() == [False, True, True] * 20


def test_whole_and_real_arguments_may_be_mixed():
    tops, bottoms = RANDOM.integers(6, 30, (2, 200)) / [[1], [5]]
    exact = [float(mpmath.binomial(*point)) for point in zip(tops, bottoms, strict=True)]
    assert hbvsym.compile("binomial(x, y)")(tops, bottoms) == pytest.approx(exact, rel=1e-12, abs=0)


@pytest.mark.parametrize("source", ["K(n,p,r)", "sin(r)*(2 + p)^n + max(p, r)"])
def test_a_value_depends_neither_on_the_back_end_nor_on_the_other_points(source, monkeypatch):
    compiled, columns = (
        hbvsym.compile(source),
        (RANDOM.integers(1, 50, 301).astype(float), fractions(301), 0.1),
    )
    results = []
    for backend in ("numpy", "numba"):
        monkeypatch.setenv("HBVSYM_BACKEND", backend)
        results.append(compiled(*columns).tolist())
    assert (
        results[0]
        == results[1]
        == [compiled(size, share, 0.1) for size, share in zip(*columns[:2], strict=True)]
    )


def test_a_formula_too_long_to_expand_is_still_accurate():
    z, w = sympy.symbols("z w")
    compiled = hbvsym.compile((x + y + z + w) ** 60 - x**60, [x, y, z, w])
    assert compiled(1, 2.0**-80, 0, 0) == pytest.approx(60 * 2.0**-80, rel=1e-12, abs=0)
