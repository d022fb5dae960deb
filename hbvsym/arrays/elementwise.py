"""How every numeric function takes its arguments, so that each behaves like a ufunc."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hbvsym._errors import InputError
from hbvsym.arrays import blocks, containers
from hbvsym.arrays.arguments import Argument, Domain
from hbvsym.arrays.backends import LEDGER
from hbvsym.arrays.kernel import Guard, Kernel

_NUMBERS = frozenset({float, int, np.float64, np.int64})


@dataclass(frozen=True)
class Elementwise:
    """A kernel, with the arguments it takes and the axis, if any, that it adds. See ``apply``."""

    kernel: Callable[..., Any]
    arguments: tuple[Argument, ...]
    axis: tuple[str, int] | None = None

    @property
    def added_shape(self) -> tuple[int, ...]:
        return () if self.axis is None else (self.axis[1],)

    def __call__(self, *values: Any, out: Any = None) -> Any:
        if out is not None:
            return self._into(out, values)
        if isinstance(self.kernel, Kernel) and (point := self._plain_point(values)):
            return self.kernel.at(point)
        through = containers.handler_for(values)
        if through:
            return through(self, values)
        result = self._on_arrays(values, None)
        return result if result.ndim else float(result)

    def _into(self, out: Any, values: Sequence[Any]) -> np.ndarray:
        """Write the result into ``out``, which is untouched if an argument is refused."""
        if isinstance(out, tuple) and len(out) == 1:
            (out,) = out
        if not isinstance(out, np.ndarray) or out.dtype != np.float64 or not out.flags.writeable:
            raise InputError("out must be a writable NumPy array of float64")
        if isinstance(out, np.ma.MaskedArray) or containers.handler_for(values):
            if containers.any_lazy(values):
                raise InputError("out cannot be used with dask, whose results are lazy: use its store method")
            result = self(*values)
            self._require_fit(np.shape(result), out)
            out[...] = result if isinstance(result, np.ndarray) else np.asarray(result)
        else:
            self._on_arrays(values, np.asarray(out))
        return out

    def shape_of(self, shapes: Sequence[tuple[int, ...]]) -> tuple[int, ...]:
        """The shape to which arguments of these shapes broadcast."""
        try:
            return np.broadcast_shapes(*shapes)
        except ValueError:
            listed = ", ".join(f"{a.name} {s}" for a, s in zip(self.arguments, shapes, strict=True) if s)
            raise InputError(f"these shapes do not broadcast together: {listed}") from None

    def _plain_point(self, values: Sequence[Any]) -> list[float] | None:
        """The values as floats, if each is one number in range: such a call needs no array."""
        point = []
        for place, value in enumerate(values):
            domain = self.arguments[place].domain
            if type(value) not in _NUMBERS or domain.whole or not domain.low <= value <= domain.high:
                return None
            point.append(float(value))
        return point

    def _on_arrays(self, values: Sequence[Any], out: np.ndarray | None) -> np.ndarray:
        LEDGER.begin_call()
        arrays = [argument.numbers(value) for argument, value in zip(self.arguments, values, strict=True)]
        shape = self.shape_of([array.shape for array in arrays]) + self.added_shape

        def check() -> list[bool]:
            return [argument.check(array) for argument, array in zip(self.arguments, arrays, strict=True)]

        domains = [argument.domain for argument in self.arguments]
        guard, complete = None, False
        if out is None and isinstance(self.kernel, Kernel) and not any(domain.whole for domain in domains):
            guard = Guard([(domain.low, domain.high) for domain in domains], check)
        else:
            complete = all(check())
        if out is None:
            out = np.empty(shape)
        else:
            self._require_fit(shape, out)
            arrays = [array.copy() if _overwritten_early(array, out) else array for array in arrays]
        if isinstance(self.kernel, Kernel):
            self.kernel.fill(arrays, out, guard)
        else:
            (blocks.fill_rows if self.axis else blocks.fill)(self.kernel, arrays, out, complete)
        return out

    def _require_fit(self, shape: tuple[int, ...], out: np.ndarray) -> None:
        fits = len(shape) <= out.ndim and all(
            size in (1, room) for size, room in zip(shape[::-1], out.shape[::-1], strict=False)
        )
        if not fits or (self.axis and out.shape[-1:] != self.added_shape):
            raise InputError(f"out has shape {out.shape}, but the result has shape {shape}")


def _overwritten_early(array: np.ndarray, out: np.ndarray) -> bool:
    """Whether writing one element of ``out`` might spoil another element's input."""
    return np.may_share_memory(array, out) and any(
        array.__array_interface__[key] != out.__array_interface__[key]
        for key in ("data", "shape", "strides", "typestr")
    )


def apply(
    kernel: Callable[..., Any],
    arguments: Mapping[str, tuple[Any, Domain]],
    *,
    out: Any = None,
    axis: tuple[str, int] | None = None,
) -> Any:
    """Apply a kernel to what a user passed, given as ``{name: (value, domain)}`` in the kernel's order.

    The kernel receives read-only, one-dimensional float64 blocks of equal length, never empty, in range and
    free of NaN, with floating-point warnings off. It returns one value for each element or, when
    ``axis = (name, length)``, a row of that length. For dask it must pickle.

    >>> from hbvsym.arrays.arguments import PROBABILITY
    >>> apply(np.multiply, {"p": ([0.5, None], PROBABILITY), "r": (0.5, PROBABILITY)})
    array([0.25,  nan])
    """
    function = Elementwise(kernel, tuple(Argument(name, pair[1]) for name, pair in arguments.items()), axis)
    values = [pair[0] for pair in arguments.values()]
    return function(*values, out=out)
