"""The NumPy back end: a tape replayed in place, on a few buffers that stay in the processor's cache."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache, reduce
from typing import Any

import numpy as np

from hbvsym.arrays.blocks import BLOCK, blocks
from hbvsym.arrays.tape import Operation, Slot, Tape, record

_PATIENCE = 30  # Blocks that take the full tape after one that needed it.
_CACHE_LINE = 8  # In doubles. A vector that straddles two lines is stored at half the speed.


class _Program:
    """A tape whose operands are places in a table: the arrays, their integer views, then the constants."""

    def __init__(self, tape: Tape) -> None:
        arity, homes, self.hopeful = tape.arity, _homes(tape), tape.hopeful
        steps = tape.steps
        tested = steps[1:] and steps[-2].ufunc is np.greater_equal and not tape.hopeful
        if tested and steps[-1].ufunc is np.positive:
            (result,) = steps[-1].operands  # Only tests follow it, so it need not be copied.
            if isinstance(result, Slot) and result.index >= arity:
                homes[result.index], steps = arity, steps[:-1]
        self.buffers, self._arity = max(homes) - arity, arity
        self._integers = any(step.integer for step in steps)
        self._constants: list[np.ndarray] = []
        self._steps: list[tuple[np.ufunc, int, int | None, int]] = []
        width = max(homes) + 1

        def place(operand: Slot | float, step: Operation) -> int:
            if isinstance(operand, Slot):
                return homes[operand.index] + width * operand.integer
            constant = np.array(operand, np.int64 if step.integer else np.float64)
            # These two use vector instructions only when both operands are arrays.
            spread = step.ufunc in (np.minimum, np.maximum)
            self._constants.append(_spread(operand) if spread else constant)
            return 2 * width + len(self._constants) - 1

        for index, step in enumerate(steps, start=arity):
            first, *second = (place(operand, step) for operand in step.operands)
            home = place(Slot(index, step.integer), step)
            self._steps.append((step.ufunc, first, second[0] if second else None, home))

    def run(self, arrays: list[np.ndarray]) -> bool:
        """``arrays`` are the arguments, the place for the result, and the buffers.

        A comparison is a test: the result is NaN where one fails. A hopeful tape gives up instead, having
        left the result's place alone, and returns False.
        """
        table = arrays + ([array.view(np.int64) for array in arrays] if self._integers else arrays)
        table += [constant[: len(arrays[0])] if constant.ndim else constant for constant in self._constants]
        failed = []
        for ufunc, first, second, home in self._steps:
            if second is None:
                ufunc(table[first], out=table[home])
            elif ufunc is not np.greater_equal:
                ufunc(table[first], table[second], out=table[home])
            elif not _least(table[first]) >= _most(table[second]):
                if self.hopeful:
                    return False
                failed.append(~ufunc(table[first], table[second]))
        if failed:
            arrays[self._arity][reduce(np.logical_or, failed)] = np.nan
        return True


@lru_cache(maxsize=1024)
def _program(function: Callable[..., Any], arity: int, hopeful: bool) -> _Program:
    return _Program(record(function, arity, hopeful))


def _least(array: np.ndarray) -> Any:
    return np.minimum.reduce(array) if array.ndim and array.strides[0] else array.flat[0]


def _most(array: np.ndarray) -> Any:
    return np.maximum.reduce(array) if array.ndim and array.strides[0] else array.flat[0]


@lru_cache(maxsize=32)
def _spread(constant: float) -> np.ndarray:
    return np.full(BLOCK, constant)


def _homes(tape: Tape) -> list[int]:
    """Which array holds each slot. A buffer is used again as soon as its value is no longer needed."""
    reads = [sorted({o.index for o in step.operands if isinstance(o, Slot)}) for step in tape.steps]
    last_read = {index: at for at, indexes in enumerate(reads) for index in indexes}
    homes = list(range(tape.arity))
    free: list[int] = []
    for at, indexes in enumerate(reads[:-1]):
        free += [homes[index] for index in indexes if index >= tape.arity and last_read[index] == at]
        if tape.steps[at].ufunc is np.greater_equal:
            homes.append(tape.arity)  # A test leaves no value.
        else:
            homes.append(free.pop() if free else max(tape.arity, *homes) + 1)
    return [*homes, tape.arity]


def fill(
    function: Callable[..., Any], arrays: Sequence[np.ndarray], out: np.ndarray, repeats: int, state: int
) -> None:
    """Write the function's values into ``out``; each further repeat takes the last as argument ``state``."""
    full = _program(function, len(arrays), False)
    short = _program(function, len(arrays), True) if out.size * repeats >= BLOCK else full
    buffers = _aligned_rows(max(full.buffers, short.buffers) + 1, min(out.size, BLOCK))
    wait = 0 if short.hopeful else math.inf
    with np.errstate(all="ignore"):
        for *columns, target in blocks(arrays, out, BLOCK):
            carried, *scratch = buffers[:, : len(target)]
            for left in reversed(range(repeats)):
                table = [*columns, carried if left else target, *scratch]
                if wait or not short.run(table[: len(columns) + 1 + short.buffers]):
                    full.run(table[: len(columns) + 1 + full.buffers])
                    wait = wait - 1 if wait else _PATIENCE
                columns[state] = carried


def _aligned_rows(count: int, length: int) -> np.ndarray:
    length += -length % _CACHE_LINE
    memory = np.empty(count * length + _CACHE_LINE)
    start = -(memory.ctypes.data // memory.itemsize) % _CACHE_LINE
    return memory[start : start + count * length].reshape(count, length)
