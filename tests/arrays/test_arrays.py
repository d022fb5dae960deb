import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from hbvsym import InputError, incidence, new_infections, prevalence_after, trajectory
from hbvsym.arrays.arguments import FINITE
from hbvsym.arrays.elementwise import apply
from hbvsym.numeric.domains import ROUNDS

P = np.random.default_rng(1).uniform(0, 1, 150_001)  # Several blocks and pieces, and a ragged end.


@pytest.mark.parametrize(
    "n", [2, 2.0, np.int8(2), np.float32(2), np.array(2), Fraction(2), Decimal(2)], ids=repr
)
def test_any_kind_of_scalar_gives_a_float(n):
    result = new_infections(n, 0.5, 1)
    assert type(result) is float
    assert result == 0.25


@pytest.mark.parametrize("dtype", ["u1", "i8", ">i4", "f2", "f4", ">f8", np.longdouble, object])
def test_any_real_array_is_computed_in_float64(backend, dtype):
    n = np.arange(1, 200)
    result = new_infections(n.astype(dtype), 0.01, 0.1)
    assert result.dtype == np.float64
    assert result.tolist() == [new_infections(size, 0.01, 0.1) for size in n.tolist()]


@pytest.mark.parametrize(
    "view",
    [
        lambda a: a[::-1],
        lambda a: a[::3],
        lambda a: a[1:].reshape(-1, 5).T,
        lambda a: a[1:].reshape(-1, 5)[:, 1:4],
        lambda a: np.broadcast_to(a[:3], (40_000, 3)),
        lambda a: np.frombuffer(b" " + a.tobytes(), offset=1),
    ],
)
def test_the_layout_in_memory_does_not_matter(backend, view):
    expected = view(incidence(8, P, 0.1))
    assert np.array_equal(incidence(8, view(P), 0.1), expected)


def test_arguments_broadcast(backend):
    grid = new_infections([[2], [3]], P[:50_000], [[[0.5]], [[1]]])
    assert grid.shape == (2, 2, 50_000)
    assert np.array_equal(grid[0, 1], new_infections(3, P[:50_000], 0.5))


def test_empty_arrays_stay_empty_but_the_rest_is_still_checked(backend):
    assert new_infections([], 0.1, 0.1).shape == prevalence_after(8, 0.1, 0.1, []).shape == (0,)
    assert trajectory(np.ones((3, 0)), 0.1, 0.1, 4).shape == (3, 0, 5)
    with pytest.raises(InputError, match="r = -1"):
        new_infections([], 0.1, -1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((8, 1.46, 0.1), "p = 1.46: did you mean 1.46% = 0.0146?"),
        ((8, 0.1, 10), "r = 10: did you mean 10% = 0.1?"),
        (
            (8, [[0.1, np.nan], [-0.5, 2]], 0.1),
            "p[1, 0] = -0.5: a probability must be a fraction from 0 to 1",
        ),
        ((8, 1 + 2**-52, 0.1), "p = 1.0000000000000002: a probability must be"),
        (([2, 0], 0.1, 0.1), "n[1] = 0: the number of people per needle must be finite and at least 1"),
        ((np.inf, 0.1, 0.1), "n = inf: "),
        ((10**400, 0.1, 0.1), "n is too large"),
        ((8, "0.65%", 0.1), "p = '0.65%': give a real number"),
        ((8, [0.1, "x"], 0.1), "p[1] = 'x'"),
        ((8, 0.1 + 0j, 0.1), "p = (0.1+0j): give a real number"),
        ((8, None, 0.1), "p = None"),
        ((np.timedelta64(8, "D"), 0.1, 0.1), "n holds dates or durations"),
        (([[2], [3, 4]], 0.1, 0.1), "n is ragged"),
        (([2, 3], [0.1] * 3, 0.1), "these shapes do not broadcast together: n (2,), p (3,)"),
    ],
)
def test_an_error_names_the_argument_position_and_value(backend, arguments, message):
    with pytest.raises(InputError) as error:
        new_infections(*arguments)
    assert str(error.value).startswith(message)


