import math
import pickle
import random
import warnings
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from sympy.codegen import cfunctions

import hbvsym
from hbvsym import InputError, reference
from hbvsym.codegen.compiler import stages
from hbvsym.symbols import K
from hbvsym.syntax.functions import FUNCTIONS

n, p, r, x, y, j = sympy.symbols("n p r x y j")


def assert_accurate(computed, exact):
    """Within 1e-12, or within the spacing of the subnormal floats."""
    exact = Fraction(*mpmath.libmp.to_rational(exact._mpf_)) if hasattr(exact, "_mpf_") else Fraction(exact)
    assert abs(Fraction(computed) - exact) <= max(abs(exact) / 10**12, Fraction(5e-324))


@pytest.fixture(scope="module")
def closed_form():
    return hbvsym.compile(hbvsym.theorem("closed_form"), ["n", "p", "r"])


def test_the_closed_form_is_accurate_where_it_cancels(closed_form):
    sizes = [1, 2, 10, 1000, 1e9, 1e18, 1e300]
    prevalences = [5e-324, 1e-300, 1e-30, 1e-17, 1e-10, 1e-6, 1e-3, 0.3, 1 - 2**-53, 1]
    values = closed_form(np.array(sizes)[:, None], prevalences, 0.1)
    for size, row in zip(sizes, values, strict=True):
        for prevalence, value in zip(prevalences, row, strict=True):
            assert_accurate(value, reference.new_infections(size, prevalence, 0.1, digits=20))


@pytest.mark.parametrize(
    ("expression", "point", "exact"),
    [
        (x * y / r, (1e200, 1e200, 1e300), Fraction(1e200) ** 2 / Fraction(1e300)),
        (x * y / r, (1e-200, 1e-200, 1e-300), Fraction(1e-200) ** 2 / Fraction(1e-300)),
        (r / (x * y), (1e200, 1e200, 1e300), Fraction(1e300) / Fraction(1e200) ** 2),
        (x**y * r, (0.5, 1500, 1e300), Fraction(1e300) / 2**1500),
        (x**y * r**y, (4, 30_000, 0.25), 1),
        (sympy.exp(x) / (1 + sympy.exp(x)), (1e300, 0, 0), 1),
        ((x + y) ** 2 - x**2 - 2 * x * y, (1e100, 3, 0), 9),
        ((x - y) ** (r - 1), (1, 3, 4), -8),
        (sympy.Integer(-1) ** (x + 1), (2.0**60, 0, 0), -1),
        (x - sympy.Rational(1, 10), (0.1, 0, 0), Fraction(0.1) - Fraction(1, 10)),
        (x * sympy.Rational(10) ** -400 * y, (1e300, 1e100, 0), Fraction(1e300) * Fraction(1e100) / 10**400),
        (sympy.sin(x) ** 2 + sympy.cos(x) ** 2 - 1, (0.7, 0, 0), 0),
        (x**y, (0, 0, 0), 1),
        (x - 0.1, (0.1, 0, 0), 0),
        (sympy.binomial(x, y), (2000, 30, 0), math.comb(2000, 30)),
        (sympy.binomial(x, y) / 2**x, (50_000, 25_000, 0), Fraction(math.comb(50_000, 25_000), 2**50_000)),
        (sympy.factorial(x) / sympy.factorial(y), (300, 298, 0), 300 * 299),
        (sympy.Sum((-1) ** j * sympy.binomial(x, j) / (j + 1), (j, 0, x)), (200, 0, 0), Fraction(1, 201)),
        (sympy.Sum(j * y, (j, 1, r), (r, 1, x)), (4, 0.5, 0), 10),
        (sympy.Piecewise((1, x + y > 1), (2, True)), (1, 1e-30, 0), 1),
        (sympy.Piecewise((1, sympy.Eq(x, 0)), (sympy.sin(x) / x, True)), (0, 0, 0), 1),
        (sympy.Max(x, y) - sympy.Min(x, r) + abs(r), (1, 2, -3), 8),
        (sympy.Derivative(x**3, x), (2, 0, 0), 12),
    ],
    ids=lambda value: str(value) if isinstance(value, sympy.Expr) else "",
)
def test_hard_points_have_their_exact_values(expression, point, exact):
    value = hbvsym.compile(expression, [x, y, r])(*point)
    assert_accurate(value, exact)
    assert (value == 0) == (exact == 0)


