from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from hbvsym.codegen.modules import sources
from hbvsym.codegen.recipes.series import polynomial
from hbvsym.codegen.routines import Routine, guarded, routine
from hbvsym.codegen.targets.python import module_source
from hbvsym.proof.kernel import terms as t

x, y = t.Var("x"), t.Var("y")


def built(written):
    namespace = {}
    exec(module_source("A test.", [written], {}), namespace)
    return namespace[written.name]


def test_the_committed_kernels_are_what_the_theorems_give():
    stale = [path.name for path, text in sources().items() if path.read_text(encoding="utf-8") != text]
    assert not stale, "run 'make generate'"


def test_no_kernel_stands_among_the_generated_ones_without_being_generated():
    folder = next(iter(sources())).parent
    assert set(folder.glob("[a-z]*.py")) == set(sources())


def combined(parts):
    pairs = st.tuples(parts, parts)
    return st.one_of(
        parts.map(lambda a: f"(-{a})"),
        *(pairs.map(lambda pair, sign=sign: f"({pair[0]} {sign} {pair[1]})") for sign in "+-*/"),
    )


@given(st.recursive(st.sampled_from(["x", "y", "(1 - x)", "(y * -3)", "(-1 * x)", "(y / -7)"]), combined))
def test_generated_code_rounds_exactly_as_the_term_is_written(text):
    values = dict(zip("xy", np.random.default_rng(0).uniform(0, 3, (2, 50)), strict=True))
    function = built(routine("f", [x, y], eval(text, {"x": x, "y": y}), "A test."))
    with np.errstate(all="ignore"):
        np.testing.assert_array_equal(function(**values), eval(text, values))


def test_an_ordinary_sympy_expression_can_be_generated_too():
    a = sympy.Symbol("a")
    expression = sympy.Piecewise((1 / a - a**2 / 3, a > 1), (-2 * sympy.exp(-a) / (a + 1) ** 2, True))
    values = built(Routine("f", (a,), expression, "A test."))(np.array([0.5, 2.0]))
    assert values == pytest.approx([float(expression.subs(a, point)) for point in (0.5, 2)], rel=1e-14)


def test_abbreviations_with_one_name_stay_apart():
    term = t.Named("x", y + 1) * t.Named("x", y + 2) * x
    assert built(routine("f", [x, y], term, "A test."))(10.0, 1.0) == 60


def test_a_variable_without_a_value_is_refused():
    with pytest.raises(ValueError, match="y is neither an argument"):
        routine("f", [x], x + y, "A test.")


def test_a_guarded_quotient_is_zero_at_zero_and_exact_elsewhere():
    function = built(routine("f", [x], guarded(x / x), "A test."))
    assert [function(value) for value in (0.0, 1e-300, 0.3)] == [0, 1, 1]


def test_a_derived_polynomial_is_accurate_where_its_formula_cancels():
    series = polynomial((t.Exp(x) - 1) / x, 0, Fraction(1, 2), terms=12, at=x)
    points = np.array([1e-300, 1e-9, 0.1, 0.5])
    assert built(routine("f", [x], series, "A test."))(points) == pytest.approx(
        np.expm1(points) / points, rel=5e-16
    )
