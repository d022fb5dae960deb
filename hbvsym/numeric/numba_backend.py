"""The numba back end: a tape compiled to vector instructions, with the range checks and the rounds fused in.

A kernel is one long chain of dependent operations, so a loop over single vectors keeps the processor idle.
Here each operation acts on several vectors at once. Nothing is reordered or contracted, so the bits are
NumPy's. Nothing is cached on disk, so a read-only install is like any other.
"""

import os
import threading
from collections.abc import Callable, Sequence
from functools import cache
from itertools import product
from typing import Any

import numba
import numpy as np
from llvmlite import binding, ir
from numba.core import cgutils
from numba.extending import intrinsic

from hbvsym.numeric import threads
from hbvsym.numeric.blocks import blocks
from hbvsym.numeric.tape import Slot, Step, Tape, record

_LANES = 64 if binding.get_host_cpu_features().get("avx512f") else 32  # Eight vectors; a power of two.
_CACHE_LINE = 64
_BUFFER = 1 << 14
_LEAST_WORK, _MOST_WORK = 1 << 15, 1 << 22  # Evaluations that a thread takes at a time.

_FLOATS = ir.VectorType(ir.DoubleType(), _LANES)
_INTEGERS = ir.VectorType(ir.IntType(64), _LANES)
_FLAGS = ir.IntType(_LANES)
_FLOAT_INSTRUCTIONS = {
    "add": "fadd",
    "subtract": "fsub",
    "multiply": "fmul",
    "divide": "fdiv",
    "negative": "fneg",
}
_INTEGER_INSTRUCTIONS = {
    "subtract": "sub",
    "bitwise_and": "and_",
    "bitwise_or": "or_",
    "left_shift": "shl",
    "right_shift": "ashr",
}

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
    bounds: np.ndarray,
) -> bool:
    """As the NumPy back end's ``fill``. Says whether each argument kept within its row of ``bounds``."""
    with _compiling:
        loop = _compiled(function, len(arrays), state)
    verdicts = []

    def job(start: int, stop: int) -> None:
        for *columns, target in blocks(arrays, out, _BUFFER, (start, stop)):
            verdicts.append(_run(loop, columns, target, repeats, bounds))

    unit = max(_LEAST_WORK // repeats // _LANES, 1) * _LANES
    threads.share(job, out.size, unit, unit * _MOST_WORK // _LEAST_WORK)
    return all(verdicts)


def _run(loop: Any, columns: list[np.ndarray], target: np.ndarray, repeats: int, bounds: np.ndarray) -> bool:
    """The loop takes whole vectors of contiguous values, or one value for all: make it so."""
    whole = len(target) - len(target) % _LANES
    inside = True
    if whole:
        dense = target if target.flags.c_contiguous else np.empty(len(target))
        packed = tuple(c if c.strides[0] in (0, c.itemsize) else c.copy() for c in columns)
        inside = loop(packed, dense[:whole], repeats, bounds)
        if dense is not target:
            target[:whole] = dense[:whole]
    if whole < len(target):
        padded = np.full((len(columns) + 1, _LANES), np.nan)
        padded[:-1, : len(target) - whole] = [column[whole:] for column in columns]
        inside &= loop(tuple(padded[:-1]), padded[-1], repeats, bounds)
        target[whole:] = padded[-1, : len(target) - whole]
    return inside


@cache
def _compiled(function: Callable[..., Any], arity: int, state: int) -> Any:
    column = numba.types.Array(numba.float64, 1, "A", readonly=True)
    signature = numba.boolean(
        numba.types.UniTuple(column, arity), numba.float64[::1], numba.intp, numba.float64[:, ::1]
    )

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        def array(kind: Any, value: Any) -> Any:
            return context.make_array(kind)(context, builder, value)

        columns = [array(column, value) for value in cgutils.unpack_tuple(builder, values[0])]
        out, bounds = array(signature.args[1], values[1]), array(signature.args[3], values[3])
        return _emit_loop(builder, record(function, arity), columns, out, values[2], state, bounds.data)

    @intrinsic
    def vector_loop(typing, columns, out, repeats, bounds):  # type: ignore[no-untyped-def]
        return signature, generate

    def loop(columns, out, repeats, bounds):  # type: ignore[no-untyped-def]
        return vector_loop(columns, out, repeats, bounds)

    # Called directly, since working out the type of a tuple of arrays would take numba 10 µs a call.
    return numba.njit(signature, nogil=True, no_cfunc_wrapper=True)(loop).get_overload(signature)


def _emit_loop(
    builder: Any, tape: Tape, columns: list[Any], out: Any, repeats: Any, state: int, bounds: Any
) -> Any:
    size = out.nitems.type
    sources = [_emit_source(builder, column) for column in columns]
    outside = cgutils.alloca_once_value(builder, _FLAGS(0))
    carried = cgutils.alloca_once(builder, _FLOATS)
    with cgutils.for_range(builder, builder.udiv(out.nitems, size(_LANES))) as vector:
        places = [builder.gep(start, [builder.mul(vector.index, step)]) for start, step in sources]
        target = builder.gep(builder.bitcast(out.data, _FLOATS.as_pointer()), [vector.index])
        values = [builder.load(place, align=1) for place in places]
        for place in (*places, target):
            _emit_prefetch(builder, builder.gep(place, [size(1)]))
        builder.store(builder.or_(builder.load(outside), _emit_check(builder, values, bounds)), outside)
        builder.store(values[state], carried)
        with cgutils.for_range(builder, repeats):
            values[state] = builder.load(carried)
            for step in tape.steps:
                values.append(_emit_step(builder, step, values))
            builder.store(values[-1], carried)
        builder.store(builder.load(carried), target, align=1)
    return builder.icmp_unsigned("==", builder.load(outside), _FLAGS(0))


def _emit_prefetch(builder: Any, place: Any) -> None:
    """Fetch the next vector while this one is worked on. A prefetch past the end is harmless."""
    number = ir.IntType(32)
    kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, number, number, number])
    prefetch = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    start = builder.bitcast(place, cgutils.voidptr_t)
    for offset in range(0, 8 * _LANES, _CACHE_LINE):
        builder.call(prefetch, [builder.gep(start, [number(offset)]), number(0), number(3), number(1)])


