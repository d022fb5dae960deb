"""The operations, beyond + − × ÷, that generated kernels use.

None approximates, so a kernel gives the same bits on floats, on arrays and compiled. On arrays they work on
the fields of the IEEE 754 double, which vector instructions can do and calls to the C library cannot.
"""

import math
from typing import Any

import numpy as np

_FRACTION_BITS = 52
_EXPONENT_FIELD = 0x7FF << _FRACTION_BITS
_BIAS = 1023
_ONE_BITS = _BIAS << _FRACTION_BITS
_UNIT_SPACED = 2.0**_FRACTION_BITS  # From here to twice this, the fraction field counts whole numbers.
_UNIT_SPACED_BITS = (_BIAS + _FRACTION_BITS) << _FRACTION_BITS


def nonzero(x: Any) -> Any:
    """x ≥ 0 as a divisor whose dividend is 0 when x is. It changes no x above 10⁻³⁰⁷."""
    return x + 5e-324


def minimum(x: Any, bound: float) -> Any:
    """The lesser of the two; NaN if x is."""
    if type(x) is float:
        return bound if x > bound else x
    return np.minimum(x, bound)


def whole_part(x: Any) -> Any:
    """The greatest whole number not above x."""
    return x // 1.0 if type(x) is float else np.floor(x)


def binary_scale(x: Any) -> Any:
    """The power of two that takes a normal x from (0, 1] into (½, 1]. For 0 it is 2¹⁰²³."""
    if type(x) is not float:
        return ((2 * _ONE_BITS - x.view(np.int64)) & _EXPONENT_FIELD).view(np.float64)
    if x > 0.5:
        return 1.0
    if x == 0:
        return 2.0**_BIAS
    fraction, _ = math.frexp(x)
    return (1.0 if fraction == 0.5 else fraction) / x


def binary_exponent(power: Any) -> Any:
    """The k for which a power of two is 2ᵏ."""
    if type(power) is float:
        return math.frexp(power)[1] - 1.0
    field = power.view(np.int64) >> _FRACTION_BITS
    return (field | _UNIT_SPACED_BITS).view(np.float64) - (_UNIT_SPACED + _BIAS)


def half_power(k: Any) -> Any:
    """2⁻ᵏ, for a whole k from 0 to 1022."""
    if type(k) is float:
        return math.ldexp(1.0, -int(k)) if k == k else k
    return (((_UNIT_SPACED + _BIAS) - k).view(np.int64) << _FRACTION_BITS).view(np.float64)
