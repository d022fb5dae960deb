"""The numba back end: compiling a kernel's loop, and sharing arrays out among threads that run it.

Nothing is cached on disk, since loading a cache takes about as long as compiling one loop. So a read-only
install is like any other.
"""

import os
import threading
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numba
import numpy as np
from numba.core import cgutils
from numba.extending import intrinsic

from hbvsym.arrays import threads
from hbvsym.arrays.blocks import BLOCK, blocks
from hbvsym.arrays.tape import record
from hbvsym.arrays.vector_loop import LANES, emit_loop

_LEAST_WORK, _MOST_WORK = 1 << 15, 1 << 22  # Evaluations that a thread takes at a time.

_compiling = threading.Lock()
if hasattr(os, "register_at_fork"):  # A child forked in mid-compilation would inherit numba's lock, held.
    os.register_at_fork(
        before=_compiling.acquire, after_in_parent=_compiling.release, after_in_child=_compiling.release
    )


def fill(
    function: Callable[..., Any],
    arrays: Sequence[np.ndarray],
    out: np.ndarray,
    repeats: int,
    state: int,
    bounds: Sequence[tuple[float, float]],
) -> bool:
    """As the NumPy back end's ``fill``. False if one of the first arguments passes its bounds."""
    with _compiling:
        loop = _compiled(function, len(arrays), state, repeats > 1)
    limits = np.array([*bounds, *[(0, np.inf)] * (len(arrays) - len(bounds))], dtype=np.float64)
    verdicts = []

    def job(start: int, stop: int) -> None:
        for *columns, target in blocks(arrays, out, BLOCK, (start, stop)):
            verdicts.append(_run(loop, columns, target, repeats, limits))

    unit = max(_LEAST_WORK // repeats // LANES, 1) * LANES
    threads.share(job, out.size, unit, unit * _MOST_WORK // _LEAST_WORK)
    return all(verdicts)


def fill_within(
    function: Callable[..., Any],
    arrays: Sequence[np.ndarray],
    out: np.ndarray,
    repeats: int,
    state: int,
    bounds: Sequence[tuple[float, float]],
    ends: tuple[float, float],
) -> np.ndarray:
    """As ``fill``, for a flat ``out``. It returns the places that are still to do, in order.

    They are those of NaN and of results beyond the ends, and whole blocks in which an argument passes its
    bounds or a repeat passes the ends. The loop for one repeat serves, run again on a block in the cache.
    """
    with _compiling:
        loop = _compiled(function, len(arrays), 0, False)
    given = np.array([*bounds, *[(-np.inf, np.inf)] * (len(arrays) - len(bounds))], dtype=np.float64)
    later = given.copy()
    later[state] = low, high = ends
    done = np.empty(out.size, bool)

    def job(start: int, stop: int) -> None:
        for *columns, target in blocks(arrays, out, BLOCK, (start, stop)):
            for repeat in range(repeats):
                if not _run(loop, columns, target, 1, later if repeat else given):
                    target[...] = np.nan
                    break
                columns[state] = target
        np.logical_and(low <= out[start:stop], out[start:stop] <= high, out=done[start:stop])

    threads.share(job, out.size, _LEAST_WORK // 4, 2 * _LEAST_WORK)
    return np.flatnonzero(~done)


def _run(loop: Any, columns: list[np.ndarray], target: np.ndarray, repeats: int, limits: np.ndarray) -> bool:
    """The loop takes whole vectors of contiguous values, or one value for all: make it so."""
    spare = len(target) % LANES
    whole = len(target) - spare
    inside = True
    if whole:
        dense = target if target.flags.c_contiguous else np.empty(len(target))
        packed = tuple(c if c.strides[0] in (0, c.itemsize) else c.copy() for c in columns)
        inside = loop(packed, dense[:whole], repeats, limits)
        if dense is not target:
            target[:whole] = dense[:whole]
    if spare:
        padded = np.empty((len(columns) + 1, LANES))
        padded[:-1] = limits[:, :1]
        padded[:-1, :spare] = [column[whole:] for column in columns]
        inside &= loop(tuple(padded[:-1]), padded[-1], repeats, limits)
        target[whole:] = padded[-1, :spare]
    return inside


@cache
def _compiled(function: Callable[..., Any], arity: int, state: int, repeated: bool) -> Any:
    column = numba.types.Array(numba.float64, 1, "A", readonly=True)
    kinds = numba.types.UniTuple(column, arity), numba.float64[::1], numba.intp, numba.float64[:, ::1]
    signature = numba.boolean(*kinds)

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        def array(kind: Any, value: Any) -> Any:
            return context.make_array(kind)(context, builder, value)

        columns = [array(column, value) for value in cgutils.unpack_tuple(builder, values[0])]
        out, limits = array(kinds[1], values[1]), array(kinds[3], values[3])
        repeats = values[2] if repeated else values[2].type(1)
        return emit_loop(builder, record(function, arity), columns, out, repeats, state, limits.data)

    @intrinsic
    def vector_loop(typing: Any, columns: Any, out: Any, repeats: Any, limits: Any) -> Any:
        return signature, generate

    def loop(columns: Any, out: Any, repeats: Any, limits: Any) -> Any:
        return vector_loop(columns, out, repeats, limits)

    # Called directly, since working out the type of a tuple of arrays would take numba microseconds a call.
    return numba.njit(signature, nogil=True, no_cfunc_wrapper=True)(loop).get_overload(signature)
