"""Arguments that carry labels or masks, or are lazy: xarray, dask, pandas and masked arrays.

Each handler takes one layer off, calls the function again, and puts the layer back on the result. None of
these libraries is imported here: if the user has not loaded one, no argument can come from it.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Protocol

import numpy as np

from hbvsym._errors import InputError
from hbvsym._units import has_unit, unitless
from hbvsym.arrays.arguments import Argument

_XARRAY = ("xarray", "DataArray", "Dataset", "Variable")
_DASK_FRAME = ("dask.dataframe", "Series", "DataFrame")
_DASK_ARRAY = ("dask.array", "Array")
_PANDAS = ("pandas", "Series", "DataFrame", "Index")
_MASKED = ("numpy.ma", "MaskedArray")
_PLAIN = frozenset({float, int, np.float64, np.ndarray, list})


class ArrayFunction(Protocol):
    """The function of plain arrays that a handler calls back."""

    @property
    def arguments(self) -> tuple[Argument, ...]: ...
    @property
    def axis(self) -> tuple[str, int] | None: ...
    @property
    def added_shape(self) -> tuple[int, ...]: ...
    def shape_of(self, shapes: Sequence[tuple[int, ...]]) -> tuple[int, ...]: ...
    def __call__(self, *values: Any) -> Any: ...


def handler_for(values: Sequence[Any]) -> Callable[[ArrayFunction, Sequence[Any]], Any] | None:
    """The handler for the outermost kind of container among the values, if there is any."""
    unusual = [value for value in values if type(value) not in _PLAIN]
    if any(map(has_unit, unusual)):
        return _through_units
    for kind, handler in _HANDLERS if unusual else ():
        if any(_is(value, kind) for value in unusual):
            return handler
    return None


def any_lazy(values: Sequence[Any]) -> bool:
    """Whether dask holds any of the values."""
    dask = sys.modules.get("dask")
    return dask is not None and any(map(dask.is_dask_collection, values))


def _is(value: object, kind: tuple[str, ...]) -> bool:
    module = sys.modules.get(kind[0])
    return isinstance(value, tuple(getattr(module, name, ()) for name in kind[1:]))


def _through_units(function: ArrayFunction, values: Sequence[Any]) -> Any:
    return function(*(unitless(value, a.name) for a, value in zip(function.arguments, values, strict=True)))


def _through_xarray(function: ArrayFunction, values: Sequence[Any]) -> Any:
    xarray = sys.modules["xarray"]
    for argument, value in zip(function.arguments, values, strict=True):
        if _is(value, _PANDAS) or _is(value, _DASK_FRAME):
            raise InputError(f"{argument.name} is from pandas, beside xarray: convert it with to_xarray()")
        if isinstance(value, xarray.DataArray) and not any_lazy([value]):
            argument.checked(value.data, [value.get_index(dimension) for dimension in value.dims])
        if function.axis and function.axis[0] in getattr(value, "dims", ()):
            raise InputError(f"{argument.name} already has a dimension {function.axis[0]!r}: rename it")
    result = xarray.apply_ufunc(
        function,
        *values,
        output_core_dims=[function.axis[:1] if function.axis else ()],
        join=xarray.get_options()["arithmetic_join"],
        dataset_join="inner",
        dask="allowed",
    )
    if function.axis and not isinstance(result, xarray.Variable):
        return result.assign_coords({function.axis[0]: np.arange(function.axis[1])})
    return result


def _through_dask_frame(function: ArrayFunction, values: Sequence[Any]) -> Any:
    samples = []
    for argument, value in zip(function.arguments, values, strict=True):
        if _is(value, _DASK_FRAME):
            samples.append(value._meta)
        elif np.ndim(value) == 0:
            samples.append(value)
        else:
            raise InputError(f"{argument.name} must be one number or a dask column, beside a dask column")
    aligned = _partitioned_alike(function, values)
    return sys.modules["dask.dataframe"].map_partitions(function, *aligned, meta=function(*samples))


def _partitioned_alike(function: ArrayFunction, values: Sequence[Any]) -> Sequence[Any]:
    """The values, with dask's columns cut at the same labels: ``map_partitions`` pairs them as they come."""
    pairs = zip(function.arguments, values, strict=True)
    cuts = {argument.name: value.divisions for argument, value in pairs if _is(value, _DASK_FRAME)}
    if len(set(cuts.values())) == 1:
        return values
    labels = set().union(*cuts.values())
    if None in labels:
        raise InputError(f"{' and '.join(cuts)} are partitioned differently: join them into one dask frame")
    divisions = sorted(labels)
    return [v.repartition(divisions=divisions, force=True) if _is(v, _DASK_FRAME) else v for v in values]


