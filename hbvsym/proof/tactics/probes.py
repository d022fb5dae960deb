"""Rough points within known bounds, at which the search for a sign can see that a branch is hopeless."""

import math
from collections.abc import Sequence
from contextlib import suppress

from hbvsym.proof.kernel.normal_form import Polynomial

Probe = dict[int, float]
"""A value for each atom, by its place in the ring."""

_COUNT = 6
_SHARES = (0.5, 0.06, 0.93, 0.31, 0.06, 0.93, 0.72)
_ROUNDING = 1e-9


def is_negative(polynomial: Polynomial, probe: Probe) -> bool:
    """Whether the polynomial is below 0 by more than rounding could explain."""
    with suppress(OverflowError):
        summands = _summands(polynomial, probe)
        return sum(summands) < -_ROUNDING * sum(map(abs, summands))
    return False


def _summands(polynomial: Polynomial, probe: Probe) -> list[float]:
    return [
        float(number) * math.prod(probe[x] ** power for x, power in enumerate(powers) if power)
        for powers, number in polynomial.items()
    ]


def probes(levels: Sequence[tuple[int, Sequence[Polynomial]]]) -> list[Probe]:
    """Points at which no bound is negative. An atom's bounds involve only itself and the atoms before it."""
    found = []
    for attempt in range(_COUNT):
        probe: Probe = {}
        with suppress(OverflowError):
            for level, (x, bounds) in enumerate(levels):
                probe[x] = _between(x, bounds, probe, _SHARES[(attempt * (level + 1) + level) % len(_SHARES)])
            if all(sum(_summands(bound, probe)) >= 0 for _, bounds in levels for bound in bounds):
                found.append(probe)
    return found


def _between(x: int, bounds: Sequence[Polynomial], probe: Probe, share: float) -> float:
    """A value the given share of the way across what the linear bounds allow."""
    low, high = -math.inf, math.inf
    for bound in bounds:
        slope, rest = (sum(_summands(bound.coeff_wrt(x, power), probe)) for power in (1, 0))
        if slope and bound.degree(x) == 1:
            low, high = (max(low, -rest / slope), high) if slope > 0 else (low, min(high, -rest / slope))
    reach = share / (1 - share)
    if math.isinf(low):
        return reach - 1 / reach if math.isinf(high) else high - reach
    return low + reach if math.isinf(high) else low + share * (high - low)
