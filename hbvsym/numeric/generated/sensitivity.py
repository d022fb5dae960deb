"""The elasticities of one round. They take q beside p, since 1 - p loses its digits as p nears 1.

Generated from proved theorems by ``make generate``. Do not edit.
"""
# fmt: off
# ruff: noqa

from typing import Any

import numpy
from hbvsym.numeric.generated.remainders import places_ahead, places_behind, size_slope, two_carriers


def incidence_to_n(n: Any, p: Any) -> Any:
    """n*diff(I(n, p, r), n)/I(n, p, r), by the theorem elasticity_incidence_size."""
    return size_slope(n, p) / places_behind(n, p)


def incidence_to_p(n: Any, p: Any, q: Any) -> Any:
    """p*diff(I(n, p, r), p)/I(n, p, r), by the theorem elasticity_incidence_prevalence."""
    return two_carriers(n, p) / places_behind(n, p) - p / q


def incidence_to_p_in_decimals(n: Any, p: Any) -> Any:
    """p*diff(I(n, p, r), p)/I(n, p, r), by the theorem elasticity_incidence_prevalence."""
    return (
        (1 - numpy.power(1 - p, n) - n * p * (numpy.power(1 - p, n - 1))) / (numpy.power(p, 2)) / ((n * p - 1
        + numpy.power(1 - p, n)) / (numpy.power(p, 2))) - p / (1 - p)
    )


def prevalence_to_n(n: Any, p: Any, q: Any, r: Any) -> Any:
    """n*diff(Q(n, p, r), n)/Q(n, p, r), by the theorem elasticity_size."""
    return size_slope(n, p) * q * r / (n + r * q * places_behind(n, p))


def prevalence_to_p(n: Any, p: Any, q: Any, r: Any) -> Any:
    """p*diff(Q(n, p, r), p)/Q(n, p, r), by the theorem elasticity_prevalence."""
    return (
        (n * (1.0 - r) + r * (places_ahead(n, p) + q * two_carriers(n, p))) / (n + r * q * places_behind(n,
        p))
    )


def prevalence_to_r(n: Any, p: Any, q: Any, r: Any) -> Any:
    """r*diff(Q(n, p, r), r)/Q(n, p, r), by the theorem elasticity_risk."""
    return places_behind(n, p) * q * r / (n + r * q * places_behind(n, p))


def still_free(n: Any, p: Any, q: Any, r: Any) -> Any:
    """1 - Q(n, p, r), by the lemma still_free."""
    return q * (1.0 - r + r * places_ahead(n, p) / n)
