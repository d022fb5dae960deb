"""The total count over many groups, from the exact distribution of each."""

import math
from functools import partial

import numpy as np

from hbvsym._errors import InputError
from hbvsym._summaries import Outbreak
from hbvsym.arrays.arguments import PROBABILITY, Domain
from hbvsym.models.records import PERSISTENT, Model, Persistent, require_model
from hbvsym.numeric.count import DISTRIBUTION_SIZE, distribution, probability_of_any, variance
from hbvsym.numeric.forward import new_infections
from hbvsym.numeric.single_values import LEVEL, single

_PEOPLE = Domain(1, 10**10, "give a whole number of people from 1 to 10,000,000,000", whole=True)
_TIE = 1e-12  # A sum of chances that meets a quantile exactly must not miss it by rounding.
_WIDEST = 2**22
_LOG_ODDS = 40  # The total strays out of its window with a chance below 2·exp(−40).


def _log_transform(chances: np.ndarray, length: int) -> tuple[np.ndarray, np.ndarray]:
    """The logarithm of the size, and the angle, of the discrete Fourier transform.

    Raising it to the number of groups magnifies any error where it is near 1. So its distance from 1 is
    found without cancellation, as (z − 1)·Σ P(X > k)·zᵏ.
    """
    angle = -2 * np.pi * np.arange(length // 2 + 1) / length
    beyond = np.cumsum(chances[::-1])[::-1][1:]
    shift = (1j * np.sin(angle) - 2 * np.sin(angle / 2) ** 2) * np.fft.rfft(np.append(beyond, 0), length)
    with np.errstate(divide="ignore", invalid="ignore"):
        near_one = np.log1p(2 * shift.real + np.abs(shift) ** 2) / 2
        return np.where(np.abs(shift) < 0.5, near_one, np.log(np.abs(1 + shift))), np.angle(1 + shift)


def _total(groups: list[tuple[int, int]], p: float, r: float, mean: float) -> tuple[int, np.ndarray]:
    """The least plausible total, and the chances of it and of the totals that follow."""
    size = max(n for n, _ in groups)
    spread = sum(copies * variance(n, p, r) for n, copies in groups)
    reach = math.sqrt(2 * _LOG_ODDS * spread) + 2 * _LOG_ODDS * size / 3  # Bernstein's inequality.
    first = max(0, math.floor(mean - reach))
    last = min(sum(copies * n for n, copies in groups), math.ceil(mean + reach))
    if last - first >= _WIDEST:
        raise InputError(
            f"the count spreads over more than {_WIDEST:,} values; use fewer people, or a smaller n"
        )
    length = 1 << max(last - first, size).bit_length()
    transform = np.ones(length // 2 + 1, dtype=complex)
    for n, copies in groups:
        log_size, angle = _log_transform(distribution(n, p, r), length)
        transform *= np.exp(copies * log_size) * np.exp(1j * copies * angle)
    return first, np.roll(np.fft.irfft(transform, length), -first)


def outbreak(
    people: int, n: int, p: float, r: float, *, level: float = 0.95, model: Model = PERSISTENT
) -> Outbreak:
    """The cases when ``people`` are injected once, n to a needle; those left over form a last, smaller group.

    ``low`` and ``high`` are the quantiles (1 − level)/2 and (1 + level)/2 of the sum of the groups' counts,
    so ``coverage`` is at least ``level``. They allow for chance alone: p and r are taken as known. The
    arguments are single numbers, with whole ``people`` up to 10¹⁰ and whole n up to 10⁶.

    >>> found = outbreak(800, 8, 0.0065, 0.1)
    >>> round(found.expected, 3), found.low, found.high, round(found.probability_of_any, 3)
    (1.785, 0, 6, 0.772)
    """
    require_model("outbreak", model, Persistent)
    one = partial(single, "outbreak")
    everyone, size = one("people", people, _PEOPLE), one("n", n, DISTRIBUTION_SIZE)
    p, r = one("p", p, PROBABILITY), one("r", r, PROBABILITY)
    tail = (1 - one("level", level, LEVEL)) / 2
    if math.isnan(everyone + size + p + r + tail):
        return Outbreak(*[math.nan] * len(Outbreak._fields))
    full, rest = divmod(int(everyone), int(size))
    groups = [(n, copies) for n, copies in ((int(size), full), (rest, 1)) if n and copies]

    expected = sum(copies * new_infections(n, p, r) for n, copies in groups)
    with np.errstate(divide="ignore"):
        log_none = sum(copies * np.log1p(-probability_of_any(n, p, r)) for n, copies in groups)
    first, chances = _total(groups, p, r, expected)
    below = np.cumsum(chances)
    low, high = (int(np.argmax(below >= mark - _TIE)) for mark in (tail, 1 - tail))
    coverage = min(float(chances[low : high + 1].sum()), 1.0)
    per_100k = 100_000 * expected / everyone
    return Outbreak(expected, per_100k, first + low, first + high, coverage, abs(math.expm1(log_none)))