def _through_dask_array(function: ArrayFunction, values: Sequence[Any]) -> Any:
    dask = sys.modules["dask.array"]
    operands: list[Any] = []
    for argument, value in zip(function.arguments, values, strict=True):
        if _is(value, _DASK_ARRAY):
            array = value.map_blocks(partial(_checked_block, argument), meta=value._meta)
        else:
            array = dask.asanyarray(_checked_block(argument, value))
        operands += [array, tuple(range(array.ndim))[::-1]]
    arrays = operands[::2]
    shape = function.shape_of([tuple(1 if np.isnan(size) else size for size in a.shape) for a in arrays])
    added = {len(shape): length for length in function.added_shape}
    index = (*range(len(shape))[::-1], *added)
    meta = np.empty((0,) * len(index))
    if any(_is(array._meta, _MASKED) for array in arrays):
        meta = np.ma.masked_array(meta)
    return dask.blockwise(partial(_as_block, function), index, *operands, new_axes=added, meta=meta)


def _checked_block(argument: Argument, block: Any, block_info: Any = None) -> Any:
    """The block itself, checked so that an error gives the position in the whole array."""
    starts = [start for start, _ in block_info[0].get("array-location", ())] if block_info else []
    if np.isfinite(starts).all():
        argument = replace(argument, origin=tuple(starts))
    numbers = argument.checked(block)
    return block if _is(block, _MASKED) else numbers


def _as_block(function: ArrayFunction, *blocks: Any) -> Any:
    return np.asanyarray(function(*blocks))


def _through_pandas(function: ArrayFunction, values: Sequence[Any]) -> Any:
    pandas = sys.modules["pandas"]
    tables = {
        place: value
        for place, value in enumerate(values)
        if isinstance(value, pandas.Series | pandas.DataFrame)
    }
    indexes = [value for value in values if isinstance(value, pandas.Index)]
    arrays = [value.to_numpy() if isinstance(value, pandas.Index) else value for value in values]
    if not tables:
        result = function(*arrays)
        if function.axis or result.ndim > 1:
            return result
        return pandas.Index(result, name=_shared_name(indexes))
    tables = _with_levels_in_order(function, tables)
    axes = _joined_axes(function, tables)
    for place, table in tables.items():
        argument = function.arguments[place]
        numbers = argument.checked(_numbers_in(table), table.axes)
        if not all(own.equals(joined) for own, joined in zip(table.axes, axes, strict=True)):
            plain = (pandas.Series if table.ndim == 1 else pandas.DataFrame)(numbers, *table.axes)
            numbers = plain.reindex(**dict(zip(("index", "columns"), axes, strict=False))).to_numpy()
        arrays[place] = numbers
    result = function(*arrays)
    shape = tuple(map(len, axes))
    if result.shape != shape + function.added_shape:
        raise InputError(
            f"the result has shape {result.shape}, which pandas labels of shape {shape} do not fit"
        )
    if function.axis:
        steps = pandas.RangeIndex(function.axis[1], name=function.axis[0])
        if len(axes) == 1:
            return pandas.DataFrame(result, axes[0], steps, copy=False)
        columns = pandas.MultiIndex.from_product([axes[1].to_flat_index(), steps])
        return pandas.DataFrame(result.reshape(shape[0], len(columns)), axes[0], columns, copy=False)
    if len(axes) == 1:
        return pandas.Series(result, axes[0], name=_shared_name(list(tables.values())), copy=False)
    return pandas.DataFrame(result, *axes, copy=False)