@pytest.mark.parametrize("place", [0, 63, 64, 70_000, len(P) - 1])
@pytest.mark.parametrize("others", [0.5, np.nan])
def test_one_bad_value_among_many_is_found(backend, place, others):
    bad = {
        "n": [1 - 2**-53, 0, -5e-324, -8, np.inf],
        "p": [-5e-324, 1 + 2**-52, -np.inf],
        "r": [-0.5, np.inf],
    }
    for name, values in bad.items():
        for value in values:
            arguments = {"n": np.full_like(P, 16 * others), "p": P.copy(), "r": np.full_like(P, others)}
            arguments[name][place] = value
            with pytest.raises(InputError, match=rf"{name}\[{place}\] = "):
                new_infections(**arguments)


def test_missing_values_hide_no_bad_one(backend):
    for place in range(200):
        for value in (-5e-324, np.nextafter(1, 2)):
            p = np.full(200, np.nan)
            p[place] = value
            with pytest.raises(InputError, match=rf"p\[{place}\] = "):
                new_infections(8, p, 0.1)


@pytest.mark.parametrize(("n", "r", "message"), [(0.5, 0.1, "n = 0.5"), (8, 2, "r = 2")])
def test_a_bad_scalar_is_found_beside_a_long_array(backend, n, r, message):
    with pytest.raises(InputError, match=message):
        new_infections(n, P[:1024], r)


def test_negative_zero_is_in_range(backend):
    assert not new_infections(8, np.full(100, -0.0), 0.1).any()


@pytest.mark.parametrize("rounds", [3, [3]])
@pytest.mark.parametrize(
    ("source", "target"),
    [(np.s_[:], np.s_[:]), (np.s_[:-1], np.s_[1:]), (np.s_[:], np.s_[::-1]), (np.s_[:1], np.s_[::2])],
)
def test_out_may_overlap_an_argument(backend, source, target, rounds):
    memory = P[:70_001].copy()
    out = memory[target]
    expected = np.broadcast_to(prevalence_after(8, memory[source], 0.1, 3), out.shape)
    assert prevalence_after(8, memory[source], 0.1, rounds, out=out) is out
    assert np.array_equal(out, expected)


def test_out_may_be_part_of_a_wider_table(backend):
    table, p = np.zeros((50_000, 5)), P[1:].reshape(-1, 3)
    new_infections(8, p, 0.1, out=table[:, 1:4])
    assert np.array_equal(table[:, 1:4], new_infections(8, p, 0.1))
    assert not table[:, [0, 4]].any()


def test_a_trajectory_can_start_from_its_own_first_column():
    out = np.zeros((3, 20_000)).T
    out[:, 0] = P[:20_000]
    assert np.array_equal(trajectory(8, out[:, 0], 0.1, 2, out=out), trajectory(8, P[:20_000], 0.1, 2))


def test_out_is_untouched_when_an_argument_is_refused(backend):
    p = np.append(P, 2)
    with pytest.raises(InputError):
        new_infections(8, p, 0.1, out=p)
    assert np.array_equal(p[:-1], P)


@pytest.mark.parametrize(
    "out", [[0.0, 0.0], np.zeros(2, "f4"), np.zeros(3), np.zeros(1), np.broadcast_to(0.0, 2)]
)
def test_an_unfit_out_is_refused(out):
    with pytest.raises(InputError, match=r"^out "):
        new_infections([2, 3], 0.1, 0.1, out=out)


def test_functions_pickle():
    for function in (new_infections, incidence, prevalence_after, trajectory):
        assert pickle.loads(pickle.dumps(function)) is function


def test_a_kernel_sees_only_equal_blocks_without_gaps():
    def kernel(first, second):
        assert first.shape == second.shape == (len(first),)
        assert first.dtype == second.dtype == np.float64
        assert not np.isnan(first).any()
        return first / second

    result = apply(kernel, {"λ": ([[1], [None]], FINITE), "out": ([0, 2], FINITE)})
    np.testing.assert_array_equal(result, [[np.inf, 0.5], [np.nan, np.nan]])


def test_a_whole_domain_refuses_a_fraction():
    with pytest.raises(InputError, match=r"n\[2\] = 7.5: rounds must be a whole number"):
        apply(np.sqrt, {"n": ([2, np.nan, 7.5], ROUNDS)})