def _emit_check(builder: Any, values: list[Any], bounds: Any) -> Any:
    """A bit for each lane, set if an argument is out of bounds there."""
    flags = _FLAGS(0)
    for place, (value, beyond) in enumerate(product(values, "<>")):
        bound = _spread(builder, builder.load(builder.gep(bounds, [ir.IntType(32)(place)])))
        flags = builder.or_(flags, builder.bitcast(builder.fcmp_ordered(beyond, value, bound), _FLAGS))
    return flags


def _emit_source(builder: Any, column: Any) -> tuple[Any, Any]:
    """Where a column's first vector is, and 1 if the next follows it or 0 if the same one serves."""
    stride = builder.extract_value(column.strides, 0)
    moves = builder.icmp_signed("!=", stride, stride.type(0))
    same = cgutils.alloca_once_value(builder, _spread(builder, builder.load(column.data, align=1)))
    start = builder.select(moves, builder.bitcast(column.data, same.type), same)
    return start, builder.zext(moves, stride.type)


def _spread(builder: Any, value: Any) -> Any:
    lane = ir.IntType(32)
    first = builder.insert_element(_FLOATS(ir.Undefined), value, lane(0))
    return builder.shuffle_vector(first, first, ir.VectorType(lane, _LANES)(None))


def _emit_step(builder: Any, step: Step, values: list[Any]) -> Any:
    kind = _INTEGERS if step.integer else _FLOATS
    operands = [
        builder.bitcast(values[operand.index], kind)
        if isinstance(operand, Slot)
        else kind([operand] * _LANES)
        for operand in step.operands
    ]
    name = step.ufunc.__name__
    if name == "positive":
        return operands[0]
    if name == "minimum":
        return builder.select(builder.fcmp_ordered(">", *operands), operands[1], operands[0])
    if name == "floor":
        floor = cgutils.get_or_insert_function(
            builder.module, ir.FunctionType(_FLOATS, [_FLOATS]), f"llvm.floor.v{_LANES}f64"
        )
        return builder.call(floor, operands)
    return getattr(builder, (_INTEGER_INSTRUCTIONS if step.integer else _FLOAT_INSTRUCTIONS)[name])(*operands)
