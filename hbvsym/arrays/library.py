"""NumPy's elementary functions, called from floats and from compiled loops with the bits that arrays get."""

import ctypes
import math
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np

_CIRCULAR = (np.sin, np.cos, np.tan, np.arcsin, np.arccos, np.arctan)
_HYPERBOLIC = (np.sinh, np.cosh, np.tanh, np.arcsinh, np.arctanh)
LIBRARY = frozenset({np.power, np.exp, np.expm1, np.log, np.log1p, *_CIRCULAR, *_HYPERBOLIC})

_LAYOUT = b"numpy_1.24_ufunc_call_info"
_kept_alive: list[object] = []


def for_floats_too(ufunc: np.ufunc) -> Callable[..., Any]:
    """The ufunc, giving floats for floats. They go as arrays: NumPy has other code for scalars."""

    def function(*operands: Any) -> Any:
        if any(type(operand) is not float for operand in operands):
            return ufunc(*operands)
        with np.errstate(all="ignore"):
            return float(ufunc(*(np.array((operand, operand)) for operand in operands))[0])

    return function


def erf(x: Any) -> Any:
    """NumPy has none. SciPy's, if that is installed, is twenty times as quick as Python's."""
    return _best_erf()(x)


@cache
def _best_erf() -> Callable[..., Any]:
    try:
        return import_module("scipy.special").erf
    except ImportError:
        return np.vectorize(math.erf, otypes=[float])


@cache
def inner_loop(ufunc: Any) -> tuple[int, int, int] | None:
    """The addresses of the ufunc's loop for doubles, of its context and of its data.

    NumPy documents this for compilers, and renames the capsule if its layout changes. There is then none.
    """
    read = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    try:
        _, capsule = ufunc._resolve_dtypes_and_context((np.dtype(np.float64),) * ufunc.nargs)
        ufunc._get_strided_loop(capsule, fixed_strides=(8,) * ufunc.nargs)
        start = read(("PyCapsule_GetPointer", ctypes.pythonapi))(capsule, _LAYOUT)
    except (AttributeError, TypeError, ValueError):
        return None
    _kept_alive.append(capsule)
    loop, context, auxiliary = (ctypes.c_size_t * 3).from_address(start)
    needs_python = ctypes.c_bool.from_address(start + 3 * ctypes.sizeof(ctypes.c_size_t)).value
    return None if needs_python else (loop, context, auxiliary)
