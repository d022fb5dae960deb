"""The NumPy back end: a tape replayed in place, on a few buffers that stay in the processor's cache."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np

from hbvsym.numeric.blocks import blocks
from hbvsym.numeric.tape import Slot, record

_BLOCK = 16384
_CACHE_LINE = 8  # In doubles. A vector that straddles two lines is stored at half the speed.


class _Program:
    """A tape whose operands are places in one table: arguments, result, buffers, their integer views, constants."""

    def __init__(self, function: Callable[..., Any], arity: int) -> None:
        steps = record(function, arity).steps
        last_use = {
            o.index: at for at, step in enumerate(steps) for o in step.operands if isinstance(o, Slot)
        }
        homes = list(range(arity))
        free: list[int] = []
        self.buffers = 0
        for at, step in enumerate(steps[:-1]):
            used = {o.index for o in step.operands if isinstance(o, Slot)}
            free += [homes[index] for index in sorted(used) if index >= arity and last_use[index] == at]
            if not free:
                self.buffers += 1
                free.append(arity + self.buffers)
            homes.append(free.pop())
        homes.append(arity)

        width = arity + 1 + self.buffers
        self.constants: list[np.ndarray] = []
        self.steps: list[tuple[np.ufunc, list[int], int]] = []
        for at, step in enumerate(steps):
            places = []
            for operand in step.operands:
                if isinstance(operand, Slot):
                    places.append(homes[operand.index] + width * operand.integer)
                else:
                    places.append(2 * width + len(self.constants))
                    self.constants.append(np.array(operand, np.int64 if step.integer else np.float64))
            self.steps.append((step.ufunc, places, homes[arity + at] + width * step.integer))

    def run(self, arrays: list[np.ndarray]) -> None:
        table = arrays + [array.view(np.int64) for array in arrays] + self.constants
        for ufunc, places, home in self.steps:
            if len(places) == 2:
                ufunc(table[places[0]], table[places[1]], out=table[home])
            else:
                ufunc(table[places[0]], out=table[home])


_program = cache(_Program)


def fill(
    function: Callable[..., Any], arrays: Sequence[np.ndarray], out: np.ndarray, repeats: int, state: int
) -> None:
    """Write the function's values into ``out``; each further repeat takes the last as argument ``state``."""
    program = _program(function, len(arrays))
    buffers = _aligned_rows(program.buffers + 1, min(out.size, _BLOCK))
    with np.errstate(all="ignore"):
        for *columns, target in blocks(arrays, out, _BLOCK):
            carried, *scratch = buffers[:, : len(target)]
            for _ in range(repeats - 1):
                program.run([*columns, carried, *scratch])
                columns[state] = carried
            program.run([*columns, target, *scratch])


def _aligned_rows(count: int, length: int) -> np.ndarray:
    length += -length % _CACHE_LINE
    memory = np.empty(count * length + _CACHE_LINE)
    start = -(memory.ctypes.data // memory.itemsize) % _CACHE_LINE
    return memory[start : start + count * length].reshape(count, length)
