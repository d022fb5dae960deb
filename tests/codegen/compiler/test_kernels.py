import math
import pickle
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
import sympy
from sympy.codegen.cfunctions import expm1

from hbvsym import InputError, reference
from hbvsym.arrays.arguments import PROBABILITY, Argument
from hbvsym.arrays.elementwise import Elementwise
from hbvsym.codegen.compiler.kernels import LeftRange, kernel_of
from hbvsym.numeric.domains import GROUP_SIZE
from hbvsym.proof.kernel import terms as t
from hbvsym.syntax import read_term
from hbvsym.theory.notation import n, p
from hbvsym.theory.vocabulary import PAPER

ARGUMENTS = [Argument("n", GROUP_SIZE), *(Argument(name, PROBABILITY) for name in "prh")]
A, B = "(p*(1-h)/h)", "(q*(1-h)/h)"
FORMULAS = {
    "infectious": ("r*q*sum(1-(1-h*p)^j, j, 0, n-1)", "r*q*(n - (1-(1-h*p)^n)/(h*p))"),
    "clustered": (
        f"r*sum(C(n,i)*rf({A},i)*rf({B},n-i)/rf({A}+{B},n)*i*(n-i)/(i+1), i, 1, n-1)",
        f"r*(n*q - {B}/({A}-1)*(1 - rf({B}+1,n)/rf({A}+{B},n)))",
    ),
    "flushing": ("r*q*sum(sum(p*(h*q)^k, k, 0, j-1), j, 0, n-1)", "r*q*p*(n - (1-(h*q)^n)/(1-h*q))/(1-h*q)"),
}


def kernel(name, closed=True, wrap=lambda K: K):
    definition, form = (wrap(read_term(text, PAPER)) for text in FORMULAS[name])
    return kernel_of(definition, ARGUMENTS, form if closed else None, [t.Whole(n), p > 0], small=["p"])


def by_fractions(name, size, p, h):
    """K/r, as the sum over places in the queue of the chance that the needle is then contaminated."""
    p, h = Fraction(p), Fraction(h)
    clean = {
        "infectious": lambda j: (1 - h * p) ** j,
        "clustered": lambda j: math.prod(
            (1 - p * (1 - h) / (1 + k * h) for k in range(j)), start=Fraction(1)
        ),
        "flushing": lambda j: 1 - sum(p * (h * (1 - p)) ** k for k in range(j)),
    }[name]
    return float((1 - p) * sum(1 - clean(j) for j in range(size)))


@pytest.mark.parametrize("name", FORMULAS)
def test_a_kernel_is_accurate_at_and_near_its_removable_singularities(name):
    points = [
        (size, p, h)
        for size in (1, 2, 8, 40)
        for p in (0, 1e-30, 1e-9, 0.0065, 1 / 3, 0.5, 1)
        for h in (1e-4, 0.1, 0.25, 1 - 1e-9, 1)  # p = 1/3 and h = 1/4 make a = 1, but for rounding.
    ] + [(8, 0.0065, 0), (8, 0, 0), (8, 0.125, 1 / 9)]
    size, prevalence, parameter = np.transpose(points)
    expected = [by_fractions(name, *point) for point in points]
    assert kernel(name)(size, prevalence, 1, parameter) == pytest.approx(expected, rel=1e-12, abs=0)


def test_real_group_sizes_get_the_closed_form_or_its_limit():
    paper = float(reference.new_infections(7.5, 0.0065, 0.1))
    for name, end in [("infectious", 1.0), ("clustered", 0.0), ("flushing", 1.0)]:
        assert kernel(name)(7.5, [0.0065, 0], 0.1, end) == pytest.approx([paper, 0], rel=1e-12, abs=0)


def test_a_limit_is_taken_nearer_than_any_scale_of_the_other_arguments():
    assert kernel("infectious")([2.0**64, 1e300, 2.0**1023], 0.1, 0.5, 0).tolist() == [0, 0, 0]
    assert kernel("clustered")(1e300, 0, 0.5, 0.1) == 0
    x, y = sympy.symbols("x y")
    steep = kernel_of(
        sympy.atan(2**y * x) * abs(x) / x, [Argument("x", PROBABILITY), Argument("y", GROUP_SIZE)]
    )
    assert steep(0, 900) == 0


def test_a_pole_or_a_jump_is_not_taken_for_a_limit():
    x, y = sympy.symbols("x y")
    arguments = [Argument(name, PROBABILITY) for name in "xy"]
    u, v = 2 * x - 1, 2 * y - 1
    jumps = [(abs(u - v) / (u - v), (0.5, 0.5)), (u**2 / (u**2 + v**2), (0.5, 0.5)), (x / (x + y), (0, 0))]
    for formula, point in [(y / x, (0, 1)), *jumps]:
        with pytest.warns(RuntimeWarning, match="divides by zero"):
            assert math.isnan(kernel_of(formula, arguments)(*point))
    assert math.isnan(kernel_of(y / x, arguments, subject=None)(0, 1))


