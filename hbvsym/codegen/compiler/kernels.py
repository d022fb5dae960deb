"""A formula as a kernel that goes wherever a built-in one does."""

import math
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from traceback import walk_stack
from typing import Any

import numpy as np

from hbvsym._errors import InputError
from hbvsym.arrays.arguments import Argument
from hbvsym.arrays.backends import LEDGER
from hbvsym.arrays.blocks import BLOCK, blocks
from hbvsym.arrays.kernel import FEW_REPEATS, Guard, Kernel
from hbvsym.codegen.compiler.forms import Extent
from hbvsym.codegen.compiler.plans import Recipe
from hbvsym.codegen.compiler.program import Requirement, without_floats
from hbvsym.codegen.compiler.stages import Columns, Ranges, Stages, stages_of, taken
from hbvsym.codegen.routines import Routine
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.spelling import spell
from hbvsym.syntax.translation import to_sympy

_PIECE, _COPIED_PIECE = 1 << 20, 1 << 17
_ERROR = 1e-12


class LeftRange(ArithmeticError):
    """A value fell outside the range that was set for it. ``point`` holds the arguments that gave it."""

    def __init__(self, value: float, point: tuple[float, ...]) -> None:
        super().__init__(value, point)
        self.value, self.point = value, point


@dataclass(frozen=True)
class BoundedKernel(Kernel):
    """A kernel whose relative error is at most 1e-12. A value outside ``within`` raises ``LeftRange``.

    Where it has no value it gives NaN, and a warning about its ``subject`` if it has one.
    """

    function: Stages
    within: tuple[float, float] | None = None
    subject: str | None = None

    def at(self, point: list[float]) -> float:
        given, (low, high) = point[:], self.within or (-math.inf, math.inf)
        point += map(float, self.constants)
        for _ in range(self.repeats):
            if not low <= (value := self.function(*point)) <= high:
                return self._as_array(given)
            point[self.state] = value
        return value

    def _as_array(self, point: Sequence[float]) -> float:
        out = np.empty(())
        self.fill([np.array(x) for x in point], out)
        return float(out)

    def fill(self, arrays: Sequence[np.ndarray], out: np.ndarray, guard: Guard | None = None) -> None:
        check = cache(guard.check) if guard else tuple
        if not out.size or self.repeats > FEW_REPEATS:  # Long work should not start on bad input.
            check()
        LEDGER.expect(out.size * self.repeats)
        reasons: dict[str, None] = {}
        ranges = guard.bounds if guard else ()
        fill = partial(self._by_rounds, ranges, check, reasons)
        for *columns, target in _pieces([*arrays, *map(np.asarray, self.constants)], out):
            columns = [column.copy() if np.may_share_memory(column, target) else column for column in columns]
            if (places := self._at_once(columns, target, ranges)) is None:
                fill(columns, target)
            elif places.size:
                fill(taken(columns, places), values := np.empty(places.size))
                target[places] = values
        self.report(reasons)

    def _at_once(self, columns: Columns, out: np.ndarray, ranges: Ranges) -> np.ndarray | None:
        """All the repeats by the first stage, if it is compiled. The places that it leaves are returned."""
        first = next(iter(self.function), None) if self.repeats > 1 and out.size >= BLOCK else None
        if not (first and (numba := first.numba_for(0))):
            return None
        ends = self.within or (-math.inf, math.inf)
        return numba.fill_within(first.function, columns, out, self.repeats, self.state, ranges, ends)

    def _by_rounds(
        self,
        ranges: Ranges,
        check: Callable[[], object],
        reasons: dict[str, None],
        columns: list[np.ndarray],
        out: np.ndarray,
    ) -> None:
        results = (out, np.empty(out.size) if self.repeats > 1 else out)
        for left in reversed(range(self.repeats)):
            self.function.fill(columns, results[left % 2], ranges, check, reasons)
            if self.within:
                _confine(results[left % 2], *self.within, columns)
            if left:
                columns[self.state] = results[left % 2]

    def report(self, reasons: dict[str, None]) -> None:
        for reason in reasons if self.subject else ():
            warn(f"{self.subject} {reason}", RuntimeWarning)

    def routines(self, name: str) -> list[Routine]:
        """The forms that need only C's library, in order. Each gives NaN where its bound fails."""
        forms = [form for stage in self.function for form in stage.forms if form.on_tape]
        if not forms:
            raise InputError(f"{self.subject or 'the formula'} has no closed form to export")
        return [form.routine(f"{name}_{place}") for place, form in enumerate(forms, 1)]


