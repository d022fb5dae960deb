"""The named parts of the domain that are sampled, each hard in its own way."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

Spread = Callable[[np.ndarray], np.ndarray]  # From uniform draws in [0, 1) to values.


class Sample(NamedTuple):
    n: np.ndarray
    p: np.ndarray
    r: np.ndarray


def _log_uniform(low: float, high: float) -> Spread:
    return lambda draws: low * (high / low) ** draws


_SMALL_GROUPS = _log_uniform(2, 100)
_RISKS = _log_uniform(1e-3, 1)


@dataclass(frozen=True)
class SurveyRegion:
    name: str
    description: str
    n: Spread
    p: Spread
    r: Spread = _RISKS

    def sample(self, size: int, seed: int) -> Sample:
        """The same points for the same seed, of which a larger size only adds more."""
        draws = np.random.default_rng([seed, zlib.crc32(self.name.encode())]).random((size, 3)).T
        return Sample(self.n(draws[0]), self.p(draws[1]), self.r(draws[2]))


REGIONS = (
    SurveyRegion(
        "usual", "whole n 2..100, p 0.001..0.5", lambda u: _SMALL_GROUPS(u).round(), _log_uniform(1e-3, 0.5)
    ),
    SurveyRegion("rare", "real n 2..100, p 1e-12..0.001", _SMALL_GROUPS, _log_uniform(1e-12, 1e-3)),
    SurveyRegion(
        "tiny",
        "real n 2..100, p 1e-200..1e-12, r 1e-12..1",
        _SMALL_GROUPS,
        _log_uniform(1e-200, 1e-12),
        _log_uniform(1e-12, 1),
    ),
    SurveyRegion(
        "common", "real n 2..100, 1 - p 1e-15..0.5", _SMALL_GROUPS, lambda u: 1 - _log_uniform(1e-15, 0.5)(u)
    ),
    SurveyRegion(
        "n near 1",
        "n - 1 1e-15..1, p 1e-6..1",
        lambda u: 1 + _log_uniform(1e-15, 1)(u),
        _log_uniform(1e-6, 1),
    ),
    SurveyRegion("huge n", "real n 100..2^53, p 1e-18..1", _log_uniform(100, 2**53), _log_uniform(1e-18, 1)),
)
