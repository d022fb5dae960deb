"""The group size, risk or number of rounds that reaches a prevalence of carriers, at given ages.

Let I(j) be the share ever infected after round j, and c(j) the chance that an infection then lasts. The
carriers after round k are (1 − c(1))·p + Σ (c(j) − c(j + 1))·I(j), with c(k + 1) = 0. While ages do not
fall no weight is negative. And since K is concave in p, the risk K/(n·q) to a susceptible person rises with
p. So, round by round, I and the carriers rise with n, p and r, and a bracket holds one answer.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice, pairwise, repeat

import numpy as np

from hbvsym._errors import InputError
from hbvsym._numerals import number
from hbvsym._quantities import MAX_ROUNDS
from hbvsym.models.families import Model, Property
from hbvsym.models.reliance import warn_unless_proved
from hbvsym.numeric import inverses
from hbvsym.numeric.ages import after_round, carrier_risk
from hbvsym.numeric.campaigns import infection_rate
from hbvsym.numeric.roots import bisect

GROWTH_BY_AGE = (Property.NONNEGATIVE, Property.CONCAVE)
"""What makes more carriers in one round mean more in the next."""

_LARGEST_GROUP = 2.0**64


def require_rising(ages: Sequence[float], purpose: str) -> None:
    """Refuse ages that fall. More sharing could then mean fewer carriers, by making people immune first."""
    for earlier, later in pairwise(ages):
        if later < earlier:
            raise InputError(
                f"the age falls from {number(earlier, 12)} to {number(later, 12)}; "
                f"{purpose} needs the rounds in order of age"
            )


def _carriers(rate: Callable[[float], float], p: float, ages: Iterable[float]) -> Iterator[float]:
    """At the start and after each round, where ``rate`` gives K/n at a prevalence."""
    immune, chances = 0.0, dict[float, float]()
    yield p
    for age in ages:
        if age not in chances:
            chances[age] = carrier_risk(age)
        p, immune = map(float, after_round(rate(p), p, immune, chances[age]))
        yield p


def carriers_after(n: float, p: float, r: float, ages: Sequence[float], model: Model) -> float:
    """The carriers after a round at each age. An infinite n gives the ceiling, or NaN if it is unknown."""
    if n == math.inf and math.isnan(inverses.ceiling(p, r, 1, model)):
        return math.nan

    def rate(now: float) -> float:
        return inverses.ceiling(now, r, 1, model) - now if n == math.inf else infection_rate(n, now, r, model)

    *_, last = _carriers(rate, p, ages)
    return last


def _least(reaches: Callable[[float], bool], low: float, high: float, *, whole: bool = False) -> float:
    if reaches(low):
        return low
    top = min(max(2 * low, 1.0), high)
    while not reaches(top):
        if top == high:
            return math.inf
        low, top = top, min(2 * top, high)
    test = np.vectorize(reaches, otypes=[bool])
    return float(bisect(test, np.array([low]), np.array([top]), [], whole=whole)[0])


def group_size(
    target: float, p: float, r: float, ages: Sequence[float], model: Model, *, whole: bool = False
) -> float:
    """The least real n, or whole n, at which the carriers reach the target; ``inf`` if there is none.

    >>> from hbvsym import Persistent
    >>> round(group_size(0.0146, 0.0065, 0.1, [0, 1, 3, 5], Persistent()), 8)
    10.41107493
    """
    require_rising(ages, "finding a group size")
    warn_unless_proved("the group size", model, (Property.GROUP, *GROWTH_BY_AGE), whole=whole)
    if target > p and target >= carriers_after(math.inf, p, r, ages, model):
        return math.inf
    return _least(lambda n: carriers_after(n, p, r, ages, model) >= target, 1.0, _LARGEST_GROUP, whole=whole)


def transmission(target: float, n: float, p: float, ages: Sequence[float], model: Model) -> float:
    """The least r at which the carriers reach the target; ``inf`` if even r = 1 falls short."""
    require_rising(ages, "finding a risk")
    warn_unless_proved("the risk", model, (Property.RISK, *GROWTH_BY_AGE), whole=n % 1 == 0)
    return _least(lambda r: carriers_after(n, p, r, ages, model) >= target, 0.0, 1.0)


def saturation(p: float, age: float) -> float:
    """The carriers once everyone has been infected at this age."""
    return p + carrier_risk(age) * (1 - p)


def rounds(target: float, n: float, p: float, r: float, age: float, model: Model) -> float:
    """The fewest rounds, all at one age, after which the carriers reach the target; ``inf`` if none do."""
    if target > p and (target >= saturation(p, age) or infection_rate(n, p, r, model) == 0):
        return math.inf
    path = _carriers(lambda now: infection_rate(n, now, r, model), p, repeat(age))
    for done, carriers in enumerate(islice(path, MAX_ROUNDS + 1)):
        if carriers >= target:
            return done
    raise InputError(f"target = {target} is not reached within the limit of {MAX_ROUNDS:,} rounds")
