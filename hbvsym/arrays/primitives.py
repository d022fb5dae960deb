"""The operations, beyond + − × ÷, that generated kernels use.

None approximates, so a kernel gives the same bits on floats, on arrays and compiled. On arrays they work on
the fields of the IEEE 754 double, which vector instructions can do and calls to the C library cannot.
"""

import math
from functools import reduce
from typing import Any

import numpy as np

_FRACTION_BITS = 52
_EXPONENT_FIELD = 0x7FF << _FRACTION_BITS
_SIGN_BIT = 63
_BIAS = 1023
_ONE_BITS = _BIAS << _FRACTION_BITS
_UNIT_SPACED = 2.0**_FRACTION_BITS  # From here to twice this, the fraction field counts whole numbers.
_UNIT_SPACED_BITS = (_BIAS + _FRACTION_BITS) << _FRACTION_BITS


def nonzero(x: Any) -> Any:
    """x ≥ 0 as a divisor whose dividend is 0 when x is. It changes no x above 10⁻³⁰⁷."""
    return x + 5e-324


def minimum(x: Any, y: Any) -> Any:
    """The lesser of the two; NaN if either is."""
    if type(x) is float and type(y) is float:
        return x if x <= y or x != x else y
    return x if type(y) is float and _hoped(x, high=y) else np.minimum(x, y)


def maximum(x: Any, y: Any) -> Any:
    """The greater of the two; NaN if either is."""
    if type(x) is float and type(y) is float:
        return x if x >= y or x != x else y
    return np.maximum(x, y)


def if_negative(x: Any, if_so: Any, if_not: Any) -> Any:
    """One value where x < 0, and the other where x >= 0."""
    if type(x) is float:
        return if_so if x < 0 else if_not
    differences = (_bits(x + 0.0) >> _SIGN_BIT) & (_bits(if_so) ^ _bits(if_not))
    return (differences ^ _bits(if_not)).view(np.float64)


def only_if(value: Any, *pairs: tuple[Any, Any]) -> Any:
    """The value where the first of each pair is at least the second, else NaN. One of each is a constant."""
    if type(value) is float and all(type(a) is type(b) is float for a, b in pairs):
        return value if all(a >= b for a, b in pairs) else math.nan
    margins = (a if type(b) is float and not b else a - b for a, b in pairs)
    margin = reduce(minimum, margins, 0.0) + 0.0  # It is now +0, negative or NaN.
    return (_bits(value - margin) | (_bits(margin) >> _SIGN_BIT)).view(np.float64)


def only_if_tested(value: Any, *pairs: tuple[Any, Any]) -> Any:
    """``only_if``, for the result of a tape that NumPy runs: it tests whole blocks, which mostly pass."""
    if type(value) is float or any(type(a) is type(b) for a, b in pairs):
        return only_if(value, *pairs)
    for pair in pairs:
        np.greater_equal(*pair)
    return value


def first_number(x: Any, y: Any) -> Any:
    """x, or y where x is NaN."""
    if type(x) is float:
        return x if x == x else y
    missing = (_EXPONENT_FIELD - _bits(abs(x))) >> _SIGN_BIT
    return ((missing & (_bits(x) ^ _bits(y))) ^ _bits(x)).view(np.float64)


def _hoped(x: Any, low: float | None = None, high: float | None = None, reduction: bool = False) -> bool:
    """Whether x is being recorded on a tape that takes it to lie in this interval."""
    return hasattr(x, "hoped") and x.hoped(low, high, reduction)


def _bits(x: Any) -> Any:
    return int(np.float64(x).view(np.int64)) if type(x) is float else x.view(np.int64)


def whole_part(x: Any) -> Any:
    """The greatest whole number not above x."""
    if type(x) is float:
        return x // 1.0
    return 0.0 if _hoped(x, 0.0, math.nextafter(1, 0)) else np.floor(x)


def binary_scale(x: Any) -> Any:
    """The power of two that takes a normal x from (0, 1] into (½, 1]. For 0 it is 2¹⁰²³."""
    if type(x) is not float:
        if _hoped(x, math.nextafter(0.5, 1), reduction=True):
            return 1.0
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


def power_below(x: Any) -> tuple[Any, Any]:
    """The whole k for which 2ᵏ <= x < 2ᵏ⁺¹, and 2⁻ᵏ, for a normal x below 2¹⁰²³."""
    if type(x) is float:
        k = math.frexp(x)[1] - 1
        return float(k), math.ldexp(1.0, -k)
    inverse = (2 * _ONE_BITS - (x.view(np.int64) & _EXPONENT_FIELD)).view(np.float64)
    return binary_exponent(x), inverse


def nearest_power(x: Any) -> tuple[Any, Any]:
    """The whole k nearest to x, and 2ᵏ, for x from -1022 to 1023."""
    shifted = x + (_UNIT_SPACED + _BIAS)
    k = shifted - (_UNIT_SPACED + _BIAS)
    if type(x) is float:
        return k, math.ldexp(1.0, int(k)) if k == k else k
    return k, (shifted.view(np.int64) << _FRACTION_BITS).view(np.float64)
