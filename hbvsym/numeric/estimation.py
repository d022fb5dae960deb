"""From a count of cases back to the risk r, by the exact distribution of the total.

If M people in all are injected after a carrier, the total is binomial, with M trials of chance θ = q·r.
Its tail rises with r (the theorem tail_slope), so each confidence limit is one root. The likelihood is a
mixture over M, and with few large groups it has several peaks.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from hbvsym._errors import InputError
from hbvsym._numerals import number
from hbvsym._summaries import RiskEstimate
from hbvsym.arrays.arguments import PROBABILITY, Domain
from hbvsym.arrays.elementwise import apply
from hbvsym.models.records import PERSISTENT, Model, Persistent, require_model
from hbvsym.numeric.binomial import log_binomial
from hbvsym.numeric.count import DISTRIBUTION_SIZE
from hbvsym.numeric.followers import Law, followers
from hbvsym.numeric.generated import evidence as generated
from hbvsym.numeric.roots import Array, bisect, crossing
from hbvsym.numeric.single_values import single, tail_for

SMALLEST_CHANCE = 1e-290
"""Below this, a chance loses its digits and may be given as 0."""

_MOST_PEOPLE, _MOST_IN_ANY_GROUPS, _LARGEST_GROUP_OF_MORE = 10**6, 10**5, 100
_DOMAINS = {
    "cases": Domain(0, 2**53, "give a whole number of cases, 0 or more", whole=True),
    "people": Domain(
        1, _MOST_PEOPLE, f"give a whole number of people from 1 to {_MOST_PEOPLE:,}", whole=True
    ),
    "n": DISTRIBUTION_SIZE,
    "p": PROBABILITY,
    "r": PROBABILITY,
}
_IRRELEVANT = 60  # A term this far below the greatest, in its logarithm, cannot move the highest peak.


def _law(cases: float, people: float, n: float, p: float) -> Law:
    if cases > people:
        raise InputError(
            f"{number(cases)} cases among {number(people)} people: there cannot be more cases than people"
        )
    if people > _MOST_IN_ANY_GROUPS and n > _LARGEST_GROUP_OF_MORE:
        raise InputError(
            f"n = {number(n)} with {number(people)} people: above {_MOST_IN_ANY_GROUPS:,} people, "
            f"the limit is {_LARGEST_GROUP_OF_MORE} to a needle"
        )
    return followers(int(people), int(n), p if p < 1 else 0.0)  # Among carriers alone, none is at risk.


def _trial(p: float, r: Any) -> tuple[Any, Any]:
    """θ and 1 − θ."""
    return (1 - p) * r, 1 - r + p * r


def _tail(cases: int, law: Law, p: float) -> Callable[[float], float]:
    """P(total ≥ cases) as a function of r. By tail_step: a j-th follower exists and completes the count."""
    if cases == 0 or cases > law.last:
        return lambda _: float(cases == 0)
    places = np.arange(cases, law.last + 1)
    exists = np.cumsum(law.chances[::-1])[::-1][np.maximum(places - law.first, 0)]
    one_short = log_binomial(cases - 1, places - 1.0)

    def at(r: float) -> float:
        theta, escape = _trial(p, r)
        return min(theta * float(np.sum(exists * np.exp(one_short(theta, escape)))), 1.0) if theta else 0.0

    return at


def _reaching(chance: float, cases: int, law: Law, p: float) -> float:
    """The least r at which so many cases or more have this chance, or infinity."""
    tail = _tail(cases, law, p)
    if cases == 0 or tail(1.0) < chance:
        return math.inf if cases else 0.0
    mean = law.first + float(law.chances @ np.arange(law.chances.size))
    found = crossing(
        np.vectorize(tail, otypes=[float]),
        np.array([chance]),
        [],
        bracket=(0.0, 1.0),
        levels=(np.zeros(1), np.ones(1)),
        guess=np.array([cases / (cases + (1 - p) * mean)]),
        power=np.array([math.sqrt(cases)]),
    )
    return float(found[0])


class _Likelihood:
    """The chance of exactly so many cases, of which the law must allow some, as a function of r."""

    def __init__(self, cases: int, law: Law, p: float) -> None:
        sizes = law.first + np.arange(law.chances.size, dtype=float)
        possible = (sizes >= cases) & (law.chances > 0)
        sizes, weights = sizes[possible], np.log(law.chances[possible])
        peaks = np.minimum(cases / np.maximum(sizes, 1) / (1 - p), 1) if cases else 0 * sizes
        heights = weights + log_binomial(cases, sizes)(*_trial(p, peaks))
        relevant = heights >= heights.max() - _IRRELEVANT
        self._cases, self._p = cases, p
        self._sizes, self._weights, self._peaks = sizes[relevant], weights[relevant], peaks[relevant]
        self._binomial = log_binomial(cases, self._sizes)

    def _terms(self, r: float) -> Array:
        return self._weights + self._binomial(*_trial(self._p, r))

    def log(self, r: float) -> float:
        """Its logarithm, wherever it is more than 10⁻¹⁶ of the greatest."""
        terms = self._terms(r)
        top = terms.max()
        return float(top + np.log(np.exp(terms - top).sum())) if top > -np.inf else -math.inf

    def _falls_at(self, base: float) -> Callable[[Array], Array]:
        """Whether it falls at each r. From one r to another, each term gains a multiple of its size."""
        terms, offsets = self._terms(base), self._sizes - self._sizes[0]
        before, escaped = _trial(self._p, base)

        def falls(r: float) -> bool:
            theta, escape = _trial(self._p, r)
            moved = terms + offsets * generated.log_ratio(escape / escaped, (before - theta) / escaped)
            weights = np.exp(np.maximum(moved - moved.max(), -700))
            mean = self._sizes[0] + np.sum(weights * offsets) / weights.sum()
            return bool(generated.score(self._cases, mean, theta, escape) <= 0)

        return np.vectorize(falls, otypes=[bool])

    def summit(self) -> float:
        """The r at which it is greatest.

        Every peak lies between those of the terms. Against artanh √(1 − θ), each term is a bump whose
        standard deviation is 1/(2√cases), so a grid twice as fine passes over none.
        """
        least, most = float(self._peaks.min()), float(self._peaks.max())
        if least == most:
            return least
        far, near = (math.acosh(1 / math.sqrt((1 - self._p) * r)) for r in (least, most))
        steps = np.linspace(far, near, 3 + math.ceil(4 * math.sqrt(self._cases) * (far - near)))
        grid = np.clip(np.cosh(steps) ** -2 / (1 - self._p), least, most)
        grid[[0, -1]] = least, most
        with np.errstate(all="ignore"):
            falls = self._falls_at(least)
            falling = falls(grid)
            turns = np.flatnonzero(~falling[:-1] & falling[1:])
            found = bisect(falls, grid[turns], grid[turns + 1], []).tolist()
        return max([*found, *[least] * int(falling[0]), *[most] * int(not falling[-1])], key=self.log)


def _chances(*columns: Array) -> list[float]:
    rows = zip(*(column.tolist() for column in columns), strict=True)
    return [_tail(int(cases), _law(cases, people, n, p), p)(r) for cases, people, n, p, r in rows]


def chance_of_at_least(cases: Any, people: Any, n: Any, p: Any, r: Any, *, model: Model = PERSISTENT) -> Any:
    """The chance of ``cases`` new infections or more when ``people`` are injected once, n to a needle.

    It keeps its relative accuracy down to 10⁻²⁹⁰. The limits are those of `estimate_risk`, and arguments
    broadcast.

    >>> round(chance_of_at_least(7, 400, 10, 0.03, 0.1), 12)
    0.242551890603
    """
    require_model("chance_of_at_least", model, Persistent)
    values = (cases, people, n, p, r)
    return apply(_chances, {name: (x, _DOMAINS[name]) for name, x in zip(_DOMAINS, values, strict=True)})


def _problem(cases: int, people: int, n: int, p: float) -> list[float]:
    one = partial(single, "estimate_risk")
    return [one(name, x, _DOMAINS[name]) for name, x in zip(_DOMAINS, (cases, people, n, p), strict=False)]


def estimate_risk(
    cases: int, people: int, n: int, p: float, level: float = 0.95, *, model: Model = PERSISTENT
) -> RiskEstimate:
    """The most likely r, and its exact interval, from the new ``cases`` among ``people`` injected once.

    At ``.low`` so many cases or more have the chance (1 − level)/2, and at ``.high`` so many or fewer. If
    the first chance is smaller even at r = 1, then ``.explained`` is false and all three are ``inf``.
    ``people`` includes the carriers, whose prevalence p is taken as known; those left over from groups of n
    form a last group. The arguments are single numbers: up to 10⁵ people, or 10⁶ if n is at most 100.

    >>> [round(x, 7) for x in estimate_risk(7, 400, 10, 0.03)]
    [0.1414992, 0.0519776, 0.4295447]
    >>> estimate_risk(200, 400, 10, 0.03).explained
    False
    """
    require_model("estimate_risk", model, Persistent)
    problem, tail = _problem(cases, people, n, p), tail_for("estimate_risk", level)
    if math.isnan(sum(problem)):
        return RiskEstimate(math.nan, math.nan, math.nan)
    cases, law, p = int(problem[0]), _law(*problem), problem[-1]
    with np.errstate(all="ignore"):
        low = _reaching(tail, cases, law, p)
        if low == math.inf:
            return RiskEstimate(low, low, low)
        high = min(_reaching(1 - tail, cases + 1, law, p), 1.0)
    return RiskEstimate(_Likelihood(cases, law, p).summit(), low, high)


def relative_likelihood(cases: int, people: int, n: int, p: float, risks: Array) -> Array:
    """The chance of exactly these cases at each r, over its greatest; 0 if they are all but impossible."""
    problem = _problem(cases, people, n, p)
    if cases > (law := _law(*problem)).last:
        return np.zeros(risks.size)
    likelihood = _Likelihood(int(cases), law, problem[-1])
    top = likelihood.log(likelihood.summit())
    return np.exp([likelihood.log(r) - top for r in risks.tolist()])