def generated(source, depth):
    if depth == 0:
        return source.choice([x, y, x, y, sympy.Integer(1), sympy.Rational(1, 3), sympy.pi])
    a, b = generated(source, depth - 1), generated(source, source.randrange(depth))
    small = a / (1 + abs(a))
    choices = [
        *(a + b, a - b, a * b, a / (b**2 + y**2), (a + b) ** 2 - a**2, sympy.sqrt(1 + a**2) - 1),
        *(sympy.exp(small) - 1, sympy.log(1 + a**2), 1 - sympy.cos(a), sympy.atan(a) - a, sympy.tanh(a)),
        *((1 + a**2) ** (b / (1 + abs(b))), sympy.sinh(small) - small, sympy.asinh(a) - sympy.sin(small)),
    ]
    return source.choice(choices)


@pytest.mark.parametrize("seed", range(16))
def test_generated_expressions_agree_with_mpmath_at_high_precision(seed):
    source = random.Random(seed)
    expression = generated(source, 2 + seed % 2)
    points = [[source.choice([-1, 1]) * 10 ** source.uniform(-12, 4) for _ in "xy"] for _ in range(12)]
    values = hbvsym.compile(expression, [x, y])(*np.transpose(points))
    plain = sympy.lambdify([x, y], expression, "mpmath")
    with mpmath.workprec(3000):
        for point, value in zip(points, values, strict=True):
            assert_accurate(value, mpmath.mpf(plain(*map(mpmath.mpf, point))))


def test_nothing_is_redone_where_nothing_cancels(closed_form, monkeypatch):
    monkeypatch.setattr(stages, "quick_values", None)
    sizes, prevalences = np.arange(2.0, 3000)[:, None], np.linspace(0.05, 0.95, 19)
    expected = hbvsym.new_infections(sizes, prevalences, 0.1)
    assert np.max(np.abs(closed_form(sizes, prevalences, 0.1) / expected - 1)) < 1e-12


@pytest.mark.parametrize(
    ("expression", "point", "reason"),
    [
        ("(1 - q^n)/p", (5, 0), "divides by zero"),
        ("log(p)", (5, -1), "argument of log"),
        ("p^n", (0.5, -1), "negative number"),
        ("1/(sqrt(p)*sqrt(n) - 2)", (2, 2), "do not settle"),
        ("sum(1/j, j, 1, n)", (1e9, 0), "10,000 terms"),
        ("exp(exp(n))/exp(exp(p))", (1e300, 1e300), "exceeds"),
        (sympy.Piecewise((n, p > 1)), (1, 0), "none of its cases"),
    ],
)
def test_a_point_without_a_value_gives_nan_and_a_warning(expression, point, reason):
    with pytest.warns(RuntimeWarning, match=reason) as caught:
        assert math.isnan(hbvsym.compile(expression, "n, p")(*point))
    assert caught[0].filename == __file__


def test_a_result_beyond_the_floats_is_infinite_with_a_warning():
    with pytest.warns(RuntimeWarning, match="too large"):
        assert hbvsym.compile("-2^n")([1, 2000, 1e300]).tolist() == [-2, -math.inf, -math.inf]


def test_where_a_hypothesis_fails_the_sum_itself_is_used(closed_form):
    assert closed_form([1, 8, 500], 0, 0.1).tolist() == [0, 0, 0]
    reciprocal = hbvsym.compile(hbvsym.derive("1/(i+2)"))
    assert reciprocal(5, [0, 1]) == pytest.approx([1 / 2, 1 / 7], rel=1e-12, abs=0)
    vanishing = hbvsym.compile(hbvsym.derive("(-q/p)^i*i^2"), ["n", "p"])  # 0, but only for n >= 3
    assert vanishing([1, 2, 3], 0.5) == pytest.approx([-0.5, 0.5, 0], rel=1e-12, abs=0)


def test_outside_its_hypotheses_a_theorem_gives_no_silent_number(closed_form):
    with pytest.warns(RuntimeWarning, match="n >= 3"):
        assert math.isnan(hbvsym.compile(hbvsym.derive(1, 2, "n-2"))(2, 0.5))
    with pytest.warns(UserWarning, match="proved for whole n"):
        assert_accurate(closed_form(7.5, 0.01, 0.1), reference.new_infections(7.5, 0.01, 0.1))
    with pytest.raises(InputError, match=r"did you mean 1\.46%"):
        closed_form(8, 1.46, 0.1)
    with pytest.raises(InputError, match="r = 10: did you mean 10%"):
        closed_form(8, 0.0065, 10)


def test_k_in_text_is_as_quick_and_accurate_for_any_group():
    incidence = hbvsym.compile("K(2n, p, r)/(2n)")
    for size, prevalence in [(4, 0), (4, 1e-20), (1e12, 1e-13)]:
        assert_accurate(incidence(size, prevalence, 0.1), reference.incidence(2 * size, prevalence, 0.1))