@pytest.mark.parametrize("name", FORMULAS)
def test_without_a_closed_form_the_sum_serves_whole_groups(name):
    summed = kernel(name, closed=False)
    expected = [by_fractions(name, size, 1e-7, 0.25) for size in (1, 3, 30)]
    assert summed([1, 3, 30], 1e-7, 1, 0.25) == pytest.approx(expected, rel=1e-12, abs=0)
    with pytest.warns(RuntimeWarning, match="not whole"):
        assert math.isnan(summed(2.5, 0.1, 1, 0.25))
    with pytest.raises(InputError, match="no closed form"):
        summed.routines("f")


def test_rounds_repeat_the_kernel_in_place_and_after_pickling():
    step = replace(kernel("infectious", wrap=lambda K: p + K / n), constants=(0.225,), state=1, within=(0, 1))
    start = np.geomspace(1e-12, 1, 50)
    expected = step(8, step(8, step(8, start, 0.1), 0.1), 0.1)
    thrice = pickle.loads(pickle.dumps(replace(step, repeats=3)))
    assert thrice(8, float(start[7]), 0.1) == expected[7]
    thrice.fill([np.array(8), start, np.array(0.1)], start)
    assert start.tolist() == expected.tolist()


def test_a_state_that_leaves_its_range_is_refused_with_its_point():
    doubling = replace(kernel_of(2 * p, ARGUMENTS[1:2]), repeats=3, within=(0, 1))
    assert doubling(0.125 * (1 + 1e-15)) == 1
    with pytest.raises(LeftRange) as refusal:
        doubling([0.1, 0.3])
    assert (refusal.value.value, refusal.value.point) == (1.2, (0.6,))


def test_compiled_rounds_give_numpys_bits_where_points_need_later_forms(monkeypatch):
    step = kernel("clustered", wrap=lambda K: p + K / n)
    rounds = replace(step, constants=(0.1,), repeats=3, state=1, within=(0, 1))
    start = np.r_[0, np.nan, np.geomspace(1e-9, 1, 20_001)]
    results = []
    for backend in ("numpy", "numba"):
        monkeypatch.setenv("HBVSYM_BACKEND", backend)
        results.append(start.copy())
        rounds.fill([np.array(8), results[-1], np.array(0.1)], results[-1])
    assert np.isnan(results[1]).sum() == 1
    np.testing.assert_array_equal(*results)


@pytest.mark.parametrize("repeats", [2, 3])
def test_compiled_rounds_confine_every_round(monkeypatch, repeats):
    monkeypatch.setenv("HBVSYM_BACKEND", "numba")
    logistic = replace(kernel_of(8 * p * (1 - p), ARGUMENTS[1:2]), repeats=repeats, within=(0, 1))
    doubling = replace(kernel_of(2 * p, ARGUMENTS[1:2]), repeats=repeats, within=(0, 1))
    start = np.full(20_001, 2.0**-20)
    start[7] = 2.0**-repeats * (1 + 1e-15)
    assert doubling(start)[6:8].tolist() == [2.0 ** (repeats - 20), 1]
    start[7] = 0.3
    with pytest.raises(LeftRange, match=r"0\.6"):
        doubling(start)
    start[7] = 0.5
    with pytest.raises(LeftRange) as refusal:
        logistic(start)
    assert (refusal.value.value, refusal.value.point) == (2, (0.5,))


@pytest.mark.parametrize("backend", ["numpy", "numba"])
@pytest.mark.parametrize(("place", "bad"), [(0, -1), (0, math.inf), (1, -1e-9), (1, 1.5), (2, 1.01)])
def test_rounds_refuse_one_bad_argument_among_many(monkeypatch, backend, place, bad):
    monkeypatch.setenv("HBVSYM_BACKEND", backend)
    step = kernel("infectious", wrap=lambda K: p + K / n)
    rounds = Elementwise(replace(step, constants=(0.225,), repeats=3, state=1, within=(0, 1)), ARGUMENTS[:3])
    for where in (7, -1):
        columns = [np.full(20_001, x) for x in (8.0, 0.01, 0.1)]
        columns[place][where] = bad
        with pytest.raises(InputError, match=f"^{'npr'[place]}"):
            rounds(*columns)


def test_routines_are_plain_sympy_and_say_when_their_bound_fails():
    x = sympy.Symbol("x")

    def run(routine, value):
        function = sympy.lambdify(routine.arguments, routine.result, "math", cse=lambda x: (routine.steps, x))
        return function(value)

    near, far, *_ = kernel_of(expm1(x) - x, [Argument("x", PROBABILITY)], small=["x"]).routines("f")
    assert run(near, 1e-20) == pytest.approx(5e-41, rel=1e-12, abs=0) and math.isnan(run(far, 1e-20))
    assert run(far, 1.0) == pytest.approx(math.e - 2, rel=1e-12, abs=0) and math.isnan(run(near, 1.0))
