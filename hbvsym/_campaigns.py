"""What a campaign is made of: rounds, each with its own group size, or mix of sizes, and its own risk."""

import math
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from numbers import Real
from typing import Any, Literal

from hbvsym._errors import InputError
from hbvsym._numerals import percent
from hbvsym._units import unitless

_SLACK = 1e-9  # Room for the rounding of floats, not for shares that were rounded for print.

# The chance that an infection with hepatitis B lasts: one figure for infants, then exp(−scale·age^power).
CARRIER_SOURCE = "Edmunds et al., Proc. R. Soc. B 253:197, 1993"
INFANT_AGE, INFANT_CARRIER_RISK = 0.5, Fraction("0.885")
CARRIER_CURVE = Fraction("0.645"), Fraction("0.455")
OLDEST_AGE = 120


@dataclass(frozen=True, init=False, repr=False)
class Mix:
    """Several group sizes within one round, given as ``{size: share}``. The shares must add up to 1.

    ``of`` says whether they are shares of the ``"needles"`` or of the ``"people"``. If a share w of the
    needles serves n people each, then a share proportional to w·n of the people sits in such groups.

    >>> Mix({5: 0.5, 15: 0.5}, of="needles").people_per_needle
    10.0
    >>> Mix({5: 0.5, 15: 0.5}, of="people").people_per_needle
    7.5
    """

    shares: tuple[tuple[float, float], ...]
    of: Literal["needles", "people"]

    def __init__(self, shares: Mapping[float, float], *, of: Literal["needles", "people"]) -> None:
        if of not in ("needles", "people"):
            raise InputError(f"of = {of!r}: say whether the shares are of 'needles' or of 'people'")
        if not hasattr(shares, "items"):
            raise InputError("give a mix as {size: share}, for example {5: 0.3, 10: 0.7}")
        given = [(unitless(n, "a group size"), unitless(x, "a share")) for n, x in shares.items()]
        for size, share in given:
            if not (_is_finite(size) and size >= 1):
                raise InputError(f"a mix has the group size {size!r}: give people per needle, at least 1")
            if not (_is_finite(share) and 0 <= share <= 1):
                raise InputError(f"the share of size {size} is {share!r}: give a fraction from 0 to 1")
        pairs = tuple((float(size), float(share)) for size, share in given)
        total = math.fsum(share for _, share in pairs)
        if abs(total - 1) > _SLACK:
            raise InputError(f"the shares of {of} add up to {percent(total, 10)}; they must add up to 100%")
        object.__setattr__(self, "shares", pairs)
        object.__setattr__(self, "of", of)

    def __repr__(self) -> str:
        return f"Mix({dict(self.shares)}, of={self.of!r})"

    @property
    def people_per_needle(self) -> float:
        """The number of people divided by the number of needles."""
        return float(1 / sum(share / size for size, share in shares_of_people(self)))


def _is_finite(value: object) -> bool:
    return isinstance(value, Real | Decimal) and math.isfinite(value)


def shares_of_people(mix: Mix) -> list[tuple[Fraction, Fraction]]:
    """Each size with the exact share of the people who are in groups of that size."""
    exact = [(Fraction(size), Fraction(share)) for size, share in mix.shares]
    people = [(size, share * size if mix.of == "needles" else share) for size, share in exact]
    total = sum(weight for _, weight in people)
    return [(size, weight / total) for size, weight in people]


def listed_rounds(rounds: Iterable[tuple[Any, Any]], most: int) -> list[tuple[Any, Any]]:
    """The ``(n, r)`` of each round, of which there may be ``most``. The values are not checked."""
    try:
        pairs = [(n, r) for n, r in islice(rounds, most + 1)]
    except (TypeError, ValueError):
        raise InputError("give each round as a pair (n, r), for example [(8, 0.1), (10, 0.1)]") from None
    if len(pairs) > most:
        raise InputError(f"a campaign may have at most {most:,} rounds")
    return pairs


def listed_ages(ages: Any, rounds: int) -> list[Any]:
    """The age at each round, from one age or from one for each. The values are not checked."""
    if isinstance(ages, Mapping | Set) or hasattr(ages, "columns"):
        raise InputError(f"ages is a {type(ages).__name__}: give one age, or a list with one for each round")
    ages = unitless(ages, "ages")
    is_one = isinstance(ages, str) or not isinstance(ages, Iterable) or getattr(ages, "ndim", 1) == 0
    listed = [ages] if is_one else list(islice(ages, rounds + 2))
    if len(listed) not in (1, rounds):
        count = f"more than {rounds}" if len(listed) > rounds else len(listed)
        raise InputError(f"there are {count} ages for {rounds} rounds: give one age, or one for each round")
    return listed * rounds if len(listed) == 1 else listed
