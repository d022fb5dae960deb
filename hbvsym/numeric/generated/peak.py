"""The slope of K in the prevalence, whose zero is the peak.

Generated from proved theorems by ``make generate``. Do not edit.
"""
# fmt: off
# ruff: noqa

from typing import Any

import numpy
from numpy import expm1, log1p


def scaled_slope(n: Any, p: Any) -> Any:
    """p²/r times dK/dp, for real n > 1, by the theorem peak_equation."""
    exponent = (n - 1.0) * log1p(-p)
    return -expm1(exponent) * (1.0 - n * p * p) - (n - 1.0) * p * numpy.exp(exponent)