def test_calls_behave_like_those_of_the_built_in_functions(closed_form):
    pandas = pytest.importorskip("pandas")
    assert type(closed_form(2, 0.5, 1)) is float
    assert closed_form(2, r=1, p=0.5) == 0.25
    column = closed_form(2, pandas.Series([0.5, None], index=["a", "b"]), 1)
    assert column["a"] == 0.25 and math.isnan(column["b"])
    assert closed_form(2, np.ma.masked_array([0.5, 7], [False, True]), 1).tolist() == [0.25, None]
    out = np.empty(2)
    assert closed_form([2, 1], 0.5, 1, out=out) is out and out.tolist() == [0.25, 0]
    assert closed_form([], 0.5, 1).shape == (0,)
    with pytest.raises(TypeError, match=r"\(n, p, r\)"):
        closed_form(2, 0.5)


def test_constants_and_unused_arguments_broadcast():
    assert hbvsym.compile("1/4", ["n", "p"])([[1], [2]], [1, 2, 3]).tolist() == [[0.25] * 3] * 2
    assert hbvsym.compile(sympy.pi)() == math.pi
    assert hbvsym.compile("n*(n-1)")(np.array([2**32], dtype=np.int64))[0] == 2**64 - 2**32


def test_an_argument_is_never_returned_or_changed():
    given = np.array([1.0, 2.0])
    hbvsym.compile("n")(given)[0] = 5
    assert given.tolist() == [1, 2]


def test_a_function_pickles_and_is_shared_by_threads_without_touching_mpmath(closed_form):
    copy, before = pickle.loads(pickle.dumps(closed_form)), mpmath.mp.prec
    prevalences = np.logspace(-300, -1, 40)
    expected = closed_form(50, prevalences, 0.1).tolist()
    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(lambda _: copy(50, prevalences, 0.1).tolist() == expected, range(8)))
    assert mpmath.mp.prec == before


def test_the_callers_floating_point_settings_do_not_matter(closed_form):
    with np.errstate(all="raise"), warnings.catch_warnings():
        warnings.simplefilter("error")
        assert closed_form(1e6, 0.5, 1) == 499_999


@pytest.mark.parametrize(
    ("expression", "arguments", "complaint"),
    [
        ("n*p", ["n"], "depends on p"),
        ("q", ["q"], "q stands for 1 - p"),
        ("n", ["n", n], "listed twice"),
        ("n", {"n"}, "in order"),
        ("n", [1], "neither a name"),
        ("1/0", [], "not a finite real number"),
        ("n +", ["n"], "column"),
        (sympy.besselj(0, x), [x], "cannot compile besselj"),
        (sympy.Function("exp")(x), [x], "cannot compile exp"),
        (sympy.I * x, [x], "not a finite real number"),
        (sympy.Eq(x, 1), [x], "one expression"),
        (None, [], "text or a SymPy expression"),
    ],
)
def test_bad_input_is_named(expression, arguments, complaint):
    with pytest.raises(InputError, match=complaint):
        hbvsym.compile(expression, arguments)


@pytest.mark.parametrize(
    "name",
    [
        "exp",
        "expm1",
        "log",
        "log1p",
        "log10",
        "sin",
        "cos",
        "tan",
        "asin",
        "acos",
        "atan",
        "sinh",
        "cosh",
        "tanh",
        "asinh",
        "atanh",
        "erf",
        "gamma",
    ],
)
def test_each_function_is_accurate_at_an_argument_that_is_itself_rounded(name):
    compiled = hbvsym.compile((getattr(sympy, name, None) or getattr(cfunctions, name))(x / 3 + y), [x, y])
    with mpmath.workprec(400):
        for point in [(1e-20, 0), (1.0, 0), (3.0, -1e-25), (1.0, -0.3333333333333333)]:
            exact = getattr(mpmath, name)(mpmath.mpf(point[0]) / 3 + point[1])
            assert_accurate(compiled(*point), exact)


def test_an_index_is_not_taken_for_another_variable_of_its_name():
    i, half = sympy.Symbol("i"), sympy.Rational(1, 2)
    pair, triple = Fraction(1, 4), Fraction(5, 8)  # K at p = 1/2 and r = 1, by counting the queues.
    assert_accurate(hbvsym.compile(K(i, half, 1), ["i"])(3), triple)
    assert_accurate(hbvsym.compile(sympy.Sum(K(i, half, 1), (i, 1, n)))(3), pair + triple)


