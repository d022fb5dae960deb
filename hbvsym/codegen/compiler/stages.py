"""Running a formula: each of its forms takes the points that those before it left, and Arb takes the rest.

A point's value is that of the first form that accepts it, so it depends neither on the other points nor on
the back end.
"""

import math
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, lru_cache, reduce
from itertools import count
from types import ModuleType
from typing import Any

import numpy as np

from hbvsym.arrays import backends, numpy_backend
from hbvsym.arrays.blocks import BLOCK, blocks
from hbvsym.arrays.library import LIBRARY, inner_loop
from hbvsym.arrays.primitives import first_number
from hbvsym.codegen.compiler.forms import Form, counts_in
from hbvsym.codegen.compiler.plans import Attempt, Plan, Recipe
from hbvsym.evaluation.balls import OutOfReach, Undefined, magnitude
from hbvsym.evaluation.programs import MAX_TERMS, Program, careful_value, quick_values

Columns = Sequence[np.ndarray]
"""One-dimensional arrays of one length, or single numbers with no dimension."""
Ranges = Sequence[tuple[float, float]]

_AT_ONCE = 1 << 16
_FEW_POINTS = 12
_WORTH_A_LOOP = 1 << 15  # Fewer points than this, left to a later form, never wait for numba.
_TOO_LARGE = "is too large for a float at some points, and inf is given"
_HALVINGS = (100, 1200, 2400)  # Distances from a singular point. At the later ones, a limit of 0 is 0.


class Stage:
    """An attempt, on the back end that suits the work."""

    def __init__(self, forms: Attempt) -> None:
        self.forms = forms
        self.on_tape = all(form.on_tape for form in forms)

    @cached_property
    def function(self) -> Callable[..., Any]:
        near, far = self.forms[0].function, self.forms[-1].function
        return near if near is far else lambda *point: first_number(near(*point), far(*point))

    def at(self, point: Sequence[float]) -> float:
        for form in self.forms:
            if (value := form.function(*point)) == value:
                break
        return value

    def numba_for(self, work: int) -> ModuleType | None:
        """The numba back end, if it can and should do this work."""
        numba = backends.numba_for(self, work) if self.on_tape else None
        return numba if numba and all(map(inner_loop, LIBRARY)) else None

    def fill(self, columns: Columns, out: np.ndarray, first: bool, ranges: Ranges = ()) -> bool:
        """True if it was seen, on the way, that the columns keep to the ranges."""
        if self.on_tape and out.size <= _FEW_POINTS:
            with suppress(ArithmeticError):  # Where Python's floats raise, NumPy's give NaN.
                out[:] = [self.at(point) for point in _points(columns, np.arange(out.size))]
                return False
        if (first or out.size >= _WORTH_A_LOOP) and (numba := self.numba_for(out.size)):
            return numba.fill(self.function, columns, out, 1, 0, ranges)
        if self.forms[1:]:
            for start in range(0, out.size, 2 * _AT_ONCE):
                cut = slice(start, start + 2 * _AT_ONCE)
                self._near_and_far(taken(columns, cut), out[cut])
        else:
            _run(self.forms[0], columns, out)
        return False

    def _near_and_far(self, columns: Columns, out: np.ndarray) -> None:
        """The form that most points want runs on all of them, and the other on its own few."""
        near, far = self.forms
        if near.region and near.on_tape:
            numpy_backend.fill(near.region, columns, out, 1, 0)
            if 2 * np.count_nonzero(inside := out >= 0) < out.size:
                _run(far, columns, out)
                if (places := np.flatnonzero(inside)).size:
                    values = _run(near, taken(columns, places), np.empty(places.size))
                    out[places] = np.where(np.isnan(values), out[places], values)
                return
        if (places := np.flatnonzero(np.isnan(_run(near, columns, out)))).size:
            out[places] = _run(far, taken(columns, places), np.empty(places.size))


def _run(form: Form, columns: Columns, out: np.ndarray) -> np.ndarray:
    if form.on_tape:
        numpy_backend.fill(form.tested, columns, out, 1, 0)
    else:
        with np.errstate(all="ignore"):
            for *pieces, target in blocks(columns, out, BLOCK):
                whole = reduce(
                    np.logical_and, (np.floor(pieces[k]) == pieces[k] for k in form.whole), np.True_
                )
                if whole.all():
                    target[...] = form.function(*pieces)
                else:  # The form would reject the others, but only after all its work.
                    target[...] = math.nan
                    if (places := np.flatnonzero(whole)).size:
                        target[places] = form.function(*taken(pieces, places))
    return out


def _keeps_to(column: np.ndarray, ends: tuple[float, float]) -> bool:
    """For a column that is known to be finite."""
    low, high = ends
    return (low <= -sys.float_info.max or low <= column.min()) and (
        high >= sys.float_info.max or column.max() <= high
    )


def taken(columns: Columns, places: Any) -> list[np.ndarray]:
    return [column[places] if column.ndim else column for column in columns]


