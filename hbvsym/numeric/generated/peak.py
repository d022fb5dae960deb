"""The slope of K in p."""

from typing import Any

from numpy import exp, expm1, log1p


def scaled_slope(n: Any, p: Any) -> Any:
    return -expm1((n - 1) * log1p(-p)) * (1 - n * p * p) - (n - 1) * p * exp((n - 1) * log1p(-p))
