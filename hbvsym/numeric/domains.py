"""The ranges of the model's arguments."""

from typing import Any

import numpy as np

from hbvsym._quantities import MAX_ROUNDS
from hbvsym.arrays import containers
from hbvsym.arrays.arguments import FINITE, Argument, Domain

GROUP_SIZE = Domain(1.0, FINITE.high, "the number of people per needle must be finite and at least 1")
ROUNDS = Domain(0.0, MAX_ROUNDS, f"rounds must be a whole number from 0 to {MAX_ROUNDS:,}", whole=True)


def _glance(value: Any) -> np.ndarray | None:
    """The numbers of an argument, for choosing what must be proved; None if they are not yet computed."""
    return None if containers.any_lazy([value]) else Argument("the argument", FINITE).numbers(value)


def all_whole(value: Any) -> bool:
    """Whether the argument is known to hold no fraction."""
    numbers = _glance(value)
    return numbers is not None and not (np.floor(numbers) < numbers).any()


def any_above_one(value: Any) -> bool:
    """Whether the argument may hold a number above 1."""
    numbers = _glance(value)
    return numbers is None or bool((numbers > 1).any())


def may_differ(low: Any, high: Any) -> bool:
    """Whether the two ends of a range may be apart."""
    if low is high:
        return False
    ends = _glance(low), _glance(high)
    return ends[0] is None or ends[1] is None or not np.array_equal(ends[0], ends[1], equal_nan=True)
