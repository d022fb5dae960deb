"""The operations, beyond + − × ÷, that generated kernels use.

Each is exact, so a kernel gives the same bits on floats, on arrays and compiled. On arrays they work on the
fields of the IEEE 754 double, which vector instructions can do and calls to the C library cannot.
"""

import math
from typing import Any

import numpy as np

_FRACTION_BITS = 52
_FRACTION = (1 << _FRACTION_BITS) - 1
_BIAS = 1023
_UNIT_SPACED = 2.0**_FRACTION_BITS  # From here to twice this, the fraction field counts whole numbers.
_UNIT_SPACED_BITS = (_BIAS + _FRACTION_BITS) << _FRACTION_BITS


def minimum(x: Any, bound: float) -> Any:
    """The lesser of the two; NaN if x is."""
    if type(x) is float:
        return bound if x > bound else x
    return np.minimum(x, bound)


def floor(x: Any) -> Any:
    """The greatest whole number not above x."""
    return x // 1.0 if type(x) is float else np.floor(x)


def power_above(x: Any) -> Any:
    """The least power of two not below x, for a normal x > 0."""
    if type(x) is float:
        fraction, _ = math.frexp(x)
        return x if fraction == 0.5 else x / fraction
    return ((x.view(np.int64) + _FRACTION) & ~_FRACTION).view(np.float64)


def halvings(power: Any) -> Any:
    """The k for which a power of two is 2⁻ᵏ."""
    if type(power) is float:
        return 1.0 - math.frexp(power)[1]
    exponent = power.view(np.int64) >> _FRACTION_BITS
    return (_UNIT_SPACED + _BIAS) - (exponent | _UNIT_SPACED_BITS).view(np.float64)


def half_power(k: Any) -> Any:
    """2⁻ᵏ, for a whole k from 0 to 1022."""
    if type(k) is float:
        return math.ldexp(1.0, -int(k)) if k == k else k
    return (((_UNIT_SPACED + _BIAS) - k).view(np.int64) << _FRACTION_BITS).view(np.float64)
