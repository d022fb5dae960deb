"""A generated function, run on floats as it stands and on arrays by the back end that suits the work."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hbvsym.arrays import backends, numpy_backend

_FEW_POINTS = 12  # Up to here a Python loop beats the fixed cost of a hundred NumPy calls.
FEW_REPEATS = 8


@dataclass(frozen=True)
class Guard:
    """The least and greatest value of each argument, and a function that raises if one is passed."""

    bounds: Sequence[tuple[float, float]]
    check: Callable[[], object]


@dataclass(frozen=True)
class Kernel:
    """A straight-line function of + − × ÷ and the primitives, which gives NaN where an argument is NaN.

    ``constants`` are its last arguments. It is applied ``repeats`` times, at least once, each result taking
    the place of argument number ``state``.
    """

    function: Callable[..., Any]
    constants: tuple[float, ...] = ()
    repeats: int = 1
    state: int = 0

    def __call__(self, *values: Any) -> Any:
        """The value at floats or at arrays that broadcast, which the caller knows to be in range."""
        if all(isinstance(value, float | int) for value in values):
            return self.at([float(value) for value in values])
        arrays = [np.asarray(value) for value in values]
        out = np.empty(np.broadcast(*arrays).shape)
        self.fill(arrays, out)
        return out

    def at(self, point: list[float]) -> float:
        """The value at one point. The list is used up."""
        point += self.constants
        for _ in range(self.repeats):
            point[self.state] = self.function(*point)
        return point[self.state]

    def fill(self, arrays: Sequence[np.ndarray], out: np.ndarray, guard: Guard | None = None) -> None:
        """Write the values into ``out``. With a guard, the arrays need not be in range."""
        columns = [*arrays, *map(np.asarray, self.constants)]
        compiled = backends.numba_for(self.function, out.size * self.repeats)
        # A compiled loop checks ranges on its way, but long work should not start on bad input.
        if guard and not (compiled and out.size and self.repeats <= FEW_REPEATS):
            guard.check()
            guard = None
        if compiled:
            bounds = guard.bounds if guard else ()
            if not compiled.fill(self.function, columns, out, self.repeats, self.state, bounds) and guard:
                guard.check()
        elif out.size > _FEW_POINTS:
            numpy_backend.fill(self.function, columns, out, self.repeats, self.state)
        else:
            points = np.broadcast(out, *arrays)
            out.flat[:] = [self.at([float(value) for value in point]) for _, *point in points]
