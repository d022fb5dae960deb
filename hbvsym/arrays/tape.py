"""A straight-line function as the list of NumPy operations that it performs, which each back end runs."""

from collections.abc import Callable
from dataclasses import dataclass, field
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
    hopeful: bool = False


@dataclass
class _Recording:
    arity: int
    hopeful: bool
    hoping: bool = False  # Whether a range reduction has been left out.
    steps: dict[Operation, int] = field(default_factory=dict)


class _Recorder(NDArrayOperatorsMixin):
    """Stands in for an array, and notes each distinct operation on it."""

    def __init__(self, slot: Slot, recording: _Recording) -> None:
        self.slot, self.recording = slot, recording

    def view(self, dtype: type) -> "_Recorder":
        return _Recorder(Slot(self.slot.index, dtype is np.int64), self.recording)

    def hoped(self, low: float | None, high: float | None, reduction: bool) -> bool:
        """Whether the tape takes this value to lie in that interval. If so, it has now a test for it."""
        recording = self.recording
        recording.hoping |= recording.hopeful and reduction
        for pair in ((self, low), (high, self)) if recording.hoping else ():
            if all(side is not None for side in pair):
                np.greater_equal(*pair)
        return recording.hoping

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if method != "__call__" or options:
            return NotImplemented
        operands = tuple(value.slot if isinstance(value, _Recorder) else value for value in inputs)
        if self.recording.hoping and not self.slot.integer:
            match ufunc.__name__, *operands:
                case ("add" | "subtract", _, 0) | ("add", 0, _) | ("multiply", _, 1) | ("multiply", 1, _):
                    return self
                case ("multiply" | "divide", 0, _) | ("multiply", _, 0):
                    return 0.0
                case ("subtract", first, second) if first == second:
                    return 0.0
        steps, step = self.recording.steps, Operation(ufunc, operands, self.slot.integer)
        index = steps.setdefault(step, self.recording.arity + len(steps))
        return _Recorder(Slot(index, step.integer), self.recording)

    def __bool__(self) -> bool:
        raise TypeError("a kernel cannot branch on its arguments")


@lru_cache(maxsize=1024)
def record(function: Callable[..., Any], arity: int, hopeful: bool = False) -> Tape:
    """What ``function`` does to that many arrays.

    A ``hopeful`` tape has a test in place of each range reduction. Where its tests pass, the reductions would
    have added 0 and multiplied by 1, so the bits are the same.

    >>> [step.ufunc.__name__ for step in record(lambda x: (1 - x) * (1 - x), 1).steps]
    ['subtract', 'multiply']
    """
    recording = _Recording(arity, hopeful)
    result = function(*(_Recorder(Slot(index), recording) for index in range(arity)))
    if result.slot != Slot(arity + len(recording.steps) - 1):
        np.positive(result)
    return Tape(arity, _needed(arity, list(recording.steps)), recording.hoping)


def _needed(arity: int, steps: list[Operation]) -> tuple[Operation, ...]:
    """The steps that the last one, or a test, depends on."""
    live = {arity + len(steps) - 1}
    for index, step in reversed(list(enumerate(steps, arity))):
        if index in live or step.ufunc is np.greater_equal:
            live |= {index, *(x.index for x in step.operands if isinstance(x, Slot))}
    moved = {index: place for place, index in enumerate(sorted(live | set(range(arity))))}

    def operand(x: Slot | float) -> Slot | float:
        return Slot(moved[x.index], x.integer) if isinstance(x, Slot) else x

    kept = (step for index, step in enumerate(steps, arity) if index in live)
    return tuple(Operation(step.ufunc, tuple(map(operand, step.operands)), step.integer) for step in kept)
