import dask.dataframe as dd
import pandas as pd
import pytest
from pandas.testing import assert_series_equal

from hbvsym import InputError, incidence

P = pd.Series([0.01, 0.02, 0.03, 0.04], list("abcd"))
N = pd.Series([5.0, 6.0, 7.0, 8.0], list("bcde"))


@pytest.mark.parametrize("parts", [(1, 1), (1, 2), (3, 2), (2, 2), (4, 1)])
@pytest.mark.parametrize("n", [N, pd.Series(8.0, P.index)])
def test_dask_columns_are_matched_by_label_whatever_their_partitions(parts, n):
    lazy = incidence(dd.from_pandas(n, parts[0]), dd.from_pandas(P, parts[1]), 0.1)
    assert_series_equal(lazy.compute(), incidence(n, P, 0.1), check_index_type=False)


def test_dask_columns_that_cannot_be_matched_are_refused():
    with pytest.raises(InputError, match="partitioned differently"):
        incidence(dd.from_pandas(N, 2).clear_divisions(), dd.from_pandas(P, 3), 0.1)


def test_columns_of_one_frame_need_no_divisions():
    frame = dd.from_pandas(pd.DataFrame({"n": 8.0, "p": P}), 2).clear_divisions()
    assert incidence(frame.n, frame.p, 0.1).compute().tolist() == incidence(8, P, 0.1).tolist()
