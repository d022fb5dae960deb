import pickle

import dask.array as da
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from dask.callbacks import Callback
from numpy.testing import assert_array_equal
from pandas.testing import assert_frame_equal, assert_index_equal, assert_series_equal

from hbvsym import Flushing, InputError, new_infections, prevalence_after, trajectory

P = np.array([0.0065, 0.1, 0.5])
K = new_infections(8, P, 0.1)
PATHS = trajectory(8, P, 0.1, 2)
TOWNS = pd.Index(["b", "a", "c"], name="town")


@pytest.fixture
def nothing_computed():
    with Callback(start=lambda graph: pytest.fail("a lazy argument was computed")):
        yield


def test_a_series_keeps_its_labels():
    assert_series_equal(new_infections(8, pd.Series(P, TOWNS, name="p"), 0.1), pd.Series(K, TOWNS, name="p"))
    assert_index_equal(new_infections(8, pd.Index(P, name="p"), 0.1), pd.Index(K, name="p"))


def test_series_are_matched_by_label_not_by_position():
    result = new_infections(pd.Series({"c": 8, "a": 2, "d": 3}), pd.Series(P, TOWNS), 0.1)
    assert_array_equal(result[["a", "b", "c", "d"]], [new_infections(2, 0.1, 0.1), np.nan, K[2], np.nan])


def test_repeated_labels_serve_only_if_they_are_the_same():
    p = pd.Series(P, ["a", "a", "b"])
    assert_array_equal(new_infections(pd.Series(8, p.index), p, 0.1), K)
    with pytest.raises(InputError, match="n and p cannot be aligned"):
        new_infections(pd.Series(8, TOWNS), p, 0.1)


@pytest.mark.parametrize("dtype", ["Int64", "Float32", "object", "category"])
def test_a_missing_value_of_any_column_type_gives_nan(dtype):
    result = new_infections(pd.Series([8, pd.NA, 8], dtype=dtype), P, 0.1)
    assert_series_equal(result, pd.Series([K[0], np.nan, K[2]]))


def test_frames_align_on_both_axes():
    p = pd.DataFrame({"x": P, "y": pd.array(P, "Float64")}, TOWNS)
    n = pd.DataFrame({"y": 2, "x": 8}, TOWNS[::-1])
    expected = pd.DataFrame({"x": K, "y": new_infections(2, P, 0.1)}, TOWNS)
    assert_frame_equal(new_infections(n, p, 0.1), expected, check_like=True)


def test_a_trajectory_gains_columns_for_the_rounds():
    rounds = pd.RangeIndex(3, name="round")
    assert_frame_equal(trajectory(8, pd.Series(P, TOWNS), 0.1, 2), pd.DataFrame(PATHS, TOWNS, rounds))
    assert_array_equal(trajectory(8, pd.DataFrame({"x": 0, "y": P}), 0.1, 2)["y"], PATHS)


@pytest.mark.parametrize(
    ("n", "p", "message"),
    [
        (8, pd.Series([0, 1.46, 0], TOWNS), r"p\[1\] = 1.46 \(at a\): did you mean"),
        (8, xr.DataArray([0, -1, 0], [TOWNS]), r"p\[1\] = -1 \(at a\)"),
        (8, pd.Series(["0.1"]), r"p\[0\] = '0.1': give a real number"),
        ([[2], [3]], pd.Series(P), "pandas labels of shape"),
        (pd.Series([2, 3, 4]), pd.DataFrame({"x": P}), "mix a Series with a DataFrame"),
        (pd.Series([2, 3, 4]), xr.DataArray(P), "to_xarray"),
    ],
)
def test_labelled_input_that_cannot_serve_is_explained(n, p, message):
    with pytest.raises(InputError, match=message):
        new_infections(n, p, 0.1)


def test_xarray_broadcasts_by_name():
    n, p = xr.DataArray([2, 8], {"size": [2, 8]}), xr.DataArray(P, [TOWNS])
    xr.testing.assert_equal(new_infections(n, p, 0.1).sel(size=8, drop=True), xr.DataArray(K, [TOWNS]))
    paths = trajectory(n, p, 0.1, 2)
    assert paths.dims == ("size", "town", "round")
    assert paths.sel(size=8, town="a", round=2) == PATHS[1, 2]
    assert_array_equal(new_infections(8, xr.Dataset({"x": p}), 0.1)["x"], K)
    assert new_infections(8, p[0], 0.1).town == "b"


def test_masks_combine_and_hide_values_out_of_range():
    n, p = np.ma.masked_equal([8, -1, 8], -1), np.ma.masked_greater([P[0], P[1], 99], 1)
    assert new_infections(n, p, 0.1).tolist() == [K[0], None, None]
    assert trajectory(n, p, 0.1, 2).tolist() == [PATHS[0].tolist(), [None] * 3, [None] * 3]
    assert new_infections(8, np.ma.masked, 0.1) is np.ma.masked


def test_out_takes_labelled_and_masked_results():
    assert_array_equal(new_infections(8, pd.Series(P), 0.1, out=np.empty(3)), K)
    out = np.ma.masked_all(3)
    assert new_infections(8, np.ma.masked_equal(P, 0.1), 0.1, out=out) is out
    assert out.tolist() == [K[0], None, K[2]]
    assert_array_equal(
        new_infections(8, np.ma.masked_equal(P, 0.1), 0.1, out=np.empty(3)), [K[0], np.nan, K[2]]
    )


def test_dask_stays_lazy(nothing_computed):
    p = da.full(10**12, 0.1, chunks=10**10)
    assert new_infections(8, p, 0.1).chunks == p.chunks
    assert trajectory(8, xr.DataArray(p), 0.1, 4).data.chunks == (*p.chunks, (5,))
    assert prevalence_after(8, 0.1, 0.1, rounds=p).dtype == np.float64
    with pytest.raises(InputError, match="n = 0"):
        new_infections(0, p, 0.1)
    with pytest.raises(InputError, match="lazy"):
        new_infections(8, p, 0.1, out=np.empty(3))


def test_dask_gives_the_same_values_whatever_the_chunks():
    n, model = np.array([[2], [8]]), Flushing(0.5)
    lazy = trajectory(da.from_array(n, 1), da.from_array(P, 2), [0.1, 0.2, 0.3], 2, model=model)
    assert_array_equal(pickle.loads(pickle.dumps(lazy)), trajectory(n, P, [0.1, 0.2, 0.3], 2, model=model))
    assert new_infections(8, da.from_array(P)[0], 0.1).compute() == K[0]


def test_dask_may_hold_masks_or_be_of_unknown_length():
    p = da.from_array(P, 2)
    assert new_infections(8, da.ma.masked_equal(p, 0.1), 0.1).compute().tolist() == [K[0], None, K[2]]
    assert_array_equal(new_infections(8, p[p > 0.01], 0.1).compute(), K[1:])


def test_a_dask_error_gives_the_position_in_the_whole_array():
    lazy = new_infections(8, da.from_array(np.array([0, 0, 0, 7.0]), 2), 0.1)
    with pytest.raises(InputError, match=r"p\[3\] = 7"):
        lazy.compute()
