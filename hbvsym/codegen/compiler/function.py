"""What ``compile`` returns: a kernel that is called like a ufunc, and takes exact arguments exactly."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any

import numpy as np
import sympy

from hbvsym.arrays import containers
from hbvsym.arrays.arguments import Argument, Domain
from hbvsym.arrays.elementwise import Elementwise
from hbvsym.arrays.kernel import Guard
from hbvsym.codegen.compiler.kernels import BoundedKernel, warn
from hbvsym.codegen.compiler.program import assemble, without_floats
from hbvsym.evaluation.programs import Program

MAX_EXACT_POINTS = 10_000

_WHOLE_DOUBLES = 2**53
_LARGEST_EXPONENT = 10_000
_AT_ONCE = 1 << 16
_ANY = Domain(-math.inf, math.inf, "")


@dataclass(frozen=True)
class _CountingKernel(BoundedKernel):
    """It warns if an argument that a proof took to be whole is not."""

    def at(self, point: list[float]) -> float:
        return (
            self._as_array(point) if any(point[place] % 1 for place in self._counts()) else super().at(point)
        )

    def fill(self, arrays: Sequence[np.ndarray], out: np.ndarray, guard: Guard | None = None) -> None:
        broken = [place for place in self._counts() if _has_fractions(arrays[place])]
        super().fill(arrays, out, guard)
        for name in (self.function.recipe.names[place] for place in broken):
            _warn_of_fractions(self.subject, name)

    def _counts(self) -> list[int]:
        return [
            place
            for place, extent in enumerate(self.function.recipe.extents)
            if extent.name in self.function.recipe.counts
        ]


def _has_fractions(array: np.ndarray) -> bool:
    if array.dtype.kind != "f":
        return False
    pieces = np.nditer(array, ["external_loop", "buffered", "zerosize_ok"], buffersize=_AT_ONCE)
    return any((np.floor(piece) < piece).any() for piece in pieces)


class Compiled:
    """A compiled expression. Call it like a ufunc: arguments by position or name, and perhaps ``out=``."""

    def __init__(self, kernel: BoundedKernel, arguments: Sequence[Argument]) -> None:
        self._kernel = _CountingKernel(**vars(kernel)) if kernel.function.recipe.counts else kernel
        self._function = Elementwise(self._kernel, tuple(arguments))
        self._names = tuple(argument.name for argument in arguments)

    def __call__(self, /, *values: Any, out: Any = None, **named: Any) -> Any:
        rest = self._names[len(values) :]
        if len(values) > len(self._names) or named.keys() != set(rest):
            given = f"{len(values)} by position" + (f" and {', '.join(named)} by name" if named else "")
            raise TypeError(f"the arguments are ({', '.join(self._names)}), but it was given {given}")
        if not self._names:
            return self._kernel.at([])
        values = (*values, *(named[name] for name in rest))
        if finer := [
            name for name, value in zip(self._names, values, strict=True) if _finer_than_doubles(value)
        ]:
            if not containers.handler_for(values) and (exact := self._exactly(values)) is not None:
                if out is None:
                    return exact if exact.ndim else float(exact)
                return Elementwise(np.positive, (Argument("result", _ANY),))(exact, out=out)
            advice = f"only numbers, lists and plain arrays of up to {MAX_EXACT_POINTS:,} points stay exact"
            warn(f"{', '.join(finer)} was rounded to a float: {advice}", UserWarning)
        return self._function(*values, out=out)

    def _exactly(self, values: Sequence[Any]) -> np.ndarray | None:
        """The values at the arguments as they were given, from the last stage."""
        rounded = [x.checked(value) for x, value in zip(self._function.arguments, values, strict=True)]
        shape = self._function.shape_of([array.shape for array in rounded])
        if math.prod(shape) > MAX_EXACT_POINTS:
            return None
        out, recipe = np.full(shape, math.nan), self._kernel.function.recipe
        reasons: dict[str, None] = {}
        doubles = [np.broadcast_to(array, shape) for array in rounded]
        items = [np.broadcast_to(np.asarray(value, dtype=object), shape) for value in values]
        broken = set()
        for place in np.ndindex(shape):
            if not any(math.isnan(array[place]) for array in doubles):
                point = [_exact(array[place]) for array in items]
                if None in point:
                    return None
                broken |= {
                    x for x, y in zip(recipe.names, point, strict=True) if getattr(y, "denominator", 0) != 1
                }
                out[place] = self._kernel.function.value_at(point, reasons)
        self._kernel.report(reasons)
        for name in sorted(broken & recipe.counts):
            _warn_of_fractions(self._kernel.subject, name)
        return out

    def __repr__(self) -> str:
        return f"<compiled function of ({', '.join(self._names)}): {self._kernel.subject}>"


def _warn_of_fractions(subject: str | None, name: str) -> None:
    warn(f"{subject} is proved for whole {name}; other {name} get the value of its formula", UserWarning)


def _finer_than_doubles(value: Any) -> bool:
    """Whether turning the value into floats would change it. Dask's values are not looked at."""
    if isinstance(value, float | str) or value is None:
        return False
    if isinstance(value, int | np.integer):
        return abs(int(value)) > _WHOLE_DOUBLES and (
            abs(int(value)) >> 1023 > 0 or float(value) != int(value)
        )
    if isinstance(value, list | tuple):
        return not set(map(type, value)) <= {float} and any(map(_finer_than_doubles, value))
    if not hasattr(value, "shape") or isinstance(value, np.floating):
        exact = _exact(value)
        if isinstance(exact, Fraction):
            return abs(exact) >= 2**1023 or float(exact) != exact
        return exact is not None or (isinstance(value, Decimal) and value.is_finite())
    if containers.any_lazy([value]):
        return False
    if hasattr(value, "columns"):
        return any(_finer_than_doubles(column) for _, column in value.items())
    array = np.asarray(getattr(value, "magnitude", value))
    if array.dtype.kind in "iu" and array.size:
        return max(-int(array.min()), int(array.max())) > _WHOLE_DOUBLES and _finer_than_doubles(
            array.tolist()
        )
    if array.dtype.kind == "f":
        return array.dtype.itemsize > 8 and bool((abs(array.astype(np.float64) - array) > 0).any())
    return array.dtype.kind == "O" and any(map(_finer_than_doubles, array.flat))


def _exact(item: Any) -> Fraction | Program | None:
    """A number as a fraction, or as the program for it. None if it is no finite number, or too long."""
    if isinstance(item, np.bool_):
        return Fraction(int(item))
    if isinstance(item, Rational):
        return Fraction(int(item.numerator), int(item.denominator))
    if isinstance(item, Decimal):
        return Fraction(item) if item.is_finite() and abs(item.adjusted()) <= _LARGEST_EXPONENT else None
    if isinstance(item, float | np.floating):
        return Fraction(*item.as_integer_ratio()) if np.isfinite(item) else None
    if hasattr(item, "_mpf_") and not isinstance(item, sympy.Basic):
        item = sympy.Float._new(item._mpf_, max(53, item._mpf_[3]))
    if not (isinstance(item, sympy.Expr) and item.is_number and item.is_real):
        return None
    number = without_floats(item)
    return _exact(number) if number.is_Rational else assemble(number, [])
