"""A straight-line function as the list of NumPy operations that it performs, which each back end runs."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin


@dataclass(frozen=True)
class Slot:
    """One of a tape's values, whose 64 bits are read as a float or as an integer.

    The arguments come first, then the result of each step in turn.
    """

    index: int
    integer: bool = False


@dataclass(frozen=True)
class Operation:
    """One operation on slots and constants, all of them floats or all integers."""

    ufunc: np.ufunc
    operands: tuple[Slot | float, ...]
    integer: bool


@dataclass(frozen=True)
class Tape:
    """The last step gives the function's value."""

    arity: int
    steps: tuple[Operation, ...]


class _Recorder(NDArrayOperatorsMixin):
    """Stands in for an array, and notes each distinct operation on it."""

    def __init__(self, slot: Slot, arity: int, steps: dict[Operation, int]) -> None:
        self.slot, self.arity, self.steps = slot, arity, steps

    def view(self, dtype: type) -> "_Recorder":
        return _Recorder(Slot(self.slot.index, dtype is np.int64), self.arity, self.steps)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> "_Recorder":
        if method != "__call__" or options:
            return NotImplemented
        operands = tuple(value.slot if isinstance(value, _Recorder) else value for value in inputs)
        step = Operation(ufunc, operands, self.slot.integer)
        index = self.steps.setdefault(step, self.arity + len(self.steps))
        return _Recorder(Slot(index, step.integer), self.arity, self.steps)

    def __bool__(self) -> bool:
        raise TypeError("a kernel cannot branch on its arguments")


@lru_cache(maxsize=1024)
def record(function: Callable[..., Any], arity: int) -> Tape:
    """What ``function`` does to that many arrays.

    >>> [step.ufunc.__name__ for step in record(lambda x: (1 - x) * (1 - x), 1).steps]
    ['subtract', 'multiply']
    """
    steps: dict[Operation, int] = {}
    result = function(*(_Recorder(Slot(index), arity, steps) for index in range(arity)))
    if result.slot != Slot(arity + len(steps) - 1):
        np.positive(result)
    return Tape(arity, tuple(steps))