def _with_levels_in_order(function: ArrayFunction, tables: dict[int, Any]) -> dict[int, Any]:
    """Levels are matched by name, as in pandas arithmetic, and put in the order of the first table's."""
    (leader, first), *others = tables.items()
    ordered = {leader: first}
    for place, table in others:
        for axis, (ours, theirs) in enumerate(zip(first.axes, table.axes, strict=False)):
            if ours.nlevels == theirs.nlevels > 1 and ours.names != theirs.names:
                if set(ours.names) == set(theirs.names) and len(set(ours.names)) == ours.nlevels:
                    table = table.set_axis(theirs.reorder_levels(ours.names), axis=axis)
                elif not _may_pair(ours, theirs):
                    names = f"{function.arguments[leader].name} and {function.arguments[place].name}"
                    levels = f"{list(ours.names)} and {list(theirs.names)}"
                    raise InputError(f"{names} cannot be aligned: their levels are {levels}")
        ordered[place] = table
    return ordered


def _may_pair(ours: Any, theirs: Any) -> bool:
    """Whether the labels are the same, and no name says that they mean something else."""
    pairs = zip(ours.names, theirs.names, strict=True)
    return bool(ours.equals(theirs)) and all(a == b or None in (a, b) for a, b in pairs)


def _joined_axes(function: ArrayFunction, tables: dict[int, Any]) -> list[Any]:
    """The union of the tables' labels on each axis, as pandas arithmetic takes it."""
    names = " and ".join(function.arguments[place].name for place in tables)
    first, *others = tables.values()
    axes = list(first.axes)
    for table in others:
        if table.ndim != first.ndim:
            raise InputError(
                f"{names} mix a Series with a DataFrame: pass the Series as a row or column array"
            )
        for place, labels in enumerate(table.axes):
            if not labels.equals(axes[place]):
                if not (labels.is_unique and axes[place].is_unique):
                    raise InputError(f"{names} cannot be aligned: their labels differ, and some repeat")
                if labels.nlevels != axes[place].nlevels:
                    raise InputError(f"{names} cannot be aligned: their labels have different levels")
                axes[place] = axes[place].join(labels, how="outer")
    return axes


def _numbers_in(table: Any) -> np.ndarray:
    """The table's values; those of nullable numeric columns as floats, without a Python loop."""
    dtypes = [table.dtype] if table.ndim == 1 else list(table.dtypes)
    if any(hasattr(d, "units") for d in dtypes):  # Columns of pint-pandas, whose items keep their unit.
        return table.astype(object).to_numpy()
    if all(d.kind in "fiub" for d in dtypes) and not all(isinstance(d, np.dtype) for d in dtypes):
        return table.to_numpy(dtype=np.float64, na_value=np.nan)
    return table.to_numpy()


def _shared_name(columns: Sequence[Any]) -> object:
    names = {column.name for column in columns}
    return names.pop() if len(names) == 1 else None


def _through_mask(function: ArrayFunction, values: Sequence[Any]) -> Any:
    pairs = zip(function.arguments, values, strict=True)
    result = function(*(a.numbers(value) if _is(value, _MASKED) else value for a, value in pairs))
    mask = np.zeros(np.shape(result), dtype=bool)
    for value in values:
        if _is(value, _MASKED):
            hidden = np.ma.getmaskarray(value)
            mask |= hidden[..., np.newaxis] if function.axis else hidden
    if mask.ndim == 0:
        return np.ma.masked if mask else result
    return np.ma.masked_array(result, mask)


_HANDLERS = (
    (_XARRAY, _through_xarray),
    (_DASK_FRAME, _through_dask_frame),
    (_DASK_ARRAY, _through_dask_array),
    (_PANDAS, _through_pandas),
    (_MASKED, _through_mask),
)