def _pieces(arrays: Sequence[np.ndarray], out: np.ndarray) -> Iterator[Sequence[np.ndarray]]:
    """Matching columns of the arrays and, last, of ``out``. A single number stays one."""
    flat = [array.reshape(()) if array.size == 1 else array for array in arrays]
    moving = [array for array in flat if array.ndim]
    if all(array.shape == out.shape and array.flags.c_contiguous for array in (*moving, out)):
        rows = [array.reshape(-1) if array.ndim else array for array in (*flat, out.reshape(-1))]
        yield from (taken(rows, slice(start, start + _PIECE)) for start in range(0, out.size, _PIECE))
    else:
        for *columns, target in blocks(moving or [out], out, _COPIED_PIECE):
            yield [*(columns.pop(0) if array.ndim else array for array in flat), target]


def _confine(values: np.ndarray, low: float, high: float, columns: Sequence[np.ndarray]) -> None:
    """Take back what rounding has put just outside, and refuse the rest."""
    if not low <= values.min() <= values.max() <= high:
        for place in np.flatnonzero(
            (values < low - _ERROR * abs(low)) | (values > high + _ERROR * abs(high))
        )[:1]:
            raise LeftRange(float(values[place]), tuple(map(float, taken(columns, place))))
        np.clip(values, low, high, out=values)


def warn(message: str, category: type[Warning]) -> None:
    """The warning points at the user's line, however deep the call has gone."""
    modules = (frame.f_globals.get("__name__", "") for frame, _ in walk_stack(sys._getframe()))
    ours = [level for level, name in enumerate(modules, 1) if name.startswith("hbvsym.")]
    warnings.warn(message, category, stacklevel=ours[-1] + 1)


def recipe_of(
    definition: Any,
    arguments: Sequence[Argument],
    closed: Any = None,
    hypotheses: Sequence[t.Formula] = (),
    *,
    small: Sequence[str] = (),
    limits: bool = False,
) -> Recipe:
    """The two formulas are terms or SymPy expressions, and one may be None.

    A hypothesis about a variable that is not an argument has nothing to be checked against.
    """
    names = {argument.name for argument in arguments}
    formulas = [to_sympy(x) if isinstance(x, t.Term) else x for x in (closed, definition) if x is not None]
    formula, *other = map(without_floats, formulas)
    known = [h for h in hypotheses if {variable.name for variable in h.free} <= names]
    relations = dict.fromkeys(h for h in known if isinstance(h, t.Rel) and closed is not None)
    return Recipe(
        formula,
        tuple(Extent(x.name, *map(_open_end, (x.domain.low, x.domain.high))) for x in arguments),
        tuple(Requirement(to_sympy(h.gap), h.op, f"its hypothesis {spell(h)} fails") for h in relations),
        next((x for x in other if {symbol.name for symbol in x.free_symbols} <= names), None),
        tuple(name for name in small if name in names),
        frozenset(x.name for h in known if isinstance(h, t.Whole) for x in h.free),
        limits,
    )


def _open_end(end: float) -> float:
    """The forms then reject infinite arguments themselves, which spares a pass over each array."""
    return float(end) if abs(end) < sys.float_info.max else math.copysign(math.inf, end)


def kernel_of(
    definition: Any,
    arguments: Sequence[Argument],
    closed: Any = None,
    hypotheses: Sequence[t.Formula] = (),
    *,
    subject: str | None = "the formula",
    small: Sequence[str] = (),
) -> BoundedKernel:
    """The kernel of ``definition``, which equals ``closed`` under the hypotheses, with its limits filled in.

    ``subject`` names it in warnings, and ``small`` lists the arguments that are often near 0.

    >>> from hbvsym.arrays.arguments import PROBABILITY
    >>> x = t.Var("x")
    >>> kernel_of(x / (t.Exp(x) - 1), [Argument("x", PROBABILITY)], small=["x"])(0.0)
    1.0
    """
    recipe = recipe_of(definition, arguments, closed, hypotheses, small=small, limits=True)
    return BoundedKernel(stages_of(recipe), subject=subject)
