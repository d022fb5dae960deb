"""A unit is converted or refused, and the levels of labels are matched by name."""

import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr

import hbvsym

ureg = pint.UnitRegistry()
RIGHT = hbvsym.incidence(8, 0.0065, 0.1)

WRAPPINGS = {
    "scalar": lambda unit: 0.65 * unit,
    "array": lambda unit: np.array([0.65, 0.65]) * unit,
    "list": lambda unit: [0.0065, 0.65 * unit],
    "nested": lambda unit: [(np.array([0.65]) * unit,)],
    "xarray": lambda unit: xr.DataArray(np.array([0.65]) * unit, dims="x"),
    "objects": lambda unit: pd.Series([0.0065, 0.0065], dtype=object).map(lambda _: 0.65 * unit),
    "masked": lambda unit: ureg.Quantity(np.ma.masked_array([0.65, 0.65], [0, 0]), unit),
}


@pytest.mark.parametrize("wrapping", WRAPPINGS)
def test_a_percentage_is_converted_and_a_length_refused(wrapping):
    result = hbvsym.incidence(8, WRAPPINGS[wrapping](ureg.percent), 0.1)
    assert np.abs(np.asarray(result) / RIGHT - 1).max() < 1e-15
    with pytest.raises(hbvsym.InputError, match=r"p\S* has the unit meter"):
        hbvsym.incidence(8, WRAPPINGS[wrapping](ureg.meter), 0.1)


def _series(values, labels, names):
    return pd.Series(values, pd.MultiIndex.from_tuples(labels, names=names))


@pytest.mark.parametrize(("a", "b"), [("JP", "KR"), (1, 2)], ids=["distinct", "labels that look alike"])
def test_levels_are_matched_by_name(a, b):
    n = _series([2.0, 3.0], [(a, 2), (b, 1)], ["country", "year"])
    p = _series([0.25, 0.5], [(1, b), (2, a)], ["year", "country"])
    expected = [hbvsym.new_infections(2, 0.5, 1), hbvsym.new_infections(3, 0.25, 1)]
    result = hbvsym.new_infections(n, p, 1)
    assert result.index.names == ["country", "year"]
    assert [result[a, 2], result[b, 1]] == expected
    columns = hbvsym.new_infections(n.to_frame().T, p.to_frame().T, 1)
    assert [columns[a, 2].item(), columns[b, 1].item()] == expected


def test_levels_of_other_names_are_refused():
    n = _series([2.0, 3.0], [(1, 2), (2, 1)], ["country", "year"])
    with pytest.raises(hbvsym.InputError, match="cannot be aligned"):
        hbvsym.new_infections(n, _series([0.1, 0.2], [(1, 2), (2, 1)], ["year", "sex"]), 1)
