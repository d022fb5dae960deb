"""What ``compile`` returns: a program behind the array door, run at the least precision that suffices."""

import sys
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from traceback import walk_stack
from typing import Any

import numpy as np

from hbvsym.arrays.arguments import Argument
from hbvsym.arrays.elementwise import Elementwise
from hbvsym.codegen.compiler.floats import FORMATS, estimate
from hbvsym.codegen.compiler.precise import NoValue, precise_value
from hbvsym.codegen.compiler.program import Program

_VALUES_AT_ONCE = 1 << 21  # Points times instructions: this bounds the memory that a long program takes.


@dataclass(frozen=True)
class Evaluation:
    """A kernel for the array door. ``counts`` are the arguments that a proof took to be whole."""

    program: Program
    subject: str
    counts: tuple[tuple[int, str], ...] = ()

    def __call__(self, *columns: np.ndarray) -> Any:
        for place, name in self.counts:
            if (np.floor(columns[place]) != columns[place]).any():
                self._warn(
                    f"is proved for whole {name}; other {name} get the value of its formula", UserWarning
                )
        size = len(columns[0]) if columns else 1
        step = max(1, _VALUES_AT_ONCE // len(self.program.instructions))
        if size <= step:
            return self._values(columns, size, FORMATS)
        cuts = ([column[start : start + step] for column in columns] for start in range(0, size, step))
        return np.concatenate([self._values(cut, len(cut[0]), FORMATS) for cut in cuts])

    def _values(self, columns: Sequence[np.ndarray], size: int, formats: Sequence[Any]) -> np.ndarray:
        """Try the first format, and pass on only the points that it leaves in doubt."""
        if not formats:
            return self._precise_values(columns)
        estimates, accurate = estimate(self.program, columns, formats[0])
        values = estimates if np.shape(estimates) == (size,) else np.full(size, estimates)
        if not accurate.all():
            doubtful = np.flatnonzero(np.broadcast_to(~accurate, size))
            values = values.astype(np.float64)
            values[doubtful] = self._values([c[doubtful] for c in columns], len(doubtful), formats[1:])
            if formats[0] is np.float64 and np.isinf(values).any():
                self._warn("is too large for a float at some points, and inf is given")
        return values

    def _precise_values(self, columns: Sequence[np.ndarray]) -> np.ndarray:
        points = list(zip(*(column.tolist() for column in columns), strict=True)) or [()]
        values, reasons = dict.fromkeys(points, np.nan), {}
        for point in values:
            try:
                values[point] = precise_value(self.program, point)
            except NoValue as reason:
                reasons[str(reason)] = True
        for text in reasons:
            self._warn(f"is given as NaN where {text}")
        return np.array([values[point] for point in points])

    def _warn(self, complaint: str, category: type[Warning] = RuntimeWarning) -> None:
        """The warning points at the caller's line, however deep the array door has gone."""
        modules = (frame.f_globals.get("__name__", "") for frame, _ in walk_stack(sys._getframe()))
        ours = [level for level, name in enumerate(modules, 1) if name == __name__]
        warnings.warn(f"{self.subject} {complaint}", category, stacklevel=ours[-1] + 1)


class Compiled:
    """A compiled expression. Call it like a ufunc: arguments by position or name, and perhaps ``out=``."""

    def __init__(self, evaluation: Evaluation, arguments: Sequence[Argument]) -> None:
        self._function = Elementwise(evaluation, tuple(arguments))
        self._names = tuple(argument.name for argument in arguments)
        self._subject = evaluation.subject

    def __call__(self, /, *values: Any, out: Any = None, **named: Any) -> Any:
        rest = self._names[len(values) :]
        if len(values) > len(self._names) or named.keys() != set(rest):
            given = f"{len(values)} by position" + (f" and {', '.join(named)} by name" if named else "")
            raise TypeError(f"the arguments are ({', '.join(self._names)}), but it was given {given}")
        if not self._names:
            return float(self._function.kernel()[0])
        return self._function(*values, *(named[name] for name in rest), out=out)

    def __repr__(self) -> str:
        return f"<compiled function of ({', '.join(self._names)}): {self._subject}>"