@pytest.mark.parametrize(
    ("expression", "exact"),
    [
        (sympy.Max(x + 2.0**-70, 1.0) - 1, Fraction(1, 2**70)),
        (sympy.Piecewise((1, x + 2.0**-70 > 1), (0, True)), 1),
        (sympy.binomial(x + 2.0**-70, 2), (1 + Fraction(1, 2**70)) / 2**71),
        (sympy.acos(x - 2.0**-71), Fraction(1, 2**35)),  # acos(1 − e) = √(2e), to a relative e/12.
    ],
)
def test_a_float_in_an_expression_is_not_rounded_again(expression, exact):
    assert_accurate(hbvsym.compile(expression)(1), exact)


def test_a_float_too_vast_to_write_out_is_refused():
    with pytest.raises(InputError, match="a float may be from"):
        hbvsym.compile(sympy.Float(2) ** 100_000 * x)


@pytest.mark.parametrize("row", FUNCTIONS, ids=lambda row: row.name)
def test_every_function_of_the_manual_works_in_text(row):
    point = [0.625, 2.5][: row.arity]
    text = f"{row.name}({', '.join('xy'[: row.arity])})" if row.arity else row.name
    others = {
        "Abs": abs,
        "Min": min,
        "Max": max,
        "Heaviside": mpmath.sign,
        "log2": lambda v: mpmath.log(v, 2),
    }
    exact = others.get(row.name) or getattr(mpmath, row.name)
    assert_accurate(hbvsym.compile(text)(*point), exact(*point) if row.arity else +exact)


def test_whole_arguments_give_whole_factorials_and_binomials():
    assert hbvsym.compile("gamma(x)")([1, 5, 19]).tolist() == [1, 24, math.factorial(18)]
    assert hbvsym.compile("C(n, k)")(40, np.arange(-1, 42)).tolist() == [
        0,
        *(math.comb(40, k) for k in range(42)),
    ]


@pytest.mark.parametrize(
    ("expression", "given", "exact"),
    [
        (sympy.sqrt(3) - x, sympy.sqrt(3), 0),
        ("x - 1/3", Fraction(1, 3), 0),
        ("x - 1/3", sympy.Rational(1, 3), 0),
        ("x - 0.1", Decimal("0.1"), 0),
        ("x - 2^70", 2**70 + 1, 1),
        ("x - 2^60", np.array([2**60 + 1]), 1),
        ("x*10^400", Fraction(1, 10**400), 1),
        ("x - 0.1", [Decimal("0.1"), 0.5, None], [0, 0.4, math.nan]),
    ],
)
def test_an_exact_argument_is_taken_exactly(expression, given, exact):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        np.testing.assert_array_equal(hbvsym.compile(expression)(given), exact)


def test_an_exact_argument_that_has_to_be_rounded_is_said_to_be():
    pandas = pytest.importorskip("pandas")
    product = hbvsym.compile("x*y")
    for first, second in [(Fraction(1, 3), np.ones(20_000)), (pandas.Series([2**60 + 1]), 1)]:
        with pytest.warns(UserWarning, match="x was rounded to a float") as caught:
            product(first, second)
        assert caught[0].filename == __file__


@pytest.mark.parametrize("expression", ["x + y", "x/y", "exp(-x)*y", "y", "max(x, y)", "y^x", "atan(x) + y"])
@pytest.mark.parametrize("size", [3, 100])
def test_no_operation_hides_a_missing_or_infinite_argument(expression, size):
    compiled, given = hbvsym.compile(expression, "x y"), np.ones(size)
    given[1] = math.nan
    assert np.flatnonzero(np.isnan(compiled(given, 1))).tolist() == [1]
    given[1] = math.inf
    with pytest.raises(InputError, match=r"x\[1\] = inf"):
        compiled(given, 1)


def test_a_complex_constant_has_no_value():
    with pytest.warns(RuntimeWarning, match="argument of asin"):
        assert math.isnan(hbvsym.compile(x + sympy.acos(sympy.asin(2) ** -3))(1))


def test_what_the_solvers_return_can_be_compiled():
    squares = hbvsym.compile(hbvsym.closed_form("sum(binomial(n,k)^2, k, 0, n)"))
    assert_accurate(squares(300), math.comb(600, 300))
    assert_accurate(hbvsym.compile("limit(K(n,p,r)/p, p, 0)")(8, 0.5), math.comb(8, 2) / 2)
    assert_accurate(hbvsym.compile("diff(K(n,p,r), p)")(2, 0.125, 1), 0.75)  # K(2, p, 1) = p(1 - p).
    assert_accurate(hbvsym.compile("sum(x^k/k!, k, 0, oo)")(1), math.e)
    assert hbvsym.compile("diff(sin(x), x)")(0) == 1
    with pytest.raises(InputError, match="cannot use sin"):
        hbvsym.compile("limit(sin(x)/x, x, 0)")
