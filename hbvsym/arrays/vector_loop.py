"""A tape as a loop of vector instructions, for numba to compile, with the rounds and range checks fused in.

A kernel is one long chain of dependent operations, so a loop over single vectors keeps the processor idle.
Here each operation acts on eight at once. Nothing is reordered or contracted, so the bits are NumPy's.
"""

from functools import reduce
from typing import Any

from llvmlite import ir
from numba.core import cgutils
from numba.core.codegen import get_host_cpu_features

from hbvsym.arrays.library import LIBRARY, inner_loop
from hbvsym.arrays.tape import Operation, Slot, Tape

LANES = 64 if "+avx512f" in get_host_cpu_features() else 32
"""The elements that one turn of the loop takes. It must be a power of two, or LLVM pads the vectors."""

_ABREAST = 20  # Operations between the points at which the eight registers wait for each other.
_CACHE_LINE = 64
_INT = ir.IntType(32)
_FLOATS = ir.VectorType(ir.DoubleType(), LANES)
_REGISTER = ir.VectorType(ir.DoubleType(), LANES // 8)
_INTEGERS = ir.VectorType(ir.IntType(64), LANES)
_FLOAT_INSTRUCTIONS = {
    "add": "fadd",
    "subtract": "fsub",
    "multiply": "fmul",
    "divide": "fdiv",
    "negative": "fneg",
}
_INTRINSICS = {"floor": "floor", "absolute": "fabs", "sqrt": "sqrt"}
_INTEGER_INSTRUCTIONS = {
    "subtract": "sub",
    "bitwise_and": "and_",
    "bitwise_or": "or_",
    "bitwise_xor": "xor",
    "left_shift": "shl",
    "right_shift": "ashr",
}


def emit_loop(
    builder: Any, tape: Tape, columns: list[Any], out: Any, repeats: Any, state: int, limits: Any
) -> Any:
    """Fill ``out``. The value is whether no column passed its limits; NaN passes none."""
    size = out.nitems.type
    sources = [_source(builder, column) for column in columns]
    carried = cgutils.alloca_once(builder, _FLOATS)
    ends = [builder.load(builder.gep(limits, [_INT(place)])) for place in range(2 * len(columns))]
    watches = [_Watch(builder, *pair) for pair in zip(ends[::2], ends[1::2], strict=True)]
    with cgutils.for_range(builder, builder.udiv(out.nitems, size(LANES))) as turn:
        places = [builder.gep(start, [builder.mul(turn.index, step)]) for start, step in sources]
        target = builder.gep(builder.bitcast(out.data, _FLOATS.as_pointer()), [turn.index])
        for (_, step), place, watch in zip(sources, places, watches, strict=True):
            is_new = builder.icmp_signed("==", builder.mul(turn.index, step), turn.index)
            with builder.if_then(is_new):  # A value that serves for all is new only in the first turn.
                _prefetch(builder, builder.gep(place, [size(1)]))
                watch.see(place)
        _prefetch(builder, builder.gep(target, [size(1)]))
        arguments = [builder.load(place, align=1) for place in places]
        builder.store(arguments[state], carried)
        with cgutils.for_range(builder, repeats):
            values = [*arguments[:state], builder.load(carried), *arguments[state + 1 :]]
            for count, step in enumerate(tape.steps, 1):
                value = _operation(builder, step, values)
                values.append(value if count % _ABREAST else _held(builder, value))
            builder.store(builder.bitcast(values[-1], _FLOATS), carried)
        builder.store(builder.load(carried), target, align=1)
    return reduce(builder.and_, (watch.kept() for watch in watches))


def _source(builder: Any, column: Any) -> tuple[Any, Any]:
    """Where a column's first vector is, and 1 if the next follows it or 0 if the same one serves."""
    stride = builder.extract_value(column.strides, 0)
    moves = builder.icmp_signed("!=", stride, stride.type(0))
    same = cgutils.alloca_once_value(builder, _spread(builder, builder.load(column.data, align=1), _FLOATS))
    start = builder.select(moves, builder.bitcast(column.data, same.type), same)
    return start, builder.zext(moves, stride.type)


def _operation(builder: Any, step: Operation, values: list[Any]) -> Any:
    kind = _INTEGERS if step.integer else _FLOATS
    operands = [
        builder.bitcast(values[operand.index], kind) if isinstance(operand, Slot) else kind([operand] * LANES)
        for operand in step.operands
    ]
    name = step.ufunc.__name__
    if name == "positive":
        return operands[0]
    if name in ("minimum", "maximum"):
        # Each choice gives its first operand if either is NaN, and the bits of a NaN survive an "or".
        op = ">" if name == "minimum" else "<"
        pairs = zip(step.operands, (operands, operands[::-1]), strict=True)
        choices = [
            builder.select(builder.fcmp_ordered(op, a, b), b, a) for x, (a, b) in pairs if isinstance(x, Slot)
        ]
        return reduce(builder.or_, (builder.bitcast(choice, _INTEGERS) for choice in choices))
    if name in _INTRINSICS:
        return _call(builder, f"llvm.{_INTRINSICS[name]}.v{LANES}f64", _FLOATS, operands)
    if step.ufunc in LIBRARY:
        return _library_call(builder, step.ufunc, operands)
    return getattr(builder, (_INTEGER_INSTRUCTIONS if step.integer else _FLOAT_INSTRUCTIONS)[name])(*operands)


def _held(builder: Any, value: Any) -> Any:
    """The value, by way of memory that the compiler cannot see into.

    To spare registers, LLVM would otherwise take each of the eight through the whole chain by itself.
    """
    cell = cgutils.alloca_once(builder, value.type)
    builder.store(value, cell)
    builder.asm(ir.FunctionType(ir.VoidType(), [cell.type]), "", "r,~{memory}", [cell], side_effect=True)
    return builder.load(cell)


def _library_call(builder: Any, ufunc: Any, operands: list[Any]) -> Any:
    """NumPy's own inner loop, on one vector, so that the bits are NumPy's."""
    word, address = ir.IntType(64), cgutils.voidptr_t
    cells = [cgutils.alloca_once_value(builder, x) for x in operands] + [
        cgutils.alloca_once(builder, _FLOATS)
    ]
    data = cgutils.pack_array(builder, [builder.bitcast(cell, address) for cell in cells])
    strides = cgutils.pack_array(builder, [word(8)] * len(cells))
    tables = [
        builder.bitcast(cgutils.alloca_once_value(builder, x), address) for x in (data, word(LANES), strides)
    ]
    addresses = inner_loop(ufunc)
    assert addresses
    loop, context, auxiliary = addresses
    function = builder.inttoptr(word(loop), ir.FunctionType(_INT, [address] * 5).as_pointer())
    builder.call(function, [word(context).inttoptr(address), *tables, word(auxiliary).inttoptr(address)])
    return builder.load(cells[-1])


class _Watch:
    """A column's limits, each of which moves outward to any value that passes it."""

    def __init__(self, builder: Any, low: Any, high: Any) -> None:
        self._builder = builder
        self._limits = {"<": _spread(builder, low, _REGISTER), ">": _spread(builder, high, _REGISTER)}
        self._reached = {op: cgutils.alloca_once_value(builder, x) for op, x in self._limits.items()}

    def see(self, place: Any) -> None:
        builder = self._builder
        start = builder.bitcast(place, _REGISTER.as_pointer())
        for index in range(LANES // _REGISTER.count):
            values = builder.load(builder.gep(start, [_INT(index)]), align=1)
            for op, reached in self._reached.items():
                before = builder.load(reached)
                further = builder.fcmp_ordered(op, values, before)
                builder.store(builder.select(further, values, before), reached)

    def kept(self) -> Any:
        builder = self._builder
        below, above = (
            builder.fcmp_ordered(op, builder.load(self._reached[op]), x) for op, x in self._limits.items()
        )
        lanes = builder.bitcast(builder.or_(below, above), ir.IntType(_REGISTER.count))
        return builder.icmp_unsigned("==", lanes, lanes.type(0))


def _spread(builder: Any, value: Any, kind: Any) -> Any:
    first = builder.insert_element(kind(ir.Undefined), value, _INT(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INT, kind.count)(None))


def _prefetch(builder: Any, place: Any) -> None:
    """Fetch the next vector while this one is worked on. A prefetch past the end is harmless."""
    start = builder.bitcast(place, cgutils.voidptr_t)
    read, keep_close, data = _INT(0), _INT(3), _INT(1)
    for offset in range(0, 8 * LANES, _CACHE_LINE):
        line = builder.gep(start, [_INT(offset)])
        _call(builder, "llvm.prefetch.p0", ir.VoidType(), [line, read, keep_close, data])


def _call(builder: Any, name: str, result: Any, operands: list[Any]) -> Any:
    kind = ir.FunctionType(result, [operand.type for operand in operands])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), operands)
