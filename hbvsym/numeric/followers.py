"""How many people, over all groups, are injected after a carrier. The law does not depend on r.

The groups' laws are convolved term by term. No term is negative, so each chance keeps its relative accuracy
down to 10⁻²⁹⁰; a Fourier transform would lose all that lie below 10⁻¹⁶ of the greatest.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hbvsym.numeric.generated import evidence as generated
from hbvsym.numeric.roots import Array

_SCALE = 2.0**505  # Chances times this have no subnormal product, which would be a hundred times slower.
_NEGLIGIBLE = _SCALE**-2
_ROW, _CHUNK = 256, 4096


@dataclass(frozen=True)
class Law:
    """The chances of the whole numbers ``first``, ``first + 1``, ...; all others are negligible."""

    first: int
    chances: Array

    @property
    def last(self) -> int:
        return self.first + self.chances.size - 1


def _trimmed(first: int, weights: Array) -> Law:
    chances = weights / weights.sum()  # Or the rounding of one group's total would grow with their number.
    chances[chances < _NEGLIGIBLE] = 0
    kept = np.flatnonzero(chances)
    return Law(first + int(kept[0]), chances[kept[0] : kept[-1] + 1])


def _convolved(a: Array, b: Array) -> Array:
    """As ``np.convolve``. For long arrays, products of matrices are some ten times as fast."""
    if min(a.size, b.size) <= _ROW:
        return np.convolve(a, b)
    rows = np.pad(a, (0, -a.size % _ROW)).reshape(-1, _ROW)
    total = np.zeros(rows.size + b.size - 1)
    for start in range(0, b.size, _CHUNK):
        piece = b[start : start + _CHUNK]
        shifts = sliding_window_view(np.pad(piece, _ROW - 1), piece.size + _ROW - 1)[::-1].copy()
        for place, row in enumerate(rows @ shifts):
            total[start + place * _ROW :][: row.size] += row
    return total[: a.size + b.size - 1]


def _sum_of(one: Law, other: Law) -> Law:
    return _trimmed(one.first + other.first, _convolved(one.chances * _SCALE, other.chances * _SCALE))


def _in_one_group(n: int, p: float) -> Law:
    chances = generated.followers(np.arange(n, dtype=float), n, p)
    chances[0] = np.exp((n - 1) * np.log1p(-p))  # The first carrier comes last, or there is none.
    return _trimmed(0, chances)


@lru_cache(maxsize=4)
def followers(people: int, n: int, p: float) -> Law:
    """The law for ``people`` in groups of n and one smaller group, at a prevalence p below 1.

    >>> followers(4, 2, 0.5)
    Law(first=0, chances=array([0.25, 0.5 , 0.25]))
    """
    full, rest = divmod(people, n)
    total, group = Law(0, np.ones(1)), _in_one_group(min(n, people), p)
    for bit in f"{full:b}":
        total = _sum_of(total, total)
        if bit == "1":
            total = _sum_of(total, group)
    return _sum_of(total, _in_one_group(rest, p)) if rest else total
