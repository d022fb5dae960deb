"""Running a kernel over plain arrays, in blocks that stay in the processor's cache."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from hbvsym.arrays.backends import LEDGER

BLOCK = 16384
_WIDE_BLOCK = 2 * BLOCK  # For kernels that spend more time in Python between their NumPy calls.


def blocks(
    arrays: Sequence[np.ndarray], out: np.ndarray, size: int, span: tuple[int, int] | None = None
) -> Iterator[tuple[np.ndarray, ...]]:
    """Matching one-dimensional float64 pieces of the broadcast arrays and, last, of ``out``.

    Given a span of the elements, the pieces cover only that, and exceed ``size`` where they need no copying.
    """
    access: list[Any] = [["readonly"]] * len(arrays) + [["writeonly"]]
    # Without the delay, setting the range would flush a buffer that was never filled into the start of out.
    partly: Any = ("ranged", "grow_inner", "delay_bufalloc") if span else ()
    with np.nditer(
        [*arrays, out],
        flags=["external_loop", "buffered", "zerosize_ok", *partly],
        op_flags=access,
        op_dtypes=[np.dtype(np.float64)] * len(access),
        buffersize=size,
    ) as pieces:
        if span:
            pieces.iterrange = span  # type: ignore[misc]
        yield from pieces


def fill(kernel: Callable[..., Any], arrays: Sequence[np.ndarray], out: np.ndarray, complete: bool) -> None:
    """Write the kernel's values into ``out``, and NaN where an argument is NaN: nowhere, if ``complete``."""
    _fill_each(kernel, blocks(arrays, out, _WIDE_BLOCK), out.size, complete)


def fill_rows(
    kernel: Callable[..., Any], arrays: Sequence[np.ndarray], out: np.ndarray, complete: bool
) -> None:
    """As ``fill``, for a kernel that gives a row of values, the last axis of ``out``, for each element."""
    shape, length = out.shape[:-1], out.shape[-1]
    rows = out.reshape(-1, length) if out.flags.c_contiguous else np.empty((out.size // length, length))
    spread = [np.broadcast_to(array, shape).flat for array in arrays]
    step = max(1, min(BLOCK, 128 * BLOCK // length))
    cuts = (slice(start, start + step) for start in range(0, len(rows), step))
    pieces = ((*(flat[cut].astype(np.float64, copy=False) for flat in spread), rows[cut]) for cut in cuts)
    _fill_each(kernel, pieces, len(rows), complete)
    if not out.flags.c_contiguous:
        out[...] = rows.reshape(out.shape)


def _fill_each(
    kernel: Callable[..., Any], pieces: Iterator[tuple[np.ndarray, ...]], remaining: int, complete: bool
) -> None:
    with np.errstate(all="ignore"):
        for *columns, target in pieces:
            before = LEDGER.total
            gaps = [] if complete else [np.isnan(column) for column in columns if _has_nan(column)]
            _fill_block(kernel, columns, target, gaps)
            remaining -= len(target)
            LEDGER.expect((LEDGER.total - before) * remaining // len(target))


def _fill_block(
    kernel: Callable[..., Any], columns: Sequence[np.ndarray], target: np.ndarray, gaps: Sequence[np.ndarray]
) -> None:
    if not gaps:
        target[...] = kernel(*columns)
        return
    present = ~np.logical_or.reduce(gaps)
    if present.any():
        target[present] = kernel(*(column[present] for column in columns))
    target[~present] = np.nan


def _has_nan(column: np.ndarray) -> bool:
    least = column[0] if column.strides == (0,) else column.min()
    return bool(least != least)