class Stages:
    """All the ways to compute one recipe. Get them from ``stages_of``, so that copies share the work."""

    def __init__(self, recipe: Recipe) -> None:
        self.recipe, self.plan = recipe, Plan(recipe)
        self._made: list[Stage] = []
        self._coming = self.plan.attempts()
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return stages_of, (self.recipe,)

    def __iter__(self) -> Iterator[Stage]:
        for place in count():
            if place == len(self._made):
                self._make(place)
            if place == len(self._made):
                return
            yield self._made[place]

    def _make(self, place: int) -> None:
        with self._lock:
            try:
                if place == len(self._made) and (attempt := next(self._coming, None)):
                    self._made.append(Stage(attempt))
            except BaseException:  # An interrupt ends a generator, and the later forms would be lost.
                self._coming = (x for k, x in enumerate(self.plan.attempts()) if k >= place)
                raise

    def __call__(self, *point: float) -> float:
        """The value at a point, if the first stage gives it from plain floats; otherwise NaN."""
        for stage in self:
            with suppress(ArithmeticError):
                return stage.at(point) if stage.on_tape else math.nan
            break
        return math.nan

    def fill(
        self,
        columns: Columns,
        out: np.ndarray,
        ranges: Ranges,
        check: Callable[[], object],
        reasons: dict[str, None],
    ) -> None:
        """``check`` is called unless the columns are seen to be in range. Warnings go to ``reasons``."""
        first = next(iter(self), None)
        if first is None:
            out[...] = math.nan
        inside = bool(first and first.fill(columns, out, True, ranges))
        left = np.flatnonzero(np.isnan(out))
        if ranges and not inside and (left.size or not all(map(_keeps_to, columns, ranges))):
            check()
        for start in range(0, left.size, _AT_ONCE):
            self._finish(columns, out, left[start : start + _AT_ONCE], reasons)

    def _finish(
        self, columns: Columns, out: np.ndarray, places: np.ndarray, reasons: dict[str, None]
    ) -> None:
        for column in columns:
            if (missing := np.isnan(taken([column], _as_run(places))[0])).any():
                places = places[~np.broadcast_to(missing, places.shape)]
        stages = iter(self)
        next(stages, None)
        places = _through(stages, columns, out, places)
        if places.size:
            out[places] = quick_values(self.plan.program, _points(columns, places))
            if np.isinf(out[places]).any():
                reasons[_TOO_LARGE] = None
            places = places[np.isnan(out[places])]
        if places.size:
            points = _points(columns, places := _through(iter(self._long_sums), columns, out, places))
            values = {
                point: self.value_at(list(map(Fraction, point)), reasons) for point in dict.fromkeys(points)
            }
            out[places] = [values[point] for point in points]

    @cached_property
    def _long_sums(self) -> list[Stage]:
        return [Stage(attempt) for attempt in self.plan.summed(MAX_TERMS)]

    def value_at(self, point: Sequence[Any], reasons: dict[str, None]) -> float:
        """The last stage, at exact coordinates: the formula, or else the definition, or else the limit."""
        failures = []
        for program in filter(None, (self.plan.program, self.plan.definition)):
            try:
                if math.isinf(value := careful_value(program, point)):
                    reasons[_TOO_LARGE] = None
                return value
            except (Undefined, OutOfReach) as failure:
                failures.append(failure)
        if self.recipe.limits and isinstance(failures[0], Undefined):
            for program in filter(None, (self.plan.program, self.plan.definition)):
                with suppress(Undefined, OutOfReach):
                    return self._limit(program, point)
        reasons["is given as NaN where " + ", and ".join(dict.fromkeys(map(str, failures)))] = None
        return math.nan

    def _limit(self, program: Program, point: Sequence[Fraction]) -> float:
        """The value on which three very near points agree: two on opposite sides, and one off their line."""
        extents, counts = self.recipe.extents, counts_in(program, ())
        real = [
            k for k, extent in enumerate(extents) if k not in counts and extent.name not in self.recipe.counts
        ]

        def nearby(halvings: int, side: int, tilt: int) -> float:
            near = list(point)
            for k, x in ((k, point[k]) for k in real):
                inward = 1 if x <= extents[k].low else -1 if x >= extents[k].high else side
                near[k] += inward * (abs(x) or 1) * Fraction(7 + 4 * k, 5) ** tilt / 2**halvings
            return careful_value(program, near)

        # A step must be small beside the other arguments: in (1 - p)^n, beside 1/n.
        spread = 2 * math.ceil(sum(abs(magnitude(x)) for x in point if x))
        for halvings in (spread + least for least in _HALVINGS):
            value = nearby(halvings, 1, 1)
            others = (
                nearby(halvings + more, *direction) for more, *direction in ((30, -1, 1), (1100, 1, -1))
            )
            if math.isfinite(value) and all(math.isclose(value, other, rel_tol=1e-14) for other in others):
                return value
        raise Undefined


def _through(stages: Iterator[Stage], columns: Columns, out: np.ndarray, places: np.ndarray) -> np.ndarray:
    """Fill these places from the stages, and return those that are left."""
    while places.size and (stage := next(stages, None)):
        values = np.empty(places.size)
        stage.fill(taken(columns, part := _as_run(places)), values, first=False)
        out[part] = values
        places = places[np.isnan(values)]
    return places


def _as_run(places: np.ndarray) -> np.ndarray | slice:
    """Rising places, as a slice if they have no gap: that spares copies."""
    if places.size and places[-1] - places[0] < places.size:
        return slice(places[0], places[-1] + 1)
    return places


def _points(columns: Columns, places: np.ndarray) -> list[tuple[float, ...]]:
    lists = (x[places].astype(float).tolist() if x.ndim else [float(x)] * places.size for x in columns)
    return list(zip(*lists, strict=True)) if columns else [()] * places.size


@lru_cache(maxsize=256)
def stages_of(recipe: Recipe) -> Stages:
    return Stages(recipe)
