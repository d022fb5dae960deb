"""The error of a float, in units in the last place."""

import math
import sys
from typing import SupportsFloat

from hbvsym._errors import InputError
from hbvsym.reference._inputs import Number, exact_number
from hbvsym.reference._precision import rounded
from hbvsym.reference._value import working_at

_BITS = 256
_LEAST_EXPONENT = sys.float_info.min_exp


def error_in_ulp(computed: SupportsFloat, exact: Number) -> float:
    """|computed − exact|, in units of the spacing of float64 numbers at ``exact``.

    A correctly rounded result scores at most 0.5. NaN scores ``inf``, so it fails any bound, and so does
    an infinity unless ``exact`` is the same infinity.

    >>> error_in_ulp(0.1, "0.1")
    0.4
    >>> error_in_ulp(float("nan"), "0.1")
    inf
    """
    try:
        value = float(computed)
    except (OverflowError, TypeError, ValueError):
        raise InputError(f"computed = {computed!r:.40}: give one float; loop over an array") from None
    with working_at(_BITS) as mp:
        is_binary = isinstance(exact, float) or hasattr(exact, "_mpf_")
        truth = mp.convert(exact) if is_binary else rounded(mp, exact_number("exact", exact))
        if not (math.isfinite(value) and mp.isfinite(truth)):
            return 0.0 if value == truth else math.inf
        exponent = max(mp.frexp(truth)[1], _LEAST_EXPONENT) if truth else _LEAST_EXPONENT
        return float(mp.ldexp(abs(truth - value), sys.float_info.mant_dig - exponent))
